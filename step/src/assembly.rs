//! What a file holds.

use cellform_kernel::{Body, Frame, Healing, Nature, Shape, Solid};
use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind};
use crate::limits::MAX_FACES;
use crate::solid::Gathered;
use crate::text::File;
use crate::{colour, structure};

/// The solids of a file. There is at least one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// Each solid, once.
    pub parts: Vec<Part>,
    /// Each use of one.
    pub instances: Vec<Instance>,
}

/// A solid of a file, in millimetres and in its own frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The number of its `MANIFOLD_SOLID_BREP`.
    pub entity: u64,
    /// Its own name, which is often empty.
    pub name: String,
    /// The name of the product that it is a shape of.
    pub product: String,
    /// Red, green and blue, from 0 to 1.
    pub colour: Option<[f32; 3]>,
    /// The certified solid.
    pub body: Body,
    /// What was done to make it exact.
    pub healing: Healing,
    /// What the file says of each face of the body, by its number.
    pub faces: Vec<FaceLabel>,
}

/// What a file says of a face.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FaceLabel {
    /// The numbers of its `ADVANCED_FACE`s: several where neighbours on one surface were merged.
    pub entities: Vec<u64>,
    /// The name of the first.
    pub name: String,
    /// The colour of the first, if it has one of its own.
    pub colour: Option<[f32; 3]>,
}

/// One use of a [`Part`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The part's place in [`Assembly::parts`].
    pub part: usize,
    /// The names of the uses that lead to it from the top assembly. Empty outside any assembly.
    pub path: Vec<String>,
    /// Where it is.
    pub frame: Frame,
}

impl Assembly {
    /// Every instance, in order.
    pub fn solids(&self, nature: Nature) -> Vec<Solid> {
        let body = |instance: &Instance| Shape::Body(self.parts[instance.part].body.clone());
        self.instances.iter().map(|instance| Solid::new(body(instance), instance.frame, nature)).collect()
    }

    /// The sum over all instances, whether they overlap or not.
    pub fn volume(&self) -> f64 {
        self.instances.iter().map(|instance| self.parts[instance.part].body.volume()).sum()
    }
}

/// Reads the text of a STEP file. Loose surfaces, curves and annotations are passed over.
///
/// # Errors
/// If the text is malformed or beyond a [limit](crate::limits), if it has no solid, or if any of its
/// solids has a face on an offset surface or cannot be certified.
pub fn read(bytes: &[u8]) -> Result<Assembly, Error> {
    let file = File::new(bytes)?;
    let (mut places, mut gathered, mut room) = (FxHashMap::default(), Vec::new(), MAX_FACES);
    let mut instances = Vec::new();
    // All is read before anything is healed, so that a file that must be refused is refused quickly.
    for mut placed in structure::find(&file)? {
        let part = *places.entry((placed.solid.id, placed.units.length.to_bits())).or_insert(gathered.len());
        instances.push(Instance { part, path: std::mem::take(&mut placed.path), frame: placed.frame });
        if part == gathered.len() {
            gathered.push((Gathered::new(&placed.solid, placed.units, &mut room)?, placed));
        }
    }
    if instances.is_empty() {
        return Err(Error::new(
            ErrorKind::NoSolid,
            "the file has no solid. Loose surfaces and meshes are not read",
        ));
    }
    let colours = colour::find(&file);
    let mut parts = Vec::with_capacity(gathered.len());
    for (solid, placed) in gathered {
        let (body, healing) = solid.build(&file)?;
        let mut faces = vec![FaceLabel::default(); body.face_count()];
        for (given, (entity, name)) in solid.faces.into_iter().enumerate() {
            let Some(label) = healing.face_of(given).map(|face| &mut faces[face]) else { continue };
            if label.entities.is_empty() {
                (label.name, label.colour) = (name, colours.get(&entity).copied());
            }
            label.entities.push(entity);
        }
        let (entity, name) = (placed.solid.id, placed.solid.declared("REPRESENTATION_ITEM", 0, 0).text());
        let colour = colours.get(&entity).copied();
        parts.push(Part { entity, name, product: placed.product, colour, body, healing, faces });
    }
    Ok(Assembly { parts, instances })
}
