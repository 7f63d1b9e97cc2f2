//! Findings and advice, for the page.

use cellform_interactions::{Advice, Explanation, Finding, Reaction, Report};
use serde_json::{Value, json};

use super::wire::Wire;
use crate::Highlight;
use crate::session::Session;

/// Advice costs a search of the model for each finding, and nobody reads more than this.
const MOST_ADVISED: usize = 20;

pub fn explained<'a>(session: &'a Session, report: &'a Report) -> Explanation<'a> {
    Explanation::new(
        session.preview.model(),
        session.preview.evaluation(),
        report,
        Advice::First(MOST_ADVISED),
    )
}

/// The reactions to the finding at a place, none of which changes what the designer has just set.
pub fn advice(session: &Session, explained: &Explanation, place: usize) -> Vec<Reaction> {
    let mut reactions = explained.advice(place).to_vec();
    reactions.retain_mut(|reaction| {
        let Reaction::Adjust { parameters, directions, .. } = reaction else { return true };
        parameters.retain(|name| !session.kept().contains(name));
        directions.retain(|(name, _)| parameters.contains(name));
        !parameters.is_empty()
    });
    reactions
}

fn entry(finding: Finding) -> Value {
    json!({
        "kind": finding.kind(),
        "error": finding.is_error(),
        "severity": finding.severity().name(),
        "text": finding.to_string(),
        "feature": finding.features().first(),
        "line": finding.location().line,
        "advice": [],
        "wall": finding.wall().map(|wall| json!({ "span": wall.points.map(|end| end.to_array()), "thickness": wall.thickness })),
    })
}

/// In the report's order, so that a place in the list names a finding. Each has the place of the `main`
/// finding of its cause, and that one has a `summary` of them all.
pub fn list(
    (report, lit): (&Report, &[Highlight]),
    session: &Session,
    is_advised: bool,
    wire: &mut Wire,
) -> Vec<Value> {
    let mut all: Vec<Value> = report.findings().map(entry).collect();
    for (entry, highlight) in all.iter_mut().zip(lit) {
        entry["mesh"] = wire.mesh(&highlight.mesh, |_| 0.0);
    }
    // Joining causes takes trials, for which a step of a drag has no time.
    let explained = is_advised.then(|| explained(session, report));
    let apart = || session.preview.evaluation().causes(report);
    for cause in explained.as_ref().map_or_else(apart, |explained| explained.causes().to_vec()) {
        let Some((main, _)) = cause.findings().next() else { continue };
        cause.findings().for_each(|(place, _)| all[place]["main"] = main.into());
        let also: Vec<String> = cause.consequences().iter().map(ToString::to_string).collect();
        all[main]["summary"] = json!({ "text": cause.to_string(), "kinds": cause.kinds(), "also": also });
    }
    if let Some(explained) = &explained {
        for (place, entry) in all.iter_mut().enumerate() {
            entry["advice"] = advice(session, explained, place).iter().map(ToString::to_string).collect();
        }
    }
    all
}
