//! Why a change was refused.

use crate::diagnosis::Conflict;
use crate::ids::{Body, Variable};

/// Why a change was refused. The system is left as it was before the change.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Definitions or placements depend on themselves.
    #[error("a value or a placement is defined in terms of itself")]
    #[non_exhaustive]
    Cycle {
        /// The variables on the cycle.
        variables: Vec<Variable>,
        /// The bodies on the cycle.
        bodies: Vec<Body>,
    },
    /// Required constraints cannot hold together.
    #[error("required constraints cannot hold together")]
    Conflict(Conflict),
    /// A body's placement gives no pose; see [`Failure::Placement`](crate::Failure::Placement).
    #[error("a placement has a number that is not finite, a zero axis, or an x axis along its z axis")]
    Placement(Body),
    /// A call that makes no sense, such as a handle from another system or coplanar points.
    #[error("{0}")]
    Misuse(&'static str),
}
