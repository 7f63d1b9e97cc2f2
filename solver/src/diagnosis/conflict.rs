//! Shrinks a failure to a minimal set of constraints, by removing others for as long as it persists.

use std::sync::Arc;

use crate::error::Error;
use crate::ids::ConstraintId;
use crate::network::{Network, Node, Task, closure};
use crate::solution::Solution;
use crate::system::System;

/// Each test solves the suspects again, so a conflict among thousands takes quadratic time. The search
/// stops once it has solved this many constraints in all.
const MAX_WORK: usize = 400_000;

/// Constraints that cannot hold together, given the fixed numbers, the definitions and the fixed bodies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The one that was left broken.
    pub broken: ConstraintId,
    /// All of them, `broken` included, in order of creation.
    pub constraints: Vec<ConstraintId>,
    /// Whether it was shown that removing any one of them ends the conflict. It is false only for
    /// conflicts among many hundreds.
    pub is_minimal: bool,
}

pub(crate) fn minimal_conflict(network: &Network, solution: &Solution, broken: ConstraintId) -> Conflict {
    let mut suspects = suspects(network, solution, broken);
    let mut is_minimal = true;
    if !suspects.is_empty() {
        let mut copy = network.clone();
        copy.commit();
        let mut trial =
            System { network: Arc::new(copy), solution: Arc::new(solution.clone()), ..System::default() };
        let is_bystander = |id: &ConstraintId| {
            *id != broken && !network.is_definition(*id) && suspects.binary_search(id).is_err()
        };
        let bystanders: Vec<_> = network.live_constraints().filter(is_bystander).collect();
        persists_without(&mut trial, &bystanders, broken, &suspects);

        let (mut chunk, mut work) = (suspects.len().div_ceil(2), 0);
        while is_minimal {
            // From the end, so that of two explanations the one among earlier constraints is kept.
            let mut end = suspects.len();
            while end > 0 && is_minimal {
                let range = end.saturating_sub(chunk)..end;
                end = range.start;
                if persists_without(&mut trial, &suspects[range.clone()], broken, &suspects) {
                    suspects.drain(range);
                }
                work += suspects.len();
                is_minimal = work <= MAX_WORK;
            }
            if chunk == 1 {
                break;
            }
            chunk = chunk.div_ceil(2);
        }
    }
    suspects.insert(suspects.partition_point(|id| *id < broken), broken);
    Conflict { broken, constraints: suspects, is_minimal }
}

/// The constraints that hold and could bear on the broken one, sorted. Since they all hold together, any
/// set of them that fails with it does so because of it.
fn suspects(network: &Network, solution: &Solution, broken: ConstraintId) -> Vec<ConstraintId> {
    let is_check = |id: &ConstraintId| {
        let is_unplaced = network.performer(Task::Constraint(*id)) == Task::Constraint(*id);
        is_unplaced && network.selections[*id].outputs.is_empty()
    };
    let mut found = Vec::new();
    closure(network.constraints[broken].reads.nodes(), |node, next| {
        let producer = network.producer(node);
        found.extend(network.constraints_of(producer));
        next.extend(network.inputs(producer));
        // What recovery moved was moved for constraints downstream, and a check may take over as producer.
        let has_yielded = solution.yielded.contains(&node);
        let is_movable = matches!(node, Node::Variable(variable) if network.is_movable(variable));
        for id in network.constraints_on(node).filter(|id| has_yielded || (is_movable && is_check(id))) {
            found.push(id);
            next.extend(network.constraints[id].reads.nodes());
        }
    });
    // An inequality moves nothing, so even a weak equation can be what breaks it.
    let level = if network.constraint(broken).is_active() { network.rank(broken).level } else { u8::MAX };
    found.retain(|&id| {
        let can_oppose = network.constraint(id).is_active() && network.rank(id).level <= level;
        can_oppose && !network.is_definition(id) && solution.holds(id)
    });
    found.sort_unstable();
    found.dedup();
    found
}

/// Removes the constraints if `broken` or one of the suspects still fails without them.
fn persists_without(
    trial: &mut System,
    removed: &[ConstraintId],
    broken: ConstraintId,
    suspects: &[ConstraintId],
) -> bool {
    let mut edit = trial.edit();
    removed.iter().for_each(|id| edit.remove(*id));
    let verdict = edit.commit_if(|_, solution, _| {
        let persists =
            solution.broken_constraints().any(|id| id == broken || suspects.binary_search(&id).is_ok());
        if persists { Ok(()) } else { Err(Error::Misuse("these constraints are part of the conflict")) }
    });
    verdict.is_ok()
}
