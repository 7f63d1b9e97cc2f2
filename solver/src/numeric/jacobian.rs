//! The derivatives of a problem's residuals.

use glam::DVec3 as Vec3;

use super::problem::Unknown;
use super::trial::{Row, Trial};
use crate::geometry::{Pose, Velocity};
use crate::run::Scene;
use crate::tolerance::{DIFFERENCE_STEP, NOISE};

impl Trial<'_> {
    /// Puts the solution at `x`, and gives the derivatives there.
    pub fn jacobian(&mut self, x: &[f64]) -> Vec<Row> {
        self.jacobian_above(x, NOISE)
    }

    /// Leaves out a slope that changes its residual by less than the share `noise` of its terms, so that a
    /// symmetric pose stays symmetric.
    pub fn jacobian_above(&mut self, x: &[f64], noise: f64) -> Vec<Row> {
        self.go_to(x);
        let mut rows = vec![Row::new(); self.offsets.last().copied().unwrap_or(0)];
        let mut probe = x.to_vec();
        for (number, influence) in self.problem.influences.iter().enumerate() {
            self.differentiate_mates(number, x, noise, &mut rows);
            if !influence.constraints.is_empty() {
                self.take_differences((number, &influence.constraints), &mut probe, noise, &mut rows);
            }
        }
        rows
    }

    /// The same by differences alone.
    pub(super) fn differences(&mut self, x: &[f64]) -> Vec<Row> {
        self.go_to(x);
        let (mut rows, mut probe) = (vec![Row::new(); self.offsets.last().copied().unwrap_or(0)], x.to_vec());
        for (number, influence) in self.problem.influences.iter().enumerate() {
            let constraints: Vec<usize> = influence.all_constraints().collect();
            self.take_differences((number, &constraints), &mut probe, NOISE, &mut rows);
        }
        rows
    }

    /// Exactly, for the mates that a body carries one element of.
    fn differentiate_mates(&self, number: usize, x: &[f64], noise: f64, rows: &mut [Row]) {
        let influence = &self.problem.influences[number];
        let Unknown::Body(body) = influence.unknown else { return };
        let (base, scene) = (&self.bases[number], Scene::new(self.network, self.solution));
        let rotation = self.rotation(number, x);
        let turns = [base.x, base.y, base.z].map(|axis| turning_rate(rotation, axis / self.lever));
        let negligible = noise * (self.extent + self.lever) / (DIFFERENCE_STEP * self.lever);
        for &(constraint, side) in &influence.mates {
            let Some(mate) = self.network.constraint(self.problem.constraints[constraint]).as_mate() else {
                continue;
            };
            let (relation, loci) = scene.relate(mate);
            let space = self.network.shared_space(mate.elements);
            let parent = self.network.bodies[body].parent.filter(|parent| Some(*parent) != space);
            let frame = parent.map_or(Pose::IDENTITY, |parent| scene.pose_in(parent, space));
            let handedness = if parent.is_some() && frame.is_mirrored() { -1.0 } else { 1.0 };
            let centre = frame.point(self.solution.pose(body).origin);
            let rows = &mut rows[self.offsets[constraint]..];
            for (place, column) in influence.columns.clone().enumerate() {
                let (shift, turn) = match place {
                    0..3 => (frame.direction(Vec3::AXES[place]), Vec3::ZERO),
                    _ => (Vec3::ZERO, frame.direction(turns[place - 3]) * handedness),
                };
                let [aim, reach] = relation.slopes(&loci, side, &Velocity { shift, turn, centre });
                let slopes = (aim * self.lever).to_array().into_iter().chain(reach.to_array());
                for (row, slope) in rows.iter_mut().zip(slopes).filter(|(_, slope)| slope.abs() > negligible)
                {
                    row.reserve(influence.columns.len() - place);
                    row.push((column, slope));
                }
            }
        }
    }

    /// Central differences, or one-sided ones at the edge of a function's domain. They serve where an
    /// unknown acts through formulas, procedures or the placement of other bodies, which may have corners.
    fn take_differences(
        &mut self,
        (number, constraints): (usize, &[usize]),
        x: &mut [f64],
        noise: f64,
        rows: &mut [Row],
    ) {
        let influence = &self.problem.influences[number];
        let mut samples = [Vec::new(), Vec::new(), Vec::new()];
        for column in influence.columns.clone() {
            let (here, step) = (x[column], DIFFERENCE_STEP * self.scale(influence, x[column]));
            for (sample, offset) in samples.iter_mut().zip([step, -step, 0.0]) {
                x[column] = here + offset;
                self.write(number, x);
                influence
                    .steps
                    .iter()
                    .for_each(|step| self.problem.steps[*step].run(self.network, self.solution));
                sample.clear();
                constraints.iter().for_each(|constraint| self.append_residuals(*constraint, sample));
            }
            let affected = constraints.iter().flat_map(|&c| self.offsets[c]..self.offsets[c + 1]);
            for (k, row) in affected.enumerate() {
                let [(ahead, _), (behind, _), (here, size)] = [0, 1, 2].map(|sample| samples[sample][k]);
                let changes = [(ahead - behind) / 2.0, ahead - here, here - behind];
                if let Some(change) = changes.into_iter().find(|change| change.is_finite())
                    && change.abs() > noise * size
                {
                    rows[row].push((column, change / step));
                }
            }
        }
    }
}

/// The angular velocity of a body whose rotation vector is `rotation` and changes at `rate`.
fn turning_rate(rotation: Vec3, rate: Vec3) -> Vec3 {
    /// Below this angle the closed forms cancel, and their limits are exact enough.
    const SMALL: f64 = 1e-4;
    let (first, second) = match rotation.length() {
        angle if angle < SMALL => (0.5, 1.0 / 6.0),
        angle => (2.0 * ((angle / 2.0).sin() / angle).powi(2), (angle - angle.sin()) / angle.powi(3)),
    };
    let across = rotation.cross(rate);
    rate + across * first + rotation.cross(across) * second
}
