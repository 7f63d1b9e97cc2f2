//! Findings as a search sees them.

use cellform_features::{Feature, Solved};
use cellform_interactions::Finding;
use cellform_kernel::Nature;

use crate::problem::{Subject, Violation};
use crate::survey::{Relation, Tie};

/// The base touches everything, so naming it would join all faults into one.
pub(crate) fn involving(solved: &Solved, features: &[&str]) -> Subject {
    let is_base = |name: &str| solved.parts().any(|part| part.base().name() == name);
    let mut names: Vec<String> =
        features.iter().filter(|name| !is_base(name)).map(|&name| name.into()).collect();
    if names.is_empty() {
        names.extend(features.first().map(|&name| name.into()));
    }
    Subject::Features(names)
}

/// What would end a finding.
fn ties(solved: &Solved, finding: Finding) -> Vec<Tie> {
    let features: Vec<Feature> =
        finding.features().into_iter().filter_map(|name| solved.find(name)).collect();

    // Only its detector knows what would end one of the user's own.
    if matches!(finding, Finding::Detected(_)) {
        return Vec::new();
    }
    let Some((&victim, causes)) = features.split_first() else { return Vec::new() };
    let tie = |&cause: &Feature| match finding {
        Finding::Miss(_) => Tie::new(Relation::Meeting, victim, cause),
        Finding::Clash(_) => Tie::new(Relation::Apart, victim, cause),
        Finding::Flaw(_) if (victim.nature(), cause.nature()) == (Nature::Remove, Nature::Add) => {
            Tie::new(Relation::Inside, victim, cause)
        }
        _ => Tie::ending_harm(victim, cause),
    };
    // With none to blame, it has left its base.
    let base = [victim.part().base()];
    (if causes.is_empty() { &base } else { causes })
        .iter()
        .filter(|cause| cause.id() != victim.id())
        .map(tie)
        .collect()
}

/// For a finding in the geometry.
pub(crate) fn violation(solved: &Solved, finding: Finding) -> Violation {
    let (kind, features) = (finding.kind(), finding.features());
    let own = features.first().copied().unwrap_or_default();
    let label = match (finding, finding.qualifier()) {
        (Finding::Interaction(_), Some(qualifier)) => format!("{kind}: {own} ({qualifier})"),
        (Finding::Wall(_) | Finding::Clash(_), Some(earlier)) => format!("{kind}: {earlier} and {own}"),
        (_, Some(other)) => format!("{kind}: {own} and {other}"),
        (_, None) => format!("{kind}: {own}"),
    };
    let subject = match finding {
        Finding::Clash(clash) => Subject::Features(clash.features.to_vec()),
        _ => involving(solved, &features),
    };
    let is_measured = finding.wall().is_some_and(|wall| wall.thickness > 0.0);
    Violation { label, subject, size: finding.size(), ties: ties(solved, finding), is_measured }
}
