//! Material that two parts of an assembly both claim.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use cellform_kernel::{CellId, CellularModel, Error, FaceId, Nature, OwnerId};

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
    overlap: Overlap,
}

/// Some cells of the model of all parts together.
#[derive(Clone)]
struct Overlap {
    model: Arc<CellularModel>,
    cells: Vec<CellId>,
}

impl PartialEq for Overlap {
    fn eq(&self, other: &Overlap) -> bool {
        self.cells == other.cells
    }
}

impl fmt::Debug for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cells.fmt(f)
    }
}

impl Interference {
    /// The faces round the volume, and the cellular model of all parts together, which holds them.
    pub fn faces(&self) -> (&CellularModel, Vec<FaceId>) {
        let Overlap { model, cells } = &self.overlap;
        let faces = cells.iter().filter_map(|&id| model.cell(id)).flat_map(|cell| cell.faces());
        let outer =
            faces.filter(|(face, side)| cells.binary_search(&face.cell(side.opposite()).id()).is_err());
        (model, outer.map(|(face, _)| face.id()).collect())
    }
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
        let mut volumes = BTreeMap::<[FeatureId; 2], (f64, Vec<CellId>)>::new();
        let model = Arc::new(CellularModel::evaluate(self.all_solids())?);
        for cell in model.cells() {
            let feature = |owner: &OwnerId| self.feature_of_solid()[owner.index()];
            let part = |owner: &OwnerId| layout.features[feature(owner).index()].part;
            // Each part has its own last word on the cell.
            let last = cell.owners().chunk_by(|a, b| part(a) == part(b)).filter_map(<[OwnerId]>::last);
            let material: Vec<FeatureId> = last
                .filter(|owner| self.all_solids()[owner.index()].nature == Nature::Add)
                .map(feature)
                .collect();
            for (index, &first) in material.iter().enumerate() {
                for &second in &material[index + 1..] {
                    let (volume, cells) = volumes.entry([first, second]).or_default();
                    *volume += cell.volume();
                    cells.push(cell.id());
                }
            }
        }
        let part = |id| self.feature(id).part().name().to_owned();
        Ok(volumes
            .into_iter()
            .map(|(features, (volume, mut cells))| {
                cells.sort_unstable();
                Interference {
                    parts: features.map(part),
                    features,
                    volume,
                    overlap: Overlap { model: model.clone(), cells },
                }
            })
            .collect())
    }
}
