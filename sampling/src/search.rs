//! One search from start to end, and the alternatives to its result.

use crate::improve::{afresh, polish, rework, scatter};
use crate::minimize::minimize;
use crate::options::Strategy;
use crate::outcome::Stop;
use crate::pull_back::{pull_back, pull_back_unless_held, trade};
use crate::space::{Cost, Point, Space};
use crate::step::{Descent, descend};
use crate::trials::Trials;
use crate::{guided, shells};

/// An objective may be least in another valid region than the nearest, so `shells` compares this many.
const STARTS_FOR_OBJECTIVE: usize = 4;
/// With fewer samples than this to spend, sampling would not repay what it takes to prepare.
const LEAST_RATION: u64 = 32;
/// Where only walls and rules were at fault, the steps rest on no guess. Samples seldom better many such
/// changes, and are dear, since they run the crowded features into each other.
const RATION_AFTER_SPREADING: u64 = 64;

/// The distinct repairs, best first, and why the search ended.
pub(crate) fn search(trials: &mut Trials) -> (Vec<Point>, Stop) {
    let whole = trials.space.clone();
    let has_objective = trials.problem.objective(&whole.origin()).is_some();
    if trials.judge_origin().is_valid() && !has_objective {
        return (vec![whole.origin()], Stop::Finished);
    }
    let wanted = trials.options.alternatives.max(1);
    let compares = has_objective && trials.options.strategy == Strategy::Shells;
    let sought = if compares { wanted.max(STARTS_FOR_OBJECTIVE) } else { wanted };

    // Each repair found gives rise to searches that may not make one of its moves.
    let mut found: Vec<(Point, Cost)> = Vec::new();
    let mut unexpanded: Vec<(Point, Cost, Space)> = Vec::new();
    let mut spaces = vec![whole.clone()];
    let mut expanded = 0;
    let stop = 'search: loop {
        for space in spaces {
            trials.space = space.clone();
            trials.best = None;
            let ended = match trials.options.strategy {
                Strategy::Shells => run_shells(trials, has_objective),
                Strategy::Guided => run_guided(trials, found.is_empty(), has_objective),
            };
            if let Some((point, cost)) = trials.best.take() {
                match found.iter_mut().find(|(other, _)| moves(&whole, other) == moves(&whole, &point)) {
                    Some(same) if cost < same.1 => *same = (point, cost),
                    Some(_) => {}
                    None => {
                        found.push((point.clone(), cost));
                        unexpanded.push((point, cost, space));
                    }
                }
            }
            match ended {
                Err(Stop::Exhausted) if !found.is_empty() => {}
                Err(stop) => break 'search stop,
                Ok(()) => {}
            }
        }
        expanded += 1;
        unexpanded.sort_by(|a, b| b.1.order(&a.1));
        match unexpanded.pop() {
            Some((point, _, space)) if expanded < sought => {
                spaces = moves(&whole, &point).into_iter().map(|step| without(&space, step)).collect();
            }
            _ => break Stop::Finished,
        }
    };
    trials.space = whole;
    found.sort_by(|a, b| a.1.order(&b.1));
    (found.into_iter().take(wanted).map(|(point, _)| point).collect(), stop)
}

fn run_shells(trials: &mut Trials, has_objective: bool) -> Result<(), Stop> {
    let origin = trials.judge_origin();
    shells::search(trials, &origin)?;
    pull_back(trials)?;
    if has_objective { minimize(trials) } else { Ok(()) }
}

/// Only the first search may spend the whole budget on blind sampling.
fn run_guided(trials: &mut Trials, is_first: bool, has_objective: bool) -> Result<(), Stop> {
    let descent = descend(trials, &trials.space.origin(), f64::INFINITY)?;
    let mut conditions = descent.conditions.clone();
    if trials.best.is_none() {
        let start = partly_mended(trials, &descent)?;
        let coupled = guided::search(trials, start, is_first)?;
        pull_back(trials)?;
        conditions = polish(trials)?;
        for axes in coupled {
            trade(trials, &axes)?;
        }
        pull_back(trials)?;
    } else if has_objective {
        conditions = polish(trials)?;
    }
    let mut ration = trials.problem.ration();
    if ration < LEAST_RATION {
        return Ok(());
    }
    let is_many = trials.best.as_ref().is_some_and(|(_, cost)| cost.changed > 2);
    let is_spread = is_many && trials.judge_origin().blamed().next().is_none();
    if is_spread && !has_objective {
        ration = ration.min(RATION_AFTER_SPREADING);
    } else if !has_objective {
        conditions = afresh(trials, conditions, ration)?;
    }
    trials.rationed(ration, |trials| {
        pull_back_unless_held(trials, &conditions)?;
        if !has_objective {
            return rework(trials, &conditions);
        }
        // The search along each axis reads the objective a hundred times.
        if !trials.problem.objective_takes_geometry() {
            minimize(trials)?;
            polish(trials)?;
        }
        scatter(trials, &(0..trials.space.axes.len()).collect::<Vec<_>>())
    })
}

/// Where sampling starts after a descent that found nothing valid: with the faults that it did mend
/// mended, and the others as they were.
fn partly_mended(trials: &mut Trials, descent: &Descent) -> Result<Point, Stop> {
    let (origin, mut point) = (trials.space.origin(), descent.point.clone());
    let violations = descent.verdict.violations().unwrap_or_default().iter();
    let unmended = violations.flat_map(|violation| trials.problem.influence(&violation.subject));
    unmended.chain(descent.blocked.iter().copied()).for_each(|axis| point[axis] = origin[axis]);
    let mut best: Option<((bool, usize), Point)> = None;
    for (point, is_last) in [(origin, false), (point, false), (descent.point.clone(), true)] {
        let verdict = trials.judge(&point)?;
        let Some(violations) = verdict.violations() else { continue };
        // The descent's own end is taken only to get to where there is any geometry.
        let count = if is_last { usize::MAX } else { violations.len() };
        let rank = (!verdict.took_geometry(), count);
        if best.as_ref().is_none_or(|(least, _)| rank < *least) {
            best = Some((rank, point));
        }
    }
    Ok(best.map_or_else(|| trials.space.origin(), |(_, point)| point))
}

/// The axes that a point changes, and whether upwards. Repairs with the same moves are not distinct.
fn moves(space: &Space, point: &[f64]) -> Vec<(usize, bool)> {
    space.changed(point).map(|k| (k, point[k] > space.axes[k].origin)).collect()
}

fn without(space: &Space, (index, upwards): (usize, bool)) -> Space {
    let mut space = space.clone();
    let axis = &mut space.axes[index];
    if upwards {
        (axis.min, axis.max) = (axis.min.min(axis.origin), axis.origin);
    } else {
        (axis.min, axis.max) = (axis.origin, axis.max.max(axis.origin));
    }
    space
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;
    use crate::problem::{Critical, Levers, Problem, Subject, Survey, Verdict, Violation};
    use crate::space::Axis;
    use crate::survey::Lessons;

    /// Invalid below 3, refused from there to 6, and valid beyond.
    struct Treacherous;

    impl Problem for Treacherous {
        fn validate(&self, point: &[f64]) -> Verdict {
            let violation = Violation {
                label: "low".into(),
                subject: Subject::Rule(0),
                size: 3.0 - point[0],
                ties: Vec::new(),
                is_measured: false,
            };
            match point[0] {
                ..3.0 => Verdict::Checked(vec![violation]),
                3.0..=6.0 => Verdict::Refused,
                _ => Verdict::Checked(Vec::new()),
            }
        }

        fn survey(&self, point: &[f64], _: &mut Lessons) -> Survey {
            Survey::of(self.validate(point))
        }

        fn ration(&self) -> u64 {
            100
        }

        fn influence(&self, _: &Subject) -> Vec<usize> {
            vec![0]
        }

        fn levers(&self, _: &Subject) -> Levers {
            Levers { direct: vec![0], nearby: Vec::new() }
        }

        fn critical_values(&self, _: &[f64], _: usize) -> Vec<Critical> {
            vec![Critical { value: 3.0, subject: None }]
        }

        fn objective(&self, _: &[f64]) -> Option<f64> {
            None
        }
    }

    #[test]
    fn refused_samples_are_counted_and_never_taken_as_valid() {
        for strategy in [Strategy::Guided, Strategy::Shells] {
            let axis = Axis { origin: 1.0, min: 0.0, max: 10.0, interval: 1.0, precision: 0.01, weight: 1.0 };
            let options = Options { strategy, ..Options::default() };
            let mut trials = Trials::new(&Treacherous, Space { axes: vec![axis] }, &options);
            assert_eq!(search(&mut trials), (vec![vec![6.01]], Stop::Finished));
            assert!(trials.refused > 0);
        }
    }
}
