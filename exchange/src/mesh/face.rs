//! Meshes one face in its chart.

use cellform_kernel::Vec3;
use glam::DVec2;

use super::chords::Chords;
use super::domain::{Conflict, Domain, PolygonCorner};
use super::{Fineness, MeshVertex, bands, grid};
use crate::brep::chart::Chart;
use crate::brep::curve::arc_step;
use crate::brep::trace::{Trace, bounds};
use crate::brep::{Brep, Face, Step};
use crate::tolerance::{EDGE_SHARE, END_SHARE, TRIANGLE_SHARE};

/// How often triangles that are too far from the surface get more points.
const REFINEMENTS: usize = 16;

/// Beyond the points of the edges, which may still grow in number after a face is meshed.
pub const FIRST_OWN: u32 = 1 << 31;

/// A face's triangles, counter-clockwise in its chart.
#[derive(Clone, Default)]
pub struct Patch {
    pub vertices: Vec<MeshVertex>,
    pub triangles: Vec<[u32; 3]>,
    /// They are numbered from [`FIRST_OWN`].
    pub own_points: Vec<Vec3>,
}

impl Patch {
    /// Adds a vertex inside the face, from its point and normal.
    pub fn add_own(&mut self, (point, normal): (Vec3, Vec3)) {
        self.vertices.push(MeshVertex { point: FIRST_OWN + self.own_points.len() as u32, normal });
        self.own_points.push(point);
    }
}

/// What would let a face be meshed.
pub enum Remedy {
    /// More points, each a carrier and a parameter.
    Split(Vec<(usize, f64)>),
    None,
}

/// A face's polygons, in a chart that is scaled so that good triangles are about one across.
struct Layout<'a> {
    chart: &'a Chart,
    shared: &'a [Vec3],
    scale: DVec2,
    nodes: Vec<PolygonCorner>,
    patch: Patch,
}

/// If chords cross and edges `may_split`, asks for that. Otherwise it cuts the crossings off.
pub fn mesh(
    brep: &Brep,
    face: &Face,
    chords: &Chords,
    fineness: Fineness,
    may_split: bool,
) -> Result<Patch, Remedy> {
    let mut layout = Layout::new(brep, face, chords, fineness);
    let quick = match face.loops.len() {
        1 if face.chart.is_plane() => bands::convex(&layout.nodes),
        2 if face.chart.is_plane() => bands::ring(&layout.nodes),
        1 if face.chart.is_ruled() => {
            bands::strip(&layout.nodes).filter(|all| layout.are_close(all, fineness))
        }
        _ => None,
    };
    if let Some(triangles) = quick {
        layout.add(&[], triangles.into_iter());
        return Ok(layout.patch);
    }
    while !layout.nodes.is_empty() {
        let is_round = !face.chart.is_plane() && !face.chart.is_ruled();
        let inner = if is_round { grid::points(&layout.nodes) } else { Vec::new() };
        let attempt =
            Domain::new(&layout.nodes, &inner).and_then(|domain| layout.fill(domain, inner, fineness));
        let Err(conflicts) = attempt else { break };
        let splits = if may_split { layout.splits(brep, &conflicts) } else { Vec::new() };
        if !splits.is_empty() {
            return Err(Remedy::Split(splits));
        }
        layout.cut_corner(&conflicts).ok_or(Remedy::None)?;
    }
    Ok(layout.patch)
}

impl<'a> Layout<'a> {
    fn new(brep: &Brep, face: &'a Face, chords: &'a Chords, fineness: Fineness) -> Layout<'a> {
        let chart = &face.chart;
        let steps = match chart.radii() {
            Some([major, minor]) => {
                Some(DVec2::new(grid::step(major + minor, fineness), grid::step(minor, fineness)))
            }
            None if chart.is_free() => Some(grid::free_steps(chart, fineness)),
            None => chart.is_plane().then_some(DVec2::ONE),
        };
        let u_step = match steps {
            Some(steps) => steps.x,
            None => {
                let edges = face.edges().flat_map(|edge| &chords.samples[edge]);
                let widest =
                    edges.map(|sample| chart.across(sample.point).length_squared()).fold(0.0, f64::max);
                arc_step(widest.sqrt(), EDGE_SHARE * fineness.chord).min(fineness.angle)
            }
        };
        let trace = |steps: &Vec<Step>| Trace::of(chart, steps, u_step, |edge| &chords.samples[edge]);
        let traces: Vec<Trace> = face.loops.iter().map(trace).collect();
        let mut nodes = Vec::with_capacity(traces.iter().map(|trace| trace.stations.len()).sum());
        for (index, (trace, steps)) in traces.iter().zip(&face.loops).enumerate() {
            let shift =
                if index == 0 || chart.is_plane() { DVec2::ZERO } else { traces[0].place(chart, trace).0 };
            let first = nodes.len();
            let next = (first + 1..first + trace.stations.len()).chain([first]);
            nodes.extend(trace.stations.iter().zip(next).map(|(station, next)| {
                let arc = match steps[station.step] {
                    Step::Along { edge, .. } if !brep.curve(edge).is_line() || chart.is_free() => {
                        Some((brep.edges[edge].carrier, station.t))
                    }
                    _ => None,
                };
                PolygonCorner { at: station.at + shift, point: station.id, next, arc }
            }));
        }
        let v_step = match steps {
            Some(steps) => steps.y,
            // Rulings are straight, so a triangle may as well run the whole way along one.
            None => {
                let [low, high] = bounds(nodes.iter().map(|node| node.at));
                (2.0 * (high.y - low.y)).max(brep.clearance)
            }
        };
        let scale = DVec2::new(u_step, v_step);
        nodes.iter_mut().for_each(|node| node.at /= scale);
        Layout { chart, shared: &chords.points, scale, nodes, patch: Patch::default() }
    }

    fn vertex(&self, node: &PolygonCorner) -> MeshVertex {
        MeshVertex { point: node.point, normal: self.chart.evaluate(node.at * self.scale).1 }
    }

    /// Adds triangles among the nodes and the inner points, but for those that a pole flattens.
    fn add(&mut self, inner: &[DVec2], triangles: impl Iterator<Item = [u32; 3]>) {
        let mut patch = std::mem::take(&mut self.patch);
        let first = patch.vertices.len() as u32;
        patch.vertices.extend(self.nodes.iter().map(|node| self.vertex(node)));
        inner.iter().for_each(|&at| patch.add_own(self.chart.evaluate(at * self.scale)));
        let is_proper = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| patch.vertices[vertex as usize].point);
            a != b && b != c && c != a
        };
        patch
            .triangles
            .extend(triangles.map(|triangle| triangle.map(|vertex| first + vertex)).filter(is_proper));
        self.patch = patch;
    }

    /// Triangulates, with more inner points until the triangles are close enough to the surface.
    fn fill(
        &mut self,
        mut domain: Domain,
        mut inner: Vec<DVec2>,
        fineness: Fineness,
    ) -> Result<(), Vec<Conflict>> {
        let mut triangles = domain.triangles(&self.nodes)?;
        let mut corners: Vec<(DVec2, Vec3)> = Vec::new();
        for _ in (0..REFINEMENTS).filter(|_| !self.chart.is_plane()) {
            corners
                .extend(self.nodes.iter().skip(corners.len()).map(|n| (n.at, self.shared[n.point as usize])));
            let new = &inner[corners.len() - self.nodes.len()..];
            corners.extend(new.iter().map(|&at| (at, self.chart.evaluate(at * self.scale).0)));
            let (before, limit) = (inner.len(), TRIANGLE_SHARE * fineness.chord);
            let wishes = triangles.iter().filter_map(|&triangle| self.worst_point(triangle, &corners, limit));
            inner.extend(wishes.filter(|&at| domain.insert(at)));
            if inner.len() == before {
                break;
            }
            triangles = domain.triangles(&self.nodes)?;
        }
        self.add(&inner, triangles.into_iter());
        Ok(())
    }

    /// Whether triangles among the nodes alone are close enough to the surface.
    fn are_close(&self, triangles: &[[u32; 3]], fineness: Fineness) -> bool {
        let corners: Vec<_> =
            self.nodes.iter().map(|node| (node.at, self.shared[node.point as usize])).collect();
        triangles
            .iter()
            .all(|&triangle| self.worst_point(triangle, &corners, TRIANGLE_SHARE * fineness.chord).is_none())
    }

    /// Where a triangle needs another point, if it is further than `limit` from the surface.
    fn worst_point(&self, triangle: [u32; 3], corners: &[(DVec2, Vec3)], limit: f64) -> Option<DVec2> {
        let [a, b, c] = triangle.map(|corner| corner as usize);
        let is_side = |from: usize, to: usize| self.nodes.get(from).is_some_and(|node| node.next == to);
        let middles = [(a, b), (b, c), (c, a)].into_iter().filter(|&(from, to)| !is_side(from, to));
        let middles =
            middles.map(|(a, b)| (corners[a].0.midpoint(corners[b].0), corners[a].1.midpoint(corners[b].1)));
        let [a, b, c] = [a, b, c].map(|corner| corners[corner]);
        let places = middles.chain([((a.0 + b.0 + c.0) / 3.0, (a.1 + b.1 + c.1) / 3.0)]);
        let far = places.map(|(at, point)| (at, self.chart.distance(point))).filter(|place| place.1 > limit);
        far.max_by(|a, b| a.1.total_cmp(&b.1)).map(|place| place.0)
    }

    /// Where edges should get more points. Two curves that run close together stay apart as
    /// chords once they have their points side by side.
    fn splits(&self, brep: &Brep, conflicts: &[Conflict]) -> Vec<(usize, f64)> {
        let ends =
            |side: usize| [side, self.nodes[side].next].map(|n| self.shared[self.nodes[n].point as usize]);
        let mut splits = Vec::new();
        for &[a, b] in conflicts {
            let before = splits.len();
            let arcs =
                [(a, b), (b, a)].map(|(own, other)| self.nodes[own].arc.map(|arc| (arc, ends(own), other)));
            let long_enough = || {
                arcs.iter().flatten().filter(|(_, [from, to], _)| from.distance(*to) > 4.0 * brep.clearance)
            };
            for &((carrier, range), [from, to], other) in long_enough() {
                let share = |point: Vec3| (point - from).dot(to - from) / from.distance_squared(to);
                for target in
                    ends(other).map(share).into_iter().filter(|s| (END_SHARE..1.0 - END_SHARE).contains(s))
                {
                    splits.push((
                        carrier,
                        brep.carriers[carrier].curve.root(range, |point| share(point) - target),
                    ));
                }
            }
            if splits.len() == before {
                splits.extend(long_enough().map(|&((carrier, [from, to]), ..)| (carrier, from.midpoint(to))));
            }
        }
        splits
    }

    /// Makes a triangle of the smallest corner that takes part in a conflict, and leaves it out of
    /// its polygon. That keeps the mesh closed whatever the geometry is like.
    fn cut_corner(&mut self, conflicts: &[Conflict]) -> Option<()> {
        let mut previous = vec![0; self.nodes.len()];
        self.nodes.iter().enumerate().for_each(|(index, node)| previous[node.next] = index);
        let ear = |tip: usize| [previous[tip], tip, self.nodes[tip].next];
        let size = |tip: usize| {
            let [a, b, c] = ear(tip).map(|node| self.nodes[node].at);
            (b - a).perp_dot(c - a).abs()
        };
        let tips = conflicts.iter().flatten().flat_map(|&side| [side, self.nodes[side].next]);
        let [before, tip, after] = ear(tips.min_by(|&a, &b| size(a).total_cmp(&size(b)))?);

        let corner = vec![self.nodes[before], self.nodes[tip], self.nodes[after]];
        let mut nodes = std::mem::replace(&mut self.nodes, corner);
        self.add(&[], [[0, 1, 2]].into_iter());
        (nodes[before].next, nodes[before].arc) = (after, None);
        // The two sides that are left of a triangle are one chord, there and back.
        let mut gone =
            if before == after || nodes[after].next == before { vec![before, tip, after] } else { vec![tip] };
        gone.sort_unstable();
        gone.dedup();
        gone.iter().rev().for_each(|&node| _ = nodes.remove(node));
        nodes.iter_mut().for_each(|node| node.next -= gone.partition_point(|&other| other < node.next));
        self.nodes = nodes;
        Some(())
    }
}
