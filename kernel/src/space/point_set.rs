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

    #[inline]
    fn cell(&self, point: Vec3) -> [i64; 3] {
        // The low bits of a sum with this are the nearest whole number.
        let Vec3 { x, y, z } =
            (point * self.cells_per_length).clamp(-LAST_CELL, LAST_CELL) + GRID_SHIFT + NO_FRACTION;
        [x.to_bits() as i64, y.to_bits() as i64, z.to_bits() as i64]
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
        self.find_among([self.cell(point - distance), self.cell(point + distance)], point, distance)
    }

    #[inline]
    fn find_among(&self, [low, high]: [[i64; 3]; 2], point: Vec3, distance: f64) -> Option<u32> {
        if low == high {
            return self.find_in(low, point, distance);
        }
        let columns = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| (x, y)));
        columns
            .flat_map(|(x, y)| (low[2]..=high[2]).map(move |z| [x, y, z]))
            .find_map(|cell| self.find_in(cell, point, distance))
    }

    /// The index of the point, old or new.
    pub fn insert(&mut self, point: Vec3, distance: f64) -> usize {
        let [low, high] = [self.cell(point - distance), self.cell(point + distance)];
        if let Some(index) = self.find_among([low, high], point, distance) {
            return index as usize;
        }
        let (index, cell) = (self.points.len() as u32, if low == high { low } else { self.cell(point) });
        self.previous.push(self.last_in_cell.insert(key(cell), index));
        self.points.push(point);
        index as usize
    }

    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    pub fn into_points(self) -> Vec<Vec3> {
        self.points
    }
}
