//! The search for pinches relies on a vertex wherever an edge touches a face of another solid.

use cellform_kernel::{Solid, Vec3};

use crate::support::{block, cut, cylinder, evaluate, sphere, torus};

/// Cuts that each touch the edge of a pocket, which runs along y at x = 31.7 and z = 12.9, in this point.
fn beside_the_pocket(point: Vec3, angle: f64) -> [Solid; 3] {
    let out = Vec3::new(angle.cos(), 0.0, angle.sin());
    let across = out.cross(Vec3::Y);
    [
        sphere((point + out * 2.37).into(), 2.37),
        cylinder((point + out * 1.83 - across * 3.1).into(), across, 1.83, 6.9),
        torus((point + out * 4.3).into(), across, 3.2, 1.1),
    ]
}

#[test]
fn an_edge_that_touches_a_face_has_a_vertex_and_a_pinch_there() {
    let (stock, pocket) = (block([0.0; 3], [60.3, 40.7, 30.1]), block([9.3, 8.1, 4.4], [22.4, 21.3, 8.5]));
    let point = Vec3::new(31.7, 17.77, 12.9);
    for (angle, tool) in [0.31, 0.83, 1.27]
        .into_iter()
        .flat_map(|angle| beside_the_pocket(point, angle).map(|tool| (angle, tool)))
    {
        let model = evaluate(&[stock.clone(), cut(pocket.clone()), cut(tool.clone())]);
        let is_there = |other: Vec3| other.distance(point) < 1e-5;
        assert!(model.vertices().any(|vertex| is_there(vertex.point())), "{angle} {tool:?}");
        let mut pinches = model.faces().flat_map(|face| face.pinches());
        assert!(pinches.any(|pinch| is_there(pinch.point)), "{angle} {tool:?}");
    }
}
