//! What recognition found.

use std::collections::BTreeMap;

use cellform_features::Model;
use serde_json::{Value, json};

use crate::part::Part;
use crate::search::Found;
use crate::source::Source;
use crate::write::REMAINDER;
use crate::{Error, Kind};

/// A model that is certified to be the same solid as a STEP file, and what each face of the file became.
#[derive(Clone, Debug)]
pub struct Recognition {
    model: Model,
    is_valid: bool,
    features: Vec<RecognizedFeature>,
    faces: Vec<RecognizedFace>,
    remainder: Remainder,
}

/// An entry of the model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RecognizedFeature {
    /// Its name.
    pub name: String,
    /// Its class.
    pub class: String,
    /// How many there are, with the copies of its pattern.
    pub count: usize,
}

/// A face of the file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RecognizedFace {
    /// The number of its `ADVANCED_FACE`.
    pub entity: u64,
    /// The feature that shows most of it, such as `hole[3]`.
    pub feature: String,
    /// What it is part of.
    pub kind: Kind,
}

/// How much of the part is still imported.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remainder {
    /// The number of the file's faces. Zero if the model imports nothing.
    pub faces: usize,
    /// Their share of the part's area, from 0 to 1.
    pub area_share: f64,
}

impl Recognition {
    pub(crate) fn new(
        source: &Source,
        part: &Part,
        Found { mut draft, faces: owners }: Found,
    ) -> Result<Recognition, Error> {
        let (model, is_valid) = draft.with_intent(source)?;
        let (mut faces, mut imported) = (BTreeMap::new(), 0.0);
        for (face, owner) in part.faces.iter().zip(owners) {
            imported += if owner.is_none() { face.area } else { 0.0 };
            let (feature, kind) = owner.unwrap_or((REMAINDER.to_owned(), Kind::Other));
            for &entity in &source.faces[face.number].1 {
                faces.insert(entity, RecognizedFace { entity, feature: feature.clone(), kind });
            }
        }
        let faces: Vec<RecognizedFace> = faces.into_values().collect();
        let remainder = Remainder {
            faces: faces.iter().filter(|face| face.feature == REMAINDER).count(),
            area_share: imported / part.faces.iter().map(|face| face.area).sum::<f64>(),
        };
        let features = draft.entries().map(|(name, class, count)| RecognizedFeature {
            name: name.into(),
            class: class.into(),
            count,
        });
        Ok(Recognition { model, is_valid, features: features.collect(), faces, remainder })
    }

    /// The model. If it has a remainder it imports the file, and [`Model::save`] keeps that path right.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the model passes its check. What the part's features do to each other is written as intended, so it
    /// does unless the kernel refuses to check it.
    pub fn is_valid(&self) -> bool {
        self.is_valid
    }

    /// The entries of the model, in order. The first is the stock or the remainder.
    pub fn features(&self) -> &[RecognizedFeature] {
        &self.features
    }

    /// The faces of the solid, by entity number.
    pub fn faces(&self) -> &[RecognizedFace] {
        &self.faces
    }

    /// What was not understood.
    pub fn remainder(&self) -> Remainder {
        self.remainder
    }

    /// What `cellform recognize --json` prints.
    pub fn to_json(&self) -> Value {
        let feature =
            |own: &RecognizedFeature| json!({ "name": own.name, "class": own.class, "count": own.count });
        let face = |own: &RecognizedFace| json!({ "entity": own.entity, "feature": own.feature, "kind": own.kind.name() });
        json!({
            "certified": true,
            "valid": self.is_valid,
            "remainder": { "faces": self.remainder.faces, "area_share": self.remainder.area_share },
            "features": self.features.iter().map(feature).collect::<Value>(),
            "faces": self.faces.iter().map(face).collect::<Value>(),
        })
    }
}
