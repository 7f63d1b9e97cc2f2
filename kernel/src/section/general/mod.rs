//! Any two surfaces in any position.
//!
//! 1. [`probes`] picks lines and circles on the surfaces that pass through every tangency and
//!    cross every branch of the curve.
//! 2. [`survey`] cuts them with the other surface, which gives seeds, singular points, and the
//!    lines and circles along which the surfaces are tangent.
//! 3. [`singular`] draws a ring round each singular point and finds the branches that leave it.
//! 4. [`march`] follows each branch, and [`recognise`] turns lines and circles back into such.
//! 5. Where all that finds nothing, [`separation`] shows that there is nothing to find.
//!
//! With a free-form surface, [`subdivide`] gives the seeds, and the only singular points are declared corners.
//!
//! ```text
//!         \   /                 |    .-.
//!        --g-g--  ring        --s---s   s--   a probe, and its seeds (s)
//!          (x)    singular      |    '-'
//!        --g-g--  gates (g)     |             The march goes from gate to gate, and then
//!         /   \                               through each seed that it has not passed.
//! ```

mod march;
mod probes;
mod recognise;
mod separation;
mod singular;
mod subdivide;
mod survey;

use std::f64::consts::{PI, TAU};

use super::{Excuses, Section, Zone};
use crate::Vec3;
use crate::error::Fault;
use crate::geometry::free::MARGIN;
use crate::geometry::traced::settle;
use crate::geometry::{Form, Span, Surface};
use crate::numeric::wrap;
use crate::resolution::{MIN_DIMENSION, Resolution, TANGENT_SINE};

/// How far past the zone to follow an unbounded curve, and the least distance as a share of the
/// faces' size. Neither is round, so the curve is not cut at a special place.
const OVERRUN: [f64; 2] = [1.137, 0.0613];

/// A circle of a surface is followed all the way round unless its radius is this many times the zone's.
const LARGE_CIRCLE: f64 = 4.0;

/// A curve is followed this far into the margin of a free-form surface.
const WANTED_MARGIN: f64 = 0.3;

/// The two surfaces, and the window of the first in which their section is wanted.
struct Pair {
    surfaces: [Surface; 2],
    /// The range of `v` on each surface that covers the zone.
    ranges: [[f64; 2]; 2],
    /// The range of `u` on the first surface that does, unless that is the whole turn.
    turn: Option<[f64; 2]>,
    /// With a free-form surface, the window is this ball instead.
    ball: Option<(Vec3, f64)>,
    size: f64,
    resolution: Resolution,
}

impl Pair {
    fn new(surfaces: [Surface; 2], zone: &Zone) -> Pair {
        let reach = OVERRUN[0] * zone.radius + OVERRUN[1] * zone.size;
        let arc = |middle: f64, radius: f64| {
            (radius > LARGE_CIRCLE * reach)
                .then(|| [-1.0, 1.0].map(|side| middle + side * (reach / radius).asin()))
        };
        let ranges = surfaces.each_ref().map(|surface| {
            let ([least, most], middle) = (surface.form.v_range(), surface.v_of(zone.centre));
            match surface.form {
                Form::Ruled { .. } => [(middle - reach).max(least), middle + reach],
                Form::Round { minor, .. } => match arc(middle, minor) {
                    Some(range) if surface.form.is_ring() => range,
                    // On a torus with next to no hole, the zone may hold both ends of the meridian.
                    Some([start, end]) if start + TAU > most && end - TAU < least => {
                        [start.max(least), end.min(most)]
                    }
                    _ => [least, most],
                },
                Form::Plane | Form::Free { .. } => [least, most],
            }
        });
        let turn = arc(surfaces[0].frame.azimuth(zone.centre), surfaces[0].unturned(zone.centre).x);
        Pair { surfaces, ranges, turn, ball: None, size: zone.size, resolution: zone.resolution }
    }

    /// How far a point is into the margins of the free-form surfaces, as a share of their width.
    fn overhang(&self, point: Vec3) -> f64 {
        let of = |surface: &Surface| Some(surface.free.as_ref()?.overhang(surface.coordinates(point)));
        self.surfaces
            .iter()
            .filter_map(of)
            .map(|beyond| beyond.abs().max_element() / MARGIN)
            .fold(0.0, f64::max)
    }

    fn is_wanted(&self, point: Vec3) -> bool {
        if let Some((centre, radius)) = self.ball {
            return point.distance(centre) <= radius && self.overhang(point) <= WANTED_MARGIN;
        }
        let (first, margin) = (&self.surfaces[0], self.resolution.reach());
        let within = |value: f64, [start, end]: [f64; 2], margin: f64| {
            value >= start - margin && value <= end + margin
        };
        let on_arc = |angle: f64, range: [f64; 2], radius: f64| {
            within(wrap(angle, 0.5 * (range[0] + range[1]) - PI, TAU), range, margin / radius)
        };
        let is_level = match first.form {
            Form::Round { .. } if self.ranges[0] == first.form.v_range() => true,
            Form::Round { minor, .. } => on_arc(first.v_of(point), self.ranges[0], minor),
            _ => within(first.v_of(point), self.ranges[0], margin),
        };
        is_level
            && self.turn.is_none_or(|turn| on_arc(first.frame.azimuth(point), turn, first.unturned(point).x))
    }

    /// The sine of the angle between the surfaces.
    fn sine(&self, point: Vec3) -> f64 {
        self.surfaces[0].sine_with(&self.surfaces[1], point)
    }

    /// A length over which neither surface turns much.
    fn local_radius(&self, point: Vec3) -> f64 {
        self.surfaces.iter().fold(self.size, |least, surface| least.min(surface.local_radius(point)))
    }

    /// Whether the point is in the strip where the surfaces coincide along a tangent curve.
    fn is_on_any(&self, tangent_curves: &[Span], point: Vec3) -> bool {
        let width = self.resolution.contact_width(self.local_radius(point));
        tangent_curves.iter().any(|curve| curve.passes(point, width))
    }
}

/// `first` is a torus if either is, and otherwise a cylinder or a cone.
pub fn intersect(first: &Surface, second: &Surface, zone: &Zone) -> Result<Section, Fault> {
    let pair = Pair::new([first.clone(), second.clone()], zone);
    if pair.ranges.iter().any(|[start, end]| start >= end) {
        return Ok(Section::default());
    }

    let survey = survey::survey(&pair)?;
    let singular = singular::resolve(&pair, &survey)?;
    let branches = march::follow_all(&pair, (&singular, &[]), &survey.seeds, &|_| false)?;
    let mut section =
        Section { tangent: !survey.tangent_curves.is_empty(), ..Section::of(survey.tangent_curves) };
    section.points.extend(singular.iter().map(|singular| singular.point));
    section.curves.extend(branches.into_iter().map(|branch| recognise::simplest(branch, zone.resolution)));
    if section.curves.is_empty() && section.points.is_empty() {
        separation::show(&pair, zone)?;
    }
    Ok(section)
}

/// `first` is free-form.
pub fn intersect_free(
    first: &Surface,
    second: &Surface,
    zone: &Zone,
    excuses: &dyn Excuses,
) -> Result<Section, Fault> {
    let seeds = subdivide::seeds([first, second], zone, excuses)?;
    if seeds.is_empty() {
        return Ok(Section::default());
    }
    let mut pair = Pair::new([first.clone(), second.clone()], zone);
    let reach = seeds.iter().map(|seed| seed.distance(zone.centre)).fold(zone.radius, f64::max);
    pair.ball = Some((zone.centre, OVERRUN[0] * reach + OVERRUN[1] * zone.size));
    let sharpen = |seed: Vec3| {
        let (point, [a, b]) = settle(&pair.surfaces, seed, first.normal(seed).cross(second.normal(seed)))?;
        Some((a.cross(b).length(), point)).filter(|&(sine, point)| !excuses.explains(point, sine))
    };
    let mut seeds: Vec<(f64, Vec3)> = seeds.into_iter().filter_map(sharpen).collect();
    // A surface that only touches a pole has no section there, and one that leaves it has other seeds.
    let poles: Vec<Vec3> = pair.surfaces.iter().flat_map(Surface::free_poles).collect();
    seeds.retain(|seed| poles.iter().all(|pole| pole.distance(seed.1) > MIN_DIMENSION));
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let seeds: Vec<Vec3> = seeds.into_iter().map(|seed| seed.1).collect();
    let may_end = |point: Vec3| {
        pair.overhang(point) > 0.0
            || excuses.explains(point, pair.sine(point))
            || excuses.is_off(point, zone.resolution.widest_drift())
    };
    let mut saddles = excuses.declared_corners();
    saddles.retain(|&corner| pair.sine(corner) < TANGENT_SINE);
    let branches = march::follow_all(&pair, (&[], &saddles), &seeds, &may_end)?;
    Ok(Section::of(branches.into_iter().map(|branch| recognise::simplest(branch, zone.resolution))))
}
