//! Integrals along `v`, from which Stokes' theorem gives those over a face.
//!
//! What whole cells add is tabulated for each column, as polynomials in `u`. An edge then pays only
//! for the way from the nearest border of a cell.

use std::f64::consts::{PI, TAU};
use std::sync::{LazyLock, OnceLock};

use glam::DVec2;
use smallvec::SmallVec;

use super::Free;
use super::cell::Cell;
use super::net::{Jet, Net};
use crate::measure::quadrature::gauss;
use crate::measure::stokes::add_scaled;
use crate::nurbs::Control;
use crate::nurbs::bezier::{MAX_DEGREE, basis};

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

/// One number for each of the places, so that all are worked out side by side.
type Lanes = [f64; PLACES];

/// The places as shares of a column's width, each with its barycentric weight.
static SHARES: LazyLock<[(f64, f64); PLACES]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        let (sin, cos) = (PI * (k as f64 + 0.5) / PLACES as f64).sin_cos();
        (0.5 + 0.5 * cos, if k % 2 == 0 { sin } else { -sin })
    })
});

/// The value and the slope of each Bernstein polynomial of one order.
struct Factors {
    at_places: Vec<[Lanes; 2]>,
    /// Each with its weight.
    at_gauss_points: [(Vec<[f64; 2]>, f64); 8],
}

impl Factors {
    fn of(order: usize) -> &'static Factors {
        static BY_DEGREE: [OnceLock<Factors>; MAX_DEGREE + 1] = [const { OnceLock::new() }; MAX_DEGREE + 1];
        BY_DEGREE[order - 1].get_or_init(|| {
            let at = |share: f64| basis::<{ MAX_DEGREE + 1 }>(order - 1, share);
            let all = SHARES.map(|(share, _)| at(share));
            Factors {
                at_places: (0..order).map(|k| [0, 1].map(|slope| all.map(|own| own[slope][k]))).collect(),
                at_gauss_points: gauss(0.0, 1.0).map(|(share, weight)| {
                    let [values, slopes, _] = at(share);
                    ((0..order).map(|k| [values[k], slopes[k]]).collect(), weight)
                }),
            }
        })
    }
}

/// The sums along all of a cell's `v` at each place, for a unit of its own `u`.
fn over_cell(net: &Net) -> [Lanes; 5] {
    #[inline(always)]
    fn add(sums: &mut Lanes, terms: &Lanes, factor: f64) {
        (0..PLACES).for_each(|lane| sums[lane] += terms[lane] * factor);
    }
    // The control points of the curves along `v`, and their derivatives by `u`.
    let mut meridians = SmallVec::<[_; 4]>::from_elem([[[0.0; PLACES]; 4]; 2], net.orders[1]);
    for (row, factors) in net.controls.chunks_exact(net.orders[1]).zip(&Factors::of(net.orders[0]).at_places)
    {
        for ([value, slope], control) in meridians.iter_mut().zip(row) {
            for (k, coordinate) in control.to_array().into_iter().enumerate() {
                add(&mut value[k], &factors[0], coordinate);
                add(&mut slope[k], &factors[1], coordinate);
            }
        }
    }
    let mut totals = [[0.0; PLACES]; 5];
    for (factors, weight) in &Factors::of(net.orders[1]).at_gauss_points {
        let [mut sum, mut by_u, mut by_v] = [[[0.0; PLACES]; 4]; 3];
        for ([value, slope], factor) in meridians.iter().zip(factors) {
            for k in 0..4 {
                add(&mut sum[k], &value[k], factor[0]);
                add(&mut by_u[k], &slope[k], factor[0]);
                add(&mut by_v[k], &value[k], factor[1]);
            }
        }
        for lane in 0..PLACES {
            let control =
                |all: &[Lanes; 4]| Control::new(all[0][lane], all[1][lane], all[2][lane], all[3][lane]);
            let terms = density(&Jet::of_sums([control(&sum), control(&by_u), control(&by_v)]));
            (0..5).for_each(|k| totals[k][lane] += terms[k] * weight);
        }
    }
    totals
}

#[inline(always)]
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
            let ([left, right], rows) = ([index, index + 1].map(|k| self.breaks[0][k]), self.counts()[1]);
            let mut sums = Vec::with_capacity(rows + 1);
            sums.push([[0.0; 5]; PLACES]);
            for Cell { net, .. } in &self.cells[index * rows..][..rows] {
                let (mut row, added) = (sums[sums.len() - 1], over_cell(net));
                for (lane, sum) in row.iter_mut().enumerate() {
                    add_scaled(sum, std::array::from_fn(|k| added[k][lane]), (right - left).recip());
                }
                sums.push(row);
            }
            let places = SHARES.map(|(share, weight)| (left + (right - left) * share, weight));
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
