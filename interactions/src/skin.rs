//! A feature as the cellular model shows it: its cells, and the cell faces on its boundary.

use cellform_features::{Face as NamedFace, Feature, FeatureId, Part};
use cellform_kernel::{Cell, CellularModel, Face, Nature, Side, SurfaceGeometry, Vec3};

use crate::tolerance::{LENGTH, RIGHT_ANGLE};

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

impl<'a> Piece<'a> {
    /// The same piece, with material or air on its two sides.
    pub fn between(&self, material_inside: bool, material_outside: bool) -> Piece<'a> {
        let additive = is_additive(self.named.feature());
        let shows = material_inside == additive && material_outside != additive;
        Piece { material_inside, material_outside, shows, ..*self }
    }

    /// The cell beyond it, seen from the feature.
    pub fn outer(&self) -> Cell<'a> {
        self.face.cell(self.inside.opposite())
    }

    /// The unit normal that points into the feature.
    pub fn normal_inwards(&self, point: Vec3) -> Vec3 {
        self.face.normal_at(point) * if self.inside == Side::Front { 1.0 } else { -1.0 }
    }

    pub fn is_flat(&self) -> bool {
        matches!(self.face.surface(), SurfaceGeometry::Plane { .. })
    }

    /// Whether it has air on both sides.
    pub fn is_open(&self) -> bool {
        !self.material_inside && !self.material_outside
    }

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

/// A named face of a feature.
pub(crate) type Name = (FeatureId, usize);

pub(crate) fn name_of(face: NamedFace) -> Name {
    (face.feature().id(), face.index())
}

/// The faces of features that a cell face lies on.
pub(crate) fn named_faces<'a>(part: Part<'a>, face: Face<'a>) -> impl Iterator<Item = NamedFace<'a>> {
    face.sources().iter().map(move |source| part.face_of(source.owner, source.face))
}

/// For a face of the boundary, the unit normal that points into the material.
pub(crate) fn inward(face: Face, point: Vec3) -> Vec3 {
    face.normal_at(point) * if face.cell(Side::Front).is_material() { 1.0 } else { -1.0 }
}

/// The opening of its own feature in which a wall lies, so that it can never show. `own` are the wall's
/// pieces. Only a class of several shapes can have such a wall.
pub(crate) fn lies_in_opening<'a>(own: &[Piece<'a>], all: &[Piece<'a>]) -> Option<NamedFace<'a>> {
    let wall = own.first()?.named;
    if wall.is_opening() || wall.feature().owners().len() < 2 {
        return None;
    }
    let holds = |opening: NamedFace, pieces: &[Piece]| match wall.plane().zip(opening.plane()) {
        Some((a, b)) => {
            a.air.abs_diff_eq(b.air, RIGHT_ANGLE) && (a.point - b.point).dot(a.air).abs() < LENGTH
        }
        None => own.iter().all(|piece| pieces.iter().any(|other| other.face == piece.face)),
    };
    by_face(all).find(|&(face, pieces)| face.is_opening() && holds(face, pieces)).map(|(face, _)| face)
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
