//! The first and second moments of the volume behind a face.
//!
//! By the divergence theorem, a monomial of degree n integrates over a region to the flux of the
//! position times that monomial, divided by n + 3.

use std::f64::consts::{FRAC_PI_4, TAU};

use glam::DVec2;

use super::quadrature::{Rule, composite, gauss};
use super::stokes::{Density, add_scaled, along_edge};
use crate::geometry::free::Free;
use crate::geometry::free::track::{Integrals, Track};
use crate::geometry::{Form, Span, Surface};
use crate::{Frame, Vec3};

/// Area, volume, x, y, z, xx, yy, zz, yz, zx, xy.
pub type Moments = [f64; 11];

fn density(position: Vec3, normal: Vec3) -> Moments {
    let flux = position.dot(normal);
    let Vec3 { x, y, z } = position;
    let (first, second) = (flux / 4.0, flux / 5.0);
    let [xx, yy, zz, yz, zx, xy] = [x * x, y * y, z * z, y * z, z * x, x * y].map(|product| product * second);
    [1.0, flux / 3.0, x * first, y * first, z * first, xx, yy, zz, yz, zx, xy]
}

struct Revolved<'a> {
    surface: &'a Surface,
    about: Vec3,
}

impl Density<11> for Revolved<'_> {
    fn strip(&self, radial: Vec3, v_range: [f64; 2]) -> Moments {
        let (form, mut sum) = (self.surface.form, [0.0; 11]);
        let (longest, speed) =
            if let Form::Round { minor, .. } = form { (FRAC_PI_4, minor) } else { (f64::INFINITY, 1.0) };
        for (v, weight) in composite(v_range, longest) {
            let at = form.meridian_point(v);
            let normal = form.probe(at).1;
            let normal = radial * normal.x + self.surface.frame.z * normal.y;
            add_scaled(
                &mut sum,
                density(self.surface.point(radial, v) - self.about, normal),
                weight * speed * at.x,
            );
        }
        sum
    }

    fn wedge(&self, u: f64) -> Moments {
        let mut sum = [0.0; 11];
        for (u, weight) in composite([0.0, u], FRAC_PI_4) {
            add_scaled(
                &mut sum,
                self.strip(self.surface.frame.radial(u), self.surface.form.v_range()),
                weight,
            );
        }
        sum
    }
}

struct Charted<'a> {
    free: &'a Free,
    frame: &'a Frame,
    about: Vec3,
    sum: Moments,
}

impl Integrals for Charted<'_> {
    fn in_chart(&mut self, at: DVec2, du: f64) {
        if du.abs() > f64::EPSILON {
            let below = self.free.integral_below(at, |jet| {
                let cross = self.frame.vector_to_world(jet.cross());
                let mut moments = density(self.frame.to_world(jet.point) - self.about, cross);
                moments[0] = cross.length();
                moments
            });
            add_scaled(&mut self.sum, below, -du);
        }
    }

    fn in_space(&mut self, point: Vec3, foot: Vec3, along: Vec3) {
        let strip = self.frame.vector_to_world((point - foot).cross(along));
        let mut moments = density(self.frame.to_world(point) - self.about, strip);
        moments[0] = 0.0;
        add_scaled(&mut self.sum, moments, 1.0);
    }
}

/// The moments about a point for the face of known area that lies left of the `forward` edges
/// and right of the others.
pub fn of_face<'a>(
    surface: &Surface,
    area: f64,
    edges: impl Iterator<Item = (&'a Span, Option<[Vec3; 2]>, bool)>,
    about: Vec3,
) -> Moments {
    let (mut sum, mut rule, mut hub) = ([0.0; 11], Rule::default(), None);
    let revolved = Revolved { surface, about };
    let charted =
        || surface.free.as_deref().map(|free| Charted { free, frame: &surface.frame, about, sum: [0.0; 11] });
    for (span, ends, forward) in edges {
        let sign = if forward { 1.0 } else { -1.0 };
        if let Some(mut charted) = charted() {
            Track::lay((charted.free, charted.frame), (span, ends), &mut charted);
            add_scaled(&mut sum, charted.sum, sign);
            continue;
        }
        rule.lay_adaptive(span, ends, &[surface]);
        if !surface.is_plane() {
            add_scaled(&mut sum, along_edge(surface, &rule, &revolved), sign);
            continue;
        }
        // A plane face is a fan of thin triangles from one of its points.
        let (hub, normal) = (*hub.get_or_insert(rule.start), surface.frame.z);
        for step in &rule.steps {
            let spoke = step.point - hub;
            let width = sign * spoke.cross(step.along).dot(normal);
            for (share, weight) in gauss(0.0, 1.0) {
                add_scaled(&mut sum, density(hub + spoke * share - about, normal), width * share * weight);
            }
        }
    }
    if surface.is_closed() {
        let whole = charted().map_or_else(
            || revolved.wedge(TAU),
            |mut charted| {
                charted.free.across_top().for_each(|(at, weight)| charted.in_chart(at, -weight));
                charted.sum
            },
        );
        let missing = ((area - sum[0]) / whole[0]).round();
        add_scaled(&mut sum, whole, missing);
    }
    sum
}

/// Adds the moments of a face, or takes them away.
pub fn accumulate(sum: &mut Moments, moments: Moments, sign: f64) {
    add_scaled(sum, moments, sign);
}
