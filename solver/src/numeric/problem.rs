//! The structure of a numerical problem: its unknowns, its constraints, and what connects them.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::factor::Pattern;
use crate::ids::{Body, ConstraintId, Variable};
use crate::network::{Network, Task, ValueNode, closure};
use crate::planner::Block;
use crate::run::{Step, run};
use crate::solution::Solution;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unknown {
    /// Three columns for a shift, then up to three for a turn about its own axes.
    Body(Body),
    Variable(Variable),
    /// How far the optional equation at this position among the constraints is missed.
    Slack(usize),
}

/// How a body may move. The value is its number of columns.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mobility {
    Shifts = 3,
    /// Anything but a turn about its z axis.
    KeepsHeading = 5,
    Full = 6,
}

/// An unknown with its columns, and all that must be evaluated again when it changes.
#[derive(Clone, Debug)]
pub(crate) struct Influence {
    pub unknown: Unknown,
    pub columns: Range<usize>,
    pub(super) steps: Vec<usize>,
    /// Those that have no exact derivative.
    pub(super) constraints: Vec<usize>,
    /// The mates that it changes only by carrying one element, and which element that is.
    pub(super) mates: Vec<(usize, usize)>,
}

impl Influence {
    pub(super) fn all_constraints(&self) -> impl Iterator<Item = usize> {
        self.constraints.iter().copied().chain(self.mates.iter().map(|(constraint, _)| *constraint))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// In the order in which they give way: bodies, the last first, then the weakest stays.
    pub influences: Vec<Influence>,
    pub(super) constraints: Vec<ConstraintId>,
    /// The steps that lead from the unknowns to other things that the constraints read.
    pub(super) steps: Vec<Step>,
    pub(super) pattern: OnceLock<Pattern>,
}

impl Problem {
    pub fn of_variables(
        network: &Network,
        variables: Vec<Variable>,
        constraints: Vec<ConstraintId>,
    ) -> Problem {
        Problem::new(network, Vec::new(), variables, constraints, Vec::new(), &[])
    }

    /// The `optional` equations give way as
    /// their strengths allow. `followers` are the blocks downstream of the unknowns, in running order.
    pub fn new(
        network: &Network,
        bodies: Vec<(Body, Mobility)>,
        variables: Vec<Variable>,
        mut constraints: Vec<ConstraintId>,
        optional: Vec<ConstraintId>,
        followers: &[Block],
    ) -> Problem {
        let mut scalars: Vec<_> =
            variables.into_iter().map(|v| (network.stay_rank(v), Unknown::Variable(v))).collect();
        for id in optional {
            scalars.push((network.rank(id), Unknown::Slack(constraints.len())));
            constraints.push(id);
        }
        scalars.sort_unstable_by_key(|(rank, _)| Reverse(*rank));

        let reads = |id: &ConstraintId| network.constraints[*id].reads.nodes();
        let outputs =
            |block: &Block| block.iter().flat_map(|task| network.outputs(*task)).collect::<Vec<_>>();
        let inputs =
            |block: &Block| block.iter().flat_map(|task: &Task| network.inputs(*task)).collect::<Vec<_>>();
        let mut needed: FxHashSet<ValueNode> = constraints.iter().flat_map(reads).collect();
        let mut between = Vec::new();
        for block in followers.iter().rev() {
            if outputs(block).iter().any(|node| needed.contains(node)) {
                needed.extend(inputs(block));
                between.push(block.clone());
            }
        }
        between.reverse();

        // Who reads each node: steps are numbered first, and constraints after them.
        let mut readers = FxHashMap::<ValueNode, Vec<usize>>::default();
        for (number, block) in between.iter().enumerate() {
            inputs(block).into_iter().for_each(|node| readers.entry(node).or_default().push(number));
        }
        for (number, id) in constraints.iter().enumerate() {
            reads(id).for_each(|node| readers.entry(node).or_default().push(between.len() + number));
        }
        let readers_of = |node: ValueNode| readers.get(&node).into_iter().flatten().copied();
        let reach = |node: ValueNode| {
            let carried = |number: usize| {
                let constraint = number.checked_sub(between.len())?;
                Some((constraint, network.carried_side(constraints[constraint], node.body()?)?))
            };
            let mut steps =
                closure(readers_of(node).filter(|number| carried(*number).is_none()), |number, next| {
                    next.extend(between.get(number).into_iter().flat_map(outputs).flat_map(readers_of));
                });
            let others = steps.split_off(steps.partition_point(|number| *number < between.len()));
            let mates =
                readers_of(node).filter(|number| others.binary_search(number).is_err()).filter_map(carried);
            (steps, others.iter().map(|number| number - between.len()).collect(), mates.collect())
        };

        let bodies =
            bodies.into_iter().rev().map(|(body, mobility)| (Unknown::Body(body), mobility as usize));
        let mut end = 0;
        let influences =
            bodies.chain(scalars.into_iter().map(|(_, unknown)| (unknown, 1))).map(|(unknown, width)| {
                let (steps, constraints, mates) = match unknown {
                    Unknown::Body(body) => reach(ValueNode::Body(body)),
                    Unknown::Variable(variable) => reach(ValueNode::Variable(variable)),
                    Unknown::Slack(constraint) => (Vec::new(), vec![constraint], Vec::new()),
                };
                end += width;
                Influence { unknown, columns: end - width..end, steps, constraints, mates }
            });
        let (influences, steps) = (influences.collect(), Step::of_blocks(network, &between));
        Problem { influences, constraints, steps, pattern: OnceLock::new() }
    }

    /// Brings what lies between the unknowns and the constraints up to date.
    pub fn run_steps(&self, network: &Network, solution: &mut Solution) {
        run(network, solution, &self.steps);
    }

    pub fn constraints(&self) -> &[ConstraintId] {
        &self.constraints
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        let unknowns = self.influences.iter().map(|influence| influence.unknown);
        unknowns.filter_map(
            |unknown| if let Unknown::Variable(variable) = unknown { Some(variable) } else { None },
        )
    }

    pub fn width(&self) -> usize {
        self.influences.last().map_or(0, |influence| influence.columns.end)
    }
}
