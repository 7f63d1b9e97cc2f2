//! From the numbered faces of a class's shapes to its named faces.

use std::sync::Arc;

use cellform_kernel::Nature;
use cellform_solver::Expr;

use super::Class;
use crate::error::{Error, Result, fail};
use crate::keywords::{Boundary, ShapeKind};
use crate::names;
use crate::read::{Located, Outline, ShapeDef};
use crate::sketch::Sketch;

/// The four rounds of a block, numbered after its six planes.
pub(super) const CORNERS: usize = 6;

/// A shape's place in its class, and the number of one of its faces.
pub(crate) type ShapeFace = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct NamedFace {
    pub name: String,
    pub parts: Vec<ShapeFace>,
    pub opening: bool,
    /// Whether it may stop at a wall.
    pub is_end: bool,
    /// Whether it is where a fillet, a round or a chamfer lies on the face that it dresses.
    pub dresses: bool,
    stated: Option<Boundary>,
}

impl NamedFace {
    /// A face of a combined group, which demands nothing.
    pub(super) fn of_member(name: String) -> NamedFace {
        NamedFace { name, parts: vec![], opening: false, is_end: false, dresses: false, stated: None }
    }

    /// A constraint that is stated holds at a wall too.
    pub(crate) fn may_stop(&self) -> bool {
        self.is_end && self.stated.is_none_or(|stated| stated == Boundary::Free)
    }

    pub(crate) fn boundary(&self, plain: bool, opening: bool) -> Boundary {
        self.stated.unwrap_or(match (plain, opening) {
            (true, _) => Boundary::Free,
            (false, true) => Boundary::Off,
            (false, false) => Boundary::PartlyOn,
        })
    }
}

/// What the shape calls its faces, in the kernel's order.
fn own_names(shape: &ShapeDef, sketch: &Sketch) -> Vec<String> {
    let fixed: &[&str] = match shape.kind {
        ShapeKind::Block if shape.corner_radius.is_some() => {
            &["left", "right", "front", "back", "bottom", "top", "corners"]
        }
        ShapeKind::Block => &["left", "right", "front", "back", "bottom", "top"],
        ShapeKind::Cylinder | ShapeKind::Cone => &["side", "bottom", "top"],
        ShapeKind::Sphere | ShapeKind::Torus => &["side"],
        ShapeKind::Prism | ShapeKind::Loft => &["bottom", "top"],
        ShapeKind::Revolve if shape.part_turn.is_none() => &[],
        ShapeKind::Revolve | ShapeKind::Helix => &["start", "end"],
        ShapeKind::Sweep => &["start", "end", "start_axis", "end_axis"],
        ShapeKind::Thread => &["crest", "flank", "root", "bottom", "top"],
        ShapeKind::Blend | ShapeKind::Bevel => &["surface", "seat", "end"],
        ShapeKind::Shell => &["wall", "opening", "corners"],
        ShapeKind::Import => {
            return shape.imported.iter().flat_map(|solid| solid.face_names.clone()).collect();
        }
    };
    (0..sketch.points.len())
        .map(|side| sketch.name(side))
        .chain(fixed.iter().map(|&name| name.into()))
        .collect()
}

fn lies_on_axis(shape: &ShapeDef, sketch: &Sketch, side: usize) -> bool {
    let (ShapeKind::Revolve, Outline::Given(_), Some([from, _, bulge])) =
        (shape.kind, &shape.outline, sketch.points.get(side))
    else {
        return false;
    };
    [from, &sketch.points[sketch.next(side)][0], bulge]
        .into_iter()
        .all(|number| number.as_number() == Some(0.0))
}

/// The class's name for each face of one shape.
fn given_names(shape: &ShapeDef, sketch: &Sketch) -> Result<Vec<String>> {
    let (own, points) = (own_names(shape, sketch), sketch.points.len());
    let mut given = match &shape.name {
        Some(prefix) => own.iter().map(|name| format!("{prefix}_{name}")).collect(),
        None => own.clone(),
    };
    if shape.sides.len() > points && points > 0 {
        fail!(
            Value["sides"],
            &shape.at,
            "`sides` has {} names, but the profile has {points} sides",
            shape.sides.len()
        );
    }
    given.iter_mut().zip(shape.sides.iter().take(points)).for_each(|(slot, name)| slot.clone_from(name));
    for (old, new) in &shape.faces {
        let unknown = || Error::unknown("face", old, own.iter().map(String::as_str)).at(&new.at);
        let name = &own[names::position(&own, old, String::as_str).ok_or_else(unknown)?];
        given
            .iter_mut()
            .zip(&own)
            .filter(|(_, own)| *own == name)
            .for_each(|(given, _)| given.clone_from(&new.value));
    }
    Ok(given)
}

/// The names of the faces of some shapes, but for the sides of profiles that instances bring.
pub(super) fn face_names(shapes: &[Arc<ShapeDef>]) -> Result<Vec<String>> {
    let of_shape = |shape: &Arc<ShapeDef>| match &shape.outline {
        Outline::Given(profile) => given_names(shape, &profile.rough_sketch()),
        Outline::None => given_names(shape, &Sketch::default()),
        // Whether a renamed side exists shows only in an instance.
        Outline::Parameter(_) => {
            let renamed = shape.faces.iter().map(|(_, new)| &new.value).chain(&shape.sides).cloned();
            Ok(given_names(shape, &Sketch::default())
                .unwrap_or_default()
                .into_iter()
                .chain(renamed)
                .collect())
        }
    };
    Ok(shapes.iter().map(of_shape).collect::<Result<Vec<_>>>()?.concat())
}

/// Faces of one name become one face. `sketches` has each shape's profile.
pub(super) fn named_faces(class: &Class, sketches: &[&Sketch]) -> Result<Vec<NamedFace>> {
    let mut faces: Vec<NamedFace> = Vec::new();
    let mut places = std::collections::HashMap::new();
    for (index, (shape, sketch)) in class.shapes.iter().zip(sketches).enumerate() {
        for (number, name) in given_names(shape, sketch)?.into_iter().enumerate() {
            if lies_on_axis(shape, sketch, number) {
                continue;
            }
            let place = *places.entry(names::canonical(&name)).or_insert(faces.len());
            if place == faces.len() {
                faces.push(NamedFace {
                    name,
                    parts: vec![],
                    opening: false,
                    is_end: false,
                    dresses: false,
                    stated: None,
                });
            }
            faces[place].parts.push((index, number));
        }
    }
    let find = |faces: &[NamedFace], name: &Located<String>| {
        let unknown =
            || Error::unknown("face", &name.value, faces.iter().map(|face| face.name.as_str())).at(&name.at);
        names::position(faces, &name.value, |face| &face.name).ok_or_else(unknown)
    };
    for name in &class.openings {
        let place = find(&faces, name)?;
        faces[place].opening = true;
    }
    for (name, boundary) in &class.boundary {
        let place = find(&faces, name)?;
        faces[place].stated = Some(*boundary);
    }
    for name in &class.ends {
        let place = find(&faces, name)?;
        faces[place].is_end = true;
    }
    let is_wedge = is_wedge(class, &faces, sketches);
    let is_dressing = class.dressing.unwrap_or(is_wedge);
    for face in &mut faces {
        face.is_end |= is_dressing && is_wedge && is_cap(face);
        face.dresses = is_dressing && face.opening && !face.is_end;
    }
    Ok(faces)
}

/// The sides of a wedge come before its caps.
const WEDGE_SIDES: usize = 3;

fn is_cap(face: &NamedFace) -> bool {
    face.parts.iter().all(|&(_, number)| number >= WEDGE_SIDES)
}

/// Whether the class has the section of a fillet, a round or a chamfer: two openings and one wall. Caps
/// that must show make it a gusset or a notch instead.
fn is_wedge(class: &Class, faces: &[NamedFace], sketches: &[&Sketch]) -> bool {
    let sides = |opening: bool| {
        faces
            .iter()
            .filter(|face| !is_cap(face) && face.opening == opening)
            .map(|face| face.parts.len())
            .sum::<usize>()
    };
    let mut caps = faces.iter().filter(|face| is_cap(face));
    let is_fillet = || {
        let is_arc = |[.., bulge]: &[Expr; 3]| bulge.as_number() != Some(0.0);
        let has_arc =
            matches!(class.shapes[0].outline, Outline::Given(_)) && sketches[0].points.iter().any(is_arc);
        has_arc && class.nature == Some(Nature::Add)
    };
    matches!(sketches, [only] if only.points.len() == WEDGE_SIDES)
        && [sides(true), sides(false)] == [2, 1]
        && (caps.all(|cap| cap.opening || cap.stated == Some(Boundary::Free)) || is_fillet())
}
