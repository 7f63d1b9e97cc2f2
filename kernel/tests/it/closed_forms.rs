use std::f64::consts::{PI, SQRT_2};

use cellform_kernel::{Frame, Shape, Solid, Vec3};

use crate::support::*;

/// Checks the volume that all the solids share, upright and in a tilted place far away.
#[track_caller]
fn assert_common_volume(solids: &[Solid], expected: f64) {
    let motion = Frame::new(Vec3::new(700.0, -300.0, 90.0), Vec3::new(1.0, 2.0, 3.0), Vec3::X).unwrap();
    let turn = |vector: Vec3| motion.to_world(vector) - motion.origin();
    let moved = solids.iter().map(|solid| {
        let frame =
            Frame::new(motion.to_world(solid.frame.origin()), turn(solid.frame.z()), turn(solid.frame.x()));
        Solid { frame: frame.unwrap(), ..solid.clone() }
    });
    for model in [evaluate(solids), evaluate(&moved.collect::<Vec<_>>())] {
        let common = model.cells().filter(|cell| cell.owners().len() == solids.len());
        assert_close(common.map(|cell| cell.volume()).sum(), expected);
    }
}

#[test]
fn two_and_three_equal_cylinders_make_steinmetz_solids() {
    let bores = Vec3::AXES.map(|axis| cylinder((axis * -20.0).into(), axis, 5.0, 40.0));
    assert_common_volume(&bores[..2], 16.0 / 3.0 * 125.0);
    assert_common_volume(&bores, 8.0 * (2.0 - SQRT_2) * 125.0);
}

#[test]
fn a_cylinder_tangent_inside_a_sphere_makes_vivianis_solid() {
    let solids = [sphere([0.0; 3], 10.0), cylinder([5.0, 0.0, -12.0], Vec3::Z, 5.0, 24.0)];
    assert_common_volume(&solids, 1000.0 * (2.0 * PI / 3.0 - 8.0 / 9.0));
}

#[test]
fn two_spheres_share_a_lens() {
    assert_common_volume(&[sphere([0.0; 3], 6.0), sphere([6.0, 0.0, 0.0], 6.0)], 5.0 * PI * 216.0 / 12.0);
}

#[test]
fn a_plane_through_the_apex_halves_a_cone() {
    let solids = [cone([0.0; 3], Vec3::Z, [6.0, 0.0], 9.0), block([0.0, -10.0, 0.0], [10.0, 20.0, 9.0])];
    assert_common_volume(&solids, 54.0 * PI);
}

#[test]
fn a_plane_through_villarceau_circles_halves_a_torus() {
    let slope = Vec3::new(0.5, 0.0, 0.75f64.sqrt());
    let solids = [torus([0.0; 3], Vec3::Z, 10.0, 5.0), cylinder([0.0; 3], slope, 30.0, 30.0)];
    assert_common_volume(&solids, 250.0 * PI * PI);
}

#[test]
fn a_ball_tangent_along_a_circle_lies_wholly_in_its_bore_and_its_tube() {
    let ball = sphere([10.0, 0.0, 0.0], 4.0);
    assert_common_volume(&[cylinder([10.0, 0.0, -9.0], Vec3::Z, 4.0, 18.0), ball.clone()], 256.0 * PI / 3.0);
    assert_common_volume(&[torus([0.0; 3], Vec3::Z, 10.0, 4.0), ball], 256.0 * PI / 3.0);
}

#[test]
fn an_arc_may_have_a_radius_larger_than_its_distance_from_the_axis() {
    // A lemon: the arc of radius 5 over a chord of 8, whose centre is 3 across the axis.
    let lemon = Shape::Revolve { profile: profile(&[[0.0, -4.0, 0.5], [0.0, 4.0, 0.0]]) };
    let whole = PI * (200.0 - 128.0 / 3.0 - 150.0 * 0.8f64.asin());
    assert_common_volume(
        &[placed(lemon, [0.0; 3], Vec3::Z), block([0.0, -9.0, -9.0], [18.0; 3])],
        0.5 * whole,
    );
}

#[test]
fn solids_that_touch_along_an_edge_or_in_a_point_stay_apart() {
    for at in [[10.0, 10.0, 0.0], [10.0; 3]] {
        let model = evaluate(&[block([0.0; 3], [10.0; 3]), block(at, [10.0; 3])]);
        assert_eq!((model.cells().count(), model.lumps().len()), (3, 2));
    }
}

#[test]
fn a_sealed_ball_is_a_void() {
    let model = evaluate(&[block([0.0; 3], [10.0; 3]), cut(sphere([5.0; 3], 3.0))]);
    assert_eq!(model.voids().len(), 1);
    assert_close(model.volume(), 1000.0 - 36.0 * PI);
    assert_close(model.area(), 600.0 + 36.0 * PI);
}

#[test]
fn equal_tori_that_touch_along_a_circle_stay_two() {
    let model = evaluate(&[0.0, 5.0].map(|z| torus([0.0, 0.0, z], Vec3::Z, 10.0, 2.5)));
    assert_eq!(model.lumps().len(), 2);
    assert_close(model.volume(), 250.0 * PI * PI);
}
