//! Finds the loops near a place, in time that does not grow with the holes of a face.
//!
//! Each loop has a *reach*. A face that meets a box has every loop within reach of it, except for
//! holes that lie clear of the box.

use super::store::Loops;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::space::forest::Forest;
use crate::{Bounds, CellularModel, Face, FaceId, Loop, LoopId};

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Loop(LoopId),
    /// A whole sphere or torus, which has no loop.
    Closed(FaceId),
}

impl CellularModel {
    fn index(&self) -> &Forest<Entry> {
        self.index.get_or_init(|| {
            let mut entries = Vec::with_capacity(self.loops.len());
            self.faces().for_each(|face| add_reaches(face, &face.data().loops, &mut entries));
            Forest::new(entries)
        })
    }

    /// None if the entry has been removed.
    fn face_of(&self, entry: Entry) -> Option<FaceId> {
        match entry {
            Entry::Loop(id) => self.loops.get(id).map(|data| data.face),
            Entry::Closed(id) => self.faces.contains_key(id).then_some(id),
        }
    }

    /// Takes in new loops, which are all those of their faces but for holes.
    pub(crate) fn index_loops<'a>(&mut self, faces: impl Iterator<Item = (FaceId, &'a [LoopId])>) {
        let Some(mut index) = self.index.take() else { return };
        let mut entries = Vec::new();
        faces.for_each(|(face, loops)| add_reaches(self.face_view(face), loops, &mut entries));
        index.add(entries, |entry| self.face_of(entry).is_some());
        self.index = index.into();
    }

    /// A box round everything.
    pub(crate) fn rough_bounds(&self) -> Bounds {
        self.index().bounds()
    }

    /// Visits the face of each loop whose reach passes a test, in no order.
    pub(crate) fn visit_within_reach(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(FaceId)) {
        self.index().search(test, |entry| self.face_of(entry).into_iter().for_each(&mut visit));
    }

    /// The faces with a loop whose reach passes a test, each with those loops, all in order.
    /// The test must hold for every larger box too.
    pub(crate) fn within_reach(&self, test: impl Fn(&Bounds) -> bool) -> Vec<(FaceId, Loops)> {
        self.within_reach_among(test, |_| true)
    }

    /// The same, for the faces that are wanted.
    pub(crate) fn within_reach_among(
        &self,
        test: impl Fn(&Bounds) -> bool,
        is_wanted: impl Fn(Face) -> bool,
    ) -> Vec<(FaceId, Loops)> {
        let mut found = Vec::new();
        self.index().search(test, |entry| {
            let id = if let Entry::Loop(id) = entry { Some(id) } else { None };
            found.extend(
                self.face_of(entry).filter(|&face| is_wanted(self.face_view(face))).map(|face| (face, id)),
            );
        });
        found.sort_unstable();
        let faces = found.chunk_by(|a, b| a.0 == b.0);
        faces.map(|same| (same[0].0, same.iter().filter_map(|entry| entry.1).collect())).collect()
    }
}

/// Tight, so that the box of a hole is inside that of the loop round it.
fn tight_bounds(of: Loop) -> Bounds {
    let of_span = |span: &Span| match span.curve {
        Curve::Line { .. } => span.rough_bounds(),
        Curve::Circle(_) | Curve::Ellipse(_) if span.closed => span.rough_bounds(),
        _ => Bounds::from_extents(|axis| span.extent(axis)),
    };
    let spans = of.edges().map(|(edge, _)| &edge.data().span);
    let all = spans.fold(Bounds::EMPTY, |all, span| all.union(of_span(span).padded(span.gap())));
    all.padded(of.model.resolution.clearance())
}

/// On a plane, a cylinder or a cone, what a loop surrounds lies within its own box. That fails for
/// a loop that may go round the axis, and on the other surfaces, so those reach as far as their face.
fn add_reaches(face: Face, loops: &[LoopId], entries: &mut Vec<(Bounds, Entry)>) {
    let (surface, first) = (face.carrier(), entries.len());
    let has_holes =
        face.data().loops.len() > 1 && !matches!(surface.form, Form::Round { .. } | Form::Free { .. });
    let own = |id: LoopId| {
        let each = face.model.loop_view(id);
        if has_holes { tight_bounds(each) } else { each.rough_bounds() }
    };
    entries.extend(loops.iter().map(|&id| (own(id), Entry::Loop(id))));
    let whole = entries[first..].iter().fold(face.bounds_within_edges(), |all, entry| all.union(entry.0));
    for entry in entries[first..].iter_mut().filter(|entry| binds(surface, &entry.0)) {
        entry.0 = whole;
    }
    entries.extend(loops.is_empty().then_some((whole, Entry::Closed(face.id))));
}

pub(crate) fn binds(surface: &Surface, bounds: &Bounds) -> bool {
    match surface.form {
        Form::Plane => false,
        Form::Round { .. } | Form::Free { .. } => true,
        Form::Ruled { .. } => {
            let (at, radial) = surface.polar(bounds.centre());
            at.x <= 0.5 * radial.abs().dot(bounds.max - bounds.min)
        }
    }
}
