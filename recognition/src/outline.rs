//! Closed outlines of lines and arcs.

use std::f64::consts::TAU;

use cellform_kernel::ProfilePoint;
use glam::DVec2;

use crate::space::{Rectangle, Span};
use crate::tolerance::{ANGLE, LEAST_SIZE, LENGTH};

/// A line or an arc.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub start: DVec2,
    pub end: DVec2,
    /// tan(sweep / 4), positive counter-clockwise.
    pub bulge: f64,
    /// The centre and radius of an arc.
    pub circle: Option<(DVec2, f64)>,
}

impl Side {
    pub fn new(start: DVec2, end: DVec2, bulge: f64) -> Side {
        let circle = (bulge != 0.0).then(|| {
            let centre = start.midpoint(end) + (end - start).perp() * ((1.0 - bulge * bulge) / (4.0 * bulge));
            (centre, centre.distance(start))
        });
        Side { start, end, bulge, circle }
    }

    pub fn line(start: DVec2, end: DVec2) -> Side {
        Side::new(start, end, 0.0)
    }

    pub fn arc(start: DVec2, end: DVec2, centre: DVec2, is_counter_clockwise: bool) -> Side {
        let sign = if is_counter_clockwise { 1.0 } else { -1.0 };
        let sweep = (sign * (start - centre).angle_to(end - centre)).rem_euclid(TAU);
        Side::new(start, end, sign * (sweep / 4.0).tan())
    }

    pub fn reversed(self) -> Side {
        Side { start: self.end, end: self.start, bulge: -self.bulge, ..self }
    }

    pub fn is_line(&self) -> bool {
        self.circle.is_none()
    }

    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    pub fn chord(&self) -> f64 {
        self.start.distance(self.end)
    }

    /// The direction of the chord.
    pub fn direction(&self) -> DVec2 {
        (self.end - self.start).normalize_or_zero()
    }

    pub fn at(&self, share: f64) -> DVec2 {
        match self.circle {
            Some((centre, _)) => centre + DVec2::from_angle(share * self.sweep()).rotate(self.start - centre),
            None => self.start.lerp(self.end, share),
        }
    }

    pub fn tangent(&self, share: f64) -> DVec2 {
        DVec2::from_angle((share - 0.5) * self.sweep()).rotate(self.direction())
    }

    /// Whether a point is on the side of the chord to which the arc bulges.
    fn bulges_towards(&self, point: DVec2) -> bool {
        (self.end - self.start).perp_dot(point - self.start) * self.bulge < 0.0
    }

    pub fn distance(&self, point: DVec2) -> f64 {
        let Some((centre, radius)) = self.circle else {
            let along = self.end - self.start;
            return point.distance(
                self.at(((point - self.start).dot(along) / along.length_squared()).clamp(0.0, 1.0)),
            );
        };
        let foot = centre + (point - centre).normalize_or_zero() * radius;
        match self.bulges_towards(foot) {
            true => point.distance(foot),
            false => point.distance(self.start).min(point.distance(self.end)),
        }
    }

    /// The most of `direction . p`, for a unit direction.
    fn reach(&self, direction: DVec2) -> f64 {
        let apex = self.circle.map(|(centre, radius)| centre + direction * radius);
        let apex = apex.filter(|&apex| self.bulges_towards(apex)).unwrap_or(self.start);
        direction.dot(apex).max(direction.dot(self.start)).max(direction.dot(self.end))
    }

    /// One side for both, if the next goes on along the same line or circle.
    fn joined(&self, next: &Side) -> Option<Side> {
        match (self.circle, next.circle) {
            (None, None) => {
                let whole = Side::line(self.start, next.end);
                (whole.chord() > LEAST_SIZE && whole.distance(self.end) <= LENGTH / 2.0).then_some(whole)
            }
            (Some((centre, _)), Some((other, _))) => {
                let is_same = centre.distance(other) <= LENGTH && self.bulge * next.bulge > 0.0;
                let sweep = self.sweep() + next.sweep();
                (is_same && sweep.abs() < 0.98 * TAU)
                    .then(|| Side::new(self.start, next.end, (sweep / 4.0).tan()))
            }
            _ => None,
        }
    }
}

/// Runs counter-clockwise, and no two neighbours are on one line or circle unless they are all of it.
#[derive(Clone, Debug)]
pub struct Outline {
    pub sides: Vec<Side>,
    pub bounds: Rectangle,
}

/// Positive for sides that run counter-clockwise.
pub fn signed_area(sides: &[Side]) -> f64 {
    let origin = sides.first().map_or(DVec2::ZERO, |side| side.start);
    let part = |side: &Side| {
        let lens =
            side.circle.map_or(0.0, |(_, radius)| radius * radius * (side.sweep() - side.sweep().sin()));
        ((side.start - origin).perp_dot(side.end - origin) + lens) / 2.0
    };
    sides.iter().map(part).sum()
}

impl Outline {
    /// Joins sides in either sense, with a line across each gap. None if they surround next to nothing.
    pub fn new(given: impl IntoIterator<Item = Side>) -> Option<Outline> {
        let given: Vec<Side> = given.into_iter().collect();
        let mut sides: Vec<Side> = Vec::with_capacity(given.len() + 2);
        let mut push = |side: Side| match sides.last().and_then(|last| last.joined(&side)) {
            _ if side.chord() <= LENGTH => {}
            Some(both) => {
                sides.pop();
                sides.push(both);
            }
            None => sides.push(side),
        };
        for (side, next) in given.iter().zip(given.iter().cycle().skip(1)) {
            push(*side);
            push(Side::line(side.end, next.start));
        }
        if sides.len() > 2
            && let Some(both) = sides[sides.len() - 1].joined(&sides[0])
        {
            sides.pop();
            sides[0] = both;
        }
        let (area, girth) = (signed_area(&sides), sides.iter().map(Side::chord).sum::<f64>());
        if !(area.abs() > LEAST_SIZE * girth && area.is_finite()) {
            return None;
        }
        if area < 0.0 {
            sides = sides.iter().rev().map(|side| side.reversed()).collect();
        }
        // Whatever order the file had, the same outline starts at the same corner.
        let skew = DVec2::new(0.013, 1.0);
        let first = (0..sides.len())
            .min_by(|&a, &b| skew.dot(sides[a].start).total_cmp(&skew.dot(sides[b].start)))?;
        sides.rotate_left(first);
        let mut outline = Outline { sides, bounds: Rectangle::of([]) };
        let [x, y] = DVec2::AXES.map(|axis| outline.extent(axis));
        outline.bounds = Rectangle { min: DVec2::new(x.low, y.low), max: DVec2::new(x.high, y.high) };
        Some(outline)
    }

    pub fn polygon(corners: &[DVec2]) -> Option<Outline> {
        Outline::new(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| Side::line(a, b)))
    }

    pub fn rectangle(x: Span, y: Span) -> Option<Outline> {
        let corners = [(x.low, y.low), (x.high, y.low), (x.high, y.high), (x.low, y.high)];
        Outline::polygon(&corners.map(DVec2::from)).filter(|_| x.length() > 0.0 && y.length() > 0.0)
    }

    pub fn disc(centre: DVec2, radius: f64) -> Option<Outline> {
        // A skewed chord passes through no sample of a tidy part.
        let half = DVec2::from_angle(0.37) * radius;
        Outline::new([
            Side::new(centre + half, centre - half, 1.0),
            Side::new(centre - half, centre + half, 1.0),
        ])
    }

    /// The centre and radius, if it is one circle.
    pub fn as_circle(&self) -> Option<(DVec2, f64)> {
        let (centre, radius) = self.sides[0].circle?;
        let is_on = |side: &Side| side.circle.is_some_and(|(own, _)| own.distance(centre) <= LENGTH);
        self.sides.iter().all(is_on).then_some((centre, radius))
    }

    pub fn area(&self) -> f64 {
        signed_area(&self.sides)
    }

    pub fn extent(&self, direction: DVec2) -> Span {
        let reach = |way: DVec2| self.sides.iter().map(|side| side.reach(way)).fold(f64::MIN, f64::max);
        Span::new(-reach(-direction), reach(direction))
    }

    /// Either answer may come for a point on it.
    pub fn contains(&self, point: DVec2) -> bool {
        if !self.bounds.contains(point) {
            return false;
        }
        let mut is_inside = false;
        for side in &self.sides {
            let (a, b) = (side.start, side.end);
            // One product serves both tests, so that they agree about a point on a chord.
            let is_left =
                (b - a).perp_dot(point - a) * if a.y < b.y || a.y == b.y && a.x > b.x { 1.0 } else { -1.0 };
            is_inside ^= (a.y > point.y) != (b.y > point.y) && is_left > 0.0;
            if let Some((centre, radius)) = side.circle {
                let bulges_left = (side.bulge < 0.0) == (a.y < b.y || a.y == b.y && a.x > b.x);
                is_inside ^=
                    (is_left > 0.0) == bulges_left && point.distance_squared(centre) < radius * radius;
            }
        }
        is_inside
    }

    /// The nearest side, and how far it is.
    pub fn nearest(&self, point: DVec2) -> (usize, f64) {
        let distances = self.sides.iter().map(|side| side.distance(point)).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
    }

    /// Points just inside it: one near the start of each line, and three on each arc.
    pub fn inner_points(&self, inset: f64) -> impl Iterator<Item = DVec2> {
        let along = move |side: &Side| {
            let (side, shares): (Side, &[f64]) =
                (*side, if side.is_line() { &[0.02] } else { &[0.04, 0.37, 0.71] });
            shares.iter().map(move |&share| side.at(share) + side.tangent(share).perp() * inset)
        };
        self.sides.iter().flat_map(along).filter(|&point| self.contains(point))
    }

    /// Its image under a map that keeps lengths, and may mirror.
    pub fn mapped(&self, map: impl Fn(DVec2) -> DVec2) -> Option<Outline> {
        let origin = map(DVec2::ZERO);
        let hand = (map(DVec2::X) - origin).perp_dot(map(DVec2::Y) - origin).signum();
        Outline::new(
            self.sides.iter().map(|side| Side::new(map(side.start), map(side.end), hand * side.bulge)),
        )
    }

    pub fn profile(&self) -> Vec<ProfilePoint> {
        self.sides
            .iter()
            .map(|side| ProfilePoint { x: side.start.x, y: side.start.y, bulge: side.bulge })
            .collect()
    }
}

/// The side of a line on which `normal . p` is at least `offset`.
#[derive(Clone, Copy, Debug)]
pub struct HalfPlane {
    pub normal: DVec2,
    pub offset: f64,
}

impl HalfPlane {
    pub fn through(point: DVec2, normal: DVec2) -> HalfPlane {
        HalfPlane { normal, offset: normal.dot(point) }
    }

    pub fn height(&self, point: DVec2) -> f64 {
        self.normal.dot(point) - self.offset
    }

    pub fn is_same(&self, other: &HalfPlane) -> bool {
        self.normal.distance(other.normal) <= ANGLE && (self.offset - other.offset).abs() <= LENGTH
    }

    /// Where the two lines cross. None if they are nearly parallel.
    pub fn corner(&self, other: &HalfPlane) -> Option<DVec2> {
        let sine = self.normal.perp_dot(other.normal);
        (sine.abs() > 1e-4)
            .then(|| (self.normal.perp() * other.offset - other.normal.perp() * self.offset) / sine)
    }

    /// What it leaves of a convex polygon.
    pub fn clip(&self, corners: &[DVec2]) -> Vec<DVec2> {
        let mut kept = Vec::with_capacity(corners.len() + 1);
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (from, to) = (self.height(a), self.height(b));
            kept.extend((from >= -LENGTH).then_some(a));
            if from.min(to) < -LENGTH && from.max(to) > LENGTH {
                kept.push(a.lerp(b, from / (from - to)));
            }
        }
        kept
    }
}
