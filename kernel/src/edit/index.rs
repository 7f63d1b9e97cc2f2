//! Finds the loops near a place, in time that does not grow with the holes of a face.
//!
//! Each loop has a *reach*. A face that meets a box has every loop within reach of it, except for
//! holes that lie clear of the box.

use crate::geometry::{Form, Surface};
use crate::space::forest::Forest;
use crate::{Bounds, CellularModel, Face, FaceId, LoopId};

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Loop(LoopId),
    /// A whole sphere or torus, which has no loop.
    Closed(FaceId),
}

#[derive(Clone, Debug)]
pub struct Index(Forest<Entry>);

impl Entry {
    /// None if it has been removed.
    pub fn face(self, model: &CellularModel) -> Option<FaceId> {
        match self {
            Entry::Loop(id) => model.loops.get(id).map(|data| data.face),
            Entry::Closed(id) => model.faces.contains_key(id).then_some(id),
        }
    }
}

impl Index {
    pub fn new(model: &CellularModel) -> Index {
        let mut entries = Vec::with_capacity(model.loops.len());
        model.faces().for_each(|face| add_reaches(face, &face.data().loops, &mut entries));
        Index(Forest::new(entries))
    }

    /// Takes in new loops, which are all those of their faces but for holes.
    pub fn add<'a>(&mut self, model: &CellularModel, faces: impl Iterator<Item = (FaceId, &'a [LoopId])>) {
        let mut entries = Vec::new();
        faces.for_each(|(face, loops)| add_reaches(model.face_view(face), loops, &mut entries));
        self.0.add(entries, |entry| entry.face(model).is_some());
    }

    pub fn overlapping(&self, model: &CellularModel, bounds: &Bounds, mut visit: impl FnMut(Entry, FaceId)) {
        self.0.overlapping(bounds, |entry| entry.face(model).into_iter().for_each(|face| visit(entry, face)));
    }
}

/// On a plane, a cylinder or a cone, what a loop surrounds lies within its own box. That fails for
/// a loop that may go round the axis, and on a sphere or a torus, so those reach as far as their face.
fn add_reaches(face: Face, loops: &[LoopId], entries: &mut Vec<(Bounds, Entry)>) {
    let (surface, first) = (face.carrier(), entries.len());
    let own = |id: LoopId| face.model.loop_view(id).rough_bounds();
    entries.extend(loops.iter().map(|&id| (own(id), Entry::Loop(id))));
    let whole = entries[first..].iter().fold(face.bounds_within_edges(), |all, entry| all.union(entry.0));
    for entry in entries[first..].iter_mut().filter(|entry| binds(surface, &entry.0)) {
        entry.0 = whole;
    }
    entries.extend(loops.is_empty().then_some((whole, Entry::Closed(face.id))));
}

fn binds(surface: &Surface, bounds: &Bounds) -> bool {
    match surface.form {
        Form::Plane => false,
        Form::Round { .. } => true,
        Form::Ruled { .. } => {
            let (at, radial) = surface.polar(bounds.centre());
            at.x <= 0.5 * radial.abs().dot(bounds.max - bounds.min)
        }
    }
}
