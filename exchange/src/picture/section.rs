//! A product with the half that is nearer to the eye cut away.

use std::sync::Arc;

use cellform_kernel::{Bounds, Cell, CellularModel, FaceSource, Frame, Nature, OwnerId, Shape, Solid, Vec3};

use crate::error::in_range;
use crate::product::{Content, Part};
use crate::{Error, Names, Product};

/// A plane across one of the world's axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    axis: usize,
    at: Option<f64>,
}

impl std::str::FromStr for Section {
    type Err = Error;

    /// From `y=30`, or from `y` alone for the plane through the middle.
    fn from_str(text: &str) -> Result<Section, Error> {
        let unreadable = || Error::Section(text.into());
        let (name, at) = text.split_once('=').map_or((text, None), |(name, at)| (name, Some(at)));
        let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name.trim()));
        let at = at.map(|at| at.trim().parse().map_err(|_| unreadable())).transpose()?;
        Ok(Section { axis: axis.ok_or_else(unreadable)?, at })
    }
}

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
    fn cutter(self, Bounds { min, max }: Bounds, towards_eye: Vec3) -> Result<Solid, Error> {
        let range = [min[self.axis], max[self.axis]];
        let at = in_range("place of the section", self.at.unwrap_or(range[0].midpoint(range[1])), range)?;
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
