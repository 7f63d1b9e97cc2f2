//! The interaction relation between pairs of features, after Bidarra and Bronsvoort's taxonomy, and
//! what their surfaces share, after Xu.

mod contact;
mod surface;
mod touch;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, InteractionClass};
use cellform_kernel::Nature;

use crate::evaluation::Evaluation;
use crate::report::Report;
use crate::sentence::number;
use crate::threads::Threads;
pub use surface::{Arrangement, Shared};

/// Two features that interact. Its `Display` is a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Relation {
    /// The feature that acts: the one that was edited, or else the later in precedence.
    pub active: String,
    /// The feature that is acted on.
    pub passive: String,
    /// The natures of the active and the passive feature.
    pub natures: [Nature; 2],
    /// What their shapes have in common.
    pub extent: Extent,
    /// How the later feature depends on the earlier one through attachments.
    pub dependency: Dependency,
    /// The classes of the interactions that either causes in the other.
    pub classes: Vec<InteractionClass>,
    /// What their imprints share, if anything.
    pub shared: Option<Shared>,
}

/// The intersection of two features' shapes, measured in the highest dimension that it has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// They overlap: the interaction is volumetric. In all other cases it is a boundary interaction.
    Volume(f64),
    /// They touch in faces.
    Area(f64),
    /// They touch along edges.
    Length(f64),
    /// They touch in points.
    Point,
}

/// A path in the graph of attachments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependency {
    /// One is attached to the other.
    Immediate,
    /// One is attached to the other through further features.
    NonImmediate,
    /// Neither leads to the other.
    None,
}

impl Dependency {
    /// The name in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Dependency::Immediate => "immediate",
            Dependency::NonImmediate => "non_immediate",
            Dependency::None => "none",
        }
    }

    fn of(active: Feature, passive: Feature) -> Dependency {
        if active.attachments().any(|(_, target)| target.feature().id() == passive.id()) {
            return Dependency::Immediate;
        }
        let (mut open, mut seen) = (vec![active], HashSet::new());
        while let Some(feature) = open.pop() {
            for target in feature.attachments().map(|(_, target)| target.feature()) {
                if target.id() == passive.id() {
                    return Dependency::NonImmediate;
                }
                // Attachments lead to earlier features, so none before the passive one leads to it.
                if target.id() > passive.id() && seen.insert(target.id()) {
                    open.push(target);
                }
            }
        }
        Dependency::None
    }
}

impl Relation {
    /// `"PP"`, `"PN"`, `"NP"` or `"NN"`: the active feature's nature first, P for additive.
    pub fn type_name(&self) -> &'static str {
        match self.natures.map(|nature| nature == Nature::Add) {
            [true, true] => "PP",
            [true, false] => "PN",
            [false, true] => "NP",
            [false, false] => "NN",
        }
    }

    /// `"volumetric"` or `"boundary"`.
    pub fn mode_name(&self) -> &'static str {
        if matches!(self.extent, Extent::Volume(_)) { "volumetric" } else { "boundary" }
    }

    /// With the two roles exchanged.
    pub(crate) fn reversed(self) -> Relation {
        let Relation { active: passive, passive: active, natures: [first, second], .. } = self;
        Relation { active, passive, natures: [second, first], ..self }
    }

    /// Whether it is in none of the nine classes.
    pub fn is_general(&self) -> bool {
        self.classes.is_empty()
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (active, passive) = (&self.active, &self.passive);
        match self.extent {
            Extent::Volume(volume) => write!(f, "`{active}` overlaps `{passive}` by {} mm³", number(volume)),
            Extent::Area(area) => write!(f, "`{active}` touches `{passive}` over {} mm²", number(area)),
            Extent::Length(length) => write!(f, "`{active}` touches `{passive}` along {} mm", number(length)),
            Extent::Point => write!(f, "`{active}` touches `{passive}` in a point"),
        }
    }
}

impl Evaluation {
    /// The pairs of features that interact, by passive and then active feature. `report` is this
    /// evaluation's, and gives each pair its classes.
    pub fn relations(&self, report: &Report) -> Vec<Relation> {
        let mut classes: HashMap<[&str; 2], BTreeSet<InteractionClass>> = HashMap::new();
        for found in &report.interactions {
            for cause in &found.caused_by {
                classes.entry(unordered(&found.feature, cause)).or_default().insert(found.class);
            }
        }
        let mut relations = Vec::new();
        for (part, model) in self.parts() {
            let threads = Threads::for_cells(std::slice::from_ref(model));
            let contacts = contact::contacts(part, model, threads);
            let features = |pair: &[FeatureId; 2]| pair.map(|id| self.solved().feature(id));
            let shared =
                threads.map(&contacts, |(), (pair, contact)| surface::shared(features(pair), contact));
            for ((pair, contact), shared) in contacts.iter().zip(shared) {
                let [passive, active] = features(pair);
                let dependency = Dependency::of(active, passive);
                // A hole in a pocket's floor lies inside the base without having to do with it.
                if dependency == Dependency::NonImmediate && !contact.boundaries_meet {
                    continue;
                }
                let classes = classes.remove(&unordered(active.name(), passive.name())).unwrap_or_default();
                relations.push(Relation {
                    active: active.name().to_owned(),
                    passive: passive.name().to_owned(),
                    natures: [active.nature(), passive.nature()],
                    extent: contact.extent(),
                    dependency,
                    classes: classes.into_iter().collect(),
                    shared,
                });
            }
        }
        relations
    }
}

fn unordered<'a>(a: &'a str, b: &'a str) -> [&'a str; 2] {
    [a.min(b), a.max(b)]
}
