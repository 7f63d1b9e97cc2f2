//! The least distance between two faces.
//!
//! Each nearest point is inside its face, on an edge or at an apex. Every such pairing gives a few
//! candidates, which are the stationary points of a function of one variable.

use std::f64::consts::TAU;

use crate::geometry::{Curve, Form, Span, Surface};
use crate::numeric::roots::{root_between, turning_points};
use crate::resolution::{RESOLUTION, rounding};
use crate::{Bounds, Edge, Face, Vec3, Vertex};

/// How often a stretch of an edge may be halved in search of a minimum.
const MAX_DEPTH: usize = 16;

/// Samples along the spine of a curved surface.
const SPINE_SAMPLES: usize = 64;

/// The shortest way from one face to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Distance {
    /// Zero if the faces touch.
    pub length: f64,
    /// Its ends on the first face and on the second. One pair of many, where faces are parallel.
    pub points: [Vec3; 2],
}

impl Face<'_> {
    /// The least distance to another face, which may be of another model.
    pub fn distance_to(self, other: Face) -> Distance {
        if let Some(point) = self.common_point(other) {
            return Distance { length: 0.0, points: [point; 2] };
        }
        let mut search = Search { length: f64::INFINITY, points: [Vec3::ZERO; 2] };
        for (from, to) in [(self, other), (other, self)] {
            search.points.reverse();
            search.between(from, to);
        }
        let [second, first] = search.points;
        Distance { length: search.length, points: [first, second] }
    }

    /// A point of an edge or a vertex that both faces have.
    fn common_point(self, other: Face) -> Option<Vec3> {
        let is_other = |edge: Edge| edge.radial_faces().any(|face| face == other);
        self.edges().find_map(|edge| match edge.vertices() {
            Some(ends) => ends.into_iter().find(|end| end.edges().any(is_other)).map(Vertex::point),
            None => is_other(edge).then(|| edge.point_at(edge.range()[0])),
        })
    }
}

/// The best pair so far, in the world.
struct Search {
    length: f64,
    points: [Vec3; 2],
}

/// A place on an edge, with the nearest point of what it is measured against.
#[derive(Clone, Copy)]
struct Reading {
    t: f64,
    point: Vec3,
    foot: Vec3,
    /// The distance times its rate of change.
    slope: f64,
}

impl Reading {
    fn length(&self) -> f64 {
        self.point.distance(self.foot)
    }

    /// Whether the slope is only rounding. A level stretch reaches the end of one edge or the
    /// other, and is measured there.
    fn is_level(&self) -> bool {
        self.length() <= RESOLUTION || self.slope.abs() <= 8.0 * rounding(self.point.abs().max_element())
    }
}

impl Search {
    /// Tries the points of `from`. The work is done in the working frame of `to`.
    fn between(&mut self, from: Face, to: Face) {
        let (frame, surface) = (&to.model.frame, to.carrier());
        let carry = frame.frame_to_local(&from.model.frame);
        let offer = |search: &mut Search, point: Vec3, foot: Vec3, is_on_faces: &dyn Fn() -> bool| {
            if point.distance(foot) < search.length && is_on_faces() {
                *search =
                    Search { length: point.distance(foot), points: [point, foot].map(|p| frame.to_world(p)) };
            }
        };
        let targets: Vec<(&Span, Bounds)> =
            to.edges().map(|edge| (&edge.data().span, edge.data().span.rough_bounds())).collect();
        let apexes: Vec<Vec3> = apexes_of(to).collect();
        let whole = to.rough_bounds();

        let mut edges: Vec<(f64, &Span, Bounds)> = (from.edges().map(|edge| &edge.data().span))
            .map(|span| (span, span.rough_bounds().placed(&carry)))
            .map(|(span, bounds)| (bounds.distance(&whole), span, bounds))
            .collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, span, bounds) in edges {
            if least >= self.length {
                break;
            }
            let along = |t: f64| {
                let (point, derivative) = span.curve.evaluate(t);
                (carry.to_world(point), carry.vector_to_world(derivative))
            };
            let knots = span.curve.knots(span.range);
            let project = |point| surface.project(point);
            let figure =
                Figure { nearest: &project, radius: &|foot| surface.local_radius(foot), is_untrimmed: true };
            for found in figure.minima(&knots, &along, self.length) {
                offer(self, found.point, found.foot, &|| is_on(to, found.foot));
            }
            for (target, target_bounds) in &targets {
                if target_bounds.distance(&bounds) < self.length {
                    let nearest = |point| nearest_on(target, point);
                    let radius = bend_radius(target);
                    let figure = Figure { nearest: &nearest, radius: &|_| radius, is_untrimmed: false };
                    for found in figure.minima(&knots, &along, self.length) {
                        offer(self, found.point, found.foot, &|| true);
                    }
                }
            }
            for &apex in &apexes {
                offer(self, carry.to_world(nearest_on(span, carry.to_local(apex))), apex, &|| true);
            }
        }

        for apex in apexes_of(from).map(|apex| carry.to_world(apex)) {
            let foot = surface.project(apex);
            offer(self, apex, foot, &|| is_on(to, foot));
            apexes.iter().for_each(|&other| offer(self, apex, other, &|| true));
        }
        let own = Surface { frame: carry.frame_to_world(&from.carrier().frame), ..from.carrier().clone() };
        let reach = from.rough_bounds().placed(&carry);
        for point in on_common_normals(&own, &reach, surface) {
            let foot = surface.project(point);
            offer(self, point, foot, &|| is_on(from, carry.to_local(point)) && is_on(to, foot));
        }
    }
}

/// Whether a projection onto a face's surface is in the face, and not beyond an apex.
fn is_on(face: Face, point: Vec3) -> bool {
    let surface = face.carrier();
    face.model.resolution.is_zero(surface.distance(point))
        && face.holds(point).unwrap_or_else(|| face.holds_roughly(point))
}

pub(super) fn apexes_of(face: Face<'_>) -> impl Iterator<Item = Vec3> {
    let surface = face.carrier();
    surface.apexes().map(|v| surface.apex_point(v)).filter(move |&apex| face.holds_roughly(apex))
}

/// A length over which a curve turns little.
fn bend_radius(span: &Span) -> f64 {
    match &span.curve {
        Curve::Line { .. } => f64::INFINITY,
        curve => span.rough_length() / curve.knots(span.range).len() as f64,
    }
}

pub(super) fn nearest_on(span: &Span, point: Vec3) -> Vec3 {
    let [start, end] = span.range;
    let nearer = |a: Vec3, b: Vec3| if b.distance_squared(point) < a.distance_squared(point) { b } else { a };
    match &span.curve {
        Curve::Line { origin, direction } => {
            span.curve.point((point - *origin).dot(*direction).clamp(start, end))
        }
        Curve::Circle(circle) => span
            .admit(circle.angle_of(point))
            .map_or_else(|| nearer(span.curve.point(start), span.curve.point(end)), |t| span.curve.point(t)),
        curve => Figure { nearest: &|_| point, radius: &|_| f64::INFINITY, is_untrimmed: false }
            .minima(&curve.knots(span.range), &|t| curve.evaluate(t), f64::INFINITY)
            .into_iter()
            .fold(curve.point(start), |best, found| nearer(best, found.point)),
    }
}

/// What a curve is measured against.
struct Figure<'a> {
    nearest: &'a dyn Fn(Vec3) -> Vec3,
    /// Beside a point of it, a length below which the distance from it has no detail.
    radius: &'a dyn Fn(Vec3) -> f64,
    /// Whether it is a face's whole surface, so that the least minimum may not be on the face.
    is_untrimmed: bool,
}

impl Figure<'_> {
    /// The ends of a curve, and the local minima of its distance that may be below `limit`.
    fn minima(&self, knots: &[f64], curve: &dyn Fn(f64) -> (Vec3, Vec3), mut limit: f64) -> Vec<Reading> {
        let read = |t: f64| {
            let (point, derivative) = curve(t);
            let foot = (self.nearest)(point);
            Reading { t, point, foot, slope: (point - foot).dot(derivative.normalize()) }
        };
        let readings: Vec<Reading> = knots.iter().map(|&t| read(t)).collect();
        if !self.is_untrimmed {
            limit = readings.iter().map(Reading::length).fold(limit, f64::min);
        }
        let mut pending: Vec<_> = readings.windows(2).map(|pair| (pair[0], pair[1], 0)).collect();
        let mut found = vec![readings[0], readings[readings.len() - 1]];
        while let Some((a, b, depth)) = pending.pop() {
            // A piece between knots is less than twice as long as its chord.
            let chord = a.point.distance(b.point);
            if 0.5 * (a.length() + b.length()) - chord > limit {
                continue;
            }
            if depth == 0
                || (depth < MAX_DEPTH && chord > 0.25 * (self.radius)(a.foot).max(a.length().min(b.length())))
            {
                let middle = read(0.5 * (a.t + b.t));
                pending.extend([(a, middle, depth + 1), (middle, b, depth + 1)]);
            } else if a.slope <= 0.0 && b.slope >= 0.0 && !(a.is_level() && b.is_level()) {
                found.push(read(root_between(|t| read(t).slope, (a.t, a.slope), (b.t, b.slope))));
            }
        }
        found
    }
}

/// The points of a curved surface whose normals are also the other surface's. An analytic one is the envelope of
/// spheres along a spine, and one of them is nearest or furthest there.
fn on_common_normals(surface: &Surface, reach: &Bounds, other: &Surface) -> Vec<Vec3> {
    let frame = &surface.frame;
    if let Some(free) = &surface.free {
        let field = |point: Vec3| frame.vector_to_local(other.normal(frame.to_world(point)));
        let found = free.stationary(field, |cell| cell.hull.placed(frame).bounds().overlaps(reach));
        return found.into_iter().map(|point| frame.to_world(point)).collect();
    }
    let sphere = |t: f64| match surface.form {
        Form::Round { major, minor } => (frame.origin + frame.radial(t) * major, minor),
        Form::Ruled { radius, sin, cos } => (frame.origin + frame.z * t, radius * cos + t * sin),
        Form::Plane | Form::Free { .. } => (frame.origin, 0.0),
    };
    let range = match surface.form {
        Form::Plane | Form::Free { .. } => return Vec::new(),
        Form::Round { .. } => [0.0, TAU],
        Form::Ruled { sin, cos, .. } => {
            let (middle, half) = (surface.unturned(reach.centre()), 0.5 * reach.diagonal());
            [middle.y - half, middle.y + half + (middle.x + half) * sin / cos]
        }
    };
    let mut points = Vec::new();
    for side in [1.0, -1.0] {
        let gap = |t: f64| other.distance(sphere(t).0) + side * sphere(t).1;
        let samples = if surface.form.is_sphere() { 0 } else { SPINE_SAMPLES };
        // Where the gap is constant, any place will do.
        let places = turning_points(gap, range, samples).into_iter().map(|turn| turn.0).chain([range[0]]);
        let on_spheres =
            places.map(sphere).map(|(centre, radius)| centre + other.normal(centre) * (side * radius));
        points.extend(on_spheres.map(|point| surface.project(point)));
    }
    points
}
