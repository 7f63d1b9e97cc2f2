//! The faces around a picked point, from which a new feature can be placed.

use cellform_features::{Face, Feature, Plane};
use cellform_interactions::Evaluation;
use cellform_kernel::{CellularModel, Vec3};

use crate::Error;
use crate::boundary::name_of;
use crate::tolerance::{ALIGNED, PROBE};

/// A plane that a feature can refer to.
#[derive(Clone)]
pub struct Reference {
    /// As `feature.face`.
    pub name: String,
    pub plane: Plane,
}

impl Reference {
    /// From the plane to a point, into the material.
    pub fn distance(&self, point: Vec3) -> f64 {
        (self.plane.point - point).dot(self.plane.air)
    }
}

/// A point on a face.
pub struct Site<'a> {
    pub face: Face<'a>,
    pub cells: &'a CellularModel,
    pub point: Vec3,
}

pub fn planes(feature: Feature) -> impl Iterator<Item = Reference> {
    feature.faces().filter_map(|face| Some(Reference { name: name_of(face), plane: face.plane()? }))
}

/// The planes through a feature's origin, for shapes that have no flat sides.
pub fn datums(feature: Feature) -> impl Iterator<Item = Reference> {
    let frame = feature.frame();
    [("yz", frame.x()), ("xz", frame.y()), ("xy", frame.z())].into_iter().map(move |(name, axis)| Reference {
        name: format!("{}.{name}", feature.name()),
        plane: Plane { point: frame.origin(), air: -axis },
    })
}

impl<'a> Site<'a> {
    /// `face` is written `feature.face`.
    pub fn new(evaluation: &'a Evaluation, face: &str, point: Vec3) -> Result<Site<'a>, Error> {
        let picked =
            face.rsplit_once('.').and_then(|(feature, face)| evaluation.solved().find(feature)?.face(face));
        let face = picked.ok_or_else(|| Error::request(format!("the model has no face `{face}`")))?;
        let part = evaluation.parts().find(|(part, _)| part.name() == face.feature().part().name());
        Ok(Site { face, point, cells: part.ok_or_else(|| Error::request("the face is in no part"))?.1 })
    }

    /// The picked feature, so that what is put on it moves with it, and then the base.
    fn anchors(&self) -> [Feature<'_>; 2] {
        [self.face.feature(), self.face.feature().part().base()]
    }

    /// The anchors' faces that are perpendicular to all of `others`, the picked feature's first.
    pub fn walls(&self, others: &[Vec3]) -> Vec<Reference> {
        let walls = self.anchors().into_iter().flat_map(planes);
        walls.filter(|wall| is_across(wall, others)).collect()
    }

    /// A plane to take a position from, perpendicular to all of `others`.
    pub fn origin(&self, others: &[Vec3]) -> Option<Reference> {
        let all = self.anchors().into_iter().flat_map(|feature| planes(feature).chain(datums(feature)));
        all.into_iter().find(|reference| is_across(reference, others))
    }

    /// The face through which a line from `from` first leaves the material squarely, or else the last of
    /// the anchors' faces that look that way.
    pub fn exit(&self, from: Vec3, along: Vec3) -> Option<Reference> {
        let is_material = |distance: f64| {
            self.cells.cell_at(from + along * distance).is_some_and(|cell| cell.is_material())
        };
        let features = self.anchors().into_iter().chain(self.face.feature().part().features());
        let mut ahead: Vec<Reference> = features.flat_map(planes).filter(|face| faces(face, along)).collect();
        ahead.retain(|face| face.distance(from) > PROBE);
        ahead.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        let leaves = |face: &&Reference| {
            is_material(face.distance(from) - PROBE) && !is_material(face.distance(from) + PROBE)
        };
        ahead.iter().find(leaves).cloned().or_else(|| self.end(along))
    }

    /// Where the picked feature, or else the base, ends in a direction.
    pub fn end(&self, along: Vec3) -> Option<Reference> {
        let ahead = |face: &Reference| faces(face, along) && face.distance(self.point) > -PROBE;
        self.anchors().into_iter().flat_map(planes).find(ahead)
    }
}

fn faces(face: &Reference, direction: Vec3) -> bool {
    face.plane.air.dot(direction) > 1.0 - ALIGNED
}

fn is_across(reference: &Reference, others: &[Vec3]) -> bool {
    others.iter().all(|other| reference.plane.air.dot(*other).abs() < ALIGNED)
}
