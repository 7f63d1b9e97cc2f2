//! The colours of solids and faces.

use std::collections::HashMap;

use super::text::{Entities, Id, List, Real};

/// Red, green and blue in sRGB, from 0 to 1.
pub type Colour = [f32; 3];

/// Styles are shared by the whole file, and the items that use them are listed part by part.
#[derive(Default)]
pub struct Styles {
    known: HashMap<[u32; 3], Id>,
    items: Vec<Id>,
}

impl Styles {
    /// Colours a solid, and those of its faces that differ from it.
    pub fn paint(&mut self, entities: &mut Entities, (solid, own): (Id, Colour), faces: &[(Id, Colour)]) {
        let style = self.style(entities, own);
        let whole = entities.add(format_args!("STYLED_ITEM('colour',({style}),{solid})"));
        self.items.push(whole);
        for &(face, colour) in faces.iter().filter(|face| face.1 != own) {
            let style = self.style(entities, colour);
            let item = format_args!("OVER_RIDING_STYLED_ITEM('colour',({style}),{face},{whole})");
            self.items.push(entities.add(item));
        }
    }

    /// Lists what has been painted since the last call, in the space of its part.
    pub fn present(&mut self, entities: &mut Entities, space: Id) {
        let items = std::mem::take(&mut self.items);
        if !items.is_empty() {
            let items = List(&items);
            entities.add(format_args!(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{space})"
            ));
        }
    }

    fn style(&mut self, entities: &mut Entities, colour: Colour) -> Id {
        *self.known.entry(colour.map(f32::to_bits)).or_insert_with(|| {
            let [red, green, blue] = colour.map(|share| Real((f64::from(share) * 1e6).round() / 1e6));
            let colour = entities.add(format_args!("COLOUR_RGB('',{red},{green},{blue})"));
            let paint = entities.add(format_args!("FILL_AREA_STYLE_COLOUR('',{colour})"));
            let fill = entities.add(format_args!("FILL_AREA_STYLE('',({paint}))"));
            let area = entities.add(format_args!("SURFACE_STYLE_FILL_AREA({fill})"));
            let side = entities.add(format_args!("SURFACE_SIDE_STYLE('',({area}))"));
            let usage = entities.add(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
            entities.add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
        })
    }
}
