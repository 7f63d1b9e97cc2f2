//! Takes a program's solution to values that can be stated, without breaking its conditions.

use microlp::ComparisonOp;

use super::Linear;
use super::program::{Group, Program};
use crate::space::{Axis, tidy};
use crate::tolerance::{ROUNDED, SATISFIED};

/// Rounding may move a value by this many steps of its precision.
const REACH: f64 = 100.0;
/// As for the other programs, over the number of axes.
const NODES: usize = 400;
/// Beside a step of the objective, a step of change counts this much at most.
const CHANGE_BESIDE_OBJECTIVE: f64 = 1e-4;

/// The statable value that `value` is but for a program's tolerance.
fn exactly(axis: &Axis, value: f64) -> Option<f64> {
    let near = [axis.origin, axis.min, axis.max, axis.snap(value)];
    near.into_iter().find(|near| (near - value).abs() <= ROUNDED * axis.precision)
}

impl Group<'_> {
    /// Each value rounded by itself.
    pub fn snapped(&self, values: &[f64]) -> Vec<f64> {
        let snap = |((axis, window), &value): ((&Axis, &super::Window), &f64)| match window.low == window.high
        {
            true if value != axis.origin => window.low,
            _ => exactly(axis, value).unwrap_or_else(|| axis.snap(value)),
        };
        self.each().zip(values).map(snap).collect()
    }

    /// Values near these that change no further axis. They keep their digits if no statable ones will do.
    pub fn stated(&self, values: &[f64]) -> Vec<f64> {
        let room = |way: &[Linear], values: &[f64]| {
            way.iter().map(|demand| self.value(demand, values)).fold(f64::INFINITY, f64::min)
        };
        let ways = self.conditions.iter().filter_map(|condition| {
            condition.ways.iter().max_by(|a, b| room(a, values).total_cmp(&room(b, values)))
        });
        let demands: Vec<&Linear> = ways.flatten().collect();
        let holds = |values: &Vec<f64>| demands.iter().all(|demand| self.value(demand, values) >= -SATISFIED);
        let exact: Option<Vec<f64>> =
            self.each().zip(values).map(|((axis, _), &v)| exactly(axis, v)).collect();
        let unrounded = || {
            let keep = |((axis, _), &value): ((&Axis, _), &f64)| {
                exactly(axis, value).unwrap_or(tidy(value).clamp(axis.min, axis.max))
            };
            self.each().zip(values).map(keep).collect()
        };
        (exact.filter(holds))
            .or_else(|| self.on_grid(values, &demands, true).filter(holds))
            .or_else(|| self.on_grid(values, &demands, false).filter(holds))
            .unwrap_or_else(unrounded)
    }

    /// The best values in whole steps. Unless `is_whole`, each demand instead gets the room that any
    /// rounding could take, which is wasteful but needs no branching.
    fn on_grid(&self, values: &[f64], demands: &[&Linear], is_whole: bool) -> Option<Vec<f64>> {
        let step_cost = |axis: &Axis| axis.weight * axis.precision / axis.interval;
        let dearest = self.each().map(|(axis, _)| step_cost(axis)).fold(0.0, f64::max);
        let price = if self.objective.is_empty() { 1.0 } else { CHANGE_BESIDE_OBJECTIVE } / dearest;
        let mut program = Program::new(self);
        for ((axis, window), &value) in self.each().zip(values) {
            let is_off_grid =
                |end: f64| (end / axis.precision - (end / axis.precision).round()).abs() > ROUNDED;
            let kept = exactly(axis, value).filter(|&near| near == axis.origin || is_off_grid(near));
            if let Some(kept) = kept.or((window.low == window.high).then_some(window.low)) {
                program.column(kept, Vec::new());
                continue;
            }
            let (centre, sign) = ((value / axis.precision).round(), (value - axis.origin).signum());
            let ends = if sign > 0.0 {
                [axis.min.max(axis.origin), axis.max]
            } else {
                [axis.min, axis.max.min(axis.origin)]
            };
            let [low, high] = ends.map(|end| (end / axis.precision - centre).clamp(-REACH, REACH));
            let (low, high, cost) =
                ((low - ROUNDED).ceil(), (high + ROUNDED).floor(), sign * price * step_cost(axis));
            let steps = match is_whole {
                true => program.problem.add_integer_var(cost, (low as i32, high as i32)),
                false => program.problem.add_var(cost, (low, high)),
            };
            program.column(centre * axis.precision, vec![(steps, axis.precision)]);
        }
        for demand in demands {
            let (constant, mut terms) = program.expand(demand);
            let Some(unit) = terms.iter().map(|term| term.1.abs()).reduce(f64::min) else { continue };
            let is_multiple = terms
                .iter()
                .all(|term| (term.1 / unit - (term.1 / unit).round()).abs() <= f64::EPSILON.sqrt());
            let largest = terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
            let unit = if is_multiple { unit } else { largest };
            terms.iter_mut().for_each(|term| term.1 /= unit);
            let least = (-constant - SATISFIED / 2.0) / unit;
            // A sum of whole steps is whole. Saying so settles a row of holes without branching.
            let least = match is_whole {
                true if is_multiple => least.ceil(),
                true => least,
                false => least + terms.iter().map(|term| term.1.abs() / 2.0).sum::<f64>(),
            };
            program.problem.add_constraint(&terms[..], ComparisonOp::Ge, least);
        }
        if !self.objective.is_empty() {
            let steps = self.objective.iter().flat_map(|piece| &piece.slopes);
            let unit =
                steps.map(|&(k, slope)| slope.abs() * self.space.axes[k].precision).fold(0.0, f64::max);
            program.objective(self.height(values), unit);
        }
        Some(self.snapped(&program.solve(NODES)?))
    }
}
