//! The last search for a loop. Its starts are placed by the closed forms, so that every mate but the closing
//! ones holds, where a plain restart of Newton's method would tumble the links and lose them.

use std::f64::consts::PI;

use glam::DVec3 as Vec3;
use rustc_hash::FxHashSet;

use crate::geometry::{Pose, Tie};
use crate::ids::Body;
use crate::loops::{Cluster, Polygon};
use crate::network::{Network, Task};
use crate::numeric::{Problem, Root, disturbance};
use crate::planner::order;
use crate::run::{Scene, Step, placed, start_pose, ties_of};
use crate::solution::Solution;

/// The starts of all bodies together, which bounds the time that a hopeless search takes.
const BUDGET: usize = 192;
const MOST_STARTS: usize = 60;
const FEWEST_STARTS: usize = 3;
/// A tilt that turns no face over, in radians.
const SLIGHT_TILT: f64 = 0.8;

/// Leaves the bodies, which are sorted, at a root or anywhere.
pub(super) fn scatter(
    network: &Network,
    solution: &mut Solution,
    problem: &Problem,
    (bodies, closer): (&[Body], Body),
) -> Option<Root> {
    let cluster = Cluster::around(network, solution, closer, &mut FxHashSet::default());
    if Polygon::of(network, solution, &cluster).and_then(|polygon| polygon.close(network, solution)).is_some()
        && let Some(root) = problem.solve_nearby(network, solution, false)
    {
        return Some(root);
    }
    let blocks = order(network, bodies.iter().copied().map(Task::Place), |_| true);
    let starts = (BUDGET / bodies.len()).clamp(FEWEST_STARTS, MOST_STARTS);
    (0..starts).find_map(|round| {
        for &task in blocks.iter().flatten() {
            match task {
                Task::Place(body) if bodies.binary_search(&body).is_ok() => {
                    // Turning a part over comes last, since the file may only have forgotten to forbid it.
                    let start = scattered(&Scene::new(network, solution), body, round, 3 * round / starts);
                    solution.poses[body.index()] = placed(network, solution, body, start, |_| true).0.0;
                }
                _ => Step::of_task(network, task).run(network, solution),
            }
        }
        problem.solve_nearby(network, solution, false)
    })
}

/// The body's start, turned about its z axis, and with a `boldness` of 1 or 2 tilted and shifted too.
fn scattered(scene: &Scene, body: Body, round: usize, boldness: usize) -> Pose {
    let start = start_pose(scene, body).unwrap_or(Pose::IDENTITY);
    let arbitrary =
        |first: usize| Vec3::from([0, 1, 2].map(|k| disturbance(round, 9 * body.index() + first + k)));
    let ties = ties_of(scene, body);
    let size =
        ties.iter().map(|tie| tie.other().point.distance(start.origin)).fold(Tie::lever(&ties), f64::max);
    let (tilt, shift) = [(0.0, 0.0), (SLIGHT_TILT, size), (PI, 2.0 * size)][boldness];
    let turned = start.rotated(start.z * (PI * arbitrary(0).x)).rotated(arbitrary(3) * tilt);
    Pose { origin: start.origin + arbitrary(6) * shift, ..turned }
}
