//! NURBS curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::knots::Knots;
use super::{Control, NurbsError, bezier, fit, placed, point_of, weighted};
use crate::resolution::RESOLUTION;
use crate::{Frame, Vec3};

/// A rational B-spline curve, for an edge of a [`BodyBuilder`](crate::BodyBuilder) or the profile of a
/// [`NurbsSurface`](crate::NurbsSurface).
///
/// ```
/// use cellform_kernel::{Frame, NurbsCurve};
///
/// let arc = NurbsCurve::arc(&Frame::IDENTITY, [5.0, 5.0], [0.0, 2.0])?;
/// assert!((arc.point_at(0.37).length() - 5.0).abs() < 1e-14);
/// # Ok::<(), cellform_kernel::NurbsError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    pub(crate) knots: Knots,
    pub(crate) controls: Vec<Control>,
}

/// The knots of an arc of the unit circle, and its control points as (x, y, weight), each times the weight.
pub(super) fn unit_arc([from, to]: [f64; 2]) -> Result<(Knots, Vec<Vec3>), NurbsError> {
    let turns = (to - from).abs() / TAU;
    if !(from.is_finite() && turns > 0.0 && turns as f32 <= 1.0) {
        return Err(NurbsError::Range);
    }
    let count = (((to - from).abs() / FRAC_PI_2) as f32).ceil().max(1.0) as u8;
    let half = 0.5 * (to - from) / f64::from(count);
    let control = |k: u8| {
        let (sin, cos) = (from + half * f64::from(k)).sin_cos();
        Vec3::new(cos, sin, if k.is_multiple_of(2) { 1.0 } else { half.cos() })
    };
    let breaks: Vec<f64> = (0..=count).map(|k| f64::from(k) / f64::from(count)).collect();
    Ok((Knots::clamped(2, &breaks, 2), (0..=2 * count).map(control).collect()))
}

impl NurbsCurve {
    /// `knots` come with their repeats, `degree + 1` more than there are points. They need not be clamped.
    ///
    /// # Errors
    /// If the counts do not agree, the knots fall, or a number is out of range.
    pub fn new(
        degree: usize,
        knots: Vec<f64>,
        points: Vec<Vec3>,
        weights: Option<Vec<f64>>,
    ) -> Result<NurbsCurve, NurbsError> {
        let knots = Knots::new(degree, knots, points.len())?;
        Ok(NurbsCurve { knots, controls: weighted(&points, weights.as_deref())? })
    }

    /// An exact arc of a circle or an ellipse in a frame's xy plane, between two angles in radians.
    /// Its parameter runs from 0 to 1.
    ///
    /// # Errors
    /// If the angles are equal or more than a turn apart, or a number is out of range.
    pub fn arc(
        frame: &Frame,
        [x_radius, y_radius]: [f64; 2],
        angles: [f64; 2],
    ) -> Result<NurbsCurve, NurbsError> {
        let (knots, unit) = unit_arc(angles)?;
        let point = |at: &Vec3| frame.to_world(Vec3::new(x_radius * at.x, y_radius * at.y, 0.0) / at.z);
        let weights = unit.iter().map(|at| at.z).collect();
        NurbsCurve::new(2, knots.values, unit.iter().map(point).collect(), Some(weights))
    }

    /// The cubic spline through points, with continuous curvature. A closed one returns to the first by
    /// itself, and an open one ends in parabolas. Its parameter is the length along the chords.
    ///
    /// # Errors
    /// If there are not two different points, or three for a closed curve, or one is out of range.
    pub fn through(points: &[Vec3], is_closed: bool) -> Result<NurbsCurve, NurbsError> {
        weighted(points, None)?;
        let mut points: Vec<Vec3> =
            points.iter().chain(points.first().filter(|_| is_closed)).copied().collect();
        points.dedup_by(|a, b| a.distance(*b) <= RESOLUTION);
        if points.len() < if is_closed { 4 } else { 2 } {
            return Err(NurbsError::Collapsed);
        }
        let (knots, points) = fit::through(&points, is_closed);
        NurbsCurve::new(3, knots.values, points, None)
    }

    /// A spline that follows a smooth function over a range, with the same parameter. The
    /// tolerance is tested at seven places of each piece.
    ///
    /// # Errors
    /// If a point is out of range, or the function is not smooth enough for the tolerance.
    pub fn fit(
        mut point_at: impl FnMut(f64) -> Vec3,
        range: [f64; 2],
        tolerance: f64,
    ) -> Result<NurbsCurve, NurbsError> {
        let (knots, controls) =
            fit::follow(|t| weighted(&[point_at(t)], None), range, (tolerance, fit::Pace::Halving))?;
        Ok(NurbsCurve { knots, controls: controls.into_iter().map(|at| point_of(at).extend(1.0)).collect() })
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.knots.degree
    }

    /// The knots, with their repeats.
    pub fn knots(&self) -> &[f64] {
        &self.knots.values
    }

    /// The control points.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Vec3> {
        self.controls.iter().copied().map(point_of)
    }

    /// Their weights.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> {
        self.controls.iter().map(|control| control.w)
    }

    /// The parameter at its start and at its end.
    pub fn range(&self) -> [f64; 2] {
        self.knots.range()
    }

    fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let [from, to] = self.knots.span_from(self.knots.first_at(t));
        let piece = self.knots.bezier([from, to], |index| self.controls[index]);
        bezier::evaluate(&piece, ((t - from) / (to - from)).clamp(0.0, 1.0))
    }

    /// The point at a parameter, or at the nearer end.
    pub fn point_at(&self, t: f64) -> Vec3 {
        self.evaluate(t).0
    }

    /// The unit tangent there, or zero where the curve stands still.
    pub fn tangent_at(&self, t: f64) -> Vec3 {
        self.evaluate(t).1.normalize_or_zero()
    }

    /// Taken as given in a frame, and carried into the world.
    pub fn placed(&self, frame: &Frame) -> NurbsCurve {
        NurbsCurve { knots: self.knots.clone(), controls: placed(&self.controls, frame) }
    }

    /// The other way round, with each parameter negated.
    pub fn reversed(&self) -> NurbsCurve {
        NurbsCurve { knots: self.knots.reversed(), controls: self.controls.iter().rev().copied().collect() }
    }
}
