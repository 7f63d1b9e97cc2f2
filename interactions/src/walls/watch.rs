//! Keeps the thin walls of a part current, by measuring only near a change.
//!
//! A wall can come, go or change only where both of its faces are within reach of what changed. Whether
//! two faces form a corner depends on all of both, so each feature that a change touches counts whole.
//! The base is the exception, as every change touches it: only its changed faces count, and not even
//! those that merely gained or lost a hole.

use std::collections::{HashMap, HashSet};

use cellform_features::{Feature, MinWall};
use cellform_kernel::{Bounds, Changes, Face, FaceId};

use super::corners::Corners;
use super::{Distances, Sighting, Walls, for_pairs_among, reach_of, shown_pieces, sight};
use crate::detectors::Scene;
use crate::skin::{Name, Piece, name_of};

/// A face with more loops is not read whole after each change.
const MANY_LOOPS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct WallWatch {
    sightings: Vec<Sighting>,
    /// Of each constraint, when those were made.
    thicknesses: Vec<f64>,
    distances: Distances,
    /// The faces of the base that show, each with a box that holds it.
    base: HashMap<FaceId, (Name, Bounds)>,
}

impl WallWatch {
    pub fn walls(&self) -> Walls {
        Walls::thinnest(&self.sightings)
    }

    /// With a change come the boxes of the solids that moved, as they were. With none, all is measured.
    pub fn follow(&mut self, scene: Scene, change: Option<(&Changes, &[Bounds])>) {
        let all: Vec<MinWall> = scene.solved.min_walls().collect();
        let Some(reach) = reach_of(scene, &all) else { return *self = WallWatch::default() };
        let thicknesses: Vec<f64> = all.iter().map(|rule| rule.thickness).collect();
        let change = change.filter(|_| thicknesses == self.thicknesses);
        self.thicknesses = thicknesses;
        let (mut measured, context, large) = match change {
            Some((changes, left)) => {
                self.distances
                    .retain(|faces, _| faces.iter().all(|id| changes.faces().binary_search(id).is_err()));
                let (near, context) = self.near(scene, (changes, left), reach);
                let ids: HashSet<FaceId> = near.iter().map(|(piece, _)| piece.face.id()).collect();
                self.sightings.retain(|sighting| {
                    let faces = sighting.wall.cell_faces;
                    let is_shown = |id: &FaceId| {
                        scene.model.face(*id).is_some_and(|face| pieces_on(scene, face).next().is_some())
                    };
                    faces.iter().all(is_shown) && !faces.iter().all(|id| ids.contains(id))
                });
                (near, context, MANY_LOOPS)
            }
            None => {
                *self =
                    WallWatch { thicknesses: std::mem::take(&mut self.thicknesses), ..WallWatch::default() };
                let shown = shown_pieces(scene);
                (shown.iter().map(|&piece| (piece, piece.face.bounds())).collect(), shown, usize::MAX)
            }
        };
        let of_base = measured.iter().filter(|(piece, _)| piece.named.feature().is_base());
        self.base.extend(of_base.map(|(piece, bounds)| (piece.face.id(), (name_of(piece.named), *bounds))));
        let corners = Corners::new(scene.part, scene.model, (&context, large));
        let mut visit = sight(scene, &all, &mut self.sightings);
        for_pairs_among(&mut measured, corners, (reach, &mut self.distances), &mut visit);
    }

    /// The pieces to measure again, with their boxes, and those that tell which of them form corners.
    fn near<'a>(
        &mut self,
        scene: Scene<'a>,
        (changes, left): (&Changes, &[Bounds]),
        reach: f64,
    ) -> (Vec<(Piece<'a>, Bounds)>, Vec<Piece<'a>>) {
        let mut boxes = left.to_vec();
        boxes.extend(boxes_of(changes.owners().iter().map(|&owner| scene.part.feature_of(owner))));
        let touched =
            boxes.iter().copied().reduce(|a, b| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) });

        let faces = changes.faces().iter().filter_map(|&id| scene.model.face(id));
        let changed: Vec<Piece> = faces
            .flat_map(|face| pieces_on(scene, face))
            .filter(|own| own.named.feature().is_base())
            .collect();
        let is_hidden = |id: &&FaceId| scene.model.face(**id).is_some_and(|face| !face.is_boundary());
        let lost = changes
            .removed_faces()
            .iter()
            .chain(changes.faces().iter().filter(is_hidden))
            .filter_map(|id| self.base.remove(id))
            .map(|(name, _)| name);
        let mut counts: HashMap<Name, usize> = HashMap::new();
        lost.chain(changed.iter().map(|piece| name_of(piece.named)))
            .for_each(|name| *counts.entry(name).or_default() += 1);
        for piece in changed {
            // One that keeps its id, and was neither split nor joined, has changed only where it was touched.
            match self
                .base
                .get_mut(&piece.face.id())
                .zip(touched)
                .filter(|_| counts[&name_of(piece.named)] == 1)
            {
                Some(((_, own), touched)) => {
                    *own = Bounds { min: own.min.min(touched.min), max: own.max.max(touched.max) }
                }
                None => {
                    self.base.remove(&piece.face.id());
                    boxes.push(piece.face.bounds());
                }
            }
        }

        boxes.iter_mut().for_each(|own| *own = Bounds { min: own.min - reach, max: own.max + reach });
        let within = |boxes: &[Bounds]| -> Vec<Piece> {
            scene.model.faces_near(boxes.iter().copied()).flat_map(|face| pieces_on(scene, face)).collect()
        };
        let near = within(&boxes);
        boxes.extend(boxes_of(near.iter().map(|piece| piece.named.feature())));
        let bounds = |piece: &Piece| {
            self.base.get(&piece.face.id()).map_or_else(|| piece.face.bounds(), |known| known.1)
        };
        (near.iter().map(|piece| (*piece, bounds(piece))).collect(), within(&boxes))
    }
}

/// Of the solids of all but the base.
fn boxes_of<'a>(features: impl Iterator<Item = Feature<'a>>) -> impl Iterator<Item = Bounds> {
    let mut features: Vec<Feature> = features.filter(|feature| !feature.is_base()).collect();
    features.sort_unstable_by_key(|feature| feature.id());
    features.dedup_by_key(|feature| feature.id());
    features.into_iter().flat_map(|feature| feature.solids()).filter_map(|solid| solid.bounds().ok())
}

/// The imprints that a face is part of.
fn pieces_on<'a>(scene: Scene<'a>, face: Face<'a>) -> impl Iterator<Item = Piece<'a>> {
    face.sources().iter().filter(move |_| face.is_boundary()).filter_map(move |source| {
        let (named, inside) = (scene.part.face_of(source.owner, source.face), source.inside);
        let [inner, outer] = [inside, inside.opposite()].map(|side| face.cell(side));
        let blank =
            Piece { face, named, inside, material_inside: false, material_outside: false, shows: false };
        let is_within_union = outer.owners().iter().any(|&owner| named.feature().owns(owner));
        Some(blank.between(inner.is_material(), outer.is_material()))
            .filter(|piece| piece.is_imprint() && !is_within_union)
    })
}
