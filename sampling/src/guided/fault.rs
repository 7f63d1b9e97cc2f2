//! Groups violations into faults, and judges progress on one of them.

use std::cmp::Ordering;

use super::JudgedPoint;
use crate::outcome::Stop;
use crate::problem::{Levers, Problem, Verdict, Violation};
use crate::space::{Cost, Point, Space, without_noise};
use crate::trials::Trials;

/// Violations that are joined through the features they involve.
pub(super) type Fault = Vec<Violation>;

pub(super) fn faults(violations: &[Violation]) -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    for violation in violations {
        let joins = |fault: &mut Fault| fault.iter().any(|other| other.subject.overlaps(&violation.subject));
        let mut joined: Fault = faults.extract_if(.., joins).flatten().collect();
        joined.push(violation.clone());
        faults.push(joined);
    }
    faults
}

/// To be rid of one fault without causing another. The other faults may stay as they are.
pub(super) struct Goal {
    /// The other faults, each with the axes that could happen to fix it too.
    others: Vec<(Fault, Vec<usize>)>,
    /// Failed rules hide the geometry. Once they hold, whatever it shows is the next goal's business.
    is_blind: bool,
}

/// How good an unfinished point looks: lower is better.
pub(super) struct Promise(usize, f64, Cost);

impl Promise {
    pub fn order(&self, other: &Promise) -> Ordering {
        self.0.cmp(&other.0).then(self.1.total_cmp(&other.1)).then(self.2.order(&other.2))
    }
}

fn levers_of<'a>(problem: &dyn Problem, violations: impl Iterator<Item = &'a Violation>) -> Levers {
    let mut all = Levers::default();
    for violation in violations {
        let levers = problem.levers(&violation.subject);
        all.direct.extend(levers.direct);
        all.nearby.extend(levers.nearby);
    }
    for axes in [&mut all.direct, &mut all.nearby] {
        axes.sort_unstable();
        axes.dedup();
    }
    all.nearby.retain(|axis| !all.direct.contains(axis));
    all
}

impl Goal {
    pub fn new(problem: &dyn Problem, from: &JudgedPoint, faults: Vec<Fault>, target: usize) -> Goal {
        let others = faults.into_iter().enumerate().filter(|&(k, _)| k != target).map(|(_, fault)| {
            let levers = levers_of(problem, fault.iter());
            (fault, [levers.direct, levers.nearby].concat())
        });
        Goal { others: others.collect(), is_blind: !matches!(*from.verdict, Verdict::Checked(_)) }
    }

    /// The violations that stand between `judged` and the goal.
    pub fn obstacles<'a>(&'a self, judged: &'a JudgedPoint) -> impl Iterator<Item = &'a Violation> {
        let is_tolerated = |violation: &Violation| {
            self.others.iter().flat_map(|(fault, _)| fault).any(|old| old.is_same(violation))
        };
        judged.violations().iter().filter(move |violation| !is_tolerated(violation))
    }

    pub fn is_met(&self, judged: &JudgedPoint) -> bool {
        match *judged.verdict {
            Verdict::Checked(_) if self.is_blind => true,
            Verdict::Checked(_) | Verdict::Pruned(_) => self.obstacles(judged).next().is_none(),
            Verdict::Unsolvable | Verdict::Refused => false,
        }
    }

    /// Every axis where the point gives no model to learn from.
    pub fn levers(&self, problem: &dyn Problem, judged: &JudgedPoint) -> Levers {
        match judged.verdict.violations() {
            Some(_) => levers_of(problem, self.obstacles(judged)),
            None => Levers { direct: (0..judged.point.len()).collect(), nearby: Vec::new() },
        }
    }

    pub fn size(&self, judged: &JudgedPoint) -> f64 {
        match judged.verdict.violations() {
            Some(_) => without_noise(self.obstacles(judged).map(|violation| violation.size).sum()),
            None => f64::INFINITY,
        }
    }

    pub fn promise(&self, space: &Space, judged: &JudgedPoint) -> Promise {
        Promise(self.obstacles(judged).count(), self.size(judged), space.cost(&judged.point))
    }

    /// The cost of a point that meets the goal, with one more change for each fault that it leaves.
    /// So one parameter that fixes two faults beats a nearer one that fixes only this.
    pub fn merit(&self, space: &Space, judged: &JudgedPoint) -> Cost {
        let cost = space.cost(&judged.point);
        Cost { changed: cost.changed + faults(judged.violations()).len(), ..cost }
    }

    /// The best merit that a point could turn out to have.
    pub fn best_merit(&self, space: &Space, start: &[f64], point: &[f64]) -> Cost {
        let untouched =
            self.others.iter().filter(|(_, axes)| axes.iter().all(|&k| point[k] == start[k])).count();
        let cost = space.cost(point);
        Cost { changed: cost.changed + untouched, ..cost }
    }

    /// Validates the points and picks one, preferring those whose geometry is known.
    pub fn most_promising(
        &self,
        trials: &mut Trials,
        points: Vec<Point>,
    ) -> Result<Option<JudgedPoint>, Stop> {
        let verdicts = trials.judge_all(&points)?;
        let all = points.into_iter().zip(verdicts).map(|(point, verdict)| JudgedPoint { point, verdict });
        let ranked = all.filter(|judged| judged.verdict.violations().is_some()).map(|judged| {
            let is_blind = !judged.verdict.took_geometry() && !self.is_met(&judged);
            (is_blind, self.promise(&trials.space, &judged), judged)
        });
        Ok(ranked.min_by(|a, b| a.0.cmp(&b.0).then(a.1.order(&b.1))).map(|(_, _, judged)| judged))
    }
}
