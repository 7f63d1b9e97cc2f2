//! Shrinks a failure to a minimal set of constraints, by removing others for as long as it persists.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::branch::{Track, is_linear};
use crate::ids::ConstraintId;
use crate::loops::{Joints, are_twins, is_refuted, obstruction};
use crate::network::{Network, Task, ValueNode, closure};
use crate::recover::could_yield;
use crate::run::Scene;
use crate::solution::Solution;
use crate::system::System;

/// Each test solves the suspects again, so a conflict among thousands takes quadratic time. The search
/// stops once it has solved this many constraints in all.
const MAX_WORK: usize = 400_000;
/// Among so few suspects, guessing at whole classes saves nothing.
const FEW: usize = 12;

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
    /// Whether it was shown that `broken` cannot hold. Otherwise a search found no solution, and a start
    /// nearer to one may help.
    pub is_proved: bool,
}

pub(crate) fn is_impossible(network: &Network, solution: &Solution, id: ConstraintId) -> bool {
    if network.constraint(id).as_mate().is_some() {
        return is_refuted(network, solution, id);
    }
    !network.constraint(id).is_active()
        || could_yield(network, solution, &[id]).is_empty()
        || is_linear(network, &network.planned_component([id]))
}

pub(crate) fn minimal_conflict(network: &Network, solution: &Solution, broken: ConstraintId) -> Conflict {
    let conflict = |mut constraints: Vec<ConstraintId>, is_minimal, is_proved| {
        constraints.push(broken);
        constraints.sort_unstable();
        Conflict { broken, constraints, is_minimal, is_proved }
    };
    if let Some(chain) = obstruction(network, solution, broken) {
        return conflict(chain, true, true);
    }
    let (suspects, is_proved) =
        (suspects(network, solution, broken), is_impossible(network, solution, broken));
    if suspects.is_empty() {
        return conflict(suspects, true, is_proved);
    }
    let mut copy = network.clone();
    copy.commit();
    let probing = Solution { track: Some(Box::new(Track::probing())), ..solution.clone() };
    let trial = System { network: Arc::new(copy), solution: Arc::new(probing), ..System::default() };
    let is_bystander = |id: &ConstraintId| {
        *id != broken && !network.is_definition(*id) && suspects.binary_search(id).is_err()
    };
    let bystanders: Vec<_> = network.live_constraints().filter(is_bystander).collect();
    let mut search = Search { trial, broken, suspects, work: 0 };
    search.try_without(&bystanders);
    let is_minimal = search.shrink(network, solution);
    let Search { trial, suspects, .. } = search;
    let is_left_broken = |id: &ConstraintId| *id == broken || suspects.binary_search(id).is_ok();
    let mut left = trial.solution.broken_constraints().filter(is_left_broken);
    let is_proved = is_proved || left.any(|id| is_impossible(&trial.network, &trial.solution, id));
    conflict(suspects.clone(), is_minimal, is_proved)
}

struct Search {
    /// Without the constraints that have been cleared.
    trial: System,
    broken: ConstraintId,
    /// Sorted.
    suspects: Vec<ConstraintId>,
    work: usize,
}

impl Search {
    /// Returns whether what is left is minimal.
    fn shrink(&mut self, network: &Network, solution: &Solution) -> bool {
        if self.try_without(&self.suspects.clone()) {
            return true;
        }
        if self.suspects.len() > FEW {
            let mut dangling = self.joints().dangling();
            dangling.retain(|id| *id != self.broken);
            self.try_without(&dangling);
            for kind in kinds(network, solution, &self.suspects).into_iter().rev() {
                self.try_without(&kind);
            }
        }
        let mut chunk = self.suspects.len().div_ceil(2).max(1);
        loop {
            if self.is_minimal_ring(network, solution) {
                return true;
            }
            // From the end, so that of two explanations the one among earlier constraints is kept.
            let mut end = self.suspects.len();
            while end > 0 {
                let range = end.saturating_sub(chunk)..end;
                end = range.start;
                let removed = self.suspects[range].to_vec();
                self.try_without(&removed);
                if self.work > MAX_WORK {
                    return false;
                }
            }
            if chunk == 1 {
                return true;
            }
            chunk = chunk.div_ceil(2);
        }
    }

    /// Whether the suspects join bodies in one ring and all are needed, where few tests can show that.
    fn is_minimal_ring(&mut self, network: &Network, solution: &Solution) -> bool {
        let Some(ring) = self.joints().ring(network, self.suspects.len() + 1) else {
            return self.suspects.is_empty();
        };
        // Without the only mate of a joint the rest is an open chain, which holds if each joint can by itself.
        if ring.iter().all(|joint| joint.len() == 1) {
            return true;
        }
        // In a run of twins, it makes no difference which one loses a mate.
        let (scene, broken) = (Scene::new(network, solution), self.broken);
        let runs =
            ring.chunk_by(|a, b| !a.contains(&broken) && !b.contains(&broken) && are_twins(&scene, a, b));
        let tested: Vec<_> = runs.flat_map(|run| &run[0]).filter(|id| **id != broken).collect();
        tested.len() <= FEW && !tested.into_iter().any(|id| self.try_without(&[*id]))
    }

    fn joints(&self) -> Joints {
        Joints::new(&self.trial.network, self.suspects.iter().copied().chain([self.broken]))
    }

    /// Clears the constraints if the broken one or a suspect still fails without them.
    fn try_without(&mut self, removed: &[ConstraintId]) -> bool {
        if removed.is_empty() {
            return false;
        }
        self.work += self.suspects.len();
        // A copy is dropped for less than a refused edit takes to solve the old state again.
        let mut trial = self.trial.clone();
        let mut edit = trial.edit();
        removed.iter().for_each(|id| edit.remove(*id));
        let is_suspect = |id| id == self.broken || self.suspects.binary_search(&id).is_ok();
        let persists = edit.commit_anyway().is_ok() && trial.solution.broken_constraints().any(is_suspect);
        if persists {
            self.suspects.retain(|id| trial.constraint(*id).is_some());
            self.trial = trial;
        }
        persists
    }
}

/// The mates in classes that often matter or not as a whole: every body's first pin, every second one, and so on.
fn kinds(network: &Network, solution: &Solution, suspects: &[ConstraintId]) -> Vec<Vec<ConstraintId>> {
    let (scene, mut counts, mut classes) =
        (Scene::new(network, solution), BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
    for &id in suspects {
        let entry = &network.constraints[id];
        let Some((mate, (body, _))) = entry.constraint.as_mate().zip(entry.mover) else { continue };
        let degree = scene.relate(mate).0.degree();
        let count = counts.entry((body, degree)).or_insert(0_usize);
        classes.entry((*count, degree)).or_default().push(id);
        *count += 1;
    }
    classes.into_values().filter(|class| class.len() > 1).collect()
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
        let was_moved = solution.moved_by_recovery.contains(&node);
        let is_movable = matches!(node, ValueNode::Variable(variable) if network.is_movable(variable));
        for id in network.constraints_on(node).filter(|id| was_moved || (is_movable && is_check(id))) {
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
