//! The faces of a model, as its file names them.

use cellform_features::{Face, Feature, Part, Plane, Solved};
use cellform_kernel::{CellularModel, Face as Piece, FaceSource};

/// A face of a feature. The wall of a shell counts as one face under each face of the other features.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    own: Face<'a>,
    /// The outer side of a shell's wall.
    over: Option<Face<'a>>,
}

impl<'a> From<Face<'a>> for Named<'a> {
    fn from(own: Face<'a>) -> Named<'a> {
        Named { own, over: None }
    }
}

impl PartialEq for Named<'_> {
    fn eq(&self, other: &Named) -> bool {
        let id = |face: Face| (face.feature().id(), face.index());
        id(self.own) == id(other.own) && self.over.map(id) == other.over.map(id)
    }
}

fn wall(feature: Feature<'_>) -> Option<Face<'_>> {
    feature.face("wall").filter(|_| feature.class().shapes().eq(["shell"]))
}

/// Each way to read a name as a feature and a rest, the longest feature first.
fn readings<'a, 'b>(solved: &'a Solved, name: &'b str) -> impl Iterator<Item = (Feature<'a>, &'b str)> {
    name.rmatch_indices('.').filter_map(|(dot, _)| Some((solved.find(&name[..dot])?, &name[dot + 1..])))
}

impl<'a> Named<'a> {
    pub fn of(part: Part<'a>, FaceSource { owner, face, .. }: FaceSource) -> Option<Named<'a>> {
        Some(Named { own: part.try_face_of(owner, face)?, over: part.face_over(owner, face) })
    }

    /// The face of the last feature that a piece lies on, which is the one that made it.
    pub fn showing(part: Part<'a>, piece: Piece) -> Option<Named<'a>> {
        Named::of(part, *piece.sources().last()?)
    }

    /// The inverse of [`Named::name`].
    pub fn find(solved: &'a Solved, name: &str) -> Option<Named<'a>> {
        let plain = |name: &str| readings(solved, name).find_map(|(feature, face)| feature.face(face));
        plain(name).map(Named::from).or_else(|| {
            readings(solved, name).find_map(|(shell, outer)| {
                let over = plain(&format!("{}.{outer}", shell.part().name())).or_else(|| plain(outer))?;
                Some(Named { own: wall(shell)?, over: Some(over) })
            })
        })
    }

    /// All the faces of a part's features, with those that its shells may have.
    pub fn all(part: Part<'a>) -> impl Iterator<Item = Named<'a>> {
        let faces = move || part.features().flat_map(Feature::faces);
        let inner = part.features().filter_map(wall).flat_map(move |own| {
            let earlier = faces().take_while(move |over| over.feature().id() < own.feature().id());
            earlier.map(move |over| Named { own, over: Some(over) })
        });
        faces().map(Named::from).chain(inner)
    }

    pub fn feature(self) -> Feature<'a> {
        self.own.feature()
    }

    /// The feature that gives it its shape and place.
    pub fn host(self) -> Feature<'a> {
        self.over.unwrap_or(self.own).feature()
    }

    /// Within its feature.
    pub fn own_name(self) -> String {
        let Some(over) = self.over else { return self.own.name().into() };
        let (feature, part) = (over.feature().name(), over.feature().part().name());
        let sibling = feature.strip_prefix(part).and_then(|rest| rest.strip_prefix('.'));
        format!("{}.{}", sibling.unwrap_or(feature), over.name())
    }

    /// As `feature.face`.
    pub fn name(self) -> String {
        format!("{}.{}", self.feature().name(), self.own_name())
    }

    pub fn plane(self) -> Option<Plane> {
        let Some(over) = self.over else { return self.own.plane() };
        let (Plane { point, air }, thickness) = (over.plane()?, self.feature().dimension("thickness")?);
        Some(Plane { point: point - air * thickness, air: -air })
    }

    /// What shows of it.
    pub fn pieces(self, cells: &'a CellularModel) -> impl Iterator<Item = Piece<'a>> {
        let own = self.feature().owners().flat_map(|owner| cells.faces_of(owner));
        let is_it = move |source: FaceSource| Named::of(self.feature().part(), source) == Some(self);
        own.filter(move |(piece, source)| piece.is_boundary() && is_it(*source)).map(|(piece, _)| piece)
    }
}
