//! Places one body against others that stand still, by degrees-of-freedom analysis: rotations first, then
//! translations, then a swing about the one remaining axis for what translation could not meet.

use glam::{DMat2, DVec2, DVec3 as Vec3};
use smallvec::SmallVec;

use super::choices::Choices;
use super::element::Locus;
use super::mate::Relation;
use super::orient::{Spin, orient, sinusoid_roots};
use super::pose::{Pose, across, default_x};
use super::translate::translate;
use crate::expr::op::sin_cos;
use crate::tolerance::{CANCELLED, LENGTH};

/// A constraint as one body sees it: its own element in its frame, and the other in the space around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub relation: Relation,
    pub loci: [Locus; 2],
    /// Which of the two is the body's own.
    pub side: usize,
}

impl Tie {
    pub(super) fn own(&self) -> &Locus {
        &self.loci[self.side]
    }

    pub(super) fn other(&self) -> &Locus {
        &self.loci[1 - self.side]
    }

    #[inline]
    fn loci_at(&self, pose: &Pose) -> [Locus; 2] {
        let own = self.own().out_of(pose);
        if self.side == 0 { [own, self.loci[1]] } else { [self.loci[0], own] }
    }

    #[inline]
    pub fn holds(&self, pose: &Pose) -> bool {
        self.relation.holds(&self.loci_at(pose))
    }
}

/// How firmly a body's own constraints hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hold {
    /// It can move without breaking them.
    pub loose: bool,
    /// They have other solutions, apart from this one.
    pub chosen: bool,
    /// Its heading settled the turn about z.
    pub headed: bool,
}

impl Hold {
    /// Whether another pose would do as well.
    pub fn has_options(self) -> bool {
        self.loose || self.chosen
    }
}

/// The pose nearest `start` that closed forms find for the ties, and whether all of them hold there.
/// `heading` is a direction for the x axis, if there is one, and a further angle.
pub(crate) fn place(start: Pose, ties: &[Tie], heading: Option<(Option<Vec3>, f64)>) -> (Pose, Hold, bool) {
    let mut choices = Choices::default();
    let nearest = place_with(start, ties, heading, &mut choices);
    if nearest.2 {
        return nearest;
    }
    let mut others = choices.alternatives().map(|mut other| place_with(start, ties, heading, &mut other));
    others.find(|(_, _, all_hold)| *all_hold).unwrap_or(nearest)
}

fn place_with(
    start: Pose,
    ties: &[Tie],
    heading: Option<(Option<Vec3>, f64)>,
    choices: &mut Choices,
) -> (Pose, Hold, bool) {
    let orientation = orient(start, ties, *choices);
    let (mut pose, mut headed) = (orientation.pose, false);
    if let (Spin::About { local, .. }, Some((toward, angle))) = (orientation.spin, heading)
        && across(local, Vec3::Z).is_none()
    {
        let followed = toward.and_then(|toward| across(toward, pose.z));
        let x = followed.unwrap_or_else(|| default_x(pose.z));
        pose = Pose { x, y: pose.z.cross(x), ..pose }.turned(pose.z, sin_cos(angle));
        headed = followed.is_some();
    }
    let position = translate(&pose, ties, orientation.choices);
    *choices = position.choices;
    let settled = Pose { origin: position.origin, ..pose };
    let loose = !(position.fixed && (headed || matches!(orientation.spin, Spin::Fixed)));
    let mut hold = Hold { loose, chosen: choices.any_made(), headed };
    let all_hold = ties.iter().all(|tie| tie.holds(&settled));
    if !all_hold && let Spin::About { outer, .. } = orientation.spin {
        hold.chosen = true;
        if let Some(swung) = swing(&pose, outer, ties, orientation.choices) {
            return (swung, Hold { loose: !position.fixed, chosen: true, headed: false }, true);
        }
    }
    (settled, hold, all_hold)
}

/// Finds the turn about `axis` after which translation meets all ties. For a hinge, what translation
/// leaves unmet is `a cos + b sin - c` in the angle, so three samples give the equations. Where it is
/// not, the check at the end fails and the numerical solver takes over.
fn swing(pose: &Pose, axis: Vec3, ties: &[Tie], choices: Choices) -> Option<Pose> {
    let settled = |angle| {
        let turned = pose.turned(axis, angle);
        Pose { origin: translate(&turned, ties, choices).origin, ..turned }
    };
    let samples = [(0.0, 1.0), (1.0, 0.0), (0.0, -1.0)].map(settled);
    let mut equations = SmallVec::<[[f64; 3]; 12]>::new();
    for tie in ties {
        let [none, quarter, half] = samples.map(|pose| tie.relation.reach_error(&tie.loci_at(&pose)));
        let mean = (none + half) / 2.0;
        equations.extend((0..3).map(|k| [none[k] - mean[k], quarter[k] - mean[k], -mean[k]]));
    }
    let (mut normal, mut right) = (DMat2::ZERO, DVec2::ZERO);
    for &[a, b, c] in &equations {
        let row = DVec2::new(a, b);
        normal += DMat2::from_cols(row * a, row * b);
        right += row * c;
    }
    // Two independent equations give the one angle directly, and sharply even where each has a double root.
    let angles = if normal.determinant() > CANCELLED * (normal.x_axis.x + normal.y_axis.y).powi(2) {
        let turn = (normal.inverse() * right).try_normalize()?;
        [(turn.y, turn.x); 2]
    } else {
        let amplitude = |[a, b, _]: &[f64; 3]| a.hypot(*b);
        sinusoid_roots(*equations.iter().max_by(|p, q| amplitude(p).total_cmp(&amplitude(q)))?, LENGTH)?
    };
    angles.into_iter().map(settled).find(|pose| ties.iter().all(|tie| tie.holds(pose)))
}
