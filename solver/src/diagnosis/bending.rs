//! Second derivatives, for where constraints touch. A circle and its tangent have the same slope, but they
//! part as soon as anything moves along them: neither is redundant, and the motion is no freedom.

use std::collections::BTreeMap;

use nalgebra::{Matrix3, Vector3};
use rustc_hash::FxHashSet;

use super::echelon::Echelon;
use crate::ids::ConstraintId;
use crate::network::Network;
use crate::numeric::{Problem, Row, Trial, Unknown, along, disturbance, subtract};
use crate::solution::Solution;
use crate::tolerance::{BENDING_STEP, FLAT_BEND, FREE_MOTION, LEAST_BEND, NEW_BEND};

/// A point has three directions in which constraints can part.
const MOTIONS: usize = 3;

/// Adds the restraints that only second derivatives show, and returns the constraints that give them.
/// `rows` are the first derivatives, which `echelon` holds.
pub(super) fn restrain_by_bends(
    network: &Network,
    solution: &Solution,
    (problem, trial): (&Problem, &mut Trial),
    rows: &[Row],
    echelon: &mut Echelon,
) -> FxHashSet<ConstraintId> {
    let mut needed = FxHashSet::default();
    let Some(motions) = free_motions(solution, problem, echelon) else { return needed };
    let mut bends_over = |step: f64| -> Vec<Bend> {
        let rests = dependent_rows(network, (problem, trial), rows.to_vec(), (&motions, step)).into_iter();
        rests.filter(|(id, _)| solution.holds(*id)).map(|(id, rest)| Bend::new(id, &rest, &motions)).collect()
    };
    let bends = bends_over(BENDING_STEP);
    if !bends.iter().any(Bend::is_telling) {
        return needed;
    }
    // What comes of rounding or of third derivatives changes with the step, and a true bend does not.
    for (bend, again) in bends.iter().zip(bends_over(4.0 * BENDING_STEP)) {
        if bend.is_telling() && (bend.form - again.form).amax() < NEW_BEND * bend.form.amax() {
            for restraint in bend.restraints() {
                if echelon.insert_above(restraint, NEW_BEND, echelon.body_columns).is_none() {
                    needed.insert(bend.id);
                }
            }
        }
    }
    needed
}

/// What is left of the rows that follow from others, when each carries its change along each motion in further
/// columns through the same elimination.
fn dependent_rows(
    network: &Network,
    (problem, trial): (&Problem, &mut Trial),
    mut rows: Vec<Row>,
    (motions, step): (&[Vec<f64>; MOTIONS], f64),
) -> Vec<(ConstraintId, Row)> {
    let mut carrying = Echelon::new(problem);
    for (index, motion) in motions.iter().enumerate() {
        let [ahead, behind] = [step, -step].map(|step| {
            let x = trial.start.iter().zip(motion).map(|(start, rate)| start + step * trial.lever * rate);
            trial.jacobian_above(&x.collect::<Vec<_>>(), 0.0)
        });
        let first = (index + 1) * problem.width();
        for (row, (ahead, behind)) in rows.iter_mut().zip(ahead.iter().zip(&behind)) {
            // A slight change is no cancellation here, so nothing is dropped.
            let mut change: BTreeMap<usize, f64> = ahead.iter().copied().collect();
            behind.iter().for_each(|(column, slope)| *change.entry(*column).or_default() -= slope);
            let of_bodies = change.range(..carrying.body_columns).filter(|(_, change)| **change != 0.0);
            row.extend(of_bodies.map(|(column, change)| (first + column, change / (2.0 * step))));
        }
    }
    let owners = problem.constraints().iter().zip(trial.offsets.windows(2));
    let owners = owners.flat_map(|(id, ends)| std::iter::repeat_n(*id, ends[1] - ends[0]));
    let rest = |(id, row)| Some((id, carrying.insert(row, network.constraint(id).as_mate().is_some())?));
    owners.zip(rows).filter_map(rest).collect()
}

/// Arbitrary motions that the first derivatives allow, with no entry above 1. `None` if there are none.
fn free_motions(solution: &Solution, problem: &Problem, echelon: &Echelon) -> Option<[Vec<f64>; MOTIONS]> {
    let mut is_moving = false;
    let motions = std::array::from_fn(|index| {
        let mut wish = vec![0.0; problem.width()];
        for influence in &problem.influences {
            if matches!(influence.unknown, Unknown::Body(body) if !solution.holds[body.index()].is_unique()) {
                influence.columns.clone().for_each(|column| wish[column] = disturbance(index + 1, column));
            }
        }
        let mut motion = echelon.free_motion(wish);
        let size = motion.iter().fold(0.0, |size: f64, rate| size.max(rate.abs()));
        is_moving |= size > 0.0;
        motion.iter_mut().filter(|_| size > 0.0).for_each(|rate| *rate /= size);
        motion
    });
    is_moving.then_some(motions)
}

/// The second derivatives of a row that has no first one left.
struct Bend {
    id: ConstraintId,
    /// How the row changes along each motion.
    rows: [Row; MOTIONS],
    /// The same as a quadratic form in the motions.
    form: Matrix3<f64>,
}

impl Bend {
    fn new(id: ConstraintId, rest: &Row, motions: &[Vec<f64>; MOTIONS]) -> Bend {
        let width = motions[0].len();
        let rows: [Row; MOTIONS] = std::array::from_fn(|index| {
            let own = rest.iter().filter(|(column, _)| column / width == index + 1);
            own.map(|(column, slope)| (column % width, *slope)).collect()
        });
        let form =
            Matrix3::from_fn(|i, j| (along(&rows[i], &motions[j]) + along(&rows[j], &motions[i])) / 2.0);
        Bend { id, rows, form }
    }

    /// The motions are free only to rounding, and so pick up a little of the rest of the rows.
    fn is_telling(&self) -> bool {
        let steepest = self.rows.iter().flatten().fold(0.0, |most: f64, (_, slope)| most.max(slope.abs()));
        self.form.amax() > LEAST_BEND.max(FREE_MOTION * steepest)
    }

    fn restraints(&self) -> Vec<Row> {
        let size = self.form.amax();
        let combined = |shares: Vector3<f64>| {
            self.rows
                .iter()
                .zip(&shares)
                .fold(Row::new(), |sum, (row, share)| subtract(&sum, -share / size, row))
        };
        let eigen = (self.form / size).symmetric_eigen();
        let axis = |index: usize| eigen.eigenvectors.column(index);
        let ((up, most), (down, least)) = (eigen.eigenvalues.argmax(), eigen.eigenvalues.argmin());
        if most > FLAT_BEND && least < -FLAT_BEND {
            // Two branches cross, as in a flat parallelogram. Either is a true motion, so one freedom goes.
            let shares = axis(up) * (-least).sqrt() + axis(down) * most.sqrt();
            return vec![combined(shares / (most * -least).sqrt())];
        }
        let bent = (0..MOTIONS).filter(|index| eigen.eigenvalues[*index].abs() > FLAT_BEND);
        bent.map(|index| combined(axis(index) / eigen.eigenvalues[index].abs().sqrt())).collect()
    }
}
