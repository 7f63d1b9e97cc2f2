//! Faces that run into each other, and so form a corner and no wall.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use cellform_features::{FeatureId, Part};
use cellform_kernel::{CellularModel, Distance, Edge, Face, VertexId};

use crate::lens::dressed;
use crate::skin::{Name, Piece, gather_pieces, inward, is_additive, name_of, named_faces};
use crate::tolerance::RIGHT_ANGLE;

/// The named faces that meet a piece in an ordinary edge of the part. An edge with more than two faces
/// of the part around it is a pinch instead, where a wall has become infinitely thin.
pub(super) fn faces_met<'a>(part: Part<'a>, piece: &Piece<'a>) -> impl Iterator<Item = Name> + use<'a> {
    faces_beside(piece.face).flat_map(move |face| named_faces(part, face)).map(name_of)
}

fn faces_beside<'a>(face: Face<'a>) -> impl Iterator<Item = Face<'a>> {
    let around = |edge: Edge<'a>| edge.radial_faces().filter(|face| face.is_boundary());
    face.edges().filter(move |&edge| around(edge).count() == 2).flat_map(around)
}

/// How the faces of one part meet.
pub(super) struct Corners<'p, 'a> {
    part: Part<'a>,
    model: &'a CellularModel,
    shown: &'p [Piece<'a>],
    along_edges: HashSet<(Name, Name)>,
    /// Only a wall that is too thin needs these.
    indirect: OnceCell<Indirect<'a>>,
}

#[derive(Default)]
struct Indirect<'a> {
    /// The faces that share a vertex, with the pieces of the second that have one.
    in_vertices: HashMap<(Name, Name), Vec<Face<'a>>>,
    /// The faces whose corner a fillet, a round or a chamfer has taken.
    dressed: HashSet<(Name, Name)>,
    /// Each dressing with each feature that it dresses.
    dressings: HashSet<(FeatureId, FeatureId)>,
    meeting: HashSet<(FeatureId, FeatureId)>,
}

impl<'p, 'a> Corners<'p, 'a> {
    /// A face of the base with more than `most_loops` is not walked round. What it meets is seen from the other side.
    pub fn new(
        part: Part<'a>,
        model: &'a CellularModel,
        (shown, most_loops): (&'p [Piece<'a>], usize),
    ) -> Self {
        let (large, small): (Vec<&Piece>, Vec<&Piece>) = shown.iter().partition(|piece| {
            piece.named.feature().is_base() && piece.face.loops().size_hint().0 > most_loops
        });
        let mut along_edges = HashSet::new();
        for (own, face) in small.iter().flat_map(|own| faces_beside(own.face).map(move |face| (own, face))) {
            along_edges.extend(named_faces(part, face).map(|other| (name_of(own.named), name_of(other))));
            for other in large.iter().filter(|other| other.face == face) {
                along_edges
                    .extend(named_faces(part, own.face).map(|own| (name_of(other.named), name_of(own))));
            }
        }
        Corners { part, model, shown, along_edges, indirect: OnceCell::new() }
    }

    pub fn share_an_edge(&self, a: &Piece, b: &Piece) -> bool {
        self.along_edges.contains(&(name_of(a.named), name_of(b.named)))
    }

    fn indirect(&self) -> Indirect<'a> {
        let mut found = Indirect::default();
        let mut at: HashMap<VertexId, Vec<&Piece>> = HashMap::new();
        for piece in self.shown {
            let starts = piece.face.edges().filter_map(Edge::vertices).flatten();
            starts.for_each(|vertex| at.entry(vertex.id()).or_default().push(piece));
        }
        for pieces in at.values_mut() {
            pieces.dedup_by_key(|piece| (name_of(piece.named), piece.face.id()));
            for (a, b) in pieces.iter().flat_map(|a| pieces.iter().map(move |b| (a, b))) {
                if a.named.feature().id() < b.named.feature().id() && !self.share_an_edge(a, b) {
                    found.in_vertices.entry((name_of(a.named), name_of(b.named))).or_default().push(b.face);
                }
            }
        }
        let mut pieces = Vec::new();
        for dressing in self.part.features().filter(|feature| feature.faces().any(|face| face.dresses())) {
            gather_pieces(dressing, self.model, &mut pieces);
            let faces = dressed(&pieces);
            found.dressed.extend(faces.iter().flat_map(|&a| faces.iter().map(move |&b| (a, b))));
            found.dressings.extend(faces.iter().map(|face| (dressing.id(), face.0)));
        }
        found.meeting.extend(self.along_edges.iter().map(|(a, b)| (a.0, b.0)));
        found
    }

    /// For two faces that share no edge: whether what lies between them is a corner all the same, since
    /// they run into each other through a third face. `a` is of the earlier feature.
    pub fn meet_through_another(&self, a: &Piece, b: &Piece, distance: Distance) -> bool {
        let indirect = self.indirect.get_or_init(|| self.indirect());
        let (names, [from, to]) = ((name_of(a.named), name_of(b.named)), distance.points);
        let (first, second) = (names.0.0, names.1.0);
        let is_pinched = |face: &Face| {
            let opposite = face.pinches().into_iter().filter_map(|pinch| self.model.face(pinch.face));
            opposite.flat_map(|face| named_faces(self.part, face)).any(|face| name_of(face) == names.0)
        };
        if let Some(faces) = indirect.in_vertices.get(&names) {
            return !faces.iter().any(is_pinched);
        }
        // The ridge where two cuts cross is bounded by edges, and has no place where it is thinnest.
        let is_ridge = || {
            let way = (to - from).normalize_or_zero();
            let is_square =
                |piece: &Piece, point| inward(piece.face, point).cross(way).length() <= RIGHT_ANGLE;
            !(is_square(a, from) || is_square(b, to))
        };
        let are_cuts = !is_additive(a.named.feature()) && !is_additive(b.named.feature());
        indirect.dressed.contains(&names)
            || [(first, second), (second, first)].iter().any(|pair| indirect.dressings.contains(pair))
            || (are_cuts && indirect.meeting.contains(&(first, second)) && is_ridge())
    }
}
