//! The places where the normal of a free-form surface lies along a field of directions.

use glam::{DMat2, DVec2};

use super::Free;
use super::cell::Cell;
use crate::Vec3;
use crate::resolution::{DIFFERENCE_STEP, RIGHT_ANGLE, STANDSTILL};

const STEPS: usize = 16;

impl Free {
    /// Newton's method from the middle of each cell that is `wanted`, unless the field's potential
    /// rises along one axis at all its corners. Of a whole curve of such places, some points come.
    pub fn stationary(&self, field: impl Fn(Vec3) -> Vec3, wanted: impl Fn(&Cell) -> bool) -> Vec<Vec3> {
        let slopes = |at: DVec2| {
            let jet = self.jet(at, false);
            let direction = field(jet.point);
            DVec2::from_array(jet.slopes.map(|slope| slope.normalize_or_zero().dot(direction)))
        };
        let search = |cell: &Cell| {
            let ([low, high], mut at) = (cell.corners, cell.middle());
            let corners = [low, high, low.with_x(high.x), high.with_x(low.x)].map(slopes);
            let (least, most) =
                corners.iter().fold((corners[0], corners[0]), |(a, b), &c| (a.min(c), b.max(c)));
            let allowance = 0.5 * (most - least) + RIGHT_ANGLE;
            (least.cmple(allowance).all() && most.cmpge(-allowance).all()).then_some(())?;
            let width = high - low;
            for _ in 0..STEPS {
                let here = slopes(at);
                if here.length() <= STANDSTILL {
                    break;
                }
                let change =
                    |axis: DVec2| (slopes(at + axis * width * DIFFERENCE_STEP) - here) / DIFFERENCE_STEP;
                let rates = DMat2::from_cols(change(DVec2::X), change(DVec2::Y));
                // Damping by the residual copes with a ridge, along which the rates are singular.
                let normal = rates.transpose() * rates + DMat2::IDENTITY * (0.01 * here.length_squared());
                let step = normal.inverse() * (rates.transpose() * here) * width;
                at = (at - step).max(low - 0.5 * width).min(high + 0.5 * width);
                at -= self.overhang(at);
            }
            (slopes(at).length() <= RIGHT_ANGLE).then(|| self.jet(at, false).point)
        };
        self.cells.iter().filter(|cell| wanted(cell)).filter_map(search).collect()
    }
}
