//! Convex cuts: pockets, passages, slots and steps, even where others have taken some of their walls.
//!
//! Two cuts that cross meet in convex edges. So walls that are joined by concave edges belong to one cut, and what
//! is left to guess is which other such groups belong to it too, and where its open sides are.

use std::f64::consts::FRAC_PI_3;

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rounded;
use super::view::{Role, View, Wall};
use crate::outline::{HalfPlane, Outline, Side};
use crate::part::Bend;
use crate::space::{Rectangle, Span};
use crate::tolerance::{ANGLE, LENGTH, grain};
use crate::tool::Tool;

/// How many of the nearest groups that face it an open group is tried with.
const PARTNERS: usize = 5;

/// No cut that is proposed here has more walls.
const MOST_WALLS: usize = 24;

/// The most walls of a group that do not all face each other.
const MOST_OVERLAPPING: usize = 8;

/// Walls that face each other, so that one convex cut could have them all.
#[derive(Clone)]
pub struct Group<'a> {
    view: &'a View<'a>,
    pub walls: Vec<&'a Wall>,
    /// The lines of the flat walls, each once.
    pub lines: Vec<HalfPlane>,
    /// Those, and tangents of the round walls.
    fences: Vec<HalfPlane>,
    bounds: Rectangle,
    heights: Span,
}

impl<'a> Group<'a> {
    fn new(view: &'a View<'a>, walls: Vec<&'a Wall>) -> Group<'a> {
        let mut lines: Vec<HalfPlane> = Vec::new();
        for line in walls.iter().filter_map(|wall| wall.line()) {
            lines.extend((!lines.iter().any(|known| known.is_same(&line))).then_some(line));
        }
        let round = walls.iter().filter(|wall| wall.line().is_none());
        let tangents = round.flat_map(|wall| {
            wall.points.iter().step_by(3).map(|&at| HalfPlane::through(at, wall.normal(at)))
        });
        let fences = lines.iter().copied().chain(tangents).collect();
        let bounds = Rectangle::of(walls.iter().flat_map(|wall| [wall.bounds.min, wall.bounds.max]));
        let heights = walls.iter().fold(Span::EMPTY, |all, wall| all.union(wall.heights));
        Group { view, walls, lines, fences, bounds, heights }
    }

    fn points(&self) -> impl Iterator<Item = DVec2> {
        self.walls.iter().flat_map(|wall| wall.points.iter().copied())
    }

    fn admits(&self, mut points: impl Iterator<Item = DVec2>) -> bool {
        points.all(|point| self.fences.iter().all(|fence| fence.height(point) >= -2.0 * LENGTH))
    }

    fn faces(&self, other: &Group) -> bool {
        self.admits(other.points()) && other.admits(self.points())
    }

    /// Whether its walls leave no way out.
    pub fn is_closed(&self) -> bool {
        let is_barred = |way: DVec2| self.fences.iter().any(|fence| fence.normal.dot(way) < -1e-3);
        self.fences.iter().all(|fence| is_barred(fence.normal.perp()) && is_barred(-fence.normal.perp()))
    }

    /// The faces that are its own: the walls, and the floors that lie within them.
    fn members(&self) -> Vec<(usize, &'a [DVec2])> {
        let mut members: Vec<_> = self.walls.iter().map(|wall| (wall.face, &wall.points[..])).collect();
        for (face, bend) in self.walls.iter().flat_map(|wall| self.view.part.neighbours(wall.face)) {
            if let (Role::Cap(cap), Bend::Concave) = (self.view.roles[face], bend) {
                let points = &self.view.caps[cap].points;
                if members.iter().all(|member| member.0 != face) && self.admits(points.iter().copied()) {
                    members.push((face, points));
                }
            }
        }
        members
    }

    /// For `along` and each quarter turn from it, how far the cut may reach that way if no wall stops it: to the
    /// face that it opens in, out of the part, or no further than its own faces. Each guess comes with its penalty.
    pub fn reaches(&self, along: DVec2) -> [([f64; 4], f64); 3] {
        let (view, members) = (self.view, self.members());
        let ways = [along, along.perp(), -along, -along.perp()];
        let points = || members.iter().flat_map(|member| member.1);
        let tight = ways.map(|way| points().map(|point| way.dot(*point)).fold(f64::MIN, f64::max));
        let is_walled = |way: DVec2| self.lines.iter().any(|line| line.normal.distance(-way) <= ANGLE);
        let far = [0, 1, 2, 3].map(|k| if is_walled(ways[k]) { tight[k] } else { view.reach(ways[k]) });
        let mut mouths = far;
        for (face, _) in members.iter().flat_map(|member| view.part.neighbours(member.0)) {
            let Role::Wall(wall) = view.roles[face] else { continue };
            let Some(line) = view.walls[wall].line() else { continue };
            for k in
                (0..4).filter(|&k| line.normal.distance(ways[k]) <= ANGLE && line.offset >= tight[k] - LENGTH)
            {
                mouths[k] = mouths[k].min(line.offset);
            }
        }
        [(mouths, 0.0), (far, 0.03), (tight, 0.06)]
    }

    fn clipped(&self, along: DVec2, [right, back, left, front]: [f64; 4]) -> Option<Outline> {
        let corners = [(-left, -front), (right, -front), (right, back), (-left, back)];
        let corners = corners.map(|corner| along.rotate(corner.into())).to_vec();
        Outline::polygon(&self.lines.iter().fold(corners, |corners, line| line.clip(&corners)))
    }

    /// The regular hexagon that all its walls lie on.
    fn hexagon(&self) -> Option<Outline> {
        let first = self.lines.first()?;
        let turns = |line: &HalfPlane| first.normal.angle_to(line.normal) / FRAC_PI_3;
        if self.lines.iter().any(|line| (turns(line) - turns(line).round()).abs() > 10.0 * ANGLE) {
            return None;
        }
        let second = self.lines.iter().find(|line| first.corner(line).is_some())?;
        // The centre is `apex + inradius * bisector`.
        let apex = first.corner(second)?;
        let bisector = (first.normal + second.normal) / (1.0 + first.normal.dot(second.normal));
        let by_third = self.lines.iter().find_map(|line| {
            let rate = 1.0 - line.normal.dot(bisector);
            (rate.abs() > 0.1).then(|| line.height(apex) / rate)
        });
        let longest =
            self.walls.iter().map(|wall| wall.bounds.min.distance(wall.bounds.max)).fold(0.0, f64::max);
        let inradius = by_third.unwrap_or(longest * FRAC_PI_3.sin());
        let (centre, spoke) = (apex + bisector * inradius, first.normal.perp() * inradius / FRAC_PI_3.sin());
        let corners =
            [0, 1, 2, 3, 4, 5].map(|k| centre + DVec2::from_angle(f64::from(k) * FRAC_PI_3).rotate(spoke));
        let fits =
            inradius > 0.0 && self.lines.iter().all(|line| (line.height(centre) - inradius).abs() <= LENGTH);
        Outline::polygon(&corners)
            .filter(|hexagon| fits && self.points().all(|at| hexagon.nearest(at).1 <= 2.0 * LENGTH))
    }

    /// The triangle that two walls span.
    fn triangle(&self) -> Option<Outline> {
        let [first, second] = &self.lines[..] else { return None };
        let apex = first.corner(second)?;
        let tip =
            |other: &HalfPlane| self.points().max_by(|a, b| other.height(*a).total_cmp(&other.height(*b)));
        Outline::polygon(&[apex, tip(first)?, tip(second)?])
    }

    /// The sections that a cut with these walls may have, each with its penalty.
    fn outlines(&self) -> Vec<(Outline, f64)> {
        if self.walls.iter().any(|wall| wall.line().is_none()) {
            return rounded::outlines(self);
        }
        let mut found = Vec::from_iter(self.hexagon().map(|hexagon| (hexagon, 0.0)));
        let own = self.lines[0].normal;
        if self.is_closed() {
            let (middle, room) =
                (self.bounds.min.midpoint(self.bounds.max), self.view.part.bounds.diagonal());
            let reaches = [own, own.perp(), -own, -own.perp()].map(|way| way.dot(middle) + room);
            let polygon = self.clipped(own, reaches);
            // A corner that no wall reaches may as well be an opening, as the neck of a dovetail is.
            let is_reached =
                |side: &Side| self.points().any(|point| point.distance(side.start) <= 2.0 * LENGTH);
            let is_whole = polygon.as_ref().is_some_and(|polygon| polygon.sides.iter().all(is_reached));
            found.extend(polygon.map(|polygon| (polygon, 0.0)));
            if is_whole {
                return found;
            }
        }
        found.extend(self.triangle().map(|triangle| (triangle, 0.02)));
        let is_square_to = |along: DVec2| {
            self.lines
                .iter()
                .all(|line| line.normal.dot(along).abs().min(line.normal.perp_dot(along).abs()) <= ANGLE)
        };
        let is_askew = self.lines.len() > 1 && is_square_to(own) && !is_square_to(DVec2::X);
        for along in [DVec2::X, own].into_iter().take(1 + usize::from(is_askew)) {
            let guesses = self.reaches(along).into_iter();
            found.extend(
                guesses.filter_map(|(reaches, penalty)| Some((self.clipped(along, reaches)?, penalty))),
            );
        }
        found
    }
}

/// Walls that are joined by concave edges. Where they do not all face each other, as where two cuts share a
/// wall, each run of them that does.
fn groups<'a>(view: &'a View<'a>) -> Vec<Group<'a>> {
    let mut joined = vec![Vec::new(); view.walls.len()];
    for upright in view.uprights.iter().filter(|upright| upright.bend != Bend::Convex) {
        if let [a, b] = upright.walls
            && view.walls[a].may_bound_convex_cut()
            && view.walls[b].may_bound_convex_cut()
        {
            joined[a].push(b);
            joined[b].push(a);
        }
    }
    let alone: Vec<Group> = view.walls.iter().map(|wall| Group::new(view, vec![wall])).collect();
    let (mut groups, mut is_taken) = (Vec::<Group>::new(), vec![false; view.walls.len()]);
    for first in (0..view.walls.len()).filter(|&wall| view.walls[wall].may_bound_convex_cut()) {
        if is_taken[first] {
            continue;
        }
        let (mut members, mut done) = (vec![first], 0);
        while let Some(&wall) = members.get(done) {
            for &next in &joined[wall] {
                let fits = |&member: &usize| member != next && alone[member].faces(&alone[next]);
                members.extend((members.len() < MOST_WALLS && members.iter().all(fits)).then_some(next));
            }
            done += 1;
        }
        members.iter().for_each(|&wall| is_taken[wall] = true);
        let walls: Vec<&Wall> = members.iter().map(|&wall| &view.walls[wall]).collect();
        // The cut may have had sharp corners, before a fillet or a bevel was put in.
        let sharp: Vec<&Wall> =
            walls.iter().copied().filter(|wall| !view.fillings.faces[wall.face]).collect();
        groups.extend((1..walls.len()).contains(&sharp.len()).then(|| Group::new(view, sharp)));
        // The end of a chamfer on one wall may carry its neighbour on past their corner.
        for &next in members
            .iter()
            .flat_map(|&wall| &joined[wall])
            .filter(|&&next| !members.contains(&next) && is_taken[next])
        {
            let known =
                groups.iter().find(|group| group.walls.iter().any(|wall| wall.face == view.walls[next].face));
            let both = known
                .map(|known| [&known.walls[..], &walls].concat())
                .filter(|both| both.len() <= MOST_OVERLAPPING);
            groups.extend(both.map(|both| Group::new(view, both)));
        }
        groups.push(Group::new(view, walls));
    }
    groups
}

pub fn propose(view: &View, tools: &mut Vec<Tool>) {
    let (groups, mut tried) = (groups(view), FxHashMap::default());
    let mut attempt = |group: &Group, is_sure: bool| {
        for (outline, penalty) in group.outlines() {
            let corners = outline.sides.iter().flat_map(|side| side.start.to_array());
            let key: Vec<i64> = corners.chain([group.heights.low, group.heights.high]).map(grain).collect();
            if tried.get(&key).is_none_or(|&least| penalty < least) {
                tried.insert(key, penalty);
                view.cut(&outline, group.heights, (is_sure && penalty == 0.0, penalty), tools);
            }
        }
    };
    let is_open: Vec<bool> = groups.iter().map(|group| !group.is_closed()).collect();
    for (group, &is_open) in groups.iter().zip(&is_open) {
        attempt(group, !is_open || group.walls.len() > 2);
    }
    let mut unions = FxHashSet::default();
    for (own, group) in groups.iter().enumerate().filter(|&(own, _)| is_open[own]) {
        let fits = |&other: &usize| {
            other != own
                && is_open[other]
                && group.heights.overlaps(groups[other].heights)
                && group.faces(&groups[other])
        };
        let mut partners: Vec<usize> = (0..groups.len()).filter(fits).collect();
        partners.sort_by_key(|&other| grain(group.bounds.distance(&groups[other].bounds)));
        partners.truncate(PARTNERS);
        for (place, &second) in partners.iter().enumerate() {
            let thirds = partners[..place].iter().filter(|&&third| groups[second].faces(&groups[third]));
            for third in [None].into_iter().chain(thirds.copied().map(Some)) {
                let mut members: Vec<usize> = [own, second].into_iter().chain(third).collect();
                members.sort_unstable();
                let walls = members.iter().flat_map(|&member| groups[member].walls.iter().copied()).collect();
                if unions.insert(members) {
                    let union = Group::new(view, walls);
                    if union.is_common_shape() {
                        attempt(&union, false);
                    }
                }
            }
        }
    }
}

impl Group<'_> {
    /// Whether walls that are not joined have a reason to be taken together.
    fn is_common_shape(&self) -> bool {
        let is_square = |line: &HalfPlane| {
            let first = self.lines[0].normal;
            line.normal.dot(first).abs().min(line.normal.perp_dot(first).abs()) <= ANGLE
        };
        self.lines.len() <= 2
            || self.lines.iter().all(is_square)
            || self.lines.len() == 3 && self.is_closed()
            || self.hexagon().is_some()
    }
}
