use std::f64::consts::{PI, SQRT_2};

use cellform_kernel::{Body, BodyError, Frame, Shape, Solid, Vec3};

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
fn a_drill_takes_from_a_ring_what_its_rulings_do() {
    // Simpson's rule outwards, and even steps round the drill.
    let chord = |radius: f64, angle: f64| {
        let from_axis = (61.0 + radius * angle.cos()).hypot(radius * angle.sin());
        2.0 * (64.0 - (from_axis - 60.0).powi(2)).sqrt()
    };
    let ring = |radius: f64| {
        (0..32).map(|k| chord(radius, f64::from(k) * PI / 16.0)).sum::<f64>() * radius * PI / 16.0
    };
    let (step, panel) = (1.5 / 400.0, |start: f64, step: f64| {
        ring(start) + 4.0 * ring(start + 0.5 * step) + ring(start + step)
    });
    let expected = (0..400).map(|k| panel(f64::from(k) * step, step)).sum::<f64>() * step / 6.0;
    let (tube, drill) =
        (torus([0.0; 3], Vec3::Z, 60.0, 8.0), cylinder([61.0, 0.0, -10.0], Vec3::Z, 1.5, 20.0));
    assert_common_volume(&[tube.clone(), drill.clone()], expected);
    assert_common_volume(&[tube, drill, block([50.0, 0.0, -20.0], [40.0; 3])], 0.5 * expected);
}

#[test]
fn the_material_of_a_crowd_is_that_of_its_cells() {
    let ball = |k: u8| {
        let angle = 2.4 * f64::from(k);
        sphere([angle.cos(), angle.sin(), 0.05 * f64::from(k)], 1.6)
    };
    let mut solids = vec![block([0.2, -4.0, -0.3], [8.0; 3])];
    solids.extend((0..16).map(ball).map(cut));
    solids.push(cylinder([0.7, 0.1, -3.0], Vec3::Z, 0.3, 9.0));
    assert_close(Body::from_solids(&solids).unwrap().volume(), evaluate(&solids).volume());
    assert!(matches!(Body::from_solids(&solids[1..17]), Err(BodyError::Empty)));
}

#[test]
fn the_material_of_a_flush_crowd_keeps_the_order_of_its_solids() {
    // Each bar covers the next but for a unit of length, and some come twice.
    let bars = |side: f64| (0..18u8).map(move |k| block([f64::from(k % 15), 0.0, 0.0], [20.0, side, side]));
    let solids: Vec<_> = bars(5.0).chain(bars(3.0).map(cut)).chain(bars(1.0)).collect();
    assert_close(Body::from_solids(&solids).unwrap().volume(), 34.0 * (25.0 - 9.0 + 1.0));
    let flat = [solids, vec![sphere([0.0; 3], 0.0)]].concat();
    let error = Body::from_solids(&flat).unwrap_err();
    assert_eq!(error.to_string(), cellform_kernel::CellularModel::evaluate(&flat).unwrap_err().to_string());
}

#[test]
fn a_section_may_pass_through_the_pole_of_a_sphere() {
    let (rod, centre) =
        (cylinder([10.0, 10.0, 0.0], Vec3::new(0.0, -1.0, 1.0), 5.0, 20.0), [15.0, 5.0, 10.0]);
    let ball = |axis: Vec3| placed(Shape::Sphere { radius: 5.0 }, centre, axis);
    let model = evaluate(&[rod.clone(), ball(Vec3::new(0.3, 0.5, 0.8))]);
    let common = model.cells().find(|cell| cell.owners().len() == 2).unwrap().volume();
    for axis in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        assert_common_volume(&[rod.clone(), ball(axis)], common);
    }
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

#[test]
fn a_circle_in_the_plane_of_a_face_is_a_hole_in_what_lies_next_round_it() {
    // The areas of the faces in the block's top plane, for discs of (x, y, radius) that stand on it.
    let assert_areas = |discs: &[[f64; 3]], expected: &[f64]| {
        let stand = |&[x, y, radius]: &[f64; 3]| cylinder([x, y, 5.0], Vec3::Z, radius, radius);
        let model =
            evaluate(&[vec![block([0.0; 3], [40.0, 30.0, 5.0])], discs.iter().map(stand).collect()].concat());
        let level = model.faces().filter(|face| face.bounds().min.z > 4.9 && face.bounds().max.z < 5.1);
        let mut areas: Vec<f64> = level.map(|face| face.area()).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas.len(), expected.len(), "{areas:?}");
        areas.iter().zip(expected).for_each(|(&area, &expected)| assert_close(area, expected));
    };
    assert_areas(&[[10.0, 10.0, 2.0], [14.0, 14.0, 3.0]], &[4.0 * PI, 9.0 * PI, 1200.0 - 13.0 * PI]);
    assert_areas(&[[11.0, 12.0, 2.0], [10.0, 10.0, 6.0]], &[4.0 * PI, 32.0 * PI, 1200.0 - 36.0 * PI]);
    assert_areas(&[[10.0, 10.0, 2.0], [-3.0, -3.0, 4.0]], &[4.0 * PI, 16.0 * PI, 1200.0 - 4.0 * PI]);
    assert_areas(
        &[[10.0, 10.0, 2.0], [20.0, 15.0, 26.0]],
        &[4.0 * PI, 676.0 * PI - 1200.0, 1200.0 - 4.0 * PI],
    );
}
