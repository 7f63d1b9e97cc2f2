//! Orders the edges round each vertex of each sheet, and walks them into loops.

use glam::DVec2;
use smallvec::SmallVec;

use super::Input;
use super::edges::Graph;
use crate::geometry::{Form, Span, Surface};
use crate::numeric::roots::root_between;
use crate::resolution::NEAR_TANGENT_EDGES;
use crate::space::angular::{insertion_sort, sort_around, turns_left};
use crate::space::groups::Groups;
use crate::{Frame, Vec3};

pub struct Loops {
    /// By loop, in order, with the face on their left.
    pub halves: Groups<u32>,
    pub of_half: Vec<u32>,
}

pub fn trace(input: Input, graph: &Graph) -> Loops {
    let leaving = (0..graph.halves()).filter_map(|half| {
        let vertex = graph.edge_of_half(half).ends?[half % 2];
        Some((vertex as usize, (graph.sheet_of_half(half) as u32, half as u32)))
    });
    let mut fans = Groups::collect(graph.points.len(), leaving);
    // A closed edge follows itself.
    let mut next: Vec<u32> = (0..graph.halves() as u32).collect();
    for (vertex, &point) in graph.points.iter().enumerate() {
        fans[vertex].sort_unstable();
        for fan in fans[vertex].chunk_by(|a, b| a.0 == b.0) {
            let corner = Corner { graph, point, surface: &input.sheets.surfaces[fan[0].0 as usize] };
            corner.link(input, fan.iter().map(|entry| entry.1).collect(), &mut next);
        }
    }

    let mut loops = Loops { halves: Groups::with_capacity(next.len()), of_half: vec![u32::MAX; next.len()] };
    for first in 0..next.len() {
        if loops.of_half[first] != u32::MAX {
            continue;
        }
        let mut half = first;
        while loops.of_half[half] == u32::MAX {
            loops.of_half[half] = loops.halves.len() as u32;
            loops.halves.push(half as u32);
            half = next[half] as usize;
        }
        loops.halves.close();
    }
    loops
}

type Fan = SmallVec<[u32; 8]>;

/// A vertex on one sheet.
struct Corner<'a> {
    graph: &'a Graph,
    point: Vec3,
    surface: &'a Surface,
}

impl Corner<'_> {
    /// An arriving half goes on along the next one clockwise.
    fn link(&self, input: Input, mut fan: Fan, next: &mut [u32]) {
        let mut join = |fan: &[u32]| {
            for (index, &half) in fan.iter().enumerate() {
                next[half as usize ^ 1] = fan[if index == 0 { fan.len() } else { index } - 1];
            }
        };
        let frame = &self.surface.frame;
        match (self.surface.apex_near(self.point, input.resolution.clearance()), self.surface.form) {
            // Both apexes of a torus with no hole are at its centre, and its edges leave along the axis.
            (Some(_), Form::Round { major, minor }) if major == minor => {
                let distance = 0.25 * fan.iter().fold(minor, |least, &half| least.min(self.reach(half)));
                let heading = |half: u32| self.chord_of_length(half, distance);
                let (mut upper, mut lower): (Fan, Fan) =
                    fan.iter().copied().partition(|&half| heading(half).dot(frame.z) > 0.0);
                self.sort(&mut upper, frame, distance, heading);
                self.sort(&mut lower, &frame.upside_down(), distance, heading);
                join(&upper);
                return join(&lower);
            }
            _ if fan.len() <= 2 => {}
            (_, Form::Plane) => self.sort(&mut fan, frame, f64::INFINITY, |half| self.tangent(half)),
            (Some(v), form) => {
                let (view, limit) = match form {
                    Form::Round { minor, .. } => {
                        (if v > 0.0 { *frame } else { frame.upside_down() }, 0.5 * minor * v.abs())
                    }
                    _ => (frame.upside_down(), f64::INFINITY),
                };
                self.sort(&mut fan, &view, limit, |half| self.tangent(half));
            }
            (None, _) => {
                let view = Frame::about(self.point, self.surface.normal(self.point));
                self.sort(&mut fan, &view, 0.5 * self.surface.local_radius(self.point), |half| {
                    self.tangent(half)
                });
            }
        }
        join(&fan);
    }

    /// Sorts counter-clockwise as seen down a frame's z axis.
    ///
    /// Edges do not cross, so two that leave together are in the same order wherever they first
    /// reach some distance. That holds for contact of any order, where curvature would not tell.
    /// Up to `limit` the surface is seen without overlap.
    fn sort(&self, fan: &mut Fan, view: &Frame, limit: f64, heading: impl Fn(u32) -> Vec3) {
        let flatten = |vector: Vec3| DVec2::new(vector.dot(view.x), vector.dot(view.y));
        let mut order: SmallVec<[(DVec2, u32); 8]> =
            fan.iter().map(|&half| (flatten(heading(half)), half)).collect();
        sort_around(&mut order);
        let are_close = |a: DVec2, b: DVec2| a.perp_dot(b).abs() < NEAR_TANGENT_EDGES * a.dot(b);
        let follows_closely = |index: usize| {
            are_close(order[if index == 0 { order.len() } else { index } - 1].0, order[index].0)
        };
        if (0..order.len()).any(follows_closely) {
            let gap = (0..order.len()).find(|&index| !follows_closely(index)).unwrap_or(0);
            order.rotate_left(gap);
            insertion_sort(&mut order, |a, b| {
                let are_lines = [a, b].iter().all(|entry| self.span(entry.1).curve.is_line());
                !are_lines && are_close(a.0, b.0) && {
                    let distance = limit.min(0.7 * self.reach(a.1).min(self.reach(b.1)));
                    let [a, b] = [a, b].map(|entry| flatten(self.chord_of_length(entry.1, distance)));
                    turns_left(a, b)
                }
            });
        }
        fan.iter_mut().zip(order).for_each(|(half, entry)| *half = entry.1);
    }

    fn span(&self, half: u32) -> &Span {
        &self.graph.edge_of_half(half as usize).span
    }

    fn tangent(&self, half: u32) -> Vec3 {
        let span = self.span(half);
        if half.is_multiple_of(2) {
            span.curve.evaluate(span.range[0]).1
        } else {
            -span.curve.evaluate(span.range[1]).1
        }
    }

    /// The distance to the middle of the edge.
    fn reach(&self, half: u32) -> f64 {
        self.span(half).point_at_share(0.5).distance(self.point)
    }

    /// The vector to where a half first gets this far away.
    fn chord_of_length(&self, half: u32, distance: f64) -> Vec3 {
        let (span, is_forward) = (self.span(half), half.is_multiple_of(2));
        let middle = span.at_share(0.5);
        let mut knots =
            span.curve.knots(if is_forward { [span.range[0], middle] } else { [middle, span.range[1]] });
        if !is_forward {
            knots.reverse();
        }
        let excess = |t: f64| span.curve.point(t).distance(self.point) - distance;
        let t = match knots.iter().position(|&t| excess(t) > 0.0) {
            Some(place) if place > 0 => {
                let [inside, outside] = [knots[place - 1], knots[place]].map(|t| (t, excess(t)));
                root_between(excess, inside, outside)
            }
            _ => middle,
        };
        span.curve.point(t) - self.point
    }
}
