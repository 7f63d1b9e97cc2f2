//! NURBS surfaces, and the ways to sweep one.

use super::bezier::{self, Row};
use super::curve::unit_arc;
use super::knots::Knots;
use super::{Control, NurbsError, fit, moved, placed, point_of, weighted};
use crate::resolution::GOOD_FIT;
use crate::{Frame, NurbsCurve, Vec3};

/// A rational B-spline surface, to make a [`Chart`](crate::Chart) of. Its normal is the derivative
/// by the first parameter, `u`, crossed with that by the second, `v`.
///
/// ```
/// use cellform_kernel::{Chart, Frame, NurbsCurve, NurbsSurface, Vec3};
///
/// let ellipse = NurbsCurve::arc(&Frame::IDENTITY, [5.0, 3.0], [0.0, std::f64::consts::TAU])?;
/// let wall = Chart::of_nurbs(&NurbsSurface::extruded(&ellipse, Vec3::Z * 10.0)?)?;
/// let (distance, normal) = wall.probe(Vec3::new(0.0, 4.0, 2.0));
/// assert!((distance - 1.0).abs() < 1e-12 && normal.distance(Vec3::Y) < 1e-12);
/// # Ok::<(), cellform_kernel::NurbsError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    pub(crate) knots: [Knots; 2],
    /// One row after another, each along `v`.
    pub(crate) controls: Vec<Control>,
}

impl NurbsSurface {
    /// `rows[i][j]` is the `i`th control point along `u` and the `j`th along `v`. The knots are as for
    /// [`NurbsCurve::new`].
    ///
    /// # Errors
    /// If the counts do not agree, the knots fall, or a number is out of range.
    pub fn new(
        degrees: [usize; 2],
        [u_knots, v_knots]: [Vec<f64>; 2],
        rows: Vec<Vec<Vec3>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<NurbsSurface, NurbsError> {
        let width = rows.first().map_or(0, Vec::len);
        let knots = [Knots::new(degrees[0], u_knots, rows.len())?, Knots::new(degrees[1], v_knots, width)?];
        let mut widths = rows.iter().map(Vec::len).chain(weights.iter().flatten().map(Vec::len));
        if widths.any(|other| other != width) {
            return Err(NurbsError::Knots);
        }
        let controls = weighted(&rows.concat(), weights.map(|weights| weights.concat()).as_deref())?;
        Ok(NurbsSurface { knots, controls })
    }

    fn checked(knots: [Knots; 2], controls: Vec<Control>) -> Result<NurbsSurface, NurbsError> {
        let (points, weights): (Vec<Vec3>, Vec<f64>) =
            controls.iter().map(|&at| (point_of(at), at.w)).unzip();
        weighted(&points, Some(&weights)).map(|_| NurbsSurface { knots, controls })
    }

    /// What a curve sweeps along a vector, exactly. `u` is the curve's, and `v` runs from 0 to 1.
    ///
    /// # Errors
    /// If that leads out of range.
    pub fn extruded(curve: &NurbsCurve, vector: Vec3) -> Result<NurbsSurface, NurbsError> {
        let controls = curve.controls.iter().flat_map(|&at| [at, moved(at, |point| point + vector)]);
        NurbsSurface::checked([curve.knots.clone(), Knots::clamped(1, &[0.0, 1.0], 1)], controls.collect())
    }

    /// What a curve sweeps as it turns about a frame's z axis by an angle in radians, exactly. `u` runs
    /// from 0 to 1 over the turn, and `v` is the curve's.
    ///
    /// # Errors
    /// If the angle is zero or more than a turn.
    pub fn revolved(curve: &NurbsCurve, frame: &Frame, angle: f64) -> Result<NurbsSurface, NurbsError> {
        let (knots, unit) = unit_arc([0.0, angle])?;
        let turned = |turn: Vec3, control: Control| {
            let centre = frame.foot_on_axis(point_of(control));
            let spoke = point_of(control) - centre;
            (centre * turn.z + spoke * turn.x + frame.z.cross(spoke) * turn.y).extend(turn.z) * control.w
        };
        let controls = unit.iter().flat_map(|&turn| curve.controls.iter().map(move |&at| turned(turn, at)));
        NurbsSurface::checked([knots, curve.knots.clone()], controls.collect())
    }

    /// Follows a curve whose control points move smoothly with `u`, as [`NurbsCurve::fit`] follows a point.
    ///
    /// # Errors
    /// As [`NurbsCurve::fit`], or if the curves differ in their degree or their knots.
    pub fn swept(
        mut curve_at: impl FnMut(f64) -> NurbsCurve,
        range: [f64; 2],
        tolerance: f64,
    ) -> Result<NurbsSurface, NurbsError> {
        let across = curve_at(range[0]).knots;
        let row_at = |t: f64| {
            let curve = curve_at(t);
            (curve.knots == across).then_some(curve.controls).ok_or(NurbsError::Knots)
        };
        let (along, controls) = fit::follow(row_at, range, (tolerance, fit::Pace::Halving))?;
        NurbsSurface::checked([along, across], controls)
    }

    /// The strip that a rolling ball leaves, to within 1e-8 mm. For each `u`, `ball_at` gives its centre
    /// and the two points where it touches, and `v` runs from 0 to 1 along the shorter arc between them.
    ///
    /// # Errors
    /// As [`NurbsCurve::fit`], or if the two points are opposite.
    pub fn pipe(
        mut ball_at: impl FnMut(f64) -> [Vec3; 3],
        range: [f64; 2],
    ) -> Result<NurbsSurface, NurbsError> {
        let row_at = |t: f64| {
            let [centre, first, second] = ball_at(t);
            let middle = first.midpoint(second) - centre;
            let weight = middle.length() / first.distance(centre);
            weighted(&[first, centre + middle / (weight * weight), second], Some(&[1.0, weight, 1.0]))
        };
        let (along, controls) = fit::follow(row_at, range, (GOOD_FIT, fit::Pace::Striding))?;
        NurbsSurface::checked([along, Knots::clamped(2, &[0.0, 1.0], 2)], controls)
    }

    /// Along `u` and along `v`.
    pub fn degrees(&self) -> [usize; 2] {
        self.knots.each_ref().map(|knots| knots.degree)
    }

    /// Along `u` and along `v`, with their repeats.
    pub fn knots(&self) -> [&[f64]; 2] {
        self.knots.each_ref().map(|knots| &knots.values[..])
    }

    /// The ranges of `u` and of `v`.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        self.knots.each_ref().map(Knots::range)
    }

    /// The control points with their weights, in the rows that [`NurbsSurface::new`] takes.
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (Vec3, f64)>> {
        self.controls.chunks(self.knots[1].count()).map(|row| row.iter().map(|&at| (point_of(at), at.w)))
    }

    pub(crate) fn control(&self, [i, j]: [usize; 2]) -> Control {
        self.controls[i * self.knots[1].count() + j]
    }

    /// The curve on which `u` (0) or `v` (1) has a value.
    pub(crate) fn level_curve(&self, axis: usize, level: f64) -> NurbsCurve {
        let (fixed, other) = (&self.knots[axis], &self.knots[1 - axis]);
        let [from, to] = fixed.span_from(fixed.first_at(level));
        let control = |along: usize| {
            let place = |across: usize| if axis == 0 { [across, along] } else { [along, across] };
            let row: Row = fixed.bezier([from, to], |across| self.control(place(across)));
            match (level - from) / (to - from) {
                ..=0.0 => row[0],
                1.0.. => row[fixed.degree],
                share => bezier::split(&row, share)[1][0],
            }
        };
        NurbsCurve { knots: other.clone(), controls: (0..other.count()).map(control).collect() }
    }

    /// The curves at the start of `u`, its end, the start of `v` and its end.
    pub fn borders(&self) -> [NurbsCurve; 4] {
        std::array::from_fn(|k| self.level_curve(k / 2, self.ranges()[k / 2][k % 2]))
    }

    /// The point at (u, v), each kept within its range.
    pub fn point_at(&self, [u, v]: [f64; 2]) -> Vec3 {
        self.level_curve(0, u).point_at(v)
    }

    /// Taken as given in a frame, and carried into the world.
    pub fn placed(&self, frame: &Frame) -> NurbsSurface {
        NurbsSurface { knots: self.knots.clone(), controls: placed(&self.controls, frame) }
    }

    /// The same points with the opposite normal: `u` is negated.
    pub fn reversed(&self) -> NurbsSurface {
        let [along, across] = &self.knots;
        let controls = self.controls.chunks(across.count()).rev().flatten().copied().collect();
        NurbsSurface { knots: [along.reversed(), across.clone()], controls }
    }

    /// The same points and normal, with its parameters turned by a right angle.
    pub(crate) fn turned(&self) -> NurbsSurface {
        let [rows, columns] = self.knots.each_ref().map(Knots::count);
        let controls = (0..columns).flat_map(|j| (0..rows).map(move |i| self.control([i, j]))).collect();
        NurbsSurface { knots: [self.knots[1].clone(), self.knots[0].clone()], controls }.reversed()
    }
}
