//! The five surface kinds, as planes and surfaces of revolution.
//!
//! A curved surface is its meridian, a line or a circle in the half-plane of (distance from the
//! axis, height), turned about the frame's z axis. `u` is the angle about the axis and `v` runs
//! along the meridian, so that (u, v, normal) is right-handed.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::conic::sinusoid_extent;
use super::{Conic, Curve, Span};
use crate::numeric::wrap;
use crate::resolution::Resolution;
use crate::space::bounds::hull;
use crate::{Bounds, Frame, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The frame's xy plane.
    Plane,
    /// A cylinder (`sin` is zero) or one nappe of a cone that widens along z. `radius` is at the
    /// frame's origin, which stays near the face however far away the apex is. `v` is a length.
    Ruled { radius: f64, sin: f64, cos: f64 },
    /// A sphere (`major` is zero) or a torus. Where `major` is below `minor`, or negative, only
    /// the part of the circle on this side of the axis counts. `v` is an angle.
    Round { major: f64, minor: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    pub frame: Frame,
    pub form: Form,
    /// For the sphere or the torus of a flat arc, the range of `v` that has faces. The rest is far
    /// larger than the part, and must stay out of its boxes and its sums.
    pub belt: Option<[f64; 2]>,
}

impl Form {
    /// The signed distance from the meridian and its gradient, at (radius, height).
    #[inline]
    pub fn probe(&self, at: DVec2) -> (f64, DVec2) {
        match *self {
            Form::Plane => (at.y, DVec2::Y),
            Form::Ruled { radius, sin, cos } => ((at.x - radius) * cos - at.y * sin, DVec2::new(cos, -sin)),
            Form::Round { major, minor } => {
                let offset = DVec2::new(at.x - major, at.y);
                let length = offset.length();
                (length - minor, if length > 0.0 { offset / length } else { DVec2::X })
            }
        }
    }

    /// The (radius, height) of the meridian at `v`.
    pub fn meridian_point(&self, v: f64) -> DVec2 {
        match *self {
            Form::Plane => DVec2::new(v, 0.0),
            Form::Ruled { radius, sin, cos } => DVec2::new(radius + v * sin, v * cos),
            Form::Round { major, minor } => DVec2::new(major, 0.0) + minor * DVec2::from_angle(v),
        }
    }

    /// The `v` nearest to (radius, height).
    #[inline]
    pub fn v_at(&self, at: DVec2) -> f64 {
        match *self {
            Form::Plane => at.x,
            Form::Ruled { radius, sin, cos } => (at.x - radius) * sin + at.y * cos,
            Form::Round { major, .. } => at.y.atan2(at.x - major),
        }
    }

    /// The values of `v` that are on the surface.
    pub fn v_range(&self) -> [f64; 2] {
        match *self {
            Form::Ruled { radius, sin, .. } if sin > 0.0 => [-radius / sin, f64::INFINITY],
            Form::Round { major, minor } => {
                let limit = if major < minor { (-major / minor).min(1.0).acos() } else { PI };
                [-limit, limit]
            }
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// Whether the meridian closes, as that of a torus with a hole does.
    pub fn is_ring(&self) -> bool {
        matches!(*self, Form::Round { major, minor } if major > minor)
    }

    pub fn is_sphere(&self) -> bool {
        matches!(*self, Form::Round { major, .. } if major == 0.0)
    }

    pub fn is_cylinder(&self) -> bool {
        matches!(*self, Form::Ruled { sin, .. } if sin == 0.0)
    }

    /// The radius of a cylinder or sphere, of a cone at its origin, or of a torus overall.
    pub fn size(&self) -> f64 {
        match *self {
            Form::Plane => 0.0,
            Form::Ruled { radius, .. } => radius.abs(),
            Form::Round { major, minor } => major.abs() + minor,
        }
    }
}

impl Surface {
    pub fn new(frame: Frame, form: Form) -> Surface {
        Surface { frame, form, belt: None }
    }

    pub fn plane(frame: Frame) -> Surface {
        Surface::new(frame, Form::Plane)
    }

    pub fn cylinder(frame: Frame, radius: f64) -> Surface {
        Surface::new(frame, Form::Ruled { radius, sin: 0.0, cos: 1.0 })
    }

    /// The same points. A plane's normal is turned to one side of a fixed, generic direction, so
    /// that it does not depend on which solid the plane came from.
    pub fn canonical(self) -> Surface {
        const SIDE: Vec3 = Vec3::new(0.281_7, 0.463_1, 0.840_3);
        let is_turned = self.is_plane() && self.frame.z.dot(SIDE) < 0.0;
        if is_turned { Surface::plane(self.frame.upside_down()) } else { self }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    /// The size of the numbers that a distance is computed from.
    pub fn magnitude(&self) -> f64 {
        self.frame.origin.abs().max_element() + self.form.size()
    }

    /// A `v` near the faces, to measure from.
    #[inline]
    pub fn datum(&self) -> f64 {
        self.belt.map_or(0.0, |[start, end]| 0.5 * (start + end))
    }

    /// A point of the axis near the faces, to take fluxes about.
    #[inline]
    pub fn pivot(&self) -> Vec3 {
        self.belt.map_or(self.frame.origin, |_| self.point(Vec3::ZERO, self.datum()))
    }

    /// Widens the belt to hold that of a surface which coincides with this one.
    pub fn share_belt(&mut self, other: &Surface) {
        self.belt = self.belt.zip(other.belt).map(|(own, theirs)| {
            let middle = wrap(self.v_of(other.point(other.frame.x, other.datum())), self.datum() - PI, TAU);
            hull(own, [-0.5, 0.5].map(|side| middle + side * (theirs[1] - theirs[0])))
        });
        // Two belts of a sphere may go round different axes.
        if self.form.is_sphere() && self.frame.z.abs() != other.frame.z.abs() {
            self.belt = None;
        }
    }

    /// A box round all the faces of a sphere or a torus.
    pub fn round_bounds(&self) -> Bounds {
        let (Some(belt), Form::Round { major, minor }) = (self.belt, self.form) else {
            return Bounds::around(self.frame.origin, Vec3::splat(self.form.size()));
        };
        let (widest, [low, high]) =
            (major + sinusoid_extent(minor, 0.0, belt)[1], sinusoid_extent(0.0, minor, belt));
        Bounds { min: Vec3::new(-widest, -widest, low), max: Vec3::new(widest, widest, high) }
            .placed(&self.frame)
    }

    /// A point's (distance from the axis, height).
    #[inline]
    pub fn unturned(&self, point: Vec3) -> DVec2 {
        let local = self.frame.to_local(point);
        DVec2::new(local.truncate().length(), local.z)
    }

    /// A point's (distance from the axis, height), and its direction from the axis.
    #[inline]
    pub fn polar(&self, point: Vec3) -> (DVec2, Vec3) {
        let local = self.frame.to_local(point);
        let radius = local.truncate().length();
        let radial = if radius > 0.0 {
            (self.frame.x * local.x + self.frame.y * local.y) * radius.recip()
        } else {
            self.frame.x
        };
        (DVec2::new(radius, local.z), radial)
    }

    /// The signed distance, positive in front. It never changes faster than the point moves.
    #[inline]
    pub fn distance(&self, point: Vec3) -> f64 {
        match self.form {
            Form::Plane => (point - self.frame.origin).dot(self.frame.z),
            form => form.probe(self.unturned(point)).0,
        }
    }

    /// The signed distance from the half of the meridian that lies across the axis: a cone's
    /// other nappe, or the other part of a torus that crosses itself.
    pub fn mirror_distance(&self, point: Vec3) -> f64 {
        self.form.probe(self.unturned(point) * DVec2::new(-1.0, 1.0)).0
    }

    /// The signed distance and the unit normal.
    #[inline(always)]
    pub fn probe(&self, point: Vec3) -> (f64, Vec3) {
        if self.is_plane() {
            return (self.distance(point), self.frame.z);
        }
        let (at, radial) = self.polar(point);
        let (distance, normal) = self.form.probe(at);
        (distance, radial * normal.x + self.frame.z * normal.y)
    }

    #[inline]
    pub fn normal(&self, point: Vec3) -> Vec3 {
        self.probe(point).1
    }

    /// The sine of the angle between two surfaces at a common point.
    #[inline]
    pub fn sine_with(&self, other: &Surface, point: Vec3) -> f64 {
        self.normal(point).cross(other.normal(point)).length()
    }

    pub fn project(&self, point: Vec3) -> Vec3 {
        let (distance, normal) = self.probe(point);
        point - normal * distance
    }

    /// The point about `depth` to the left or the right of an edge, at a share of its range.
    pub fn beside(&self, (edge, share): (&Span, f64), on_left: bool, depth: f64) -> Vec3 {
        let (point, tangent) = edge.curve.evaluate(edge.at_share(share));
        let left = self.normal(point).cross(tangent).normalize_or_zero();
        self.project(point + left * if on_left { depth } else { -depth })
    }

    /// False only if the surface stays further than `margin` from a box.
    #[inline]
    pub fn may_meet(&self, bounds: &Bounds, margin: f64) -> bool {
        let sides = bounds.max - bounds.min;
        let width = if self.is_plane() { self.frame.z.abs().dot(sides) } else { sides.length() };
        self.distance(bounds.centre()).abs() <= 0.5 * width + margin
    }

    /// How fast the surface falls behind its tangent plane along a unit tangent.
    #[inline]
    pub fn curvature(&self, point: Vec3, tangent: Vec3) -> f64 {
        let along_meridian = match self.form {
            Form::Plane => return 0.0,
            Form::Round { major: 0.0, minor } => return 1.0 / minor,
            Form::Round { minor, .. } => 1.0 / minor,
            Form::Ruled { .. } => 0.0,
        };
        let (at, radial) = self.polar(point);
        let share = tangent.dot(self.frame.z.cross(radial)).powi(2);
        share * self.form.probe(at).1.x / at.x + (1.0 - share) * along_meridian
    }

    /// A length over which the normal near this point turns by no more than about a radian.
    pub fn local_radius(&self, point: Vec3) -> f64 {
        match self.form {
            Form::Plane => f64::INFINITY,
            Form::Round { major: 0.0, minor } => minor,
            Form::Round { minor, .. } => minor.min(self.unturned(point).x),
            Form::Ruled { .. } => self.unturned(point).x,
        }
    }

    pub fn v_of(&self, point: Vec3) -> f64 {
        self.form.v_at(self.unturned(point))
    }

    /// The point at `v` in a unit direction from the axis.
    pub fn point(&self, radial: Vec3, v: f64) -> Vec3 {
        let at = self.form.meridian_point(v);
        self.frame.origin + radial * at.x + self.frame.z * at.y
    }

    /// The meridian in a unit direction from the axis, with `v` as its parameter.
    pub fn meridian(&self, radial: Vec3, range: [f64; 2]) -> Span {
        let Frame { origin, z, .. } = self.frame;
        let curve = match self.form {
            Form::Plane => Curve::Line { origin, direction: radial },
            Form::Ruled { radius, sin, cos } => {
                Curve::Line { origin: origin + radial * radius, direction: radial * sin + z * cos }
            }
            Form::Round { major, minor } => {
                Curve::Circle(Conic::circle(origin + radial * major, radial, z, minor))
            }
        };
        Span { curve, range, closed: self.form.is_ring() && range[1] - range[0] >= TAU }
    }

    /// The circle at `v`, with `u` as its parameter.
    pub fn parallel(&self, v: f64) -> Span {
        Span::circle_about(&self.frame, self.form.meridian_point(v))
    }

    /// The `v` of each point on the axis where the surface has no normal.
    pub fn apexes(&self) -> impl Iterator<Item = f64> {
        let has_apexes = !self.form.is_ring() && !self.form.is_sphere();
        has_apexes.then(|| self.form.v_range()).into_iter().flatten().filter(|v| v.is_finite())
    }

    pub fn apex_point(&self, v: f64) -> Vec3 {
        self.point(Vec3::ZERO, v)
    }

    /// The `v` of the apex that lies within `distance` of the point.
    pub fn apex_near(&self, point: Vec3, distance: f64) -> Option<f64> {
        if self.is_plane() || self.unturned(point).x > distance {
            return None;
        }
        self.apexes().find(|&v| self.apex_point(v).distance(point) <= distance)
    }

    /// The surface at a signed distance. A negative radius stands for the same points as its
    /// opposite, which suits the implicit equation.
    pub fn offset(&self, distance: f64) -> Surface {
        let form = match self.form {
            Form::Plane => {
                return Surface::plane(self.frame.moved_to(self.frame.origin + self.frame.z * distance));
            }
            Form::Ruled { radius, sin, cos } => Form::Ruled { radius: radius + distance / cos, sin, cos },
            Form::Round { major, minor } => Form::Round { major, minor: minor + distance },
        };
        Surface::new(self.frame, form)
    }

    /// Whether the part of `self` inside `bounds` lies on `other`.
    #[inline]
    pub fn coincides(&self, other: &Surface, bounds: &Bounds, resolution: Resolution) -> bool {
        let (mine, theirs) = (&self.frame, &other.frame);
        let tilt = || mine.z.cross(theirs.z).length();
        match (self.form, other.form) {
            (Form::Plane, Form::Plane) => {
                // Most pairs are far from parallel.
                mine.z.dot(theirs.z).abs() > 0.5
                    && resolution.is_zero(
                        other.distance(self.project(bounds.centre())).abs()
                            + 0.5 * tilt() * bounds.diagonal(),
                    )
            }
            (Form::Ruled { radius, sin, cos }, Form::Ruled { sin: other_sin, .. })
                if (sin == 0.0) == (other_sin == 0.0) =>
            {
                let half = 0.5 * bounds.diagonal();
                let on_axis = mine.foot_on_axis(bounds.centre());
                let offset = theirs.across(on_axis - theirs.origin).length();
                let v = (on_axis - mine.origin).dot(mine.z) / cos;
                let here = DVec2::new(radius + v * sin, (on_axis - theirs.origin).dot(theirs.z));
                let widening =
                    other.form.probe(here).1.dot(DVec2::new(sin, cos * mine.z.dot(theirs.z).signum()));
                resolution.is_zero(offset + other.form.probe(here).0.abs() + (tilt() + widening.abs()) * half)
            }
            (Form::Round { major, minor }, Form::Round { major: other_major, minor: other_minor })
                if (major == 0.0) == (other_major == 0.0) =>
            {
                let sizes = (major - other_major).abs() + (minor - other_minor).abs();
                resolution.is_zero(mine.origin.distance(theirs.origin) + sizes + tilt() * major.abs())
            }
            _ => false,
        }
    }
}
