//! Follows smooth functions with polynomial pieces.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::bezier::{basis, combine};
use super::knots::Knots;
use super::{Control, NurbsError, point_of};
use crate::Vec3;
use crate::resolution::SHORTEST_FIT_PIECE;

const DEGREE: usize = 7;
const COUNT: usize = DEGREE + 1;
const FIRST_PIECES: u32 = 2;
const MOST_PIECES: usize = 4096;
/// The first piece that is tried in strides, as a share of the range.
const FIRST_STRIDE: f64 = 0.13;
/// The error grows with the eighth power of a piece's width, so this aims at under half of what is allowed.
const CAUTION: f64 = 0.9;
/// Each sweep at least halves the error of the tangents of an interpolating spline.
const SWEEPS: usize = 80;

/// Chebyshev's extreme points, on which interpolation is all but the best fit.
fn place(index: f64) -> f64 {
    0.5 - 0.5 * (PI * index / DEGREE as f64).cos()
}

/// What every piece needs.
struct Tables {
    places: [f64; COUNT],
    /// The places half way between those, each with the Bernstein polynomials there.
    checks: [(f64, [f64; COUNT]); DEGREE],
    /// For each pivot, the multiple of its row that is taken from each other row, and in its own place its value.
    steps: [[f64; COUNT]; COUNT],
}

/// The matrix is totally positive, so it needs no pivoting.
static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let places = std::array::from_fn(|k| place(k as f64));
    let checks = std::array::from_fn(|k| place(k as f64 + 0.5)).map(|share| (share, basis(DEGREE, share)[0]));
    let (mut matrix, mut steps) =
        (places.map(|share| basis::<COUNT>(DEGREE, share)[0]), [[0.0; COUNT]; COUNT]);
    for pivot in 0..COUNT {
        let source = matrix[pivot];
        for row in (0..COUNT).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / source[pivot];
            matrix[row].iter_mut().zip(source).for_each(|(entry, above)| *entry -= factor * above);
            steps[pivot][row] = factor;
        }
    }
    (0..COUNT).for_each(|k| steps[k][k] = matrix[k][k]);
    Tables { places, checks, steps }
});

/// Turns the values at the places into control points.
fn solve(values: &mut [Control; COUNT]) {
    let steps = &TABLES.steps;
    for pivot in 0..COUNT {
        let source = values[pivot];
        (0..COUNT).filter(|&row| row != pivot).for_each(|row| values[row] -= source * steps[pivot][row]);
    }
    values.iter_mut().enumerate().for_each(|(k, value)| *value /= steps[k][k]);
}

/// How the pieces are chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// They end on the kinks of a function that is itself made of equal pieces.
    Halving,
    /// Each is about as long as the error of the last allows, so there are fewer, and fewer are tried in vain.
    Striding,
}

/// The knots, and for each control point along them one row, of a spline that follows a row of
/// moving control points. It is held against them half way between the places that it goes through.
pub fn follow(
    mut row_at: impl FnMut(f64) -> Result<Vec<Control>, NurbsError>,
    [start, end]: [f64; 2],
    (tolerance, pace): (f64, Pace),
) -> Result<(Knots, Vec<Control>), NurbsError> {
    if !(start < end && (end - start).is_finite() && tolerance > 0.0) {
        return Err(NurbsError::Range);
    }
    let mut controls = row_at(start)?;
    let width = controls.len();
    let mut read =
        |t: f64| row_at(t).and_then(|row| (row.len() == width).then_some(row).ok_or(NurbsError::Knots));
    let first = (0..FIRST_PIECES).map(|k| end - (end - start) * f64::from(k) / f64::from(FIRST_PIECES));
    let (mut pending, mut breaks): (Vec<f64>, _) = (first.collect(), vec![start]);
    // Two like pieces are better than a long one and a stub.
    let stride = |from: f64, width: f64| match (end - from) / width {
        ..=1.0 => end,
        ..=2.0 => from.midpoint(end),
        _ => from + width,
    };
    if pace == Pace::Striding {
        pending = vec![stride(start, FIRST_STRIDE * (end - start))];
    }
    while let Some(to) = pending.pop() {
        let from = breaks[breaks.len() - 1];
        let at = |share: f64| if share == 1.0 { to } else { from + (to - from) * share };
        let rows: Vec<_> = TABLES.places.iter().map(|&share| read(at(share))).collect::<Result<_, _>>()?;
        let column = |column: usize| {
            let mut values = std::array::from_fn(|k| rows[k][column]);
            solve(&mut values);
            values
        };
        let columns: Vec<[Control; COUNT]> = (0..width).map(column).collect();
        let mut error =
            if columns.iter().flatten().all(|control| control.w > 0.0) { 0.0 } else { f64::INFINITY };
        for (share, factors) in &TABLES.checks {
            if error > 1.0 {
                break;
            }
            let row = read(at(*share))?;
            let size = point_of(row[0]).distance(point_of(row[width / 2]));
            for (&wanted, column) in row.iter().zip(&columns) {
                let found = combine(factors, column);
                let miss =
                    point_of(found).distance(point_of(wanted)) + size * (found.w / wanted.w - 1.0).abs();
                error = f64::max(error, if miss.is_nan() { f64::INFINITY } else { 2.0 * miss / tolerance });
            }
        }
        let next_width = (to - from) * (CAUTION / error.sqrt().sqrt().sqrt()).clamp(0.25, 2.0);
        if error <= 1.0 {
            controls.extend((1..COUNT).flat_map(|k| columns.iter().map(move |column| column[k])));
            breaks.push(to);
            pending.extend((pace == Pace::Striding && to < end).then(|| stride(to, next_width)));
        } else if to - from < SHORTEST_FIT_PIECE * (end - start) {
            return Err(NurbsError::TooLarge);
        } else if pace == Pace::Striding {
            pending.push(stride(from, next_width));
        } else {
            pending.extend([to, from.midpoint(to)]);
        }
        if breaks.len() > MOST_PIECES {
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
