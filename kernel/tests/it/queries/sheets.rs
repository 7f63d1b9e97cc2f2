//! Floors, partitions and screens.

use std::f64::consts::PI;

use cellform_kernel::{CellularModel, Frame, Nature, OwnerId, Shape, ShapeError, Sheet, Side, Solid, Vec3};

use crate::support::*;

fn rectangle(at: [f64; 3], [x, y]: [Vec3; 2]) -> Solid {
    let sheet = Sheet::rectangle(x.length(), y.length()).unwrap();
    Solid::new(Shape::Sheet(sheet), Frame::new(at.into(), x.cross(y), x).unwrap(), Nature::Add)
}

fn floor(z: f64) -> Solid {
    rectangle([0.0, 0.0, z], [Vec3::X * 12.0, Vec3::Y * 8.0])
}

fn partition(x: f64, z: f64, width: f64) -> Solid {
    rectangle([x, 0.0, z], [Vec3::Y * width, Vec3::Z * 3.0])
}

fn house() -> Solid {
    block([0.0; 3], [12.0, 8.0, 9.0])
}

#[track_caller]
fn assert_volumes(model: &CellularModel, expected: &[f64]) {
    let mut volumes: Vec<f64> =
        model.cells().filter(|cell| !cell.is_outside()).map(|cell| cell.volume()).collect();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes.len(), expected.len(), "{volumes:?}");
    volumes.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected));
}

#[test]
fn floors_and_partitions_make_rooms_that_know_their_neighbours() {
    let model = evaluate(&[house(), floor(3.0), floor(6.0), partition(5.0, 3.0, 8.0), floor(9.0)]);
    assert_volumes(&model, &[120.0, 168.0, 288.0, 288.0]);
    assert_close(model.volume(), 864.0);
    assert_close(model.area(), 552.0);
    let room = model.cell_at(Vec3::new(1.0, 1.0, 4.0)).unwrap();
    assert_eq!((room.owners(), room.neighbours().count()), (&[OwnerId::new(0)][..], 4));
    assert_eq!((model.lumps().len(), model.skins()[0].faces.len()), (1, 6));
    assert_eq!(model.faces_of(OwnerId::new(1)).count(), 2);
}

#[test]
fn a_sheet_that_ends_within_a_cell_does_not_divide_it() {
    let adrift = rectangle([2.0, 2.0, 2.0], [Vec3::new(3.0, 0.0, 1.0), Vec3::Y]);
    for sheet in [partition(5.0, 0.0, 6.0), adrift, partition(50.0, 0.0, 6.0)] {
        let model = evaluate(&[house(), sheet]);
        assert_volumes(&model, &[864.0]);
        let face = face_of(&model, 1, 4);
        assert_eq!(face.cell(Side::Back), face.cell(Side::Front));
        assert_eq!(model.cell_at(Vec3::new(5.1, 2.5, 1.0)).unwrap().owners().len(), 1);
    }
    assert_volumes(&evaluate(&[floor(1.0)]), &[]);
}

#[test]
fn sheets_that_overlap_stick_out_or_cross_divide_together() {
    let left = rectangle([-1.0, -1.0, 3.0], [Vec3::X * 8.0, Vec3::Y * 10.0]);
    let right = rectangle([5.0, -3.0, 3.0], [Vec3::new(12.0, 1.0, 0.0), Vec3::new(-1.0, 12.0, 0.0)]);
    let across = rectangle([-2.0, 2.0, -2.0], [Vec3::X * 20.0, Vec3::Z * 20.0]);
    assert_volumes(&evaluate(&[left, right, house(), across]), &[72.0, 144.0, 216.0, 432.0]);
}

#[test]
fn curved_sheets_divide_and_enclose() {
    let sheet = |shape, faces: &[usize], at| {
        placed(Shape::Sheet(Sheet::of_faces(shape, faces.to_vec()).unwrap()), at, Vec3::Z)
    };
    let stairwell = sheet(Shape::Cylinder { radius: 2.0, height: 9.0 }, &[0], [2.0, 4.0, 0.0]);
    let spire = sheet(Shape::Cone { radius: 3.0, top_radius: 0.0, height: 4.0 }, &[0], [8.0, 4.0, 9.0]);
    let model = evaluate(&[house(), stairwell, spire]);
    assert_volumes(&model, &[12.0 * PI, 36.0 * PI, 864.0 - 36.0 * PI]);
    assert_eq!((model.voids().len(), model.volume().round()), (0, 864.0));
}

#[test]
fn sheets_are_edited_like_solids() {
    let columns = (0..24).map(|k| cut(cylinder([0.25 + 0.5 * f64::from(k), 7.5, 0.0], Vec3::Z, 0.1, 1.0)));
    let mut model = evaluate(&[vec![house(), floor(3.0), floor(6.0)], columns.collect()].concat());
    let storey = model.cell_at(Vec3::splat(4.0)).unwrap().id();
    let (key, changes) = model.insert(27, partition(5.0, 3.0, 8.0)).unwrap();
    assert_eq!(changes.cells_after(storey).len(), 2);
    let adrift = |z| rectangle([2.1, 2.3, z], [Vec3::new(3.0, 0.0, 0.7), Vec3::Y]);
    for sheet in [partition(6.0, 3.0, 7.0), adrift(4.0), adrift(4.3), adrift(5.6), partition(7.0, 3.0, 8.0)] {
        model.replace(&[(OwnerId::new(27), sheet)]).unwrap();
        assert_as_fresh(&model);
    }
    model.remove(key).unwrap();
    assert_as_fresh(&model);
}

#[test]
fn a_sheet_needs_faces_that_exist() {
    for faces in [vec![], vec![0, 1]] {
        assert!(matches!(
            Sheet::of_faces(Shape::Sphere { radius: 1.0 }, faces),
            Err(ShapeError::Sheet { .. })
        ));
    }
    assert!(matches!(Sheet::rectangle(0.0, 1.0), Err(ShapeError::Dimension { .. })));
}
