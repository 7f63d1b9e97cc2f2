//! Chooses methods for a region from nothing: constraints and stays are taken strongest first, and each
//! is enforced if those before it can switch methods to make room.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::constraint::Kind;
use crate::ids::{ConstraintId, Variable};
use crate::network::{Network, Rank, Selection};

/// Choosing among methods with several outputs is NP-complete, so the search for one constraint gives up
/// after this many steps back.
const MAX_BACKTRACKS: usize = 100_000;

/// A method: its number in its constraint, and its outputs as positions in the region's variables.
type Choice = (usize, SmallVec<[usize; 2]>);

/// A constraint, or a stay as a constraint whose one method outputs its variable.
struct Claim {
    rank: Rank,
    choices: SmallVec<[Choice; 2]>,
    chosen: Option<usize>,
}

struct Matching {
    claims: Vec<Claim>,
    /// For each variable, the claim that outputs it.
    owners: Vec<Option<usize>>,
    /// For each variable, whether the search in progress has been there.
    marked: Vec<bool>,
}

/// A selection for each constraint of `region`, which holds the producers of all its movable variables.
pub(super) fn best_selections(network: &Network, region: &[ConstraintId]) -> Vec<Selection> {
    let (mut variables, mut positions) = (Vec::new(), FxHashMap::default());
    let mut position = |variable: &Variable| {
        *positions.entry(*variable).or_insert_with(|| {
            variables.push(*variable);
            variables.len() - 1
        })
    };
    let mut claims = Vec::new();
    for &id in region {
        let movable = |variable: &Variable| network.is_movable(*variable);
        let mut methods: SmallVec<[(usize, &[Variable]); 4]> = match &network.constraint(id).kind {
            Kind::Methods(methods) => methods.iter().map(|method| &method.outputs[..]).enumerate().collect(),
            _ => network.constraints[id].reads.variables.chunks(1).map(|output| (0, output)).collect(),
        };
        methods.retain(|(_, outputs)| outputs.iter().all(movable));
        // Weak stays first: that is usually the final choice, which saves switching later.
        methods.sort_by_key(|(_, outputs)| {
            std::cmp::Reverse(outputs.iter().map(|v| network.stay_rank(*v)).min())
        });
        let choices =
            methods.iter().map(|(method, outputs)| (*method, outputs.iter().map(&mut position).collect()));
        claims.push(Claim { rank: network.rank(id), choices: choices.collect(), chosen: None });
    }
    for (position, &variable) in variables.iter().enumerate() {
        let choices = smallvec![(0, smallvec![position])];
        claims.push(Claim { rank: network.stay_rank(variable), choices, chosen: None });
    }
    let mut matching =
        Matching { claims, owners: vec![None; variables.len()], marked: vec![false; variables.len()] };
    matching.enforce_all();
    let selection = |claim: &Claim| {
        let (method, outputs) = &claim.choices[claim.chosen?];
        Some(Selection {
            method: *method,
            outputs: outputs.iter().map(|output| variables[*output]).collect(),
        })
    };
    matching.claims[..region.len()].iter().map(|claim| selection(claim).unwrap_or_default()).collect()
}

impl Matching {
    fn enforce_all(&mut self) {
        let is_simple = self.claims.iter().flat_map(|claim| &claim.choices).all(|choice| choice.1.len() == 1);
        let mut by_rank: Vec<usize> = (0..self.claims.len()).collect();
        by_rank.sort_unstable_by_key(|claim| self.claims[*claim].rank);
        for claim in by_rank {
            let switches = if is_simple { self.find_path(claim) } else { self.find_vine(claim) };
            for &(claim, _) in &switches {
                self.assign(claim, None);
            }
            for &(claim, choice) in &switches {
                self.assign(claim, Some(choice));
            }
        }
    }

    fn outputs(&self, claim: usize, choice: usize) -> SmallVec<[usize; 2]> {
        self.claims[claim].choices[choice].1.clone()
    }

    fn assign(&mut self, claim: usize, choice: Option<usize>) {
        if let Some(method) = choice.or(self.claims[claim].chosen) {
            for output in self.outputs(claim, method) {
                self.owners[output] = choice.map(|_| claim);
            }
        }
        self.claims[claim].chosen = choice;
    }

    /// The shortest chain of switches that frees a variable for `root`, where methods have one output.
    fn find_path(&mut self, root: usize) -> Vec<(usize, usize)> {
        // Each entry is a claim, a choice for it, and the entry whose choice displaced that claim.
        let mut tried: Vec<(usize, usize, Option<usize>)> = Vec::new();
        let mut displacer: Option<usize> = None;
        let mut claim = root;
        loop {
            for choice in 0..self.claims[claim].choices.len() {
                let output = self.claims[claim].choices[choice].1[0];
                if std::mem::replace(&mut self.marked[output], true) {
                    continue;
                }
                tried.push((claim, choice, displacer));
                if self.owners[output].is_none() {
                    for &(claim, choice, _) in &tried {
                        self.marked[self.claims[claim].choices[choice].1[0]] = false;
                    }
                    let path = std::iter::successors(tried.last(), |entry| Some(&tried[entry.2?]));
                    return path.map(|&(claim, choice, _)| (claim, choice)).collect();
                }
            }
            let next = displacer.map_or(0, |entry| entry + 1);
            let owner =
                tried.get(next).and_then(|&(c, choice, _)| self.owners[self.claims[c].choices[choice].1[0]]);
            // The marks of a failed search stay: those variables are taken for good, and passing them by
            // is what keeps the whole matching near linear.
            let Some(owner) = owner else { return Vec::new() };
            (claim, displacer) = (owner, Some(next));
        }
    }

    /// SkyBlue's method vine: a backtracking search for switches in which one choice may displace several
    /// claims.
    fn find_vine(&mut self, root: usize) -> Vec<(usize, usize)> {
        let mut displaced = vec![root];
        let mut is_displaced: rustc_hash::FxHashSet<usize> = displaced.iter().copied().collect();
        // For the first claims of `displaced`: the choice made, and the length of `displaced` before it.
        let mut made: Vec<(usize, usize)> = Vec::new();
        let (mut first_choice, mut backtracks) = (0, 0);
        while let Some(&claim) = displaced.get(made.len()) {
            let choices = &self.claims[claim].choices;
            let is_open = |choice: &usize| choices[*choice].1.iter().all(|output| !self.marked[*output]);
            if let Some(choice) = (first_choice..choices.len()).find(is_open) {
                made.push((choice, displaced.len()));
                for output in self.outputs(claim, choice) {
                    self.marked[output] = true;
                    displaced.extend(self.owners[output].filter(|owner| is_displaced.insert(*owner)));
                }
                first_choice = 0;
                continue;
            }
            let Some((choice, length)) = made.pop() else { return Vec::new() };
            self.unmark(displaced[made.len()], choice);
            for claim in displaced.drain(length..) {
                is_displaced.remove(&claim);
            }
            backtracks += 1;
            first_choice = if backtracks < MAX_BACKTRACKS { choice + 1 } else { usize::MAX };
        }
        let switches: Vec<_> =
            displaced.into_iter().zip(made).map(|(claim, (choice, _))| (claim, choice)).collect();
        for &(claim, choice) in &switches {
            // An enforced claim with no other choice keeps its marks, so later searches stop short of it.
            if self.claims[claim].choices.len() > 1 {
                self.unmark(claim, choice);
            }
        }
        switches
    }

    fn unmark(&mut self, claim: usize, choice: usize) {
        self.outputs(claim, choice).into_iter().for_each(|output| self.marked[output] = false);
    }
}
