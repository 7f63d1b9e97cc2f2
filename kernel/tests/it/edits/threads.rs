//! The `rayon` feature.

use cellform_kernel::{CellularModel, Vec3};

use crate::support::*;

#[test]
fn a_model_is_the_same_on_many_threads_as_on_one() {
    let place = |k: u8| [f64::from(k % 5) * 1.3, f64::from(k / 5) * 1.7, f64::from(k * 7 % 4) * 0.4];
    let solid = |k: u8| match k % 4 {
        0 => sphere(place(k), 1.5),
        1 => cut(cylinder(place(k), Vec3::new(1.0, 0.3, 2.0), 0.6, 4.0)),
        2 => block(place(k), [2.6, 1.7, 0.8]),
        _ => cone(place(k), Vec3::X, [0.9, 0.2], 2.0),
    };
    let solids: Vec<_> = (0..25).map(solid).collect();
    let all = |model: CellularModel| {
        let cells: Vec<_> =
            model.cells().map(|cell| (cell.id(), cell.owners().to_vec(), cell.volume())).collect();
        let faces: Vec<_> =
            model.faces().map(|face| (face.id(), face.area(), face.edges().count())).collect();
        (cells, faces, model.vertices().map(|vertex| vertex.point()).collect::<Vec<_>>())
    };
    // On the pool, an evaluation keeps to its own thread.
    assert_eq!(all(evaluate(&solids)), all(rayon::scope(|_| evaluate(&solids))));
}
