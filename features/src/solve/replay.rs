//! A structure made ready for changes to certain numbers, and the solids that a replay of it gives.

use std::sync::{Arc, OnceLock};

use cellform_kernel::{Frame, Nature, Shape, Solid};
use cellform_solver::{Plan, Solution, Variable};

use super::{Structure, refused};
use crate::error::Result;
use crate::expand::Assumed;
use crate::{FeatureId, ParameterId, Solved};

/// What must be checked and built. Each list is sorted.
#[derive(Debug)]
pub(super) struct Work {
    pub numbers: Vec<usize>,
    pub seeds: Vec<usize>,
    pub features: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(super) inputs: Vec<usize>,
    pub(super) structure: Arc<Structure>,
    /// The structure of the model that it was compiled for.
    pub(super) base: Arc<Structure>,
    plan: Plan,
    moving: Work,
    /// A replay may come to a root that gives no shape where another does.
    has_roots: bool,
    /// The assumptions that a replay can overturn.
    checks: Vec<usize>,
    /// Where the structure's own solution gives no solids: those that no input changes, and stand-ins.
    still: OnceLock<Result<Vec<Solid>>>,
}

/// How a [`Solved`] came from its structure's own solution.
#[derive(Clone, Debug)]
pub(crate) enum Lineage {
    Unchanged,
    Replayed(Arc<Compiled>, Vec<f64>),
    /// In a way that no replay takes back.
    Altered,
}

fn sorted(items: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut items: Vec<usize> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn without(all: impl Iterator<Item = usize>, sorted: &[usize]) -> Vec<usize> {
    all.filter(|item| sorted.binary_search(item).is_err()).collect()
}

impl Structure {
    fn work_for(&self, plan: &Plan) -> Work {
        let (tree, layout) = (&self.tree, &self.layout);
        let variables = plan.changed_variables().iter().map(|variable| variable.index());
        let numbers: Vec<usize> = variables.take_while(|&number| number < tree.number_count).collect();
        let resizes = |&number: &usize| {
            tree.owner_of(number)
                .filter(|&seed| tree.nodes[seed].present && number < tree.nodes[seed].instance.angle)
        };
        let seeds = sorted(numbers.iter().filter_map(resizes));
        let shaped = seeds.iter().filter(|&&seed| tree.nodes[seed].instance.form.is_some());
        let resized = shaped.flat_map(|&seed| layout.features_in(tree, seed, true));
        let moved =
            plan.moved_bodies().iter().filter_map(|body| *layout.feature_of_node.get(body.index())?);
        Work { features: sorted(resized.chain(moved).map(FeatureId::index)), numbers, seeds }
    }

    pub(super) fn all_work(&self) -> Work {
        let seeds = self.tree.seeds().filter(|(_, node)| node.present).map(|(seed, _)| seed);
        let (numbers, features) = (0..self.tree.number_count, 0..self.layout.features.len());
        Work { numbers: numbers.collect(), seeds: seeds.collect(), features: features.collect() }
    }

    /// Checks and builds all but `left_out`, for which it leaves stand-ins.
    fn build_all_but(&self, left_out: &Work) -> Result<Vec<Solid>> {
        let solution = self.system.solution();
        let seeds = self.tree.seeds().filter(|(_, node)| node.present).map(|(seed, _)| seed);
        self.check_numbers(
            solution,
            &without(0..self.tree.number_count, &left_out.numbers),
            &without(seeds, &left_out.seeds),
        )?;
        // A replay checks the placements for itself.
        if left_out.numbers.is_empty() {
            self.check_placements(solution)?;
        }
        let stand_in = Solid::new(Shape::Sphere { radius: 1.0 }, Frame::IDENTITY, Nature::Add);
        let mut solids = vec![stand_in; self.layout.feature_of_solid.len()];
        self.fill(solution, &without(0..self.layout.features.len(), &left_out.features), &mut solids)?;
        Ok(solids)
    }

    pub(super) fn start_solids(&self) -> Result<&[Solid]> {
        let nothing = Work { numbers: Vec::new(), seeds: Vec::new(), features: Vec::new() };
        self.start_solids.get_or_init(|| self.build_all_but(&nothing)).as_deref().map_err(Clone::clone)
    }

    fn fill(&self, solution: &Solution, features: &[usize], solids: &mut [Solid]) -> Result<()> {
        for feature in features.iter().map(|&index| &self.layout.features[index]) {
            for (slot, solid) in
                solids[feature.solids.clone()].iter_mut().zip(self.solids_of(solution, feature))
            {
                *slot = solid?;
            }
        }
        Ok(())
    }
}

impl Compiled {
    pub(super) fn new(
        inputs: Vec<usize>,
        structure: Arc<Structure>,
        base: Arc<Structure>,
    ) -> Result<Compiled> {
        let variables: Vec<Variable> = inputs.iter().map(|&input| Variable::new(input)).collect();
        let plan =
            structure.system.compile(&variables).map_err(|refusal| refused(&structure.tree, &refusal))?;
        let (moving, all) = (structure.work_for(&plan), &structure.records.checks);
        let is_settled = Arc::ptr_eq(&structure, &base)
            || matches!(structure.revised(structure.system.solution(), 0..all.len()), Ok(None));
        let may_change = |&index: &usize| {
            let mut read = all[index].values.iter().flat_map(|value| value.variables());
            !is_settled
                || read.any(|variable| plan.changed_variables().binary_search(&variable).is_ok())
                || moving.seeds.binary_search(&structure.tree.nodes[all[index].node].seed).is_ok()
        };
        let checks = (0..all.len()).filter(may_change).collect();
        let has_roots = structure.has_roots(moving.numbers.iter().copied());
        Ok(Compiled { inputs, structure, base, plan, moving, has_roots, checks, still: OnceLock::new() })
    }

    pub(super) fn takes(&self, values: &[(ParameterId, f64)]) -> bool {
        self.inputs.iter().copied().eq(values.iter().map(|(id, _)| id.index()))
    }

    pub(super) fn start(&self) -> Solution {
        self.plan.start()
    }

    /// Gives other assumptions if the solution contradicts those of the structure, and checks it otherwise.
    pub(super) fn replay(&self, inputs: &[f64], solution: &mut Solution) -> Result<Option<Assumed>> {
        let structure = &*self.structure;
        self.plan.follow(inputs, solution).map_err(|refusal| refused(&structure.tree, &refusal))?;
        if self.has_roots
            && let Some(better) = structure.better_root(solution, &self.moving)
        {
            *solution = better;
        }
        let revised = structure.revised(solution, self.checks.iter().copied())?;
        if revised.is_none() {
            structure.check_numbers(solution, &self.moving.numbers, &self.moving.seeds)?;
            structure.check_placements(solution)?;
        }
        Ok(revised)
    }

    /// The model for a solution that [`Compiled::replay`] has passed.
    pub(super) fn finish(self: Arc<Self>, inputs: Vec<f64>, solution: Solution) -> Result<Solved> {
        let structure = self.structure.clone();
        let mut solids = match structure.start_solids() {
            Ok(solids) => solids.to_vec(),
            Err(_) => self.still.get_or_init(|| structure.build_all_but(&self.moving)).clone()?,
        };
        structure.fill(&solution, &self.moving.features, &mut solids)?;
        Ok(Solved::new(structure, solution, solids, Lineage::Replayed(self, inputs)))
    }

    /// Replays into a model of the same structure, after taking back the replay of `earlier` if that is
    /// another plan. Gives the features that changed, or `None` if the structure no longer fits. Unless it
    /// gives features, the solids are as they were and the caller must [`restore`](Compiled::restore) the rest.
    pub(super) fn update(
        &self,
        inputs: &[f64],
        earlier: Option<&Compiled>,
        (solution, solids): (&mut Solution, &mut [Solid]),
    ) -> Result<Option<Vec<FeatureId>>> {
        let (structure, both) = (
            &*self.structure,
            earlier.map(|earlier| {
                earlier.plan.rewind(solution);
                sorted(earlier.moving.features.iter().chain(&self.moving.features).copied())
            }),
        );
        if self.replay(inputs, solution)?.is_some() {
            return Ok(None);
        }
        let features = both.as_ref().unwrap_or(&self.moving.features);
        let mut built = Vec::with_capacity(features.len());
        for &index in features {
            let feature = &structure.layout.features[index];
            for (slot, solid) in feature.solids.clone().zip(structure.solids_of(solution, feature)) {
                built.extend(Some(solid?).filter(|solid| *solid != solids[slot]).map(|solid| (slot, solid)));
            }
        }
        let mut changed: Vec<FeatureId> =
            built.iter().map(|(slot, _)| structure.layout.feature_of_solid[*slot]).collect();
        changed.dedup();
        built.into_iter().for_each(|(slot, solid)| solids[slot] = solid);
        Ok(Some(changed))
    }

    /// Takes back an [`update`](Compiled::update) that did not go through.
    pub(super) fn restore(&self, lineage: &Lineage, solution: &mut Solution) -> Result<()> {
        self.plan.rewind(solution);
        let Lineage::Replayed(earlier, inputs) = lineage else { return Ok(()) };
        earlier.replay(inputs, solution).map(drop)
    }
}
