//! A point well within a cell.

use crate::numeric::generic_direction;
use crate::{Cell, Face, Vec3};

/// From how many places of its faces a cell is entered.
const TRIES: usize = 32;
/// Along how many further lines the point is then moved to the middle.
const CENTRINGS: usize = 3;

impl Cell<'_> {
    /// A point for which [`cell_at`](crate::CellularModel::cell_at) gives this cell, as its centroid need
    /// not. None if none is found, as in a cell that is thinner than the resolution.
    pub fn inner_point(self) -> Option<Vec3> {
        let (model, whole) = (self.model, self.model.rough_bounds());
        if self.is_outside() {
            return Some(model.frame.to_world(if whole.max.is_finite() {
                2.0 * whole.max - whole.min
            } else {
                Vec3::ZERO
            }));
        }
        let mut faces: Vec<Face> = self.faces().map(|(face, _)| face).collect();
        faces.sort_by(|a, b| b.area().total_cmp(&a.area()));
        let is_inside = |point: &Vec3| model.cell_at(*point) == Some(self);
        faces.into_iter().take(TRIES / 4).cycle().take(TRIES).enumerate().find_map(|(attempt, face)| {
            let start = face.likely_point(attempt / 2);
            // Every other line is at a slant, in case those along the normal all run in a face.
            let slant = generic_direction(attempt) * 0.5 * (attempt % 2) as f64;
            let first = self.middle(start, (face.carrier().normal(start) + slant).normalize())?;
            let centre = |point, k| self.middle(point, generic_direction(k)).unwrap_or(point);
            [(0..CENTRINGS).fold(first, centre), first]
                .map(|point| model.frame.to_world(point))
                .into_iter()
                .find(is_inside)
        })
    }

    /// The middle of the longest stretch of a line that is in the cell, in the working frame.
    fn middle(self, origin: Vec3, direction: Vec3) -> Option<Vec3> {
        let hits = self.model.pierce(origin, direction)?;
        let within =
            hits.windows(2).filter(|pair| self.model.face_view(pair[0].face).cell(pair[0].entered) == self);
        let longest = within.max_by(|a, b| (a[1].t - a[0].t).total_cmp(&(b[1].t - b[0].t)))?;
        Some(origin + direction * longest[0].t.midpoint(longest[1].t))
    }
}
