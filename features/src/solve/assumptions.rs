//! Whether a solution bears out the counts, conditions and windings that its structure was built on.

use cellform_kernel::Vec3;
use cellform_solver::Solution;

use super::{Check, Structure};
use crate::error::{Error, ErrorKind, Result, fail};
use crate::expand::{Assumed, Assumption, whole_count};

impl Structure {
    fn outcome(&self, check: &Check, solution: &Solution) -> Result<Option<u32>> {
        let node = &self.tree.nodes[check.node];
        let value = |index: usize| self.system.evaluate(&check.values[index], solution);
        match check.assumption {
            Assumption::Count(_) if node.switched_off => {
                Ok(whole_count(value(0), &check.at).ok().map(|n| n.min(1)))
            }
            Assumption::Count(_) => whole_count(value(0), &check.at).map(Some),
            Assumption::Present if value(0).is_finite() => Ok(Some((value(0) != 0.0).into())),
            Assumption::Present if node.parent.is_some_and(|parent| self.tree.nodes[parent].switched_off) => {
                Ok(None)
            }
            Assumption::Present => {
                fail!(
                    Value["when"],
                    &check.at,
                    "`when` has no value{}",
                    self.cause_of_nan(solution, &check.values)
                )
            }
            Assumption::Outward { shape, side } => {
                let own = &solution.values()[node.instance.first..];
                let outward = node
                    .instance
                    .form
                    .as_ref()
                    .and_then(|form| form.templates[shape].outward_normal(side, own));
                let agreement = outward.map(|outward| outward.dot(Vec3::new(value(0), value(1), value(2))));
                Ok(agreement.filter(|dot| dot.is_finite()).map(|dot| (dot > 0.0).into()))
            }
        }
    }

    /// Other assumptions, if the solution contradicts those that the structure was built on. An outcome that
    /// cannot be given is an error only when no other changes, since it may rest on a wrong one.
    pub(super) fn revised(
        &self,
        solution: &Solution,
        checks: impl IntoIterator<Item = usize>,
    ) -> Result<Option<Assumed>> {
        let (mut revised, mut failure) = (None, None);
        for check in checks.into_iter().map(|index| &self.records.checks[index]) {
            let instance = &self.tree.nodes[check.node].instance;
            match self.outcome(check, solution) {
                Ok(Some(outcome)) if outcome != self.assumed.get(instance, check.assumption) => {
                    revised.get_or_insert_with(|| self.assumed.clone()).set(
                        instance,
                        check.assumption,
                        outcome,
                    );
                }
                Ok(_) => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        match failure.or_else(|| self.records.deferred_error.clone()) {
            Some(error) if revised.is_none() => Err(error),
            _ => Ok(revised),
        }
    }

    pub(super) fn unsettled(&self, last: &Assumed) -> Error {
        let differs = |check: &&Check| {
            let instance = &self.tree.nodes[check.node].instance;
            last.get(instance, check.assumption) != self.assumed.get(instance, check.assumption)
        };
        let error = Error::new(
            ErrorKind::Cycle,
            "this count or condition depends on its own outcome, and never settles",
        );
        self.records.checks.iter().find(differs).map_or(error.clone(), |check| error.at(&check.at))
    }
}
