//! A product with the half that is nearer to the eye cut away.

use std::sync::Arc;

use cellform_kernel::{Bounds, Cell, CellularModel, FaceSource, Frame, Nature, OwnerId, Shape, Solid, Vec3};

use crate::product::{Content, Part};
use crate::{Error, Names, Product, Section};

/// A part's names, and one more for the solid that cuts it.
struct WithCutter<'a>(&'a Part<'a>);

impl Names for WithCutter<'_> {
    fn feature(&self, owner: OwnerId) -> String {
        if owner.index() < self.0.model.solids().len() {
            self.0.names.feature(owner)
        } else {
            "(section)".into()
        }
    }

    fn face(&self, source: FaceSource) -> String {
        source.face.to_string()
    }
}

impl Section {
    /// The block that takes away all that lies on the eye's side.
    fn cutter(self, bounds: Bounds, towards_eye: Vec3) -> Result<Solid, Error> {
        let (Bounds { min, max }, at) = (bounds, self.place_in(bounds)?);
        let (mut low, mut high) = (min - (max - min) / 8.0 - 1.0, max + (max - min) / 8.0 + 1.0);
        (if towards_eye[self.axis] > 0.0 { &mut low } else { &mut high })[self.axis] = at;
        let size = high - low;
        let block = Shape::Block { length: size.x, width: size.y, height: size.z };
        Ok(Solid::new(block, Frame::at(low), Nature::Remove))
    }

    /// Lends `draw` what is left of a product. The kernel makes the cut, so its faces are exact.
    pub(super) fn cut<T>(
        self,
        product: &Product,
        towards_eye: Vec3,
        draw: impl FnOnce(&Product) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let cutter = self.cutter(product.bounds().ok_or(Error::Empty)?, towards_eye)?;
        let parts = product.parts();
        let evaluate = |(_, part): &(&str, &Part)| {
            CellularModel::evaluate(&[part.model.solids(), std::slice::from_ref(&cutter)].concat())
                .map_err(|cause| Error::Refused { library: "the kernel", reason: cause.to_string() })
        };
        let models: Vec<CellularModel> = parts.iter().map(evaluate).collect::<Result<_, _>>()?;
        let left = parts.iter().zip(&models).map(|(&(name, part), model)| {
            let is_left = |cell: &Cell| {
                let is_cut =
                    cell.owners().last().is_none_or(|last| last.index() == part.model.solids().len());
                let was = || part.model.cell_at(cell.inner_point()?).map(Cell::id);
                let is_selected = |all: &Arc<[_]>| was().is_some_and(|was| all.contains(&was));
                !is_cut && part.selection.as_ref().map_or(part.is_by_cell || cell.is_material(), is_selected)
            };
            let own = Part {
                model,
                names: Arc::new(WithCutter(part)),
                is_by_cell: part.is_by_cell,
                selection: None,
            };
            let whole = Product { name: name.into(), frame: Frame::IDENTITY, content: Content::Part(own) };
            whole.only(model.cells().filter(is_left).map(Cell::id))
        });
        draw(&Product::assembly("section", left))
    }
}
