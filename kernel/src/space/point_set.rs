//! Points that are merged as they are added.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Vec3;
use crate::numeric::trig::NO_FRACTION;

/// A grid cell's side in merging distances. Few points are then near enough to a wall to need
/// a look at the next cell.
const CELL_SIDE: f64 = 1024.0;

/// Keeps the walls off round coordinates.
const GRID_SHIFT: f64 = 0.129;

/// All that is further out is in this cell.
const LAST_CELL: Vec3 = Vec3::splat(0.25 * NO_FRACTION);

/// A point within its merging distance of an earlier one becomes that one.
pub struct PointSet {
    points: Vec<Vec3>,
    /// The previous point whose cell has the same key.
    previous: Vec<Option<u32>>,
    last_in_cell: FxHashMap<u32, u32>,
    cells_per_length: f64,
}

#[inline]
fn cell(scaled: Vec3) -> [i64; 3] {
    // The low bits of a sum with this are the nearest whole number.
    let Vec3 { x, y, z } = scaled + NO_FRACTION;
    [x.to_bits() as i64, y.to_bits() as i64, z.to_bits() as i64]
}

/// Short, so that the table stays in the cache. Cells that share one cost only a look at their points.
#[inline]
fn key(cell: [i64; 3]) -> u32 {
    let hash = FxBuildHasher.hash_one((cell[0], cell[1], cell[2]));
    (hash ^ (hash >> 32)) as u32
}

impl PointSet {
    /// For merging distances up to this one.
    pub fn new(distance: f64, capacity: usize) -> PointSet {
        PointSet {
            points: Vec::with_capacity(capacity),
            previous: Vec::with_capacity(capacity),
            last_in_cell: FxHashMap::with_capacity_and_hasher(capacity, Default::default()),
            cells_per_length: 1.0 / (CELL_SIDE * distance),
        }
    }

    /// In sides of a cell. Each whole number is the middle of one.
    #[inline]
    fn scaled(&self, point: Vec3) -> Vec3 {
        (point * self.cells_per_length).clamp(-LAST_CELL, LAST_CELL) + GRID_SHIFT
    }

    fn find_in(&self, cell: [i64; 3], point: Vec3, distance: f64) -> Option<u32> {
        std::iter::successors(self.last_in_cell.get(&key(cell)).copied(), |&index| {
            self.previous[index as usize]
        })
        .find(|&index| self.points[index as usize].distance_squared(point) <= distance * distance)
    }

    /// The index of a point within the merging distance.
    #[inline]
    pub fn find(&self, point: Vec3, distance: f64) -> Option<u32> {
        self.find_round(self.scaled(point), point, distance)
    }

    #[inline]
    fn find_round(&self, scaled: Vec3, point: Vec3, distance: f64) -> Option<u32> {
        let from_middle = (scaled - (scaled + NO_FRACTION - NO_FRACTION)).abs();
        // Twice the distance leaves room for rounding.
        if from_middle.cmplt(Vec3::splat(0.5 - 2.0 * distance * self.cells_per_length)).all() {
            return self.find_in(cell(scaled), point, distance);
        }
        let [low, high] = [point - distance, point + distance].map(|corner| cell(self.scaled(corner)));
        let columns = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| (x, y)));
        columns
            .flat_map(|(x, y)| (low[2]..=high[2]).map(move |z| [x, y, z]))
            .find_map(|cell| self.find_in(cell, point, distance))
    }

    /// The index of the point, old or new.
    pub fn insert(&mut self, point: Vec3, distance: f64) -> usize {
        let scaled = self.scaled(point);
        if let Some(index) = self.find_round(scaled, point, distance) {
            return index as usize;
        }
        self.previous.push(self.last_in_cell.insert(key(cell(scaled)), self.points.len() as u32));
        self.points.push(point);
        self.points.len() - 1
    }

    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    pub fn into_points(self) -> Vec<Vec3> {
        self.points
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::generic_direction;

    #[test]
    fn points_merge_across_the_walls_of_cells() {
        let distance = 1e-7;
        for k in 0..500 {
            let corner = Vec3::splat((k as f64 * 1e5 + 0.5 - GRID_SHIFT) * CELL_SIDE * distance);
            let (mut set, first) = (PointSet::new(distance, 2), corner + generic_direction(k) * distance);
            let step = generic_direction(k + 500) * distance;
            let places = [first, first + 0.9 * step, first + 1.1 * step];
            assert_eq!(places.map(|place| set.insert(place, distance)), [0, 0, 1]);
        }
    }
}
