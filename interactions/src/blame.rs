//! Who a designer would blame for a cell or a face being as it is.

use cellform_features::{Feature, Part};
use cellform_kernel::{Cell, Face, Nature};

use crate::lens::Lens;
use crate::skin::Piece;

/// The features that make a cell what it is: its owners since the last one of the other nature. A
/// pocket is not to blame for the boss that stands in it.
pub(crate) fn makers<'a>(part: Part<'a>, cell: Cell<'a>) -> impl Iterator<Item = Feature<'a>> {
    let owners = cell.owners().iter().rev().map(move |&owner| part.feature_of(owner));
    owners.take_while(move |feature| (feature.nature() == Nature::Add) == cell.is_material())
}

/// The features blamed for something that happened to one victim.
pub(crate) struct Blame<'a> {
    lens: Lens<'a>,
    victim: Feature<'a>,
    /// Neither the victim nor the base, in order and each once.
    others: Vec<Feature<'a>>,
    base: bool,
}

impl<'a> Blame<'a> {
    pub fn new(lens: &Lens<'a>) -> Blame<'a> {
        Blame { lens: lens.clone(), victim: lens.feature(), others: Vec::new(), base: false }
    }

    /// Whether no feature is blamed yet.
    pub fn is_empty(&self) -> bool {
        self.others.is_empty() && !self.base
    }

    pub fn add(&mut self, features: impl IntoIterator<Item = Feature<'a>>) {
        for feature in features.into_iter().filter(|feature| feature.id() != self.victim.id()) {
            if feature.is_base() {
                self.base = true;
            } else if let Err(place) = self.others.binary_search_by_key(&feature.id(), |other| other.id()) {
                self.others.insert(place, feature);
            }
        }
    }

    pub fn cell(&mut self, cell: Cell<'a>) {
        for maker in makers(self.victim.part(), cell) {
            self.add((!self.lens.excuses(maker)).then_some(maker));
        }
    }

    /// Blames the makers of whichever side is not as it should be.
    pub fn piece(&mut self, piece: &Piece<'a>, material_inside: bool, material_outside: bool) {
        for (side, expected) in [(piece.inside, material_inside), (piece.inside.opposite(), material_outside)]
        {
            let cell = piece.face.cell(side);
            if cell.is_material() != expected {
                self.cell(cell);
            }
        }
    }

    /// For a wall that should show and does not.
    pub fn hidden(&mut self, piece: &Piece<'a>) {
        let additive = self.victim.nature() == Nature::Add;
        self.piece(piece, additive, !additive);
    }

    /// For an opening that should be clear, or a seat that should be carried.
    pub fn exposed(&mut self, piece: &Piece<'a>) {
        let additive = self.victim.nature() == Nature::Add;
        self.piece(piece, additive, additive);
    }

    /// In precedence order. Where plain air is at fault, as under an overhang, no cell has an owner to
    /// blame, and it falls to the features that bound the offending faces.
    pub fn names(mut self, offending: &[Face<'a>]) -> Vec<String> {
        let part = self.victim.part();
        if self.is_empty() {
            let around = offending.iter().flat_map(|face| face.edges()).flat_map(|edge| edge.radial_faces());
            self.add(around.flat_map(|face| face.sources()).map(|source| part.feature_of(source.owner)));
        }
        if self.others.is_empty() && !self.victim.is_base() {
            self.others.push(part.base());
        }
        self.others.iter().map(|feature| feature.name().to_owned()).collect()
    }
}
