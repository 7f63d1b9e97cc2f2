//! The surfaces of faces.

use cellform_kernel::{Chart, SurfaceGeometry, Vec3};
use rustc_hash::FxHashMap;

use crate::error::{ErrorKind, Result};
use crate::limits::MAX_NESTING;
use crate::space::Units;
use crate::text::Entity;
use crate::{spline, sweep};

/// A surface as the kernel's builder takes it.
pub enum Given {
    Analytic(SurfaceGeometry),
    Free(Chart),
}

/// The B-spline surfaces that have been read, by entity. Faces that share one are on one surface.
pub type Splines = FxHashMap<u64, Chart>;

/// The surface of an `ADVANCED_FACE` or a `FACE_SURFACE`, and whether its normal points out of the shell.
/// `points` lie along the face's edges.
pub fn of_face<P: Iterator<Item = Vec3>>(
    face: &Entity,
    points: P,
    units: Units,
    splines: &mut Splines,
) -> Result<(Given, bool)> {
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
        "SURFACE_OF_LINEAR_EXTRUSION" => {
            return Ok((sweep::extrusion(&surface, &Vec::from_iter(points), units)?, is_outward));
        }
        "SURFACE_OF_REVOLUTION" => {
            let (given, is_same) = sweep::revolution(&surface, &Vec::from_iter(points), units)?;
            return Ok((given, is_outward == is_same));
        }
        "OFFSET_SURFACE" => {
            let reason =
                format!("this face lies on an offset surface (#{}), which cannot be read", surface.id);
            return Err(face.error(ErrorKind::FreeForm, reason));
        }
        _ if spline::is_spline(&surface, "SURFACE") => {
            let read = || {
                Chart::of_nurbs(&spline::surface(&surface, units)?)
                    .map_err(|cause| spline::unsound(&surface, cause))
            };
            let chart = splines.get(&surface.id).cloned().map_or_else(read, Ok)?;
            splines.insert(surface.id, chart.clone());
            return Ok((Given::Free(chart), is_outward));
        }
        _ => return Err(surface.unexpected("a surface")),
    };
    Ok((Given::Analytic(geometry), is_outward))
}
