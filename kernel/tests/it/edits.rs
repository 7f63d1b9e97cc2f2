mod bodies;
mod lineage;
mod lists;
#[cfg(feature = "rayon")]
mod threads;

use std::f64::consts::PI;

use cellform_kernel::{CellularModel, Error, OwnerId, Solid, Vec3};

use crate::support::*;

fn hole(x: f64, y: f64) -> Solid {
    cut(cylinder([x, y, 0.0], Vec3::Z, 2.0, 5.0))
}

/// A hundred holes, 10 apart.
fn plate() -> Vec<Solid> {
    let holes = (0..100).map(|k| hole(5.0 + 10.0 * f64::from(k / 10), 5.0 + 10.0 * f64::from(k % 10)));
    std::iter::once(block([0.0; 3], [100.0, 100.0, 5.0])).chain(holes).collect()
}

const VOLUME: f64 = 50_000.0 - 2000.0 * PI;

#[test]
fn moving_a_hole_touches_it_and_the_plate_alone() {
    let mut model = evaluate(&plate());
    let changes = model.replace(&[(OwnerId::new(45), hole(46.0, 44.0))]).unwrap();
    assert_eq!(changes.owners(), [0, 45].map(OwnerId::new));
    assert_eq!((changes.removed_faces().len(), changes.faces().len(), changes.cells().len()), (3, 5, 3));
    assert_close(model.volume(), VOLUME);
    assert!(!model.cell_at(Vec3::new(47.5, 44.0, 1.0)).unwrap().is_material());
    assert!(model.cell_at(Vec3::new(43.5, 45.0, 1.0)).unwrap().is_material());
}

#[test]
fn a_cut_parts_the_plate_and_its_holes_and_taking_it_away_joins_them() {
    let (mut solids, mut model) = (plate(), evaluate(&plate()));
    let wall = face_of(&model, 100, 0).id();
    solids.insert(1, cut(block([29.0, 0.0, 0.0], [2.0, 100.0, 5.0])));
    model.update(&solids).unwrap();
    let mut volumes: Vec<f64> =
        model.lumps().iter().map(|lump| model.cell(lump[0]).unwrap().volume()).collect();
    volumes.sort_by(f64::total_cmp);
    assert_close(volumes[0], 14_500.0 - 600.0 * PI);
    assert_close(volumes[1], 34_500.0 - 1400.0 * PI);
    assert_eq!(face_of(&model, 101, 0).id(), wall);

    model.update(&plate()).unwrap();
    assert_eq!(model.lumps().len(), 1);
    assert_close(model.volume(), VOLUME);
    assert_eq!(face_of(&model, 100, 0).id(), wall);
}

#[test]
fn a_lid_closes_a_void() {
    let mut solids = plate();
    solids[1] = cut(cylinder([5.0, 5.0, 2.0], Vec3::Z, 2.0, 3.0));
    let mut model = evaluate(&solids);
    solids.push(block([2.0, 2.0, 5.0], [6.0, 6.0, 1.0]));
    model.update(&solids).unwrap();
    assert_eq!(model.voids().len(), 1);
}

#[test]
fn a_longer_plate_keeps_its_holes() {
    let (mut solids, mut model) = (plate(), evaluate(&plate()));
    solids[0] = block([0.0; 3], [120.0, 100.0, 5.0]);
    let changes = model.update(&solids).unwrap();
    assert_eq!(changes.removed_faces().len(), 5);
    assert_close(model.volume(), VOLUME + 10_000.0);
}

#[test]
fn a_long_drag_neither_drifts_nor_unmerges_faces() {
    let mut model = evaluate(&plate());
    for step in 0..=400 {
        model.replace(&[(OwnerId::new(1), hole(25.0 - 0.05 * f64::from(step), 5.0))]).unwrap();
    }
    assert_close(model.volume(), VOLUME);
    assert_eq!(model.faces().count(), 306);
    assert_eq!(model.skins()[0].faces.len(), 106);
}

#[test]
fn a_failed_edit_changes_nothing() {
    let mut model = evaluate(&plate());
    let faces =
        |model: &CellularModel| model.faces().map(|face| (face.id(), face.area())).collect::<Vec<_>>();
    let before = faces(&model);
    let bad = [(OwnerId::new(2), hole(7.0, 7.0)), (OwnerId::new(3), sphere([0.0; 3], -1.0))];
    assert!(matches!(model.replace(&bad), Err(Error::Shape { owner, .. }) if owner.index() == 3));
    assert!(matches!(model.replace(&[(OwnerId::new(101), hole(0.0, 0.0))]), Err(Error::NoSuchOwner { .. })));
    assert_eq!((faces(&model), model.solids()), (before, &plate()[..]));
}

#[test]
fn a_model_grows_from_nothing_and_back() {
    let mut model = evaluate(&[]);
    model.update(&plate()).unwrap();
    assert_close(model.volume(), VOLUME);
    assert!(model.update(&plate()).unwrap().owners().is_empty());
    model.update(&[]).unwrap();
    assert_eq!((model.cells().count(), model.faces().count(), model.vertices().count()), (1, 0, 0));
}
