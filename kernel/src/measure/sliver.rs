//! The flux through a small curved face, without the rounding of the whole surface.
//!
//! Stokes' theorem gives it as a difference of terms as large as the solid, whose error can exceed
//! the volume of a sliver. Here it is three times the volume between the face and the cone from its
//! anchor over its outline, which is integrated along the surface's normals.

use super::quadrature::{Rule, gauss};
use crate::Vec3;
use crate::geometry::{Form, Span, Surface};
use crate::resolution::SLIVER_AREA;

/// Whether a face of this area, or this part of one, is small enough for its flux to be lost in
/// rounding, and its edges lie well within the surface's local radius of `anchor`.
#[inline]
pub fn applies<'a>(
    surface: &Surface,
    anchor: Vec3,
    area: f64,
    mut edges: impl Iterator<Item = &'a Span>,
) -> bool {
    if surface.is_free() {
        return false;
    }
    let radius = surface.local_radius(anchor);
    let reach = |span: &Span| span.point_at_share(0.0).distance(anchor) + span.rough_length();
    !surface.is_plane()
        && area.abs() < SLIVER_AREA * radius * radius
        && edges.all(|span| reach(span) < 0.5 * radius)
}

/// About `anchor`, where that [`applies`].
pub fn flux<'a>(
    surface: &Surface,
    anchor: Vec3,
    edges: impl Iterator<Item = (&'a Span, Option<[Vec3; 2]>, bool)>,
) -> f64 {
    // The volume from a point to the surface, for each unit of area across the normal there.
    let depth = |point: Vec3| {
        let (at, radial) = surface.polar(point);
        let (height, normal) = surface.form.probe(at);
        // The height times the curvatures at the foot, along the meridian and across it.
        let a = if let Form::Round { minor, .. } = surface.form { height / minor } else { 0.0 };
        let b = if surface.form.is_sphere() { a } else { height * normal.x / (at.x - height * normal.x) };
        let scale = -height * (1.0 + 0.5 * (a + b) + a * b * (1.0 / 3.0)) / ((1.0 + a) * (1.0 + b));
        radial * (normal.x * scale) + surface.frame.z * (normal.y * scale)
    };
    let (mut rule, mut volume) = (Rule::default(), 0.0);
    for (span, ends, is_forward) in edges {
        rule.lay_adaptive(span, ends, &[]);
        for step in &rule.steps {
            let spoke = step.point - anchor;
            let mean: Vec3 =
                gauss(0.0, 1.0).into_iter().map(|(s, weight)| depth(anchor + spoke * s) * (s * weight)).sum();
            volume += mean.dot(spoke.cross(step.along)) * if is_forward { 1.0 } else { -1.0 };
        }
    }
    3.0 * volume
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;
    use crate::Frame;

    #[test]
    fn a_small_cap_keeps_its_digits() {
        let sphere = Surface::new(Frame::IDENTITY, Form::Round { major: 0.0, minor: 5.0 });
        let (centre, radius) = (Frame::about(Vec3::ZERO, Vec3::X), 0.01f64);
        let height = radius * radius / (5.0 + (25.0 - radius * radius).sqrt());
        let rim = Span::circle_about(&centre, glam::DVec2::new(radius, 5.0 - height));
        let found = flux(&sphere, rim.curve.point(TAU), std::iter::once((&rim, None, true)));
        let expected = PI * height * height * (15.0 - height);
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
    }
}
