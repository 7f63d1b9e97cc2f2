//! Carries out a plan: steps that compute values and poses, and recovery from the failures among them.

mod algebra;
mod bodies;
mod scene;

pub(crate) use algebra::{method_errors, resting_value};
pub(crate) use bodies::{placed, start_pose, ties_of};
pub(crate) use scene::Scene;

use crate::constraint::Kind;
use crate::error::Error;
use crate::geometry::Pose;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Task, ValueNode};
use crate::numeric::Problem;
use crate::planner::Block;
use crate::solution::Solution;

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Keep(Variable),
    /// Evaluates a definition.
    Define(ConstraintId, Variable),
    /// Solves an equation for one variable.
    Isolate(ConstraintId, Variable),
    /// Runs a constraint's selected method.
    Apply(ConstraintId),
    Check(ConstraintId),
    /// Solves constraints that read each other's outputs.
    Simultaneous(Box<Problem>),
    Place(Body),
    /// Places bodies whose constraints refer to each other in a ring.
    Ring(Box<[Body]>),
    /// Keeps a body at this pose relative to another.
    Carry(Body, Box<(Body, Pose)>),
}

impl Step {
    pub fn of_task(network: &Network, task: Task) -> Step {
        match task {
            Task::Keep(variable) => Step::Keep(variable),
            Task::Place(body) => Step::Place(body),
            Task::Constraint(id) => {
                match (&network.constraint(id).kind, network.selections[id].outputs.first()) {
                    (_, None) => Step::Check(id),
                    (Kind::Definition(defined, _), Some(output)) if defined == output => {
                        Step::Define(id, *output)
                    }
                    (Kind::Methods(_), Some(_)) => Step::Apply(id),
                    (_, Some(output)) => Step::Isolate(id, *output),
                }
            }
        }
    }

    pub fn of_block(network: &Network, block: &Block) -> Result<Step, Error> {
        if let [task] = block[..] {
            return Ok(Step::of_task(network, task));
        }
        let (mut constraints, mut variables, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        for &task in block {
            constraints.extend(if let Task::Constraint(id) = task { Some(id) } else { None });
            for node in network.outputs(task) {
                match node {
                    ValueNode::Variable(variable) => variables.push(variable),
                    ValueNode::Body(body) => bodies.push(body),
                }
            }
        }
        let is_free_of_ring = |body: &Body| {
            let entry = &network.bodies[*body];
            entry.is_free() && entry.reads.bodies.iter().all(|read| bodies.binary_search(read).is_err())
        };
        variables.sort_unstable();
        let defines_one_of_them = |id: &ConstraintId| matches!(network.constraint(*id).kind, Kind::Definition(defined, _) if variables.binary_search(&defined).is_ok());
        if variables.is_empty() && bodies.iter().all(is_free_of_ring) {
            Ok(Step::Ring(bodies.into()))
        } else if bodies.is_empty() && !constraints.iter().all(defines_one_of_them) {
            Ok(Step::Simultaneous(Box::new(Problem::of_variables(network, variables, constraints))))
        } else {
            Err(Error::Cycle { variables, bodies })
        }
    }

    /// The steps of blocks from a committed network, which has no cycle that is an error.
    pub fn of_blocks(network: &Network, blocks: &[Block]) -> Vec<Step> {
        blocks.iter().filter_map(|block| Step::of_block(network, block).ok()).collect()
    }

    #[inline]
    pub fn run(&self, network: &Network, solution: &mut Solution) {
        match self {
            Step::Keep(variable) => solution.values[variable.index()] = solution.given[variable.index()],
            Step::Define(id, variable) => algebra::define(network, solution, *id, *variable),
            Step::Isolate(id, variable) => algebra::isolate(network, solution, *id, *variable),
            Step::Apply(id) => algebra::apply(network, solution, *id),
            Step::Check(id) => check(network, solution, *id),
            Step::Simultaneous(problem) => algebra::solve_together(network, solution, problem),
            Step::Place(body) => bodies::place_body(network, solution, *body, |_| true),
            Step::Ring(ring) => bodies::place_ring(network, solution, ring),
            Step::Carry(body, ride) => {
                let (carrier, relative) = &**ride;
                solution.poses[body.index()] = solution.poses[carrier.index()].compose(relative);
            }
        }
    }
}

pub(crate) fn run(network: &Network, solution: &mut Solution, steps: &[Step]) {
    steps.iter().for_each(|step| step.run(network, solution));
}

pub(crate) fn check(network: &Network, solution: &mut Solution, id: ConstraintId) {
    let holds = Scene::new(network, solution).holds(id);
    solution.record(network, id, holds);
}
