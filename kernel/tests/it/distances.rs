use cellform_kernel::{Solid, Vec3};

use crate::support::*;

/// Checks the distance both ways, between faces of one model and of two.
#[track_caller]
fn assert_distance((a, face_a): (Solid, usize), (b, face_b): (Solid, usize), expected: f64) {
    let (both, first, second) = (evaluate(&[a.clone(), b.clone()]), evaluate(&[a]), evaluate(&[b]));
    let together = [face_of(&both, 0, face_a), face_of(&both, 1, face_b)];
    for [a, b] in [together, [face_of(&first, 0, face_a), face_of(&second, 0, face_b)]] {
        for (from, to) in [(a, b), (b, a)] {
            let distance = from.distance_to(to);
            assert_close(distance.length, expected);
            assert_close(distance.points[0].distance(distance.points[1]), expected);
            for (face, point) in [from, to].into_iter().zip(distance.points) {
                let bounds = face.bounds();
                assert!(point.cmpge(bounds.min - 1e-7).all() && point.cmple(bounds.max + 1e-7).all());
            }
        }
    }
}

#[test]
fn planes() {
    let cube = block([0.0; 3], [10.0; 3]);
    assert_distance((cube.clone(), 5), (block([2.0, 2.0, 13.0], [3.0; 3]), 4), 3.0);
    assert_distance((cube, 5), (block([13.0, 14.0, 22.0], [3.0; 3]), 4), 13.0);
}

#[test]
fn a_hole_and_a_wall() {
    assert_distance((block([0.0; 3], [20.0; 3]), 0), (cylinder([7.0, 9.0, 2.0], Vec3::Z, 2.5, 9.0), 0), 4.5);
}

#[test]
fn parallel_skew_and_nested_cylinders() {
    let upright = cylinder([0.0; 3], Vec3::Z, 4.0, 20.0);
    assert_distance((upright.clone(), 0), (cylinder([6.0, 8.0, 5.0], Vec3::Z, 1.0, 30.0), 0), 5.0);
    let skew = cylinder([-15.0, 9.0, 3.0], Vec3::new(3.0, 0.0, 1.0), 2.0, 30.0);
    assert_distance((upright.clone(), 0), (skew, 0), 3.0);
    assert_distance((upright, 0), (cylinder([1.0, 0.0, 5.0], Vec3::Z, 1.0, 5.0), 0), 2.0);
}

#[test]
fn spheres_and_tori_have_no_edges() {
    let ring = torus([0.0; 3], Vec3::Z, 10.0, 2.0);
    assert_distance((sphere([0.0; 3], 3.0), 0), (sphere([6.0, 0.0, 8.0], 2.0), 0), 5.0);
    assert_distance((ring.clone(), 0), (sphere([0.0, 13.0, 4.0], 1.0), 0), 2.0);
    assert_distance((ring.clone(), 0), (torus([0.0, 0.0, 7.0], Vec3::Z, 10.0, 1.0), 0), 4.0);
    assert_distance((ring, 0), (torus([0.0, 14.0, 0.0], Vec3::X, 10.0, 1.0), 0), 3.0);
}

#[test]
fn an_apex_and_a_slope() {
    let spike = cone([0.0; 3], Vec3::Z, [6.0, 0.0], 8.0);
    assert_distance((spike.clone(), 0), (block([-9.0, -9.0, 11.0], [18.0; 3]), 4), 3.0);
    assert_distance((spike.clone(), 0), (cone([0.0, 0.0, 18.0], -Vec3::Z, [6.0, 0.0], 8.0), 0), 2.0);
    assert_distance((spike.clone(), 0), (sphere([7.0, 0.0, 7.0], 1.0), 0), 4.0);
    assert_distance((spike, 0), (cylinder([7.0, -10.0, 7.0], Vec3::Y, 1.0, 20.0), 0), 4.0);
}

#[test]
fn neighbours_touch() {
    let model = evaluate(&[block([0.0; 3], [10.0; 3])]);
    assert_close(face_of(&model, 0, 0).distance_to(face_of(&model, 0, 5)).length, 0.0);
}
