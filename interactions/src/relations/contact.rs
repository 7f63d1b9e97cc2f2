//! What each pair of features has in common, gathered in one pass over the cellular model.

use std::collections::{BTreeMap, HashMap};

use cellform_features::{FeatureId, Part};
use cellform_kernel::{CellularModel, Edge, Face, FaceId};

use super::Extent;
use super::touch::touches;
use crate::skin::gather_pieces;

#[derive(Default)]
pub(super) struct Contact<'a> {
    volume: f64,
    area: f64,
    /// Only where there is no volume or area.
    length: f64,
    /// Whether the two boundaries meet on or inside the part's material.
    pub boundaries_meet: bool,
    /// The cell faces in both imprints.
    pub faces: Vec<Face<'a>>,
    /// The edges at which the two imprints meet.
    pub wire: Vec<Edge<'a>>,
}

impl Contact<'_> {
    pub fn extent(&self) -> Extent {
        match (self.volume > 0.0, self.area > 0.0, self.length > 0.0) {
            (true, _, _) => Extent::Volume(self.volume),
            (_, true, _) => Extent::Area(self.area),
            (_, _, true) => Extent::Length(self.length),
            _ => Extent::Point,
        }
    }
}

/// How a feature's boundary is present at a face, an edge or a vertex.
#[derive(Clone, Copy)]
struct Presence {
    feature: FeatureId,
    in_material: bool,
    in_imprint: bool,
}

struct Gatherer<'a> {
    on_face: HashMap<FaceId, Vec<Presence>>,
    contacts: BTreeMap<[FeatureId; 2], Contact<'a>>,
    present: Vec<Presence>,
}

impl<'a> Gatherer<'a> {
    /// Visits each pair of features that lie on some of these faces, and says if both show there.
    fn pairs_on(
        &mut self,
        faces: impl Iterator<Item = Face<'a>>,
        mut visit: impl FnMut(&mut Contact<'a>, bool),
    ) {
        let present = &mut self.present;
        present.clear();
        present.extend(faces.filter_map(|face| self.on_face.get(&face.id())).flatten());
        present.sort_unstable_by_key(|presence| presence.feature);
        present.dedup_by(|next, kept| {
            let is_same = next.feature == kept.feature;
            kept.in_material |= is_same && next.in_material;
            kept.in_imprint |= is_same && next.in_imprint;
            is_same
        });
        for (a, b) in pairs(present) {
            let contact = self.contacts.entry([a.feature, b.feature]).or_default();
            contact.boundaries_meet |= a.in_material && b.in_material;
            visit(contact, a.in_imprint && b.in_imprint);
        }
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(k, a)| items[k + 1..].iter().map(move |b| (a, b)))
}

/// Keyed by the earlier and the later feature.
pub(super) fn contacts<'a>(
    part: Part<'a>,
    model: &'a CellularModel,
) -> BTreeMap<[FeatureId; 2], Contact<'a>> {
    let mut gatherer = Gatherer { on_face: HashMap::new(), contacts: BTreeMap::new(), present: Vec::new() };
    let mut pieces = Vec::new();
    for feature in part.features() {
        gather_pieces(feature, model, &mut pieces);
        for piece in &pieces {
            gatherer.on_face.entry(piece.face.id()).or_default().push(Presence {
                feature: feature.id(),
                in_material: piece.material_inside || piece.material_outside,
                in_imprint: piece.is_imprint(),
            });
        }
    }
    for cell in model.cells() {
        let mut owners: Vec<FeatureId> =
            cell.owners().iter().map(|&owner| part.feature_of(owner).id()).collect();
        owners.dedup();
        pairs(&owners)
            .for_each(|(&a, &b)| gatherer.contacts.entry([a, b]).or_default().volume += cell.volume());
    }
    for face in model.faces() {
        gatherer.pairs_on([face].into_iter(), |contact, both_show| {
            contact.area += face.area();
            contact.faces.extend(both_show.then_some(face));
        });
    }
    for edge in model.edges() {
        gatherer.pairs_on(edge.radial_faces(), |contact, both_show| {
            if contact.volume <= 0.0 && contact.area <= 0.0 {
                contact.length += edge.length();
            }
            contact.wire.extend(both_show.then_some(edge));
        });
    }
    for vertex in model.vertices() {
        gatherer.pairs_on(vertex.edges().flat_map(|edge| edge.radial_faces()), |_, _| ());
    }
    let mut contacts = gatherer.contacts;
    for (pair, boundaries_meet) in touches(part, model, |pair| contacts.contains_key(&pair)) {
        contacts.insert(pair, Contact { boundaries_meet, ..Contact::default() });
    }
    contacts
}
