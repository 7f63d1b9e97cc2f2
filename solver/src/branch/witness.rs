//! Tells whether two solutions of the same equations have the same handedness. The determinant of their
//! derivatives changes sign only where two solutions meet, so neighbouring solutions have opposite signs.

use nalgebra::DMatrix;

use crate::geometry::Tie;
use crate::ids::Body;
use crate::network::Network;
use crate::numeric::{Problem, Trial};
use crate::run::{Scene, ties_of};
use crate::solution::Solution;
use crate::tolerance::SIGNLESS;

/// A dense determinant takes cubic time, so larger clusters are followed by their poses alone.
const MOST_COLUMNS: usize = 96;

#[derive(Clone, Debug)]
pub(crate) enum Witness {
    /// The slope of the one equation that a closed form solved.
    Side(f64),
    Slopes(DMatrix<f64>),
    None,
}

impl Witness {
    pub fn of(problem: &Problem, network: &Network, solution: &mut Solution) -> Witness {
        if problem.width() > MOST_COLUMNS {
            return Witness::None;
        }
        let mut trial = Trial::new(problem, network, solution);
        let rows = trial.jacobian(&trial.start.clone());
        let mut slopes = DMatrix::zeros(rows.len(), problem.width());
        for (index, row) in rows.iter().enumerate() {
            row.iter().for_each(|(column, slope)| slopes[(index, *column)] = *slope);
        }
        Witness::Slopes(slopes)
    }

    /// Of a body that closed forms placed.
    pub fn of_body(network: &Network, solution: &Solution, body: Body) -> Witness {
        let ties = ties_of(&Scene::new(network, solution), body);
        let slopes: Vec<_> =
            ties.iter().map(|tie| tie.slopes(&solution.pose(body), Tie::lever(&ties))).collect();
        Witness::Slopes(DMatrix::from_fn(6 * ties.len(), 6, |row, column| slopes[row / 6][column][row % 6]))
    }

    /// The product of the two determinants, which redundant equations and free unknowns leave defined.
    /// `None` if the two are not of the same equations.
    pub fn product(&self, other: &Witness) -> Option<f64> {
        match (self, other) {
            (Witness::Side(a), Witness::Side(b)) => Some(a * b),
            (Witness::Slopes(a), Witness::Slopes(b)) if a.shape() == b.shape() => {
                let (mut product, floor) = (a.tr_mul(b), SIGNLESS * a.amax().max(b.amax()).powi(2));
                let mut sign_and_size = 1.0;
                (0..product.nrows()).for_each(|k| product[(k, k)] += floor);
                let factors = product.lu();
                // Each freedom adds a factor of `floor`, and a few dozen of them would underflow.
                for pivot in factors.u().diagonal().iter() {
                    sign_and_size *=
                        if pivot.abs() > floor / SIGNLESS.sqrt() { *pivot } else { pivot.signum() };
                }
                Some(sign_and_size * factors.p().determinant::<f64>())
            }
            _ => None,
        }
    }

    pub fn is_opposed_to(&self, other: &Witness) -> bool {
        self.product(other).is_some_and(|product| product < 0.0)
    }
}
