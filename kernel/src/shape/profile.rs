//! Closed outlines of lines and arcs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use super::ProfilePoint;
use super::simplicity::check_simple;
use crate::geometry::conic::sinusoid_extent;
use crate::geometry::{Conic, Curve, Span};
use crate::numeric::excess_over_sine;
use crate::resolution::{MAX_COORDINATE, MIN_DIMENSION, RESOLUTION};
use crate::space::angular::turns_left;
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{Frame, ShapeError};

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub centre: DVec2,
    pub radius: f64,
    /// Positive counter-clockwise.
    pub sweep: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub start: DVec2,
    pub end: DVec2,
    pub arc: Option<Arc>,
    /// The number of the face that it sweeps.
    pub face: u32,
}

/// Counter-clockwise, with no side of zero length.
#[derive(Clone, Debug)]
pub struct Profile {
    pub sides: SmallVec<[Side; 4]>,
}

impl Side {
    fn new(start: DVec2, end: DVec2, bulge: f64, face: usize) -> Result<Side, ShapeError> {
        let chord = end - start;
        let is_straight = (0.5 * bulge * chord.length()).abs() <= RESOLUTION;
        let arc = (!is_straight).then(|| Arc {
            centre: 0.5 * (start + end) + chord.perp() * (0.25 * (1.0 / bulge - bulge)),
            radius: 0.25 * chord.length() * (1.0 / bulge + bulge).abs(),
            sweep: 4.0 * bulge.atan(),
        });
        if arc.is_some_and(|arc| arc.radius > MAX_COORDINATE) {
            return Err(ShapeError::Profile {
                side: face,
                reason: "has an arc whose radius is beyond the size limit",
            });
        }
        Ok(Side { start, end, arc, face: face as u32 })
    }

    pub fn fault(&self, reason: &'static str) -> ShapeError {
        ShapeError::Profile { side: self.face as usize, reason }
    }

    pub fn length(&self) -> f64 {
        self.arc.map_or_else(|| self.start.distance(self.end), |arc| arc.radius * arc.sweep.abs())
    }

    /// The unit direction from an arc's centre to its clockwise end.
    pub fn first_spoke(&self, arc: &Arc) -> DVec2 {
        (if arc.sweep > 0.0 { self.start } else { self.end } - arc.centre).normalize()
    }

    /// The side as a curve in a frame's xy plane, from its start to its end.
    pub fn span(&self, frame: &Frame) -> Span {
        let lift = |vector: DVec2| frame.x * vector.x + frame.y * vector.y;
        let Some(arc) = self.arc else {
            let length = self.length();
            let direction = lift((self.end - self.start) / length);
            return Span::open(
                Curve::Line { origin: frame.origin + lift(self.start), direction },
                [0.0, length],
            );
        };
        let spoke = self.start - arc.centre;
        let conic = Conic {
            centre: frame.origin + lift(arc.centre),
            u: lift(spoke),
            v: lift(spoke.perp() * arc.sweep.signum()),
        };
        Span::open(Curve::Circle(conic), [0.0, arc.sweep.abs()])
    }

    /// The least and greatest `direction . p`.
    pub fn extent(&self, direction: DVec2) -> [f64; 2] {
        let Some(arc) = self.arc else {
            return hull([direction.dot(self.start); 2], [direction.dot(self.end); 2]);
        };
        let spoke = self.first_spoke(&arc) * arc.radius;
        sinusoid_extent(direction.dot(spoke), direction.dot(spoke.perp()), [0.0, arc.sweep.abs()])
            .map(|value| value + direction.dot(arc.centre))
    }

    pub fn distance(&self, point: DVec2) -> f64 {
        let chord = self.end - self.start;
        let Some(arc) = self.arc else {
            let share = ((point - self.start).dot(chord) / chord.length_squared()).clamp(0.0, 1.0);
            return point.distance(self.start + chord * share);
        };
        let offset = point - arc.centre;
        if chord.perp_dot(arc.centre + offset.normalize_or_zero() * arc.radius - self.start) * arc.sweep
            <= 0.0
        {
            (offset.length() - arc.radius).abs()
        } else {
            point.distance(self.start).min(point.distance(self.end))
        }
    }

    /// The signed area between an arc and its chord.
    fn segment_area(&self) -> f64 {
        self.arc.map_or(0.0, |arc| 0.5 * arc.radius * arc.radius * excess_over_sine(arc.sweep))
    }

    /// The area that the side sweeps in one turn about the y axis.
    pub fn revolved_area(&self) -> f64 {
        TAU * match self.arc {
            None => 0.5 * (self.start.x + self.end.x) * self.length(),
            Some(arc) => {
                arc.centre.x * self.length() + arc.radius * arc.sweep.signum() * (self.end.y - self.start.y)
            }
        }
    }
}

impl Profile {
    /// Checks an outline, drops its sides of no length and turns it counter-clockwise.
    pub fn new(points: &[ProfilePoint]) -> Result<Profile, ShapeError> {
        let is_bad = |p: &ProfilePoint| {
            !(p.x.abs() <= MAX_COORDINATE && p.y.abs() <= MAX_COORDINATE && p.bulge.is_finite())
        };
        if let Some(side) = points.iter().position(is_bad) {
            return Err(ShapeError::Profile {
                side,
                reason: "has a number that is not finite or beyond the size limit",
            });
        }
        let at = |index: usize| DVec2::new(points[index % points.len()].x, points[index % points.len()].y);
        let kept: SmallVec<[usize; 8]> =
            (0..points.len()).filter(|&k| at(k).distance(at(k + 1)) > RESOLUTION).collect();
        let mut profile = Profile { sides: SmallVec::with_capacity(kept.len()) };
        for (place, &index) in kept.iter().enumerate() {
            profile.sides.push(Side::new(
                at(index),
                at(kept[(place + 1) % kept.len()]),
                points[index].bulge,
                index,
            )?);
        }
        if profile.sides.len() < 2 {
            return Err(ShapeError::Profile { side: 0, reason: "encloses no area" });
        }
        if profile.area() < 0.0 {
            profile.sides.reverse();
            for side in &mut profile.sides {
                let arc = side.arc.map(|arc| Arc { sweep: -arc.sweep, ..arc });
                *side = Side { start: side.end, end: side.start, arc, face: side.face };
            }
        }
        check_simple(&profile)?;
        if profile.area() < 0.25 * MIN_DIMENSION * profile.perimeter() {
            return Err(profile.sides[0].fault("encloses no area"));
        }
        Ok(profile)
    }

    /// From counter-clockwise corners, each with the face of the side that leaves it.
    #[inline]
    pub fn quadrilateral(corners: [(f64, f64, u32); 4]) -> Profile {
        let at = |index: usize| DVec2::new(corners[index % 4].0, corners[index % 4].1);
        let side =
            |index: usize| Side { start: at(index), end: at(index + 1), arc: None, face: corners[index].2 };
        let mut sides = SmallVec::from_buf([side(0), side(1), side(2), side(3)]);
        if (0..4).any(|index| at(index) == at(index + 1)) {
            sides.retain(|side| side.start != side.end);
        }
        Profile { sides }
    }

    pub fn half_disc(radius: f64) -> Profile {
        let (top, arc) = (DVec2::Y * radius, Some(Arc { centre: DVec2::ZERO, radius, sweep: PI }));
        let sides = smallvec![
            Side { start: -top, end: top, arc, face: 0 },
            Side { start: top, end: -top, arc: None, face: 1 }
        ];
        Profile { sides }
    }

    /// One side that goes all the way round.
    pub fn disc(centre: DVec2, radius: f64) -> Profile {
        let start = centre + DVec2::X * radius;
        Profile {
            sides: smallvec![Side {
                start,
                end: start,
                arc: Some(Arc { centre, radius, sweep: TAU }),
                face: 0
            }],
        }
    }

    /// Checks that the outline can be turned about the y axis, and puts corners near it onto it.
    pub fn beside_axis(mut self) -> Result<Profile, ShapeError> {
        for side in &mut self.sides {
            let nearest = side.extent(DVec2::X)[0];
            if nearest < -RESOLUTION {
                return Err(side.fault("crosses the axis"));
            }
            if nearest <= RESOLUTION && side.start.x.min(side.end.x) > RESOLUTION {
                return Err(side.fault("touches the axis in the middle of an arc"));
            }
            for point in [&mut side.start, &mut side.end].into_iter().filter(|point| point.x <= RESOLUTION) {
                point.x = 0.0;
            }
        }
        Ok(self)
    }

    pub fn perimeter(&self) -> f64 {
        self.sides.iter().map(Side::length).sum()
    }

    pub fn area(&self) -> f64 {
        let origin = self.sides[0].start;
        self.sides
            .iter()
            .map(|side| 0.5 * (side.start - origin).perp_dot(side.end - origin) + side.segment_area())
            .sum()
    }

    /// By Pappus's theorem, from the moment of the area about the y axis.
    pub fn revolved_volume(&self) -> f64 {
        let moment = |side: &Side| {
            let (a, b, chord) = (side.start.x, side.end.x, side.end - side.start);
            let segment = side.arc.map_or(0.0, |arc| {
                arc.centre.x * side.segment_area() + chord.length_squared() * chord.y / 12.0
            });
            chord.y * (a * a + a * b + b * b) / 6.0 + segment
        };
        TAU * self.sides.iter().map(moment).sum::<f64>()
    }

    pub fn extent(&self, direction: DVec2) -> [f64; 2] {
        self.sides.iter().fold(NO_EXTENT, |all, side| hull(all, side.extent(direction)))
    }

    /// The far corner, if the outline is a rectangle from the origin along the axes.
    pub fn as_rectangle(&self) -> Option<DVec2> {
        let corner = self.sides.get(2)?.start;
        let expected = [DVec2::ZERO, corner.with_y(0.0), corner, corner.with_x(0.0)];
        let matches =
            self.sides.iter().zip(expected).all(|(side, start)| side.start == start && side.arc.is_none());
        (matches && self.sides.len() == 4 && corner.min_element() > 0.0).then_some(corner)
    }

    /// Whether the outline winds round a point that is not on it.
    pub fn surrounds(&self, point: DVec2) -> bool {
        let mut inside = false;
        for side in &self.sides {
            let (a, b) = (side.start - point, side.end - point);
            if side.arc.is_none() && (a.y > 0.0) == (b.y > 0.0) {
                continue;
            }
            // A point on a chord counts as just above and to the right of it, in both tests.
            let is_left =
                turns_left(a, b) || (!turns_left(b, a) && if a.y == b.y { b.x > a.x } else { b.y < a.y });
            inside ^= (a.y > 0.0) != (b.y > 0.0) && is_left == (b.y > 0.0);
            inside ^= side.arc.is_some_and(|arc| {
                point.distance_squared(arc.centre) < arc.radius * arc.radius
                    && (a == b || is_left == (arc.sweep < 0.0))
            });
        }
        inside
    }

    /// Whether it turns only left, and only once round.
    pub fn is_convex(&self) -> bool {
        let mut total = 0.0;
        for (index, side) in self.sides.iter().enumerate() {
            let next = &self.sides[(index + 1) % self.sides.len()];
            let [sweep, next_sweep] = [side, next].map(|side| side.arc.map_or(0.0, |arc| arc.sweep));
            let (chord, next_chord) = (side.end - side.start, next.end - next.start);
            let turn = chord.perp_dot(next_chord).atan2(chord.dot(next_chord));
            let corner = turn - 0.5 * (sweep + next_sweep);
            if sweep < 0.0
                || corner * chord.length().max(next_chord.length()) < -RESOLUTION
                || corner > 1.5 * FRAC_PI_2
            {
                return false;
            }
            total += turn;
        }
        (total - TAU).abs() < FRAC_PI_2
    }
}
