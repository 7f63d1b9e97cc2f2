//! Paths on a free-form surface, which cross the tracks of edges in its chart.

use std::f64::consts::{PI, TAU};

use super::{Heading, Hit, Hits, Path};
use crate::Vec3;
use crate::geometry::free::Free;
use crate::geometry::free::track::Station;
use crate::geometry::{Span, Surface};
use crate::measure::free::view_on;
use crate::numeric::roots::root_between;
use crate::numeric::wrap;
use crate::resolution::{ON_BREAK, Resolution};

impl<'a> Path<'a> {
    pub(super) fn charted(
        (surface, free): (&'a Surface, &Free),
        point: Vec3,
        heading: Heading,
        resolution: Resolution,
    ) -> Path<'a> {
        let foot = free.foot(surface.frame.to_local(point));
        let scale = foot.jet.slopes[usize::from(heading == Heading::Meridian)].length();
        Path {
            surface,
            heading,
            point,
            cutter: Surface::plane(surface.frame),
            through: foot.at,
            scale,
            resolution,
        }
    }

    /// Adds the hits on one edge. None if it gives up at an obstacle.
    pub(super) fn cross_track<T: Copy>(
        &self,
        free: &Free,
        (edge, span, ends): (T, &Span, Option<[Vec3; 2]>),
        pass: &mut impl FnMut(f64) -> Option<()>,
        hits: &mut Hits<T>,
    ) -> Option<()> {
        let (along, across, view) = (self.axis(), 1 - self.axis(), view_on(span, ends, self.surface));
        let (stations, level, is_periodic) =
            (&view.track.stations, self.through[across], free.is_periodic[across]);
        let offset = |value: f64| if is_periodic { wrap(value - level, -PI, TAU) } else { value - level };
        let band = |station: &Station| match station.at[across] - level {
            offset if is_periodic => (offset / TAU).floor(),
            offset => f64::from(offset >= 0.0),
        };
        let position = |station: &Station| free.wrapped(station.at)[along];
        let is_pole = |station: &Station| {
            (0..2).any(|end| free.poles[end].is_some() && station.at.y == TAU * end as f64)
        };
        for vertex in stations.first().into_iter().chain(stations.last()).filter(|vertex| !is_pole(vertex)) {
            if offset(vertex.at[across]).abs() <= ON_BREAK {
                pass(position(vertex))?;
            }
        }
        for pair in stations.windows(2) {
            let (from, to) = (&pair[0], &pair[1]);
            let first = offset(from.at[across]);
            let last = first + (to.at[across] - from.at[across]);
            let reach = from.overshoot[across] + ON_BREAK;
            if first.min(last) > reach || first.max(last) < -reach || (is_pole(from) && is_pole(to)) {
                continue;
            }
            if from.overshoot[across] > 0.0 || (last - first).abs() <= ON_BREAK {
                pass(position(from))?;
                pass(position(to))?;
            } else if band(from) != band(to) {
                let place = |share: f64| {
                    let straight = from.at.lerp(to.at, share);
                    if from.t == to.t {
                        return straight;
                    }
                    let point =
                        self.surface.frame.to_local(span.curve.point(from.t + share * (to.t - from.t)));
                    free.lifted(free.foot_from(point, straight).at, straight)
                };
                let excess = |share: f64| first + (place(share)[across] - from.at[across]);
                let is_beyond = |excess: &f64| excess.abs() > ON_BREAK * ON_BREAK.sqrt();
                let share = root_between(
                    |share| Some(excess(share)).filter(is_beyond).unwrap_or(0.0),
                    (0.0, first),
                    (1.0, last),
                );
                let leftwards = (last > first) == (self.heading == Heading::Meridian);
                hits.push(Hit { position: free.wrapped(place(share))[along], edge, leftwards });
            }
        }
        Some(())
    }
}
