//! A report as text and as JSON, the same in every command.

use std::io::{self, Write};

use cellform::features::Location;
use cellform::interactions::{Detail, Extent, Reaction, Relation, Shared};
use cellform::{Interaction, Report};
use serde_json::{Map, Value, json};

/// Adds the fields of one JSON object to another.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// An object with these keys, in this order.
pub fn object<'a, V: Into<Value>>(fields: impl IntoIterator<Item = (&'a str, V)>) -> Value {
    Value::Object(
        fields.into_iter().map(|(key, value)| (key.to_owned(), value.into())).collect::<Map<_, _>>(),
    )
}

pub fn located(fields: Value, message: impl ToString, at: &Location) -> Value {
    merged(fields, json!({ "message": message.to_string(), "file": &*at.file, "line": at.line }))
}

pub fn interaction_json(found: &Interaction) -> Value {
    let common = json!({
        "class": found.class.name(),
        "feature": found.feature,
        "allowed": found.allowed,
        "caused_by": found.caused_by,
    });
    let detail = match &found.detail {
        Detail::Pieces { count, .. } => json!({ "pieces": count }),
        Detail::Face { name, .. } => json!({ "face": name }),
        Detail::Dimension { name, nominal, actual, .. } => {
            json!({ "parameter": name, "nominal": nominal, "actual": actual })
        }
        Detail::Class { becomes, .. } => json!({ "becomes": becomes }),
        _ => Value::Null,
    };
    located(merged(common, detail), found, &found.location)
}

pub fn report_json(report: &Report) -> Value {
    let rules = report.failed_rules.iter().map(|rule| {
        let fields = json!({ "rule": rule.text, "required": rule.required, "left": rule.sides.0, "right": rule.sides.1 });
        located(fields, rule, &rule.location)
    });
    let walls = report.thin_walls.iter().map(|wall| {
        let fields = json!({
            "features": wall.features,
            "faces": wall.faces,
            "thickness": wall.thickness,
            "minimum": wall.minimum,
            "required": wall.required,
            "points": wall.points.map(|point| point.to_array()),
        });
        located(fields, wall, &wall.location)
    });
    let clashes = report.clashes.iter().map(|clash| {
        located(
            json!({ "parts": clash.parts, "features": clash.features, "volume": clash.volume }),
            clash,
            &clash.location,
        )
    });
    json!({
        "valid": report.is_valid(),
        "interactions": report.interactions.iter().map(interaction_json).collect::<Value>(),
        "failed_constraints": rules.collect::<Value>(),
        "thin_walls": walls.collect::<Value>(),
        "interferences": clashes.collect::<Value>(),
    })
}

pub fn reaction_json(reaction: &Reaction) -> Value {
    let arguments = match reaction {
        Reaction::Adjust { parameters, .. } => json!({ "parameters": parameters }),
        Reaction::ChangeClass { feature, class, .. } => json!({ "feature": feature, "class": class }),
        Reaction::Reattach { feature, face, target, .. } => {
            json!({ "feature": feature, "face": face, "target": target })
        }
        Reaction::Remove { feature, .. } => json!({ "feature": feature }),
        Reaction::Allow { feature, class, .. } => json!({ "feature": feature, "class": class.name() }),
        Reaction::FreeFace { feature, face, .. } => json!({ "feature": feature, "face": face }),
        _ => Value::Null,
    };
    merged(json!({ "reaction": reaction.name(), "message": reaction.to_string() }), arguments)
}

pub fn relation_json(relation: &Relation) -> Value {
    let (dimension, measure) = match relation.extent {
        Extent::Volume(volume) => (3, volume),
        Extent::Area(area) => (2, area),
        Extent::Length(length) => (1, length),
        Extent::Point => (0, 0.0),
    };
    let shared = match &relation.shared {
        Some(Shared::Face { area, .. }) => json!({ "kind": "face", "area": area }),
        Some(Shared::Wire { length, closed, arrangement, inner, .. }) => {
            json!({ "kind": "wire", "length": length, "closed": closed, "arrangement": arrangement.name(), "inner": inner })
        }
        _ => Value::Null,
    };
    json!({
        "active": relation.active,
        "passive": relation.passive,
        "type": relation.type_name(),
        "mode": relation.mode_name(),
        "extent": { "dimension": dimension, "measure": measure },
        "dependency": relation.dependency.name(),
        "classes": relation.classes.iter().map(|class| class.name()).collect::<Value>(),
        "shared": shared,
    })
}

/// One finding as people read it.
pub struct Line<'a> {
    pub is_error: bool,
    pub location: &'a Location,
    pub sentence: String,
    pub kind: &'static str,
    pub interaction: Option<&'a Interaction>,
}

impl Line<'_> {
    /// In the form that editors link to a line.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let level = if self.is_error { "error" } else { "note" };
        writeln!(out, "{}: {level}: {} [{}]", self.location, self.sentence, self.kind)
    }
}

/// Errors first.
pub fn lines(report: &Report) -> Vec<Line<'_>> {
    let line = |is_error, location, sentence: &dyn ToString, kind| Line {
        is_error,
        location,
        sentence: sentence.to_string(),
        kind,
        interaction: None,
    };
    let rules =
        report.failed_rules.iter().map(|rule| line(rule.required, &rule.location, rule, "constraint"));
    let clashes = report.clashes.iter().map(|clash| line(true, &clash.location, clash, "interference"));
    let walls = report.thin_walls.iter().map(|wall| line(wall.required, &wall.location, wall, "min_wall"));
    let interactions = report.interactions.iter().map(|found| Line {
        interaction: Some(found),
        ..line(!found.allowed, &found.location, found, found.class.name())
    });
    let mut lines: Vec<Line> = rules.chain(interactions).chain(walls).chain(clashes).collect();
    lines.sort_by_key(|line| !line.is_error);
    lines
}

pub fn write_errors(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    lines(report).iter().filter(|line| line.is_error).try_for_each(|line| line.write(out))
}
