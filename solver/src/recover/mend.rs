//! Mends broken constraints on geometry, strongest first, each by moving as few things as will do.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::reweigh::gives_way;
use super::snapshot::Snapshot;
use crate::expr::Comparison;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Node, Rank, Task};
use crate::numeric::{Mobility, Problem};
use crate::planner::{Block, order};
use crate::run::{Step, check, run};
use crate::solution::Solution;

/// What may move.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// The body that a mate places; for an equation, the last of the bodies upstream that have freedom.
    Nearest,
    /// Also all bodies upstream that have freedom.
    Bodies,
    /// Also the variables upstream whose stays are weak enough.
    Variables,
}

/// The attempts in order, each with whether bodies may turn.
const FOR_MATES: &[(Scope, bool)] = &[(Scope::Nearest, true), (Scope::Bodies, true)];
/// A designer who states a distance expects a shift, though a slight turn far away would do as well.
const FOR_EQUATIONS: &[(Scope, bool)] = &[
    (Scope::Nearest, false),
    (Scope::Bodies, false),
    (Scope::Nearest, true),
    (Scope::Bodies, true),
    (Scope::Variables, true),
];

/// The unknowns of one attempt. All lists are sorted.
#[derive(Clone, Default, PartialEq)]
struct Yielding {
    bodies: Vec<Body>,
    may_turn: bool,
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

enum Outcome {
    Mended,
    Failed,
    /// These constraints must be solved together with the targets.
    Entangled(Vec<ConstraintId>),
}

struct Mender<'a> {
    network: &'a Network,
    solution: &'a mut Solution,
    reweighed: &'a FxHashSet<ConstraintId>,
    /// The constraints that hold only because of an earlier attempt.
    mended: FxHashSet<ConstraintId>,
    queue: BTreeSet<(Rank, ConstraintId)>,
}

pub(super) fn mend_all(
    network: &Network,
    solution: &mut Solution,
    reweighed: &FxHashSet<ConstraintId>,
    suspects: Vec<ConstraintId>,
) {
    let mut mender =
        Mender { network, solution, reweighed, mended: FxHashSet::default(), queue: BTreeSet::new() };
    mender.enqueue(suspects);
    let mut tried = FxHashSet::default();
    while let Some((_, id)) = mender.queue.pop_first() {
        if !mender.solution.holds(id) && tried.insert(id) {
            mender.mend(id);
        }
    }
}

impl Mender<'_> {
    fn enqueue(&mut self, constraints: Vec<ConstraintId>) {
        let network = self.network;
        // A definition without a value is no reason to move anything.
        let is_mendable = |id: &ConstraintId| {
            network.constraint(*id).is_active()
                && !network.constraints[*id].planned
                && !network.is_definition(*id)
        };
        let broken = constraints.into_iter().filter(|id| !self.solution.holds(*id)).filter(is_mendable);
        self.queue.extend(broken.map(|id| (network.rank(id), id)));
    }

    fn mend(&mut self, id: ConstraintId) {
        let mut failed = (Yielding::default(), Vec::new());
        for &(scope, may_turn) in if self.is_mate(id) { FOR_MATES } else { FOR_EQUATIONS } {
            let mut targets = vec![id];
            loop {
                let yielding = Yielding { may_turn, ..self.yielding(scope, &targets) };
                if yielding.nodes().next().is_none() || (&yielding, &targets) == (&failed.0, &failed.1) {
                    break;
                }
                let outcome = match self.narrowed(&yielding, &targets).map(|few| self.attempt(&few, &targets))
                {
                    None | Some(Outcome::Failed) => self.attempt(&yielding, &targets),
                    Some(outcome) => outcome,
                };
                match outcome {
                    Outcome::Mended => return self.mended.extend(targets),
                    Outcome::Failed => {
                        failed = (yielding, targets);
                        break;
                    }
                    Outcome::Entangled(others) => targets.extend(others),
                }
            }
        }
    }

    fn is_mate(&self, id: ConstraintId) -> bool {
        self.network.constraint(id).as_mate().is_some()
    }

    /// `targets[0]` is the constraint being mended.
    fn yielding(&self, scope: Scope, targets: &[ConstraintId]) -> Yielding {
        let (network, solution) = (self.network, &*self.solution);
        let upstream = match scope {
            Scope::Nearest if self.is_mate(targets[0]) => Vec::new(),
            _ => network.upstream(targets.iter().flat_map(|id| network.constraints[*id].reads.nodes())),
        };
        let mut yielding = Yielding::default();
        let loose =
            upstream.iter().filter_map(|node| node.body()).filter(|body| solution.holds[body.index()].loose);
        yielding.bodies.extend(loose.rev().take(if scope == Scope::Nearest { 1 } else { usize::MAX }));
        yielding.bodies.extend(targets.iter().filter_map(|id| Some(network.constraints[*id].mover?.0)));
        yielding.bodies.sort_unstable();
        yielding.bodies.dedup();
        if scope == Scope::Variables {
            let movable =
                upstream.iter().filter_map(|node| node.variable()).filter(|v| network.is_movable(*v));
            self.free_variables(movable.collect(), network.rank(targets[0]), &mut yielding);
        }
        // Where closed forms had no choice to make, their failure is final.
        let has_options = |body: &Body| solution.holds[body.index()].has_options();
        if yielding.variables.is_empty() && !yielding.bodies.iter().any(has_options) {
            yielding.bodies.clear();
        }
        yielding
    }

    fn free_variables(&self, mut variables: Vec<Variable>, rank: Rank, yielding: &mut Yielding) {
        let network = self.network;
        let unplanned =
            variables.iter().flat_map(|v| network.planned_on(*v)).filter(|id| self.reweighed.contains(id));
        let mut equations = network.planned_component(unplanned);
        variables.extend(network.movable_in(&equations));
        variables.sort_unstable();
        variables.dedup();
        equations.extend(variables.iter().filter_map(|variable| network.sources[*variable].producer));
        equations.sort_unstable();
        equations.dedup();
        variables.retain(|variable| gives_way(network, self.solution, *variable, rank));
        if variables.iter().any(|variable| network.has_stay(*variable)) {
            (yielding.variables, yielding.equations) = (variables, equations);
        }
    }

    /// The unknowns that really move, found by a solve that looks at nothing downstream. A plate's thickness
    /// lies upstream of every hole, and taking it along would tie all their equations into one problem.
    fn narrowed(&mut self, yielding: &Yielding, targets: &[ConstraintId]) -> Option<Yielding> {
        let network = self.network;
        if yielding.variables.is_empty() {
            return None;
        }
        let read = targets.iter().flat_map(|id| network.constraints[*id].reads.nodes());
        let upstream: FxHashSet<Task> =
            network.upstream(read).into_iter().map(|node| network.producer(node)).collect();
        let consumers =
            yielding.nodes().flat_map(|node| network.consumers(node)).filter(|task| upstream.contains(task));
        let between = order(network, consumers, |task| upstream.contains(&task) && !yielding.replaces(task));
        let tasks = || between.iter().flatten().copied();
        let nodes = yielding.nodes().chain(tasks().flat_map(|task| network.outputs(task)));
        let constraints: Vec<_> = tasks().flat_map(|task| network.constraints_of(task)).collect();
        let before = Snapshot::take(self.solution, nodes, &constraints);

        let (problem, solution) = (self.problem(yielding, targets, &between), &mut *self.solution);
        let values: Vec<f64> = yielding.variables.iter().map(|variable| solution.value(*variable)).collect();
        let solved = problem.solve_by_priority(network, solution);
        let pairs = yielding.variables.iter().zip(values);
        let moved =
            pairs.filter(|(variable, value)| !Comparison::Equal.holds(solution.value(**variable), *value));
        let variables: Vec<Variable> = moved.map(|(variable, _)| *variable).collect();
        before.restore(solution);
        // The outcome rests on all of them, so a change to any must bring recovery back.
        solution.yielded.extend(yielding.nodes());
        let is_fewer = solved && (1..yielding.variables.len()).contains(&variables.len());
        is_fewer.then(|| Yielding { variables, ..yielding.clone() })
    }

    /// Solves for the targets and updates all downstream, or leaves the solution as it was.
    fn attempt(&mut self, yielding: &Yielding, targets: &[ConstraintId]) -> Outcome {
        let network = self.network;
        let consumers = yielding.nodes().flat_map(|node| network.consumers(node));
        let followers = order(network, consumers, |task| !yielding.replaces(task));
        let tasks = || followers.iter().flatten().copied();
        let nodes = || yielding.nodes().chain(tasks().flat_map(|task| network.outputs(task)));
        self.solution.yielded.extend(nodes());

        let downstream = tasks().flat_map(|task| network.constraints_of(task));
        let affected: Vec<ConstraintId> = yielding.constraints(network).chain(downstream).collect();
        let mut guarded: Vec<_> =
            affected.iter().copied().filter(|id| self.must_keep(*id, targets)).collect();
        guarded.sort_unstable();
        let entangled: Vec<_> = guarded.iter().copied().filter(|id| self.mended.contains(id)).collect();
        if !entangled.is_empty() {
            return Outcome::Entangled(entangled);
        }

        let problem = self.problem(yielding, targets, &followers);
        let (before, solution) = (Snapshot::take(self.solution, nodes(), &affected), &mut *self.solution);
        let solved = if yielding.variables.is_empty() {
            problem.solve_nearest(network, solution)
        } else {
            problem.solve_by_priority(network, solution)
        };
        if solved {
            run(network, solution, &Step::of_blocks(network, &followers));
            yielding.constraints(network).for_each(|id| check(network, solution, id));
        }
        guarded.retain(|id| !solution.holds(*id));
        if !(solved && guarded.is_empty() && targets.iter().all(|id| solution.holds(*id))) {
            before.restore(solution);
            return if solved && !guarded.is_empty() { Outcome::Entangled(guarded) } else { Outcome::Failed };
        }
        for &body in &yielding.bodies {
            let headed = self.keeps_heading(body, targets);
            let hold = &mut self.solution.holds[body.index()];
            (hold.loose, hold.headed) = (true, headed);
        }
        self.enqueue(affected);
        Outcome::Mended
    }

    /// Whether it holds now, and is too strong to be given up for the targets.
    fn must_keep(&self, id: ConstraintId, targets: &[ConstraintId]) -> bool {
        self.network.constraint(id).is_active()
            && self.network.rank(id).level <= self.network.rank(targets[0]).level
            && self.solution.holds(id)
            && !targets.contains(&id)
    }

    fn keeps_heading(&self, body: Body, targets: &[ConstraintId]) -> bool {
        self.solution.holds[body.index()].headed
            && !self.network.bodies[body].mates.iter().any(|id| targets.contains(id))
    }

    fn problem(&self, yielding: &Yielding, targets: &[ConstraintId], followers: &[Block]) -> Problem {
        let (mut required, mut optional) = (targets.to_vec(), Vec::new());
        for id in yielding.constraints(self.network).filter(|id| !targets.contains(id)) {
            if self.must_keep(id, targets) {
                required.push(id);
            } else if self.solution.holds(id) && self.network.constraint(id).sides().is_some() {
                optional.push(id);
            }
        }
        let mobility = |body: Body| match yielding.may_turn {
            false => Mobility::Shifts,
            true if self.keeps_heading(body, targets) => Mobility::KeepsHeading,
            true => Mobility::Full,
        };
        let bodies = yielding.bodies.iter().map(|&body| (body, mobility(body))).collect();
        Problem::new(self.network, bodies, yielding.variables.clone(), required, optional, followers)
    }
}
