//! Edges and silhouettes.

use glam::{Vec2, Vec3};

use super::camera::Camera;
use super::canvas::{Canvas, SAMPLES};
use crate::Mesh;
use crate::palette::linear;

/// A line no more samples than this behind a surface is on it.
const SLACK: f32 = 2.0;

pub struct Pen {
    /// In sRGB.
    colour: u32,
    /// In the canvas's units.
    width: f32,
    /// Of a line behind the material, and of an edge that only parts cells.
    hidden_opacity: f32,
    flush_opacity: f32,
}

pub const EDGES: Pen = Pen { colour: 0x1c232e, width: 1.7, hidden_opacity: 0.0, flush_opacity: 0.0 };
pub const HIGHLIGHTS: Pen = Pen { colour: 0xa3150b, width: 2.2, hidden_opacity: 0.8, flush_opacity: 0.3 };

pub fn draw<'a>(canvas: &mut Canvas, camera: &Camera, meshes: impl Iterator<Item = &'a Mesh>, pen: &Pen) {
    // Strokes that overlap must not darken each other, so the ink goes on last.
    let mut ink = vec![0.0; canvas.colours.len()];
    for mesh in meshes {
        for edge in &mesh.edges {
            let opacity = if edge.is_flush { pen.flush_opacity } else { 1.0 };
            for chord in edge.points.windows(2) {
                let ends = [chord[0], chord[1]].map(|point| camera.project(mesh.points[point as usize]));
                stroke(canvas, &mut ink, ends, pen, opacity);
            }
        }
        for ends in mesh.triangles.iter().filter_map(|&triangle| silhouette(camera, mesh, triangle)) {
            stroke(canvas, &mut ink, ends, pen, 1.0);
        }
    }
    let colour = linear(pen.colour);
    canvas.colours.iter_mut().zip(ink).for_each(|(own, ink)| *own = own.lerp(colour, ink));
}

/// Where the true normal is at right angles to the view, within one triangle.
fn silhouette(camera: &Camera, mesh: &Mesh, triangle: [u32; 3]) -> Option<[Vec3; 2]> {
    let facing = triangle.map(|vertex| camera.turn(mesh.vertices[vertex as usize].normal).z);
    // In a face that is seen edge on, the signs are only rounding.
    let signs = facing.map(|facing| facing > f32::EPSILON);
    let mut crossings =
        [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| signs[a] != signs[b]).map(|(a, b)| {
            let corners = mesh.corners(triangle).map(|point| camera.project(point));
            corners[a].lerp(corners[b], (facing[a] / (facing[a] - facing[b])).clamp(0.0, 1.0))
        });
    Some([crossings.next()?, crossings.next()?])
}

fn stroke(canvas: &Canvas, ink: &mut [f32], [from, to]: [Vec3; 2], pen: &Pen, opacity: f32) {
    let radius = 0.5 * (pen.width * canvas.unit()).max(SAMPLES as f32);
    let around = |reach: isize| (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| (x, y)));
    let count = (2.0 * (to - from).truncate().length()).ceil().max(1.0) as u32;
    for point in (0..=count).map(|step| from.lerp(to, step as f32 / count as f32)) {
        let [x, y] = point.truncate().floor().to_array().map(|place| place as isize);
        // The furthest surface beside it counts, or a steep face would hide its own edges.
        let is_visible = around(1).any(|(dx, dy)| point.z <= canvas.depth(x + dx, y + dy) + SLACK);
        let opacity = if is_visible { opacity } else { opacity * pen.hidden_opacity };
        for (dx, dy) in around(radius as isize + 1).filter(|_| opacity > 0.0) {
            let distance = (Vec2::new((x + dx) as f32, (y + dy) as f32) + 0.5).distance(point.truncate());
            if let Some(index) = canvas.index(x + dx, y + dy) {
                ink[index] = ink[index].max(opacity * (radius + 0.5 - distance).min(1.0));
            }
        }
    }
}
