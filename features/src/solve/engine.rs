//! Solving: once when a model loads, and then by replaying a compiled plan for each set of inputs.

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use super::replay::{Compiled, Lineage};
use super::{Guide, Provenance, Structure};
use crate::derive::Derived;
use crate::error::{Error, ErrorKind, Result, Warning, fail};
use crate::expand::{Assumed, Definition};
use crate::{FeatureId, ParameterId, Solved};

/// Counts and conditions may depend on each other this many levels deep.
const MOST_ROUNDS: usize = 16;
/// Compiled plans that a model keeps.
const MOST_PLANS: usize = 64;

/// What [`Model::solve_again`](crate::Model::solve_again) changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// The solids of these features, in order of id. Every id still means the same feature.
    Features(Vec<FeatureId>),
    /// Features may have come or gone, so earlier ids are void.
    Everything,
}

impl Change {
    pub(crate) fn replacing(solved: &mut Solved, new: Solved) -> Change {
        let old = std::mem::replace(solved, new);
        let (before, after) = (&old.structure, &solved.structure);
        if !Arc::ptr_eq(&before.tree.definition, &after.tree.definition) || before.assumed != after.assumed {
            return Change::Everything;
        }
        if !old.is_laid_out_like(solved) {
            return Change::Everything;
        }
        let pairs = old.features().zip(solved.features());
        Change::Features(
            pairs.filter(|(old, new)| old.solids() != new.solids()).map(|(_, new)| new.id()).collect(),
        )
    }
}

impl Structure {
    /// One whose counts and conditions agree with its solution, and whose roots give a shape if any do.
    fn settled(definition: &Arc<Definition>, held: &[(usize, f64)], mut guide: Guide) -> Result<Structure> {
        let (mut assumed, mut round) = (Assumed::default(), 1);
        loop {
            let mut structure = Structure::new(definition, &assumed, held, &guide)?;
            if structure.has_roots(0..structure.tree.number_count)
                && let Some(better) =
                    structure.better_root(structure.system.solution(), &structure.all_work())
            {
                guide.values = structure.guide_to(&better).values;
                structure = Structure::new(definition, &assumed, held, &guide)?;
            }
            match structure.revised(structure.system.solution(), 0..structure.records.checks.len())? {
                Some(revised) if round == MOST_ROUNDS => return Err(structure.unsettled(&revised)),
                Some(revised) => (assumed, round) = (revised, round + 1),
                None => return Ok(structure),
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct Engine {
    pub base: Arc<Structure>,
    settings: Vec<(usize, f64)>,
    /// Only a cache: a result never depends on what is in it.
    compiled: RwLock<Vec<Arc<Compiled>>>,
    /// The derived solids of the base's own solution.
    derived: OnceLock<Result<Option<Arc<Derived>>>>,
}

impl Engine {
    pub(crate) fn new(definition: &Arc<Definition>, settings: Vec<(usize, f64)>) -> Result<Engine> {
        let mut structure = Structure::settled(definition, &settings, Guide::default())?;
        if !settings.is_empty()
            && structure.system.has_branches()
            && let Some((guide, flips)) = Engine::continued(definition, &settings)
        {
            if !structure.departures_from(&guide).is_empty() {
                structure = Structure::settled(definition, &settings, guide)?;
            }
            structure.records.flips = flips;
        }
        Ok(Engine {
            base: Arc::new(structure),
            settings,
            compiled: RwLock::default(),
            derived: OnceLock::new(),
        })
    }

    /// Where the solution for the file's own values goes as they become the settings, if it has one.
    fn continued(definition: &Arc<Definition>, settings: &[(usize, f64)]) -> Option<(Guide, Vec<Warning>)> {
        let own = Engine::new(definition, Vec::new()).ok()?;
        let values: Vec<_> =
            settings.iter().map(|&(number, value)| (ParameterId::new(number), value)).collect();
        let (structure, solution) = match own.solve_primitives(&values) {
            Ok(solved) => (solved.structure, solved.solution),
            // Another branch might give a shape, but it would not be the model that was asked for.
            Err(_) => (
                own.compiled(&values, &own.base.assumed).ok()?.structure.clone(),
                own.solution_with(&values).ok()?,
            ),
        };
        Some((structure.guide_to(&solution), structure.flips(&solution)))
    }

    pub(crate) fn solve(&self) -> Result<Solved> {
        let (solids, solution) = (self.base.start_solids()?.to_vec(), self.base.system.solution().clone());
        let solved = Solved::new(self.base.clone(), solution, solids, Lineage::Unchanged);
        let derived = self.derived.get_or_init(|| solved.derive(None, true)).clone()?;
        Ok(Solved { derived, ..solved })
    }

    /// `earlier` is a solution whose bodies may be used again.
    pub(crate) fn solve_with(
        &self,
        values: &[(ParameterId, f64)],
        earlier: Option<&Solved>,
    ) -> Result<Solved> {
        let solved = self.solve_primitives(values)?;
        let is_alike = |other: &Structure| {
            Arc::ptr_eq(&other.tree.definition, &self.base.tree.definition)
                && other.assumed == solved.structure.assumed
        };
        let last = earlier
            .filter(|earlier| is_alike(&earlier.structure))
            .and_then(|earlier| earlier.derived.as_deref());
        let own = || self.derived.get().filter(|_| is_alike(&self.base))?.as_ref().ok()?.as_deref();
        let derived = solved.derive(last.or_else(own), false)?;
        Ok(Solved { derived, ..solved })
    }

    fn compile(&self, inputs: Vec<usize>, assumed: &Assumed) -> Result<Compiled> {
        let base = &self.base;
        if inputs.iter().any(|&input| input >= base.tree.number_count) {
            return Err(Error::new(ErrorKind::Unknown, "a parameter id belongs to another model"));
        }
        let structure = if *assumed == base.assumed
            && inputs.iter().all(|&input| base.records.provenance[input] == Provenance::Literal)
        {
            base.clone()
        } else {
            // Any finite number will do for one whose formula gives none, since every replay sets it.
            let start = inputs.iter().map(|&input| {
                (input, Some(base.system.solution().values()[input]).filter(|v| v.is_finite()).unwrap_or(1.0))
            });
            let held: Vec<_> = self.settings.iter().copied().chain(start).collect();
            let guide = base.guide_to(base.system.solution());
            let mut structure = Structure::new(&base.tree.definition, assumed, &held, &Guide::default())?;
            if !structure.departures_from(&guide).is_empty() {
                structure = Structure::new(&base.tree.definition, assumed, &held, &guide)?;
            }
            structure.records.flips.clone_from(&base.records.flips);
            Arc::new(structure)
        };
        Compiled::new(inputs, structure, base.clone())
    }

    fn compiled(&self, values: &[(ParameterId, f64)], assumed: &Assumed) -> Result<Arc<Compiled>> {
        let fits = |known: &&Arc<Compiled>| known.takes(values) && known.structure.assumed == *assumed;
        if let Some(known) = self.compiled.read().unwrap_or_else(PoisonError::into_inner).iter().rfind(fits) {
            return Ok(known.clone());
        }
        let new = Arc::new(self.compile(values.iter().map(|(id, _)| id.index()).collect(), assumed)?);
        let mut cache = self.compiled.write().unwrap_or_else(PoisonError::into_inner);
        if cache.len() == MOST_PLANS {
            cache.remove(0);
        }
        cache.push(new.clone());
        Ok(new)
    }

    /// For ids that a plan has been compiled for.
    fn inputs(&self, values: &[(ParameterId, f64)]) -> Result<Vec<f64>> {
        if let Some(&(id, _)) = values.iter().find(|(_, value)| !value.is_finite()) {
            let (name, at) = self.base.tree.describe(id.index());
            fail!(Value[&name], at, "`{name}` must be a finite number");
        }
        Ok(values.iter().map(|(_, value)| *value).collect())
    }

    /// The operation that does not fit at some values, if any, and the largest size at which it would.
    pub(super) fn misfit(&self, values: &[(ParameterId, f64)]) -> Option<(usize, f64)> {
        self.solve_primitives(values).ok()?.derive(None, true).err()?.fit()
    }

    fn solve_primitives(&self, values: &[(ParameterId, f64)]) -> Result<Solved> {
        let mut compiled = self.compiled(values, &self.base.assumed)?;
        let (inputs, mut round) = (self.inputs(values)?, 1);
        loop {
            let mut solution = compiled.start();
            match compiled.replay(&inputs, &mut solution)? {
                Some(assumed) if round == MOST_ROUNDS => return Err(compiled.structure.unsettled(&assumed)),
                Some(assumed) => compiled = self.compiled(values, &assumed)?,
                None => return compiled.finish(inputs, solution),
            }
            round += 1;
        }
    }

    /// The numbers alone, with the base's counts and conditions, whether or not they give a model.
    pub(super) fn solution_with(&self, values: &[(ParameterId, f64)]) -> Result<cellform_solver::Solution> {
        let compiled = self.compiled(values, &self.base.assumed)?;
        let mut solution = compiled.start();
        // What a replay refuses is what the caller wants to measure.
        let _ = compiled.replay(&self.inputs(values)?, &mut solution);
        Ok(solution)
    }

    /// Gives the features that changed. `None`, like an error, leaves `solved` as it was: it would take
    /// another structure.
    pub(crate) fn solve_in_place(
        &self,
        solved: &mut Solved,
        values: &[(ParameterId, f64)],
    ) -> Result<Option<Vec<FeatureId>>> {
        let Solved { structure, solution, solids, lineage, warnings, derived: None } = solved else {
            return Ok(None);
        };
        let earlier = match &*lineage {
            Lineage::Altered => return Ok(None),
            Lineage::Unchanged => None,
            Lineage::Replayed(compiled, _) => Some(&**compiled),
        };
        let is_same = |earlier: &&Compiled| {
            Arc::ptr_eq(&earlier.base, &self.base)
                && earlier.takes(values)
                && structure.assumed == self.base.assumed
        };
        let mut next = None;
        let compiled = match earlier.filter(is_same) {
            Some(same) => same,
            None => {
                let other = &**next.insert(self.compiled(values, &self.base.assumed)?);
                if !Arc::ptr_eq(&other.structure, structure) || structure.start_solids().is_err() {
                    return Ok(None);
                }
                other
            }
        };
        let inputs = self.inputs(values)?;
        let outcome =
            compiled.update(&inputs, earlier.filter(|earlier| !is_same(earlier)), (solution, solids));
        if !matches!(outcome, Ok(Some(_))) {
            compiled.restore(lineage, solution)?;
        } else if let Some(next) = next {
            *lineage = Lineage::Replayed(next, inputs);
        } else if let Lineage::Replayed(_, last) = lineage {
            *last = inputs;
        }
        warnings.take();
        outcome
    }
}
