//! Moves analytic surfaces as little as it can, until they meet at every vertex and touch along every smooth edge.
//!
//! The unknowns are small motions of the surfaces, the vertices, and three points on each smooth edge.
//! Most conditions repeat others, so each Gauss-Newton step is damped by the squared residual. That
//! keeps it short, and still converges quadratically.

use glam::DQuat;

use super::draft::Draft;
use super::least_squares::{self, Group, Row, WIDTH};
use super::points::{apex_at, settled};
use crate::geometry::{Form, Surface};
use crate::resolution::{GOOD_FIT, MOST_HEALING, NUDGE, SAME_SURFACE, SMOOTH_SINE};
use crate::{Frame, Vec3};

const ROUNDS: usize = 16;
/// The residual to reach, as a share of a good fit.
const GOAL: f64 = 1e-2;
/// Keeps the normal matrix clear of its own rounding.
const LEAST_DAMPING: f64 = 1e-12;
/// A surface may move by this many times the worst error of the input.
const LEVERAGE: f64 = 3.0;
/// How readily a plane moves, and any surface turns, beside a point. Features are placed on planes,
/// and are mostly square to them.
const STIFF: f64 = 0.25;

#[derive(Clone, Copy)]
enum Want {
    On,
    /// The point is level with the surface's apex along a direction.
    Apex(Vec3),
    /// The surface has the same slope as another along a direction, which is scaled to make a length of it.
    Touch(usize, Vec3),
}

struct Condition {
    point: usize,
    face: usize,
    want: Want,
}

struct System {
    surfaces: Vec<Surface>,
    /// What each surface turns about, and the length over which that counts.
    levers: Vec<(Vec3, f64)>,
    points: Vec<Vec3>,
    conditions: Vec<Condition>,
}

/// Returns how far a surface has moved at one of its points. None if that is more than the errors of
/// the input explain, as where faces that all but touch cannot all be tangent.
pub fn adjust(draft: &mut Draft) -> Option<f64> {
    let lever = |bounds: &crate::Bounds| (bounds.centre(), bounds.diagonal());
    let mut system = System {
        surfaces: draft.faces.iter().map(|face| face.surface.clone()).collect(),
        levers: draft.bounds.iter().map(lever).collect(),
        points: draft.vertices.clone(),
        conditions: Vec::new(),
    };
    for (point, faces) in draft.faces_by_vertex().into_iter().enumerate() {
        let analytic = faces.into_iter().filter(|&face| !draft.faces[face].surface.is_free());
        analytic.for_each(|face| system.add_incidence(point, face));
    }
    let mut smooth = Vec::new();
    for (index, edge) in draft.edges.iter().enumerate().filter(|(_, edge)| draft.is_analytic(edge)) {
        edge.ends.into_iter().for_each(|vertex| system.add_touch(vertex, edge.faces));
        let (guide, pair) = (draft.guide(edge), edge.faces.map(|face| system.surfaces[face].clone()));
        let inner = [0.25, 0.5, 0.75].map(|share| {
            let place = (share * (guide.len() - 1) as f64).round() as usize;
            let straight = guide[0].lerp(guide[guide.len() - 1], share);
            settled(pair.iter(), if edge.through.is_empty() { straight } else { guide[place] })
        });
        if inner.iter().all(|&point| pair[0].sine_with(&pair[1], point) <= SMOOTH_SINE) {
            smooth.push((index, system.points.len()));
            for point in inner {
                system.points.push(point);
                edge.faces.into_iter().for_each(|face| system.add_incidence(system.points.len() - 1, face));
                system.add_touch(system.points.len() - 1, edge.faces);
            }
        }
    }
    let error = system.solve();

    let moved = system.conditions.iter().map(|&Condition { point, face, .. }| {
        let [before, after] = [&draft.faces[face].surface, &system.surfaces[face]];
        (before.distance(system.points[point]) - after.distance(system.points[point])).abs()
    });
    let moved = moved.fold(0.0, f64::max);
    draft.faces.iter_mut().zip(&system.surfaces).for_each(|(face, surface)| face.surface = surface.clone());
    draft.vertices.iter_mut().zip(&system.points).for_each(|(vertex, point)| *vertex = *point);
    for (edge, first) in smooth {
        draft.edges[edge].through = system.points[first..first + 3].to_vec();
    }
    (moved <= (LEVERAGE * error + SAME_SURFACE).min(MOST_HEALING)).then_some(moved)
}

/// `motion` is a shift, a turn and two sizes. A sphere stays a sphere, a cylinder a cylinder, and a torus with no hole gets none.
fn moved(surface: &Surface, (centre, size): (Vec3, f64), motion: &Group) -> Surface {
    let ease = if surface.is_plane() { STIFF } else { 1.0 };
    let turn = DQuat::from_scaled_axis(Vec3::from_slice(&motion[3..]) * (ease * STIFF / size));
    let Frame { origin, x, y, z } = surface.frame;
    let origin = origin + (turn * (origin - centre) - (origin - centre)) + Vec3::from_slice(motion) * ease;
    let (first, second) = (motion[6], motion[7]);
    let form = match surface.form {
        Form::Free { .. } => return surface.clone(),
        Form::Plane => Form::Plane,
        Form::Ruled { radius, sin: 0.0, cos } => Form::Ruled { radius: radius + first, sin: 0.0, cos },
        Form::Ruled { radius, sin, cos } => {
            let (sin, cos) = (sin.atan2(cos) + second * STIFF / size).sin_cos();
            Form::Ruled { radius: if radius == 0.0 { 0.0 } else { radius + first }, sin, cos }
        }
        Form::Round { major: 0.0, minor } => Form::Round { major: 0.0, minor: minor + first },
        Form::Round { major, minor } => {
            Form::Round { major: major + if major == minor { first } else { second }, minor: minor + first }
        }
    };
    Surface::new(Frame { origin, x: turn * x, y: turn * y, z: turn * z }, form)
}

impl System {
    fn add_incidence(&mut self, point: usize, face: usize) {
        if apex_at(&self.surfaces[face], self.points[point]).is_some() {
            self.conditions.extend(Vec3::AXES.map(|axis| Condition { point, face, want: Want::Apex(axis) }));
        } else {
            self.conditions.push(Condition { point, face, want: Want::On });
        }
    }

    /// Only if the two faces all but touch at the point.
    fn add_touch(&mut self, point: usize, [face, other]: [usize; 2]) {
        let (at, pair) = (self.points[point], [face, other].map(|face| &self.surfaces[face]));
        if pair[0].sine_with(pair[1], at) <= SMOOTH_SINE && pair.iter().all(|s| apex_at(s, at).is_none()) {
            let size = self.levers[face].1.min(self.levers[other].1);
            let length = pair.iter().fold(size, |least, surface| least.min(surface.local_radius(at)));
            let tangents: [Vec3; 2] = pair[0].normal(at).any_orthonormal_pair().into();
            let wants = tangents.map(|tangent| Want::Touch(other, tangent * length));
            self.conditions.extend(wants.map(|want| Condition { point, face, want }));
        }
    }

    /// The second surface matters only to a touch.
    fn residual(want: Want, point: Vec3, [own, other]: [&Surface; 2]) -> f64 {
        match want {
            Want::On => own.distance(point),
            Want::Apex(axis) => {
                let offsets = own.apexes().map(|v| point - own.apex_point(v));
                offsets
                    .min_by(|a, b| a.length().total_cmp(&b.length()))
                    .map_or(0.0, |offset| offset.dot(axis))
            }
            Want::Touch(_, along) => {
                let (a, b) = (own.normal(point), other.normal(point));
                (a - b * a.dot(b).signum()).dot(along)
            }
        }
    }

    /// The groups of unknowns are the surfaces, and then the points.
    fn linearise(&self) -> Vec<Row> {
        let nudges = |(surface, &lever): (&Surface, &(Vec3, f64))| -> [[Surface; 2]; WIDTH] {
            let motion = |k: usize, step: f64| std::array::from_fn(|j| f64::from(j == k) * step);
            std::array::from_fn(|k| [NUDGE, -NUDGE].map(|step| moved(surface, lever, &motion(k, step))))
        };
        let nudged: Vec<_> = self.surfaces.iter().zip(&self.levers).map(nudges).collect();
        let slope = |[ahead, behind]: [f64; 2]| (ahead - behind) / (2.0 * NUDGE);
        let row = |&Condition { point, face, want }: &Condition| {
            let other = if let Want::Touch(other, _) = want { other } else { face };
            let (at, pair) = (self.points[point], [&self.surfaces[face], &self.surfaces[other]]);
            let by_point = std::array::from_fn(|k| {
                let along = |axis: &Vec3| {
                    slope([NUDGE, -NUDGE].map(|step| Self::residual(want, at + axis * step, pair)))
                };
                Vec3::AXES.get(k).map_or(0.0, along)
            });
            let by_own = |both: &[Surface; 2]| {
                slope(both.each_ref().map(|own| Self::residual(want, at, [own, pair[1]])))
            };
            let by_other = |both: &[Surface; 2]| {
                slope(both.each_ref().map(|its| Self::residual(want, at, [pair[0], its])))
            };
            let mut slopes =
                vec![(self.surfaces.len() + point, by_point), (face, nudged[face].each_ref().map(by_own))];
            slopes.extend((other != face).then(|| (other, nudged[other].each_ref().map(by_other))));
            Row { residual: Self::residual(want, at, pair), slopes }
        };
        self.conditions.iter().map(row).collect()
    }

    /// Ends at the best state that it has seen. Returns the worst residual at the start.
    fn solve(&mut self) -> f64 {
        let mut worst = None;
        let mut best = (f64::INFINITY, self.surfaces.clone(), self.points.clone());
        for _ in 0..ROUNDS {
            let rows = self.linearise();
            worst.get_or_insert_with(|| rows.iter().map(|row| row.residual.abs()).fold(0.0, f64::max));
            let miss = rows.iter().map(|row| row.residual.powi(2)).sum::<f64>().sqrt();
            let is_stuck = best.0 < GOOD_FIT && miss > 0.5 * best.0;
            if miss < best.0 {
                best = (miss, self.surfaces.clone(), self.points.clone());
            }
            if miss <= GOAL * GOOD_FIT || is_stuck || !miss.is_finite() {
                break;
            }
            let damping = (miss * miss).max(LEAST_DAMPING);
            let step = least_squares::step(&rows, self.surfaces.len() + self.points.len(), damping);
            let (motions, shifts) = step.split_at(self.surfaces.len());
            for ((surface, &lever), motion) in self.surfaces.iter_mut().zip(&self.levers).zip(motions) {
                *surface = moved(surface, lever, motion);
            }
            self.points.iter_mut().zip(shifts).for_each(|(point, shift)| *point += Vec3::from_slice(shift));
        }
        (_, self.surfaces, self.points) = best;
        worst.unwrap_or(0.0)
    }
}
