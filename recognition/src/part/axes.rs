//! The axes that a part was drawn along, in whatever pose it comes.

use cellform_kernel::{Frame, Vec3};

use super::Face;
use crate::space::frame;
use crate::tolerance::{parallel, perpendicular};

/// How many of the directions with the most area are tried.
const LEADING: usize = 10;

pub fn principal(faces: &[Face]) -> Frame {
    let mut directions: Vec<(Vec3, f64)> = Vec::new();
    for (direction, area) in faces.iter().filter_map(|face| Some((face.direction()?, face.area))) {
        match directions.iter_mut().find(|known| parallel(known.0, direction)) {
            Some(known) => known.1 += area,
            None => directions.push((direction, area)),
        }
    }
    directions.sort_by(|a, b| b.1.total_cmp(&a.1));
    let leading = || directions.iter().take(LEADING).map(|&(direction, _)| direction);
    let Some(first) = leading().next() else { return Frame::IDENTITY };
    let fallback = frame(Vec3::ZERO, first, if first.x.abs() < 0.9 { Vec3::X } else { Vec3::Y });
    let mut triads = vec![[fallback.x(), fallback.y(), first]];
    for (place, a) in leading().enumerate() {
        triads.extend(leading().skip(place).filter(|&b| perpendicular(a, b)).map(|b| [a, b, a.cross(b)]));
    }
    let area = |triad: &[Vec3; 3]| -> f64 {
        let along =
            directions.iter().filter(|(direction, _)| triad.iter().any(|&axis| parallel(axis, *direction)));
        along.map(|&(_, area)| area).sum()
    };
    let best = triads.iter().rev().max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(&triads[0]);
    // Named so as to be as near to the world's as they can be.
    let nearest = |world: Vec3, taken: Vec3| {
        let free = best.iter().filter(|axis| axis.dot(taken).abs() < 0.5);
        let axis =
            free.max_by(|a, b| a.dot(world).abs().total_cmp(&b.dot(world).abs())).map_or(world, |&axis| axis);
        if parallel(axis, world) { world } else { axis * axis.dot(world).signum() }
    };
    let z = nearest(Vec3::Z, Vec3::ZERO);
    frame(Vec3::ZERO, z, nearest(Vec3::X, z))
}
