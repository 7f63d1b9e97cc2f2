//! Exact, non-manifold cellular models of solids.
//!
//! [`CellularModel::evaluate`] cuts space along the boundaries of all solids at once. Each region is
//! a [`Cell`] that knows its owners, and each [`Face`] knows the faces of solids that it lies on.
//! Coplanar, coaxial and tangent input is normal, and every result is certified or refused.
//!
//! ```
//! use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
//!
//! // A bore that touches all four sides of a cube leaves four separate corners.
//! let cube = Shape::Block { length: 40.0, width: 40.0, height: 40.0 };
//! let bore = Shape::Cylinder { radius: 20.0, height: 40.0 };
//! let model = CellularModel::evaluate(&[
//!     Solid::new(cube, Frame::IDENTITY, Nature::Add),
//!     Solid::new(bore, Frame::at(Vec3::new(20.0, 20.0, 0.0)), Nature::Remove),
//! ])?;
//! assert_eq!(model.lumps().len(), 4);
//! assert!((model.volume() - 64_000.0 * (1.0 - std::f64::consts::FRAC_PI_4)).abs() < 1e-9);
//! # Ok::<(), cellform_kernel::Error>(())
//! ```

mod arrange;
mod chart;
mod contact;
mod edit;
mod error;
mod geometry;
mod measure;
mod model;
mod near_miss;
mod numeric;
mod nurbs;
mod resolution;
mod section;
#[cfg(feature = "serde")]
mod serial;
mod shape;
mod skin;
mod space;
mod watch;

pub use arrange::retry::Retry;
pub use chart::Chart;
pub use edit::changes::Changes;
pub use error::{Error, ShapeError};
/// A point or a vector, in millimetres.
pub use glam::DVec3 as Vec3;
pub use model::CellularModel;
pub use model::across::pinch::Pinch;
pub use model::cell::Cell;
pub use model::distance::Distance;
pub use model::edge::{CurveGeometry, Edge, Vertex};
pub use model::face::{Face, Loop, SurfaceGeometry};
pub use model::keys::SolidKey;
pub use model::mass::MassProperties;
pub use model::query::nearest::Nearest;
pub use model::query::ray::RayHit;
pub use model::query::section::{Chain, CrossSection, SectionRegion};
pub use model::store::{CellId, EdgeId, FaceId, FaceSource, LoopId, OwnerId, Side, VertexId};
pub use near_miss::{NearMiss, NearMissKind};
pub use nurbs::NurbsError;
pub use nurbs::curve::NurbsCurve;
pub use nurbs::surface::NurbsSurface;
pub use resolution::{MAX_COORDINATE, RESOLUTION};
pub use shape::body::builder::BodyBuilder;
pub use shape::body::error::{BodyError, BodyProblem};
pub use shape::body::heal::Healing;
pub use shape::body::{Body, BodyFace};
pub use shape::sheet::Sheet;
pub use shape::{Nature, ProfilePoint, Shape, Solid};
pub use skin::{Merging, Skin, SkinEdge, SkinFace};
pub use space::bounds::Bounds;
pub use space::frame::Frame;
pub use watch::Watch;
