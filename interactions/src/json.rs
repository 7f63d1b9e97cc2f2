//! A report as JSON.

use cellform_features::json::{located, merged, object};
use serde_json::{Value, json};

use crate::{
    Detail, Explanation, Extent, Finding, Interaction, Reaction, Relation, Report, Severity, Shared, ThinWall,
};

impl Interaction {
    /// As an entry of `interactions` in `cellform check --json`, without its advice.
    pub fn to_json(&self) -> Value {
        interaction_json(self)
    }
}

impl Relation {
    /// As an entry of `relations` in `cellform check --json`.
    pub fn to_json(&self) -> Value {
        relation_json(self)
    }
}

impl Reaction {
    /// As an entry of `advice` in `cellform check --json`.
    pub fn to_json(&self) -> Value {
        reaction_json(self)
    }
}

impl Finding<'_> {
    /// The fields that findings of all sorts have.
    pub fn to_json(self) -> Value {
        let fields = json!({
            "kind": self.kind(),
            "severity": self.severity().name(),
            "features": self.features(),
            "size": self.size(),
        });
        located(fields, self, self.location())
    }
}

fn interaction_json(found: &Interaction) -> Value {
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

fn wall_json(wall: &ThinWall) -> Value {
    let fields = json!({
        "features": wall.features,
        "faces": wall.faces,
        "thickness": wall.thickness,
        "minimum": wall.minimum,
        "required": wall.required,
        "points": wall.points.map(|point| point.to_array()),
    });
    located(fields, wall, &wall.location)
}

/// The list that a finding stands in, and its entry there.
fn entry(finding: Finding) -> (&'static str, Value) {
    let (list, fields) = match finding {
        Finding::Interaction(found) => return ("interactions", interaction_json(found)),
        Finding::Wall(wall) => return ("thin_walls", wall_json(wall)),
        Finding::Rule(rule) => (
            "failed_constraints",
            json!({ "rule": rule.text, "required": rule.required, "left": rule.sides.0, "right": rule.sides.1 }),
        ),
        Finding::Clash(clash) => (
            "interferences",
            json!({ "parts": clash.parts, "features": clash.features, "volume": clash.volume }),
        ),
        Finding::Miss(miss) => {
            ("misses", json!({ "feature": miss.names[0], "meets": miss.names[1], "gap": miss.gap }))
        }
        Finding::Flaw(flaw) => {
            let common = json!({
                "kind": flaw.kind.name(),
                "feature": flaw.feature,
                "error": flaw.is_error,
                "caused_by": flaw.caused_by,
                "faces": flaw.named_faces,
                "point": flaw.point.to_array(),
                "size": flaw.size,
            });
            let wall = flaw
                .wall
                .as_ref()
                .map(|wall| json!({ "thickness": wall.thickness, "minimum": wall.minimum }));
            ("warnings", merged(common, wall.unwrap_or_default()))
        }
        Finding::Detected(found) => (
            "detected",
            json!({ "kind": found.kind, "feature": found.feature, "error": found.is_error, "caused_by": found.caused_by }),
        ),
    };
    (list, located(fields, finding, finding.location()))
}

/// The findings, sorted into a list for each sort. `more` gives further fields for the one at a place.
fn lists(report: &Report, more: impl Fn(usize, Finding) -> Value) -> Value {
    let empty = [
        "interactions",
        "failed_constraints",
        "thin_walls",
        "interferences",
        "misses",
        "warnings",
        "detected",
    ];
    let mut lists: Vec<(&str, Vec<Value>)> = empty.map(|name| (name, Vec::new())).into();
    let mut push = |name: &str, entry: Value| {
        lists
            .iter_mut()
            .filter(|list| list.0 == name)
            .zip([entry])
            .for_each(|(list, entry)| list.1.push(entry));
    };
    for (place, finding) in report.findings().enumerate() {
        let (list, fields) = entry(finding);
        push(list, merged(fields, more(place, finding)));
        if let Finding::Flaw(flaw) = finding {
            flaw.wall.iter().filter(|_| flaw.is_error).for_each(|wall| push("thin_walls", wall_json(wall)));
        }
    }
    merged(json!({ "valid": report.is_valid() }), object(lists))
}

impl Report {
    /// The verdict, a list for each sort of finding, and all of them in `findings`.
    pub fn to_json(&self) -> Value {
        let findings: Value = self.findings().map(Finding::to_json).collect();
        merged(lists(self, |_, _| Value::Null), json!({ "findings": findings }))
    }
}

impl Explanation<'_> {
    /// As `cellform check --json` prints it.
    pub fn to_json(&self) -> Value {
        let (report, evaluation) = (self.report(), self.evaluation());
        let mut cause_of = vec![0; report.findings().count()];
        for (number, cause) in self.causes().iter().enumerate() {
            cause.findings().for_each(|(place, _)| cause_of[place] = number);
        }
        let more = |place: usize, finding: Finding| {
            let advice =
                || json!({ "advice": self.advice(place).iter().map(reaction_json).collect::<Value>() });
            let advice = (finding.severity() != Severity::Note).then(advice);
            merged(json!({ "cause": cause_of[place] }), advice.unwrap_or_default())
        };
        let mut fields = lists(report, more);
        if let Some(warnings) = fields["warnings"].as_array_mut() {
            let own = self.model_warnings();
            warnings.splice(
                0..0,
                own.map(|(kind, own)| located(json!({ "kind": kind }), &own.message, &own.location)),
            );
        }
        let listed =
            |(finding, cause): (Finding, usize)| merged(finding.to_json(), json!({ "cause": cause }));
        let relations = evaluation.relations(report);
        let general = relations.iter().filter(|relation| relation.is_general());
        let more = json!({
            "findings": report.findings().zip(cause_of).map(listed).collect::<Value>(),
            "parameters": object(evaluation.solved().parameters()),
            "relations": relations.iter().map(relation_json).collect::<Value>(),
            "general": general.map(|pair| json!({ "active": pair.active, "passive": pair.passive })).collect::<Value>(),
        });
        merged(fields, more)
    }
}

fn reaction_json(reaction: &Reaction) -> Value {
    let arguments = match reaction {
        Reaction::Adjust { parameters, directions, .. } => {
            let directions = object(directions.iter().map(|(name, way)| (name.as_str(), way.name())));
            json!({ "parameters": parameters, "directions": directions })
        }
        Reaction::Meet { feature, others, .. } => json!({ "feature": feature, "meets": others }),
        Reaction::Accept { feature, concern, by, .. } => {
            json!({ "feature": feature, "class": concern.name(), "by": by })
        }
        Reaction::ChangeClass { feature, class, .. } => json!({ "feature": feature, "class": class }),
        Reaction::Reattach { feature, face, target, .. } => {
            json!({ "feature": feature, "face": face, "target": target })
        }
        Reaction::Remove { feature, .. } => json!({ "feature": feature }),
        Reaction::Allow { feature, class, .. } => json!({ "feature": feature, "class": class.name() }),
        Reaction::FreeFace { feature, face, .. } => json!({ "feature": feature, "face": face }),
    };
    merged(json!({ "reaction": reaction.name(), "message": reaction.to_string() }), arguments)
}

fn relation_json(relation: &Relation) -> Value {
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
        None => Value::Null,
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
