//! The points inside a face that curves both ways.

use std::f64::consts::TAU;

use glam::DVec2;

use super::Fineness;
use super::domain::PolygonCorner;
use crate::brep::chart::Chart;
use crate::brep::curve::arc_step;
use crate::brep::trace::bounds;
use crate::tolerance::GRID_SHARE;

/// The angle between the grid's lines along a circle of this radius.
pub fn step(radius: f64, fineness: Fineness) -> f64 {
    arc_step(radius, GRID_SHARE * fineness.chord).min(fineness.angle)
}

/// The steps in `u` and in `v` that suit a free-form surface on the whole. Where it bends more, triangles are refined.
pub fn free_steps(chart: &Chart, fineness: Fineness) -> DVec2 {
    DVec2::from_array([0, 1].map(|axis| {
        let point = |along: f64, across: f64| {
            chart.evaluate(if axis == 0 { DVec2::new(along, across) } else { DVec2::new(across, along) }).0
        };
        let pieces = |pair: &[f64], across: f64| {
            let [from, middle, to] =
                [pair[0], pair[0].midpoint(pair[1]), pair[1]].map(|along| point(along, across));
            let sag = (middle - from).cross(to - from).length() / from.distance(to);
            (sag / (GRID_SHARE * fineness.chord)).sqrt().max(8.0 * sag / from.distance(to) / fineness.angle)
        };
        let most = |pair: &[f64]| {
            [0.1, 0.5, 0.9].map(|share| pieces(pair, share * TAU)).into_iter().fold(0.0, f64::max)
        };
        TAU / chart.surface.breaks()[axis].windows(2).map(most).sum::<f64>().max(1.0)
    }))
}

/// About how many points a face has, given the radius of its meridian.
pub fn estimate(area: f64, radius: f64, fineness: Fineness) -> f64 {
    2.0 * area / (radius * step(radius, fineness)).powi(2)
}

/// Points no more than one apart that are inside the polygons, and not close to their sides.
pub fn points(nodes: &[PolygonCorner]) -> Vec<DVec2> {
    let [low, high] = bounds(nodes.iter().map(|node| node.at));
    let counts = (high - low).ceil().max(DVec2::ONE);
    let (spacing, rows) = ((high - low) / counts, counts.y as usize + 1);
    if counts.min_element() < 2.0 {
        return Vec::new();
    }
    let (mut crossings, mut blocked) = (vec![Vec::new(); rows], vec![Vec::new(); rows]);
    for node in nodes {
        let [from, to] = [node.at, nodes[node.next].at].map(|at| (at - low) / spacing);
        let [first, end] = [from.y.min(to.y), from.y.max(to.y)].map(|y| y.ceil() as usize);
        for (row, crossings) in crossings.iter_mut().enumerate().take(end).skip(first) {
            crossings.push(from.x + (to.x - from.x) * (row as f64 - from.y) / (to.y - from.y));
        }
        let count = (3.0 * from.distance(to)).ceil().max(1.0);
        for k in 0..count as usize {
            let nearest = from.lerp(to, k as f64 / count).round();
            blocked[(nearest.y as usize).min(rows - 1)].push(nearest.x as usize);
        }
    }
    let mut points = Vec::new();
    for (row, (crossings, blocked)) in crossings.iter_mut().zip(&mut blocked).enumerate() {
        crossings.sort_unstable_by(f64::total_cmp);
        blocked.sort_unstable();
        let columns =
            crossings.chunks_exact(2).flat_map(|pair| pair[0].ceil() as usize..pair[1].ceil() as usize);
        let free = columns.filter(|column| blocked.binary_search(column).is_err());
        points.extend(free.map(|column| low + spacing * DVec2::new(column as f64, row as f64)));
    }
    points
}
