//! Places one body against others that stand still, by degrees-of-freedom analysis: rotations first, then
//! translations, then a swing about the one remaining axis for what translation could not meet.

use glam::{DMat2, DVec2, DVec3 as Vec3};
use smallvec::SmallVec;

use super::choices::Choices;
use super::element::Locus;
use super::mate::Relation;
use super::orient::{Spin, orient, sinusoid_roots};
use super::pose::{Pose, across, default_x};
use super::slope::Velocity;
use super::translate::translate;
use crate::expr::op::sin_cos;
use crate::tolerance::{CANCELLED, FREE_MOTION, LENGTH};

/// A constraint as one body sees it: its own element in its frame, and the other in the space around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub relation: Relation,
    pub loci: [Locus; 2],
    /// Which of the two is the body's own.
    pub side: usize,
}

impl Tie {
    pub fn own(&self) -> &Locus {
        &self.loci[self.side]
    }

    pub fn other(&self) -> &Locus {
        &self.loci[1 - self.side]
    }

    #[inline]
    pub fn loci_at(&self, pose: &Pose) -> [Locus; 2] {
        let own = self.own().out_of(pose);
        if self.side == 0 { [own, self.loci[1]] } else { [self.loci[0], own] }
    }

    #[inline]
    pub fn holds(&self, pose: &Pose) -> bool {
        self.relation.holds(&self.loci_at(pose))
    }

    pub fn is_pin(&self) -> bool {
        self.relation.is_pin()
    }

    pub fn is_ball(&self) -> bool {
        self.relation.is_ball()
    }

    /// For a shift along each axis and a turn about each, the slopes of the six errors. Turns count times
    /// `lever`.
    pub fn slopes(&self, pose: &Pose, lever: f64) -> [[f64; 6]; 6] {
        let loci = self.loci_at(pose);
        std::array::from_fn(|column| {
            let mut velocity = Velocity { centre: pose.origin, ..Velocity::default() };
            match column {
                0..3 => velocity.shift = Vec3::AXES[column],
                _ => velocity.turn = Vec3::AXES[column - 3] / lever,
            }
            let [aim, reach] = self.relation.slopes(&loci, self.side, &velocity);
            [aim.x * lever, aim.y * lever, aim.z * lever, reach.x, reach.y, reach.z]
        })
    }

    /// The length that makes a turn of the body comparable with a shift.
    pub fn lever(ties: &[Tie]) -> f64 {
        ties.iter().map(|tie| tie.own().point.length()).fold(1.0, f64::max)
    }
}

/// How firmly a body's own constraints hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hold {
    /// The closed forms left it a motion that they did not need.
    pub loose: bool,
    /// They chose among several solutions.
    pub chosen: bool,
    /// Its heading settled the turn about z.
    pub headed: bool,
    /// Two pins leave it this pose alone, whatever `loose` and `chosen` say.
    pub pinned: bool,
    /// Recovery moved it from where the closed forms put it.
    pub mended: bool,
}

impl Hold {
    /// Whether the closed forms left another pose open.
    pub fn has_options(self) -> bool {
        self.loose || self.chosen
    }

    /// Whether no other pose would do.
    pub fn is_unique(self) -> bool {
        self.pinned || !self.has_options()
    }

    /// Whether it is one of several separate poses, so that it lies on a branch.
    pub fn is_branching(self) -> bool {
        self.mended || (self.chosen && !self.pinned)
    }
}

/// Where a branch puts a body, as far as that is known. It chooses among separate solutions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Near {
    pub origin: Option<Vec3>,
    pub axes: Option<Pose>,
}

impl Near {
    pub fn pose(pose: Pose) -> Near {
        Near { origin: Some(pose.origin), axes: Some(pose) }
    }

    pub fn applied_to(&self, pose: Pose) -> Pose {
        Pose { origin: self.origin.unwrap_or(pose.origin), ..self.axes.unwrap_or(pose) }
    }

    pub fn distance(&self, pose: &Pose, lever: f64) -> f64 {
        let near = self.applied_to(*pose);
        near.origin.distance(pose.origin) + near.angle_to(pose) * lever
    }
}

/// A pose, how firmly it is held, and whether all ties hold there.
pub(crate) type Placed = (Pose, Hold, bool);

/// A direction for the x axis, if there is one, and a further angle.
type Course = Option<(Option<Vec3>, f64)>;

/// The pose nearest `start` that closed forms find for the ties. With `near`, that settles the choices
/// among separate solutions, and `start` only what is left free.
pub(crate) fn place(start: Pose, ties: &[Tie], heading: Course, near: Option<Near>) -> Placed {
    let mut choices = Choices::default();
    let nearest = place_with(start, ties, heading, near, &mut choices);
    if nearest.2 && near.is_none() {
        return nearest;
    }
    let others = choices.alternatives().map(|mut other| place_with(start, ties, heading, near, &mut other));
    let mut sound = [nearest].into_iter().chain(others).filter(|(_, _, all_hold)| *all_hold);
    let best = match near {
        None => sound.next(),
        Some(near) => nearest_of(sound, |placed| near.distance(&placed.0, Tie::lever(ties))),
    };
    best.unwrap_or(nearest)
}

fn nearest_of<T>(candidates: impl Iterator<Item = T>, distance: impl Fn(&T) -> f64) -> Option<T> {
    candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn place_with(
    start: Pose,
    ties: &[Tie],
    heading: Course,
    near: Option<Near>,
    choices: &mut Choices,
) -> Placed {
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
    let mut hold = Hold { loose, chosen: choices.any_made(), headed, ..Hold::default() };
    let all_hold = ties.iter().all(|tie| tie.holds(&settled));
    let Spin::About { local, outer } = orientation.spin else { return (settled, hold, all_hold) };
    let pinned = position.fixed && !hold.chosen && has_two_pivots(ties, local);
    // A start that happens to fit is not always the solution that the branch asks for.
    let is_astray = near.is_some() && loose && position.fixed && !pinned;
    if !all_hold || is_astray {
        hold.chosen |= !all_hold;
        let mut poses = swing(&pose, outer, ties, orientation.choices);
        let swung = match near {
            None => poses.next(),
            Some(near) => nearest_of(poses, |pose| near.distance(pose, Tie::lever(ties))),
        };
        if let Some(swung) = swung {
            return (swung, Hold { loose: !position.fixed, chosen: true, pinned, ..Hold::default() }, true);
        }
    }
    (settled, Hold { pinned: pinned && all_hold, ..hold }, all_hold)
}

/// Whether two pins or balls lie apart as seen along the body's direction `axis`.
fn has_two_pivots(ties: &[Tie], axis: Vec3) -> bool {
    let is_pivot =
        |tie: &&Tie| tie.is_ball() || (tie.is_pin() && across(tie.own().direction, axis).is_none());
    let mut pivots = ties.iter().filter(is_pivot).map(|tie| tie.own().point);
    let Some(first) = pivots.next() else { return false };
    pivots.any(|other| (other - first).cross(axis).length() > LENGTH / FREE_MOTION)
}

/// The turns about `axis` after which translation meets all ties, the smaller first. For a hinge, what translation
/// leaves unmet is `a cos + b sin - c` in the angle, so three samples give the equations. Where it is
/// not, the check at the end fails and the numerical solver takes over.
pub(super) fn swing(pose: &Pose, axis: Vec3, ties: &[Tie], choices: Choices) -> impl Iterator<Item = Pose> {
    let settled = move |angle| {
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
    let size = normal.x_axis.x + normal.y_axis.y;
    let angles = if size > LENGTH * LENGTH && normal.determinant() > CANCELLED * size * size {
        (normal.inverse() * right).try_normalize().map(|turn| [(turn.y, turn.x); 2])
    } else {
        let amplitude = |[a, b, _]: &[f64; 3]| a.hypot(*b);
        let strongest = equations.iter().max_by(|p, q| amplitude(p).total_cmp(&amplitude(q)));
        strongest.and_then(|equation| sinusoid_roots(*equation, LENGTH))
    };
    angles.into_iter().flatten().map(settled).filter(|pose| ties.iter().all(|tie| tie.holds(pose)))
}
