//! STEP files with the AP214 schema: the header, products and their structure.

mod geometry;
mod solid;
mod styles;
mod text;
mod validation;

use std::collections::{HashMap, HashSet};

use cellform_kernel::{FaceSource, Frame, Merging};

use self::geometry::Geometry;
use self::styles::Styles;
use self::text::{Entities, Id, List, Quoted, Real};
use self::validation::{Properties, Totals};
use crate::palette::Palette;
use crate::product::{Content, Originals, Part, numbered, stem};
use crate::{Error, Product, SPLINE_TOLERANCE};

const SYSTEM: &str = concat!("Cellform ", env!("CARGO_PKG_VERSION"));
/// How a file says which recommended practice it follows.
const PRACTICE: &str = "CAx-IF Rec.Pracs.---Geometric and Assembly Validation Properties---4.6---2023-04-21";

/// A product that has been written.
#[derive(Clone, Copy)]
struct Written {
    definition: Id,
    shape: Id,
    origin: Id,
    /// Where its coordinates are in the world, and its measures in them.
    frame: Frame,
    totals: Totals,
}

struct File<'a> {
    entities: Entities,
    product_context: Id,
    definition_context: Id,
    units: [Id; 3],
    uncertainty: Id,
    measure_units: validation::Units,
    styles: Styles,
    palette: Palette,
    originals: Originals<'a, Written>,
    /// The stems of the names of all parts.
    part_names: HashSet<String>,
    /// How many products go by each name so far.
    namesakes: HashMap<String, usize>,
    usages: usize,
}

impl Product<'_> {
    /// A STEP file with the AP214 schema, in millimetres: one solid for each lump, on exact surfaces,
    /// with colours and validation properties. Equal products give equal text, so the time stamp is always that of 1970.
    ///
    /// # Errors
    /// If there is nothing to write, or a face cannot be laid out.
    pub fn to_step(&self) -> Result<String, Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        let mut file = File::new(self);
        let name = file.name_for(self, self.name.clone());
        file.product(self, &name, Frame::IDENTITY)?;
        let (name, data) = (Quoted(&self.name), file.entities.text);
        Ok(format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Exact boundary representation',\n  '{PRACTICE}'),'2;1');\n\
             FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'{SYSTEM}','{SYSTEM}','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\n\
             DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        ))
    }
}

impl<'a> File<'a> {
    fn new(whole: &Product) -> File<'a> {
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
            measure_units: validation::Units::new(&mut entities, units[0]),
            entities,
            product_context,
            definition_context,
            units,
            uncertainty,
            styles: Styles::default(),
            palette: Palette::default(),
            originals: Originals::new(),
            part_names: whole.parts().into_iter().map(|(name, _)| stem(name)).collect(),
            namesakes: HashMap::new(),
            usages: 0,
        }
    }

    /// Writes a product in the coordinates of `frame`.
    fn product(&mut self, product: &'a Product<'a>, name: &str, frame: Frame) -> Result<Written, Error> {
        let origin =
            Geometry { entities: &mut self.entities, frame: Frame::IDENTITY }.placement(Frame::IDENTITY);
        let (mut items, mut placed) = (vec![origin], Vec::new());
        let (mut totals, to_own) = (Totals::default(), frame.inverse());
        let kind = match &product.content {
            Content::Part(part) => {
                let (solids, in_world) = self.solids(part, (&product.name, name), frame)?;
                items.extend(solids);
                totals = totals.with(in_world, &to_own);
                "ADVANCED_BREP_SHAPE_REPRESENTATION"
            }
            Content::Assembly(components) => {
                for component in components.iter().filter(|component| !component.is_empty()) {
                    let (written, in_world) = self.component(component)?;
                    let place = Geometry { entities: &mut self.entities, frame }.placement(in_world);
                    items.push(place);
                    let local = to_own.compose(&in_world);
                    totals = totals.with(written.totals, &local);
                    placed.push((&component.name, written, place, local));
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
        self.styles.present(entities, space);
        let mut properties = Properties { entities, definition, shape: property, space };
        properties.geometric(totals, self.measure_units);
        if !placed.is_empty() {
            properties.of_assembly(&placed.iter().map(|child| child.3).collect::<Vec<_>>());
        }
        let whole = Written { definition, shape, origin, frame, totals };
        for (name, component, place, _) in placed {
            self.usage(whole, name, component, place);
        }
        Ok(whole)
    }

    /// Writes and colours the solids of a part, which has a name of its own and one in the file.
    fn solids(&mut self, part: &Part, names: (&str, &str), frame: Frame) -> Result<(Vec<Id>, Totals), Error> {
        let of_features = self.palette.srgb(names.0, part);
        let colour =
            |source: FaceSource| part.own_colour(source).unwrap_or(of_features[source.owner.index()]);
        let (mut solids, mut skins) = (Vec::new(), Vec::new());
        for body in part.bodies(names.1) {
            for (place, skin) in part.model.skins_of(body.cells, Merging::Surfaces).into_iter().enumerate() {
                let geometry = &mut Geometry { entities: &mut self.entities, frame };
                let solid = solid::write(geometry, part, &skin, &numbered(&body.name, place + 1))?;
                let faces: Vec<_> =
                    solid.faces.iter().map(|&(face, source)| (face, colour(source))).collect();
                // A reader that keeps one colour for a solid shows that of its first feature.
                if let Some(first) = solid.faces.iter().map(|face| face.1).min_by_key(|source| source.owner) {
                    self.styles.paint(&mut self.entities, (solid.id, colour(first)), &faces);
                }
                solids.push(solid.id);
                skins.push(skin);
            }
        }
        Ok((solids, Totals::of(part, &skins)))
    }

    /// Writes a component, unless it is a copy of one that has been written, and says where it is.
    fn component(&mut self, product: &'a Product<'a>) -> Result<(Written, Frame), Error> {
        if let Some((original, motion)) = self.originals.find(product) {
            return Ok((*original, motion.compose(&original.frame)));
        }
        let name = self.name_for(product, stem(&product.name));
        let written = self.product(product, &name, product.frame)?;
        self.originals.add(product, written);
        Ok((written, product.frame))
    }

    /// Some systems take products of one name for one product, and so an assembly for its own part.
    fn name_for(&mut self, product: &Product, mut wanted: String) -> String {
        if matches!(product.content, Content::Assembly(_)) && self.part_names.contains(&wanted) {
            wanted += " assembly";
        }
        loop {
            let count = *self.namesakes.entry(wanted.clone()).and_modify(|count| *count += 1).or_insert(1);
            let name = numbered(&wanted, count);
            if count == 1
                || *self.namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) == 1
            {
                return name;
            }
        }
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
