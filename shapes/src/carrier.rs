//! Unbounded surfaces that know which side is their front.

use cellform_kernel::{
    BodyBuilder, Bounds, Chart, Face, Frame, Nature, NurbsSurface, ProfilePoint, Shape, Side, Solid,
    SurfaceGeometry, Vec3,
};
use glam::DVec2;

use crate::error::Result;
use crate::numeric::{Probe, approach, inner_shares};
use crate::tolerance::{ON, PARALLEL, SAME};

/// A line about which things turn.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub origin: Vec3,
    /// A unit vector.
    pub direction: Vec3,
}

impl Axis {
    pub fn of(frame: &Frame) -> Axis {
        Axis { origin: frame.origin(), direction: frame.z() }
    }

    pub fn foot(&self, point: Vec3) -> Vec3 {
        self.origin + self.direction * (point - self.origin).dot(self.direction)
    }

    /// The vector from the axis to a point.
    pub fn spoke(&self, point: Vec3) -> Vec3 {
        point - self.foot(point)
    }

    pub fn turned(&self, point: Vec3, angle: f64) -> Vec3 {
        self.turn(angle)(point)
    }

    /// The motion of any point.
    pub fn turn(&self, angle: f64) -> impl Fn(Vec3) -> Vec3 {
        let (sin, cos) = angle.sin_cos();
        move |point| point + self.spoke(point) * (cos - 1.0) + self.direction.cross(self.spoke(point)) * sin
    }
}

/// Some frame whose z is along `axis`. The world's, moved, if the numbers give none.
pub fn frame_about(origin: Vec3, axis: Vec3) -> Frame {
    let across = axis.normalize_or(Vec3::Z).any_orthonormal_vector();
    Frame::new(origin, axis, across).unwrap_or(Frame::at(origin))
}

/// A surface. Distances are positive in front, which for a face of a solid is outside.
#[derive(Clone, Debug)]
pub struct Carrier {
    pub geometry: SurfaceGeometry,
    /// Only where the geometry is free-form.
    chart: Option<Chart>,
    /// 1 if the front is that of the geometry, and otherwise -1.
    sign: f64,
}

impl From<SurfaceGeometry> for Carrier {
    fn from(geometry: SurfaceGeometry) -> Carrier {
        Carrier { geometry, chart: None, sign: 1.0 }
    }
}

impl Carrier {
    /// That of a face which has the solid on its side `inside`.
    pub fn of(face: Face, inside: Side) -> Carrier {
        let geometry = face.surface();
        let chart = matches!(geometry, SurfaceGeometry::FreeForm { .. }).then(|| face.chart());
        Carrier { geometry, chart, sign: 1.0 }.reversed_if(inside == Side::Front)
    }

    pub fn free(surface: &NurbsSurface) -> Result<Carrier> {
        let chart = Chart::of_nurbs(surface).map_err(crate::outline::bad_curve)?;
        Ok(Carrier { geometry: chart.geometry(), chart: Some(chart), sign: 1.0 })
    }

    pub fn plane(origin: Vec3, normal: Vec3) -> Carrier {
        SurfaceGeometry::Plane { frame: frame_about(origin, normal) }.into()
    }

    pub fn cylinder(axis: Axis, radius: f64) -> Carrier {
        SurfaceGeometry::Cylinder { frame: frame_about(axis.origin, axis.direction), radius }.into()
    }

    pub fn sphere(centre: Vec3, radius: f64) -> Carrier {
        SurfaceGeometry::Sphere { frame: Frame::at(centre), radius }.into()
    }

    /// What a straight line in a plane through the axis sweeps about it.
    pub fn turned_line(axis: Axis, ends: [Vec3; 2]) -> Carrier {
        let [a, b] = ends.map(|end| (axis.spoke(end).length(), axis.foot(end)));
        let (narrow, wide) = if a.0 <= b.0 { (a, b) } else { (b, a) };
        let rise = (wide.1 - narrow.1).dot(axis.direction);
        if rise.abs() <= ON {
            return Carrier::plane(narrow.1, axis.direction);
        }
        if wide.0 - narrow.0 <= ON {
            return Carrier::cylinder(Axis { origin: narrow.1, ..axis }, narrow.0);
        }
        let frame = frame_about(narrow.1, axis.direction * rise.signum());
        let radius = if narrow.0 <= ON { 0.0 } else { narrow.0 };
        SurfaceGeometry::Cone { frame, radius, half_angle: (wide.0 - narrow.0).atan2(rise.abs()) }.into()
    }

    /// What an arc in a plane through the axis sweeps about it. `on` is a point of the arc, off the axis.
    pub fn turned_arc(axis: Axis, centre: Vec3, on: Vec3) -> Carrier {
        let frame = frame_about(axis.foot(centre), axis.direction);
        let (major, radius) = (axis.spoke(centre).dot(axis.spoke(on).normalize()), centre.distance(on));
        match major.abs() <= ON {
            true => SurfaceGeometry::Sphere { frame, radius }.into(),
            false => SurfaceGeometry::Torus { frame, major_radius: major, minor_radius: radius }.into(),
        }
    }

    pub fn reversed_if(self, is_reversed: bool) -> Carrier {
        Carrier { sign: if is_reversed { -self.sign } else { self.sign }, ..self }
    }

    /// With its front towards a direction at one of its points.
    pub fn facing(self, point: Vec3, direction: Vec3) -> Carrier {
        let is_reversed = self.normal(point).dot(direction) < 0.0;
        self.reversed_if(is_reversed)
    }

    /// Adds a face that has the body behind it, and returns its number.
    pub fn add_face(&self, builder: &mut BodyBuilder, edges: Vec<(usize, bool)>) -> usize {
        let inside = if self.sign > 0.0 { Side::Back } else { Side::Front };
        match &self.chart {
            Some(chart) => builder.face_on(chart, inside, edges),
            None => builder.face(self.geometry, inside, edges),
        }
    }

    pub fn is_free(&self) -> bool {
        self.chart.is_some()
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.geometry, SurfaceGeometry::Plane { .. })
    }

    /// The signed distance, and the unit normal at the nearest point.
    #[inline(always)]
    pub fn probe(&self, point: Vec3) -> Probe {
        #[inline(always)]
        fn about(frame: &Frame, point: Vec3, meridian: impl Fn(DVec2) -> (f64, DVec2)) -> Probe {
            let height = (point - frame.origin()).dot(frame.z());
            let spoke = point - frame.origin() - frame.z() * height;
            let radius = spoke.length();
            let (distance, normal) = meridian(DVec2::new(radius, height));
            let outward = if radius > 0.0 { spoke * radius.recip() } else { frame.x() };
            (distance, outward * normal.x + frame.z() * normal.y)
        }
        let circle = |offset: DVec2, radius: f64| {
            let length = offset.length();
            (length - radius, if length > 0.0 { offset * length.recip() } else { DVec2::X })
        };
        let (distance, normal) = match &self.geometry {
            SurfaceGeometry::Plane { frame } => ((point - frame.origin()).dot(frame.z()), frame.z()),
            SurfaceGeometry::Cylinder { frame, radius } => {
                about(frame, point, |at| (at.x - radius, DVec2::X))
            }
            SurfaceGeometry::Cone { frame, radius, half_angle } => {
                let normal = DVec2::from_angle(-half_angle);
                about(frame, point, |at| ((at - DVec2::X * radius).dot(normal), normal))
            }
            SurfaceGeometry::Sphere { frame, radius } => about(frame, point, |at| circle(at, *radius)),
            SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
                about(frame, point, |at| circle(at - DVec2::X * major_radius, *minor_radius))
            }
            _ => self.chart.as_ref().map_or((f64::NAN, Vec3::NAN), |chart| chart.probe(point)),
        };
        (distance * self.sign, normal * self.sign)
    }

    pub fn distance(&self, point: Vec3) -> f64 {
        self.probe(point).0
    }

    pub fn normal(&self, point: Vec3) -> Vec3 {
        self.probe(point).1
    }

    pub fn project(&self, point: Vec3) -> Vec3 {
        let (distance, normal) = self.probe(point);
        point - normal * distance
    }

    /// The surface that lies a distance in front. None if a radius shrinks to nothing.
    pub fn offset(&self, distance: f64) -> Option<Carrier> {
        let by = distance * self.sign;
        if let Some(chart) = &self.chart {
            let (point, normal) =
                chart.evaluate(chart.breaks().map(|breaks| breaks[0].midpoint(breaks[breaks.len() - 1])));
            return Some(
                Carrier::free(&crate::offset::offset(chart, by)?)
                    .ok()?
                    .facing(point + normal * by, normal * self.sign),
            );
        }
        let grown = |radius: f64| Some(radius + by).filter(|radius| *radius >= SAME);
        let moved = |frame: Frame, by: f64| frame_about(frame.origin() + frame.z() * by, frame.z());
        let geometry = match self.geometry {
            SurfaceGeometry::Plane { frame } => SurfaceGeometry::Plane { frame: moved(frame, by) },
            SurfaceGeometry::Cylinder { frame, radius } => {
                SurfaceGeometry::Cylinder { frame, radius: grown(radius)? }
            }
            SurfaceGeometry::Cone { frame, radius, half_angle } => {
                let radius = radius + by / half_angle.cos();
                let frame = moved(frame, (-radius).max(0.0) / half_angle.tan());
                SurfaceGeometry::Cone { frame, radius: radius.max(0.0), half_angle }
            }
            SurfaceGeometry::Sphere { frame, radius } => {
                SurfaceGeometry::Sphere { frame, radius: grown(radius)? }
            }
            SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
                grown(minor_radius + major_radius.min(0.0))?;
                SurfaceGeometry::Torus { frame, major_radius, minor_radius: grown(minor_radius)? }
            }
            _ => return None,
        };
        Some(Carrier { geometry, chart: None, sign: self.sign })
    }

    /// Its curve in a plane across a direction along which it slides in itself. None if it does not slide.
    pub fn trace_along(&self, direction: Vec3, point: Vec3) -> Option<Carrier> {
        match &self.geometry {
            SurfaceGeometry::Plane { .. } => Some(self.clone()),
            SurfaceGeometry::Cylinder { frame, .. } if frame.z().cross(direction).length() <= PARALLEL => {
                Some(self.clone())
            }
            _ => None,
        }
        .filter(|_| self.normal(point).dot(direction).abs() <= PARALLEL)
    }

    /// If it turns in itself about an axis: a plane or a cylinder with the same curve in the plane through
    /// the axis and one of its points. Unlike the surface itself, that goes on across the axis.
    pub fn trace_about(&self, axis: Axis, point: Vec3) -> Option<Carrier> {
        let is_parallel = |frame: &Frame| frame.z().cross(axis.direction).length() <= PARALLEL;
        let is_centred = |frame: &Frame| axis.spoke(frame.origin()).length() <= ON;
        let normal = self.normal(point);
        let round = |radius: f64| {
            let direction = axis.direction.cross(axis.spoke(point)).normalize();
            let centre = point - normal * (self.sign * radius + self.distance(point));
            Carrier::cylinder(Axis { origin: centre, direction }, radius).facing(point, normal)
        };
        match &self.geometry {
            SurfaceGeometry::Plane { frame } if is_parallel(frame) => Some(self.clone()),
            SurfaceGeometry::Cylinder { frame, .. } | SurfaceGeometry::Cone { frame, .. }
                if is_parallel(frame) && is_centred(frame) =>
            {
                Some(Carrier::plane(self.project(point), normal))
            }
            SurfaceGeometry::Sphere { frame, radius } if is_centred(frame) => Some(round(*radius)),
            SurfaceGeometry::Torus { frame, minor_radius, .. } if is_parallel(frame) && is_centred(frame) => {
                Some(round(*minor_radius))
            }
            _ => None,
        }
    }

    /// A solid whose face 0 is the surface, and which has no other face within some bounds.
    pub fn solid_across(&self, bounds: Bounds) -> Option<Solid> {
        let (middle, reach) = (bounds.min.midpoint(bounds.max), 0.53 * bounds.min.distance(bounds.max) + 1.0);
        let revolve = |points: &[[f64; 3]]| Shape::Revolve {
            profile: points.iter().map(|&[x, y, bulge]| ProfilePoint { x, y, bulge }).collect(),
        };
        let (shape, frame) = match self.geometry {
            SurfaceGeometry::Plane { frame } => {
                let length = reach + self.distance(middle).abs();
                let shape = Shape::Block { length, width: 2.0 * reach, height: 2.0 * reach };
                let origin = self.project(middle) - (frame.x() + frame.y()) * reach;
                (shape, Frame::new(origin, frame.y(), frame.z()).ok()?)
            }
            SurfaceGeometry::Cylinder { frame, radius } => {
                let origin = Axis::of(&frame).foot(middle) - frame.z() * reach;
                (Shape::Cylinder { radius, height: 2.0 * reach }, frame_about(origin, frame.z()))
            }
            SurfaceGeometry::Cone { frame, radius, half_angle } => {
                let (slope, level) = (half_angle.tan(), (middle - frame.origin()).dot(frame.z()));
                let (low, high) = ((level - reach).max(-radius / slope), level + reach);
                let [radius, top_radius] =
                    [low, high].map(|z| Some(radius + z * slope).filter(|r| *r >= SAME).unwrap_or(0.0));
                let frame = frame_about(frame.origin() + frame.z() * low, frame.z());
                (Shape::Cone { radius, top_radius, height: high - low }, frame)
            }
            SurfaceGeometry::Sphere { frame, radius } => (Shape::Sphere { radius }, frame),
            SurfaceGeometry::Torus { frame, major_radius, minor_radius }
                if major_radius - minor_radius > SAME =>
            {
                (Shape::Torus { major_radius, minor_radius }, frame)
            }
            SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
                let half_sweep = (-major_radius / minor_radius).clamp(-1.0, 1.0).acos();
                let (apex, bulge) = (minor_radius * half_sweep.sin(), (half_sweep / 4.0).tan());
                let outermost = major_radius + minor_radius;
                (revolve(&[[0.0, -apex, bulge], [outermost, 0.0, bulge], [0.0, apex, 0.0]]), frame)
            }
            _ => return None,
        };
        shape.validate().ok().map(|()| Solid::new(shape, frame, Nature::Add))
    }
}

/// Points of the short stretch of two surfaces' section between two of its points.
pub fn section_between(pair: [&Carrier; 2], [start, end]: [Vec3; 2]) -> Vec<Vec3> {
    if pair.iter().all(|carrier| carrier.is_plane()) {
        return Vec::new();
    }
    let on_both = |share: f64| {
        let near = pair[0].project(start.lerp(end, share));
        approach(2, |k, point| pair[k].probe(point), near).0
    };
    inner_shares(4).map(on_both).collect()
}
