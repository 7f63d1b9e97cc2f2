//! Lofts that pass through their outlines with no crease.
//!
//! Each point of the outline follows the cubic spline, in z, through its places in all the sections.

use cellform_kernel::{NurbsCurve, NurbsSurface, Vec3};
use glam::{DAffine3, DVec2};

use super::loft::{check_between, fitted_side, have_one_form, matched};
use super::tube::{Tube, Wall};
use super::{Swept, check_size};
use crate::carrier::Carrier;
use crate::error::Result;
use crate::outline::{Outline, Side, bad_curve};
use crate::patchwork::Guide;
use crate::piece::Piece;

/// Rising heights. There are at least three.
struct Levels(Vec<f64>);

impl Levels {
    /// The slopes that make the curvature continuous, with a parabola at either end.
    fn slopes(&self, points: &[DVec2]) -> Vec<DVec2> {
        let (rise, last) = (|k: usize| self.0[k + 1] - self.0[k], self.0.len() - 1);
        let chord = |k: usize| (points[k + 1] - points[k]) / rise(k);
        // Each slope is its value here, less its factor times the next slope.
        let mut rows = vec![(2.0 * chord(0), 1.0)];
        for k in 1..=last {
            let (before, own, after, value) = match k == last {
                true => (1.0, 1.0, 0.0, 2.0 * chord(k - 1)),
                false => {
                    let pull = 3.0 * (chord(k - 1) * rise(k) + chord(k) * rise(k - 1));
                    (rise(k), 2.0 * (rise(k - 1) + rise(k)), rise(k - 1), pull)
                }
            };
            let pivot = own - before * rows[k - 1].1;
            rows.push(((value - rows[k - 1].0 * before) / pivot, after / pivot));
        }
        for k in (0..last).rev() {
            rows[k].0 = rows[k].0 - rows[k + 1].0 * rows[k].1;
        }
        rows.into_iter().map(|row| row.0).collect()
    }

    fn knots(&self) -> Vec<f64> {
        let ends = [self.0[0], self.0[self.0.len() - 1]];
        [ends[0]; 2]
            .into_iter()
            .chain(self.0.iter().flat_map(|&level| [level; 2]))
            .chain([ends[1]; 2])
            .collect()
    }

    /// Those of the spline through one point at each height.
    fn controls(&self, points: &[DVec2]) -> Vec<Vec3> {
        let (slopes, last) = (self.slopes(points), self.0.len() - 1);
        let handle = |k: usize, rise: f64| (points[k] + slopes[k] * rise).extend(self.0[k] + rise);
        let handles = (0..last).flat_map(|k| {
            let third = (self.0[k + 1] - self.0[k]) / 3.0;
            [handle(k, third), handle(k + 1, -third)]
        });
        [handle(0, 0.0)].into_iter().chain(handles).chain([handle(last, 0.0)]).collect()
    }

    /// The way of the point at a share of one side, which is given for each height. Its parameter is z.
    fn rail(&self, sides: &[&Side], share: f64) -> Result<NurbsCurve> {
        let points: Vec<DVec2> = sides.iter().map(|side| side.at(share).0).collect();
        NurbsCurve::new(3, self.knots(), self.controls(&points), None).map_err(bad_curve)
    }

    fn wall(&self, sides: &[&Side]) -> Result<Wall> {
        let (curves, first) =
            (sides.iter().map(|side| side.curve()).collect::<Result<Vec<_>>>()?, self.rail(sides, 0.0)?);
        let surface = if curves.windows(2).all(|pair| have_one_form(&pair[0], &pair[1])) {
            let points: Vec<Vec<DVec2>> =
                curves.iter().map(|curve| curve.points().map(Vec3::truncate).collect()).collect();
            let row = |k: usize| self.controls(&Vec::from_iter(points.iter().map(|own| own[k])));
            let weights = curves[0].weights().map(|weight| vec![weight; 2 * self.0.len()]).collect();
            let (knots, rows) =
                ([curves[0].knots().to_vec(), self.knots()], (0..points[0].len()).map(row).collect());
            NurbsSurface::new([curves[0].degree(), 3], knots, rows, Some(weights))
        } else {
            fitted_side(|share| self.rail(sides, share).unwrap_or_else(|_| first.clone()))
        };
        let (foot, along) = sides[0].at(0.43);
        let carrier = Carrier::free(&surface.map_err(bad_curve)?)?
            .facing(foot.extend(self.0[0]), -along.perp().extend(0.0));
        Ok(Wall { carrier: Some(carrier), rail: Guide::Curve(first) })
    }
}

impl Outline {
    /// As [`Outline::lofted`], with each side one smooth face through all the outlines.
    ///
    /// # Errors
    /// If the outlines do not match, or the solid passes through itself.
    pub fn lofted_smoothly(sections: &[(Outline, f64)]) -> Result<Piece<Swept>> {
        if sections.len() < 3 {
            return Outline::lofted(sections);
        }
        let (outlines, levels) =
            (matched(sections)?, Levels(sections.iter().map(|section| section.1).collect()));
        for pair in levels.0.windows(2) {
            check_size("the rise from one section to the next", pair[1] - pair[0])?;
        }
        let count = outlines.len();
        for (k, pair) in levels.0.windows(2).enumerate() {
            check_between(&outlines, |points, share| {
                let (slopes, rise) = (levels.slopes(points), pair[1] - pair[0]);
                let bows = [k, k + 1].map(|end| slopes[end] * rise - (points[k + 1] - points[k]));
                points[k].lerp(points[k + 1], share) + bows[0].lerp(-bows[1], share) * (share * (1.0 - share))
            })?;
        }
        let sides: Vec<Vec<&Side>> = outlines.iter().map(|outline| outline.sides().collect()).collect();
        let wall = |place: usize| levels.wall(&Vec::from_iter(sides.iter().map(|own| own[place])));
        let at = |index: usize| DAffine3::from_translation(Vec3::Z * levels.0[index]);
        let mut tube = Tube::start(&outlines[0], at(0), Vec3::Z)?;
        tube.add_leg(
            (0..sides[0].len()).map(wall).collect::<Result<_>>()?,
            outlines[count - 1].clone(),
            at(count - 1),
        )?;
        tube.finish()
    }
}
