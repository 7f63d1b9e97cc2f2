//! Finds which entities of a fresh evaluation, the *heir*, an older model has too.
//!
//! Vertices are matched by their places, edges by their vertices, faces by their edges and cells by their faces.
//! Each search is shared among threads, and what it finds is then entered in order.

use std::mem::take;

use rustc_hash::FxHashMap;
use slotmap::Key;
use smallvec::{SmallVec, smallvec};

use super::snapshot::mixed;
use crate::arrange::threads::Threads;
use crate::geometry::{Curve, Span};
use crate::model::store::{EdgeData, FaceData, Use, slot};
use crate::space::groups::Groups;
use crate::space::index_types;
use crate::space::point_set::PointSet;
use crate::{CellId, CellularModel, EdgeId, FaceId, LoopId, OwnerId, VertexId};

index_types! {
    Slot;
}

/// By the heir's slot, the id of the old entity that it is, or else null.
pub struct Names {
    pub vertices: Vec<VertexId>,
    pub edges: Vec<EdgeId>,
    /// Whether the old edge runs the other way.
    pub is_turned: Vec<bool>,
    pub loops: Vec<LoopId>,
    pub faces: Vec<FaceId>,
    pub cells: Vec<CellId>,
    /// For a face that is an old one, the cells that it had.
    pub former_cells: Vec<[CellId; 2]>,
}

/// The edges of the old model.
struct Lookup {
    /// By their lower vertices.
    open: Groups<Slot, ([VertexId; 2], EdgeId)>,
    /// By the [`print`] of their faces.
    closed: FxHashMap<u64, SmallVec<[EdgeId; 2]>>,
    /// How often each face uses one.
    uses: Vec<u32>,
}

fn lower([start, end]: [VertexId; 2]) -> Slot {
    Slot::new(slot(start).min(slot(end)))
}

fn print(edge: &EdgeData, prints: &[u64]) -> u64 {
    edge.radial.iter().map(|used| prints[slot(used.id)]).fold(0, u64::wrapping_add)
}

impl Lookup {
    fn of(old: &CellularModel, prints: &[u64]) -> Lookup {
        let (mut open, mut uses) = (Vec::with_capacity(old.edges.len()), vec![0; old.faces.slots()]);
        let mut closed: FxHashMap<u64, SmallVec<[EdgeId; 2]>> = FxHashMap::default();
        for (id, edge) in old.edges.iter() {
            match edge.ends {
                Some(ends) => open.push((ends, id)),
                None => closed.entry(print(edge, prints)).or_default().push(id),
            }
            edge.radial.iter().for_each(|used| uses[slot(used.id)] += 1);
        }
        let open = Groups::collect(old.vertices.slots(), open.iter().map(|&edge| (lower(edge.0), edge)));
        Lookup { open, closed, uses }
    }
}

struct Matcher<'a> {
    old: &'a CellularModel,
    heir: &'a CellularModel,
    /// Of the sources of each face, by its slot in the old model and in the heir.
    prints: [Vec<u64>; 2],
    names: Names,
    threads: Threads,
}

/// `edited` is sorted.
pub fn names_of(heir: &CellularModel, old: &CellularModel, edited: &[OwnerId], threads: Threads) -> Names {
    let mut matcher = Matcher::new(old, heir, threads);
    if old.frame == heir.frame {
        let (vertices, lookup) =
            threads.both(|| matcher.match_vertices(), || Lookup::of(old, &matcher.prints[0]));
        matcher.names.vertices = vertices;
        matcher.match_edges(&lookup);
        matcher.match_faces(edited, &lookup.uses);
    }
    matcher.match_cells();
    matcher.names
}

impl<'a> Matcher<'a> {
    fn new(old: &'a CellularModel, heir: &'a CellularModel, threads: Threads) -> Self {
        let prints_of = |model: &CellularModel| {
            let mut prints = vec![0; model.faces.slots()];
            for (id, face) in model.faces.iter() {
                let sources =
                    face.sources.iter().map(|source| mixed((source.owner, source.face, source.inside)));
                prints[slot(id)] = sources.fold(0, u64::wrapping_add);
            }
            prints
        };
        let prints = threads.both(|| prints_of(old), || prints_of(heir)).into();
        let names = Names {
            vertices: vec![VertexId::null(); heir.vertices.slots()],
            edges: vec![EdgeId::null(); heir.edges.slots()],
            is_turned: vec![false; heir.edges.slots()],
            loops: vec![LoopId::null(); heir.loops.slots()],
            faces: vec![FaceId::null(); heir.faces.slots()],
            cells: vec![CellId::null(); heir.cells.slots()],
            former_cells: vec![[CellId::null(); 2]; heir.faces.slots()],
        };
        Matcher { old, heir, prints, names, threads }
    }

    fn match_vertices(&self) -> Vec<VertexId> {
        let mut names = self.names.vertices.clone();
        let distance = self.heir.finest_resolution().finest().length;
        let (mut points, mut ids) = (PointSet::new(distance, self.old.vertices.len()), Vec::new());
        for (id, &point) in self.old.vertices.iter() {
            ids.extend((points.insert(point, distance) == ids.len()).then_some(id));
        }
        for (id, &point) in self.heir.vertices.iter() {
            if let Some(place) = points.find(point, distance) {
                names[slot(id)] = take(&mut ids[place as usize]);
            }
        }
        names
    }

    /// The old edge that one of the heir's is, among those that are free, and whether they run the same way.
    fn twin_of(
        &self,
        id: EdgeId,
        lookup: &Lookup,
        is_free: impl Fn(EdgeId) -> bool,
    ) -> Option<(EdgeId, bool)> {
        let (edge, limit) = (&self.heir.edges[id], self.heir.resolution.finest().length);
        let ends = edge.ends.map(|ends| ends.map(|vertex| self.names.vertices[slot(vertex)]));
        let twin = |old: EdgeId| {
            let other = is_free(old).then(|| &self.old.edges[old])?;
            let is_copy = (ends == other.ends && is_copy(&edge.span, &other.span)).then_some(true);
            Some((
                old,
                is_copy.or_else(|| Span::coincide((&edge.span, ends), (&other.span, other.ends), limit))?,
            ))
        };
        match ends {
            Some([start, end]) if start.is_null() || end.is_null() => None,
            Some([start, end]) => {
                let alike = lookup.open[lower([start, end])].iter();
                alike.filter(|old| old.0 == [start, end] || old.0 == [end, start]).find_map(|old| twin(old.1))
            }
            None => lookup.closed.get(&print(edge, &self.prints[1]))?.iter().copied().find_map(twin),
        }
    }

    fn match_edges(&mut self, lookup: &Lookup) {
        let edges = &self.heir.edges;
        let found = self.threads.gather(edges.slots(), |slots| {
            edges.keys_in(slots).map(|id| self.twin_of(id, lookup, |_| true)).collect()
        });
        let mut is_taken = vec![false; self.old.edges.slots()];
        for (id, first) in edges.keys().zip(found) {
            let is_free = |old: EdgeId| !is_taken[slot(old)];
            let twin =
                first.and_then(|own| if is_free(own.0) { first } else { self.twin_of(id, lookup, is_free) });
            if let Some((old, is_same_way)) = twin {
                (self.names.edges[slot(id)], self.names.is_turned[slot(id)]) = (old, !is_same_way);
                is_taken[slot(old)] = true;
            }
        }
    }

    /// For each face, the old one whose uses of edges all of its own are, or else null, and how many those are.
    fn faces_by_uses(&self) -> Vec<(FaceId, u32)> {
        let Matcher { old, heir, prints, names, threads } = self;
        let twins = threads.gather(heir.edges.slots(), |slots| {
            let mut twins = Vec::with_capacity(4 * slots.len());
            for id in heir.edges.keys_in(slots) {
                let olds = old.edges.get(names.edges[slot(id)]).map_or(&[][..], |twin| &twin.radial);
                twins.extend(heir.edges[id].radial.iter().map(|used| {
                    let (face, is_forward) = (slot(used.id), used.is_forward != names.is_turned[slot(id)]);
                    let is_alike = |old: &&Use<FaceId>| {
                        old.is_forward == is_forward && prints[0][slot(old.id)] == prints[1][face]
                    };
                    (face as u32, olds.iter().find(is_alike).map_or(FaceId::null(), |twin| twin.id))
                }));
            }
            twins
        });
        let mut faces = vec![(FaceId::null(), 0); heir.faces.slots()];
        for (face, twin) in twins {
            let (name, uses) = &mut faces[face as usize];
            (*name, *uses) = (if *uses == 0 || *name == twin { twin } else { FaceId::null() }, *uses + 1);
        }
        faces
    }

    /// A face is an old one if each use of an edge that either has is a use of the other.
    fn match_faces(&mut self, edited: &[OwnerId], old_uses: &[u32]) {
        let (Matcher { old, heir, threads, .. }, by_uses) = (&*self, self.faces_by_uses());
        let twin_of = |id: FaceId| {
            let (face, (mut name, uses)) = (&heir.faces[id], by_uses[slot(id)]);
            if let Some(first) = face.sources.first().filter(|_| face.loops.is_empty()) {
                name = old.faces_of(first.owner).find(|(twin, _)| twin.sources() == &face.sources[..])?.0.id;
            }
            let twin = old.faces.get(name)?;
            let is_edited = face.sources.iter().any(|source| edited.binary_search(&source.owner).is_ok());
            let is_same = (old_uses[slot(name)], twin.loops.len()) == (uses, face.loops.len())
                && twin.sources == face.sources
                && (!is_edited || old.face_view(name).carrier() == heir.face_view(id).carrier());
            is_same.then(|| (id, name, twin.cells, self.paired_loops(face, twin)))
        };
        let twins = threads
            .gather(heir.faces.slots(), |slots| heir.faces.keys_in(slots).filter_map(twin_of).collect());
        for (id, name, cells, loops) in twins {
            (self.names.faces[slot(id)], self.names.former_cells[slot(id)]) = (name, cells);
            loops.into_iter().for_each(|[new, twin]| self.names.loops[slot(new)] = twin);
        }
    }

    /// Each loop of a face with that of its old twin.
    fn paired_loops(&self, face: &FaceData, twin: &FaceData) -> SmallVec<[[LoopId; 2]; 1]> {
        if let (&[new], &[old]) = (&face.loops[..], &twin.loops[..]) {
            return smallvec![[new, old]];
        }
        let sorted =
            |model: &CellularModel, face: &FaceData, name: &dyn Fn(&Use<EdgeId>) -> (EdgeId, bool)| {
                let mut loops = Vec::from_iter(
                    face.loops.iter().map(|&id| (model.loops[id].edges.iter().map(name).min(), id)),
                );
                loops.sort_unstable();
                loops
            };
        let renamed = |used: &Use<EdgeId>| {
            (self.names.edges[slot(used.id)], used.is_forward != self.names.is_turned[slot(used.id)])
        };
        let (news, olds) =
            (sorted(self.heir, face, &renamed), sorted(self.old, twin, &|used| (used.id, used.is_forward)));
        news.into_iter().zip(olds).map(|(new, old)| [new.1, old.1]).collect()
    }

    /// A cell takes the id that one of its faces had on that side, if it is free and had the same owners.
    fn match_cells(&mut self) {
        let Matcher { old, heir, names, .. } = self;
        let mut is_taken = vec![false; old.cells.slots()];
        (names.cells[slot(heir.outside)], is_taken[slot(old.outside)]) = (old.outside, true);
        for (id, face) in heir.faces.iter().filter(|(id, _)| !names.faces[slot(*id)].is_null()) {
            for (new, former) in face.cells.into_iter().zip(names.former_cells[slot(id)]) {
                if names.cells[slot(new)].is_null()
                    && !is_taken[slot(former)]
                    && heir.cells[new].owners == old.cells[former].owners
                {
                    (names.cells[slot(new)], is_taken[slot(former)]) = (former, true);
                }
            }
        }
    }
}

/// Evaluation is deterministic, so most edges come out bit for bit as they were.
fn is_copy(a: &Span, b: &Span) -> bool {
    match (&a.curve, &b.curve) {
        (Curve::Line { .. }, Curve::Line { .. }) => true,
        (Curve::Circle(own), Curve::Circle(other)) | (Curve::Ellipse(own), Curve::Ellipse(other)) => {
            (a.range, own.centre, own.u, own.v) == (b.range, other.centre, other.u, other.v)
        }
        _ => a.range == b.range && a.point_at_share(0.5) == b.point_at_share(0.5),
    }
}
