//! Constraint solving for modellers: expressions, multi-way equations with strengths, and rigid bodies
//! placed by degrees-of-freedom analysis. It knows no geometry kernel and no file format.
//!
//! A [`System`] holds variables, bodies and constraints, and is always solved. An [`Edit`] changes it as a
//! transaction and redoes only what the change affects. A [`Plan`] replays the solve for a few varying
//! inputs, from any number of threads. Lengths are millimetres and angles degrees.
//!
//! ```
//! use cellform_solver::{Constraint, Geometry, Placement, Sense, Symmetry, System, Vec3};
//!
//! let mut system = System::new();
//! let mut edit = system.edit();
//! let length = edit.variable("length", 100.0);
//!
//! let base = edit.fixed_body("base", Placement::default());
//! let top = edit.element(base, "top", Geometry::plane(Vec3::Z * 30.0, Vec3::Z));
//! let left = edit.element(base, "left", Geometry::plane(Vec3::ZERO, Vec3::X));
//! edit.element(base, "front", Geometry::plane(Vec3::ZERO, Vec3::Y));
//!
//! let boss = edit.body("boss", Placement::default());
//! edit.symmetry(boss, Symmetry::Axial);
//! let seat = edit.element(boss, "bottom", Geometry::plane(Vec3::ZERO, -Vec3::Z));
//! let axis = edit.element(boss, "axis", Geometry::axis(Vec3::ZERO, Vec3::Z));
//! edit.add(Constraint::coplanar(seat, top, Sense::Opposite));
//! edit.add(Constraint::distance(left, axis, length / 2.0));
//! edit.commit()?;
//!
//! assert_eq!(system.solution().pose(boss).origin, Vec3::new(50.0, 0.0, 30.0));
//! assert_eq!(system.freedoms()[0].to_string(), "slides along base.front's normal");
//!
//! let plan = system.compile(&[length])?;
//! let mut solution = plan.start();
//! plan.replay(&[120.0], &mut solution)?;
//! assert_eq!(solution.pose(boss).origin.x, 60.0);
//! # Ok::<(), cellform_solver::Error>(())
//! ```

mod branch;
mod constraint;
mod diagnosis;
mod edit;
mod error;
mod expr;
mod geometry;
mod ids;
mod loops;
mod network;
mod numeric;
mod plan;
mod planner;
mod recover;
mod run;
mod solution;
mod system;
mod tolerance;

pub use branch::{Branch, Flip};
pub use constraint::{Constraint, Method, Strength};
pub use diagnosis::{Conflict, Freedom, Movement};
pub use edit::Edit;
pub use error::Error;
pub use expr::{BindError, Comparison, Expr, Formula, ParseError, Rule, Symbol};
pub use geometry::{Geometry, Heading, Motion, Placement, Pose, Sense, vector};
pub use glam::DVec3 as Vec3;
pub use ids::{Body, ConstraintId, Element, Group, Variable};
pub use network::Symmetry;
pub use plan::Plan;
pub use solution::{Failure, Solution};
pub use system::{Effort, System};
