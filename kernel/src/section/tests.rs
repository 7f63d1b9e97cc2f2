//! Holds sections of random surfaces, and their contacts with a third, against dense sampling.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{Zone, intersect};
use crate::contact::meet;
use crate::geometry::{Form, Span, Surface};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::Resolution;
use crate::{Frame, Vec3};

const TRIALS: u64 = 3000;

/// Of the zone, which is about the origin.
const RADIUS: f64 = 6.0;

fn direction(rng: &mut Rng) -> Vec3 {
    (Vec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5).normalize()
}

/// Half of all surfaces have an axis near z, and so cross at shallow angles.
fn surface(rng: &mut Rng) -> Surface {
    let tilt = if rng.bool() { 10f64.powf(-2.5 * rng.f64()) } else { 100.0 };
    let axis = (Vec3::Z + direction(rng) * tilt).normalize();
    let frame = Frame::about(direction(rng) * 14.0 * rng.f64(), axis);
    let (size, share) = (10f64.powf(1.3 - 1.6 * rng.f64().powi(2)), 0.02 + 0.96 * rng.f64());
    let (sin, cos) = (1.5 * share).sin_cos();
    let form = match rng.u8(..9) {
        0 => Form::Plane,
        1..4 => Form::Ruled { radius: size, sin: 0.0, cos: 1.0 },
        4 | 5 => Form::Ruled { radius: size, sin, cos },
        6 => Form::Round { major: 0.0, minor: size },
        7 => Form::Round { major: size, minor: size * share },
        _ => Form::Round { major: size * (2.0 * share - 1.0), minor: size },
    };
    Surface::new(frame, form)
}

/// The places in the zone where a span changes sides of a surface.
fn sampled_crossings(span: &Span, surface: &Surface, samples: u32) -> Vec<Vec3> {
    let distance = |t: f64| surface.distance(span.curve.point(t));
    let places = (0..=samples).map(|k| span.at_share(f64::from(k) / f64::from(samples)));
    let samples: Vec<_> = places.map(|t| (t, distance(t))).collect();
    let changes = samples.windows(2).filter(|pair| opposite_signs(pair[0].1, pair[1].1));
    let points = changes.map(|pair| span.curve.point(root_between(distance, pair[0], pair[1])));
    points.filter(|point| point.length() < RADIUS).collect()
}

fn section(a: &Surface, b: &Surface, seed: u64) -> Vec<Span> {
    let zone = Zone { centre: Vec3::ZERO, radius: RADIUS, size: 2.0 * RADIUS, resolution: resolution() };
    intersect(a, b, &zone).unwrap_or_else(|fault| panic!("seed {seed}: {}", fault.check)).curves.into_vec()
}

fn resolution() -> Resolution {
    Resolution::nominal(100.0)
}

/// How many common points were sampled.
fn section_is_complete(seed: u64) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let [a, b] = [surface(rng), surface(rng)];
    let (curves, mut points) = (section(&a, &b, seed), Vec::new());
    for (own, other) in [(&a, &b), (&b, &a)].into_iter().filter(|pair| !pair.0.is_plane()) {
        let range = own.form.v_range().map(|v| v.clamp(-40.0, 40.0));
        for _ in 0..24 {
            let meridian = own.meridian(own.frame.radial(TAU * rng.f64()), range);
            points.extend(sampled_crossings(&meridian, other, 60));
        }
    }
    for &point in &points {
        let is_found = curves.iter().any(|curve| curve.passes(point, 1e-6));
        assert!(is_found, "seed {seed}: no branch through {point}");
    }
    points.len()
}

/// How many crossings were sampled.
fn contacts_are_complete(seed: u64) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let mut count = 0;
    for span in section(&surface(rng), &surface(rng), seed) {
        for third in [(); 4].map(|()| surface(rng)) {
            let contacts = meet(&span, &third, resolution()).unwrap().points();
            for point in sampled_crossings(&span, &third, 200) {
                let is_found =
                    contacts.iter().any(|contact| span.curve.point(contact.t).distance(point) < 1e-6);
                assert!(is_found, "seed {seed}: no contact at {point}");
                count += 1;
            }
        }
    }
    count
}

#[test]
fn no_branch_of_a_section_is_missed() {
    let rings_half_in_the_zone = [8616, 82_490, 195_646, 276_879];
    assert!((0..TRIALS).chain(rings_half_in_the_zone).map(section_is_complete).sum::<usize>() > 5000);
}

#[test]
fn no_crossing_of_a_section_with_a_third_surface_is_missed() {
    let hairpins = [78_267, 167_936, 187_522, 391_156];
    assert!((0..TRIALS).chain(hairpins).map(contacts_are_complete).sum::<usize>() > 200);
}
