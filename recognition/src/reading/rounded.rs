//! Extrusions with arcs among their sides.

use std::f64::consts::FRAC_PI_2;

use cellform_kernel::{Frame, Vec3};

use super::{Exposure, Reading, Subject, boxes};
use crate::Kind;
use crate::space::{frame, level};
use crate::tolerance::{LENGTH, same};

pub fn read(subject: Subject) -> Reading {
    let sides = &subject.tool.outline.sides;
    let arcs: Vec<usize> = (0..sides.len()).filter(|&side| !sides[side].is_line()).collect();
    let known = dressing(subject, &arcs)
        .or_else(|| if subject.is_cut() { cut(subject, &arcs) } else { pad(subject) });
    known.unwrap_or_else(|| {
        let is_lone_arc =
            arcs.len() == 1 && subject.open_sides().len() + 1 == sides.len() && subject.is_cut();
        subject.prism(match (is_lone_arc && sides[arcs[0]].bulge > 0.0, subject.floors()) {
            (true, 0) => Kind::CircularThroughSlot,
            (true, _) => Kind::CircularBlindStep,
            _ => Kind::Other,
        })
    })
}

/// A round or a fillet.
fn dressing(subject: Subject, arcs: &[usize]) -> Option<Reading> {
    let (&[blend], 3) = (arcs, subject.tool.outline.sides.len()) else { return None };
    let arc = subject.tool.outline.sides[blend];
    let (own, legs, wedge) = subject.on_edge(blend);
    let radius = arc.circle?.1;
    let is_tangent = legs.iter().all(|&leg| same(leg, radius / (wedge / 2.0).to_radians().tan()));
    let class = if subject.is_cut() { "round" } else { "fillet" };
    let reading =
        Reading::new(class, Kind::Round, own, &[("length", subject.length(own.x())), ("radius", radius)]);
    (arc.bulge < 0.0 && is_tangent && (1.0..=179.0).contains(&wedge))
        .then(|| reading.or_default("wedge", wedge, 90.0))
}

/// For a rectangle with corners of one radius: how many are round, the radius, and the direction of a side.
fn rounded_rectangle(subject: Subject) -> Option<(f64, f64, Vec3)> {
    let sides = &subject.tool.outline.sides;
    let (radius, along) = sides.iter().find_map(|side| Some((side.circle?.1, side.tangent(0.0))))?;
    let is_square = |side: &crate::outline::Side| {
        let ways = [side.tangent(0.0), side.tangent(1.0)];
        ways.iter().all(|way| way.dot(along).abs().min(way.perp_dot(along).abs()) * side.chord() <= LENGTH)
            && side.circle.is_none_or(|(_, own)| same(own, radius) && side.bulge > 0.0)
    };
    let quarters = (sides.iter().map(|side| side.sweep()).sum::<f64>() / FRAC_PI_2).round();
    let outline = &subject.tool.outline;
    let lost = outline.extent(along).length() * outline.extent(along.perp()).length() - outline.area();
    let is_rectangle =
        (lost - quarters * radius * radius * (1.0 - FRAC_PI_2 / 2.0)).abs() <= 1e-6 * outline.area();
    (is_rectangle && sides.iter().all(is_square))
        .then(|| (quarters, radius, level(&subject.tool.frame, along)))
}

/// A box with four round corners along `z`: the middle of its bottom, and its sizes. `turned` gives its x axis.
fn rounded_box(
    subject: Subject,
    z: Vec3,
    turned: impl Fn(Vec3) -> Vec3,
) -> Option<(Frame, [(&'static str, f64); 4])> {
    let (_, radius, along) =
        rounded_rectangle(subject).filter(|own| own.0 == 4.0 && subject.tool.outline.sides.len() == 8)?;
    let (top, [length, width, height]) = subject.centred(z, turned(along));
    let sizes = [("length", length), ("width", width), ("height", height), ("corner_radius", radius)];
    Some((frame(top.origin() - z * height, z, top.x()), sizes))
}

fn pad(subject: Subject) -> Option<Reading> {
    let z = -subject.up();
    let (own, sizes) = rounded_box(subject, z, |along| boxes::lengthwise(subject, z, along))
        .filter(|_| subject.floors() == 1)?;
    Some(Reading { exceptions: subject.round_corners(), ..Reading::new("pad", Kind::Other, own, &sizes) })
}

/// As stock.
pub fn block(subject: Subject) -> Option<Reading> {
    let z = subject.tool.frame.z();
    let (middle, sizes) = rounded_box(subject, z, |along| subject.least_turned(z, along, 4))?;
    let own = frame(middle.to_world(Vec3::new(sizes[0].1, sizes[1].1, 0.0) / -2.0), z, middle.x());
    Some(Reading::new("block", Kind::Stock, own, &sizes))
}

/// A rectangle with one, two or four round corners.
fn cut(subject: Subject, arcs: &[usize]) -> Option<Reading> {
    let (sides, z, floors) = (&subject.tool.outline.sides, subject.up(), subject.floors());
    let (quarters, radius, along) = rounded_rectangle(subject).filter(|_| floors < 2)?;
    let rounds = |reading: Reading| Reading {
        exceptions: arcs.iter().map(|&arc| (arc, Kind::Round)).collect(),
        ..reading
    };
    if quarters == 4.0 {
        let (own, [length, width, depth]) = subject.centred(z, boxes::lengthwise(subject, z, along));
        let sizes = [("length", length), ("width", width), ("depth", depth), ("corner_radius", radius)];
        return Some(match (same(width, 2.0 * radius), floors) {
            (true, 0) => Reading::new("round_ended_passage", Kind::CircularEndPocket, own, &sizes[..3]),
            (true, _) => Reading::new("round_ended_slot", Kind::CircularEndPocket, own, &sizes[..3]),
            (false, 0) => rounds(Reading::new("passage", Kind::RectangularPassage, own, &sizes)),
            (false, _) => rounds(Reading::new("pocket", Kind::RectangularPocket, own, &sizes)),
        });
    }
    if quarters == 1.0 {
        let (own, _) = (sides.len() == 3 && floors == 1).then(|| subject.in_corner(arcs[0]))??;
        let sizes = [("radius", radius), ("depth", subject.length(z))];
        return Some(Reading::new("circular_step", Kind::CircularBlindStep, own, &sizes));
    }
    // The side with a sharp corner at each end.
    let is_sharp =
        |side: usize| sides[side].tangent(1.0).dot(sides[(side + 1) % sides.len()].tangent(0.0)) < 0.5;
    let top = (0..sides.len()).find(|&side| {
        sides[side].is_line() && is_sharp(side) && is_sharp((side + sides.len() - 1) % sides.len())
    })?;
    (quarters == 2.0 && subject.faces[top] != Exposure::Shown).then_some(())?;
    let (own, [length, width, depth]) = subject.along_slot(top);
    let sizes = [
        ("length", length),
        ("width", width),
        ("depth", depth),
        ("corner_radius", radius.min(depth).min(width / 2.0)),
    ];
    Some(match (same(width, 2.0 * radius), same(depth, radius), floors) {
        (true, true, 0) => {
            Reading::new("half_round_slot", Kind::CircularThroughSlot, own, &[sizes[0], ("diameter", width)])
        }
        (true, false, 0) => Reading::new("round_bottomed_slot", Kind::CircularThroughSlot, own, &sizes),
        (false, true, 0) => {
            Reading::new("round_bottomed_slot", Kind::HorizontalCircularEndBlindSlot, own, &sizes)
        }
        (false, false, 0) => {
            rounds(Reading::new("round_bottomed_slot", Kind::RectangularThroughSlot, own, &sizes))
        }
        (false, true, _) => {
            Reading::new("round_bottomed_blind_slot", Kind::HorizontalCircularEndBlindSlot, own, &sizes)
        }
        (false, false, _) => {
            rounds(Reading::new("round_bottomed_blind_slot", Kind::RectangularBlindSlot, own, &sizes))
        }
        (true, ..) => {
            let (own, [length, width, depth]) = subject.centred(z, -subject.outward(top));
            let kind = if subject.is_open(top) {
                Kind::VerticalCircularEndBlindSlot
            } else {
                Kind::CircularEndPocket
            };
            Reading::new(
                "round_ended_blind_slot",
                kind,
                own,
                &[("length", length), ("width", width), ("depth", depth)],
            )
        }
    })
}
