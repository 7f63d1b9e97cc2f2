//! The self-check of which solids overlap.
//!
//! A solid that is put on the wrong side of another leaves every area and every sum of volumes
//! right. So where the cells say that two solids are apart, or that one is inside the other, points
//! on their faces are held against the shapes' closed forms.

use rustc_hash::FxHashMap;

use crate::error::{Check, Fault};
use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, SolidIndex};
use crate::{CellId, CellularModel, OwnerId};

/// How many faces of a solid give a point.
const WITNESSES: usize = 8;

#[derive(Clone, Copy)]
enum Relation {
    Apart,
    Within,
    Overlapping,
}

/// Of a short sorted list of cells to a longer one.
fn relation(few: &[CellId], many: &[CellId]) -> Relation {
    // Nested solids often have runs of the same cells, which compare at the speed of memory.
    let start = few.first().map_or(0, |first| many.partition_point(|cell| cell < first));
    if many[start..].starts_with(few) {
        return Relation::Within;
    }
    let mut found = few.iter().map(|cell| many.binary_search(cell).is_ok());
    match found.next() {
        Some(true) if found.all(|is_common| is_common) => Relation::Within,
        Some(false) if found.all(|is_common| !is_common) => Relation::Apart,
        _ => Relation::Overlapping,
    }
}

impl CellularModel {
    /// `pairs` are the solids whose boxes overlap.
    pub(crate) fn overlaps_agree(&self, boundary: &Boundary, pairs: &[[SolidIndex; 2]]) -> Result<(), Fault> {
        let coarse = Resolution { length: self.resolution.widest_drift(), ..self.resolution };
        let patches = |solid: usize| boundary.patches_of(SolidIndex::new(solid));
        let mut sweeps = FxHashMap::default();
        for pair in pairs.iter().map(|pair| pair.map(SolidIndex::index)) {
            let cells = pair.map(|solid| self.cells_by_owner.get(OwnerId::new(solid)));
            let fewer = usize::from(cells[1].len() < cells[0].len());
            let relation = relation(cells[fewer], cells[1 - fewer]);
            for (own, other) in [(0, pair[1]), (1, pair[0])] {
                let is_inside = match relation {
                    Relation::Apart => false,
                    Relation::Within if cells[own].len() == cells[fewer].len() => true,
                    _ => continue,
                };
                let solid = &self.solids[other];
                for point in patches(pair[own]).iter().take(WITNESSES).map(|patch| patch.witness()) {
                    let is_found_inside = boundary.bodies[other].bounds.contains(point) && {
                        let sweep = sweeps.entry(other).or_insert_with(|| solid.shape.sweep());
                        let local = solid.frame.to_local(self.frame.to_world(point));
                        sweep.as_ref().is_ok_and(|sweep| sweep.contains(local))
                    };
                    if is_found_inside != is_inside
                        && !patches(other).iter().any(|patch| patch.contains(point, coarse))
                    {
                        return Err(Fault {
                            check: Check::Overlap,
                            near: point,
                            owner: Some(OwnerId::new(other)),
                        });
                    }
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arrange::{boundary_of, evaluate_in};
    use crate::{Frame, Nature, Shape, Solid, Vec3};

    /// Checks the cells of two balls, the second at one place, against the balls with it at another.
    fn verdict(evaluated: f64, actual: f64) -> Result<(), Check> {
        let balls = |offset: f64| {
            let ball = |radius, at| Solid::new(Shape::Sphere { radius }, Frame::at(at), Nature::Add);
            vec![ball(10.0, Vec3::ZERO), ball(1.0, Vec3::splat(offset))]
        };
        let (mut model, _) = evaluate_in(&balls(evaluated), Frame::IDENTITY, &crate::Watch::new()).unwrap();
        model.solids = balls(actual);
        let boundary = boundary_of((0..2).map(OwnerId::new).zip(&model.solids), &model.frame).unwrap();
        model.overlaps_agree(&boundary, &[[0, 1].map(SolidIndex::new)]).map_err(|fault| fault.check)
    }

    #[test]
    fn a_solid_on_the_wrong_side_of_another_is_found() {
        assert_eq!([verdict(2.0, 2.0), verdict(8.0, 8.0)], [Ok(()); 2]);
        assert_eq!([verdict(2.0, 8.0), verdict(8.0, 2.0)], [Err(Check::Overlap); 2]);
    }
}
