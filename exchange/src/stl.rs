//! Binary STL.

use cellform_kernel::Vec3;

use crate::rounding::Shells;
use crate::{Error, Fineness, Mesh, Product};

const HEADER_BYTES: usize = 80;

impl Product<'_> {
    /// A binary STL file, in millimetres. The format has one list of triangles for all parts, and
    /// keeps about seven digits of each coordinate. Points that those would join are kept apart, so
    /// that each edge has two triangles.
    ///
    /// # Errors
    /// If there is nothing to write, if seven digits cannot hold its shape, or as [`Mesh::of_part`].
    pub fn to_stl(&self, fineness: Fineness) -> Result<Vec<u8>, Error> {
        self.stl(fineness).map(|(bytes, _)| bytes)
    }

    /// The file, and the furthest that it has moved a point.
    pub(crate) fn stl(&self, fineness: Fineness) -> Result<(Vec<u8>, f64), Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        let mut shells = Shells::default();
        for (name, part) in self.parts() {
            for body in part.bodies(name) {
                shells.add(&Mesh::of_cells(part.model, body.cells, fineness)?);
            }
        }
        let (points, moved) = shells.rounded(Vec3::ZERO, fineness)?;
        // A header that began with "solid" would pass for the text form of the format.
        let title = format!("Cellform, millimetres: {}", self.name);
        let mut bytes: Vec<u8> =
            title.chars().map(|c| if matches!(c, ' '..='~') { c as u8 } else { b'_' }).collect();
        bytes.resize(HEADER_BYTES, b' ');
        bytes.extend(u32::try_from(shells.triangles.len()).map_err(|_| Error::TooLarge)?.to_le_bytes());
        for triangle in &shells.triangles {
            let corners = triangle.map(|point| points[point as usize]);
            let [a, b, c] = corners.map(|corner| corner.as_dvec3());
            let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
            let numbers = [normal].into_iter().chain(corners).flat_map(|vector| vector.to_array());
            bytes.extend(numbers.flat_map(f32::to_le_bytes).chain([0; 2]));
        }
        Ok((bytes, moved))
    }
}
