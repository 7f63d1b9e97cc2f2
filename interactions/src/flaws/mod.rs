//! Faults that none of the nine classes names, and a machinist would.

pub(crate) mod breach;
pub(crate) mod knife_edge;
mod outside;

use std::fmt::{self, Display, Formatter};

use cellform_features::{Face as NamedFace, Feature, FlawKind, Location};
use cellform_kernel::{FaceId, Vec3};

use crate::sentence::number;
use crate::walls::ThinWall;
pub(crate) use outside::Outside;

/// A leak, a break-out, a knife edge or a thin wall. Its `Display` is a sentence for the designer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaw {
    /// Which of the four it is.
    pub kind: FlawKind,
    /// The feature that has it.
    pub feature: String,
    /// Where that feature is written.
    pub location: Location,
    /// Whether it makes the model invalid, as it does in a strict one. Otherwise it is a warning.
    pub is_error: bool,
    /// The features whose faces are broken through or lie opposite, the base included.
    pub caused_by: Vec<String>,
    /// The feature's own face, and one that it breaks through or lies opposite, each as `feature.face`.
    pub named_faces: [String; 2],
    /// The place, in [`Evaluation::parts`](crate::Evaluation::parts), of the part that holds `faces`.
    pub part: usize,
    /// The cell faces that are open, or that lie on both sides of the thin material.
    pub faces: Vec<FaceId>,
    /// A point where it is.
    pub point: Vec3,
    /// How much offends, as a length: the square root of the open area, or what a wall lacks. For a knife
    /// edge, which any step away ends, it is a small constant.
    pub size: f64,
    /// For a thin wall, its measures.
    pub wall: Option<Box<ThinWall>>,
}

fn full_name(face: NamedFace) -> String {
    format!("{}.{}", face.feature().name(), face.name())
}

impl Flaw {
    /// A flaw between two faces, unless either feature accepts it. The first is the one that has it.
    pub(crate) fn between(kind: FlawKind, named: [NamedFace; 2], part: usize) -> Option<Flaw> {
        let [own, other] = named.map(NamedFace::feature);
        let is_accepted = own.accepts(kind, other) || other.accepts(kind, own) || own.intends(other);
        let causes = Vec::from_iter((own.id() != other.id()).then_some(other));
        let flaw = || Flaw::new(kind, named, &causes, part);
        (!is_accepted).then(|| Flaw { is_error: own.forbids(kind) || other.forbids(kind), ..flaw() })
    }

    fn new(kind: FlawKind, named: [NamedFace; 2], causes: &[Feature], part: usize) -> Flaw {
        let feature = named[0].feature();
        Flaw {
            kind,
            feature: feature.name().to_owned(),
            location: feature.location().clone(),
            is_error: feature.forbids(kind),
            caused_by: causes.iter().map(|cause| cause.name().to_owned()).collect(),
            named_faces: named.map(full_name),
            part,
            faces: Vec::new(),
            point: Vec3::ZERO,
            size: 0.0,
            wall: None,
        }
    }
}

impl Display for Flaw {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [own, other] = &self.named_faces;
        match (self.kind, &self.wall) {
            (_, Some(wall)) => wall.fmt(f),
            (FlawKind::Leak, _) => write!(f, "`{own}` pierces `{other}`, and is open to the outside there"),
            (FlawKind::BreakOut, _) => {
                write!(f, "`{}` breaks out through `{other}`", self.feature)
            }
            _ => {
                let [x, y, z] = self.point.to_array().map(|value| number((value * 1e3).round() / 1e3 + 0.0));
                write!(f, "the material between `{own}` and `{other}` thins to nothing at ({x}, {y}, {z})")
            }
        }
    }
}
