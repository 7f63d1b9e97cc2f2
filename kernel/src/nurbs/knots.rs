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

    /// The control points of a stretch within one span.
    pub fn bezier(&self, range: [f64; 2], control: impl Fn(usize) -> Control) -> Row {
        let first = self.first_at(range[0]);
        let mut row: Row = (first..=first + self.degree).map(control).collect();
        self.insert_ends(range, first, |step| step.apply(&mut row, 1));
        row
    }

    /// The steps that turn the control points from `first` on into those of a stretch within their span, by
    /// inserting each of its ends `degree` times.
    #[inline]
    pub fn insert_ends(&self, [from, to]: [f64; 2], first: usize, mut take: impl FnMut(Insertion)) {
        let (degree, knots) = (self.degree, &self.values[first + 1..]);
        // An end that is there so often already needs no steps.
        for level in (1..degree + 1).take_while(|_| knots[0] != from) {
            for k in 0..degree + 1 - level {
                let low = knots[k + level - 1];
                take(Insertion { target: k, lower: k, share: (from - low) / (knots[k + degree] - low) });
            }
        }
        for level in (1..degree + 1).take_while(|_| knots[2 * degree - 1] != to) {
            for k in (level..degree + 1).rev() {
                take(Insertion {
                    target: k,
                    lower: k - 1,
                    share: (to - from) / (knots[degree + k - level] - from),
                });
            }
        }
    }
}

/// One control point of a row becomes a mixture of two that follow each other.
#[derive(Clone, Copy)]
pub struct Insertion {
    target: usize,
    lower: usize,
    share: f64,
}

impl Insertion {
    /// For a row whose points are `stride` apart.
    #[inline]
    pub fn apply(self, row: &mut [Control], stride: usize) {
        let (lower, upper) = (row[self.lower * stride], row[(self.lower + 1) * stride]);
        row[self.target * stride] = lower * (1.0 - self.share) + upper * self.share;
    }
}
