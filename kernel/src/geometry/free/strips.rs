//! Integrals along `v`, from which Stokes' theorem gives those over a face.
//!
//! What whole cells add is tabulated for each column, as polynomials in `u`. An edge then pays only
//! for the way from the nearest border of a cell.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::Free;
use super::cell::Cell;
use super::net::Jet;
use crate::measure::quadrature::gauss;
use crate::measure::stokes::add_scaled;

/// Chebyshev's points across a column.
const PLACES: usize = 12;
/// Over this share of a cell, one point is as good as eight.
const NARROW: f64 = 1e-5;

/// The area, the flux of the position, and the three parts of the normal.
pub type Sums = [f64; 5];

/// At each break of `v`, the sums up to it at each place.
pub struct Column {
    places: [(f64, f64); PLACES],
    sums: Vec<[Sums; PLACES]>,
}

fn density(jet: &Jet) -> Sums {
    let cross = jet.cross();
    [cross.length(), cross.dot(jet.point), cross.x, cross.y, cross.z]
}

impl Free {
    /// Of any density, between two values of `v` within one cell.
    fn within_cell<const N: usize>(
        &self,
        u: f64,
        [from, to]: [f64; 2],
        density: impl Fn(&Jet) -> [f64; N],
    ) -> [f64; N] {
        let Cell { net, corners: [low, high], .. } =
            &self.cells[self.index_at(DVec2::new(u, from.midpoint(to)))];
        let (mut sum, scale) = ([0.0; N], (*high - *low).recip());
        let meridian = net.meridian((u - low.x) * scale.x);
        for (v, weight) in gauss(from, to) {
            // Every density is in proportion to the area, which brings it from the cell's square into the chart.
            let (jet, factor) = match (low.y..=high.y).contains(&v) {
                true => (meridian.jet((v - low.y) * scale.y), scale.element_product()),
                false => (self.jet(DVec2::new(u, v), false), 1.0),
            };
            add_scaled(&mut sum, density(&jet), weight * factor);
        }
        sum
    }

    fn column(&self, index: usize) -> &Column {
        self.columns[index].get_or_init(|| {
            let [left, right] = [index, index + 1].map(|k| self.breaks[0][k]);
            let places: [(f64, f64); PLACES] = std::array::from_fn(|k| {
                let (sin, cos) = (PI * (k as f64 + 0.5) / PLACES as f64).sin_cos();
                (left.midpoint(right) + 0.5 * (right - left) * cos, if k % 2 == 0 { sin } else { -sin })
            });
            let mut sums = vec![[[0.0; 5]; PLACES]];
            for pair in self.breaks[1].windows(2) {
                let mut row = sums[sums.len() - 1];
                for (sum, (u, _)) in row.iter_mut().zip(places) {
                    add_scaled(sum, self.within_cell(u, [pair[0], pair[1]], density), 1.0);
                }
                sums.push(row);
            }
            Column { places, sums }
        })
    }

    /// By the barycentric formula.
    fn up_to_break(&self, u: f64, level: usize) -> Sums {
        if level == 0 {
            return [0.0; 5];
        }
        let (column, mut sum, mut total) = (self.column(self.strip_at(0, u)), [0.0; 5], 0.0);
        for (&(place, weight), &sums) in column.places.iter().zip(&column.sums[level]) {
            if u == place {
                return sums;
            }
            add_scaled(&mut sum, sums, weight / (u - place));
            total += weight / (u - place);
        }
        sum.map(|value| value / total)
    }

    /// A place within the period, and how many laps of `v` lead up to it. Beside the surface,
    /// the densities are taken to be those of its border.
    fn reduced(&self, at: DVec2) -> (DVec2, f64) {
        let inside = self.wrapped(at);
        (inside.with_x(inside.x.clamp(0.0, TAU)), ((at.y - inside.y) / TAU).round())
    }

    /// From `v` = 0 up to a place.
    pub fn sums_below(&self, at: DVec2) -> Sums {
        let ((DVec2 { x: u, y: v }, laps), breaks) = (self.reduced(at), &self.breaks[1]);
        let row = self.strip_at(1, v);
        let level = row + usize::from(v > breaks[row].midpoint(breaks[row + 1]));
        let (mut sum, rest) = (self.up_to_break(u, level), v - breaks[level]);
        if rest.abs() > NARROW * (breaks[row + 1] - breaks[row]) {
            add_scaled(&mut sum, self.within_cell(u, [breaks[level], v], density), 1.0);
        } else if rest != 0.0 {
            add_scaled(&mut sum, density(&self.jet(DVec2::new(u, v - 0.5 * rest), false)), rest);
        }
        if laps != 0.0 {
            add_scaled(&mut sum, self.up_to_break(u, breaks.len() - 1), laps);
        }
        sum
    }

    /// The same for any density, without a table.
    pub fn integral_below<const N: usize>(&self, at: DVec2, density: impl Fn(&Jet) -> [f64; N]) -> [f64; N] {
        let ((DVec2 { x: u, y: v }, laps), breaks) = (self.reduced(at), &self.breaks[1]);
        let row = self.strip_at(1, v);
        let mut sum = self.within_cell(u, [breaks[row], v], &density);
        for (index, pair) in breaks.windows(2).enumerate() {
            let times = laps + f64::from(index < row);
            if times != 0.0 {
                add_scaled(&mut sum, self.within_cell(u, [pair[0], pair[1]], &density), times);
            }
        }
        sum
    }

    /// The places and weights along the end of `v`, at which integrals below add up to that over the whole.
    pub fn across_top(&self) -> impl Iterator<Item = (DVec2, f64)> {
        let rule = self.breaks[0].windows(2).flat_map(|pair| gauss(pair[0], pair[1]));
        rule.map(|(u, weight)| (DVec2::new(u, TAU), weight))
    }
}
