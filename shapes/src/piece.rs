//! Solids whose faces carry labels.

use cellform_kernel::{Body, CellId, CellularModel, FaceSource, Frame, Merging, Nature, Shape, Solid};

use crate::error::Result;

/// A solid, and what each of its faces is.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece<Label> {
    /// The solid.
    pub solid: Solid,
    /// By the faces' numbers in its shape.
    pub faces: Vec<Label>,
}

/// What a face of an operation's solid is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Role {
    /// The new surface of a blend or a bevel, or a rounded corner of a shell's wall.
    Surface,
    /// It lies on a face of the part that it takes away or covers.
    Seat,
    /// Another face of the part cuts the operation off here.
    #[default]
    End,
    /// The inner side of a shell's wall, under these faces of the part.
    Under(Vec<FaceSource>),
}

/// What an operation gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// To be put after the solids of the part, in this order.
    pub pieces: Vec<Piece<Role>>,
    /// The part with them.
    pub model: CellularModel,
}

impl<Label> Piece<Label> {
    /// The same solid with other labels.
    pub fn relabelled<Other>(self, label: impl FnMut(Label) -> Other) -> Piece<Other> {
        Piece { solid: self.solid, faces: self.faces.into_iter().map(label).collect() }
    }
}

impl<Label: Default> Piece<Label> {
    /// The body that some cells fill. Each face gets the first label that one of its sources has.
    ///
    /// # Errors
    /// If there are no cells, or the kernel refuses the body.
    pub fn of_cells(
        model: &CellularModel,
        cells: &[CellId],
        nature: Nature,
        label: impl Fn(&FaceSource) -> Option<Label>,
    ) -> Result<Piece<Label>> {
        let body = Body::from_cells(model, cells.iter().copied())?;
        // The body numbers its faces as the skins do.
        let skins = model.skins_of(cells.iter().copied(), Merging::Surfaces);
        let faces = skins.iter().flat_map(|skin| &skin.faces).map(|face| {
            let pieces = face.pieces.iter().filter_map(|&id| model.face(id));
            pieces.flat_map(|piece| piece.sources()).find_map(&label).unwrap_or_default()
        });
        Ok(Piece { faces: faces.collect(), solid: Solid::new(Shape::Body(body), Frame::IDENTITY, nature) })
    }
}

/// The model of a part's solids and some more.
pub(crate) fn evaluate_after<'a>(
    part: &CellularModel,
    more: impl IntoIterator<Item = &'a Solid>,
) -> Result<CellularModel> {
    let mut solids = part.solids().to_vec();
    solids.extend(more.into_iter().cloned());
    Ok(CellularModel::evaluate(&solids)?)
}

/// Whether a cell is material by the first `count` solids of its model alone.
pub(crate) fn was_material(model: &CellularModel, cell: cellform_kernel::Cell, count: usize) -> bool {
    let last = cell.owners().iter().rfind(|owner| owner.index() < count);
    last.is_some_and(|owner| model.solids()[owner.index()].nature == Nature::Add)
}
