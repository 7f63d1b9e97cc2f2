//! Two planes.

use super::{Section, Zone};
use crate::geometry::Surface;

pub fn intersect(a: &Surface, b: &Surface, zone: &Zone) -> Section {
    // The difference of nearly equal normals is exact, where their cross product would cancel.
    let sense = a.frame.z.dot(b.frame.z).signum();
    let along = a.frame.z.cross(b.frame.z - sense * a.frame.z);
    let sine = along.length();
    if zone.is_parallel(sine) {
        return Section::default();
    }
    let direction = along / sine;
    let start = zone.centre - a.frame.z * a.distance(zone.centre);
    let across = direction.cross(a.frame.z);
    let shift = b.distance(start) / sine;
    if shift.abs() > zone.radius {
        return Section::default();
    }
    Section { curves: [zone.line(start - across * shift, direction)].into(), ..Section::default() }
}
