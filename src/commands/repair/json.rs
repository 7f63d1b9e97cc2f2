//! The outcome of a repair, for programs.

use cellform::Outcome;
use cellform::sampling::{Candidate, Conflict};
use serde_json::{Value, json};

use super::Sturdier;
use crate::findings::{merged, object, report_json};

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

pub fn outcome_json(outcome: &Outcome, sturdier: Option<&Sturdier>) -> Value {
    let closest = outcome.closest.as_ref();
    let unsolvable =
        outcome.unsolvable.as_ref().map(|error| json!({ "valid": false, "error": error.to_string() }));
    let flips = outcome.best().into_iter().flat_map(|best| &best.flips).map(|flip| flip.message.as_str());
    let with_margin = sturdier.map(|Sturdier { margin, repair }| {
        let fields = json!({ "margin": margin, "found": repair.is_some() });
        merged(fields, repair.as_ref().map_or(Value::Null, repair_json))
    });
    json!({
        "found": outcome.best().is_some(),
        "samples": outcome.samples,
        "changes": outcome.best().map_or(json!({}), changes_json),
        "thinnest_wall": outcome.best().and_then(wall_json),
        "with_margin": with_margin,
        "flips": flips.collect::<Value>(),
        "alternatives": outcome.repairs.iter().map(repair_json).collect::<Value>(),
        "closest": closest.map(|attempt| merged(json!({ "changes": changes_json(attempt) }), report_json(&attempt.report))),
        "conflicts": outcome.conflicts.iter().map(conflict_json).collect::<Value>(),
        "stop": outcome.stop.name(),
        "pruned": outcome.pruned,
        "refused": outcome.refused,
        "original": merged(report_json(&outcome.original), unsolvable.unwrap_or_default()),
    })
}
