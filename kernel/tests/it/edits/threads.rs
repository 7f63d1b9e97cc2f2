//! The `rayon` feature.

use cellform_kernel::{CellularModel, OwnerId, Vec3};

use crate::support::*;

#[track_caller]
fn assert_same_on_one_thread(make: impl Fn() -> CellularModel + Sync) {
    let all = |model: CellularModel| {
        let cells: Vec<_> =
            model.cells().map(|cell| (cell.id(), cell.owners().to_vec(), cell.volume())).collect();
        let faces: Vec<_> = model
            .faces()
            .map(|face| (face.id(), face.area(), Vec::from_iter(face.edges().map(|edge| edge.id()))))
            .collect();
        let edges: Vec<_> = model.edges().map(|edge| edge.point_at(edge.range()[0])).collect();
        (cells, faces, edges, model.vertices().map(|vertex| vertex.point()).collect::<Vec<_>>())
    };
    // On the pool, an evaluation keeps to its own thread.
    assert_eq!(all(make()), all(rayon::scope(|_| make())));
}

#[test]
fn a_drilled_ring_is_the_same_on_many_threads_as_on_one() {
    let drill = |k: u8| {
        let (sin, cos) = (0.26 * f64::from(k)).sin_cos();
        cut(cone([40.0 * cos, 40.0 * sin, 0.0], Vec3::new(0.2 * cos, 0.2 * sin, 1.0), [0.6, 1.3], 9.0))
    };
    let mut solids = vec![torus([0.0; 3], Vec3::Z, 40.0, 7.0), cut(torus([0.0; 3], Vec3::Z, 40.0, 5.5))];
    solids.extend((0..24).map(drill));
    assert_same_on_one_thread(|| evaluate(&solids));
}

#[test]
fn a_model_is_the_same_on_many_threads_as_on_one() {
    let place = |k: u8| [f64::from(k % 5) * 1.3, f64::from(k / 5) * 1.7, f64::from(k * 7 % 4) * 0.4];
    let solid = |k: u8| match k % 4 {
        0 => sphere(place(k), 1.5),
        1 => cut(cylinder(place(k), Vec3::new(1.0, 0.3, 2.0), 0.6, 4.0)),
        2 => block(place(k), [2.6, 1.7, 0.8]),
        _ => cone(place(k), Vec3::X, [0.9, 0.2], 2.0),
    };
    assert_same_on_one_thread(|| evaluate(&Vec::from_iter((0..25).map(solid))));
}

#[test]
fn an_edit_that_reaches_most_of_a_model_gives_the_same_ids_on_many_threads_as_on_one() {
    let place = |k: u8| [f64::from(k % 4) * 0.93, f64::from(k / 4 % 3) * 1.07, f64::from(k / 12) * 0.89];
    let balls = Vec::from_iter((0..36).map(|k| sphere(place(k), 1.0 + 0.011 * f64::from(k))));
    assert_same_on_one_thread(|| {
        let mut model = evaluate(&balls);
        assert!(model.edges().count() > 1000);
        model.replace(&[(OwnerId::new(17), sphere([0.98, 1.04, 0.91], 1.19))]).unwrap();
        model
    });
}
