//! Why a shape is rejected or a result refused.

use crate::model::keys::SolidKey;
use crate::{OwnerId, Vec3};

/// What is wrong with a shape or a frame.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A dimension or coordinate is not finite, or is out of range.
    #[error("{name} is {value}, {}", dimension_problem(name, *value))]
    Dimension {
        /// The dimension's field in [`Shape`](crate::Shape), or `position`.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// A profile does not bound an area.
    #[error("the profile {reason} (at the side that leaves point {})", side + 1)]
    Profile {
        /// The index of the point that the offending side leaves.
        side: usize,
        /// What is wrong there.
        reason: &'static str,
    },
    /// A sheet has no face, or names one that its shape lacks.
    #[error("the sheet {reason}")]
    Sheet {
        /// What is wrong with it.
        reason: &'static str,
    },
    /// The vectors of a frame do not fix one.
    #[error("{reason}")]
    Frame {
        /// What is wrong with them.
        reason: &'static str,
    },
}

fn dimension_problem(name: &str, value: f64) -> String {
    use crate::resolution::{MAX_COORDINATE, MIN_DIMENSION};
    if !value.is_finite() {
        "which is not a finite number".into()
    } else if value.abs() > MAX_COORDINATE {
        format!("beyond the limit of {MAX_COORDINATE} mm")
    } else if value < MIN_DIMENSION {
        format!("but must be at least {MIN_DIMENSION:.6} mm")
    } else if name == "minor_radius" {
        "but must be less than major_radius".into()
    } else {
        "which is out of range".into()
    }
}

/// Why there is no cellular model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A solid is bad input.
    #[error("solid {}: {source}", owner.index())]
    Shape {
        /// The solid.
        owner: OwnerId,
        /// What is wrong with it.
        source: ShapeError,
    },
    /// An edit names a solid that the model does not have.
    #[error("there is no solid {}", owner.index())]
    NoSuchOwner {
        /// The name that was given.
        owner: OwnerId,
    },
    /// An edit names a solid that was removed, or is of another model.
    #[error("there is no solid with the key {key:?}")]
    NoSuchKey {
        /// The key that was given.
        key: SolidKey,
    },
    /// The result failed the self-check at every resolution tried.
    #[error("cannot certify the model near ({:.4}, {:.4}, {:.4}): {check}", near.x, near.y, near.z)]
    Uncertified {
        /// What failed.
        check: String,
        /// The fewest solids that fail by themselves.
        owners: Vec<OwnerId>,
        /// Where it failed.
        near: Vec3,
    },
    /// The evaluation's [`Watch`](crate::Watch) was cancelled.
    #[error("the evaluation was cancelled")]
    Cancelled,
}

/// An invariant that one attempt at an evaluation broke.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Check {
    #[error("nearly coincident faces do not settle on one surface")]
    SurfaceDrift,
    #[error("the branches at a tangency cannot be told apart")]
    UnresolvedTangency,
    #[error("an intersection curve cannot be followed")]
    LostCurve,
    #[error("an intersection curve leaves a face where there is no vertex")]
    MissingVertex,
    #[error("the loops on a surface cannot be nested")]
    LoopNesting,
    #[error("a shell cannot be placed in a region")]
    ShellNesting,
    #[error("the contacts of a curve with a surface cannot all be found")]
    ContactBudget,
    #[error("two surfaces meet where no intersection curve was found")]
    MissedSection,
    #[error("two surfaces cannot be shown to stay apart")]
    SeparationBudget,
    #[error("an edge or a vertex is {0:e} off its face")]
    OffSurface(f64),
    #[error("two faces that were merged are {0:e} apart")]
    FalseMerge(f64),
    #[error("the evaluation was cancelled")]
    Cancelled,
    #[error("a loop does not close")]
    OpenLoop,
    #[error("a face on a free-form surface does not fill its outline")]
    UnfilledOutline,
    #[error("a free-form face is tangent to another face, or lies along it, where no edge says so")]
    UndeclaredTangency,
    #[error("a shell is not closed")]
    OpenShell,
    #[error("the owners of a cell depend on the path to it")]
    OwnerFlood,
    #[error("a solid is on the wrong side of another")]
    Overlap,
    #[error("a cell has volume {0:e}")]
    CellVolume(f64),
    #[error("the cells of a solid add up to {measured}, not to its volume {exact}")]
    SolidVolume { measured: f64, exact: f64 },
    #[error("the pieces of a face add up to {measured}, not to its area {exact}")]
    FaceArea { measured: f64, exact: f64 },
}

/// A broken invariant and its place, in the working frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub check: Check,
    pub near: Vec3,
    pub owner: Option<OwnerId>,
}

impl Check {
    pub fn at(self, near: Vec3) -> Fault {
        Fault { check: self, near, owner: None }
    }
}
