//! The `rayon` feature.

use cellform_kernel::{CellularModel, Solid, Vec3};

use crate::support::*;

#[track_caller]
fn assert_same_on_one_thread(solids: &[Solid]) {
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
    assert_eq!(all(evaluate(solids)), all(rayon::scope(|_| evaluate(solids))));
}

#[test]
fn a_drilled_ring_is_the_same_on_many_threads_as_on_one() {
    let drill = |k: u8| {
        let (sin, cos) = (0.26 * f64::from(k)).sin_cos();
        cut(cone([40.0 * cos, 40.0 * sin, 0.0], Vec3::new(0.2 * cos, 0.2 * sin, 1.0), [0.6, 1.3], 9.0))
    };
    let mut solids = vec![torus([0.0; 3], Vec3::Z, 40.0, 7.0), cut(torus([0.0; 3], Vec3::Z, 40.0, 5.5))];
    solids.extend((0..24).map(drill));
    assert_same_on_one_thread(&solids);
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
    assert_same_on_one_thread(&Vec::from_iter((0..25).map(solid)));
}
