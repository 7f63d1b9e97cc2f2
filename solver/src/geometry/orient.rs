//! Takes away a body's rotations one condition at a time, each by a turn that keeps the earlier ones.

use glam::DVec3 as Vec3;

use super::choices::Choices;
use super::mate::{Aim, Reach, Sense};
use super::place::Tie;
use super::pose::{Pose, across, default_x, unit};
use crate::tolerance::{ANGLE, PARALLEL};

/// The rotations that a body has left.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spin {
    Free,
    /// Two: a direction of the body stays on a cone around one of the space.
    Cone {
        local: Vec3,
        outer: Vec3,
    },
    /// One, about a direction of the body that is held along one of the space.
    About {
        local: Vec3,
        outer: Vec3,
    },
    /// One that is no turn about a fixed direction, so that no closed form can use it.
    Tangled,
    Fixed,
}

pub(super) struct Orientation {
    pub pose: Pose,
    pub spin: Spin,
    pub choices: Choices,
}

/// Conditions that cannot be met are passed over; the caller checks them all afterwards.
pub(super) fn orient(start: Pose, ties: &[Tie], choices: Choices) -> Orientation {
    let mut state = Orientation { pose: start, spin: Spin::Free, choices };
    // The more a condition dictates, the earlier it comes, so that no choice is made too soon.
    for undecided in [false, true] {
        for tie in ties {
            if let Aim::Align(sense) = tie.relation.aim
                && (sense == Sense::Either) == undecided
            {
                state.align(tie.own().direction, tie.other().direction, sense);
            }
        }
        if !undecided {
            state.align_pinned_points(ties);
        }
    }
    for tie in ties {
        if let Aim::Cone(sin, cos) = tie.relation.aim {
            state.incline(tie.own().direction, tie.other().direction, (sin, cos));
        }
    }
    state
}

impl Orientation {
    /// Two points that are each pinned to a place fix the direction from one to the other.
    fn align_pinned_points(&mut self, ties: &[Tie]) {
        let mut pins = ties.iter().filter(|tie| matches!(tie.relation.reach, Reach::Point(0.0)));
        let Some(first) = pins.next() else { return };
        for pin in pins {
            let local = unit(pin.own().point - first.own().point);
            if let Some((local, outer)) = local.zip(unit(pin.other().point - first.other().point)) {
                self.align(local, outer, Sense::Same);
            }
        }
    }

    fn align(&mut self, local: Vec3, target: Vec3, sense: Sense) {
        let now = self.pose.direction(local);
        match self.spin {
            Spin::Free => {
                let outer = target * sense.sign(now.dot(target)) * self.choose(sense == Sense::Either);
                self.tip(local, outer);
                self.spin = Spin::About { local, outer };
            }
            Spin::About { local: local_axis, outer: outer_axis } => {
                // The angle to the axis cannot change, which settles the sense unless it is a right angle.
                let slant = local.dot(local_axis) * target.dot(outer_axis);
                let is_open = slant.abs() <= ANGLE * ANGLE;
                let outer = target * sense.sign(if is_open { now.dot(target) } else { slant });
                let outer = outer * self.choose(is_open && sense == Sense::Either);
                if let Some(pose) = self.pose.aimed([local_axis, local], [outer_axis, outer]) {
                    (self.pose, self.spin) = (pose, Spin::Fixed);
                }
            }
            Spin::Cone { .. } | Spin::Tangled | Spin::Fixed => {}
        }
    }

    fn choose(&mut self, is_open: bool) -> f64 {
        if is_open { self.choices.next() } else { 1.0 }
    }

    /// The smallest turn that takes `local` to `outer`. A half turn is made about the body's x axis.
    fn tip(&mut self, local: Vec3, outer: Vec3) {
        let now = self.pose.direction(local);
        if now != outer {
            let pivot = match across(outer, now) {
                Some(towards) => now.cross(towards),
                None => self.pose.direction(default_x(local)),
            };
            let tipped = self.pose.aimed([local, self.pose.local_direction(pivot)], [outer, pivot]);
            self.pose = tipped.unwrap_or(self.pose);
        }
    }

    fn incline(&mut self, local: Vec3, outer: Vec3, (sin, cos): (f64, f64)) {
        let now = self.pose.direction(local);
        match self.spin {
            Spin::Free => {
                let outward = across(now, outer).unwrap_or_else(|| default_x(outer));
                self.tip(local, outer * cos + outward * sin);
                self.spin = Spin::Cone { local, outer };
            }
            Spin::About { outer: axis, .. } => {
                if self.swing(axis, now, outer, cos) {
                    self.spin = Spin::Fixed;
                }
            }
            Spin::Cone { local: first_local, outer: first_outer } => {
                let own_axis = self.pose.direction(first_local);
                if self.swing(first_outer, now, outer, cos) || self.swing(own_axis, now, outer, cos) {
                    self.spin = if across(local, first_local).is_none() {
                        Spin::About { local, outer: self.pose.direction(local) }
                    } else if across(outer, first_outer).is_none() {
                        Spin::About { local: self.pose.local_direction(outer), outer }
                    } else {
                        Spin::Tangled
                    };
                }
            }
            Spin::Tangled | Spin::Fixed => {}
        }
    }

    /// Turns about `axis` until `moving . target` is `cos`, if some turn does that and not every turn.
    fn swing(&mut self, axis: Vec3, moving: Vec3, target: Vec3, cos: f64) -> bool {
        let steady = moving.dot(axis) * target.dot(axis);
        let equation = [moving.dot(target) - steady, axis.cross(moving).dot(target), cos - steady];
        let Some([nearer, farther]) = sinusoid_roots(equation, PARALLEL) else { return false };
        self.pose = self.pose.turned(axis, if self.choices.next() > 0.0 { nearer } else { farther });
        true
    }
}

/// Sine and cosine of both angles at which `a cos + b sin = c`, the smaller turn first. Amplitudes and
/// shortfalls up to `negligible` count as none.
pub(crate) fn sinusoid_roots([a, b, c]: [f64; 3], negligible: f64) -> Option<[(f64, f64); 2]> {
    let amplitude = a.hypot(b);
    if !(amplitude > negligible && c.abs() <= amplitude + negligible) {
        return None;
    }
    let (a, b, c) = (a / amplitude, b / amplitude, (c / amplitude).clamp(-1.0, 1.0));
    let spread = ((1.0 - c) * (1.0 + c)).sqrt().copysign(b);
    Some([spread, -spread].map(|spread| (b * c - a * spread, a * c + b * spread)))
}
