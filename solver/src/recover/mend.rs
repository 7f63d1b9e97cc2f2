//! Mends broken constraints on geometry, strongest first, each by moving as few things as will do.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::assembly::Assemblies;
use super::local::Local;
use super::reweigh::gives_way;
use super::scatter::scatter;
use super::snapshot::Snapshot;
use crate::branch::{Flip, Fork, Witness};
use crate::expr::Comparison;
use crate::ids::{Body, ConstraintId, Variable};
use crate::loops::obstruction;
use crate::network::{Network, Rank, Task, ValueNode};
use crate::numeric::{MOST_DENSE_COLUMNS, Mobility, Problem};
use crate::planner::{Block, order};
use crate::run::{Step, check, run};
use crate::solution::Solution;

/// An equation that moves more bodies than have this many columns shifts the last ones alone.
const MOST_SHARING_COLUMNS: usize = 600;

/// What may move.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// The body that a mate places; for an equation, the last of the bodies upstream that have freedom.
    Nearest,
    /// Also all bodies upstream that have freedom.
    Bodies,
    /// Also those upstream that could lie elsewhere, from starts all around.
    Choices,
    /// Also the variables upstream whose stays are weak enough.
    Variables,
}

/// The attempts in order, each with whether bodies may turn.
const FOR_MATES: &[(Scope, bool)] = &[(Scope::Nearest, true), (Scope::Bodies, true), (Scope::Choices, true)];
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
pub(super) struct Yielding {
    pub bodies: Vec<Body>,
    pub may_turn: bool,
    scatters: bool,
    pub variables: Vec<Variable>,
    /// The planned constraints upstream, when variables move.
    equations: Vec<ConstraintId>,
}

impl Yielding {
    fn nodes(&self) -> impl Iterator<Item = ValueNode> {
        self.bodies
            .iter()
            .copied()
            .map(ValueNode::Body)
            .chain(self.variables.iter().copied().map(ValueNode::Variable))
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

/// Why a constraint is worked on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    Broken,
    /// It holds, but this node is not where its branch has it.
    Moving(ValueNode),
    /// It was mended at this stage of its attempts, and what moved has yet to come near its start.
    Glide(usize),
}

enum Outcome {
    Mended {
        is_mobile: bool,
        must_glide: bool,
    },
    Failed,
    /// These constraints must be solved together with the targets.
    Entangled(Vec<ConstraintId>),
}

pub(super) struct Mender<'a> {
    pub network: &'a Network,
    pub solution: &'a mut Solution,
    reweighed: &'a FxHashSet<ConstraintId>,
    /// The constraints that hold only because of an earlier attempt.
    pub mended: FxHashSet<ConstraintId>,
    pub tried: FxHashSet<ConstraintId>,
    queue: BTreeSet<(Rank, ConstraintId)>,
    pub assemblies: Assemblies,
    /// The tasks that nothing can move.
    pub still: FxHashSet<Task>,
    /// The tasks that read something which a loop has moved since they ran.
    pub stale: BTreeSet<Task>,
    /// What waits for [`Pass::Glide`].
    pub unglided: BTreeMap<ConstraintId, usize>,
}

/// `guided` is what a branch has a place for, sorted.
pub(super) fn mend_all(
    network: &Network,
    solution: &mut Solution,
    reweighed: &FxHashSet<ConstraintId>,
    suspects: Vec<ConstraintId>,
    guided: &[ValueNode],
) {
    let (mended, tried, queue, assemblies, still, stale, unglided) = Default::default();
    let mut mender =
        Mender { network, solution, reweighed, mended, tried, queue, assemblies, still, stale, unglided };
    mender.enqueue(suspects);
    mender.work_off();
    for &node in guided.iter().rev() {
        mender.steer(node);
        mender.work_off();
    }
    mender.glide();
    mender.work_off();
}

impl Mender<'_> {
    pub(super) fn enqueue(&mut self, constraints: Vec<ConstraintId>) {
        let network = self.network;
        let broken =
            constraints.into_iter().filter(|id| !self.solution.holds(*id) && network.is_mendable(*id));
        self.queue.extend(broken.map(|id| (network.rank(id), id)));
    }

    fn work_off(&mut self) {
        while !(self.queue.is_empty() && self.stale.is_empty()) {
            let Some((_, id)) = self.queue.pop_first() else {
                self.refresh(|_| true);
                continue;
            };
            if self.solution.holds(id) || self.tried.contains(&id) {
                continue;
            }
            if let Local::Left = self.close_locally(id, false) {
                self.refresh(|_| true);
                if !self.solution.holds(id) && !self.is_obstructed(id) {
                    self.mend(id, Pass::Broken);
                }
            }
            if !self.solution.holds(id) || self.mended.contains(&id) {
                self.tried.insert(id);
            }
        }
    }

    fn is_obstructed(&self, id: ConstraintId) -> bool {
        self.is_mate(id)
            && !self.solution.is_hurried()
            && obstruction(self.network, self.solution, id).is_some()
    }

    pub(super) fn mend(&mut self, id: ConstraintId, pass: Pass) {
        let stages = if self.is_mate(id) { FOR_MATES } else { FOR_EQUATIONS };
        let may_scatter = pass == Pass::Broken
            && self.network.constraint(id).strength.is_none()
            && !self.solution.is_hurried();
        let mut failed = (Yielding::default(), Vec::new());
        for (stage, &(mut scope, mut may_turn)) in stages.iter().enumerate() {
            match pass {
                Pass::Glide(own) if own != stage => continue,
                Pass::Glide(_) if scope == Scope::Variables => (scope, may_turn) = (Scope::Bodies, false),
                Pass::Glide(_) if scope == Scope::Choices => scope = Scope::Bodies,
                _ if scope == Scope::Choices && !may_scatter => continue,
                _ => {}
            }
            let mut targets = vec![id];
            loop {
                let yielding = Yielding { may_turn, ..self.yielding(scope, &targets) };
                let is_useful = |node| !matches!(pass, Pass::Moving(wanted) if wanted != node);
                if !yielding.nodes().any(is_useful) || (&yielding, &targets) == (&failed.0, &failed.1) {
                    break;
                }
                let few = self.narrowed(&yielding, &targets);
                let (outcome, moved) = match few.map(|few| (self.attempt(&few, &targets, pass), few)) {
                    None | Some((Outcome::Failed, _)) => (self.attempt(&yielding, &targets, pass), yielding),
                    Some(narrow) => narrow,
                };
                match outcome {
                    Outcome::Mended { is_mobile, must_glide } => {
                        let is_new = |id: &ConstraintId| self.is_mate(*id) && !self.mended.contains(id);
                        let closing: Vec<_> = targets.iter().copied().filter(is_new).collect();
                        self.assemblies.join(
                            &moved.bodies,
                            &closing,
                            Some(is_mobile || scope == Scope::Nearest),
                        );
                        targets.iter().for_each(|id| _ = self.unglided.remove(id));
                        if must_glide {
                            self.put_off_gliding(id, stage);
                        }
                        self.still.clear();
                        return self.mended.extend(targets);
                    }
                    Outcome::Failed => {
                        failed = (moved, targets);
                        break;
                    }
                    Outcome::Entangled(mut others) => {
                        // Each loop of a row would draw in the one before it, one attempt at a time.
                        let is_large = 6 * self.assemblies.size_with(&moved.bodies) > MOST_DENSE_COLUMNS;
                        if is_large && self.is_mate(id) && scope != Scope::Nearest {
                            others.extend(
                                self.assemblies.closing(&moved.bodies).filter(|id| self.mended.contains(id)),
                            );
                        }
                        let mut known: FxHashSet<ConstraintId> = targets.iter().copied().collect();
                        targets.extend(others.into_iter().filter(|id| known.insert(*id)));
                    }
                }
            }
        }
    }

    pub(super) fn is_mate(&self, id: ConstraintId) -> bool {
        self.network.constraint(id).as_mate().is_some()
    }

    /// `targets[0]` is the constraint being mended.
    fn yielding(&self, scope: Scope, targets: &[ConstraintId]) -> Yielding {
        let (network, solution) = (self.network, &*self.solution);
        let upstream = match scope {
            Scope::Nearest if self.is_mate(targets[0]) => Vec::new(),
            _ => network.upstream(targets.iter().flat_map(|id| network.constraints[*id].reads.nodes())),
        };
        let mut yielding = Yielding { scatters: scope == Scope::Choices, ..Yielding::default() };
        let can_move = |body: &Body| {
            let hold = solution.holds[body.index()];
            hold.loose || (scope == Scope::Choices && hold.is_branching())
        };
        let loose = upstream.iter().filter_map(|node| node.body()).filter(can_move);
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
        solution.moved_by_recovery.extend(yielding.nodes());
        let is_fewer = solved && (1..yielding.variables.len()).contains(&variables.len());
        is_fewer.then(|| Yielding { variables, ..yielding.clone() })
    }

    /// Solves for the targets and updates all downstream, or leaves the solution as it was.
    fn attempt(&mut self, yielding: &Yielding, targets: &[ConstraintId], pass: Pass) -> Outcome {
        let network = self.network;
        let consumers = yielding.nodes().flat_map(|node| network.consumers(node));
        let followers = order(network, consumers, |task| !yielding.replaces(task));
        let tasks = || followers.iter().flatten().copied();
        let nodes = || yielding.nodes().chain(tasks().flat_map(|task| network.outputs(task)));
        self.solution.moved_by_recovery.extend(nodes());

        let downstream = tasks().flat_map(|task| network.constraints_of(task));
        let affected: Vec<ConstraintId> = yielding.constraints(network).chain(downstream).collect();
        let mut guarded: Vec<_> =
            affected.iter().copied().filter(|id| self.must_keep(*id, targets)).collect();
        guarded.sort_unstable();
        // An inequality binds only if it would break. An equation that holds because it started on its branch
        // must hold all along a glide.
        let is_gliding = matches!(pass, Pass::Glide(_));
        let binds = |id: &ConstraintId| {
            let is_equation = || network.is_mendable(*id) && !self.is_mate(*id);
            (self.mended.contains(id) || (is_gliding && is_equation()))
                && !network.constraint(*id).is_inequality()
        };
        let entangled: Vec<_> = guarded.iter().copied().filter(binds).collect();
        if !entangled.is_empty() {
            return Outcome::Entangled(entangled);
        }

        let problem = self.problem(yielding, targets, &followers);
        let before = Snapshot::take(self.solution, nodes(), &affected);
        let outcome = self.solve(&problem, yielding, targets, pass);
        let (solved, solution) = (matches!(outcome, Outcome::Mended { .. }), &mut *self.solution);
        if solved {
            run(network, solution, &Step::of_blocks(network, &followers));
            yielding.constraints(network).for_each(|id| check(network, solution, id));
        }
        // In a long row, each loop that closed by chance would have the whole solved again. They take their turn.
        let is_long = pass == Pass::Broken && problem.width() > MOST_DENSE_COLUMNS;
        let closes = |id: ConstraintId| network.constraint(id).as_mate().is_some();
        let can_wait = |id| is_long && closes(targets[0]) && closes(id) && !self.tried.contains(&id);
        guarded.retain(|id| !solution.holds(*id) && !can_wait(*id));
        if !(solved && guarded.is_empty() && targets.iter().all(|id| solution.holds(*id))) {
            before.restore(solution);
            return if solved && !guarded.is_empty() { Outcome::Entangled(guarded) } else { Outcome::Failed };
        }
        for &body in &yielding.bodies {
            let headed = self.keeps_heading(body, targets);
            let hold = &mut self.solution.holds[body.index()];
            (hold.loose, hold.mended, hold.headed) = (true, true, headed);
        }
        if self.solution.notes_forks() && !network.constraint(targets[0]).is_inequality() {
            self.note_forks(&problem, yielding, targets);
        }
        self.enqueue(affected);
        outcome
    }

    fn solve(
        &mut self,
        problem: &Problem,
        yielding: &Yielding,
        targets: &[ConstraintId],
        pass: Pass,
    ) -> Outcome {
        let network = self.network;
        if let Pass::Glide(_) = pass {
            problem.glide_home(network, self.solution);
            return Outcome::Mended { is_mobile: true, must_glide: false };
        }
        let is_guided = !yielding.scatters && self.prime(problem, yielding, targets);
        let is_crowded = problem.width() > MOST_SHARING_COLUMNS && !self.is_mate(targets[0]) && !is_guided;
        let (may_restart, solution) = (!self.solution.is_hurried(), &mut *self.solution);
        let is_mobile = match network.constraints[targets[0]].mover {
            _ if !yielding.variables.is_empty() || is_crowded => {
                problem.solve_by_priority(network, solution).then_some(!yielding.bodies.is_empty())
            }
            Some((closer, _)) if yielding.scatters => {
                scatter(network, solution, problem, (&yielding.bodies, closer)).map(|root| !root.is_rigid)
            }
            _ if is_guided => problem.solve_nearby(network, solution, may_restart).map(|root| !root.is_rigid),
            _ => problem.solve_nearest(network, solution).map(|root| !root.is_rigid),
        };
        let must_glide = is_guided || yielding.scatters;
        is_mobile.map_or(Outcome::Failed, |is_mobile| Outcome::Mended {
            is_mobile,
            must_glide: must_glide && is_mobile,
        })
    }

    fn note_forks(&mut self, problem: &Problem, yielding: &Yielding, targets: &[ConstraintId]) {
        let network = self.network;
        let stay = yielding.variables.iter().find(|v| network.has_stay(**v) && self.solution.has_moved(**v));
        let fallback = stay.copied().map(Flip::Variable).or(yielding.bodies.last().copied().map(Flip::Body));
        let mut witness = Some(Witness::of(problem, network, self.solution));
        let mut noted = FxHashSet::default();
        for &id in targets {
            let task = network.performer(Task::Constraint(id));
            let subject = network.constraints[id].mover.map(|(body, _)| Flip::Body(body)).or(fallback);
            if let Some(subject) = subject.filter(|_| noted.insert(task)) {
                self.solution
                    .note_fork(task, Fork { subject, witness: witness.take().unwrap_or(Witness::None) });
            }
        }
    }

    /// Whether it holds now, and is too strong to be given up for the targets.
    fn must_keep(&self, id: ConstraintId, targets: &[ConstraintId]) -> bool {
        self.network.constraint(id).is_active()
            && self.network.rank(id).level <= self.network.rank(targets[0]).level
            && self.solution.holds(id)
            && !targets.contains(&id)
    }

    pub(super) fn keeps_heading(&self, body: Body, targets: &[ConstraintId]) -> bool {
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
