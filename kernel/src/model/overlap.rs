//! The self-check of which solids overlap.
//!
//! A solid that is put on the wrong side of another leaves every area and every sum of volumes
//! right. So where the cells say that two solids are apart, or that one is inside the other, points
//! on their faces are held against the shapes' closed forms.

use rustc_hash::FxHashMap;

use crate::error::{Check, Fault};
use crate::resolution::Resolution;
use crate::shape::boundary::Boundary;
use crate::{CellularModel, OwnerId};

/// How many faces of a solid give a point.
const WITNESSES: usize = 8;

impl CellularModel {
    /// `pairs` are the solids whose boxes overlap.
    pub(crate) fn overlaps_agree(&self, boundary: &Boundary, pairs: &[[u32; 2]]) -> Result<(), Fault> {
        let coarse = Resolution { length: self.resolution.widest_drift(), ..self.resolution };
        let patches = |solid: usize| &boundary.patches[boundary.bodies[solid].patches.clone()];
        let mut sweeps = FxHashMap::default();
        for pair in pairs.iter().map(|pair| pair.map(|solid| solid as usize)) {
            let cells = pair.map(|solid| self.cells_by_owner.get(OwnerId::new(solid)));
            let fewer = usize::from(cells[1].len() < cells[0].len());
            let other = OwnerId::new(pair[1 - fewer]);
            let common =
                cells[fewer].iter().filter(|&&cell| self.cells[cell].owners.contains(&other)).count();
            for (own, other) in [(0, pair[1]), (1, pair[0])] {
                let is_inside = common == cells[own].len();
                if common > 0 && !is_inside {
                    continue;
                }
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
    use crate::build::{boundary_of, evaluate_in};
    use crate::{Frame, Nature, Shape, Solid, Vec3};

    /// Checks the cells of two balls, the second at one place, against the balls with it at another.
    fn verdict(evaluated: f64, actual: f64) -> Result<(), Check> {
        let balls = |offset: f64| {
            let ball = |radius, at| Solid::new(Shape::Sphere { radius }, Frame::at(at), Nature::Add);
            vec![ball(10.0, Vec3::ZERO), ball(1.0, Vec3::splat(offset))]
        };
        let (mut model, _) = evaluate_in(&balls(evaluated), Frame::IDENTITY).unwrap();
        model.solids = balls(actual);
        let (boundary, _) = boundary_of((0..2).map(OwnerId::new).zip(&model.solids), &model.frame).unwrap();
        model.overlaps_agree(&boundary, &[[0, 1]]).map_err(|fault| fault.check)
    }

    #[test]
    fn a_solid_on_the_wrong_side_of_another_is_found() {
        assert_eq!([verdict(2.0, 2.0), verdict(8.0, 8.0)], [Ok(()); 2]);
        assert_eq!([verdict(2.0, 8.0), verdict(8.0, 2.0)], [Err(Check::Overlap); 2]);
    }
}
