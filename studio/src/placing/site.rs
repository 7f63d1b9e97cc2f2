//! The faces around a picked point, from which a new feature can be placed.

use cellform_features::{Feature, Plane};
use cellform_interactions::Evaluation;
use cellform_kernel::{CellularModel, CurveGeometry, Vec3};

use crate::Error;
use crate::naming::Named;
use crate::tolerance::{ALIGNED, PROBE, STEEP};

/// A click within this share of a round face's radius means its middle.
const CENTRAL: f64 = 0.2;

/// A plane that a feature can refer to.
#[derive(Clone)]
pub struct Reference {
    /// As `feature.face`.
    pub name: String,
    pub plane: Plane,
}

impl Reference {
    pub fn of<'a>(face: impl Into<Named<'a>>) -> Option<Reference> {
        let face = face.into();
        Some(Reference { plane: face.plane()?, name: face.name() })
    }

    /// From the plane to a point, into the material.
    pub fn distance(&self, point: Vec3) -> f64 {
        (self.plane.point - point).dot(self.plane.air)
    }
}

/// A point on a face.
pub struct Site<'a> {
    pub face: Named<'a>,
    pub cells: &'a CellularModel,
    pub point: Vec3,
}

pub fn planes(feature: Feature) -> impl Iterator<Item = Reference> {
    feature.faces().filter_map(Reference::of)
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
        let picked = Named::find(evaluation.solved(), face);
        let face = picked.ok_or_else(|| Error::request(format!("the model has no face `{face}`")))?;
        let part = evaluation.parts().find(|(part, _)| part.name() == face.feature().part().name());
        Ok(Site { face, point, cells: part.ok_or_else(|| Error::request("the face is in no part"))?.1 })
    }

    /// The picked feature, so that what is put on it moves with it, and then the base.
    fn anchors(&self) -> [Feature<'_>; 2] {
        [self.face.host(), self.face.feature().part().base()]
    }

    /// The anchors' faces that are perpendicular to all of `others`, the picked feature's first.
    pub fn walls(&self, others: &[Vec3]) -> Vec<Reference> {
        let walls = self.anchors().into_iter().flat_map(planes);
        walls.filter(|wall| is_across(wall, others)).collect()
    }

    /// A plane to take a position from, perpendicular to all of `others`. Beside a drafted wall there is
    /// none, and one that is steep to them all does.
    pub fn origin(&self, others: &[Vec3]) -> Option<Reference> {
        let all = || self.anchors().into_iter().flat_map(|feature| planes(feature).chain(datums(feature)));
        let square = all().find(|reference| is_across(reference, others));
        square.or_else(|| all().find(|reference| across(reference.plane.air, others).length() > STEEP))
    }

    /// The point, or the middle of the round feature that it lies on if it is near to that.
    pub fn drawn_to_axis(&self, normal: Vec3) -> Vec3 {
        let frame = self.face.host().frame();
        let off = (self.point - frame.origin()).reject_from(frame.z());
        let edges = self.face.pieces(self.cells).flat_map(|piece| piece.edges());
        let is_near = edges.into_iter().any(|edge| {
            matches!(edge.curve(), CurveGeometry::Circle { frame: circle, radius }
                if (circle.origin() - frame.origin()).cross(frame.z()).length() < PROBE
                    && off.length() < CENTRAL * radius)
        });
        if is_near && frame.z().cross(normal).length() < ALIGNED { self.point - off } else { self.point }
    }

    /// The face through which a line from `from` first leaves the material squarely, or else the last of
    /// the anchors' faces that look that way.
    pub fn exit(&self, from: Vec3, along: Vec3) -> Option<Reference> {
        let is_material = |distance: f64| {
            self.cells.cell_at(from + along * distance).is_some_and(|cell| cell.is_material())
        };
        let own = self.anchors().into_iter().flat_map(planes);
        let all = own.chain(Named::all(self.face.feature().part()).filter_map(Reference::of));
        let mut ahead: Vec<Reference> = all.filter(|face| faces(face, along)).collect();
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

/// What is left of a vector across all of `others`.
fn across(vector: Vec3, others: &[Vec3]) -> Vec3 {
    let Some((last, earlier)) = others.split_last() else { return vector };
    let (rest, last) = (across(vector, earlier), across(*last, earlier));
    if last.length() > ALIGNED { rest.reject_from(last) } else { rest }
}

fn is_across(reference: &Reference, others: &[Vec3]) -> bool {
    others.iter().all(|other| reference.plane.air.dot(*other).abs() < ALIGNED)
}
