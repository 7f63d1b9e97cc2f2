//! How closely a mesh follows the true surface.

use cellform_kernel::MAX_COORDINATE;

use crate::Error;
use crate::error::in_range;
use crate::tolerance::{DISPLAY_CHORD, EXPORT_CHORD, LEAST_CHORD, MESH_ANGLE, MESH_ANGLES};

/// How closely a mesh follows the true surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fineness {
    pub(super) chord: f64,
    pub(super) angle: f64,
}

impl Fineness {
    /// No point of the mesh is further than `chord` millimetres from the true surface. However
    /// small a circle is, it has a point every 15 degrees.
    ///
    /// # Errors
    /// If `chord` is below 1e-6 or beyond the kernel's largest coordinate.
    pub fn new(chord: f64) -> Result<Fineness, Error> {
        let chord = in_range("chord tolerance", chord, [LEAST_CHORD, MAX_COORDINATE])?;
        Ok(Fineness { chord, angle: MESH_ANGLE.to_radians() })
    }

    /// A chord tolerance of a thousandth of `size`, which looks smooth when something that large
    /// fills a screen.
    pub fn for_display(size: f64) -> Fineness {
        Fineness::nearest(DISPLAY_CHORD * size)
    }

    /// A chord tolerance of a ten-thousandth of `size`, for making something that large.
    pub fn for_export(size: f64) -> Fineness {
        Fineness::nearest(EXPORT_CHORD * size)
    }

    fn nearest(chord: f64) -> Fineness {
        let chord = if chord.is_nan() { MAX_COORDINATE } else { chord.clamp(LEAST_CHORD, MAX_COORDINATE) };
        Fineness { chord, angle: MESH_ANGLE.to_radians() }
    }

    /// With another angle between the points of a circle.
    ///
    /// # Errors
    /// If it is not from 0.1 to 30 degrees.
    pub fn with_angle(self, degrees: f64) -> Result<Fineness, Error> {
        Ok(Fineness { angle: in_range("angle in degrees", degrees, MESH_ANGLES)?.to_radians(), ..self })
    }

    /// The chord tolerance, in millimetres.
    pub fn chord(self) -> f64 {
        self.chord
    }
}
