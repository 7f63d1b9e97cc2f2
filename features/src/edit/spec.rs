//! Features, parameters and constraints stated in Rust. Each is a table of the file format.

use std::fmt;
use std::ops::RangeInclusive;

use toml_edit::{Array, InlineTable, Item, Table};

use crate::keywords::{Boundary, InteractionClass};

/// What a key of the file format can hold. A string is a name, or an expression where a number belongs.
#[derive(Clone, Debug)]
pub struct Value(pub(super) toml_edit::Value);

impl Value {
    /// A table, such as a `pattern`.
    pub fn table<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        Value(entries.into_iter().map(|(key, value)| (key, value.0)).collect::<InlineTable>().into())
    }
}

impl fmt::Display for Value {
    /// As TOML.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Value {
        let whole = number.fract() == 0.0 && number.abs() < i64::MAX as f64;
        Value(if whole { (number as i64).into() } else { number.into() })
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Value {
        Value(i64::from(number).into())
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Value {
        Value(flag.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value(text.into())
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value(items.into_iter().map(|item| item.into().0).collect::<Array>().into())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Value {
        Vec::from(items).into()
    }
}

/// A `[[feature]]` or `[[part]]` entry.
#[derive(Clone, Debug)]
#[must_use]
pub struct FeatureSpec {
    pub(super) table: Table,
    pub(super) key: &'static str,
}

impl FeatureSpec {
    /// A feature of a class.
    pub fn new(name: &str, class: &str) -> FeatureSpec {
        FeatureSpec::group(name).set("class", class)
    }

    /// A group that has no class, only [`member`](FeatureSpec::member)s.
    pub fn group(name: &str) -> FeatureSpec {
        FeatureSpec { table: Table::new(), key: "feature" }.set("name", name)
    }

    /// Makes it a part of an assembly.
    pub fn as_part(self) -> FeatureSpec {
        FeatureSpec { key: "part", ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.table.get("name").and_then(Item::as_str).unwrap_or_default()
    }

    /// Sets a dimension, or any other key of an entry, such as `at`, `nature`, `when` or `pattern`.
    pub fn set(mut self, key: &str, value: impl Into<Value>) -> FeatureSpec {
        self.table.insert(key, value.into().0.into());
        self
    }

    fn put(mut self, table: &str, key: &str, value: &str) -> FeatureSpec {
        super::toml::put_in(&mut self.table, table, key, value.into());
        self
    }

    fn push(mut self, list: &str, value: impl Into<Value>) -> FeatureSpec {
        super::toml::push(&mut self.table, list, value.into().0);
        self
    }

    /// Lays one of its faces on `target`, which is written `feature.face`.
    pub fn attach(self, face: &str, target: &str) -> FeatureSpec {
        self.put("attach", face, target)
    }

    /// Puts its z axis at a distance from a face, measured into the material.
    pub fn position(self, from: &str, distance: impl Into<Value>) -> FeatureSpec {
        self.push("position", Value::table([("from", from.into()), ("distance", distance.into())]))
    }

    /// Adds an entry to `mate`, made with [`Value::table`].
    pub fn mate(self, mate: Value) -> FeatureSpec {
        self.push("mate", mate)
    }

    /// Overrides the constraint on one of its faces.
    pub fn boundary(self, face: &str, boundary: Boundary) -> FeatureSpec {
        self.put("boundary", face, boundary.name())
    }

    /// Lets it suffer an interaction.
    pub fn allow(self, class: InteractionClass) -> FeatureSpec {
        self.push("allow", class.name())
    }

    /// Makes the model invalid when it suffers an interaction.
    pub fn forbid(self, class: InteractionClass) -> FeatureSpec {
        self.push("forbid", class.name())
    }

    /// Adds a feature or part inside it.
    pub fn member(mut self, member: FeatureSpec) -> FeatureSpec {
        super::toml::append_table(&mut self.table, member.key, member.table);
        self
    }
}

/// An entry of `[parameters]`.
#[derive(Clone, Debug)]
#[must_use]
pub struct ParameterSpec {
    pub(super) name: String,
    table: InlineTable,
}

impl ParameterSpec {
    /// A parameter that nothing moves.
    pub fn new(name: &str, value: impl Into<Value>) -> ParameterSpec {
        ParameterSpec { name: name.to_owned(), table: InlineTable::new() }.set("value", value)
    }

    fn set(mut self, key: &str, value: impl Into<Value>) -> ParameterSpec {
        self.table.insert(key, value.into().0);
        self
    }

    /// Lets repair change it within a range.
    pub fn variant(self, range: RangeInclusive<f64>) -> ParameterSpec {
        self.set("variant", true).set("min", *range.start()).set("max", *range.end())
    }

    /// The length of a sampling sub-space along it.
    pub fn interval(self, interval: f64) -> ParameterSpec {
        self.set("interval", interval)
    }

    /// How finely a repair is stated.
    pub fn precision(self, precision: f64) -> ParameterSpec {
        self.set("precision", precision)
    }

    /// What a change to it costs in a repair, compared with others.
    pub fn weight(self, weight: f64) -> ParameterSpec {
        self.set("weight", weight)
    }

    /// Lets equations move it: from 1 (reluctantly) to 10 (first).
    pub fn stay(self, strength: u8) -> ParameterSpec {
        self.set("stay", i32::from(strength))
    }

    pub(super) fn to_toml(&self) -> toml_edit::Value {
        self.table
            .get("value")
            .filter(|_| self.table.len() == 1)
            .cloned()
            .unwrap_or_else(|| self.table.clone().into())
    }
}

/// A `[[constraint]]` entry. A string converts to a required rule.
#[derive(Clone, Debug)]
#[must_use]
pub struct ConstraintSpec {
    pub(super) table: Table,
}

impl ConstraintSpec {
    /// An equation or inequality.
    pub fn rule(rule: &str) -> ConstraintSpec {
        ConstraintSpec { table: Table::new() }.set("rule", rule)
    }

    /// A least thickness of material between features.
    pub fn min_wall(thickness: impl Into<Value>) -> ConstraintSpec {
        ConstraintSpec { table: Table::new() }.set("min_wall", thickness)
    }

    /// Sets another key: `name`, `strength`, or a `min_wall`'s `features` and `against`.
    pub fn set(mut self, key: &str, value: impl Into<Value>) -> ConstraintSpec {
        self.table.insert(key, value.into().0.into());
        self
    }
}

impl From<&str> for ConstraintSpec {
    fn from(rule: &str) -> ConstraintSpec {
        ConstraintSpec::rule(rule)
    }
}
