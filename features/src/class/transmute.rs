//! Which class has a given set of open faces.

use super::faces::{CORNERS, NamedFace, ShapeFace, named_faces};
use super::{Class, Form, Registry};
use crate::keywords::ShapeKind;
use crate::read::{Outline, ShapeDef};

/// Blocks, cylinders and the like are one shape whatever their dimensions. Outlines, and unions of
/// shapes, must be written alike, as they are when inherited.
fn same_shape(a: &Class, b: &Class, rounded: bool) -> bool {
    let same_outline = |a: &ShapeDef, b: &ShapeDef| match (&a.outline, &b.outline) {
        (Outline::Given(a), Outline::Given(b)) => a == b,
        (Outline::None, Outline::None) | (Outline::Parameter(_), Outline::Parameter(_)) => true,
        _ => false,
    };
    let alone = a.shapes.len() == 1;
    a.shapes.len() == b.shapes.len()
        && a.shapes.iter().zip(&b.shapes).all(|(a, b)| {
            a.kind == b.kind
                && !a.kind.is_operation()
                && same_outline(a, b)
                && (alone || a.dimensions == b.dimensions)
                && (!rounded || b.corner_radius.is_some())
        })
}

/// The open faces, in a form that is the same for all sets that the shape's symmetry exchanges.
fn pattern<'a>(form: &Form, open: impl Iterator<Item = &'a NamedFace>, rounded: bool) -> Vec<ShapeFace> {
    let mut faces: Vec<ShapeFace> = open.flat_map(|face| face.parts.iter().copied()).collect();
    match &form.templates[..] {
        [block] if block.kind == ShapeKind::Block => {
            let on_axis =
                |axis| faces.iter().filter(|&&(_, face)| face != CORNERS && face / 2 == axis).count();
            let mut counts = [0, 1, 2].map(on_axis);
            // Rounds single out the z axis.
            counts[..if rounded { 2 } else { 3 }].sort_unstable();
            return counts.into_iter().enumerate().collect();
        }
        [only] if matches!(only.kind, ShapeKind::Cylinder | ShapeKind::Prism) => {
            let top = only.profile.points.len().max(1) + 1;
            faces.iter_mut().filter(|(_, face)| *face == top).for_each(|(_, face)| *face -= 1);
        }
        _ => {}
    }
    faces.sort_unstable();
    faces
}

/// The most general other class of the same shape and nature whose openings are the faces now open.
pub(crate) fn class_with_open_faces<'a>(
    registry: &'a Registry,
    (class, form): (&Class, &Form),
    nature: cellform_kernel::Nature,
    rounded: bool,
    is_open: impl Fn(usize) -> bool,
) -> Option<&'a Class> {
    let openings = |faces: &[NamedFace]| pattern(form, faces.iter().filter(|face| face.opening), rounded);
    let now =
        pattern(form, form.faces.iter().enumerate().filter(|(i, _)| is_open(*i)).map(|(_, f)| f), rounded);
    if class.plain || now == openings(&form.faces) {
        return None;
    }
    // Parents come first in the registry, so the first that fits is the most general.
    registry.iter().find(|other| {
        !other.plain
            && !other.is_abstract
            && other.nature.is_none_or(|other| other == nature)
            && same_shape(class, other, rounded)
            && match &other.form {
                Some(other) => openings(&other.faces) == now,
                None => named_faces(other, &form.sketches()).is_ok_and(|faces| openings(&faces) == now),
            }
    })
}

/// The most general class that removes one cylinder, and is open at this many of its ends.
pub(crate) fn class_of_round_hole(registry: &Registry, open_ends: usize) -> Option<&Class> {
    registry.iter().find(|class| {
        let Some(form) = class.form.as_ref().filter(|_| !class.plain && !class.is_abstract) else {
            return false;
        };
        let open = pattern(form, form.faces.iter().filter(|face| face.opening), false);
        class.nature == Some(cellform_kernel::Nature::Remove)
            && matches!(&form.templates[..], [only] if only.kind == ShapeKind::Cylinder)
            && open == vec![(0, 1); open_ends]
    })
}
