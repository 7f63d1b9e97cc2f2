//! Outcomes, samples and stretches as JSON.

use cellform_features::json::{merged, object};
use serde_json::{Value, json};

use crate::{Candidate, Conflict, Outcome, Sample, Stretch, Sturdier};

fn changes_json(candidate: &Candidate) -> Value {
    let changes = candidate.changes.iter();
    object(changes.map(|change| (change.parameter.as_str(), json!({ "from": change.from, "to": change.to }))))
}

fn wall_json(candidate: &Candidate) -> Option<Value> {
    let wall = candidate.thinnest_wall.as_ref()?;
    Some(json!({ "features": wall.features, "faces": wall.faces, "thickness": wall.thickness }))
}

fn repair_json(repair: &Candidate) -> Value {
    json!({ "changes": changes_json(repair), "objective": repair.objective, "thinnest_wall": wall_json(repair) })
}

fn conflict_json(conflict: &Conflict) -> Value {
    let ranges = conflict.ranges.iter().map(|end| {
        let name = if end.is_upper { "max" } else { "min" };
        json!({ "parameter": end.parameter, "end": name, "value": end.value, "needed": end.needed })
    });
    json!({ "conditions": conflict.conditions, "ranges": ranges.collect::<Value>() })
}

impl Outcome {
    /// As `cellform repair --json` prints it.
    pub fn to_json(&self, sturdier: Option<&Sturdier>) -> Value {
        let closest = self.closest.as_ref();
        let unsolvable =
            self.unsolvable.as_ref().map(|error| json!({ "valid": false, "error": error.to_string() }));
        let flips = self.best().into_iter().flat_map(|best| &best.flips).map(|flip| flip.message.as_str());
        let with_margin = sturdier.map(|Sturdier { margin, repair }| {
            let fields = json!({ "margin": margin, "found": repair.is_some() });
            merged(fields, repair.as_ref().map_or(Value::Null, repair_json))
        });
        json!({
            "found": self.best().is_some(),
            "samples": self.samples,
            "changes": self.best().map_or(json!({}), changes_json),
            "thinnest_wall": self.best().and_then(wall_json),
            "with_margin": with_margin,
            "flips": flips.collect::<Value>(),
            "alternatives": self.repairs.iter().map(repair_json).collect::<Value>(),
            "closest": closest.map(|attempt| merged(json!({ "changes": changes_json(attempt) }), attempt.report.to_json())),
            "conflicts": self.conflicts.iter().map(conflict_json).collect::<Value>(),
            "stop": self.stop.name(),
            "pruned": self.pruned,
            "refused": self.refused,
            "original": merged(self.original.to_json(), unsolvable.unwrap_or_default()),
        })
    }
}

impl Sample {
    /// As a line of `cellform sweep --json`. `names` are the sweep's parameters.
    pub fn to_json(&self, names: &[String]) -> Value {
        json!({
            "index": self.index,
            "parameters": object(names.iter().map(String::as_str).zip(self.values.iter().copied())),
            "status": self.status.name(),
            "violations": self.status.violations(),
            "flipped": self.flipped,
        })
    }
}

impl Stretch {
    /// As an entry of `stretches` in `cellform map --json`.
    pub fn to_json(&self) -> Value {
        json!({
            "from": self.from,
            "to": self.to,
            "status": self.status.name(),
            "violations": self.status.violations(),
            "flipped": self.flipped,
        })
    }
}
