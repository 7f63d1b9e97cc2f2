//! Offsets of free-form surfaces, which have no exact form and are fitted.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{Chart, NurbsSurface, Vec3};

use crate::numeric::mix;
use crate::tolerance::{FITTED, SMOOTH};

const DEGREE: usize = 7;
const COUNT: usize = DEGREE + 1;
const MOST_HALVINGS: usize = 6;
/// The share of its last piece by which an open end is carried on, to reach faces that meet it at a slant.
const MARGIN: f64 = 0.2;

type Piece = [Vec3; COUNT];

/// Chebyshev's extreme points, from 0 to 1.
fn node(index: f64) -> f64 {
    0.5 - 0.5 * (PI * index / DEGREE as f64).cos()
}

/// The value at a share of the polynomial that has some values at the nodes.
fn interpolated(values: &Piece, share: f64) -> Vec3 {
    let weight = |own: usize| {
        (0..COUNT)
            .filter(move |&k| k != own)
            .map(move |k| (share - node(k as f64)) / (node(own as f64) - node(k as f64)))
    };
    (0..COUNT).map(|own| values[own] * weight(own).product::<f64>()).sum()
}

/// The control points of that polynomial between two shares, by Newton's divided differences.
fn controls(mut values: Piece, [from, to]: [f64; 2]) -> Piece {
    let places: [f64; COUNT] = std::array::from_fn(|k| (node(k as f64) - from) / (to - from));
    for order in 1..COUNT {
        (order..COUNT)
            .rev()
            .for_each(|k| values[k] = (values[k] - values[k - 1]) / (places[k] - places[k - order]));
    }
    let mut points = [values[DEGREE]; COUNT];
    for (degree, place) in (1..COUNT).zip((0..DEGREE).rev()) {
        let before = points;
        for k in 0..=degree {
            let share = k as f64 / degree as f64;
            let product = before[k.saturating_sub(1)] * (share * (1.0 - places[place]))
                - before[k] * ((1.0 - share) * places[place]);
            points[k] = values[place] + product;
        }
    }
    points
}

/// Adds the ends of the pieces into which a range must be cut for `curves` to be polynomials.
fn divide(
    curves: &dyn Fn(usize, f64) -> Vec3,
    count: usize,
    range: [f64; 2],
    depth: usize,
    ends: &mut Vec<f64>,
) -> Option<()> {
    let fits = |curve: usize| {
        let values = std::array::from_fn(|k| curves(curve, mix(range, node(k as f64))));
        [0.5, 3.5, 6.5].map(node).iter().all(|&share| {
            interpolated(&values, share).distance(curves(curve, mix(range, share))) <= 0.5 * FITTED
        })
    };
    if (0..count).all(fits) {
        ends.push(range[1]);
        return Some(());
    }
    let (middle, depth) = (mix(range, 0.5), depth.checked_sub(1)?);
    [[range[0], middle], [middle, range[1]]]
        .into_iter()
        .try_for_each(|half| divide(curves, count, half, depth, ends))
}

/// The knots and the control points along one axis, from the values at the nodes of each piece.
fn spline(ends: &[f64], is_open: [bool; 2], value: impl Fn(usize, usize) -> Vec3) -> (Vec<f64>, Vec<Vec3>) {
    let (mut knots, mut points) = (Vec::new(), Vec::new());
    for (piece, pair) in ends.windows(2).enumerate() {
        let margins = [piece == 0 && is_open[0], piece + 2 == ends.len() && is_open[1]]
            .map(|is_end| MARGIN * f64::from(is_end));
        let shares = [-margins[0], 1.0 + margins[1]];
        knots.extend([mix([pair[0], pair[1]], shares[0]); COUNT].into_iter().filter(|_| piece == 0));
        knots.extend([mix([pair[0], pair[1]], shares[1]); DEGREE]);
        points.extend(&controls(std::array::from_fn(|k| value(piece, k)), shares)[usize::from(piece > 0)..]);
    }
    knots.extend(knots.last().copied());
    (knots, points)
}

/// The normal, if each curve along `v` is an arc round the spine of a pipe. Unlike that of the fitted surface
/// itself, this one does not jump from piece to piece.
fn across_pipe(chart: &Chart, at: [f64; 2]) -> Vec3 {
    let ([a, b, c], (point, normal)) =
        ([0.0, PI, TAU].map(|v| chart.evaluate([at[0], v]).0), chart.evaluate(at));
    let (first, second) = (b - a, c - a);
    let axis = first.cross(second);
    let spoke = axis.cross(second * first.length_squared() - first * second.length_squared());
    let outward = (point - a + spoke / (2.0 * axis.length_squared())).normalize();
    outward * outward.dot(normal).signum()
}

fn is_pipe(chart: &Chart) -> bool {
    let [along, _] = chart.breaks();
    let mut places = along.iter().flat_map(|&u| [0.0, 0.3, 1.0].map(|share| [u, TAU * share]));
    places.all(|at| across_pipe(chart, at).distance(chart.evaluate(at).1) <= SMOOTH)
}

/// None where the offset folds over, or cannot be followed closely.
pub fn offset(chart: &Chart, distance: f64) -> Option<NurbsSurface> {
    let is_pipe = is_pipe(chart);
    let moved = |at: [f64; 2]| {
        let (point, normal) = chart.evaluate(at);
        let normal = if is_pipe { across_pipe(chart, at) } else { normal };
        point + normal * distance
    };
    let (breaks, mut ends) = (chart.breaks(), [Vec::new(), Vec::new()]);
    for axis in 0..2 {
        let levels: Vec<f64> = breaks[1 - axis]
            .windows(2)
            .flat_map(|pair| [0.02, 0.5, 0.98].map(|share| mix([pair[0], pair[1]], share)))
            .collect();
        let at = |level: usize, t: f64| if axis == 0 { [t, levels[level]] } else { [levels[level], t] };
        ends[axis].push(*breaks[axis].first()?);
        for pair in breaks[axis].windows(2) {
            divide(
                &|level, t| moved(at(level, t)),
                levels.len(),
                [pair[0], pair[1]],
                MOST_HALVINGS,
                &mut ends[axis],
            )?;
        }
        for (level, pair) in
            (0..levels.len()).flat_map(|level| ends[axis].windows(2).map(move |pair| (level, pair)))
        {
            let steps =
                (0..8).map(|k| [k, k + 1].map(|k| at(level, mix([pair[0], pair[1]], f64::from(k) / 8.0))));
            { steps }
                .all(|[a, b]| (moved(b) - moved(a)).dot(chart.evaluate(b).0 - chart.evaluate(a).0) > 0.0)
                .then_some(())?;
        }
    }
    let is_open =
        |axis: usize| chart.poles().map(|pole| !chart.is_periodic()[axis] && (axis == 0 || pole.is_none()));
    let place =
        |axis: usize, piece: usize, k: usize| mix([ends[axis][piece], ends[axis][piece + 1]], node(k as f64));
    let across = |(piece, k): (usize, usize)| {
        spline(&ends[1], is_open(1), |own, j| moved([place(0, piece, k), place(1, own, j)]))
    };
    let sections: Vec<_> =
        (1..ends[0].len()).flat_map(|next| (0..COUNT).map(move |k| (next - 1, k))).map(across).collect();
    let along =
        |column: usize| spline(&ends[0], is_open(0), |piece, k| sections[piece * COUNT + k].1[column]);
    let columns: Vec<_> = (0..sections[0].1.len()).map(along).collect();
    let rows =
        (0..columns[0].1.len()).map(|row| columns.iter().map(|column| column.1[row]).collect()).collect();
    NurbsSurface::new([DEGREE; 2], [columns[0].0.clone(), sections[0].0.clone()], rows, None).ok()
}
