//! Takes away the translations of a body whose axes are settled, one condition at a time.

use glam::DVec3 as Vec3;
use smallvec::SmallVec;

use super::choices::Choices;
use super::mate::{Reach, Sense};
use super::place::Tie;
use super::pose::{Pose, across, default_x, unit};
use crate::tolerance::{LENGTH, PARALLEL};

pub(super) struct Position {
    pub origin: Vec3,
    /// No translation is left.
    pub fixed: bool,
    /// Planes alone leave none.
    pub is_flat: bool,
    /// The direction that planes leave, if they leave just one.
    pub line: Option<Vec3>,
    /// No tie was passed over for want of a closed form.
    pub is_exhaustive: bool,
    pub choices: Choices,
}

/// The place, line or plane that the origin is confined to.
#[derive(Default)]
struct Flat {
    /// Its point nearest the origin of the space, so that a fixed body owes nothing to where it started.
    point: Vec3,
    /// The first `count` are the orthonormal directions that are taken.
    taken: [Vec3; 3],
    count: usize,
}

impl Flat {
    #[inline]
    fn free_part(&self, v: Vec3) -> Vec3 {
        self.taken[..self.count].iter().fold(v, |v, taken| v - *taken * v.dot(*taken))
    }

    /// Confines the origin to `normal . origin = level`, by a move in the directions that are still free.
    #[inline]
    fn confine(&mut self, normal: Vec3, level: f64) {
        let free = self.free_part(normal);
        if self.count < 3
            && free.length_squared() > PARALLEL * PARALLEL
            && let Some(direction) = unit(self.free_part(free))
        {
            self.point += direction * ((level - normal.dot(self.point)) / normal.dot(direction));
            self.taken[self.count] = direction;
            self.count += 1;
        }
    }
}

/// A sphere, or with an axis a cylinder, that the origin must lie on.
struct Round {
    centre: Vec3,
    axis: Option<Vec3>,
    radius: f64,
}

impl Round {
    fn radial(&self, v: Vec3) -> Vec3 {
        self.axis.map_or(v, |axis| v - axis * v.dot(axis))
    }

    fn is_like(&self, other: &Round) -> bool {
        match (self.axis, other.axis) {
            (Some(a), Some(b)) => across(a, b).is_none(),
            (a, b) => a == b,
        }
    }

    fn is_concentric(&self, other: &Round) -> bool {
        self.is_like(other) && self.radial(other.centre - self.centre).length() <= LENGTH
    }

    /// Two spheres, or two parallel cylinders, meet in a plane.
    fn meeting_plane(&self, other: &Round) -> Option<(Vec3, f64)> {
        let between = self.radial(other.centre - self.centre);
        let span = between.length();
        (self.is_like(other) && span > LENGTH).then(|| {
            let along = (span + (self.radius - other.radius) * (self.radius + other.radius) / span) / 2.0;
            (between / span, self.centre.dot(between / span) + along)
        })
    }

    /// Moves `origin` within `flat` onto the near side of the surface, or for a `side` of -1 the far one.
    /// Returns whether any free direction affects the distance.
    fn land(&self, flat: &Flat, origin: &mut Vec3, side: f64) -> bool {
        // Orthonormal changes of the radial offset, each with the move that causes it.
        let mut effects = SmallVec::<[(Vec3, Vec3); 3]>::new();
        for axis in Vec3::AXES {
            let mut motion = flat.free_part(axis);
            let mut change = self.radial(motion);
            for (known_change, known_motion) in &effects {
                let share = change.dot(*known_change);
                change -= *known_change * share;
                motion -= *known_motion * share;
            }
            let size = change.length();
            if size > PARALLEL.sqrt() {
                effects.push((change / size, motion / size));
            }
        }
        let Some(&(any_change, _)) = effects.first() else { return false };
        let offset = self.radial(*origin - self.centre);
        let movable: Vec3 = effects.iter().map(|(change, _)| *change * offset.dot(*change)).sum();
        let wanted = (self.radius * self.radius - (offset - movable).length_squared()).max(0.0).sqrt();
        let outward = if movable.length() > LENGTH { movable / movable.length() } else { any_change };
        let needed = outward * (wanted * side) - movable;
        *origin += effects.iter().map(|(change, motion)| *motion * needed.dot(*change)).sum::<Vec3>();
        true
    }
}

/// The origin nearest that of `pose` which meets the ties. Those that cannot be met are passed over.
pub(super) fn translate(pose: &Pose, ties: &[Tie], mut choices: Choices) -> Position {
    let mut flat = Flat::default();
    let (mut round, mut is_exhaustive) = (None::<Round>, true);
    for tie in ties {
        let holds_other = tie.relation.holder == tie.side;
        let direction = if holds_other { pose.direction(tie.own().direction) } else { tie.other().direction };
        // The origin at which the two elements' points would coincide.
        let centre = tie.other().point - pose.direction(tie.own().point);
        match tie.relation.reach {
            Reach::Any => {}
            Reach::Plane(height, sense) => {
                let height = if holds_other { -height } else { height };
                let nearer = sense.sign(direction.dot(pose.origin - centre) * height);
                let side = if sense == Sense::Either { nearer * choices.next() } else { nearer };
                flat.confine(direction, direction.dot(centre) + height * side);
            }
            Reach::Point(0.0) => Vec3::AXES.into_iter().for_each(|axis| flat.confine(axis, axis.dot(centre))),
            Reach::Axis(0.0) => {
                let sideways = default_x(direction);
                for normal in [sideways, direction.cross(sideways)] {
                    flat.confine(normal, normal.dot(centre));
                }
            }
            Reach::Point(radius) | Reach::Axis(radius) => {
                let axis = matches!(tie.relation.reach, Reach::Axis(_)).then_some(direction);
                let next = Round { centre, axis, radius };
                match &round {
                    None => round = Some(next),
                    Some(first) => match first.meeting_plane(&next) {
                        Some((normal, level)) => flat.confine(normal, level),
                        None => is_exhaustive &= first.is_concentric(&next),
                    },
                }
            }
        }
    }
    if flat.count == 3 {
        let origin = flat.point;
        return Position { origin, fixed: true, is_flat: true, line: None, is_exhaustive: true, choices };
    }
    let mut origin = flat.point + flat.free_part(pose.origin);
    let landed = round.is_some_and(|round| round.land(&flat, &mut origin, choices.next()));
    let line = (flat.count == 2).then(|| flat.taken[0].cross(flat.taken[1]));
    Position { origin, fixed: landed && flat.count == 2, is_flat: false, line, is_exhaustive, choices }
}
