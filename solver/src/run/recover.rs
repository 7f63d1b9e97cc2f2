//! Mends the constraints that the steps left broken, strongest first, by a numerical solve of just what
//! lies upstream of each and can give way. This is where geometric loops are closed, where equations on
//! distances move things, and where the planner's counting is corrected when equations are dependent.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Step, check, run};
use crate::constraint::Kind;
use crate::geometry::{Hold, Pose};
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Node, Rank, Task};
use crate::numeric::Problem;
use crate::planner::order;
use crate::solution::{Failure, Solution};

/// How much may move, in the order of trying.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// The bodies that the broken constraints place.
    Movers,
    /// Also the bodies upstream that have freedom left.
    Bodies,
    /// Also the variables upstream whose stays are weak enough.
    Variables,
}

/// The unknowns of one attempt.
#[derive(Default, PartialEq)]
struct Yielding {
    bodies: Vec<Body>,
    variables: Vec<Variable>,
    /// The planned constraints upstream, when variables move.
    equations: Vec<ConstraintId>,
}

impl Yielding {
    fn nodes(&self) -> impl Iterator<Item = Node> {
        self.bodies.iter().copied().map(Node::Body).chain(self.variables.iter().copied().map(Node::Variable))
    }

    /// Whether the numerical solve stands in for this task.
    fn replaces(&self, task: Task) -> bool {
        match task {
            Task::Place(body) => self.bodies.binary_search(&body).is_ok(),
            Task::Constraint(id) => self.equations.binary_search(&id).is_ok(),
            Task::Keep(_) => false,
        }
    }

    fn constraints<'a>(&'a self, network: &'a Network) -> impl Iterator<Item = ConstraintId> {
        self.bodies.iter().flat_map(|body| &network.bodies[*body].mates).chain(&self.equations).copied()
    }
}

struct Recovery<'a> {
    network: &'a Network,
    solution: &'a mut Solution,
    /// The constraints that hold only because of an earlier attempt.
    mended: FxHashSet<ConstraintId>,
    queue: BTreeSet<(Rank, ConstraintId)>,
}

/// Undoes any earlier recovery and starts afresh, so that the outcome depends on the declarations alone.
pub(crate) fn recover(network: &Network, solution: &mut Solution) {
    let earlier = std::mem::take(&mut solution.yielded);
    solution.strayed |= !earlier.is_empty();
    let blocks = order(network, earlier.into_iter().map(|node| network.producer(node)), |_| true);
    run(network, solution, &Step::of_blocks(network, &blocks));

    // The planner's verdict on an optional equation stands, unless one that it relied on has failed.
    let plan_is_sound = solution.broken_constraints().all(|id| network.selections[id].outputs.is_empty());
    let is_overruled =
        |id| plan_is_sound && network.constraint(id).strength.is_some() && network.is_outranked(id);
    let open =
        solution.broken_constraints().filter(|id| network.constraint(*id).is_active() && !is_overruled(*id));
    let queue = open.map(|id| (network.rank(id), id)).collect();
    let mut recovery = Recovery { network, solution, mended: FxHashSet::default(), queue };
    let mut tried = FxHashSet::default();
    while let Some((_, id)) = recovery.queue.pop_first() {
        if !recovery.solution.holds(id) && tried.insert(id) {
            recovery.mend(id);
        }
    }
    solution.strayed |= !solution.yielded.is_empty();
    solution.needs_recovery = false;
}

/// The nodes that recovery might move if one of the constraints broke.
pub(crate) fn could_yield(network: &Network, solution: &Solution, constraints: &[ConstraintId]) -> Vec<Node> {
    let reads = |id: &ConstraintId| network.constraints[*id].reads.nodes();
    let equations = constraints.iter().filter(|id| moves_variables(network, **id));
    let mut nodes = network.upstream(equations.flat_map(reads));
    nodes.retain(|node| matches!(node, Node::Variable(v) if network.is_movable(*v) && network.variables[*v].stay.is_some()));
    let is_loose = |node: &Node| matches!(node, Node::Body(body) if solution.holds[body.index()].loose);
    nodes.extend(network.upstream(constraints.iter().flat_map(reads)).into_iter().filter(is_loose));
    nodes
}

/// Geometric constraints move bodies only, and a definition without a value is no reason to move anything.
fn moves_variables(network: &Network, id: ConstraintId) -> bool {
    network.constraint(id).as_mate().is_none() && !network.is_forward_definition(id)
}

impl Recovery<'_> {
    fn mend(&mut self, id: ConstraintId) {
        if self.network.is_forward_definition(id) {
            return;
        }
        let mut last = Yielding::default();
        for scope in [Scope::Movers, Scope::Bodies, Scope::Variables] {
            let mut targets = vec![id];
            loop {
                let yielding = self.yielding(scope, &targets);
                if targets.len() == 1 && (yielding == last || yielding.nodes().next().is_none()) {
                    break;
                }
                let outcome = self.attempt(&yielding, &targets);
                if targets.len() == 1 {
                    last = yielding;
                }
                match outcome {
                    Ok(()) => return self.mended.extend(targets),
                    Err(also) if also.is_empty() => break,
                    Err(also) => targets.extend(also),
                }
            }
        }
    }

    /// `targets[0]` is the constraint being mended.
    fn yielding(&self, scope: Scope, targets: &[ConstraintId]) -> Yielding {
        let (network, solution) = (self.network, &*self.solution);
        let mut yielding = Yielding::default();
        yielding.bodies.extend(targets.iter().filter_map(|id| Some(network.constraints[*id].mover?.0)));
        let upstream = match scope {
            Scope::Movers => Vec::new(),
            _ => network.upstream(targets.iter().flat_map(|id| network.constraints[*id].reads.nodes())),
        };
        let frees_variables =
            scope == Scope::Variables && targets.iter().any(|id| moves_variables(network, *id));
        for node in upstream {
            match node {
                Node::Body(body) if solution.holds[body.index()].loose => yielding.bodies.push(body),
                Node::Variable(variable) if frees_variables && network.is_movable(variable) => {
                    let has_moved = solution.values[variable.index()] != solution.given[variable.index()];
                    if has_moved || network.stay_rank(variable) > network.rank(targets[0]) {
                        yielding.variables.push(variable);
                    }
                    yielding.equations.extend(network.sources[variable].producer);
                }
                _ => {}
            }
        }
        if yielding.variables.iter().all(|variable| network.variables[*variable].definition.is_some()) {
            (yielding.variables, yielding.equations) = Default::default();
        }
        // Where closed forms had no choice to make, their failure is final.
        let has_options =
            |body: &Body| solution.holds[body.index()].loose || solution.holds[body.index()].chosen;
        if yielding.variables.is_empty() && !yielding.bodies.iter().any(has_options) {
            yielding.bodies.clear();
        }
        yielding.bodies.sort_unstable();
        yielding.bodies.dedup();
        yielding.equations.sort_unstable();
        yielding.equations.dedup();
        yielding
    }

    /// Solves for the targets and updates all downstream. If that cannot be kept, it restores the solution
    /// and returns the further constraints, if any, that must be solved together with the targets.
    fn attempt(&mut self, yielding: &Yielding, targets: &[ConstraintId]) -> Result<(), Vec<ConstraintId>> {
        let (network, solution) = (self.network, &mut *self.solution);
        let level = network.rank(targets[0]).level;
        let consumers = yielding.nodes().flat_map(|node| network.consumers(node));
        let followers = order(network, consumers, |task| !yielding.replaces(task));
        let tasks = || followers.iter().flatten().copied();
        let nodes: Vec<Node> =
            yielding.nodes().chain(tasks().flat_map(|task| network.outputs(task))).collect();
        let affected =
            yielding.constraints(network).chain(tasks().flat_map(|task| network.constraints_of(task)));
        let is_guarded = |id: &ConstraintId| {
            network.constraint(*id).is_active() && network.rank(*id).level <= level && solution.holds(*id)
        };
        let affected: Vec<ConstraintId> = affected.collect();
        let mut guarded: Vec<ConstraintId> = affected.iter().copied().filter(is_guarded).collect();
        guarded.retain(|id| !targets.contains(id));
        guarded.sort_unstable();
        solution.yielded.extend(nodes.iter().copied());

        let entangled: Vec<_> = guarded.iter().copied().filter(|id| self.mended.contains(id)).collect();
        if !entangled.is_empty() {
            return Err(entangled);
        }
        let (mut rows, mut optional) = (targets.to_vec(), Vec::new());
        for id in yielding.constraints(network).filter(|id| solution.holds(*id) && !targets.contains(id)) {
            if network.rank(id).level <= level {
                rows.push(id);
            } else if matches!(network.constraint(id).kind, Kind::Compare(..)) {
                optional.push(id);
            }
        }
        let is_target_of = |body: Body| network.bodies[body].mates.iter().any(|id| targets.contains(id));
        let keeps_heading = |body: Body| solution.holds[body.index()].headed && !is_target_of(body);
        let bodies = yielding.bodies.iter().map(|&body| (body, keeps_heading(body))).collect();
        let problem = Problem::new(network, bodies, yielding.variables.clone(), rows, optional, &followers);

        let before = Snapshot::take(solution, &nodes);
        let solved = if yielding.variables.is_empty() {
            problem.solve_nearest(network, solution)
        } else {
            problem.solve_by_priority(network, solution)
        };
        if solved {
            run(network, solution, &Step::of_blocks(network, &followers));
            yielding.constraints(network).for_each(|id| check(network, solution, id));
            guarded.retain(|id| !solution.holds(*id));
            if guarded.is_empty() && targets.iter().all(|id| solution.holds(*id)) {
                yielding.bodies.iter().for_each(|body| solution.holds[body.index()].loose = true);
                for body in yielding.bodies.iter().filter(|body| is_target_of(**body)) {
                    solution.holds[body.index()].headed = false;
                }
                let broken = affected
                    .into_iter()
                    .filter(|id| network.constraint(*id).is_active() && !solution.holds(*id));
                self.queue.extend(broken.map(|id| (network.rank(id), id)));
                return Ok(());
            }
        }
        before.restore(solution);
        Err(if solved { guarded } else { Vec::new() })
    }
}

/// The part of a solution that an attempt can change.
struct Snapshot {
    values: Vec<(Variable, f64)>,
    poses: Vec<(Body, Pose, Hold)>,
    broken: std::collections::BTreeMap<Failure, bool>,
}

impl Snapshot {
    fn take(solution: &Solution, nodes: &[Node]) -> Snapshot {
        let mut snapshot =
            Snapshot { values: Vec::new(), poses: Vec::new(), broken: solution.broken.clone() };
        for &node in nodes {
            match node {
                Node::Variable(variable) => snapshot.values.push((variable, solution.value(variable))),
                Node::Body(body) => {
                    snapshot.poses.push((body, solution.pose(body), solution.holds[body.index()]))
                }
            }
        }
        snapshot
    }

    fn restore(self, solution: &mut Solution) {
        for (variable, value) in self.values {
            solution.values[variable.index()] = value;
        }
        for (body, pose, hold) in self.poses {
            (solution.poses[body.index()], solution.holds[body.index()]) = (pose, hold);
        }
        solution.broken = self.broken;
    }
}
