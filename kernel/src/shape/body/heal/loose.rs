//! Keeps an edge as it was given, where it cannot be the true section of its faces.
//!
//! It is bent to end in its vertices, and carries its distance from the faces as a gap.

use std::sync::Arc;

use super::draft::{Draft, Edge};
use super::fit::{self, Fit, circle_through, distance_from};
use super::points::settled;
use crate::geometry::spline::Spline;
use crate::geometry::{Curve, Span, Surface};
use crate::measure::free::note;
use crate::numeric::wrap;
use crate::resolution::{GAP_MARGIN, GOOD_FIT, RESOLUTION, SHARP_SINE};
use crate::{NurbsCurve, Vec3};

/// Where an edge is held against its surfaces, to choose its curve.
const SHARES: [f64; 7] = [0.0, 0.13, 0.31, 0.5, 0.67, 0.89, 1.0];
/// Between two knots, to measure its gap from an analytic surface.
const GAP_SAMPLES: u8 = 6;
/// With fewer points between its ends, an edge would seem to be a circle whatever it is.
const LEAST_EVIDENCE: usize = 5;

/// For an edge of a free-form face: the given curve if it is on both faces or they are nearly tangent,
/// and otherwise their true section.
pub fn beside_free_form(draft: &Draft, edge: &Edge, surfaces: &[Surface; 2]) -> Option<Fit> {
    let given = as_given(draft, edge, surfaces)?;
    let guide = draft.guide(edge);
    let is_sharp =
        |&share: &f64| surfaces[0].sine_with(&surfaces[1], given.span.point_at_share(share)) > SHARP_SINE;
    let is_traceable = given.gap > 0.5 * RESOLUTION
        && [guide[0], guide[guide.len() - 1]].iter().all(|&end| distance_from(surfaces, end) <= GOOD_FIT)
        && SHARES.iter().all(is_sharp);
    is_traceable
        .then(|| fit::traced(surfaces, &guide))
        .flatten()
        .filter(|fit| fit.gap <= GOOD_FIT)
        .or(Some(given))
}

pub fn as_given(draft: &Draft, edge: &Edge, surfaces: &[Surface; 2]) -> Option<Fit> {
    let (ends, inner) = (edge.ends.map(|vertex| draft.vertices[vertex]), &edge.through[..]);
    let given_ends = edge.ends.map(|vertex| draft.given_vertices[vertex]);
    // The points between are on the given curve, though its vertices may not be.
    let evidence: Vec<Vec3> = match inner.len() {
        LEAST_EVIDENCE.. => inner.to_vec(),
        _ => [given_ends[0]].into_iter().chain(inner.iter().copied()).chain([given_ends[1]]).collect(),
    };
    let span = line(ends, &evidence)
        .or_else(|| arc(ends, (inner, &evidence), surfaces))
        .or_else(|| spline(edge, [given_ends, ends], surfaces))?;
    let gap =
        SHARES.iter().map(|&share| distance_from(surfaces, span.point_at_share(share))).fold(0.0, f64::max);
    let is_whole_period = ends[0] == ends[1] && span.curve.period().is_some();
    Some(Fit { span, is_reversed: false, is_whole_period, is_loose: true, gap, stray: 0.0 })
}

fn line([start, end]: [Vec3; 2], evidence: &[Vec3]) -> Option<Span> {
    let (first, chord) = (evidence[0], evidence[evidence.len() - 1] - evidence[0]);
    let is_on = |point: &Vec3| (*point - first).cross(chord).length() <= GOOD_FIT * chord.length();
    (start != end && chord != Vec3::ZERO && evidence.iter().all(is_on)).then(|| Span::segment(start, end))
}

fn arc(ends: [Vec3; 2], (inner, evidence): (&[Vec3], &[Vec3]), surfaces: &[Surface; 2]) -> Option<Span> {
    let last = evidence.len() - 1 - usize::from(evidence[0] == evidence[evidence.len() - 1]);
    let circle = Curve::Circle(circle_through([0, last / 2, last].map(|k| evidence[k]))?);
    evidence.iter().all(|&point| circle.locate(point, GOOD_FIT).is_some()).then_some(())?;
    let analytic = surfaces.iter().filter(|surface| !surface.is_free()).take(1);
    let at = |parts: usize, of: usize| Some(settled(analytic.clone(), *inner.get(inner.len() * parts / of)?));
    let is_closed = ends[0] == ends[1];
    let circle = circle_through(if is_closed {
        [ends[0], at(1, 3)?, at(2, 3)?]
    } else {
        [ends[0], at(1, 2)?, ends[1]]
    })?;
    let turn = std::f64::consts::TAU;
    Some(Span::open(
        Curve::Circle(circle),
        [0.0, if is_closed { turn } else { wrap(circle.angle_of(ends[1]), 0.0, turn) }],
    ))
}

fn spline(edge: &Edge, [given_ends, ends]: [[Vec3; 2]; 2], surfaces: &[Surface; 2]) -> Option<Span> {
    let through = || {
        let is_closed = given_ends[0] == given_ends[1];
        let last = (!is_closed).then_some(given_ends[1]);
        let points: Vec<Vec3> =
            [given_ends[0]].into_iter().chain(edge.through.iter().copied()).chain(last).collect();
        Spline::of(&NurbsCurve::through(&points, is_closed).ok()?).map(Arc::new)
    };
    let mut spline = edge.curve.clone().or_else(through)?.ending_in(ends);
    // Features are mostly placed on planes, and the edge is best exact there.
    let holds_ends =
        |plane: &&Surface| plane.is_plane() && ends.iter().all(|&end| plane.distance(end).abs() <= GOOD_FIT);
    if let Some(plane) = surfaces.iter().find(holds_ends) {
        spline = spline.moved(|point, _| plane.project(point));
    }
    let range = [0.0, spline.length()];
    Some(Span::open(Curve::Spline(Arc::new(spline)), range))
}

/// Lays the edge's tracks, and makes it carry its gap. Returns the furthest that it is from a face.
pub fn measure_gap(span: &mut Span, ends: Option<[Vec3; 2]>, surfaces: [&Surface; 2]) -> f64 {
    let mut off: f64 = 0.0;
    for surface in surfaces {
        if surface.is_free() {
            note(span, ends, surface);
            off = off.max(span.view_on(surface, ends).map_or(0.0, |view| view.track.off));
            continue;
        }
        for pair in span.curve.knots(span.range).windows(2) {
            let places = (0..=GAP_SAMPLES)
                .map(|k| pair[0] + (pair[1] - pair[0]) * f64::from(k) / f64::from(GAP_SAMPLES));
            off = places.map(|t| surface.distance(span.curve.point(t)).abs()).fold(off, f64::max);
        }
    }
    if off > 0.5 * RESOLUTION {
        span.widen_gap(GAP_MARGIN * off);
    }
    off
}
