//! One side of an outline, and the constructions on lines and arcs.

use super::term::{Point, Term};
use crate::read::FixedCurve;

/// Keeps the bulge of an arc of no length finite.
const NEVER_ZERO: f64 = 1e-30;

#[derive(Clone)]
pub(super) enum Course<'a> {
    /// Zero for a straight line.
    Bulge(Term<'a>),
    Ellipse {
        centre: Point<'a>,
        radii: Point<'a>,
        is_clockwise: bool,
    },
    Spline(Vec<Point<'a>>),
    Fixed(FixedCurve),
}

#[derive(Clone)]
pub(super) struct Stroke<'a> {
    pub ends: [Point<'a>; 2],
    pub course: Course<'a>,
}

/// The radius is negative for an arc that runs clockwise. A point has none.
#[derive(Clone, Copy)]
pub(super) struct Circle<'a> {
    pub centre: Point<'a>,
    pub radius: Term<'a>,
}

impl<'a> Circle<'a> {
    /// The bulge of the way round it from one of its points to another.
    pub fn bulge(self, [from, to]: [Point<'a>; 2]) -> Term<'a> {
        let chord = to - from;
        chord.length() * 0.5 / (self.radius + chord.unit().cross(self.centre - from) + NEVER_ZERO)
    }

    pub fn arc(self, ends: [Point<'a>; 2]) -> Stroke<'a> {
        Stroke { ends, course: Course::Bulge(self.bulge(ends)) }
    }

    /// Where a line in a unit direction touches it.
    pub fn touched(self, direction: Point<'a>) -> Point<'a> {
        self.centre - direction.left() * self.radius
    }

    /// The direction of the line that leaves it and arrives at another without a kink.
    pub fn towards(self, other: Circle<'a>) -> Point<'a> {
        let (between, aside) = (other.centre - self.centre, other.radius - self.radius);
        if aside.is_zero() {
            return between.unit();
        }
        let squared = between.dot(between);
        (between * (squared - aside * aside).root() - between.left() * aside)
            * aside.constant(1.0).over(squared)
    }
}

/// The bulge of an arc whose chord is turned from one direction into another as far as the arc turns in half.
pub(super) fn bulge_between<'a>(from: Point<'a>, to: Point<'a>) -> Term<'a> {
    from.cross(to).over(from.length() * to.length() + from.dot(to))
}

impl<'a> Stroke<'a> {
    pub fn line(ends: [Point<'a>; 2]) -> Stroke<'a> {
        Stroke { ends, course: Course::Bulge(ends[0].x.constant(0.0)) }
    }

    pub fn bulge(&self) -> Option<Term<'a>> {
        if let Course::Bulge(bulge) = self.course { Some(bulge) } else { None }
    }

    /// Of an arc.
    fn circle(&self) -> Option<Circle<'a>> {
        let (bulge, chord) = (self.bulge().filter(|bulge| !bulge.is_zero())?, self.ends[1] - self.ends[0]);
        let (inverse, half) = (bulge.constant(0.25).over(bulge), bulge.constant(0.5));
        Some(Circle {
            centre: self.ends[0] + chord * half + chord.left() * (inverse - bulge * 0.25),
            radius: chord.length() * (inverse + bulge * 0.25),
        })
    }

    /// The unit direction at its start or its end. None for a spline.
    pub fn heading(&self, which: usize) -> Option<Point<'a>> {
        match self.course {
            Course::Bulge(bulge) => {
                let (squared, sign) = (bulge * bulge, [-2.0, 2.0][which]);
                let half_turn =
                    Point { x: (-squared + 1.0) / (squared + 1.0), y: bulge * sign / (squared + 1.0) };
                Some((self.ends[1] - self.ends[0]).unit().turned(half_turn))
            }
            Course::Ellipse { centre, radii, is_clockwise } => {
                let spoke = self.ends[which] - centre;
                let outward = Point { x: spoke.x * radii.y * radii.y, y: spoke.y * radii.x * radii.x };
                Some(outward.unit().left() * radii.x.constant(if is_clockwise { -1.0 } else { 1.0 }))
            }
            Course::Spline(_) | Course::Fixed(_) => None,
        }
    }

    /// Its mirror image, which runs the other way.
    pub fn mirrored(&self, flip: impl Fn(Point<'a>) -> Point<'a>) -> Stroke<'a> {
        let course = match &self.course {
            &Course::Ellipse { centre, radii, is_clockwise } => {
                Course::Ellipse { centre: flip(centre), radii, is_clockwise }
            }
            Course::Spline(points) => Course::Spline(points.iter().rev().map(|&point| flip(point)).collect()),
            same => same.clone(),
        };
        Stroke { ends: [flip(self.ends[1]), flip(self.ends[0])], course }
    }

    /// The part between two of its points, which must still run the same way.
    pub fn trimmed(&self, ends: [Point<'a>; 2]) -> Stroke<'a> {
        let (chord, Some(old)) = (ends[1] - ends[0], self.bulge()) else { return self.clone() };
        let Some(circle) = self.circle() else {
            chord.dot((self.ends[1] - self.ends[0]).unit()).require_not_negative();
            return Stroke::line(ends);
        };
        let bulge = circle.bulge(ends);
        ((old.abs() - bulge.abs()) * chord.dot(chord)).require_not_negative();
        Stroke { ends, course: Course::Bulge(bulge) }
    }

    /// Its point at a straight distance from its start or its end.
    fn inset(&self, which: usize, distance: Term<'a>) -> Option<Point<'a>> {
        let along = distance * [1.0, -1.0][which];
        let mut way = self.heading(which)?;
        if let Some(circle) = self.circle() {
            let sin = along * 0.5 / circle.radius;
            way = way.turned(Point { x: (-(sin * sin) + 1.0).root(), y: sin });
        }
        Some(self.ends[which] + way * along)
    }

    /// The line that cuts off its corner with the next side. None unless both are lines or arcs.
    pub fn bevel(&self, next: &Stroke<'a>, size: Term<'a>) -> Option<Stroke<'a>> {
        self.bulge().and(next.bulge())?;
        Some(Stroke::line([self.inset(1, size)?, next.inset(0, size)?]))
    }

    /// The arc that rounds its corner with the next side. None unless both are lines or arcs.
    pub fn round(&self, next: &Stroke<'a>, radius: Term<'a>) -> Option<Stroke<'a>> {
        self.bulge().and(next.bulge())?;
        let (corner, headings) = (self.ends[1], [self.heading(1)?, next.heading(0)?]);
        let (turn, circles) = (headings[0].cross(headings[1]), [self.circle(), next.circle()]);
        let signed = radius * turn.sign();
        // The centre lies that far to the left of both sides, where their offsets cross nearest to the corner.
        let on_line = |heading: Point<'a>, circle: Circle<'a>| {
            let (start, reach) = (corner + heading.left() * signed, circle.radius - signed);
            let (offset, ahead) = (start - circle.centre, (corner - circle.centre).dot(heading));
            start
                + heading
                    * (ahead.sign() * (ahead * ahead - offset.dot(offset) + reach * reach).root() - ahead)
        };
        let centre = match circles {
            [None, None] => {
                let tangent = turn.over(headings[0].dot(headings[1]) + 1.0);
                let (setback, secant) =
                    (radius * tangent.abs(), Point { x: tangent, y: tangent.constant(1.0) }.length());
                let ends = [corner - headings[0] * setback, corner + headings[1] * setback];
                return Some(Stroke { ends, course: Course::Bulge(tangent / (secant + 1.0)) });
            }
            [None, Some(circle)] => on_line(headings[0], circle),
            [Some(circle), None] => on_line(headings[1], circle),
            [Some(first), Some(second)] => {
                let (between, [near, far]) =
                    (second.centre - first.centre, [first, second].map(|own| own.radius - signed));
                let along = (between.dot(between) + near * near - far * far).over(between.length() * 2.0);
                let aside =
                    between.cross(corner - first.centre).sign() * (near * near - along * along).root();
                first.centre + between.unit().turned(Point { x: along, y: aside })
            }
        };
        let ends = [0, 1].map(|k| match circles[k] {
            Some(own) => own.centre + (centre - own.centre) * own.radius.over(own.radius - signed),
            None => corner + headings[k] * (centre - corner).dot(headings[k]),
        });
        Some(Circle { centre, radius: signed }.arc(ends))
    }
}
