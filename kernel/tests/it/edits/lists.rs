//! Solids that come and go.

use cellform_kernel::{CellularModel, Error, Frame, Nature, OwnerId, Shape, Solid, Vec3, Watch};

use super::{VOLUME, hole, plate};
use crate::support::*;

fn ids(model: &CellularModel) -> impl PartialEq + std::fmt::Debug + use<> {
    let cells: Vec<_> = model.cells().map(|cell| (cell.id(), cell.owners().to_vec())).collect();
    (
        cells,
        model.faces().map(|face| (face.id(), face.sources().to_vec())).collect::<Vec<_>>(),
        model.solids().to_vec(),
    )
}

#[test]
fn removing_two_distant_holes_touches_only_them() {
    let (mut solids, mut model) = (plate(), evaluate(&plate()));
    let key = model.key_of(OwnerId::new(50)).unwrap();
    solids.remove(97);
    solids.remove(3);
    let changes = model.update(&solids).unwrap();
    assert_eq!((changes.removed_faces().len(), changes.faces().len()), (6, 2));
    assert_eq!(model.owner_of(key), Some(OwnerId::new(49)));
    assert_as_fresh(&model);
}

#[test]
fn a_list_that_shifts_and_keeps_its_length_is_a_small_edit() {
    let (mut solids, mut model) = (plate(), evaluate(&plate()));
    solids.remove(1);
    solids.push(hole(50.0, 50.0));
    assert_eq!(model.update(&solids).unwrap().removed_faces().len(), 3);
    assert_close(model.volume(), VOLUME);
    assert_as_fresh(&model);
}

#[test]
fn keys_follow_their_solids_through_any_edits() {
    let (mut rng, mut model) = (fastrand::Rng::with_seed(5), evaluate(&plate()[..31]));
    let mut keys: Vec<_> = (0..31).map(|place| model.key_of(OwnerId::new(place)).unwrap()).collect();
    for step in 0..60 {
        let (place, solid) = (rng.usize(1..keys.len()), hole(3.0 + 30.0 * rng.f64(), 3.0 + 90.0 * rng.f64()));
        match step % 4 {
            0 => keys.insert(place, model.insert(place, solid).unwrap().0),
            1 => {
                let key = keys.remove(place);
                model.remove(key).unwrap();
                assert_eq!(model.remove(key).err(), Some(Error::NoSuchKey { key }));
            }
            2 => drop(model.replace(&[(OwnerId::new(place), solid)]).unwrap()),
            _ => {
                let (mut solids, other) = (model.solids().to_vec(), (place + 9) % (keys.len() - 1) + 1);
                solids.remove(place);
                solids.insert(other, solid);
                model.update(&solids).unwrap();
                keys.remove(place);
                keys.insert(other, model.key_of(OwnerId::new(other)).unwrap());
            }
        }
        assert!(
            keys.iter().map(|&key| model.owner_of(key)).eq((0..keys.len()).map(|k| Some(OwnerId::new(k))))
        );
        assert_as_fresh(&model);
    }
}

#[test]
fn an_edit_that_is_cancelled_or_bad_changes_nothing() {
    let (mut solids, mut model) = (plate(), evaluate(&plate()));
    let (before, watch) = (ids(&model), Watch::new());
    watch.cancel();
    solids.remove(7);
    solids.insert(40, hole(10.0, 10.0));
    solids[90] = hole(20.0, 20.0);
    assert_eq!(model.update_watched(&solids, &watch).err(), Some(Error::Cancelled));
    solids.insert(60, sphere([0.0; 3], f64::NAN));
    assert!(matches!(model.update(&solids), Err(Error::Shape { owner, .. }) if owner.index() == 60));
    assert!(matches!(model.insert(102, hole(0.0, 0.0)), Err(Error::NoSuchOwner { .. })));
    assert_eq!(ids(&model), before);
}

#[test]
fn an_edit_of_a_crowd_keeps_the_ids_of_what_it_misses() {
    let mut solids: Vec<_> =
        (0..6).map(|k| sphere([f64::from(k), 0.3 * f64::from(k * k % 5), 0.1], 2.2)).collect();
    let mut model = evaluate(&solids);
    let far = model.cell_at(Vec3::new(-2.0, 0.0, 0.0)).unwrap().id();
    let before = model.clone();
    solids[5] = sphere([5.2, 0.1, 0.0], 2.2);
    let changes = model.update(&solids).unwrap();
    assert!(!changes.cells().contains(&far) && model.cell(far).is_some());
    for face in before.faces() {
        let is_missed = face.bounds().max.x < 2.7;
        assert!(!is_missed || model.face(face.id()).is_some_and(|kept| kept.area() == face.area()));
        assert_eq!(model.face(face.id()).is_none(), changes.removed_faces().contains(&face.id()));
    }
    assert_as_fresh(&model);
}

#[test]
fn an_edit_makes_keeps_and_ends_a_retry_within_its_neighbourhood() {
    let outline = [[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [10.0, 10.0], [10.0, 20.0], [0.0, 20.0]];
    let bent = Shape::Prism { profile: profile(&outline.map(|[x, y]| [x, y, 0.0])), height: 15.0 };
    let lifted = |by: f64| Solid::new(bent.clone(), Frame::at(Vec3::new(-90.0, 0.0, 15.0 + by)), Nature::Add);
    let frame = Frame::new(Vec3::new(-100.0, 20.0, 15.0), Vec3::Y, Vec3::X).unwrap();
    let beside = Solid::new(Shape::Block { length: 10.0, width: 15.0, height: 5.0 }, frame, Nature::Remove);
    let mut model = evaluate(&[plate(), vec![lifted(1.0), beside]].concat());
    let steps =
        [(101, lifted(1.24e-7), 1), (100, sphere([-90.0, 20.0, 15.0], 1.0), 1), (101, lifted(1.0), 0)];
    for (place, solid, retries) in steps {
        let watch = Watch::new();
        let mut solids = model.solids().to_vec();
        solids[place] = solid;
        let changes = model.update_watched(&solids, &watch).unwrap();
        assert_eq!((model.retries().len(), watch.progress()), (retries, 1.0));
        assert!(changes.removed_faces().len() < 30);
        assert_as_fresh(&model);
    }
}
