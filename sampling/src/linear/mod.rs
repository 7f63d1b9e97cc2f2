//! The problem near one point, as linear conditions, and the programs that solve it.

mod bounds;
mod choose;
mod conflict;
mod fewest;
mod grid;
mod program;
mod rivals;

use crate::space::{Axis, Space};
use crate::tolerance::{FLAT, SATISFIED, SLOPE_SCALE};
pub(crate) use choose::{Choice, choose, connected};
pub(crate) use conflict::{End, clashes};

/// `constant + Σ slope × value`, over a few axes. As a demand, it must not be negative.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Linear {
    constant: f64,
    /// Ascending by axis, and none is zero.
    slopes: Vec<(usize, f64)>,
}

impl Linear {
    /// The function that has `value` at `point`. An axis may come more than once.
    pub fn through(point: &[f64], value: f64, slopes: impl IntoIterator<Item = (usize, f64)>) -> Linear {
        let mut terms: Vec<(usize, f64)> = slopes.into_iter().filter(|term| term.1.is_finite()).collect();
        terms.sort_by_key(|&(axis, _)| axis);
        let steepest = terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
        let sum = |run: &[(usize, f64)]| (run[0].0, run.iter().map(|term| term.1).sum::<f64>());
        let mut slopes: Vec<(usize, f64)> = terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
        slopes.retain(|term| term.1.abs() > FLAT * steepest);
        // Without their noise, slopes of 1 and 1/2 are exact, and so are the steps that follow from them.
        let scale = SLOPE_SCALE / 10_f64.powf(steepest.log10().round());
        slopes.iter_mut().for_each(|term| term.1 = (term.1 * scale).round() / scale);
        let constant = value - slopes.iter().map(|&(axis, slope)| slope * point[axis]).sum::<f64>();
        Linear { constant, slopes }
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + self.slopes.iter().map(|&(axis, slope)| slope * point[axis]).sum::<f64>()
    }

    pub fn is_constant(&self) -> bool {
        self.slopes.is_empty()
    }

    pub fn raised(mut self, by: f64) -> Linear {
        self.constant += by;
        self
    }

    pub fn negated(&self) -> Linear {
        let slopes = self.slopes.iter().map(|&(axis, slope)| (axis, -slope)).collect();
        Linear { constant: -self.constant, slopes }
    }

    /// The cost of the cheapest change to one axis that raises it by 1.
    pub fn price(&self, space: &Space) -> f64 {
        let price = |&(axis, slope): &(usize, f64)| {
            let Axis { weight, interval, .. } = space.axes[axis];
            weight / interval / slope.abs()
        };
        self.slopes.iter().map(price).fold(f64::INFINITY, f64::min)
    }

    fn axes(&self) -> impl Iterator<Item = usize> {
        self.slopes.iter().map(|&(axis, _)| axis)
    }

    fn steepest(&self) -> f64 {
        self.slopes.iter().map(|term| term.1.abs()).fold(0.0, f64::max)
    }

    /// The least and greatest value over a box.
    fn span(&self, bounds: impl Fn(usize) -> [f64; 2]) -> [f64; 2] {
        self.slopes.iter().fold([self.constant; 2], |[least, most], &(axis, slope)| {
            let [a, b] = bounds(axis).map(|end| slope * end);
            [least + a.min(b), most + a.max(b)]
        })
    }
}

/// What a condition stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Rule,
    Limit,
    Wall,
    /// A guess, that two features must be apart.
    Gap,
    /// A guess, that one must be within another or meet it.
    Overlap,
}

/// Something that a valid model must keep.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// Says what it is, and is the same at every point.
    pub label: String,
    pub source: Source,
    /// It holds if all demands of any one way do, as a boss may pass a hole on either side. The most
    /// promising way is first.
    pub ways: Vec<Vec<Linear>>,
}

impl Condition {
    pub fn new(label: String, source: Source, demand: Linear) -> Condition {
        Condition { label, source, ways: vec![vec![demand]] }
    }

    /// How well it holds. Negative if it does not.
    pub fn room(&self, point: &[f64]) -> f64 {
        self.ways.iter().map(|way| room(way, point)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn holds(&self, point: &[f64]) -> bool {
        self.room(point) >= -SATISFIED
    }

    /// With repeats.
    pub fn axes(&self) -> impl Iterator<Item = usize> {
        self.ways.iter().flatten().flat_map(Linear::axes)
    }
}

fn room(way: &[Linear], point: &[f64]) -> f64 {
    way.iter().map(|demand| demand.at(point)).fold(f64::INFINITY, f64::min)
}

/// The values that one step may give an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// Where a changed value may lie.
    pub low: f64,
    pub high: f64,
    /// Whether it may have its original value, which need not lie between the two.
    pub may_stay: bool,
}

impl Window {
    /// The values in range that are within `reach` of `centre`.
    pub fn around(axis: &Axis, centre: f64, reach: f64) -> Window {
        let [low, high] = [-reach, reach].map(|reach| (centre + reach).clamp(axis.min, axis.max));
        Window { low, high, may_stay: (centre - axis.origin).abs() <= reach }
    }

    pub fn whole(axis: &Axis) -> Window {
        Window::around(axis, axis.origin, f64::INFINITY)
    }

    pub fn pinned(axis: &Axis, value: f64) -> Window {
        Window { low: value, high: value, may_stay: value == axis.origin }
    }

    fn hull(&self, axis: &Axis) -> [f64; 2] {
        match self.may_stay {
            true => [self.low.min(axis.origin), self.high.max(axis.origin)],
            false => [self.low, self.high],
        }
    }

    /// Where the axis goes if no condition asks anything of it.
    fn resting(&self, axis: &Axis) -> f64 {
        match self.may_stay {
            true => axis.origin,
            false if self.low == self.high => self.low,
            false => axis.snap(axis.origin.clamp(self.low, self.high)),
        }
    }
}
