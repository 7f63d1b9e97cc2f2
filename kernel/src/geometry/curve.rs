//! The curves that edges lie on.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8, TAU};
use std::sync::Arc;

use smallvec::SmallVec;

use super::Conic;
use super::cylinder_crossing::CylinderCrossing;
use super::girdle::Girdle;
use super::long_ellipse::LongEllipse;
use super::spline::Spline;
use super::traced::Traced;
use crate::Vec3;
use crate::resolution::{HAIRPIN_TURN, NARROWEST_PIECE};

pub type Knots = SmallVec<[f64; 20]>;

#[derive(Clone, Debug)]
pub enum Curve {
    /// The direction is a unit vector.
    Line {
        origin: Vec3,
        direction: Vec3,
    },
    Circle(Conic),
    Ellipse(Conic),
    LongEllipse(Arc<LongEllipse>),
    Crossing(Arc<CylinderCrossing>),
    Girdle(Arc<Girdle>),
    Traced(Arc<Traced>),
    Spline(Arc<Spline>),
}

impl Curve {
    /// The point and the derivative.
    #[inline(always)]
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        match self {
            Curve::Line { origin, direction } => (*origin + *direction * t, *direction),
            _ => self.evaluate_any(t),
        }
    }

    #[inline(never)]
    fn evaluate_any(&self, t: f64) -> (Vec3, Vec3) {
        match self {
            Curve::Line { origin, direction } => (*origin + *direction * t, *direction),
            Curve::Circle(conic) | Curve::Ellipse(conic) => conic.evaluate(t),
            Curve::LongEllipse(ellipse) => ellipse.evaluate(t),
            Curve::Crossing(crossing) => crossing.evaluate(t),
            Curve::Girdle(girdle) => girdle.evaluate(t),
            Curve::Traced(traced) => traced.evaluate(t),
            Curve::Spline(spline) => spline.evaluate(t),
        }
    }

    #[inline(always)]
    pub fn point(&self, t: f64) -> Vec3 {
        self.evaluate(t).0
    }

    pub fn period(&self) -> Option<f64> {
        match self {
            Curve::Line { .. } | Curve::LongEllipse(_) | Curve::Spline(_) => None,
            Curve::Circle(_) | Curve::Ellipse(_) | Curve::Crossing(_) | Curve::Girdle(_) => Some(TAU),
            Curve::Traced(traced) => traced.period(),
        }
    }

    /// Lower for curves that are cheaper and better conditioned to cut with a surface.
    pub fn complexity(&self) -> u8 {
        match self {
            Curve::Line { .. } => 0,
            Curve::Circle(_) => 1,
            Curve::Ellipse(_) => 2,
            Curve::LongEllipse(_) | Curve::Crossing(_) | Curve::Spline(_) => 3,
            Curve::Girdle(_) => 4,
            Curve::Traced(_) => 5,
        }
    }

    /// Whether it is periodic, and has no sharp place.
    pub fn is_gentle_loop(&self) -> bool {
        matches!(self, Curve::Girdle(_)) || matches!(self, Curve::Crossing(crossing) if crossing.is_gentle())
    }

    pub fn is_line(&self) -> bool {
        matches!(self, Curve::Line { .. })
    }

    /// The parameter of the nearest point and the distance to it, if that is within `limit`.
    /// Meant for points close to the curve.
    #[inline]
    pub fn locate(&self, point: Vec3, limit: f64) -> Option<(f64, f64)> {
        let t = match self {
            Curve::Line { origin, direction } => (point - *origin).dot(*direction),
            // Most points are turned away here and below, before any trigonometry.
            Curve::Circle(conic) | Curve::Ellipse(conic) if conic.is_off_plane(point, limit) => return None,
            Curve::Circle(circle) => {
                let radius = circle.u.length();
                if (point.distance(circle.centre) - radius).abs() > limit {
                    return None;
                }
                circle.angle_of(point)
            }
            Curve::Ellipse(ellipse) => self.slide_towards(point, ellipse.angle_of(point)),
            Curve::LongEllipse(ellipse) => self.slide_towards(point, ellipse.parameter_near(point, limit)?),
            Curve::Crossing(crossing) => self.slide_towards(point, crossing.parameter_near(point, limit)?),
            Curve::Girdle(girdle) => self.slide_towards(point, girdle.parameter_near(point, limit)?),
            Curve::Traced(traced) => traced.parameter_near(point, limit)?,
            Curve::Spline(spline) => spline.parameter_near(point, limit)?,
        };
        let squared = self.point(t).distance_squared(point);
        (squared <= limit * limit).then(|| (t, squared.sqrt()))
    }

    fn slide_towards(&self, point: Vec3, t: f64) -> f64 {
        let (here, derivative) = self.evaluate(t);
        t + (point - here).dot(derivative) / derivative.length_squared()
    }

    /// Cuts a range, ends included, into pieces that are smooth and turn little.
    pub fn knots(&self, [start, end]: [f64; 2]) -> Knots {
        let mut knots = Knots::new();
        knots.push(start);
        let mut multiples_of = |step: f64| {
            let first = (start / step).floor() as i64 + 1;
            knots.extend((first..).map(|k| k as f64 * step).take_while(|&t| t < end).filter(|&t| t > start));
        };
        match self {
            Curve::Line { .. } => {}
            Curve::Circle(_) => multiples_of(FRAC_PI_4),
            Curve::Ellipse(_) => multiples_of(FRAC_PI_8),
            Curve::LongEllipse(ellipse) => ellipse.push_knots([start, end], &mut knots),
            Curve::Spline(spline) => spline.push_knots([start, end], &mut knots),
            Curve::Girdle(girdle) => multiples_of(girdle.knot_spacing),
            Curve::Traced(traced) => traced.push_knots([start, end], &mut knots),
            Curve::Crossing(crossing) => crossing.push_knots([start, end], &mut knots),
        }
        knots.push(end);
        if matches!(self, Curve::Crossing(crossing) if crossing.has_hairpins()) {
            self.halve_sharp_turns(&mut knots);
        }
        knots
    }

    fn halve_sharp_turns(&self, knots: &mut Knots) {
        let heading = |t: f64| self.evaluate(t).1.normalize();
        let (mut index, mut before) = (1, heading(knots[0]));
        while let Some(&t) = knots.get(index) {
            let (after, width) = (heading(t), t - knots[index - 1]);
            if before.dot(after) < HAIRPIN_TURN && width > NARROWEST_PIECE {
                knots.insert(index, t - 0.5 * width);
            } else {
                (index, before) = (index + 1, after);
            }
        }
    }
}
