//! Turns a transaction's changes into the least work that brings the solution up to date.

use std::collections::BTreeMap;

use smallvec::smallvec;

use super::{Changes, Edit};
use crate::constraint::Kind;
use crate::diagnosis::minimal_conflict;
use crate::error::Error;
use crate::ids::Variable;
use crate::network::{Network, Selection, Task, ValueNode};
use crate::planner::{Block, order, replan, update_walkabout};
use crate::recover::{recover, touches_recovery};
use crate::run::{Step, run};
use crate::solution::{Failure, Solution};
use crate::system::Effort;

impl Edit<'_> {
    /// Solves, and keeps the changes unless they make something required fail that did not fail before.
    pub fn commit(self) -> Result<(), Error> {
        self.commit_if(|network, solution, before| {
            match solution.failures().find(|failure| !before.contains_key(failure)) {
                None => Ok(()),
                Some(Failure::Placement(body)) => Err(Error::Placement(body)),
                Some(Failure::Constraint(id)) => {
                    Err(Error::Conflict(minimal_conflict(network, solution, id)))
                }
            }
        })
    }

    /// Solves, and keeps the changes even if required constraints fail, as when opening a model that may
    /// be invalid. [`Solution::failures`] lists them. Cycles and misuse are still refused.
    pub fn commit_anyway(self) -> Result<(), Error> {
        self.commit_if(|_, _, _| Ok(()))
    }

    /// `judge` sees the new state, and what was broken before.
    pub(crate) fn commit_if(
        mut self,
        judge: impl FnOnce(&Network, &Solution, &BTreeMap<Failure, bool>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Some(misuse) = self.misuse.take() {
            return Err(misuse);
        }
        let (network, solution, changes) = (&mut *self.network, &mut *self.solution, &self.changes);
        let mut dirty = Vec::new();
        let freed = link(network, changes, &mut dirty)?;
        let planned = plan(network, changes, freed, &mut dirty);
        let blocks = blocks_from(network, &dirty);
        let mut steps = Vec::with_capacity(blocks.len());
        for block in &blocks {
            steps.push(Step::of_block(network, block)?);
        }
        if network.has_equations {
            update_walkabout(network, &blocks);
        }

        let broken_before = solution.broken.clone();
        changes.removed.iter().for_each(|id| solution.forget(Failure::Constraint(*id)));
        let only_grows = changes.removed.is_empty()
            && changes.recast.iter().all(|variable| network.variables.is_new(*variable))
            && changes.bodies.iter().all(|body| network.bodies.is_new(*body));
        solve(network, solution, changes, &blocks, &steps, only_grows);
        let verdict = judge(network, solution, &broken_before);
        if verdict.is_ok() {
            network.commit();
            *self.effort = Effort { planned, run: blocks.iter().map(|block| block.len()).sum() };
        } else {
            // A solution follows from the declarations alone, so solving the old ones restores it.
            network.roll_back();
            solution.broken = broken_before;
            solution.moved_by_recovery.retain(|node| exists(network, *node));
            dirty.extend(solution.moved_by_recovery.iter().map(|node| network.producer(*node)));
            let blocks = blocks_from(network, &dirty);
            solution.needs_recovery = true;
            solve(network, solution, changes, &blocks, &Step::of_blocks(network, &blocks), false);
        }
        verdict
    }
}

fn exists(network: &Network, node: ValueNode) -> bool {
    match node {
        ValueNode::Variable(variable) => network.variables.has(variable),
        ValueNode::Body(body) => network.bodies.has(body),
    }
}

/// Enters the changes in the graph. Returns the variables that lost the constraint that computed them.
fn link(network: &mut Network, changes: &Changes, dirty: &mut Vec<Task>) -> Result<Vec<Variable>, Error> {
    let mut freed = Vec::new();
    for &id in &changes.removed {
        dirty.push(Task::Constraint(id));
        dirty.extend(network.constraints[id].mover.map(|(body, _)| Task::Place(body)));
        freed.extend_from_slice(&network.selections[id].outputs);
        network.select(id, Selection::default(), dirty);
    }
    network.unlink_constraints(&changes.removed);
    let (mut bodies, mut constraints) = (changes.bodies.clone(), changes.added.clone());
    if changes.rearranged {
        network.unlink_all();
        (bodies, constraints) = (network.bodies.keys().collect(), network.constraints.keys().collect());
    }
    bodies.sort_unstable();
    bodies.dedup();
    for body in bodies {
        network.relink_body(body)?;
        dirty.push(Task::Place(body));
    }
    for id in constraints {
        if network.constraints[id].live {
            network.link_constraint(id)?;
            dirty.push(network.performer(Task::Constraint(id)));
        }
    }
    Ok(freed)
}

/// Hands the planner what has changed for it. Returns how many constraints it looked at.
fn plan(network: &mut Network, changes: &Changes, mut freed: Vec<Variable>, dirty: &mut Vec<Task>) -> usize {
    let remeasured = network.update_measured(&changes.recast);
    let mut candidates = changes.added.clone();
    candidates.extend(
        remeasured.iter().flat_map(|variable| network.constraints_on(ValueNode::Variable(*variable))),
    );
    candidates.retain(|id| network.constraints[*id].live);
    candidates.sort_unstable();
    candidates.dedup();
    let (mut added, mut measuring) = (Vec::new(), Vec::new());
    for id in candidates {
        let planned = network.is_plannable(id);
        if planned != network.constraints[id].planned {
            network.constraints[id].planned = planned;
            freed.extend_from_slice(&network.selections[id].outputs);
            network.select(id, Selection::default(), dirty);
            dirty.push(Task::Constraint(id));
            added.extend(planned.then_some(id));
        }
        match &network.constraint(id).kind {
            Kind::Definition(variable, _) => measuring.extend((!planned).then_some((id, *variable))),
            Kind::Methods(methods) => {
                let has_several = methods.iter().any(|method| method.outputs.len() > 1);
                network.has_multiple_outputs |= has_several;
                network.has_equations = true;
            }
            _ => network.has_equations |= planned,
        }
    }
    let recast = changes.recast.iter().chain(&remeasured).copied();
    freed.extend(recast.filter(|variable| !network.variables.is_new(*variable)));
    for (id, variable) in measuring {
        network.select(id, Selection { method: 0, outputs: smallvec![variable] }, dirty);
    }
    let mut moved: Vec<Variable> = changes.set.iter().chain(&changes.recast).copied().collect();
    if network.has_equations {
        // A defined variable rests at the value of its definition, which may pick the root of an equation.
        moved.retain(|variable| !network.variables.is_new(*variable));
        moved = network.defined_from(moved);
        moved.extend_from_slice(&changes.set);
    }
    dirty.extend(moved.into_iter().map(Task::Keep));
    replan(network, &added, &freed, dirty)
}

/// All that follows from the dirty tasks, of which those that no longer exist are passed over.
fn blocks_from(network: &Network, dirty: &[Task]) -> Vec<Block> {
    let is_current = |task: &Task| match *task {
        Task::Keep(variable) => network.variables.has(variable),
        Task::Place(body) => network.bodies.has(body),
        Task::Constraint(id) => network.constraints.has(id) && network.constraints[id].live,
    };
    order(network, dirty.iter().copied().filter(is_current).map(|task| network.performer(task)), |_| true)
}

/// `only_grows` says that whatever was linked before still is.
fn solve(
    network: &Network,
    solution: &mut Solution,
    changes: &Changes,
    blocks: &[Block],
    steps: &[Step],
    only_grows: bool,
) {
    solution.fit(network);
    for &variable in changes.set.iter().filter(|variable| network.variables.has(**variable)) {
        solution.given[variable.index()] = network.variables[variable].given;
    }
    run(network, solution, steps);
    let may_have_lost_a_reason = !changes.removed.is_empty() && !solution.moved_by_recovery.is_empty();
    // A constraint that holds by itself may do so on the wrong branch.
    if solution.needs_recovery
        || may_have_lost_a_reason
        || network.has_branch
        || touches_recovery(network, solution, blocks)
    {
        recover(network, solution, only_grows.then(|| blocks.concat()).as_deref());
        solution.has_left_plan = false;
    }
}
