//! Findings and advice, for the page.

use cellform_features::Location;
use cellform_interactions::{Interaction, Reaction};
use serde_json::{Value, json};

use super::wire::Wire;
use crate::Overlay;
use crate::session::Session;

/// Advice costs a search of the model for each finding, and nobody reads more than this.
const MOST_ADVISED: usize = 20;

/// The reactions to an interaction, none of which changes what the designer has just set.
pub fn advice(session: &Session, interaction: &Interaction) -> Vec<Reaction> {
    let mut reactions = session.preview.evaluation().advise(session.preview.model(), interaction);
    reactions.retain_mut(|reaction| {
        let Reaction::Adjust { parameters, .. } = reaction else { return true };
        parameters.retain(|name| !session.kept().contains(name));
        !parameters.is_empty()
    });
    reactions
}

fn finding(kind: &str, is_error: bool, text: String, feature: Option<&str>, at: &Location) -> Value {
    json!({ "kind": kind, "error": is_error, "text": text, "feature": feature, "line": at.line, "advice": [] })
}

/// The interactions come first and in the report's order, so that a place in the list names one.
pub fn list(overlay: &Overlay, advised_by: Option<&Session>, wire: &mut Wire) -> Vec<Value> {
    let (report, mut all, mut advised) = (&overlay.report, Vec::new(), 0);
    for found in &report.interactions {
        let (kind, feature) = (found.class.name(), Some(found.feature.as_str()));
        let mut entry = finding(kind, !found.allowed, found.to_string(), feature, &found.location);
        if let Some(session) = advised_by.filter(|_| !found.allowed && advised < MOST_ADVISED) {
            entry["advice"] = advice(session, found).iter().map(ToString::to_string).collect();
            advised += 1;
        }
        all.push(entry);
    }
    for wall in &report.thin_walls {
        all.push(finding(
            "thin_wall",
            wall.required,
            wall.to_string(),
            Some(&wall.features[1]),
            &wall.location,
        ));
    }
    for (entry, highlight) in all.iter_mut().zip(&overlay.highlights) {
        entry["mesh"] = wire.mesh(&highlight.mesh, |_| 0);
    }
    for rule in &report.failed_rules {
        all.push(finding("rule", rule.required, rule.to_string(), rule.feature.as_deref(), &rule.location));
    }
    for clash in &report.clashes {
        all.push(finding("clash", true, clash.to_string(), Some(&clash.features[1]), &clash.location));
    }
    all
}
