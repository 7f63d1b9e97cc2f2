//! From pointer movement on a handle to values.

use cellform_features::{Drive, Handle, HandleKind, ParameterId};
use cellform_kernel::Vec3;

use crate::tolerance::{GRAZING, tidy};

/// A slider changes its number by the number's own size over this many pixels.
const SLIDER_PIXELS: f64 = 120.0;
/// So that a slider can leave zero.
const LEAST_SLIDER_SIZE: f64 = 10.0;

/// Where a pointer is: the line of sight through it, and its height on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pointer {
    origin: Vec3,
    direction: Vec3,
    height: f64,
}

impl Pointer {
    /// The line of sight is in the world, and `direction` need not be a unit. `height` is in pixels and
    /// grows upwards from anywhere; only a slider reads it.
    pub fn new(origin: Vec3, direction: Vec3, height: f64) -> Pointer {
        Pointer { origin, direction: direction.normalize_or_zero(), height }
    }

    /// How many times `along` from `point` the line comes nearest to the line of sight.
    fn on_line(self, point: Vec3, along: Vec3) -> Option<f64> {
        let across = along.reject_from(self.direction);
        (across.length() > GRAZING * along.length())
            .then(|| (self.origin - point).dot(across) / across.length_squared())
    }

    /// From `point` to where the line of sight meets the plane through it.
    fn on_plane(self, point: Vec3, normal: Vec3) -> Option<Vec3> {
        let slope = self.direction.dot(normal);
        let offset = self.origin - point;
        (slope.abs() > GRAZING * normal.length())
            .then(|| offset - self.direction * offset.dot(normal) / slope)
    }
}

/// A handle that a pointer has taken hold of.
///
/// Values follow from where the pointer is now and where it took hold, so nothing drifts in a long drag.
#[derive(Clone, Debug)]
pub struct Grip {
    handle: Handle,
    start: Pointer,
}

impl Grip {
    /// Takes hold of a handle. The pointer need not be exactly on it.
    pub fn new(handle: Handle, start: Pointer) -> Grip {
        Grip { handle, start }
    }

    /// The handle as it was when taken hold of.
    pub fn handle(&self) -> &Handle {
        &self.handle
    }

    /// The value of each of the handle's numbers with the pointer at `now`, as a multiple of `step`.
    ///
    /// A number that has moved by less than half a step keeps its value, even if that is no multiple. A
    /// step of zero does not snap. An angle stays within half a turn of where it was. There are no values
    /// while the handle's line or plane is seen end on.
    pub fn values(&self, now: Pointer, step: f64) -> Option<Vec<(ParameterId, f64)>> {
        let drives = self.handle.drives.iter().zip(self.travel(now)?);
        let values: Vec<_> = drives.map(|(drive, by)| (drive.id, snapped(drive.value, by, step))).collect();
        values.iter().all(|(_, value)| value.is_finite()).then_some(values)
    }

    fn travel(&self, now: Pointer) -> Option<[f64; 2]> {
        let Handle { at, center, .. } = self.handle;
        let along = |drive: &Drive| {
            Some(now.on_line(at, drive.direction)? - self.start.on_line(at, drive.direction)?)
        };
        match (self.handle.kind, &self.handle.drives[..]) {
            (HandleKind::Slider, [drive]) => {
                Some([(now.height - self.start.height) * slider_rate(drive.value), 0.0])
            }
            (HandleKind::Angular, [drive]) => {
                let axis = drive.direction;
                let hub = center + (at - center).project_onto(axis);
                let (from, to) = (self.start.on_plane(hub, axis)?, now.on_plane(hub, axis)?);
                Some([from.cross(to).dot(axis).atan2(from.dot(to)).to_degrees(), 0.0])
            }
            (_, [drive]) => Some([along(drive)?, 0.0]),
            (_, [first, second]) => {
                let (u, v) = (first.direction, second.direction);
                let normal = u.cross(v);
                match self.start.on_plane(at, normal).zip(now.on_plane(at, normal)) {
                    Some((from, to)) => {
                        let parts = [(to - from).cross(v), u.cross(to - from)];
                        Some(parts.map(|part| part.dot(normal) / normal.length_squared()))
                    }
                    // Edge on, the plane is a line, and the number that shows better moves along it.
                    None => {
                        let shown = |direction: Vec3| direction.normalize().cross(now.direction).length();
                        Some(if shown(u) >= shown(v) { [along(first)?, 0.0] } else { [0.0, along(second)?] })
                    }
                }
            }
            _ => None,
        }
    }
}

/// Units for each pixel, for a slider that starts at `value`.
pub(crate) fn slider_rate(value: f64) -> f64 {
    value.abs().max(LEAST_SLIDER_SIZE) / SLIDER_PIXELS
}

pub(crate) fn snapped(start: f64, by: f64, step: f64) -> f64 {
    if by == 0.0 || by.abs() < step / 2.0 {
        start
    } else if step > 0.0 {
        tidy(((start + by) / step).round() * step)
    } else {
        tidy(start + by)
    }
}
