//! The constraints' derivatives at the solution, in echelon form. Later bodies are eliminated first, so
//! the rows that end up with a body say how it is held while all earlier ones stand still.

use std::cmp::Reverse;

use super::bending::restrain_by_bends;
use super::echelon::Echelon;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Task, ValueNode};
use crate::numeric::{Mobility, Problem, Row, Trial, Unknown};
use crate::planner::order;
use crate::run::Scene;
use crate::solution::Solution;

/// A shift, then a turn about the body's own axes times the lever.
pub(super) type Twist = [f64; 6];

pub(crate) struct Linearisation<'a> {
    pub(super) network: &'a Network,
    pub(super) solution: &'a Solution,
    pub(super) lever: f64,
    /// Each body, with the directions in which it cannot move.
    pub(super) restraints: Vec<(Body, Vec<Twist>)>,
    pub redundant: Vec<ConstraintId>,
}

impl<'a> Linearisation<'a> {
    /// Covers the bodies that their own constraints may leave freedom, and those that depend on them.
    pub fn of_loose_bodies(network: &'a Network, solution: &'a Solution) -> Linearisation<'a> {
        let loose = network.bodies.keys().filter(|body| !solution.holds[body.index()].is_unique());
        let nodes = network.downstream(loose.map(ValueNode::Body));
        let mut constraints: Vec<_> = nodes.iter().flat_map(|node| network.constraints_on(*node)).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let bodies = nodes.into_iter().filter_map(ValueNode::body);
        Linearisation::new(network, solution, bodies.collect(), Vec::new(), constraints)
    }

    pub fn of_everything(network: &'a Network, solution: &'a Solution) -> Linearisation<'a> {
        let stays = network.variables.keys().filter(|v| network.has_stay(*v));
        let is_movable = |node: ValueNode| node.variable().filter(|variable| network.is_movable(*variable));
        let mut variables: Vec<Variable> =
            network.downstream(stays.map(ValueNode::Variable)).into_iter().filter_map(is_movable).collect();
        variables.extend(
            network
                .upstream(variables.iter().copied().map(ValueNode::Variable))
                .into_iter()
                .filter_map(is_movable),
        );
        variables.sort_unstable();
        variables.dedup();
        Linearisation::new(
            network,
            solution,
            network.bodies.keys().collect(),
            variables,
            network.live_constraints().collect(),
        )
    }

    fn new(
        network: &'a Network,
        solution: &'a Solution,
        mut bodies: Vec<Body>,
        variables: Vec<Variable>,
        mut constraints: Vec<ConstraintId>,
    ) -> Linearisation<'a> {
        let mut result =
            Linearisation { network, solution, lever: 1.0, restraints: Vec::new(), redundant: Vec::new() };
        bodies.retain(|body| network.bodies[*body].is_free());
        let is_unknown = |node: ValueNode| match node {
            ValueNode::Body(body) => bodies.binary_search(&body).is_ok(),
            ValueNode::Variable(variable) => variables.binary_search(&variable).is_ok(),
        };
        let is_replaced = |task: Task| network.outputs(task).any(is_unknown);
        constraints.retain(|&id| {
            // A required constraint in conflict leaves no freedom; an optional one that gave way does.
            let constraint = network.constraint(id);
            let binds = constraint.is_active()
                && !constraint.is_inequality()
                && (solution.holds(id) || constraint.strength.is_none());
            binds && (network.selections[id].outputs.is_empty() || is_replaced(Task::Constraint(id)))
        });
        if bodies.is_empty() && constraints.is_empty() {
            return result;
        }
        // What says most comes first, so that it is the lesser constraint that is found redundant.
        let scene = Scene::new(network, solution);
        constraints.sort_by_cached_key(|&id| {
            let constraint = network.constraint(id);
            let degree = constraint.as_mate().map_or(0, |mate| scene.relate(mate).0.degree());
            (!solution.holds(id), network.rank(id).level, constraint.implied, Reverse(degree), id)
        });
        let nodes = bodies
            .iter()
            .copied()
            .map(ValueNode::Body)
            .chain(variables.iter().copied().map(ValueNode::Variable));
        let followers =
            order(network, nodes.flat_map(|node| network.consumers(node)), |task| !is_replaced(task));
        let bodies =
            in_placing_order(network, &bodies).into_iter().map(|body| (body, Mobility::Full)).collect();
        let problem = Problem::new(network, bodies, variables.clone(), constraints, Vec::new(), &followers);
        result.eliminate(&problem);
        result
    }

    fn eliminate(&mut self, problem: &Problem) {
        let mut scratch = self.solution.clone();
        let mut trial = Trial::new(problem, self.network, &mut scratch);
        let rows = trial.jacobian(&trial.start.clone());
        self.lever = trial.lever;
        let (mut echelon, mut idle, mut has_dependent_rows) = (Echelon::new(problem), Vec::new(), false);
        for (position, &id) in problem.constraints().iter().enumerate() {
            let constraint = self.network.constraint(id);
            let (mut says_something, mut adds_something) = (constraint.as_mate().is_some(), false);
            for row in &rows[trial.offsets[position]..trial.offsets[position + 1]] {
                let is_new = echelon.insert(row.clone(), constraint.as_mate().is_some()).is_none();
                says_something |= !row.is_empty();
                adds_something |= is_new;
                has_dependent_rows |= !is_new && !row.is_empty();
            }
            let is_exempt = constraint.implied || self.network.is_definition(id) || !self.solution.holds(id);
            if says_something && !adds_something && !is_exempt {
                idle.push(id);
            }
        }
        if has_dependent_rows {
            let needed =
                restrain_by_bends(self.network, self.solution, (problem, &mut trial), &rows, &mut echelon);
            idle.retain(|id| !needed.contains(id));
        }
        idle.sort_unstable();
        self.redundant = idle;
        for (influence, pivots) in problem.influences.iter().zip(echelon.pivots) {
            let Unknown::Body(body) = influence.unknown else { continue };
            let twist = |(_, row): &(usize, Row)| {
                let mut twist = Twist::default();
                for (column, slope) in row.iter().filter(|(column, _)| influence.columns.contains(column)) {
                    twist[column - influence.columns.start] = *slope;
                }
                twist
            };
            self.restraints.push((body, pivots.iter().map(twist).collect()));
        }
        self.restraints.sort_unstable_by_key(|(body, _)| *body);
    }
}

/// The sorted `bodies`, each after those that it is placed against and otherwise in order of creation.
fn in_placing_order(network: &Network, bodies: &[Body]) -> Vec<Body> {
    let blocks = order(network, bodies.iter().copied().map(Task::Place), |_| true);
    let placed = blocks
        .into_iter()
        .flatten()
        .filter_map(|task| if let Task::Place(body) = task { Some(body) } else { None });
    placed.filter(|body| bodies.binary_search(body).is_ok()).collect()
}
