//! What each pair of features has in common, gathered from the cellular model.

use cellform_features::{FeatureId, Part};
use cellform_kernel::{CellularModel, Edge, Face, FaceId, OwnerId};
use rustc_hash::FxHashMap;

use super::Extent;
use super::touch::touches;
use crate::skin::gather_pieces;
use crate::threads::Threads;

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

/// The features at each face, as a stretch of one list.
struct Presences {
    all: Vec<Presence>,
    stretches: FxHashMap<FaceId, [u32; 2]>,
}

impl Presences {
    fn of(part: Part, model: &CellularModel) -> Presences {
        let (mut found, mut pieces) = (Vec::new(), Vec::new());
        for feature in part.features() {
            gather_pieces(feature, model, &mut pieces);
            found.extend(pieces.iter().map(|piece| {
                let in_material = piece.material_inside || piece.material_outside;
                (
                    piece.face.id(),
                    Presence { feature: feature.id(), in_material, in_imprint: piece.is_imprint() },
                )
            }));
        }
        found.sort_unstable_by_key(|(face, _)| *face);
        let (mut stretches, mut end) =
            (FxHashMap::with_capacity_and_hasher(found.len(), Default::default()), 0);
        for same in found.chunk_by(|a, b| a.0 == b.0) {
            stretches.insert(same[0].0, [end, end + same.len() as u32]);
            end += same.len() as u32;
        }
        Presences { all: found.into_iter().map(|(_, presence)| presence).collect(), stretches }
    }

    fn on(&self, face: Face) -> &[Presence] {
        self.stretches.get(&face.id()).map_or(&[], |&[start, end]| &self.all[start as usize..end as usize])
    }
}

type Contacts<'a> = FxHashMap<[FeatureId; 2], Contact<'a>>;

struct Gatherer<'p, 'a> {
    presences: &'p Presences,
    contacts: Contacts<'a>,
    present: Vec<Presence>,
}

impl<'p, 'a> Gatherer<'p, 'a> {
    fn new(presences: &'p Presences, contacts: Contacts<'a>) -> Self {
        Gatherer { presences, contacts, present: Vec::new() }
    }

    /// Visits each pair of features that lie on some of these faces, and says if both show there.
    fn pairs_on(
        &mut self,
        faces: impl Iterator<Item = Face<'a>>,
        mut visit: impl FnMut(&mut Contact<'a>, bool),
    ) {
        let present = &mut self.present;
        present.clear();
        faces.for_each(|face| {
            for own in self.presences.on(face) {
                match present.iter_mut().find(|known| known.feature == own.feature) {
                    Some(known) => {
                        known.in_material |= own.in_material;
                        known.in_imprint |= own.in_imprint;
                    }
                    None => present.push(*own),
                }
            }
        });
        for (a, b) in pairs(present) {
            let contact =
                self.contacts.entry([a.feature.min(b.feature), a.feature.max(b.feature)]).or_default();
            contact.boundaries_meet |= a.in_material && b.in_material;
            visit(contact, a.in_imprint && b.in_imprint);
        }
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(k, a)| items[k + 1..].iter().map(move |b| (a, b)))
}

fn in_cells<'a>(part: Part, model: &CellularModel) -> Contacts<'a> {
    let feature_of: Vec<FeatureId> =
        (0..model.solids().len()).map(|owner| part.feature_of(OwnerId::new(owner)).id()).collect();
    let (mut contacts, mut owners) = (Contacts::default(), Vec::new());
    for cell in model.cells() {
        owners.clear();
        owners.extend(cell.owners().iter().map(|owner| feature_of[owner.index()]));
        owners.dedup();
        let volume = cell.volume();
        pairs(&owners).for_each(|(&a, &b)| contacts.entry([a, b]).or_default().volume += volume);
    }
    contacts
}

/// With the earlier and the later feature, in the order of those.
pub(super) fn contacts<'a>(
    part: Part<'a>,
    model: &'a CellularModel,
    threads: Threads,
) -> Vec<([FeatureId; 2], Contact<'a>)> {
    let (presences, in_cells) = threads.both(|| Presences::of(part, model), || in_cells(part, model));
    let on_faces_and_edges = || {
        let mut gatherer = Gatherer::new(&presences, in_cells);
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
        gatherer.contacts
    };
    let at_vertices = || {
        let mut gatherer = Gatherer::new(&presences, Contacts::default());
        for vertex in model.vertices() {
            gatherer.pairs_on(vertex.edges().flat_map(|edge| edge.radial_faces()), |_, _| ());
        }
        gatherer.contacts
    };
    let (mut contacts, at_vertices) = threads.both(on_faces_and_edges, at_vertices);
    for (pair, contact) in at_vertices {
        contacts.entry(pair).or_default().boundaries_meet |= contact.boundaries_meet;
    }
    for (pair, boundaries_meet) in touches(part, model, |pair| contacts.contains_key(&pair), threads) {
        contacts.insert(pair, Contact { boundaries_meet, ..Contact::default() });
    }
    let mut contacts = Vec::from_iter(contacts);
    contacts.sort_unstable_by_key(|(pair, _)| *pair);
    contacts
}
