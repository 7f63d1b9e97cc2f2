//! Extrusions of any outline, from the loops of walls at each height and from the outlines of flat faces.

use cellform_kernel::{CurveGeometry, Nature};
use glam::DVec2;
use rustc_hash::FxHashMap;

use super::view::{Cap, Role, Trace, Upright, View};
use crate::outline::{HalfPlane, Outline, Side, signed_area};
use crate::part::Bend;
use crate::space::{Span, flat};
use crate::tolerance::{LEAST_SIZE, LENGTH, grain};
use crate::tool::Tool;

/// The most heights that one view is sliced at.
const MOST_SLICES: usize = 200;

/// The most sides of a notch in an outline that is proposed as a cut of its own.
const MOST_BAY_SIDES: usize = 24;

/// A loop of walls.
struct Loop {
    sides: Vec<Side>,
    /// Where all its corners are.
    common: Span,
    /// Where any of its walls is.
    any: Span,
}

/// The stretch of a wall from one upright to another.
fn stretch(view: &View, from: &Upright, to: &Upright) -> Option<(Side, f64)> {
    let side = match view.walls[from.walls[1]].trace {
        Trace::Line(line) if line.normal.perp().dot(to.point - from.point) <= LENGTH => return None,
        Trace::Line(_) => Side::line(from.point, to.point),
        Trace::Arc { .. } if from.point.distance(to.point) <= LEAST_SIZE => return None,
        Trace::Arc { centre, is_hollow, .. } => Side::arc(from.point, to.point, centre, !is_hollow),
    };
    Some((side, if side.is_line() { side.chord() } else { side.sweep().abs() }))
}

fn loops_at(view: &View, height: f64, ends_of: &[Vec<usize>], found: &mut FxHashMap<Vec<i64>, Loop>) {
    let is_there = |upright: usize| view.uprights[upright].heights.holds(Span::new(height, height), 0.0);
    let mut is_seen = vec![false; view.uprights.len()];
    for first in (0..view.uprights.len()).filter(|&upright| is_there(upright)) {
        let mut walk = Loop { sides: Vec::new(), common: view.heights(), any: Span::EMPTY };
        let mut at = first;
        while !std::mem::replace(&mut is_seen[at], true) {
            let from = &view.uprights[at];
            let ends = ends_of[from.walls[1]].iter().filter(|&&end| is_there(end));
            let ends = ends.filter_map(|&end| Some((end, stretch(view, from, &view.uprights[end])?)));
            let Some((next, (side, _))) = ends.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else { break };
            walk.sides.push(side);
            walk.common = walk.common.intersection(from.heights);
            walk.any = walk.any.union(view.walls[from.walls[1]].heights);
            at = next;
        }
        if at == first && walk.sides.len() > 1 {
            let mut key: Vec<i64> =
                walk.sides.iter().flat_map(|side| side.start.to_array().map(grain)).collect();
            key.sort_unstable();
            key.extend([walk.any.low, walk.any.high].map(grain));
            let common = walk.common;
            found.entry(key).and_modify(|known| known.common = known.common.union(common)).or_insert(walk);
        }
    }
}

fn loops(view: &View) -> Vec<Loop> {
    let mut ends_of = vec![Vec::new(); view.walls.len()];
    view.uprights.iter().enumerate().for_each(|(index, upright)| ends_of[upright.walls[0]].push(index));
    let mut levels: Vec<f64> =
        view.uprights.iter().flat_map(|upright| [upright.heights.low, upright.heights.high]).collect();
    levels.sort_by(f64::total_cmp);
    let mut layers: Vec<Span> = levels.windows(2).map(|pair| Span::new(pair[0], pair[1])).collect();
    layers.retain(|layer| layer.length() > LEAST_SIZE);
    layers.sort_by_key(|layer| -grain(layer.length()));
    let mut found = FxHashMap::default();
    layers.iter().take(MOST_SLICES).for_each(|layer| loops_at(view, layer.middle(), &ends_of, &mut found));
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.into_iter().map(|(_, each)| each).collect()
}

/// Adds material of this outline, between each likely pair of ends.
pub fn protrude(view: &View, outline: &Outline, [common, any]: [Span; 2], tools: &mut Vec<Tool>) {
    let [lows, highs] = [-1.0, 1.0].map(|sign| {
        let levelled = [any, common].map(|span| view.next_level(outline.bounds, sign, span.reach(sign)));
        let all = [levelled[0], levelled[1], common.reach(sign), any.reach(sign), view.heights().reach(sign)];
        let mut ends: Vec<(f64, f64)> = Vec::new();
        for (end, penalty) in all.into_iter().zip([0.0, 0.01, 0.03, 0.03, 0.08]) {
            ends.extend(ends.iter().all(|known| (known.0 - end).abs() > LENGTH).then_some((end, penalty)));
        }
        ends
    });
    for (low, below) in lows {
        let tool = |&(high, above): &(f64, f64)| {
            Some(
                Tool::extruded(Nature::Add, &view.frame, outline, Span::new(-low, high))?
                    .penalised(below + above),
            )
        };
        tools.extend(highs.iter().filter_map(tool));
    }
}

/// The least rectangle round an outline, along its longest straight side. None if it is one already, or mostly air.
fn boxed(outline: &Outline) -> Option<Outline> {
    let longest =
        outline.sides.iter().filter(|side| side.is_line()).max_by(|a, b| a.chord().total_cmp(&b.chord()))?;
    let along = longest.direction();
    let upright = Outline::rectangle(outline.extent(along), outline.extent(along.perp()))?;
    upright
        .mapped(|point| along.rotate(point))
        .filter(|boxed| (0.5..1.0 - 1e-9).contains(&(outline.area() / boxed.area())))
}

/// The outer loop of a cap, if it is all lines and arcs.
fn rim(view: &View, cap: &Cap) -> Option<(Outline, Vec<usize>)> {
    let side = |&(edge, is_left): &(usize, bool)| {
        let edge = &view.part.edges[edge];
        let mut points: Vec<DVec2> = edge.points.iter().map(|&point| flat(&view.frame, point)).collect();
        if !is_left {
            points.reverse();
        }
        let (start, middle, end) = (points[0], points[points.len() / 2], points[points.len() - 1]);
        match edge.curve {
            CurveGeometry::Line { .. } => Some(vec![Side::line(start, end)]),
            CurveGeometry::Circle { frame, .. } => {
                let centre = flat(&view.frame, frame.origin());
                let is_left_turn = (start - centre).perp_dot(points[1] - centre) > 0.0;
                Some(vec![
                    Side::arc(start, middle, centre, is_left_turn),
                    Side::arc(middle, end, centre, is_left_turn),
                ])
            }
            _ => None,
        }
    };
    view.part.faces[cap.face].loops.iter().find_map(|edges| {
        let sides = edges.iter().map(side).collect::<Option<Vec<_>>>()?.concat();
        let outline = (signed_area(&sides) * cap.facing > 0.0).then(|| Outline::new(sides))??;
        Some((outline, edges.iter().map(|&(edge, _)| edge).collect()))
    })
}

/// The material under a cap, and the air over it.
fn from_cap(view: &View, cap: &Cap, tools: &mut Vec<Tool>) {
    let Some((outline, edges)) = rim(view, cap) else { return };
    // The nearest and the furthest end of the walls that leave the cap with this bend.
    let ends = |bend: Bend, sign: f64| {
        let edges = edges.iter().map(|&edge| &view.part.edges[edge]).filter(|edge| edge.bend == bend);
        let reaches = Span::of(edges.filter_map(|edge| match view.roles[edge.beyond(cap.face)] {
            Role::Wall(wall) => Some(view.walls[wall].heights.reach(sign)),
            _ => None,
        }));
        reaches
            .low
            .is_finite()
            .then(|| [reaches.low, reaches.high].map(|reach| Span::of([cap.height, sign * reach])))
    };
    for heights in ends(Bend::Concave, cap.facing).into_iter().flatten() {
        view.cut(&outline, heights, (true, 0.02), tools);
    }
    let Some(spans) = ends(Bend::Convex, -cap.facing) else { return };
    let over = outline.bounds;
    let under = view
        .caps_beyond(over, -cap.facing, LEAST_SIZE - cap.facing * cap.height)
        .filter(|(_, other)| other.facing != cap.facing);
    let underside = under
        .map(|(reach, _)| reach)
        .reduce(f64::min)
        .map(|reach| Span::of([cap.height, -cap.facing * reach]));
    let all = spans.into_iter().chain(underside);
    tools.extend(all.filter_map(|heights| {
        Some(Tool::extruded(Nature::Add, &view.frame, &outline, heights)?.penalised(0.02))
    }));
}

/// The bays of a loop: runs of sides between two that lie on one line, closed along that line.
fn bays(sides: &[Side]) -> impl Iterator<Item = Outline> {
    (0..sides.len()).filter(|&first| sides[first].is_line()).filter_map(|first| {
        let (shore, after) = (sides[first], |step: usize| sides[(first + step) % sides.len()]);
        let line = HalfPlane::through(shore.end, shore.direction().perp());
        let is_inland = |&step: &usize| line.height(after(step).end) > LENGTH;
        let last = (1..sides.len().min(MOST_BAY_SIDES)).find(|step| !is_inland(step))?;
        let is_closed = line.height(after(last).end).abs() <= LENGTH
            && shore.direction().dot(after(last).end - shore.end) > 0.0;
        is_closed.then(|| Outline::new((1..=last).map(after)))?
    })
}

/// Slots that are not convex, such as T-slots.
pub fn propose_notches(view: &View, tools: &mut Vec<Tool>) {
    let is_convex = |bay: &Outline| {
        bay.sides.windows(2).all(|pair| pair[0].tangent(1.0).perp_dot(pair[1].tangent(0.0)) > -1e-6)
    };
    for each in loops(view) {
        bays(&each.sides)
            .filter(|bay| !is_convex(bay))
            .for_each(|bay| _ = view.cut(&bay, each.common, (false, 0.0), tools));
    }
}

pub fn propose(view: &View, tools: &mut Vec<Tool>) {
    for Loop { sides, common, any } in loops(view) {
        let is_material = signed_area(&sides) > 0.0;

        let Some(outline) = Outline::new(sides) else { continue };
        for outline in boxed(&outline).iter().chain([&outline]) {
            if is_material {
                protrude(view, outline, [common, any], tools);
            } else {
                view.cut(outline, common, (true, 0.0), tools);
                view.cut(outline, any, (true, 0.01), tools);
            }
        }
    }
    view.caps.iter().for_each(|cap| from_cap(view, cap, tools));
}
