//! The kernel's merged boundary, which every solid here is made from, on random models.

use std::collections::HashSet;

use cellform_kernel::{CellularModel, Merging, Skin};
use cellform_stress::Family;

use crate::common::{need, on_random_models};

fn check(model: &CellularModel, skin: &Skin) -> Result<(), String> {
    let mut uses = vec![[0; 2]; skin.edges.len()];
    for (index, face) in skin.faces.iter().enumerate() {
        for chain in &face.loops {
            let end = |(edge, is_forward): (usize, bool), is_last: bool| {
                skin.edges[edge].ends.map(|ends| ends[usize::from(is_forward == is_last)])
            };
            for (&used, &next) in chain.iter().zip(chain.iter().cycle().skip(1)) {
                need(end(used, true) == end(next, false), "a loop has a gap")?;
                need(
                    skin.edges[used.0].faces[usize::from(!used.1)] == index,
                    "an edge names the wrong face",
                )?;
                uses[used.0][usize::from(used.1)] += 1;
            }
        }
    }
    need(uses.iter().all(|&count| count == [1, 1]), "an edge is not used once each way")?;
    for edge in &skin.edges {
        let [left, right] = edge.faces.map(|face| &skin.faces[face]);
        let [a, b] = [left, right].map(|face| (face.inside, model.face(face.pieces[0]).unwrap().surface()));
        need(a != b, "an edge lies within one surface")?;
        for (&vertex, t) in edge.ends.iter().flatten().zip(edge.range) {
            let point = model.vertex(skin.vertices[vertex]).unwrap().point();
            let gap = model.edge(edge.carrier).unwrap().point_at(t).distance(point);
            need(gap <= 4.0 * model.resolution(), "an edge ends away from its vertex")?;
        }
    }
    let in_shells: HashSet<usize> = skin.shells.iter().flatten().copied().collect();
    need(in_shells.len() == skin.faces.len(), "a face is in no shell")
}

#[test]
fn each_lump_has_a_manifold_skin_of_all_its_boundary() {
    on_random_models(Family::Degenerate, 200, |model| {
        let skins = model.skins();
        need(skins.len() == model.lumps().len(), "skins and lumps differ in number")?;
        let mut pieces: Vec<_> =
            skins.iter().flat_map(|skin| &skin.faces).flat_map(|face| face.pieces.clone()).collect();
        let mut boundary: Vec<_> =
            model.faces().filter(|face| face.is_boundary()).map(|face| face.id()).collect();
        pieces.sort_unstable();
        boundary.sort_unstable();
        need(pieces == boundary, "the skins are not the boundary")?;
        skins.iter().try_for_each(|skin| check(model, skin))
    });
}

#[test]
fn each_cell_has_a_manifold_skin() {
    on_random_models(Family::Degenerate, 60, |model| {
        let mut skins = model.cells().flat_map(|cell| model.skins_of([cell.id()], Merging::Surfaces));
        skins.try_for_each(|skin| check(model, &skin))
    });
}
