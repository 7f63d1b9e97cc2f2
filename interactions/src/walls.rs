//! Interaction by vicinity: material between two features that is thinner than a `min_wall` allows.
//!
//! A wall lies between two faces of the part that show different features and face away from each
//! other. Faces that run into each other along an edge form a corner, not a wall.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::{self, Display, Formatter};

use cellform_features::{Feature, FeatureId, Location, MinWall, Part};
use cellform_kernel::{Bounds, CellularModel, Distance, Edge, Face, FaceId, Side, SurfaceGeometry, Vec3};

use crate::evaluation::Evaluation;
use crate::near::for_near_pairs;
use crate::sentence::number;
use crate::skin::{Piece, gather_pieces, is_additive};
use crate::tolerance::{LENGTH, RIGHT_ANGLE};

/// The thinnest place between two features that breaks a `min_wall` constraint.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ThinWall {
    /// The features on its two sides, in precedence order.
    pub features: [String; 2],
    /// The face of each.
    pub faces: [String; 2],
    /// How thick it is. Zero where the two touch.
    pub thickness: f64,
    /// How thick it should be.
    pub minimum: f64,
    /// Whether it makes the model invalid. A constraint with a strength does not.
    pub required: bool,
    /// Where the constraint is written.
    pub location: Location,
    /// The nearest point on each face.
    pub points: [Vec3; 2],
    /// The place, in [`Evaluation::parts`](crate::Evaluation::parts), of the part that holds `cell_faces`.
    pub part: usize,
    /// The cell faces on which the points lie.
    pub cell_faces: [FaceId; 2],
}

impl Display for ThinWall {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let ([a, b], [of_a, of_b]) = (&self.features, &self.faces);
        let (thickness, minimum) = (number(self.thickness), number(self.minimum));
        write!(
            f,
            "the wall between `{a}.{of_a}` and `{b}.{of_b}` is {thickness} thick, and should be at least {minimum}"
        )
    }
}

/// The constraints, indexed so that one on each of many features costs no more than one on all.
struct Rules<'a> {
    all: &'a [MinWall<'a>],
    /// Those that name no features.
    general: Vec<usize>,
    naming: HashMap<FeatureId, Vec<usize>>,
    against: HashSet<(usize, FeatureId)>,
}

impl<'a> Rules<'a> {
    fn new(all: &'a [MinWall<'a>]) -> Rules<'a> {
        let mut rules = Rules { all, general: Vec::new(), naming: HashMap::new(), against: HashSet::new() };
        for (k, rule) in all.iter().enumerate() {
            rules.general.extend(rule.features.is_empty().then_some(k));
            rule.features.iter().for_each(|&id| rules.naming.entry(id).or_default().push(k));
            rules.against.extend(rule.against.iter().map(|&id| (k, id)));
        }
        rules
    }

    fn between(&self, a: FeatureId, b: FeatureId) -> impl Iterator<Item = usize> {
        [(a, b), (b, a)].into_iter().flat_map(move |(one, other)| {
            let rules = self.general.iter().chain(self.naming.get(&one).into_iter().flatten()).copied();
            rules.filter(move |&k| self.all[k].against.is_empty() || self.against.contains(&(k, other)))
        })
    }
}

/// A named face of a feature.
type Name = (FeatureId, usize);

fn name(piece: &Piece) -> Name {
    (piece.named.feature().id(), piece.named.index())
}

/// Distances between cell faces, which are the dear part of the check and outlast most edits.
pub(crate) type Distances = HashMap<[FaceId; 2], Distance>;

/// The thin walls of one part. `known` is consulted, and then holds the distances that were needed.
pub(crate) fn thin_walls(
    index: usize,
    part: Part,
    model: &CellularModel,
    rules: &[MinWall],
    known: &mut Distances,
) -> Vec<ThinWall> {
    let earlier = std::mem::take(known);
    let Some(reach) = rules.iter().map(|rule| rule.thickness).reduce(f64::max) else { return Vec::new() };
    let mut distance = |a: Face, b: Face| {
        let key = [a.id(), b.id()];
        *known.entry(key).or_insert_with(|| earlier.get(&key).copied().unwrap_or_else(|| a.distance_to(b)))
    };
    let (mut shown, mut pieces) = (Vec::new(), Vec::new());
    for feature in part.features() {
        gather_pieces(feature, model, &mut pieces);
        shown.extend(
            pieces.iter().filter(|piece| piece.is_imprint()).map(|&piece| (piece, piece.face.bounds())),
        );
    }
    let (corners, rules) = (corners(part, &shown), Rules::new(rules));
    let mut thinnest: BTreeMap<(usize, FeatureId, FeatureId), ThinWall> = BTreeMap::new();
    for_near_pairs(&mut shown, reach, |a, b| {
        let (a, b) = if name(a) < name(b) { (a, b) } else { (b, a) };
        let features = [a, b].map(|piece| piece.named.feature());
        if features[0].id() == features[1].id() || a.face.id() == b.face.id() {
            return;
        }
        let is_corner = corners.contains(&(name(a), name(b)));
        let mut wall = None;
        for k in rules.between(features[0].id(), features[1].id()) {
            let rule = &rules.all[k];
            if if is_corner { !must_stay_apart(rule, features) } else { !may_be_opposed(a, b) } {
                continue;
            }
            let measured = wall.get_or_insert_with(|| as_wall(a, b, distance(a.face, b.face), is_corner));
            let Some((thickness, points)) = *measured else { return };
            let key = (k, features[0].id(), features[1].id());
            if thickness < thinnest.get(&key).map_or(rule.thickness, |wall| wall.thickness) - LENGTH {
                let wall = ThinWall {
                    features: features.map(|feature| feature.name().to_owned()),
                    faces: [a, b].map(|piece| piece.named.name().to_owned()),
                    thickness,
                    minimum: rule.thickness,
                    required: rule.required,
                    location: rule.location.clone(),
                    points,
                    part: index,
                    cell_faces: [a.face.id(), b.face.id()],
                };
                thinnest.insert(key, wall);
            }
        }
    });
    thinnest.into_values().collect()
}

impl Evaluation {
    /// Whether a wall that was thin in `before` has been broken through here, so that its two features
    /// now run into each other. That ends the finding without mending the wall.
    pub fn breaks_through(&self, wall: &ThinWall, before: &Evaluation) -> bool {
        let earlier = before.corners_at(wall);
        self.corners_at(wall).iter().any(|corner| !earlier.contains(corner))
    }

    /// The faces of the wall's first feature that the second one meets.
    fn corners_at(&self, wall: &ThinWall) -> Vec<usize> {
        let [Some(first), Some(second)] = wall.features.each_ref().map(|name| self.solved().find(name))
        else {
            return Vec::new();
        };
        let Some((part, model)) =
            self.parts().find(|(part, _)| part.base().id() == second.part().base().id())
        else {
            return Vec::new();
        };
        let mut pieces = Vec::new();
        gather_pieces(second, model, &mut pieces);
        let met = pieces.iter().filter(|piece| piece.is_imprint()).flat_map(|piece| faces_met(part, piece));
        met.filter(|&(feature, _)| feature == first.id()).map(|(_, face)| face).collect()
    }
}

/// Passages often cross on purpose. They are taken to have lost their wall only where the
/// constraint names both sides.
fn must_stay_apart(rule: &MinWall, [a, b]: [Feature; 2]) -> bool {
    let is_attached = b.attachments().any(|(_, target)| target.feature().id() == a.id());
    !rule.features.is_empty()
        && !rule.against.is_empty()
        && !is_additive(a)
        && !is_additive(b)
        && !is_attached
}

/// The named faces that meet a piece in an ordinary edge of the part. An edge with more than two faces
/// of the part around it is a pinch instead, where a wall has become infinitely thin.
fn faces_met<'a>(part: Part<'a>, piece: &Piece<'a>) -> impl Iterator<Item = Name> + use<'a> {
    let around = |edge: Edge<'a>| edge.radial_faces().filter(|face| face.is_boundary());
    let faces = piece.face.edges().filter(move |&edge| around(edge).count() == 2).flat_map(around);
    let named =
        faces.flat_map(|face| face.sources()).map(move |source| part.face_of(source.owner, source.face));
    named.map(|face| (face.feature().id(), face.index()))
}

/// The pairs of named faces that form a corner.
fn corners<'a>(part: Part<'a>, shown: &[(Piece<'a>, Bounds)]) -> HashSet<(Name, Name)> {
    shown.iter().flat_map(|(piece, _)| faces_met(part, piece).map(|other| (name(piece), other))).collect()
}

/// The unit normal that points into the material.
fn inward(piece: &Piece, point: Vec3) -> Vec3 {
    let normal = piece.face.normal_at(point);
    if piece.face.cell(Side::Front).is_material() { normal } else { -normal }
}

/// False where the surfaces alone rule out a wall, which saves measuring most pairs.
fn may_be_opposed(a: &Piece, b: &Piece) -> bool {
    use SurfaceGeometry::{Cylinder, Plane};
    match (a.face.surface(), b.face.surface()) {
        (Plane { .. }, Plane { .. }) => inward(a, Vec3::ZERO).dot(inward(b, Vec3::ZERO)) < -RIGHT_ANGLE,
        (Plane { frame: flat }, Cylinder { frame, .. }) | (Cylinder { frame, .. }, Plane { frame: flat }) => {
            flat.z().cross(frame.z()).length() > RIGHT_ANGLE
        }
        _ => true,
    }
}

/// The thickness between two faces and its ends, if what lies between them is a wall.
fn as_wall(earlier: &Piece, later: &Piece, distance: Distance, is_corner: bool) -> Option<(f64, [Vec3; 2])> {
    let [from, to] = distance.points;
    let (near, far) = (inward(earlier, from), inward(later, to));
    let are_opposed = near.dot(far) < -RIGHT_ANGLE;
    if distance.length <= LENGTH {
        // A feature that adds material pinches the air, not the material.
        let is_pinch = are_opposed && !is_additive(later.named.feature());
        return (is_corner || is_pinch).then_some((0.0, distance.points));
    }
    let across = (to - from) / distance.length;
    (are_opposed && across.dot(near) > RIGHT_ANGLE && across.dot(far) < -RIGHT_ANGLE)
        .then_some((distance.length, distance.points))
}
