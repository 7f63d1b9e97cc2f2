//! Material that two parts of an assembly both claim.

use std::collections::BTreeMap;

use cellform_kernel::{CellularModel, Error, Nature};

use super::{FeatureId, Solved};

/// A volume that is material in two parts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interference {
    /// The names of the parts.
    pub parts: [String; 2],
    /// The feature of each part that puts material there.
    pub features: [FeatureId; 2],
    /// In cubic millimetres.
    pub volume: f64,
}

impl Solved {
    /// Where parts overlap, for each pair of features. Parts that only touch do not interfere.
    ///
    /// The owners in a kernel error count through the solids of all parts in turn.
    pub fn interferences(&self) -> Result<Vec<Interference>, Error> {
        let layout = &self.structure.layout;
        if layout.parts.len() < 2 {
            return Ok(vec![]);
        }
        let mut volumes = BTreeMap::<[FeatureId; 2], f64>::new();
        for cell in CellularModel::evaluate(&self.solids)?.cells() {
            let owners: Vec<FeatureId> =
                cell.owners().iter().map(|o| layout.feature_of_solid[o.index()]).collect();
            // Each part has its own last word on the cell.
            let by_part =
                owners.chunk_by(|a, b| layout.features[a.index()].part == layout.features[b.index()].part);
            let last = by_part.filter_map(|owners| owners.last().copied());
            let material: Vec<FeatureId> =
                last.filter(|&id| self.feature(id).nature() == Nature::Add).collect();
            for (index, &first) in material.iter().enumerate() {
                for &second in &material[index + 1..] {
                    *volumes.entry([first, second]).or_default() += cell.volume();
                }
            }
        }
        let part = |id| self.feature(id).part().name().to_owned();
        Ok(volumes
            .into_iter()
            .map(|(features, volume)| Interference { parts: features.map(part), features, volume })
            .collect())
    }
}
