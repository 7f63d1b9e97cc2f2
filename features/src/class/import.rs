//! Classes whose shapes are the solids of a STEP file. Each entry that imports gets one of its own.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use cellform_kernel::{Body, BodyError, Vec3};
use cellform_step::{Assembly, Instance, Part};

use super::{Class, Form};
use crate::error::{Error, Location, Result, fail};
use crate::keywords::ShapeKind;
use crate::limits;
use crate::names::{self, canonical};
use crate::read::{ImportDef, Located, Number, Outline, Pick, PlacementDef, ShapeDef};

/// A point picks no face unless the next is this many millimetres further away.
const CLEARLY_NEARER: f64 = 1e-6;

/// A solid of a file, as one shape of a class.
#[derive(Clone, Debug)]
pub(crate) struct Imported {
    assembly: Arc<Assembly>,
    part: usize,
    /// What is left of it, where `without` takes faces away.
    lessened: Option<Arc<Part>>,
    /// By the body's numbers.
    pub face_names: Vec<String>,
}

impl Imported {
    fn part(&self) -> &Part {
        self.lessened.as_deref().unwrap_or(&self.assembly.parts[self.part])
    }

    /// Takes faces away. The others keep their names.
    fn lose(&mut self, faces: &[usize], at: &Location) -> Result<()> {
        fn kept<T: Clone>(all: &[T], lost: &[usize]) -> Vec<T> {
            all.iter()
                .enumerate()
                .filter(|(face, _)| !lost.contains(face))
                .map(|(_, item)| item.clone())
                .collect()
        }
        let mut part = self.part().clone();
        part.body = match part.body.without_faces(faces) {
            Ok(body) => body,
            Err(BodyError::Face { face, .. }) => fail!(
                Value["without"],
                at,
                "`{}` cannot close over the faces in `without`, since they border only a part of one of its loops",
                self.face_names[face]
            ),
            Err(_) => fail!(Value["without"], at, "the faces that `without` leaves bound no solid"),
        };
        (part.faces, self.face_names) = (kept(&part.faces, faces), kept(&self.face_names, faces));
        self.lessened = Some(Arc::new(part));
        Ok(())
    }

    pub(crate) fn body(&self) -> &Body {
        &self.part().body
    }
}

/// Text from a file as a name that needs no quotes in an expression.
pub(crate) fn plain_name(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").chars().take(limits::NAME_LENGTH / 2).collect()
}

/// Hands out names that are not alike, by numbering the later bearers of each.
#[derive(Default)]
pub(crate) struct Namer {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Namer {
    pub(crate) fn unique(&mut self, stem: &str) -> String {
        let count = self.counts.entry(canonical(stem)).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.to_owned() } else { format!("{stem}_{count}") };
            if self.taken.insert(canonical(&name)) {
                return name;
            }
        }
    }
}

/// A face keeps its name in the file. Most systems give none, or the same to all, and then it is numbered.
fn face_names(part: &Part, prefix: &str, namer: &mut Namer) -> Vec<String> {
    let own: Vec<String> = part.faces.iter().map(|face| plain_name(&face.name)).collect();
    let is_uniform = own.len() > 1 && own.iter().all(|name| *name == own[0]);
    let name = |(name, number): (&String, usize)| {
        let is_telling = !is_uniform && name.starts_with(char::is_alphabetic) && !names::alike(name, "none");
        namer.unique(&if is_telling { format!("{prefix}{name}") } else { format!("{prefix}face{number}") })
    };
    own.iter().zip(1..).map(name).collect()
}

/// The place of the solid among `solids`, and the number of its face.
fn picked(pick: &Located<Pick>, solids: &[(&Instance, Imported)]) -> Result<(usize, usize)> {
    let faces = solids.iter().enumerate().flat_map(|(place, (_, solid))| {
        solid.face_names.iter().enumerate().map(move |(face, name)| (place, face, name.as_str()))
    });
    let faces: Vec<(usize, usize, &str)> = faces.collect();
    let point = match &pick.value {
        Pick::Near(point) => *point,
        Pick::Named(name) => {
            let unknown = || Error::unknown("face", name, faces.iter().map(|face| face.2)).at(&pick.at);
            let (place, face, _) = faces[names::position(&faces, name, |face| face.2).ok_or_else(unknown)?];
            return Ok((place, face));
        }
    };
    let distance = |&(place, face, _): &(usize, usize, &str)| {
        let (instance, solid) = &solids[place];
        let local = instance.frame.to_local(point);
        solid.body().face(face).map_or(f64::INFINITY, |face| face.nearest_point(local).distance(local))
    };
    let mut ranked: Vec<_> = faces.iter().map(|face| (distance(face), face)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    match ranked[..] {
        [(least, (.., first)), (next, (.., second)), ..] if next - least < CLEARLY_NEARER => {
            fail!(
                Value["near"],
                &pick.at,
                "the point is as near to `{first}` as to `{second}`; move it onto one"
            )
        }
        _ => Ok(ranked.first().map_or((0, 0), |&(_, &(place, face, _))| (place, face))),
    }
}

fn shape_of(instance: &Instance, imported: Imported, at: &Location) -> Arc<ShapeDef> {
    let literal =
        |vector: Vec3| Some(Located { value: vector.to_array().map(Number::Literal), at: at.clone() });
    let frame = &instance.frame;
    let (origin, axis, x_axis) = (literal(frame.origin()), literal(frame.z()), literal(frame.x()));
    Arc::new(ShapeDef {
        is_smooth: false,
        name: None,
        at: at.clone(),
        kind: ShapeKind::Import,
        dimensions: vec![],
        corner_radius: None,
        draft: None,
        part_turn: None,
        path: Outline::None,
        outline: Outline::None,
        placement: PlacementDef { at: origin, axis, x_axis, ..PlacementDef::default() },
        faces: vec![],
        sides: vec![],
        imported: Some(imported),
    })
}

impl Class {
    /// Whether an entry of this class names the file that has its shapes.
    pub(crate) fn takes_file(&self) -> bool {
        self.shapes.iter().any(|shape| shape.kind == ShapeKind::Import)
    }

    /// For the class of a feature that imports: the file's record of each of the feature's solids, in order.
    pub fn imported_parts(&self) -> impl Iterator<Item = &Part> {
        self.shapes.iter().filter_map(|shape| Some(shape.imported.as_ref()?.part()))
    }

    /// With the solids of a file for its shapes. `room` is how many more faces the model may import.
    pub(crate) fn importing(
        &self,
        def: &ImportDef,
        (assembly, at): (&Arc<Assembly>, &Location),
        room: &mut usize,
    ) -> Result<Class> {
        let mut instances = &assembly.instances[..];
        if let Some(Located { value: place, at }) = &def.solid {
            let Some(one) = instances.get(*place as usize - 1..*place as usize) else {
                fail!(Value["solid"], at, "`solid` is {place}, but the file has {}", instances.len());
            };
            instances = one;
        }
        let count = instances.iter().map(|instance| assembly.parts[instance.part].faces.len()).sum();
        let Some(left) = room.checked_sub(count) else {
            fail!(Limit, at, "the shapes of a model may have at most {} faces in all", limits::FACES);
        };
        *room = left;

        let (mut namer, mut solids) = (Namer::default(), Vec::new());
        for (instance, place) in instances.iter().zip(1..) {
            let prefix = if instances.len() > 1 { format!("solid{place}_") } else { String::new() };
            let face_names = face_names(&assembly.parts[instance.part], &prefix, &mut namer);
            solids.push((
                instance,
                Imported { assembly: assembly.clone(), part: instance.part, lessened: None, face_names },
            ));
        }
        let lost: Vec<_> = def.without.iter().map(|pick| picked(pick, &solids)).collect::<Result<_>>()?;
        for (place, (_, solid)) in solids.iter_mut().enumerate() {
            let own: Vec<usize> = lost.iter().filter(|lost| lost.0 == place).map(|lost| lost.1).collect();
            if !own.is_empty() {
                solid.lose(&own, &def.without[0].at)?;
            }
        }
        let places: Vec<_> =
            def.picks.iter().map(|(_, pick)| picked(pick, &solids)).collect::<Result<_>>()?;
        for (index, ((name, pick), &(place, face))) in def.picks.iter().zip(&places).enumerate() {
            let own = &mut solids[place].1.face_names[face];
            if places[..index].contains(&(place, face)) {
                fail!(Duplicate[name], &pick.at, "`{name}` picks the same face as `{own}`");
            }
            if !names::alike(own, name) && !namer.taken.insert(canonical(name)) {
                fail!(Duplicate[name], &pick.at, "another face is already called `{name}`");
            }
            own.clone_from(name);
        }
        let own = self.shapes.iter().filter(|shape| shape.kind != ShapeKind::Import).cloned();
        let shapes = solids.into_iter().map(|(instance, solid)| shape_of(instance, solid, at)).chain(own);
        let mut class = Class { shapes: shapes.collect(), is_abstract: false, form: None, ..self.clone() };
        if self.form.is_some() {
            class.form = Some(Arc::new(Form::new(&class, &[])?));
        }
        Ok(class)
    }
}
