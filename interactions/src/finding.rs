//! Any one thing that a check found, for those who show or count them all alike.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FlawKind, Location};
use cellform_kernel::{CellularModel, FaceId};

use crate::{Clash, Detected, Evaluation, FailedRule, Flaw, Interaction, Miss, ThinWall};

/// How much a finding matters, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It makes the model invalid.
    Error,
    /// It would, if the model were strict.
    Warning,
    /// It is allowed, or a constraint that is not required.
    Note,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

/// An entry of [`Report::findings`](crate::Report::findings). Its `Display` is a sentence for the designer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding<'a> {
    /// One of the nine classes.
    Interaction(&'a Interaction),
    /// A wall that breaks a `min_wall`.
    Wall(&'a ThinWall),
    /// A rule that does not hold.
    Rule(&'a FailedRule),
    /// Two parts that overlap.
    Clash(&'a Clash),
    /// A leak, a break-out, a knife edge or a thin wall.
    Flaw(&'a Flaw),
    /// A `meets` that does not hold.
    Miss(&'a Miss),
    /// What a detector of the user's own found.
    Detected(&'a Detected),
}

impl<'a> Finding<'a> {
    /// The name of its class, kind of flaw or detector, or `min_wall`, `constraint`, `interference` or `meets`.
    pub fn kind(self) -> &'static str {
        match self {
            Finding::Interaction(found) => found.class.name(),
            Finding::Wall(_) => "min_wall",
            Finding::Rule(_) => "constraint",
            Finding::Clash(_) => "interference",
            Finding::Flaw(flaw) => flaw.kind.name(),
            Finding::Miss(_) => "meets",
            Finding::Detected(found) => found.kind,
        }
    }

    /// How much it matters.
    pub fn severity(self) -> Severity {
        let (is_error, otherwise) = match self {
            Finding::Interaction(found) => (!found.allowed, Severity::Note),
            Finding::Wall(wall) => (wall.required, Severity::Note),
            Finding::Rule(rule) => (rule.required, Severity::Note),
            Finding::Flaw(flaw) => (flaw.is_error, Severity::Warning),
            Finding::Detected(found) => (found.is_error, Severity::Warning),
            Finding::Clash(_) | Finding::Miss(_) => return Severity::Error,
        };
        if is_error { Severity::Error } else { otherwise }
    }

    /// Whether it makes the model invalid.
    pub fn is_error(self) -> bool {
        self.severity() == Severity::Error
    }

    /// The line of the feature or constraint that it is about.
    pub fn location(self) -> &'a Location {
        match self {
            Finding::Interaction(found) => &found.location,
            Finding::Wall(wall) => &wall.location,
            Finding::Rule(rule) => &rule.location,
            Finding::Clash(clash) => &clash.location,
            Finding::Flaw(flaw) => &flaw.location,
            Finding::Miss(miss) => &miss.location,
            Finding::Detected(found) => &found.location,
        }
    }

    /// The feature that suffers it, and then those that cause it. A rule of the model has none.
    pub fn features(self) -> Vec<&'a str> {
        let (own, others): (Option<&String>, &[String]) = match self {
            Finding::Interaction(Interaction { feature, caused_by, .. })
            | Finding::Detected(Detected { feature, caused_by, .. })
            | Finding::Flaw(Flaw { feature, caused_by, .. }) => (Some(feature), caused_by),
            Finding::Wall(ThinWall { features, .. }) | Finding::Clash(Clash { features, .. }) => {
                (features.last(), &features[..1])
            }
            Finding::Miss(miss) => (miss.features.first(), &miss.features[1..]),
            Finding::Rule(rule) => (rule.feature.as_ref(), &[]),
        };
        own.into_iter().chain(others).map(String::as_str).collect()
    }

    /// What tells it from others of its kind on the same feature: a face, a dimension, the other feature
    /// or the rule.
    pub fn qualifier(self) -> Option<&'a str> {
        match self {
            Finding::Interaction(found) => found.qualifier(),
            Finding::Rule(rule) => Some(&rule.text),
            Finding::Miss(miss) => Some(&miss.names[1]),
            Finding::Flaw(Flaw { kind: FlawKind::Leak | FlawKind::BreakOut, .. }) => None,
            _ => self.features().get(1).copied(),
        }
    }

    /// The same for the same finding in any state of the model.
    pub(crate) fn identity(self) -> (&'static str, Option<&'a str>, Option<&'a str>) {
        let own = if let Finding::Miss(miss) = self {
            Some(&*miss.names[0])
        } else {
            self.features().first().copied()
        };
        (self.kind(), own, self.qualifier())
    }

    /// Whether `other` is the same finding, perhaps in another state of the model.
    pub fn is_same(self, other: Finding) -> bool {
        self.identity() == other.identity()
    }

    /// How much offends, as a length where it is one. It shrinks as the model nears one without it.
    pub fn size(self) -> f64 {
        match self {
            Finding::Interaction(found) => found.size,
            Finding::Wall(wall) => wall.minimum - wall.thickness,
            Finding::Rule(rule) => (rule.sides.0 - rule.sides.1).abs(),
            Finding::Clash(clash) => clash.volume.cbrt(),
            Finding::Flaw(flaw) => flaw.size,
            Finding::Miss(miss) => miss.gap,
            Finding::Detected(found) => found.size,
        }
    }

    /// The wall that is too thin, if that is what it is about.
    pub fn wall(self) -> Option<&'a ThinWall> {
        match self {
            Finding::Wall(wall) => Some(wall),
            Finding::Flaw(flaw) => flaw.wall.as_deref(),
            _ => None,
        }
    }

    /// The faces to light, and the cellular model that holds them: that of a part of `evaluation`, or for
    /// a clash that of all parts together. None for a rule.
    pub fn faces<'e>(self, evaluation: &'e Evaluation) -> Option<(&'e CellularModel, Vec<FaceId>)>
    where
        'a: 'e,
    {
        let (part, faces) = match self {
            Finding::Interaction(found) => (found.part, offending(found, evaluation)?),
            Finding::Wall(ThinWall { part, cell_faces, .. })
            | Finding::Miss(Miss { part, cell_faces, .. }) => (*part, cell_faces.to_vec()),
            Finding::Flaw(Flaw { part, faces, .. }) | Finding::Detected(Detected { part, faces, .. }) => {
                (*part, faces.clone())
            }
            Finding::Clash(clash) => return Some(clash.overlap.faces()),
            Finding::Rule(_) => return None,
        };
        Some((evaluation.cells.get(part)?, faces))
    }
}

/// Some classes are about cells alone, and some about the feature as a whole.
fn offending(found: &Interaction, evaluation: &Evaluation) -> Option<Vec<FaceId>> {
    let model = evaluation.cells.get(found.part)?;
    Some(if !found.faces.is_empty() {
        found.faces.clone()
    } else if !found.cells.is_empty() {
        let cells = found.cells.iter().filter_map(|&id| model.cell(id));
        cells.flat_map(|cell| cell.faces()).map(|(face, _)| face.id()).collect()
    } else {
        let owners = evaluation.solved().find(&found.feature).into_iter().flat_map(Feature::owners);
        owners.flat_map(|owner| model.faces_of(owner)).map(|(face, _)| face.id()).collect()
    })
}

impl Display for Finding<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Finding::Interaction(found) => found.fmt(f),
            Finding::Wall(wall) => wall.fmt(f),
            Finding::Rule(rule) => rule.fmt(f),
            Finding::Clash(clash) => clash.fmt(f),
            Finding::Flaw(flaw) => flaw.fmt(f),
            Finding::Miss(miss) => miss.fmt(f),
            Finding::Detected(found) => found.fmt(f),
        }
    }
}
