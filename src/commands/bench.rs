//! `cellform bench`.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use cellform::features::Solved;
use cellform::interactions::Refusal;
use cellform::kernel::CellularModel;
use cellform::sampling::Sweep;
use cellform::{Checker, Evaluation, Model, Options};
use rayon::prelude::*;
use serde_json::json;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{print, print_json};

/// For each figure.
const DURATION: Duration = Duration::from_secs(1);
const LEAST_RUNS: usize = 3;
/// How far the edit moves a feature, in millimetres.
const NUDGE: f64 = 0.05;
/// Points for each thread in one timed run of the sampler.
const SAMPLES_PER_THREAD: u64 = 64;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = shared.open(&arguments.file)?;
    let solved = model.solve()?;
    let evaluate = median_seconds(|_| {
        solved.parts().try_for_each(|part| {
            let cells = CellularModel::evaluate(black_box(part.solids()))
                .map_err(|cause| Refusal::new(part, cause))?;
            drop(black_box(cells));
            Ok(())
        })
    })?;
    let edit = edit_seconds(&solved)?;
    let rate = model.variants().next().map(|_| samples_per_second(&model)).transpose()?;
    let threads = rayon::current_num_threads();
    if shared.json {
        let mut figures = json!({ "evaluate_seconds": evaluate, "edit_seconds": edit, "threads": threads });
        if let Some(rate) = rate {
            figures["samples_per_second"] = rate.into();
        }
        print_json(&figures)?;
    } else {
        print(|out| {
            writeln!(out, "evaluate {:12.4} ms\nedit     {:12.4} ms", evaluate * 1e3, edit * 1e3)?;
            if let Some(rate) = rate {
                writeln!(out, "sample   {rate:12.0} per second")?;
            }
            writeln!(out, "threads  {threads:12}")
        })?;
    }
    Ok(Verdict::Fine)
}

/// `work` is given the number of the run.
fn median_seconds(mut work: impl FnMut(u64) -> Result<(), Refusal>) -> Result<f64, Refusal> {
    let (begun, mut times) = (Instant::now(), Vec::new());
    while times.len() < LEAST_RUNS || begun.elapsed() < DURATION {
        let start = Instant::now();
        work(times.len() as u64)?;
        times.push(start.elapsed());
    }
    times.sort_unstable();
    Ok(times[times.len() / 2].as_secs_f64())
}

/// Moves the middle feature to and fro across its axis.
fn edit_seconds(solved: &Solved) -> Result<f64, Refusal> {
    let Some(feature) = solved.features().nth(solved.features().len() / 2) else { return Ok(0.0) };
    let (mut checker, step) = (Checker::new(solved.clone())?, feature.frame().y() * NUDGE);
    median_seconds(|run| {
        checker.nudge(feature.id(), if run % 2 == 0 { step } else { -step })?;
        black_box(checker.report());
        Ok(())
    })
}

/// Unlike a search, this evaluates points whose rules fail and runs the detectors of allowed classes.
fn samples_per_second(model: &Model) -> Result<f64, Failure> {
    let sweep = Sweep::new(model, &Options::default())?;
    let sample = |index: u64| {
        let values: Vec<_> =
            model.variants().map(|(parameter, _)| parameter.id).zip(sweep.point(index)).collect();
        let report = model.solve_with(&values).ok().map(|solved| Evaluation::new(solved)?.check());
        black_box(report).is_some_and(|report| report.is_ok())
    };
    let batch = SAMPLES_PER_THREAD * rayon::current_num_threads() as u64;
    let (mut drawn, mut complete) = (0, 0);
    let seconds = median_seconds(|run| {
        complete += (run * batch..(run + 1) * batch).into_par_iter().filter(|&index| sample(index)).count();
        drawn += batch;
        Ok(())
    })?;
    // Points that give no model, or that the kernel refuses, cost time but are not counted.
    Ok(batch as f64 / seconds * complete as f64 / drawn as f64)
}
