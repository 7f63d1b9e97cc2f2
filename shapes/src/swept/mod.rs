//! Solids that an outline leaves as it moves.

mod draft;
mod fair;
mod helix;
mod loft;
mod path;
mod tube;

use std::f64::consts::TAU;

use cellform_kernel::{MAX_COORDINATE, Vec3};
use glam::DAffine3;

pub use self::path::{Bend, Waypoint};
use self::tube::{Motion, Tube};
use crate::carrier::Axis;
use crate::error::{Error, Result};
use crate::outline::Outline;
use crate::piece::Piece;
use crate::tolerance::{ON, SAME};

/// A face of a swept solid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Swept {
    /// The outline where it starts.
    #[default]
    Start,
    /// The outline where it ends.
    End,
    /// What the side with this number sweeps.
    Side(usize),
}

const Z_AXIS: Axis = Axis { origin: Vec3::ZERO, direction: Vec3::Z };

/// Lays (radius, z) in the xz plane. Its normal is then -y, so that it moves off backwards as it turns.
fn upright() -> DAffine3 {
    DAffine3::from_cols(Vec3::X, Vec3::Z, -Vec3::Y, Vec3::ZERO)
}

fn check_size(name: &str, value: f64) -> Result<()> {
    match (SAME..=MAX_COORDINATE).contains(&value) {
        true => Ok(()),
        false => Err(Error::input(format!("{name} is {value}, but must be from {SAME} to {MAX_COORDINATE}"))),
    }
}

impl Outline {
    /// From z = 0 up to a height. `insets` are how far the sides lie within the outline at the bottom and at the
    /// top: zero for upright sides.
    ///
    /// # Errors
    /// If a side vanishes on the way, or the solid crosses itself.
    pub fn extruded(&self, height: f64, insets: [f64; 2]) -> Result<Piece<Swept>> {
        check_size("height", height)?;
        if insets.iter().any(|inset| inset.abs() > ON) {
            return draft::drafted(self, height, insets);
        }
        let mut tube = Tube::start(self, DAffine3::IDENTITY, Vec3::Z)?;
        tube.advance(Motion::Shift(Vec3::Z), DAffine3::from_translation(Vec3::Z * height))?;
        tube.finish()
    }

    /// As (radius, z), turned about z from the xz plane towards y, by up to 360 degrees.
    ///
    /// # Errors
    /// If it crosses the axis.
    pub fn turned(&self, degrees: f64) -> Result<Piece<Swept>> {
        if !(SAME..=360.0).contains(&degrees) {
            return Err(Error::input(format!(
                "the turn is {degrees}, but must be above 0 and at most 360 degrees"
            )));
        }
        if self.extent(glam::DVec2::X)[0] < -ON {
            return Err(Error::input("the profile crosses the axis"));
        }
        let angle = degrees.to_radians();
        let mut tube = Tube::start(self, upright(), Vec3::Y)?;
        if TAU - angle <= ON {
            return tube.close(Z_AXIS);
        }
        tube.advance(Motion::Turn(Z_AXIS, angle), DAffine3::from_rotation_z(angle) * upright())?;
        tube.finish()
    }
}
