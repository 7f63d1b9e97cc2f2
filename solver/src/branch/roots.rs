//! Looks for other roots of the equations, when the caller has no use for those that were found.

use super::{Branch, Flip, Track};
use crate::expr::Comparison;
use crate::ids::Variable;
use crate::network::{Network, ValueNode};
use crate::planner::order;
use crate::recover::recover;
use crate::run::{Step, run};
use crate::solution::Solution;

/// How far to either side of a stay the searches start, as shares of its size.
const REACHES: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 32.0, 256.0];
/// Each takes some twenty solves.
const MOST_STAYS: usize = 64;

pub(crate) fn other_root(
    network: &Network,
    found: &Solution,
    starts: impl Fn(Variable) -> Option<Vec<f64>>,
    faults: impl Fn(&Solution) -> usize,
) -> Option<Solution> {
    if !network.has_equations && found.moved_by_recovery.is_empty() {
        return None;
    }
    let mut guide = Branch::of(network, found);
    let stays: Vec<_> =
        guide.values.keys().filter_map(|stay| Some((*stay, starts(*stay)?))).take(MOST_STAYS).collect();
    if stays.is_empty() {
        return None;
    }
    let (mut best, mut fewest) = (None::<Solution>, faults(found));
    for (stay, hints) in stays {
        let now = best.as_ref().unwrap_or(found);
        let (given, value) = (found.given[stay.index()], now.value(stay));
        let size = given.abs().max(value.abs()).max(1.0);
        let ladder = REACHES.iter().flat_map(|reach| [given + reach * size, given - reach * size]);
        // The root is chosen where an equation is solved, which may be for something defined from the stay.
        let defined = network.defined_from([stay]).into_iter();
        let blocks =
            order(network, defined.map(|variable| network.producer(ValueNode::Variable(variable))), |_| true);
        let steps = Step::of_blocks(network, &blocks);
        let candidates = ladder.chain(hints).filter(|_| fewest > 0).filter_map(|start| {
            let mut other = now.clone();
            guide.values.insert(stay, start);
            other.track = Some(Box::new(Track { guide: guide.clone(), glides: true, ..Track::default() }));
            run(network, &mut other, &steps);
            recover(network, &mut other, None);
            other.track = None;
            let breaks =
                other.broken_constraints().any(|id| network.constraint(id).is_active() && now.holds(id));
            (!breaks && !Comparison::Equal.holds(other.value(stay), value)).then(|| (faults(&other), other))
        });
        let distance = |other: &Solution| (other.value(stay) - given).abs();
        let better = candidates.min_by(|(a, p), (b, q)| a.cmp(b).then(distance(p).total_cmp(&distance(q))));
        if let Some((count, mut other)) = better.filter(|(count, _)| *count < fewest) {
            other.flips.push(Flip::Variable(stay));
            other.has_left_plan = true;
            (best, fewest) = (Some(other), count);
        }
        let now = best.as_ref().unwrap_or(found);
        guide.values.iter_mut().for_each(|(variable, value)| *value = now.value(*variable));
    }
    best
}
