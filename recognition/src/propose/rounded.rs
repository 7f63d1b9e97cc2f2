//! Rectangles with some round corners, which covers round-ended slots and half and quarter circles too.

use glam::DVec2;

use super::convex::Group;
use super::view::Trace;
use crate::outline::{Outline, Side};
use crate::tolerance::{ANGLE, LEAST_SIZE, LENGTH, same};

/// Sides are counted by quarter turns from `along`, and corner `k` lies between side `k` and the next.
struct Rounded {
    along: DVec2,
    radius: f64,
    /// How far it reaches each way, where a wall says so.
    reaches: [Option<f64>; 4],
    is_round: [bool; 4],
}

fn ways(along: DVec2) -> [DVec2; 4] {
    [along, along.perp(), -along, -along.perp()]
}

impl Rounded {
    fn fitted(group: &Group) -> Option<Rounded> {
        let arcs = group.walls.iter().filter_map(|wall| match wall.trace {
            Trace::Arc { centre, radius, .. } => Some((centre, radius, &wall.points)),
            Trace::Line(_) => None,
        });
        let arcs: Vec<_> = arcs.collect();
        let &(first, radius, _) = arcs.first()?;
        let apart = arcs.iter().map(|arc| arc.0 - first).find(|apart| apart.length() > LEAST_SIZE);
        let along =
            group.lines.first().map(|line| line.normal).or(apart.map(DVec2::normalize)).unwrap_or(DVec2::X);
        let (ways, mut reaches, mut is_round) = (ways(along), [None; 4], [false; 4]);
        let mut fix =
            |side: usize, reach: f64| same(*reaches[side].get_or_insert(reach), reach).then_some(());
        for line in &group.lines {
            fix(ways.iter().position(|way| way.distance(-line.normal) <= ANGLE)?, -line.offset)?;
        }
        for (centre, own, points) in arcs {
            same(own, radius).then_some(())?;
            for (corner, is_round) in is_round.iter_mut().enumerate() {
                let sides = [corner, (corner + 1) % 4];
                let is_within =
                    |point: &DVec2| sides.iter().all(|&side| ways[side].dot(*point - centre) > LEAST_SIZE);
                if points.iter().any(is_within) {
                    *is_round = true;
                    sides.iter().try_for_each(|&side| fix(side, ways[side].dot(centre) + radius))?;
                }
            }
        }
        Some(Rounded { along, radius, reaches, is_round })
    }

    fn outline(&self, guess: [f64; 4], is_round: [bool; 4]) -> Option<Outline> {
        let (ways, radii) =
            (ways(self.along), is_round.map(|is_round| if is_round { self.radius } else { 0.0 }));
        let mut reaches = [0, 1, 2, 3].map(|side| self.reaches[side].unwrap_or(guess[side]));
        for side in 0..4 {
            // Across from this side, the corners must have room.
            let ends =
                [[side + 3, side + 2], [side, side + 1]].map(|pair| radii[pair[0] % 4] + radii[pair[1] % 4]);
            let lack = ends[0].max(ends[1]) - reaches[side] - reaches[(side + 2) % 4];
            if lack > LENGTH && self.reaches[side].is_none() {
                reaches[side] += lack;
            } else if lack > LENGTH && self.reaches[(side + 2) % 4].is_some() {
                return None;
            }
        }
        let corner = |k: usize| {
            let (a, b) = (ways[k], ways[(k + 1) % 4]);
            let point = a * reaches[k] + b * reaches[(k + 1) % 4];
            let bulge = if is_round[k] { std::f64::consts::FRAC_PI_8.tan() } else { 0.0 };
            Side::new(point - b * radii[k], point - a * radii[k], bulge)
        };
        Outline::new((0..4).map(corner)).filter(|outline| outline.as_circle().is_none())
    }
}

pub fn outlines(group: &Group) -> Vec<(Outline, f64)> {
    let Some(shape) = Rounded::fitted(group) else { return Vec::new() };
    let guesses = group.reaches(shape.along);
    let mut found = Vec::new();
    if shape.reaches.iter().all(Option::is_some) {
        found.extend(shape.outline(guesses[0].0, [true; 4]).map(|outline| (outline, 0.0)));
    }
    found.extend(
        guesses.iter().filter_map(|&(guess, penalty)| Some((shape.outline(guess, shape.is_round)?, penalty))),
    );
    found
}
