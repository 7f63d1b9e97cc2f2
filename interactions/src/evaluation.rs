//! A solved feature model together with its cells.

use cellform_features::{Feature, Part, Solved};
use cellform_kernel::{CellularModel, Error as KernelError, OwnerId};

/// A solved feature model and the cellular model of each of its parts.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub(crate) solved: Solved,
    pub(crate) cells: Vec<CellularModel>,
}

/// The kernel could not certify a result.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the kernel could not certify the result{}: {cause}", around(.features))]
#[non_exhaustive]
pub struct Refusal {
    /// The features at the place of the failure.
    pub features: Vec<String>,
    /// What the kernel said.
    pub cause: KernelError,
}

fn around(features: &[String]) -> String {
    if features.is_empty() { String::new() } else { format!(" at {}", crate::sentence::list(features)) }
}

impl Refusal {
    /// Names the features of `part` that the kernel's error refers to.
    pub fn new(part: Part, cause: KernelError) -> Refusal {
        Refusal::naming(cause, |owner| Some(part.feature_of(owner)))
    }

    /// For an error whose owners count through the solids of all parts.
    pub(crate) fn of_assembly(solved: &Solved, cause: KernelError) -> Refusal {
        let owners = || solved.features().flat_map(|feature| feature.owners().map(move |_| feature));
        Refusal::naming(cause, |owner| owners().nth(owner.index()))
    }

    fn naming<'a>(cause: KernelError, feature_of: impl Fn(OwnerId) -> Option<Feature<'a>>) -> Refusal {
        let owners = match &cause {
            KernelError::Shape { owner, .. } => std::slice::from_ref(owner),
            KernelError::Uncertified { owners, .. } => owners,
            _ => &[],
        };
        let mut features: Vec<String> =
            owners.iter().filter_map(|&owner| Some(feature_of(owner)?.name().into())).collect();
        features.dedup();
        Refusal { features, cause }
    }
}

impl Evaluation {
    /// Evaluates every part from scratch.
    pub fn new(solved: Solved) -> Result<Evaluation, Refusal> {
        let evaluate =
            |part: Part| CellularModel::evaluate(part.solids()).map_err(|cause| Refusal::new(part, cause));
        let cells = solved.parts().map(evaluate).collect::<Result<_, _>>()?;
        Ok(Evaluation { solved, cells })
    }

    /// The feature model.
    pub fn solved(&self) -> &Solved {
        &self.solved
    }

    /// Each part with its cells. A model that is not an assembly has one.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (Part<'_>, &CellularModel)> {
        self.solved.parts().zip(&self.cells)
    }
}
