//! Tests of the studio's logic and of its server. The page is tested in `browser-tests`.

#[cfg(feature = "server")]
mod client;
mod common;
#[cfg(feature = "server")]
mod editing;
#[cfg(feature = "server")]
mod files;
mod grips;
#[cfg(feature = "server")]
mod guards;
#[cfg(feature = "server")]
mod making;
mod placing;
mod previews;
#[cfg(feature = "server")]
mod surviving;
