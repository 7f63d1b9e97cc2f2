//! Features that touch inside a face, as a ball does a table, which leaves no trace in the topology.

use std::sync::OnceLock;

use cellform_features::{Feature, FeatureId, Part};
use cellform_kernel::{Bounds, CellularModel, Face, Solid, Vec3};

use crate::near::{for_near_pairs, gap};
use crate::skin::{Piece, gather_pieces};
use crate::threads::Threads;
use crate::tolerance::LENGTH;

/// Of the pairs that are not yet known to meet, those that touch, the earlier feature first. With each
/// comes whether it touches on or inside the material.
pub(super) fn touches<'a>(
    part: Part<'a>,
    model: &'a CellularModel,
    is_known: impl Fn([FeatureId; 2]) -> bool,
    threads: Threads,
) -> Vec<([FeatureId; 2], bool)> {
    let features: Vec<Feature> = part.features().collect();
    let solids =
        features.iter().enumerate().flat_map(|(k, of)| of.solids().iter().map(move |solid| (k, solid)));
    let mut boxed: Vec<_> = solids.filter_map(|own| Some((own, own.1.bounds().ok()?))).collect();
    let mut pairs = Vec::new();
    for_near_pairs(&mut boxed, LENGTH, |&(one, a), &(other, b)| {
        let pair = [one.min(other), one.max(other)];
        if one != other && !is_known(pair.map(|k| features[k].id())) && !are_clearly_apart(a, b) {
            pairs.push(pair);
        }
    });
    pairs.sort_unstable();
    pairs.dedup();

    let skins = vec![OnceLock::new(); features.len()];
    let skin = |k: usize| skins[k].get_or_init(|| Skin::of(features[k], model));
    let touch = |(): &mut (), pair: &[usize; 2]| {
        Some((pair.map(|k| features[k].id()), skin(pair[0]).touches(skin(pair[1]))?))
    };
    threads.map(&pairs, touch).into_iter().flatten().collect()
}

/// Whether there is a gap along a direction that suits balls, rods and blocks.
fn are_clearly_apart(a: &Solid, b: &Solid) -> bool {
    let (offset, [own, other]) = (b.frame.origin() - a.frame.origin(), [a, b].map(|solid| solid.frame.z()));
    let directions =
        [offset, own.cross(other), offset.reject_from(own), offset.reject_from(other), own, other];
    directions.into_iter().filter_map(Vec3::try_normalize).any(|direction| {
        let extents = a.extent(direction).ok().zip(b.extent(direction).ok());
        extents.is_some_and(|(a, b)| (a[0] - b[1]).max(b[0] - a[1]) > LENGTH)
    })
}

/// A feature's boundary, uncut and as the model has it.
#[derive(Clone)]
struct Skin<'a> {
    feature: Feature<'a>,
    model: &'a CellularModel,
    /// Far fewer faces than the pieces. None if the kernel refuses it.
    alone: Option<CellularModel>,
    pieces: OnceLock<Vec<(Piece<'a>, Bounds)>>,
}

impl<'a> Skin<'a> {
    fn of(feature: Feature<'a>, model: &'a CellularModel) -> Skin<'a> {
        Skin {
            feature,
            model,
            alone: CellularModel::evaluate(feature.solids()).ok(),
            pieces: OnceLock::new(),
        }
    }

    fn pieces(&self) -> &[(Piece<'a>, Bounds)] {
        self.pieces.get_or_init(|| {
            let mut pieces = Vec::new();
            gather_pieces(self.feature, self.model, &mut pieces);
            pieces.into_iter().map(|piece| (piece, piece.face.bounds())).collect()
        })
    }

    /// If the two touch, whether that is on or inside the material.
    fn touches(&self, other: &Skin) -> Option<bool> {
        let are_together = |a: Face, b: Face| a.distance_to(b).length <= self.model.resolution();
        if let (Some(own), Some(theirs)) = (&self.alone, &other.alone) {
            let theirs: Vec<_> = theirs.faces().map(|face| (face, face.bounds())).collect();
            let touches = |face: Face| {
                let bounds = face.bounds();
                theirs.iter().any(|other| gap(&bounds, &other.1) < LENGTH && are_together(face, other.0))
            };
            own.faces().any(touches).then_some(())?;
        }
        let mut pairs = self.pieces().iter().flat_map(|a| other.pieces().iter().map(move |b| (a, b)));
        let (a, b) = pairs.find(|(a, b)| gap(&a.1, &b.1) < LENGTH && are_together(a.0.face, b.0.face))?;
        let is_at_material = |piece: &Piece| piece.material_inside || piece.material_outside;
        Some(is_at_material(&a.0) && is_at_material(&b.0))
    }
}
