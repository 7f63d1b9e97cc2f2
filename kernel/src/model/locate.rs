//! Which face and which cell hold a point.

use std::f64::consts::TAU;

use glam::DVec2;
use rustc_hash::FxHashSet;

use crate::contact::{Meeting, meet};
use crate::geometry::cast::{Heading, Path, Sighting};
use crate::geometry::{Curve, Form, Span};
use crate::numeric::{generic_direction, generic_share};
use crate::resolution::{Resolution, SIDESTEP, SPECK};
use crate::{Cell, CellularModel, Edge, Face, FaceId, LoopId, OwnerId, Side, Vec3};

const TRIES: usize = 16;

/// Where a line passes through a face.
pub(crate) struct Piercing {
    /// The signed distance along the line.
    pub t: f64,
    pub face: FaceId,
    /// The side on which the line goes on.
    pub entered: Side,
}

impl<'a> Face<'a> {
    /// The edges that have the face on one side only, with whether that is their left.
    fn outline(self, loops: &[LoopId]) -> impl Iterator<Item = (Edge<'a>, bool)> {
        let is_slit =
            move |edge: Edge| edge.data().radial.iter().filter(|used| used.id == self.id).count() > 1;
        loops
            .iter()
            .flat_map(move |&id| self.model.loop_view(id).edges())
            .filter(move |&(edge, _)| !is_slit(edge))
    }

    /// Whether the face holds a point of its surface, in the working frame. None if the point is
    /// on an edge, or every path from it to an edge passes a vertex.
    pub(crate) fn holds(self, point: Vec3) -> Option<bool> {
        self.holds_within(&self.data().loops, point)
    }

    /// As [`Face::holds`], with the holes filled in that are not among `loops`.
    pub(crate) fn holds_within(self, loops: &[LoopId], point: Vec3) -> Option<bool> {
        // In a retry, the vertices of a face may be too close for any nominal path to pass between them.
        let anchor = self.data().measure.anchor;
        let retries = self.model.retries.iter().filter(|retry| retry.region.contains(anchor));
        let mut resolutions =
            std::iter::once(self.model.resolution).chain(retries.map(|retry| retry.resolution));
        resolutions.find_map(|resolution| self.holds_at(loops, point, resolution))
    }

    fn holds_at(self, loops: &[LoopId], point: Vec3, resolution: Resolution) -> Option<bool> {
        let surface = self.carrier();
        let Some((first, _)) = self.outline(loops).next() else { return Some(true) };
        let look = |point: Vec3, heading: Heading| {
            let outline =
                self.outline(loops).map(|(edge, is_left)| (is_left, &edge.data().span, edge.end_points()));
            Path::through(surface, point, heading, resolution).sight(outline)
        };
        // From a path that crosses nothing, another leads to an edge.
        let detour = |heading: Heading, attempt: usize| {
            let edge = self.outline(loops).nth(attempt).map_or(first, |(edge, _)| edge);
            let goal = edge.data().span.point_at_share(generic_share(attempt));
            let turn = |u_of: Vec3, v_of: Vec3| match surface.is_free() {
                true => surface.evaluate(surface.coordinates(u_of).with_y(surface.coordinates(v_of).y)).0,
                false => surface.point(surface.polar(u_of).1, surface.v_of(v_of)),
            };
            let sighting = match heading {
                Heading::Meridian => look(turn(point, goal), Heading::Parallel),
                Heading::Parallel => look(turn(goal, point), Heading::Meridian),
            };
            if let Sighting::Holds(holds) = sighting { Some(holds) } else { None }
        };
        let along = |heading: Heading| match (look(point, heading), surface.form, heading) {
            (Sighting::Holds(holds), ..) => Some(holds),
            (Sighting::Blocked, ..) => None,
            // These paths have no end, and a face has.
            (Sighting::NoEdge, Form::Plane, _) | (_, Form::Ruled { .. }, Heading::Meridian) => Some(false),
            (_, Form::Free { .. }, Heading::Parallel) if !surface.is_periodic(0) => Some(false),
            (_, Form::Free { .. }, Heading::Meridian)
                if !surface.is_periodic(1) && surface.free_poles().count() < 2 =>
            {
                Some(false)
            }
            (Sighting::NoEdge, ..) => (0..TRIES).find_map(|attempt| detour(heading, attempt)),
        };
        along(Heading::Meridian)
            .or_else(|| along(Heading::Parallel))
            .or_else(|| self.holds_beyond_speck(loops, point))
    }

    /// Every path across an outline not much larger than the resolution passes a vertex. Away from
    /// such a speck, the face's area tells whether it is the speck or the rest of the surface.
    fn holds_beyond_speck(self, loops: &[LoopId], point: Vec3) -> Option<bool> {
        let spans = || self.outline(loops).map(|(edge, _)| &edge.data().span);
        let centre = spans().next()?.point_at_share(0.0);
        let reach = |span: &Span| span.point_at_share(0.0).distance(centre) + 2.0 * span.rough_length();
        let radius = spans().map(reach).fold(self.model.resolution.clearance(), f64::max);
        let size = self.carrier().form.size();
        (radius < SPECK * size && point.distance(centre) > radius).then(|| self.area() > SPECK * size * size)
    }

    /// As [`Face::holds`], for any point of the surface. Either answer may come near an edge.
    pub(crate) fn holds_roughly(self, point: Vec3) -> bool {
        let (surface, clearance) = (self.carrier(), self.model.resolution.clearance());
        // The centre of a torus with no hole is both of its apexes, and a face may have either.
        let mut apexes = surface.apexes().filter(|&v| surface.apex_point(v).distance(point) <= clearance);
        self.holds_beside(point, surface.v_of(point)) || apexes.any(|v| self.holds_beside(point, v))
    }

    /// Whether the face holds a point a little way from this one, whose `v` is given.
    fn holds_beside(self, point: Vec3, v: f64) -> bool {
        let (surface, resolution) = (self.carrier(), self.model.resolution);
        let step = (SIDESTEP * surface.form.size()).max(4.0 * resolution.clearance());
        (0..TRIES).find_map(|attempt| {
            let (step, angle) = (step * (1 + attempt) as f64, TAU * generic_share(attempt));
            if surface.is_plane() || surface.is_free() || surface.unturned(point).x > step {
                return self.holds(surface.project(point + generic_direction(attempt) * step));
            }
            // Beside the axis, go out along a meridian until clear of it.
            let radial = surface.frame.radial(angle);
            let away = if let Form::Round { minor, .. } = surface.form { -v.signum() / minor } else { 1.0 };
            let is_clear = |v: &f64| surface.form.meridian_point(*v).x > step;
            let v = (1..48).map(|doublings| v + away * step * f64::from(doublings).exp2()).find(is_clear)?;
            self.holds(surface.point(radial, v))
        }) == Some(true)
    }

    /// A point of the surface that is likely to be inside the face: ever closer to one of its edges.
    pub(crate) fn likely_point(self, attempt: usize) -> Vec3 {
        let (surface, share) = (self.carrier(), generic_share(attempt));
        let outline = || self.outline(&self.data().loops);
        let Some((edge, is_left)) = outline().nth(attempt % outline().count().max(1)) else {
            let v = if surface.is_free() { TAU * share } else { (share - 0.5) * surface.form.v_range()[1] };
            return surface.evaluate(DVec2::new(TAU * share, v)).0;
        };
        let span = &edge.data().span;
        let (point, tangent) = span.curve.evaluate(span.at_share(share));
        let inward =
            surface.normal(point).cross(tangent).try_normalize().unwrap_or_else(|| surface.eastward(point));
        let width =
            (self.area() / span.rough_length()).min(span.rough_length()).min(surface.local_radius(point));
        let step = 0.3 * width * 0.6f64.powi(attempt as i32);
        surface.project(point + inward * if is_left { step } else { -step })
    }
}

impl CellularModel {
    /// Where a whole line crosses faces, in order. None if it grazes a face or passes an edge.
    pub(crate) fn pierce(&self, origin: Vec3, direction: Vec3) -> Option<Vec<Piercing>> {
        let whole = self.rough_bounds();
        let (middle, reach) = ((whole.centre() - origin).dot(direction), whole.diagonal());
        let line =
            Span::open(Curve::Line { origin: origin + direction * middle, direction }, [-reach, reach]);
        let mut found = Vec::new();
        for (face, loops) in self.within_reach(|bounds| bounds.meets_line(origin, direction)) {
            let face = self.face_view(face);
            let Ok(Meeting::At(contacts)) = meet(&line, face.carrier(), self.resolution) else { return None };
            for contact in contacts {
                let point = line.curve.point(contact.t);
                if face.holds_within(&loops, point)? {
                    if contact.touch {
                        return None;
                    }
                    let entered = if face.carrier().normal(point).dot(direction) > 0.0 {
                        Side::Front
                    } else {
                        Side::Back
                    };
                    found.push(Piercing { t: contact.t + middle, face: face.id, entered });
                }
            }
        }
        found.sort_unstable_by(|a, b| a.t.total_cmp(&b.t));
        Some(found)
    }

    /// Whether a line enters and leaves each solid in turn. If not, it has missed a face.
    pub(crate) fn passes_through_solids(&self, hits: &[Piercing]) -> bool {
        let mut inside = FxHashSet::default();
        let mut sources =
            hits.iter().flat_map(|hit| self.faces[hit.face].sources.iter().map(move |source| (hit, source)));
        let alternates = sources.all(|(hit, source)| {
            if self.is_sheet(source.owner) {
                true
            } else if source.inside == hit.entered {
                inside.insert(source.owner)
            } else {
                inside.remove(&source.owner)
            }
        });
        alternates && inside.is_empty()
    }

    /// The cell that holds a point. None for a point on a face, an edge or a vertex, and for one
    /// that is not finite.
    pub fn cell_at(&self, point: Vec3) -> Option<Cell<'_>> {
        let local = point.is_finite().then(|| self.frame.to_local(point))?;
        let mut owners: Option<Vec<OwnerId>> = None;
        for hits in (0..TRIES).filter_map(|attempt| self.pierce(local, generic_direction(attempt))) {
            let is_on = |hit: &Piercing| {
                let carrier = self.face_view(hit.face).carrier();
                hit.t.abs() <= self.resolution.widest_drift()
                    && self.resolution.is_zero(carrier.distance(local))
            };
            if hits.iter().any(is_on) {
                return None;
            }
            let beyond = |hit: &Piercing| self.face_view(hit.face).cell(hit.entered);
            let cell = hits.iter().rfind(|hit| hit.t < 0.0).map_or(self.outside(), beyond);
            let step = |cell: Cell, hit: &Piercing| {
                (self.face_view(hit.face).cell(hit.entered.opposite()).id == cell.id).then(|| beyond(hit))
            };
            // Faces within the resolution of each other may come in the wrong order, which breaks the
            // chain of cells along the line. The closed forms then tell whether that matters here.
            if hits.iter().try_fold(self.outside(), step).is_some_and(Cell::is_outside)
                || cell.owners() == owners.get_or_insert_with(|| self.owners_at(point))
            {
                return Some(cell);
            }
        }
        None
    }

    fn owners_at(&self, point: Vec3) -> Vec<OwnerId> {
        (0..self.solids.len())
            .filter(|&index| self.solids[index].contains(point) == Ok(true))
            .map(OwnerId::new)
            .collect()
    }
}
