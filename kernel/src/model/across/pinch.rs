//! Places where the material between two faces thins to nothing.
//!
//! There the boundary has a cusp, or touches itself: along an edge, in a vertex, or inside a face, where
//! the model may have no entity at all. Air can thin out in the same ways, and a look round the place
//! tells the two apart.

use std::cell::LazyCell;
use std::f64::consts::TAU;

use super::normals::candidates;
use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span};
use crate::resolution::{OPPOSED, PINCH_PROBES, RIGHT_ANGLE, TANGENT_SINE};
use crate::{Bounds, Edge, Face, FaceId, LoopId, Nature, Shape, Vec3, Vertex};

/// Directions in which to look round a point.
const DIRECTIONS: usize = 24;

/// A face with more loops has them looked up by place.
const FEW_LOOPS: usize = 8;

/// A line or a point in which the material between two faces has no thickness.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pinch {
    /// The face on the other side of the material.
    pub face: FaceId,
    /// The point, or one on the line.
    pub point: Vec3,
}

/// What fills the gap between two faces beside a point where they touch.
#[derive(Clone, Copy, Default)]
struct Filling {
    material: bool,
    air: bool,
}

impl<'a> Face<'a> {
    /// The faces of the boundary towards which the material behind this one thins to nothing, each once.
    /// A corner, however sharp, is no pinch. A face that is not on the boundary has none.
    pub fn pinches(self) -> Vec<Pinch> {
        if !self.is_boundary() {
            return Vec::new();
        }
        let mut found: Vec<(Face, Vec3)> = self.edges().flat_map(|edge| self.pinches_at(edge)).collect();
        let zone = self.zone();
        let is_wanted = |other: Face| other != self && other.is_boundary() && self.may_pinch(other, &zone);
        for (id, loops) in self.model.within_reach_among(|other| other.overlaps(&zone), is_wanted) {
            let other = self.model.face_view(id);
            let mut points = self.touches(other, &loops, &zone).into_iter();
            let point = points.find(|&point| self.is_pinched(other, point, &[self, other]));
            found.extend(point.map(|point| (other, point)));
        }
        found.sort_by_key(|(face, _)| face.id);
        found.dedup_by_key(|(face, _)| face.id);
        let pinch =
            |(face, point): (Face, Vec3)| Pinch { face: face.id, point: self.model.frame.to_world(point) };
        found.into_iter().map(pinch).collect()
    }

    /// A box round the face. The rough box of a piece of a section is that of the whole section.
    fn zone(self) -> Bounds {
        let of_span = |span: &Span| match span.curve {
            Curve::Girdle(_) | Curve::Traced(_) if !span.closed => {
                Bounds::from_extents(|axis| span.extent(axis))
            }
            _ => span.rough_bounds(),
        };
        let boxes = self.edges().map(|edge| of_span(&edge.data().span).padded(edge.gap()));
        boxes.fold(self.bounds_within_edges(), Bounds::union).padded(self.model.resolution.clearance())
    }

    /// False where the surfaces alone rule out a pinch within a box.
    fn may_pinch(self, other: Face, zone: &Bounds) -> bool {
        // These have one normal at each point, so faces that look the same way are never opposed where they touch.
        let form = self.carrier().form;
        let is_alike = self.data().surface == other.data().surface
            && self.inward_sign() == other.inward_sign()
            && (form.is_cylinder() || form.is_sphere());
        !is_alike
            && self.may_oppose(other)
            && other.carrier().may_meet(zone, self.model.resolution.widest_drift())
    }

    fn pinches_at(self, edge: Edge<'a>) -> Vec<(Face<'a>, Vec3)> {
        let around = || edge.radial_sides().filter(|(face, _)| face.is_boundary());
        let (is_manifold, middle) = (around().count() == 2, edge.data().span.generic_place().0);
        let wedges = around()
            .zip(around().skip(1).chain(around()))
            .filter(|((face, side), _)| face.cell(*side).is_material());
        let others = wedges.filter_map(|((first, _), (second, _))| match (first == self, second == self) {
            (true, _) => Some(second),
            (_, true) => Some(first),
            _ => None,
        });
        let place = |other: Face| match is_manifold {
            true => [middle]
                .into_iter()
                .chain(edge.end_points().into_iter().flatten())
                .find(|&point| self.is_tangent_against(other, point) && self.filling(other, point).material),
            false => self
                .is_pinched(other, middle, &around().map(|(face, _)| face).collect::<Vec<_>>())
                .then_some(middle),
        };
        others.filter_map(|other| Some((other, place(other)?))).collect()
    }

    fn is_tangent_against(self, other: Face, point: Vec3) -> bool {
        let (own, theirs) = (self.inward(point), other.inward(point));
        own.dot(theirs) < 0.0 && own.cross(theirs).length() <= TANGENT_SINE
    }

    /// For a point where the boundary touches itself, with `all` the faces there. Where two square corners
    /// meet, material and air look alike, and it is the material that is pinched if the last solid took
    /// some away.
    fn is_pinched(self, other: Face, point: Vec3, all: &[Face]) -> bool {
        let last = all.iter().flat_map(|face| face.sources()).map(|source| source.owner).max();
        let is_cut = last.is_some_and(|owner| self.model.solids[owner.index()].nature == Nature::Remove);
        let pinches_air = || all.iter().any(|&face| self.filling(face, point).air);
        self.filling(other, point).material || (is_cut && !pinches_air())
    }

    fn filling(self, other: Face, point: Vec3) -> Filling {
        let (mut filling, clearance) = (Filling::default(), self.model.resolution.clearance());
        let size = self.area().min(other.area()).sqrt();
        for (from, to) in [(self, other), (other, self)] {
            let (u, v) = from.carrier().normal(point).any_orthonormal_pair();
            let ring = |step: f64| {
                let angles = (0..DIRECTIONS).map(|k| TAU * (k as f64 + 0.5) / DIRECTIONS as f64);
                angles.map(move |angle| {
                    from.carrier().project(point + (u * angle.cos() + v * angle.sin()) * step)
                })
            };
            for probe in PINCH_PROBES.into_iter().flat_map(|share| ring(share * size)) {
                let foot = to.carrier().project(probe);
                let gap = (probe - foot).dot(to.inward(foot));
                let seen = if gap > 0.0 { &mut filling.material } else { &mut filling.air };
                *seen = *seen
                    || (gap.abs() > clearance
                        && from.inward(probe).dot(to.inward(foot)) < -OPPOSED
                        && from.covers(probe)
                        && to.covers(foot));
            }
        }
        filling
    }

    /// The points where the two faces touch without running into each other. `loops` are those of
    /// `other` that lie near this face, and `zone` holds this face.
    fn touches(self, other: Face, loops: &[LoopId], zone: &Bounds) -> Vec<Vec3> {
        let own = self.loops_near(other);
        let mut points = self.outline_on(&own, (other, loops), zone);
        points.extend(other.outline_on(loops, (self, &own), zone));
        let reach = self.model.resolution.reach();
        let tangencies = candidates(self.carrier(), other.carrier()).into_iter().filter(|&[point, foot]| {
            point.distance(foot) <= reach
                && self.is_tangent_against(other, point)
                && self.holds_within(&own, point) == Some(true)
                && other.holds_within(loops, foot) == Some(true)
        });
        points.extend(tangencies.map(|[point, _]| point));
        points
    }

    fn loops_near(self, other: Face) -> Vec<LoopId> {
        if self.data().loops.len() <= FEW_LOOPS {
            return self.data().loops.to_vec();
        }
        let bounds = other.rough_bounds();
        let near = self.model.within_reach(|each| each.overlaps(&bounds));
        near.into_iter().find(|(id, _)| *id == self.id).map_or_else(Vec::new, |(_, loops)| loops.to_vec())
    }

    /// The apexes, vertices and points of edges of this face that rest on `other`, within `zone`.
    fn outline_on(self, own: &[LoopId], (other, loops): (Face, &[LoopId]), zone: &Bounds) -> Vec<Vec3> {
        let (surface, model) = (other.carrier(), self.model);
        let is_on_surface = |point: Vec3| surface.distance(point).abs() <= model.resolution.reach();
        let uses = || own.iter().flat_map(|&id| model.loop_view(id).edges());
        let is_shared = |edge: &Edge| edge.radial_faces().any(|face| face == other);
        let is_inside = |point: &Vec3| other.holds_within(loops, *point) == Some(true);
        let box_of_other = LazyCell::new(|| {
            let boxes = loops.iter().map(|&id| model.loop_view(id).rough_bounds());
            boxes.fold(other.bounds_within_edges(), Bounds::union).intersection(*zone)
        });

        let apexes = self.apex_points().filter(|&apex| is_on_surface(apex));
        let mut points: Vec<Vec3> =
            apexes.filter(is_inside).filter(|&apex| self.holds_roughly(apex)).collect();
        if self.may_touch_with_no_vertex(other, zone) {
            let edges = uses().map(|(edge, _)| edge).filter(|edge| !is_shared(edge));
            points.extend(edges.flat_map(|edge| edge.touches_on(other, &box_of_other)).filter(is_inside));
        }
        for vertex in uses().filter_map(|(edge, is_forward)| Some(edge.vertices()?[usize::from(!is_forward)]))
        {
            let point = model.vertices[vertex.id];
            let is_corner = || {
                uses().any(|(edge, _)| {
                    edge.vertices().is_some_and(|ends| ends.contains(&vertex)) && is_shared(&edge)
                })
            };
            if zone.contains(point)
                && is_on_surface(point)
                && self.inward(point).dot(other.inward(point)) < -RIGHT_ANGLE
                && !is_corner()
                && box_of_other.padded(model.resolution.widest_drift()).contains(point)
                && other.holds_within(loops, point) != Some(false)
                && !self.runs_round_to(other, vertex)
                && other.covers(point)
            {
                points.push(point);
            }
        }
        points
    }

    /// Evaluation puts a vertex wherever an edge touches a face of another solid. It does not cut a solid with
    /// itself, which only a body can touch, and a retry has another measure of what touches.
    fn may_touch_with_no_vertex(self, other: Face, zone: &Bounds) -> bool {
        let mut shapes = [self, other]
            .into_iter()
            .flat_map(Face::sources)
            .map(|source| &self.model.solids[source.owner.index()].shape);
        shapes.any(|shape| matches!(shape, Shape::Body(_) | Shape::Sheet(_)))
            || self.model.retries.iter().any(|retry| retry.region.overlaps(zone))
    }

    /// Whether the boundary leads from this face to `other` by the edges that end in a vertex.
    fn runs_round_to(self, other: Face, vertex: Vertex) -> bool {
        let (mut reached, mut done) = (vec![self.id], 0);
        while let Some(&id) = reached.get(done) {
            let beside = vertex.edges().filter(|edge| edge.radial_faces().any(|face| face.id == id));
            for face in beside.flat_map(Edge::radial_faces).filter(|face| face.is_boundary()) {
                if !reached.contains(&face.id) {
                    reached.push(face.id);
                }
            }
            done += 1;
        }
        reached.contains(&other.id)
    }
}

impl Edge<'_> {
    /// Where it is tangent to the surface of a face between its ends, if it comes near a box.
    fn touches_on(self, face: Face, reach: &Bounds) -> Vec<Vec3> {
        let (span, surface, resolution) = (&self.data().span, face.carrier(), self.model.resolution);
        let (drift, own) =
            (resolution.widest_drift(), span.rough_bounds().padded(resolution.widest_drift() + self.gap()));
        if !own.overlaps(reach)
            || !surface.may_meet(&own.intersection(*reach), drift)
            || self.radial_faces().any(|round| round.data().surface == face.data().surface)
        {
            return Vec::new();
        }
        let contacts = meet(span, surface, resolution).map(Meeting::points).unwrap_or_default().into_iter();
        let is_end =
            |point: &Vec3| self.end_points().into_iter().flatten().any(|end| end.distance(*point) <= drift);
        let touching = contacts.filter(|contact| contact.touch).map(|contact| span.curve.point(contact.t));
        touching.filter(|point| !is_end(point)).collect()
    }
}
