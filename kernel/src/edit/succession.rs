//! Puts a fresh evaluation in the place of a model, under the model's ids.
//!
//! Vertices are matched by their places, edges by their vertices, faces by their edges and cells by
//! their faces. Ids only rename what the *heir* was certified with, so nothing is checked again.

use std::mem::take;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use slotmap::Key;
use smallvec::SmallVec;

use super::changes::Changes;
use super::lineage::Lineage;
use super::snapshot::{Snapshot, mixed};
use crate::arrange::threads::Threads;
use crate::geometry::{Curve, Span};
use crate::model::store::{EdgeData, Use, slot};
use crate::space::groups::Groups;
use crate::space::index_types;
use crate::space::point_set::PointSet;
use crate::{CellId, CellularModel, EdgeId, FaceId, LoopId, OwnerId, Side, VertexId};

index_types! {
    Slot;
}

/// By the heir's slot, the id of the old entity that it is, or else null.
struct Names {
    vertices: Vec<VertexId>,
    edges: Vec<EdgeId>,
    /// Whether the old edge runs the other way.
    is_turned: Vec<bool>,
    loops: Vec<LoopId>,
    faces: Vec<FaceId>,
    cells: Vec<CellId>,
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
}

/// `edited` is sorted. Both models name solids by their places in the old one's list.
pub fn succeed(
    model: &mut CellularModel,
    heir: CellularModel,
    edited: &[OwnerId],
    threads: Threads,
) -> Changes {
    let mut names = Matcher::new(model, &heir, threads).run(edited, threads);
    let (mut changes, [olds, news]) = differences(model, &heir, &names);
    changes.owners.extend(edited);
    let new_edges: Vec<EdgeId> = heir.edges.keys().filter(|&id| names.edges[slot(id)].is_null()).collect();
    model.vertices.complete_ids(&mut names.vertices, heir.vertices.keys());
    changes.removed_edges = model.edges.complete_ids(&mut names.edges, heir.edges.keys());
    model.loops.complete_ids(&mut names.loops, heir.loops.keys());
    changes.removed_faces = model.faces.complete_ids(&mut names.faces, heir.faces.keys());
    changes.removed_cells = model.cells.complete_ids(&mut names.cells, heir.cells.keys());
    let lost_loops = changes.removed_faces.iter().flat_map(|&id| &model.faces[id].loops);
    let before =
        Snapshot::of(model, olds.into_iter().chain(changes.removed_faces.iter().copied()), lost_loops);

    let changed_cells = take(&mut changes.cells);
    changes.edges = new_edges.into_iter().map(|id| names.edges[slot(id)]).collect();
    changes.faces.iter_mut().for_each(|id| *id = names.faces[slot(*id)]);
    changes.cells = changed_cells.iter().map(|&id| names.cells[slot(id)]).collect();
    rename(model, heir, (&names, &changed_cells), threads);
    let new_loops: Vec<_> = changes.faces.iter().map(|&id| (id, model.faces[id].loops.clone())).collect();
    model.index_loops(new_loops.iter().map(|(id, loops)| (*id, &loops[..])));
    let news = news.into_iter().map(|id| names.faces[slot(id)]).chain(changes.faces.iter().copied());
    let after = Snapshot::of(model, news, new_loops.iter().flat_map(|entry| &entry.1));
    Changes { lineage: Arc::new(Lineage::new(before, after)), ..changes }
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
        };
        Matcher { old, heir, prints, names }
    }

    fn run(mut self, edited: &[OwnerId], threads: Threads) -> Names {
        if self.old.frame == self.heir.frame {
            let (vertices, lookup) =
                threads.both(|| self.match_vertices(), || Lookup::of(self.old, &self.prints[0]));
            self.names.vertices = vertices;
            self.match_edges(&lookup);
            self.match_faces(edited, &lookup.uses);
        }
        self.match_cells();
        self.names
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

    fn match_edges(&mut self, Lookup { open, closed, .. }: &Lookup) {
        let (limit, mut is_taken) =
            (self.heir.resolution.finest().length, vec![false; self.old.edges.slots()]);
        for (id, edge) in self.heir.edges.iter() {
            let ends = edge.ends.map(|ends| ends.map(|vertex| self.names.vertices[slot(vertex)]));
            let twin = |old: EdgeId| {
                let other = Some(&self.old.edges[old]).filter(|_| !is_taken[slot(old)])?;
                let is_copy = ends == other.ends && is_copy(&edge.span, &other.span);
                let is_same_way = is_copy.then_some(true);
                Some((
                    old,
                    is_same_way
                        .or_else(|| Span::coincide((&edge.span, ends), (&other.span, other.ends), limit))?,
                ))
            };
            let found = match ends {
                Some([start, end]) if start.is_null() || end.is_null() => None,
                Some([start, end]) => {
                    let alike = open[lower([start, end])]
                        .iter()
                        .filter(|old| old.0 == [start, end] || old.0 == [end, start]);
                    alike.map(|old| old.1).find_map(twin)
                }
                None => {
                    closed.get(&print(edge, &self.prints[1])).into_iter().flatten().copied().find_map(twin)
                }
            };
            if let Some((old, is_same_way)) = found {
                (self.names.edges[slot(id)], self.names.is_turned[slot(id)]) = (old, !is_same_way);
                is_taken[slot(old)] = true;
            }
        }
    }

    /// A face is an old one if each use of an edge that either has is a use of the other.
    fn match_faces(&mut self, edited: &[OwnerId], old_uses: &[u32]) {
        let Matcher { old, heir, prints, names } = self;
        let mut is_changed = vec![false; heir.faces.slots()];
        let mut new_uses = vec![0u32; heir.faces.slots()];
        for (id, edge) in heir.edges.iter() {
            let olds = old.edges.get(names.edges[slot(id)]).map_or(&[][..], |twin| &twin.radial);
            for used in &edge.radial {
                let (face, is_forward) = (slot(used.id), used.is_forward != names.is_turned[slot(id)]);
                let twin = olds
                    .iter()
                    .find(|old| old.is_forward == is_forward && prints[0][slot(old.id)] == prints[1][face]);
                let twin = twin.map_or(FaceId::null(), |twin| twin.id);
                is_changed[face] |= twin.is_null() || (new_uses[face] > 0 && names.faces[face] != twin);
                (names.faces[face], new_uses[face]) = (twin, new_uses[face] + 1);
            }
        }
        for (id, face) in heir.faces.iter() {
            let name = &mut names.faces[slot(id)];
            if let Some(first) = face.sources.first().filter(|_| face.loops.is_empty()) {
                let mut closed = old.faces_of(first.owner).map(|(face, _)| face);
                *name = closed
                    .find(|twin| twin.sources() == &face.sources[..])
                    .map_or(FaceId::null(), |twin| twin.id);
            }
            let is_same = old.faces.get(*name).is_some_and(|twin| {
                let is_edited = face.sources.iter().any(|source| edited.binary_search(&source.owner).is_ok());
                !is_changed[slot(id)]
                    && (old_uses[slot(*name)], twin.loops.len()) == (new_uses[slot(id)], face.loops.len())
                    && twin.sources == face.sources
                    && (!is_edited || old.face_view(*name).carrier() == heir.face_view(id).carrier())
            });
            if !is_same {
                *name = FaceId::null();
            } else if let (&[new], &[twin]) = (&face.loops[..], &old.faces[*name].loops[..]) {
                names.loops[slot(new)] = twin;
            } else {
                let least =
                    |model: &CellularModel, id: LoopId, name: &dyn Fn(&Use<EdgeId>) -> (EdgeId, bool)| {
                        (model.loops[id].edges.iter().map(name).min(), id)
                    };
                let renamed = |used: &Use<EdgeId>| {
                    (names.edges[slot(used.id)], used.is_forward != names.is_turned[slot(used.id)])
                };
                let mut news: Vec<_> = face.loops.iter().map(|&id| least(heir, id, &renamed)).collect();
                let twins = old.faces[*name].loops.iter();
                let mut olds: Vec<_> =
                    twins.map(|&id| least(old, id, &|used| (used.id, used.is_forward))).collect();
                news.sort_unstable();
                olds.sort_unstable();
                news.into_iter().zip(olds).for_each(|(new, twin)| names.loops[slot(new.1)] = twin.1);
            }
        }
    }

    /// A cell takes the id that one of its faces had on that side, if it is free and had the same owners.
    fn match_cells(&mut self) {
        let Matcher { old, heir, names, .. } = self;
        let mut is_taken = vec![false; old.cells.slots()];
        (names.cells[slot(heir.outside)], is_taken[slot(old.outside)]) = (old.outside, true);
        for (id, face) in heir.faces.iter() {
            let Some(twin) = old.faces.get(names.faces[slot(id)]) else { continue };
            for (new, former) in face.cells.into_iter().zip(twin.cells) {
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

/// The owners that are affected, and the cells and faces that changed, by their ids in the heir. Also
/// the faces that stay but have another cell beside them, by their old ids and by the heir's.
fn differences(old: &CellularModel, heir: &CellularModel, names: &Names) -> (Changes, [Vec<FaceId>; 2]) {
    let (mut changes, mut reassigned) = (Changes::default(), [Vec::new(), Vec::new()]);
    let (mut is_changed, mut is_other_kind) =
        (vec![false; heir.cells.slots()], vec![false; heir.cells.slots()]);
    for (id, cell) in heir.cells.iter() {
        let twin = old.cells.get(names.cells[slot(id)]);
        is_other_kind[slot(id)] = twin.is_none_or(|twin| twin.is_material != cell.is_material);
        is_changed[slot(id)] =
            is_other_kind[slot(id)] || twin.is_some_and(|twin| twin.faces.len() != cell.faces.len());
    }
    let (mut is_affected, mut stays) = (vec![false; old.solids.len()], vec![false; old.faces.slots()]);
    for (id, face) in heir.faces.iter() {
        let twin = old.faces.get(names.faces[slot(id)]);
        let is_same =
            |side: usize| twin.is_some_and(|twin| twin.cells[side] == names.cells[slot(face.cells[side])]);
        (0..2).filter(|&side| !is_same(side)).for_each(|side| is_changed[slot(face.cells[side])] = true);
        let is_kept = (0..2).all(|side| is_same(side) && !is_other_kind[slot(face.cells[side])]);
        face.sources.iter().filter(|_| !is_kept).for_each(|source| is_affected[source.owner.index()] = true);
        if twin.is_none() {
            changes.faces.push(id);
            continue;
        }
        stays[slot(names.faces[slot(id)])] = true;
        if !is_kept {
            face.cells.iter().for_each(|&cell| is_changed[slot(cell)] = true);
            reassigned[0].push(names.faces[slot(id)]);
            reassigned[1].push(id);
        }
    }
    changes.cells = heir.cells.keys().filter(|&id| is_changed[slot(id)]).collect();
    let lost = old.faces.keys().filter(|&id| !stays[slot(id)]);
    let former = lost.clone().chain(reassigned[0].iter().copied()).flat_map(|id| old.faces[id].cells);
    let owners = former
        .flat_map(|id| &old.cells[id].owners)
        .chain(changes.cells.iter().flat_map(|&id| &heir.cells[id].owners));
    let sources = lost.flat_map(|id| &old.faces[id].sources).map(|source| &source.owner);
    owners.chain(sources).for_each(|owner| is_affected[owner.index()] = true);
    changes.owners = (0..is_affected.len()).filter(|&place| is_affected[place]).map(OwnerId::new).collect();
    (changes, reassigned)
}

/// What is not listed as changed keeps its own numbers, which may differ from the heir's by rounding.
fn rename(
    model: &mut CellularModel,
    mut heir: CellularModel,
    (names, changed): (&Names, &[CellId]),
    threads: Threads,
) {
    let edges_and_vertices = || {
        model.vertices.succeed_with(take(&mut heir.vertices), &names.vertices, |_, point, old| {
            *point = old.map_or(*point, |old| *old)
        });
        model.edges.succeed_with(take(&mut heir.edges), &names.edges, |id, edge, old| {
            if let Some(old) = old {
                std::mem::swap(&mut edge.span, &mut old.span);
            }
            if names.is_turned[slot(id)] {
                edge.ends.iter_mut().for_each(|ends| ends.reverse());
                edge.radial.reverse();
                edge.radial.iter_mut().for_each(|used| used.is_forward ^= true);
            }
            edge.ends = edge.ends.map(|ends| ends.map(|id| names.vertices[slot(id)]));
            edge.radial.iter_mut().for_each(|used| used.id = names.faces[slot(used.id)]);
        });
        model.loops.succeed_with(take(&mut heir.loops), &names.loops, |_, data, _| {
            data.face = names.faces[slot(data.face)];
            for used in &mut data.edges {
                let place = slot(used.id);
                *used = Use { id: names.edges[place], is_forward: used.is_forward != names.is_turned[place] };
            }
        });
    };
    let faces_and_cells = || {
        model.faces.succeed_with(take(&mut heir.faces), &names.faces, |_, face, old| {
            face.measure = old.map_or(face.measure, |old| old.measure);
            face.loops.iter_mut().for_each(|id| *id = names.loops[slot(*id)]);
            face.loops.sort_unstable();
            face.cells = Side::BOTH.map(|side| names.cells[slot(face.cells[side as usize])]);
        });
        model.cells.succeed_with(take(&mut heir.cells), &names.cells, |id, cell, old| {
            cell.volume =
                old.filter(|_| changed.binary_search(&id).is_err()).map_or(cell.volume, |old| old.volume);
            cell.faces.iter_mut().for_each(|flank| flank.0 = names.faces[slot(flank.0)]);
            cell.faces.sort_unstable();
        });
    };
    threads.both(edges_and_vertices, faces_and_cells);
    if model.frame != heir.frame {
        model.index.take();
    }
    (model.frame, model.resolution) = (heir.frame, heir.resolution);
    (model.surfaces, model.retries) = (heir.surfaces, heir.retries);
    model.edges_by_vertex.take();
    model.index_owners_on(threads);
}
