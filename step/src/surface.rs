//! The surfaces of faces.

use cellform_kernel::SurfaceGeometry;

use crate::error::{ErrorKind, Result};
use crate::limits::MAX_NESTING;
use crate::space::Units;
use crate::text::Entity;

/// The surface of an `ADVANCED_FACE` or a `FACE_SURFACE`, and whether its normal points out of the shell.
pub fn of_face(face: &Entity, units: Units) -> Result<(SurfaceGeometry, bool)> {
    let (mut surface, mut is_outward) = (face.field(2).entity()?, face.field(3).flag());
    for _ in 0..MAX_NESTING {
        if surface.keyword() == "RECTANGULAR_TRIMMED_SURFACE" {
            is_outward ^= surface.field(6).flag() != surface.field(7).flag();
            surface = surface.field(1).entity()?;
        }
    }
    let (frame, length) =
        (|| units.frame(surface.field(1)), |index: usize| units.length(surface.field(index)));
    let geometry = match surface.keyword() {
        "PLANE" => SurfaceGeometry::Plane { frame: frame()? },
        "CYLINDRICAL_SURFACE" => SurfaceGeometry::Cylinder { frame: frame()?, radius: length(2)? },
        "CONICAL_SURFACE" => {
            let half_angle = surface.field(3).number()? * units.angle;
            SurfaceGeometry::Cone { frame: frame()?, radius: length(2)?, half_angle }
        }
        "SPHERICAL_SURFACE" => SurfaceGeometry::Sphere { frame: frame()?, radius: length(2)? },
        "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
            let major_radius = length(2)? * if surface.field(4).flag() { 1.0 } else { -1.0 };
            SurfaceGeometry::Torus { frame: frame()?, major_radius, minor_radius: length(3)? }
        }
        _ => {
            let Some(kind) = surface.keywords().find_map(free_form) else {
                return Err(surface.unexpected("a surface"));
            };
            let reason = format!(
                "this face is free-form: it lies on {kind} (#{}). Only planes, cylinders, cones, spheres and \
                 tori can be read",
                surface.id
            );
            return Err(face.error(ErrorKind::FreeForm, reason));
        }
    };
    Ok((geometry, is_outward))
}

fn free_form(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        "SURFACE_OF_LINEAR_EXTRUSION" => "an extruded curve",
        "SURFACE_OF_REVOLUTION" => "a revolved curve",
        "OFFSET_SURFACE" => "an offset surface",
        "BEZIER_SURFACE" | "UNIFORM_SURFACE" | "QUASI_UNIFORM_SURFACE" => "a B-spline surface",
        _ if keyword.starts_with("B_SPLINE_SURFACE") => "a B-spline surface",
        _ => return None,
    })
}
