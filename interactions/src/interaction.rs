//! One finding of a detector.

use cellform_features::{Boundary, InteractionClass, Location};
use cellform_kernel::{CellId, FaceId};

/// An interaction of one of the nine classes. Its `Display` is a sentence for the designer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interaction {
    /// Which of the nine it is.
    pub class: InteractionClass,
    /// The feature that suffers it.
    pub feature: String,
    /// Where that feature is written.
    pub location: Location,
    /// Whether the model stays valid with it.
    pub allowed: bool,
    /// The other features to blame, in precedence order. The base is named only if no other is.
    pub caused_by: Vec<String>,
    /// What the class adds.
    pub detail: Detail,
    /// The place, in [`Evaluation::parts`](crate::Evaluation::parts), of the part that holds the ids below.
    pub part: usize,
    /// The offending cells.
    pub cells: Vec<CellId>,
    /// The offending cell faces.
    pub faces: Vec<FaceId>,
    /// How much offends, as a length: the square root of the area, the cube root of the volume, or
    /// the error in a dimension.
    pub size: f64,
    /// Where the feature's class is at fault and no other feature, what is wrong with the class.
    /// `location` is then that of the class.
    pub mistake: Option<String>,
}

/// What some classes report beyond the feature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// Nothing more.
    None,
    /// For splitting.
    #[non_exhaustive]
    Pieces {
        /// How many pieces the imprint has.
        count: usize,
    },
    /// For boundary clearance and topologic interactions.
    #[non_exhaustive]
    Face {
        /// The feature's face.
        name: String,
        /// Its boundary constraint.
        boundary: Boundary,
    },
    /// For geometric interactions.
    #[non_exhaustive]
    Dimension {
        /// The dimension.
        name: String,
        /// Its stated value.
        nominal: f64,
        /// What the part shows.
        actual: f64,
    },
    /// For transmutation.
    #[non_exhaustive]
    Class {
        /// The feature's class.
        was: String,
        /// The class it now looks like.
        becomes: String,
    },
}

impl Interaction {
    /// The face, dimension or new class that tells this from others of its class on the same feature.
    pub fn qualifier(&self) -> Option<&str> {
        match &self.detail {
            Detail::Face { name, .. }
            | Detail::Dimension { name, .. }
            | Detail::Class { becomes: name, .. } => Some(name),
            Detail::None | Detail::Pieces { .. } => None,
        }
    }

    /// Whether `other` is the same finding, perhaps in another state of the model.
    pub fn is_same(&self, other: &Interaction) -> bool {
        (self.class, &self.feature, self.qualifier()) == (other.class, &other.feature, other.qualifier())
    }
}
