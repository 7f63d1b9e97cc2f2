//! The program that counts changes.

use microlp::{ComparisonOp, Variable};

use super::Linear;
use super::bounds::{Implications, is_within};
use super::program::{Group, NODES, Program};
use super::rivals::Rivals;
use crate::tolerance::{IMPLIED, SATISFIED};

/// With more axes that might stay, branching is too slow to better a good guess at which do.
const MOST_BRANCHED: usize = 64;

/// What a program may do with an axis.
#[derive(Clone, Copy, PartialEq)]
enum Lot {
    Stays,
    Moves,
    Either,
}

impl Group<'_> {
    /// Values that meet all conditions with the fewest changes, then the smallest, at the objective that
    /// `nearest` has.
    pub fn fewest(&self, nearest: Vec<f64>) -> Vec<f64> {
        let cost = |values: &[f64]| {
            let changed =
                self.each().zip(values).filter(|((axis, _), value)| (*value - axis.origin).abs() > IMPLIED);
            changed.fold((false, 0, 0.0), |(strays, count, sum), ((axis, window), &value)| {
                (
                    strays || !is_within(value, [window.low, window.high]),
                    count + 1,
                    sum + axis.distance(value),
                )
            })
        };
        // Branching that is cut short may do worse than not counting at all.
        self.counted(&nearest)
            .filter(|fewest| {
                let (strays, count, sum) = cost(&nearest);
                cost(fewest) <= (strays, count, sum + IMPLIED)
            })
            .unwrap_or(nearest)
    }

    fn counted(&self, nearest: &[f64]) -> Option<Vec<f64>> {
        let ceiling = self.height(nearest) + SATISFIED * self.steepest();
        let caps: Vec<Linear> = self.objective.iter().map(|piece| piece.negated().raised(ceiling)).collect();
        let certain = self.conditions.iter().filter(|condition| condition.ways.len() == 1);
        let implications = Implications::new(&self.axes, certain.flat_map(|c| &c.ways[0]).chain(&caps));
        let mut bounds = self.hulls();
        implications.tighten(&mut bounds).then_some(())?;
        let origin =
            |k: usize| self.windows[self.axes[k]].may_stay.then_some(self.space.axes[self.axes[k]].origin);
        let rivals = Rivals::new(&implications, &bounds, origin);
        let allies = rivals.allies();
        let lots = |lot: Lot, axes: &mut dyn Iterator<Item = usize>| {
            let mut lots = vec![Lot::Moves; self.axes.len()];
            axes.for_each(|k| lots[k] = lot);
            lots
        };
        let guessed =
            || self.program(&bounds, &lots(Lot::Stays, &mut allies.iter().copied()), &caps)?.0.solve(NODES);
        let branched = || {
            let lots = lots(Lot::Either, &mut rivals.free.iter().map(|&(k, _)| k));
            let (mut program, changes) = self.program(&bounds, &lots, &caps)?;
            for group in rivals.groups() {
                let terms: Vec<(Variable, f64)> =
                    group.iter().filter_map(|&k| Some((changes[k]?, 1.0))).collect();
                program.problem.add_constraint(&terms[..], ComparisonOp::Ge, terms.len() as f64 - 1.0);
            }
            let hint =
                |(k, change): (usize, &Option<Variable>)| Some(((*change)?, f64::from(!allies.contains(&k))));
            program.hint = Some(changes.iter().enumerate().filter_map(hint).collect());
            program.solve(NODES)
        };
        (rivals.free.len() > MOST_BRANCHED).then(guessed).flatten().or_else(branched)
    }

    /// With the yes-or-no variable of each axis that may either stay or move.
    fn program(
        &self,
        bounds: &[[f64; 2]],
        lots: &[Lot],
        caps: &[Linear],
    ) -> Option<(Program<'_>, Vec<Option<Variable>>)> {
        // One change outweighs any sum of distances.
        let farthest = self
            .each()
            .zip(bounds)
            .map(|((axis, _), ends)| axis.distance(ends[0]).max(axis.distance(ends[1])));
        let price = 1.0 + 2.0 * farthest.sum::<f64>();
        let (mut program, mut changes) = (Program::new(self), vec![None; lots.len()]);
        for (k, (axis, window)) in self.each().enumerate() {
            let [low, high] = [bounds[k][0].max(window.low), bounds[k][1].min(window.high)];
            match lots[k] {
                Lot::Stays => program.column(axis.origin, Vec::new()),
                Lot::Moves if low > high + SATISFIED => return None,
                Lot::Moves => _ = program.rise_and_fall(axis, [low.min(high), high], 1.0),
                Lot::Either => {
                    let hull = [bounds[k][0].min(axis.origin), bounds[k][1].max(axis.origin)];
                    let [rise, fall] = program.rise_and_fall(axis, hull, 1.0);
                    let (change, [low, high]) =
                        (program.problem.add_binary_var(price), [low, high].map(|end| end - axis.origin));
                    for (part, least, most) in [(rise, low, high), (fall, -high, -low)] {
                        let most = if most > SATISFIED { most } else { 0.0 };
                        program.problem.add_constraint([(part, 1.0), (change, -most)], ComparisonOp::Le, 0.0);
                        if least > SATISFIED {
                            program.problem.add_constraint(
                                [(part, 1.0), (change, -least)],
                                ComparisonOp::Ge,
                                0.0,
                            );
                        }
                    }
                    changes[k] = Some(change);
                }
            }
        }
        caps.iter().for_each(|cap| program.demand(cap, &[]));
        program.conditions(bounds, false).then_some((program, changes))
    }
}
