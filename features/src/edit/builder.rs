//! Models made without a file.

use std::ops::RangeInclusive;

use toml_edit::{DocumentMut, Table};

use super::{ConstraintSpec, FeatureSpec, ParameterSpec, Value, toml};
use crate::error::Result;
use crate::{FORMAT, Model};

/// Puts a model together. It writes the text of a model file, so the result can be edited and saved like
/// any other, and errors point at lines of that text.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ModelBuilder {
    parameters: Vec<ParameterSpec>,
    entries: Table,
    includes: Vec<String>,
    classes: String,
}

impl ModelBuilder {
    /// Adds a parameter that nothing moves.
    pub fn parameter(self, name: &str, value: impl Into<Value>) -> ModelBuilder {
        self.parameter_spec(ParameterSpec::new(name, value))
    }

    /// Adds a parameter that repair may change within a range.
    pub fn variant(self, name: &str, value: f64, range: RangeInclusive<f64>) -> ModelBuilder {
        self.parameter_spec(ParameterSpec::new(name, value).variant(range))
    }

    /// Adds any parameter.
    pub fn parameter_spec(mut self, parameter: ParameterSpec) -> ModelBuilder {
        self.parameters.push(parameter);
        self
    }

    /// Adds a feature or part. The first feature is the base.
    pub fn feature(mut self, feature: FeatureSpec) -> ModelBuilder {
        toml::append_table(&mut self.entries, feature.key, feature.table);
        self
    }

    /// Adds a constraint, such as `"hole.diameter <= 20"`.
    pub fn constraint(mut self, constraint: impl Into<ConstraintSpec>) -> ModelBuilder {
        toml::append_table(&mut self.entries, "constraint", constraint.into().table);
        self
    }

    /// Includes a file of classes, relative to the working directory.
    pub fn include(mut self, path: &str) -> ModelBuilder {
        self.includes.push(path.to_owned());
        self
    }

    /// Defines classes by the TOML of their `[class.NAME]` tables.
    pub fn classes(mut self, toml: &str) -> ModelBuilder {
        self.classes += &format!("\n{}\n", toml.trim());
        self
    }

    /// Reads what has been put together.
    pub fn build(self) -> Result<Model> {
        let mut text = format!("format = {FORMAT}\n");
        if !self.includes.is_empty() {
            text += &format!("include = {}\n", Value::from(self.includes));
        }
        if !self.parameters.is_empty() {
            text += "\n[parameters]\n";
        }
        // Line by line, since a table would let a repeated name replace the first in silence.
        for parameter in &self.parameters {
            text += &format!("{} = {}\n", toml_edit::Key::new(&parameter.name), parameter.to_toml());
        }
        Model::parse(&format!("{text}{}\n{}", self.classes, DocumentMut::from(self.entries)))
    }
}
