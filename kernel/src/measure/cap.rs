//! What an arc of a circle adds to the area of a face on a sphere, in closed form.
//!
//! The meridians from a pole to the arc sweep a sector of the circle's cap, and two spherical triangles.
//!
//! ```text
//!            .--c--.        c  the middle of the cap
//!           A-.._..-B       P  the pole
//!            \  |  /        The area is P A c, plus the sector c A B, less P B c.
//!               P
//! ```

use std::f64::consts::TAU;

use glam::DVec2;

use super::stokes::north_of;
use crate::Vec3;
use crate::geometry::{Conic, Form, Span, Surface};
use crate::numeric::trig::atan2;
use crate::resolution::{CLEAR_OF_ANTIPODE, Resolution, SHORTEST_CAP_ARC};

/// The two ends of a curve, each with its derivative.
type Places = [(Vec3, Vec3); 2];

/// The same as [`along_edge`](super::stokes::along_edge) gives, up to whole spheres. `places` are the
/// curve's own ends with their derivatives. None where the digits would be fewer.
#[inline]
pub fn area_term(
    (span, circle): (&Span, &Conic),
    ends: Option<([Vec3; 2], Places)>,
    surface: &Surface,
    resolution: Resolution,
) -> Option<f64> {
    let Form::Round { major: 0.0, minor: radius } = surface.form else { return None };
    let (frame, squared) = (&surface.frame, circle.u.length_squared());
    let (offset, axis) = (circle.centre - frame.origin, circle.normal() / squared);
    let (height, mut sweep) = (offset.dot(axis), span.range[1] - span.range[0]);
    let slant = (squared + height * height).sqrt();
    let is_on =
        offset.cross(axis).length_squared() <= resolution.noise.powi(2) && resolution.is_zero(slant - radius);
    if !is_on || surface.belt.is_some() || sweep * sweep * squared < (SHORTEST_CAP_ARC * radius).powi(2) {
        return None;
    }
    // One less the cosine of the cap's angle, and negative if the arc runs clockwise about its middle.
    let depth = squared / (slant * (slant + height.abs())) * height.signum();
    let Some((vertices, places)) = ends else { return Some(TAU * depth * radius * radius) };
    // A vertex that is beside the arc's end lies on a side of the sector, so only a step along it counts.
    let overrun = |k: usize| (vertices[k] - places[k].0).dot(places[k].1) / squared;
    sweep += overrun(1) - overrun(0);
    if (0..2).any(|k| vertices[k].distance_squared(places[k].0) > resolution.finest().length.powi(2)) {
        return None;
    }

    let middle = frame.vector_to_local(axis) * height.signum();
    let [a, b] = [vertices[0], vertices[1]].map(|vertex| frame.to_local(vertex).normalize());
    let [low, high] = [a.z.min(b.z).min(middle.z), a.z.max(b.z).max(middle.z)];
    let pole = if low + high > 0.0 { 1.0 } else { -1.0 };
    // The angle of this is half the area of the triangle of the pole, a point and the middle.
    let triangle = |point: Vec3| {
        DVec2::new(
            1.0 + pole * (point.z + middle.z) + point.dot(middle),
            pole * point.truncate().perp_dot(middle.truncate()),
        )
    };
    let [first, last] = [triangle(a), triangle(b)];
    if first.length_squared().min(last.length_squared()) < CLEAR_OF_ANTIPODE {
        return None;
    }
    let mut area = depth * sweep + 2.0 * atan2(last.perp_dot(first), last.dot(first));
    // Each vertex is reckoned from the pole of its own half, and the two differ by a wedge.
    for (vertex, sign) in [(vertices[0], -2.0), (vertices[1], 2.0)] {
        if north_of(surface)(vertex) != (pole > 0.0) {
            area -= sign * pole * frame.azimuth(vertex);
        }
    }
    Some(area * radius * radius)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;
    use crate::geometry::Curve;
    use crate::measure::area::AreaAndFlux;
    use crate::measure::quadrature::Rule;
    use crate::measure::stokes::along_edge;
    use crate::numeric::{generic_direction, generic_share};

    #[test]
    fn it_agrees_with_quadrature() {
        let frame = Frame::about(Vec3::new(1.0, 2.0, 3.0), generic_direction(7));
        let (sphere, mut count) = (Surface::new(frame, Form::Round { major: 0.0, minor: 2.0 }), 0);
        for k in 0..400 {
            let (sin, cos) = (3.4 * generic_share(k) - 0.1).sin_cos();
            let about =
                Frame::about(frame.origin, generic_direction(k) * if k % 3 == 0 { 1.0 } else { -1.0 });
            let mut span = Span::circle_about(&about, 2.0 * DVec2::new(sin, cos));
            let Curve::Circle(circle) = span.curve else { unreachable!() };
            if k % 5 != 0 {
                span = Span::open(span.curve, [k as f64, k as f64 + 6.9 * generic_share(k * k)]);
            }
            let places = span.range.map(|t| circle.evaluate(t));
            let ends = (!span.closed).then(|| places.map(|place| place.0));
            let closed =
                area_term((&span, &circle), ends.zip(Some(places)), &sphere, Resolution::nominal(9.0));
            let Some(closed) = closed else { continue };
            let mut rule = Rule::default();
            rule.lay_adaptive(&span, ends, &[&sphere]);
            let spheres = (closed - along_edge(&sphere, &rule, &AreaAndFlux(&sphere))[0]) / (8.0 * TAU);
            assert!((spheres - spheres.round()).abs() < 1e-13, "arc {k}: {spheres}");
            count += 1;
        }
        assert!(count > 360, "{count}");
    }
}
