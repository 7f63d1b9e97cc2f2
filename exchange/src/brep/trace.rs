//! Loops as polygons in a chart.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::chart::Chart;
use super::curve::{Sample, even};
use super::{Brep, Face, Step};
use crate::tolerance::SURVEY_ANGLE;

/// A corner of a polygon, and the side that leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub at: DVec2,
    /// The [`Sample::id`] of the corner.
    pub id: u32,
    /// The step of the loop that the side belongs to.
    pub step: usize,
    /// That step's parameter at the start and the end of the side.
    pub t: [f64; 2],
}

/// A loop whose angles run on without a jump.
pub struct Trace {
    pub stations: Vec<Station>,
    /// How often it goes round in `u` and in `v`.
    pub winding: [i32; 2],
}

impl Trace {
    /// `samples` gives an edge's points in its own direction, ends included.
    pub fn of<S: AsRef<[Sample]>>(
        chart: &Chart,
        steps: &[Step],
        pole_step: f64,
        samples: impl Fn(usize) -> S,
    ) -> Trace {
        let mut stations: Vec<Station> = Vec::new();
        let mut push = |at: DVec2, id: u32, step: usize, t: [f64; 2]| {
            let at = stations.last().map_or(at, |last| chart.lift(at, last.at));
            stations.push(Station { at, id, step, t });
        };
        for (index, &step) in steps.iter().enumerate() {
            match step {
                Step::Pole { vertex, u, v } => {
                    for (from, to) in even(u, pole_step).zip(even(u, pole_step).skip(1)) {
                        push(DVec2::new(from, v), vertex as u32, index, [from, to]);
                    }
                }
                Step::Along { edge, is_forward } => {
                    // A pole has every `u`, so only the stay in it tells where the edge sets out.
                    let mut start = match steps[index.checked_sub(1).unwrap_or(steps.len() - 1)] {
                        Step::Pole { u, v, .. } => Some(DVec2::new(u[1], v)),
                        Step::Along { .. } => None,
                    };
                    let samples = samples(edge);
                    let samples = samples.as_ref();
                    let nth = |k: usize| samples[if is_forward { k } else { samples.len() - 1 - k }];
                    for (from, to) in (1..samples.len()).map(|k| (nth(k - 1), nth(k))) {
                        let at = start.take().unwrap_or_else(|| chart.coordinates(from.point));
                        push(at, from.id, index, [from.t, to.t]);
                    }
                }
            }
        }
        let ends = stations.first().zip(stations.last());
        let shift = ends.map_or(DVec2::ZERO, |(first, last)| chart.lift(first.at, last.at) - first.at);
        Trace { stations, winding: (shift / TAU).round().as_ivec2().to_array() }
    }

    /// Each station, with where its side ends.
    pub fn sides(&self) -> impl Iterator<Item = (&Station, DVec2)> {
        let shift = TAU * DVec2::from_array(self.winding.map(f64::from));
        let ends = self.stations.iter().skip(1).map(|next| next.at);
        self.stations.iter().zip(ends.chain(self.stations.first().map(|first| first.at + shift)))
    }

    /// Positive if it runs counter-clockwise.
    pub fn area(&self) -> f64 {
        let base = self.stations.first().map_or(DVec2::ZERO, |first| first.at);
        0.5 * self.sides().map(|(from, to)| (from.at - base).perp_dot(to - base)).sum::<f64>()
    }

    /// The least and the greatest coordinates.
    pub fn bounds(&self) -> [DVec2; 2] {
        bounds(self.stations.iter().map(|station| station.at))
    }

    fn holds(&self, point: DVec2) -> bool {
        let crosses = |&(from, to): &(&Station, DVec2)| {
            (from.at.y > point.y) != (to.y > point.y)
                && ((to - from.at).perp_dot(point - from.at) > 0.0) == (to.y > from.at.y)
        };
        self.sides().filter(crosses).count() % 2 == 1
    }

    /// The whole turns that move a hole into this outer loop, and whether it then is inside.
    pub fn place(&self, chart: &Chart, hole: &Trace) -> (DVec2, bool) {
        let point = hole.stations.get(hole.stations.len() / 2).map_or(DVec2::ZERO, |station| station.at);
        let [low, high] = self.bounds();
        let nearest = chart.lift(point, low.midpoint(high)) - point;
        let turns =
            |axis: usize| [0.0, -TAU, TAU].into_iter().take(if chart.is_periodic(axis) { 3 } else { 1 });
        let mut shifts = turns(0).flat_map(|u| turns(1).map(move |v| nearest + DVec2::new(u, v)));
        shifts.find(|&shift| self.holds(point + shift)).map_or((nearest, false), |shift| (shift, true))
    }
}

pub fn bounds(points: impl Iterator<Item = DVec2>) -> [DVec2; 2] {
    points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

impl Brep<'_> {
    /// Points of an edge that are just close enough to show its course.
    pub fn rough_samples(&self, edge: usize) -> Vec<Sample> {
        self.curve(edge).divide(self.edges[edge].range, f64::INFINITY, SURVEY_ANGLE)
    }

    /// A face's chart, turned so that `u` is zero behind the face or on its seam. Other systems
    /// then meet no jump in `u` within the face.
    pub fn centred_chart(&self, face: &Face) -> Chart {
        let chart = &face.chart;
        if !chart.has_axis() {
            return chart.clone();
        }
        let [low, high] = self.survey(chart, &face.loops[0]).bounds();
        chart.turned(chart.frame.z(), -chart.radial(low.x.midpoint(high.x)))
    }

    /// A range of `v` that holds a face on a torus of this minor radius, with room to spare short of the poles.
    pub fn latitudes(&self, face: &Face, minor_radius: f64) -> [f64; 2] {
        let outline = self.survey(&face.chart, &face.loops[0]);
        let point = |at: DVec2| face.chart.evaluate(at).0;
        let longest =
            outline.sides().map(|(from, to)| point(from.at).distance(point(to))).fold(0.0, f64::max);
        // An edge strays from its chords by less than their length times the angle that it turns by.
        let [low, high] = outline.bounds().map(|corner| corner.y);
        let room = 0.1 * (high - low) + SURVEY_ANGLE * longest / minor_radius;
        let [bottom, top] = face.chart.poles();
        [(low - room).max(bottom.unwrap_or(-PI)), (high + room).min(top.unwrap_or(PI))]
    }

    /// A loop in just enough detail to show its course.
    pub fn survey(&self, chart: &Chart, steps: &[Step]) -> Trace {
        Trace::of(chart, steps, SURVEY_ANGLE, |edge| {
            let samples = self.rough_samples(edge);
            self.curve(edge).follow_axis(&samples, chart, self.clearance).unwrap_or(samples)
        })
    }
}
