//! Orders the edges round each vertex of each sheet, and walks them into loops.
//!
//! ```text
//!            ^ |
//!     face   | v          A half that arrives at a vertex goes on along the next one
//!   -------> o ------->   clockwise, which keeps its face on its left.
//!   <-------   <-------
//! ```

use glam::DVec2;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::Input;
use super::graph::Graph;
use super::indices::{HalfIndex, LoopIndex, SheetIndex};
use crate::error::Fault;
use crate::geometry::{Form, Span, Surface};
use crate::numeric::roots::root_between;
use crate::resolution::NEAR_TANGENT_EDGES;
use crate::space::angular::{FULL_BEARING, bearing, sort_around, sort_close_runs, turns_left};
use crate::space::groups::Groups;
use crate::space::indices;
use crate::watch::Stage;
use crate::{Frame, Vec3};

pub struct Loops {
    /// In order, with the face on their left.
    pub halves: Groups<LoopIndex, HalfIndex>,
    pub of_half: IndexVec<HalfIndex, LoopIndex>,
}

/// Halves, each with the one that follows it.
type Links = Vec<[HalfIndex; 2]>;
type Fan = SmallVec<[HalfIndex; 8]>;

/// A half that leaves a vertex.
struct Spoke {
    sheet: SheetIndex,
    half: HalfIndex,
    /// Its place among the tangents of the edges there.
    tangent: u32,
}

/// The most halves of one sheet at a vertex that are ordered by their tangents alone.
const PLAIN_FAN: usize = 8;

#[inline]
fn leaving_tangent(span: &Span, is_forward: bool) -> Vec3 {
    if is_forward { span.curve.evaluate(span.range[0]).1 } else { -span.curve.evaluate(span.range[1]).1 }
}

/// An arriving half goes on along the next one clockwise.
#[inline]
fn join(fan: &[HalfIndex], links: &mut Links) {
    let Some(mut before) = fan.last().copied() else { return };
    links.extend(fan.iter().map(|&half| [half.opposite(), std::mem::replace(&mut before, half)]));
}

/// Links the halves of each sheet at a vertex.
#[inline]
fn link_round(
    input: Input,
    (graph, point): (&Graph, Vec3),
    (mut spokes, tangents): (&mut [Spoke], &[Vec3]),
    links: &mut Links,
) {
    while let Some(&Spoke { sheet, .. }) = spokes.first() {
        let mut count = 1;
        for place in 1..spokes.len() {
            if spokes[place].sheet == sheet {
                spokes.swap(count, place);
                count += 1;
            }
        }
        let (own, surface);
        ((own, spokes), surface) = (spokes.split_at_mut(count), &input.sheets.surfaces[sheet]);
        let mut fan = [own[0].half; PLAIN_FAN];
        if let [a, b] = own
            && surface.is_plane()
        {
            links.extend([[a.half.opposite(), b.half], [b.half.opposite(), a.half]]);
        } else if let Some(count) = plain_order(surface, point, (own, tangents), &mut fan) {
            join(&fan[..count], links);
        } else {
            let mut fan: Fan = own.iter().map(|spoke| spoke.half).collect();
            fan.sort_unstable();
            Corner { graph, point, surface }.link(input, fan, links);
        }
    }
}

/// Puts a few halves in order, and counts them. None where two leave close together, or the surface may have an apex.
#[inline]
fn plain_order(
    surface: &Surface,
    point: Vec3,
    (spokes, tangents): (&[Spoke], &[Vec3]),
    fan: &mut [HalfIndex; PLAIN_FAN],
) -> Option<usize> {
    let (x, y) = match surface.form {
        Form::Plane => (surface.frame.x, surface.frame.y),
        form if form.is_cylinder() || form.is_sphere() || form.is_ring() => {
            surface.normal(point).any_orthonormal_pair()
        }
        _ => return None,
    };
    let (mut bearings, mut count) = ([0.0; PLAIN_FAN], 0);
    for spoke in spokes {
        let tangent = tangents[spoke.tangent as usize];
        let (own, mut place) = (bearing(DVec2::new(tangent.dot(x), tangent.dot(y))), count);
        (count < PLAIN_FAN).then_some(())?;
        while place > 0 && own < bearings[place - 1] {
            (bearings[place], fan[place]) = (bearings[place - 1], fan[place - 1]);
            place -= 1;
        }
        (bearings[place], fan[place], count) = (own, spoke.half, count + 1);
    }
    let mut before = bearings[..count].last()? - FULL_BEARING;
    let is_clear = |&own: &f64| own - std::mem::replace(&mut before, own) > NEAR_TANGENT_EDGES;
    (count <= 2 || bearings[..count].iter().all(is_clear)).then_some(count)
}

pub fn trace(input: Input, graph: &Graph) -> Result<Loops, Fault> {
    let links = input.in_chunks(Stage::Loops, graph.points.len(), |chunk| {
        let (mut links, mut leaving) = (Links::with_capacity(16 * chunk.len()), Vec::<Spoke>::new());
        let mut tangents = Vec::new();
        for vertex in indices(chunk) {
            leaving.clear();
            tangents.clear();
            let mut previous = None;
            for &index in &graph.edges_at[vertex] {
                let edge = &graph.edges[index];
                let is_forward =
                    edge.ends.is_some_and(|ends| ends[0] == vertex) && previous.replace(index) != Some(index);
                let (tangent, traces) =
                    (tangents.len() as u32, graph.traces(index).zip(&graph.sheets[index]));
                tangents.push(leaving_tangent(&edge.span, is_forward));
                leaving.extend(traces.map(|(trace, &sheet)| Spoke {
                    sheet,
                    half: trace.half(is_forward),
                    tangent,
                }));
            }
            link_round(input, (graph, graph.points[vertex]), (&mut leaving, &tangents), &mut links);
        }
        Ok(links)
    })?;
    // A closed edge follows itself.
    let mut next: IndexVec<HalfIndex, HalfIndex> = graph.halves().collect();
    for chunk in links {
        chunk.iter().for_each(|&[half, onward]| next[half] = onward);
    }
    let unwalked = LoopIndex::new(next.len());
    let mut loops =
        Loops { halves: Groups::with_capacity(next.len()), of_half: index_vec![unwalked; next.len()] };
    for mut half in graph.halves() {
        if loops.of_half[half] != unwalked {
            continue;
        }
        while loops.of_half[half] == unwalked {
            loops.of_half[half] = LoopIndex::new(loops.halves.len());
            loops.halves.push(half);
            half = next[half];
        }
        loops.halves.close();
    }
    Ok(loops)
}

/// A vertex on one sheet.
struct Corner<'a> {
    graph: &'a Graph,
    point: Vec3,
    surface: &'a Surface,
}

impl Corner<'_> {
    fn link(&self, input: Input, mut fan: Fan, links: &mut Links) {
        let frame = &self.surface.frame;
        match (
            self.surface.apex_near(self.point, input.resolutions.near(self.point).clearance()),
            self.surface.form,
        ) {
            // Both apexes of a torus with no hole are at its centre, and its edges leave along the axis.
            (Some(_), Form::Round { major, minor }) if major == minor => {
                let distance = 0.25 * fan.iter().fold(minor, |least, &half| least.min(self.reach(half)));
                let heading = |half: HalfIndex| self.chord_of_length(half, distance);
                let (mut upper, mut lower): (Fan, Fan) =
                    fan.iter().copied().partition(|&half| heading(half).dot(frame.z) > 0.0);
                self.sort(&mut upper, frame, distance, heading);
                self.sort(&mut lower, &frame.upside_down(), distance, heading);
                join(&upper, links);
                return join(&lower, links);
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
        join(&fan, links);
    }

    /// Sorts counter-clockwise as seen down a frame's z axis.
    ///
    /// Edges do not cross, so two that leave together are in the same order wherever they first
    /// reach some distance. That holds for contact of any order, where curvature would not tell.
    /// Up to `limit` the surface is seen without overlap.
    fn sort(&self, fan: &mut Fan, view: &Frame, limit: f64, heading: impl Fn(HalfIndex) -> Vec3) {
        let flatten = |vector: Vec3| DVec2::new(vector.dot(view.x), vector.dot(view.y));
        let mut order: SmallVec<[(DVec2, HalfIndex); 8]> = SmallVec::new();
        fan.iter().for_each(|&half| order.push((flatten(heading(half)), half)));
        let order = &mut order[..];
        sort_around(order);
        sort_close_runs(order, NEAR_TANGENT_EDGES, |a, b| {
            let are_lines = [a, b].iter().all(|entry| self.span(entry.1).curve.is_line());
            !are_lines && {
                let distance = limit.min(0.7 * self.reach(a.1).min(self.reach(b.1)));
                let [a, b] = [a, b].map(|entry| flatten(self.chord_of_length(entry.1, distance)));
                turns_left(a, b)
            }
        });
        fan.iter_mut().zip(order).for_each(|(half, entry)| *half = entry.1);
    }

    fn span(&self, half: HalfIndex) -> &Span {
        &self.graph.edge(half.trace()).span
    }

    fn tangent(&self, half: HalfIndex) -> Vec3 {
        leaving_tangent(self.span(half), half.is_forward())
    }

    /// The distance to the middle of the edge.
    fn reach(&self, half: HalfIndex) -> f64 {
        self.span(half).point_at_share(0.5).distance(self.point)
    }

    /// The vector to where a half first gets this far away.
    fn chord_of_length(&self, half: HalfIndex, distance: f64) -> Vec3 {
        let (span, is_forward) = (self.span(half), half.is_forward());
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
