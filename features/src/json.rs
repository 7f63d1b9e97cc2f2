//! The JSON of errors and diagnoses, and the pieces from which the crates above build theirs.

use std::fmt::Display;

use serde_json::{Map, Value, json};

use crate::{Conflict, Diagnosis, Error, Freedom, Location, Movement, Statement};

/// Adds the fields of one object to another.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// An object with these keys.
pub fn object<'a, V: Into<Value>>(fields: impl IntoIterator<Item = (&'a str, V)>) -> Value {
    Value::Object(
        fields.into_iter().map(|(key, value)| (key.to_owned(), value.into())).collect::<Map<_, _>>(),
    )
}

/// Adds a message and the line that it is about.
pub fn located(fields: Value, message: impl Display, at: &Location) -> Value {
    with_line(merged(fields, json!({ "message": message.to_string() })), at)
}

fn with_line(fields: Value, at: &Location) -> Value {
    merged(fields, json!({ "file": &*at.file, "line": at.line }))
}

fn freedom_json(freedom: &Freedom) -> Value {
    let movement = match freedom.movement {
        Movement::Slide { direction } => json!({ "kind": "slide", "direction": direction.to_array() }),
        Movement::Turn { point, direction } => {
            json!({ "kind": "turn", "direction": direction.to_array(), "point": point.to_array() })
        }
        Movement::Screw { point, direction, advance, .. } => {
            json!({ "kind": "screw", "direction": direction.to_array(), "point": point.to_array(), "advance": advance })
        }
        _ => json!({}),
    };
    merged(movement, json!({ "message": freedom.to_string() }))
}

fn statement_json(statement: &Statement) -> Value {
    located(json!({ "feature": statement.feature }), statement, &statement.location)
}

fn conflict_json(conflict: &Conflict) -> Value {
    let constraints = [&conflict.broken].into_iter().chain(&conflict.against).map(statement_json);
    let sides = conflict.sides.map_or(Value::Null, |(left, right)| json!({ "left": left, "right": right }));
    let fields = json!({
        "required": conflict.is_required,
        "minimal": conflict.is_minimal,
        "constraints": constraints.collect::<Value>(),
    });
    let proof = if conflict.is_proved { Value::Null } else { json!({ "proved": false }) };
    merged(merged(fields, proof), sides)
}

impl Diagnosis {
    /// As `cellform dof --json` prints it.
    pub fn to_json(&self) -> Value {
        let features = self.features.iter().map(|feature| {
            let freedoms: Value = feature.freedoms.iter().map(freedom_json).collect();
            with_line(json!({ "name": feature.name, "freedoms": freedoms }), &feature.location)
        });
        let moved = self.moved.iter().map(|stay| {
            with_line(json!({ "parameter": stay.name, "from": stay.from, "to": stay.to }), &stay.location)
        });
        json!({
            "consistent": self.is_consistent(),
            "degrees_of_freedom": self.features.iter().map(|feature| feature.freedoms.len()).sum::<usize>(),
            "features": features.collect::<Value>(),
            "redundant": self.redundant.iter().map(statement_json).collect::<Value>(),
            "conflicts": self.conflicts.iter().map(conflict_json).collect::<Value>(),
            "moved": moved.collect::<Value>(),
            "flips": self.flips.iter().map(|flip| located(json!({}), &flip.message, &flip.location)).collect::<Value>(),
        })
    }
}

impl Error {
    /// As the program prints it under `error`.
    pub fn to_json(&self) -> Value {
        json!({
            "kind": self.kind().name(),
            "message": self.message(),
            "file": self.location().map(|at| &*at.file),
            "line": self.location().map(|at| at.line),
            "name": self.name(),
            "suggestion": self.suggestion(),
        })
    }
}
