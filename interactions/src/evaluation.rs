//! A solved feature model together with its cells.

use cellform_features::{Feature, Location, Part, Solved};
use cellform_kernel::{CellularModel, Error as KernelError, NearMiss, NearMissKind, OwnerId, Retry, Watch};

/// A solved feature model and the cellular model of each of its parts.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub(crate) solved: Solved,
    pub(crate) cells: Vec<CellularModel>,
}

/// The kernel could not certify a result.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the kernel could not certify the result{}: {}{cause}", around(.features), advice(.detail.near_miss.as_deref()))]
#[non_exhaustive]
pub struct Refusal {
    /// The features at the place of the failure.
    pub features: Vec<String>,
    /// What the kernel said.
    pub cause: KernelError,
    detail: Box<Detail>,
}

fn around(features: &[String]) -> String {
    if features.is_empty() { String::new() } else { format!(" at {}", crate::sentence::list(features)) }
}

#[derive(Clone, Debug)]
struct Detail {
    location: Option<Location>,
    near_miss: Option<String>,
}

fn advice(near_miss: Option<&str>) -> String {
    near_miss.map_or_else(String::new, |near_miss| {
        format!("{near_miss}. Make the numbers agree exactly, with an expression, or differ by 0.001 mm or more. In the kernel's words: ")
    })
}

/// What nearly touches what among some solids of a part, by how much, and on which lines.
fn near_miss(part: Part, owners: &[OwnerId]) -> Option<String> {
    let miss = NearMiss::among(part.solids(), owners)?;
    let [first, second] = miss.faces.map(|(owner, number)| {
        let face = part.face_of(owner, number);
        format!("{}.{} (line {})", face.feature().name(), face.name(), face.feature().location().line)
    });
    let (subject, relation) = match miss.kind {
        NearMissKind::Flush => ("", "flush with"),
        NearMissKind::Tangent => ("", "tangent to"),
        NearMissKind::Edge => ("an edge of ", "touching"),
        _ => ("a corner of ", "on"),
    };
    Some(if miss.gap == 0.0 {
        format!("{subject}{first} is exactly {relation} {second}")
    } else {
        format!("{subject}{first} is nearly {relation} {second}, but off by {:.1e} mm", miss.gap)
    })
}

impl Refusal {
    /// Names the features of `part` that the kernel's error refers to.
    pub fn new(part: Part, cause: KernelError) -> Refusal {
        let mut refusal = Refusal::naming(cause, |owner| Some(part.feature_of(owner)));
        if let KernelError::Uncertified { owners, .. } = &refusal.cause {
            refusal.detail.near_miss = near_miss(part, owners);
        }
        refusal
    }

    /// Where the last of its features is written.
    pub fn location(&self) -> Option<&Location> {
        self.detail.location.as_ref()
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
        let location = owners.last().and_then(|&owner| Some(feature_of(owner)?.location().clone()));
        Refusal { features, cause, detail: Box::new(Detail { location, near_miss: None }) }
    }
}

impl Evaluation {
    /// Evaluates every part from scratch.
    pub fn new(solved: Solved) -> Result<Evaluation, Refusal> {
        Evaluation::watched(solved, &Watch::new())
    }

    /// As [`Evaluation::new`], while another thread may read the progress of the part in hand, or
    /// cancel. The cause of the refusal is then [`KernelError::Cancelled`].
    pub fn watched(solved: Solved, watch: &Watch) -> Result<Evaluation, Refusal> {
        let evaluate = |part: Part| part.evaluate_watched(watch).map_err(|cause| Refusal::new(part, cause));
        let cells = solved.parts().map(evaluate).collect::<Result<_, _>>()?;
        Ok(Evaluation { solved, cells })
    }

    /// Each neighbourhood that the kernel retried, with its part and, if it can be found, a phrase
    /// that says what nearly touches what.
    pub fn retries(&self) -> impl Iterator<Item = (Part<'_>, &Retry, Option<String>)> {
        self.parts().flat_map(|(part, cells)| {
            cells.retries().iter().map(move |retry| (part, retry, near_miss(part, retry.culprits())))
        })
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
