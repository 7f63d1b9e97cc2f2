//! Finds the part of the plan that an edit can change, and has it matched again.

use smallvec::smallvec;

use super::matching::best_selections;
use super::order::Block;
use crate::constraint::Kind;
use crate::ids::{ConstraintId, Variable};
use crate::network::{Network, Rank, Selection, Source, Task, closure};

impl Network {
    /// Gives a constraint new outputs, and notes the tasks that must run again for it.
    pub fn select(&mut self, id: ConstraintId, selection: Selection, dirty: &mut Vec<Task>) {
        if self.selections[id] == selection {
            return;
        }
        for variable in std::mem::take(&mut self.selections[id].outputs) {
            if self.sources[variable].producer == Some(id) {
                self.sources[variable].producer = None;
            }
            dirty.push(Task::Keep(variable));
        }
        for &variable in &selection.outputs {
            self.sources[variable] = Source { producer: Some(id), weakest: Rank::WEAKEST };
            dirty.push(Task::Keep(variable));
        }
        self.selections[id] = selection;
        dirty.push(Task::Constraint(id));
    }
}

/// Plans again after the constraints `added` joined the planner and the variables `freed` lost their
/// producer or changed their stay. Returns how many constraints were looked at.
pub(crate) fn replan(
    network: &mut Network,
    added: &[ConstraintId],
    freed: &[Variable],
    dirty: &mut Vec<Task>,
) -> usize {
    let mut open = Vec::new();
    for &id in added {
        match network.constraint(id).kind {
            // Nothing outranks a definition, and nothing gives way sooner than what it defines.
            Kind::Definition(defined, _) if network.variables.is_new(defined) => {
                network.select(id, Selection { method: 0, outputs: smallvec![defined] }, dirty);
            }
            _ => open.push(id),
        }
    }
    if let (&[id], []) = (&open[..], freed)
        && let Some(output) = obvious_output(network, id)
    {
        network.select(id, Selection { method: 0, outputs: smallvec![output] }, dirty);
        return added.len();
    }
    let settled = added.len() - open.len();
    let region = region(network, open, freed);
    for (&id, selection) in region.iter().zip(best_selections(network, &region)) {
        network.select(id, selection, dirty);
    }
    settled + region.len()
}

/// The variable that a new equation takes, when the weakest stay upstream is on one of its own variables.
fn obvious_output(network: &Network, id: ConstraintId) -> Option<Variable> {
    if network.has_multiple_outputs || !matches!(network.constraint(id).kind, Kind::Compare(..)) {
        return None;
    }
    let variables = network.constraints[id].reads.variables.iter().copied();
    let weakest = variables.max_by_key(|variable| walkabout(network, *variable))?;
    let gives_way =
        network.sources[weakest].producer.is_none() && network.stay_rank(weakest) > network.rank(id);
    gives_way.then_some(weakest)
}

fn walkabout(network: &Network, variable: Variable) -> Rank {
    let source = network.sources[variable];
    if source.producer.is_some() && network.is_movable(variable) {
        source.weakest
    } else {
        network.stay_rank(variable)
    }
}

/// What was kept from holding lies downstream of a freed variable, and what must give way to it or to a
/// new constraint lies upstream of that.
fn region(network: &Network, mut seeds: Vec<ConstraintId>, freed: &[Variable]) -> Vec<ConstraintId> {
    let on_freed = freed.iter().flat_map(|variable| network.planned_on(*variable));
    seeds.extend(closure(on_freed, |id, next| {
        next.extend(network.selections[id].outputs.iter().flat_map(|output| network.planned_on(*output)));
    }));
    if network.has_multiple_outputs {
        // Methods with several outputs form no matroid: the best plan can change anywhere they reach.
        let component = network.planned_component(seeds.iter().copied());
        if component.iter().any(|id| matches!(network.constraint(*id).kind, Kind::Methods(_))) {
            return component;
        }
    }
    closure(seeds, |id, next| {
        let movable = network.constraints[id].reads.variables.iter().filter(|v| network.is_movable(**v));
        next.extend(movable.filter_map(|variable| network.sources[*variable].producer));
    })
}

/// Passes walkabout strengths down the blocks, which are in running order.
pub(crate) fn update_walkabout(network: &mut Network, blocks: &[Block]) {
    for block in blocks {
        for &task in block {
            let Task::Constraint(id) = task else { continue };
            let outputs = network.selections[id].outputs.clone();
            let inputs = network.constraints[id].reads.variables.iter().filter(|v| !outputs.contains(v));
            // Within a cycle there is no order to pass them in, so take the bound that is always safe.
            let weakest = match block.len() {
                1 => inputs.map(|input| walkabout(network, *input)).fold(network.rank(id), Rank::max),
                _ => Rank::WEAKEST,
            };
            for output in outputs {
                if network.sources[output].weakest != weakest {
                    network.sources[output].weakest = weakest;
                }
            }
        }
    }
}
