//! The entries and edits of `cellform.spec`, as those of the features crate.

use cellform::features::{ConstraintSpec, ParameterSpec};
use cellform::{AnyError, Edit, FeatureSpec};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{file_value, raised};

fn keys(spec: &Bound<PyAny>) -> PyResult<Vec<(String, cellform::features::Value)>> {
    let table = spec.cast::<PyDict>()?;
    table.iter().map(|(key, value)| Ok((key.extract()?, file_value(&value)?))).collect()
}

pub fn feature(spec: &Bound<PyAny>) -> PyResult<FeatureSpec> {
    let named = FeatureSpec::group(&spec.getattr("name")?.extract::<String>()?);
    let mut entry = keys(&spec.getattr("keys")?)?.into_iter().fold(named, |all, (key, to)| all.set(&key, to));
    for member in spec.getattr("members")?.try_iter()? {
        entry = entry.member(feature(&member?)?);
    }
    Ok(if spec.getattr("is_part")?.is_truthy()? { entry.as_part() } else { entry })
}

/// From the keys of a `[[constraint]]`.
pub fn constraint(table: &Bound<PyAny>) -> PyResult<ConstraintSpec> {
    let first = match table.get_item("min_wall") {
        Ok(least) => ConstraintSpec::min_wall(file_value(&least)?),
        Err(_) => ConstraintSpec::rule(""),
    };
    Ok(keys(table)?.into_iter().fold(first, |all, (key, value)| all.set(&key, value)))
}

pub fn edit(spec: &Bound<PyAny>) -> PyResult<Edit> {
    let (kind, arguments): (String, _) = (spec.getattr("kind")?.extract()?, spec.getattr("arguments")?);
    let argument = |place: usize| arguments.get_item(place);
    let text = |place: usize| argument(place)?.extract::<String>();
    let value = |place: usize| file_value(&argument(place)?);
    Ok(match kind.as_str() {
        "add" => Edit::AddFeature(feature(&argument(0)?)?),
        "add_member" => Edit::AddMember { feature: text(0)?, member: feature(&argument(1)?)? },
        "remove" => Edit::RemoveFeature { feature: text(0)? },
        "set" => Edit::Set { feature: text(0)?, key: text(1)?, value: value(2)? },
        "unset" => Edit::Unset { feature: text(0)?, key: text(1)? },
        "change_class" => Edit::ChangeClass { feature: text(0)?, class: text(1)? },
        "attach" => Edit::Attach { feature: text(0)?, face: text(1)?, target: text(2)? },
        "detach" => Edit::Detach { feature: text(0)?, face: text(1)? },
        "meet" => Edit::Meet { feature: text(0)?, others: argument(1)?.extract()? },
        "add_parameter" => Edit::AddParameter(ParameterSpec::new(&text(0)?, value(1)?)),
        "set_parameter" => Edit::SetParameter { name: text(0)?, value: value(1)? },
        "remove_parameter" => Edit::RemoveParameter { name: text(0)? },
        "add_constraint" => Edit::AddConstraint(constraint(&argument(0)?)?),
        "remove_constraint" => Edit::RemoveConstraint { constraint: text(0)? },
        other => return Err(raised(AnyError::Usage(format!("there is no edit `{other}`")))),
    })
}
