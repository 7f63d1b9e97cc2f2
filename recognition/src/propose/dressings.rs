//! Chamfers, rounds and fillets on straight edges: what lies between a face and the corner that it replaced.

use std::f64::consts::{PI, TAU};

use cellform_kernel::Nature;
use glam::DVec2;

use super::view::{Trace, View, Wall};
use crate::outline::{HalfPlane, Outline, Side};
use crate::part::Bend;
use crate::space::Span;
use crate::tool::Tool;

fn add(view: &View, wall: &Wall, outline: Option<Outline>, nature: Nature, tools: &mut Vec<Tool>) {
    let Some(outline) = outline else { return };
    if nature == Nature::Remove && view.cut(&outline, wall.heights, (false, 0.0), tools) {
        return;
    }
    let [low, high] =
        [-1.0, 1.0].map(|sign| sign * view.next_level(outline.bounds, sign, wall.heights.reach(sign)));
    let guesses = [(wall.heights, 0.0), (Span::new(low, high), 0.05)].into_iter();
    tools.extend(guesses.filter_map(|(heights, penalty)| {
        Some(Tool::extruded(nature, &view.frame, &outline, heights)?.penalised(penalty))
    }));
}

/// The least arc that holds the points, counter-clockwise.
pub fn arc_through(centre: DVec2, points: &[DVec2]) -> Option<Side> {
    let mut round: Vec<(f64, DVec2)> =
        points.iter().map(|&point| ((point - centre).to_angle(), point)).collect();
    round.sort_by(|a, b| a.0.total_cmp(&b.0));
    let gap =
        |k: usize| round[(k + 1) % round.len()].0 - round[k].0 + if k + 1 == round.len() { TAU } else { 0.0 };
    let widest = (0..round.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    Some(Side::arc(round[(widest + 1) % round.len()].1, round[widest].1, centre, true))
}

/// Between an arc and the corner of its tangents.
pub fn spandrel(arc: Side) -> Option<Outline> {
    let [first, last] =
        [(arc.start, 0.0), (arc.end, 1.0)].map(|(end, at)| HalfPlane::through(end, arc.tangent(at).perp()));
    let corner = first.corner(&last).filter(|_| arc.sweep().abs() < 0.97 * PI)?;
    Outline::new([arc, Side::line(arc.end, corner)])
}

pub fn propose(view: &View, tools: &mut Vec<Tool>) {
    // For each wall, the flat walls before it and after it.
    let mut beside = vec![[Vec::new(), Vec::new()]; view.walls.len()];
    for upright in &view.uprights {
        for end in 0..2 {
            let other = view.walls[upright.walls[end]].line();
            beside[upright.walls[1 - end]][end].extend(other.map(|line| (line, upright.bend, upright.point)));
        }
    }
    for (wall, [before, after]) in view.walls.iter().zip(&beside) {
        match wall.trace {
            Trace::Arc { centre, is_hollow, .. } => {
                let Some(arc) = arc_through(centre, &wall.points) else { continue };
                let nature = if is_hollow { Nature::Add } else { Nature::Remove };
                add(view, wall, spandrel(arc), nature, tools);
                if !is_hollow && arc.sweep() >= 0.97 * PI && arc.sweep() < 1.01 * PI {
                    // A full round is two, on the corners of a square end.
                    let halves = [[arc.start, arc.at(0.5)], [arc.at(0.5), arc.end]];
                    halves.into_iter().for_each(|[a, b]| {
                        add(view, wall, spandrel(Side::arc(a, b, centre, true)), nature, tools)
                    });
                }
                // Other features may have taken all of the wall that touched the faces beside it.
                let squared = squared_arc(centre, arc).filter(|_| !is_hollow);
                add(view, wall, squared.and_then(spandrel), nature, tools);
            }
            Trace::Line(line) => {
                for (first, second) in before
                    .iter()
                    .take(3)
                    .flat_map(|first| after.iter().take(3).map(move |second| (first, second)))
                {
                    let Some(corner) = first.0.corner(&second.0).filter(|_| first.1 == second.1) else {
                        continue;
                    };
                    let nature = if first.1 == Bend::Convex { Nature::Remove } else { Nature::Add };
                    let is_beyond = (line.height(corner) > 0.0) == (nature == Nature::Remove);
                    let is_near = line.height(corner).abs() < 2.0 * first.2.distance(second.2);
                    add(
                        view,
                        wall,
                        Outline::polygon(&[first.2, second.2, corner]).filter(|_| is_beyond && is_near),
                        nature,
                        tools,
                    );
                }
            }
        }
    }
}

/// The quarter circle between the axes that holds a shorter arc.
fn squared_arc(centre: DVec2, arc: Side) -> Option<Side> {
    let (_, radius) = arc.circle.filter(|_| arc.sweep() < 0.499 * PI)?;
    let signs = (arc.at(0.5) - centre).signum() * radius;
    let (a, b) = (centre + DVec2::X * signs.x, centre + DVec2::Y * signs.y);
    Some(Side::arc(a, b, centre, signs.x * signs.y > 0.0))
}
