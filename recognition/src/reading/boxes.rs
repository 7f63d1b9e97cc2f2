//! Boxes, which are pockets, passages, slots or steps according to their open faces.

use cellform_kernel::Vec3;

use super::{PLAIN, Reading, Subject};
use crate::Kind;
use crate::space::frame;
use crate::tolerance::{LENGTH, parallel};

/// A pad is a rib if it is at least so many times as long as it is wide, and no lower than it is wide.
const RIB_LENGTH: f64 = 4.0;

fn is_box(subject: Subject) -> bool {
    let sides = &subject.tool.outline.sides;
    let is_square =
        |k: usize| sides[k].direction().dot(sides[(k + 1) % 4].end - sides[k].end).abs() <= LENGTH / 2.0;
    sides.len() == 4 && (0..4).all(|k| sides[k].is_line() && is_square(k))
}

/// Its axes, the nearest to the part's z and x axes.
fn upright_axes(subject: Subject) -> (Vec3, Vec3) {
    let nearest = |aim: Vec3, taken: Vec3| {
        let normals = (0..6).map(|face| subject.outward(face)).filter(|normal| normal.dot(taken).abs() < 0.5);
        let best = normals.max_by(|a, b| a.dot(aim).total_cmp(&b.dot(aim))).unwrap_or(aim);
        if parallel(best, aim) { aim } else { best }
    };
    let z = nearest(subject.part.axes.z(), Vec3::ZERO);
    (z, nearest(subject.part.axes.x(), z))
}

/// As a plain shape.
pub fn block(subject: Subject) -> Option<Reading> {
    let (z, x) = is_box(subject).then(|| upright_axes(subject))?;
    let (top, [length, width, height]) = subject.centred(z, x);
    let own = frame(top.to_world(-Vec3::new(length / 2.0, width / 2.0, height)), z, x);
    let sizes = [("length", length), ("width", width), ("height", height)];
    Some(Reading::new("block", Kind::Other, own, &sizes).costing(PLAIN[0] + PLAIN[1]))
}

/// The x axis along the longer side, across `z`.
pub fn lengthwise(subject: Subject, z: Vec3, across: Vec3) -> Vec3 {
    let other = z.cross(across);
    let is_square = (subject.length(across) - subject.length(other)).abs() <= LENGTH;
    let longer = if subject.length(across) >= subject.length(other) { across } else { other };
    subject.least_turned(z, longer, if is_square { 4 } else { 2 })
}

pub fn read(subject: Subject) -> Option<Reading> {
    let plain = block(subject)?;
    let mut open: Vec<Vec3> =
        (0..6).filter(|&face| subject.is_open(face)).map(|face| subject.outward(face)).collect();
    // Where two faces could be the top, it is the one that looks more like the part's.
    let axes = subject.part.axes;
    let rank = |normal: &Vec3| {
        let up = normal.dot(axes.z());
        up.abs() + 0.1 * up + 0.5 * normal.dot(axes.y()).abs()
    };
    open.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let (pairs, lone): (Vec<Vec3>, Vec<Vec3>) =
        open.iter().partition(|a| open.iter().any(|b| a.dot(*b) < -0.5));
    let across = |z: Vec3| {
        let side = (0..6).map(|face| subject.outward(face)).find(|normal| normal.dot(z).abs() < 0.5);
        lengthwise(subject, z, side.unwrap_or(Vec3::X))
    };
    if !subject.is_cut() {
        let Some(z) = lone.first().map(|&seat| -seat) else { return Some(plain) };
        let (top, [length, width, height]) = subject.centred(z, across(z));
        let class = if length >= RIB_LENGTH * width && height >= width { "rib" } else { "pad" };
        let own = frame(top.origin() - z * height, z, top.x());
        return Some(Reading::new(
            class,
            Kind::Other,
            own,
            &[("length", length), ("width", width), ("height", height)],
        ));
    }
    let (class, kind, z, x) = match (&lone[..], &pairs[..]) {
        (&[top], []) => ("pocket", Kind::RectangularPocket, top, across(top)),
        ([], &[top, _]) => ("passage", Kind::RectangularPassage, top, across(top)),
        (&[top, end], []) => ("blind_slot", Kind::RectangularBlindSlot, top, -end),
        (&[top], &[end, _]) => {
            ("through_slot", Kind::RectangularThroughSlot, top, subject.least_turned(top, end, 2))
        }
        (&[top, a, b], []) => {
            ("blind_step", Kind::RectangularBlindStep, top, if a.cross(b).dot(top) > 0.0 { -a } else { -b })
        }
        (&[top, front], [_, _]) => ("through_step", Kind::RectangularThroughStep, top, top.cross(front)),
        _ => return Some(plain),
    };
    let (own, [length, width, depth]) = subject.centred(z, x);
    Some(Reading::new(class, kind, own, &[("length", length), ("width", width), ("depth", depth)]))
}
