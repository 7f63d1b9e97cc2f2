//! Whether a model has detail that a coarser resolution must lose.

use cellform_kernel::{Bounds, CellularModel, Face, SurfaceGeometry, Vec3};

/// The finest and the coarsest resolution anywhere in a model.
pub fn resolutions(model: &CellularModel) -> [f64; 2] {
    let lengths = model.retries().iter().map(|retry| retry.resolution());
    lengths.fold([model.resolution(); 2], |[fine, coarse], length| [fine.min(length), coarse.max(length)])
}

/// A cell is on average thinner than twice `length`, or a vertex or a face comes that close to a
/// face without being on it.
pub fn has_detail_below(model: &CellularModel, length: f64) -> bool {
    // Two points merge with a third between them from twice as far apart.
    let is_fine = |distance: f64| (2.0 * resolutions(model)[0]..2.0 * length).contains(&distance);
    let faces: Vec<_> = model.faces().map(|face| (face, face.bounds())).collect();
    let is_beside_face = |point: Vec3| {
        let mut near =
            faces.iter().filter(|face| gap(&face.1, &Bounds { min: point, max: point }) < 2.0 * length);
        near.any(|face| is_fine(distance_from_surface(face.0, point)))
    };
    let pairs = (0..faces.len()).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (faces[a], faces[b]));
    let mut close = pairs.filter(|(a, b)| gap(&a.1, &b.1) < length);
    model.cells().any(|cell| cell.volume() < length * cell.area())
        || model.vertices().any(|vertex| is_beside_face(vertex.point()))
        || close.any(|(a, b)| is_fine(a.0.distance_to(b.0).length))
}

/// How far apart two boxes are along some axis. Negative if they overlap.
pub fn gap(a: &Bounds, b: &Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max_element()
}

fn distance_from_surface(face: Face, point: Vec3) -> f64 {
    let radial = |local: Vec3| local.truncate().length();
    match face.surface() {
        SurfaceGeometry::Plane { frame } => frame.to_local(point).z,
        SurfaceGeometry::Cylinder { frame, radius } => radial(frame.to_local(point)) - radius,
        SurfaceGeometry::Cone { frame, radius, half_angle } => {
            let local = frame.to_local(point);
            (radial(local) - radius) * half_angle.cos() - local.z * half_angle.sin()
        }
        SurfaceGeometry::Sphere { frame, radius } => frame.origin().distance(point) - radius,
        SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
            let local = frame.to_local(point);
            (radial(local) - major_radius).hypot(local.z) - minor_radius
        }
        _ => f64::INFINITY,
    }
    .abs()
}
