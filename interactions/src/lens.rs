//! A feature as it would look if what is meant had not happened to it.
//!
//! The fillets and chamfers on it, the features that it `meets` and the walls that its ends stop at are
//! all meant. A finding counts only if it is still there without them.

use cellform_features::{Concern, Face as NamedFace, Feature, FeatureId};
use cellform_kernel::Cell;

use crate::skin::{Name, Piece, by_face, is_additive, name_of, named_faces};

/// The features that one of them does not mind.
#[derive(Clone)]
pub(crate) struct Lens<'a> {
    feature: Feature<'a>,
    /// Ascending.
    excused: Vec<FeatureId>,
    sees_intent: bool,
    /// Also excuses those from whom the feature accepts this.
    accepted: Option<Concern>,
}

impl<'a> Lens<'a> {
    /// Excuses nobody.
    pub fn clear(feature: Feature<'a>) -> Lens<'a> {
        Lens { feature, excused: Vec::new(), sees_intent: false, accepted: None }
    }

    /// Excuses the feature's dressings and those that it meets.
    pub fn new(feature: Feature<'a>, pieces: &[Piece<'a>]) -> Lens<'a> {
        let dressings = pieces.iter().filter(|piece| piece.is_hidden()).flat_map(|piece| {
            let seats = named_faces(feature.part(), piece.face).filter(|face| face.dresses());
            let would_show = |dressing: &FeatureId| {
                Lens { excused: vec![*dressing], ..Lens::clear(feature) }.refocus(piece).shows
            };
            seats.map(|seat| seat.feature().id()).filter(move |&id| id != feature.id()).filter(would_show)
        });
        Lens { sees_intent: true, ..Lens::clear(feature) }.with(dressings)
    }

    pub fn with(mut self, more: impl IntoIterator<Item = FeatureId>) -> Lens<'a> {
        self.excused.extend(more);
        self.excused.sort_unstable();
        self.excused.dedup();
        self
    }

    pub fn accepting(&self, concern: Concern) -> Lens<'a> {
        Lens { accepted: Some(concern), ..self.clone() }
    }

    pub fn feature(&self) -> Feature<'a> {
        self.feature
    }

    pub fn has_dressings(&self) -> bool {
        !self.excused.is_empty()
    }

    pub fn excuses(&self, other: Feature) -> bool {
        other.id() != self.feature.id()
            && (self.excused.binary_search(&other.id()).is_ok()
                || (self.sees_intent && self.feature.intends(other))
                || self.accepted.is_some_and(|concern| self.feature.accepts(concern, other)))
    }

    /// Whether a cell is material, once the excused features that go against the `wish` are left out.
    pub fn is_material(&self, cell: Cell, wish: bool) -> bool {
        if cell.is_material() == wish {
            return wish;
        }
        let mut owners = cell.owners().iter().rev().map(|&owner| self.feature.part().feature_of(owner));
        owners.find(|&owner| is_additive(owner) == wish || !self.excuses(owner)).is_some_and(is_additive)
    }

    fn refocus(&self, piece: &Piece<'a>) -> Piece<'a> {
        let additive = is_additive(self.feature);
        let inside = self.is_material(piece.face.cell(piece.inside), additive);
        let outside = self.is_material(piece.outer(), additive == piece.named.is_opening());
        piece.between(inside, outside)
    }

    /// The pieces as they are seen through it.
    pub fn view(&self, pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
        let mut seen = Vec::with_capacity(pieces.len());
        for (face, own) in by_face(pieces) {
            let stops = face.may_stop() && stops_at_wall(face, own, pieces);
            let refocused = own.iter().map(|piece| self.refocus(piece));
            seen.extend(
                refocused.map(|piece| piece.between(piece.material_inside, piece.material_outside && !stops)),
            );
        }
        seen
    }
}

/// The faces of other features that a dressing lies on.
pub(crate) fn dressed<'a>(pieces: &[Piece<'a>]) -> Vec<Name> {
    let seats = pieces.iter().filter(|piece| piece.named.dresses());
    let beneath = seats.flat_map(|seat| {
        let own = seat.named.feature();
        named_faces(own.part(), seat.face)
            .filter(move |face| face.feature().id() != own.id() && !face.is_opening())
    });
    let mut names: Vec<Name> = beneath.map(name_of).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// An end that adds material may run into any. One that cuts must have come to a third face: a chamfer
/// that is merely too short has only the two that it dresses around it.
fn stops_at_wall(end: NamedFace, own: &[Piece], all: &[Piece]) -> bool {
    let feature = end.feature();
    if is_additive(feature) {
        return !end.is_opening();
    }
    let dressed = dressed(all);
    let beside = own.iter().flat_map(|piece| piece.face.edges()).flat_map(|edge| edge.radial_faces());
    beside.filter(|face| face.is_boundary()).any(|face| {
        named_faces(feature.part(), face)
            .all(|on| on.feature().id() != feature.id() && !dressed.contains(&name_of(on)))
    })
}
