//! The thickness of material between two faces, measured along their common normals.

use super::normals::{are_coaxial, candidates, feet, have_parallel_axes, normal_through};
use crate::geometry::{Form, Span, Surface};
use crate::numeric::generic_share;
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::{DRAFT_SINE, RIGHT_ANGLE, SMOOTH_SINE, TANGENT_SINE};
use crate::{Distance, Face, Vec3};

/// Samples between two knots of an edge.
const EDGE_SAMPLES: usize = 4;

/// Points at which a segment is seen to run through material.
const SEGMENT_SAMPLES: usize = 3;

impl Face<'_> {
    /// The shortest segment through material that is normal to this face and to `other`, if there is
    /// one shorter than `reach`. Two planes, or two cones on one axis, may be up to 6 degrees from parallel.
    ///
    /// Both must be faces of one model's boundary, and may be the same face, as round a pin. Where the
    /// thickness is zero, see [`pinches`](Face::pinches).
    pub fn wall_to(self, other: Face, reach: f64) -> Option<Distance> {
        let are_comparable =
            std::ptr::eq(self.model, other.model) && self.is_boundary() && other.is_boundary();
        if !are_comparable || !self.may_oppose(other) {
            return None;
        }
        let (own, theirs) = (self.carrier(), other.carrier());
        // With a draft the thickness varies, so no one place on the surfaces speaks for the faces.
        let (slack, may_vary) = match (own.form, theirs.form) {
            (Form::Plane, Form::Plane) if own.sine_with(theirs, Vec3::ZERO) > DRAFT_SINE => return None,
            (Form::Plane, Form::Plane) => (DRAFT_SINE, !have_parallel_axes(own, theirs)),
            (Form::Ruled { sin, .. }, Form::Ruled { sin: other_sin, .. })
                if sin + other_sin > 0.0 && have_parallel_axes(own, theirs) =>
            {
                let slack = if are_coaxial(own, theirs) { DRAFT_SINE } else { TANGENT_SINE };
                // Opposite normals lean along the axis by opposite amounts.
                let lean = sin * self.inward_sign()
                    + other_sin * other.inward_sign() * own.frame.z.dot(theirs.frame.z);
                if lean.abs() > slack {
                    return None;
                }
                (slack, true)
            }
            // Two free-form skins of one wall are parallel only to the accuracy of their fit.
            (Form::Free { .. }, _) | (_, Form::Free { .. }) => (SMOOTH_SINE, true),
            _ => (TANGENT_SINE, false),
        };
        let thickness = |[from, to]: [Vec3; 2]| {
            let (near, far, length) = (self.inward(from), other.inward(to), from.distance(to));
            let is_along =
                |normal: Vec3, way: Vec3| normal.dot(way) > 0.0 && normal.cross(way).length() <= slack;
            let way = (to - from) / length;
            let is_wall = length > self.model.resolution.clearance() && length < reach;
            (is_wall && is_along(near, way) && is_along(far, -way)).then_some((length, [from, to]))
        };
        let mut found: Vec<_> = candidates(own, theirs).into_iter().filter_map(thickness).collect();
        if found.is_empty() && !may_vary {
            return None;
        }
        // A family of common normals that is partly on the faces leaves them at an edge.
        found.extend(from_edges(self, other, reach).into_iter().filter_map(thickness));
        let back = from_edges(other, self, reach).into_iter().map(|[to, from]| [from, to]);
        found.extend(back.filter_map(thickness));
        // Two strips may overlap with no point that was tried on either inside the other.
        let frame = &self.model.frame;
        found.extend(thickness(self.distance_to(other).points.map(|point| frame.to_local(point))));

        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_in_material = |[from, to]: [Vec3; 2]| {
            let mut points = (0..SEGMENT_SAMPLES).map(|k| frame.to_world(from.lerp(to, generic_share(k))));
            points.all(|point| self.model.cell_at(point).is_none_or(|cell| cell.is_material()))
        };
        let (length, ends) = found
            .into_iter()
            .find(|&(_, ends)| self.covers(ends[0]) && other.covers(ends[1]) && is_in_material(ends))?;
        Some(Distance { length, points: ends.map(|point| frame.to_world(point)) })
    }
}

/// Points on the edges of `from`, each with its feet on the surface of `to`.
fn from_edges(from: Face, to: Face, reach: f64) -> Vec<[Vec3; 2]> {
    let (surface, bounds) = (to.carrier(), to.rough_bounds());
    let spans = from.edges().map(|edge| &edge.data().span);
    let points = spans
        .filter(|span| span.rough_bounds().distance(&bounds) < reach)
        .flat_map(|span| stations(span, surface));
    let with_feet = points.flat_map(|point| feet(surface, point).into_iter().map(move |foot| [point, foot]));
    with_feet.filter(|&[_, foot]| bounds.contains(foot)).collect()
}

/// Even samples of an edge, and the places where it runs square to a normal of the surface.
fn stations(span: &Span, surface: &Surface) -> Vec<Vec3> {
    let knots = span.curve.knots(span.range);
    let share = |k: usize| k as f64 / EDGE_SAMPLES as f64;
    let between = knots
        .windows(2)
        .flat_map(|pair| (0..EDGE_SAMPLES).map(move |k| pair[0] + (pair[1] - pair[0]) * share(k)));
    let even: Vec<f64> = between.chain([span.range[1]]).collect();
    let mut all = even.clone();
    for side in [1.0, -1.0] {
        let slant = |t: f64| {
            let (point, derivative) = span.curve.evaluate(t);
            normal_through(surface, point, side).dot(derivative.normalize_or_zero())
        };
        let samples: Vec<(f64, f64)> = even.iter().map(|&t| (t, slant(t))).collect();
        let crossings = samples.windows(2).filter(|pair| {
            // An edge that is square to the normals all along changes sign by rounding alone.
            opposite_signs(pair[0].1, pair[1].1) && (pair[0].1 - pair[1].1).abs() > RIGHT_ANGLE
        });
        all.extend(crossings.map(|pair| root_between(slant, pair[0], pair[1])));
    }
    all.into_iter().map(|t| span.curve.point(t)).collect()
}
