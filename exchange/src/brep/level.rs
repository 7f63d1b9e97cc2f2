//! Chooses the coordinate at which to cut a face.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::chart::{Chart, nearest_turn};
use super::cut::Outline;
use super::trace::{Station, Trace};
use super::{Brep, Step};
use crate::tolerance::{SAME_COORDINATE, SEAM_MARGIN};

/// How many of the gaps between landmarks to consider, widest first.
const GAPS: usize = 24;

/// A line in a chart, on which one coordinate is fixed.
#[derive(Clone, Copy)]
pub struct Level {
    pub axis: usize,
    pub value: f64,
    is_periodic: bool,
}

impl Level {
    /// The signed distance of a coordinate from the line.
    pub fn offset(&self, coordinate: f64) -> f64 {
        if self.is_periodic { nearest_turn(coordinate - self.value, 0.0) } else { coordinate - self.value }
    }

    /// The sides of a polygon that cross the line, each with whether its coordinate rises.
    pub fn crossings(self, trace: &Trace) -> impl Iterator<Item = (&Station, bool)> {
        let band = move |station: &Station| {
            let offset = station.at[self.axis] - self.value;
            if self.is_periodic { (offset / TAU).floor() as i32 } else { i32::from(offset >= 0.0) }
        };
        let last = trace.stations.first().map(|first| band(first) + trace.winding[self.axis]);
        let next = trace.stations.iter().skip(1).map(band).chain(last);
        let sides = trace.stations.iter().zip(next);
        sides.filter(move |&(from, to)| band(from) != to).map(move |(from, to)| (from, to > band(from)))
    }
}

/// A coordinate that a cut should keep away from.
struct Landmark {
    value: f64,
    /// Whether it is where a neighbour's seam ends. A cut may go right through that.
    is_seam_end: bool,
}

impl Brep<'_> {
    /// Lines that cross the loops, best first: clear of corners and tangents, then with few crossings.
    pub(super) fn levels(
        &self,
        chart: &Chart,
        outlines: &[Outline],
        axis: usize,
        window: Option<[f64; 2]>,
    ) -> Vec<Level> {
        let is_periodic = chart.is_periodic(axis);
        let [low, high] = window.unwrap_or([-PI, PI]);
        let margin = if window.is_some() { 0.1 * (high - low) } else { SEAM_MARGIN };
        let mut marks: Vec<Landmark> = outlines.iter().flat_map(|o| self.landmarks(o, axis)).collect();
        if is_periodic {
            marks.iter_mut().for_each(|mark| mark.value = nearest_turn(mark.value, low.midpoint(high)));
        }
        marks.sort_by(|a, b| a.value.total_cmp(&b.value));

        let inside = marks.iter().filter(|mark| (low..=high).contains(&mark.value));
        let stops: Vec<f64> =
            [low].into_iter().chain(inside.clone().map(|m| m.value)).chain([high]).collect();
        let mut gaps: Vec<&[f64]> = stops.windows(2).collect();
        gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        let plain =
            if window.is_some() { &[low.midpoint(high)][..] } else { &[0.0, PI, FRAC_PI_2, -FRAC_PI_2] };
        let values = (inside.filter(|mark| mark.is_seam_end).map(|mark| mark.value).take(GAPS))
            .chain(plain.iter().copied())
            .chain(gaps.iter().take(GAPS).map(|gap| gap[0].midpoint(gap[1])));

        let mut levels = Vec::new();
        for level in values.map(|value| Level { axis, value, is_periodic }) {
            let distances = marks.iter().map(|mark| (mark.is_seam_end, level.offset(mark.value).abs()));
            let obstacles = distances.filter(|&(is_open, distance)| !is_open || distance > SAME_COORDINATE);
            let room = obstacles.fold(margin, |least, obstacle| least.min(obstacle.1));
            let count: usize = outlines.iter().map(|outline| level.crossings(&outline.trace).count()).sum();
            levels.extend((count > 0 && room > SAME_COORDINATE).then_some((room, count, level)));
            if room == margin && count == 2 {
                break;
            }
        }
        levels.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        levels.into_iter().map(|entry| entry.2).collect()
    }

    /// A loop's vertices, and the places where it turns back.
    fn landmarks(&self, Outline { steps, trace, .. }: &Outline, axis: usize) -> Vec<Landmark> {
        let rise = |(from, to): (&Station, glam::DVec2)| (from.step, to[axis] - from.at[axis]);
        let mut before = trace.sides().last().map_or((0, 0.0), rise);
        let mut marks = Vec::new();
        for (index, side) in trace.sides().enumerate() {
            let (now, value) = (rise(side), side.0.at[axis]);
            let vertex = self.ends(steps[now.0]).filter(|_| index == 0 || now.0 != before.0);
            let goes_on = match (steps[before.0], steps[now.0]) {
                (Step::Along { edge: a, .. }, Step::Along { edge: b, .. }) => {
                    self.edges[a].carrier == self.edges[b].carrier
                }
                _ => false,
            };
            if now.1 * before.1 <= 0.0 {
                marks.push(Landmark { value, is_seam_end: false });
            } else if let Some([vertex, _]) = vertex {
                marks.push(Landmark { value, is_seam_end: goes_on && vertex >= self.skin_points });
            }
            before = now;
        }
        marks
    }
}
