//! The findings of the detectors that a model carries.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Detection, FeatureId, Location};
use cellform_kernel::FaceId;

use crate::Evaluation;

/// What a [`Detector`](cellform_features::Detector) of the user's own found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detected {
    /// The detector's kind.
    pub kind: &'static str,
    /// The feature that suffers.
    pub feature: String,
    /// The features to blame.
    pub caused_by: Vec<String>,
    /// The detector's sentence.
    pub message: String,
    /// Where the feature is written.
    pub location: Location,
    /// How much offends.
    pub size: f64,
    /// False for a warning in a model that is not strict.
    pub is_error: bool,
    /// The place, in [`Evaluation::parts`], of the part that holds `faces`.
    pub part: usize,
    /// The offending faces.
    pub faces: Vec<FaceId>,
}

impl Display for Detected {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

pub(crate) fn detected(evaluation: &Evaluation) -> Vec<Detected> {
    let (solved, mut all) = (evaluation.solved(), Vec::new());
    let known = |id: FeatureId| (id.index() < solved.features().len()).then(|| solved.feature(id));
    for detector in solved.detectors() {
        for (place, (part, cells)) in evaluation.parts().enumerate() {
            let named = |Detection { feature, caused_by, message, size, mut faces, is_warning, .. }| {
                // A fault that names no feature of this model is a fault all the same.
                let feature = known(feature).unwrap_or(part.base());
                if faces.is_empty() && evaluation.part_of(feature) == place {
                    let own = feature.owners().flat_map(|owner| cells.faces_of(owner));
                    faces.extend(own.map(|(face, _)| face.id()));
                }
                Detected {
                    kind: detector.kind(),
                    feature: feature.name().into(),
                    caused_by: caused_by.into_iter().filter_map(known).map(|f| f.name().into()).collect(),
                    message,
                    location: feature.location().clone(),
                    // Searches add and compare sizes.
                    size: if size.is_finite() { size.abs() } else { 1.0 },
                    is_error: !is_warning || solved.is_strict(),
                    part: place,
                    faces,
                }
            };
            all.extend(detector.detect(part, cells).into_iter().map(named));
        }
    }
    all
}
