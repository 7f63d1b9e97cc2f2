//! The free-form surface of a band that is neither straight nor round.
//!
//! A fit needs sections that vary smoothly with their parameter, and the parameter of an edge is only continuous.
//! So the sections are taken where the planes across a smooth stand-in cut the ball's path, or for a bevel the edge.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use cellform_kernel::{NurbsCurve, NurbsSurface, Vec3};
use glam::DVec2;

use super::Dressing;
use super::band::{Band, Section, ball_in};
use crate::numeric::mix;
use crate::tolerance::{FITTED, SMOOTH};

/// The chords by which the edge's length is measured.
const CHORDS: usize = 24;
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
        let mut terms = vec![[Vec3::ZERO; 2]; HARMONICS + if is_closed { 1 } else { 5 }];
        for (angle, point) in angles.map(node) {
            let (step, mut wave) = (DVec2::from_angle(angle), DVec2::X * 2.0 / NODES as f64);
            for [even, odd] in &mut terms {
                (*even, *odd, wave) = (*even + point * wave.x, *odd + point * wave.y, step.rotate(wave));
            }
        }
        terms[0][0] *= 0.5;
        let mut own = StandIn { terms, is_closed };
        // It starts, and ends, exactly where the edge does.
        let misses = [corners[0] - own.at(0.0).0, corners[CHORDS] - own.at(1.0).0];
        own.terms[0][0] += misses[0].midpoint(misses[1]);
        own.terms[1][0] += 0.5 * (misses[0] - misses[1]);
        own
    }

    /// The point and the unit tangent.
    fn at(&self, share: f64) -> (Vec3, Vec3) {
        let (sin, cos) = if self.is_closed { (TAU * share).sin_cos() } else { (1.0, 1.0 - 2.0 * share) };
        let (mut before, mut now) = (DVec2::new(cos, -sin), DVec2::X);
        let (mut point, mut slope) = (Vec3::ZERO, Vec3::ZERO);
        for (order, &[even, odd]) in self.terms.iter().enumerate() {
            // In a Chebyshev series, the sines stand for the polynomials of the second kind, which give the slopes.
            let odd = if self.is_closed { odd } else { Vec3::ZERO };
            point += even * now.x + odd * now.y;
            slope += (odd * now.x - even * now.y) * order as f64;
            (before, now) = (now, 2.0 * cos * now - before);
        }
        (point, slope.normalize())
    }
}

impl Band<'_> {
    /// Its `u` runs along the edge between two parameters, and its `v` from the left contact to the right one.
    pub fn free_surface(&self, range: [f64; 2]) -> Option<NurbsSurface> {
        match self.dressing {
            Dressing::Blend(_) => self.pipe(range),
            Dressing::Bevel(_) => self.ruled(range),
        }
    }

    fn pipe(&self, range: [f64; 2]) -> Option<NurbsSurface> {
        let centre =
            |share: f64| self.section(mix(range, share)).and_then(|own| own.centre).unwrap_or(Vec3::NAN);
        let guide = StandIn::new(centre, self.edge.ends.is_none());
        let tips = range.map(|t| self.section(t).filter(|own| own.width() == 0.0));
        let ball = |share: f64| {
            // Where the faces are tangent, they do not fix the ball.
            if let Some(Section { corner, centre: Some(centre), .. }) =
                tips[share as usize].filter(|_| share.fract() == 0.0)
            {
                return [centre, corner, corner];
            }
            let (near, onward) = guide.at(share);
            ball_in(self.sides, self.lift(), (near, onward), near).unwrap_or([Vec3::NAN; 3])
        };
        NurbsSurface::pipe(ball, [0.0, 1.0]).ok()
    }

    fn ruled(&self, range: [f64; 2]) -> Option<NurbsSurface> {
        let guide = StandIn::new(|share| self.edge.curve.at(mix(range, share)).0, self.edge.ends.is_none());
        let line =
            |own: Section| NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], own.contacts.to_vec(), None).ok();
        let (first, is_lost) = (line(self.section(range[0])?)?, Cell::new(false));
        let solve = |share: f64| {
            let (near, onward) = guide.at(share);
            let [corner, ..] = ball_in(self.sides, 0.0, (near, onward), near)?;
            let along = self.sides[0].normal(corner).cross(self.sides[1].normal(corner));
            let along =
                if along.length() > SMOOTH { along.normalize() * along.dot(onward).signum() } else { onward };
            self.solve(self.sides, corner, along)
        };
        let ruling = |share: f64| {
            solve(share).and_then(line).unwrap_or_else(|| {
                is_lost.set(true);
                first.clone()
            })
        };
        NurbsSurface::swept(ruling, [0.0, 1.0], FITTED).ok().filter(|_| !is_lost.get())
    }
}
