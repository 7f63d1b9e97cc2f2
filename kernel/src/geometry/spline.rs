//! A free-form curve, as a chain of rational Bézier pieces that turn little.
//!
//! The parameter grows over each piece by the length of its control polygon.

use super::curve::Knots;
use crate::nurbs::bezier::{self, Row, length_and_turn};
use crate::nurbs::{self, Control, knots, point_of};
use crate::resolution::{CLOSED_SPLINE, RESOLUTION, SAME_POINT, STANDSTILL, rounding};
use crate::{Bounds, NurbsCurve, Vec3};

/// In radians, over one piece.
const MOST_TURN: f64 = 0.5;
const MOST_HALVINGS: u32 = 6;
const NEWTON_STEPS: usize = 24;

#[derive(Clone, Debug)]
pub struct Spline {
    order: usize,
    /// `order` for each piece. There is at least one piece.
    controls: Vec<Control>,
    /// The parameter at the start of each piece, and at the end.
    knots: Vec<f64>,
    boxes: Vec<Bounds>,
    pub bounds: Bounds,
}

impl Spline {
    /// None if it has no length.
    pub fn of(curve: &NurbsCurve) -> Option<Spline> {
        Spline::of_pieces(curve.knots.spans().map(|span| curve.knots.bezier(span, |k| curve.controls[k])))
    }

    /// Leaves out the pieces of no length, and closes the gaps between the others.
    pub fn of_pieces(pieces: impl Iterator<Item = Row>) -> Option<Spline> {
        let mut spline =
            Spline { order: 0, controls: vec![], knots: vec![0.0], boxes: vec![], bounds: Bounds::EMPTY };
        for mut piece in pieces {
            if let Some(&end) = spline.controls.last() {
                piece[0] = nurbs::moved(piece[0], |_| point_of(end));
            }
            spline.push(&piece, 0);
        }
        (spline.order > 0).then_some(spline)
    }

    fn push(&mut self, piece: &[Control], depth: u32) {
        let points = || piece.iter().copied().map(point_of);
        let (length, turn) = length_and_turn(points());
        if turn > MOST_TURN && depth < MOST_HALVINGS && length > SAME_POINT {
            return bezier::split(piece, 0.5).iter().for_each(|half| self.push(half, depth + 1));
        }
        if length > 0.1 * RESOLUTION {
            let bounds = points().fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point)));
            (self.order, self.bounds) = (piece.len(), self.bounds.union(bounds));
            self.knots.push(self.length() + length);
            self.controls.extend(piece);
            self.boxes.push(bounds);
        }
    }

    pub fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    pub fn piece_count(&self) -> usize {
        self.boxes.len()
    }

    fn piece(&self, index: usize) -> &[Control] {
        &self.controls[index * self.order..(index + 1) * self.order]
    }

    fn index_at(&self, t: f64) -> usize {
        self.knots[1..self.piece_count()].partition_point(|&knot| knot <= t)
    }

    /// The point and the derivative, which is never zero.
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let index = self.index_at(t);
        let width = self.knots[index + 1] - self.knots[index];
        let s = (t - self.knots[index]) / width;
        let (point, derivative) = bezier::evaluate(self.piece(index), s);
        let is_still = derivative.length_squared() < (STANDSTILL * width).powi(2);
        let beside = || bezier::evaluate(self.piece(index), s + STANDSTILL.cbrt().copysign(0.5 - s)).1;
        (point, if is_still { beside().normalize_or(Vec3::X) * STANDSTILL } else { derivative / width })
    }

    /// Knots strictly inside a range.
    pub fn push_knots(&self, [start, end]: [f64; 2], knots: &mut Knots) {
        knots.extend(self.knots.iter().copied().filter(|&t| t > start && t < end));
    }

    pub fn bounds_over(&self, [start, end]: [f64; 2]) -> Bounds {
        if start <= 0.0 && end >= self.length() {
            return self.bounds;
        }
        let boxes = self.boxes.iter().take(self.index_at(end) + 1).skip(self.index_at(start));
        boxes.copied().fold(Bounds::EMPTY, Bounds::union)
    }

    /// The parameter of the nearest point. None if that is clearly further than `limit` away.
    pub fn parameter_near(&self, point: Vec3, limit: f64) -> Option<f64> {
        let place = Bounds::between(point, point);
        let mut near: Vec<(f64, usize)> = (self.boxes.iter().zip(0..))
            .filter(|(bounds, _)| bounds.padded(limit).contains(point))
            .map(|(bounds, index)| (bounds.distance(&place), index))
            .collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Option<(f64, f64)> = None;
        for (least, index) in near {
            if best.is_none_or(|best| least < best.0) {
                let (distance, s) = nearest_on(self.piece(index), point);
                let t = self.knots[index] + s * (self.knots[index + 1] - self.knots[index]);
                best = best.filter(|best| best.0 <= distance).or(Some((distance, t)));
            }
        }
        best.map(|best| best.1)
    }

    /// The whole pieces that reach into a range, each with its part of that.
    pub fn pieces_within(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = ([f64; 2], &[Control])> {
        (self.index_at(start)..self.index_at(end) + 1).map(move |index| {
            ([self.knots[index].max(start), self.knots[index + 1].min(end)], self.piece(index))
        })
    }

    fn pieces_over(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = Row> {
        (self.index_at(start)..=self.index_at(end)).filter_map(move |index| {
            let (from, to) = (self.knots[index], self.knots[index + 1]);
            bezier::between(
                self.piece(index),
                [start, end].map(|t| ((t - from) / (to - from)).clamp(0.0, 1.0)),
            )
        })
    }

    /// The stretch from the place nearest to one point to that nearest to another. On a closed curve
    /// it may pass the start, and between equal points it is all of the curve.
    pub fn between(&self, ends: [Vec3; 2]) -> Option<Spline> {
        let whole = self.length();
        let is_closed = self.evaluate(0.0).0.distance(self.evaluate(whole).0) <= CLOSED_SPLINE * whole;
        let [start, end] = ends.map(|end| self.parameter_near(end, f64::INFINITY));
        let (start, end, is_loop) = (start?, end?, ends[0].distance(ends[1]) <= RESOLUTION);
        if is_closed && (is_loop || end < start) {
            Spline::of_pieces(self.pieces_over([start, whole]).chain(self.pieces_over([0.0, end])))
        } else if is_loop {
            Some(self.clone())
        } else if start < end {
            Spline::of_pieces(self.pieces_over([start, end]))
        } else {
            let pieces: Vec<Row> = self.pieces_over([end, start]).collect();
            Spline::of_pieces(pieces.into_iter().rev().map(|piece| piece.into_iter().rev().collect()))
        }
    }

    /// With each control point moved by a function of it and of its share of the way along.
    /// The parameters stay with their points.
    pub fn moved(&self, to: impl Fn(Vec3, f64) -> Vec3) -> Spline {
        let mut spline = Spline { bounds: Bounds::EMPTY, ..self.clone() };
        for (index, piece) in spline.controls.chunks_mut(self.order).enumerate() {
            let step = (self.knots[index + 1] - self.knots[index]) / (self.order - 1) as f64;
            let mut bounds = Bounds::EMPTY;
            for (k, control) in piece.iter_mut().enumerate() {
                let share = (self.knots[index] + step * k as f64) / self.length();
                *control = nurbs::moved(*control, |point| to(point, share));
                bounds = bounds.union(Bounds::between(point_of(*control), point_of(*control)));
            }
            (spline.boxes[index], spline.bounds) = (bounds, spline.bounds.union(bounds));
        }
        spline
    }

    /// Bent as gently as can be, so that it ends in two points.
    pub fn ending_in(&self, [start, end]: [Vec3; 2]) -> Spline {
        let (first, last) = (start - self.evaluate(0.0).0, end - self.evaluate(self.length()).0);
        self.moved(|point, share| point + first.lerp(last, share))
    }

    /// None if the range is too short to have a piece.
    pub fn nurbs(&self, range: [f64; 2]) -> Option<NurbsCurve> {
        let part = Spline::of_pieces(self.pieces_over(range))?;
        let mut controls = vec![part.controls[0]];
        for piece in part.controls.chunks(part.order) {
            let scale = controls[controls.len() - 1].w / piece[0].w;
            controls.extend(piece[1..].iter().map(|&control| control * scale));
        }
        Some(NurbsCurve {
            knots: knots::Knots::clamped(part.order - 1, &part.knots, part.order - 1),
            controls,
        })
    }
}

/// The distance and the parameter.
fn nearest_on(piece: &[Control], point: Vec3) -> (f64, f64) {
    let (first, last) = (point_of(piece[0]), point_of(piece[piece.len() - 1]));
    let share = (point - first).dot(last - first) / first.distance_squared(last);
    let (mut s, mut range) = (if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) }, [0.0, 1.0]);
    let mut best = if first.distance(point) < last.distance(point) { (first, 0.0) } else { (last, 1.0) };
    for _ in 0..NEWTON_STEPS {
        let (here, derivative) = bezier::evaluate(piece, s);
        let (step, floor) =
            ((point - here).dot(derivative) / derivative.length_squared(), rounding(here.length()));
        if here.distance(point) <= best.0.distance(point) + floor {
            best = (here, s);
        }
        let next = (s + step).clamp(0.0, 1.0);
        if ((next - s) * derivative).length() <= floor {
            break;
        }
        range[usize::from(step < 0.0)] = s;
        s = if next >= range[0] && next <= range[1] { next } else { range[0].midpoint(range[1]) };
    }
    (best.0.distance(point), best.1)
}
