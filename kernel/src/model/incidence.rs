//! The self-check of where things lie.
//!
//! An edge's term in a volume cancels between its two faces, and a face that was merged by mistake
//! takes its cell with it. No sum shows either, so points are held against the surfaces.

use crate::arrange::threads::Threads;
use crate::error::{Check, Fault};
use crate::geometry::{Curve, Span};
use crate::numeric::generic_share;
use crate::shape::boundary::{Boundary, SolidIndex};
use crate::watch::{Stage, Watch};
use crate::{CellularModel, Edge, Face, Vec3};

/// How many points between the ends of a curved edge are tested.
const EDGE_POINTS: usize = 2;
/// From how many places on each of its edges a merged face is entered.
const FACE_PLACES: usize = 5;

impl CellularModel {
    /// For a model that numbers its solids as the boundary does.
    pub(crate) fn check_geometry(
        &self,
        boundary: &Boundary,
        watch: &Watch,
        threads: Threads,
    ) -> Result<(), Fault> {
        let (edges, faces) = (self.edges.slots(), self.faces.slots());
        let checked = threads.in_chunks((watch, Stage::Cells), (0..edges + faces, edges + faces), |chunk| {
            for id in self.edges.keys_in(chunk.start.min(edges)..chunk.end.min(edges)) {
                watch.proceed()?;
                edge_lies_on_its_faces(Edge { model: self, id })?;
            }
            let mut faces =
                self.faces.keys_in(chunk.start.saturating_sub(edges)..chunk.end.saturating_sub(edges));
            faces.try_for_each(|id| face_lies_on_its_sources(self.face_view(id), boundary))
        });
        checked.map(drop)
    }
}

/// The points of a span that are tested beside its vertices.
#[inline]
fn inner_points(span: &Span) -> [Vec3; EDGE_POINTS] {
    match &span.curve {
        Curve::Circle(conic) | Curve::Ellipse(conic) if span.closed => {
            [conic.at(0.6, 0.8).0, conic.at(-0.96, 0.28).0]
        }
        _ => std::array::from_fn(|k| span.point_at_share(generic_share(k))),
    }
}

/// An edge ends at its vertices, and it and they are on the surface of every face round it, but
/// for the gap that it carries.
#[inline]
fn edge_lies_on_its_faces(edge: Edge) -> Result<(), Fault> {
    let (data, resolution) = (edge.data(), edge.model.resolution);
    let need = |gap: f64, limit: f64, point: Vec3| {
        if gap.abs() <= limit { Ok(()) } else { Err(Check::OffSurface(gap.abs()).at(point)) }
    };
    let ends = edge.end_points();
    let mut is_chord = data.span.curve.is_line();
    for (vertex, t) in ends.into_iter().flatten().zip(data.span.range) {
        // Where surfaces cross at a shallow angle, a vertex that is on all of them may be well beside the curve.
        let squared = data.span.curve.point(t).distance_squared(vertex);
        if squared.is_nan() || squared > resolution.noise * resolution.noise {
            need(squared.sqrt(), resolution.widest_drift() + data.span.gap(), vertex)?;
            is_chord = false;
        }
    }
    if let (Some([start, end]), true) = (ends, is_chord && !data.span.has_notes()) {
        let is_on = |face: Face| {
            let (plane, limit) = (face.carrier(), resolution.clearance());
            plane.is_plane() && plane.distance(start).abs() <= limit && plane.distance(end).abs() <= limit
        };
        // A line between two points of a plane is on it.
        if edge.radial_faces().all(is_on) {
            return Ok(());
        }
    }
    let mut inner = None;
    let mut tested = [u32::MAX; 2];
    for face in edge.radial_faces() {
        // A surface that goes on across the edge comes twice.
        if tested.contains(&face.data().surface) {
            continue;
        }
        tested = [face.data().surface, tested[0]];
        let (surface, limit) = (face.carrier(), resolution.clearance() + data.span.gap());
        // A track has held far more points against a free-form surface.
        if let Some(view) = surface.free.as_ref().and_then(|_| data.span.view_on(surface, ends)) {
            need(view.track.off, limit, ends.map_or(face.data().measure.anchor, |ends| ends[0]))?;
            continue;
        }
        let on_surface = |&point: &Vec3| need(surface.distance(point), limit, point);
        ends.iter().flatten().try_for_each(on_surface)?;
        if !(is_chord && surface.is_plane()) {
            inner.get_or_insert_with(|| inner_points(&data.span)).iter().try_for_each(on_surface)?;
        }
    }
    Ok(())
}

/// A face stays near the surface of each face of a solid that it stands for.
#[inline]
fn face_lies_on_its_sources(face: Face, boundary: &Boundary) -> Result<(), Fault> {
    let (carrier, resolution) = (face.carrier(), face.model.resolution);
    if face.sources().len() < 2 {
        return Ok(());
    }
    for source in face.sources() {
        let Some(patch) = boundary.patch_of(SolidIndex::new(source.owner.index()), source.face) else {
            return Err(Check::OwnerFlood.at(face.data().measure.anchor));
        };
        if patch.surface.coincides(carrier, &patch.bounds, resolution) {
            continue;
        }
        let edges =
            || face.loops().flat_map(|each| each.edges()).map(|(edge, left)| (&edge.data().span, left));
        // The mean width of a strip is twice this, and so is the radius of a disc.
        let depth = face.area() / edges().map(|(span, _)| span.rough_length()).sum::<f64>();
        let places = edges().flat_map(|edge| (0..FACE_PLACES).map(move |k| (edge, generic_share(k))));
        let inside = places.flat_map(|((span, left), share)| {
            [0.5, 1.5].map(|steps| carrier.beside((span, share), left, steps * depth))
        });
        for point in inside.chain(face.loops().next().is_none().then(|| face.likely_point(0))) {
            let gap = patch.surface.distance(point).abs();
            // A step from a sharp tip can leave the face.
            if gap > resolution.clearance() && face.holds(point) == Some(true) {
                return Err(Check::FalseMerge(gap).at(point));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arrange::evaluate_in;
    use crate::{FaceSource, Frame, Nature, OwnerId, Shape, Side, Solid};

    fn verdict(solids: &[Solid], damage: impl FnOnce(&mut CellularModel)) -> Result<(), Check> {
        let (mut model, boundary) = evaluate_in(solids, Frame::IDENTITY, &Watch::new()).unwrap();
        damage(&mut model);
        model.check_geometry(&boundary, &Watch::new(), Threads::ONE).map_err(|fault| fault.check)
    }

    fn ball(radius: f64, at: Vec3) -> Solid {
        Solid::new(Shape::Sphere { radius }, Frame::at(at), Nature::Add)
    }

    #[test]
    fn a_misplaced_vertex_or_edge_is_found() {
        let cube =
            Solid::new(Shape::Block { length: 9.0, width: 9.0, height: 9.0 }, Frame::IDENTITY, Nature::Add);
        let solids = [cube, ball(2.0, Vec3::new(4.0, 4.0, 10.0))];
        assert_eq!(verdict(&solids, |_| {}), Ok(()));
        let move_vertex = |model: &mut CellularModel| model.vertices.values_mut().next().unwrap().x += 1e-6;
        assert!(matches!(verdict(&solids, move_vertex), Err(Check::OffSurface(_))));
        let widen_circle = |model: &mut CellularModel| {
            for edge in model.edges.values_mut() {
                if let Curve::Circle(circle) = &mut edge.span.curve {
                    (circle.u, circle.v) = (circle.u * 1.000_001, circle.v * 1.000_001);
                }
            }
        };
        assert!(matches!(verdict(&solids, widen_circle), Err(Check::OffSurface(_))));
    }

    #[test]
    fn the_faces_of_a_shallow_overlap_cannot_be_merged() {
        let solids = [ball(100.0, Vec3::ZERO), ball(1.0, Vec3::X * (101.0 - 3e-6))];
        assert_eq!(verdict(&solids, |_| {}), Ok(()));
        let merge = |model: &mut CellularModel| {
            let is_cap = |face: &&mut crate::model::store::FaceData| face.measure.area < 1e-3;
            let cap = model.faces.values_mut().find(is_cap).unwrap();
            cap.sources =
                (0..2).map(|k| FaceSource { owner: OwnerId::new(k), face: 0, inside: Side::Back }).collect();
        };
        assert!(matches!(verdict(&solids, merge), Err(Check::FalseMerge(_))));
    }
}
