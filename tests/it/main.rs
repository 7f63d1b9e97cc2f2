//! Tests of the whole path, through the library and through the program.

mod advice;
mod classes;
mod closed_forms;
#[path = "../../benches/crowds/mod.rs"]
mod crowds;
mod dof;
mod editor;
mod examples;
#[cfg(feature = "exchange")]
mod export;
mod extending;
mod flaws;
mod format;
mod generated;
#[cfg(feature = "exchange")]
mod imports;
mod incremental;
mod intent;
mod manual;
mod map_and_sweep;
#[path = "../../benches/parts/mod.rs"]
mod parts;
mod program;
mod real_parts;
mod repair;
mod repair_limits;
mod repair_many;
#[cfg(all(unix, feature = "exchange"))]
mod saves;
mod support;
mod taxonomy;
mod telling;
mod walls;
