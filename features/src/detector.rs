//! Checks of the user's own, which a model carries wherever it goes.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use cellform_kernel::{CellularModel, FaceId};

use crate::{Feature, FeatureId, Part, Solved};

/// A check of your own. Give it to [`Model::with_detector`](crate::Model::with_detector), and every check,
/// repair, map, sweep and preview of that model and of its edits runs it.
///
/// It is called from many threads, and must give the same answer for the same part.
pub trait Detector: Send + Sync {
    /// The kind of its findings, such as `deep_hole`.
    fn kind(&self) -> &'static str;

    /// What is wrong with one part, whose cellular model is `cells`.
    fn detect(&self, part: Part, cells: &CellularModel) -> Vec<Detection>;
}

impl<D: Detector + ?Sized> Detector for Arc<D> {
    fn kind(&self) -> &'static str {
        D::kind(self)
    }

    fn detect(&self, part: Part, cells: &CellularModel) -> Vec<Detection> {
        D::detect(self, part, cells)
    }
}

impl fmt::Debug for dyn Detector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Detector({})", self.kind())
    }
}

/// What a [`Detector`] found. Start from [`Detection::new`] and assign to fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// The feature that suffers.
    pub feature: FeatureId,
    /// The features to blame. Repair changes the numbers that bear on these and on `feature`.
    pub caused_by: Vec<FeatureId>,
    /// A sentence for the designer.
    pub message: String,
    /// How much offends, roughly in millimetres. Repair is quickest if it falls to zero as the fault goes away.
    pub size: f64,
    /// The faces to light. With none, those of `feature` are lit.
    pub faces: Vec<FaceId>,
    /// A warning makes only a strict model invalid.
    pub is_warning: bool,
}

impl Detection {
    /// An error in a feature, with nobody else to blame.
    pub fn new(feature: Feature, message: impl Into<String>, size: f64) -> Detection {
        let (feature, message) = (feature.id(), message.into());
        Detection { feature, caused_by: Vec::new(), message, size, faces: Vec::new(), is_warning: false }
    }
}

/// A model stays unwind safe whatever it carries, since it never changes a detector.
#[derive(Debug, Default)]
pub(crate) struct Detectors(pub AssertUnwindSafe<Vec<Arc<dyn Detector>>>);

impl Clone for Detectors {
    fn clone(&self) -> Detectors {
        Detectors(AssertUnwindSafe(self.0.to_vec()))
    }
}

impl Solved {
    /// The [detectors](crate::Model::with_detector) of the model that was solved.
    pub fn detectors(&self) -> &[Arc<dyn Detector>] {
        &self.structure.tree.definition.detectors.0
    }
}
