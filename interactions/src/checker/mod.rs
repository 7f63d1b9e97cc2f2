//! A check that is kept current as a model changes.

mod assembly;
mod cohesion;
mod nearby;

use std::collections::BTreeMap;

use cellform_features::{Face, Feature, FeatureId, InteractionClass, Part, Solved};
use cellform_kernel::{CellularModel, Changes, Frame, Solid, Vec3};

use self::assembly::{Assembly, Move};
use self::cohesion::Cohesion;
use self::nearby::Motion;
use crate::detected::{Detected, detected};
use crate::detectors::{Examined, Scene, Scope};
use crate::evaluation::{Evaluation, Refusal};
use crate::interaction::Interaction;
use crate::miss::{Miss, misses};
use crate::report::{Clash, FailedRule, Report, by_feature, clashes, failed_rules};
use crate::walls::{WallWatch, Walls};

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
    assembly: Assembly,
    misses: Vec<Miss>,
    detected: Vec<Detected>,
}

/// What depends on a part as a whole.
#[derive(Clone, Debug, Default)]
struct PartFindings {
    /// Present while the part is one lump.
    cohesion: Option<Cohesion>,
    /// Closures and disconnections.
    global: Vec<(FeatureId, Interaction)>,
    walls: Walls,
    wall_watch: WallWatch,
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
        let (assembly, evaluation) = (Assembly::of(&solved), Evaluation::new(solved)?);
        let mut checker = Checker {
            evaluation,
            examined: BTreeMap::new(),
            parts: Vec::new(),
            failed_rules,
            clashes,
            assembly,
            misses: Vec::new(),
            detected: Vec::new(),
        };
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
        let flaws = self.examined.values().flat_map(|own| &own.flaws);
        Report {
            interactions: by_feature(global.chain(local).collect()),
            failed_rules: self.failed_rules.clone(),
            thin_walls: self.parts.iter().flat_map(|part| &part.walls.thin).cloned().collect(),
            clashes: self.clashes.clone(),
            flaws: flaws.chain(self.parts.iter().flat_map(|part| &part.walls.flaws)).cloned().collect(),
            misses: self.misses.clone(),
            detected: self.detected.clone(),
        }
    }

    /// Moves on to another state of the model, in which features may have been added, changed or
    /// removed. After a refusal the checker still has the old state.
    pub fn update(&mut self, solved: Solved) -> Result<Update, Refusal> {
        if solved.parts().len() != self.parts.len() {
            *self = Checker::new(solved)?;
            let rechecked = self.evaluation.solved.features().map(Feature::id).collect();
            return Ok(Update { parts: vec![None; self.parts.len()], rechecked });
        }
        let (gone, come) = nearby::moved(&self.evaluation.solved, &solved);
        let is_same_list = solved.has_same_structure(&self.evaluation.solved);
        let motion = is_same_list.then(|| Motion::of(&self.evaluation.solved, &gone));
        let moves = || Vec::from_iter(gone.iter().map(|&id| (id, solved.feature(id).solids())));
        let keeps_clashes = is_same_list && self.keeps_clashes(&moves());
        let clashes = (!keeps_clashes).then(|| clashes(&solved)).transpose()?;
        let left = nearby::cuts_near(&self.evaluation, &gone)
            .into_iter()
            .map(|id| self.evaluation.solved.feature(id));
        let mut stale: Vec<FeatureId> = left.filter_map(|old| Some(solved.find(old.name())?.id())).collect();
        // One part is left as it was by a refusal, but those that changed before it would not be.
        let differs = |(_, (part, cells)): &(usize, (Part, &CellularModel))| part.solids() != cells.solids();
        let mut differing: Vec<_> = solved
            .parts()
            .zip(&self.evaluation.cells)
            .enumerate()
            .filter(|own| self.parts.len() > 1 && differs(own))
            .collect();
        differing.pop();
        let backup: Vec<_> =
            differing.into_iter().map(|(place, (_, cells))| (place, cells.clone())).collect();
        let update = |(part, cells): (Part, &mut CellularModel)| {
            cells.update(part.solids()).map(Some).map_err(|cause| Refusal::new(part, cause))
        };
        let changes: Result<Vec<_>, _> = solved.parts().zip(&mut self.evaluation.cells).map(update).collect();
        let changes = changes.inspect_err(|_| {
            backup.into_iter().for_each(|(place, cells)| self.evaluation.cells[place] = cells)
        })?;

        let before = &self.evaluation.solved;
        if !is_same_list {
            // Findings hold ids, names and lines, none of which need have lasted.
            let is_known = |feature: Feature| {
                let old = before.find(feature.name());
                old.is_some_and(|old| !self.examined.contains_key(&old.id()) && asks_the_same(old, feature))
            };
            stale.extend(solved.features().filter(|&feature| !is_known(feature)).map(Feature::id));
            self.examined.clear();
            self.assembly = Assembly::of(&solved);
        } else {
            self.assembly.follow(&solved, &come);
        }
        self.failed_rules = failed_rules(&solved, Scope::All);
        if let Some(clashes) = clashes {
            self.clashes = clashes;
        }
        self.evaluation.solved = solved;
        stale.extend(nearby::cuts_near(&self.evaluation, &come));
        Ok(self.recheck(changes, motion.as_ref(), stale))
    }

    /// Slides one feature's shape and nothing else, without solving. Unlike [`update`](Self::update),
    /// this does not compare the other features, so it takes no longer in a larger part.
    ///
    /// # Panics
    /// May panic if the id is not from this checker's present model.
    pub fn nudge(&mut self, feature: FeatureId, by: Vec3) -> Result<Update, Refusal> {
        let moved = |solid: &Solid| {
            let (mut solid, frame) = (solid.clone(), solid.frame);
            solid.frame = Frame::new(frame.origin() + by, frame.z(), frame.x()).unwrap_or(frame);
            solid
        };
        let view = self.evaluation.solved.feature(feature);
        let solids: Vec<Solid> = view.solids().iter().map(moved).collect();
        if !self.keeps_clashes(&[(feature, &solids)]) {
            let mut moved = self.evaluation.solved.clone();
            moved.nudge(feature, by);
            return self.update(moved);
        }
        let mut stale = nearby::cuts_near(&self.evaluation, &[feature]);
        let motion = Motion::of(&self.evaluation.solved, &[feature]);
        let (part, mut changes) =
            (self.evaluation.part_of(view), vec![Some(Changes::default()); self.parts.len()]);
        let replaced = self.evaluation.cells[part].replace(&Vec::from_iter(view.owners().zip(solids)));
        changes[part] = Some(replaced.map_err(|cause| Refusal::new(view.part(), cause))?);
        self.evaluation.solved.nudge(feature, by);
        self.assembly.follow(&self.evaluation.solved, &[feature]);
        stale.extend(nearby::cuts_near(&self.evaluation, &[feature]));
        Ok(self.recheck(changes, Some(&motion), stale))
    }

    fn keeps_clashes(&self, moves: &[Move]) -> bool {
        self.assembly.keeps_clashes(&self.evaluation.solved, moves, !self.clashes.is_empty())
    }

    /// Forgets all that is known of the present cells, and looks again.
    fn check_all(&mut self) {
        let solved = &self.evaluation.solved;
        self.parts = vec![PartFindings::default(); solved.parts().len()];
        self.recheck(vec![None; self.parts.len()], None, solved.features().map(Feature::id).collect());
    }

    /// Examines the `stale` features and those that `changes` touched, and answers the global questions.
    /// There is a `motion` if the features are the same as before.
    fn recheck(
        &mut self,
        changes: Vec<Option<Changes>>,
        motion: Option<&Motion>,
        mut stale: Vec<FeatureId>,
    ) -> Update {
        let solved = &self.evaluation.solved;
        stale.extend(self.examined.iter().filter(|(_, own)| own.is_volatile).map(|(&id, _)| id));
        for (part, changes) in solved.parts().zip(&changes) {
            stale.extend(changes.iter().flat_map(Changes::owners).map(|&owner| part.feature_of(owner).id()));
        }
        stale.sort_unstable();
        stale.dedup();

        self.misses = misses(&self.evaluation);
        self.detected = detected(&self.evaluation);
        let mut waiting = stale.iter().map(|&id| solved.feature(id)).peekable();
        for mut scene in self.evaluation.scenes(Scope::All) {
            let Scene { index, part, model, .. } = scene;
            self.parts[index].follow(scene, changes[index].as_ref(), motion);
            scene.bulk = self.parts[index].cohesion.as_ref().and_then(|known| model.cell(known.bulk));
            let is_own = |feature: &Feature| feature.part().base().id() == part.base().id();
            let features: Vec<Feature> = std::iter::from_fn(|| waiting.next_if(is_own)).collect();
            for (feature, examined) in features.iter().zip(scene.examine_all(&features)) {
                match examined {
                    Some(examined) => self.examined.insert(feature.id(), examined),
                    None => self.examined.remove(&feature.id()),
                };
            }
        }
        Update { parts: changes, rechecked: stale }
    }
}

impl PartFindings {
    /// Brings the closures, the disconnections and the walls up to date.
    fn follow(&mut self, scene: Scene, changes: Option<&Changes>, motion: Option<&Motion>) {
        // Findings hold ids and names, which last only among the same features.
        let known = self.cohesion.as_ref().filter(|known| motion.is_some() || !known.has_voids());
        if !known.zip(changes).is_some_and(|(known, changes)| known.survives(scene.model, changes)) {
            let global = scene.survey();
            self.cohesion = Cohesion::of(scene.model, global.is_none());
            self.global = global.unwrap_or_default();
        }
        self.wall_watch.follow(scene, changes.zip(motion.and_then(|motion| motion.left_in(scene.part))));
        self.walls = self.wall_watch.walls();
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
