//! A check that is kept current as a model changes.

mod cohesion;

use std::collections::{BTreeMap, HashSet};

use cellform_features::{Face, Feature, FeatureId, InteractionClass, Part, Solved};
use cellform_kernel::{CellId, CellularModel, Changes, Frame, Solid, Vec3};

use crate::detectors::{Examined, Scene, Scope};
use crate::evaluation::{Evaluation, Refusal};
use crate::interaction::Interaction;
use crate::report::{Clash, FailedRule, Report, by_feature, clashes, failed_rules, min_walls};
use crate::walls::{Distances, ThinWall, thin_walls};

/// An evaluated and checked model that follows changes. It redoes the geometry near a change, and
/// examines only the features that the change can affect. Its findings are those of a check from scratch.
#[derive(Clone, Debug)]
pub struct Checker {
    evaluation: Evaluation,
    /// Sound features have no entry.
    examined: BTreeMap<FeatureId, Examined>,
    parts: Vec<PartFindings>,
    failed_rules: Vec<FailedRule>,
    clashes: Vec<Clash>,
}

/// What depends on a part as a whole.
#[derive(Clone, Debug, Default)]
struct PartFindings {
    /// Present while the part is one lump without voids.
    bulk: Option<CellId>,
    /// Closures and disconnections.
    global: Vec<(FeatureId, Interaction)>,
    thin_walls: Vec<ThinWall>,
    distances: Distances,
}

/// What a [`Checker`] did to follow a change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update {
    /// What changed in the cells of each part. `None` where they were built anew, with new ids.
    pub parts: Vec<Option<Changes>>,
    /// The features that were examined again, ascending.
    pub rechecked: Vec<FeatureId>,
}

impl Checker {
    /// Evaluates and checks from scratch.
    pub fn new(solved: Solved) -> Result<Checker, Refusal> {
        let (failed_rules, clashes) = (failed_rules(&solved, Scope::All), clashes(&solved)?);
        let evaluation = Evaluation::new(solved)?;
        let mut checker =
            Checker { evaluation, examined: BTreeMap::new(), parts: Vec::new(), failed_rules, clashes };
        checker.check_all();
        Ok(checker)
    }

    /// The present model and its cells.
    pub fn evaluation(&self) -> &Evaluation {
        &self.evaluation
    }

    /// The present findings.
    pub fn report(&self) -> Report {
        let global = self.parts.iter().flat_map(|part| &part.global).cloned();
        let local = self
            .examined
            .iter()
            .flat_map(|(&id, own)| own.found.iter().map(move |found| (id, found.clone())));
        Report {
            interactions: by_feature(global.chain(local).collect()),
            failed_rules: self.failed_rules.clone(),
            thin_walls: self.parts.iter().flat_map(|part| &part.thin_walls).cloned().collect(),
            clashes: self.clashes.clone(),
        }
    }

    /// Moves on to another state of the model, in which features may have been added, changed or
    /// removed. After a refusal the checker still has the old state, though perhaps under new cell and
    /// face ids.
    pub fn update(&mut self, solved: Solved) -> Result<Update, Refusal> {
        if solved.parts().len() != self.parts.len() {
            *self = Checker::new(solved)?;
            let rechecked = self.evaluation.solved.features().map(Feature::id).collect();
            return Ok(Update { parts: vec![None; self.parts.len()], rechecked });
        }
        let clashes = clashes(&solved)?;
        // One part is left as it was by a refusal, but those before it would not be.
        let backup = (self.parts.len() > 1).then(|| self.evaluation.cells.clone());
        let update = |(part, cells): (Part, &mut CellularModel)| {
            cells.update(part.solids()).map(Some).map_err(|cause| Refusal::new(part, cause))
        };
        let changes: Result<Vec<_>, _> = solved.parts().zip(&mut self.evaluation.cells).map(update).collect();
        let changes = changes.inspect_err(|_| match backup {
            Some(cells) => self.evaluation.cells = cells,
            None => self.check_all(),
        })?;

        let (before, mut stale) = (&self.evaluation.solved, Vec::new());
        if !solved.has_same_structure(before) {
            // Findings hold ids, names and lines, none of which need have lasted.
            let is_known = |feature: Feature| {
                let old = before.find(feature.name());
                old.is_some_and(|old| !self.examined.contains_key(&old.id()) && asks_the_same(old, feature))
            };
            stale.extend(solved.features().filter(|&feature| !is_known(feature)).map(Feature::id));
            self.examined.clear();
        }
        (self.failed_rules, self.clashes) = (failed_rules(&solved, Scope::All), clashes);
        self.evaluation.solved = solved;
        Ok(self.recheck(changes, stale))
    }

    /// Slides one feature's shape and nothing else, without solving. Unlike [`update`](Self::update),
    /// this does not compare the other features, so it takes no longer in a larger part.
    ///
    /// # Panics
    /// May panic if the id is not from this checker's present model.
    pub fn nudge(&mut self, feature: FeatureId, by: Vec3) -> Result<Update, Refusal> {
        let Evaluation { solved, cells } = &mut self.evaluation;
        let [cells] = &mut cells[..] else {
            let mut moved = solved.clone();
            moved.nudge(feature, by);
            return self.update(moved);
        };
        let moved = |solid: &Solid| {
            let (mut solid, frame) = (solid.clone(), solid.frame);
            solid.frame = Frame::new(frame.origin() + by, frame.z(), frame.x()).unwrap_or(frame);
            solid
        };
        let view = solved.feature(feature);
        let solids: Vec<_> = view.owners().zip(view.solids().iter().map(moved)).collect();
        let changes = cells.replace(&solids).map_err(|cause| Refusal::new(view.part(), cause));
        let changes = changes.inspect_err(|_| self.check_all())?;
        self.evaluation.solved.nudge(feature, by);
        Ok(self.recheck(vec![Some(changes)], Vec::new()))
    }

    /// Forgets all that is known of the present cells, and looks again.
    fn check_all(&mut self) {
        let solved = &self.evaluation.solved;
        self.parts = vec![PartFindings::default(); solved.parts().len()];
        self.recheck(vec![None; self.parts.len()], solved.features().map(Feature::id).collect());
    }

    /// Examines the `stale` features and those that `changes` touched, and answers the global questions.
    fn recheck(&mut self, changes: Vec<Option<Changes>>, mut stale: Vec<FeatureId>) -> Update {
        let solved = &self.evaluation.solved;
        stale.extend(self.examined.iter().filter(|(_, own)| own.is_volatile).map(|(&id, _)| id));
        for (part, changes) in solved.parts().zip(&changes) {
            stale.extend(changes.iter().flat_map(Changes::owners).map(|&owner| part.feature_of(owner).id()));
        }
        stale.sort_unstable();
        stale.dedup();

        let (rules, mut pieces) = (min_walls(solved, Scope::All), Vec::new());
        let mut waiting = stale.iter().map(|&id| solved.feature(id)).peekable();
        for (index, (part, model)) in self.evaluation.parts().enumerate() {
            let mut scene = Scene { index, part, model, scope: Scope::All, bulk: None };
            self.parts[index].follow(scene, changes[index].as_ref());
            let findings = &mut self.parts[index];
            findings.thin_walls = thin_walls(index, part, model, &rules, &mut findings.distances);
            scene.bulk = findings.bulk.and_then(|id| model.cell(id));
            while let Some(feature) =
                waiting.next_if(|feature| feature.part().base().id() == part.base().id())
            {
                match scene.examine(feature, &mut pieces) {
                    Some(examined) => self.examined.insert(feature.id(), examined),
                    None => self.examined.remove(&feature.id()),
                };
            }
        }
        Update { parts: changes, rechecked: stale }
    }
}

impl PartFindings {
    /// Brings the closures and disconnections up to date, and forgets distances that may have changed.
    fn follow(&mut self, scene: Scene, changes: Option<&Changes>) {
        if let Some(changes) = changes.filter(|_| !self.distances.is_empty()) {
            let changed: HashSet<_> = changes.faces().iter().collect();
            self.distances.retain(|faces, _| faces.iter().all(|face| !changed.contains(face)));
        }
        if !self
            .bulk
            .zip(changes)
            .is_some_and(|(bulk, changes)| cohesion::stays_whole(scene.model, bulk, changes))
        {
            let global = scene.survey();
            self.bulk = if global.is_none() { cohesion::bulk(scene.model) } else { None };
            self.global = global.unwrap_or_default();
        }
    }
}

/// Whether the detectors would treat two features alike, given the same cells and faces.
fn asks_the_same(old: Feature, new: Feature) -> bool {
    let demands = |face: Face| (face.boundary(), face.is_opening(), face.is_class_opening());
    let outline =
        |feature: Feature| (feature.is_base(), feature.class().is_plain(), feature.imprint_pieces());
    old.solids() == new.solids()
        && old.class().name() == new.class().name()
        && outline(old) == outline(new)
        && InteractionClass::ALL.iter().all(|&class| old.allows(class) == new.allows(class))
        && old.faces().map(demands).eq(new.faces().map(demands))
        && old.measures().eq(new.measures())
}
