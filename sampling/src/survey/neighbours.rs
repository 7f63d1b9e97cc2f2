//! Ties that no violation has asked for yet. They keep a long step from carrying a hole out of its part,
//! or through the holes beside it.

use cellform_features::Feature;

use super::{Relation, Site, Tie, is_subtractive};
use crate::critical::{Extent, extent};
use crate::guard::{Guard, least_wall};

/// How many of the nearest features each is tied to.
const NEIGHBOURS: usize = 4;

impl Site<'_> {
    pub(super) fn neighbours(&self, guard: &Guard) -> Vec<Tie> {
        let mut ties = Vec::new();
        for part in self.solved.parts() {
            let (base, frame) = (part.base(), part.base().frame());
            let cuts: Vec<(Feature, Extent)> = part
                .features()
                .filter(|&cut| is_subtractive(cut))
                .map(|cut| (cut, extent(cut.solids(), &frame)))
                .collect();
            for &(cut, own) in &cuts {
                if !cut.class().is_plain() || least_wall(self.solved, cut, base).max(guard.margin) > 0.0 {
                    ties.push(Tie::new(Relation::Inside, cut, base));
                }
                if self.bearing.axes(cut.id().index()).is_empty() {
                    continue;
                }
                let others = cuts.iter().filter(|(other, _)| other.id() != cut.id());
                let mut others: Vec<(f64, Feature)> =
                    others.map(|&(other, theirs)| (own.gap(theirs), other)).collect();
                others.sort_by(|a, b| a.0.total_cmp(&b.0));
                let apart =
                    others.into_iter().filter(|&(_, other)| !guard.may_join(cut, other)).take(NEIGHBOURS);
                ties.extend(apart.map(|(_, other)| Tie::new(Relation::Apart, cut, other)));
            }
        }
        ties
    }
}
