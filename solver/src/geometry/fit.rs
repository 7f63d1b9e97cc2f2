//! What a body's constraints demand of the things around it, whatever its pose, and so when no pose can do.

use glam::DVec3 as Vec3;
use smallvec::SmallVec;

use super::choices::Choices;
use super::element::Locus;
use super::mate::{Aim, Reach, Sense};
use super::orient::{Spin, orient};
use super::place::{Tie, swing};
use super::pose::{Pose, across};
use super::translate::translate;
use crate::tolerance::{ANGLE, LENGTH, MISFIT};

/// The pairs grow with the square of the ties, and the first few decide.
const MOST_PAIRED: usize = 16;
/// Turns, in radians, that share no symmetry with each other or with the axes.
pub(crate) const ARBITRARY_TURNS: [Vec3; 3] =
    [Vec3::new(0.9, -0.4, 0.7), Vec3::new(-1.3, 1.1, 0.6), Vec3::new(0.5, 1.7, -1.9)];

/// For each pair of ties that fixes a length or an angle, by how much that among the other elements differs
/// from that among the body's own. While one of the others goes round a hinge each is a sinusoid, and while
/// it slides, a quadratic.
pub(crate) fn misfits(ties: &[Tie]) -> SmallVec<[f64; 8]> {
    let ties = &ties[..ties.len().min(MOST_PAIRED)];
    let mut misfits = SmallVec::new();
    for (index, first) in ties.iter().enumerate() {
        for second in &ties[index + 1..] {
            misfits.extend(spacing(first, second).or_else(|| spacing(second, first)));
            misfits.extend(height(first, second).or_else(|| height(second, first)));
            misfits.extend(bearing(first, second));
        }
    }
    misfits
}

fn decided(tie: &Tie) -> Option<f64> {
    match tie.relation.aim {
        Aim::Align(sense) if sense != Sense::Either => Some(sense.sign(0.0)),
        _ => None,
    }
}

/// Between a pin or ball and a ball, or between parallel pins.
fn spacing(first: &Tie, second: &Tie) -> Option<f64> {
    let is_parallel = || across(first.own().direction, second.own().direction).is_none();
    let is_spaced = (second.is_ball() && (first.is_ball() || first.is_pin()))
        || (first.is_pin() && second.is_pin() && is_parallel());
    let squared = |from: &Locus, to: &Locus| match to.point - from.point {
        between if first.is_pin() => between.cross(from.direction).length_squared(),
        between => between.length_squared(),
    };
    is_spaced.then(|| {
        let own = squared(first.own(), second.own());
        (squared(first.other(), second.other()) - own) / (2.0 * own.sqrt().max(1.0))
    })
}

/// Of a ball, or of a pin that lies level, over a seated face.
fn height(seat: &Tie, tie: &Tie) -> Option<f64> {
    let (Some(sign), Reach::Plane(offset, _)) = (decided(seat), seat.relation.reach) else { return None };
    let is_level = tie.is_pin() && tie.own().direction.dot(seat.own().direction).abs() <= ANGLE;
    let over = |side: usize| {
        let point = if side == seat.side { tie.own().point } else { tie.other().point };
        (point - seat.loci[side].point).dot(seat.loci[side].direction)
    };
    (tie.is_ball() || is_level).then(|| over(0) - sign * over(1) - offset)
}

fn bearing(first: &Tie, second: &Tie) -> Option<f64> {
    let own = decided(first)? * decided(second)? * first.own().direction.dot(second.own().direction);
    Some((first.other().direction.dot(second.other().direction) - own) * (LENGTH / ANGLE))
}

/// Whether the closed forms, which have failed, have tried all that there is.
pub(crate) fn has_no_pose(start: Pose, ties: &[Tie]) -> bool {
    let is_negative = |tie: &Tie| matches!(tie.relation.reach, Reach::Axis(r) | Reach::Point(r) if r < 0.0);
    if ties.iter().any(is_negative) || misfits(ties).iter().any(|misfit| misfit.abs() > MISFIT) {
        return true;
    }
    let count = |has: fn(&Aim) -> bool| ties.iter().filter(|tie| has(&tie.relation.aim)).count();
    if count(|aim| matches!(aim, Aim::Cone(..))) > 1 && count(|aim| matches!(aim, Aim::Align(_))) == 0 {
        return false;
    }
    let first = orient(start, ties, Choices::default());
    let made = translate(&first.pose, ties, first.choices).choices;
    let mut all = [Choices::default()].into_iter().chain(made.alternatives());
    made.are_all_tried() && all.all(|choices| is_dead_end(start, ties, choices, made))
}

fn is_dead_end(start: Pose, ties: &[Tie], choices: Choices, most: Choices) -> bool {
    let orientation = orient(start, ties, choices);
    let position = translate(&orientation.pose, ties, orientation.choices);
    if position.choices.count() > most.count() {
        return false;
    }
    if !ties.iter().all(|tie| tie.relation.is_aimed(&tie.loci_at(&orientation.pose))) {
        // Beside a double root the closed form keeps only half its digits.
        return ties
            .iter()
            .any(|tie| tie.relation.aim_error(&tie.loci_at(&orientation.pose)).length() > MISFIT);
    }
    let left_over = |pose: Pose| {
        let position = translate(&pose, ties, orientation.choices);
        let settled = Pose { origin: position.origin, ..pose };
        let errors = ties.iter().map(|tie| tie.relation.reach_error(&tie.loci_at(&settled)).length());
        if position.is_exhaustive { errors.sum() } else { f64::NAN }
    };
    let error = left_over(orientation.pose);
    let turned = |turn: Vec3| match orientation.spin {
        Spin::Fixed => orientation.pose,
        Spin::About { outer, .. } => orientation.pose.rotated(outer * turn.x),
        _ => orientation.pose.rotated(turn),
    };
    if error > LENGTH && ARBITRARY_TURNS.iter().all(|turn| (left_over(turned(*turn)) - error).abs() < LENGTH)
    {
        return true;
    }
    let Spin::About { local, outer } = orientation.spin else { return false };
    let is_pivot = |tie: &Tie| {
        let holds_after = |turn: &Vec3| {
            tie.holds(&Pose {
                origin: translate(&turned(*turn), ties, orientation.choices).origin,
                ..turned(*turn)
            })
        };
        (tie.is_pin() || tie.is_ball()) && ARBITRARY_TURNS.iter().all(holds_after)
    };
    let is_hinged = position.is_flat && ties.iter().any(is_pivot);
    let is_sinusoid = |tie: &Tie| {
        let stays = tie.relation.holder != tie.side || across(tie.own().direction, local).is_none();
        // The distance from a slanting axis has a second harmonic.
        let is_upright =
            across(tie.loci_at(&orientation.pose)[tie.relation.holder].direction, outer).is_none();
        let is_circle = is_hinged && (is_upright || matches!(tie.relation.reach, Reach::Point(_)));
        (stays || tie.is_ball()) && (!tie.relation.is_round() || is_circle)
    };
    let rounds = ties.iter().filter(|tie| tie.relation.is_round()).count();
    error > LENGTH
        && rounds < 2
        && ties.iter().all(is_sinusoid)
        && swing(&orientation.pose, outer, ties, orientation.choices).next().is_none()
}
