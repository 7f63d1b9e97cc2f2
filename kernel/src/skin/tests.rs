use crate::{CellularModel, Frame, Merging, Nature, Shape, Skin, Solid, Vec3};

fn block(at: [f64; 3], [length, width, height]: [f64; 3], nature: Nature) -> Solid {
    Solid::new(Shape::Block { length, width, height }, Frame::at(at.into()), nature)
}

fn bore(at: [f64; 3], radius: f64, height: f64) -> Solid {
    Solid::new(Shape::Cylinder { radius, height }, Frame::at(at.into()), Nature::Remove)
}

fn cube() -> Solid {
    block([0.0; 3], [20.0; 3], Nature::Add)
}

/// The shells, faces, edges and vertices of each lump, once its skin is found sound.
fn counts(solids: &[Solid]) -> Vec<[usize; 4]> {
    let model = CellularModel::evaluate(solids).unwrap();
    let skins = model.skins();
    let pieces = skins.iter().flat_map(|skin| &skin.faces).flat_map(|face| &face.pieces);
    assert!((pieces.map(|&id| model.face(id).unwrap().area()).sum::<f64>() - model.area()).abs() < 1e-9);
    skins.iter().for_each(|skin| assert_manifold(&model, skin));
    skins.iter().map(|s| [s.shells.len(), s.faces.len(), s.edges.len(), s.vertices.len()]).collect()
}

fn assert_manifold(model: &CellularModel, skin: &Skin) {
    let mut uses = vec![[0; 2]; skin.edges.len()];
    for (index, face) in skin.faces.iter().enumerate() {
        for chain in &face.loops {
            let end = |(edge, is_forward): (usize, bool), is_last: bool| {
                skin.edges[edge].ends.map(|ends| ends[usize::from(is_forward == is_last)])
            };
            for (&used, &next) in chain.iter().zip(chain.iter().cycle().skip(1)) {
                assert_eq!(end(used, true), end(next, false));
                assert_eq!(skin.edges[used.0].faces[usize::from(!used.1)], index);
                uses[used.0][usize::from(used.1)] += 1;
            }
        }
    }
    assert!(uses.iter().all(|&count| count == [1, 1]));
    for edge in &skin.edges {
        for (&vertex, t) in edge.ends.iter().flatten().zip(edge.range) {
            let point = model.vertex(skin.vertices[vertex]).unwrap().point();
            assert!(model.edge(edge.carrier).unwrap().point_at(t).distance(point) < 1e-9);
        }
    }
}

#[test]
fn a_bore_through_two_stacked_blocks_is_one_face() {
    let upper = block([0.0, 0.0, 20.0], [20.0; 3], Nature::Add);
    assert_eq!(counts(&[cube(), upper, bore([10.0, 10.0, 0.0], 4.0, 40.0)]), [[1, 7, 14, 8]]);
}

#[test]
fn arcs_of_one_circle_close_into_an_edge_with_no_vertex() {
    let beside = block([20.0, 0.0, 0.0], [20.0; 3], Nature::Add);
    assert_eq!(counts(&[cube(), beside, bore([20.0, 10.0, 0.0], 4.0, 20.0)]), [[1, 7, 14, 8]]);
}

#[test]
fn blocks_that_share_an_edge_have_one_each() {
    let diagonal = block([20.0, 20.0, 0.0], [20.0; 3], Nature::Add);
    assert_eq!(counts(&[cube(), diagonal]), [[1, 6, 12, 8]; 2]);
}

#[test]
fn surfaces_stay_whole_at_a_wall_of_no_thickness() {
    // The bore is tangent to a side. All that shows of it is a vertex at each end.
    assert_eq!(counts(&[cube(), bore([5.0, 10.0, 0.0], 5.0, 20.0)]), [[1, 7, 16, 10]]);
    assert_eq!(counts(&[cube(), bore([5.0, 10.0, 5.0], 5.0, 10.0)]), [[2, 9, 14, 8]]);
}

#[test]
fn pockets_that_share_an_edge_give_each_wedge_of_material_its_own() {
    let pocket = |at: f64| block([at, at, 15.0], [5.0; 3], Nature::Remove);
    assert_eq!(counts(&[cube(), pocket(5.0), pocket(10.0)]), [[1, 16, 36, 23]]);
}

#[test]
fn the_outer_shell_comes_first_though_a_void_touches_it() {
    let ball = Solid::new(Shape::Sphere { radius: 10.0 }, Frame::at(Vec3::splat(10.0)), Nature::Remove);
    assert_eq!(counts(&[cube(), ball.clone()]), [[2, 7, 12, 8]]);
    let skins = CellularModel::evaluate(&[cube(), ball]).unwrap().skins();
    assert_eq!(skins[0].shells.iter().map(Vec::len).collect::<Vec<_>>(), [6, 1]);
}

#[test]
fn any_cell_has_a_skin_but_the_outside() {
    let model = CellularModel::evaluate(&[cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0)]).unwrap();
    let hole = model.cells().find(|cell| cell.owners().len() == 2).unwrap();
    let skins = model.skins_of([hole.id(), model.outside().id(), hole.id()], Merging::Surfaces);
    assert_eq!((skins.len(), skins[0].faces.len(), &skins[0].cells[..]), (1, 3, &[hole.id()][..]));
    assert_manifold(&model, &skins[0]);
}

#[test]
fn without_merging_each_face_stays_itself() {
    let model = CellularModel::evaluate(&[cube(), block([10.0, 0.0, 0.0], [20.0; 3], Nature::Add)]).unwrap();
    let skins = model.skins_of(model.lumps().concat(), Merging::None);
    assert_eq!(skins[0].faces.iter().map(|face| face.pieces.len()).collect::<Vec<_>>(), [1; 14]);
    assert_manifold(&model, &skins[0]);
}
