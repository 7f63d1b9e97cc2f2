//! The space of the variant parameters, and what a move in it costs.

use crate::random::Stream;
use crate::tolerance::{COST_SCALE, ON_GRID, TIDY_SCALE};

/// A widened range grows by this many times its length, or its end if that is more.
const WIDENING: f64 = 10.0;

/// One value for each axis.
pub(crate) type Point = Vec<f64>;

/// A parameter that the search may change. `origin` may lie outside `min..=max`.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub origin: f64,
    pub min: f64,
    pub max: f64,
    pub interval: f64,
    pub precision: f64,
    pub weight: f64,
}

pub(crate) fn tidy(value: f64) -> f64 {
    let rounded = (value * TIDY_SCALE).round() / TIDY_SCALE;
    // Adding zero turns -0 into 0.
    if rounded.is_finite() { rounded + 0.0 } else { value }
}

/// `point` with one coordinate replaced.
pub(crate) fn moved(point: &[f64], axis: usize, value: f64) -> Point {
    let mut point = point.to_vec();
    point[axis] = value;
    point
}

/// `count + 1` evenly spaced values, the ends included.
pub(crate) fn stations(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..=count).map(move |k| if k == count { to } else { from + (to - from) * k as f64 / count as f64 })
}

impl Axis {
    pub fn contains(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    /// The end of the range in the direction of `sign`.
    pub fn end(&self, sign: f64) -> f64 {
        if sign < 0.0 { self.min } else { self.max }
    }

    /// Whether a repair can state the value: a multiple of the precision, or a number the designer wrote.
    pub fn is_statable(&self, value: f64) -> bool {
        let steps = value / self.precision;
        (steps - steps.round()).abs() <= ON_GRID || [self.origin, self.min, self.max].contains(&value)
    }

    /// The nearest statable value in range.
    pub fn snap(&self, value: f64) -> f64 {
        self.multiple((value / self.precision).round()).clamp(self.min, self.max)
    }

    /// The first multiple of the precision strictly beyond `value`, in range or not.
    pub fn step(&self, value: f64, sign: f64) -> f64 {
        self.multiple(sign * ((sign * value / self.precision + ON_GRID).floor() + 1.0))
    }

    /// A statable value strictly between two others, near their middle.
    pub fn between(&self, a: f64, b: f64) -> Option<f64> {
        let middle = self.snap(a.midpoint(b));
        (a.min(b) < middle && middle < a.max(b)).then_some(middle)
    }

    /// A critical value as it is best written: the multiple of the precision that it is, if it is one.
    pub fn state(&self, value: f64) -> f64 {
        if self.is_statable(value) { self.snap(value) } else { tidy(value) }
    }

    fn multiple(&self, steps: f64) -> f64 {
        // Dividing by 100 gives the double nearest to the decimal; multiplying by 0.01 does not.
        let per_unit = self.precision.recip();
        if per_unit == per_unit.round() { steps / per_unit + 0.0 } else { tidy(steps * self.precision) }
    }

    /// The change to `value`, in weighted intervals.
    pub fn distance(&self, value: f64) -> f64 {
        self.weight * (value - self.origin).abs() / self.interval
    }
}

/// What a repair minimises, most important first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Cost {
    /// The user's expression, or zero.
    pub objective: f64,
    pub changed: usize,
    /// Values that need more digits than their precision.
    pub unstatable: usize,
    pub distance: f64,
}

impl Cost {
    pub fn order(&self, other: &Cost) -> std::cmp::Ordering {
        (self.objective.total_cmp(&other.objective))
            .then((self.changed, self.unstatable).cmp(&(other.changed, other.unstatable)))
            .then(self.distance.total_cmp(&other.distance))
    }
}

pub(crate) fn without_noise(cost: f64) -> f64 {
    (cost * COST_SCALE).round() / COST_SCALE + 0.0
}

#[derive(Clone, Debug)]
pub(crate) struct Space {
    pub axes: Vec<Axis>,
}

impl Space {
    pub fn origin(&self) -> Point {
        self.axes.iter().map(|axis| axis.origin).collect()
    }

    pub fn changed<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = usize> + 'a {
        (0..self.axes.len()).filter(|&k| point[k] != self.axes[k].origin)
    }

    /// The cost without the user's objective.
    pub fn cost(&self, point: &[f64]) -> Cost {
        Cost {
            objective: 0.0,
            changed: self.changed(point).count(),
            unstatable: self.changed(point).filter(|&k| !self.axes[k].is_statable(point[k])).count(),
            distance: without_noise(self.changed(point).map(|k| self.axes[k].distance(point[k])).sum()),
        }
    }

    /// With some ends of ranges far out: each an axis, and -1 for its lower end or 1 for its upper.
    pub fn widened(&self, ends: &[(usize, f64)]) -> Space {
        let mut space = self.clone();
        for &(index, sign) in ends {
            let (axis, end) = (&self.axes[index], self.axes[index].end(sign));
            let far = axis
                .step(end + sign * WIDENING * (axis.max - axis.min).max(end.abs()).max(axis.interval), sign);
            *if sign < 0.0 { &mut space.axes[index].min } else { &mut space.axes[index].max } = far;
        }
        space
    }

    /// A uniformly random point of the whole space.
    pub fn draw(&self, stream: Stream) -> Point {
        self.axes
            .iter()
            .enumerate()
            .map(|(k, axis)| axis.snap(stream.between(k, axis.min, axis.max)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AXIS: Axis =
        Axis { origin: 0.125, min: -5.0, max: 5.0, interval: 1.0, precision: 0.01, weight: 1.0 };

    #[test]
    fn snapped_values_print_as_short_decimals() {
        assert_eq!(AXIS.snap(0.1 + 0.2 + 0.27).to_string(), "0.57");
        assert_eq!(AXIS.snap(-0.001).to_string(), "0");
        assert_eq!(Axis { precision: 0.3, ..AXIS }.snap(0.95).to_string(), "0.9");
    }

    #[test]
    fn a_step_always_leaves_the_value() {
        assert_eq!([AXIS.step(0.57, 1.0), AXIS.step(0.57, -1.0)], [0.58, 0.56]);
        assert_eq!([AXIS.step(-0.575, 1.0), AXIS.step(-0.575, -1.0)], [-0.57, -0.58]);
    }

    #[test]
    fn neighbours_have_nothing_between_them() {
        assert_eq!(AXIS.between(0.57, 0.58), None);
        assert_eq!(AXIS.between(0.59, 0.57), Some(0.58));
    }
}
