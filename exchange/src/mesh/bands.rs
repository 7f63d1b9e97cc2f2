//! Triangles for the simplest faces: convex ones, and bands between two chains of points.
//!
//! Most faces are like that, and their points lie on common lines and circles, where a Delaunay
//! triangulation is slowest. Triangles that all run counter-clockwise and add up to the boundary
//! cover the face exactly, so a guess only has to be tested for that.

use glam::DVec2;

use super::domain::PolygonCorner;
use crate::tolerance::{CONVEX_SINE, SAME_COORDINATE};

type Triangles = Vec<[u32; 3]>;

fn turns_left([a, b, c]: [DVec2; 3]) -> bool {
    (b - a).perp_dot(c - b) > CONVEX_SINE * (a.distance_squared(b) * b.distance_squared(c)).sqrt()
}

/// For one convex loop: every other corner is cut off, again and again.
pub fn convex(nodes: &[PolygonCorner]) -> Option<Triangles> {
    if !nodes.iter().all(|node| turns_left([node.at, nodes[node.next].at, nodes[nodes[node.next].next].at])) {
        return None;
    }
    let count = nodes.len() as u32;
    let strides = (0..u32::BITS - 1).map(|power| 1 << power).take_while(|&stride| 2 * stride < count);
    let triangles = strides.flat_map(|stride: u32| {
        let starts = (0..count - stride).step_by(2 * stride as usize);
        starts.map(move |a| [a, a + stride, if a + 2 * stride < count { a + 2 * stride } else { 0 }])
    });
    Some(triangles.collect())
}

/// For one loop that goes out along `u` and comes back, as that of a plain cylinder does.
pub fn strip(nodes: &[PolygonCorner]) -> Option<Triangles> {
    let count = nodes.len();
    let rises = |node: usize| nodes[(node + 1) % count].at.x - nodes[node % count].at.x > SAME_COORDINATE;
    let first = (0..count).find(|&node| rises(node) && !rises(node + count - 1))?;
    let last = (first..first + count).find(|&node| !rises(node))?;
    let lower: Vec<usize> = (first..=last).map(|node| node % count).collect();
    let upper: Vec<usize> = (last + 1..first + count).rev().map(|node| node % count).collect();
    zip(nodes, &lower, &upper)
}

/// For an outer loop and one hole.
pub fn ring(nodes: &[PolygonCorner]) -> Option<Triangles> {
    let hole = nodes.iter().position(|node| node.next == 0)? + 1;
    let distance = |node: &usize| nodes[*node].at.distance_squared(nodes[0].at);
    let nearest = (hole..nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let outer: Vec<usize> = (0..hole).chain([0]).collect();
    let inner: Vec<usize> = (hole..=nearest).rev().chain((nearest..nodes.len()).rev()).collect();
    zip(nodes, &outer, &inner)
}

/// Joins a chain to one on its left, by the shorter diagonal at each step.
fn zip<'a>(nodes: &[PolygonCorner], mut right: &'a [usize], mut left: &'a [usize]) -> Option<Triangles> {
    let mut triangles = Vec::with_capacity(right.len() + left.len());
    while right.len() > 1 || left.len() > 1 {
        let (a, b) = (*right.first()?, *left.first()?);
        let cost = |next: Option<&usize>, across: usize| {
            let &next = next.filter(|&&next| turns_left([a, next, b].map(|node| nodes[node].at)))?;
            Some(nodes[next].at.distance_squared(nodes[across].at))
        };
        let chain = match (cost(right.get(1), b), cost(left.get(1), a)) {
            (None, None) => return None,
            (Some(own), other) if other.is_none_or(|other| own <= other) => &mut right,
            _ => &mut left,
        };
        *chain = &chain[1..];
        triangles.push([a, chain[0], b].map(|node| node as u32));
    }
    (!triangles.is_empty()).then_some(triangles)
}
