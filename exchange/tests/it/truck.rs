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
