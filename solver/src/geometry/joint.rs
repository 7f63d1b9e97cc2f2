//! The one motion that a body's own constraints leave it, where that is a hinge or a slide.

use glam::DVec3 as Vec3;

use super::choices::Choices;
use super::orient::{Spin, orient};
use super::place::Tie;
use super::pose::{Pose, turn};
use super::translate::translate;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Joint {
    Hinge { point: Vec3, axis: Vec3 },
    Slide { direction: Vec3 },
}

impl Joint {
    /// The ties hold at `pose`. A body that `is_headed` does not turn.
    pub fn of(pose: &Pose, ties: &[Tie], is_headed: bool) -> Option<Joint> {
        if ties.iter().any(|tie| tie.relation.is_round()) {
            return None;
        }
        let spin = if is_headed { Spin::Fixed } else { orient(*pose, ties, Choices::default()).spin };
        let position = translate(pose, ties, Choices::default());
        let joint = match spin {
            Spin::Fixed => Joint::Slide { direction: position.line? },
            Spin::About { outer: axis, .. } if position.fixed => {
                let opposite = translate(&pose.turned(axis, (0.0, -1.0)), ties, Choices::default()).origin;
                Joint::Hinge { point: (pose.origin + opposite) / 2.0, axis }
            }
            _ => return None,
        };
        // A turn that drags the body along an ellipse is no hinge.
        let moved = joint.moved(pose, 1.0);
        ties.iter().all(|tie| tie.holds(&moved)).then_some(joint)
    }

    /// The pose after an angle in radians, or a length.
    pub fn moved(&self, pose: &Pose, by: f64) -> Pose {
        match *self {
            Joint::Hinge { point, axis } => {
                let angle = by.sin_cos();
                Pose { origin: point + turn(pose.origin - point, axis, angle), ..pose.turned(axis, angle) }
            }
            Joint::Slide { direction } => Pose { origin: pose.origin + direction * by, ..*pose },
        }
    }
}
