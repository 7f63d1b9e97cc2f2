//! Which stretches of a handle's way are valid.

use std::ops::RangeInclusive;

use cellform_features::{Drive, Handle, HandleKind, Model};
use cellform_kernel::{Bounds, Vec3};
use cellform_sampling::{Options, Stretch, map_line};

use crate::Error;
use crate::crowding::{Room, UNASKED};
use crate::grip::slider_rate;
use crate::overlay::bounds;

/// A track runs past the model by this share of the model's diagonal.
const OVERRUN: f64 = 0.12;
/// A slider's track runs this many pixels to either side.
const SLIDER_REACH: f64 = 120.0;
/// Degrees between the points of an arc.
const ARC_STEP: f64 = 5.0;
/// Each side of a track is searched for a crowd at so many places, and the gap before one halved so often.
const PROBES: u32 = 8;

/// The way of a handle along one of its numbers, with the others as they are.
#[derive(Clone, Debug)]
pub struct Track {
    handle: Handle,
    drive: usize,
    stretches: Vec<Stretch>,
}

/// Maps the way of a handle of `model`: one track for each of its numbers.
///
/// A line runs across the model and a little beyond, an arc all the way round. Either ends early where
/// hundreds more solids would overlap than do now. This validates about a hundred states for each track, on
/// the current rayon pool.
pub fn tracks(model: &Model, handle: &Handle) -> Result<Vec<Track>, Error> {
    tracks_within(model, handle, &Options::default())
}

/// With the time limit of `limits` for each track, and their cancellation.
pub(crate) fn tracks_within(model: &Model, handle: &Handle, limits: &Options) -> Result<Vec<Track>, Error> {
    let solved = model.solve()?;
    let (around, room) = (bounds(&solved), Room::around(&solved, UNASKED));
    let track = |(index, drive): (usize, &Drive)| {
        let mut options = limits.clone();
        let ends = <[f64; 2]>::from(range(handle, drive, around).into_inner());
        let [low, high] = ends.map(|end| room.map_or(end, |room| uncrowded(model, drive, end, room)));
        options.ranges.push((drive.name.clone(), low..=high));
        Ok(Track { handle: handle.clone(), drive: index, stretches: map_line(model, &drive.name, &options)? })
    };
    handle.drives.iter().enumerate().map(track).collect()
}

/// How far a number can go towards `end` before the model is crowded.
fn uncrowded(model: &Model, drive: &Drive, end: f64, room: Room) -> f64 {
    let is_crowded = |value: f64| model.solve_with(&[(drive.id, value)]).is_ok_and(|it| !room.holds(&it));
    let probe = |k: u32| drive.value + (end - drive.value) * f64::from(k) / f64::from(PROBES);
    let Some(first) = (1..=PROBES).find(|&k| is_crowded(probe(k))) else { return end };
    let halved = |(near, far): (f64, f64), _| {
        let middle = near.midpoint(far);
        if is_crowded(middle) { (near, middle) } else { (middle, far) }
    };
    (0..PROBES).fold((probe(first - 1), probe(first)), halved).0
}

fn range(handle: &Handle, drive: &Drive, Bounds { min, max }: Bounds) -> RangeInclusive<f64> {
    let [down, up] = match handle.kind {
        HandleKind::Angular => [-180.0, 180.0],
        HandleKind::Linear | HandleKind::Planar if drive.direction != Vec3::ZERO => {
            let (unit, speed) = (drive.direction.normalize(), drive.direction.length());
            let middle = (min.midpoint(max) - handle.at).dot(unit);
            let half = ((max - min) / 2.0).dot(unit.abs()) + OVERRUN * min.distance(max);
            [(middle - half).min(0.0) / speed, (middle + half).max(0.0) / speed]
        }
        _ => [-SLIDER_REACH, SLIDER_REACH].map(|pixels| pixels * slider_rate(drive.value)),
    };
    drive.value + down..=drive.value + up
}

impl Track {
    /// The number that changes along it.
    pub fn drive(&self) -> &Drive {
        &self.handle.drives[self.drive]
    }

    /// The verdicts, by ascending value.
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// Where the handle is at a value. A slider stays where it is, since its track lies on the screen.
    pub fn point(&self, value: f64) -> Vec3 {
        let (Handle { at, center, .. }, drive) = (&self.handle, self.drive());
        let by = value - drive.value;
        if self.handle.kind != HandleKind::Angular {
            return *at + drive.direction * by;
        }
        let (arm, (sin, cos)) = ((*at - *center).reject_from(drive.direction), by.to_radians().sin_cos());
        *at + arm * (cos - 1.0) + drive.direction.cross(arm) * sin
    }

    /// A stretch as a polyline in the world.
    pub fn path(&self, stretch: &Stretch) -> Vec<Vec3> {
        let span = stretch.to - stretch.from;
        let is_arc = self.handle.kind == HandleKind::Angular;
        let sides = if is_arc { (span.min(360.0) / ARC_STEP).ceil().max(1.0) as u32 } else { 1 };
        (0..=sides).map(|k| self.point(stretch.from + span * f64::from(k) / f64::from(sides))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_track_ends_before_a_thousand_holes_run_into_each_other() {
        let model = Model::parse(include_str!("../tests/perforated.toml")).unwrap();
        let solved = model.solve().unwrap();
        let reach = |feature: &str, end: f64| {
            let handle = solved.handles(feature).into_iter().find(|it| it.name == "diameter").unwrap();
            uncrowded(&model, &handle.drives[0], end, Room::around(&solved, UNASKED).unwrap())
        };
        // The holes are 10 apart.
        assert!((9.5..10.0).contains(&reach("vent", 900.0)));
        assert_eq!([reach("vent", -900.0), reach("port", 100.0)], [-900.0, 100.0]);
    }
}
