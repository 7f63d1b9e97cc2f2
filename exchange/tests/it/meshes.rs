use cellform_exchange::{Error, Fineness, Mesh};
use cellform_kernel::{CellularModel, OwnerId, Shape, Side};
use cellform_stress::Family;

use crate::common::{add, bore, check_mesh, cube, evaluate, on_random_models};

fn mesh(model: &CellularModel, chord: f64) -> Mesh {
    Mesh::of_part(model, Fineness::new(chord).unwrap()).unwrap()
}

fn check_part(model: &CellularModel, chord: f64) -> Result<(), String> {
    let mesh = Mesh::of_part(model, Fineness::new(chord).unwrap()).map_err(|error| error.to_string())?;
    check_mesh(model, &mesh, chord, model.volume())
}

#[test]
fn degenerate_parts_are_closed_and_within_the_chord() {
    on_random_models(Family::Degenerate, 150, |model| check_part(model, 0.02));
}

#[test]
fn nearly_degenerate_parts_are_closed_and_within_the_chord() {
    on_random_models(Family::Near, 150, |model| check_part(model, 0.02));
}

#[test]
fn every_cell_is_closed_and_within_the_chord() {
    on_random_models(Family::Degenerate, 40, |model| {
        model.cells().filter(|cell| !cell.is_outside()).try_for_each(|cell| {
            let mesh = Mesh::of_cells(model, [cell.id()], Fineness::new(0.1).unwrap());
            check_mesh(model, &mesh.map_err(|error| error.to_string())?, 0.1, cell.volume())
        })
    });
}

#[test]
fn volumes_converge_on_faces_with_no_edges_and_on_apexes() {
    for shape in [
        Shape::Sphere { radius: 10.0 },
        Shape::Torus { major_radius: 10.0, minor_radius: 3.0 },
        Shape::Cone { radius: 10.0, top_radius: 0.0, height: 15.0 },
    ] {
        let model = evaluate(&[add(shape, [1.0, 2.0, 3.0])]);
        let [coarse, fine] = [0.03, 0.003].map(|chord| {
            check_part(&model, chord).unwrap();
            (mesh(&model, chord).volume() - model.volume()).abs()
        });
        assert!(fine < coarse / 6.0, "{coarse} and {fine}");
    }
}

#[test]
fn triangles_know_their_face_and_have_its_normals() {
    let model = evaluate(&[cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0)]);
    let mesh = mesh(&model, 0.01);
    assert_eq!((mesh.faces.len(), mesh.edges.len()), (8, 14));
    assert_eq!(mesh.faces.iter().filter(|face| face.source.owner.index() == 1).count(), 2);
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        let face = model.face(mesh.face_of(index).unwrap().face).unwrap();
        let sign = if face.cell(Side::Back).is_material() { 1.0 } else { -1.0 };
        let [a, b, c] = mesh.corners(triangle);
        for (vertex, point) in triangle.into_iter().zip([a, b, c]) {
            let normal = mesh.vertices[vertex as usize].normal;
            assert!(normal.distance(face.normal_at(point) * sign) < 1e-12);
            assert!((b - a).cross(c - a).normalize().dot(normal) > 0.99);
        }
    }
    assert_eq!(mesh.face_of(mesh.triangles.len()), None);
}

#[test]
fn edges_that_only_part_cells_are_flush() {
    let longer = add(Shape::Block { length: 20.0, width: 20.0, height: 20.0 }, [20.0, 0.0, 0.0]);
    let mesh = mesh(&evaluate(&[cube(), longer]), 0.01);
    assert_eq!(mesh.edges.iter().filter(|edge| edge.is_flush).count(), 4);
    assert_eq!(mesh.triangles.len(), 20);
}

#[test]
fn a_solid_keeps_its_own_shape_and_faces() {
    let plug = add(Shape::Cylinder { radius: 4.0, height: 5.0 }, [10.0, 10.0, 15.0]);
    let model = evaluate(&[cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0), plug]);
    let hole = OwnerId::new(1);
    let mesh = Mesh::of_solids(&model, [hole, OwnerId::new(9)], Fineness::new(0.01).unwrap()).unwrap();
    check_mesh(&model, &mesh, 0.01, model.solids()[1].volume().unwrap()).unwrap();
    let mut sources: Vec<_> = mesh.faces.iter().map(|face| (face.source.owner, face.source.face)).collect();
    sources.sort_unstable();
    assert_eq!(sources, [0, 0, 1, 2].map(|face| (hole, face)));
}

#[test]
fn any_faces_can_be_meshed_alone() {
    on_random_models(Family::Degenerate, 30, |model| {
        let faces = || model.faces().step_by(3);
        let mesh =
            Mesh::of_faces(model, faces().map(|face| face.id()), Fineness::new(0.002).unwrap()).unwrap();
        assert_eq!(mesh.faces.len(), faces().count());
        assert!(mesh.edges.iter().all(|edge| edge.points.len() >= 2));
        for part in &mesh.faces {
            let face = model.face(part.face).unwrap();
            let corners = mesh.triangles[part.triangles.clone()].iter().map(|&t| mesh.corners(t));
            let area: f64 = corners.map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum();
            let slack = 0.005 * face.area() + 0.002 * face.edges().map(|edge| edge.length()).sum::<f64>();
            if (area - face.area()).abs() > slack {
                return Err(format!("{area} in place of {}", face.area()));
            }
        }
        Ok(())
    });
}

#[test]
fn a_fineness_that_cannot_be_met_is_refused() {
    for chord in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Fineness::new(chord), Err(Error::Option { .. })));
    }
    assert!(Fineness::new(0.1).unwrap().with_angle(90.0).is_err());
    let ball = evaluate(&[add(Shape::Sphere { radius: 1000.0 }, [0.0; 3])]);
    assert_eq!(Mesh::of_part(&ball, Fineness::new(1e-6).unwrap()), Err(Error::TooLarge));
}

#[test]
fn a_foreign_triangle_has_no_corners() {
    let mesh = cellform_exchange::Mesh::default();
    assert_eq!(mesh.try_corners([0, 1, 2]), None);
    assert!(mesh.corners([0, 1, u32::MAX]).iter().all(|corner| corner.is_nan()));
}

#[test]
fn free_form_faces_are_meshed_within_the_tolerance() {
    crate::common::on_free_form_models(12, |model| {
        let mesh = Mesh::of_part(model, Fineness::new(0.05).unwrap()).map_err(|error| error.to_string())?;
        check_mesh(model, &mesh, 0.05, model.volume())
    });
}
