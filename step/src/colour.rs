//! The colours of solids and faces. A style that cannot be read is no reason to refuse a file.

use rustc_hash::FxHashMap;

use crate::text::{Entity, Field, File};

const NAMED: [(&str, [f32; 3]); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// The way from a styled item to its colour: each entity, and the value that leads to it.
const CHAIN: [(&str, usize); 6] = [
    ("PRESENTATION_STYLE_ASSIGNMENT", 1),
    ("SURFACE_STYLE_USAGE", 0),
    ("SURFACE_SIDE_STYLE", 1),
    ("SURFACE_STYLE_FILL_AREA", 1),
    ("FILL_AREA_STYLE", 0),
    ("FILL_AREA_STYLE_COLOUR", 1),
];

/// By the entity that is styled.
pub fn find(file: &File) -> FxHashMap<u64, [f32; 3]> {
    let styled = file.all(|keyword| matches!(keyword, "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM"));
    styled.flatten().filter_map(|item| Some((item.field(2).id().ok()?, follow(&item, &CHAIN)?))).collect()
}

fn follow(entity: &Entity, chain: &[(&str, usize)]) -> Option<[f32; 3]> {
    let Some((&(keyword, index), rest)) = chain.split_first() else {
        let colour = entity.field(1).entity().ok()?;
        let [red, green, blue] = [1, 2, 3].map(|index| colour.field(index));
        if colour.keyword() == "COLOUR_RGB" {
            return Some(
                [red.number().ok()?, green.number().ok()?, blue.number().ok()?].map(|part| part as f32),
            );
        }
        return NAMED.iter().find(|named| named.0 == colour.field(0).text()).map(|named| named.1);
    };
    let onward = |field: Field| follow(&field.entity().ok().filter(|next| next.is(keyword))?, rest);
    match entity.field(index) {
        several if several.is_list() => several.list().ok()?.find_map(onward),
        single => onward(single),
    }
}
