//! Says that what the features already do to each other is meant, as narrowly as the check lets it be said.

use std::collections::{BTreeMap, BTreeSet};

use cellform_features::{Error, FeatureId, InteractionClass, Model};
use cellform_interactions::{Evaluation, Finding, Report};

use super::numbers::{list, quoted};
use super::text::key_list;
use super::{Draft, REMAINDER};
use crate::source::Source;

/// Meetings, then causes, then causes that those brought out, then anything; and the last verdict.
const PASSES: usize = 6;

#[derive(Default)]
pub struct Intent {
    meets: BTreeSet<String>,
    /// Faces that are let off their boundary constraint.
    free: BTreeSet<String>,
    /// Each kind with its causes. None for any cause.
    allows: BTreeMap<&'static str, Option<BTreeSet<String>>>,
}

impl Intent {
    pub fn text(&self) -> String {
        let names = |names: &BTreeSet<String>| names.iter().map(|name| quoted(name)).collect::<Vec<_>>();
        let allow = |(kind, causes): (&&str, &Option<BTreeSet<String>>)| match causes {
            Some(causes) => format!("{{ class = \"{kind}\", by = {} }}", list(names(causes))),
            None => quoted(kind),
        };
        let free: Vec<String> = self.free.iter().map(|face| format!("{face} = \"free\"")).collect();
        let boundary =
            if free.is_empty() { String::new() } else { format!("boundary = {{ {} }}\n", free.join(", ")) };
        key_list("meets", names(&self.meets)) + &boundary + &key_list("allow", self.allows.iter().map(allow))
    }

    /// From these causes. If that says nothing new, from any.
    fn allow(&mut self, kind: &'static str, causes: BTreeSet<String>) {
        let known = self.allows.entry(kind).or_insert_with(|| Some(BTreeSet::new()));
        *known = known.take().filter(|known| !causes.is_subset(known)).map(|known| &known | &causes);
    }
}

impl Draft {
    fn intent_of(&mut self, name: &str) -> Option<&mut Intent> {
        let own = self.entries.iter_mut().find(|entry| entry.name == name).map(|entry| &mut entry.intent);
        own.or((name == REMAINDER).then_some(&mut self.remainder_intent))
    }

    /// Lets each two entries meet that do something to each other, if all their copies share volume. Says whether
    /// any do.
    fn add_meetings(&mut self, evaluation: &Evaluation, report: &Report) -> bool {
        let (solved, mut sharing) = (evaluation.solved(), BTreeSet::<(FeatureId, &str)>::new());
        for (part, cells) in evaluation.parts() {
            for owners in cells.cells().map(|cell| cell.owners()) {
                let features = || owners.iter().map(|&owner| part.feature_of(owner));
                sharing.extend(
                    features().flat_map(|own| features().map(move |other| (own.id(), other.entry()))),
                );
            }
        }
        let all_meet = |own: &str, other: &str| {
            solved
                .features()
                .filter(|feature| feature.entry() == own)
                .all(|feature| sharing.contains(&(feature.id(), other)))
        };
        let mut has_any = false;
        for found in report.interactions.iter().filter(|found| found.class != InteractionClass::Absorption) {
            for cause in &found.caused_by {
                let (Some(a), Some(b)) = (solved.find(&found.feature), solved.find(cause)) else { continue };
                let [earlier, later] = if a.id() < b.id() { [a, b] } else { [b, a] };
                let (own, other) = (later.entry(), earlier.entry());
                if !earlier.is_base() && own != other && all_meet(own, other) && all_meet(other, own) {
                    has_any |=
                        self.intent_of(own).is_some_and(|intent| intent.meets.insert(other.to_owned()));
                }
            }
        }
        has_any
    }

    fn allow_errors(&mut self, evaluation: &Evaluation, report: &Report) {
        let entry = |name: &str| evaluation.solved().find(name).map(|feature| feature.entry());
        let mut wanted: BTreeMap<(&str, &'static str), BTreeSet<String>> = BTreeMap::new();
        for finding in report.findings().filter(|finding| finding.is_error()) {
            let features = finding.features();
            let Some(own) = features.first().and_then(|name| entry(name)) else { continue };
            match finding {
                Finding::Interaction(found) if found.class == InteractionClass::Topologic => {
                    self.intent_of(own)
                        .into_iter()
                        .for_each(|intent| intent.free.extend(found.qualifier().map(str::to_owned)));
                }
                Finding::Interaction(_) | Finding::Flaw(_) => {
                    // Only a pattern may name itself.
                    let is_pattern = self.entries.iter().any(|entry| entry.name == own && entry.count() > 1);
                    let causes = features[1..]
                        .iter()
                        .filter_map(|name| entry(name))
                        .filter(|&cause| cause != own || is_pattern);
                    wanted.entry((own, finding.kind())).or_default().extend(causes.map(str::to_owned));
                }
                _ => {}
            }
        }
        for ((own, kind), causes) in wanted {
            self.intent_of(own).into_iter().for_each(|intent| intent.allow(kind, causes.clone()));
        }
    }

    /// The finished model, and whether it is valid. Its solids are those that were certified.
    pub fn with_intent(&mut self, source: &Source) -> Result<(Model, bool), Error> {
        let mut pass = 0;
        loop {
            let model = source.model(&self.text(true).0)?;
            let checked =
                Evaluation::new(model.solve()?).and_then(|evaluation| Ok((evaluation.check()?, evaluation)));
            let Ok((report, evaluation)) = checked else { return Ok((model, false)) };
            pass += 1;
            if pass == 1 && self.add_meetings(&evaluation, &report) {
                // A meeting that holds never adds a finding.
                if report.is_valid() {
                    return Ok((source.model(&self.text(true).0)?, true));
                }
            } else if report.is_valid() || pass == PASSES {
                return Ok((model, report.is_valid()));
            } else {
                self.allow_errors(&evaluation, &report);
            }
        }
    }
}
