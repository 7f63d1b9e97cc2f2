//! A feature as the cellular model shows it: its cells, and the cell faces on its boundary.

use cellform_features::{Face as NamedFace, Feature};
use cellform_kernel::{Cell, CellularModel, Face, Nature, Side};

/// A cell face on a feature's boundary.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub face: Face<'a>,
    /// The feature's face on which it lies.
    pub named: NamedFace<'a>,
    /// The side on which the feature lies.
    pub inside: Side,
    pub material_inside: bool,
    pub material_outside: bool,
    /// Whether it is the surface that the feature is meant to leave: material inside alone for an
    /// additive feature, outside alone for a subtractive one.
    pub shows: bool,
}

impl Piece<'_> {
    pub fn is_boundary(&self) -> bool {
        self.material_inside != self.material_outside
    }

    pub fn is_imprint(&self) -> bool {
        self.shows && !self.named.is_opening()
    }

    /// A piece of a wall that does not show.
    pub fn is_hidden(&self) -> bool {
        !self.shows && !self.named.is_opening()
    }
}

pub(crate) fn is_additive(feature: Feature) -> bool {
    feature.nature() == Nature::Add
}

/// Replaces the contents of `pieces` with the feature's, those of each named face together.
pub(crate) fn gather_pieces<'a>(feature: Feature<'a>, model: &'a CellularModel, pieces: &mut Vec<Piece<'a>>) {
    let (part, additive, is_union) = (feature.part(), is_additive(feature), feature.owners().len() > 1);
    pieces.clear();
    for (face, source) in feature.owners().flat_map(|owner| model.faces_of(owner)) {
        let (inner, outer) = (face.cell(source.inside), face.cell(source.inside.opposite()));
        if is_union && outer.owners().iter().any(|&owner| feature.owns(owner)) {
            continue;
        }
        let (material_inside, material_outside) = (inner.is_material(), outer.is_material());
        pieces.push(Piece {
            face,
            named: part.face_of(source.owner, source.face),
            inside: source.inside,
            material_inside,
            material_outside,
            shows: material_inside == additive && material_outside != additive,
        });
    }
    pieces.sort_unstable_by_key(|piece| (piece.named.index(), piece.face.id()));
    pieces.dedup_by_key(|piece| (piece.named.index(), piece.face.id()));
}

/// The pieces of each named face that has any area.
pub(crate) fn by_face<'p, 'a>(
    pieces: &'p [Piece<'a>],
) -> impl Iterator<Item = (NamedFace<'a>, &'p [Piece<'a>])> {
    pieces.chunk_by(|a, b| a.named.index() == b.named.index()).map(|pieces| (pieces[0].named, pieces))
}

/// Each cell of the feature once, also where its own shapes overlap.
pub(crate) fn cells_of<'a>(feature: Feature<'a>, model: &'a CellularModel) -> impl Iterator<Item = Cell<'a>> {
    let is_union = feature.owners().len() > 1;
    feature.owners().flat_map(move |owner| {
        let is_first =
            move |cell: &Cell| cell.owners().iter().find(|&&other| feature.owns(other)) == Some(&owner);
        model.cells_of(owner).filter(move |cell| !is_union || is_first(cell))
    })
}
