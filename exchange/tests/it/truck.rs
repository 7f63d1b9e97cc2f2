use cellform_exchange::truck_modeling::{
    BoundedCurve, MetricSpace, ParametricCurve, ParametricSurface3D, SearchParameter, Solid,
};
use cellform_exchange::truck_solids;
use cellform_kernel::{CellId, CellularModel, Shape, Vec3};
use cellform_stress::Family;

use crate::common::{add, bore, cube, evaluate, need, on_random_models, remove};

/// Truck has checked the topology by the time this returns.
fn convert(model: &CellularModel, cells: Vec<CellId>) -> Result<Vec<Solid>, String> {
    let solids = truck_solids(model, cells).map_err(|error| error.to_string())?;
    for edge in solids.iter().flat_map(Solid::edge_iter) {
        let curve = edge.oriented_curve();
        let gap =
            curve.front().distance(edge.front().point()).max(curve.back().distance(edge.back().point()));
        need(gap < 1e-6, "a curve ends away from its vertex")?;
    }
    Ok(solids)
}

#[test]
fn edges_lie_on_their_faces_and_normals_point_out() {
    for (solids, faces) in [
        (vec![cube(), bore([10.0, 10.0, 5.0], 4.0, 15.0)], 9),
        (vec![cube(), remove(Shape::Sphere { radius: 5.0 }, [10.0; 3])], 8),
        (vec![add(Shape::Cone { radius: 5.0, top_radius: 0.0, height: 8.0 }, [1.0; 3])], 3),
        (vec![add(Shape::Torus { major_radius: 5.0, minor_radius: 2.0 }, [1.0; 3])], 4),
    ] {
        let model = evaluate(&solids);
        let [solid] = &convert(&model, model.lumps().concat()).unwrap()[..] else { panic!("one lump") };
        assert_eq!(solid.face_iter().count(), faces);
        for face in solid.face_iter() {
            let surface = face.oriented_surface();
            for curve in face.edge_iter().map(|edge| edge.curve()) {
                let (start, end) = curve.range_tuple();
                let point = curve.subs(start + 0.3 * (end - start));
                let (u, v) = surface.search_parameter(point, None, 100).expect("the edge is on the surface");
                let normal = surface.normal(u, v);
                let [point, normal] = [[point.x, point.y, point.z], normal.into()].map(Vec3::from_array);
                assert!(!model.cell_at(point + normal * 0.01).is_some_and(|cell| cell.is_material()));
                assert!(model.faces().any(|own| own.normal_at(point).cross(normal).length() < 1e-6));
            }
        }
    }
}

#[test]
fn random_parts_pass_the_checks() {
    on_random_models(Family::Degenerate, 100, |model| {
        need(
            convert(model, model.lumps().concat())?.len() == model.lumps().len(),
            "solids and lumps differ in number",
        )
    });
}

#[test]
fn random_cells_pass_the_checks() {
    on_random_models(Family::Degenerate, 30, |model| {
        let mut cells = model.cells().filter(|cell| !cell.is_outside());
        cells
            .try_for_each(|cell| need(convert(model, vec![cell.id()])?.len() == 1, "a cell is not one solid"))
    });
}

fn comes_back(model: &CellularModel) -> Result<(), String> {
    let mut volume = 0.0;
    for solid in convert(model, model.lumps().concat())? {
        volume += cellform_exchange::truck_body(&solid).map_err(|error| error.to_string())?.0.volume();
    }
    need((volume - model.volume()).abs() <= 1e-7 * volume, "the volume differs")
}

#[test]
fn solids_come_back_from_truck() {
    on_random_models(Family::Generic, 8, comes_back);
    crate::common::on_free_form_models(1, comes_back);
}

#[test]
fn solids_that_truck_has_swept_are_bodies() {
    use cellform_exchange::truck_modeling::{Point3, Rad, Vector3, Wire, builder};
    let corner = |x: f64, z: f64| builder::vertex(Point3::new(x, 0.0, z));
    let [a, b, c] = [corner(2.0, 0.0), corner(5.0, 0.0), corner(2.0, 3.0)];
    let arch = builder::bezier(&b, &c, vec![Point3::new(5.0, 0.0, 3.0)]);
    let outline: Wire = vec![builder::line(&a, &b), arch, builder::line(&c, &a)].into();
    let face = builder::try_attach_plane(&[outline]).unwrap();
    let volume = |solid: Solid| cellform_exchange::truck_body(&solid).unwrap().0.volume();
    // A triangle of 4.5 about x = 3, and the segment of a parabola, of 3 about x = 3.8.
    assert!((volume(builder::tsweep(&face, Vector3::unit_y() * -4.0)) - 30.0).abs() < 1e-9);
    let ring = builder::rsweep(&face, Point3::new(0.0, 0.0, 0.0), Vector3::unit_z(), Rad(-7.0));
    assert!((volume(ring) - std::f64::consts::TAU * (13.5 + 11.4)).abs() < 1e-8);
}
