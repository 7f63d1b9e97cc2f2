//! Findings and advice, for the page.

use cellform_interactions::{Adviser, Finding, Reaction, Report, Severity};
use serde_json::{Value, json};

use super::wire::Wire;
use crate::Overlay;
use crate::session::Session;

/// Advice costs a search of the model for each finding, and nobody reads more than this.
const MOST_ADVISED: usize = 20;

/// The reactions to each of a report's findings, none of which changes what the designer has just set.
pub fn advice(session: &Session, report: &Report) -> Vec<Vec<Reaction>> {
    let evaluation = session.preview.evaluation();
    let mut adviser = Adviser::new(evaluation, session.preview.model(), report);
    let mut all = vec![Vec::new(); report.findings().count()];
    let causes = evaluation.causes(report);
    let main = causes.iter().flat_map(|cause| cause.findings().take(1));
    let findings = main.chain(causes.iter().flat_map(|cause| cause.findings().skip(1)));
    for (place, finding) in
        findings.filter(|(_, found)| found.severity() != Severity::Note).take(MOST_ADVISED)
    {
        all[place] = adviser.advise(finding);
        all[place].retain_mut(|reaction| {
            let Reaction::Adjust { parameters, directions, .. } = reaction else { return true };
            parameters.retain(|name| !session.kept().contains(name));
            directions.retain(|(name, _)| parameters.contains(name));
            !parameters.is_empty()
        });
    }
    all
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
    })
}

/// In the report's order, so that a place in the list names a finding. Each has the place of the `main`
/// finding of its cause, and that one has a `summary` of them all.
pub fn list(overlay: &Overlay, session: &Session, is_advised: bool, wire: &mut Wire) -> Vec<Value> {
    let mut all: Vec<Value> = overlay.report.findings().map(entry).collect();
    for (entry, highlight) in all.iter_mut().zip(&overlay.lit) {
        entry["mesh"] = wire.mesh(&highlight.mesh, |_| 0);
    }
    for cause in session.preview.evaluation().causes(&overlay.report) {
        let Some((main, _)) = cause.findings().next() else { continue };
        cause.findings().for_each(|(place, _)| all[place]["main"] = main.into());
        let also: Vec<String> = cause.consequences().iter().map(ToString::to_string).collect();
        all[main]["summary"] = json!({ "text": cause.to_string(), "kinds": cause.kinds(), "also": also });
    }
    let advice = if is_advised { advice(session, &overlay.report) } else { Vec::new() };
    for (entry, reactions) in all.iter_mut().zip(advice) {
        entry["advice"] = reactions.iter().map(ToString::to_string).collect();
    }
    all
}
