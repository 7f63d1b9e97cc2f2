//! Findings gathered by what causes them, so that one mistake is told once.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, Location};
use cellform_kernel::{EdgeId, Face};
use rustc_hash::FxHashSet;

use crate::groups::joined_by;
use crate::threads::Threads;
use crate::{Evaluation, Finding, Report, Severity};

/// The kinds, from the one that says most about what happened to the one that says least.
const TELLING: [&str; 17] = [
    "constraint",
    "meets",
    "interference",
    "disconnection",
    "absorption",
    "closure",
    "transmutation",
    "break_out",
    "leak",
    "boundary_clearance",
    "volume_clearance",
    "topologic",
    "min_wall",
    "thin",
    "knife_edge",
    "splitting",
    "geometric",
];

/// The findings that one mistake gives: under every class, on every copy of a pattern, and on the features
/// that it runs into. Its `Display` is the sentence of the most telling one.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause<'a> {
    /// The most telling first, each with its place in the report's list and the feature that its victim
    /// is a copy of.
    findings: Vec<(usize, Finding<'a>, Option<&'a str>)>,
}

impl<'a> Cause<'a> {
    /// The gravest and most telling finding.
    pub fn main(&self) -> Finding<'a> {
        self.findings[0].1
    }

    /// All of them, the main one first, each with its place in [`Report::findings`].
    pub fn findings(&self) -> impl Iterator<Item = (usize, Finding<'a>)> {
        self.findings.iter().map(|&(place, finding, _)| (place, finding))
    }

    /// That of the main finding.
    pub fn severity(&self) -> Severity {
        self.main().severity()
    }

    /// That of the main finding.
    pub fn location(&self) -> &'a Location {
        self.main().location()
    }

    /// Takes in a cause that is no graver.
    pub(crate) fn absorb(&mut self, other: Cause<'a>) {
        self.findings.extend(other.findings);
    }

    /// Notes say nothing new beside an error or a warning.
    fn telling(&self) -> impl Iterator<Item = &(usize, Finding<'a>, Option<&'a str>)> {
        let is_note = self.severity() == Severity::Note;
        self.findings.iter().filter(move |(_, finding, _)| is_note || finding.severity() != Severity::Note)
    }

    /// The kinds of its findings, each once. Those of notes are left out unless all are notes.
    pub fn kinds(&self) -> Vec<&'static str> {
        let mut seen = BTreeSet::new();
        self.telling().map(|(_, finding, _)| finding.kind()).filter(|&kind| seen.insert(kind)).collect()
    }

    /// The most telling finding on each other feature that suffers, with copies left out.
    pub fn consequences(&self) -> Vec<Finding<'a>> {
        let mut seen = BTreeSet::new();
        self.telling().filter(|(.., original)| seen.insert(*original)).skip(1).map(|found| found.1).collect()
    }

    /// How many other copies of the main finding's feature suffer as much.
    pub fn copies(&self) -> usize {
        let alike = self
            .findings
            .iter()
            .filter(|found| found.2 == self.findings[0].2 && found.1.severity() == self.severity());
        alike.map(|found| found.1.features().first().copied()).collect::<BTreeSet<_>>().len() - 1
    }
}

impl Display for Cause<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.copies() {
            0 => self.main().fmt(f),
            1 => write!(f, "{}; likewise for 1 more copy", self.main()),
            copies => write!(f, "{}; likewise for {copies} more copies", self.main()),
        }
    }
}

/// Findings that have one in common have one cause.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sign<'a> {
    /// The features involved, with each copy standing for its original.
    Among(BTreeSet<&'a str>),
    /// One feature is involved in both, and they meet at this edge.
    At(FeatureId, EdgeId),
    Rule(&'a str, u32, &'a str),
    Parts(&'a [String; 2]),
    /// One class is at fault for both.
    Class(&'a str, u32),
}

impl Evaluation {
    /// This evaluation's findings by cause, the gravest first and otherwise in the order of their lines.
    ///
    /// It tries no change, so it is quick enough for each step of a drag. People are better told
    /// [`Adviser::causes`](crate::Adviser::causes).
    pub fn causes<'a>(&'a self, report: &'a Report) -> Vec<Cause<'a>> {
        let findings: Vec<Finding> = report.findings().collect();
        let signs = Threads::for_cells(&self.cells).map(&findings, |(), &finding| self.signs(finding));
        let is_note = |place: &usize| findings[*place].severity() == Severity::Note;
        let signs_of = |place: usize| signs[place].iter().map(move |sign| (sign, place));
        let has_notes = (0..findings.len()).any(|place| is_note(&place));
        let grave = (0..findings.len()).filter(|k| has_notes && !is_note(k)).flat_map(signs_of);
        let grave: FxHashSet<&Sign> = grave.map(|(sign, _)| sign).collect();
        // A note joins one graver finding at most, so that it never makes two causes into one.
        let links = (0..findings.len()).flat_map(|place| {
            let host = signs_of(place).find(|(sign, _)| is_note(&place) && grave.contains(sign));
            host.into_iter().chain(signs_of(place).filter(move |_| host.is_none()))
        });
        let (cause_of, _) = joined_by(findings.len(), links);

        let mut causes: BTreeMap<usize, Cause> = BTreeMap::new();
        for (place, (&finding, cause)) in findings.iter().zip(cause_of).enumerate() {
            let victim = finding
                .features()
                .first()
                .map(|&name| self.solved.find(name).map_or(name, Feature::original));
            causes
                .entry(cause)
                .or_insert(Cause { findings: Vec::new() })
                .findings
                .push((place, finding, victim));
        }
        let mut causes: Vec<Cause> = causes.into_values().collect();
        for cause in &mut causes {
            // The feature with most findings is the likeliest to be in the wrong place.
            let mut counts: HashMap<Option<&str>, usize> = HashMap::new();
            let grave = cause.findings.iter().filter(|(_, finding, _)| finding.severity() != Severity::Note);
            grave.for_each(|&(.., victim)| *counts.entry(victim).or_default() += 1);
            cause.findings.sort_by_key(|&(_, finding, victim)| {
                let rank = TELLING.iter().position(|&kind| kind == finding.kind());
                let is_mistake = matches!(finding, Finding::Interaction(found) if found.mistake.is_some());
                (
                    finding.severity(),
                    !is_mistake,
                    rank.unwrap_or(TELLING.len()),
                    std::cmp::Reverse(counts.get(&victim).copied()),
                )
            });
        }
        causes.sort_by_key(|cause| (cause.severity(), &cause.location().file, cause.location().line));
        causes
    }

    fn signs<'a>(&'a self, finding: Finding<'a>) -> Vec<Sign<'a>> {
        let at = finding.location();
        match finding {
            Finding::Rule(rule) => return vec![Sign::Rule(&at.file, at.line, &rule.text)],
            Finding::Clash(clash) => {
                return vec![Sign::Parts(&clash.parts), Sign::Among(self.originals(finding))];
            }
            Finding::Interaction(found) if found.mistake.is_some() => {
                return vec![Sign::Class(&at.file, at.line)];
            }
            _ => {}
        }
        let mut signs = vec![Sign::Among(self.originals(finding))];
        // A wall's faces may be as large as the part, and meet much that has nothing to do with it.
        let is_local = finding.wall().is_none() && !matches!(finding, Finding::Miss(_));
        let Some((model, faces)) = finding.faces(self).filter(|_| is_local) else { return signs };
        let mut involved = self.involved(finding);
        involved.sort_by_key(|feature| feature.name());
        // Each of their solids, with its feature's place among them.
        let mut places: Vec<_> = (involved.iter().enumerate())
            .flat_map(|(place, feature)| feature.owners().map(move |owner| (owner, place)))
            .collect();
        places.sort_unstable();
        places.dedup_by_key(|own| own.0);
        let present = |face: Face<'a>| {
            let found =
                face.sources().iter().map(|source| places.binary_search_by_key(&source.owner, |own| own.0));
            found.flatten().map(|found| places[found].1)
        };
        let own =
            faces.into_iter().filter_map(|id| model.face(id)).filter(|&face| present(face).next().is_some());
        let mut edges: Vec<_> = own.flat_map(|face| face.edges()).collect();
        edges.sort_unstable_by_key(|edge| edge.id());
        edges.dedup_by_key(|edge| edge.id());
        let mut edges_of = vec![Vec::new(); involved.len()];
        for edge in edges {
            edge.radial_faces().flat_map(present).for_each(|place| edges_of[place].push(edge.id()));
        }
        for (feature, mut edges) in involved.iter().zip(edges_of) {
            edges.dedup();
            signs.extend(edges.into_iter().map(|edge| Sign::At(feature.id(), edge)));
        }
        signs
    }

    /// The base touches everything, so it counts only where nothing else is involved.
    pub(crate) fn involved(&self, finding: Finding) -> Vec<Feature<'_>> {
        let all: Vec<Feature> =
            finding.features().into_iter().filter_map(|name| self.solved.find(name)).collect();
        let others: Vec<Feature> = all.iter().copied().filter(|feature| !feature.is_base()).collect();
        if others.is_empty() { all } else { others }
    }

    fn originals(&self, finding: Finding) -> BTreeSet<&str> {
        self.involved(finding).into_iter().map(Feature::original).collect()
    }
}
