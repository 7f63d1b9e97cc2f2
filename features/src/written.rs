//! How and where the numbers of a model are written.

use crate::error::Location;
use crate::solve::Provenance;
use crate::{ParameterId, Solved};

impl Solved {
    /// Whether a number follows from others, so that setting it would throw a formula away.
    pub fn is_formula(&self, id: ParameterId) -> bool {
        let provenance = self.structure.records.provenance.get(id.index());
        provenance.is_some_and(|provenance| !matches!(provenance, Provenance::Literal | Provenance::Stay(_)))
    }

    /// Where a number is written. None for an id that the model lacks.
    pub fn location_of(&self, id: ParameterId) -> Option<&Location> {
        let tree = &self.structure.tree;
        (id.index() < tree.number_count).then(|| tree.describe(id.index()).1)
    }
}
