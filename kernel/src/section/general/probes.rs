//! Lines and circles on two surfaces that between them meet every part of their section.
//!
//! A branch that winds round either surface crosses any one of its meridians or parallels, and one
//! that leaves the zone crosses the parallel or the meridian there. What remains is a small loop. It surrounds a
//! point where the two normals are in line, and so does a tangency. The meridians through all
//! such points are the *special* ones.

use std::f64::consts::{FRAC_PI_8, TAU};

use glam::DVec2;

use super::Pair;
use crate::Vec3;
use crate::contact::conic_turning_points;
use crate::geometry::{Conic, Form, Span, Surface};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::numeric::{generic_share, wrap};

pub struct Probe {
    pub span: Span,
    /// Which surface of the pair it lies on.
    pub on: usize,
    /// Whether it is placed to rounding, so that a tangency on it can be trusted.
    pub is_special: bool,
}

pub fn probes(pair: &Pair) -> Vec<Probe> {
    let mut probes = Vec::new();
    for on in 0..2 {
        let (surface, other, range) = (&pair.surfaces[on], &pair.surfaces[1 - on], pair.ranges[on]);
        if surface.is_plane() || surface.form.is_sphere() {
            continue;
        }
        let meridian = |radial, is_special| Probe { span: surface.meridian(radial, range), on, is_special };
        let parallel = |v| Probe { span: surface.parallel(v), on, is_special: false };
        match surface.form {
            Form::Round { major, minor } => {
                let spine = Conic::circle(surface.frame.origin, surface.frame.x, surface.frame.y, major);
                if other.is_plane() || other.form.is_sphere() {
                    probes.extend(
                        in_plane_of_symmetry(surface, other, pair).map(|radial| meridian(radial, true)),
                    );
                } else {
                    let tangent = tangent_angles(&spine, minor, other);
                    let critical = critical_angles(&spine, other, &tangent);
                    probes.extend(tangent.iter().map(|&angle| meridian(surface.frame.radial(angle), true)));
                    probes.extend(critical.iter().map(|&angle| meridian(surface.frame.radial(angle), false)));
                }
                let whole = surface.form.v_range();
                if range == whole {
                    probes.push(parallel(generic_share(0) * 0.5 * range[1]));
                }
                probes.extend(range.into_iter().filter(|v| !whole.contains(v)).map(parallel));
            }
            _ => {
                if on == 0 {
                    let special =
                        in_plane_of_symmetry(surface, other, pair).chain(with_common_normal(surface, other));
                    probes.extend(special.map(|radial| meridian(radial, true)));
                }
                // On either surface, a branch that winds round it may cross its meridians beyond the zone.
                let is_apex = |v: f64| v <= surface.form.v_range()[0];
                probes.extend(range.into_iter().filter(|&v| !is_apex(v)).map(parallel));
            }
        }
        if let Some(turn) = pair.turn.filter(|_| on == 0) {
            probes.extend(turn.map(|u| meridian(surface.frame.radial(u), false)));
        }
        probes.extend((0..3).map(|k| meridian(surface.frame.radial(TAU * generic_share(k)), false)));
    }
    probes
}

/// The two meridians that face the other surface's normal, centre or axis.
fn in_plane_of_symmetry(surface: &Surface, other: &Surface, pair: &Pair) -> impl Iterator<Item = Vec3> {
    let tilt = surface.frame.across(other.frame.z);
    let by_direction = !other.form.is_sphere() && !pair.resolution.is_parallel(tilt.length(), pair.size);
    let towards =
        if by_direction { tilt } else { surface.frame.across(other.frame.origin - surface.frame.origin) };
    towards.try_normalize().into_iter().flat_map(|radial| [radial, -radial])
}

/// The rulings whose normal is also that of a ruling of the other surface.
fn with_common_normal(surface: &Surface, other: &Surface) -> Vec<Vec3> {
    let (Form::Ruled { sin, cos, .. }, Form::Ruled { sin: other_sin, .. }) = (surface.form, other.form)
    else {
        return Vec::new();
    };
    let (axis, tilt) = (surface.frame.z, surface.frame.across(other.frame.z));
    let towards = tilt.normalize_or_zero();
    let mut radials = Vec::new();
    for side in if other_sin == 0.0 { &[1.0][..] } else { &[1.0, -1.0] } {
        let cosine = (sin * axis.dot(other.frame.z) + side * other_sin) / (cos * tilt.length());
        if cosine.abs() < 1.0 {
            let across = axis.cross(towards) * (1.0 - cosine * cosine).sqrt();
            radials.extend([towards * cosine + across, towards * cosine - across]);
        }
    }
    radials
}

/// A tube touches a surface only where its spine touches that surface's offset by the tube's radius.
fn tangent_angles(spine: &Conic, radius: f64, other: &Surface) -> Vec<f64> {
    [radius, -radius]
        .into_iter()
        .flat_map(|offset| conic_turning_points(spine, &other.offset(offset)).1)
        .collect()
}

/// Where the spine's distance from the other surface, or from its mirror image, is stationary.
/// The `hints` lie near any two that are close together.
fn critical_angles(spine: &Conic, other: &Surface, hints: &[f64]) -> Vec<f64> {
    let mut angles: Vec<f64> = (0..=16).map(|k| FRAC_PI_8 * f64::from(k)).collect();
    angles.extend(hints.iter().map(|&angle| wrap(angle, 0.0, TAU)));
    angles.sort_by(f64::total_cmp);
    let mut found = Vec::new();
    for side in if other.form.is_cylinder() { &[1.0][..] } else { &[1.0, -1.0] } {
        let slope = |angle: f64| {
            let (point, derivative) = spine.evaluate(angle);
            let (at, radial) = other.polar(point);
            let normal = other.form.probe(at * DVec2::new(*side, 1.0)).1;
            (radial * (side * normal.x) + other.frame.z * normal.y).dot(derivative)
        };
        let samples: Vec<_> = angles.iter().map(|&angle| (angle, slope(angle))).collect();
        let changes = samples.windows(2).filter(|pair| opposite_signs(pair[0].1, pair[1].1));
        found.extend(changes.map(|pair| root_between(slope, pair[0], pair[1])));
    }
    found
}
