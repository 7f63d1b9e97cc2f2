//! The validation properties that the CAx-IF recommends: figures that a reader works out again, to
//! see whether it has understood the file.

use std::fmt::Display;

use cellform_kernel::{CellularModel, Frame, MassProperties, Skin, Vec3};

use super::geometry::Geometry;
use super::text::{Entities, Id, Real};
use crate::product::Part;

/// In place of each child of an assembly stands a solid that has its centroid here.
const NOTIONAL_CENTROID: Vec3 = Vec3::splat(10.0);

/// The sums over some solids.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    volume: f64,
    area: f64,
    /// The volume times the centroid.
    moment: Vec3,
}

impl Totals {
    /// Of the solids that a part is written as, in the world's coordinates.
    pub fn of(part: &Part, skins: &[Skin]) -> Totals {
        let model: &CellularModel = part.model;
        let pieces = skins.iter().flat_map(|skin| &skin.faces).flat_map(|face| &face.pieces);
        let area = pieces.filter_map(|&id| model.face(id)).map(|face| face.area()).sum();
        // The material as a whole needs no integrals over the faces between its cells.
        let masses: Vec<MassProperties> = if part.is_by_cell || part.selection.is_some() {
            let cells = skins.iter().flat_map(|skin| &skin.cells);
            cells.filter_map(|&id| model.cell(id)?.mass_properties()).collect()
        } else {
            model.mass_properties().into_iter().collect()
        };
        let moment = masses.iter().map(|mass| mass.centroid * mass.volume).sum();
        Totals { volume: masses.iter().map(|mass| mass.volume).sum(), area, moment }
    }

    /// With `other` added, which lies in the coordinates of `frame`.
    pub fn with(self, other: Totals, frame: &Frame) -> Totals {
        let moment = frame.vector_to_world(other.moment) + frame.origin() * other.volume;
        Totals {
            volume: self.volume + other.volume,
            area: self.area + other.area,
            moment: self.moment + moment,
        }
    }
}

/// Square and cubic millimetres.
#[derive(Clone, Copy)]
pub struct Units([Id; 2]);

impl Units {
    pub fn new(entities: &mut Entities, millimetre: Id) -> Units {
        Units([2, 3].map(|power| {
            let element = entities.add(format_args!("DERIVED_UNIT_ELEMENT({millimetre},{power}.)"));
            entities.add(format_args!("DERIVED_UNIT(({element}))"))
        }))
    }
}

/// Writes the properties of one product.
pub struct Properties<'a> {
    pub entities: &'a mut Entities,
    pub definition: Id,
    pub shape: Id,
    pub space: Id,
}

impl Properties<'_> {
    pub fn geometric(&mut self, totals: Totals, Units([square, cubic]): Units) {
        let (volume, area, of) = (Real(totals.volume), Real(totals.area), ("geometric", self.shape));
        let item = "MEASURE_REPRESENTATION_ITEM";
        self.add(of, "volume", format_args!("{item}('volume measure',VOLUME_MEASURE({volume}),{cubic})"));
        self.add(
            of,
            "surface area",
            format_args!("{item}('surface area measure',AREA_MEASURE({area}),{square})"),
        );
        // A speck can have less volume than rounding leaves.
        if let Some(centroid) = Some(totals.moment / totals.volume).filter(|centroid| centroid.is_finite()) {
            self.add(of, "centroid", Geometry::named_point("centre point", centroid));
        }
    }

    /// `places` are those of the assembly's children, in its own coordinates.
    pub fn of_assembly(&mut self, places: &[Frame]) {
        let count = places.len();
        let children =
            format_args!("VALUE_REPRESENTATION_ITEM('number of children',COUNT_MEASURE({count}.))");
        self.add(("assembly", self.definition), "number of children", children);
        let sum: Vec3 = places.iter().map(|place| place.to_world(NOTIONAL_CENTROID)).sum();
        let centroid = Geometry::named_point("centre point", sum / count as f64);
        self.add(("assembly", self.shape), "notional solids centroid", centroid);
    }

    fn add(&mut self, (kind, owner): (&str, Id), name: &str, item: impl Display) {
        let item = self.entities.add(item);
        let values = self.entities.add(format_args!("REPRESENTATION('{name}',({item}),{})", self.space));
        let property = self
            .entities
            .add(format_args!("PROPERTY_DEFINITION('{kind} validation property','{name}',{owner})"));
        self.entities.add(format_args!("PROPERTY_DEFINITION_REPRESENTATION({property},{values})"));
    }
}
