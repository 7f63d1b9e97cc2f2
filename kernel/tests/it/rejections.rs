use cellform_kernel::{CellularModel, Error, Frame, Shape, Solid, Vec3};

use crate::support::*;

#[track_caller]
fn assert_rejected(solid: Solid, cause: &str) {
    let error = CellularModel::evaluate(&[block([0.0; 3], [1.0; 3]), solid]).unwrap_err();
    assert!(matches!(error, Error::Shape { owner, .. } if owner.index() == 1), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn bad_dimensions_are_named() {
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY, 2e6] {
        assert_rejected(block([0.0; 3], [1.0, value, 1.0]), "width");
        assert_rejected(sphere([0.0; 3], value), "radius");
    }
    assert_rejected(torus([0.0; 3], Vec3::Z, 2.0, 3.0), "less than major_radius");
    assert_rejected(block([0.0, 3e6, 0.0], [1.0; 3]), "position");
    assert_rejected(block([f64::NAN, 0.0, 0.0], [1.0; 3]), "position");
}

#[test]
fn bad_profiles_are_explained() {
    let prism = |points| placed(Shape::Prism { profile: profile(points), height: 1.0 }, [0.0; 3], Vec3::Z);
    assert_rejected(prism(&[]), "encloses no area");
    assert_rejected(prism(&[[0.0, 0.0, 0.0], [4.0, 4.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]]), "crosses");
    let across = Shape::Revolve { profile: profile(&[[-1.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0]]) };
    assert_rejected(placed(across, [0.0; 3], Vec3::Z), "crosses the axis");
}

#[test]
fn a_frame_needs_two_directions() {
    assert!(Frame::new(Vec3::ZERO, Vec3::ZERO, Vec3::X).is_err());
    assert!(Frame::new(Vec3::ZERO, Vec3::Z, Vec3::Z * 2.0).is_err());
}
