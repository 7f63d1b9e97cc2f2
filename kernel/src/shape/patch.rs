//! One face of a solid: a bounded part of an analytic surface.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;

use super::body::placed::PlacedBody;
use super::boundary::{RimIndex, SolidIndex};
use super::profile::Profile;
use crate::geometry::conic::sinusoid_extent;
use crate::geometry::{Form, Surface};
use crate::numeric::{generic_share, wrap};
use crate::resolution::Resolution;
use crate::space::bounds::hull;
use crate::{Bounds, Vec3};

/// The part of the surface that a patch covers, in the surface's frame.
#[derive(Clone, Debug)]
pub enum Trim {
    /// On a plane, from the origin to this corner.
    Rectangle(DVec2),
    /// On a plane.
    Outline(Arc<Profile>),
    /// A range of `v`, all the way round. On a plane, a disc or a ring.
    Band([f64; 2]),
    /// On a cylinder, from the origin and the x axis.
    Sector { height: f64, sweep: f64 },
    /// Whatever the edges of the body's face with this patch's number bound.
    Body(Arc<PlacedBody>),
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub surface: Surface,
    pub trim: Trim,
    /// Whether the surface's normal points out of the solid.
    pub outward: bool,
    pub solid: SolidIndex,
    /// The face's number in its shape.
    pub face: u32,
    pub area: f64,
    pub perimeter: f64,
    pub bounds: Bounds,
    /// The rims that are cut on this patch's behalf. Each rim belongs to one of its two patches.
    pub rims: Range<RimIndex>,
}

impl Patch {
    /// The number of a *ghost*: a patch that stands beyond a rim where there is no face, and covers nothing.
    pub const GHOST: u32 = u32::MAX;

    #[inline]
    pub fn is_ghost(&self) -> bool {
        self.face == Patch::GHOST
    }

    /// Whether a point is on the patch or within the resolution of it.
    #[inline]
    pub fn contains(&self, point: Vec3, resolution: Resolution) -> bool {
        let local = self.surface.frame.to_local(point);
        let (flat, margin) = (local.truncate(), resolution.length);
        let within = |value: f64, [start, end]: [f64; 2], margin: f64| {
            value >= start - margin && value <= end + margin
        };
        let is_near = |distance: f64| distance.abs() <= resolution.clearance();
        let form = self.surface.form;
        match self.trim {
            Trim::Body(ref body) => body.face_contains(self.face, point, resolution),
            Trim::Rectangle(corner) => {
                within(flat.x, [0.0, corner.x], margin)
                    && within(flat.y, [0.0, corner.y], margin)
                    && is_near(local.z)
            }
            Trim::Outline(ref profile) => {
                is_near(local.z)
                    && (profile.surrounds(flat)
                        || profile.sides.iter().any(|side| side.distance(flat) <= margin))
            }
            Trim::Band(range) => {
                let at = DVec2::new(flat.length(), local.z);
                is_near(form.probe(at).0)
                    && match form {
                        Form::Round { major, .. }
                            if range[1] - range[0] >= if major == 0.0 { PI } else { TAU } =>
                        {
                            true
                        }
                        Form::Round { minor, .. } => {
                            wrap(form.v_at(at), range[0] - margin / minor, TAU) <= range[1] + margin / minor
                        }
                        _ => within(form.v_at(at), range, margin),
                    }
            }
            Trim::Sector { height, sweep } => {
                let radius = form.size();
                within(local.z, [0.0, height], margin)
                    && is_near(flat.length() - radius)
                    && wrap(flat.to_angle(), -margin / radius, TAU) <= sweep + margin / radius
            }
        }
    }

    /// The least and greatest `direction . p`.
    #[inline]
    pub fn extent(&self, direction: Vec3) -> [f64; 2] {
        let local = self.surface.frame.vector_to_local(direction);
        let (flat, form) = (local.truncate(), self.surface.form);
        let [low, high] = match self.trim {
            Trim::Body(ref body) => return body.face_extent(self.face, direction),
            Trim::Rectangle(corner) => {
                let reach = flat * corner;
                [reach.min(DVec2::ZERO).element_sum(), reach.max(DVec2::ZERO).element_sum()]
            }
            Trim::Outline(ref profile) => profile.extent(flat),
            Trim::Band(range) => {
                let along_meridian = |sideways: f64| match form {
                    Form::Round { major, minor } => sinusoid_extent(minor * sideways, minor * local.z, range)
                        .map(|value| value + major * sideways),
                    _ => {
                        let [a, b] = range.map(|v| form.meridian_point(v).dot(DVec2::new(sideways, local.z)));
                        hull([a; 2], [b; 2])
                    }
                };
                let sideways = flat.length();
                [along_meridian(-sideways)[0], along_meridian(sideways)[1]]
            }
            Trim::Sector { height, sweep } => {
                let [low, high] =
                    sinusoid_extent(flat.x, flat.y, [0.0, sweep]).map(|value| value * form.size());
                [low + (local.z * height).min(0.0), high + (local.z * height).max(0.0)]
            }
        };
        let at_origin = direction.dot(self.surface.frame.origin);
        [low + at_origin, high + at_origin]
    }

    /// A point of the patch with no special place.
    #[inline]
    pub fn witness(&self) -> Vec3 {
        let (frame, [a, b]) = (&self.surface.frame, [0, 1].map(generic_share));
        match self.trim {
            Trim::Body(ref body) => body.face_witness(self.face),
            Trim::Rectangle(corner) => frame.to_world((corner * DVec2::new(a, b)).extend(0.0)),
            Trim::Outline(ref profile) => profile.sides[0].span(frame).point_at_share(a),
            Trim::Band([start, end]) => {
                // A constant, which the compiler works out.
                let (sin, cos) = (TAU * a).sin_cos();
                self.surface.point(frame.x * cos + frame.y * sin, start + (end - start) * b)
            }
            Trim::Sector { height, sweep } => self.surface.point(frame.radial(sweep * a), height * b),
        }
    }

    /// A box that holds the patch. It is the least one, but for the face of a body that is turned.
    #[inline(always)]
    pub fn measure_bounds(&self) -> Bounds {
        let (frame, form) = (&self.surface.frame, self.surface.form);
        match (&self.trim, form) {
            (Trim::Rectangle(corner), _) => {
                let (x, y) = (frame.x * (0.5 * corner.x), frame.y * (0.5 * corner.y));
                Bounds::around(frame.origin + x + y, x.abs() + y.abs())
            }
            (Trim::Band(range), Form::Plane | Form::Ruled { .. }) => {
                let spread = (frame.x * frame.x + frame.y * frame.y).map(f64::sqrt);
                let [first, last] = range.map(|v| form.meridian_point(v));
                let circle = |at: DVec2| Bounds::around(frame.origin + frame.z * at.y, spread * at.x);
                circle(first).union(circle(last))
            }
            (Trim::Body(body), _) => body.face_bounds(self.face),
            _ => Bounds::from_extents(|axis| self.extent(axis)),
        }
    }
}
