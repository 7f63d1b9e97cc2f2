//! What became of what.

use cellform_kernel::{CellularModel, FaceId, OwnerId, Solid, Vec3};

use super::{hole, plate};
use crate::support::*;

/// The large plate is edited locally, and the small one is evaluated whole.
fn plates() -> [Vec<Solid>; 2] {
    [plate(), plate()[..2].to_vec()]
}

fn face_at(model: &CellularModel, point: [f64; 3]) -> FaceId {
    model.nearest_among(point.into(), |_| true).unwrap().face.id()
}

#[test]
fn data_follows_a_hole_that_moves() {
    for solids in plates() {
        let mut model = evaluate(&solids);
        let parts = |model: &CellularModel| {
            let wall = face_of(model, 1, 0);
            let mut rims: Vec<_> = wall.edges().collect();
            rims.sort_by(|a, b| a.point_at(0.0).z.total_cmp(&b.point_at(0.0).z));
            let cells = [Vec3::splat(0.5), model.solids()[1].frame.origin() + Vec3::Z];
            let faces = [wall.id(), face_of(model, 1, 2).id(), face_at(model, [0.5, 0.5, 5.0])];
            (cells.map(|point| model.cell_at(point).unwrap().id()), faces, [rims[0].id(), rims[1].id()])
        };
        let old = parts(&model);
        let changes = model.replace(&[(OwnerId::new(1), hole(10.0, 10.0))]).unwrap();
        let new = parts(&model);
        assert_eq!(old.0.map(|id| changes.cells_after(id)), new.0.map(|id| vec![id]));
        assert_eq!(old.1.map(|id| changes.faces_after(id)), new.1.map(|id| vec![id]));
        assert_eq!(old.2.map(|id| changes.edges_after(id)), new.2.map(|id| vec![id]));
        assert_eq!((changes.removed_edges().len(), changes.edges().len()), (2, 2));
    }
}

#[test]
fn what_is_cut_has_both_parts_and_what_is_joined_has_the_whole() {
    for solids in plates() {
        let mut model = evaluate(&solids);
        let edge_at = |model: &CellularModel, x: f64| {
            let point = Vec3::new(x, 0.0, 5.0);
            model.edges().find(|edge| edge.nearest(point).distance(point) < 1e-9).unwrap().id()
        };
        let parts = |model: &CellularModel, x: f64| {
            (
                model.cell_at(Vec3::new(x, 1.0, 1.0)).unwrap().id(),
                face_at(model, [x, 1.0, 5.0]),
                edge_at(model, x),
            )
        };
        let (whole, left_end) = (parts(&model, 1.0), face_of(&model, 0, 0).id());
        let (key, changes) = model.insert(1, cut(block([29.0, 0.0, 0.0], [2.0, 100.0, 5.0]))).unwrap();
        let [left, right] = [1.0, 99.0].map(|x| parts(&model, x));
        assert_eq!(changes.cells_after(whole.0), [left.0.min(right.0), left.0.max(right.0)]);
        assert_eq!(changes.faces_after(whole.1), [left.1.min(right.1), left.1.max(right.1)]);
        assert_eq!(changes.edges_after(whole.2), [left.2.min(right.2), left.2.max(right.2)]);
        assert_eq!(changes.faces_after(left_end), [left_end]);

        let flank = face_of(&model, 1, 0).id();
        let changes = model.remove(key).unwrap();
        let whole = parts(&model, 1.0);
        for part in [left, right] {
            let heirs =
                (changes.cells_after(part.0), changes.faces_after(part.1), changes.edges_after(part.2));
            assert_eq!(heirs, (vec![whole.0], vec![whole.1], vec![whole.2]));
        }
        assert_eq!(changes.faces_after(flank), []);
    }
}

#[test]
fn strips_between_grooves_do_not_mix_when_one_groove_moves() {
    let groove = |x: f64| cut(block([x, 0.0, 4.0], [2.0, 20.0, 1.0]));
    let grooves = (1..12).map(|k| groove(10.0 * f64::from(k)));
    let mut model = evaluate(&[vec![block([0.0; 3], [120.0, 20.0, 5.0])], grooves.collect()].concat());
    let strips = |model: &CellularModel| [45.0, 57.0].map(|x| face_at(model, [x, 9.0, 5.0]));
    let (old, opening) = (strips(&model), face_of(&model, 5, 5).id());
    let changes = model.replace(&[(OwnerId::new(5), groove(47.0))]).unwrap();
    let new = strips(&model);
    assert_eq!(changes.faces_after(old[1]), [new[1]]);
    assert!(changes.faces_after(old[0]).contains(&new[0]));
    assert_eq!(changes.faces_after(opening), [face_of(&model, 5, 5).id()]);
}
