//! Binary glTF 2.0.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::FRAC_1_SQRT_2;

use cellform_kernel::{Frame, OwnerId, Vec3};
use glam::{DMat3, DQuat};
use serde_json::{Value, json};

use crate::palette::{Palette, decode};
use crate::product::{Body, Content, Originals, Part};
use crate::{Error, Fineness, Mesh, MeshFace, Product};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const METRES_PER_MILLIMETRE: f64 = 0.001;

#[derive(Default)]
struct Document {
    nodes: Vec<Value>,
    meshes: Vec<Value>,
    materials: Vec<Value>,
    accessors: Vec<Value>,
    views: Vec<Value>,
    buffer: Vec<u8>,
    palette: Palette,
}

/// The features of one part: the first solid of each solid's feature, and their colours and materials.
struct Features {
    firsts: Vec<usize>,
    colours: Vec<glam::Vec3>,
    materials: HashMap<Look, usize>,
}

/// The first solid of a feature, and the bits of a face's own colour.
type Look = (usize, Option<[u32; 3]>);

/// A mesh that has been written, if it has any triangles, and where its origin is in the world.
#[derive(Clone)]
struct Placed {
    name: String,
    mesh: Option<usize>,
    corner: Vec3,
}

impl Placed {
    fn node(&self, name: &str, motion: &Frame) -> Value {
        let mut node = json!({ "name": name, "translation": motion.to_world(self.corner).to_array() });
        if (motion.x(), motion.z()) != (Vec3::X, Vec3::Z) {
            let turn = DQuat::from_mat3(&DMat3::from_cols(motion.x(), motion.y(), motion.z()));
            node["rotation"] = json!(turn.normalize().to_array().map(|part| part.clamp(-1.0, 1.0)));
        }
        if let Some(mesh) = self.mesh {
            node["mesh"] = mesh.into();
        }
        node
    }
}

fn append(list: &mut Vec<Value>, value: Value) -> usize {
    list.push(value);
    list.len() - 1
}

impl Product<'_> {
    /// A binary glTF file, with a node for each component and a material for each feature. Copies of a
    /// part share its mesh. The root node turns millimetres with z up into the format's metres with y up.
    ///
    /// # Errors
    /// If there is nothing to write, or as [`Mesh::of_part`].
    pub fn to_glb(&self, fineness: Fineness) -> Result<Vec<u8>, Error> {
        if self.is_empty() {
            return Err(Error::Empty);
        }
        let mut document = Document::default();
        let product = document.product(self, &mut Originals::new(), fineness)?;
        let upright = json!({
            "name": "millimetres, z up",
            "rotation": [-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2],
            "scale": ([METRES_PER_MILLIMETRE; 3]),
            "children": [product],
        });
        let root = append(&mut document.nodes, upright);
        let description = json!({
            "asset": { "version": "2.0", "generator": concat!("Cellform ", env!("CARGO_PKG_VERSION")) },
            "scene": 0,
            "scenes": [{ "name": self.name, "nodes": [root] }],
            "nodes": document.nodes,
            "meshes": document.meshes,
            "materials": document.materials,
            "accessors": document.accessors,
            "bufferViews": document.views,
            "buffers": [{ "byteLength": document.buffer.len() }],
        });
        container(description.to_string().into_bytes(), &document.buffer)
    }
}

fn container(mut text: Vec<u8>, buffer: &[u8]) -> Result<Vec<u8>, Error> {
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| u32::try_from(number).map(u32::to_le_bytes).map_err(|_| Error::TooLarge);
    let header = [*b"glTF", word(2)?, word(28 + text.len() + buffer.len())?, word(text.len())?, *b"JSON"];
    Ok([header.as_flattened(), &text, &word(buffer.len())?, b"BIN\0", buffer].concat())
}

impl Document {
    fn product<'a>(
        &mut self,
        product: &'a Product<'a>,
        originals: &mut Originals<'a, Vec<Placed>>,
        fineness: Fineness,
    ) -> Result<usize, Error> {
        let children: Vec<usize> = match &product.content {
            Content::Assembly(components) => (components.iter().filter(|component| !component.is_empty()))
                .map(|component| self.product(component, originals, fineness))
                .collect::<Result<_, _>>()?,
            Content::Part(part) => {
                let (bodies, motion) = match originals.find(product) {
                    Some((bodies, motion)) => (bodies.clone(), motion),
                    None => {
                        let bodies = self.bodies(&product.name, part, fineness)?;
                        originals.add(product, bodies.clone());
                        (bodies, Frame::IDENTITY)
                    }
                };
                if let ([only], false) = (&bodies[..], part.is_by_cell) {
                    return Ok(append(&mut self.nodes, only.node(&product.name, &motion)));
                }
                bodies.iter().map(|body| append(&mut self.nodes, body.node(&body.name, &motion))).collect()
            }
        };
        Ok(append(&mut self.nodes, json!({ "name": product.name, "children": children })))
    }

    fn bodies(&mut self, name: &str, part: &Part, fineness: Fineness) -> Result<Vec<Placed>, Error> {
        let mut firsts = HashMap::new();
        let first = |index| *firsts.entry(part.names.feature(OwnerId::new(index))).or_insert(index);
        let mut features = Features {
            firsts: (0..part.model.solids().len()).map(first).collect(),
            colours: self.palette.colours(name, part),
            materials: HashMap::new(),
        };
        part.bodies(name).into_iter().map(|body| self.body(part, body, &mut features, fineness)).collect()
    }

    fn body(
        &mut self,
        part: &Part,
        body: Body,
        features: &mut Features,
        fineness: Fineness,
    ) -> Result<Placed, Error> {
        let mesh = Mesh::of_cells(part.model, body.cells, fineness)?;
        // Single precision keeps its digits for a part that is far from the origin.
        let corner = mesh.points.iter().copied().reduce(Vec3::min).unwrap_or_default().round();
        let mut by_feature: BTreeMap<Look, Vec<&MeshFace>> = BTreeMap::new();
        for face in mesh.faces.iter().filter(|face| !face.triangles.is_empty()) {
            let own = part.own_colour(face.source).map(|colour| colour.map(f32::to_bits));
            by_feature.entry((features.firsts[face.source.owner.index()], own)).or_default().push(face);
        }
        let mut primitives = Vec::new();
        for ((feature, own), faces) in by_feature {
            let material = *features.materials.entry((feature, own)).or_insert_with(|| {
                let colour = own.map_or(features.colours[feature], |own| decode(own.map(f32::from_bits)));
                let surface = json!({
                    "baseColorFactor": colour.extend(1.0).to_array(),
                    "metallicFactor": 0.1,
                    "roughnessFactor": 0.55,
                });
                let name = part.names.feature(faces[0].source.owner);
                append(&mut self.materials, json!({ "name": name, "pbrMetallicRoughness": surface }))
            });
            let vertices = || faces.iter().flat_map(|face| &mesh.vertices[face.vertices.clone()]);
            let positions =
                self.vectors(vertices().map(|vertex| mesh.points[vertex.point as usize] - corner));
            let normals = self.vectors(vertices().map(|vertex| vertex.normal));
            let (mut indices, mut ranges, mut first_vertex) = (Vec::new(), Vec::new(), 0);
            for face in faces {
                let (name, first) = (part.face_name(face.source), indices.len() / 3);
                ranges
                    .push(json!({ "name": name, "firstTriangle": first, "triangles": face.triangles.len() }));
                let corners = mesh.triangles[face.triangles.clone()].as_flattened().iter();
                indices.extend(corners.map(|vertex| vertex - face.vertices.start as u32 + first_vertex));
                first_vertex += face.vertices.len() as u32;
            }
            primitives.push(json!({
                "attributes": { "POSITION": positions, "NORMAL": normals },
                "indices": self.indices(&indices),
                "material": material,
                "extras": { "faces": ranges },
            }));
        }
        let mesh = (!primitives.is_empty())
            .then(|| append(&mut self.meshes, json!({ "name": body.name, "primitives": primitives })));
        Ok(Placed { name: body.name, mesh, corner })
    }

    fn view(&mut self, words: impl Iterator<Item = [u8; 4]>, target: u32) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(words.flatten());
        let length = self.buffer.len() - start;
        append(
            &mut self.views,
            json!({ "buffer": 0, "byteOffset": start, "byteLength": length, "target": target }),
        )
    }

    fn vectors(&mut self, vectors: impl Iterator<Item = Vec3>) -> usize {
        let vectors: Vec<glam::Vec3> = vectors.map(|vector| vector.as_vec3()).collect();
        let [min, max] = [glam::Vec3::min, glam::Vec3::max]
            .map(|pick| vectors.iter().copied().reduce(pick).unwrap_or_default().as_dvec3().to_array());
        let view = self.view(vectors.iter().flat_map(|v| v.to_array().map(f32::to_le_bytes)), ARRAY_BUFFER);
        let count = vectors.len();
        let accessor = json!({ "bufferView": view, "componentType": FLOAT, "type": "VEC3", "count": count, "min": min, "max": max });
        append(&mut self.accessors, accessor)
    }

    fn indices(&mut self, indices: &[u32]) -> usize {
        let view = self.view(indices.iter().map(|index| index.to_le_bytes()), ELEMENT_ARRAY_BUFFER);
        let accessor = json!({ "bufferView": view, "componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len() });
        append(&mut self.accessors, accessor)
    }
}
