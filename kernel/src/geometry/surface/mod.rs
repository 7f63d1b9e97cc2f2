//! The one interface to every surface: distance and normal, a chart, curvature, bounds and coincidence.
//!
//! The closed forms that the analytic kinds share are in [`form`]. What is special to a kind is in
//! [`plane`], [`ruled`] (cylinders and cones), [`round`] (spheres and tori) or [`free`].

mod form;
mod free;
mod plane;
mod round;
mod ruled;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;

pub use self::form::Form;
use super::free::Free;
use super::{Conic, Curve, Span};
use crate::resolution::{MOST_HEALING, Resolution};
use crate::{Bounds, Frame, Vec3};

#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub frame: Frame,
    pub form: Form,
    /// For the sphere or the torus of a flat arc, the range of `v` that has faces. The rest is far
    /// larger than the part, and must stay out of its boxes and its sums.
    pub belt: Option<[f64; 2]>,
    /// There is one if the form is [`Form::Free`].
    pub free: Option<Arc<Free>>,
}

impl Surface {
    pub fn new(frame: Frame, form: Form) -> Surface {
        Surface { frame, form, belt: None, free: None }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    #[inline]
    pub fn is_free(&self) -> bool {
        self.free.is_some()
    }

    /// Whether it has no border and no end, so that edges fix a face's area only up to the whole.
    #[inline]
    pub fn is_closed(&self) -> bool {
        matches!(self.form, Form::Round { .. }) || self.free.as_ref().is_some_and(|free| free.is_closed())
    }

    /// Whether `u` (0) or `v` (1) comes round after 2π.
    #[inline]
    pub fn is_periodic(&self, axis: usize) -> bool {
        match &self.free {
            Some(free) => free.is_periodic[axis],
            None if axis == 0 => !self.is_plane(),
            None => self.form.is_ring(),
        }
    }

    /// A box round all the faces of a surface that curves both ways. None for the others, whose faces
    /// stay within the box of their edges and apexes.
    pub fn own_bounds(&self) -> Option<Bounds> {
        match &self.free {
            Some(free) => Some(free.bounds.placed(&self.frame)),
            None => matches!(self.form, Form::Round { .. }).then(|| self.round_bounds()),
        }
    }

    /// The (u, v) of the nearest point, or (x, y) on a plane.
    #[inline]
    pub fn coordinates(&self, point: Vec3) -> DVec2 {
        match self.form {
            Form::Plane => self.frame.to_local(point).truncate(),
            Form::Free { .. } => self.foot(point).map_or(DVec2::NAN, |(_, foot)| foot.at),
            _ => DVec2::new(self.frame.azimuth(point), self.v_of(point)),
        }
    }

    /// The point with these coordinates, and the unit normal.
    pub fn evaluate(&self, at: DVec2) -> (Vec3, Vec3) {
        if let Some(free) = &self.free {
            return self.free_evaluate(free, at);
        }
        if self.is_plane() {
            return (self.frame.origin + self.frame.x * at.x + self.frame.y * at.y, self.frame.z);
        }
        let radial = self.frame.radial(at.x);
        let normal = match self.form {
            Form::Ruled { sin, cos, .. } => DVec2::new(cos, -sin),
            _ => DVec2::from_angle(at.y),
        };
        (self.point(radial, at.y), radial * normal.x + self.frame.z * normal.y)
    }

    /// The unit vector along which `u` grows.
    #[inline]
    pub fn eastward(&self, point: Vec3) -> Vec3 {
        match self.form {
            Form::Plane => self.frame.x,
            Form::Free { .. } => self.foot(point).map_or(Vec3::NAN, |(_, foot)| {
                let east = foot.jet.slopes[0].normalize_or(foot.normal.any_orthonormal_vector());
                self.frame.vector_to_world(east)
            }),
            _ => self.frame.z.cross(self.polar(point).1),
        }
    }

    /// For an analytic surface, the normals at two points near this one differ by no more than their distance
    /// divided by what is left of this length.
    pub fn turning_radius(&self, point: Vec3) -> f64 {
        let at = self.unturned(point);
        match self.form {
            Form::Plane => f64::INFINITY,
            Form::Ruled { .. } => at.x,
            Form::Round { major: 0.0, .. } => at.length(),
            Form::Round { major, .. } => at.x.min(at.distance(DVec2::new(major, 0.0))),
            Form::Free { .. } => 0.0,
        }
    }

    /// The size of the numbers that a distance is computed from.
    pub fn magnitude(&self) -> f64 {
        self.frame.origin.abs().max_element() + self.form.size()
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
    #[inline(always)]
    pub fn distance(&self, point: Vec3) -> f64 {
        match self.form {
            Form::Plane => (point - self.frame.origin).dot(self.frame.z),
            Form::Free { .. } => self.free_distance(point),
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
        match self.form {
            Form::Plane => ((point - self.frame.origin).dot(self.frame.z), self.frame.z),
            Form::Free { .. } => {
                let (height, normal, _) = self.sound(point);
                (height, normal)
            }
            form => {
                let (at, radial) = self.polar(point);
                let (distance, normal) = form.probe(at);
                (distance, radial * normal.x + self.frame.z * normal.y)
            }
        }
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
        if self.is_free() {
            return self.foot(point).map_or(point, |(_, foot)| self.frame.to_world(foot.jet.point));
        }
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
    #[inline(always)]
    pub fn may_meet(&self, bounds: &Bounds, margin: f64) -> bool {
        if let Some(free) = &self.free {
            return self.free_may_meet(free, bounds, margin);
        }
        let sides = bounds.max - bounds.min;
        let width = if self.is_plane() { self.frame.z.abs().dot(sides) } else { sides.length() };
        self.distance(bounds.centre()).abs() <= 0.5 * width + margin
    }

    #[inline(never)]
    fn free_may_meet(&self, free: &Free, bounds: &Bounds, margin: f64) -> bool {
        // A face may reach into the margins.
        free.bounds.placed(&self.frame).padded(margin + MOST_HEALING).overlaps(bounds)
    }

    /// How fast the surface falls behind its tangent plane along a unit tangent.
    #[inline]
    pub fn curvature(&self, point: Vec3, tangent: Vec3) -> f64 {
        let along_meridian = match self.form {
            Form::Plane => return 0.0,
            Form::Free { .. } => {
                let tangent = self.frame.vector_to_local(tangent);
                return self.foot(point).map_or(0.0, |(free, foot)| free.curvature(foot.at, tangent));
            }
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
            Form::Free { size } => self.foot(point).map_or(size, |(free, foot)| free.radius_at(foot.at)),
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
            Form::Plane | Form::Free { .. } => Curve::Line { origin, direction: radial },
            Form::Ruled { radius, sin, cos } => {
                Curve::Line { origin: origin + radial * radius, direction: radial * sin + z * cos }
            }
            Form::Round { major, minor } => {
                Curve::Circle(Conic::circle(origin + radial * major, radial, z, minor))
            }
        };
        Span::new(curve, range, self.form.is_ring() && range[1] - range[0] >= TAU)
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
        if self.is_plane() || self.is_free() || self.unturned(point).x > distance {
            return None;
        }
        self.apexes().find(|&v| self.apex_point(v).distance(point) <= distance)
    }

    /// The analytic surface at a signed distance. A negative radius stands for the same points as its
    /// opposite, which suits the implicit equation.
    pub fn offset(&self, distance: f64) -> Surface {
        let form = match self.form {
            Form::Plane => {
                return Surface::plane(self.frame.moved_to(self.frame.origin + self.frame.z * distance));
            }
            Form::Ruled { radius, sin, cos } => Form::Ruled { radius: radius + distance / cos, sin, cos },
            Form::Round { major, minor } => Form::Round { major, minor: minor + distance },
            Form::Free { .. } => return self.clone(),
        };
        Surface::new(self.frame, form)
    }

    /// The sine between the axes.
    #[inline]
    fn tilt(&self, other: &Surface) -> f64 {
        self.frame.z.cross(other.frame.z).length()
    }

    /// Whether the part of `self` inside `bounds` lies on `other`.
    #[inline]
    pub fn coincides(&self, other: &Surface, bounds: &Bounds, resolution: Resolution) -> bool {
        resolution.is_zero(match (self.form, other.form) {
            (Form::Plane, Form::Plane) => plane::separation(self, other, bounds),
            (Form::Ruled { radius, sin, cos }, Form::Ruled { sin: other_sin, .. })
                if (sin == 0.0) == (other_sin == 0.0) =>
            {
                ruled::separation(self, [radius, sin, cos], other, bounds)
            }
            (Form::Round { major, minor }, Form::Round { major: other_major, minor: other_minor })
                if (major == 0.0) == (other_major == 0.0) =>
            {
                round::separation((self, [major, minor]), (other, [other_major, other_minor]))
            }
            (Form::Free { .. }, Form::Free { .. }) => {
                let frame = self.frame.frame_to_local(&other.frame);
                let pair = self.free.as_ref().zip(other.free.as_ref());
                return pair.is_some_and(|(own, other)| own.coincides(other, &frame, resolution.length));
            }
            _ => return false,
        })
    }
}
