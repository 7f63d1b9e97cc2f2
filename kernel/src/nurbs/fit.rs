//! Follows smooth functions with polynomial pieces.

use std::f64::consts::PI;

use super::bezier::{basis, combine};
use super::knots::Knots;
use super::{Control, NurbsError, point_of};
use crate::Vec3;

const DEGREE: usize = 7;
const COUNT: usize = DEGREE + 1;
const FIRST_PIECES: u32 = 2;
const MOST_PIECES: usize = 4096;
const MOST_HALVINGS: u32 = 30;
/// Each sweep at least halves the error of the tangents of an interpolating spline.
const SWEEPS: usize = 80;

/// Chebyshev's extreme points, on which interpolation is all but the best fit.
fn place(index: f64) -> f64 {
    0.5 - 0.5 * (PI * index / DEGREE as f64).cos()
}

/// Turns the values at the places into control points. The matrix is totally positive, so it needs no pivoting.
fn solve(values: &mut [Control; COUNT]) {
    let mut matrix: [[f64; COUNT]; COUNT] = std::array::from_fn(|k| basis(DEGREE, place(k as f64))[0]);
    for pivot in 0..COUNT {
        for row in (0..COUNT).filter(|&row| row != pivot) {
            let (factor, source) = (matrix[row][pivot] / matrix[pivot][pivot], matrix[pivot]);
            matrix[row].iter_mut().zip(source).for_each(|(entry, above)| *entry -= factor * above);
            values[row] -= values[pivot] * factor;
        }
    }
    values.iter_mut().enumerate().for_each(|(k, value)| *value /= matrix[k][k]);
}

/// The knots, and for each control point along them one row, of a spline that follows a row of
/// moving control points. It is held against them half way between the places that it goes through.
pub fn follow(
    mut row_at: impl FnMut(f64) -> Result<Vec<Control>, NurbsError>,
    [start, end]: [f64; 2],
    tolerance: f64,
) -> Result<(Knots, Vec<Control>), NurbsError> {
    if !(start < end && (end - start).is_finite() && tolerance > 0.0) {
        return Err(NurbsError::Range);
    }
    let mut controls = row_at(start)?;
    let width = controls.len();
    let mut read =
        |t: f64| row_at(t).and_then(|row| (row.len() == width).then_some(row).ok_or(NurbsError::Knots));
    let first = (0..FIRST_PIECES).map(|k| (end - (end - start) * f64::from(k) / f64::from(FIRST_PIECES), 0));
    let (mut pending, mut breaks): (Vec<(f64, u32)>, _) = (first.collect(), vec![start]);
    while let Some((to, depth)) = pending.pop() {
        let from = breaks[breaks.len() - 1];
        let at = |index: f64| if index == DEGREE as f64 { to } else { from + (to - from) * place(index) };
        let rows: Vec<_> = (0..COUNT).map(|k| read(at(k as f64))).collect::<Result<_, _>>()?;
        let column = |column: usize| {
            let mut values = std::array::from_fn(|k| rows[k][column]);
            solve(&mut values);
            values
        };
        let columns: Vec<[Control; COUNT]> = (0..width).map(column).collect();
        let mut is_close = columns.iter().flatten().all(|control| control.w > 0.0);
        for index in (0..DEGREE).map(|k| k as f64 + 0.5) {
            let factors = basis::<COUNT>(DEGREE, place(index))[0];
            is_close = is_close && {
                let row = read(at(index))?;
                let size = point_of(row[0]).distance(point_of(row[width / 2]));
                row.iter().zip(&columns).all(|(&wanted, column)| {
                    let found = combine(&factors, column);
                    let miss = point_of(found).distance(point_of(wanted));
                    miss + size * (found.w / wanted.w - 1.0).abs() <= 0.5 * tolerance
                })
            };
        }
        if is_close {
            controls.extend((1..COUNT).flat_map(|k| columns.iter().map(move |column| column[k])));
            breaks.push(to);
        } else if depth < MOST_HALVINGS && breaks.len() < MOST_PIECES {
            pending.extend([(to, depth + 1), (from.midpoint(to), depth + 1)]);
        } else {
            return Err(NurbsError::TooLarge);
        }
    }
    Ok((Knots::clamped(DEGREE, &breaks, DEGREE), controls))
}

/// The cubic with continuous curvature through points, of which a closed one has the first again at
/// the end. An open one ends in parabolas. Its parameter is the length along the chords.
pub fn through(points: &[Vec3], is_closed: bool) -> (Knots, Vec<Vec3>) {
    let last = points.len() - 1;
    let widths: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
    let chord = |k: usize| (points[k + 1] - points[k]) / widths[k];
    let mut tangents: Vec<Vec3> = (0..=last).map(|k| chord(k.min(last - 1))).collect();
    for _ in 0..SWEEPS {
        for k in usize::from(!is_closed)..last {
            let before = (k + last - 1) % last;
            let share = widths[k] / (widths[before] + widths[k]);
            let pull = |side: usize, other: usize| 3.0 * chord(side) - tangents[other];
            tangents[k] = 0.5 * (pull(before, before) * share + pull(k, k + 1) * (1.0 - share));
        }
        if is_closed {
            tangents[last] = tangents[0];
        } else {
            tangents[0] = 2.0 * chord(0) - tangents[1];
            tangents[last] = 2.0 * chord(last - 1) - tangents[last - 1];
        }
    }
    let handles = |k: usize| {
        [points[k] + tangents[k] * (widths[k] / 3.0), points[k + 1] - tangents[k + 1] * (widths[k] / 3.0)]
    };
    let controls = [points[0]].into_iter().chain((0..last).flat_map(handles)).chain([points[last]]);
    let lengths = widths.iter().scan(0.0, |sum, width| Some(*sum + width).inspect(|next| *sum = *next));
    (Knots::clamped(3, &[0.0].into_iter().chain(lengths).collect::<Vec<_>>(), 2), controls.collect())
}
