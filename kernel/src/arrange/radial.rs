//! Sorts the faces round each edge.
//!
//! Each face leaves in the direction of its chord to a point a little way in. That is its tangent
//! but for a hair, and the hair is the curvature, which parts faces that are tangent.
//!
//! Beside a tangency, an edge can lie in two surfaces that do not meet there: they only come within
//! the resolution. Their slopes would make them cross, so the side that each is on decides.
//!
//! ```text
//!      `.       .'                             _..-'  b is above a on both sides of the edge,
//!   -----`--o--'-----        ---x-----o--''---------  though it rises through it at x.
//!    tangent: by curvature      merged: by side
//! ```

use std::ops::Range;
use std::sync::OnceLock;

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Input;
use super::cuts::{Cut, Cuts};
use super::faces::Faces;
use super::graph::Graph;
use super::indices::{EdgeIndex, HalfIndex, SheetIndex, TraceIndex};
use crate::error::Fault;
use crate::geometry::{Span, Surface};
use crate::resolution::{CLEAR_SINE, SMALLEST_CELL, STEEP_SLOPE};
use crate::space::angular::{sort_around, sort_close_runs};
use crate::space::groups::Groups;
use crate::space::indices;
use crate::watch::Stage;
use crate::{Frame, Vec3};

/// The halves of each edge that have a face, counter-clockwise about the edge's direction.
pub fn order(
    input: Input,
    graph: &Graph,
    faces: &Faces,
    cuts: &Cuts,
) -> Result<Groups<EdgeIndex, HalfIndex>, Fault> {
    let sides = Sides { input, cuts, graph, meetings: OnceLock::new(), by_sheets: OnceLock::new() };
    let fans =
        input.in_chunks(Stage::Radial, graph.edges.len(), |chunk| Ok(order_some(&sides, faces, chunk)));
    fans.map(Groups::joined)
}

/// Most edges have two sheets that cross steeply, whose halves take turns. This says whether the second
/// is less than half a turn on from the first. None if they are anywhere near tangent.
#[inline]
fn second_turns_left(edge: &Span, [a, b]: [&Surface; 2]) -> Option<bool> {
    let (point, tangent) = edge.generic_place();
    let turn = a.normal(point).cross(b.normal(point)).dot(tangent);
    (turn * turn > CLEAR_SINE * CLEAR_SINE * tangent.length_squared()).then_some(turn > 0.0)
}

fn order_some(sides: &Sides, faces: &Faces, edges: Range<usize>) -> Groups<EdgeIndex, HalfIndex> {
    let Sides { input, graph, .. } = *sides;
    let mut fans = Groups::with_capacity(4 * edges.len());
    let mut fan: SmallVec<[(DVec2, HalfIndex); 8]> = SmallVec::new();
    for (index, edge) in indices(edges.clone()).zip(&graph.edges.raw[edges]) {
        let is_face = |half: HalfIndex| faces.is_covered[faces.of_half[half]];
        if let &[a, b] = &graph.sheets[index] {
            let first = TraceIndex::new(graph.sheets.range(index).start);
            let mut halves =
                [first.half(true), (first + 1).half(true), first.half(false), (first + 1).half(false)];
            let mut are_faces =
                [is_face(halves[0]), is_face(halves[1]), is_face(halves[2]), is_face(halves[3])];
            let count: u8 = are_faces.iter().map(|&is_face| u8::from(is_face)).sum();
            let surfaces = [&input.sheets.surfaces[a], &input.sheets.surfaces[b]];
            if let Some(is_left) =
                if count <= 2 { Some(true) } else { second_turns_left(&edge.span, surfaces) }
            {
                if !is_left {
                    halves.swap(1, 3);
                    are_faces.swap(1, 3);
                }
                (0..4).filter(|&k| are_faces[k]).for_each(|k| fans.push(halves[k]));
                fans.close();
                continue;
            }
        }
        fan.clear();
        for half in graph.traces(index).flat_map(|trace| trace.halves()).filter(|&half| is_face(half)) {
            fan.push((DVec2::ZERO, half));
        }
        if fan.len() > 2 {
            let (point, tangent) = edge.span.generic_place();
            let view =
                Frame::about(point, if edge.span.curve.is_line() { tangent } else { tangent.normalize() });
            let probe = input.resolutions.near(point).radial_probe();
            // The two halves of a trace share its surface.
            for both in fan.chunk_by_mut(|a, b| a.1.trace() == b.1.trace()) {
                let surface = &input.sheets.surfaces[graph.sheet(both[0].1.trace())];
                let normal = surface.normal(point);
                let left = normal.cross(view.z);
                let sag = normal * (probe * surface.curvature(point, left));
                for (direction, half) in both {
                    let chord = if half.is_forward() { left } else { -left } - sag;
                    *direction = DVec2::new(chord.dot(view.x), chord.dot(view.y));
                }
            }
            sort_around(&mut fan);
            sort_close_runs(&mut fan, STEEP_SLOPE, |a, b| {
                let onward = view.vector_to_world(a.0.perp().extend(0.0));
                let sheets = [a, b].map(|entry| graph.sheet(entry.1.trace()));
                let by_side =
                    || (!sides.meet_along(index, sheets)).then(|| sides.height(sheets, point, onward))?;
                let height = sides
                    .departure(sheets, point, [view.vector_to_world(a.0.extend(0.0)), onward])
                    .or_else(|| sides.bend(sheets, point, onward))
                    .or_else(by_side);
                height.is_some_and(|height| height > 0.0)
            });
        }
        fan.iter().for_each(|entry| fans.push(entry.1));
        fans.close();
    }
    fans
}

/// Tells which side of one sheet another is on, where they nearly coincide.
struct Sides<'a> {
    input: Input<'a>,
    cuts: &'a Cuts,
    graph: &'a Graph,
    /// Most models never need these.
    meetings: OnceLock<Groups<EdgeIndex, [SheetIndex; 2]>>,
    /// The lower sheet first.
    by_sheets: OnceLock<FxHashMap<[SheetIndex; 2], Vec<&'a Cut>>>,
}

impl<'a> Sides<'a> {
    fn meet_along(&self, edge: EdgeIndex, [a, b]: [SheetIndex; 2]) -> bool {
        let index = || Groups::collect(self.graph.edges.len(), self.graph.meetings.iter().copied());
        self.meetings.get_or_init(index)[edge].iter().any(|&pair| pair == [a, b] || pair == [b, a])
    }

    fn cuts_of(&self, sheets: [SheetIndex; 2]) -> &[&'a Cut] {
        let key = |[a, b]: [SheetIndex; 2]| [a.min(b), a.max(b)];
        let index = self.by_sheets.get_or_init(|| {
            let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for cut in self.cuts {
                index
                    .entry(key(cut.patches.map(|patch| self.input.sheets.of_patch[patch])))
                    .or_default()
                    .push(cut);
            }
            index
        });
        index.get(&key(sheets)).map_or(&[], Vec::as_slice)
    }

    /// On an edge where the sheets are declared to meet, how far the second is above the first where they
    /// have first parted by more than its gap. Their slopes and bends at the edge may be only that gap.
    fn departure(&self, sheets: [SheetIndex; 2], point: Vec3, [along, up]: [Vec3; 2]) -> Option<f64> {
        let nominal = self.input.resolutions.nominal;
        let joints = self.input.sheets.declared.between(sheets).iter();
        let here = joints.filter(|joint| joint.nearest(point, joint.depth(nominal)).is_some());
        let depth = here.map(|joint| joint.depth(nominal)).reduce(f64::max)?;
        let [a, b] = sheets.map(|sheet| &self.input.sheets.surfaces[sheet]);
        let height = |step: f64| {
            let [(from_a, normal_a), (from_b, normal_b)] =
                [a, b].map(|surface| surface.probe(point + along * step));
            from_a * normal_a.dot(up).signum() - from_b * normal_b.dot(up).signum()
        };
        let limit = a.form.size().max(b.form.size());
        let steps = std::iter::successors(Some(SMALLEST_CELL.max(depth)), |step| {
            Some(2.0 * step).filter(|&next| next < limit)
        });
        steps.map(height).find(|height| height.abs() > depth)
    }

    /// How much faster the second sheet bends up than the first, if they are tangent as far as the
    /// model knows. The two sides of a cusp whose numbers are rounded may leave it the wrong way
    /// round, and cross back unseen.
    fn bend(&self, sheets: [SheetIndex; 2], point: Vec3, up: Vec3) -> Option<f64> {
        let [a, b] = sheets.map(|sheet| &self.input.sheets.surfaces[sheet]);
        let [first, second] = [a, b].map(|surface| {
            let normal = surface.normal(point);
            let (x, y) = normal.any_orthonormal_pair();
            -(surface.curvature(point, x) + surface.curvature(point, y)) * normal.dot(up)
        });
        let only_touch = |cut: &&Cut| cut.section.tangent && cut.section.curves.len() == 1;
        let is_tangent = self.input.resolutions.nominal.is_tangent(a.sine_with(b, point), second - first);
        (is_tangent && first != second && self.cuts_of(sheets).iter().all(only_touch))
            .then_some(second - first)
    }

    /// How far the second sheet is above the first at a point. None if it is not known.
    ///
    /// A section may itself be off by the resolution, so the height is taken from its nearest point.
    fn height(&self, sheets: [SheetIndex; 2], point: Vec3, up: Vec3) -> Option<f64> {
        let [a, b] = sheets.map(|sheet| &self.input.sheets.surfaces[sheet]);
        let (resolution, limit) =
            (self.input.resolutions.near(point), a.local_radius(point).min(b.local_radius(point)));
        // The height and its gradient.
        let probe = |point: Vec3| {
            let [(from_a, normal_a), (from_b, normal_b)] = [a, b].map(|surface| surface.probe(point));
            let [sense_a, sense_b] = [normal_a, normal_b].map(|normal| normal.dot(up).signum());
            (from_a * sense_a - from_b * sense_b, normal_a * sense_a - normal_b * sense_b)
        };
        let (height, gradient) = probe(point);
        if gradient.length() * limit.min(1.0) <= resolution.noise && height.abs() <= resolution.noise {
            return None;
        }
        let sections = self.cuts_of(sheets).iter().map(|cut| &cut.section);
        let places = sections.flat_map(|section| {
            let on_curves = section.curves.iter().filter_map(|span| {
                let t = span.locate(point, STEEP_SLOPE * limit)?;
                Some(span.curve.point(t))
            });
            on_curves.chain(
                section.points.iter().copied().filter(|other| other.distance(point) < STEEP_SLOPE * limit),
            )
        });
        let Some(nearest) =
            places.min_by(|p, q| p.distance_squared(point).total_cmp(&q.distance_squared(point)))
        else {
            // With no section at all, one may end on the other and pass it by the resolution.
            let least = if self.cuts_of(sheets).is_empty() { resolution.length } else { resolution.noise };
            return (height.abs() > least).then_some(height);
        };
        let (level, gradient_there) = probe(nearest);
        // A difference that is lost in rounding still shows in the slopes.
        let rise = if (height - level).abs() > resolution.noise {
            height - level
        } else {
            0.5 * (gradient + gradient_there).dot(point - nearest)
        };
        (nearest.distance(point) > resolution.drift(1.0)).then_some(rise)
    }
}
