//! A solve compiled for one set of varying inputs.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::branch::{Origin, follow, root_problem};
use crate::error::Error;
use crate::geometry::Hold;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Start, Task, ValueNode};
use crate::planner::{Block, order};
use crate::recover::{could_yield, recover, touches_recovery};
use crate::run::{Step, run};
use crate::solution::{Failure, Solution};
use crate::system::System;

/// The steps that lead from some input variables to all that depends on them. What the inputs cannot
/// affect is not touched, and bodies that keep their relative poses move as one. A plan is immutable: any
/// number of threads may replay it, each into its own [`Solution`].
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) network: Arc<Network>,
    pub(crate) start: Arc<Solution>,
    pub(crate) inputs: Vec<Variable>,
    pub(crate) steps: Vec<Step>,
    /// All that the steps stand for.
    pub(crate) tasks: Vec<Task>,
    always_recovers: bool,
    /// Some step is known to choose among separate solutions.
    has_forks: bool,
    pub(crate) origin: OnceLock<Origin>,
    moved_bodies: Vec<Body>,
    changed_variables: Vec<Variable>,
}

impl Plan {
    pub(crate) fn compile(system: &System, inputs: &[Variable]) -> Result<Plan, Error> {
        let (network, solution) = (&*system.network, &*system.solution);
        if !inputs.iter().all(|input| network.variables.has(*input)) {
            return Err(Error::Misuse("the variable is not in this system"));
        }
        if inputs.iter().any(|input| network.variables[*input].definition.is_some()) {
            return Err(Error::Misuse("a defined variable cannot be an input"));
        }
        let roots = network.defined_from(inputs.iter().copied());
        let blocks =
            order(network, roots.into_iter().map(|root| network.producer(ValueNode::Variable(root))), |_| {
                true
            });
        let always_recovers = touches_recovery(network, solution, &blocks);
        let mut rigid =
            RigidGroups { network, solution, carriers: FxHashMap::default(), changed: FxHashSet::default() };
        let mut steps = Vec::new();
        let mut kept: Vec<&Block> = Vec::new();
        for block in &blocks {
            let step = match block[..] {
                [task] if !always_recovers => rigid.step(task),
                _ => Some(rigid.solved(block, Step::of_block(network, block)?)),
            };
            kept.extend(step.is_some().then_some(block));
            steps.extend(step);
        }

        let outputs = kept.iter().copied().flatten().flat_map(|task| network.outputs(*task));
        let mut nodes: Vec<ValueNode> = outputs.collect();
        let at_risk = at_risk(network, solution, kept.into_iter().flatten().copied().collect());
        nodes.extend(&at_risk);
        nodes.sort_unstable();
        nodes.dedup();
        // A loop may close as its bodies start, with no search to show that it is one.
        let may_fork = |body: &Body| {
            let is_loose =
                |read: &&Body| *read != body && at_risk.binary_search(&ValueNode::Body(**read)).is_ok();
            let mates = network.bodies[*body].mates.iter();
            let mut hosts = mates.map(|id| network.constraints[*id].reads.bodies.iter().find(is_loose));
            solution.holds[body.index()].is_branching()
                || hosts.next().is_some_and(|first| hosts.any(|host| host != first))
        };
        let forks = |step: &Step| match step {
            Step::Place(body) => may_fork(body),
            Step::Ring(bodies) => bodies.iter().any(may_fork),
            Step::Check(id) => network.is_mendable(*id) && !could_yield(network, solution, &[*id]).is_empty(),
            step => root_problem(network, step).is_some(),
        };
        Ok(Plan {
            has_forks: always_recovers || steps.iter().any(forks),
            origin: OnceLock::new(),
            network: system.network.clone(),
            start: system.solution.clone(),
            inputs: inputs.to_vec(),
            steps,
            tasks: blocks.concat(),
            always_recovers,
            moved_bodies: network.with_members(nodes.iter().filter_map(|node| node.body())),
            changed_variables: nodes.into_iter().filter_map(ValueNode::variable).collect(),
        })
    }

    /// The solution at the time of compiling, to replay into.
    pub fn start(&self) -> Solution {
        Solution::clone(&self.start)
    }

    /// Takes back every replay into `solution`, at about the cost of one. Any other plan that was compiled
    /// from the same state of the system can then be replayed into it.
    pub fn rewind(&self, solution: &mut Solution) {
        if solution.has_left_plan || !self.fits(solution) {
            *solution = self.start();
            return;
        }
        for index in self.inputs.iter().chain(&self.changed_variables).map(|variable| variable.index()) {
            (solution.given[index], solution.values[index]) =
                (self.start.given[index], self.start.values[index]);
        }
        for index in self.moved_bodies.iter().map(|body| body.index()) {
            (solution.poses[index], solution.holds[index]) =
                (self.start.poses[index], self.start.holds[index]);
        }
        solution.broken.clone_from(&self.start.broken);
        solution.flips.clear();
    }

    fn fits(&self, solution: &Solution) -> bool {
        (solution.values.len(), solution.poses.len()) == (self.start.values.len(), self.start.poses.len())
    }

    /// Makes `solution` what the system would give with the inputs set to `values`, to within rounding.
    /// It must be a copy of the system's solution at the time of compiling, as [`Plan::start`] gives, and
    /// may have been replayed into by this plan before.
    /// Constraints that fail are no error here; see [`Solution::failures`].
    pub fn replay(&self, values: &[f64], solution: &mut Solution) -> Result<(), Error> {
        self.prepare(values, solution)?;
        for (input, value) in self.inputs.iter().zip(values) {
            solution.given[input.index()] = *value;
        }
        run(&self.network, solution, &self.steps);
        if solution.needs_recovery || self.always_recovers {
            recover(&self.network, solution, Some(&self.tasks));
        }
        Ok(())
    }

    /// As [`replay`](Plan::replay), but of several separate solutions it gives the continuation of the plan's
    /// start: the one that is reached as the inputs go in a straight line to `values`. That depends on `values`
    /// alone, not on earlier calls. Where the branch ends on the way, the solution is one of the same
    /// handedness if there is one, and [`Solution::flips`] lists what had to leave its branch.
    ///
    /// It costs one replay where nothing has a choice, and otherwise three, or one for every 20 degrees that a
    /// body turns.
    pub fn follow(&self, values: &[f64], solution: &mut Solution) -> Result<(), Error> {
        let network = &*self.network;
        let is_apart = |solution: &Solution| {
            solution.failures().any(|failure| matches!(failure, Failure::Constraint(id) if network.constraint(id).as_mate().is_some()))
        };
        if !self.has_forks {
            self.replay(values, solution)?;
            let has_chosen = |step: &Step| matches!(step, Step::Place(body) if solution.holds[body.index()].is_branching());
            if !(solution.has_left_plan || self.steps.iter().any(has_chosen)) || is_apart(solution) {
                return Ok(());
            }
        }
        if is_apart(&self.start) || values == self.start_values() {
            return self.replay(values, solution);
        }
        self.prepare(values, solution)?;
        follow(self, values, solution);
        Ok(())
    }

    pub(crate) fn start_values(&self) -> Vec<f64> {
        self.inputs.iter().map(|input| self.start.given[input.index()]).collect()
    }

    fn prepare(&self, values: &[f64], solution: &mut Solution) -> Result<(), Error> {
        if values.len() != self.inputs.len() || !values.iter().all(|value| value.is_finite()) {
            return Err(Error::Misuse("a replay needs one finite value for each input"));
        }
        if !self.fits(solution) {
            return Err(Error::Misuse("the solution is not from this plan"));
        }
        // A plan that always recovers also always undoes the last recovery.
        if solution.has_left_plan && !self.always_recovers {
            *solution = self.start();
        }
        solution.flips.clear();
        Ok(())
    }

    /// The bodies whose pose in the world a replay can change, in order of creation.
    pub fn moved_bodies(&self) -> &[Body] {
        &self.moved_bodies
    }

    /// The variables that a replay can change, the inputs among them, in order of creation.
    pub fn changed_variables(&self) -> &[Variable] {
        &self.changed_variables
    }

    /// How many bodies a replay places by their constraints. The other moved ones ride along with these.
    pub fn rigid_groups(&self) -> usize {
        let placed = self.steps.iter().map(|step| match step {
            Step::Place(_) => 1,
            Step::Ring(bodies) => bodies.len(),
            _ => 0,
        });
        placed.sum()
    }
}

/// Sorts the moving bodies into groups that move as one, while the tasks pass by in running order.
struct RigidGroups<'a> {
    network: &'a Network,
    solution: &'a Solution,
    /// For each moving body, the first of its group.
    carriers: FxHashMap<Body, Body>,
    changed: FxHashSet<Variable>,
}

impl RigidGroups<'_> {
    /// `None` if the task gives the same result whatever the inputs.
    fn step(&mut self, task: Task) -> Option<Step> {
        let is_unaffected = |node| match node {
            ValueNode::Variable(variable) => !self.changed.contains(&variable),
            ValueNode::Body(body) => !self.carriers.contains_key(&body),
        };
        let reads_geometry =
            |id| !self.network.constraints[id].planned && !self.network.selections[id].outputs.is_empty();
        match (task, self.sole_carrier(task)) {
            (Task::Constraint(_), Some(_)) => None,
            (Task::Constraint(id), _)
                if reads_geometry(id) && self.network.inputs(task).all(is_unaffected) =>
            {
                None
            }
            (Task::Place(_), _) if self.network.inputs(task).all(is_unaffected) => None,
            (Task::Place(body), Some(carrier)) if self.follows_rigidly(body, carrier) => {
                self.carriers.insert(body, carrier);
                let relative = self.solution.pose(carrier).relative(&self.solution.pose(body));
                Some(Step::Carry(body, Box::new((carrier, relative))))
            }
            _ => Some(self.solved(&[task], Step::of_task(self.network, task))),
        }
    }

    fn solved(&mut self, tasks: &[Task], step: Step) -> Step {
        for node in tasks.iter().flat_map(|task| self.network.outputs(*task)) {
            match node {
                ValueNode::Variable(variable) => self.changed.extend([variable]),
                ValueNode::Body(body) => self.carriers.extend([(body, body)]),
            }
        }
        step
    }

    /// The group whose motion is the only change that the task sees, if there is one.
    fn sole_carrier(&self, task: Task) -> Option<Body> {
        let mut found = None;
        for node in self.network.inputs(task) {
            match node {
                ValueNode::Variable(variable) if self.changed.contains(&variable) => return None,
                ValueNode::Body(body) if task != Task::Place(body) => {
                    let carrier = *self.carriers.get(&body)?;
                    if *found.get_or_insert(carrier) != carrier {
                        return None;
                    }
                }
                _ => {}
            }
        }
        // An element of the enclosing body stands still in that space, though no pose is read for it.
        let space = self.network.bodies[found?].parent;
        let stands_still = |element| Some(self.network.elements[element].body) == space;
        let mut elements = self.network.elements_of(task);
        found.filter(|_| !elements.any(stands_still))
    }

    /// Whether the body's pose is a function of what it reads alone, and not of where it started.
    fn follows_rigidly(&self, body: Body, carrier: Body) -> bool {
        let entry = &self.network.bodies[body];
        let Hold { loose, chosen, .. } = self.solution.holds[body.index()];
        let is_sound = entry.mates.iter().all(|id| self.solution.holds(*id))
            && !self.solution.broken.contains_key(&Failure::Placement(body));
        let is_determined = matches!(entry.start, Start::Copy(..)) || (entry.is_free() && !loose && !chosen);
        is_sound && is_determined && entry.parent == self.network.bodies[carrier].parent
    }
}

/// All that recovery could move, beyond the outputs of `tasks`, if some of their constraints broke. Sorted.
fn at_risk(network: &Network, solution: &Solution, mut tasks: Vec<Task>) -> Vec<ValueNode> {
    let mut nodes = Vec::new();
    loop {
        let can_break =
            |id: &ConstraintId| network.constraint(*id).is_active() && !network.is_forward_definition(*id);
        let constraints: Vec<_> =
            tasks.iter().flat_map(|task| network.constraints_of(*task)).filter(can_break).collect();
        let reached = network.downstream(could_yield(network, solution, &constraints));
        if reached.len() == nodes.len() {
            return nodes;
        }
        nodes = reached;
        tasks.extend(nodes.iter().flat_map(|node| network.consumers(*node)));
        tasks.sort_unstable();
        tasks.dedup();
    }
}
