//! Why there is no body.

use crate::resolution::{MAX_COORDINATE, MOST_HEALING};
use crate::{Error, Vec3};

/// Why there is no [`Body`](crate::Body). Faces and edges have the numbers that the builder gave them.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BodyError {
    /// There are no faces, or no cells were chosen.
    #[error("there is no material")]
    Empty,
    /// A face is bad input.
    #[error("face {face} {problem}")]
    Face {
        /// The face.
        face: usize,
        /// What is wrong with it.
        problem: BodyProblem,
    },
    /// An edge is bad input.
    #[error("edge {edge} {problem}")]
    Edge {
        /// The edge.
        edge: usize,
        /// What is wrong with it.
        problem: BodyProblem,
    },
    /// The faces, or the solids of a Boolean, gave no certified model.
    #[error(transparent)]
    Model(#[from] Error),
}

/// What is wrong with a face or an edge that was given to a [`BodyBuilder`](crate::BodyBuilder).
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BodyProblem {
    /// It names a vertex or an edge that the builder does not have.
    #[error("names a vertex or an edge that does not exist")]
    Unknown,
    /// A coordinate, a radius or an angle is not finite or is out of range.
    #[error("has a size or a coordinate that is not finite, too small, or beyond {MAX_COORDINATE} mm")]
    Range,
    /// The faces that use an edge do not pair up, one in each direction.
    #[error("is not used once in each direction, so the shell is not closed")]
    Open,
    /// A face's edges do not join up, or surround nothing.
    #[error("has edges that bound no area")]
    Unbounded,
    /// An edge is further from its faces than healing may move it.
    #[error("is {0:.3e} mm off its faces, and healing moves nothing by more than {MOST_HEALING} mm")]
    TooFar(f64),
    /// The surfaces of an edge's faces have no common curve between its vertices.
    #[error("cannot be laid on both of its faces near ({:.4}, {:.4}, {:.4})", .0.x, .0.y, .0.z)]
    Gap(Vec3),
    /// Another face of the body passes through a face.
    #[error("is crossed by another near ({:.4}, {:.4}, {:.4}), so the solid passes through itself", .0.x, .0.y, .0.z)]
    Crossed(Vec3),
}
