//! Meshes and exported files, of feature models and of bare cells alike.

use std::path::PathBuf;

use cellform::exchange::{self, Export, Format, Mesh, Product};
use cellform::kernel::{CellularModel, FaceSource};
use cellform::{AnyError, Result};
use pyo3::prelude::*;

use crate::convert::{Array, raised};

/// Leaves either the old file or the whole new one, as the program does.
#[pyfunction]
pub fn write_file(py: Python, path: PathBuf, contents: &[u8]) -> PyResult<()> {
    py.detach(|| cellform::features::output::write_file(&path, contents))
        .map_err(|cause| raised(AnyError::Write { target: path.display().to_string(), cause }))
}

/// The keyword arguments of `export`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FileOptions {
    /// Its extension gives the format.
    path: PathBuf,
    cells: bool,
    chord: Option<f64>,
    angle: Option<f64>,
    size: Option<[u32; 2]>,
    view: Option<[f64; 2]>,
    section: Option<String>,
}

impl FileOptions {
    pub fn settings(&self) -> Result<Export> {
        let mut settings = Export::new(Format::of_path(&self.path)?);
        (settings.chord, settings.angle) = (self.chord, self.angle);
        (settings.size, settings.view) = (self.size, self.view);
        settings.section = self.section.as_deref().map(str::parse).transpose()?;
        Ok(settings)
    }

    pub fn shaped<'a>(&self, product: Product<'a>) -> Product<'a> {
        if self.cells { product.by_cell() } else { product }
    }
}

/// Points, triangles, the normal at each corner, the face of each triangle, and the names of the faces.
pub type MeshArrays = (Array, Array, Array, Array, Vec<String>);

/// One mesh of the material of several models. `name` gets the place of a model.
pub fn mesh_arrays(
    models: &[&CellularModel],
    (chord, angle): (Option<f64>, Option<f64>),
    name: impl Fn(usize, FaceSource) -> String,
) -> Result<MeshArrays> {
    let all = Product::assembly("", models.iter().map(|model| Product::part("", model)));
    let mut settings = Export::new(Format::Stl);
    (settings.chord, settings.angle) = (chord, angle);
    let fineness = settings.fineness(all.bounds().ok_or(exchange::Error::Empty)?)?;
    let (mut points, mut corners, mut normals) = (Vec::new(), Vec::new(), Vec::new());
    let (mut faces, mut names) = (Vec::new(), Vec::new());
    for (place, model) in models.iter().enumerate() {
        let mesh = Mesh::of_part(model, fineness)?;
        for vertex in mesh.triangles.iter().flatten().map(|&vertex| mesh.vertices[vertex as usize]) {
            corners.push(points.len() + vertex.point as usize);
            normals.extend(vertex.normal.to_array());
        }
        for face in &mesh.faces {
            faces.extend(face.triangles.clone().map(|_| names.len()));
            names.push(name(place, face.source));
        }
        points.extend(mesh.points);
    }
    let points = Array::of_floats(points.iter().flat_map(|point| point.to_array()));
    Ok((points, Array::of_indices(corners), Array::of_floats(normals), Array::of_indices(faces), names))
}
