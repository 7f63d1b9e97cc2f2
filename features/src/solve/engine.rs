//! Solving: once when a model loads, and then by replaying a compiled plan for each set of inputs.

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use cellform_kernel::{Frame, Nature, Shape, Solid, Vec3};
use cellform_solver::{Plan, Solution, Variable};

use super::{Check, Provenance, Structure, refused};
use crate::class::outward_plane;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::expand::{Answers, Definition, Question, whole_count};
use crate::{ParameterId, Solved};

/// Counts and conditions may depend on each other this many levels deep.
const MOST_ROUNDS: usize = 16;
/// Compiled plans that a model keeps.
const MOST_PLANS: usize = 64;

/// What must be checked and built again.
#[derive(Debug, Default)]
struct Work {
    numbers: Vec<usize>,
    seeds: Vec<usize>,
    features: Vec<usize>,
}

/// A structure, made ready for changes to certain numbers.
#[derive(Debug)]
struct Compiled {
    inputs: Vec<usize>,
    structure: Arc<Structure>,
    plan: Plan,
    moving: Work,
    /// The solids that no input changes, with stand-ins for the others.
    still: OnceLock<Result<Vec<Solid>>>,
}

#[derive(Debug)]
pub(crate) struct Engine {
    pub base: Arc<Structure>,
    settings: Vec<(usize, f64)>,
    /// Only a cache: a result never depends on what is in it.
    compiled: RwLock<Vec<Arc<Compiled>>>,
}

impl Structure {
    fn answer(&self, check: &Check, solution: &Solution) -> Result<Option<u32>> {
        let node = &self.tree.nodes[check.node];
        let value = |index: usize| self.system.evaluate(&check.values[index], solution);
        match check.question {
            Question::Count(_) if node.switched_off => {
                Ok(whole_count(value(0), &check.at).ok().map(|n| n.min(1)))
            }
            Question::Count(_) => whole_count(value(0), &check.at).map(Some),
            Question::Present if value(0).is_finite() => Ok(Some((value(0) != 0.0).into())),
            Question::Present if node.parent.is_some_and(|parent| self.tree.nodes[parent].switched_off) => {
                Ok(None)
            }
            Question::Present => {
                fail!(Value["when"], &check.at, "`when` has no value; look for a division by zero")
            }
            Question::Outward { shape, side } => {
                let own = &solution.values()[node.instance.first..];
                let shape = node.instance.form.as_ref().map(|form| form.templates[shape].shape(own));
                let outward = shape.and_then(|shape| outward_plane(&shape, side)).map(|(_, outward)| outward);
                let agreement = outward.map(|outward| outward.dot(Vec3::new(value(0), value(1), value(2))));
                Ok(agreement.filter(|dot| dot.is_finite()).map(|dot| (dot > 0.0).into()))
            }
        }
    }

    /// Other answers, if the solution contradicts those that the structure was built on. An answer that
    /// cannot be given is an error only when no other changes, since it may rest on a wrong one.
    fn revised(&self, solution: &Solution) -> Result<Option<Answers>> {
        let (mut revised, mut failure) = (None, None);
        for check in &self.records.checks {
            let instance = &self.tree.nodes[check.node].instance;
            match self.answer(check, solution) {
                Ok(Some(answer)) if answer != self.answers.get(instance, check.question) => {
                    revised.get_or_insert_with(|| self.answers.clone()).set(instance, check.question, answer);
                }
                Ok(_) => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        match failure.or_else(|| self.records.doubt.clone()) {
            Some(error) if revised.is_none() => Err(error),
            _ => Ok(revised),
        }
    }

    fn unsettled(&self, last: &Answers) -> Error {
        let differs = |check: &&Check| {
            let instance = &self.tree.nodes[check.node].instance;
            last.get(instance, check.question) != self.answers.get(instance, check.question)
        };
        let error = Error::new(
            ErrorKind::Cycle,
            "this count or condition depends on its own outcome, and never settles",
        );
        self.records.checks.iter().find(differs).map_or(error.clone(), |check| error.at(&check.at))
    }

    /// The numbers, seeds and features that are, or are not, touched by changes to some numbers and nodes.
    fn work(&self, changed: &[bool], moved: &[bool], touched: bool) -> Work {
        let nodes = &self.tree.nodes;
        let resized =
            |node: usize| changed[nodes[node].instance.first..nodes[node].instance.angle].contains(&true);
        let carried =
            |node: usize| std::iter::successors(Some(node), |&id| nodes[id].parent).any(|id| moved[id]);
        let features = self.layout.features.iter().enumerate();
        Work {
            numbers: (0..self.tree.number_count).filter(|&number| changed[number] == touched).collect(),
            seeds: self
                .tree
                .seeds()
                .filter(|(id, node)| node.present && resized(*id) == touched)
                .map(|(id, _)| id)
                .collect(),
            features: features
                .filter(|(_, f)| (resized(f.node) || carried(f.node)) == touched)
                .map(|(i, _)| i)
                .collect(),
        }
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

    fn stand_ins(&self) -> Vec<Solid> {
        let stand_in = Solid::new(Shape::Sphere { radius: 1.0 }, Frame::IDENTITY, Nature::Add);
        vec![stand_in; self.layout.feature_of_solid.len()]
    }

    /// Which numbers and nodes a plan can change.
    fn reach(&self, plan: Option<&Plan>, inputs: &[usize]) -> [Vec<bool>; 2] {
        let marked = |count: usize, indices: &mut dyn Iterator<Item = usize>| {
            let mut marks = vec![false; count];
            indices.filter(|&index| index < count).for_each(|index| marks[index] = true);
            marks
        };
        let variables =
            plan.iter().flat_map(|plan| plan.changed_variables()).map(|variable| variable.index());
        let mut bodies = plan.iter().flat_map(|plan| plan.moved_bodies()).map(|body| body.index());
        [
            marked(self.tree.number_count, &mut variables.chain(inputs.iter().copied())),
            marked(self.tree.nodes.len(), &mut bodies),
        ]
    }

    /// Builds all that `plan` leaves alone; with no plan, everything.
    fn build_still(&self, solution: &Solution, plan: Option<&Plan>, inputs: &[usize]) -> Result<Vec<Solid>> {
        let ([changed, moved], mut solids) = (self.reach(plan, inputs), self.stand_ins());
        let work = self.work(&changed, &moved, false);
        self.check(solution, &work.numbers, &work.seeds)?;
        self.fill(solution, &work.features, &mut solids)?;
        Ok(solids)
    }
}

impl Engine {
    pub(crate) fn new(definition: &Arc<Definition>, settings: Vec<(usize, f64)>) -> Result<Engine> {
        let mut structure = Structure::new(definition, &Answers::default(), &settings)?;
        for round in 1.. {
            match structure.revised(structure.system.solution())? {
                Some(answers) if round == MOST_ROUNDS => return Err(structure.unsettled(&answers)),
                Some(answers) => structure = Structure::new(definition, &answers, &settings)?,
                None => break,
            }
        }
        Ok(Engine { base: Arc::new(structure), settings, compiled: RwLock::default() })
    }

    pub(crate) fn solve(&self) -> Result<Solved> {
        let solution = self.base.system.solution().clone();
        let solids = self.base.build_still(&solution, None, &[])?;
        Ok(Solved { structure: self.base.clone(), solution, solids })
    }

    fn compile(&self, inputs: Vec<usize>, answers: &Answers) -> Result<Compiled> {
        let base = &self.base;
        if inputs.iter().any(|&input| input >= base.tree.number_count) {
            return Err(Error::new(ErrorKind::Unknown, "a parameter id belongs to another model"));
        }
        let structure = if *answers == base.answers
            && inputs.iter().all(|&input| base.records.provenance[input] == Provenance::Literal)
        {
            base.clone()
        } else {
            let start = inputs.iter().map(|&input| (input, base.system.solution().values()[input]));
            let held: Vec<_> = self.settings.iter().copied().chain(start).collect();
            Arc::new(Structure::new(&base.tree.definition, answers, &held)?)
        };
        let variables: Vec<Variable> = inputs.iter().map(|&input| Variable::new(input)).collect();
        let plan =
            structure.system.compile(&variables).map_err(|refusal| refused(&structure.tree, &refusal))?;
        let [changed, moved] = structure.reach(Some(&plan), &inputs);
        Ok(Compiled {
            moving: structure.work(&changed, &moved, true),
            inputs,
            structure,
            plan,
            still: OnceLock::new(),
        })
    }

    fn compiled(&self, values: &[(ParameterId, f64)], answers: &Answers) -> Result<Arc<Compiled>> {
        let inputs = || values.iter().map(|(id, _)| id.index());
        let fits = |known: &&Arc<Compiled>| {
            known.inputs.iter().copied().eq(inputs()) && known.structure.answers == *answers
        };
        if let Some(known) = self.compiled.read().unwrap_or_else(PoisonError::into_inner).iter().rfind(fits) {
            return Ok(known.clone());
        }
        let new = Arc::new(self.compile(inputs().collect(), answers)?);
        let mut cache = self.compiled.write().unwrap_or_else(PoisonError::into_inner);
        if cache.len() == MOST_PLANS {
            cache.remove(0);
        }
        cache.push(new.clone());
        Ok(new)
    }

    pub(crate) fn solve_with(&self, values: &[(ParameterId, f64)]) -> Result<Solved> {
        let inputs: Vec<f64> = values.iter().map(|(_, value)| *value).collect();
        let mut compiled = self.compiled(values, &self.base.answers)?;
        if let Some(&(id, _)) = values.iter().find(|(_, value)| !value.is_finite()) {
            let (name, at) = self.base.tree.describe(id.index());
            fail!(Value[&name], at, "`{name}` must be a finite number");
        }
        let mut round = 1;
        loop {
            let (structure, mut solution) = (&compiled.structure, compiled.plan.start());
            compiled
                .plan
                .replay(&inputs, &mut solution)
                .map_err(|refusal| refused(&structure.tree, &refusal))?;
            match structure.revised(&solution)? {
                Some(answers) if round == MOST_ROUNDS => return Err(structure.unsettled(&answers)),
                Some(answers) => compiled = self.compiled(values, &answers)?,
                None => return compiled.finish(solution),
            }
            round += 1;
        }
    }
}

impl Compiled {
    fn finish(&self, solution: Solution) -> Result<Solved> {
        // Only a solution without faults may fill the cache, or one sample's error would become all samples'.
        self.structure.check(&solution, &self.moving.numbers, &self.moving.seeds)?;
        let still =
            self.still.get_or_init(|| self.structure.build_still(&solution, Some(&self.plan), &self.inputs));
        let mut solids = still.clone()?;
        self.structure.fill(&solution, &self.moving.features, &mut solids)?;
        Ok(Solved { structure: self.structure.clone(), solution, solids })
    }
}
