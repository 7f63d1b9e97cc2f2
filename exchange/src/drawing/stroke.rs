//! The edges of a section as the lines, arcs and splines of a drawing.

use std::f64::consts::{FRAC_PI_2, TAU};

use cellform_kernel::{Edge, Frame, NurbsCurve, Vec3};
use glam::DVec2;

use crate::Error;
use crate::brep::curve::{Curve, even};
use crate::tolerance::{SAME_CURVE, SAME_POINT};

/// A closed loop, with its region on its left.
pub type Outline = Vec<Stroke>;

#[derive(Clone, Debug)]
pub enum Stroke {
    Line([DVec2; 2]),
    Arc(Arc),
    /// In the plane z = 0.
    Spline(NurbsCurve),
}

/// Of a circle or an ellipse. The second radius is a quarter turn counter-clockwise from the first.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub centre: DVec2,
    /// The direction of the first radius, which is the greater.
    pub axis: DVec2,
    pub radii: [f64; 2],
    pub start: f64,
    /// Positive if it runs counter-clockwise.
    pub sweep: f64,
}

impl Arc {
    pub fn point(&self, angle: f64) -> DVec2 {
        self.centre + self.axis.rotate(DVec2::from_angle(angle) * DVec2::from(self.radii))
    }

    pub fn is_round(&self) -> bool {
        self.radii[0] == self.radii[1]
    }

    pub fn is_whole(&self) -> bool {
        (TAU - self.sweep.abs()) * self.radii[0] < SAME_CURVE
    }

    /// The ends of equal pieces that sweep `most` or less.
    pub fn pieces(&self, most: f64) -> Vec<DVec2> {
        even([self.start, self.start + self.sweep], most).map(|angle| self.point(angle)).collect()
    }

    /// The arc from one point through another to a third.
    fn through([from, by, to]: [DVec2; 3], is_closed: bool) -> Arc {
        let (a, b) = (by - from, to - from);
        let centre = from + (a * b.length_squared() - b * a.length_squared()).perp() / (2.0 * a.perp_dot(b));
        let (start, turn) = ((from - centre).to_angle(), a.perp_dot(b).signum());
        let sweep = if is_closed { TAU } else { (turn * ((to - centre).to_angle() - start)).rem_euclid(TAU) };
        Arc { centre, axis: DVec2::X, radii: [centre.distance(from); 2], start, sweep: turn * sweep }
    }
}

impl Stroke {
    fn of(edge: Edge, view: &Frame) -> Option<Stroke> {
        let (curve, range) = (Curve::of(edge), edge.range());
        let flat = |point: Vec3| view.to_local(point).truncate();
        match curve {
            Curve::Line { .. } => Some(Stroke::Line(range.map(|t| flat(curve.point(t))))),
            Curve::Conic { centre, axes, mut radii } => {
                let [mut axis, second] = axes.map(|axis| view.vector_to_local(axis).truncate());
                let turn = axis.perp_dot(second).signum();
                let mut start = turn * range[0];
                if radii[0] < radii[1] {
                    (axis, radii, start) = (axis.perp(), [radii[1], radii[0]], start - FRAC_PI_2);
                }
                if radii[0] - radii[1] < SAME_POINT {
                    (axis, radii, start) = (DVec2::X, [radii[0]; 2], start + axis.to_angle());
                }
                Some(Stroke::Arc(Arc {
                    centre: flat(centre),
                    axis,
                    radii,
                    start,
                    sweep: turn * (range[1] - range[0]),
                }))
            }
            _ => Stroke::plain(&curve, range, flat)
                .or_else(|| Some(Stroke::Spline(curve.nurbs(range)?.placed(&view.inverse())))),
        }
    }

    /// The line or the arc that a traced curve is, as where a plane runs along a free-form face's rulings.
    fn plain(curve: &Curve, range: [f64; 2], flat: impl Fn(Vec3) -> DVec2) -> Option<Stroke> {
        let knots = curve.knots(range);
        let places = knots
            .windows(2)
            .flat_map(|span| [0.0, 0.2, 0.45, 0.7].map(|k| span[0] + k * (span[1] - span[0])));
        let points: Vec<DVec2> = places.chain([range[1]]).map(|t| flat(curve.point(t))).collect();
        let nth = |sixths: usize| points[(points.len() - 1) * sixths / 6];
        let is_closed = nth(0).distance(nth(6)) < SAME_CURVE;
        if !is_closed && points.iter().all(|&point| is_between([nth(0), nth(6)], point)) {
            return Some(Stroke::Line([nth(0), nth(6)]));
        }
        let arc = Arc::through(if is_closed { [0, 2, 4] } else { [0, 3, 6] }.map(nth), is_closed);
        let is_on = |point: &DVec2| (point.distance(arc.centre) - arc.radii[0]).abs() < SAME_CURVE;
        // Any curve is an arc for a short way.
        (arc.sweep.abs() > 0.1 && points.iter().all(is_on)).then_some(Stroke::Arc(arc))
    }

    fn reversed(self) -> Stroke {
        match self {
            Stroke::Line([from, to]) => Stroke::Line([to, from]),
            Stroke::Arc(arc) => Stroke::Arc(Arc { start: arc.start + arc.sweep, sweep: -arc.sweep, ..arc }),
            Stroke::Spline(curve) => Stroke::Spline(curve.reversed()),
        }
    }

    /// The one stroke that this and the next are, where only a boundary between cells parts them.
    fn joined(&self, next: &Stroke) -> Option<Stroke> {
        match (self, next) {
            (&Stroke::Line([from, by]), &Stroke::Line([_, to])) => {
                is_between([from, to], by).then_some(Stroke::Line([from, to]))
            }
            (Stroke::Arc(own), Stroke::Arc(next)) => {
                let tilt = own.axis.perp_dot(next.axis) * (own.radii[0] - own.radii[1]);
                let apart =
                    own.centre.distance(next.centre) + DVec2::from(own.radii).distance(next.radii.into());
                let is_same = apart + tilt.abs() < SAME_CURVE && own.sweep * next.sweep > 0.0;
                is_same.then_some(Stroke::Arc(Arc { sweep: own.sweep + next.sweep, ..*own }))
            }
            _ => None,
        }
    }

    pub fn start(&self) -> DVec2 {
        match self {
            Stroke::Line([from, _]) => *from,
            Stroke::Arc(arc) => arc.point(arc.start),
            Stroke::Spline(curve) => curve.point_at(curve.range()[0]).truncate(),
        }
    }

    /// Points whose box is nearly that of the stroke, or larger.
    pub fn survey(&self) -> Vec<DVec2> {
        match self {
            Stroke::Line(ends) => ends.to_vec(),
            Stroke::Arc(arc) => arc.pieces(TAU / 64.0),
            Stroke::Spline(curve) => curve.points().map(Vec3::truncate).collect(),
        }
    }
}

fn is_between([from, to]: [DVec2; 2], point: DVec2) -> bool {
    let share = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
    from.lerp(to, share).distance(point) < SAME_CURVE
}

/// A loop of a section in the coordinates of a view, which may look at it from behind.
pub fn outline(chain: &[(Edge, bool)], view: &Frame, is_from_behind: bool) -> Result<Outline, Error> {
    let (mut edges, mut strokes) = (chain.to_vec(), Outline::new());
    if is_from_behind {
        edges.reverse();
    }
    for (edge, is_forward) in edges {
        let stroke = Stroke::of(edge, view).ok_or(Error::Face { near: edge.point_at(edge.range()[0]) })?;
        let stroke = if is_forward == is_from_behind { stroke.reversed() } else { stroke };
        match strokes.last_mut().and_then(|last| Some((last.joined(&stroke)?, last))) {
            Some((joined, last)) => *last = joined,
            None => strokes.push(stroke),
        }
    }
    if let [first, .., last] = &mut strokes[..]
        && let Some(joined) = last.joined(first)
    {
        *first = joined;
        strokes.pop();
    }
    Ok(strokes)
}
