//! A surface with its coordinates, for those who mesh, draw or export faces, or build bodies of them.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;

use crate::geometry::{Form, Surface};
use crate::{BodyFace, Face, Frame, NurbsCurve, NurbsError, NurbsSurface, SurfaceGeometry, Vec3};

/// A whole surface of any kind, with coordinates (u, v) such that (u, v, normal) is right-handed.
///
/// | Surface | `u` | `v` |
/// | --- | --- | --- |
/// | Plane | x in its frame | y |
/// | Cylinder, cone | The angle about the axis | The length along a ruling |
/// | Sphere, torus | The angle about the axis | The angle from the equator |
/// | Free-form | 0 to 2π, roughly in step with length | The same |
///
/// A free-form surface goes on for a tenth of its width past each open border, along its tangents.
/// Clones share their data.
///
/// ```
/// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
///
/// let ball = Solid::new(Shape::Sphere { radius: 2.0 }, Frame::IDENTITY, Nature::Add);
/// let model = CellularModel::evaluate(&[ball])?;
/// let chart = model.faces().next().unwrap().chart();
/// let (point, normal) = chart.evaluate(chart.coordinates(Vec3::Y * 5.0));
/// assert!(point.distance(Vec3::Y * 2.0) < 1e-14 && normal.distance(Vec3::Y) < 1e-14);
/// # Ok::<(), cellform_kernel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Chart(pub(crate) Surface);

impl Chart {
    /// Of an analytic surface. None for a free-form one, or if a size is not finite or is out of range.
    pub fn new(geometry: SurfaceGeometry) -> Option<Chart> {
        let size = |value: f64| Some(value).filter(|value| value.is_finite() && *value > 0.0);
        let (frame, form) = match geometry {
            SurfaceGeometry::Plane { frame } => (frame, Form::Plane),
            SurfaceGeometry::Cylinder { frame, radius } => {
                (frame, Form::Ruled { radius: size(radius)?, sin: 0.0, cos: 1.0 })
            }
            SurfaceGeometry::Cone { frame, radius, half_angle } => {
                let (sin, cos) = half_angle.sin_cos();
                ((0.0..FRAC_PI_2).contains(&half_angle) && radius.is_finite())
                    .then_some((frame, Form::Ruled { radius, sin, cos }))?
            }
            SurfaceGeometry::Sphere { frame, radius } => {
                (frame, Form::Round { major: 0.0, minor: size(radius)? })
            }
            SurfaceGeometry::Torus { frame, major_radius: major, minor_radius: minor } => {
                size(major + minor).and(Some((frame, Form::Round { major, minor: size(minor)? })))?
            }
            SurfaceGeometry::FreeForm { .. } => return None,
        };
        Some(Chart(Surface::new(frame, form)))
    }

    /// Of a NURBS surface, with the same normal. Where opposite borders are within 1e-4 mm it closes,
    /// and a border that is no longer than that is a pole. It must have no crease.
    ///
    /// # Errors
    /// If it has no area, or more than 262,144 pieces.
    pub fn of_nurbs(surface: &NurbsSurface) -> Result<Chart, NurbsError> {
        Surface::of_nurbs(surface).map(Chart)
    }

    /// Its kind, its place and its sizes.
    pub fn geometry(&self) -> SurfaceGeometry {
        self.0.geometry()
    }

    /// The data of a free-form surface. Its parameters run as the coordinates do, at another pace.
    pub fn nurbs(&self) -> Option<NurbsSurface> {
        self.0.free.as_ref().map(|free| free.nurbs.placed(&self.0.frame))
    }

    /// Taken as given in a frame, and carried into the world.
    pub fn placed(&self, frame: &Frame) -> Chart {
        Chart(self.0.placed(frame))
    }

    /// The point at (u, v), and the unit normal.
    #[inline]
    pub fn evaluate(&self, at: [f64; 2]) -> (Vec3, Vec3) {
        self.0.evaluate(at.into())
    }

    /// The derivatives of the point by `u` and by `v`.
    pub fn slopes(&self, at: [f64; 2]) -> [Vec3; 2] {
        let Surface { frame, form, free, .. } = &self.0;
        match (free, *form) {
            (Some(free), _) => free.jet(at.into(), false).slopes.map(|slope| frame.vector_to_world(slope)),
            (_, Form::Plane) => [frame.x, frame.y],
            (_, form) => {
                let (east, normal) = (frame.z.cross(frame.radial(at[0])), self.evaluate(at).1);
                let speed = if let Form::Round { minor, .. } = form { minor } else { 1.0 };
                [east * form.meridian_point(at[1]).x, normal.cross(east) * speed]
            }
        }
    }

    /// Those of the nearest point. The angles of an analytic surface are from -π to π.
    #[inline]
    pub fn coordinates(&self, point: Vec3) -> [f64; 2] {
        self.0.coordinates(point).into()
    }

    /// The distance of a point, which is negative behind the surface, and the unit normal at the nearest point.
    #[inline]
    pub fn probe(&self, point: Vec3) -> (f64, Vec3) {
        let (height, normal, aside) = self.0.sound(point);
        (if aside > 0.0 { height.hypot(aside).copysign(height) } else { height }, normal)
    }

    /// Whether `u`, and `v`, come round after 2π.
    pub fn is_periodic(&self) -> [bool; 2] {
        [0, 1].map(|axis| self.0.is_periodic(axis))
    }

    /// The least and the greatest `v`, where all of the surface at that `v` is one point.
    pub fn poles(&self) -> [Option<f64>; 2] {
        match &self.0.free {
            Some(free) => [free.poles[0].map(|_| 0.0), free.poles[1].map(|_| TAU)],
            None => {
                self.0.form.v_range().map(|v| Some(v).filter(|v| v.is_finite() && !self.0.form.is_ring()))
            }
        }
    }

    /// For a free-form surface, the values of `u` and of `v` between which it is smooth and turns little.
    /// Empty for the others.
    pub fn breaks(&self) -> [&[f64]; 2] {
        self.0.free.as_ref().map_or([&[]; 2], |free| free.breaks.each_ref().map(Vec::as_slice))
    }

    /// For a free-form surface, the exact curve on which `u` (axis 0) or `v` (1) has one value, over a rising
    /// range of the other. It ends at the borders. None for the others, or if it has no length.
    pub fn level_curve(&self, axis: usize, level: f64, range: [f64; 2]) -> Option<NurbsCurve> {
        let is_sound = axis < 2 && DVec2::from(range).is_finite() && level.is_finite();
        let curve = self.0.free.as_ref().filter(|_| is_sound)?.level_curve(axis, level, range)?;
        Some(curve.nurbs([0.0, curve.length()])?.placed(&self.0.frame))
    }
}

impl Face<'_> {
    /// The surface that it lies on, with coordinates.
    pub fn chart(self) -> Chart {
        Chart(self.carrier().placed(&self.model.frame))
    }
}

impl BodyFace<'_> {
    /// The surface that it lies on, with coordinates.
    pub fn chart(self) -> Chart {
        Chart(self.carrier().clone())
    }
}
