//! Finds the branches that leave a singular point.
//!
//! Nodes, cusps, tangent branches and apexes are all treated alike: a ring round the point grows
//! until the other surface's distance along it is clear of rounding, and each change of sign on
//! it is then a branch.

use std::f64::consts::TAU;

use super::Pair;
use super::survey::Survey;
use crate::error::{Check, Fault};
use crate::geometry::Form;
use crate::geometry::traced::Waypoint;
use crate::numeric::generic_share;
use crate::numeric::roots::{opposite_signs, root_between, turning_points};
use crate::resolution::SINGULAR_RING;
use crate::{Frame, Vec3};

const SAMPLES: usize = 72;

/// The largest ring, as a share of the local radius.
const LARGEST_RING: f64 = 0.25;

/// An extremum within this share of the ring's radius from a tangent curve is that curve's.
const TANGENT_CURVE_WIDTH: f64 = 0.05;

pub struct Singular {
    pub point: Vec3,
    pub radius: f64,
    /// Where each branch crosses the ring, with its tangent along the cross product of the normals.
    pub gates: Vec<Waypoint>,
}

pub fn resolve(pair: &Pair, survey: &Survey) -> Result<Vec<Singular>, Fault> {
    let mut found: Vec<Singular> = Vec::new();
    let is_known =
        |found: &[Singular], point: Vec3| found.iter().any(|s| s.point.distance(point) <= 2.0 * s.radius);
    for &(on, apex) in &survey.apexes {
        let (surface, other) = (&pair.surfaces[on], &pair.surfaces[1 - on]);
        let point = surface.apex_point(apex);
        // A torus with no hole has two apexes in one point, and each needs its own ring.
        let is_shared = |&(host, v): &(usize, f64)| {
            host < on && pair.surfaces[host].apex_point(v).distance(point) <= pair.resolution.clearance()
        };
        if survey.apexes.iter().any(is_shared) {
            continue;
        }
        let (v_per_length, own_scale) = match surface.form {
            Form::Round { minor, .. } => (-apex.signum() / minor, minor * apex.abs()),
            _ => (1.0, pair.size),
        };
        let other_is_apex = other.apex_near(point, pair.resolution.reach()).is_some();
        let scale = if other_is_apex { own_scale } else { own_scale.min(other.local_radius(point)) };
        let ring = |radius: f64, angle: f64| {
            surface.point(surface.frame.radial(angle), apex + radius * v_per_length)
        };
        found.push(open_ring(pair, survey, (point, scale), 1 - on, ring)?);
    }
    for &point in &survey.tangencies {
        if is_known(&found, point) {
            continue;
        }
        let surface = &pair.surfaces[0];
        let frame = Frame::about(point, surface.normal(point));
        let ring = |radius: f64, angle: f64| surface.project(point + frame.radial(angle) * radius);
        found.push(open_ring(pair, survey, (point, pair.local_radius(point)), 1, ring)?);
    }
    Ok(found)
}

/// `ring` gives the point at a radius and an angle, on the surface that is not `other`.
fn open_ring(
    pair: &Pair,
    survey: &Survey,
    (point, scale): (Vec3, f64),
    other: usize,
    ring: impl Fn(f64, f64) -> Vec3,
) -> Result<Singular, Fault> {
    let [a, b] = &pair.surfaces;
    let floor = pair.resolution.tangency_floor(a.distance(point).abs() + b.distance(point).abs());
    let (mut radius, mut found) = (SINGULAR_RING * scale, None::<Singular>);
    while radius > 0.0 && radius <= LARGEST_RING * scale {
        let distance = |angle: f64| pair.surfaces[other].distance(ring(radius, angle));
        let start = generic_share(0);
        let mut extremes = turning_points(distance, [start, start + TAU], SAMPLES);
        extremes.retain(|&(angle, _)| {
            let place = ring(radius, angle);
            !survey.tangent_curves.iter().any(|curve| curve.passes(place, TANGENT_CURVE_WIDTH * radius))
        });
        if extremes.is_empty() {
            extremes.push((start, distance(start)));
        }
        let least = extremes.iter().fold(f64::INFINITY, |least, extreme| least.min(extreme.1.abs()));
        if least > floor {
            extremes.push((extremes[0].0 + TAU, extremes[0].1));
            let changes = extremes.windows(2).filter(|pair| opposite_signs(pair[0].1, pair[1].1));
            let gates = changes.map(|pair| {
                let point = ring(radius, root_between(distance, pair[0], pair[1]));
                Waypoint { point, tangent: a.normal(point).cross(b.normal(point)).normalize() }
            });
            let wider = Singular { point, radius, gates: gates.collect() };
            if found.as_ref().is_some_and(|narrower| narrower.gates.len() != wider.gates.len()) {
                break;
            }
            // At a contact of high order, the signs are clear on a ring whose gates still waver too
            // much to march from.
            let is_firm = wider.gates.is_empty() || least > pair.resolution.marching_floor();
            found = Some(wider);
            if is_firm {
                break;
            }
        } else if found.is_some() {
            break;
        }
        radius *= 2.0;
    }
    found.ok_or(Check::UnresolvedTangency.at(point))
}
