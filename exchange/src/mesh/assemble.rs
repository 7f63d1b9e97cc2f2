//! Meshes the faces of a skin and joins them.

use cellform_kernel::{CellularModel, Side, Skin, SkinFace};
use rayon::prelude::*;

use super::chords::Chords;
use super::face::{self, FIRST_OWN, Patch, Remedy};
use super::{Fineness, Mesh, MeshEdge, MeshFace, MeshVertex, caps, doubles, grid};
use crate::Error;
use crate::brep::Brep;
use crate::tolerance::{CAP_SHARE, MOST_POINTS};

/// How often edges get more points where their chords cross, before what still crosses is cut off.
const ROUNDS: usize = 10;

impl Mesh {
    pub(super) fn add(
        &mut self,
        model: &CellularModel,
        skin: &Skin,
        fineness: Fineness,
        is_wanted: impl Fn(&SkinFace) -> bool,
    ) -> Result<(), Error> {
        let brep = Brep::of_some_faces(model, skin, &is_wanted)?;
        let piece = |face: usize| model.face(skin.faces[face].pieces[0]);
        let inner_points = brep.faces.iter().filter_map(|face| match face.chart.radii() {
            Some([_, minor]) => Some(grid::estimate(piece(face.source)?.area(), minor, fineness)),
            None => face
                .chart
                .is_free()
                .then(|| (std::f64::consts::TAU / grid::free_steps(&face.chart, fineness)).element_product()),
        });
        let room = (MOST_POINTS as f64 - self.points.len() as f64 - inner_points.sum::<f64>()) as usize;
        let mut chords = Chords::new(&brep, fineness, room)?;
        let mut patches = mesh_faces(&brep, &mut chords, fineness)?;

        let first_point = self.points.len() as u32;
        patches.iter_mut().for_each(|patch| caps::flip(patch, &chords.points, CAP_SHARE * fineness.chord));
        doubles::part(&brep, &chords.points, &mut patches);
        self.points.append(&mut chords.points);
        for (face, patch) in brep.faces.iter().zip(patches) {
            let (first_triangle, first_vertex) = (self.triangles.len(), self.vertices.len());
            let (first_own, sign) = (self.points.len() as u32, if face.is_reversed { -1.0 } else { 1.0 });
            self.points.extend(patch.own_points);
            self.vertices.extend(patch.vertices.into_iter().map(|MeshVertex { point, normal }| MeshVertex {
                point: if point < FIRST_OWN { first_point + point } else { first_own + (point - FIRST_OWN) },
                normal: normal * sign,
            }));
            self.triangles.extend(patch.triangles.into_iter().map(|[a, b, c]| {
                if face.is_reversed { [a, c, b] } else { [a, b, c] }
                    .map(|vertex| vertex + first_vertex as u32)
            }));
            let Some((id, &source)) =
                piece(face.source).and_then(|own| Some((own.id(), own.sources().last()?)))
            else {
                continue;
            };
            let (triangles, vertices) =
                (first_triangle..self.triangles.len(), first_vertex..self.vertices.len());
            match self.faces.last_mut() {
                // A seam has left the face in pieces.
                Some(last) if last.face == id => {
                    (last.triangles.end, last.vertices.end) = (triangles.end, vertices.end)
                }
                _ => self.faces.push(MeshFace { face: id, source, triangles, vertices }),
            }
        }
        for (index, edge) in skin.edges.iter().enumerate() {
            if !edge.faces.iter().any(|&face| is_wanted(&skin.faces[face])) {
                continue;
            }
            let surface = |face: usize| -> (_, Side) {
                (piece(face).map(|own| own.surface()), skin.faces[face].inside)
            };
            let leaves = brep.leaves(index).into_iter().enumerate();
            let samples = leaves.flat_map(|(order, leaf)| &chords.samples[leaf][order.min(1)..]);
            self.edges.push(MeshEdge {
                edge: edge.carrier,
                points: samples.map(|sample| first_point + sample.id).collect(),
                is_flush: surface(edge.faces[0]) == surface(edge.faces[1]),
            });
        }
        Ok(())
    }
}

/// Meshes every face, again and again where the chords of its edges have had to change.
fn mesh_faces(brep: &Brep, chords: &mut Chords, fineness: Fineness) -> Result<Vec<Patch>, Error> {
    let mut patches = vec![Patch::default(); brep.faces.len()];
    let mut pending: Vec<usize> = (0..patches.len()).collect();
    for round in 0..=ROUNDS {
        let mesh = |&face: &usize| face::mesh(brep, &brep.faces[face], chords, fineness, round < ROUNDS);
        let results: Vec<_> = pending.par_iter().with_min_len(16).map(mesh).collect();
        let (mut wishes, mut failed) = (Vec::new(), Vec::new());
        for (&face, result) in pending.iter().zip(results) {
            match result {
                Ok(patch) => patches[face] = patch,
                Err(Remedy::Split(places)) => {
                    wishes.extend(places);
                    failed.push(face);
                }
                Err(Remedy::None) => return Err(Error::Face { near: brep.place_of(&brep.faces[face]) }),
            }
        }
        if failed.is_empty() {
            break;
        }
        pending = chords.split(brep, wishes);
        pending.extend(failed);
        pending.sort_unstable();
        pending.dedup();
    }
    Ok(patches)
}
