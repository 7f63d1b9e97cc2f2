//! What a model says is meant: which features meet, and what each may suffer.

use crate::error::Location;
use crate::keywords::{Concern, FlawKind};
use crate::{Feature, FeatureId, Solved};

/// What a `meets` asks for: some feature on one side shares volume with another on the other side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Meeting<'a> {
    /// The feature or group that asks for it, and the one that it names.
    pub names: [&'a str; 2],
    /// The features that each name stands for, ascending.
    pub sides: [&'a [FeatureId]; 2],
    /// Where the second is named.
    pub location: &'a Location,
}

impl Solved {
    /// What every `meets` asks for. A pattern on either side gives one for each of its copies.
    pub fn meetings(&self) -> impl ExactSizeIterator<Item = Meeting<'_>> {
        self.structure.layout.meetings.iter().map(|meeting| Meeting {
            names: meeting.nodes.map(|node| self.structure.tree.nodes[node].name.as_str()),
            sides: meeting.sides.each_ref().map(|side| &side[..]),
            location: &meeting.at,
        })
    }
}

impl Feature<'_> {
    fn names(self, concern: Option<Concern>, other: Feature) -> bool {
        let mut lists = self.record.intent.iter().filter(|(own, _)| *own == concern);
        other.id != self.id && lists.any(|(_, features)| features.binary_search(&other.id).is_ok())
    }

    /// Whether a `meets` on either feature says that what they do to each other is meant.
    pub fn intends(self, other: Feature) -> bool {
        self.names(None, other) || other.names(None, self)
    }

    /// Whether it has a `meets` or a `by` of its own, or from a group around it.
    pub fn names_others(self) -> bool {
        !self.record.intent.is_empty()
    }

    /// Whether it may suffer something if `cause` is what causes it.
    pub fn accepts(self, concern: impl Into<Concern>, cause: Feature) -> bool {
        let (concern, allowed) = (concern.into(), self.node().instance.allowed);
        allowed.contains(concern) || (self.names(Some(concern), cause) && !allowed.forbids(concern))
    }

    /// Whether a flaw in it makes the model invalid, unless it [`accepts`](Feature::accepts) that.
    pub fn forbids(self, kind: FlawKind) -> bool {
        self.solved.is_strict() || self.node().instance.allowed.forbids(kind.into())
    }
}
