//! Groups the loops of each sheet into faces.
//!
//! Two loops that follow one another along any path on the surface bound the same face. A
//! connected net of paths that crosses every island of edges therefore finds all such pairs, on a
//! sphere or a torus as well as on a plane, with no seam and no notion of an outer loop.
//!
//! ```text
//!   +----------|-------------+
//!   |   (A)    |      |      |    The hub is a meridian and a parallel, and crosses the outline
//!   -----------+------+-------    and B. A further path is laid through each island that is
//!   |         (B)    (C)     |    left, such as C, and tied to the hub where the two cross.
//!   +----------|------|------+
//! ```

mod plain;
mod sieve;

use std::f64::consts::TAU;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use index_vec::IndexVec;

use self::sieve::Sieve;
use super::Input;
use super::graph::Graph;
use super::indices::{LoopIndex, RegionIndex, SheetIndex, TraceIndex};
use super::loops::Loops;
use crate::Vec3;
use crate::error::{Check, Fault};
use crate::geometry::Surface;
use crate::geometry::cast::{Heading, Hits, Path};
use crate::numeric::generic_share;
use crate::shape::patch::Trim;
use crate::space::groups::Groups;
use crate::space::sets::Sets;
use crate::watch::Stage;

const TRIES: usize = 12;

pub fn group(input: Input, graph: &Graph, loops: &Loops) -> Result<IndexVec<LoopIndex, RegionIndex>, Fault> {
    let islands = || {
        let mut islands = Sets::new(loops.halves.len());
        loops.of_half.raw.chunks_exact(2).for_each(|sides| islands.join(sides[0].index(), sides[1].index()));
        islands.into_labels()
    };
    let sheets = graph.edge_of_trace.indices().map(|trace| (graph.sheet(trace), trace));
    let ((island_of_loop, count), traces) =
        input.threads.both(islands, || Groups::collect(input.sheets.surfaces.len(), sheets));
    let is_crossed: Vec<AtomicBool> = (0..count).map(|_| AtomicBool::new(false)).collect();
    let members = AtomicUsize::new(loops.halves.len());
    // Sheets are shared out by their traces, since a few may have most.
    let joins = input.in_chunks(Stage::Nesting, traces.values().len(), |chunk| {
        let mut net = Net {
            input,
            graph,
            loops,
            island_of_loop: &island_of_loop,
            is_crossed: &is_crossed,
            members: &members,
            joins: Vec::new(),
            sieve: Sieve::All,
            near: Vec::new(),
        };
        for sheet in traces.starting_in(chunk) {
            input.watch.proceed()?;
            let (surface, traces) = (&input.sheets.surfaces[sheet], &traces[sheet]);
            let Some(&first) = traces.first() else { continue };
            let island = net.island(first);
            let is_split =
                surface.is_periodic(1) || traces[1..].iter().any(|&trace| net.island(trace) != island);
            if is_split && !net.join_sleeve(surface, traces) && !net.join_drilled(surface, traces) {
                net.cover(sheet, traces)?;
            }
        }
        Ok(net.joins)
    })?;
    let mut faces = Sets::new(members.into_inner());
    joins.iter().flatten().for_each(|&[a, b]| faces.join(a, b));
    let (mut regions, _) = faces.into_table();
    regions.truncate(loops.halves.len());
    Ok(regions)
}

struct Net<'a> {
    input: Input<'a>,
    graph: &'a Graph,
    loops: &'a Loops,
    island_of_loop: &'a [u32],
    /// An island is on one sheet, and so only one thread looks at it.
    is_crossed: &'a [AtomicBool],
    /// Counts the loops, and then one member for each path that crosses nothing.
    members: &'a AtomicUsize,
    /// Members that are of one face.
    joins: Vec<[usize; 2]>,
    /// For the sheet in hand, and what it let through for the last path.
    sieve: Sieve,
    near: Vec<TraceIndex>,
}

struct Walk<'a> {
    path: Path<'a>,
    hits: Hits<TraceIndex>,
    /// Stands for the face that holds the whole path, if it crosses nothing.
    member: Option<usize>,
}

impl<'a> Net<'a> {
    fn loop_beside(&self, trace: TraceIndex, on_left: bool) -> usize {
        self.loops.of_half[trace.half(on_left)].index()
    }

    fn island(&self, trace: TraceIndex) -> usize {
        self.island_of_loop[self.loop_beside(trace, true)] as usize
    }

    fn is_crossed(&self, trace: TraceIndex) -> bool {
        self.is_crossed[self.island(trace)].load(Relaxed)
    }

    /// Lays a meridian and a parallel as a hub, and ties a path through each island to one of them.
    fn cover(&mut self, sheet: SheetIndex, traces: &[TraceIndex]) -> Result<(), Fault> {
        let surface = &self.input.sheets.surfaces[sheet];
        let place = self.input.boundary.patches[self.input.sheets.leaders[sheet]].bounds.centre();
        let fault = Check::LoopNesting.at(place);
        let spans = traces.iter().map(|&trace| &self.graph.edge(trace).span);
        self.sieve = Sieve::new(surface, spans, 2.0 * self.input.resolutions.coarsest().widest_drift());
        let mut hub = None;
        for attempt in 0..TRIES {
            let point = self.hub_point(sheet, attempt);
            let Some(meridian) = self.walk(surface, point, Heading::Meridian, traces) else { continue };
            if !surface.is_periodic(1) && traces.iter().all(|&trace| self.is_crossed_by(&meridian, trace)) {
                self.record(&meridian);
                return Ok(());
            }
            let Some(parallel) = self.walk(surface, point, Heading::Parallel, traces) else { continue };
            if self.tie(&meridian, &parallel).is_some() {
                hub = Some([meridian, parallel]);
                break;
            }
        }
        let hub = hub.ok_or(fault)?;
        hub.iter().for_each(|walk| self.record(walk));

        for &trace in traces {
            for attempt in 0..TRIES {
                if self.is_crossed(trace) {
                    break;
                }
                let span = &self.graph.edge(trace).span;
                let (point, tangent) = span.curve.evaluate(span.at_share(generic_share(attempt)));
                let runs_across = surface.eastward(point).dot(tangent).abs() > 0.1 * tangent.length();
                let (heading, trunk) =
                    if runs_across { (Heading::Meridian, &hub[1]) } else { (Heading::Parallel, &hub[0]) };
                if let Some(walk) = self.walk(surface, point, heading, traces)
                    && self.tie(&walk, trunk).is_some()
                {
                    self.record(&walk);
                }
            }
        }
        traces.iter().all(|&trace| self.is_crossed(trace)).then_some(()).ok_or(fault)
    }

    /// A shortcut for sheets with few edges, so that most need one path only.
    fn is_crossed_by(&self, walk: &Walk, trace: TraceIndex) -> bool {
        walk.hits.iter().take(8).any(|hit| self.island(hit.edge) == self.island(trace))
    }

    /// A point of the surface with no special place.
    fn hub_point(&self, sheet: SheetIndex, attempt: usize) -> Vec3 {
        let patch = &self.input.boundary.patches[self.input.sheets.leaders[sheet]];
        let shares = Vec3::from_array([0, 1, 2].map(|k| generic_share(5 * attempt + k)));
        match patch.trim {
            _ if patch.surface.is_free() => patch.surface.evaluate(TAU * shares.truncate()).0,
            Trim::Band([start, end]) => patch
                .surface
                .point(patch.surface.frame.radial(TAU * shares.x), start + (end - start) * shares.y),
            _ => patch.surface.project(patch.bounds.min + (patch.bounds.max - patch.bounds.min) * shares),
        }
    }

    fn walk(
        &mut self,
        surface: &'a Surface,
        point: Vec3,
        heading: Heading,
        traces: &[TraceIndex],
    ) -> Option<Walk<'a>> {
        let path = Path::through(surface, point, heading, self.input.resolutions.near(point));
        self.sieve.select(&path, traces, &mut self.near);
        let hits = path.cast(self.near.iter().map(|&trace| {
            let edge = self.graph.edge(trace);
            (trace, &edge.span, self.graph.end_points(edge))
        }))?;
        let member = hits.is_empty().then(|| self.members.fetch_add(1, Relaxed));
        path.is_ordered(&hits).then_some(Walk { path, hits, member })
    }

    /// Joins the faces that two paths see where they cross, unless that is on an edge.
    fn tie(&mut self, a: &Walk, b: &Walk) -> Option<()> {
        let face_at = |walk: &Walk, position: f64| {
            walk.member.or_else(|| {
                walk.path.beside(&walk.hits, position).map(|(trace, left)| self.loop_beside(trace, left))
            })
        };
        let (first, second) = (face_at(a, b.path.level())?, face_at(b, a.path.level())?);
        self.joins.push([first, second]);
        Some(())
    }

    fn record(&mut self, walk: &Walk) {
        for (index, hit) in walk.hits.iter().enumerate() {
            self.is_crossed[self.island(hit.edge)].store(true, Relaxed);
            if let Some(next) =
                walk.hits.get(index + 1).or(walk.hits.first().filter(|_| walk.path.is_periodic()))
            {
                self.joins.push([
                    self.loop_beside(hit.edge, hit.leftwards),
                    self.loop_beside(next.edge, !next.leftwards),
                ]);
            }
        }
    }
}
