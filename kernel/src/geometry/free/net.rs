//! One rational Bézier piece of a surface.

use glam::DVec2;
use smallvec::SmallVec;

use crate::nurbs::bezier::{self, MAX_DEGREE, Row, basis, combine};
use crate::nurbs::{Control, point_of};
use crate::{NurbsSurface, Vec3};

/// A point of a surface and its derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Jet {
    pub point: Vec3,
    /// By `u` and by `v`.
    pub slopes: [Vec3; 2],
    /// By `uu`, `uv` and `vv`. Zero unless they were asked for.
    pub bends: [Vec3; 3],
}

impl Jet {
    /// From a weighted point and its derivatives by `u` and by `v`.
    #[inline(always)]
    pub fn of_sums([sum, by_u, by_v]: [Control; 3]) -> Jet {
        let scale = sum.w.recip();
        let point = sum.truncate() * scale;
        let slope = |derivative: Control| (derivative.truncate() - point * derivative.w) * scale;
        Jet { point, slopes: [slope(by_u), slope(by_v)], bends: [Vec3::ZERO; 3] }
    }

    /// The normal, as long as the area for each unit of the chart.
    #[inline]
    pub fn cross(&self) -> Vec3 {
        self.slopes[0].cross(self.slopes[1])
    }

    #[inline]
    pub fn along(&self, step: DVec2) -> Vec3 {
        self.slopes[0] * step.x + self.slopes[1] * step.y
    }
}

/// See [`Net::meridian`].
pub struct Meridian([Row; 2]);

impl Meridian {
    /// Without the bends.
    #[inline]
    pub fn jet(&self, v: f64) -> Jet {
        #[inline(always)]
        fn sums<const N: usize>([row, by_u]: &[Row; 2], order: usize, v: f64) -> [Control; 3] {
            let [values, slopes, _] = basis::<N>(order - 1, v);
            [
                combine(&values, &row[..order]),
                combine(&values, &by_u[..order]),
                combine(&slopes, &row[..order]),
            ]
        }
        Jet::of_sums(match self.0[0].len() {
            2 => sums::<2>(&self.0, 2, v),
            3 => sums::<3>(&self.0, 3, v),
            4 => sums::<4>(&self.0, 4, v),
            order => sums::<{ MAX_DEGREE + 1 }>(&self.0, order, v),
        })
    }
}

#[derive(Clone, Debug)]
pub struct Net {
    /// How many control points there are along `u` and along `v`.
    pub orders: [usize; 2],
    /// One row after another, each along `v`.
    pub controls: SmallVec<[Control; 16]>,
}

impl Net {
    /// Each range is within one span.
    pub fn of(surface: &NurbsSurface, [u, v]: [[f64; 2]; 2]) -> Net {
        let [along, across] = &surface.knots;
        let (first, orders) =
            ([along.first_at(u[0]), across.first_at(v[0])], [along.degree + 1, across.degree + 1]);
        let mut net = Net { orders, controls: SmallVec::from_elem(Control::ZERO, orders[0] * orders[1]) };
        let (controls, width) = (&mut net.controls[..], orders[1]);
        for (row, i) in controls.chunks_exact_mut(width).zip(first[0]..) {
            row.iter_mut().zip(first[1]..).for_each(|(control, j)| *control = surface.control([i, j]));
        }
        across.insert_ends(v, first[1], |step| {
            (0..orders[0]).for_each(|i| step.apply(&mut controls[i * width..], 1))
        });
        along.insert_ends(u, first[0], |step| (0..width).for_each(|j| step.apply(&mut controls[j..], width)));
        net
    }

    /// The place of the `k`th control point on the `line`th polygon that runs along an axis.
    #[inline]
    pub fn place(&self, axis: usize, line: usize, k: usize) -> usize {
        if axis == 0 { k * self.orders[1] + line } else { line * self.orders[1] + k }
    }

    pub fn line(&self, axis: usize, line: usize) -> impl Iterator<Item = Control> {
        (0..self.orders[axis]).map(move |k| self.controls[self.place(axis, line, k)])
    }

    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        self.controls.iter().copied().map(point_of)
    }

    pub fn halves(&self, axis: usize) -> [Net; 2] {
        let mut halves = [self.clone(), self.clone()];
        for line in 0..self.orders[1 - axis] {
            for (half, row) in
                halves.iter_mut().zip(bezier::split(&self.line(axis, line).collect::<Row>(), 0.5))
            {
                row.into_iter().enumerate().for_each(|(k, at)| half.controls[self.place(axis, line, k)] = at);
            }
        }
        halves
    }

    /// Within the unit square. The usual degrees have their loops unrolled.
    pub fn jet(&self, at: DVec2, with_bends: bool) -> Jet {
        const MOST: usize = MAX_DEGREE + 1;
        match self.orders {
            [4, 4] => self.jet_below::<4, 4>([4, 4], at, with_bends),
            [4, 3] => self.jet_below::<4, 3>([4, 3], at, with_bends),
            [3, 4] => self.jet_below::<3, 4>([3, 4], at, with_bends),
            [3, 3] => self.jet_below::<3, 3>([3, 3], at, with_bends),
            [4, 2] => self.jet_below::<4, 2>([4, 2], at, with_bends),
            [3, 2] => self.jet_below::<3, 2>([3, 2], at, with_bends),
            [8, 3] => self.jet_below::<8, 3>([8, 3], at, with_bends),
            [..=4, ..=4] => self.jet_below::<4, 4>(self.orders, at, with_bends),
            [..=8, ..=8] => self.jet_below::<8, 8>(self.orders, at, with_bends),
            _ => self.jet_below::<MOST, MOST>(self.orders, at, with_bends),
        }
    }

    /// The curve along `v` at one `u`, and that of the derivative by `u`. Many points of it are then cheap.
    pub fn meridian(&self, u: f64) -> Meridian {
        #[inline(always)]
        fn rows<const N: usize>(net: &Net, order: usize, u: f64) -> Meridian {
            let ([values, slopes, _], width) = (basis::<N>(order - 1, u), net.orders[1]);
            let mut rows = [Row::new(), Row::new()];
            for j in 0..width {
                let (mut value, mut slope) = (Control::ZERO, Control::ZERO);
                for i in 0..order {
                    let control = net.controls[i * width + j];
                    (value, slope) = (value + control * values[i], slope + control * slopes[i]);
                }
                rows[0].push(value);
                rows[1].push(slope);
            }
            Meridian(rows)
        }
        match self.orders[0] {
            order @ ..=4 => rows::<4>(self, order, u),
            8 => rows::<8>(self, 8, u),
            order => rows::<{ MAX_DEGREE + 1 }>(self, order, u),
        }
    }

    #[inline(always)]
    fn jet_below<const N: usize, const M: usize>(
        &self,
        orders: [usize; 2],
        at: DVec2,
        with_bends: bool,
    ) -> Jet {
        let (u, v) = (basis::<N>(orders[0] - 1, at.x), basis::<M>(orders[1] - 1, at.y));
        let [mut sum, mut by_u, mut by_v, mut by_uu, mut by_uv, mut by_vv] = [Control::ZERO; 6];
        for (i, row) in self.controls[..orders[0] * orders[1]].chunks_exact(orders[1]).enumerate().take(N) {
            let (value, slope) = (combine(&v[0], row), combine(&v[1], row));
            (sum, by_u, by_v) = (sum + value * u[0][i], by_u + value * u[1][i], by_v + slope * u[0][i]);
            if with_bends {
                (by_uu, by_uv) = (by_uu + value * u[2][i], by_uv + slope * u[1][i]);
                by_vv += combine(&v[2], row) * u[0][i];
            }
        }
        let scale = sum.w.recip();
        let point = sum.truncate() * scale;
        let rest = |derivative: Control| derivative.truncate() - point * derivative.w;
        let slopes = [rest(by_u) * scale, rest(by_v) * scale];
        let mut jet = Jet { point, slopes, bends: [Vec3::ZERO; 3] };
        if with_bends {
            jet.bends = [
                (rest(by_uu) - slopes[0] * (2.0 * by_u.w)) * scale,
                (rest(by_uv) - slopes[0] * by_v.w - slopes[1] * by_u.w) * scale,
                (rest(by_vv) - slopes[1] * (2.0 * by_v.w)) * scale,
            ];
        }
        jet
    }

    /// Every derivative along an axis is a positive mixture of these vectors, each changed by no more
    /// than the length that comes with it. The piece is within `radius` of `centre`.
    pub fn legs(&self, axis: usize, centre: Vec3, radius: f64) -> impl Iterator<Item = (Vec3, f64)> {
        let pairs =
            (0..self.orders[1 - axis]).flat_map(move |line| (1..self.orders[axis]).map(move |k| (line, k)));
        pairs.map(move |(line, k)| {
            let step =
                self.controls[self.place(axis, line, k)] - self.controls[self.place(axis, line, k - 1)];
            (step.truncate() - centre * step.w, radius * step.w.abs())
        })
    }
}
