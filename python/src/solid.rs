//! The kernel's solids and frames.

use cellform::kernel::{self, Frame, Nature, ProfilePoint, Shape, Sheet};
use cellform::{AnyError, Result};
use pyo3::prelude::*;

use crate::convert::raised;

/// A frame's origin, z axis and x axis.
pub type Axes = [[f64; 3]; 3];

pub fn frame([origin, axis, x_axis]: Axes) -> Result<Frame> {
    Ok(Frame::new(origin.into(), axis.into(), x_axis.into())?)
}

fn axes(frame: Frame) -> Axes {
    [frame.origin(), frame.z(), frame.x()].map(|vector| vector.to_array())
}

/// Where `inner`, which is given in the coordinates of `outer`, is in the world.
#[pyfunction]
pub fn compose(outer: Axes, inner: Axes) -> PyResult<Axes> {
    frame(outer).and_then(|outer| Ok(axes(outer.compose(&frame(inner)?)))).map_err(raised)
}

#[pyfunction]
pub fn inverse(of: Axes) -> PyResult<Axes> {
    frame(of).map(|frame| axes(frame.inverse())).map_err(raised)
}

#[pyclass(frozen, module = "cellform._native")]
pub struct Solid(pub kernel::Solid);

fn shape(kind: &str, sizes: &[f64], outline: &[[f64; 3]]) -> Result<Shape> {
    let profile = outline.iter().map(|&[x, y, bulge]| ProfilePoint { x, y, bulge }).collect();
    let shape = match (kind, sizes) {
        ("block", &[length, width, height]) => Shape::Block { length, width, height },
        ("cylinder", &[radius, height]) => Shape::Cylinder { radius, height },
        ("cone", &[radius, top_radius, height]) => Shape::Cone { radius, top_radius, height },
        ("sphere", &[radius]) => Shape::Sphere { radius },
        ("torus", &[major_radius, minor_radius]) => Shape::Torus { major_radius, minor_radius },
        ("prism", &[height]) => Shape::Prism { profile, height },
        ("revolve", []) => Shape::Revolve { profile },
        ("sheet", []) => Shape::Sheet(Sheet::flat(profile)?),
        _ => return Err(AnyError::Usage(format!("there is no shape `{kind}` of {} sizes", sizes.len()))),
    };
    shape.validate()?;
    Ok(shape)
}

#[pymethods]
impl Solid {
    #[new]
    fn new(kind: &str, sizes: Vec<f64>, outline: Vec<[f64; 3]>) -> PyResult<Solid> {
        Ok(Solid(kernel::Solid::new(
            shape(kind, &sizes, &outline).map_err(raised)?,
            Frame::IDENTITY,
            Nature::Add,
        )))
    }

    fn placed(&self, at: Axes, removes: bool) -> PyResult<Solid> {
        let nature = if removes { Nature::Remove } else { Nature::Add };
        Ok(Solid(kernel::Solid::new(self.0.shape.clone(), frame(at).map_err(raised)?, nature)))
    }

    fn frame(&self) -> Axes {
        axes(self.0.frame)
    }

    fn removes(&self) -> bool {
        self.0.nature == Nature::Remove
    }

    fn volume(&self) -> PyResult<f64> {
        self.0.volume().map_err(raised)
    }
}
