//! Carries out a graft on the vertices, edges, loops and faces. The cells are left as they were.

use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::{Key, SecondaryMap};
use smallvec::SmallVec;

use super::graft::{Graft, Site};
use super::nearby::Nearby;
use super::passengers::Inheritances;
use crate::measure::face::Measure;
use crate::model::store::{EdgeData, FaceData, LoopData, Loops, Sources, Use};
use crate::space::sorted::amend;
use crate::{CellId, CellularModel, EdgeId, FaceId, LoopId};

/// A near face as it was.
pub struct Former {
    pub id: FaceId,
    pub cells: [CellId; 2],
    pub sources: Sources,
    pub measure: Measure,
}

/// A face that stands where the near faces stood.
pub struct Latter {
    pub id: FaceId,
    pub is_changed: bool,
    /// Its near loops.
    pub loops: Loops,
    /// The passengers that it took from other faces.
    pub taken: Vec<LoopId>,
}

pub struct Spliced {
    pub former: Vec<Former>,
    pub latter: Vec<Latter>,
    pub removed: Vec<FaceId>,
    pub new_edges: Vec<EdgeId>,
    pub lost_edges: Vec<EdgeId>,
}

/// By the scion's edge, the stock's use for each of its own that stays as it is.
pub type FarUses = SecondaryMap<EdgeId, SmallVec<[Option<Use<FaceId>>; 4]>>;

pub fn far_uses(site: Site, graft: &Graft) -> FarUses {
    let of_edge = |(edge, twin): (EdgeId, &Option<_>)| {
        let far = |&used: &Use<FaceId>| site.far_use((*twin)?, used);
        (edge, site.scion.edges[edge].radial.iter().map(far).collect())
    };
    graft.edges.iter().map(of_edge).collect()
}

pub fn splice(
    stock: &mut CellularModel,
    scion: &CellularModel,
    nearby: &Nearby,
    (mut graft, far, mut inheritances): (Graft, FarUses, Inheritances),
) -> Spliced {
    let former = nearby.faces.keys().map(|&id| {
        let FaceData { cells, sources, measure, .. } = &stock.faces[id];
        Former { id, cells: *cells, sources: sources.clone(), measure: *measure }
    });
    let former: Vec<Former> = former.collect();
    let (mut latter, faces) = place_faces(stock, scion, &graft, &mut inheritances);
    let edges = place_edges(stock, scion, &mut graft, &far, &faces);

    for (face, shoot) in latter.iter_mut().zip(&graft.shoots) {
        let mut near = nearby.faces.get(&face.id).cloned().unwrap_or_default();
        if !face.is_changed {
            face.loops = near;
            continue;
        }
        let carry = |used: &Use<EdgeId>| Use {
            id: edges[used.id].0,
            is_forward: used.is_forward == edges[used.id].1,
        };
        for &id in &shoot.loops {
            let edges = scion.loops[id].edges.iter().map(carry).collect();
            face.loops.push(stock.loops.insert(LoopData { face: face.id, edges }));
        }
        amend(&mut stock.faces[face.id].loops, &mut near, &face.loops);
        hand_over(stock, &face.taken, face.id);
    }

    let kept: FxHashMap<FaceId, bool> = latter.iter().map(|face| (face.id, face.is_changed)).collect();
    for (_, loops) in nearby.faces.iter().filter(|(face, _)| kept.get(face) != Some(&false)) {
        loops.iter().for_each(|&id| stock.loops.remove(id));
    }
    let removed: Vec<FaceId> = nearby.faces.keys().copied().filter(|id| !kept.contains_key(id)).collect();
    removed.iter().for_each(|&id| stock.faces.remove(id));
    graft.lost_edges.iter().for_each(|&id| stock.edges.remove(id));
    graft.lost_vertices.iter().for_each(|&id| stock.vertices.remove(id));
    stock.edges_by_vertex.take();
    stock.index_loops(latter.iter().filter(|face| face.is_changed).map(|face| (face.id, &face.loops[..])));
    let new_edges =
        graft.edges.iter().filter(|entry| entry.1.is_none()).map(|entry| edges[entry.0].0).collect();
    Spliced { former, latter, removed, new_edges, lost_edges: graft.lost_edges }
}

/// Gives each shoot its face in the stock, as yet without its loops.
fn place_faces(
    stock: &mut CellularModel,
    scion: &CellularModel,
    graft: &Graft,
    inheritances: &mut Inheritances,
) -> (Vec<Latter>, SecondaryMap<FaceId, FaceId>) {
    let mut surfaces = FxHashMap::default();
    let mut place = |(place, shoot): (usize, &super::graft::Shoot)| {
        if let Some(id) = shoot.twin {
            return Latter { id, is_changed: false, loops: Loops::new(), taken: Vec::new() };
        }
        let (face, inheritance) = (scion.face_view(shoot.face), inheritances.remove(&place));
        let surface = *surfaces.entry(face.data().surface).or_insert_with(|| {
            stock.surfaces.push(face.carrier().clone());
            stock.surfaces.len() as u32 - 1
        });
        let mut measure = face.data().measure;
        if let Some(inheritance) = &inheritance {
            measure = face.measure_within(&shoot.loops);
            measure.add(&inheritance.measure, 1.0);
        }
        let inheritance = inheritance.unwrap_or_default();
        let id = inheritance.heir_to.unwrap_or_else(|| {
            let sources = face.data().sources.clone();
            stock.faces.insert(FaceData {
                surface,
                loops: Loops::new(),
                cells: [CellId::null(); 2],
                sources,
                measure,
            })
        });
        (stock.faces[id].surface, stock.faces[id].measure) = (surface, measure);
        Latter { id, is_changed: true, loops: Loops::new(), taken: inheritance.taken }
    };
    let latter: Vec<Latter> = graft.shoots.iter().enumerate().map(&mut place).collect();
    let ids = graft.shoots.iter().zip(&latter).map(|(shoot, face)| (shoot.face, face.id)).collect();
    (latter, ids)
}

/// Returns each true edge's id in the stock, and whether it runs the same way there.
fn place_edges(
    stock: &mut CellularModel,
    scion: &CellularModel,
    graft: &mut Graft,
    far: &FarUses,
    faces: &SecondaryMap<FaceId, FaceId>,
) -> SecondaryMap<EdgeId, (EdgeId, bool)> {
    let mut placed = SecondaryMap::with_capacity(scion.edges.len());
    for (id, &twin) in &graft.edges {
        let edge = &scion.edges[id];
        let (kept, is_same_way) = twin.unwrap_or_else(|| {
            let mut carry = |end| {
                if !graft.vertices.contains_key(end) {
                    graft.vertices.insert(end, stock.vertices.insert(scion.vertices[end]));
                }
                graft.vertices[end]
            };
            let ends = edge.ends.map(|ends| ends.map(&mut carry));
            (stock.edges.insert(EdgeData { span: edge.span.clone(), ends, radial: SmallVec::new() }), true)
        });
        let carry = |(used, far): (&Use<FaceId>, &Option<Use<FaceId>>)| {
            far.unwrap_or_else(|| Use { id: faces[used.id], is_forward: used.is_forward == is_same_way })
        };
        let radial = &mut stock.edges[kept].radial;
        *radial = edge.radial.iter().zip(&far[id]).map(carry).collect();
        if !is_same_way {
            radial.reverse();
        }
        placed.insert(id, (kept, is_same_way));
    }
    placed
}

fn hand_over(stock: &mut CellularModel, passengers: &[LoopId], to: FaceId) {
    let mut by_face: FxHashMap<FaceId, Vec<LoopId>> = FxHashMap::default();
    for &id in passengers {
        let from = std::mem::replace(&mut stock.loops[id].face, to);
        by_face.entry(from).or_default().push(id);
        for used in &stock.loops[id].edges {
            let own = Use { id: from, is_forward: used.is_forward };
            stock.edges[used.id]
                .radial
                .iter_mut()
                .filter(|other| **other == own)
                .for_each(|other| other.id = to);
        }
    }
    by_face.into_iter().for_each(|(from, mut gone)| amend(&mut stock.faces[from].loops, &mut gone, &[]));
    amend(&mut stock.faces[to].loops, &mut [], passengers);
}

/// Each edit leaves a few behind, which are dropped once they outnumber the faces.
pub fn drop_unused_surfaces(stock: &mut CellularModel) {
    if stock.surfaces.len() <= 2 * stock.faces.len() {
        return;
    }
    let mut used: Vec<u32> =
        stock.faces.values().map(|face| face.surface).collect::<FxHashSet<_>>().into_iter().collect();
    used.sort_unstable();
    stock
        .faces
        .values_mut()
        .for_each(|face| face.surface = used.partition_point(|&other| other < face.surface) as u32);
    stock.surfaces = used.iter().map(|&old| stock.surfaces[old as usize].clone()).collect();
}
