//! Matches the model of a neighbourhood against the model that it is to be grafted into.
//!
//! The *scion* has the neighbourhood's solids alone, so it is true near the edit and lacks detail
//! elsewhere. Its true loops are known by their edges: each is a near edge of the old model, lies
//! along one that was split or joined, or is on an edited solid.

use rustc_hash::FxHashMap;
use slotmap::SecondaryMap;
use smallvec::SmallVec;

use super::nearby::Nearby;
use crate::geometry::Span;
use crate::model::store::{EdgeData, Loops, Use};
use crate::space::point_set::PointSet;
use crate::space::tree::Tree;
use crate::{Bounds, CellularModel, EdgeId, FaceId, OwnerId, Vec3, VertexId};

/// The two models and the edit between them. Both name solids by their places in the whole list.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub stock: &'a CellularModel,
    pub scion: &'a CellularModel,
    pub nearby: &'a Nearby,
    /// Sorted.
    pub edited: &'a [OwnerId],
    /// Holds the edited solids, before and after, and the retries that they reach.
    pub region: &'a Tree,
    /// The regions of those retries, in which other solids may now meet in other edges.
    pub retried: &'a [Bounds],
}

/// An edge of the stock, and whether the scion's runs the same way.
pub type Twin = (EdgeId, bool);

/// One of the scion's faces that is true.
pub struct Shoot {
    pub face: FaceId,
    /// Its true loops. The others are what it has of the stock's passengers.
    pub loops: Loops,
    /// The stock's face, if that is unchanged.
    pub twin: Option<FaceId>,
}

/// What goes into the stock. Keys are the scion's ids.
#[derive(Default)]
pub struct Graft {
    pub vertices: SecondaryMap<VertexId, VertexId>,
    /// The true edges.
    pub edges: SecondaryMap<EdgeId, Option<Twin>>,
    pub shoots: Vec<Shoot>,
    pub lost_edges: Vec<EdgeId>,
    pub lost_vertices: Vec<VertexId>,
}

impl Site<'_> {
    /// None if the two differ away from the edit, as they may for input right at the resolution.
    pub fn graft(self) -> Option<Graft> {
        let mut graft = Graft::default();
        self.match_vertices(&mut graft)?;
        self.match_edges(&mut graft)?;
        self.match_faces(&mut graft)?;
        Some(graft)
    }

    fn holds_point(self, point: Vec3) -> bool {
        self.region.overlaps(&Bounds::between(point, point))
    }

    fn is_edited(self, face: FaceId) -> bool {
        self.scion.faces[face].sources.iter().any(|source| self.edited.binary_search(&source.owner).is_ok())
    }

    fn match_vertices(self, graft: &mut Graft) -> Option<()> {
        let old = &self.nearby.vertices;
        let distance = self.scion.finest_resolution().finest().length;
        let mut points = PointSet::new(distance, old.len());
        old.iter()
            .enumerate()
            .all(|(place, &id)| points.insert(self.stock.vertices[id], distance) == place)
            .then_some(())?;
        let mut is_kept = vec![false; old.len()];
        for (id, &point) in self.scion.vertices.iter() {
            if let Some(place) = points.find(point, distance) {
                is_kept[place as usize] = true;
                graft.vertices.insert(id, old[place as usize]);
            }
        }
        graft.lost_vertices.extend(old.iter().zip(is_kept).filter(|entry| !entry.1).map(|entry| entry.0));
        graft.lost_vertices.iter().all(|&id| self.holds_point(self.stock.vertices[id])).then_some(())
    }

    fn match_edges(self, graft: &mut Graft) -> Option<()> {
        let (old, resolution) = (&self.nearby.edges, self.scion.resolution);
        let spans = || old.iter().map(|&id| &self.stock.edges[id].span);
        let tree = Tree::new(spans().map(|span| span.rough_bounds().padded(resolution.reach())));
        let mut by_ends: FxHashMap<[VertexId; 2], SmallVec<[usize; 2]>> = FxHashMap::default();
        let unordered = |[a, b]: [VertexId; 2]| [a.min(b), a.max(b)];
        for (place, ends) in
            old.iter().enumerate().filter_map(|(place, &id)| Some((place, self.stock.edges[id].ends?)))
        {
            by_ends.entry(unordered(ends)).or_default().push(place);
        }
        let mut is_kept = vec![false; old.len()];
        for (id, edge) in self.scion.edges.iter() {
            let point = edge.span.generic_place().0;
            let mut twin_at = |place: usize| {
                let is_same_way = self.compare(edge, &self.stock.edges[old[place]], graft)?;
                is_kept[place] = true;
                Some((old[place], is_same_way))
            };
            let ends = edge.ends.and_then(|[a, b]| Some([*graft.vertices.get(a)?, *graft.vertices.get(b)?]));
            let alike = ends.and_then(|ends| by_ends.get(&unordered(ends)));
            let mut twin = alike.into_iter().flatten().find_map(|&place| twin_at(place));
            let lies_along = std::cell::Cell::new(twin.is_some());
            tree.search(
                |bounds| (edge.ends.is_none() || !lies_along.get()) && bounds.contains(point),
                |place| {
                    if twin.is_none()
                        && self.stock.edges[old[place]].span.locate(point, resolution.reach()).is_some()
                    {
                        lies_along.set(true);
                        twin = twin_at(place);
                    }
                },
            );
            let lies_along = lies_along.get();
            let is_retried = self.retried.iter().any(|region| region.contains(point));
            if lies_along || is_retried || edge.radial.iter().any(|used| self.is_edited(used.id)) {
                let is_placed = |end: &VertexId| {
                    graft.vertices.contains_key(*end) || self.holds_point(self.scion.vertices[*end])
                };
                edge.ends.iter().flatten().all(is_placed).then_some(())?;
                graft.edges.insert(id, twin);
            }
        }
        graft.lost_edges.extend(old.iter().zip(is_kept).filter(|entry| !entry.1).map(|entry| entry.0));
        let is_near =
            |&id: &EdgeId| self.stock.edges[id].radial.iter().all(|&used| self.nearby.has_use(id, used));
        graft.lost_edges.iter().all(is_near).then_some(())
    }

    /// If an edge of the scion is one of the stock to rounding, whether they run the same way.
    fn compare(self, new: &EdgeData, old: &EdgeData, graft: &Graft) -> Option<bool> {
        let ends = match new.ends {
            Some([start, end]) => Some([*graft.vertices.get(start)?, *graft.vertices.get(end)?]),
            None => None,
        };
        Span::coincide((&new.span, ends), (&old.span, old.ends), self.scion.resolution.finest().length)
    }

    /// The stock's use of a kept edge that is on the same face of the same solid as the scion's.
    pub fn old_use(self, (edge, is_same_way): Twin, used: Use<FaceId>) -> Option<Use<FaceId>> {
        let source = self.scion.faces[used.id].sources.first();
        self.stock.edges[edge].radial.iter().copied().find(|old| {
            (old.is_forward == used.is_forward) == is_same_way
                && self.stock.faces[old.id].sources.first() == source
        })
    }

    /// As [`Site::old_use`], if that is in a loop which stays as it is.
    pub fn far_use(self, twin: Twin, used: Use<FaceId>) -> Option<Use<FaceId>> {
        self.old_use(twin, used).filter(|&old| !self.nearby.has_use(twin.0, old))
    }

    fn match_faces(self, graft: &mut Graft) -> Option<()> {
        for (id, twin) in graft.edges.iter().filter_map(|(id, twin)| Some((id, (*twin)?))) {
            let far =
                self.stock.edges[twin.0].radial.iter().filter(|&&old| !self.nearby.has_use(twin.0, old));
            let found = self.scion.edges[id].radial.iter().filter_map(|&used| self.far_use(twin, used));
            (far.count() == found.count()).then_some(())?;
        }
        for (face, data) in self.scion.faces.iter() {
            let is_true = |used: &&Use<EdgeId>| {
                let used_by = Use { id: face, is_forward: used.is_forward };
                graft
                    .edges
                    .get(used.id)
                    .is_some_and(|twin| twin.and_then(|twin| self.far_use(twin, used_by)).is_none())
            };
            let mut loops = Loops::new();
            for &id in &data.loops {
                let edges = &self.scion.loops[id].edges;
                match edges.iter().filter(is_true).count() {
                    0 => {}
                    count if count == edges.len() => loops.push(id),
                    _ => return None,
                }
            }
            let is_on_near_solid = || {
                let mut near = self.nearby.faces.keys().flat_map(|&old| &self.stock.faces[old].sources);
                near.any(|source| data.sources.contains(source))
            };
            if !loops.is_empty() || data.loops.is_empty() && (self.is_edited(face) || is_on_near_solid()) {
                let twin = self.twin_of(face, &loops, graft);
                graft.shoots.push(Shoot { face, loops, twin });
            }
        }
        Some(())
    }

    fn twin_of(self, face: FaceId, loops: &Loops, graft: &Graft) -> Option<FaceId> {
        let new = &self.scion.faces[face];
        let mut olds = loops.iter().flat_map(|&id| &self.scion.loops[id].edges).map(|used| {
            Some(self.old_use(graft.edges[used.id]?, Use { id: face, is_forward: used.is_forward })?.id)
        });
        let only_face =
            || self.nearby.faces.keys().copied().find(|&old| self.stock.faces[old].sources == new.sources);
        let twin = olds.next().unwrap_or_else(only_face)?;
        let count = |model: &CellularModel, loops: &Loops| {
            loops.iter().map(|&id| model.loops[id].edges.len()).sum::<usize>()
        };
        let is_same = olds.all(|old| old == Some(twin))
            && count(self.scion, loops) == count(self.stock, self.nearby.faces.get(&twin)?)
            && new.sources == self.stock.faces[twin].sources
            && (!self.is_edited(face)
                || self.scion.face_view(face).carrier() == self.stock.face_view(twin).carrier());
        is_same.then_some(twin)
    }
}
