//! A free-form surface: a grid of rational Bézier *cells* that each turn little.
//!
//! Its chart runs from 0 to 2π both ways, roughly in step with length, so that a surface which closes
//! has the period of the analytic ones. One that closes one way does so in `u`, and a border that is
//! only a point, a *pole*, is an end of `v`. The chart goes on for a margin past each open border,
//! along the tangents there, so that an edge on a border has surface on both sides.
//!
//! Everything here is in the surface's own frame.

mod canal;
pub mod cell;
pub mod foot;
mod grid;
pub mod net;
pub mod stationary;
pub mod strips;
pub mod track;

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use glam::DVec2;

use self::cell::{Cell, Hull};
use self::net::Jet;
use self::strips::Column;
use super::spline::Spline;
use crate::numeric::wrap;
use crate::nurbs::bezier::{self, Row};
use crate::nurbs::point_of;
use crate::resolution::{POLE_STEP, STANDSTILL};
use crate::{Bounds, Frame, NurbsSurface, Vec3};

/// How far the chart goes on past an open border.
pub const MARGIN: f64 = 0.1 * TAU;

/// A box round some cells. Its first half follows it in the list.
struct Branch {
    bounds: Bounds,
    /// The place of its second half, or for a leaf of its cell.
    link: u32,
    is_leaf: bool,
}

pub struct Free {
    /// Its parameters run as the chart's do, at another pace.
    pub nurbs: NurbsSurface,
    /// Where the cells begin and end along each axis.
    pub breaks: [Vec<f64>; 2],
    /// One column after another, each along `v`.
    pub cells: Vec<Cell>,
    /// For each cell, a length over which it turns by no more than about a radian.
    radii: Vec<f64>,
    tree: Vec<Branch>,
    pub is_periodic: [bool; 2],
    /// At the start and the end of `v`.
    pub poles: [Option<Vec3>; 2],
    pub bounds: Bounds,
    columns: Vec<OnceLock<Column>>,
    ribs: OnceLock<Vec<canal::Rib>>,
    mirror_image: OnceLock<Option<Arc<Free>>>,
}

impl std::fmt::Debug for Free {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Free").field("cells", &self.counts()).finish_non_exhaustive()
    }
}

impl PartialEq for Free {
    fn eq(&self, other: &Free) -> bool {
        std::ptr::eq(self, other) || self.nurbs == other.nurbs
    }
}

impl Free {
    /// Of cells, along each axis.
    pub fn counts(&self) -> [usize; 2] {
        [self.breaks[0].len() - 1, self.breaks[1].len() - 1]
    }

    pub fn size(&self) -> f64 {
        0.5 * self.bounds.diagonal()
    }

    /// Whether it has no border.
    pub fn is_closed(&self) -> bool {
        self.is_periodic[0] && (self.is_periodic[1] || self.poles.iter().all(Option::is_some))
    }

    /// The image with y reversed, whose normal is the image of this one's.
    pub fn mirrored(&self) -> Option<Arc<Free>> {
        let image = || self.nurbs.placed(&Frame { y: -Vec3::Y, ..Frame::IDENTITY }).reversed();
        self.mirror_image.get_or_init(|| Free::new(image()).ok().map(Arc::new)).clone()
    }

    /// Whether it is the same surface as another in a frame, to within `limit`. They must have the same net.
    pub fn coincides(&self, other: &Free, frame: &Frame, limit: f64) -> bool {
        let (own, theirs) = (&self.nurbs, &other.nurbs);
        let (size, weight_ratio) = (self.size(), own.controls[0].w / theirs.controls[0].w);
        let have_same_knots = |axis: usize| {
            let shares = |surface: &NurbsSurface, k: usize| {
                let [start, end] = surface.ranges()[axis];
                (surface.knots()[axis][k] - start) / (end - start)
            };
            own.degrees()[axis] == theirs.degrees()[axis]
                && own.knots()[axis].len() == theirs.knots()[axis].len()
                && (0..own.knots()[axis].len())
                    .all(|k| (shares(own, k) - shares(theirs, k)).abs() * size <= limit)
        };
        own.controls.len() == theirs.controls.len()
            && own.controls.iter().zip(&theirs.controls).all(|(&a, &b)| {
                let miss = point_of(a).distance(frame.to_world(point_of(b)));
                miss + size * (b.w * weight_ratio / a.w - 1.0).abs() <= limit
            })
            && (0..2).all(have_same_knots)
    }

    /// The least and the greatest coordinates, with the margins.
    pub fn limits(&self) -> [DVec2; 2] {
        let beyond = |axis: usize, end: usize| match () {
            () if self.is_periodic[axis] => f64::INFINITY,
            () if axis == 1 && self.poles[end].is_some() => 0.0,
            () => MARGIN,
        };
        [-DVec2::new(beyond(0, 0), beyond(1, 0)), TAU + DVec2::new(beyond(0, 1), beyond(1, 1))]
    }

    /// The same place within one period.
    #[inline]
    pub fn wrapped(&self, at: DVec2) -> DVec2 {
        let one = |axis: usize| if self.is_periodic[axis] { wrap(at[axis], 0.0, TAU) } else { at[axis] };
        DVec2::new(one(0), one(1))
    }

    /// The same place, in the period that is nearest to another.
    #[inline]
    pub fn lifted(&self, at: DVec2, near: DVec2) -> DVec2 {
        let one = |axis: usize| {
            if self.is_periodic[axis] { wrap(at[axis], near[axis] - 0.5 * TAU, TAU) } else { at[axis] }
        };
        DVec2::new(one(0), one(1))
    }

    /// How far a place is past the borders, along each axis.
    #[inline]
    pub fn overhang(&self, at: DVec2) -> DVec2 {
        let at = self.wrapped(at);
        at - at.clamp(DVec2::ZERO, DVec2::splat(TAU))
    }

    /// Of the strip of cells that holds a coordinate, or is nearest to it.
    #[inline]
    fn strip_at(&self, axis: usize, coordinate: f64) -> usize {
        let breaks = &self.breaks[axis];
        breaks[1..breaks.len() - 1].partition_point(|&level| level <= coordinate)
    }

    #[inline]
    fn index_at(&self, at: DVec2) -> usize {
        self.strip_at(0, at.x) * (self.breaks[1].len() - 1) + self.strip_at(1, at.y)
    }

    pub fn radius_at(&self, at: DVec2) -> f64 {
        self.radii[self.index_at(self.wrapped(at))]
    }

    pub fn jet(&self, at: DVec2, with_bends: bool) -> Jet {
        let at = self.wrapped(at);
        let Cell { net, corners: [low, high], .. } = &self.cells[self.index_at(at)];
        let (inside, scale) = (at.max(*low).min(*high), (*high - *low).recip());
        let beyond = at - inside;
        let Jet { point, slopes, bends } =
            net.jet((inside - *low) * scale, with_bends || beyond != DVec2::ZERO);
        let mut jet = Jet {
            point,
            slopes: [slopes[0] * scale.x, slopes[1] * scale.y],
            bends: [
                bends[0] * (scale.x * scale.x),
                bends[1] * (scale.x * scale.y),
                bends[2] * (scale.y * scale.y),
            ],
        };
        if beyond != DVec2::ZERO {
            let [along, twist, across] = jet.bends;
            jet.point += jet.along(beyond) + twist * (beyond.x * beyond.y);
            jet.slopes = [jet.slopes[0] + twist * beyond.y, jet.slopes[1] + twist * beyond.x];
            jet.bends = [along * f64::from(beyond.x == 0.0), twist, across * f64::from(beyond.y == 0.0)];
        }
        jet
    }

    /// A place with a normal, which is this one unless it is a pole or a corner where the borders are in line.
    #[inline]
    pub fn regular(&self, at: DVec2, jet: &Jet) -> Option<DVec2> {
        let scale = jet.slopes[0].length_squared() + jet.slopes[1].length_squared();
        (jet.cross().length_squared() <= (STANDSTILL * scale).powi(2))
            .then(|| self.wrapped(at))
            .map(|at| at.lerp(self.cells[self.index_at(at)].middle(), POLE_STEP))
    }

    /// The unit normal, given the jet.
    #[inline]
    pub fn normal(&self, at: DVec2, jet: &Jet) -> Vec3 {
        self.regular(at, jet)
            .map_or(jet.cross(), |beside| self.jet(beside, false).cross())
            .normalize_or(Vec3::Z)
    }

    /// How fast it falls behind its tangent plane along a unit tangent.
    pub fn curvature(&self, at: DVec2, tangent: Vec3) -> f64 {
        let jet = self.jet(at, true);
        let jet = self.regular(at, &jet).map_or(jet, |beside| self.jet(beside, true));
        let (cross, [along, twist, across]) = (jet.cross(), jet.bends);
        let DVec2 { x, y } =
            DVec2::new(tangent.cross(jet.slopes[1]).dot(cross), jet.slopes[0].cross(tangent).dot(cross))
                / cross.length_squared();
        let bend = -(along * (x * x) + twist * (2.0 * x * y) + across * (y * y)).dot(cross.normalize());
        if bend.is_finite() { bend } else { 0.0 }
    }

    /// Visits the cells that come within `margin` of a hull, until `visit` returns false.
    pub fn cells_near<'a>(&'a self, hull: &Hull, margin: f64, mut visit: impl FnMut(&'a Cell) -> bool) {
        let (bounds, mut pending) =
            (hull.bounds().padded(margin), smallvec::SmallVec::<[u32; 32]>::from_elem(0, 1));
        while let Some(place) = pending.pop() {
            let branch = &self.tree[place as usize];
            if !branch.bounds.overlaps(&bounds) {
                continue;
            }
            if !branch.is_leaf {
                pending.extend([branch.link, place + 1]);
                continue;
            }
            let cell = &self.cells[branch.link as usize];
            if !cell.hull.is_apart(hull, margin) && !visit(cell) {
                return;
            }
        }
    }

    /// The curve on which one coordinate has a value, over a range of the other of at most one period.
    pub fn level_curve(&self, axis: usize, level: f64, [start, end]: [f64; 2]) -> Option<Spline> {
        let (level, along) = (self.wrapped(DVec2::splat(level))[axis], 1 - axis);
        let first = if self.is_periodic[along] { (start / TAU).floor() } else { 0.0 };
        let laps = [first, first + 1.0].into_iter().take(1 + usize::from(self.is_periodic[along]));
        let strips = laps.flat_map(|lap| {
            self.breaks[along].windows(2).map(move |pair| (lap * TAU, pair[0].midpoint(pair[1])))
        });
        Spline::of_pieces(strips.filter_map(|(shift, middle)| {
            let at = if axis == 0 { DVec2::new(level, middle) } else { DVec2::new(middle, level) };
            let Cell { net, corners: [low, high], .. } = &self.cells[self.index_at(at)];
            let share =
                |axis: usize, value: f64| ((value - low[axis]) / (high[axis] - low[axis])).clamp(0.0, 1.0);
            let control =
                |line: usize| bezier::split(&net.line(axis, line).collect::<Row>(), share(axis, level))[1][0];
            let row: Row = (0..net.orders[along]).map(control).collect();
            bezier::between(&row, [start, end].map(|value| share(along, value - shift)))
        }))
    }

    /// A box round the cells that reach into a range of the chart.
    pub fn bounds_over(&self, [low, high]: [DVec2; 2]) -> Bounds {
        let strips = |axis: usize| match self.is_periodic[0] {
            true => 0..=self.counts()[axis] - 1,
            false => self.strip_at(axis, low[axis])..=self.strip_at(axis, high[axis]),
        };
        let cells = strips(0).flat_map(|i| strips(1).map(move |j| &self.cells[i * self.counts()[1] + j]));
        let points = cells.flat_map(|cell| cell.net.points());
        points.fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point)))
    }
}
