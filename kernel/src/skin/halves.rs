//! Walks the pairs of faces round each edge into loops.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Merging, Skin, SkinEdge, SkinFace, pairs};
use crate::space::sets::Sets;
use crate::{CellId, Edge, Face, Side};

/// Wedge `w` has the halves `2w`, which runs with its edge as seen from outside, and `2w + 1`.
pub struct Halves<'a> {
    faces: &'a [(Face<'a>, Side)],
    /// An edge comes once for each pair of faces round it.
    wedges: Vec<Edge<'a>>,
    face_of: Vec<usize>,
    next: Vec<usize>,
}

impl<'a> Halves<'a> {
    /// `faces` are all that part a connected `group` of cells from the rest.
    pub fn pair(faces: &'a [(Face<'a>, Side)], group: &FxHashSet<CellId>, merging: Merging) -> Self {
        let mut halves = Halves { faces, wedges: Vec::new(), face_of: Vec::new(), next: Vec::new() };
        let mut known = FxHashMap::with_capacity_and_hasher(3 * faces.len(), Default::default());
        let mut ring = Vec::new();
        for (index, &(face, side)) in faces.iter().enumerate() {
            for chain in face.loops() {
                ring.clear();
                for (edge, is_forward) in chain.edges() {
                    let pair = pairs::pair_of(edge, (face, is_forward), group, merging);
                    let wedge = *known.entry((edge.id(), pair)).or_insert_with(|| halves.add(edge));
                    ring.push(2 * wedge + usize::from(is_forward != (side == Side::Back)));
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
        let [a, b] = [0, 1].map(|half| self.faces[self.face_of[2 * wedge + half]]);
        a == b || (merging == Merging::Surfaces && pairs::goes_on(a, b))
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
