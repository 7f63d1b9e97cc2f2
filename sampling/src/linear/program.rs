//! The linear and mixed-integer programs over one group of axes that conditions join.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};

use super::bounds::{Implications, is_within, place};
use super::{Condition, Linear, Source, Window};
use crate::space::{Axis, Space};
use crate::tolerance::SATISFIED;

/// With more conditions that have several ways, a program takes the most promising of each.
const MOST_ALTERNATIVES: usize = 8;
/// Branching ends after this many nodes over the number of axes. A limit in time would not give one
/// answer on every machine.
const NODES: usize = 30_000;
const LEAST_NODES: usize = 30;
/// A broken rule hides the geometry, so where not everything can hold, rules go first.
const RULE_WEIGHT: f64 = 100.0;
/// Beside a shortfall of a millimetre, a change of one interval counts this much.
const CHANGE_BESIDE_SHORTFALL: f64 = 1e-4;

/// The last axis costs this share more than the first, so that of equal repairs the same is always taken.
const LATENESS: f64 = 1e-4;

/// Conditions, and all the axes that they are over.
pub(super) struct Group<'a> {
    pub space: &'a Space,
    pub windows: &'a [Window],
    /// Ascending.
    pub axes: Vec<usize>,
    pub conditions: Vec<&'a Condition>,
    /// The objective is the greatest of these.
    pub objective: &'a [Linear],
}

/// A program under construction, in which each axis is `offset + Σ factor × variable`.
pub(super) struct Program<'a> {
    group: &'a Group<'a>,
    pub problem: Problem,
    columns: Vec<(f64, Vec<(Variable, f64)>)>,
}

impl<'a> Program<'a> {
    pub fn new(group: &'a Group<'a>) -> Program<'a> {
        Program { group, problem: Problem::new(OptimizationDirection::Minimize), columns: Vec::new() }
    }

    /// Defines the next axis.
    pub fn column(&mut self, offset: f64, terms: Vec<(Variable, f64)>) {
        self.columns.push((offset, terms));
    }

    /// The next axis as its original value, a rise and a fall. An interval of either costs `price`.
    fn rise_and_fall(&mut self, axis: &Axis, [low, high]: [f64; 2], price: f64) -> [Variable; 2] {
        let [low, high] = [low, high].map(|end| end - axis.origin);
        let lateness = self.columns.len() as f64 / self.group.axes.len() as f64;
        let price = price * axis.weight / axis.interval * (1.0 + LATENESS * lateness);
        let rise = self.problem.add_var(price, (low.max(0.0), high.max(0.0)));
        let fall = self.problem.add_var(price, ((-high).max(0.0), (-low).max(0.0)));
        self.column(axis.origin, vec![(rise, 1.0), (fall, -1.0)]);
        [rise, fall]
    }

    /// A function as a constant, and factors on the program's variables.
    pub fn expand(&self, function: &Linear) -> (f64, Vec<(Variable, f64)>) {
        let (mut constant, mut terms) = (function.constant, Vec::new());
        for &(axis, slope) in &function.slopes {
            let (offset, column) = &self.columns[place(&self.group.axes, axis)];
            constant += slope * offset;
            terms.extend(column.iter().map(|&(variable, factor)| (variable, slope * factor)));
        }
        (constant, terms)
    }

    /// Demands that `function + Σ factor × variable` is not negative.
    pub fn demand(&mut self, function: &Linear, extra: &[(Variable, f64)]) {
        let (constant, terms) = self.expand(function);
        let scale = function.steepest().max(1.0);
        let terms = terms.iter().chain(extra).map(|&(variable, factor)| (variable, factor / scale));
        self.problem.add_constraint(terms, ComparisonOp::Ge, -constant / scale);
    }

    /// Adds all conditions. With `may_fail` they may fall short, at a price. Without, false if one cannot hold.
    fn conditions(&mut self, bounds: &[[f64; 2]], may_fail: bool) -> bool {
        let group = self.group;
        let span = |demand: &Linear| demand.span(|axis| bounds[place(&group.axes, axis)]);
        let alternatives = group.conditions.iter().filter(|condition| condition.ways.len() > 1).count();
        for condition in &group.conditions {
            let is_possible = |way: &&Vec<Linear>| way.iter().all(|demand| span(demand)[1] >= -SATISFIED);
            let mut ways: Vec<&Vec<Linear>> = condition.ways.iter().filter(is_possible).collect();
            if ways.is_empty() && may_fail {
                ways.extend(condition.ways.first());
            } else if ways.is_empty() {
                return false;
            }
            ways.truncate(if alternatives > MOST_ALTERNATIVES { 1 } else { usize::MAX });
            let weight =
                if matches!(condition.source, Source::Rule | Source::Limit) { RULE_WEIGHT } else { 1.0 };
            let shortfall = may_fail.then(|| (self.problem.add_var(weight, (0.0, f64::INFINITY)), 1.0));
            let mut waivers = Vec::new();
            for way in &ways {
                let waiver = (ways.len() > 1).then(|| self.problem.add_binary_var(0.0));
                waivers.extend(waiver.map(|waiver| (waiver, 1.0)));
                for demand in way.iter().filter(|demand| span(demand)[0] < -SATISFIED) {
                    let waived = waiver.map(|waiver| (waiver, -span(demand)[0]));
                    self.demand(demand, &shortfall.into_iter().chain(waived).collect::<Vec<_>>());
                }
            }
            if !waivers.is_empty() {
                self.problem.add_constraint(&waivers[..], ComparisonOp::Eq, ways.len() as f64 - 1.0);
            }
        }
        true
    }

    /// Adds a variable that is at least the objective, in units of `unit` above `base`.
    pub fn objective(&mut self, base: f64, unit: f64) {
        let height = self.problem.add_var(1.0, (f64::NEG_INFINITY, f64::INFINITY));
        for piece in self.group.objective {
            let slopes = piece.slopes.iter().map(|&(axis, slope)| (axis, -slope / unit)).collect();
            self.demand(&Linear { constant: (base - piece.constant) / unit, slopes }, &[(height, 1.0)]);
        }
    }

    /// The value of each axis. `None` if there is no solution, or none was found within the limit.
    pub fn solve(&self, nodes: usize) -> Option<Vec<f64>> {
        let mut options = SolveOptions::default();
        options.node_limit = Some((nodes / self.columns.len().max(1)).max(LEAST_NODES) as u64);
        let solution: Solution = self.problem.solve_with(options).ok()?.into_solution().ok()?;
        let value = |(offset, terms): &(f64, Vec<(Variable, f64)>)| {
            offset
                + terms.iter().map(|&(variable, factor)| factor * solution.var_value(variable)).sum::<f64>()
        };
        Some(self.columns.iter().map(value).collect())
    }
}

impl Group<'_> {
    pub fn each(&self) -> impl Iterator<Item = (&Axis, &Window)> {
        self.axes.iter().map(|&k| (&self.space.axes[k], &self.windows[k]))
    }

    fn hulls(&self) -> Vec<[f64; 2]> {
        self.each().map(|(axis, window)| window.hull(axis)).collect()
    }

    /// A function's value where the group's axes have these values.
    pub fn value(&self, function: &Linear, values: &[f64]) -> f64 {
        function.span(|axis| [values[place(&self.axes, axis)]; 2])[0]
    }

    pub fn height(&self, values: &[f64]) -> f64 {
        self.objective.iter().map(|piece| self.value(piece, values)).fold(f64::NEG_INFINITY, f64::max)
    }

    fn steepest(&self) -> f64 {
        self.objective.iter().map(Linear::steepest).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// Values that meet all conditions with the least objective, or without one the least sum of changes.
    pub fn nearest(&self) -> Option<Vec<f64>> {
        let (mut program, bounds) = (Program::new(self), self.hulls());
        for ((axis, _), &bounds) in self.each().zip(&bounds) {
            program.rise_and_fall(axis, bounds, if self.objective.is_empty() { 1.0 } else { 0.0 });
        }
        if !self.objective.is_empty() {
            let origins: Vec<f64> = self.each().map(|(axis, _)| axis.origin).collect();
            program.objective(self.height(&origins), self.steepest());
        }
        program.conditions(&bounds, false).then(|| program.solve(NODES))?
    }

    /// Values at which the conditions fall short by the least.
    pub fn least_short(&self) -> Option<Vec<f64>> {
        let (mut program, bounds) = (Program::new(self), self.hulls());
        for ((axis, _), &bounds) in self.each().zip(&bounds) {
            program.rise_and_fall(axis, bounds, CHANGE_BESIDE_SHORTFALL);
        }
        program.conditions(&bounds, true);
        program.solve(NODES)
    }

    /// Values that meet all conditions with the fewest changes, then the smallest, at the objective
    /// that `nearest` has.
    pub fn fewest(&self, nearest: &[f64]) -> Option<Vec<f64>> {
        let ceiling = self.height(nearest) + SATISFIED * self.steepest();
        let caps: Vec<Linear> = self.objective.iter().map(|piece| piece.negated().raised(ceiling)).collect();
        let certain = self.conditions.iter().filter(|condition| condition.ways.len() == 1);
        let implications =
            Implications::new(&self.axes, certain.flat_map(|c| &c.ways[0]).chain(&caps).collect());
        let mut bounds = self.hulls();
        if !implications.tighten(&mut bounds) {
            return None;
        }
        let mut origins: Vec<Option<f64>> =
            self.each().map(|(axis, window)| window.may_stay.then_some(axis.origin)).collect();
        let rivals = implications.rivals(&bounds, &mut origins);

        // One change outweighs any sum of distances.
        let farthest =
            |((axis, _), [low, high]): ((&Axis, _), &[f64; 2])| axis.distance(*low).max(axis.distance(*high));
        let price = 1.0 + self.each().zip(&bounds).map(farthest).sum::<f64>();
        let mut program = Program::new(self);
        let mut changes = Vec::new();
        for (k, (axis, window)) in self.each().enumerate() {
            let moved = [bounds[k][0].max(window.low), bounds[k][1].min(window.high)];
            if origins[k].is_none() {
                is_within(moved[0], [f64::NEG_INFINITY, moved[1]]).then_some(())?;
                program.rise_and_fall(axis, [moved[0].min(moved[1]), moved[1]], 1.0);
                changes.push(None);
                continue;
            }
            let hull = [bounds[k][0].min(axis.origin), bounds[k][1].max(axis.origin)];
            let ([rise, fall], change) =
                (program.rise_and_fall(axis, hull, 1.0), program.problem.add_binary_var(price));
            let [low, high] = moved.map(|end| end - axis.origin);
            for (part, least, most) in [(rise, low, high), (fall, -high, -low)] {
                let most = if most > SATISFIED { most } else { 0.0 };
                program.problem.add_constraint([(part, 1.0), (change, -most)], ComparisonOp::Le, 0.0);
                if least > SATISFIED {
                    program.problem.add_constraint([(part, 1.0), (change, -least)], ComparisonOp::Ge, 0.0);
                }
            }
            changes.push(Some(change));
        }
        for group in rivals {
            let terms: Vec<(Variable, f64)> =
                group.iter().filter_map(|&k| Some((changes[k]?, 1.0))).collect();
            program.problem.add_constraint(&terms[..], ComparisonOp::Ge, terms.len() as f64 - 1.0);
        }
        caps.iter().for_each(|cap| program.demand(cap, &[]));
        program.conditions(&bounds, false).then(|| program.solve(NODES))?
    }
}
