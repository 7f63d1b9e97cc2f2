//! An answer: the length of its JSON, the JSON padded to whole words, and the arrays that it points into.

use std::collections::HashMap;

use cellform_exchange::Mesh;
use cellform_kernel::{Frame, Vec3};
use serde_json::{Value, json};

use crate::tolerance::ALIGNED;

/// Longer arrays seldom come twice.
const SHARED_BYTES: usize = 32 << 10;

#[derive(Default)]
pub struct Wire {
    arrays: Vec<u8>,
    /// Where each short array is. The copies in a pattern have the same ones, and share them.
    places: HashMap<Vec<u8>, usize>,
}

fn floats(vector: Vec3) -> [[u8; 4]; 3] {
    vector.as_vec3().to_array().map(f32::to_le_bytes)
}

impl Wire {
    /// Returns where the words start and how many they are.
    fn words(&mut self, words: impl IntoIterator<Item = [u8; 4]>) -> [usize; 2] {
        let start = self.arrays.len();
        self.arrays.extend(words.into_iter().flatten());
        let (length, mut place) = (self.arrays.len() - start, start);
        if (1..=SHARED_BYTES).contains(&length) {
            place = *self.places.entry(self.arrays[start..].to_vec()).or_insert(start);
            self.arrays.truncate(if place == start { start + length } else { start });
        }
        [place / 4, length / 4]
    }

    /// Where the bytes of a file start, and how many they are. Nothing may follow them.
    pub fn file(&mut self, bytes: &[u8]) -> [usize; 2] {
        let start = self.arrays.len();
        self.arrays.extend(bytes);
        [start, bytes.len()]
    }

    /// Points are sent as offsets from one of them, so that single precision serves far from the origin.
    /// `tone` picks the colour of each face.
    pub fn mesh(&mut self, mesh: &Mesh, tone: impl Fn(usize) -> f32) -> Value {
        let origin = mesh.points.first().copied().unwrap_or_default();
        let point = |index: u32| floats(mesh.points[index as usize] - origin);
        let mut tones = vec![0.0_f32; mesh.vertices.len()];
        for (index, face) in mesh.faces.iter().enumerate() {
            tones[face.vertices.clone()].fill(tone(index));
        }
        let vertices = mesh.vertices.iter().zip(tones).flat_map(|(vertex, tone)| {
            point(vertex.point).into_iter().chain(floats(vertex.normal)).chain([tone.to_le_bytes()])
        });
        let edges = mesh.edges.iter().filter(|edge| !edge.is_flush);
        let lines = edges.flat_map(|edge| edge.points.windows(2)).flatten().flat_map(|&index| point(index));
        let edges = mesh.edges.iter().filter(|edge| !edge.is_flush);
        let edge_ends = edges.scan(0, |end, edge| {
            *end += edge.points.len().saturating_sub(1) as u32;
            Some(end.to_le_bytes())
        });
        json!({
            "edges": self.words(edge_ends),
            "origin": origin.to_array(),
            "vertices": self.words(vertices),
            "triangles": self.words(mesh.triangles.iter().flatten().map(|index| index.to_le_bytes())),
            "lines": self.words(lines),
            "ends": mesh.faces.iter().map(|face| face.triangles.end).collect::<Vec<_>>(),
        })
    }

    /// A mesh that the page repeats with each of some rigid motions. Their turns are sent only if there are any.
    pub fn repeated(&mut self, mesh: &Mesh, motions: &[Frame]) -> Value {
        let (mut sent, origin) = (self.mesh(mesh, |_| 0.0), mesh.points.first().copied().unwrap_or_default());
        let axes = |motion: &Frame| [motion.x(), motion.y(), motion.z()];
        let is_turned =
            |motion: &Frame| axes(motion).iter().zip(Vec3::AXES).any(|(a, b)| a.distance(b) > ALIGNED);
        let turned = if motions.iter().any(is_turned) { motions } else { &[] };
        sent["shifts"] =
            json!(self.words(motions.iter().flat_map(|it| floats(it.to_world(origin) - origin))));
        sent["turns"] = json!(self.words(turned.iter().flat_map(axes).flat_map(floats)));
        sent
    }

    pub fn finish(self, head: &Value) -> Vec<u8> {
        let mut text = head.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        [&(text.len() as u32).to_le_bytes()[..], &text, &self.arrays].concat()
    }
}
