//! Where two surfaces meet.
//!
//! Pairs with a closed form have a file each, and decide tangency from the surfaces' own
//! parameters. A cylinder or a cone that passes steeply through a surface goes to [`drilling`], and
//! every other pair, in any position, to [`general`].

mod coaxial;
mod cylinder_cylinder;
mod cylinder_sphere;
mod drilling;
mod general;
mod plane_plane;
mod plane_ruled;
mod plane_torus;
#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_2;

use smallvec::SmallVec;

use crate::Vec3;
use crate::error::Fault;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::resolution::Resolution;

/// In radii of the zone, with room to spare.
const BEYOND_ZONE: f64 = 1.05;

/// The part of space in which a section is wanted. Curves may run on outside it.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    pub centre: Vec3,
    pub radius: f64,
    /// The length over which directions must stay together to count as parallel.
    pub size: f64,
    pub resolution: Resolution,
}

#[derive(Debug, Default)]
pub struct Section {
    pub curves: SmallVec<[Span; 1]>,
    /// Where the surfaces touch in a point, or the curves meet.
    pub points: SmallVec<[Vec3; 1]>,
    /// Whether the surfaces are tangent along one of the curves.
    pub tangent: bool,
}

impl Zone {
    fn is_parallel(&self, sine: f64) -> bool {
        self.resolution.is_parallel(sine, self.size)
    }

    /// The line through `point` along a unit vector, as far as the zone reaches.
    fn line(&self, point: Vec3, direction: Vec3) -> Span {
        let origin = point + direction * (self.centre - point).dot(direction);
        Span::open(Curve::Line { origin, direction }, [-self.radius, self.radius])
    }
}

impl Section {
    fn of(curves: impl IntoIterator<Item = Span>) -> Section {
        let mut section = Section::default();
        curves.into_iter().for_each(|curve| section.curves.push(curve));
        section
    }

    fn closed(curves: impl IntoIterator<Item = Curve>) -> Section {
        Section::of(curves.into_iter().map(Span::full_turn))
    }

    fn touching_at(point: Vec3) -> Section {
        Section { points: smallvec::smallvec![point], ..Section::default() }
    }

    /// Its two lobes, each from the node and back.
    fn figure_of_eight(node: Vec3, eight: Curve) -> Section {
        let lobes = [-1.0, 1.0].map(|k| Span::open(eight.clone(), [k * FRAC_PI_2, (k + 2.0) * FRAC_PI_2]));
        Section { curves: lobes.into_iter().collect(), ..Section::touching_at(node) }
    }

    fn tangent_along(curve: Span) -> Section {
        Section { tangent: true, ..Section::of([curve]) }
    }
}

/// The simpler surface first.
#[inline]
fn ranked<'a>(a: &'a Surface, b: &'a Surface) -> (&'a Surface, &'a Surface) {
    let rank = |surface: &Surface| match surface.form {
        Form::Plane => 0,
        Form::Round { major: 0.0, .. } => 1,
        Form::Ruled { sin: 0.0, .. } => 2,
        Form::Ruled { .. } => 3,
        Form::Round { .. } => 4,
        Form::Free { .. } => 5,
    };
    if rank(a) <= rank(b) { (a, b) } else { (b, a) }
}

/// What is known of two faces beyond their surfaces. A free-form pair is refused at a tangency, unless
/// this shows that it does not matter.
pub trait Excuses {
    /// Whether a ball is clear of one of the faces.
    fn is_off(&self, _centre: Vec3, _radius: f64) -> bool {
        false
    }

    /// The point within `limit` of this one where the input itself has the surfaces meet, and the gap there.
    fn declared_near(&self, _point: Vec3, _limit: f64) -> Option<(Vec3, f64)> {
        None
    }

    /// The corners at which the input itself has the surfaces meet, with no gap.
    fn declared_corners(&self) -> Vec<Vec3> {
        Vec::new()
    }

    /// Whether a common point, where the surfaces meet at this sine, is only such a place.
    fn explains(&self, _point: Vec3, _sine: f64) -> bool {
        false
    }
}

impl Excuses for () {}

/// The section of two surfaces that do not coincide.
pub fn intersect(a: &Surface, b: &Surface, zone: &Zone) -> Result<Section, Fault> {
    intersect_with(a, b, zone, &())
}

/// As [`intersect`], for two faces of which more is known.
#[inline]
pub fn intersect_with(
    a: &Surface,
    b: &Surface,
    zone: &Zone,
    excuses: &dyn Excuses,
) -> Result<Section, Fault> {
    let (simple, complex) = ranked(a, b);
    if complex.is_free() {
        return general::intersect_free(complex, simple, zone, excuses);
    }
    // A surface that is further from the zone's middle than its rim is has nothing in it.
    let is_beyond = |surface: &Surface| {
        surface.distance(zone.centre).abs() > BEYOND_ZONE * zone.radius + zone.resolution.widest_drift()
    };
    let missed = || (is_beyond(a) || is_beyond(b)).then(Section::default);
    let drilled =
        || drilling::intersect(simple, complex, zone).or_else(|| drilling::intersect(complex, simple, zone));
    closed_form(a, b, zone)
        .or_else(missed)
        .or_else(|| plane_torus::intersect(simple, complex, zone.resolution))
        .or_else(drilled)
        .map_or_else(|| general::intersect(complex, simple, zone), Ok)
}

/// As [`intersect`], or None if the pair has no formula in this position.
#[inline]
pub fn closed_form(a: &Surface, b: &Surface, zone: &Zone) -> Option<Section> {
    let (simple, complex) = ranked(a, b);
    match (simple.form, complex.form) {
        (_, Form::Free { .. }) => None,
        (Form::Plane, Form::Plane) => Some(plane_plane::intersect(simple, complex, zone)),
        (Form::Ruled { radius: first, sin: 0.0, .. }, Form::Ruled { radius: second, sin: 0.0, .. }) => {
            cylinder_cylinder::intersect((&simple.frame, first), (&complex.frame, second), zone)
        }
        (Form::Plane, Form::Ruled { .. }) => coaxial::intersect(complex, simple, zone)
            .or_else(|| plane_ruled::intersect(simple, complex, zone)),
        (Form::Round { major: 0.0, minor }, Form::Ruled { radius, sin: 0.0, .. }) => {
            let off_axis =
                || cylinder_sphere::intersect((&complex.frame, radius), (simple.frame.origin, minor), zone);
            Some(coaxial::intersect(complex, simple, zone).unwrap_or_else(off_axis))
        }
        _ => coaxial::intersect(complex, simple, zone),
    }
}
