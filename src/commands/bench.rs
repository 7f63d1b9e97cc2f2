//! `cellform bench`.

use std::cell::Cell;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use cellform::features::{Feature, Part, Solved};
use cellform::interactions::Refusal;
use cellform::kernel::{Body, CellularModel};
use cellform::sampling::Sweep;
use cellform::{Checker, Edit, Editor, Evaluation, Model, Options};
use rayon::prelude::*;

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
    /// What to time
    #[arg(long, value_delimiter = ',', default_value = "evaluate,edit,sample")]
    figures: Vec<Figure>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Figure {
    /// The cells, from scratch
    Evaluate,
    /// The cells, from the numbers, with the blends, shells and drawn shapes that they need
    Build,
    /// The middle feature moved, and the model checked
    Edit,
    /// The same move, in the cells alone
    Replace,
    /// One of its numbers changed in the text, and the model checked
    Set,
    /// The material alone, without cells
    Solid,
    /// Points of the variants' ranges, solved and checked
    Sample,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = shared.open(&arguments.file)?;
    let solved = model.solve()?;
    let (mut figures, mut lines) = (serde_json::Map::new(), Vec::new());
    for figure in &arguments.figures {
        let (name, seconds) = match figure {
            Figure::Evaluate => ("evaluate", Some(evaluate_seconds(&solved)?)),
            Figure::Build => ("build", Some(build_seconds(|| shared.open(&arguments.file))?)),
            Figure::Edit => ("edit", Some(edit_seconds(&solved)?)),
            Figure::Replace => ("replace", replace_seconds(&solved)),
            Figure::Set => ("set", set_seconds(&model, &solved)),
            Figure::Solid => ("solid", solid_seconds(&solved)),
            Figure::Sample => {
                if model.variants().next().is_some() {
                    let rate = samples_per_second(&model)?;
                    figures.insert("samples_per_second".into(), rate.into());
                    lines.push(format!("sample   {rate:12.0} per second"));
                }
                continue;
            }
        };
        figures.insert(format!("{name}_seconds"), seconds.into());
        lines.push(seconds.map_or_else(
            || format!("{name:8} cannot be timed on this model"),
            |seconds| format!("{name:8} {:12.4} ms", seconds * 1e3),
        ));
    }
    let threads = rayon::current_num_threads();
    if shared.json {
        figures.insert("threads".into(), threads.into());
        print_json(&serde_json::Value::from(figures))?;
    } else {
        print(|out| writeln!(out, "{}\nthreads  {threads:12}", lines.join("\n")))?;
    }
    Ok(Verdict::Fine)
}

/// `work` is given the number of the run.
fn median_seconds<E>(work: impl FnMut(u64) -> Result<(), E>) -> Result<f64, E> {
    median_seconds_after(Ok, work)
}

/// `prepare` is given the number of the run, and is not timed.
fn median_seconds_after<T, E>(
    prepare: impl Fn(u64) -> Result<T, E>,
    mut work: impl FnMut(T) -> Result<(), E>,
) -> Result<f64, E> {
    let (begun, mut times) = (Instant::now(), Vec::new());
    while times.len() < LEAST_RUNS || begun.elapsed() < DURATION {
        let (prepared, start) = (prepare(times.len() as u64)?, Instant::now());
        work(prepared)?;
        times.push(start.elapsed());
    }
    times.sort_unstable();
    Ok(times[times.len() / 2].as_secs_f64())
}

fn evaluate_seconds(solved: &Solved) -> Result<f64, Refusal> {
    median_seconds(|_| {
        solved.parts().try_for_each(|part| {
            let cells = CellularModel::evaluate(black_box(part.solids()))
                .map_err(|cause| Refusal::new(part, cause))?;
            drop(black_box(cells));
            Ok(())
        })
    })
}

/// A model keeps its own solution, so each run needs a new one. Neither reading nor dropping it is timed.
fn build_seconds(open: impl Fn() -> Result<Model, Failure>) -> Result<f64, Failure> {
    let kept = Cell::new(None);
    let prepare = |_| {
        kept.take();
        open()
    };
    median_seconds_after(prepare, |model| {
        drop(black_box(Evaluation::new(model.solve()?)?));
        kept.set(Some(model));
        Ok(())
    })
}

fn solid_seconds(solved: &Solved) -> Option<f64> {
    let finish = |part: Part| Body::from_solids(black_box(part.solids())).map(|body| drop(black_box(body)));
    median_seconds(|_| solved.parts().try_for_each(finish)).ok()
}

fn middle(solved: &Solved) -> Option<Feature<'_>> {
    solved.features().nth(solved.features().len() / 2)
}

/// Moves the middle feature to and fro across its axis.
fn edit_seconds(solved: &Solved) -> Result<f64, Refusal> {
    let Some(feature) = middle(solved) else { return Ok(0.0) };
    let (mut checker, step) = (Checker::new(solved.clone())?, feature.frame().y() * NUDGE);
    median_seconds(|run| {
        checker.nudge(feature.id(), if run % 2 == 0 { step } else { -step })?;
        black_box(checker.report());
        Ok(())
    })
}

fn replace_seconds(solved: &Solved) -> Option<f64> {
    let (feature, mut moved) = (middle(solved)?, solved.clone());
    moved.nudge(feature.id(), feature.frame().y() * NUDGE);
    let states = [moved.feature(feature.id()), feature]
        .map(|own| Vec::from_iter(own.owners().zip(own.solids().iter().cloned())));
    let mut cells = feature.part().evaluate().ok()?;
    median_seconds(|run| cells.replace(&states[run as usize % 2]).map(drop)).ok()
}

/// Changes the first dimension of the middle feature that is a plain number.
fn set_seconds(model: &Model, solved: &Solved) -> Option<f64> {
    let feature = middle(solved)?;
    let is_plain =
        |key: &str| model.number(&format!("{}.{key}", feature.name())).is_ok_and(|id| !solved.is_formula(id));
    let (key, value) = feature.dimensions().find(|&(key, _)| is_plain(key))?;
    let edits = [value + NUDGE, value].map(|value| [Edit::set(feature.entry(), key, value)]);
    let mut editor = Editor::new(model.clone()).ok()?;
    median_seconds(|run| editor.apply(&edits[run as usize % 2]).map(drop)).ok()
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
        Ok::<(), Failure>(())
    })?;
    // Points that give no model, or that the kernel refuses, cost time but are not counted.
    Ok(batch as f64 / seconds * complete as f64 / drawn as f64)
}
