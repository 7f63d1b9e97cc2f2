//! Why there is no repair: the conditions and ranges that block each other.

use crate::improve::polish;
use crate::linear::{End, Linear, clashes};

use crate::options::Options;
use crate::outcome::{Conflict, RangeEnd};
use crate::problem::{Critical, Levers, Problem, Subject, Survey, Verdict};
use crate::space::Space;
use crate::step::descend;
use crate::survey::Lessons;
use crate::trials::Trials;

/// For each search that goes into an explanation.
const SAMPLES: u64 = 200;
/// Each range costs a search, so only this many are grown.
const MOST_GROWN: usize = 6;
/// How often ranges are widened to see what else is in the way.
const ROUNDS: usize = 4;

/// The problem of growing one end of a range by the least.
struct Growth<'a> {
    problem: &'a dyn Problem,
    axis: usize,
    sign: f64,
    end: f64,
}

impl Problem for Growth<'_> {
    fn validate(&self, point: &[f64]) -> Verdict {
        self.problem.validate(point)
    }

    fn survey(&self, point: &[f64], lessons: &mut Lessons) -> Survey {
        let objective =
            Linear::through(point, self.sign * (point[self.axis] - self.end), [(self.axis, self.sign)]);
        Survey { objective: Some(objective), ..self.problem.survey(point, lessons) }
    }

    fn ration(&self) -> u64 {
        self.problem.ration()
    }

    fn influence(&self, subject: &Subject) -> Vec<usize> {
        self.problem.influence(subject)
    }

    fn levers(&self, subject: &Subject) -> Levers {
        self.problem.levers(subject)
    }

    fn critical_values(&self, point: &[f64], axis: usize) -> Vec<Critical> {
        self.problem.critical_values(point, axis)
    }

    fn objective(&self, point: &[f64]) -> Option<f64> {
        Some(self.sign * (point[self.axis] - self.end))
    }
}

/// What blocks a repair near the original, if the conditions there show it. `problem` has no objective.
///
/// A range is blamed only if it is really what stands in the way. So those that block are widened, and
/// if conditions then block each other by themselves, these are named instead.
pub(crate) fn conflicts(
    problem: &dyn Problem,
    space: &Space,
    names: &[String],
    options: &Options,
) -> Vec<Conflict> {
    let options = Options { max_samples: SAMPLES, progress: None, ..options.clone() };
    let mut found: Vec<(Vec<String>, Vec<End>)> = Vec::new();
    let all_ends = |found: &[(Vec<String>, Vec<End>)]| -> Vec<End> {
        found.iter().flat_map(|(_, ends)| ends).copied().collect()
    };
    for _ in 0..ROUNDS {
        let widened = all_ends(&found);
        let mut trials = Trials::new(problem, space.widened(&widened), &options);
        let descent =
            descend(&mut trials, &space.origin(), f64::INFINITY).ok().filter(|_| trials.best.is_none());
        let Some(descent) = descent else { break };
        for clash in clashes(&trials.space, &descent.conditions, &descent.point) {
            let mut labels: Vec<String> = Vec::new();
            for condition in clash.conditions {
                labels.extend(Some(condition.label.clone()).filter(|label| !labels.contains(label)));
            }
            let ends: Vec<End> = clash.ends.into_iter().filter(|end| !widened.contains(end)).collect();
            if ends.is_empty() {
                found.retain(|(earlier, _)| earlier.iter().all(|label| !labels.contains(label)));
            }
            found.push((labels, ends));
        }
        if all_ends(&found).iter().all(|end| widened.contains(end)) {
            break;
        }
    }
    let (every, mut grown) = (all_ends(&found), 0);
    let mut conflict = |(conditions, ends): (Vec<String>, Vec<End>)| {
        let others: Vec<End> = every.iter().copied().filter(|end| !ends.contains(end)).collect();
        let mut range = |&(axis, sign): &End| {
            grown += 1;
            RangeEnd {
                parameter: names[axis].clone(),
                is_upper: sign > 0.0,
                value: space.axes[axis].end(sign),
                needed: (grown <= MOST_GROWN)
                    .then(|| needed(problem, &space.widened(&others), (axis, sign), &options))
                    .flatten(),
            }
        };
        Conflict { conditions, ranges: ends.iter().map(&mut range).collect() }
    };
    found.into_iter().map(&mut conflict).collect()
}

/// The nearest value to move an end of a range to, at which a valid model was found.
fn needed(problem: &dyn Problem, space: &Space, (index, sign): End, options: &Options) -> Option<f64> {
    let (mut wider, end) = (space.widened(&[(index, sign)]), space.axes[index].end(sign));
    let axis = &mut wider.axes[index];
    *if sign > 0.0 { &mut axis.min } else { &mut axis.max } = end;
    let growth = Growth { problem, axis: index, sign, end };
    let mut trials = Trials::new(&growth, wider, options);
    // A search that is cut short has still validated its best point.
    let _ = descend(&mut trials, &space.origin(), f64::INFINITY).and_then(|_| polish(&mut trials));
    trials.best.map(|(point, _)| point[index]).filter(|value| sign * (value - end) > 0.0)
}
