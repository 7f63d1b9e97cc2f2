//! Pairs the faces round each edge across the material, and walks the pairs into loops.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Merging, Skin, SkinEdge, SkinFace};
use crate::space::sets::Sets;
use crate::{CellId, Edge, Face, Side};

/// Wedge `w` has the halves `2w`, which runs with its edge as seen from outside, and `2w + 1`.
pub struct Halves<'a> {
    faces: &'a [(Face<'a>, Side)],
    /// An edge comes once for each wedge of material round it.
    wedges: Vec<Edge<'a>>,
    face_of: Vec<usize>,
    next: Vec<usize>,
}

impl<'a> Halves<'a> {
    /// `faces` are all that part a connected group of cells from those not `inside`.
    pub fn pair(faces: &'a [(Face<'a>, Side)], inside: &FxHashSet<CellId>) -> Self {
        let mut halves = Halves { faces, wedges: Vec::new(), face_of: Vec::new(), next: Vec::new() };
        // A wedge is known by the place in the radial order where it opens.
        let mut known = FxHashMap::with_capacity_and_hasher(3 * faces.len(), Default::default());
        let mut ring = Vec::new();
        for (index, &(face, side)) in faces.iter().enumerate() {
            for chain in face.loops() {
                ring.clear();
                for (edge, is_forward) in chain.edges() {
                    let radial = &edge.data().radial;
                    let is_own = |place: &usize| {
                        radial[*place].id == face.id() && radial[*place].is_forward == is_forward
                    };
                    let own = (0..radial.len()).find(is_own).unwrap_or(0);
                    let opens = |place: &usize| {
                        let behind = radial[*place].onward_side().opposite();
                        !inside.contains(&face.model.face_view(radial[*place].id).cell(behind).id())
                    };
                    let mut backwards = (0..=own).rev().chain((own + 1..radial.len()).rev());
                    let opening = backwards.find(opens).unwrap_or(own);
                    let wedge = *known.entry((edge.id(), opening)).or_insert_with(|| halves.add(edge));
                    ring.push(2 * wedge + usize::from(opening == own));
                }
                if side == Side::Front {
                    ring.reverse();
                }
                for (&half, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    (halves.face_of[half], halves.next[half]) = (index, next);
                }
            }
        }
        halves
    }

    fn add(&mut self, edge: Edge<'a>) -> usize {
        self.face_of.extend([0; 2]);
        self.next.extend([0; 2]);
        self.wedges.push(edge);
        self.wedges.len() - 1
    }

    /// Whether the boundary goes straight on across the wedge, within what is to be one face.
    fn is_flat(&self, wedge: usize, merging: Merging) -> bool {
        let [(a, a_side), (b, b_side)] = [0, 1].map(|half| self.faces[self.face_of[2 * wedge + half]]);
        a == b || (merging == Merging::Surfaces && a_side == b_side && a.shares_surface_with(b))
    }

    /// Leaves out the flat wedges. The skin has no shells yet.
    pub fn into_skin(self, cells: Vec<CellId>, merging: Merging) -> Skin {
        let is_flat: Vec<bool> = (0..self.wedges.len()).map(|wedge| self.is_flat(wedge, merging)).collect();
        let mut merged = Sets::new(self.faces.len());
        for wedge in (0..is_flat.len()).filter(|&wedge| is_flat[wedge]) {
            merged.join(self.face_of[2 * wedge], self.face_of[2 * wedge + 1]);
        }
        let (merged, count) = merged.into_labels();
        let mut faces = Vec::with_capacity(count);
        for (&(face, inside), &label) in self.faces.iter().zip(&merged) {
            if label as usize == faces.len() {
                faces.push(SkinFace { pieces: Vec::new(), inside, loops: Vec::new() });
            }
            faces[label as usize].pieces.push(face.id());
        }

        // The halves that leave one vertex follow one another round it, one fan for each touch.
        let mut fans = Sets::new(self.next.len());
        self.next.iter().enumerate().for_each(|(half, &next)| fans.join(half ^ 1, next));
        let mut vertex_of_fan = vec![None; self.next.len()];
        let (mut vertices, mut edges) = (Vec::new(), Vec::new());
        let mut edge_of_wedge = vec![0; is_flat.len()];
        for (wedge, edge) in self.wedges.iter().enumerate().filter(|entry| !is_flat[entry.0]) {
            let ends = edge.vertices().map(|ends| {
                [0, 1].map(|end| {
                    *vertex_of_fan[fans.find(2 * wedge + end)].get_or_insert_with(|| {
                        vertices.push(ends[end].id());
                        vertices.len() - 1
                    })
                })
            });
            let faces = [0, 1].map(|half| merged[self.face_of[2 * wedge + half]] as usize);
            edge_of_wedge[wedge] = edges.len();
            edges.push(SkinEdge { carrier: edge.id(), range: edge.range(), ends, faces });
        }

        let mut is_walked = vec![false; self.next.len()];
        for first in (0..self.next.len()).filter(|half| !is_flat[half / 2]) {
            let (mut chain, mut half) = (Vec::new(), first);
            while !std::mem::replace(&mut is_walked[half], true) {
                chain.push((edge_of_wedge[half / 2], half.is_multiple_of(2)));
                half = self.next[half];
                while is_flat[half / 2] {
                    half = self.next[half ^ 1];
                }
            }
            if !chain.is_empty() {
                faces[merged[self.face_of[first]] as usize].loops.push(chain);
            }
        }
        Skin { cells, shells: Vec::new(), faces, edges, vertices }
    }
}
