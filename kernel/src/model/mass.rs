//! Centroids and inertia.

use crate::measure::moments::{accumulate, of_face};
use crate::{Bounds, Cell, CellularModel, Face, Loop, Side, Vec3};

/// The mass properties of a region of unit density.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MassProperties {
    /// In cubic millimetres.
    pub volume: f64,
    /// The centre of mass.
    pub centroid: Vec3,
    /// The inertia tensor about the centroid, along the world's axes. Products of inertia carry
    /// their minus sign.
    pub inertia: [[f64; 3]; 3],
}

/// Of the region that lies on the given side of each face.
fn enclosed_by(model: &CellularModel, faces: &[(Face, Side)]) -> MassProperties {
    let about = faces.iter().fold(Bounds::EMPTY, |all, (face, _)| all.union(face.rough_bounds())).centre();
    let mut sum = [0.0; 11];
    for &(face, side) in faces {
        let edges = face
            .loops()
            .flat_map(Loop::edges)
            .map(|(edge, forward)| (&edge.data().span, edge.end_points(), forward));
        accumulate(
            &mut sum,
            of_face(face.carrier(), face.area(), edges, about),
            if side == Side::Back { 1.0 } else { -1.0 },
        );
    }
    let [_, volume, x, y, z, xx, yy, zz, yz, zx, xy] = sum;
    let offset = Vec3::new(x, y, z) / volume;
    let second = [Vec3::new(xx, xy, zx), Vec3::new(xy, yy, yz), Vec3::new(zx, yz, zz)];
    let covariance = |a: Vec3, b: Vec3| {
        a.dot(Vec3::from_array(second.map(|row| row.dot(b)))) - volume * offset.dot(a) * offset.dot(b)
    };
    let axes = Vec3::AXES.map(|axis| model.frame.vector_to_local(axis));
    let trace: f64 = axes.iter().map(|&axis| covariance(axis, axis)).sum();
    let entry = |i: usize, j: usize| if i == j { trace } else { 0.0 } - covariance(axes[i], axes[j]);
    let inertia = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
    MassProperties { volume, centroid: model.frame.to_world(about + offset), inertia }
}

impl Cell<'_> {
    /// Its volume, centroid and inertia. None for the outside.
    pub fn mass_properties(self) -> Option<MassProperties> {
        (!self.is_outside()).then(|| enclosed_by(self.model, &self.faces().collect::<Vec<_>>()))
    }
}

impl CellularModel {
    /// The volume, centroid and inertia of the material. None if there is none.
    pub fn mass_properties(&self) -> Option<MassProperties> {
        let material_side =
            |face: Face| if face.cell(Side::Back).is_material() { Side::Back } else { Side::Front };
        let skin: Vec<_> =
            self.faces().filter(|face| face.is_boundary()).map(|face| (face, material_side(face))).collect();
        (!skin.is_empty()).then(|| enclosed_by(self, &skin))
    }
}
