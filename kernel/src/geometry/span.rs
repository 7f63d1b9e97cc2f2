//! A bounded piece of a curve.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;

use super::notes::Notes;
use super::spline::Spline;
use super::{Conic, Curve};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::numeric::{generic_share, wrap};
use crate::nurbs::{Control, point_of};
use crate::resolution::{FIT_WOBBLE, rounding};
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{Bounds, Frame, Vec3};

/// In radians. A shorter arc is boxed by its ends.
const SHORT_ARC: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Span {
    pub curve: Curve,
    /// Increasing. On a periodic curve it may run past the period.
    pub range: [f64; 2],
    /// Whether it is a whole period, with no ends.
    pub closed: bool,
    /// Only for an edge that is loose, or dear to measure. They hold for this range alone.
    pub(super) notes: Option<Arc<Notes>>,
}

impl Span {
    #[inline]
    pub fn new(curve: Curve, range: [f64; 2], closed: bool) -> Span {
        Span { curve, range, closed, notes: None }
    }

    /// Another range of its curve, with the same gap.
    #[inline]
    pub fn part(&self, range: [f64; 2], closed: bool) -> Span {
        let mut part = Span::new(self.curve.clone(), range, closed);
        if self.notes.is_some() && range == self.range {
            part.notes.clone_from(&self.notes);
        } else if self.gap() > 0.0 {
            part.widen_gap(self.gap());
        }
        part
    }

    pub fn open(curve: Curve, range: [f64; 2]) -> Span {
        Span::new(curve, range, false)
    }

    /// All of a curve whose period is one turn.
    pub fn full_turn(curve: Curve) -> Span {
        Span::new(curve, [0.0, TAU], true)
    }

    pub fn segment(start: Vec3, end: Vec3) -> Span {
        let length = start.distance(end);
        Span::open(Curve::Line { origin: start, direction: (end - start) / length }, [0.0, length])
    }

    /// The circle at (radius, height) about a frame's axis.
    pub fn circle_about(frame: &Frame, at: DVec2) -> Span {
        Span::full_turn(Curve::Circle(Conic::circle(frame.origin + frame.z * at.y, frame.x, frame.y, at.x)))
    }

    /// The parameter at a share of the range.
    #[inline]
    pub fn at_share(&self, share: f64) -> f64 {
        self.range[0] + share * (self.range[1] - self.range[0])
    }

    #[inline]
    pub fn point_at_share(&self, share: f64) -> Vec3 {
        self.curve.point(self.at_share(share))
    }

    /// A point with no special place, and the derivative there.
    #[inline]
    pub fn generic_place(&self) -> (Vec3, Vec3) {
        match &self.curve {
            Curve::Circle(conic) | Curve::Ellipse(conic) if self.closed => {
                // A constant, which the compiler works out.
                let (sin, cos) = (TAU * generic_share(0)).sin_cos();
                conic.at(cos, sin)
            }
            curve => curve.evaluate(self.at_share(generic_share(0))),
        }
    }

    /// The equivalent parameter inside the range, if there is one.
    #[inline]
    pub fn admit(&self, t: f64) -> Option<f64> {
        let t = self.curve.period().map_or(t, |period| wrap(t, self.range[0], period));
        (self.closed || (t >= self.range[0] && t <= self.range[1])).then_some(t)
    }

    /// The parameter of a point that is within `limit` of the span's interior.
    #[inline]
    pub fn locate(&self, point: Vec3, limit: f64) -> Option<f64> {
        self.admit(self.curve.locate(point, limit)?.0)
    }

    /// Whether a point is within `limit` of the span, its ends included.
    pub fn passes(&self, point: Vec3, limit: f64) -> bool {
        let is_at_an_end = || self.range.iter().any(|&t| self.curve.point(t).distance(point) <= limit);
        match self.curve.locate(point, limit) {
            Some((t, _)) => self.admit(t).is_some() || is_at_an_end(),
            // The nearest point of these is known in closed form, so no end is nearer.
            None => !matches!(self.curve, Curve::Line { .. } | Curve::Circle(_)) && is_at_an_end(),
        }
    }

    /// Its point that is nearest to one within `limit` of it, with the parameter there.
    pub fn nearest(&self, point: Vec3, limit: f64) -> Option<(f64, Vec3)> {
        let places =
            self.locate(point, limit).into_iter().chain(self.range).map(|t| (t, self.curve.point(t)));
        let near = places.filter(|place| place.1.distance(point) <= limit);
        near.min_by(|a, b| a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point)))
    }

    /// If two edges, each with its vertices, stay within `limit`, whether they run the same way.
    #[inline]
    pub fn coincide<Id: Copy + PartialEq>(
        (a, a_ends): (&Span, Option<[Id; 2]>),
        (b, b_ends): (&Span, Option<[Id; 2]>),
        limit: f64,
    ) -> Option<bool> {
        if a_ends != b_ends && a_ends != b_ends.map(|[start, end]| [end, start]) {
            return None;
        }
        let limit = limit + a.gap() + b.gap();
        let runs_along = |a: &Span, b: &Span| b.passes(a.generic_place().0, limit);
        if !(a.curve.is_line() && b.curve.is_line() || runs_along(a, b) && runs_along(b, a)) {
            return None;
        }
        if a_ends.is_some_and(|[start, end]| start != end) {
            return Some(a_ends == b_ends);
        }
        let (point, tangent) = a.generic_place();
        Some(b.curve.evaluate(b.locate(point, limit)?).1.dot(tangent) > 0.0)
    }

    /// Exact for lines and circles, and a little off for the rest.
    pub fn rough_length(&self) -> f64 {
        match &self.curve {
            Curve::Line { .. } | Curve::Traced(_) | Curve::Spline(_) => self.range[1] - self.range[0],
            Curve::Circle(circle) => (self.range[1] - self.range[0]) * circle.u.length(),
            curve => {
                let knots = curve.knots(self.range);
                knots.windows(2).map(|pair| curve.point(pair[0]).distance(curve.point(pair[1]))).sum()
            }
        }
    }

    /// The least and greatest `direction . p`.
    pub fn extent(&self, direction: Vec3) -> [f64; 2] {
        match &self.curve {
            Curve::Line { .. } => {
                let [a, b] = self.range.map(|t| direction.dot(self.curve.point(t)));
                hull([a; 2], [b; 2])
            }
            Curve::Circle(conic) | Curve::Ellipse(conic) => conic.extent(direction, self.range),
            Curve::Spline(spline) => self.spline_extent(spline, direction),
            _ => self.sampled_extent(self.range, direction, true),
        }
    }

    /// The greatest `direction . p`.
    pub fn reach(&self, direction: Vec3) -> f64 {
        match self.curve {
            Curve::Line { .. } | Curve::Circle(_) | Curve::Ellipse(_) | Curve::Spline(_) => {
                self.extent(direction)[1]
            }
            _ => self.sampled_extent(self.range, direction, false)[1],
        }
    }

    /// Only the pieces whose control points reach beyond all knots are searched.
    fn spline_extent(&self, spline: &Spline, direction: Vec3) -> [f64; 2] {
        let [first, last] = self.range.map(|t| [direction.dot(spline.evaluate(t).0); 2]);
        let pieces = || spline.pieces_within(self.range);
        let height = |control: &Control| [direction.dot(point_of(*control)); 2];
        let at_knots = pieces().skip(1).map(|(_, piece)| height(&piece[0])).fold(hull(first, last), hull);
        // The control points of a flat curve are off its plane by this much.
        let wobble = FIT_WOBBLE * rounding(spline.bounds.magnitude()) * direction.length();
        pieces().fold(at_knots, |extent, (range, piece)| {
            let [low, high] = piece.iter().map(height).fold(NO_EXTENT, hull);
            let is_within = low >= extent[0] - wobble && high <= extent[1] + wobble;
            if is_within { extent } else { hull(extent, self.sampled_extent(range, direction, true)) }
        })
    }

    /// The least is only rough unless it `is_wanted`.
    fn sampled_extent(&self, range: [f64; 2], direction: Vec3, is_wanted: bool) -> [f64; 2] {
        let height_and_slope = |t: f64| {
            let (point, derivative) = self.curve.evaluate(t);
            (direction.dot(point), direction.dot(derivative))
        };
        let knots = self.curve.knots(range);
        let halves = knots.windows(2).flat_map(|pair| [pair[0], 0.5 * (pair[0] + pair[1])]);
        let mut extent = NO_EXTENT;
        let mut previous: Option<(f64, f64)> = None;
        for t in halves.chain([range[1]]) {
            let (height, slope) = height_and_slope(t);
            extent = hull(extent, [height; 2]);
            if let Some(before) =
                previous.filter(|before| opposite_signs(before.1, slope) && (is_wanted || slope < 0.0))
            {
                let turn = root_between(|t| height_and_slope(t).1, before, (t, slope));
                extent = hull(extent, [height_and_slope(turn).0; 2]);
            }
            previous = Some((t, slope));
        }
        extent
    }

    /// A box that holds the span, and may be larger than needed.
    #[inline]
    pub fn rough_bounds(&self) -> Bounds {
        match &self.curve {
            Curve::Line { .. } => {
                Bounds::between(self.curve.point(self.range[0]), self.curve.point(self.range[1]))
            }
            // The whole circle of a flat arc is far larger than the part.
            Curve::Circle(circle) if self.range[1] - self.range[0] < SHORT_ARC => {
                let [start, end] = self.range.map(|t| circle.evaluate(t).0);
                let sag = 0.125 * (self.range[1] - self.range[0]).powi(2);
                let chord = Bounds::between(start, end);
                Bounds::around(chord.centre(), 0.5 * (chord.max - chord.min) + circle.half_size() * sag)
            }
            Curve::LongEllipse(ellipse) => ellipse.bounds(self.range),
            Curve::Circle(conic) | Curve::Ellipse(conic) => Bounds::around(conic.centre, conic.half_size()),
            Curve::Crossing(crossing) => crossing.bounds_over(self.range),
            Curve::Girdle(girdle) => girdle.bounds,
            Curve::Traced(traced) => traced.bounds,
            Curve::Spline(spline) => spline.bounds_over(self.range),
        }
    }
}
