//! Direct manipulation of feature models: the logic of handles and previews, and a browser editor on it.
//!
//! A [`Grip`] turns pointer movement on one of a feature's handles into values. A [`Preview`] follows
//! those values with the compiled solver plan and the incremental kernel, checks each state, and gives the
//! [`Overlay`] to draw on the original. None of them knows a window system.
//!
//! ```
//! use cellform_features::{FeatureSpec, Model};
//! use cellform_kernel::Vec3;
//! use cellform_studio::{Grip, Pointer, Preview};
//!
//! let plate = FeatureSpec::new("plate", "block").set("length", 100).set("width", 60).set("height", 20);
//! let hole = FeatureSpec::new("hole", "blind_hole").set("diameter", 10).set("depth", 8);
//! let hole = hole.attach("top", "plate.top").position("plate.left", 30).position("plate.front", 30);
//! let mut preview = Preview::new(Model::builder().feature(plate).feature(hole).build()?)?;
//!
//! // Seen from the front, pull the bottom of the hole down through the plate.
//! let depth = preview.handles("hole").into_iter().find(|handle| handle.name == "depth").unwrap();
//! let at_height = |z| Pointer::new(Vec3::new(30.0, -100.0, z), Vec3::Y, 0.0);
//! let grip = Grip::new(depth, at_height(12.0));
//! preview.drag(&grip.values(at_height(-1.2), 1.0).unwrap())?;
//! assert!(!preview.report().is_valid());
//!
//! preview.drag(&grip.values(at_height(5.2), 1.0).unwrap())?;
//! assert!(preview.report().is_valid());
//! assert_eq!(preview.overlay(None)?.ghosts[0].feature, "hole");
//! assert!(preview.release()?.text().contains("depth = 15"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The Cargo feature `server`, which is on by default, adds `Server`: the editor behind `cellform studio`.

mod boundary;
mod crowding;
mod error;
mod grip;
mod mend;
mod naming;
mod overlay;
mod placing;
mod preview;
#[cfg(feature = "server")]
mod server;
#[cfg(feature = "server")]
mod session;
mod tolerance;
mod track;

pub use error::Error;
pub use grip::{Grip, Pointer};
pub use mend::repair_keeping;
pub use overlay::{Ghost, Highlight, Overlay};
pub use placing::feature_on_face;
pub use preview::Preview;
#[cfg(feature = "server")]
pub use server::{Server, ServerOptions};
pub use track::{Track, tracks};
