//! Every tolerance and limit of the crate. Lengths are millimetres and angles radians.

use std::f64::consts::PI;

/// How far a B-spline in a STEP file or a truck solid may be from the true curve, in millimetres.
pub const SPLINE_TOLERANCE: f64 = 1e-6;

/// The share of that tolerance allowed at the points where a piece of a spline is tested.
pub(crate) const SPLINE_SHARE: f64 = 0.7;

/// The least chord tolerance. Below it the kernel's own resolution would show.
pub(crate) const LEAST_CHORD: f64 = 1e-6;

/// The most points in one mesh.
pub(crate) const MOST_POINTS: usize = 10_000_000;

/// Chord tolerances as shares of the size of what is meshed.
pub(crate) const DISPLAY_CHORD: f64 = 1e-3;
pub(crate) const EXPORT_CHORD: f64 = 1e-4;

/// The angle, in degrees, that an edge turns through between points of a mesh unless told otherwise.
pub(crate) const MESH_ANGLE: f64 = 15.0;

/// The range of angles, in degrees, that an edge may turn through between points of a mesh.
pub(crate) const MESH_ANGLES: [f64; 2] = [0.1, 30.0];

/// Shares of the chord tolerance for edges, for each direction of a grid, and for the points at
/// which a triangle is tested. The worst point of a triangle is up to 8% further off than those.
pub(crate) const EDGE_SHARE: f64 = 0.8;
pub(crate) const GRID_SHARE: f64 = 0.42;
pub(crate) const TRIANGLE_SHARE: f64 = 0.9;

/// A corner that turns by a smaller sine may be straight, and must not be cut off as a triangle.
pub(crate) const CONVEX_SINE: f64 = 1e-6;

/// The slant at which a chart is triangulated. It takes the points of a circle or a grid off their
/// common circles, where every Delaunay test would need exact arithmetic. No point of the mesh moves.
pub(crate) const SHEAR: f64 = 1.0 / 1024.0;

/// A chord is not split nearer to an end than this share of it.
pub(crate) const END_SHARE: f64 = 1e-3;

/// How far an edge turns between the points that decide where a seam goes.
pub(crate) const SURVEY_ANGLE: f64 = PI / 12.0;

/// How far an edge goes round a surface's axis between points, so that turns can be counted.
pub(crate) const AZIMUTH_STEP: f64 = 0.55;

/// How far a chord's middle may be from that of its image in a free-form chart, as a share of its length.
pub(crate) const CHART_BEND: f64 = 0.05;

/// A vertex this near to a pole of a free-form surface is at it.
pub(crate) const FREE_POLE: f64 = 1e-4;

/// A seam keeps this far from corners and turning points, which is more than a survey can miss.
pub(crate) const SEAM_MARGIN: f64 = 0.02;

/// The sine of the angle by which the poles of a sphere keep clear of its edges.
pub(crate) const POLE_MARGIN: f64 = 0.25;

/// Coordinates on a surface that differ by less were computed from the same point.
pub(crate) const SAME_COORDINATE: f64 = 1e-10;

/// A point within this many resolutions of a vertex or an axis is on it.
pub(crate) const CLEARANCE: f64 = 4.0;

/// How often an interval is halved before giving up on a test that rounding may keep failing.
pub(crate) const MOST_HALVINGS: u32 = 24;

/// The share of an edge's tolerance within which its chords are joined.
pub(crate) const THINNING_SHARE: f64 = 0.25;

/// A triangle that is lower than this share of the chord tolerance counts as having no area.
pub(crate) const CAP_SHARE: f64 = 5e-3;

/// Points that are nearer were computed as one.
pub(crate) const SAME_POINT: f64 = 1e-9;

/// The finest lattice for the points of a file, 2^-23. Some readers join points that are 1e-8 apart.
pub(crate) const LEAST_STEP: f64 = f32::EPSILON as f64;

/// How many steps of that lattice a point may move along each axis, to have a place of its own.
pub(crate) const MOST_STEPS: i64 = 6;

/// Rounding beyond the chord tolerance may sweep this share of the volume.
pub(crate) const ROUNDING_SHARE: f64 = 0.25;

/// A 3MF mesh gets an origin of its own where a step would be this share of the chord tolerance.
pub(crate) const FAR_SHARE: f64 = 0.05;

/// Curves of a drawing that stay this near to each other are one. It is the kernel's resolution.
pub(crate) const SAME_CURVE: f64 = 1e-7;

/// How far from its edges a point is sought inside a region of a section.
pub(crate) const INSIDE_STEPS: [f64; 3] = [1e-4, 1e-2, 1e-5];
