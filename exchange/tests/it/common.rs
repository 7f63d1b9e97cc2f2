//! Models and checks that several tests use.

use std::collections::BTreeMap;

use cellform_exchange::Mesh;
use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
use cellform_stress::{Family, Trial};

pub fn add(shape: Shape, at: [f64; 3]) -> Solid {
    Solid::new(shape, Frame::at(at.into()), Nature::Add)
}

pub fn remove(shape: Shape, at: [f64; 3]) -> Solid {
    Solid { nature: Nature::Remove, ..add(shape, at) }
}

pub fn cube() -> Solid {
    add(Shape::Block { length: 20.0, width: 20.0, height: 20.0 }, [0.0; 3])
}

pub fn bore(at: [f64; 3], radius: f64, height: f64) -> Solid {
    remove(Shape::Cylinder { radius, height }, at)
}

pub fn evaluate(solids: &[Solid]) -> CellularModel {
    CellularModel::evaluate(solids).unwrap()
}

pub fn need(holds: bool, complaint: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

/// Fails with each random model on which a check fails. `CELLFORM_MODELS` sets how many to draw.
pub fn on_random_models(family: Family, count: u64, check: impl Fn(&CellularModel) -> Result<(), String>) {
    let count = std::env::var("CELLFORM_MODELS").map_or(count, |text| text.parse().unwrap());
    let failure = |index: u64| {
        let model = CellularModel::evaluate(&Trial::draw(family, 8, index).model.solids()).ok()?;
        check(&model).err().map(|reason| format!("{index}: {reason}"))
    };
    let failures: Vec<String> = (0..count).filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {count} {family:?} models:\n{}", failures.len(), failures.join("\n"));
}

/// Whether every side of a triangle is the reverse of exactly one other.
pub fn is_closed<Point: Ord + Copy>(triangles: impl Iterator<Item = [Point; 3]>) -> bool {
    let mut sides = BTreeMap::new();
    triangles
        .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)])
        .for_each(|side| *sides.entry(side).or_insert(0) += 1);
    sides.iter().all(|(&(from, to), &count)| from != to && count == 1 && sides.get(&(to, from)) == Some(&1))
}

/// Checks that a mesh is closed and within `chord` of the model's faces, and so of `volume`.
pub fn check_mesh(model: &CellularModel, mesh: &Mesh, chord: f64, volume: f64) -> Result<(), String> {
    if !is_closed(mesh.triangles.iter().map(|triangle| triangle.map(|v| mesh.vertices[v as usize].point))) {
        return Err("the mesh is not closed".into());
    }
    let mut curved_area = 0.0;
    for part in &mesh.faces {
        let face = model.face(part.face).unwrap();
        for &triangle in &mesh.triangles[part.triangles.clone()] {
            let [a, b, c] = mesh.corners(triangle);
            for weights in
                [[1., 1., 1.], [1., 1., 0.], [0., 1., 1.], [1., 0., 1.], [3., 1., 1.], [1., 2., 2.]]
            {
                let point = (a * weights[0] + b * weights[1] + c * weights[2]) / weights.iter().sum::<f64>();
                let distance = distance_from(face, point);
                if distance > chord {
                    return Err(format!("a triangle is {distance} from {:?} at {point}", face.surface()));
                }
            }
        }
        curved_area += face.area();
    }
    let error = (mesh.volume() - volume).abs();
    if error > chord * curved_area { Err(format!("the volume is off by {error}")) } else { Ok(()) }
}

fn distance_from(face: cellform_kernel::Face, point: Vec3) -> f64 {
    use cellform_kernel::SurfaceGeometry::{Cone, Cylinder, Plane, Sphere, Torus};
    let polar = |frame: Frame| (frame.to_local(point).truncate().length(), frame.to_local(point).z);
    match face.surface() {
        Plane { frame } => polar(frame).1,
        Cylinder { frame, radius } => polar(frame).0 - radius,
        Cone { frame, radius, half_angle } => {
            (polar(frame).0 - radius) * half_angle.cos() - polar(frame).1 * half_angle.sin()
        }
        Sphere { frame, radius } => point.distance(frame.origin()) - radius,
        Torus { frame, major_radius, minor_radius } => {
            (polar(frame).0 - major_radius).hypot(polar(frame).1) - minor_radius
        }
        _ => face.chart().probe(point).0,
    }
    .abs()
}

/// Random generic models, with all their solids as NURBS.
pub fn on_free_form_models(count: u64, check: impl Fn(&CellularModel) -> Result<(), String>) {
    on_random_models(Family::Generic, count, |model| {
        let solids = model.solids().iter().map(|solid| cellform_stress::convert(solid, false).unwrap());
        check(&evaluate(&solids.collect::<Vec<_>>()))
    });
}
