//! Any two surfaces in any position.
//!
//! 1. [`probes`] picks lines and circles on the surfaces that pass through every tangency and
//!    cross every branch of the curve.
//! 2. [`survey`] cuts them with the other surface, which gives seeds, singular points, and the
//!    lines and circles along which the surfaces are tangent.
//! 3. [`singular`] draws a ring round each singular point and finds the branches that leave it.
//! 4. [`march`] follows each branch, and [`recognise`] turns lines and circles back into such.

mod march;
mod probes;
mod recognise;
mod singular;
mod survey;

use super::{Section, Zone};
use crate::Vec3;
use crate::error::Fault;
use crate::geometry::{Form, Span, Surface};
use crate::resolution::Resolution;

/// How far past the zone to follow an unbounded curve, and the least distance as a share of the
/// faces' size. Neither is round, so the curve is not cut at a special place.
const OVERRUN: [f64; 2] = [1.137, 0.0613];

/// The two surfaces, and the stretch of the first on which their section is wanted.
struct Pair {
    surfaces: [Surface; 2],
    /// The range of `v` on each surface that covers the zone.
    ranges: [[f64; 2]; 2],
    size: f64,
    resolution: Resolution,
}

impl Pair {
    fn is_wanted(&self, point: Vec3) -> bool {
        let first = &self.surfaces[0];
        if !matches!(first.form, Form::Ruled { .. }) {
            return true;
        }
        let (v, [start, end]) = (first.v_of(point), self.ranges[0]);
        v >= start - self.resolution.reach() && v <= end + self.resolution.reach()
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
    let reach = OVERRUN[0] * zone.radius + OVERRUN[1] * zone.size;
    let range = |surface: &Surface| {
        let [least, most] = surface.form.v_range();
        let middle = surface.v_of(zone.centre);
        match surface.form {
            Form::Ruled { .. } => [(middle - reach).max(least), middle + reach],
            _ => [least, most],
        }
    };
    let ranges = [range(first), range(second)];
    let pair = Pair { surfaces: [*first, *second], ranges, size: zone.size, resolution: zone.resolution };
    if ranges.iter().any(|[start, end]| start >= end) {
        return Ok(Section::default());
    }

    let survey = survey::survey(&pair);
    let singular = singular::resolve(&pair, &survey)?;
    let branches = march::follow_all(&pair, &singular, &survey.seeds)?;
    let mut section =
        Section { tangent: !survey.tangent_curves.is_empty(), ..Section::of(survey.tangent_curves) };
    section.points.extend(singular.iter().map(|singular| singular.point));
    section.curves.extend(branches.into_iter().map(|branch| recognise::simplest(branch, zone.resolution)));
    Ok(section)
}
