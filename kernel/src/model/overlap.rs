//! The self-check of which solids overlap.
//!
//! A solid that is put on the wrong side of another leaves every area and every sum of volumes
//! right. So where the cells say that two solids are apart, or that one is inside the other, points
//! on their faces are held against the shapes' closed forms.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::error::{Check, Fault};
use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, SolidIndex};
use crate::{CellId, CellularModel, OwnerId};

/// How many faces of a solid give a point.
const WITNESSES: usize = 8;

/// Neighbours in a long list tend to agree, so this many from all over it are asked first.
const POLL: usize = 24;

/// The answer that all items give, if they agree.
fn unanimous<T>(items: &[T], answer: impl Fn(&T) -> Option<bool>) -> Option<bool> {
    let first = answer(items.first()?)?;
    let agree = |stride: usize| items.iter().step_by(stride).skip(1).all(|item| answer(item) == Some(first));
    ((items.len() < 4 * POLL || agree(items.len() / POLL)) && agree(1)).then_some(first)
}

impl CellularModel {
    /// `owner_of` names the boundary's solids in the model, and `pairs` are those whose boxes overlap.
    pub(crate) fn overlaps_agree(
        &self,
        (boundary, owner_of): (&Boundary, &dyn Fn(SolidIndex) -> OwnerId),
        pairs: &[[SolidIndex; 2]],
    ) -> Result<(), Fault> {
        let coarse = Resolution { length: self.resolution.widest_drift(), ..self.resolution };
        let mut sweeps = FxHashMap::default();
        for &pair in pairs {
            let owners = pair.map(owner_of);
            let cells = owners.map(|owner| self.cells_by_owner.get(owner));
            let fewer = usize::from(cells[1].len() < cells[0].len());
            let patches =
                |side: usize| boundary.patches_of(pair[side]).iter().filter(|patch| !patch.is_ghost());
            let by_cells = OnceCell::new();
            for (own, other) in [(0, 1), (1, 0)] {
                // Nested solids have many cells and few faces, and a drilled plate has many of both.
                let faces = self.faces_by_owner.get(owners[own]);
                let is_inside = if faces.len() < cells[fewer].len() {
                    let holds =
                        |cell: &CellId| self.cells[*cell].owners.binary_search(&owners[other]).is_ok();
                    unanimous(faces, |&face| {
                        let [back, front] = &self.faces[face].cells;
                        Some(holds(back)).filter(|&is_held| is_held == holds(front))
                    })
                } else {
                    let is_common = |cell: &CellId| {
                        Some(self.cells[*cell].owners.binary_search(&owners[1 - fewer]).is_ok())
                    };
                    let are_common = *by_cells.get_or_init(|| unanimous(cells[fewer], is_common));
                    are_common.filter(|&are_common| !are_common || cells[own].len() == cells[fewer].len())
                };
                let Some(is_inside) = is_inside else { continue };
                let (solid, bounds) =
                    (&self.solids[owners[other].index()], &boundary.bodies[pair[other]].bounds);
                for point in patches(own).take(WITNESSES).map(|patch| patch.witness()) {
                    let is_found_inside = bounds.contains(point) && {
                        let sweep = sweeps.entry(pair[other]).or_insert_with(|| solid.shape.sweep());
                        let local = solid.frame.to_local(self.frame.to_world(point));
                        sweep.as_ref().is_ok_and(|sweep| sweep.contains(local))
                    };
                    if is_found_inside != is_inside
                        && !patches(other).any(|patch| patch.contains(point, coarse))
                    {
                        return Err(Fault { check: Check::Overlap, near: point, owner: Some(owners[other]) });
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
        model
            .overlaps_agree((&boundary, &|solid| OwnerId::new(solid.index())), &[[0, 1].map(SolidIndex::new)])
            .map_err(|fault| fault.check)
    }

    #[test]
    fn a_solid_on_the_wrong_side_of_another_is_found() {
        assert_eq!([verdict(2.0, 2.0), verdict(8.0, 8.0)], [Ok(()); 2]);
        assert_eq!([verdict(2.0, 8.0), verdict(8.0, 2.0)], [Err(Check::Overlap); 2]);
    }
}
