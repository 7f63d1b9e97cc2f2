//! Which components are copies of one another, so that a file can hold one and place it several times.

use std::collections::HashMap;

use cellform_kernel::{Frame, OwnerId, RESOLUTION, Solid, Vec3};

use super::{Content, Part, Product, stem};

/// The components that have been written, each with what the writer made of it.
pub(crate) struct Originals<'a, T> {
    by_stem: HashMap<String, Vec<(&'a Product<'a>, T)>>,
}

impl<'a, T> Originals<'a, T> {
    pub fn new() -> Self {
        Originals { by_stem: HashMap::new() }
    }

    pub fn add(&mut self, original: &'a Product<'a>, written: T) {
        self.by_stem.entry(stem(&original.name)).or_default().push((original, written));
    }

    /// What was made of the original of a component, if it has one, and the motion from there to here.
    pub fn find(&self, component: &Product) -> Option<(&T, Frame)> {
        self.by_stem.get(&stem(&component.name))?.iter().find_map(|(original, written)| {
            let motion = anchor(component).compose(&anchor(original).inverse());
            is_moved(original, component, &motion).then_some((written, motion))
        })
    }
}

/// The frame of the first part. An assembly's own frame need not move with it.
fn anchor(product: &Product) -> Frame {
    match &product.content {
        Content::Assembly(components) => components.first().map_or(product.frame, anchor),
        Content::Part(_) => product.frame,
    }
}

fn is_moved(original: &Product, copy: &Product, motion: &Frame) -> bool {
    match (&original.content, &copy.content) {
        (Content::Part(original), Content::Part(copy)) => is_moved_part(original, copy, motion),
        (Content::Assembly(originals), Content::Assembly(copies)) => {
            let is_alike = |(a, b): (&Product, &Product)| a.name == b.name && is_moved(a, b, motion);
            originals.len() == copies.len() && originals.iter().zip(copies).all(is_alike)
        }
        _ => false,
    }
}

/// Whether the two have the same features, in places that the motion takes to one another.
fn is_moved_part(original: &Part, copy: &Part, motion: &Frame) -> bool {
    let name = |part: &Part, index| part.names.feature(OwnerId::new(index));
    let is_same = |(index, (own, other)): (usize, (&Solid, &Solid))| {
        let size = own.bounds().map_or(1.0, |bounds| bounds.min.distance(bounds.max));
        let is_in_place = |mark: Vec3| {
            motion.to_world(own.frame.to_world(mark)).distance(other.frame.to_world(mark)) <= RESOLUTION
        };
        (&own.shape, own.nature, name(original, index)) == (&other.shape, other.nature, name(copy, index))
            && [Vec3::ZERO, Vec3::X * size, Vec3::Y * size].into_iter().all(is_in_place)
    };
    let [own, other] = [original.model.solids(), copy.model.solids()];
    original.is_by_cell == copy.is_by_cell
        && original.selection.is_none()
        && copy.selection.is_none()
        && own.len() == other.len()
        && own.iter().zip(other).enumerate().all(is_same)
}
