//! The wire or face that two imprints share, and what it says of how the features lie.

use std::cmp::Reverse;

use cellform_features::Feature;
use cellform_kernel::{Edge, EdgeId, FaceId, VertexId};

use super::contact::Contact;
use crate::groups::joined_by;
use crate::skin::is_additive;
use crate::tolerance::RIGHT_ANGLE;

/// What the imprints of two features share. The ids belong to the cellular model of their part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shared {
    /// Edges alone: a basic interaction.
    #[non_exhaustive]
    Wire {
        /// The edges.
        edges: Vec<EdgeId>,
        /// Their total length.
        length: f64,
        /// Whether they form closed loops.
        closed: bool,
        /// How the features lie.
        arrangement: Arrangement,
        /// The feature that is nested in the other, if one is.
        inner: Option<String>,
    },
    /// Some area: a complex interaction.
    #[non_exhaustive]
    Face {
        /// The cell faces.
        faces: Vec<FaceId>,
        /// Their total area.
        area: f64,
    },
}

/// How two features that share a wire lie to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// One feature opens into the other: the wire is one closed loop of convex edges,
    /// and the inner feature does not go through.
    Nested,
    /// The wire is open: one feature takes away part of the other's outline.
    Overlapping,
    /// The wire is closed, but neither is nested: one feature passes through the other's surface.
    Intersecting,
}

impl Arrangement {
    /// The name in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Arrangement::Nested => "nested",
            Arrangement::Overlapping => "overlapping",
            Arrangement::Intersecting => "intersecting",
        }
    }
}

pub(super) fn shared(pair @ [_, later]: [Feature; 2], contact: &Contact) -> Option<Shared> {
    let (faces, wire) = (&contact.faces, &contact.wire);
    if !faces.is_empty() {
        let area = faces.iter().map(|face| face.area()).sum();
        return Some(Shared::Face { faces: faces.iter().map(|face| face.id()).collect(), area });
    }
    let mut ends: Vec<(VertexId, usize)> = (wire.iter().enumerate())
        .flat_map(|(k, edge)| edge.vertices().into_iter().flatten().map(move |vertex| (vertex.id(), k)))
        .collect();
    ends.sort_unstable();
    let closed = ends.chunk_by(|a, b| a.0 == b.0).all(|meeting| meeting.len() % 2 == 0);
    let (_, loops) = joined_by(wire.len(), ends.into_iter());
    // Material is what both features leave where the later one subtracts, so there the edges are
    // convex. Where it adds, material is what either brings, and they are concave.
    let inner = (closed && loops == 1 && !is_additive(later))
        .then(|| inner(pair, wire))
        .filter(|&inner| !goes_through(inner));
    let arrangement = match closed {
        true if inner.is_some() => Arrangement::Nested,
        true => Arrangement::Intersecting,
        false => Arrangement::Overlapping,
    };
    (!wire.is_empty()).then(|| Shared::Wire {
        edges: wire.iter().map(|edge| edge.id()).collect(),
        length: wire.iter().map(|edge| edge.length()).sum(),
        closed,
        arrangement,
        inner: inner.map(|feature| feature.name().to_owned()),
    })
}

/// Which of two features opens into the other along a loop. The other, its host, is additive, or has
/// the loop on fewer faces, or on flatter ones, or is the larger.
fn inner<'a>([earlier, later]: [Feature<'a>; 2], wire: &[Edge]) -> Feature<'a> {
    let hosting = |feature: Feature| {
        let faces = wire.iter().flat_map(|edge| edge.radial_faces()).filter(|face| face.is_boundary());
        let sources = faces.flat_map(|face| face.sources()).filter(|source| feature.owns(source.owner));
        let mut named: Vec<_> =
            sources.map(|source| feature.part().face_of(source.owner, source.face)).collect();
        named.sort_unstable_by_key(|face| face.index());
        named.dedup_by_key(|face| face.index());
        let volume: f64 = feature.solids().iter().filter_map(|solid| solid.volume().ok()).sum();
        (Reverse(named.len()), named.iter().all(|face| face.plane().is_some()), volume)
    };
    if !is_additive(earlier) && hosting(earlier) < hosting(later) { earlier } else { later }
}

/// Whether the feature has two openings that look in opposite ways.
fn goes_through(feature: Feature) -> bool {
    let openings = || feature.faces().filter(|face| face.is_opening()).filter_map(|face| face.plane());
    openings().any(|one| openings().any(|other| one.air.dot(other.air) < -RIGHT_ANGLE))
}
