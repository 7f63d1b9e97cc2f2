//! Shows that two surfaces for which no section was found have none.
//!
//! This shares nothing with the search. The signed distance from a surface is convex, but for a
//! known amount inside a torus. So over a small cell it lies above its tangent plane and below its
//! values at the corners, and cells are halved until these bounds keep one sign.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::Pair;
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::{Form, Surface};
use crate::resolution::NOMINAL_CLEARANCE;
use crate::section::Zone;

/// The most cells to look at.
const BUDGET: usize = 1 << 21;

/// Balls whose hull, once it is grown by `sag`, holds a piece of a surface.
struct Hull<const N: usize> {
    balls: [(Vec3, f64); N],
    sag: f64,
}

impl<const N: usize> Hull<N> {
    /// A ball round the centres.
    fn centre_and_size(&self) -> (Vec3, f64) {
        let centre = self.balls.iter().map(|ball| ball.0).sum::<Vec3>() / N as f64;
        (centre, self.balls.iter().map(|ball| ball.0.distance(centre)).fold(0.0, f64::max))
    }

    /// Whether it is on one side of a surface, but for `slack`.
    fn is_clear_of(&self, surface: &Surface, slack: f64) -> bool {
        let (centre, size) = self.centre_and_size();
        let (distance, normal) = surface.probe(centre);
        let nearest_to_axis = surface.unturned(centre).x - size;
        let dent = match surface.form {
            Form::Round { major, .. } if major > nearest_to_axis.max(0.0) => {
                (0.5 * size * size / nearest_to_axis.max(0.0)).min(2.0 * size)
            }
            _ => 0.0,
        };
        let margin = self.sag + dent - slack;
        self.balls.iter().all(|&(at, radius)| distance + normal.dot(at - centre) - radius > margin)
            || self.balls.iter().all(|&(at, radius)| surface.distance(at) + radius < -margin)
    }
}

fn halves([start, end]: [f64; 2]) -> [[f64; 2]; 2] {
    let middle = 0.5 * (start + end);
    [[start, middle], [middle, end]]
}

/// Passes if the surfaces do not cross within the zone by more than merging could hide.
pub fn show(pair: &Pair, zone: &Zone) -> Result<(), Fault> {
    if (0..2).any(|on| spine_is_clear(pair, on)) { Ok(()) } else { cells_are_clear(pair, zone) }
}

/// A curved surface is the envelope of balls along a spine. If these are clear of the other
/// surface, one dimension settles it, even where the two are close all over.
fn spine_is_clear(pair: &Pair, on: usize) -> bool {
    let (Surface { frame, form, .. }, other) = (&pair.surfaces[on], &pair.surfaces[1 - on]);
    let (range, bend) = match *form {
        Form::Plane | Form::Free { .. } => return false,
        Form::Ruled { .. } => (pair.ranges[on], 0.0),
        Form::Round { major, .. } => ([0.0, TAU], major.abs()),
    };
    let ball = |t: f64| match *form {
        Form::Ruled { radius, sin, cos } => {
            (frame.origin + frame.z * ((t + radius * sin) / cos), (radius + t * sin) / cos)
        }
        Form::Round { major, minor } => (frame.origin + frame.radial(t) * major, minor),
        Form::Plane | Form::Free { .. } => (frame.origin, 0.0),
    };
    let (mut pending, slack) = (vec![range], pair.resolution.clearance().min(NOMINAL_CLEARANCE));
    for _ in 0..BUDGET {
        let Some(range) = pending.pop() else { return true };
        let hull = Hull { balls: range.map(ball), sag: 0.125 * bend * (range[1] - range[0]).powi(2) };
        if !hull.is_clear_of(other, slack) {
            if hull.balls.iter().any(|&(at, radius)| other.distance(at).abs() < radius - 0.5 * slack) {
                return false;
            }
            pending.extend(halves(range));
        }
    }
    false
}

fn cells_are_clear(pair: &Pair, zone: &Zone) -> Result<(), Fault> {
    let ([own, other], slack) = (&pair.surfaces, pair.resolution.clearance().min(NOMINAL_CLEARANCE));
    let (bend, speed) = if let Form::Round { minor, .. } = own.form { (minor, minor) } else { (0.0, 1.0) };
    let quarter = |k: u8| [[k, k + 1].map(|k| FRAC_PI_2 * f64::from(k)), pair.ranges[0]];
    let mut pending: Vec<[[f64; 2]; 2]> = (0..4).map(quarter).collect();
    for _ in 0..BUDGET {
        let Some([u, v]) = pending.pop() else { return Ok(()) };
        let (radials, places) = (u.map(|u| own.frame.radial(u)), v.map(|v| own.form.meridian_point(v)));
        let corner =
            |k: usize| own.frame.origin + radials[k / 2] * places[k % 2].x + own.frame.z * places[k % 2].y;
        let [turn, length] = [u[1] - u[0], v[1] - v[0]];
        let meridian_sag = 0.125 * bend * length * length;
        let widest = places[0].x.max(places[1].x) + meridian_sag;
        let sag = meridian_sag + 0.125 * widest * turn * turn;
        let hull = Hull { balls: [0, 1, 2, 3].map(|k| (corner(k), 0.0)), sag };
        let (centre, size) = hull.centre_and_size();
        let depth_in_zone = zone.radius - centre.distance(zone.centre);
        if depth_in_zone < -(size + sag) || hull.is_clear_of(other, slack) {
            continue;
        }
        let reaches = |side: f64| hull.balls.iter().any(|ball| side * other.distance(ball.0) > slack);
        if depth_in_zone > size + sag && reaches(1.0) && reaches(-1.0) {
            return Err(Check::MissedSection.at(centre));
        }
        pending.extend(if turn * widest > length * speed {
            halves(u).map(|u| [u, v])
        } else {
            halves(v).map(|v| [u, v])
        });
    }
    Err(Check::SeparationBudget.at(zone.centre))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;
    use crate::resolution::Resolution;

    /// What is said of a torus and another surface, as if the search had found nothing.
    fn verdict(other: Surface) -> Result<(), Check> {
        let torus = Surface::new(Frame::IDENTITY, Form::Round { major: 10.0, minor: 2.0 });
        let zone =
            Zone { centre: Vec3::ZERO, radius: 20.0, size: 20.0, resolution: Resolution::nominal(30.0) };
        show(&Pair::new([torus, other], &zone), &zone).map_err(|fault| fault.check)
    }

    #[test]
    fn a_small_loop_that_was_missed_is_found() {
        let towards = Vec3::new(0.6, 0.0, 0.8);
        let ball = |depth: f64| {
            let frame = Frame::at(Vec3::X * 10.0 + towards * (3.0 - depth));
            Surface::new(frame, Form::Round { major: 0.0, minor: 1.0 })
        };
        let plane =
            |depth: f64| Surface::plane(Frame::about(Vec3::X * 10.0 + towards * (2.0 - depth), towards));
        for surface in [&ball as &dyn Fn(f64) -> Surface, &plane] {
            assert_eq!(verdict(surface(3e-6)), Err(Check::MissedSection));
            assert_eq!(verdict(surface(-2e-7)), Ok(()));
        }
    }

    #[test]
    fn a_ring_in_a_close_groove_is_apart_until_it_is_pushed_through() {
        let groove =
            |shift: f64| Surface::new(Frame::at(Vec3::X * shift), Form::Round { major: 10.0, minor: 2.0001 });
        assert_eq!([verdict(groove(5e-5)), verdict(groove(2e-2))], [Ok(()), Err(Check::MissedSection)]);
    }
}
