//! Sorts the faces round each edge.

use glam::DVec2;
use smallvec::SmallVec;

use super::Input;
use super::edges::Graph;
use super::faces::Faces;
use crate::Frame;
use crate::space::angular::sort_around;
use crate::space::groups::Groups;

/// By edge, the halves that have a face, counter-clockwise about the edge's direction.
pub fn order(input: Input, graph: &Graph, faces: &Faces) -> Groups<u32> {
    let mut fans = Groups::with_capacity(graph.halves());
    let mut fan: SmallVec<[(DVec2, u32); 8]> = SmallVec::new();
    for (index, edge) in graph.edges.iter().enumerate() {
        let traces = graph.traces.range(index);
        let has_face = |&half: &usize| !faces.regions[faces.of_half[half] as usize].sources.is_empty();
        fan.clear();
        fan.extend(
            (2 * traces.start..2 * traces.end).filter(has_face).map(|half| (DVec2::ZERO, half as u32)),
        );
        if fan.len() > 2 {
            let (point, tangent) = edge.span.generic_place();
            let view =
                Frame::about(point, if edge.span.curve.is_line() { tangent } else { tangent.normalize() });
            for (direction, half) in &mut fan {
                let surface = &input.sheets.surfaces[graph.sheet_of_half(*half as usize)];
                let normal = surface.normal(point);
                let left = normal.cross(view.z);
                // The chord to a point a little way into the face.
                let sag = input.resolution.radial_probe() * surface.curvature(point, left);
                let chord = if half.is_multiple_of(2) { left } else { -left } - normal * sag;
                *direction = DVec2::new(chord.dot(view.x), chord.dot(view.y));
            }
            sort_around(&mut fan);
        }
        fan.iter().for_each(|entry| fans.push(entry.1));
        fans.close();
    }
    fans
}
