//! Walks along a line of a surface's chart and lists the edges that it crosses.
//!
//! A walk ends where it grazes an edge or passes a vertex, and the caller picks another, so no
//! answer rests on a borderline crossing.
//!
//! ```text
//!        .-------------.
//!   -----x------p------x----->    The nearest hit tells which side of its edge p is on.
//!        '-------------'
//! ```

mod charted;

use std::f64::consts::TAU;

use glam::DVec2;
use smallvec::SmallVec;

use super::{Curve, Form, Span, Surface};
use crate::contact::{Meeting, clear_crossings, meet};
use crate::resolution::{CLEAR_SINE, Resolution};
use crate::{Bounds, Frame, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heading {
    /// Along `v`: a meridian, or a plane's y.
    Meridian,
    /// Along `u`: a parallel, or a plane's x.
    Parallel,
}

pub struct Path<'a> {
    surface: &'a Surface,
    pub heading: Heading,
    /// The point that the path was laid through.
    point: Vec3,
    /// A surface that cuts this one along the path, if it is analytic.
    cutter: Surface,
    /// Its (radius, height), or on a free-form surface its coordinates.
    through: DVec2,
    /// Millimetres per unit of the coordinate that varies.
    scale: f64,
    resolution: Resolution,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit<T> {
    pub position: f64,
    pub edge: T,
    /// Whether the path passes from the edge's right to its left.
    pub leftwards: bool,
}

pub type Hits<T> = SmallVec<[Hit<T>; 8]>;

/// What a path through a point says of a face.
pub enum Sighting {
    /// Whether the face holds the point.
    Holds(bool),
    /// The path crosses no edge, so all of it is on one side.
    NoEdge,
    /// The point is on an edge, or the path passes a vertex or grazes an edge before it crosses one.
    Blocked,
}

/// What to do where a path passes a vertex or grazes an edge.
enum AtObstacle {
    GoOn,
    GiveUp,
}

impl<'a> Path<'a> {
    pub fn through(surface: &'a Surface, point: Vec3, heading: Heading, resolution: Resolution) -> Path<'a> {
        if let Some(free) = &surface.free {
            return Path::charted((surface, free), point, heading, resolution);
        }
        let (frame, through) = (&surface.frame, surface.unturned(point));
        let plane = |origin, normal| Surface::plane(Frame::about(origin, normal));
        let (cutter, scale) = match (heading, surface.form) {
            (Heading::Meridian, Form::Round { minor, .. }) => (plane(point, surface.eastward(point)), minor),
            (Heading::Meridian, _) => (plane(point, surface.eastward(point)), 1.0),
            (Heading::Parallel, Form::Plane) => (plane(point, frame.y), 1.0),
            (Heading::Parallel, form) => {
                let normal = form.probe(through).1.abs();
                // A plane is far quicker to cut with, and only at a sphere's pole too flat.
                let is_steep = normal.x > if form.is_sphere() { CLEAR_SINE } else { normal.y };
                (
                    if is_steep { plane(point, frame.z) } else { Surface::cylinder(*frame, through.x) },
                    through.x,
                )
            }
        };
        Path { surface, heading, point, cutter, through, scale, resolution }
    }

    /// The coordinate that stays fixed.
    pub fn level(&self) -> f64 {
        let place = if self.surface.is_free() { self.through } else { self.surface.coordinates(self.point) };
        if self.heading == Heading::Meridian { place.x } else { place.y }
    }

    pub fn is_periodic(&self) -> bool {
        self.surface.is_periodic(self.axis())
    }

    /// Of the coordinate that varies.
    fn axis(&self) -> usize {
        usize::from(self.heading == Heading::Meridian)
    }

    /// Whether a point of both the surface and the cutter is on the path, and not on the other
    /// curve that the two share.
    #[inline]
    fn holds(&self, point: Vec3) -> bool {
        let frame = &self.surface.frame;
        match (self.heading, self.surface.form) {
            (_, Form::Plane | Form::Free { .. }) | (Heading::Parallel, Form::Ruled { .. }) => true,
            (Heading::Meridian, _) => {
                (point - frame.origin).dot(self.cutter.frame.z.cross(frame.z)) > self.resolution.clearance()
            }
            (Heading::Parallel, Form::Round { minor, .. }) => {
                self.surface.unturned(point).distance(self.through) < minor
            }
        }
    }

    /// The coordinate that varies.
    #[inline]
    pub fn position(&self, point: Vec3) -> f64 {
        match (self.heading, self.surface.form) {
            (Heading::Meridian, Form::Ruled { .. } | Form::Round { .. }) => self.surface.v_of(point),
            (Heading::Meridian, Form::Plane) => (point - self.surface.frame.origin).dot(self.surface.frame.y),
            (Heading::Parallel, Form::Plane) => (point - self.surface.frame.origin).dot(self.surface.frame.x),
            (Heading::Parallel, Form::Ruled { .. } | Form::Round { .. }) => self.surface.frame.azimuth(point),
            (_, Form::Free { .. }) => self.surface.coordinates(point)[self.axis()],
        }
    }

    fn are_apart(&self, a: f64, b: f64) -> bool {
        let gap = (a - b).abs();
        let gap = if self.is_periodic() { gap.min(TAU - gap) } else { gap };
        !self.resolution.finest().is_zero(gap * self.scale)
    }

    /// The crossings in order. Each edge comes with the positions of its vertices.
    pub fn cast<'e, T: Copy>(
        &self,
        edges: impl Iterator<Item = (T, &'e Span, Option<[Vec3; 2]>)>,
    ) -> Option<Hits<T>> {
        self.cast_past(edges, |_| AtObstacle::GiveUp)
    }

    /// Whether the point that the path was laid through is within a face's outline, by the crossings
    /// that can be reached from there. Each edge says whether the face is on its left.
    pub fn sight<'e>(&self, outline: impl Iterator<Item = (bool, &'e Span, Option<[Vec3; 2]>)>) -> Sighting {
        let position =
            if self.surface.is_free() { self.through[self.axis()] } else { self.position(self.point) };
        let margin = self.resolution.widest_drift() / self.scale;
        let (mut start, mut end) = (f64::NEG_INFINITY, f64::INFINITY);
        let hits = self.cast_past(outline, |place| {
            // Round a closed path, the same obstacle lies the other way too.
            let lap = if self.is_periodic() { TAU } else { f64::INFINITY };
            let [behind, ahead] = if place < position { [place, place + lap] } else { [place - lap, place] };
            (start, end) = (start.max(behind + margin), end.min(ahead - margin));
            if start < position && position < end { AtObstacle::GoOn } else { AtObstacle::GiveUp }
        });
        let Some(mut hits) = hits else { return Sighting::Blocked };
        self.pass_slivers(&mut hits, position);
        hits.retain(|hit| start < hit.position && hit.position < end);
        match self.beside(&hits, position) {
            Some((face_is_left, point_is_left)) => Sighting::Holds(face_is_left == point_is_left),
            None if hits.is_empty() && start.is_infinite() && end.is_infinite() => Sighting::NoEdge,
            None => Sighting::Blocked,
        }
    }

    /// None if it gives up at an obstacle.
    fn cast_past<'e, T: Copy>(
        &self,
        edges: impl Iterator<Item = (T, &'e Span, Option<[Vec3; 2]>)>,
        mut at_obstacle: impl FnMut(f64) -> AtObstacle,
    ) -> Option<Hits<T>> {
        let mut pass_at = |position: f64| matches!(at_obstacle(position), AtObstacle::GoOn).then_some(());
        let mut hits = Hits::with_capacity(edges.size_hint().0);
        for (edge, span, ends) in edges {
            if let Some(free) = &self.surface.free {
                self.cross_track(free, (edge, span, ends), &mut pass_at, &mut hits)?;
                continue;
            }
            let mut pass = |obstacle: Vec3| pass_at(self.position(obstacle));
            // The path could slip between a loose edge and its vertex.
            let clearance = self.resolution.clearance() + span.gap();
            if let Some(ends) = ends {
                let heights = ends.map(|end| self.cutter.distance(end));
                for k in (0..2).filter(|&k| heights[k].abs() <= clearance && self.holds(ends[k])) {
                    pass(ends[k])?;
                }
                let is_aside =
                    heights[0].min(heights[1]) > clearance || heights[0].max(heights[1]) < -clearance;
                if is_aside && span.curve.is_line() && self.cutter.is_plane() {
                    continue;
                }
            }
            match &span.curve {
                Curve::Circle(conic) | Curve::Ellipse(conic) if span.closed && self.cutter.is_plane() => {
                    if let Some(crossings) = clear_crossings(conic, &self.cutter, self.resolution) {
                        let on_path = crossings.into_iter().flatten().filter(|place| self.holds(place.0));
                        on_path.for_each(|place| hits.push(self.hit(edge, place)));
                        continue;
                    }
                }
                Curve::Crossing(_) | Curve::Girdle(_) | Curve::Traced(_) | Curve::Spline(_)
                    if !self.may_cross(&span.rough_bounds()) =>
                {
                    continue;
                }
                Curve::Crossing(crossing)
                    if self.heading == Heading::Meridian
                        && self.surface.form.is_cylinder()
                        && span.closed
                        && let Some(points) = crossing
                            .clear_piercings(self.surface.project(self.point), self.surface.frame.z)
                        && span.gap() == 0.0 =>
                {
                    let places = points
                        .into_iter()
                        .flatten()
                        .filter_map(|point| span.locate(point, self.resolution.widest_drift()));
                    places.for_each(|t| hits.push(self.hit(edge, span.curve.evaluate(t))));
                    continue;
                }
                _ => {}
            }
            let contacts = match meet(span, &self.cutter, self.resolution.finest()).ok()? {
                Meeting::Along if span.closed || self.holds(span.point_at_share(0.5)) => return None,
                meeting => meeting.points(),
            };
            for contact in contacts {
                let place = span.curve.evaluate(contact.t);
                match (self.holds(place.0), contact.touch) {
                    (true, true) => pass(place.0)?,
                    (true, false) => hits.push(self.hit(edge, place)),
                    (false, _) => {}
                }
            }
        }
        hits.sort_unstable_by(|a, b| a.position.total_cmp(&b.position));
        Some(hits)
    }

    /// False only if the path stays clear of a box.
    #[inline]
    pub fn may_cross(&self, bounds: &Bounds) -> bool {
        self.surface.is_free() || self.cutter.may_meet(bounds, self.resolution.widest_drift())
    }

    #[inline(always)]
    fn hit<T>(&self, edge: T, (point, tangent): (Vec3, Vec3)) -> Hit<T> {
        if !self.surface.is_plane() {
            return self.hit_on_curved(edge, (point, tangent));
        }
        let Frame { origin, x, y, .. } = &self.surface.frame;
        let (along, leftwards) = match self.heading {
            Heading::Meridian => (y, tangent.dot(*x) > 0.0),
            Heading::Parallel => (x, tangent.dot(*y) < 0.0),
        };
        Hit { position: (point - *origin).dot(*along), edge, leftwards }
    }

    fn hit_on_curved<T>(&self, edge: T, (point, tangent): (Vec3, Vec3)) -> Hit<T> {
        let east = self.surface.eastward(point);
        let leftwards = match self.heading {
            Heading::Meridian => tangent.dot(east) > 0.0,
            Heading::Parallel => tangent.dot(self.surface.normal(point).cross(east)) < 0.0,
        };
        Hit { position: self.position(point), edge, leftwards }
    }

    /// Whether rounding cannot have swapped any two hits.
    pub fn is_ordered<T>(&self, hits: &[Hit<T>]) -> bool {
        hits.windows(2).all(|pair| self.are_apart(pair[0].position, pair[1].position))
    }

    /// Drops the pairs of hits that enter and leave a face in one place, away from `position`. Their
    /// order is unknown, and they change nothing beyond them.
    fn pass_slivers(&self, hits: &mut Hits<bool>, position: f64) {
        let enters = |hit: &Hit<bool>| hit.edge == hit.leftwards;
        while let Some(place) = hits.windows(2).position(|pair| {
            enters(&pair[0]) != enters(&pair[1])
                && !self.are_apart(pair[0].position, pair[1].position)
                && pair.iter().all(|hit| self.are_apart(hit.position, position))
        }) {
            hits.drain(place..place + 2);
        }
    }

    /// An edge beside the stretch of the path that holds `position`, and whether that stretch is
    /// on the edge's left. None if there are no hits, or one is right there.
    pub fn beside<T: Copy>(&self, hits: &[Hit<T>], position: f64) -> Option<(T, bool)> {
        let place = hits.partition_point(|hit| hit.position < position);
        let (before, after) = hits.split_at(place);
        if !before.last().into_iter().chain(after.first()).all(|hit| self.are_apart(hit.position, position)) {
            return None;
        }
        let before = before.last().filter(|_| self.is_ordered(&before[place.saturating_sub(2)..]));
        let after = after.first().filter(|_| self.is_ordered(&after[..after.len().min(2)]));
        before.map(|hit| (hit.edge, hit.leftwards)).or(after.map(|hit| (hit.edge, !hit.leftwards)))
    }
}
