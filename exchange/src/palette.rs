//! The colours of features.

use std::collections::HashMap;

use cellform_kernel::OwnerId;
use glam::Vec3;

use crate::product::{Part, stem};

/// In sRGB. There is no red, which marks what offends.
const FIRST: u32 = 0xb9c2cd;
const OTHERS: [u32; 9] =
    [0x5b9bd5, 0xe9bd55, 0x62b795, 0x9a86cf, 0x4fb6c6, 0xa5c160, 0x6a7fc8, 0xc2a483, 0x7f93a6];

/// Hands out colours in order of precedence. The copies in a pattern have their original's.
#[derive(Default)]
pub struct Palette {
    places: HashMap<(String, String), usize>,
}

impl Palette {
    /// The colour of each solid of a part, in linear light.
    pub fn colours(&mut self, name: &str, part: &Part) -> Vec<Vec3> {
        self.srgb(name, part).into_iter().map(decode).collect()
    }

    /// The same in sRGB, from 0 to 1.
    pub fn srgb(&mut self, name: &str, part: &Part) -> Vec<[f32; 3]> {
        let colour = |index| {
            let (key, next) =
                ((stem(name), stem(&part.names.feature(OwnerId::new(index)))), self.places.len());
            let place = self.places.entry(key).or_insert(next).checked_sub(1);
            shares(place.map_or(FIRST, |place| OTHERS[place % OTHERS.len()]))
        };
        (0..part.model.solids().len()).map(colour).collect()
    }
}

fn shares(code: u32) -> [f32; 3] {
    let [_, red, green, blue] = code.to_be_bytes().map(|byte| f32::from(byte) / 255.0);
    [red, green, blue]
}

/// From sRGB to linear light.
pub fn decode(srgb: [f32; 3]) -> Vec3 {
    Vec3::from(srgb).map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

/// Decodes 0xRRGGBB in sRGB.
pub fn linear(code: u32) -> Vec3 {
    decode(shares(code))
}
