//! Binary STL.

use crate::{Error, Fineness, Mesh, Product};

const HEADER_BYTES: usize = 80;

impl Product<'_> {
    /// A binary STL file, in millimetres. The format has one list of triangles for all parts, and
    /// keeps about seven digits of each coordinate.
    ///
    /// # Errors
    /// If there is nothing to write, or as [`Mesh::of_part`].
    pub fn to_stl(&self, fineness: Fineness) -> Result<Vec<u8>, Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        // A header that began with "solid" would pass for the text form of the format.
        let title = format!("Cellform, millimetres: {}", self.name);
        let mut bytes: Vec<u8> =
            title.chars().map(|c| if matches!(c, ' '..='~') { c as u8 } else { b'_' }).collect();
        bytes.resize(HEADER_BYTES, b' ');
        bytes.extend([0; 4]);
        let mut count = 0u64;
        for (name, part) in self.parts() {
            for body in part.bodies(name) {
                let mesh = Mesh::of_cells(part.model, body.cells, fineness)?;
                for &triangle in &mesh.triangles {
                    let exact = mesh.corners(triangle);
                    let [a, b, c] = exact.map(|corner| corner.as_vec3());
                    // Rounding has shrunk a side to nothing, and the neighbours now meet directly.
                    if a == b || b == c || c == a {
                        continue;
                    }
                    let normal = (exact[1] - exact[0]).cross(exact[2] - exact[0]).normalize_or_zero();
                    let numbers =
                        [normal.as_vec3(), a, b, c].into_iter().flat_map(|vector| vector.to_array());
                    // Adding zero turns -0 into 0, for readers that match corners by their bytes.
                    bytes.extend(numbers.flat_map(|number| (number + 0.0).to_le_bytes()).chain([0; 2]));
                    count += 1;
                }
            }
        }
        let count = u32::try_from(count).map_err(|_| Error::TooLarge)?;
        bytes[HEADER_BYTES..][..4].copy_from_slice(&count.to_le_bytes());
        Ok(bytes)
    }
}
