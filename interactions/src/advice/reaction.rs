//! One piece of advice, in words and as an edit.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Boundary, Concern, Edit, InteractionClass};

use crate::sentence::{joined, list};

/// Which way to change a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Make it greater.
    Increase,
    /// Make it smaller.
    Decrease,
}

impl Direction {
    /// `increase` or `decrease`.
    pub fn name(self) -> &'static str {
        match self {
            Direction::Increase => "increase",
            Direction::Decrease => "decrease",
        }
    }
}

/// One way to deal with a finding. Its `Display` is a suggestion in words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reaction {
    /// Change numbers that bear on the features involved.
    #[non_exhaustive]
    Adjust {
        /// Parameters, the most direct first, and then numbers in the features' own entries. None of
        /// them is a formula.
        parameters: Vec<String>,
        /// Those of them that an [`Adviser`](crate::Adviser) has seen to help, the best first.
        directions: Vec<(String, Direction)>,
    },
    /// Accept what a transmuted feature has become.
    #[non_exhaustive]
    ChangeClass {
        /// The feature.
        feature: String,
        /// Its new class.
        class: String,
    },
    /// Attach a face to the feature that has covered or lowered its present target.
    #[non_exhaustive]
    Reattach {
        /// The feature.
        feature: String,
        /// Its face.
        face: String,
        /// The new target, as `feature.face`.
        target: String,
    },
    /// Remove an absorbed feature.
    #[non_exhaustive]
    Remove {
        /// The feature.
        feature: String,
    },
    /// Allow the class of interaction on the feature.
    #[non_exhaustive]
    Allow {
        /// The feature.
        feature: String,
        /// The class to allow.
        class: InteractionClass,
    },
    /// Drop a boundary constraint, which is how a topologic interaction is allowed.
    #[non_exhaustive]
    FreeFace {
        /// The feature.
        feature: String,
        /// Its face.
        face: String,
    },
    /// Say that the feature is meant to run into others.
    #[non_exhaustive]
    Meet {
        /// The feature.
        feature: String,
        /// What to add to its `meets`.
        others: Vec<String>,
    },
    /// Allow an interaction or a flaw from its present causes.
    #[non_exhaustive]
    Accept {
        /// The feature.
        feature: String,
        /// What to allow.
        concern: Concern,
        /// From whom. Empty where the feature itself is the cause.
        by: Vec<String>,
    },
}

impl Reaction {
    /// The name in JSON output.
    pub fn name(&self) -> &'static str {
        match self {
            Reaction::Adjust { .. } => "adjust",
            Reaction::ChangeClass { .. } => "change_class",
            Reaction::Reattach { .. } => "reattach",
            Reaction::Remove { .. } => "remove",
            Reaction::Allow { .. } => "allow",
            Reaction::FreeFace { .. } => "free_face",
            Reaction::Meet { .. } => "meet",
            Reaction::Accept { .. } => "accept",
        }
    }

    /// The edit that carries it out. `Adjust` has none, since its values take a search.
    pub fn edit(&self) -> Option<Edit> {
        Some(match self.clone() {
            Reaction::Adjust { .. } => return None,
            Reaction::ChangeClass { feature, class } => Edit::ChangeClass { feature, class },
            Reaction::Reattach { feature, face, target } => Edit::Attach { feature, face, target },
            Reaction::Remove { feature } => Edit::RemoveFeature { feature },
            Reaction::Allow { feature, class } => Edit::Allow { feature, class },
            Reaction::Meet { feature, others } => Edit::Meet { feature, others },
            Reaction::Accept { feature, concern, by } => Edit::Accept { feature, concern, by },
            Reaction::FreeFace { feature, face } => {
                Edit::SetBoundary { feature, face, boundary: Boundary::Free }
            }
        })
    }
}

impl Display for Reaction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Reaction::Adjust { parameters, directions } => {
                let directed = directions.iter().map(|(name, way)| format!("`{name}` ({})", way.name()));
                let (count, names) = match directions.len() {
                    0 => (parameters.len(), list(parameters)),
                    count => (count, joined(directed)),
                };
                write!(f, "change {}{names}", if count == 1 { "" } else { "some of " })
            }
            Reaction::Meet { feature, others } => {
                write!(
                    f,
                    "if they are meant to meet, say so with `meets = {}` on `{feature}`",
                    quoted(others)
                )
            }
            Reaction::Accept { feature, concern, by } if by.is_empty() => {
                write!(f, "accept it, with `allow = [\"{concern}\"]` on `{feature}`")
            }
            Reaction::Accept { feature, concern, by } => {
                let by = quoted(by);
                write!(f, "accept it, with `allow = [{{ class = \"{concern}\", by = {by} }}]` on `{feature}`")
            }
            Reaction::ChangeClass { feature, class } => write!(f, "make `{feature}` a `{class}`"),
            Reaction::Reattach { feature, face, target } => {
                write!(f, "attach `{feature}.{face}` to `{target}`")
            }
            Reaction::Remove { feature } => write!(f, "remove `{feature}`"),
            Reaction::Allow { feature, class } => {
                write!(f, "accept it, with `allow = [\"{class}\"]` on `{feature}`")
            }
            Reaction::FreeFace { feature, face } => {
                write!(f, "accept it, with `boundary = {{ {face} = \"free\" }}` on `{feature}`")
            }
        }
    }
}

/// As a list in a model file.
fn quoted(names: &[String]) -> String {
    format!("[{}]", names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", "))
}
