//! The sampler on a problem of the user's own, which need have nothing to do with geometry.

use std::ops::RangeInclusive;

use crate::options::Options;
use crate::outcome::{Error, Stop};
use crate::problem::{self, Critical, Levers, Subject, Survey, Verdict};
use crate::space::{Point, Space};
use crate::survey::Lessons;
use crate::trials::Trials;
use crate::variants::{axis, check_range};

/// Samples to spend on bettering a valid point.
const RATION: u64 = 2000;

/// Numbers to vary, and a judge of their values. [`search`] finds the valid point nearest to the start.
///
/// A point has a value for each variable, in their order. Methods are called from many threads, and must
/// give the same answer for the same point.
///
/// ```
/// use cellform_sampling::{Options, Problem, Variable, Violation, search};
///
/// struct Beam;
///
/// impl Problem for Beam {
///     fn variables(&self) -> Vec<Variable> {
///         vec![Variable::new("height", 20.0, 10.0..=80.0)]
///     }
///
///     fn violations(&self, point: &[f64]) -> Option<Vec<Violation>> {
///         let sag = 27_000.0 / point[0].powi(3);
///         Some(Vec::from_iter((sag > 1.0).then(|| Violation::new("sag", sag - 1.0))))
///     }
/// }
///
/// assert_eq!(search(&Beam, &Options::default())?.points, [[30.0]]);
/// # Ok::<(), cellform_sampling::Error>(())
/// ```
pub trait Problem: Sync {
    /// What may change.
    fn variables(&self) -> Vec<Variable>;

    /// What is wrong at a point, which is valid if nothing is. None where it cannot be judged.
    fn violations(&self, point: &[f64]) -> Option<Vec<Violation>>;

    /// A value to make small, ahead of the size of the change. There is one at all points or at none.
    fn objective(&self, _point: &[f64]) -> Option<f64> {
        None
    }

    /// Values of one variable at which validity may change, with the others as in `point`. They lead the
    /// search to valid sets that have no width, and decide nothing.
    fn critical_values(&self, _point: &[f64], _variable: usize) -> Vec<f64> {
        Vec::new()
    }
}

/// A number of a [`Problem`]. Start from [`Variable::new`] and assign to fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// What [`Options`] call it.
    pub name: String,
    /// Its value at the start.
    pub value: f64,
    /// The values that it may take.
    pub range: RangeInclusive<f64>,
    /// A changed value is a multiple of this, or an end of the range.
    pub precision: f64,
    /// What a change to it costs, compared with others.
    pub weight: f64,
}

impl Variable {
    /// With a precision of 0.01 and a weight of 1.
    pub fn new(name: impl Into<String>, value: f64, range: RangeInclusive<f64>) -> Variable {
        let usual = axis(value, (*range.start(), *range.end()), None);
        Variable { name: name.into(), value, range, precision: usual.precision, weight: usual.weight }
    }
}

/// One reason why a point of a [`Problem`] is not valid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The same at every point where the same thing is wrong.
    pub label: String,
    /// How bad it is. The search is quickest if this falls to zero as the violation goes away.
    pub size: f64,
    /// The places of the variables that bear on it. Empty stands for all. Violations that have none in
    /// common are mended apart, which is much quicker.
    pub variables: Vec<usize>,
}

impl Violation {
    /// One on which every variable may bear.
    pub fn new(label: impl Into<String>, size: f64) -> Violation {
        Violation { label: label.into(), size, variables: Vec::new() }
    }
}

/// The result of a [`search`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Valid points, best first.
    pub points: Vec<Vec<f64>>,
    /// If there are none, the point with the fewest and smallest violations.
    pub closest: Option<Vec<f64>>,
    /// Points judged, apart from the start.
    pub samples: u64,
    /// Why the search ended.
    pub stop: Stop,
}

/// A user's problem as the searches see one. Each variable stands in the place of a feature.
struct Adapter<'a, P: ?Sized> {
    problem: &'a P,
    start: Point,
    /// The place of each axis among the variables, some of which are locked.
    free: Vec<usize>,
}

impl<P: Problem + ?Sized> Adapter<'_, P> {
    fn whole(&self, point: &[f64]) -> Point {
        let mut whole = self.start.clone();
        self.free.iter().zip(point).for_each(|(&place, &value)| whole[place] = value);
        whole
    }
}

impl<P: Problem + ?Sized> problem::Problem for Adapter<'_, P> {
    fn validate(&self, point: &[f64]) -> Verdict {
        let adapted = |Violation { label, size, variables }| {
            let places = if variables.is_empty() { &self.free } else { &variables };
            problem::Violation {
                label,
                subject: Subject::Features(places.iter().map(usize::to_string).collect()),
                size: if size.is_finite() { size.abs() } else { 1.0 },
                ties: Vec::new(),
                is_measured: false,
            }
        };
        // A refusal counts as a sample, as it may have cost as much as any.
        let found = self.problem.violations(&self.whole(point));
        found.map_or(Verdict::Refused, |found| Verdict::Checked(found.into_iter().map(adapted).collect()))
    }

    fn survey(&self, point: &[f64], _: &mut Lessons) -> Survey {
        Survey::of(self.validate(point))
    }

    fn ration(&self) -> u64 {
        RATION
    }

    fn influence(&self, subject: &Subject) -> Vec<usize> {
        let Subject::Features(places) = subject else { return Vec::new() };
        places.iter().filter_map(|place| self.free.binary_search(&place.parse().ok()?).ok()).collect()
    }

    fn levers(&self, subject: &Subject) -> Levers {
        Levers { direct: self.influence(subject), nearby: Vec::new() }
    }

    fn critical_values(&self, point: &[f64], axis: usize) -> Vec<Critical> {
        let mut values = self.problem.critical_values(&self.whole(point), self.free[axis]);
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        values.into_iter().map(|value| Critical { value, subject: None }).collect()
    }

    fn objective(&self, point: &[f64]) -> Option<f64> {
        let value = self.problem.objective(&self.whole(point))?;
        Some(if value.is_finite() { value } else { f64::INFINITY })
    }
}

/// The variables with the options' ranges and weights, and the places of those that are not locked.
fn steered(mut variables: Vec<Variable>, options: &Options) -> Result<(Vec<Variable>, Vec<usize>), Error> {
    let names: Vec<String> = variables.iter().map(|variable| variable.name.clone()).collect();
    let place = |name: &String| {
        let unknown = || Error::Option(format!("the problem has no variable `{name}`"));
        names.iter().position(|own| own == name).ok_or_else(unknown)
    };
    for (name, range) in &options.ranges {
        variables[place(name)?].range = range.clone();
    }
    for (name, weight) in &options.weights {
        variables[place(name)?].weight = *weight;
    }
    for Variable { name, value, range, precision, weight } in &variables {
        check_range(name, range)?;
        if !(value.is_finite()
            && [precision, weight].iter().all(|&&number| number.is_finite() && number > 0.0))
        {
            let demand = "needs a finite value, and a precision and a weight above zero";
            return Err(Error::Option(format!("`{name}` {demand}")));
        }
    }
    let locked = options.locked.iter().map(place).collect::<Result<Vec<_>, _>>()?;
    Ok((variables, (0..names.len()).filter(|place| !locked.contains(place)).collect()))
}

/// Searches a problem as [`repair`](crate::repair) searches a model: for the fewest changes, then the least.
///
/// All options apply but `minimize` and `margin`, which are about models and are refused.
pub fn search<P: Problem + ?Sized>(problem: &P, options: &Options) -> Result<Found, Error> {
    if options.minimize.is_some() || options.margin != 0.0 {
        return Err(Error::Option("`minimize` and `margin` apply only to the repair of a model".into()));
    }
    let (variables, free) = steered(problem.variables(), options)?;
    let axes = free.iter().map(|&place| {
        let Variable { value, ref range, precision, weight, .. } = variables[place];
        let mut axis = axis(value, range.clone().into_inner(), None);
        (axis.interval, axis.precision, axis.weight) = (axis.interval.max(precision), precision, weight);
        axis
    });
    let space = Space { axes: axes.collect() };
    let adapter = Adapter { problem, start: variables.iter().map(|variable| variable.value).collect(), free };
    let mut trials = Trials::new(&adapter, space, options);
    let (points, stop) = crate::search::search(&mut trials);
    Ok(Found {
        closest: trials.closest().filter(|_| points.is_empty()).map(|point| adapter.whole(point)),
        stop: if points.is_empty() && stop == Stop::Finished { Stop::Exhausted } else { stop },
        points: points.iter().map(|point| adapter.whole(point)).collect(),
        samples: trials.samples,
    })
}
