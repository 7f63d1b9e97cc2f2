//! The bodies that closed loops tie together.

use rustc_hash::FxHashMap;

use crate::ids::{Body, ConstraintId};

#[derive(Default)]
struct Assembly {
    bodies: Vec<Body>,
    /// The mates that close its loops.
    closing: Vec<ConstraintId>,
    is_mobile: bool,
}

#[derive(Default)]
pub(super) struct Assemblies {
    all: Vec<Assembly>,
    owners: FxHashMap<Body, usize>,
}

impl Assemblies {
    fn holding(&self, bodies: &[Body]) -> Vec<usize> {
        let mut found: Vec<usize> = bodies.iter().filter_map(|body| self.owners.get(body).copied()).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// How many bodies are tied to these.
    pub fn size_with(&self, bodies: &[Body]) -> usize {
        self.holding(bodies).into_iter().map(|index| self.all[index].bodies.len()).sum()
    }

    pub fn can_move(&self, bodies: &[Body]) -> bool {
        self.holding(bodies).into_iter().any(|index| self.all[index].is_mobile)
    }

    /// The mates that close the loops which these bodies are tied into.
    pub fn closing(&self, bodies: &[Body]) -> impl Iterator<Item = ConstraintId> {
        self.holding(bodies).into_iter().flat_map(|index| &self.all[index].closing).copied()
    }

    /// Makes one assembly of the bodies and all that is tied to them, and returns whether it can move. Unless
    /// `is_mobile` says, it can if any of its parts could.
    pub fn join(&mut self, bodies: &[Body], closing: &[ConstraintId], is_mobile: Option<bool>) -> bool {
        let parts = self.holding(bodies);
        let largest = parts.iter().copied().max_by_key(|index| self.all[*index].bodies.len());
        let index = largest.unwrap_or_else(|| {
            self.all.push(Assembly::default());
            self.all.len() - 1
        });
        let mut whole = std::mem::take(&mut self.all[index]);
        let mut members = bodies.to_vec();
        for part in parts.into_iter().map(|part| std::mem::take(&mut self.all[part])) {
            members.extend(part.bodies);
            whole.closing.extend(part.closing);
            whole.is_mobile |= part.is_mobile;
        }
        whole
            .bodies
            .extend(members.into_iter().filter(|body| self.owners.insert(*body, index) != Some(index)));
        whole.closing.extend(closing);
        whole.is_mobile = is_mobile.unwrap_or(whole.is_mobile);
        self.all[index] = whole;
        self.all[index].is_mobile
    }
}
