//! Cuts a NURBS surface into cells, and finds where it closes and where it comes to a point.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use glam::DVec2;

use super::cell::Cell;
use super::net::Net;
use super::{Branch, Free};
use crate::geometry::spline::Spline;
use crate::nurbs::{self, NurbsError, point_of};
use crate::resolution::{MIN_DIMENSION, SAME_POINT, STANDSTILL};
use crate::{Bounds, NurbsCurve, NurbsSurface, Vec3};

/// In radians, over one cell.
const MOST_TURN: f64 = 0.45;
const REFINEMENTS: usize = 5;
const MOST_CELLS: usize = 1 << 18;
/// Past this many cells, those that still turn far are left as they are.
const ENOUGH_CELLS: usize = 1 << 12;
/// A surface that closes is this many times as long as the gap that it may have there.
const LEAST_LAP: f64 = 100.0;

/// The ranges of the NURBS's own parameter, along each axis.
type Strips = [Vec<[f64; 2]>; 2];

/// A piece, with its length and its turn along each axis.
type Piece = (Net, [(f64, f64); 2]);

fn is_point(border: &NurbsCurve) -> bool {
    let [start, end] = border.range();
    border.point_at(start).distance(border.point_at(start.midpoint(end))) <= SAME_POINT
        && Spline::of(border).is_none_or(|spline| spline.bounds.diagonal() <= SAME_POINT)
}

fn closes(surface: &NurbsSurface, borders: &[NurbsCurve; 4], axis: usize) -> bool {
    let (first, last) = (&borders[2 * axis], &borders[2 * axis + 1]);
    let places = first.knots.spans().flat_map(|[from, to]| [from, from + 0.37 * (to - from), to]);
    let [start, end] = surface.ranges()[1 - axis];
    let lap =
        || Spline::of(&surface.level_curve(1 - axis, start.midpoint(end))).map_or(0.0, |lap| lap.length());
    let is_shared = |t: f64| first.point_at(t).distance(last.point_at(t)) <= SAME_POINT;
    places.into_iter().all(is_shared) && !is_point(first) && lap() > LEAST_LAP * SAME_POINT
}

/// The surface with its parameters turned as the chart wants them, where it closes, and its poles.
fn upright(mut surface: NurbsSurface) -> (NurbsSurface, [bool; 2], [bool; 2]) {
    let borders = surface.borders();
    let mut closed = [0, 1].map(|axis| closes(&surface, &borders, axis));
    let mut points = borders.each_ref().map(is_point);
    let is_sideways = if closed[0] == closed[1] { points[..2].contains(&true) } else { closed[1] };
    let mut turn = |points: &mut [bool; 4]| {
        (surface, closed) = (surface.turned(), [closed[1], closed[0]]);
        *points = [points[3], points[2], points[0], points[1]];
    };
    if is_sideways {
        turn(&mut points);
    }
    if points[3] && !points[2] {
        (0..2).for_each(|_| turn(&mut points));
    }
    (surface, closed, [points[2], points[3]])
}

/// For each strip along an axis, the greatest length and turn of its pieces.
fn greatest(pieces: &[Piece], strips: &Strips, axis: usize) -> Vec<(f64, f64)> {
    let mut most = vec![(0.0, 0.0); strips[axis].len()];
    for (index, (_, facts)) in pieces.iter().enumerate() {
        let strip = &mut most[if axis == 0 { index / strips[1].len() } else { index % strips[1].len() }];
        *strip = (facts[axis].0.max(strip.0), facts[axis].1.max(strip.1));
    }
    most
}

/// Halves the strips that turn far, and drops those of no length.
fn cut(surface: &NurbsSurface) -> Result<(Strips, Vec<Piece>), NurbsError> {
    let mut strips: Strips = surface.knots.each_ref().map(|knots| knots.spans().collect());
    let mut earlier: (Strips, Vec<Piece>) = Default::default();
    for round in 0.. {
        let count = strips[0].len().saturating_mul(strips[1].len());
        if count == 0 || count > MOST_CELLS {
            return Err(if count == 0 { NurbsError::Collapsed } else { NurbsError::TooLarge });
        }
        let mut pieces: Vec<Piece> = Vec::with_capacity(count);
        for (i, j) in (0..strips[0].len()).flat_map(|i| (0..strips[1].len()).map(move |j| (i, j))) {
            let ranges = [strips[0][i], strips[1][j]];
            let place = |axis: usize| {
                let place = earlier.0[axis].partition_point(|strip| strip[0] < ranges[axis][0]);
                (earlier.0[axis].get(place) == Some(&ranges[axis])).then_some(place)
            };
            let net = Net::of(surface, ranges);
            let known = place(1).and_then(|j| Some(earlier.1[place(0)? * earlier.0[1].len() + j].1));
            let facts = known.unwrap_or_else(|| net.lengths_and_turns());
            pieces.push((net, facts));
        }
        let next: Strips = [0, 1].map(|axis| {
            let most = greatest(&pieces, &strips, axis);
            let whole: f64 = most.iter().map(|strip| strip.0).sum();
            let parts = |(&[from, to], (length, turn)): (&[f64; 2], (f64, f64))| {
                let is_fine = round >= REFINEMENTS || count > ENOUGH_CELLS || length <= SAME_POINT;
                let parts =
                    if is_fine || turn <= MOST_TURN { 1 } else { ((turn / MOST_TURN) as u32 + 1).min(4) };
                let at = move |k: u32| {
                    if k == parts { to } else { from + (to - from) * f64::from(k) / f64::from(parts) }
                };
                let is_kept = length > STANDSTILL * whole && whole > MIN_DIMENSION;
                (0..parts).map(move |k| [at(k), at(k + 1)]).filter(move |[from, to]| is_kept && from < to)
            };
            strips[axis].iter().zip(most).flat_map(parts).collect()
        });
        if next == strips {
            return Ok((strips, pieces));
        }
        earlier = (std::mem::replace(&mut strips, next), pieces);
    }
    Err(NurbsError::TooLarge)
}

/// Puts the control points at one end of an axis where `target` says, given the strip and the line.
fn snap(
    pieces: &mut [Piece],
    counts: [usize; 2],
    (axis, end): (usize, usize),
    target: impl Fn(usize, usize) -> Vec3,
) {
    for strip in 0..counts[1 - axis] {
        let last = end * (counts[axis] - 1);
        let net = &mut pieces[if axis == 0 { last * counts[1] + strip } else { strip * counts[1] + last }].0;
        for line in 0..net.orders[1 - axis] {
            let place = net.place(axis, line, end * (net.orders[axis] - 1));
            let wanted = target(strip, line);
            // Borders that are one curve may still have different control points.
            if point_of(net.controls[place]).distance(wanted) <= 2.0 * SAME_POINT {
                net.controls[place] = nurbs::moved(net.controls[place], |_| wanted);
            }
        }
    }
}

/// Returns the box.
fn grow(tree: &mut Vec<Branch>, cells: &[Cell], rows: usize, ranges: [[usize; 2]; 2]) -> Bounds {
    let (place, [[left, right], [bottom, top]]) = (tree.len(), ranges);
    let cell = |i: usize, j: usize| &cells[i * rows + j];
    if right - left == 1 && top - bottom == 1 {
        let points = cell(left, bottom).net.points();
        let bounds = points.fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point)));
        tree.push(Branch { bounds, link: (left * rows + bottom) as u32, is_leaf: true });
        return bounds;
    }
    tree.push(Branch { bounds: Bounds::EMPTY, link: 0, is_leaf: false });
    let (i, j) = (left.midpoint(right), bottom.midpoint(top));
    let from_middle = |other: &Cell| other.hull.frame.origin.distance(cell(i, j).hull.frame.origin);
    let is_wide =
        right - left > 1 && (top - bottom == 1 || from_middle(cell(left, j)) > from_middle(cell(i, bottom)));
    let halves = if is_wide {
        [[[left, i], ranges[1]], [[i, right], ranges[1]]]
    } else {
        [[ranges[0], [bottom, j]], [ranges[0], [j, top]]]
    };
    let first = grow(tree, cells, rows, halves[0]);
    tree[place].link = tree.len() as u32;
    tree[place].bounds = first.union(grow(tree, cells, rows, halves[1]));
    tree[place].bounds
}

impl Free {
    pub fn new(surface: NurbsSurface) -> Result<Free, NurbsError> {
        let (nurbs, is_periodic, has_poles) = upright(surface);
        let (strips, mut pieces) = cut(&nurbs)?;
        let counts = strips.each_ref().map(Vec::len);
        let poles = [0, 1].map(|end| {
            let [[u, _], v] = nurbs.ranges();
            has_poles[end].then(|| nurbs.point_at([u, v[end]]))
        });
        for (end, pole) in poles.into_iter().enumerate() {
            pole.into_iter().for_each(|pole| snap(&mut pieces, counts, (1, end), |_, _| pole));
        }
        for axis in (0..2).filter(|&axis| is_periodic[axis]) {
            let first = |strip: usize| &pieces[if axis == 0 { strip } else { strip * counts[1] }].0;
            let border = |net: &Net| net.line(1 - axis, 0).map(point_of).collect();
            let start: Vec<Vec<Vec3>> = (0..counts[1 - axis]).map(first).map(border).collect();
            snap(&mut pieces, counts, (axis, 1), |strip, line| start[strip][line]);
        }
        let breaks = [0, 1].map(|axis| {
            let mut breaks = vec![0.0];
            greatest(&pieces, &strips, axis)
                .iter()
                .for_each(|strip| breaks.push(breaks[breaks.len() - 1] + strip.0));
            breaks.iter().map(|length| length / breaks[counts[axis]] * TAU).collect::<Vec<f64>>()
        });
        let radius = |(_, facts): &Piece| {
            facts.iter().map(|(length, turn)| length / turn).fold(f64::INFINITY, f64::min)
        };
        let mut radii: Vec<f64> = pieces.iter().map(radius).collect();
        let cell = |(index, (net, _)): (usize, Piece)| {
            let corner =
                |k: usize| DVec2::new(breaks[0][index / counts[1] + k], breaks[1][index % counts[1] + k]);
            Cell::new(net, [corner(0), corner(1)])
        };
        let cells: Vec<Cell> = pieces.into_iter().enumerate().map(cell).collect();
        let mut tree = Vec::with_capacity(2 * cells.len());
        let bounds = grow(&mut tree, &cells, counts[1], counts.map(|count| [0, count]));
        radii.iter_mut().for_each(|radius| *radius = radius.min(bounds.diagonal()));
        let (columns, mirror_image) = ((0..counts[0]).map(|_| OnceLock::new()).collect(), OnceLock::new());
        let ribs = OnceLock::new();
        Ok(Free {
            nurbs,
            breaks,
            cells,
            radii,
            tree,
            is_periodic,
            poles,
            bounds,
            columns,
            ribs,
            mirror_image,
        })
    }
}
