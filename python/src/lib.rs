//! The native half of the Python package. Results cross as the JSON that the program prints, and the
//! typed classes that users see are in `cellform/`.

mod convert;
mod edits;
mod files;
mod kernel;
mod model;
mod patience;
mod search;
mod solid;

use std::ffi::OsString;

use pyo3::prelude::*;

/// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `cellform` command.
#[pyfunction]
fn run_program(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cellform::run_program(arguments))
}

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run_program, module)?)?;
    module.add_function(wrap_pyfunction!(files::write_file, module)?)?;
    module.add_function(wrap_pyfunction!(solid::compose, module)?)?;
    module.add_function(wrap_pyfunction!(solid::inverse, module)?)?;
    module.add_class::<model::Model>()?;
    module.add_class::<solid::Solid>()?;
    module.add_class::<kernel::CellularModel>()
}
