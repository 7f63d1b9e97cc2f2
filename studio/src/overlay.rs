//! The meshes that show a change on top of the original.

use std::collections::HashMap;
use std::sync::Arc;

use cellform_exchange::{Fineness, Mesh};
use cellform_features::{Feature, Solved};
use cellform_interactions::{Evaluation, Finding, Report};
use cellform_kernel::{Bounds, CellularModel, Frame, Nature, OwnerId, Solid, Vec3};
use rayon::prelude::*;

use crate::Error;
use crate::tolerance::{ALIGNED, SAME_SIZE};

/// What to draw on the original model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overlay {
    /// The features to draw transparent.
    pub ghosts: Vec<Ghost>,
    /// The findings.
    pub report: Report,
    /// The offending faces of each of the report's interactions, and then of each of its thin walls.
    pub highlights: Vec<Highlight>,
    /// The same for each of [`Report::findings`].
    pub lit: Vec<Highlight>,
}

/// The whole shape of a feature, whatever other features do to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ghost {
    /// The feature's full name.
    pub feature: String,
    /// Whether it adds or removes material.
    pub nature: Nature,
    /// Whether its shape or place differs from the original's, or it is in only one of the two.
    pub is_changed: bool,
    /// Whether only the original has it.
    pub is_removed: bool,
    /// Its boundary. The ids in it are not those of any part.
    pub mesh: Arc<Mesh>,
    /// The feature's name for each of the mesh's faces.
    pub faces: Arc<[String]>,
}

/// The faces that one finding is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Highlight {
    /// Whether the finding makes the model invalid.
    pub is_error: bool,
    /// Not closed, and empty where the finding has no place.
    pub mesh: Mesh,
}

/// A ghost, and the other features that look the same.
#[cfg_attr(not(feature = "server"), allow(dead_code))]
pub(crate) struct Repeat {
    pub ghost: Ghost,
    /// The name of each, and the rigid motion that takes the ghost there.
    pub copies: Vec<(String, Frame)>,
}

/// A feature to draw, whether it has changed, and whether it is removed.
type Wanted<'a> = (Feature<'a>, bool, bool);

/// The copies of a group alternate between its members, so a feature is compared with so many earlier shapes.
const RECENT_SHAPES: usize = 16;

/// The feature of the same name in another solution, where it mostly has the same place in the list.
fn counterpart<'a>(feature: Feature, among: &[Feature<'a>], solved: &'a Solved) -> Option<Feature<'a>> {
    let level = among.get(feature.id().index()).filter(|other| other.name() == feature.name());
    level.copied().or_else(|| solved.find(feature.name()))
}

fn wanted<'a>(original: &'a Solved, now: &'a Solved, selected: Option<&str>) -> Vec<Wanted<'a>> {
    let [old, new] = [original, now].map(|solved| solved.features().collect::<Vec<_>>());
    let present = new.iter().filter_map(|&feature| {
        let is_changed = counterpart(feature, &old, original).is_none_or(|old| !old.is_shaped_as(feature));
        (is_changed || selected == Some(feature.name())).then_some((feature, is_changed, false))
    });
    let removed = old.iter().filter(|&&feature| counterpart(feature, &new, now).is_none());
    present.chain(removed.map(|&feature| (feature, true, true))).collect()
}

/// The rigid motion that takes one feature to another, if they are alike in all else.
fn motion(from: Feature, to: Feature) -> Option<Frame> {
    let motion = to.solids().first()?.frame.compose(&from.solids().first()?.frame.inverse());
    let is_moved = |(a, b): (&Solid, &Solid)| {
        let moved = motion.compose(&a.frame);
        (&a.shape, a.nature) == (&b.shape, b.nature)
            && moved.origin().distance(b.frame.origin()) < SAME_SIZE
            && moved.x().distance(b.frame.x()).max(moved.z().distance(b.frame.z())) < ALIGNED
    };
    let kind = |feature: Feature<'_>| (feature.part().base().id(), feature.solids().len());
    let is_alike = kind(from) == kind(to) && from.class().name() == to.class().name();
    (is_alike && from.solids().iter().zip(to.solids()).all(is_moved)).then_some(motion)
}

/// Makes overlays, and keeps the ghosts of the last one.
#[derive(Clone, Debug)]
pub(crate) struct Painter {
    pub fineness: Fineness,
    kept: HashMap<String, (Vec<Solid>, Ghost)>,
}

/// The box around the shapes of all features, so that it does not vanish with the material.
pub(crate) fn bounds(solved: &Solved) -> Bounds {
    let boxes = solved.features().flat_map(Feature::solids).filter_map(|solid| solid.bounds().ok());
    let union = boxes.reduce(|a, b| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) });
    union.unwrap_or(Bounds { min: Vec3::ZERO, max: Vec3::ONE })
}

/// The most steps of detail for a model of up to so many faces. Each doubles the points of its circles.
const MOST_DETAIL: [(usize, u8); 3] = [(300, 5), (1500, 2), (usize::MAX, 1)];

/// Smooth when the model fills the screen, or four times that for each step of `detail`.
fn fineness(evaluation: &Evaluation, detail: u8) -> Fineness {
    let Bounds { min, max } = bounds(evaluation.solved());
    let faces: usize = evaluation.parts().map(|(_, cells)| cells.faces().count()).sum();
    let most = MOST_DETAIL.iter().find(|(limit, _)| faces <= *limit).map_or(0, |(_, most)| *most);
    Fineness::for_display(min.distance(max) / 4_f64.powi(detail.min(most).into()))
}

impl Painter {
    pub fn new(original: &Evaluation, detail: u8) -> Painter {
        Painter { fineness: fineness(original, detail), kept: HashMap::new() }
    }

    pub fn paint(
        &mut self,
        original: &Solved,
        now: &Evaluation,
        report: Report,
        selected: Option<&str>,
    ) -> Result<Overlay, Error> {
        let ghosts = self.ghosts(&wanted(original, now.solved(), selected))?;
        let lit = self.light(now, report.findings())?;
        let walls = self.light(now, report.thin_walls.iter().map(Finding::Wall))?;
        let highlights = lit.iter().take(report.interactions.len()).cloned().chain(walls).collect();
        Ok(Overlay { ghosts, highlights, lit, report })
    }

    /// The ghosts of an overlay, with each shape meshed once if it `has_copies`. The selected feature stands alone.
    #[cfg_attr(not(feature = "server"), allow(dead_code))]
    pub fn repeats(
        &mut self,
        original: &Solved,
        now: &Solved,
        selected: Option<&str>,
        has_copies: bool,
    ) -> Result<Vec<Repeat>, Error> {
        let (mut firsts, mut copies): (Vec<Wanted>, Vec<Vec<_>>) = (Vec::new(), Vec::new());
        for own @ (feature, _, is_removed) in wanted(original, now, selected) {
            let is_plain = |feature: Feature| has_copies && selected != Some(feature.name());
            let recent = firsts.iter().enumerate().rev().take(RECENT_SHAPES);
            let mut alike =
                recent.filter(|(_, first)| is_plain(first.0) && is_plain(feature) && first.2 == is_removed);
            match alike.find_map(|(place, first)| Some((place, motion(first.0, feature)?))) {
                Some((place, motion)) => copies[place].push((feature.name().to_owned(), motion)),
                None => {
                    firsts.push(own);
                    copies.push(Vec::new());
                }
            }
        }
        Ok(self
            .ghosts(&firsts)?
            .into_iter()
            .zip(copies)
            .map(|(ghost, copies)| Repeat { ghost, copies })
            .collect())
    }

    fn ghosts(&mut self, wanted: &[Wanted]) -> Result<Vec<Ghost>, Error> {
        let ghost = |&(feature, is_changed, is_removed): &Wanted| {
            Ok(Ghost { is_changed, is_removed, ..self.ghost(feature)? })
        };
        let ghosts: Vec<Ghost> =
            wanted.par_iter().with_min_len(4).map(ghost).collect::<Result<_, Error>>()?;
        let entry = |(feature, ghost): (Feature, &Ghost)| {
            (ghost.feature.clone(), (feature.solids().to_vec(), ghost.clone()))
        };
        self.kept = wanted.iter().map(|wanted| wanted.0).zip(&ghosts).map(entry).collect();
        Ok(ghosts)
    }

    fn ghost(&self, feature: Feature) -> Result<Ghost, Error> {
        if let Some((_, ghost)) =
            self.kept.get(feature.name()).filter(|(solids, _)| solids == feature.solids())
        {
            return Ok(ghost.clone());
        }
        // In its part, other features have cut its faces into pieces that would all have to be meshed.
        let alone = CellularModel::evaluate(feature.solids())
            .map_err(|cause| Error::request(format!("`{}` cannot be drawn: {cause}", feature.name())))?;
        let owners: Vec<OwnerId> = feature.owners().collect();
        let mesh = Mesh::of_solids(&alone, (0..owners.len()).map(OwnerId::new), self.fineness)?;
        let sources = mesh.faces.iter().map(|face| face.source);
        Ok(Ghost {
            feature: feature.name().to_owned(),
            nature: feature.nature(),
            is_changed: false,
            is_removed: false,
            faces: sources
                .map(|source| feature.part().face_of(owners[source.owner.index()], source.face).name().into())
                .collect(),
            mesh: Arc::new(mesh),
        })
    }

    pub fn light<'a>(
        &self,
        now: &Evaluation,
        findings: impl Iterator<Item = Finding<'a>>,
    ) -> Result<Vec<Highlight>, Error> {
        let light = |finding: Finding| {
            let nowhere = || Some((now.parts().next()?.1, Vec::new()));
            let (cells, faces) = finding.faces(now).or_else(nowhere)?;
            let mesh = Mesh::of_faces(cells, faces, self.fineness).map_err(Error::from);
            Some(mesh.map(|mesh| Highlight { is_error: finding.is_error(), mesh }))
        };
        findings.filter_map(light).collect()
    }
}
