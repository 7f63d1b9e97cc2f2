//! One search from start to end, and the alternatives to its result.

use crate::minimize::minimize;
use crate::options::Strategy;
use crate::outcome::Stop;
use crate::pull_back::{pull_back, trade};
use crate::space::{Cost, Point, Space};
use crate::trials::Trials;
use crate::{guided, shells};

/// An objective may be least in another valid region than the nearest, so this many are compared.
const STARTS_FOR_OBJECTIVE: usize = 4;

/// The distinct repairs, best first, and why the search ended.
pub(crate) fn search(trials: &mut Trials) -> (Vec<Point>, Stop) {
    let whole = trials.space.clone();
    if trials.judge_origin().is_valid() {
        return (vec![whole.origin()], Stop::Finished);
    }
    let wanted = trials.options.alternatives.max(1);
    let has_objective = trials.problem.objective(&whole.origin()).is_some();
    let sought = if has_objective { wanted.max(STARTS_FOR_OBJECTIVE) } else { wanted };

    // Each repair found gives rise to searches that may not make one of its moves.
    let mut found: Vec<(Point, Cost)> = Vec::new();
    let mut unexpanded: Vec<(Point, Cost, Space)> = Vec::new();
    let mut spaces = vec![whole.clone()];
    let mut expanded = 0;
    let stop = 'search: loop {
        for space in spaces {
            trials.space = space.clone();
            trials.best = None;
            let ended = run(trials, found.is_empty(), has_objective);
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

/// Only the first search may spend the whole budget on blind sampling.
fn run(trials: &mut Trials, is_first: bool, has_objective: bool) -> Result<(), Stop> {
    let origin = trials.judge_origin();
    let coupled = match trials.options.strategy {
        Strategy::Shells => shells::search(trials, &origin).map(|()| Vec::new())?,
        Strategy::Guided => guided::search(trials, origin, is_first)?,
    };
    pull_back(trials)?;
    for axes in coupled {
        trade(trials, &axes)?;
        pull_back(trials)?;
    }
    if has_objective { minimize(trials) } else { Ok(()) }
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
    use crate::problem::{Critical, Levers, Problem, Subject, Verdict, Violation};
    use crate::space::Axis;

    /// Invalid below 3, refused from there to 6, and valid beyond.
    struct Treacherous;

    impl Problem for Treacherous {
        fn validate(&self, point: &[f64]) -> Verdict {
            let violation =
                Violation { label: "low".into(), subject: Subject::Rule(0), size: 3.0 - point[0] };
            match point[0] {
                ..3.0 => Verdict::Checked(vec![violation]),
                3.0..=6.0 => Verdict::Refused,
                _ => Verdict::Checked(Vec::new()),
            }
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
