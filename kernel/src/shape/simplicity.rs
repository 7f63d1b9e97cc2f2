//! Rejects a profile that crosses or touches itself.

use super::extrude::wall;
use super::profile::{Profile, Side};
use crate::contact::meet;
use crate::resolution::Resolution;
use crate::space::tree::Tree;
use crate::{Bounds, Frame, ShapeError};

pub fn check_simple(profile: &Profile) -> Result<(), ShapeError> {
    if profile.is_convex() {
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

/// How far from their joint two neighbouring sides may still coincide.
fn joint_width(a: &Side, b: &Side, resolution: Resolution) -> f64 {
    let radius = a.arc.into_iter().chain(b.arc).map(|arc| arc.radius).fold(0.0, f64::max);
    resolution.reach().max(resolution.contact_width(radius).min(0.25 * a.length().min(b.length())))
}
