//! The linear and mixed-integer programs over one group of axes that conditions join.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};

use super::bounds::place;
use super::{Condition, Linear, Source, Window};
use crate::space::{Axis, Space};
use crate::tolerance::SATISFIED;

/// With more conditions that have several ways, a program takes the most promising of each.
const MOST_ALTERNATIVES: usize = 8;
/// Branching ends after this many nodes over the number of axes. A limit in time would not give one
/// answer on every machine.
pub(super) const NODES: usize = 30_000;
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
    /// Values of some variables in a good solution.
    pub hint: Option<Vec<(Variable, f64)>>,
    columns: Vec<(f64, Vec<(Variable, f64)>)>,
}

impl<'a> Program<'a> {
    pub fn new(group: &'a Group<'a>) -> Program<'a> {
        Program {
            group,
            problem: Problem::new(OptimizationDirection::Minimize),
            hint: None,
            columns: Vec::new(),
        }
    }

    /// Defines the next axis.
    pub fn column(&mut self, offset: f64, terms: Vec<(Variable, f64)>) {
        self.columns.push((offset, terms));
    }

    /// The next axis as its original value, a rise and a fall. An interval of either costs `price`.
    pub fn rise_and_fall(&mut self, axis: &Axis, [low, high]: [f64; 2], price: f64) -> [Variable; 2] {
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
        if terms.is_empty() && extra.is_empty() && constant >= -SATISFIED {
            return;
        }
        let terms = terms.iter().chain(extra).map(|&(variable, factor)| (variable, factor / scale));
        self.problem.add_constraint(terms, ComparisonOp::Ge, -constant / scale);
    }

    /// Adds all conditions. With `may_fail` they may fall short, at a price. Without, false if one cannot hold.
    pub fn conditions(&mut self, bounds: &[[f64; 2]], may_fail: bool) -> bool {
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
        options.warm_start = self.hint.clone();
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

    pub fn hulls(&self) -> Vec<[f64; 2]> {
        self.each().map(|(axis, window)| window.hull(axis)).collect()
    }

    /// A function's value where the group's axes have these values.
    pub fn value(&self, function: &Linear, values: &[f64]) -> f64 {
        function.span(|axis| [values[place(&self.axes, axis)]; 2])[0]
    }

    pub fn height(&self, values: &[f64]) -> f64 {
        self.objective.iter().map(|piece| self.value(piece, values)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn steepest(&self) -> f64 {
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
}
