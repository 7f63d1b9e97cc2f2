//! The curve of an edge, which goes on beyond the edge's ends.

use std::f64::consts::{FRAC_PI_8, PI, TAU};

use cellform_kernel::{CurveGeometry, Edge, Vec3};

use crate::carrier::{Axis, Carrier};
use crate::numeric::{approach, inner_shares, mix, plane};
use crate::tolerance::{ON, SOLVED};

/// A stretch of one of the model's edges. It runs from the first parameter to the second.
#[derive(Clone)]
pub struct Stretch<'a> {
    edge: Edge<'a>,
    range: [f64; 2],
    length: f64,
}

/// The parameter is zero at the edge's start, and is a length: exactly for lines and circles, and else roughly.
#[derive(Clone)]
pub enum Curve<'a> {
    Line {
        start: Vec3,
        direction: Vec3,
    },
    Circle {
        start: Vec3,
        axis: Axis,
        radius: f64,
    },
    /// Any other section of two surfaces.
    Section {
        stretches: Vec<Stretch<'a>>,
        surfaces: Box<[Carrier; 2]>,
        is_closed: bool,
    },
}

/// The points from which the nearest point of a section is looked for, on each stretch.
const SAMPLES: usize = 16;

impl<'a> Curve<'a> {
    /// With its length.
    pub fn of(edge: Edge<'a>, range: [f64; 2], surfaces: [&Carrier; 2], is_closed: bool) -> (Curve<'a>, f64) {
        let (start, span) = (edge.point_at(range[0]), range[1] - range[0]);
        match edge.curve() {
            CurveGeometry::Line { direction, .. } => (Curve::Line { start, direction }, span),
            CurveGeometry::Circle { frame, radius } => {
                (Curve::Circle { start, axis: Axis::of(&frame), radius }, span * radius)
            }
            _ => {
                let points = inner_shares(SAMPLES).chain([1.0]).map(|share| edge.point_at(mix(range, share)));
                let (length, _) =
                    points.fold((0.0, start), |(sum, last), next| (sum + last.distance(next), next));
                let stretches = vec![Stretch { edge, range, length }];
                (
                    Curve::Section { stretches, surfaces: Box::new(surfaces.map(Carrier::clone)), is_closed },
                    length,
                )
            }
        }
    }

    /// Makes a section go on along another, which starts where it ends or, if reversed, ends there.
    pub fn append(&mut self, other: &Curve<'a>, is_reversed: bool) {
        if let (Curve::Section { stretches, .. }, Curve::Section { stretches: more, .. }) = (self, other) {
            let turned = |own: &Stretch<'a>| Stretch { range: [own.range[1], own.range[0]], ..own.clone() };
            match is_reversed {
                true => stretches.extend(more.iter().rev().map(turned)),
                false => stretches.extend(more.iter().cloned()),
            }
        }
    }

    /// The parts of a section before and after a parameter.
    pub fn split(&self, mut t: f64) -> Option<[Curve<'a>; 2]> {
        let Curve::Section { stretches, surfaces, .. } = self else { return None };
        let mut parts = [Vec::new(), Vec::new()];
        for &Stretch { edge, range, length } in stretches {
            let (head, cut) = (t.clamp(0.0, length), mix(range, (t / length).clamp(0.0, 1.0)));
            parts[0].extend((head > 0.0).then_some(Stretch { edge, range: [range[0], cut], length: head }));
            parts[1].extend((head < length).then_some(Stretch {
                edge,
                range: [cut, range[1]],
                length: length - head,
            }));
            t -= length;
        }
        Some(parts.map(|stretches| Curve::Section {
            stretches,
            surfaces: surfaces.clone(),
            is_closed: false,
        }))
    }

    /// The point and the unit tangent.
    pub fn at(&self, t: f64) -> (Vec3, Vec3) {
        match self {
            Curve::Line { start, direction } => (*start + *direction * t, *direction),
            Curve::Circle { start, axis, radius } => {
                let point = axis.turned(*start, t / radius);
                (point, axis.direction.cross(point - axis.origin) / *radius)
            }
            Curve::Section { stretches, surfaces, is_closed } => {
                let length: f64 = stretches.iter().map(|stretch| stretch.length).sum();
                let t = if *is_closed { t.rem_euclid(length) } else { t };
                let (mut left, mut index) = (t.clamp(0.0, length), 0);
                while left > stretches[index].length && index + 1 < stretches.len() {
                    (left, index) = (left - stretches[index].length, index + 1);
                }
                let Stretch { edge, range, length: own } = &stretches[index];
                let place = mix(*range, (left / own).min(1.0));
                let here = (edge.point_at(place), edge.tangent_at(place) * (range[1] - range[0]).signum());
                beyond(surfaces, here, t - t.clamp(0.0, length), length)
            }
        }
    }

    /// The parameter of the nearest point, which on a closed curve is the one closest to `hint`.
    pub fn nearest(&self, point: Vec3, hint: f64) -> f64 {
        self.nearest_within(point, hint, [f64::NEG_INFINITY, f64::INFINITY])
    }

    /// As [`Curve::nearest`], between two parameters. It is costly to follow a section past its ends.
    pub fn nearest_within(&self, point: Vec3, hint: f64, [first, last]: [f64; 2]) -> f64 {
        let found = match self {
            Curve::Line { start, direction } => (point - *start).dot(*direction),
            Curve::Circle { start, axis, radius } => {
                let (from, to) = (*start - axis.origin, point - axis.origin);
                let angle = from.cross(to).dot(axis.direction).atan2(from.dot(to));
                hint + ((angle - hint / radius + PI).rem_euclid(TAU) - PI) * radius
            }
            Curve::Section { .. } => {
                let (mut t, mut ease) = (hint, 1.0);
                let mut here = self.at(t);
                for _ in 0..4 * SAMPLES {
                    let step = (t + (point - here.0).dot(here.1)).max(first).min(last) - t;
                    if step.abs() * ease <= SOLVED {
                        break;
                    }
                    let next = self.at(t + step * ease);
                    // A step that gets no closer to level has overshot.
                    match (point - next.0).dot(next.1).abs() < step.abs()
                        || next.0.distance(point) < here.0.distance(point)
                    {
                        true => (t, here) = (t + step * ease, next),
                        false => ease *= 0.5,
                    }
                }
                t
            }
        };
        found.max(first).min(last)
    }

    /// Into how many parts a range must be cut for each to turn little.
    pub fn parts(&self, [start, end]: [f64; 2]) -> usize {
        match self {
            Curve::Line { .. } => 1,
            Curve::Circle { radius, .. } => {
                (((end - start).abs() / radius / (2.0 * FRAC_PI_8)).ceil() as usize).clamp(4, 16)
            }
            Curve::Section { .. } => 2 * SAMPLES,
        }
    }
}

/// Follows the section of two surfaces from one of its points, in steps that are short beside `scale`.
fn beyond(
    surfaces: &[Carrier; 2],
    (mut point, mut tangent): (Vec3, Vec3),
    way: f64,
    scale: f64,
) -> (Vec3, Vec3) {
    if way.abs() <= SOLVED {
        return (point, tangent);
    }
    let steps = (8.0 * way.abs() / scale).ceil().min(SAMPLES as f64);
    for _ in 0..steps as usize {
        let ahead = point + tangent * (way / steps);
        let probe =
            |k: usize, at: Vec3| surfaces.get(k).map_or(plane(ahead, tangent, at), |own| own.probe(at));
        let (found, off) = approach(3, probe, ahead);
        let across = surfaces[0].normal(found).cross(surfaces[1].normal(found));
        if off > ON {
            return (Vec3::NAN, tangent);
        }
        (point, tangent) = (found, across.normalize_or(tangent) * across.dot(tangent).signum());
    }
    (point, tangent)
}
