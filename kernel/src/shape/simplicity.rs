//! Rejects a profile that crosses or touches itself.

use super::extrude::wall;
use super::profile::{Profile, Side};
use crate::contact::meet;
use crate::numeric::trig::atan2;
use crate::resolution::{RESOLUTION, Resolution, SPANDREL_DEPTH};
use crate::space::tree::Tree;
use crate::{Bounds, Frame, ShapeError};

pub fn check_simple(profile: &Profile) -> Result<(), ShapeError> {
    if is_spandrel(profile) || profile.is_convex() {
        return Ok(());
    }
    let sides = &profile.sides;
    let bounds = |side: &Side| Bounds::from_extents(|axis| side.extent(axis.truncate()));
    let magnitude =
        sides.iter().map(|side| bounds(side).magnitude() + side.arc.map_or(0.0, |arc| arc.radius));
    let resolution = Resolution::nominal(magnitude.fold(0.0, f64::max));
    let mut offender: Option<&Side> = None;
    Tree::new(sides.iter().map(|side| bounds(side).padded(resolution.length))).overlapping_pairs(|i, j| {
        if offender.is_none() {
            let (a, b) = (&sides[i], &sides[j]);
            let joints = [(j == i + 1).then_some(a.end), (i == 0 && j + 1 == sides.len()).then_some(a.start)];
            let runs_into = |a: &Side, b: &Side| {
                let span = a.span(&Frame::IDENTITY);
                let Ok(meeting) = meet(&span, &wall(&Frame::IDENTITY, b).0, resolution) else { return true };
                let contacts = meeting.points();
                let places =
                    contacts.iter().map(|contact| contact.t).chain([0.0, 0.5, 1.0].map(|s| span.at_share(s)));
                places.map(|t| span.curve.point(t).truncate()).any(|point| {
                    resolution.is_zero(b.distance(point))
                        && !joints
                            .iter()
                            .flatten()
                            .any(|joint| joint.distance(point) <= joint_width(a, b, resolution))
                })
            };
            offender = (runs_into(a, b) || runs_into(b, a)).then_some(if a.face < b.face { a } else { b });
        }
    });
    offender.map_or(Ok(()), |side| Err(side.fault("crosses or touches itself")))
}

/// Whether it is two lines and an arc that stays within their triangle, as the section of a blend is.
fn is_spandrel(profile: &Profile) -> bool {
    let (sides, Some(place)) = (&profile.sides[..], profile.sides.iter().position(|side| side.arc.is_some()))
    else {
        return false;
    };
    let [own, after, before] = [0, 1, 2].map(|step| &sides[(place + step) % sides.len()]);
    let (Some(arc), None, None, 3) = (own.arc, after.arc, before.arc, sides.len()) else { return false };
    let stays_within = |(from, to): (&Side, &Side)| {
        let (arriving, leaving) = (from.end - from.start, to.end - to.start);
        let corner = atan2(arriving.perp_dot(leaving), -arriving.dot(leaving));
        // An arc that leaves beyond a line by this angle is back on it within the resolution.
        -0.5 * arc.sweep <= corner + 0.5 * RESOLUTION / arc.radius
    };
    arc.sweep < 0.0
        && after.end.distance(arc.centre) - arc.radius > SPANDREL_DEPTH
        && [(before, own), (own, after)].into_iter().all(stays_within)
}

/// How far from their joint two neighbouring sides may still coincide.
fn joint_width(a: &Side, b: &Side, resolution: Resolution) -> f64 {
    let radius = a.arc.into_iter().chain(b.arc).map(|arc| arc.radius).fold(0.0, f64::max);
    resolution.reach().max(resolution.contact_width(radius).min(0.25 * a.length().min(b.length())))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_8;

    use super::*;
    use crate::ProfilePoint;

    #[test]
    fn the_arc_of_a_spandrel_may_touch_its_lines_but_not_cross_them() {
        let corner = |height: f64, bulge: f64| {
            let points = [(0.0, 0.0, 0.0), (3.0, 0.0, -bulge), (0.0, height, 0.0)];
            Profile::new(&points.map(|(x, y, bulge)| ProfilePoint { x, y, bulge }))
                .map(|own| is_spandrel(&own))
                .ok()
        };
        assert_eq!([corner(3.0, FRAC_PI_8.tan()), corner(3.0, 0.3), corner(2.0, 0.25)], [Some(true); 3]);
        assert_eq!([corner(3.0, 0.42), corner(2.0, 0.35), corner(3.0, -0.3)], [None, None, Some(false)]);
    }
}
