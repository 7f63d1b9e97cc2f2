mod places;
#[cfg(feature = "serde")]
mod serial;
mod sheets;

use std::f64::consts::PI;

use cellform_kernel::{CellularModel, OwnerId, Shape, Side, Vec3};

use crate::support::*;

fn drilled_plate() -> CellularModel {
    evaluate(&[block([0.0; 3], [40.0, 20.0, 10.0]), cut(cylinder([10.0, 10.0, 0.0], Vec3::Z, 4.0, 10.0))])
}

#[test]
fn models_can_be_shared_between_threads() {
    let model = drilled_plate();
    let volume = std::thread::scope(|scope| scope.spawn(|| model.volume()).join().unwrap());
    assert_close(volume, 8000.0 - 160.0 * PI);
}

#[test]
fn a_point_is_in_one_cell_or_on_a_face() {
    let model = drilled_plate();
    let owners = |x, y, z| model.cell_at(Vec3::new(x, y, z)).map(|cell| cell.owners().len());
    assert_eq!(
        [owners(10.0, 10.0, 5.0), owners(30.0, 10.0, 5.0), owners(50.0, 0.0, 0.0)],
        [2, 1, 0].map(Some)
    );
    assert_eq!([owners(14.0, 10.0, 5.0), owners(30.0, 10.0, 10.0), owners(f64::NAN, 0.0, 0.0)], [None; 3]);
}

#[test]
fn cells_are_found_by_owner_and_by_adjacency() {
    let model = drilled_plate();
    assert_eq!(model.cells_of(OwnerId::new(0)).count(), 2);
    let hole = model.cells_of(OwnerId::new(1)).next().unwrap();
    assert!(!hole.is_material());
    let mut beside: Vec<_> = hole.neighbours().map(|cell| (cell.is_outside(), cell.is_material())).collect();
    beside.sort_unstable();
    assert_eq!(beside, [(false, true), (true, false)]);
    assert_eq!(model.cells_of(OwnerId::new(2)).count(), 0);
}

#[test]
fn faces_round_an_edge_share_the_cells_between_them() {
    let model = drilled_plate();
    let rim = face_of(&model, 1, 0).edges().next().unwrap();
    assert!(rim.vertices().is_none());
    assert_close(rim.length(), 8.0 * PI);
    let fan: Vec<_> = rim.radial_sides().collect();
    assert_eq!(fan.len(), 3);
    for (index, &(face, side)) in fan.iter().enumerate() {
        let (next, next_side) = fan[(index + 1) % 3];
        assert_eq!(face.cell(side), next.cell(next_side.opposite()));
    }
    assert!(model.vertices().all(|vertex| vertex.edges().count() == 3));
}

#[test]
fn a_face_knows_the_solids_that_it_lies_on() {
    let model = drilled_plate();
    let lid = face_of(&model, 1, 2);
    let sources: Vec<_> = lid.sources().iter().map(|source| (source.owner.index(), source.face)).collect();
    assert_eq!(sources, [(0, 5), (1, 2)]);
    assert!(!lid.is_boundary() && face_of(&model, 1, 0).is_boundary());
    let inside = if lid.normal_at(Vec3::ZERO).z > 0.0 { Side::Back } else { Side::Front };
    assert!(lid.sources().iter().all(|source| source.inside == inside));
}

#[test]
fn the_centroid_moves_away_from_a_hole() {
    let mass = drilled_plate().mass_properties().unwrap();
    assert_close(mass.centroid.x, (8000.0 * 20.0 - 1600.0 * PI) / (8000.0 - 160.0 * PI));
    assert_close(mass.centroid.z, 5.0);
}

#[test]
fn curved_solids_have_their_textbook_inertia() {
    let at = [3.0, -7.0, 2.0];
    let cases = [
        (sphere(at, 5.0), 0.0, [10.0, 10.0]),
        (torus(at, Vec3::Y, 10.0, 2.0), 0.0, [103.0, 52.5]),
        (cone(at, Vec3::Y, [4.0, 0.0], 8.0), 2.0, [4.8, 4.8]),
        (cylinder(at, Vec3::Y, 2.0, 6.0), 3.0, [2.0, 4.0]),
    ];
    for (solid, rise, [about_axis, across]) in cases {
        let model = evaluate(&[solid]);
        let mass = model.cells_of(OwnerId::new(0)).next().unwrap().mass_properties().unwrap();
        assert_close(mass.centroid.distance(Vec3::from(at) + Vec3::Y * rise), 0.0);
        assert_close(mass.inertia[1][1] / mass.volume, about_axis);
        assert_close(mass.inertia[0][0] / mass.volume, across);
        assert_close(mass.inertia[0][1] / mass.volume, 0.0);
    }
}

/// The tip is the centre of a torus with no hole, where rounding decides which apex is nearer.
#[test]
fn the_tip_of_a_needle_counts_in_any_pose() {
    let outline = [[0.0, 0.0, 0.0], [10.0, 0.0, 1.0 - 2f64.sqrt()], [0.0, 10.0, 0.0]];
    for k in (1..40).map(f64::from) {
        let (at, axis) = (Vec3::new(k, 0.3 * k, 7.0), Vec3::new(k.sin(), k.cos(), 0.1 * k).normalize());
        let needle = placed(Shape::Revolve { profile: profile(&outline) }, at.to_array(), axis);
        let collar = cylinder((at - axis).to_array(), axis, 3.0, 8.0);
        let model = evaluate(&[sphere((at + axis * 112.0).to_array(), 2.0), needle, collar]);
        let faces = || model.faces_of(OwnerId::new(1)).map(|(face, _)| face);
        assert_close(faces().map(|face| face.extent(axis)[1]).fold(f64::MIN, f64::max), at.dot(axis) + 10.0);
        let distances = faces().map(|face| face.distance_to(face_of(&model, 0, 0)).length);
        assert_close(distances.fold(f64::MAX, f64::min), 100.0);
    }
}

#[test]
fn bounds_are_tight_on_curved_faces() {
    let model = evaluate(&[sphere([1.0, 2.0, 3.0], 5.0), cut(block([-9.0, -9.0, 6.0], [20.0; 3]))]);
    let bounds = model.bounds().unwrap();
    assert_close(bounds.min.distance(Vec3::new(-4.0, -3.0, -2.0)), 0.0);
    assert_close(bounds.max.distance(Vec3::new(6.0, 7.0, 6.0)), 0.0);
}

#[test]
fn no_solids_leave_only_the_outside() {
    let model = evaluate(&[]);
    assert_eq!((model.cells().count(), model.bounds(), model.mass_properties()), (1, None, None));
    assert_eq!(model.cell_at(Vec3::ZERO), Some(model.outside()));
}

#[test]
fn a_face_hardly_larger_than_the_resolution_hides_no_cell() {
    // The corner of the block is just inside the ball, and cuts a speck out of it.
    for depth in [1.5e-7, 2e-7, 3e-7] {
        let corner = (5.0 - depth) / 3f64.sqrt();
        let model = evaluate(&[sphere([0.0; 3], 5.0), block([corner; 3], [4.0; 3])]);
        assert_eq!(model.cell_at(Vec3::ONE).unwrap().owners(), [OwnerId::new(0)]);
    }
}

/// A bore that grazes a cylinder from inside leaves a neck 9.5e-6 deep under the cylinder's rim.
#[test]
fn a_neck_joins_a_cell_only_while_it_is_above_the_resolution() {
    let [whole, parted] = [1.0, 0.01].map(|scale: f64| {
        let at = |point: [f64; 3]| point.map(|value| value * scale);
        let model = evaluate(&[
            cylinder(at([5.0, 2.5, 10.0]), Vec3::new(1.0, 0.0, 3f64.sqrt()), 10.0 * scale, 25.0 * scale),
            cylinder(at([5.0, 7.5, 15.0]), Vec3::new(3.0, 0.0, 4.0), 5.0 * scale, 30.0 * scale),
        ]);
        let bore_alone = model.cells().filter(|cell| cell.owners() == [OwnerId::new(1)]);
        bore_alone.map(|cell| cell.volume() / scale.powi(3)).collect::<Vec<_>>()
    });
    assert_eq!((whole.len(), parted.len()), (1, 2));
    assert_close(parted.iter().sum(), whole[0]);
}
