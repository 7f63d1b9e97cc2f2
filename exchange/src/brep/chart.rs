//! The kernel's [`Chart`](cellform_kernel::Chart) of a face, turned so that it suits seams.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{Frame, SurfaceGeometry, Vec3};
use glam::DVec2;

use super::curve::Curve;

#[derive(Clone, Debug)]
pub struct Chart {
    pub surface: cellform_kernel::Chart,
    pub geometry: SurfaceGeometry,
    pub frame: Frame,
    is_periodic: [bool; 2],
}

/// The angle that is a whole number of turns from `angle` and nearest to `near`.
#[inline]
pub fn nearest_turn(angle: f64, near: f64) -> f64 {
    if (near - angle).abs() < PI { angle } else { angle + TAU * ((near - angle) / TAU).round() }
}

fn frame_of(geometry: &mut SurfaceGeometry) -> Option<&mut Frame> {
    use SurfaceGeometry::{Cone, Cylinder, FreeForm, Plane, Sphere, Torus};
    match geometry {
        Plane { frame } | Cylinder { frame, .. } | Cone { frame, .. } => Some(frame),
        Sphere { frame, .. } | Torus { frame, .. } | FreeForm { frame } => Some(frame),
        _ => None,
    }
}

impl Chart {
    fn new(surface: cellform_kernel::Chart) -> Option<Chart> {
        let mut geometry = surface.geometry();
        Some(Chart {
            frame: *frame_of(&mut geometry)?,
            geometry,
            is_periodic: surface.is_periodic(),
            surface,
        })
    }

    pub fn of(surface: cellform_kernel::Chart) -> Option<Chart> {
        Chart::new(surface).map(|chart| chart.about(chart.frame.z()))
    }

    /// With x from the axis alone, so that the seams of coaxial faces line up.
    pub fn about(&self, z: Vec3) -> Chart {
        self.turned(z, if z.x.abs() < 0.9 { Vec3::X } else { Vec3::Y })
    }

    /// With other axes, if it is a surface of revolution. Only a sphere may get another z.
    pub fn turned(&self, z: Vec3, x: Vec3) -> Chart {
        let turned = || {
            let mut geometry = Some(self.geometry).filter(|_| self.has_axis())?;
            *frame_of(&mut geometry)? = Frame::new(self.frame.origin(), z, x).ok()?;
            Chart::new(cellform_kernel::Chart::new(geometry)?)
        };
        turned().unwrap_or_else(|| self.clone())
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.geometry, SurfaceGeometry::Plane { .. })
    }

    /// Whether it is a cylinder or a cone.
    pub fn is_ruled(&self) -> bool {
        matches!(self.geometry, SurfaceGeometry::Cylinder { .. } | SurfaceGeometry::Cone { .. })
    }

    pub fn is_sphere(&self) -> bool {
        matches!(self.geometry, SurfaceGeometry::Sphere { .. })
    }

    pub fn is_free(&self) -> bool {
        matches!(self.geometry, SurfaceGeometry::FreeForm { .. })
    }

    pub fn has_axis(&self) -> bool {
        !self.is_plane() && !self.is_free()
    }

    /// The major and the minor radius, if it is a sphere or a torus.
    pub fn radii(&self) -> Option<[f64; 2]> {
        match self.geometry {
            SurfaceGeometry::Sphere { radius, .. } => Some([0.0, radius]),
            SurfaceGeometry::Torus { major_radius, minor_radius, .. } => Some([major_radius, minor_radius]),
            _ => None,
        }
    }

    /// Whether `u` (0) or `v` (1) comes round after a turn.
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.is_periodic[axis]
    }

    /// The least and the greatest `v`, where the surface ends in a point.
    pub fn poles(&self) -> [Option<f64>; 2] {
        self.surface.poles()
    }

    pub fn pole_point(&self, v: f64) -> Vec3 {
        let point = self.surface.evaluate([0.0, v]).0;
        if self.has_axis() { self.frame.to_world(Vec3::Z * self.frame.to_local(point).z) } else { point }
    }

    /// A point's x and y.
    #[inline]
    pub fn across(&self, point: Vec3) -> DVec2 {
        self.frame.to_local(point).truncate()
    }

    #[inline]
    pub fn coordinates(&self, point: Vec3) -> DVec2 {
        self.surface.coordinates(point).into()
    }

    /// The same place, with its angles as near as they can be to those of `near`.
    #[inline]
    pub fn lift(&self, at: DVec2, near: DVec2) -> DVec2 {
        let lift = |axis| if self.is_periodic(axis) { nearest_turn(at[axis], near[axis]) } else { at[axis] };
        DVec2::new(lift(0), lift(1))
    }

    pub fn radial(&self, u: f64) -> Vec3 {
        let (sin, cos) = u.sin_cos();
        self.frame.x() * cos + self.frame.y() * sin
    }

    /// The point and the unit normal.
    #[inline]
    pub fn evaluate(&self, at: DVec2) -> (Vec3, Vec3) {
        self.surface.evaluate(at.into())
    }

    /// The unsigned distance from the surface.
    #[inline]
    pub fn distance(&self, point: Vec3) -> f64 {
        self.surface.probe(point).0.abs()
    }

    /// The curve on which one coordinate is `level`. The other is its parameter.
    pub fn level_curve(&self, axis: usize, level: f64) -> Curve<'static> {
        let start = if axis == 0 { [level, 0.0] } else { [0.0, level] };
        let (origin, frame) = (self.surface.evaluate(start).0, &self.frame);
        match (self.radii(), axis) {
            _ if self.is_free() => Curve::Level { surface: self.surface.clone().into(), axis, level },
            (Some([major, minor]), 0) => {
                let radial = self.radial(level);
                Curve::Conic {
                    centre: frame.origin() + radial * major,
                    axes: [radial, frame.z()],
                    radii: [minor; 2],
                }
            }
            _ if self.is_plane() || axis == 0 => {
                Curve::Line { origin, direction: self.surface.slopes(start)[1 - axis] }
            }
            _ => {
                let Vec3 { x: radius, z: height, .. } = frame.to_local(origin);
                Curve::Conic {
                    centre: frame.to_world(Vec3::Z * height),
                    axes: [frame.x(), frame.y()],
                    radii: [radius; 2],
                }
            }
        }
    }
}
