//! Closed outlines of lines, arcs, ellipses and splines, with holes.

use std::f64::consts::TAU;

use cellform_kernel::{
    CellularModel, Frame, MAX_COORDINATE, Nature, NurbsCurve, ProfilePoint, Shape, Solid, Vec3,
};
use glam::{DAffine3, DVec2};

use crate::error::{Error, Result};
use crate::numeric::{inner_shares, mix};
use crate::tolerance::SAME;

/// The chords that stand for an ellipse or a spline, where an outline is checked for crossings.
const CHORDS: usize = 64;

/// How a side runs to the start of the next. A side that is alone in its loop closes on itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Course {
    /// Zero for a straight line. For an arc, tan(sweep / 4), positive counter-clockwise.
    Bulge(f64),
    /// Along an ellipse whose axes are x and y.
    Ellipse {
        /// Its middle.
        centre: [f64; 2],
        /// Along x and y.
        radii: [f64; 2],
        /// Which way round.
        is_clockwise: bool,
    },
    /// Along the cubic spline through these points.
    Spline(Vec<[f64; 2]>),
    /// Along a curve in the xy plane, whose ends are moved onto the corners.
    Curve(NurbsCurve),
}

/// A corner of an outline, and the side that leaves it.
#[derive(Clone, Debug)]
pub struct Segment {
    /// The corner.
    pub start: [f64; 2],
    /// The side.
    pub course: Course,
}

#[derive(Clone, Debug)]
pub(crate) enum Path {
    Line,
    Arc { centre: DVec2, sweep: f64 },
    Free(NurbsCurve),
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub ends: [DVec2; 2],
    pub path: Path,
    /// Its segment's place among those of all loops.
    pub number: usize,
}

/// A checked region of the xy plane. The area is on the left of every side.
#[derive(Clone, Debug)]
pub struct Outline {
    /// The outer one first.
    pub(crate) loops: Vec<Vec<Side>>,
}

pub(crate) fn bad_curve(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("a curve or surface cannot be made: {cause}"))
}

/// The image of a curve.
pub(crate) fn mapped(curve: &NurbsCurve, map: &DAffine3) -> Result<NurbsCurve> {
    with_points(curve, curve.points().map(|point| map.transform_point3(point)).collect())
}

fn with_points(curve: &NurbsCurve, points: Vec<Vec3>) -> Result<NurbsCurve> {
    NurbsCurve::new(curve.degree(), curve.knots().to_vec(), points, Some(curve.weights().collect()))
        .map_err(bad_curve)
}

impl Side {
    /// None if it has no length.
    fn new(segment: &Segment, end: DVec2, number: usize, is_alone: bool) -> Result<Option<Side>> {
        let (start, fault) =
            (DVec2::from(segment.start), |what: &str| Error::input(format!("side {} {what}", number + 1)));
        let (chord, is_closed) = (end - start, start.distance(end) <= SAME);
        if !start.is_finite() || start.abs().max_element() > MAX_COORDINATE {
            return Err(fault("has a number that is not finite or beyond the size limit"));
        }
        let path = match &segment.course {
            Course::Bulge(_) if is_closed => return Ok(None),
            Course::Bulge(bulge) if (bulge * chord.length()).abs() <= 0.2 * SAME => Path::Line,
            Course::Bulge(bulge) => Path::Arc {
                centre: start.midpoint(end) + chord.perp() * (0.25 * (1.0 / bulge - bulge)),
                sweep: 4.0 * bulge.atan(),
            },
            Course::Ellipse { .. } if is_closed && !is_alone => return Ok(None),
            &Course::Ellipse { centre, radii, is_clockwise } => {
                let unit = [start, end].map(|point| (point - DVec2::from(centre)) / DVec2::from(radii));
                if !unit.iter().all(|unit| (unit.length() - 1.0).abs() * radii[0].min(radii[1]) <= 0.1 * SAME)
                    || radii[0].min(radii[1]) <= 0.0
                {
                    return Err(fault("does not start and end on its ellipse"));
                }
                let [from, to] = if is_clockwise { [unit[1], unit[0]] } else { unit };
                let sweep = if is_closed { TAU } else { from.angle_to(to).rem_euclid(TAU) };
                let frame = Frame::at(DVec2::from(centre).extend(0.0));
                let arc = NurbsCurve::arc(&frame, radii, [from.to_angle(), from.to_angle() + sweep])
                    .map_err(bad_curve)?;
                Path::Free(if is_clockwise { arc.reversed() } else { arc })
            }
            Course::Curve(curve) => {
                let mut points = Vec::from_iter(curve.points());
                for (index, (t, corner)) in
                    [0, points.len() - 1].into_iter().zip(curve.range().into_iter().zip([start, end]))
                {
                    // Only a clamped curve ends in its control points.
                    if points[index].distance(curve.point_at(t)) <= SAME {
                        points[index] = corner.extend(0.0);
                    }
                }
                Path::Free(with_points(curve, points)?)
            }
            Course::Spline(through) => {
                let points = [start]
                    .into_iter()
                    .chain(through.iter().map(|&point| point.into()))
                    .chain((!is_closed).then_some(end));
                let points: Vec<Vec3> = points.map(|point| point.extend(0.0)).collect();
                Path::Free(NurbsCurve::through(&points, is_closed).map_err(bad_curve)?)
            }
        };
        Ok(Some(Side { ends: [start, end], path, number }))
    }

    /// The point at a share of its range, and the direction there.
    pub fn at(&self, share: f64) -> (DVec2, DVec2) {
        let [start, end] = self.ends;
        match &self.path {
            Path::Line => (start.lerp(end, share), (end - start).normalize()),
            Path::Arc { centre, sweep } => {
                let spoke = DVec2::from_angle(sweep * share).rotate(start - *centre);
                (*centre + spoke, spoke.perp().normalize() * sweep.signum())
            }
            Path::Free(curve) => {
                let t = mix(curve.range(), share);
                (curve.point_at(t).truncate(), curve.tangent_at(t).truncate().normalize())
            }
        }
    }

    /// Enough of its points, from the start on, to tell where it goes.
    pub fn samples(&self) -> impl Iterator<Item = DVec2> {
        let parts = if matches!(self.path, Path::Line) { 1 } else { CHORDS };
        [0.0].into_iter().chain(inner_shares(parts)).map(|share| self.at(share).0)
    }

    pub fn curve(&self) -> Result<NurbsCurve> {
        let [start, end] = self.ends.map(|end| end.extend(0.0));
        match &self.path {
            Path::Line => {
                NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], vec![start, end], None).map_err(bad_curve)
            }
            Path::Arc { centre, sweep } => {
                let (centre, radius) = (centre.extend(0.0), centre.distance(self.ends[0]));
                let frame = Frame::new(centre, Vec3::Z * sweep.signum(), start - centre)?;
                NurbsCurve::arc(&frame, [radius; 2], [0.0, sweep.abs()]).map_err(bad_curve)
            }
            Path::Free(curve) => Ok(curve.clone()),
        }
    }

    fn reverse(&mut self) {
        self.ends.reverse();
        match &mut self.path {
            Path::Line => {}
            Path::Arc { sweep, .. } => *sweep = -*sweep,
            Path::Free(curve) => *curve = curve.reversed(),
        }
    }
}

/// A prism of about the same outline.
fn rough_prism(sides: &[Side]) -> Solid {
    let corners = |side: &Side| -> Vec<ProfilePoint> {
        let point = |at: DVec2, bulge: f64| ProfilePoint { x: at.x, y: at.y, bulge };
        match side.path {
            Path::Arc { sweep, .. } => vec![point(side.ends[0], (sweep / 4.0).tan())],
            _ => side.samples().map(|at| point(at, 0.0)).collect(),
        }
    };
    Solid::new(
        Shape::Prism { profile: sides.iter().flat_map(corners).collect(), height: 1.0 },
        Frame::IDENTITY,
        Nature::Add,
    )
}

impl Outline {
    /// The first loop is the outer one, and the others are holes. Each may run either way round. Sides are
    /// numbered through all loops, and one of no length has no face.
    ///
    /// # Errors
    /// If a loop crosses itself or another, or a hole is not within the outer loop.
    pub fn new(loops: &[Vec<Segment>]) -> Result<Outline> {
        let (mut outline, mut first) = (Outline { loops: Vec::new() }, 0);
        for (place, segments) in loops.iter().enumerate() {
            let mut sides = Vec::new();
            for (index, segment) in segments.iter().enumerate() {
                let end = segments[(index + 1) % segments.len()].start.into();
                sides.extend(Side::new(segment, end, first + index, segments.len() == 1)?);
            }
            first += segments.len();
            let points: Vec<DVec2> = sides.iter().flat_map(Side::samples).collect();
            let area: f64 =
                points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.perp_dot(*b)).sum();
            if (area > 0.0) != (place == 0) {
                sides.reverse();
                sides.iter_mut().for_each(Side::reverse);
            }
            outline.loops.push(sides);
        }
        outline.check().map(|()| outline)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let prisms: Vec<Solid> = self.loops.iter().map(|sides| rough_prism(sides)).collect();
        if prisms.is_empty() || prisms.iter().any(|prism| prism.shape.validate().is_err()) {
            return Err(Error::input("the profile crosses or touches itself, or encloses no area"));
        }
        if prisms.len() > 1 {
            let model = CellularModel::evaluate(&prisms)?;
            let owners = || model.cells().filter(|cell| !cell.is_outside()).map(|cell| cell.owners());
            let is_nested = owners()
                .all(|owners| owners.len() <= 2 && owners.first().is_some_and(|first| first.index() == 0));
            let sides: usize = prisms
                .iter()
                .map(|prism| if let Shape::Prism { profile, .. } = &prism.shape { profile.len() } else { 0 })
                .sum();
            let is_apart =
                model.faces().all(|face| face.sources().len() == 1 || face.normal_at(Vec3::ZERO).z != 0.0);
            if !is_nested
                || !is_apart
                || owners().count() != prisms.len()
                || model.vertices().count() > 2 * sides
            {
                return Err(Error::input(
                    "each hole must lie within the outer loop, clear of it and of other holes",
                ));
            }
        }
        Ok(())
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = &Side> {
        self.loops.iter().flatten()
    }

    /// The least and greatest `direction . p`. Those of ellipses and splines are estimates.
    pub(crate) fn extent(&self, direction: DVec2) -> [f64; 2] {
        let turning = |side: &Side| match side.path {
            Path::Arc { centre, sweep } => {
                let spoke = side.ends[0] - centre;
                let is_on = |towards: &DVec2| {
                    (spoke.angle_to(*towards) * sweep.signum()).rem_euclid(TAU) <= sweep.abs()
                };
                let both = [direction, -direction].into_iter().filter(is_on);
                both.map(|towards| centre + towards.normalize() * spoke.length())
                    .chain([side.ends[0]])
                    .collect()
            }
            _ => side.samples().collect::<Vec<_>>(),
        };
        let levels = self.sides().flat_map(turning).map(|point| point.dot(direction));
        levels
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], level| [low.min(level), high.max(level)])
    }
}
