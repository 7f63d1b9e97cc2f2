//! Meshes in the single precision of STL files and of those who read 3MF.
//!
//! A reader joins the corners that have one position. So plain rounding welds the two sides of a sliver,
//! and material that touches, into edges with four triangles. Here each point gets a place of its own on
//! a lattice of numbers that single precision holds, and no triangle is dropped or left without area.
//! The mesh then stays as closed as it was.

use std::collections::hash_map::Entry;

use cellform_kernel::Vec3;
use glam::I64Vec3;
use rustc_hash::FxHashMap;

use crate::tolerance::{LEAST_STEP, MOST_STEPS, ROUNDING_SHARE, SAME_POINT};
use crate::{Error, Fineness, Mesh};

/// Triangles that share their corners, of one closed mesh or several.
#[derive(Default)]
pub struct Shells {
    pub points: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    /// By point, the sum of its faces' normals.
    outward: Vec<Vec3>,
    volume: f64,
}

impl Shells {
    pub fn add(&mut self, mesh: &Mesh) {
        let first = self.points.len() as u32;
        let point = |vertex: u32| first + mesh.vertices[vertex as usize].point;
        self.points.extend(&mesh.points);
        self.triangles.extend(mesh.triangles.iter().map(|triangle| triangle.map(point)));
        self.outward.resize(self.points.len(), Vec3::ZERO);
        mesh.vertices
            .iter()
            .for_each(|vertex| self.outward[(first + vertex.point) as usize] += vertex.normal);
        self.volume += mesh.volume();
    }

    /// Its length is twice the triangle's area.
    pub fn normal(&self, triangle: [u32; 3]) -> Vec3 {
        let [a, b, c] = triangle.map(|point| self.points[point as usize]);
        (b - a).cross(c - a)
    }

    /// The points, measured from `origin`, and the furthest that any has moved.
    ///
    /// # Errors
    /// If single precision is too coarse there to hold the shape.
    pub fn rounded(&self, origin: Vec3, fineness: Fineness) -> Result<(Vec<glam::Vec3>, f64), Error> {
        let step = step(self.points.iter().fold(Vec3::ZERO, |most, &point| most.max((point - origin).abs())));
        let mut lattice = Lattice {
            shells: self,
            wanted: self.points.iter().map(|&point| (point - origin) / step).collect(),
            places: Vec::new(),
            taken: FxHashMap::default(),
            step,
        };
        let too_coarse = Error::Precision { step: step.max_element() };
        lattice.part_points().and_then(|()| lattice.open_triangles()).ok_or(too_coarse.clone())?;
        let shift = |(place, wanted): (&I64Vec3, &Vec3)| ((place.as_dvec3() - wanted) * step).length();
        let moved = lattice.places.iter().zip(&lattice.wanted).map(shift).fold(0.0, f64::max);
        let area =
            || 0.5 * self.triangles.iter().map(|&triangle| self.normal(triangle).length()).sum::<f64>();
        if moved > fineness.chord() && moved * area() > ROUNDING_SHARE * self.volume {
            return Err(too_coarse);
        }
        Ok((lattice.places.iter().map(|place| (place.as_dvec3() * step).as_vec3()).collect(), moved))
    }
}

/// Along each axis, a power of two of which single precision holds every multiple up to `reach`, and some more.
pub fn step(reach: Vec3) -> Vec3 {
    reach.map(|reach| {
        let above = (reach as f32) * (1.0 + 4.0 * MOST_STEPS as f32 * f32::EPSILON);
        f64::from(above.next_up() - above).max(LEAST_STEP)
    })
}

struct Lattice<'a> {
    shells: &'a Shells,
    /// The exact points, in steps.
    wanted: Vec<Vec3>,
    places: Vec<I64Vec3>,
    taken: FxHashMap<I64Vec3, usize>,
    step: Vec3,
}

impl Lattice<'_> {
    /// Of the free places that `suit` a point, the nearest to `aim`.
    fn nearest(&self, point: usize, aim: Vec3, suit: impl Fn(I64Vec3) -> bool) -> Option<I64Vec3> {
        let (centre, distance) =
            (self.wanted[point].round().as_i64vec3(), |at: &I64Vec3| at.as_dvec3().distance(aim));
        (1..=MOST_STEPS).find_map(|reach| {
            let offsets = || -reach..=reach;
            let cube = offsets()
                .flat_map(|x| offsets().flat_map(move |y| offsets().map(move |z| I64Vec3::new(x, y, z))));
            let free = cube.map(|offset| centre + offset).filter(|place| !self.taken.contains_key(place));
            free.filter(|&place| suit(place)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
    }

    fn part_points(&mut self) -> Option<()> {
        self.places = self.wanted.iter().map(|wanted| wanted.round().as_i64vec3()).collect();
        let mut crowded = Vec::new();
        for (point, &place) in self.places.iter().enumerate() {
            match self.taken.entry(place) {
                Entry::Occupied(holder) => crowded.push((point, *holder.get())),
                Entry::Vacant(free) => _ = free.insert(point),
            }
        }
        for (point, holder) in crowded {
            // Near points keep their order. Where material touches, the later side draws back into itself.
            let apart = self.shells.points[point] - self.shells.points[holder];
            let away = if apart.length() > SAME_POINT { apart } else { -self.shells.outward[point] };
            let aim = self.places[point].as_dvec3() + (away / self.step).normalize_or_zero();
            self.places[point] = self.nearest(point, aim, |_| true)?;
            self.taken.insert(self.places[point], point);
        }
        Some(())
    }

    /// The exact normal of a triangle on the lattice, with one of its points at another place.
    fn normal(&self, triangle: [u32; 3], (moved, place): (usize, I64Vec3)) -> I64Vec3 {
        let [a, b, c] =
            triangle.map(|point| if point as usize == moved { place } else { self.places[point as usize] });
        (b - a).cross(c - a)
    }

    /// Moves the middle corner of each triangle whose corners have come to lie in a line.
    fn open_triangles(&mut self) -> Option<()> {
        let is_flat =
            |lattice: &Self, triangle| lattice.normal(triangle, (usize::MAX, I64Vec3::ZERO)) == I64Vec3::ZERO;
        let middle = |mut triangle: [u32; 3]| {
            triangle.sort_by_key(|&point| self.places[point as usize].to_array());
            triangle[1]
        };
        let flat = self.shells.triangles.iter().filter(|&&triangle| is_flat(self, triangle));
        let flat: Vec<([u32; 3], u32)> = flat.map(|&triangle| (triangle, middle(triangle))).collect();
        let mut fans: FxHashMap<u32, Vec<[u32; 3]>> =
            flat.iter().map(|&(_, tip)| (tip, Vec::new())).collect();
        for triangle in self.shells.triangles.iter().filter(|_| !flat.is_empty()) {
            triangle
                .iter()
                .for_each(|point| fans.get_mut(point).into_iter().for_each(|fan| fan.push(*triangle)));
        }
        for (triangle, tip) in flat {
            if !is_flat(self, triangle) {
                continue;
            }
            let (fan, tip) = (&fans[&tip], tip as usize);
            let opens = |place| fan.iter().all(|&each| self.normal(each, (tip, place)) != I64Vec3::ZERO);
            let outward = self.shells.normal(triangle) * self.step.recip();
            let faces_out = |place| self.normal(triangle, (tip, place)).as_dvec3().dot(outward) >= 0.0;
            let place = self.nearest(tip, self.wanted[tip], |place| opens(place) && faces_out(place));
            let place = place.or_else(|| self.nearest(tip, self.wanted[tip], opens))?;
            self.taken.remove(&std::mem::replace(&mut self.places[tip], place));
            self.taken.insert(place, tip);
        }
        Some(())
    }
}
