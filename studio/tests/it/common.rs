//! The model that the tests share.

use cellform_features::{Handle, Model};
use cellform_studio::Preview;

pub const PLATE: &str = include_str!("../plate.toml");

pub fn preview_of(text: &str) -> Preview {
    Preview::new(Model::parse(text).unwrap()).unwrap()
}

pub fn handle(preview: &Preview, feature: &str, name: &str) -> Handle {
    preview.handles(feature).into_iter().find(|handle| handle.name == name).unwrap()
}
