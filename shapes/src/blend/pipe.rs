//! The free-form surface of a band that is neither straight nor round.
//!
//! A fit needs sections that vary smoothly with their parameter, and the parameter of an edge is only continuous.
//! So the sections are taken where the planes across a smooth stand-in for the edge cut it.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use cellform_kernel::{NurbsCurve, NurbsSurface, Vec3};

use super::band::{Band, Section};
use crate::numeric::{mix, plane, settle};
use crate::tolerance::{FITTED, NUDGE, SMOOTH};

/// The chords by which the edge's length is measured.
const CHORDS: usize = 64;
/// The points that the stand-in is made from.
const NODES: usize = 24;
/// Few enough to leave out the ripple that rough spacing gives the points.
const HARMONICS: usize = 7;

/// A Fourier series if it is closed, and else a Chebyshev series, over the range from 0 to 1.
struct StandIn {
    /// Of the cosine and the sine of each multiple.
    terms: Vec<[Vec3; 2]>,
    is_closed: bool,
}

impl StandIn {
    fn new(point: impl Fn(f64) -> Vec3, is_closed: bool) -> StandIn {
        let corners: Vec<Vec3> = (0..=CHORDS).map(|k| point(k as f64 / CHORDS as f64)).collect();
        let mut ways = vec![0.0];
        corners.windows(2).for_each(|pair| ways.push(ways[ways.len() - 1] + pair[0].distance(pair[1])));
        let evenly = |share: f64| {
            let way = share * ways[CHORDS];
            let k = ways.partition_point(|&own| own <= way).clamp(1, CHORDS);
            point((k as f64 - (ways[k] - way) / (ways[k] - ways[k - 1])) / CHORDS as f64)
        };
        let angles = (0..NODES).map(|k| (k as f64 + 0.5) / NODES as f64 * if is_closed { TAU } else { PI });
        let node =
            |angle: f64| (angle, evenly(if is_closed { angle / TAU } else { 0.5 - 0.5 * angle.cos() }));
        let nodes: Vec<(f64, Vec3)> = angles.map(node).collect();
        let term = |order: usize| {
            let weight = if order == 0 { 1.0 } else { 2.0 } / NODES as f64;
            let sum = |wave: fn(f64) -> f64| {
                nodes.iter().map(|(angle, point)| *point * wave(order as f64 * angle)).sum::<Vec3>()
            };
            [sum(f64::cos) * weight, sum(f64::sin) * weight]
        };
        let mut own =
            StandIn { terms: (0..=HARMONICS + if is_closed { 0 } else { 4 }).map(term).collect(), is_closed };
        // It starts, and ends, exactly where the edge does.
        let misses = [corners[0] - own.at(0.0), corners[CHORDS] - own.at(1.0)];
        own.terms[0][0] += misses[0].midpoint(misses[1]);
        own.terms[1][0] += 0.5 * (misses[0] - misses[1]);
        own
    }

    fn at(&self, share: f64) -> Vec3 {
        let (sin, cos) = if self.is_closed { (TAU * share).sin_cos() } else { (0.0, 1.0 - 2.0 * share) };
        let (mut before, mut now, mut sum) = ([cos, -sin], [1.0, 0.0], Vec3::ZERO);
        for [even, odd] in &self.terms {
            sum += *even * now[0] + *odd * now[1];
            (before, now) = (now, [0, 1].map(|k| 2.0 * cos * now[k] - before[k]));
        }
        sum
    }
}

impl Band<'_> {
    /// Its `u` runs along the edge between two parameters, and its `v` from the left contact to the right one.
    pub fn free_surface(&self, range: [f64; 2]) -> Option<NurbsSurface> {
        let guide = StandIn::new(|share| self.edge.curve.at(mix(range, share)).0, self.edge.ends.is_none());
        let (first, is_lost) = (self.section(range[0])?, Cell::new(false));
        let solve = |share: f64| {
            let (near, onward) =
                (guide.at(share), (guide.at(share + NUDGE) - guide.at(share - NUDGE)).normalize());
            let probe =
                |k: usize, at: Vec3| self.sides.get(k).map_or(plane(near, onward, at), |side| side.probe(at));
            let corner = settle(3, probe, near)?;
            let along = self.sides[0].normal(corner).cross(self.sides[1].normal(corner));
            self.solve(
                self.sides,
                corner,
                if along.length() > SMOOTH { along.normalize() * along.dot(onward).signum() } else { onward },
            )
        };
        let section = |share: f64| -> Section {
            solve(share).unwrap_or_else(|| {
                is_lost.set(true);
                first
            })
        };
        let surface = if first.centre.is_some() {
            let ball = |own: Section| [own.centre.unwrap_or(own.corner), own.contacts[0], own.contacts[1]];
            NurbsSurface::pipe(|share| ball(section(share)), [0.0, 1.0])
        } else {
            let line =
                |own: Section| NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], own.contacts.to_vec(), None);
            let stand_in = line(first).ok()?;
            NurbsSurface::swept(
                |share| line(section(share)).unwrap_or_else(|_| stand_in.clone()),
                [0.0, 1.0],
                FITTED,
            )
        };
        surface.ok().filter(|_| !is_lost.get())
    }
}
