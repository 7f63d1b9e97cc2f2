//! What is exported: named parts, and assemblies of them.

mod copies;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;

use cellform_kernel::{Bounds, Cell, CellId, CellularModel, FaceSource, Frame, OwnerId};

pub(crate) use self::copies::Originals;

/// What the solids of a model and their faces are called in a file.
pub trait Names: Send + Sync {
    /// The feature that a solid belongs to. Solids with one name are one feature.
    fn feature(&self, owner: OwnerId) -> String;

    /// A face of a solid, within its feature.
    fn face(&self, source: FaceSource) -> String;

    /// A face's own colour, as red, green and blue in sRGB from 0 to 1. Without one it has that of its feature.
    fn colour(&self, _source: FaceSource) -> Option<[f32; 3]> {
        None
    }
}

/// The names of a model that has none.
pub(crate) struct Numbers;

impl Names for Numbers {
    fn feature(&self, owner: OwnerId) -> String {
        format!("solid{}", owner.index())
    }

    fn face(&self, source: FaceSource) -> String {
        format!("face{}", source.face)
    }
}

/// A named part or assembly. The coordinates of all its models are those of one world.
#[derive(Clone, Debug)]
pub struct Product<'a> {
    pub(crate) name: String,
    pub(crate) frame: Frame,
    pub(crate) content: Content<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content<'a> {
    Part(Part<'a>),
    Assembly(Vec<Product<'a>>),
}

#[derive(Clone)]
pub(crate) struct Part<'a> {
    pub model: &'a CellularModel,
    pub names: Arc<dyn Names + 'a>,
    pub is_by_cell: bool,
    /// The cells to write, sorted, in place of the material.
    pub selection: Option<Arc<[CellId]>>,
}

/// Cells that are written as one thing.
pub(crate) struct Body {
    pub name: String,
    pub cells: Vec<CellId>,
}

impl<'a> Product<'a> {
    /// The material of a model, with faces named as in `solid2.face0`.
    pub fn part(name: impl Into<String>, model: &'a CellularModel) -> Product<'a> {
        Product::named_part(name, model, Numbers)
    }

    /// The material of a model, with faces named as in `hole.side`.
    pub fn named_part(
        name: impl Into<String>,
        model: &'a CellularModel,
        names: impl Names + 'a,
    ) -> Product<'a> {
        let part = Part { model, names: Arc::new(names), is_by_cell: false, selection: None };
        Product { name: name.into(), frame: Frame::IDENTITY, content: Content::Part(part) }
    }

    /// Several products in one. Equal components whose names differ only in an index, as `bolt[1]` and
    /// `bolt[2]` do, are instances of one product in a STEP file, and share their meshes in a glTF file.
    pub fn assembly(
        name: impl Into<String>,
        components: impl IntoIterator<Item = Product<'a>>,
    ) -> Product<'a> {
        let content = Content::Assembly(components.into_iter().collect());
        Product { name: name.into(), frame: Frame::IDENTITY, content }
    }

    /// Gives a component its own coordinates in a STEP assembly. It stays where it is.
    #[must_use]
    pub fn with_frame(self, frame: Frame) -> Product<'a> {
        Product { frame, ..self }
    }

    /// In place of the material, each cell that has an owner as a solid of its own, named as in
    /// `base+boss` or `base+hole (empty)`.
    #[must_use]
    pub fn by_cell(self) -> Product<'a> {
        let content = match self.content {
            Content::Part(part) => Content::Part(Part { is_by_cell: true, ..part }),
            Content::Assembly(all) => Content::Assembly(all.into_iter().map(Product::by_cell).collect()),
        };
        Product { content, ..self }
    }

    /// In place of a part's material, any cells of its model. An assembly stays as it is, since an id
    /// belongs to one model. The outside, and ids that name no cell, are left out.
    #[must_use]
    pub fn only(mut self, cells: impl IntoIterator<Item = CellId>) -> Product<'a> {
        if let Content::Part(part) = &mut self.content {
            let cells: BTreeSet<CellId> = cells.into_iter().collect();
            part.selection = Some(cells.into_iter().collect());
        }
        self
    }

    /// The least box that holds what would be written. None if that is nothing.
    pub fn bounds(&self) -> Option<Bounds> {
        let of_part = |part: &Part| {
            if part.is_by_cell || part.selection.is_some() {
                part.cells().map(Cell::bounds).reduce(union)
            } else {
                part.model.bounds()
            }
        };
        self.parts().into_iter().filter_map(|(_, part)| of_part(part)).reduce(union)
    }

    /// Every part with its name, depth first.
    pub(crate) fn parts(&self) -> Vec<(&str, &Part<'a>)> {
        match &self.content {
            Content::Part(part) => vec![(&self.name, part)],
            Content::Assembly(components) => components.iter().flat_map(Product::parts).collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts().iter().all(|(_, part)| part.cells().next().is_none())
    }
}

impl Part<'_> {
    fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.model.cells().filter(|cell| match &self.selection {
            Some(cells) => !cell.is_outside() && cells.binary_search(&cell.id()).is_ok(),
            None if self.is_by_cell => !cell.owners().is_empty(),
            None => cell.is_material(),
        })
    }

    /// The material under `name`, or the cells in order of precedence.
    pub fn bodies(&self, name: &str) -> Vec<Body> {
        let mut cells: Vec<Cell> = self.cells().collect();
        if !self.is_by_cell && !cells.is_empty() {
            return vec![Body { name: name.to_owned(), cells: cells.into_iter().map(Cell::id).collect() }];
        }
        cells.sort_by(|a, b| a.owners().cmp(b.owners()).then(b.volume().total_cmp(&a.volume())));
        let mut counts: HashMap<String, usize> = HashMap::new();
        let body = |cell: Cell| {
            let mut owners: Vec<String> =
                cell.owners().iter().map(|&owner| self.names.feature(owner)).collect();
            owners.dedup();
            let name = owners.join("+") + if cell.is_material() { "" } else { " (empty)" };
            let count = *counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            Body { name: numbered(&name, count), cells: vec![cell.id()] }
        };
        cells.into_iter().map(body).collect()
    }

    /// A face's own colour, if it is a colour.
    pub fn own_colour(&self, source: FaceSource) -> Option<[f32; 3]> {
        self.names.colour(source).filter(|colour| colour.iter().all(|share| (0.0..=1.0).contains(share)))
    }

    pub fn face_name(&self, source: FaceSource) -> String {
        format!("{}.{}", self.names.feature(source.owner), self.names.face(source))
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Part({} cells)", self.cells().count())
    }
}

fn union(mut all: Bounds, more: Bounds) -> Bounds {
    (all.min, all.max) = (all.min.min(more.min), all.max.max(more.max));
    all
}

/// Tells the second and later bearers of a name from the first.
pub(crate) fn numbered(name: &str, count: usize) -> String {
    if count == 1 { name.to_owned() } else { format!("{name} #{count}") }
}

/// A name without the indices that a pattern gives its copies.
pub(crate) fn stem(name: &str) -> String {
    let mut pieces = name.split('[');
    let first = pieces.next();
    first
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once(']').map_or(piece, |(_, rest)| rest)))
        .collect()
}
