//! STEP files with the AP214 schema: the header, products and their structure.

mod geometry;
mod solid;
mod text;

use cellform_kernel::{Frame, Merging, OwnerId, RESOLUTION, Solid, Vec3};

use self::geometry::Geometry;
use self::text::{Entities, Id, List, Quoted, Real};
use crate::product::{Content, Part, numbered, stem};
use crate::{Error, Product, SPLINE_TOLERANCE};

const SYSTEM: &str = concat!("Cellform ", env!("CARGO_PKG_VERSION"));

/// A product that has been written.
#[derive(Clone, Copy)]
struct Written {
    definition: Id,
    shape: Id,
    origin: Id,
}

struct File<'a> {
    entities: Entities,
    product_context: Id,
    definition_context: Id,
    units: [Id; 3],
    uncertainty: Id,
    /// The components so far, each with the stem of its name.
    components: Vec<(String, &'a Product<'a>, Written)>,
    usages: usize,
}

impl Product<'_> {
    /// A STEP file with the AP214 schema, in millimetres: one solid for each lump, on analytic
    /// surfaces. Equal products give equal text, so the time stamp is always that of 1970.
    ///
    /// # Errors
    /// If there is nothing to write, or a face cannot be laid out.
    pub fn to_step(&self) -> Result<String, Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        let mut file = File::new();
        file.product(self, &self.name, Frame::IDENTITY)?;
        let (name, data) = (Quoted(&self.name), file.entities.text);
        Ok(format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Exact boundary representation'),'2;1');\n\
             FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'{SYSTEM}','{SYSTEM}','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\n\
             DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        ))
    }
}

impl<'a> File<'a> {
    fn new() -> File<'a> {
        let mut entities = Entities::default();
        let application =
            entities.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        entities.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let product_context = entities.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let definition_context = entities
            .add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let units = [
            "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))",
            "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))",
            "(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())",
        ]
        .map(|unit| entities.add(unit));
        let uncertainty = entities.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_accuracy_value','')",
            Real(SPLINE_TOLERANCE),
            units[0]
        ));
        File {
            entities,
            product_context,
            definition_context,
            units,
            uncertainty,
            components: Vec::new(),
            usages: 0,
        }
    }

    /// Writes a product in the coordinates of `frame`.
    fn product(&mut self, product: &'a Product<'a>, name: &str, frame: Frame) -> Result<Written, Error> {
        let origin =
            Geometry { entities: &mut self.entities, frame: Frame::IDENTITY }.placement(Frame::IDENTITY);
        let (mut items, mut placed) = (vec![origin], Vec::new());
        let kind = match &product.content {
            Content::Part(part) => {
                let geometry = &mut Geometry { entities: &mut self.entities, frame };
                for body in part.bodies(name) {
                    for (place, skin) in part.model.skins_of(body.cells, Merging::Surfaces).iter().enumerate()
                    {
                        items.push(solid::write(geometry, part, skin, &numbered(&body.name, place + 1))?);
                    }
                }
                "ADVANCED_BREP_SHAPE_REPRESENTATION"
            }
            Content::Assembly(components) => {
                for component in components.iter().filter(|component| !component.is_empty()) {
                    let written = self.component(component)?;
                    let place = Geometry { entities: &mut self.entities, frame }.placement(component.frame);
                    items.push(place);
                    placed.push((&component.name, written, place));
                }
                "SHAPE_REPRESENTATION"
            }
        };
        let (name, entities) = (Quoted(name), &mut self.entities);
        let space = entities.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT({}) REPRESENTATION_CONTEXT('','3D'))",
            self.uncertainty,
            List(&self.units)
        ));
        let shape = entities.add(format_args!("{kind}({name},{},{space})", List(&items)));
        let record = entities.add(format_args!("PRODUCT({name},{name},'',({}))", self.product_context));
        entities.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({record}))"));
        let version = entities.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{record})"));
        let definition = entities
            .add(format_args!("PRODUCT_DEFINITION('design','',{version},{})", self.definition_context));
        let property = entities.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        entities.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        let whole = Written { definition, shape, origin };
        for (name, component, place) in placed {
            self.usage(whole, name, component, place);
        }
        Ok(whole)
    }

    /// Writes a component, unless it is a copy of one that has been written.
    fn component(&mut self, product: &'a Product<'a>) -> Result<Written, Error> {
        let stem = stem(&product.name);
        let namesakes = || self.components.iter().filter(|known| known.0 == stem);
        if let Some(original) = namesakes().find(|known| is_copy(known.1, product)) {
            return Ok(original.2);
        }
        // Some systems take products of one name for one product.
        let written = self.product(product, &numbered(&stem, namesakes().count() + 1), product.frame)?;
        self.components.push((stem, product, written));
        Ok(written)
    }

    fn usage(&mut self, whole: Written, name: &str, component: Written, place: Id) {
        self.usages += 1;
        let entities = &mut self.entities;
        let usage = entities.add(format_args!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',{},{},$)",
            self.usages,
            Quoted(name),
            whole.definition,
            component.definition
        ));
        let property = entities.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion =
            entities.add(format_args!("ITEM_DEFINED_TRANSFORMATION('','',{},{place})", component.origin));
        let relation = entities.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\n  \
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            component.shape, whole.shape
        ));
        entities.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})"));
    }
}

/// Whether two parts have the same features in the same places of their own frames.
fn is_copy(a: &Product, b: &Product) -> bool {
    let (Content::Part(first), Content::Part(second)) = (&a.content, &b.content) else { return false };
    let marks = |solid: &Solid, frame: Frame, size: f64| {
        [Vec3::ZERO, Vec3::X, Vec3::Y].map(|mark| frame.to_local(solid.frame.to_world(mark * size)))
    };
    let name = |part: &Part, index| part.names.feature(OwnerId::new(index));
    let is_same = |(index, (own, other)): (usize, (&Solid, &Solid))| {
        let size = own.bounds().map_or(1.0, |bounds| bounds.min.distance(bounds.max));
        let mut pairs = marks(own, a.frame, size).into_iter().zip(marks(other, b.frame, size));
        (&own.shape, own.nature, name(first, index)) == (&other.shape, other.nature, name(second, index))
            && pairs.all(|(here, there)| here.distance(there) <= RESOLUTION)
    };
    let [own, other] = [first.model.solids(), second.model.solids()];
    first.is_by_cell == second.is_by_cell
        && first.selection.is_none()
        && second.selection.is_none()
        && own.len() == other.len()
        && own.iter().zip(other).enumerate().all(is_same)
}
