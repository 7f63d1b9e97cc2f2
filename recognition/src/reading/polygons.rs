//! Extrusions with straight sides.

use cellform_kernel::Vec3;

use super::{Reading, Subject, boxes};
use crate::Kind;
use crate::part::Face;
use crate::space::frame;
use crate::tolerance::{LENGTH, perpendicular, same, same_direction};

/// The cost of a class that is rarer than the others which could explain the same faces.
const RARE: f64 = 1.15;

/// The cost of a step whose two walls meet in an outside edge, which is rather two features.
const INSIDE_OUT: f64 = 2.5;

pub fn read(subject: Subject) -> Reading {
    let (count, open) = (subject.tool.outline.sides.len(), subject.open_sides());
    let wall = (0..count).find(|side| !open.contains(side)).unwrap_or(0);
    let known = match (count, open.len(), subject.floors()) {
        _ if !subject.is_cut() => None,
        (3, 0, 0 | 1) => Some(triangle(subject)),
        (3, 1, 0) => v_slot(subject, open[0]),
        (3, 2, 1) if has_own_floor(subject) || !is_even(subject, wall) => {
            triangular_step(subject, wall).or_else(|| chamfer(subject, wall))
        }
        (3, 2, _) => chamfer(subject, wall),
        (4, 1, 0) => dovetail(subject, open[0]),
        (4, 2, 0) => open.iter().find_map(|&top| slanted_step(subject, top)),
        (4 | 5, 3, 1) => skewed_step(subject),
        (8, 1, 0) => t_slot(subject, open[0]),
        (6, _, 0 | 1) => hexagon(subject),
        _ => None,
    };
    let kind = match (count - open.len(), subject.floors()) {
        (1, _) if count == 3 => Kind::Chamfer,
        _ if !subject.is_cut() => Kind::Other,
        (1, 0) => Kind::Chamfer,
        (1, 1) => Kind::SlantedThroughStep,
        (2, 0) => Kind::TriangularThroughSlot,
        (2, 1) if count == 3 => Kind::TriangularPocket,
        (2, 1) if count == 4 => Kind::SlantedThroughStep,
        (2, 1) => Kind::TwoSidedThroughStep,
        _ => Kind::Other,
    };
    boxes::read(subject).or(known).unwrap_or_else(|| subject.prism(kind))
}

/// The corners at the top, in a frame.
fn corners(subject: Subject, own: &cellform_kernel::Frame) -> Vec<Vec3> {
    subject.tool.outline.sides.iter().map(|side| own.to_local(subject.at_top(side.start))).collect()
}

fn triangle(subject: Subject) -> Reading {
    let (sides, z, is_blind) = (&subject.tool.outline.sides, subject.up(), subject.floors() == 1);
    let kind = if is_blind { Kind::TriangularPocket } else { Kind::TriangularPassage };
    let front = (0..3).max_by(|&a, &b| sides[a].chord().total_cmp(&sides[b].chord())).unwrap_or(0);
    let (x, length, depth) = (z.cross(subject.outward(front)), sides[front].chord(), subject.length(z));
    if sides.iter().all(|side| (side.chord() - length).abs() <= LENGTH / 2.0) {
        let centre = subject.at_top(sides.iter().map(|side| side.start).sum::<glam::DVec2>() / 3.0);
        let class = if is_blind { "triangular_pocket" } else { "triangular_passage" };
        let own = frame(centre, z, subject.least_turned(z, x, 3));
        return Reading::new(class, kind, own, &[("side_length", length), ("depth", depth)]);
    }
    let (own, [_, width, _]) = subject.centred(z, x);
    let sizes = [("length", length), ("width", width), ("depth", depth)];
    let class = if is_blind { "scalene_pocket" } else { "scalene_passage" };
    Reading::new(class, kind, own, &sizes).or_default(
        "offset",
        corners(subject, &own)[(front + 2) % 3].x,
        0.0,
    )
}

fn hexagon(subject: Subject) -> Option<Reading> {
    let (sides, z) = (&subject.tool.outline.sides, subject.up());
    let (centre, radius) = (sides[0].start.midpoint(sides[3].start), sides[0].chord());
    sides
        .iter()
        .all(|side| same(side.chord(), radius) && same(side.start.distance(centre), radius))
        .then_some(())?;
    let own = frame(subject.at_top(centre), z, subject.least_turned(z, z.cross(subject.outward(0)), 6));
    let (class, kind) = match subject.floors() {
        0 => ("hexagonal_passage", Kind::SixSidedPassage),
        _ => ("hexagonal_pocket", Kind::SixSidedPocket),
    };
    Some(Reading::new(
        class,
        kind,
        own,
        &[("across_flats", subject.length(own.y())), ("depth", subject.length(z))],
    ))
}

fn v_slot(subject: Subject, top: usize) -> Option<Reading> {
    let (own, [length, width, depth]) = subject.along_slot(top);
    let sizes = [("length", length), ("width", width), ("depth", depth)];
    same(corners(subject, &own)[(top + 2) % 3].y, 0.0)
        .then(|| Reading::new("v_slot", Kind::TriangularThroughSlot, own, &sizes))
}

fn dovetail(subject: Subject, top: usize) -> Option<Reading> {
    let (own, [length, floor, depth]) = subject.along_slot(top);
    let (corners, width) = (corners(subject, &own), subject.tool.outline.sides[top].chord());
    let [a, b, c, d] = [0, 1, 2, 3].map(|step| corners[(top + step) % 4]);
    let angle = (2.0 * depth).atan2(floor - width).to_degrees();
    (same(a.y, -b.y) && same(c.y, -d.y) && same(c.z, d.z) && (1.0..=89.0).contains(&angle)).then(|| {
        let sizes = [("length", length), ("width", width), ("depth", depth)];
        Reading::new("dovetail_slot", Kind::Other, own, &sizes).or_default("flank_angle", angle, 60.0)
    })
}

fn t_slot(subject: Subject, top: usize) -> Option<Reading> {
    let (own, [length, head_width, depth]) = subject.along_slot(top);
    let (corners, width) = (corners(subject, &own), subject.tool.outline.sides[top].chord());
    let neck = -corners[(top + 2) % 8].z;
    let half = [(width, 0.0), (width, neck), (head_width, neck), (head_width, depth)];
    let fits = (0..4).all(|step| {
        let (a, b) = (corners[(top + 1 + step) % 8], corners[(top + 8 - step) % 8]);
        same(a.y, -b.y) && same(a.z, b.z) && same(2.0 * a.y.abs(), half[step].0) && same(-a.z, half[step].1)
    });
    let sizes = [
        ("length", length),
        ("width", width),
        ("depth", depth),
        ("head_width", head_width),
        ("head_depth", depth - neck),
    ];
    fits.then(|| Reading::new("t_slot", Kind::Other, own, &sizes).costing(RARE))
}

fn slanted_step(subject: Subject, top: usize) -> Option<Reading> {
    let (z, sides) = (subject.outward(top), &subject.tool.outline.sides);
    let front = [1, 3].map(|step| (top + step) % 4).into_iter().find(|&side| subject.is_open(side))?;
    let (floor, facing) = ((top + 2) % 4, subject.outward(front));
    (perpendicular(z, facing) && perpendicular(facing, subject.outward(floor))).then_some(())?;
    let (own, [length, width, depth]) = subject.centred(z, z.cross(facing));
    let slope = depth.atan2(sides[top].chord() - sides[floor].chord()).to_degrees();
    let sizes = [("length", length), ("width", width), ("depth", depth), ("slope", slope)];
    (1.0..=89.0)
        .contains(&slope)
        .then(|| Reading::new("slanted_step", Kind::Other, own, &sizes).costing(RARE))
}

/// Whether its end is a whole face of the part. A chamfer rather stops at a face of another feature.
fn has_own_floor(subject: Subject) -> bool {
    let (up, area) = (subject.up(), subject.tool.outline.area());
    let is_floor = |face: &Face| face.plane().is_some_and(|(normal, _)| same_direction(normal, up));
    subject.part.faces.iter().any(|face| is_floor(face) && same(face.area.sqrt(), area.sqrt()))
}

/// Whether the two other sides of a triangle are alike, as those of a chamfer nearly always are.
fn is_even(subject: Subject, wall: usize) -> bool {
    let sides = &subject.tool.outline.sides;
    same(sides[(wall + 1) % 3].chord(), sides[(wall + 2) % 3].chord())
}

fn chamfer(subject: Subject, bevel: usize) -> Option<Reading> {
    let (own, [size, front_size], wedge) = subject.on_edge(bevel);
    let reading =
        Reading::new("chamfer", Kind::Chamfer, own, &[("length", subject.length(own.x())), ("size", size)]);
    (1.0..=179.0)
        .contains(&wedge)
        .then(|| reading.or_default("front_size", front_size, size).or_default("wedge", wedge, 90.0))
}

fn triangular_step(subject: Subject, wall: usize) -> Option<Reading> {
    let (own, [length, width]) = subject.in_corner(wall)?;
    let sizes = [("length", length), ("width", width), ("depth", subject.length(own.z()))];
    Some(Reading::new("triangular_step", Kind::TriangularBlindStep, own, &sizes))
}

/// With one wall or with two.
fn skewed_step(subject: Subject) -> Option<Reading> {
    let (sides, z) = (&subject.tool.outline.sides, subject.up());
    let count = sides.len();
    let is_end = |front: usize, end: usize| {
        subject.is_open(end % count) && perpendicular(subject.outward(front), subject.outward(end % count))
    };
    let front = (0..count)
        .find(|&side| subject.is_open(side) && is_end(side, side + 1) && is_end(side, side + count - 1))?;
    let own = frame(subject.at_top(sides[front].at(0.5)), z, z.cross(subject.outward(front)));
    let mut far: Vec<Vec3> =
        corners(subject, &own).into_iter().cycle().skip(front + 2).take(count - 2).collect();
    far.sort_by(|a, b| a.x.total_cmp(&b.x));
    let sizes = [("length", sides[front].chord()), ("depth", subject.length(z)), ("left_width", far[0].y)];
    let (left, right) = (far[0], far[count - 3]);
    same(right.x - left.x, sides[front].chord()).then_some(())?;
    Some(match far[..] {
        [_, apex, _] => Reading::new("two_sided_step", Kind::TwoSidedThroughStep, own, &sizes)
            .or_default("right_width", right.y, left.y)
            .or_default("width", apex.y, 0.0)
            .or_default("offset", apex.x, 0.0)
            .costing(match (apex - left).cross(right - apex).z > 0.0 {
                true => INSIDE_OUT,
                false if same(apex.x, 0.0) => super::LIBRARY,
                false => RARE,
            }),
        _ => Reading::new("skewed_step", Kind::SlantedThroughStep, own, &sizes).or_default(
            "right_width",
            right.y,
            0.0,
        ),
    })
}
