//! Extrusions with arcs among their sides.

use std::f64::consts::FRAC_PI_2;

use super::{Exposure, Reading, Subject, boxes};
use crate::Kind;
use crate::space::level;
use crate::tolerance::{LENGTH, same};

pub fn read(subject: Subject) -> Reading {
    let sides = &subject.tool.outline.sides;
    let arcs: Vec<usize> = (0..sides.len()).filter(|&side| !sides[side].is_line()).collect();
    let known =
        dressing(subject, &arcs).or_else(|| rounded_rectangle(subject, &arcs).filter(|_| subject.is_cut()));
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

/// A rectangle with one, two or four corners of one radius.
fn rounded_rectangle(subject: Subject, arcs: &[usize]) -> Option<Reading> {
    let (sides, z, floors) = (&subject.tool.outline.sides, subject.up(), subject.floors());
    let (radius, along) = (sides[arcs[0]].circle?.1, sides[arcs[0]].tangent(0.0));
    let is_square = |side: &crate::outline::Side| {
        let ways = [side.tangent(0.0), side.tangent(1.0)];
        ways.iter().all(|way| way.dot(along).abs().min(way.perp_dot(along).abs()) * side.chord() <= LENGTH)
            && side.circle.is_none_or(|(_, own)| same(own, radius) && side.bulge > 0.0)
    };
    let quarters = (arcs.iter().map(|&arc| sides[arc].sweep()).sum::<f64>() / FRAC_PI_2).round();
    let outline = &subject.tool.outline;
    let lost = outline.extent(along).length() * outline.extent(along.perp()).length() - outline.area();
    let is_rectangle =
        (lost - quarters * radius * radius * (1.0 - FRAC_PI_2 / 2.0)).abs() <= 1e-6 * outline.area();
    (floors < 2 && is_rectangle && sides.iter().all(is_square)).then_some(())?;
    let rounds = |reading: Reading| Reading {
        exceptions: arcs.iter().map(|&arc| (arc, Kind::Round)).collect(),
        ..reading
    };
    if quarters == 4.0 {
        let (own, [length, width, depth]) =
            subject.centred(z, boxes::lengthwise(subject, z, level(&subject.tool.frame, along)));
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
