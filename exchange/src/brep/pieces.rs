//! Cuts faces into pieces that come to no vertex twice.

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;
use std::hash::Hash;

use glam::DVec2;

use super::cut::{Outline, group};
use super::trace::bounds;
use super::{Brep, Face};
use crate::Error;

/// How often a piece is cut again before giving up.
const MOST_CUTS: usize = 12;

/// A loop, and two of its steps that leave one place.
type Repeat = (usize, [usize; 2]);

impl Brep<'_> {
    /// Leaves no seam, no closed edge and no face that comes to a vertex twice.
    #[cfg(feature = "truck")]
    pub fn simplify(&mut self) -> Result<(), Error> {
        // A seam from pole to pole repeats no vertex.
        let seam = |face: &Face| {
            let mut uses =
                face.loops[0].iter().enumerate().filter_map(|(order, step)| Some((order, step.edge()?)));
            let (first, second) = (uses.next()?, uses.next()?);
            (first.1 == second.1).then_some((0, [first.0, second.0]))
        };
        self.cut_faces(|brep, face| brep.repeat(face, |vertex| vertex).or_else(|| seam(face)))?;
        for edge in 0..self.edges.len() {
            if let super::Edge { carrier, range: [start, end], ends: Some([from, to]), ref parts } =
                self.edges[edge]
                && from == to
                && parts.is_empty()
            {
                self.split_carrier(carrier, start.midpoint(end));
            }
        }
        self.refresh_faces();
        Ok(())
    }

    /// Leaves no face whose boundary touches itself, other than along a seam.
    pub fn part_touches(&mut self) -> Result<(), Error> {
        self.cut_faces(|brep, face| {
            let place = |vertex: usize| brep.points[vertex].to_array().map(f64::to_bits);
            let repeat = brep.repeat(face, place)?;
            let (mut excess, mut seen) = (HashMap::<_, i32>::new(), HashSet::new());
            for &step in face.loops.iter().flatten() {
                let (Some(edge), Some(ends)) = (step.edge(), brep.ends(step)) else { continue };
                *excess.entry(place(ends[0])).or_default() += 1;
                if !seen.insert(edge) {
                    ends.into_iter().for_each(|end| *excess.entry(place(end)).or_default() -= 1);
                }
            }
            excess.values().any(|&visits| visits > 1).then_some(repeat)
        })
    }

    fn cut_faces(&mut self, find: impl Fn(&Self, &Face) -> Option<Repeat>) -> Result<(), Error> {
        let mut pending: Vec<(Face, usize)> = self.faces.drain(..).rev().map(|face| (face, 0)).collect();
        while let Some((mut face, cuts)) = pending.pop() {
            self.refresh(&mut face);
            let Some(repeat) = find(self, &face) else {
                self.faces.push(face);
                continue;
            };
            let near = self.place_of(&face);
            let pieces =
                self.halve(face, repeat, cuts).filter(|_| cuts < MOST_CUTS).ok_or(Error::Face { near })?;
            pending.extend(pieces.into_iter().map(|piece| (piece, cuts + 1)));
        }
        self.refresh_faces();
        Ok(())
    }

    /// The first return of a loop to a place. All of the loop, if an earlier one has been there.
    fn repeat<Place: Eq + Hash>(&self, face: &Face, place_of: impl Fn(usize) -> Place) -> Option<Repeat> {
        let mut visits: HashMap<Place, (usize, usize)> = HashMap::new();
        for (index, steps) in face.loops.iter().enumerate() {
            for (order, &step) in steps.iter().enumerate().filter(|entry| entry.1.edge().is_some()) {
                if let Some((chain, before)) = visits.insert(place_of(self.ends(step)?[0]), (index, order)) {
                    return Some((index, if chain == index { [before, order] } else { [0, steps.len()] }));
                }
            }
        }
        None
    }

    /// Cuts across the stretch of a loop between two visits to a vertex.
    fn halve(&mut self, mut face: Face, (chain, [from, to]): Repeat, cuts: usize) -> Option<Vec<Face>> {
        let (chart, count) = (face.chart.clone(), face.loops[chain].len());
        let mut outlines: Vec<Outline> = self.outlines(&mut face);
        outlines[0].is_outer = true;
        let stretch = |is_between: bool| {
            let sides =
                outlines[chain].trace.sides().filter(|side| (from..to).contains(&side.0.step) == is_between);
            bounds(sides.flat_map(|(station, end)| [station.at, end]))
        };
        // Either of the two ways from the vertex back to it will do, and the smaller is within the other.
        let size = |[low, high]: [DVec2; 2]| (high - low).element_product();
        let is_between = to - from == count || size(stretch(true)) <= size(stretch(false));
        let [low, high] = stretch(is_between);
        let goes_round = |&axis: &usize| chart.is_periodic(axis) && high[axis] - low[axis] > 1.5 * PI;
        let first = (0..2).find(goes_round).unwrap_or(cuts % 2);
        let window = |axis: usize| {
            let margin = 0.1 * (high[axis] - low[axis]);
            Some([low[axis] + margin, high[axis] - margin])
        };
        let axis = [first, 1 - first].into_iter().find(|&axis| {
            high[axis] - low[axis] > self.clearance
                && !self.levels(&chart, &outlines, axis, window(axis)).is_empty()
        })?;
        group(&face, self.cut(&chart, outlines, axis, window(axis))?)
    }
}
