//! Coordinates on a surface.
//!
//! On a curved surface `u` is the angle about the axis and `v` runs along the meridian, so that
//! (u, v, normal) is right-handed. On a plane they are x and y.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{SurfaceGeometry, Vec3};
use glam::DVec2;

use super::curve::Curve;

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Plane,
    /// A cylinder or a cone. `v` is a length, from where it has this radius.
    Ruled {
        radius: f64,
        sin: f64,
        cos: f64,
    },
    /// A sphere or a torus. `v` is an angle.
    Round {
        major: f64,
        minor: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Chart {
    pub origin: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    pub z: Vec3,
    pub form: Form,
}

/// The angle that is a whole number of turns from `angle` and nearest to `near`.
#[inline]
pub fn nearest_turn(angle: f64, near: f64) -> f64 {
    if (near - angle).abs() < PI { angle } else { angle + TAU * ((near - angle) / TAU).round() }
}

impl Chart {
    pub fn of(surface: SurfaceGeometry) -> Option<Chart> {
        let (frame, form) = match surface {
            SurfaceGeometry::Plane { frame } => (frame, Form::Plane),
            SurfaceGeometry::Cylinder { frame, radius } => {
                (frame, Form::Ruled { radius, sin: 0.0, cos: 1.0 })
            }
            SurfaceGeometry::Cone { frame, radius, half_angle } => {
                (frame, Form::Ruled { radius, sin: half_angle.sin(), cos: half_angle.cos() })
            }
            SurfaceGeometry::Sphere { frame, radius } => (frame, Form::Round { major: 0.0, minor: radius }),
            SurfaceGeometry::Torus { frame, major_radius: major, minor_radius: minor } => {
                (frame, Form::Round { major, minor })
            }
            _ => return None,
        };
        let chart = Chart { origin: frame.origin(), x: frame.x(), y: frame.y(), z: frame.z(), form };
        Some(if chart.is_plane() { chart } else { chart.about(chart.z) })
    }

    /// With x from the axis alone, so that the seams of coaxial faces line up.
    pub fn about(&self, z: Vec3) -> Chart {
        let x = if z.x.abs() < 0.9 { Vec3::X } else { Vec3::Y }.reject_from_normalized(z).normalize();
        Chart { x, y: z.cross(x), z, ..*self }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane)
    }

    pub fn is_sphere(&self) -> bool {
        matches!(self.form, Form::Round { major: 0.0, .. })
    }

    /// Whether `u` (0) or `v` (1) comes round after a turn.
    pub fn is_periodic(&self, axis: usize) -> bool {
        match self.form {
            Form::Plane => false,
            Form::Ruled { .. } => axis == 0,
            Form::Round { major, minor } => axis == 0 || major > minor,
        }
    }

    /// The least and the greatest `v`, where the surface ends on its axis.
    pub fn poles(&self) -> [Option<f64>; 2] {
        match self.form {
            Form::Ruled { radius, sin, .. } if sin > 0.0 => [Some(-radius / sin), None],
            Form::Round { major, minor } if major <= minor => {
                let limit = (-major / minor).min(1.0).acos();
                [Some(-limit), Some(limit)]
            }
            _ => [None; 2],
        }
    }

    pub fn pole_point(&self, v: f64) -> Vec3 {
        self.origin + self.z * self.meridian(v).0.y
    }

    /// A point's x and y.
    #[inline]
    pub fn across(&self, point: Vec3) -> DVec2 {
        let offset = point - self.origin;
        DVec2::new(offset.dot(self.x), offset.dot(self.y))
    }

    /// The coordinates of the nearest point, with angles from -π to π.
    #[inline]
    pub fn coordinates(&self, point: Vec3) -> DVec2 {
        let (across, height) = (self.across(point), (point - self.origin).dot(self.z));
        let v = match self.form {
            Form::Plane => return across,
            Form::Ruled { radius, sin, cos } => (across.length() - radius) * sin + height * cos,
            Form::Round { major, .. } => height.atan2(across.length() - major),
        };
        DVec2::new(across.to_angle(), v)
    }

    /// The same place, with its angles as near as they can be to those of `near`.
    #[inline]
    pub fn lift(&self, at: DVec2, near: DVec2) -> DVec2 {
        let lift = |axis| if self.is_periodic(axis) { nearest_turn(at[axis], near[axis]) } else { at[axis] };
        DVec2::new(lift(0), lift(1))
    }

    /// The point and the normal at `v`, as (distance from the axis, height).
    pub fn meridian(&self, v: f64) -> (DVec2, DVec2) {
        match self.form {
            Form::Plane => (DVec2::new(v, 0.0), DVec2::Y),
            Form::Ruled { radius, sin, cos } => {
                (DVec2::new(radius + v * sin, v * cos), DVec2::new(cos, -sin))
            }
            Form::Round { major, minor } => {
                let normal = DVec2::from_angle(v);
                (DVec2::new(major, 0.0) + minor * normal, normal)
            }
        }
    }

    pub fn radial(&self, u: f64) -> Vec3 {
        let (sin, cos) = u.sin_cos();
        self.x * cos + self.y * sin
    }

    /// The point and the unit normal.
    pub fn evaluate(&self, at: DVec2) -> (Vec3, Vec3) {
        if self.is_plane() {
            return (self.origin + self.x * at.x + self.y * at.y, self.z);
        }
        let (radial, (point, normal)) = (self.radial(at.x), self.meridian(at.y));
        (self.origin + radial * point.x + self.z * point.y, radial * normal.x + self.z * normal.y)
    }

    /// The unsigned distance from the surface.
    #[inline]
    pub fn distance(&self, point: Vec3) -> f64 {
        let (reach, height) = (self.across(point).length(), (point - self.origin).dot(self.z));
        match self.form {
            Form::Plane => height,
            Form::Ruled { radius, sin, cos } => (reach - radius) * cos - height * sin,
            Form::Round { major, minor } => DVec2::new(reach - major, height).length() - minor,
        }
        .abs()
    }

    /// The curve on which one coordinate is `level`. The other is its parameter.
    pub fn level_curve(&self, axis: usize, level: f64) -> Curve<'static> {
        let Chart { origin, x, y, z, form } = *self;
        match (form, axis) {
            (Form::Plane, 0) => Curve::Line { origin: origin + x * level, direction: y },
            (Form::Plane, _) => Curve::Line { origin: origin + y * level, direction: x },
            (Form::Ruled { radius, sin, cos }, 0) => {
                let radial = self.radial(level);
                Curve::Line { origin: origin + radial * radius, direction: radial * sin + z * cos }
            }
            (Form::Round { major, minor }, 0) => {
                let radial = self.radial(level);
                Curve::Conic { centre: origin + radial * major, axes: [radial, z], radii: [minor; 2] }
            }
            _ => {
                let at = self.meridian(level).0;
                Curve::Conic { centre: origin + z * at.y, axes: [x, y], radii: [at.x; 2] }
            }
        }
    }
}
