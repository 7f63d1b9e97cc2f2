//! From pointer movement to values, and the tracks of handles.

use cellform_features::{Handle, HandleKind};
use cellform_kernel::Vec3;
use cellform_sampling::Status;
use cellform_studio::{Grip, Pointer, tracks};

use crate::common::*;

const OBLIQUE: Vec3 = Vec3::new(-1.0, 2.0, -1.5);

/// The values after the pointer, looking along `sight`, has gone from the handle to a point.
fn dragged(handle: Handle, sight: Vec3, to: Vec3, step: f64) -> Option<Vec<f64>> {
    let through = |point: Vec3| Pointer::new(point - 37.0 * sight, sight, 0.0);
    let values = Grip::new(handle.clone(), through(handle.at)).values(through(to), step)?;
    Some(values.into_iter().map(|(_, value)| value).collect())
}

#[test]
fn a_linear_handle_stays_under_the_pointer() {
    let diameter = handle(&preview_of(PLATE), "hole", "diameter");
    let to = diameter.at + Vec3::X * 3.2;
    assert_eq!(dragged(diameter.clone(), OBLIQUE, to, 0.0), Some(vec![16.4]));
    assert_eq!(dragged(diameter.clone(), OBLIQUE, to, 1.0), Some(vec![16.0]));
    // Movement across the line counts for nothing.
    assert_eq!(dragged(diameter, OBLIQUE, to + OBLIQUE.cross(Vec3::X), 0.1), Some(vec![16.4]));
}

#[test]
fn a_handle_seen_end_on_gives_no_value() {
    let depth = handle(&preview_of(PLATE), "pocket", "depth");
    assert_eq!(dragged(depth.clone(), -Vec3::Z, depth.at + Vec3::X, 1.0), None);
    assert_eq!(dragged(depth.clone(), Vec3::ZERO, Vec3::NAN, 1.0), None);
}

#[test]
fn an_angular_handle_turns_the_same_way_from_above_and_below() {
    let angle = handle(&preview_of(PLATE), "pocket", "angle");
    assert_eq!(angle.kind, HandleKind::Angular);
    let arm = angle.at - angle.center;
    let (sin, cos) = 31_f64.to_radians().sin_cos();
    let to = angle.center + 2.0 * (arm * cos + Vec3::Z.cross(arm) * sin);
    for sight in [OBLIQUE, -OBLIQUE] {
        assert_eq!(dragged(angle.clone(), sight, to, 5.0), Some(vec![30.0]));
    }
}

#[test]
fn a_planar_handle_sets_two_numbers_and_leaves_an_unmoved_one_unsnapped() {
    let position =
        handle(&preview_of(&PLATE.replace("distance = 54", "distance = 54.3")), "pocket", "position");
    let by = |x, y| position.at + Vec3::new(x, y, 0.0);
    assert_eq!(dragged(position.clone(), OBLIQUE, by(-7.2, 3.0), 1.0), Some(vec![63.0, 57.0]));
    assert_eq!(dragged(position.clone(), OBLIQUE, by(-7.2, 0.3), 1.0), Some(vec![63.0, 54.3]));
    assert_eq!(dragged(position.clone(), Vec3::Y, by(5.0, 0.0), 1.0), Some(vec![75.0, 54.3]));
}

#[test]
fn a_slider_follows_the_height_on_the_screen_alone() {
    let radius = handle(&preview_of(PLATE), "pocket", "corner_radius");
    let grip = Grip::new(radius, Pointer::new(Vec3::ZERO, Vec3::X, 100.0));
    assert_eq!(grip.values(Pointer::new(Vec3::ONE, Vec3::Y, 136.0), 0.5).unwrap()[0].1, 7.0);
}

#[test]
fn a_track_is_invalid_exactly_where_the_hole_is_under_the_boss() {
    let preview = preview_of(PLATE);
    let found = tracks(preview.model(), &handle(&preview, "hole", "position")).unwrap();
    let along = &found[0];
    assert_eq!((found.len(), along.drive().name.as_str()), (2, "hole.position[1]"));
    let valid: Vec<_> = along.stretches().iter().filter(|stretch| stretch.status == Status::Valid).collect();
    // The radii are 5 and 8, and the boss is at 55.
    assert_eq!((valid.len(), valid[0].to, valid[1].from), (2, 42.0, 68.0));
    assert_eq!(along.path(valid[0]).last(), Some(&Vec3::new(42.0, 20.0, 20.0)));
}

#[test]
fn a_track_of_an_angle_is_the_arc_that_the_handle_takes() {
    let mut preview = preview_of(PLATE);
    let angle = handle(&preview, "pocket", "angle");
    let track = tracks(preview.model(), &angle).unwrap().remove(0);
    preview.drag(&[(angle.drives[0].id, 70.0)]).unwrap();
    assert!(track.point(70.0).distance(handle(&preview, "pocket", "angle").at) < 1e-9);
}
