//! A degree with its knots, and the Bézier form of any stretch between two of them.

use std::iter::repeat_n;

use super::bezier::{MAX_DEGREE, Row};
use super::{Control, NurbsError};

#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    pub degree: usize,
    /// With repeats. There are `degree + 1` more than control points.
    pub values: Vec<f64>,
}

impl Knots {
    pub fn new(degree: usize, values: Vec<f64>, count: usize) -> Result<Knots, NurbsError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(NurbsError::Degree);
        }
        let is_sound = count > degree
            && values.len() == count + degree + 1
            && values.is_sorted()
            && (values[count + degree] - values[0]).is_finite()
            && values[degree] < values[count];
        is_sound.then_some(Knots { degree, values }).ok_or(NurbsError::Knots)
    }

    /// Clamped, with each inner break `times` times. There are at least two breaks.
    pub fn clamped(degree: usize, breaks: &[f64], times: usize) -> Knots {
        let count = |place: usize| if place == 0 || place + 1 == breaks.len() { degree + 1 } else { times };
        let values = breaks.iter().enumerate().flat_map(|(place, &value)| repeat_n(value, count(place)));
        Knots { degree, values: values.collect() }
    }

    /// Of control points.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    pub fn reversed(&self) -> Knots {
        Knots { degree: self.degree, values: self.values.iter().rev().map(|value| 0.0 - value).collect() }
    }

    /// The stretches on which it is one polynomial.
    pub fn spans(&self) -> impl Iterator<Item = [f64; 2]> {
        let pairs = self.values[self.degree..=self.count()].windows(2);
        pairs.filter(|pair| pair[0] < pair[1]).map(|pair| [pair[0], pair[1]])
    }

    /// The first of the control points that count at a parameter, or at the nearer end.
    pub fn first_at(&self, t: f64) -> usize {
        let [start, end] = self.range();
        let inner = &self.values[self.degree + 1..self.count()];
        inner.partition_point(|&knot| knot < end && knot <= t.max(start))
    }

    /// The span that begins with a control point.
    pub fn span_from(&self, first: usize) -> [f64; 2] {
        [self.values[first + self.degree], self.values[first + self.degree + 1]]
    }

    /// The control points of a stretch within one span, by inserting each of its ends `degree` times.
    pub fn bezier(&self, [from, to]: [f64; 2], control: impl Fn(usize) -> Control) -> Row {
        let (degree, first) = (self.degree, self.first_at(from));
        let knots = &self.values[first + 1..];
        let mut row: Row = (first..=first + degree).map(control).collect();
        let is_bezier = |knots: &[f64], end: f64| knots.iter().all(|&knot| knot == end);
        if is_bezier(&knots[..degree], from) && is_bezier(&knots[degree..2 * degree], to) {
            return row;
        }
        let blend = |a: Control, b: Control, share: f64| a * (1.0 - share) + b * share;
        for level in 1..=degree {
            for k in 0..=degree - level {
                let low = knots[k + level - 1];
                row[k] = blend(row[k], row[k + 1], (from - low) / (knots[k + degree] - low));
            }
        }
        for level in 1..=degree {
            for k in (level..=degree).rev() {
                row[k] = blend(row[k - 1], row[k], (to - from) / (knots[degree + k - level] - from));
            }
        }
        row
    }
}
