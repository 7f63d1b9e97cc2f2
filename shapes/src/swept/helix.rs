//! Helical sweeps, and the threads that they cut.

use std::f64::consts::TAU;

use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
use glam::{DAffine3, DVec2};

use super::tube::{Motion, Tube};
use super::{Swept, check_size, upright};
use crate::error::{Error, Result};
use crate::outline::{Course, Outline, Segment};
use crate::piece::Piece;
use crate::tolerance::SAME;

const MOST_TURNS: f64 = 200.0;

impl Outline {
    /// As (radius, z), turned about z from the xz plane while it rises by the pitch in each turn. A negative pitch
    /// makes it left-handed: it still rises, but turns clockwise.
    ///
    /// # Errors
    /// If it reaches the axis, or one turn runs into the next.
    pub fn coiled(&self, pitch: f64, turns: f64) -> Result<Piece<Swept>> {
        check_size("the size of the pitch", pitch.abs())?;
        if !(SAME..=MOST_TURNS).contains(&turns) {
            return Err(Error::input(format!(
                "it has {turns} turns, but must have above 0 and at most {MOST_TURNS}"
            )));
        }
        if self.extent(DVec2::X)[0] < SAME {
            return Err(Error::input("the profile must stay clear of the axis"));
        }
        let [low, high] = self.extent(DVec2::Y);
        if turns >= 1.0 && high - low > pitch.abs() - SAME {
            return Err(Error::input(
                "the profile must be less high than the pitch, or the turns would touch",
            ));
        }
        // A face of at most half a turn never comes back near itself.
        let legs = (2.0 * turns).ceil();
        let (angle, rise) = (TAU.copysign(pitch) * turns / legs, pitch / TAU);
        let mut tube = Tube::start(self, upright(), Vec3::Y * angle)?;
        for leg in 1..=legs as u32 {
            let turn = angle * f64::from(leg);
            let to = DAffine3::from_translation(Vec3::Z * (rise * turn))
                * DAffine3::from_rotation_z(turn)
                * upright();
            tube.advance(Motion::Screw { angle, rise }, to)?;
        }
        tube.finish()
    }
}

impl Piece<Swept> {
    /// A rod from z = 0 up, with the basic profile of ISO 68-1: flanks at 60 degrees, a crest an eighth of the pitch
    /// wide and a root a quarter. The middle of the crest passes through the x axis. Sides: 0 the crest, 1 the flanks,
    /// 2 the root.
    ///
    /// # Errors
    /// If the pitch is too coarse for the diameter.
    pub fn thread(diameter: f64, pitch: f64, length: f64) -> Result<Piece<Swept>> {
        [("diameter", diameter), ("length", length)]
            .into_iter()
            .try_for_each(|(name, size)| check_size(name, size))?;
        let (step, radius, slope) = (pitch.abs(), 0.5 * diameter, 3f64.sqrt());
        let root = radius - slope * step * 5.0 / 16.0;
        check_size("the size of the pitch", step)?;
        if root < SAME {
            return Err(Error::input("the pitch is too coarse for the diameter"));
        }
        // The groove stands a little proud of the rod, and starts and ends clear of it, away from its x axis.
        let (mouth, lead) = (15.0 / 32.0 * step, 1.13);
        let outer = root + slope * (mouth - step / 8.0);
        let corners = [[root, step / 8.0], [root, -step / 8.0], [outer, -mouth], [outer, mouth]];
        let outline =
            Outline::new(&[corners.map(|start| Segment { start, course: Course::Bulge(0.0) }).into()])?;
        let mut groove = outline.coiled(pitch, length / step + 2.0 * lead - 1.0)?;
        let start = Vec3::X.rotate_z(-lead * TAU.copysign(pitch));
        groove.solid.frame = Frame::new(Vec3::Z * ((0.5 - lead) * step), Vec3::Z, start)?;
        groove.solid.nature = Nature::Remove;
        let rod = Solid::new(Shape::Cylinder { radius, height: length }, Frame::IDENTITY, Nature::Add);
        let model = CellularModel::evaluate(&[rod, groove.solid])?;
        Piece::of_cells(&model, &model.lumps().concat(), Nature::Add, |source| {
            Some(match source.owner.index() {
                0 => [Swept::Side(0), Swept::Start, Swept::End][source.face],
                _ if groove.faces[source.face] == Swept::Side(0) => Swept::Side(2),
                _ => Swept::Side(1),
            })
        })
    }
}
