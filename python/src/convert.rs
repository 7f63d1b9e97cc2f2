//! Values and errors, to and from Python.

use cellform::AnyError;
use cellform::features::Value as FileValue;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyList};
use serde_json::Value;

/// No key of the format nests so deeply, and a list that holds itself must not overflow the stack.
const DEEPEST: usize = 32;

/// JSON, which arrives as dicts and lists.
pub struct Json(pub Value);

fn object<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) if number.is_f64() => number.as_f64().into_bound_py_any(py),
        Value::Number(number) => number.as_i128().into_bound_py_any(py),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| object(py, item)).collect();
            Ok(PyList::new(py, items?)?.into_any())
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            fields.iter().try_for_each(|(key, field)| dict.set_item(key, object(py, field)?))?;
            Ok(dict.into_any())
        }
    }
}

impl<'py> IntoPyObject<'py> for Json {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object(py, &self.0)
    }
}

/// Numbers in the machine's byte order, which NumPy takes without a copy.
pub struct Array(Vec<u8>);

impl Array {
    pub fn of_floats(values: impl IntoIterator<Item = f64>) -> Array {
        Array(values.into_iter().flat_map(f64::to_ne_bytes).collect())
    }

    pub fn of_indices(values: impl IntoIterator<Item = usize>) -> Array {
        Array(values.into_iter().flat_map(|value| (value as i64).to_ne_bytes()).collect())
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        Ok(PyByteArray::new(py, &self.0))
    }
}

/// The exception of `cellform.errors` for an error.
pub fn raised(error: impl Into<AnyError>) -> PyErr {
    let error: AnyError = error.into();
    Python::attach(|py| {
        let errors = py.import("cellform.errors")?;
        Ok(PyErr::from_value(errors.call_method1("of_json", (error.to_string(), Json(error.to_json())))?))
    })
    .unwrap_or_else(|failure| failure)
}

/// What a key of a model file would hold.
pub fn file_value(value: &Bound<PyAny>) -> PyResult<FileValue> {
    nested_value(value, 0)
}

fn nested_value(value: &Bound<PyAny>, depth: usize) -> PyResult<FileValue> {
    if depth > DEEPEST {
        return Err(PyValueError::new_err("a value is nested too deeply for a model file"));
    }
    if let Ok(flag) = value.extract::<bool>() {
        Ok(flag.into())
    } else if let Ok(text) = value.extract::<String>() {
        Ok(text.into())
    } else if let Ok(table) = value.cast::<PyDict>() {
        let pair = |(key, item): (Bound<PyAny>, _)| Ok((key.extract()?, nested_value(&item, depth + 1)?));
        let pairs: Vec<(String, FileValue)> = table.iter().map(pair).collect::<PyResult<_>>()?;
        Ok(FileValue::table(pairs.iter().map(|(key, item)| (key.as_str(), item.clone()))))
    } else if let Ok(items) = value.try_iter() {
        Ok(items.map(|item| nested_value(&item?, depth + 1)).collect::<PyResult<Vec<_>>>()?.into())
    } else if let Ok(number) = value.extract::<f64>() {
        Ok(number.into())
    } else {
        Err(PyTypeError::new_err(format!("a model file cannot hold {}", value.repr()?)))
    }
}
