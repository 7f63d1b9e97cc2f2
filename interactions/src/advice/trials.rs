//! The model checked again with one number changed, as often as a budget allows.

use std::collections::{BTreeSet, HashMap, HashSet};

use cellform_features::{Feature, FlawKind, Model, ParameterId};
use cellform_kernel::{CurveGeometry, Edge, Face, SurfaceGeometry};

use crate::skin::{cells_of, is_additive};
use crate::{Evaluation, Finding, Report};

/// All trials together may evaluate about this many cell faces, which takes some tens of milliseconds.
const FACES_TO_TRY: usize = 30_000;
/// A large model gets this many trials all the same.
const LEAST_TRIALS: usize = 4;
/// The [`work`] that brief trials may take in all.
const BRIEF_WORK: usize = 8000;

/// Roughly the microseconds that a trial of a model takes.
fn work(evaluation: &Evaluation) -> usize {
    let of_face = |face: Face| match face.surface() {
        SurfaceGeometry::Plane { .. } => 3,
        SurfaceGeometry::Cylinder { .. } | SurfaceGeometry::Sphere { .. } => 10,
        _ => 40,
    };
    let of_edge = |edge: Edge| match edge.curve() {
        CurveGeometry::Line { .. } | CurveGeometry::Circle { .. } => 1,
        _ => 100,
    };
    let all = evaluation
        .cells
        .iter()
        .flat_map(|cells| cells.faces().map(of_face).chain(cells.edges().map(of_edge)));
    // Beyond the budget, the sum is of no interest.
    all.take(BRIEF_WORK + 1).sum()
}

#[derive(Debug)]
pub(super) struct Trial {
    pub evaluation: Evaluation,
    pub report: Report,
    /// Whether it has a thin wall or a knife edge that the original has not.
    pub adds_a_wall: bool,
    /// Whether it has any other error or warning that the original has not.
    pub adds_another: bool,
}

#[derive(Debug, Default)]
pub(super) struct Trials {
    /// By the bits of the value, and whether warnings were looked for. None where there is no model.
    made: HashMap<(ParameterId, u64, bool), Option<Trial>>,
    most: Option<usize>,
    brief_left: Option<usize>,
}

impl Trials {
    /// None if the value gives no model, or the budget is spent. A trial that `is_brief` has a smaller one too.
    pub fn of(
        &mut self,
        (model, evaluation, report): (&Model, &Evaluation, &Report),
        (id, value): (ParameterId, f64),
        with_warnings: bool,
        is_brief: bool,
    ) -> Option<&Trial> {
        let most = *self.most.get_or_insert_with(|| {
            let faces: usize = evaluation.cells.iter().map(|cells| cells.faces().count()).sum();
            (FACES_TO_TRY / faces.max(1)).max(LEAST_TRIALS)
        });
        let make = || {
            let evaluation = Evaluation::new(model.solve_with(&[(id, value)]).ok()?).ok()?;
            let mut found = if with_warnings { evaluation.check() } else { evaluation.violations() }.ok()?;
            // No advice should lead through a face, strict or not.
            if !with_warnings {
                found.flaws.extend(evaluation.breaches().into_iter().filter(|flaw| !flaw.is_error));
            }
            let old: HashSet<_> = report.findings().map(Finding::identity).collect();
            let is_grave =
                |new: &Finding| new.is_error() || matches!(new, Finding::Flaw(_) | Finding::Detected(_));
            let added = found.findings().filter(is_grave).filter(|new| !old.contains(&new.identity()));
            let (walls, others): (Vec<Finding>, Vec<Finding>) =
                added.partition(|new| new.wall().is_some() || new.kind() == FlawKind::KnifeEdge.name());
            let (adds_a_wall, adds_another) = (!walls.is_empty(), !others.is_empty());
            Some(Trial { evaluation, report: found, adds_a_wall, adds_another })
        };
        let key = (id, value.to_bits(), with_warnings);
        if self.made.len() < most && !self.made.contains_key(&key) {
            if is_brief {
                let left = self.brief_left.get_or_insert_with(|| BRIEF_WORK / work(evaluation).max(1));
                *left = left.checked_sub(1)?;
            }
            self.made.insert(key, make());
        }
        self.made.get(&key)?.as_ref()
    }
}

/// The other cuts that a cut runs into.
pub(super) fn cuts_met<'a>(evaluation: &'a Evaluation, name: &str) -> BTreeSet<&'a str> {
    let Some(cut) = evaluation.solved.find(name).filter(|&cut| !is_additive(cut)) else {
        return BTreeSet::new();
    };
    let owners = cells_of(cut, &evaluation.cells[evaluation.part_of(cut)]).flat_map(|cell| cell.owners());
    owners
        .map(|&owner| cut.part().feature_of(owner))
        .filter(|&other| !is_additive(other))
        .map(Feature::name)
        .collect()
}
