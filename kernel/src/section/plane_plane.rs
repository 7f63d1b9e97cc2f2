//! Two planes.

use super::{Section, Zone};
use crate::Vec3;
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
    if zone.resolution.wavers_at(sine) {
        return shallow([a, b], (direction, sine), zone);
    }
    let start = zone.centre - a.frame.z * a.distance(zone.centre);
    let across = direction.cross(a.frame.z);
    let shift = b.distance(start) / sine;
    if shift.abs() > zone.radius {
        return Section::default();
    }
    Section { curves: [zone.line(start - across * shift, direction)].into(), ..Section::default() }
}

/// Rounding moves this line by more than the resolution. Each pair of patches on the two planes must get the
/// same one, so it is found from a point that depends neither on the zone nor on their order.
fn shallow([a, b]: [&Surface; 2], (direction, sine): (Vec3, f64), zone: &Zone) -> Section {
    let rank = |plane: &Surface| [plane.frame.origin, plane.frame.z].map(|own| own.to_array());
    let (own, other, onward) = if rank(a) <= rank(b) { (a, b, direction) } else { (b, a, -direction) };
    let across = onward.cross(own.frame.z);
    let point = own.frame.origin - across * (other.distance(own.frame.origin) / sine);
    if (zone.centre - point).dot(across).abs() > zone.radius {
        return Section::default();
    }
    Section { curves: [zone.line(point, direction)].into(), ..Section::default() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;
    use crate::numeric::generic_direction;
    use crate::resolution::Resolution;

    #[test]
    fn nearly_flush_planes_have_one_line_in_every_zone() {
        let resolution = Resolution { length: 2e-10, ..Resolution::nominal(40.0) };
        for k in 0..20 {
            let frame = Frame::about(generic_direction(k + 1) * 20.0, generic_direction(k));
            let tilted = Frame::about(frame.origin + frame.x * 3.0, (frame.z + frame.y * 4e-8).normalize());
            let [a, b] = [frame, tilted].map(Surface::plane);
            let line = |[a, b]: [&Surface; 2], offset: Vec3| {
                let zone = Zone { centre: frame.origin + offset, radius: 9.0, size: 9.0, resolution };
                intersect(a, b, &zone).curves.pop()
            };
            let first = line([&a, &b], Vec3::ZERO).unwrap();
            for other in [line([&a, &b], frame.y * 4.3 + frame.x), line([&b, &a], frame.y * -2.7)] {
                let point = other.unwrap().point_at_share(0.5);
                assert!(
                    first.passes(point, 1e-12) && a.distance(point).abs() + b.distance(point).abs() < 1e-13
                );
            }
            assert!(line([&a, &b], frame.y * 9.5).is_none());
        }
    }
}
