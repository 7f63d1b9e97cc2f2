//! From the stops of one loop to its sides.

use super::stroke::{Circle, Course, Stroke, bulge_between};
use super::term::{Point, Program, Term};
use crate::read::{Corner, Loop, Slot, Stop, Way};

/// What is wrong with a profile whatever its numbers, as a clause.
pub(super) type Drawn<T> = std::result::Result<T, String>;

/// With its stop and its name.
type NamedCorner = (usize, Corner, String);

pub(super) struct Pen<'a> {
    pub program: &'a Program,
    pub numbers: &'a [Term<'a>],
    pub own: &'a Loop,
    /// Comes before the default names of a hole's sides.
    pub prefix: String,
}

/// A stop in its place, and the side that leaves it.
struct Station<'a> {
    stop: usize,
    circle: Circle<'a>,
    is_image: bool,
    side: Stroke<'a>,
    /// None for a side that is only the end of the way round a circle.
    side_name: Option<String>,
}

impl<'a> Pen<'a> {
    fn point(&self, [x, y]: [Slot; 2]) -> Point<'a> {
        Point { x: self.numbers[x], y: self.numbers[y] }
    }

    fn place(&self, stop: usize) -> String {
        let hole = self.prefix.strip_suffix('_').map_or(String::new(), |hole| format!(" of {hole}"));
        format!("point {}{hole}", stop + 1)
    }

    fn name(&self, stop: usize, suffix: &str) -> String {
        match (&self.own.stops[stop].name, &self.own.name) {
            (Some(name), _) => format!("{name}{suffix}"),
            (None, Some(hole)) => hole.clone(),
            (None, None) => format!("{}side{}{suffix}", self.prefix, stop + 1),
        }
    }

    fn radius(&self, stop: &Stop) -> Term<'a> {
        stop.circle.map_or(self.program.term(0.0), |slot| self.numbers[slot])
    }

    fn given(&self, stop: &Stop) -> Option<Circle<'a>> {
        Some(Circle { centre: self.point([stop.at[0]?, stop.at[1]?]), radius: self.radius(stop) })
    }

    fn heading(&self, stop: &Stop) -> Option<Point<'a>> {
        if let Way::Heading { angle, .. } = stop.way { Some(self.numbers[angle].direction()) } else { None }
    }

    /// Whether a stop lies on the circle before it, rather than at the end of a line from there.
    fn is_on_circle(&self, index: usize) -> bool {
        let (Some(stop), Some(before)) =
            (self.own.stops.get(index), index.checked_sub(1).map(|k| &self.own.stops[k]))
        else {
            return false;
        };
        before.circle.is_some()
            && before.way == Way::Straight
            && stop.circle.is_none()
            && self.given(stop).is_none()
    }

    /// The place of the stop that follows the `known` ones.
    fn locate(&self, known: &[Circle<'a>]) -> Drawn<Circle<'a>> {
        let (index, stops) = (known.len(), &self.own.stops);
        let (stop, place) = (&stops[index], self.place(index));
        let lacking = || format!("does not say where {place} is");
        if stop.at[2].is_some() {
            return Err(format!("has three coordinates at {place}"));
        }
        if let Some(given) = self.given(stop) {
            return Ok(given);
        }
        self.program.blame(format!("the side before {place} never gets there"));
        let (last, before) = (*known.last().ok_or_else(lacking)?, &stops[index - 1]);
        let (radius, level) =
            (self.radius(stop), (0..2).find_map(|axis| Some((axis, self.numbers[stop.at[axis]?]))));
        let centre = match (self.heading(before), &before.way, level) {
            (Some(way), form, level) => {
                let start = last.touched(way) + way.left() * radius;
                let next = self
                    .given(&stops[(index + 1) % stops.len()])
                    .filter(|_| index + 1 < stops.len() || self.own.mirror.is_none());
                match (form, level, self.heading(stop).zip(next)) {
                    (&Way::Heading { length: Some(length), .. }, None, _) => {
                        start + way * self.numbers[length]
                    }
                    (Way::Heading { length: Some(_), .. }, Some(_), _) => {
                        return Err(format!("places {place} twice"));
                    }
                    (_, Some((axis, value)), _) => (start
                        + way * (value - start.coordinate(axis)).over(way.coordinate(axis)))
                    .with(axis, value),
                    (_, None, Some((onward, next))) => {
                        let target = next.touched(onward) + onward.left() * radius;
                        start + way * (target - start).cross(onward).over(way.cross(onward))
                    }
                    _ => return Err(lacking()),
                }
            }
            (None, _, Some((axis, value))) if self.is_on_circle(index) => {
                let earlier = index
                    .checked_sub(2)
                    .ok_or_else(|| format!("starts with a circle, so {place} cannot lie on it"))?;
                let entry = last
                    .touched(self.heading(&stops[earlier]).unwrap_or_else(|| known[earlier].towards(last)));
                let off = value - last.centre.coordinate(axis);
                let half = (last.radius * last.radius - off * off).root();
                let crossing = |half: Term<'a>| {
                    last.centre.with(axis, value).with(1 - axis, last.centre.coordinate(1 - axis) + half)
                };
                let [ahead, behind] = [half, -half].map(|half| last.bulge([entry, crossing(half)]).abs());
                crossing(half * (behind - ahead).sign())
            }
            (None, _, Some((axis, value))) if before.circle.or(stop.circle).is_none() => {
                last.centre.with(axis, value)
            }
            _ => return Err(lacking()),
        };
        Ok(Circle { centre, radius })
    }

    /// The side that leaves a stop. `arriving` is the one before, if it is known.
    fn side(
        &self,
        index: usize,
        [from, to]: [Circle<'a>; 2],
        arriving: Option<&Stroke<'a>>,
    ) -> Drawn<Stroke<'a>> {
        let (stops, place) = (&self.own.stops, self.place(index));
        let (stop, next) =
            (&stops[index], stops.get(index + 1).or(self.own.mirror.is_none().then(|| &stops[0])));
        let (ends, chord) = ([from.centre, to.centre], to.centre - from.centre);
        self.program.blame(format!("the side that leaves {place} cannot reach the next point in that way"));
        let course = match &stop.way {
            _ if self.is_on_circle(index + 1) => return Ok(Stroke::line([to.centre; 2])),
            Way::Heading { length, .. }
                if next.is_none_or(|next| self.given(next).is_some())
                    && (length.is_some() || self.given(stop).is_some()) =>
            {
                return Err(format!("gives both the `angle` at {place} and the place of the next point"));
            }
            Way::Straight | Way::Heading { .. } => {
                let way = self.heading(stop).unwrap_or_else(|| from.towards(to));
                return Ok(Stroke::line([from, to].map(|circle| circle.touched(way))));
            }
            _ if !to.radius.is_zero() => {
                return Err(format!(
                    "has a curve from {place} to a `circle`; only a straight line can touch one"
                ));
            }
            &Way::Bulge(bulge) => Course::Bulge(self.numbers[bulge]),
            &Way::Radius { radius, is_large } => {
                let (radius, half) = (self.numbers[radius], chord.length() * 0.5);
                self.program
                    .blame(format!("the radius of the arc that leaves {place} is less than half its chord"));
                let aside = (radius * radius - half * half).root()
                    * radius.sign()
                    * if is_large { -1.0 } else { 1.0 };
                Course::Bulge(half.over(radius + aside))
            }
            &Way::About { centre, radii: Some(radii), is_clockwise } => {
                Course::Ellipse { centre: self.point(centre), radii: self.point(radii), is_clockwise }
            }
            &Way::About { centre, is_clockwise, .. } => {
                let [radius, other] = ends.map(|end| (end - self.point(centre)).length());
                self.program.blame(format!(
                    "the arc that leaves {place} does not end as far from its `center` as it starts"
                ));
                (-(radius - other).abs() + super::SAME_RADIUS).require_not_negative();
                return Ok(Circle {
                    centre: self.point(centre),
                    radius: if is_clockwise { -radius } else { radius },
                }
                .arc(ends));
            }
            Way::Through(point) => {
                let &[x, y] = &point[..] else {
                    return Err(format!("has three coordinates under `through` at {place}"));
                };
                Course::Bulge(bulge_between(self.point([x, y]) - ends[0], ends[1] - self.point([x, y])))
            }
            Way::Tangent => {
                let heading = arriving.and_then(|side| side.heading(1));
                Course::Bulge(bulge_between(
                    heading.ok_or(format!("has no line or arc before {place} to be tangent to"))?,
                    chord,
                ))
            }
            Way::Spline(points) => Course::Spline(points.iter().map(|&point| self.point(point)).collect()),
            Way::Fixed(curve) => Course::Fixed(curve.clone()),
        };
        Ok(Stroke { ends, course })
    }

    fn stations(&self) -> Drawn<Vec<Station<'a>>> {
        let (stops, mut circles) = (&self.own.stops, Vec::new());
        while circles.len() < stops.len() {
            circles.push(self.locate(&circles)?);
        }
        let flip = |point: Point<'a>| {
            self.own.mirror.map_or(point, |axis| point.with(axis, -point.coordinate(axis)))
        };
        let image = |circle: Circle<'a>| Circle { centre: flip(circle.centre), ..circle };
        let is_own_image =
            |stop: usize| self.own.mirror.is_some_and(|axis| circles[stop].centre.coordinate(axis).is_zero());
        let last = stops.len() - 1;
        let pair = |stop: usize| match self.own.mirror {
            Some(_) if stop == last => [circles[last], image(circles[last])],
            _ => [circles[stop], circles[(stop + 1) % stops.len()]],
        };
        let side_name = |stop: usize, suffix: &str| {
            let suffix = format!("{}{suffix}", if stops[stop].circle.is_some() { "_tangent" } else { "" });
            (!self.is_on_circle(stop + 1)).then(|| self.name(stop, &suffix))
        };

        let mut stations: Vec<Station> = Vec::new();
        for stop in (0..stops.len()).filter(|&stop| stop < last || !is_own_image(last)) {
            let closing = (stop == 0 && stops[0].way == Way::Tangent && self.own.mirror.is_none())
                .then(|| self.side(last, pair(last), None));
            let closing = closing.transpose()?;
            let side =
                self.side(stop, pair(stop), stations.last().map(|before| &before.side).or(closing.as_ref()))?;
            stations.push(Station {
                stop,
                circle: circles[stop],
                is_image: false,
                side,
                side_name: side_name(stop, ""),
            });
        }
        for stop in
            (0..stops.len()).rev().filter(|&stop| self.own.mirror.is_some() && (stop > 0 || !is_own_image(0)))
        {
            let (circle, is_image) = (image(circles[stop]), !is_own_image(stop));
            let (side, side_name) = match stop.checked_sub(1) {
                Some(before) => (stations[before].side.mirrored(flip), side_name(before, "_mirror")),
                None => {
                    let way = circle.towards(circles[0]);
                    (
                        Stroke::line([circle, circles[0]].map(|own| own.touched(way))),
                        Some(format!("{}across", self.prefix)),
                    )
                }
            };
            stations.push(Station { stop, circle, is_image, side, side_name });
        }
        Ok(stations)
    }

    /// A loop that is one circle, one ellipse or one closed curve.
    fn whole(&self, stop: &Stop) -> Drawn<Vec<Stroke<'a>>> {
        let zero = self.program.term(0.0);
        let at = Point {
            x: stop.at[0].map_or(zero, |x| self.numbers[x]),
            y: stop.at[1].map_or(zero, |y| self.numbers[y]),
        };
        match (&stop.way, stop.circle.map(|slot| Point { x: self.numbers[slot], y: zero })) {
            _ if stop.corner.is_some() => Err("has a corner to round in a loop that has none".into()),
            (Way::Straight, Some(spoke)) => {
                let half =
                    |ends: [Point<'a>; 2]| Stroke { ends, course: Course::Bulge(self.program.term(1.0)) };
                Ok(vec![half([at + spoke, at - spoke]), half([at - spoke, at + spoke])])
            }
            (&Way::About { centre, radii: Some(radii), is_clockwise }, None) => {
                let (centre, radii) = (self.point(centre), self.point(radii));
                let start = self.given(stop).map_or(centre + radii.with(1, zero), |given| given.centre);
                Ok(vec![Stroke { ends: [start; 2], course: Course::Ellipse { centre, radii, is_clockwise } }])
            }
            (Way::Spline(points), None) => {
                let mut points: Vec<Point> = self
                    .given(stop)
                    .map(|given| given.centre)
                    .into_iter()
                    .chain(points.iter().map(|&point| self.point(point)))
                    .collect();
                if points.len() < 3 {
                    return Err("has a closed spline with fewer than three points".into());
                }
                Ok(vec![Stroke { ends: [points.remove(0); 2], course: Course::Spline(points) }])
            }
            (Way::Fixed(curve), None) => {
                Ok(vec![Stroke { ends: [at; 2], course: Course::Fixed(curve.clone()) }])
            }
            _ => Err("needs at least two points to enclose an area".into()),
        }
    }

    /// The sides in order, each with its name.
    pub fn sides(&self) -> Drawn<Vec<(Stroke<'a>, String)>> {
        if let ([only], None) = (&self.own.stops[..], self.own.mirror) {
            let name = only.name.clone().or(self.own.name.clone()).unwrap_or(format!("{}side", self.prefix));
            return Ok(self.whole(only)?.into_iter().map(|side| (side, name.clone())).collect());
        }
        let stations = self.stations()?;
        // Each side, with the corner at its start.
        let mut sides: Vec<(Stroke, String, Option<NamedCorner>)> = Vec::new();
        for (index, station) in stations.iter().enumerate() {
            let (stop, image) =
                (&self.own.stops[station.stop], if station.is_image { "_mirror" } else { "" });
            let before = &stations[(index + stations.len() - 1) % stations.len()];
            let corner_of = |station: &Station| {
                let name =
                    self.name(station.stop, if station.is_image { "_corner_mirror" } else { "_corner" });
                self.own.stops[station.stop].corner.map(|corner| (station.stop, corner, name))
            };
            if stop.circle.is_some() {
                let arc = station.circle.arc([before.side.ends[1], station.side.ends[0]]);
                sides.push((
                    arc,
                    self.name(station.stop, image),
                    corner_of(before).filter(|_| before.side_name.is_none()),
                ));
            }
            sides.extend(
                station.side_name.clone().map(|name| (station.side.clone(), name, corner_of(station))),
            );
        }
        if sides.len() < 2 {
            return Err("needs at least two points to enclose an area".into());
        }

        let mut corners: Vec<Option<Stroke>> = Vec::new();
        for (index, (side, _, corner)) in sides.iter().enumerate() {
            let before = &sides[(index + sides.len() - 1) % sides.len()].0;
            let dress = |&(stop, corner, _): &NamedCorner| {
                let (Corner::Round(size) | Corner::Bevel(size)) = corner;
                self.program.blame(format!(
                    "the corner at {} has no room for its `round` or `bevel`",
                    self.place(stop)
                ));
                self.numbers[size].require_not_negative();
                let made = if corner == Corner::Round(size) {
                    before.round(side, self.numbers[size])
                } else {
                    before.bevel(side, self.numbers[size])
                };
                made.ok_or(format!(
                    "has a `round` or `bevel` at {}, beside an ellipse or a spline",
                    self.place(stop)
                ))
            };
            corners.push(corner.as_ref().map(dress).transpose()?);
        }
        let mut all = Vec::new();
        for (index, (side, name, corner)) in sides.into_iter().enumerate() {
            let (first, last) = (&corners[index], &corners[(index + 1) % corners.len()]);
            self.program.blame(format!("`{name}` is too short for the `round` or `bevel` at its ends"));
            let ends = [
                first.as_ref().map_or(side.ends[0], |own| own.ends[1]),
                last.as_ref().map_or(side.ends[1], |own| own.ends[0]),
            ];
            all.extend(first.clone().zip(corner.map(|corner| corner.2)));
            all.push((if first.is_some() || last.is_some() { side.trimmed(ends) } else { side }, name));
        }
        Ok(all)
    }
}
