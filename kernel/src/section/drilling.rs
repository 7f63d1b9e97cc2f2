//! A cylinder or a cone that passes steeply through a surface, or misses it.
//!
//! The drill is walked along its axis. Each slab of it is shown either to be clear of the wall, or to
//! have the distance from the wall change steadily along every ruling. A run of steady slabs between two
//! sides of the wall then holds exactly one ring, and the rest holds nothing.
//!
//! ```text
//!    clear   | steady | steady \ steady |    clear
//!   ---------+--------+---------\-------+------------>  the drill's axis
//!            |        |          \      |
//! ```

use std::sync::Arc;

use super::{Section, Zone};
use crate::geometry::girdle::Girdle;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::numeric::roots::opposite_signs;
use crate::resolution::DRILLING_SLOPE;

/// The length of a steady slab, in radii of the drill.
const SLAB: f64 = 0.5;
/// A circle of the drill is clear if its ball is this many radii off the wall.
const CLEAR: f64 = 0.1;
/// A pair that takes more is left to the general search.
const MOST_STEPS: usize = 96;

/// None unless all of the drill within the zone is clear or steady.
pub fn intersect(drill: &Surface, wall: &Surface, zone: &Zone) -> Option<Section> {
    let Form::Ruled { radius, sin, cos } = drill.form else { return None };
    let (margin, middle, apex) =
        (zone.resolution.widest_drift(), drill.v_of(zone.centre), drill.form.v_range()[0]);
    let (width, centre) =
        (|v: f64| radius + v * sin, |v: f64| drill.frame.origin + drill.frame.z * (v * cos));
    // The side that the circle at `v` is on, and how far on all circles stay there.
    let clear_run = |v: f64| {
        let distance = wall.distance(centre(v));
        let room = distance.abs() - width(v) - 2.0 * margin;
        (room > CLEAR * width(v)).then(|| (distance, (room + margin) / (sin + cos)))
    };
    // Whether the distance rises or falls along the rulings of a slab.
    let steady_slope = |start: f64, end: f64| {
        let at = centre(0.5 * (start + end));
        let size = (0.5 * (end - start)).hypot(width(end));
        let (normal, spread) = (wall.normal(at), size / (wall.turning_radius(at) - size).max(0.0));
        let (along, across) = (normal.dot(drill.frame.z), drill.frame.across(normal).length());
        (start > apex && along.abs() * cos - across * sin - spread >= DRILLING_SLOPE).then_some(along)
    };

    let (mut v, mut steps, mut section) =
        ((middle - zone.radius).max(apex), 0..MOST_STEPS, Section::default());
    while clear_run(v).is_none() {
        let before = v - SLAB * width(v);
        steps.next().and(steady_slope(before, v))?;
        v = before;
    }
    while v < middle + zone.radius {
        steps.next()?;
        let (side, run) = clear_run(v)?;
        v += run;
        let (start, mut slope) = (v, None);
        let beyond = loop {
            if let Some((beyond, _)) = clear_run(v) {
                break beyond;
            }
            let end = v + SLAB * width(v);
            let own = steps.next().and(steady_slope(v, end))?;
            (!opposite_signs(own, *slope.get_or_insert(own))).then_some(())?;
            v = end;
        };
        if opposite_signs(side, beyond) {
            // One that is a circle must be known for that, which the general search sees to.
            let girdle =
                Girdle::within(drill, wall, [start, v]).filter(|girdle| girdle.waviness() > margin)?;
            section.curves.push(Span::full_turn(Curve::Girdle(Arc::new(girdle))));
        }
    }
    Some(section)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resolution::Resolution;
    use crate::{Frame, Vec3};

    /// How many rings a slanted cone leaves in a torus, from so far beside the middle of the tube.
    fn rings(offset: f64) -> Option<usize> {
        let torus = Surface::new(Frame::IDENTITY, Form::Round { major: 60.0, minor: 8.0 });
        let frame = Frame::about(Vec3::X * (60.0 + offset), Vec3::new(0.0, 0.28, 0.96));
        let drill = Surface::new(frame, Form::Ruled { radius: 1.5, sin: 0.05, cos: 0.9975f64.sqrt() });
        let zone =
            Zone { centre: frame.origin, radius: 12.0, size: 20.0, resolution: Resolution::nominal(80.0) };
        let curves = intersect(&drill, &torus, &zone)?.curves;
        for (span, k) in curves.iter().flat_map(|span| (0..100).map(move |k| (span, k))) {
            let point = span.point_at_share(f64::from(k) / 100.0);
            assert!(drill.distance(point).abs() + torus.distance(point).abs() < 5e-14);
            assert!(span.rough_bounds().contains(point) && span.passes(point, 1e-13));
        }
        Some(curves.len())
    }

    #[test]
    fn a_drill_that_grazes_is_left_to_the_general_search() {
        assert_eq!([0.0, 1.0, 6.5, 9.0, 12.0].map(rings), [Some(2), Some(2), None, None, Some(0)]);
    }
}
