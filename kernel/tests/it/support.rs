use cellform_kernel::{CellularModel, Face, Frame, Nature, OwnerId, ProfilePoint, Shape, Solid, Vec3};

pub fn block(at: [f64; 3], [length, width, height]: [f64; 3]) -> Solid {
    Solid::new(Shape::Block { length, width, height }, Frame::at(at.into()), Nature::Add)
}

pub fn placed(shape: Shape, at: [f64; 3], axis: Vec3) -> Solid {
    let frame = Frame::new(at.into(), axis, axis.normalize().any_orthonormal_vector()).unwrap();
    Solid::new(shape, frame, Nature::Add)
}

pub fn cylinder(at: [f64; 3], axis: Vec3, radius: f64, height: f64) -> Solid {
    placed(Shape::Cylinder { radius, height }, at, axis)
}

pub fn cone(at: [f64; 3], axis: Vec3, [radius, top_radius]: [f64; 2], height: f64) -> Solid {
    placed(Shape::Cone { radius, top_radius, height }, at, axis)
}

pub fn sphere(at: [f64; 3], radius: f64) -> Solid {
    placed(Shape::Sphere { radius }, at, Vec3::Z)
}

pub fn torus(at: [f64; 3], axis: Vec3, major_radius: f64, minor_radius: f64) -> Solid {
    placed(Shape::Torus { major_radius, minor_radius }, at, axis)
}

pub fn profile(points: &[[f64; 3]]) -> Vec<ProfilePoint> {
    points.iter().map(|&[x, y, bulge]| ProfilePoint { x, y, bulge }).collect()
}

pub fn cut(solid: Solid) -> Solid {
    Solid { nature: Nature::Remove, ..solid }
}

pub fn evaluate(solids: &[Solid]) -> CellularModel {
    CellularModel::evaluate(solids).unwrap()
}

/// The one cell face on a face of a solid.
pub fn face_of(model: &CellularModel, owner: usize, face: usize) -> Face<'_> {
    let mut faces = model.faces_of(OwnerId::new(owner)).filter(|(_, source)| source.face == face);
    let first = faces.next().unwrap().0;
    assert!(faces.next().is_none());
    first
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-10 * expected.abs().max(1.0), "{found} is not {expected}");
}

/// The same cells, by their owners and volumes, and as many faces, edges and vertices.
#[track_caller]
pub fn assert_as_fresh(model: &CellularModel) {
    let [own, fresh] = [model, &evaluate(model.solids())].map(|model| {
        let bounded = model.cells().filter(|cell| !cell.is_outside());
        let mut cells: Vec<_> = bounded.map(|cell| (cell.owners().to_vec(), cell.volume())).collect();
        cells.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        ([cells.len(), model.faces().count(), model.edges().count(), model.vertices().count()], cells)
    });
    assert_eq!(own.0, fresh.0);
    for (own, fresh) in own.1.iter().zip(&fresh.1) {
        assert!(
            own.0 == fresh.0 && (own.1 - fresh.1).abs() < 1e-7 + 1e-9 * fresh.1,
            "{own:?} is not {fresh:?}"
        );
    }
}
