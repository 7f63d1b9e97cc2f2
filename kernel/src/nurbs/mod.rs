//! NURBS curves and surfaces, as they come in and go out.
//!
//! They are only data. The kernel computes on their [`bezier`] pieces, in
//! [`geometry::spline`](crate::geometry::spline) and [`geometry::free`](crate::geometry::free).

pub(crate) mod bezier;
pub(crate) mod curve;
mod fit;
pub(crate) mod knots;
pub(crate) mod surface;

use glam::DVec4;

use crate::resolution::{FARTHEST_CENTRE, WEIGHT_RANGE};
use crate::{Frame, Vec3};

/// Why there is no NURBS curve or surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NurbsError {
    /// The degree is zero or too high.
    #[error("the degree is not from 1 to {}", bezier::MAX_DEGREE)]
    Degree,
    /// The numbers of points, weights and knots do not agree, or the knots fall or span nothing.
    #[error("the degree, points, weights and knots do not agree")]
    Knots,
    /// A coordinate or a weight is out of range.
    #[error("a point is not finite or is too far away, or a weight is not positive")]
    Range,
    /// All of it lies in a point or along a curve.
    #[error("it has no extent")]
    Collapsed,
    /// It has more pieces than the kernel takes, or a fit would need more.
    #[error("it has too many pieces, or is not smooth enough to be fitted")]
    TooLarge,
}

/// A point times its weight, and the weight.
pub(crate) type Control = DVec4;

fn weighted(points: &[Vec3], weights: Option<&[f64]>) -> Result<Vec<Control>, NurbsError> {
    if weights.is_some_and(|weights| weights.len() != points.len()) {
        return Err(NurbsError::Knots);
    }
    let control = |(index, point): (usize, &Vec3)| {
        let weight = weights.map_or(1.0, |weights| weights[index]);
        let is_sound = point.is_finite() && point.abs().max_element() <= FARTHEST_CENTRE;
        (is_sound && WEIGHT_RANGE.contains(&weight)).then(|| (point * weight).extend(weight))
    };
    points.iter().enumerate().map(control).collect::<Option<_>>().ok_or(NurbsError::Range)
}

#[inline]
pub(crate) fn point_of(control: Control) -> Vec3 {
    control.truncate() / control.w
}

/// The same weight at another place.
pub(crate) fn moved(control: Control, to: impl FnOnce(Vec3) -> Vec3) -> Control {
    (to(point_of(control)) * control.w).extend(control.w)
}

pub(crate) fn placed(controls: &[Control], frame: &Frame) -> Vec<Control> {
    controls.iter().map(|&control| moved(control, |point| frame.to_world(point))).collect()
}
