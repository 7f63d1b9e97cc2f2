//! The course of an edge in the chart of a free-form surface.
//!
//! The edge is cut where it passes from cell to cell, and the feet of eight Gauss points on each panel
//! are joined by a polynomial. A panel is halved until that polynomial also ends at the feet of its ends.
//! A track runs from the foot of one vertex to that of the other, so that loops close exactly, however
//! far an edge is off the surface.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::Free;
use super::foot::Foot;
use crate::geometry::Span;
use crate::measure::quadrature::{GAUSS_PLACES, gauss};
use crate::numeric::roots::root_between;
use crate::numeric::wrap;
use crate::resolution::{GOOD_FIT, MIN_DIMENSION, ON_BREAK, TRACK_ERROR};
use crate::space::bounds::hull;
use crate::{Frame, Vec3};

const MOST_HALVINGS: usize = 40;
const MOST_STATIONS: usize = 1 << 18;
/// The period of a vertex's `v` starts this far before the seam, on which vertices often lie.
const SEAM_SHIFT: f64 = 0.001_370_9;
/// A shorter panel, as a share of the surface's size, is taken as straight in the chart.
const SHORTEST_PANEL: f64 = 1e-6;
/// Over a shorter way in the chart, one point is as good as eight.
const SHORT_SLIDE: f64 = 1e-5;
/// How far along a panel to look for the direction in which it leaves a pole.
const OFF_POLE: f64 = 1e-2;

/// A place on a track. Up to the next, each coordinate stays between the two but for `overshoot`.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub t: f64,
    /// It runs on past the period.
    pub at: DVec2,
    pub overshoot: DVec2,
}

#[derive(Debug, Default)]
pub struct Track {
    pub stations: Vec<Station>,
    /// The ends of the panels.
    pub knots: Vec<f64>,
    /// The furthest that a point was from the surface.
    pub off: f64,
}

/// Takes the rule of a track's line integrals as it is laid. Everything is in the surface's frame.
pub trait Integrals {
    /// A place, and the step in `u` that it stands for.
    fn in_chart(&mut self, at: DVec2, du: f64);
    /// A point of the edge, its foot, and the step that it stands for.
    fn in_space(&mut self, _point: Vec3, _foot: Vec3, _along: Vec3) {}
}

/// The Lagrange polynomials of the Gauss points: their slopes at those, and their values at -1 and 1.
const LAGRANGE: ([[f64; 8]; 8], [[f64; 8]; 2]) = {
    let x = GAUSS_PLACES;
    let (mut slopes, mut ends, mut scales) = ([[0.0; 8]; 8], [[1.0; 8]; 2], [1.0; 8]);
    let mut index = 0;
    while index < 128 {
        let (k, j) = (index % 64 / 8, index % 8);
        if k != j && index < 64 {
            scales[k] *= x[k] - x[j];
            ends[0][k] *= (-1.0 - x[j]) / (x[k] - x[j]);
            ends[1][k] *= (1.0 - x[j]) / (x[k] - x[j]);
        } else if k != j {
            slopes[k][j] = scales[k] / scales[j] / (x[k] - x[j]);
            slopes[k][k] += 1.0 / (x[k] - x[j]);
        }
        index += 1;
    }
    (slopes, ends)
};

fn mix(factors: &[f64; 8], values: &[DVec2; 8]) -> DVec2 {
    factors.iter().zip(values).map(|(&factor, &value)| value * factor).sum()
}

#[derive(Clone, Copy)]
struct Place {
    t: f64,
    point: Vec3,
    at: DVec2,
    is_pole: bool,
}

struct Layer<'a, I> {
    free: &'a Free,
    frame: &'a Frame,
    span: &'a Span,
    integrals: &'a mut I,
    track: Track,
}

impl Track {
    /// For a surface and an edge that are both placed in the working frame.
    pub fn lay(
        (free, frame): (&Free, &Frame),
        (span, ends): (&Span, Option<[Vec3; 2]>),
        integrals: &mut impl Integrals,
    ) -> Track {
        let mut layer = Layer { free, frame, span, integrals, track: Track::default() };
        let knots = span.curve.knots(span.range);
        let mut last = layer.place(knots[0], None);
        let [start, end] = ends.map_or([last.point; 2], |ends| ends.map(|end| frame.to_local(end)));
        let at = layer.of_vertex(start);
        layer.track.stations.push(Station { t: last.t, at, overshoot: DVec2::ZERO });
        layer.track.knots.push(last.t);
        layer.integrals.in_space(last.point, last.point, last.point - start);
        for &t in &knots[1..] {
            let first = std::mem::replace(&mut last, layer.place(t, None));
            layer.cover(first, last, 0);
        }
        layer.integrals.in_space(last.point, last.point, end - last.point);
        let goal = layer.of_vertex(end);
        layer.slide(last.t, goal);
        // Each lap of `v` has left out what lies between u = 0 and the track.
        let laps = ((layer.here().y - goal.y) / TAU).round();
        if laps != 0.0 {
            layer.straight([0.0, goal.x].map(|u| DVec2::new(u, TAU)), -laps);
        }
        layer.track
    }

    pub fn bounds(&self) -> [DVec2; 2] {
        self.stations.iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], station| {
            [low.min(station.at - station.overshoot), high.max(station.at + station.overshoot)]
        })
    }
}

impl<I: Integrals> Layer<'_, I> {
    fn here(&self) -> DVec2 {
        self.track.stations[self.track.stations.len() - 1].at
    }

    fn foot(&mut self, point: Vec3, hint: Option<DVec2>) -> Foot {
        let near = hint.map(|hint| self.free.foot_from(point, hint)).filter(|foot| foot.aside <= GOOD_FIT);
        let foot = near.unwrap_or_else(|| self.free.foot(point));
        self.track.off = self.track.off.max(foot.distance().abs());
        foot
    }

    fn pole_at(&self, point: Vec3) -> Option<usize> {
        self.free.poles.iter().position(|pole| pole.is_some_and(|pole| pole.distance(point) <= MIN_DIMENSION))
    }

    /// The same for every edge that ends there.
    fn of_vertex(&mut self, point: Vec3) -> DVec2 {
        let Foot { at, jet, .. } = self.foot(point, None);
        match self.pole_at(jet.point) {
            Some(end) => DVec2::new(PI, TAU * end as f64),
            None if self.free.is_periodic[1] => at.with_y(wrap(at.y, -SEAM_SHIFT, TAU)),
            None => at,
        }
    }

    fn place(&mut self, t: f64, hint: Option<DVec2>) -> Place {
        let point = self.frame.to_local(self.span.curve.point(t));
        let foot = self.foot(point, hint);
        let at = hint.map_or(foot.at, |hint| self.free.lifted(foot.at, hint));
        Place { t, point, at, is_pole: self.pole_at(foot.jet.point).is_some() }
    }

    /// The breaks strictly between two coordinates, in order.
    fn breaks_between(&self, axis: usize, from: f64, to: f64) -> Vec<f64> {
        let (low, high, breaks) = (from.min(to) + ON_BREAK, from.max(to) - ON_BREAK, &self.free.breaks[axis]);
        let within = |shift: f64, breaks: &[f64]| {
            let [start, end] = [low, high].map(|level| breaks.partition_point(|other| other + shift < level));
            breaks[start..end.max(start)].iter().map(|level| level + shift).collect::<Vec<f64>>()
        };
        if !self.free.is_periodic[axis] {
            return within(0.0, &breaks[1..breaks.len() - 1]);
        }
        let laps = (low / TAU).floor() as i32..=(high / TAU).floor() as i32;
        laps.flat_map(|lap| within(TAU * f64::from(lap), &breaks[1..])).collect()
    }

    /// The rule of a straight way in the chart.
    fn straight(&mut self, [from, to]: [DVec2; 2], times: f64) {
        let width = to.x - from.x;
        if width.abs() <= SHORT_SLIDE {
            return self.integrals.in_chart(from.midpoint(to), width * times);
        }
        let mut levels = self.breaks_between(0, from.x, to.x);
        levels.extend([from.x, to.x]);
        levels.sort_by(f64::total_cmp);
        for (u, weight) in levels.windows(2).flat_map(|pair| gauss(pair[0], pair[1])) {
            self.integrals.in_chart(from.lerp(to, (u - from.x) / width), weight * width.signum() * times);
        }
    }

    /// Goes straight on to a place, in its nearest period.
    fn slide(&mut self, t: f64, to: DVec2) {
        let (from, to) = (self.here(), self.free.lifted(to, self.here()));
        if from != to {
            self.straight([from, to], 1.0);
            self.track.stations.push(Station { t, at: to, overshoot: DVec2::ZERO });
        }
    }

    fn cover(&mut self, mut from: Place, mut to: Place, depth: usize) {
        let length = from.point.distance(to.point) / self.free.size();
        if length <= SHORTEST_PANEL || depth >= MOST_HALVINGS || self.track.stations.len() > MOST_STATIONS {
            let middle = from.point.midpoint(to.point);
            self.integrals.in_space(middle, middle, to.point - from.point);
            self.track.knots.push(to.t);
            return self.slide(to.t, if to.is_pole { to.at.with_x(self.here().x) } else { to.at });
        }
        let width = to.t - from.t;
        for (end, inward) in
            [(&mut from, OFF_POLE), (&mut to, -OFF_POLE)].into_iter().filter(|end| end.0.is_pole)
        {
            end.at.x = self.place(end.t + inward * width, None).at.x;
        }
        to.at = self.free.lifted(to.at, from.at);
        let crossing = (0..2).find_map(|axis| {
            let levels = self.breaks_between(axis, from.at[axis], to.at[axis]);
            levels
                .get(levels.len() / 2)
                .filter(|_| axis == 1 || !(from.is_pole || to.is_pole))
                .map(|&at| (axis, at))
        });
        let hint = |t: f64| Some(from.at.lerp(to.at, (t - from.t) / width));
        let t = match crossing {
            Some((axis, level)) => {
                let excess = |t: f64| {
                    Some(self.place(t, hint(t)).at[axis] - level).filter(|x| x.abs() > 0.5 * ON_BREAK)
                };
                let mut excess = excess;
                let ends = [from, to].map(|end| (end.t, end.at[axis] - level));
                root_between(|t| excess(t).unwrap_or(0.0), ends[0], ends[1])
            }
            None => match self.panel(from, to, length) {
                Ok(()) => return,
                Err(t) => t,
            },
        };
        let mut middle = self.place(t, hint(t));
        // Off the surface, a foot may jump over a break by a hair.
        if let Some((axis, level)) =
            crossing.filter(|&(axis, level)| (middle.at[axis] - level).abs() < SHORT_SLIDE)
        {
            middle.at[axis] = level;
        }
        self.cover(from, middle, depth + 1);
        self.cover(middle, to, depth + 1);
    }

    /// Lays a panel within one cell, or else gives the parameter at which to cut it.
    fn panel(&mut self, mut from: Place, mut to: Place, length: f64) -> Result<(), f64> {
        let (rule, (slope_factors, end_factors)) = (gauss(from.t, to.t), &LAGRANGE);
        let (mut places, mut steps) = ([DVec2::ZERO; 8], [[Vec3::ZERO; 3]; 8]);
        // Measured from the start, the polynomial keeps its digits.
        for (k, (t, weight)) in rule.into_iter().enumerate() {
            let (point, derivative) = self.span.curve.evaluate(t);
            let (point, hint) =
                (self.frame.to_local(point), from.at.lerp(to.at, 0.5 + 0.5 * GAUSS_PLACES[k]));
            let foot = self.foot(point, Some(hint));
            places[k] = self.free.lifted(foot.at, hint) - from.at;
            steps[k] = [point, foot.jet.point, self.frame.vector_to_local(derivative) * weight];
        }
        // An edge may pass into the next cell and come back.
        for axis in 0..2 {
            let by_value = |a: &usize, b: &usize| places[*a][axis].total_cmp(&places[*b][axis]);
            let (least, most) = ((0..8).min_by(by_value).unwrap_or(0), (0..8).max_by(by_value).unwrap_or(0));
            let [low, high] = [least, most].map(|k| from.at[axis] + places[k][axis]);
            let ends = [from, to].into_iter().filter(|end| axis == 1 || !end.is_pole).map(|end| end.at[axis]);
            let [first, last] = ends.fold([low, high], |range, value| hull(range, [value; 2]));
            if let Some(&level) = self.breaks_between(axis, first, last).first() {
                return Err(rule[if level < from.at[axis].midpoint(to.at[axis]) { least } else { most }].0);
            }
        }
        let (base, reached) = (from.at, end_factors.each_ref().map(|factors| mix(factors, &places)));
        for (end, reached) in [&mut from, &mut to].into_iter().zip(reached).filter(|end| end.0.is_pole) {
            end.at.x = base.x + reached.x;
        }
        let misses = [from.at - base - reached[0], to.at - base - reached[1]];
        let shortfall = to.point - from.point - steps.iter().map(|step| step[2]).sum::<Vec3>();
        let miss = misses[0].abs().max(misses[1].abs()).max_element();
        let error = miss * ((to.at - from.at).abs().max_element() / TAU).max(length + miss)
            + shortfall.length() / (TRACK_ERROR.sqrt() * self.free.size());
        if error > TRACK_ERROR {
            return Err(from.t.midpoint(to.t));
        }

        self.slide(from.t, from.at);
        let base = base + (self.here() - from.at);
        let slopes = slope_factors.each_ref().map(|factors| mix(factors, &places));
        let mut before = (-1.0, mix(&end_factors[0], &slopes));
        let mut arrive = |track: &mut Track, (x, slope): (f64, DVec2), t: f64, at: DVec2| {
            let most = before.1.abs().max(slope.abs()) * (x - before.0);
            let last = track.stations.len() - 1;
            track.stations[last].overshoot =
                DVec2::select((before.1 * slope).cmplt(DVec2::ZERO), most, DVec2::ZERO);
            track.stations.push(Station { t, at, overshoot: DVec2::ZERO });
            before = (x, slope);
        };
        for (k, (t, weight)) in rule.into_iter().enumerate() {
            let du = slopes[k].x * 2.0 * weight / (to.t - from.t) + end_factors[1][k] * misses[1].x
                - end_factors[0][k] * misses[0].x;
            self.integrals.in_chart(base + places[k], du);
            self.integrals.in_space(steps[k][0], steps[k][1], steps[k][2] + shortfall / 8.0);
            arrive(&mut self.track, (GAUSS_PLACES[k], slopes[k]), t, base + places[k]);
        }
        arrive(&mut self.track, (1.0, mix(&end_factors[1], &slopes)), to.t, base + reached[1] + misses[1]);
        self.track.knots.push(to.t);
        Ok(())
    }
}
