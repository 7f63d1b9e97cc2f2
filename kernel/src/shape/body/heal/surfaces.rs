//! Brings a surface from outside into the kernel's form.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;

use crate::geometry::{Form, Surface};
use crate::resolution::{FARTHEST_CENTRE, MIN_DIMENSION};
use crate::{SurfaceGeometry, Vec3};

/// The surface on which `points` lie, with its origin near them, and whether its normal is the
/// opposite of the given one. None if a number is out of range.
pub fn convert(given: SurfaceGeometry, points: &[Vec3]) -> Option<(Surface, bool)> {
    let size = |value: f64| (MIN_DIMENSION..=FARTHEST_CENTRE).contains(&value).then_some(value);
    let surface = match given {
        SurfaceGeometry::Plane { frame } => Surface::plane(frame),
        SurfaceGeometry::Cylinder { frame, radius } => Surface::cylinder(frame, size(radius)?),
        SurfaceGeometry::Cone { frame, radius, half_angle } => {
            let (sin, cos) = half_angle.abs().sin_cos();
            let frame = if half_angle < 0.0 { frame.upside_down() } else { frame };
            size(radius.abs().max(if sin > 0.0 { MIN_DIMENSION } else { radius }))?;
            (half_angle.abs() < FRAC_PI_2 && radius.is_finite())
                .then_some(Surface::new(frame, Form::Ruled { radius, sin, cos }))?
        }
        SurfaceGeometry::Sphere { frame, radius } => {
            Surface::new(frame, Form::Round { major: 0.0, minor: size(radius)? })
        }
        SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
            let minor = size(minor_radius)?;
            size(major_radius.abs() + minor)?;
            let is_near = |special: &f64| (major_radius - special).abs() < MIN_DIMENSION;
            let major = [0.0, minor, -minor].into_iter().find(is_near).unwrap_or(major_radius);
            Surface::new(frame, Form::Round { major, minor })
        }
        SurfaceGeometry::FreeForm { .. } => return None,
    };
    (surface.frame.origin.abs().max_element() <= FARTHEST_CENTRE).then_some(())?;
    let misses = |distance: fn(&Surface, Vec3) -> f64| -> f64 {
        points.iter().map(|&point| distance(&surface, point).abs()).sum()
    };
    // Other systems have one surface where the kernel has two: both nappes of a cone, and both parts
    // of a torus that crosses its axis.
    let is_across = || 2.0 * misses(Surface::mirror_distance) < misses(Surface::distance);
    let (surface, is_turned) = match surface.form {
        Form::Ruled { radius, sin, cos } if sin > 0.0 && is_across() => {
            (Surface::new(surface.frame.upside_down(), Form::Ruled { radius: -radius, sin, cos }), false)
        }
        Form::Round { major, minor } if major <= -minor || (major != 0.0 && major < minor && is_across()) => {
            (Surface::new(surface.frame, Form::Round { major: -major, minor }), true)
        }
        _ => (surface.clone(), false),
    };
    Some((brought_near(surface, points), is_turned))
}

/// A far origin would cost digits. That of a cone goes to the narrow end of the points.
pub fn brought_near(surface: Surface, points: &[Vec3]) -> Surface {
    let Some(&first) = points.first() else { return surface };
    match surface.form {
        Form::Plane => Surface::plane(surface.frame.moved_to(surface.project(first))),
        Form::Ruled { .. } => {
            let lowest = points.iter().map(|&point| surface.v_of(point)).fold(f64::INFINITY, f64::min);
            starting_at(surface, lowest)
        }
        Form::Round { .. } | Form::Free { .. } => surface,
    }
}

/// A cylinder or a cone with its origin at `v`, or at its apex if that is next to it or comes first.
pub fn starting_at(surface: Surface, v: f64) -> Surface {
    let Form::Ruled { sin, cos, .. } = surface.form else { return surface };
    let apex = surface.form.v_range()[0];
    let (v, is_apex) = if v <= apex + MIN_DIMENSION { (apex, true) } else { (v, false) };
    let DVec2 { x: radius, y: height } = surface.form.meridian_point(v);
    let frame = surface.frame.moved_to(surface.frame.origin + surface.frame.z * height);
    Surface::new(frame, Form::Ruled { radius: if is_apex { 0.0 } else { radius }, sin, cos })
}
