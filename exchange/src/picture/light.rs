//! Shading, shadows and highlights.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::camera::Camera;
use super::canvas::{Canvas, blur, fill};
use crate::Mesh;
use crate::palette::linear;

/// In sRGB: the backdrop at the top and at the bottom, and what offends.
const BACKDROP: [u32; 2] = [0xfcfdfe, 0xeceff3];
const RED: u32 = 0xf0392b;

/// How much of a highlight shows in plain view, and through the material.
const OPACITIES: [f32; 2] = [0.9, 0.62];

/// A highlight no more samples than this behind the material is on it.
const HIGHLIGHT_SLACK: f32 = 1.5;

/// Lit from the upper left, with a weaker light from the right. The lights move with the eye.
fn shade(colour: Vec3, normal: Vec3) -> Vec3 {
    let normal = normal.normalize_or(Vec3::NEG_Z);
    let [key, side] = [Vec3::new(-0.42, -0.66, -0.62), Vec3::new(0.8, 0.1, -0.59)];
    let diffuse = 0.26 + 0.86 * normal.dot(key).max(0.0) + 0.08 * normal.dot(side).max(0.0);
    let gloss = normal.dot((key + Vec3::NEG_Z).normalize()).max(0.0).powi(40);
    colour * diffuse + 0.16 * gloss
}

/// A triangle's corners and normals as the camera has them.
fn seen(camera: &Camera, mesh: &Mesh, triangle: [u32; 3]) -> ([Vec3; 3], glam::Mat3) {
    let [a, b, c] = triangle.map(|vertex| camera.turn(mesh.vertices[vertex as usize].normal));
    (mesh.corners(triangle).map(|point| camera.project(point)), glam::Mat3::from_cols(a, b, c))
}

fn faces_the_eye([a, b, c]: [Vec3; 3]) -> bool {
    (b - a).cross(c - a).z < 0.0
}

/// A gradient, with a soft shadow on a floor at this height.
pub fn backdrop<'a>(
    canvas: &mut Canvas,
    camera: &Camera,
    meshes: impl Iterator<Item = &'a Mesh>,
    floor: f64,
) {
    let mut shadow = vec![0.0; canvas.colours.len()];
    let is_above = camera.turn(glam::DVec3::Z).z < 0.0;
    for mesh in meshes.filter(|_| is_above) {
        for corners in mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)) {
            let flat =
                corners.map(|point| camera.project(point.with_z(floor)) + Vec3::Y * 6.0 * canvas.unit());
            if faces_the_eye(flat) {
                fill(canvas.size, flat, |index, _, _| shadow[index] = 1.0);
            }
        }
    }
    // Three flat blurs are close to a Gaussian one.
    (0..3).for_each(|_| blur(canvas.size, &mut shadow, (11.0 * canvas.unit()) as usize));
    let ([top, bottom], [width, height]) = (BACKDROP.map(linear), canvas.size);
    for (index, (colour, shadow)) in canvas.colours.iter_mut().zip(shadow).enumerate() {
        *colour = top.lerp(bottom, (index / width) as f32 / height as f32) * (1.0 - 0.55 * shadow);
    }
}

/// `colours` has one for each solid.
pub fn paint(canvas: &mut Canvas, camera: &Camera, mesh: &Mesh, colours: &[Vec3]) {
    for face in &mesh.faces {
        let colour = colours[face.source.owner.index()];
        let triangles =
            mesh.triangles[face.triangles.clone()].iter().map(|&triangle| seen(camera, mesh, triangle));
        for (corners, normals) in triangles.filter(|triangle| faces_the_eye(triangle.0)) {
            fill(canvas.size, corners, |index, depth, weights| {
                if depth < canvas.depths[index] {
                    (canvas.depths[index], canvas.colours[index]) = (depth, shade(colour, normals * weights));
                }
            });
        }
    }
}

/// Ambient occlusion. A sample is in a hollow if it lies behind the middle of two opposite
/// neighbours, which one on a plane never does.
pub fn darken_hollows(canvas: &mut Canvas) {
    const PAIRS: u16 = 24;
    const STRIDE: usize = 2;
    let reach = 42.0 * canvas.unit();
    let size = canvas.size.map(|side| side.div_ceil(STRIDE));
    // Neighbouring samples turn the spiral differently, and the blur evens that out.
    let spiral = |turn: u16| -> Vec<Vec2> {
        let offset = |k: u16| {
            let share = (f32::from(k) + (f32::from(turn * 4 % 9) + 0.5) / 9.0) / f32::from(PAIRS);
            Vec2::from_angle(2.4 * f32::from(k) + 0.35 * f32::from(turn)) * (1.0 + reach * share)
        };
        (0..PAIRS).map(offset).collect()
    };
    let spirals: Vec<Vec<Vec2>> = (0..9).map(spiral).collect();
    let occlusion = |index: usize| {
        let (column, row) = (index % size[0], index / size[0]);
        let [x, y] = [column, row].map(|place| (place * STRIDE) as isize);
        let own = canvas.depth(x, y);
        let pair = |offset: &Vec2| {
            let [dx, dy] = offset.to_array().map(|part| part as isize);
            let rise = own - canvas.depth(x + dx, y + dy).midpoint(canvas.depth(x - dx, y - dy));
            // What stands far in front casts no shadow here.
            (rise / offset.length()).clamp(0.0, 1.0) / (1.0 + (rise / (2.0 * reach)).powi(2))
        };
        let pairs = spirals[column % 3 + 3 * (row % 3)].iter().filter(|_| own.is_finite());
        pairs.map(pair).sum::<f32>() / f32::from(PAIRS)
    };
    let mut occlusions: Vec<f32> = (0..size[0] * size[1]).into_par_iter().map(occlusion).collect();
    (0..2).for_each(|_| blur(size, &mut occlusions, 1));
    for (index, colour) in
        canvas.colours.iter_mut().enumerate().filter(|entry| canvas.depths[entry.0].is_finite())
    {
        let [x, y] = [index % canvas.size[0], index / canvas.size[0]].map(|place| place / STRIDE);
        *colour *= 1.0 - 0.7 * occlusions[y * size[0] + x];
    }
}

/// Lays the nearest of these faces over the picture, from either side.
pub fn highlight(canvas: &mut Canvas, camera: &Camera, meshes: &[Mesh]) {
    if meshes.is_empty() {
        return;
    }
    let (red, mut layer) = (linear(RED), Canvas::new(canvas.size));
    for (corners, normals) in
        meshes.iter().flat_map(|mesh| mesh.triangles.iter().map(|&t| seen(camera, mesh, t)))
    {
        let normals = if faces_the_eye(corners) { normals } else { -normals };
        fill(canvas.size, corners, |index, depth, weights| {
            if depth < layer.depths[index] {
                (layer.depths[index], layer.colours[index]) =
                    (depth, shade(red, normals * weights).lerp(red, 0.4));
            }
        });
    }
    for (index, depth) in layer.depths.iter().enumerate().filter(|entry| entry.1.is_finite()) {
        let opacity = OPACITIES[usize::from(*depth > canvas.depths[index] + HIGHLIGHT_SLACK)];
        canvas.colours[index] = canvas.colours[index].lerp(layer.colours[index], opacity);
    }
}
