//! The constraints' derivatives at the solution, in echelon form. Later bodies are eliminated first, so
//! the rows that end up with a body say how it is held while all earlier ones stand still.

use std::cmp::Reverse;

use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Node, Task};
use crate::numeric::{Mobility, Problem, Row, Trial, Unknown, subtract};
use crate::planner::order;
use crate::run::Scene;
use crate::solution::Solution;
use crate::tolerance::FREE_MOTION;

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

/// The rows whose first entries lie in the columns of one unknown, each with the column that it clears.
type Pivots = Vec<(usize, Row)>;

impl<'a> Linearisation<'a> {
    /// Covers the bodies that have freedom by their own constraints, and those that depend on them.
    pub fn of_loose_bodies(network: &'a Network, solution: &'a Solution) -> Linearisation<'a> {
        let loose = network.bodies.keys().filter(|body| solution.holds[body.index()].loose);
        let nodes = network.downstream(loose.map(Node::Body));
        let mut constraints: Vec<_> = nodes.iter().flat_map(|node| network.constraints_on(*node)).collect();
        constraints.sort_unstable();
        constraints.dedup();
        let bodies = nodes.into_iter().filter_map(Node::body);
        Linearisation::new(network, solution, bodies.collect(), Vec::new(), constraints)
    }

    pub fn of_everything(network: &'a Network, solution: &'a Solution) -> Linearisation<'a> {
        let stays = network.variables.keys().filter(|v| network.has_stay(*v));
        let is_movable = |node: Node| node.variable().filter(|variable| network.is_movable(*variable));
        let mut variables: Vec<Variable> =
            network.downstream(stays.map(Node::Variable)).into_iter().filter_map(is_movable).collect();
        variables.extend(
            network
                .upstream(variables.iter().copied().map(Node::Variable))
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
        let is_unknown = |node: Node| match node {
            Node::Body(body) => bodies.binary_search(&body).is_ok(),
            Node::Variable(variable) => variables.binary_search(&variable).is_ok(),
        };
        let is_replaced = |task: Task| network.outputs(task).any(is_unknown);
        constraints.retain(|&id| {
            // A required constraint in conflict leaves no freedom; an optional one that gave way does.
            let constraint = network.constraint(id);
            let binds = constraint.is_active() && (solution.holds(id) || constraint.strength.is_none());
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
        let nodes =
            bodies.iter().copied().map(Node::Body).chain(variables.iter().copied().map(Node::Variable));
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
        let mut rows = trial.jacobian(&trial.start.clone());
        self.lever = trial.lever;
        let influences = problem.influences.iter().enumerate();
        let unknown_of: Vec<usize> =
            influences.flat_map(|(number, of)| of.columns.clone().map(move |_| number)).collect();
        let body_columns =
            6 * problem.influences.iter().filter(|of| matches!(of.unknown, Unknown::Body(_))).count();
        let mut pivots = vec![Pivots::new(); problem.influences.len()];
        for (position, &id) in problem.constraints().iter().enumerate() {
            let constraint = self.network.constraint(id);
            let (mut says_something, mut adds_something) = (constraint.as_mate().is_some(), false);
            // A mate moves no variable, but the equations after it must see how it passes one on to its body.
            let reach = if constraint.as_mate().is_some() { body_columns } else { usize::MAX };
            for row in &mut rows[trial.offsets[position]..trial.offsets[position + 1]] {
                says_something |= !row.is_empty();
                // Geometric rows are of order one and noisy. Those of equations may have any scale, and are
                // exact enough for cancellation alone to tell when they are dependent.
                let is_geometric = row.first().is_some_and(|(column, _)| *column < body_columns);
                let of_bodies = row.iter().take_while(|(column, _)| *column < body_columns);
                let size = of_bodies.fold(1.0, |size: f64, (_, slope)| size.max(slope.abs()));
                let negligible = if is_geometric { FREE_MOTION * size } else { 0.0 };
                adds_something |= insert(std::mem::take(row), negligible, reach, &unknown_of, &mut pivots);
            }
            let is_exempt = constraint.implied || self.network.is_definition(id) || !self.solution.holds(id);
            if says_something && !adds_something && !is_exempt {
                self.redundant.push(id);
            }
        }
        self.redundant.sort_unstable();
        for (influence, pivots) in problem.influences.iter().zip(pivots) {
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

/// Reduces a row by the pivots, and makes it one if anything is left of it in the columns before `reach`.
fn insert(mut row: Row, negligible: f64, reach: usize, unknown_of: &[usize], pivots: &mut [Pivots]) -> bool {
    while let Some(&(first, _)) = row.first().filter(|(column, _)| *column < reach) {
        let unknown = unknown_of[first];
        for (column, pivot) in &pivots[unknown] {
            let slope_in = |row: &Row| row.iter().find(|entry| entry.0 == *column).map(|entry| entry.1);
            if let Some((own, theirs)) = slope_in(&row).zip(slope_in(pivot)) {
                row = subtract(&row, own / theirs, pivot);
            }
        }
        let own = row.partition_point(|(column, _)| unknown_of[*column] == unknown);
        match row[..own].iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
            Some(&(column, slope)) if slope.abs() > negligible => {
                pivots[unknown].push((column, row));
                return true;
            }
            _ => drop(row.drain(..own)),
        }
    }
    false
}
