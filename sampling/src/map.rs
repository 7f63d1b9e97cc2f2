//! Where a model is valid along one parameter, or over two.

use cellform_features::Model;
use rayon::prelude::*;

use crate::deadline::Deadline;
use crate::model_problem::ModelProblem;
use crate::options::Options;
use crate::outcome::Error;
use crate::problem::Problem;
use crate::space::{moved, stations};
use crate::status::Status;
use crate::variants::Variants;

/// Evenly spaced samples on a line, beside its critical values.
const LINE_STATIONS: usize = 64;
const ROW_STATIONS: usize = 8;
/// Evenly spaced rows of a region, beside those at critical values.
const ROWS: usize = 96;
const MOST_CRITICAL_ROWS: usize = 96;

/// Values of one parameter over which the verdict stays the same. Both ends were validated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The lowest value.
    pub from: f64,
    /// The highest value, which is `from` where the stretch is a single one.
    pub to: f64,
    /// The verdict.
    pub status: Status,
    /// Whether at either end a linkage or an equation is off the branch that it is on in the model as written.
    pub flipped: bool,
}

/// The stretches of one parameter at one value of another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The value of the second parameter.
    pub value: f64,
    /// Along the first, ascending.
    pub stretches: Vec<Stretch>,
}

/// Cuts the range of one parameter into stretches, ascending, with the others as they are.
///
/// Each change of verdict is located to the parameter's precision. Any number can be mapped, over
/// the range that [`Options::only`] gives it. A time limit or a cancellation leaves gaps between the stretches.
pub fn map_line(model: &Model, parameter: &str, options: &Options) -> Result<Vec<Stretch>, Error> {
    let (variants, [index]) = Variants::of(model, [parameter], options)?;
    let mut problem = ModelProblem::new(&variants, None, None);
    // Under a time limit, contacts, first samples and bisections each get their turn.
    let [contacts, first, last] = [0.1, 0.6, 1.0].map(|share| Deadline::after(options, share));
    problem.deadline = contacts;
    Ok(stretches(&problem, &variants, (&variants.space.origin(), index), LINE_STATIONS, [&first, &last]))
}

/// Maps two parameters as rows along the first, ascending in the second.
///
/// Rows also lie at the second parameter's critical values, so that a valid set without area shows.
pub fn map_region(model: &Model, [across, up]: [&str; 2], options: &Options) -> Result<Vec<Row>, Error> {
    let (variants, [x, y]) = Variants::of(model, [across, up], options)?;
    if x == y {
        return Err(Error::Option(format!("a region needs two different parameters, not `{across}` twice")));
    }
    let problem = ModelProblem::new(&variants, None, None);
    let (origin, x_axis, y_axis) =
        (variants.space.origin(), &variants.space.axes[x], &variants.space.axes[y]);
    let mut values: Vec<f64> = stations(x_axis.min, x_axis.max, ROW_STATIONS)
        .chain([x_axis.origin])
        .flat_map(|value| problem.critical_values(&moved(&origin, x, value), y))
        .map(|critical| critical.value)
        .collect();
    sort_unique(&mut values);
    values = values.iter().copied().step_by(values.len().div_ceil(MOST_CRITICAL_ROWS).max(1)).collect();
    values.extend(stations(y_axis.min, y_axis.max, ROWS).map(|value| y_axis.snap(value)));
    sort_unique(&mut values);
    let row = |value: f64| Row {
        value,
        stretches: stretches(
            &problem,
            &variants,
            (&moved(&origin, y, value), x),
            ROW_STATIONS,
            [&Deadline::default(); 2],
        ),
    };
    Ok(values.into_par_iter().map(row).collect())
}

fn sort_unique(values: &mut Vec<f64>) {
    values.sort_by(f64::total_cmp);
    values.dedup();
}

fn stretches(
    problem: &dyn Problem,
    variants: &Variants,
    (point, index): (&[f64], usize),
    count: usize,
    [mut deadline, last]: [&Deadline; 2],
) -> Vec<Stretch> {
    let axis = &variants.space.axes[index];
    let mut values: Vec<f64> = stations(axis.min, axis.max, count).map(|value| axis.snap(value)).collect();
    values.extend([axis.min, axis.max, axis.origin]);
    let even = values.clone();
    for critical in problem.critical_values(point, index) {
        values.extend([axis.step(critical.value, -1.0), critical.value, axis.step(critical.value, 1.0)]);
    }
    values.retain(|&value| axis.contains(value));
    sort_unique(&mut values);
    // Wherever the work is cut short, what is done is spread over the whole range.
    let urgency = |value: &f64| {
        let station = even.iter().position(|even| even == value).map(usize::reverse_bits);
        (*value != axis.origin, station.unwrap_or(usize::MAX))
    };
    values.sort_by_cached_key(urgency);

    let mut known: Vec<(f64, Status)> = Vec::new();
    while !values.is_empty() && !last.has_come() {
        let judge = |value: f64| (value, Status::of(problem.validate(&moved(point, index, value))));
        let in_time = values.into_iter().take_while(|_| !deadline.has_come());
        known.par_extend(in_time.par_bridge().map(judge));
        deadline = last;
        known.sort_by(|a, b| a.0.total_cmp(&b.0));
        let changes = known.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        values = changes.filter_map(|pair| axis.between(pair[0].0, pair[1].0)).collect();
    }
    let flips = |value: f64| {
        variants.solve(&moved(point, index, value)).is_ok_and(|solved| !solved.flips().is_empty())
    };
    let stretch = |run: &[(f64, Status)]| Stretch {
        from: run[0].0,
        to: run[run.len() - 1].0,
        status: run[0].1.clone(),
        flipped: flips(run[0].0) || flips(run[run.len() - 1].0),
    };
    known.chunk_by(|a, b| a.1 == b.1).map(stretch).collect()
}
