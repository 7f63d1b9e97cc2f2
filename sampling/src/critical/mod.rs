//! The values of one parameter at which faces become flush or tangent, or a rule begins to hold.
//! They come from the solver and closed forms alone; the kernel does not run.

mod contact;
mod elements;
mod sweep;

use cellform_features::Solved;
use cellform_kernel::Frame;

use crate::problem::{Critical, Subject};
use crate::space::{Axis, stations};
use crate::tolerance::{BISECTIONS, SAME_VALUE};
pub(crate) use elements::{Extent, extent};

/// Rules and solvability are looked at in this many places along a line.
const STATIONS: usize = 16;

/// The models along one axis.
pub(crate) struct Line<'a> {
    pub axis: &'a Axis,
    /// `None` where the values give no model.
    pub solve: &'a (dyn Fn(f64) -> Option<Solved> + Sync),
    /// The frame in which boxes are taken.
    pub reference: Frame,
    /// The distances at which faces matter to each other: zero, and each least wall thickness.
    pub clearances: &'a [f64],
    /// After it, no more contacts are looked for.
    pub deadline: &'a crate::deadline::Deadline,
}

impl Line<'_> {
    /// Ascending. `rules` are those that vary along the line, and `start` is where the search stands.
    pub fn critical_values(&self, start: f64, rules: &[usize]) -> Vec<Critical> {
        let Some(ends) = self.solvable_range(start) else { return Vec::new() };
        let inner_ends = ends.into_iter().filter(|&end| end != self.axis.min && end != self.axis.max);
        let mut found: Vec<Critical> = inner_ends.map(|value| Critical { value, subject: None }).collect();
        found.extend(self.rule_edges(ends, rules));
        sweep::contacts(self, ends, &mut found);
        found.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut last = f64::NEG_INFINITY;
        for critical in &mut found {
            if critical.value - last > SAME_VALUE {
                last = self.axis.state(critical.value);
            }
            critical.value = last;
        }
        found.dedup_by(|a, b| a.value == b.value && a.subject == b.subject);
        found
    }

    /// The range, less any stretch at either end that gives no model.
    pub fn solvable_range(&self, start: f64) -> Option<[f64; 2]> {
        let axis = self.axis;
        let is_solvable = |value: f64| (self.solve)(value).is_some();
        let edge = |mut bad: f64| {
            if is_solvable(bad) {
                return Some(bad);
            }
            let inside = std::iter::once(start.clamp(axis.min, axis.max))
                .chain(stations(axis.min, axis.max, STATIONS));
            let mut good = inside.into_iter().find(|&value| is_solvable(value))?;
            while let Some(middle) = axis.between(good, bad) {
                *if is_solvable(middle) { &mut good } else { &mut bad } = middle;
            }
            Some(good)
        };
        Some([edge(axis.min)?, edge(axis.max)?])
    }

    /// Where the two sides of each rule cross.
    pub fn rule_edges(&self, [from, to]: [f64; 2], rules: &[usize]) -> Vec<Critical> {
        if rules.is_empty() {
            return Vec::new();
        }
        let difference = |solved: &Solved, rule: usize| {
            solved.rules().nth(rule).map(|rule| rule.sides().0 - rule.sides().1)
        };
        let models: Vec<(f64, Solved)> =
            stations(from, to, STATIONS).filter_map(|value| Some((value, (self.solve)(value)?))).collect();
        let mut edges = Vec::new();
        for &rule in rules {
            let known: Vec<(f64, f64)> = models
                .iter()
                .filter_map(|(value, solved)| Some((*value, difference(solved, rule)?)))
                .collect();
            for pair in known.windows(2).filter(|pair| pair[0].1 * pair[1].1 <= 0.0 && pair[0].1 != pair[1].1)
            {
                let value = crossing(pair[0], pair[1], |value| difference(&(self.solve)(value)?, rule));
                edges.push(Critical { value, subject: Some(Subject::Rule(rule)) });
            }
        }
        edges
    }
}

/// The root between two points of opposite sign. The first step settles a linear function.
fn crossing(mut a: (f64, f64), mut b: (f64, f64), function: impl Fn(f64) -> Option<f64>) -> f64 {
    let mut value = a.0;
    for step in 0..2 * BISECTIONS {
        value = if step % 2 == 0 { a.0 + (b.0 - a.0) * a.1 / (a.1 - b.1) } else { a.0.midpoint(b.0) };
        let Some(result) = function(value) else { break };
        if result.abs() <= f64::EPSILON * value.abs() || (b.0 - a.0).abs() <= f64::EPSILON * value.abs() {
            break;
        }
        *if result * a.1 > 0.0 { &mut a } else { &mut b } = (value, result);
    }
    value
}
