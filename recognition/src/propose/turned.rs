//! All that is turned about one axis: holes, bosses, grooves, rims and turned stock.

use std::f64::consts::PI;

use cellform_kernel::Nature;
use glam::DVec2;

use super::column::Section;
use super::dressings::{arc_through, spandrel};
use super::meridians::{Meridian, Spindle};
use super::slices::protrude;
use super::view::{Role, View};
use crate::outline::{Outline, Side, signed_area};
use crate::space::{Span, flat};
use crate::tolerance::{LEAST_SIZE, LENGTH, same};
use crate::tool::Tool;

/// The most faces that a hole of the library has round its axis, without its flat ones.
const HOLE_FACES: usize = 3;

/// The penalty for a hole or boss of which no more than half shows. A half-round slot is the likelier reading only if
/// its top lies in a plane of the part.
const HALF_HIDDEN: f64 = 0.09;

struct Lathe<'a> {
    spindle: &'a Spindle,
    view: &'a View<'a>,
    centre: DVec2,
    tools: &'a mut Vec<Tool>,
}

impl Lathe<'_> {
    fn add(&mut self, nature: Nature, outline: Option<Outline>, penalty: f64) {
        let tool = outline.and_then(|outline| Tool::turned(nature, &self.spindle.frame, outline));
        self.tools.extend(tool.map(|tool| tool.penalised(penalty)));
    }

    /// What sides surround, which is material if they run counter-clockwise.
    fn add_loop(&mut self, sides: Vec<Side>, penalty: f64) {
        let gaps = sides
            .iter()
            .zip(sides.iter().cycle().skip(1))
            .map(|(side, next)| Side::line(side.end, next.start));
        let area = signed_area(&sides.iter().copied().chain(gaps).collect::<Vec<_>>());
        self.add(if area > 0.0 { Nature::Add } else { Nature::Remove }, Outline::new(sides), penalty);
    }

    /// What lies between sides and the axis.
    fn add_core(&mut self, mut sides: Vec<Side>, penalty: f64) {
        let (Some(first), Some(last)) = (sides.first(), sides.last()) else { return };
        sides.push(Side::line(DVec2::Y * last.end.y, DVec2::Y * first.start.y));
        self.add_loop(sides, penalty);
    }

    fn penalty_for(&self, cylinder: &Meridian) -> f64 {
        let walls = cylinder.faces.iter().filter_map(|&face| match self.view.roles[face] {
            Role::Wall(wall) => Some(&self.view.walls[wall].points),
            _ => None,
        });
        let points: Vec<DVec2> = walls.flatten().copied().collect();
        let sweep = arc_through(self.centre, &points).map_or(0.0, |arc| arc.sweep());
        if sweep < 1.001 * PI { HALF_HIDDEN } else { 0.0 }
    }

    fn add_ring(&mut self, radii: Span, walls: Span, penalty: f64) -> Option<Span> {
        let (outline, core) =
            (Outline::disc(self.centre, radii.high)?, Outline::disc(self.centre, radii.low));
        let found = self.view.column(Section { outline: &outline, core: core.as_ref() }, walls, true);
        for &(heights, more) in &found {
            self.add(Nature::Remove, Outline::rectangle(radii, heights), penalty + more);
        }
        found.first().filter(|first| first.1 == 0.0).map(|first| first.0)
    }

    /// Returns the side, carried on to where a hole would end.
    fn single(&mut self, own: &Meridian) -> Side {
        let side = own.side;
        let Some(radius) = own.radius() else {
            self.add_core(vec![side], 0.0);
            for corner in [DVec2::new(side.start.x, side.end.y), DVec2::new(side.end.x, side.start.y)] {
                self.add_loop(vec![side, Side::line(side.end, corner)], 0.0);
            }
            if let Some((centre, radius)) = side.circle {
                let [inner, outer] = if side.bulge > 0.0 {
                    [Nature::Add, Nature::Remove]
                } else {
                    [Nature::Remove, Nature::Add]
                };
                self.add(outer, spandrel(side), 0.0);
                self.add(inner, Outline::new([side]), 0.0);
                let poles = [-radius, radius].map(|height| centre + DVec2::Y * height);
                let ball = || Outline::new([Side::new(poles[0], poles[1], 1.0)]);
                self.add(
                    inner,
                    if centre.x.abs() <= LENGTH { ball() } else { Outline::disc(centre, radius) },
                    0.0,
                );
            }
            return side;
        };
        let penalty = self.penalty_for(own);
        if own.is_outer() {
            let before = self.tools.len();
            if let Some(disc) = Outline::disc(self.centre, radius) {
                protrude(self.view, &disc, [own.heights(); 2], self.tools);
            }
            self.tools[before..].iter_mut().for_each(|tool| tool.penalty += penalty);
            return side;
        }
        let heights = self.add_ring(Span::new(0.0, radius), own.heights(), penalty).unwrap_or(own.heights());
        Side::line(DVec2::new(radius, heights.high), DVec2::new(radius, heights.low))
    }

    /// Grooves of rectangular section, between a cylinder and the radius of another face.
    fn rings(&mut self, own: &Meridian) {
        let (Some(radius), heights) = (own.radius(), own.heights()) else { return };
        let all = &self.spindle.meridians;
        if own.is_outer() {
            let facing = all.iter().filter(|other| !other.is_outer() && other.heights().overlaps(heights));
            let facing = facing
                .filter_map(|other| Some((other.radius().filter(|&far| far > radius)?, other.heights())));
            if let Some((far, theirs)) = facing.min_by(|a, b| a.0.total_cmp(&b.0)) {
                self.add_ring(Span::new(radius, far), heights.union(theirs), 0.0);
            }
        }
        let sign = if own.is_outer() { 1.0 } else { -1.0 };
        let alike = || all.iter().filter(|other| other.is_outer() == own.is_outer());
        let beyond = |other: &Meridian| {
            Some(sign * other.radius()?).filter(|&reach| reach > sign * radius + LEAST_SIZE)
        };
        let mut reaches: Vec<f64> =
            [-1.0, 1.0]
                .into_iter()
                .filter_map(|way| {
                    let further = alike().filter(|other| {
                        beyond(other).is_some() && way * (other.heights().middle() - heights.middle()) > 0.0
                    });
                    beyond(further.min_by(|a, b| {
                        (way * a.heights().middle()).total_cmp(&(way * b.heights().middle()))
                    })?)
                })
                .collect();
        reaches.extend(alike().filter_map(beyond).reduce(f64::max).filter(|_| own.is_outer()));
        for reach in reaches {
            let radii = Span::of([radius, sign * reach]);
            self.add(Nature::Remove, Outline::rectangle(radii, heights), 0.0);
            if own.is_outer() {
                self.add_ring(radii, heights, 0.01);
            }
        }
    }

    /// The meridian that comes next: one that starts at its end, or across a flat face from there.
    fn successor(&self, own: &Meridian) -> Option<usize> {
        let (all, end) = (&self.spindle.meridians, own.side.end);
        let touching =
            all.iter().position(|other| other.side.start.distance(end) <= 2.0 * LENGTH && end.x > 0.0);
        let caps_of = |meridian: &Meridian| -> Vec<usize> {
            let beside = meridian.faces.iter().flat_map(|&face| self.view.part.neighbours(face));
            let caps =
                beside.filter_map(
                    |(face, _)| if let Role::Cap(cap) = self.view.roles[face] { Some(cap) } else { None },
                );
            caps.filter(|&cap| same(self.view.caps[cap].height, end.y)).collect()
        };
        touching.or_else(|| {
            let caps = caps_of(own);
            let gap = |other: &Meridian| {
                let shared = same(other.side.start.y, end.y)
                    .then(|| caps_of(other).into_iter().find(|cap| caps.contains(cap)))??;
                Some((end.x - other.side.start.x) * self.view.caps[shared].facing).filter(|&gap| gap > 0.0)
            };
            let gaps = all.iter().enumerate().filter_map(|(index, other)| Some((index, gap(other)?)));
            gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
        })
    }

    /// Meridians that follow each other, each chain with whether it closes.
    fn chains(&self) -> Vec<(Vec<usize>, bool)> {
        let next: Vec<Option<usize>> = self.spindle.meridians.iter().map(|own| self.successor(own)).collect();
        let (mut chains, mut is_seen) = (Vec::new(), vec![false; next.len()]);
        let heads = (0..next.len()).filter(|&index| !next.contains(&Some(index)));
        for first in heads.chain(0..next.len()) {
            let links = std::iter::successors(Some(first), |&index| next[index]);
            let mut chain: Vec<usize> =
                links.take_while(|&index| !std::mem::replace(&mut is_seen[index], true)).collect();
            let Some(&last) = chain.last() else { continue };
            let is_closed = next[last] == Some(first);
            let is_outer = |place: usize| self.spindle.meridians[chain[place % chain.len()]].is_outer();
            // A loop starts where it turns from the bore to the outside.
            let turn = (0..chain.len()).find(|&place| is_closed && !is_outer(place) && is_outer(place + 1));
            chain.rotate_left(turn.map_or(0, |place| place + 1));
            chains.push((chain, is_closed));
        }
        chains
    }

    /// Holes of several faces, and turned protrusions. `carried` has each side carried on to its hole's ends.
    fn run(&mut self, run: &[usize], carried: &[Side]) {
        let all = &self.spindle.meridians;
        let short = (2..=HOLE_FACES).filter(|_| !all[run[0]].is_outer()).flat_map(|count| run.windows(count));
        for some in short.chain([run].into_iter().filter(|run| run.len() > 1)) {
            let mut sides: Vec<Side> = some.iter().map(|&index| all[index].side).collect();
            self.add_core(sides.clone(), 0.02);
            let last = sides.len() - 1;
            sides[0] = Side::new(carried[some[0]].start, sides[0].end, sides[0].bulge);
            sides[last] = Side::new(sides[last].start, carried[some[last]].end, sides[last].bulge);
            self.add_core(sides.clone(), 0.0);
            // Another feature may have taken the tip of a drill's point.
            for end in [0, last] {
                let (mut pointed, cone) =
                    (sides.clone(), if end == 0 { sides[0].reversed() } else { sides[last] });
                if cone.is_line() && cone.end.x > 0.0 && cone.end.x < cone.start.x - LEAST_SIZE {
                    let whole = Side::line(
                        cone.start,
                        cone.at(cone.start.x / (cone.start.x - cone.end.x)).with_x(0.0),
                    );
                    pointed[end] = if end == 0 { whole.reversed() } else { whole };
                    self.add_core(pointed, 0.01);
                }
            }
        }
        // A groove of any section lies between two places at one radius.
        for (place, &first) in run.iter().enumerate() {
            let start = all[first].side.start;
            let end = run[place..].iter().take(6).position(|&index| same(all[index].side.end.x, start.x));
            if let Some(count) = end.filter(|&count| count > 0) {
                self.add_loop(run[place..=place + count].iter().map(|&index| all[index].side).collect(), 0.0);
            }
        }
    }

    /// The widest outer face at each height, as stock from which flats and keyways are cut.
    fn envelope(&mut self) {
        let mut outer: Vec<&Meridian> = self.spindle.meridians.iter().filter(|own| own.is_outer()).collect();
        outer.sort_by(|a, b| b.side.at(0.5).x.total_cmp(&a.side.at(0.5).x));
        let mut kept: Vec<&Meridian> = Vec::new();
        for own in outer {
            kept.extend(kept.iter().all(|wider| !wider.heights().overlaps(own.heights())).then_some(own));
        }
        kept.sort_by(|a, b| a.heights().low.total_cmp(&b.heights().low));
        let mut sides: Vec<Side> = Vec::new();
        for own in &kept {
            if let Some(end) = sides.last().map(|last| last.end) {
                let radius = end.x.max(own.side.start.x);
                sides.push(Side::line(DVec2::new(radius, end.y), DVec2::new(radius, own.side.start.y)));
            }
            sides.push(own.side);
        }
        let (Some(first), Some(last), whole) = (sides.first(), sides.last(), self.view.heights()) else {
            return;
        };
        let stubs = [
            Side::line(first.start.with_y(whole.low), first.start),
            Side::line(last.end, last.end.with_y(whole.high)),
        ];
        self.add_core([stubs[0]].into_iter().chain(sides.iter().copied()).chain([stubs[1]]).collect(), 0.02);
        self.add_core(sides, 0.0);
    }
}

pub fn propose(spindle: &Spindle, view: &View, tools: &mut Vec<Tool>) {
    let (all, mut lathe) = (
        &spindle.meridians,
        Lathe { spindle, view, centre: flat(&view.frame, spindle.frame.origin()), tools },
    );
    let carried: Vec<Side> = all.iter().map(|own| lathe.single(own)).collect();
    if all.len() == 1 {
        return;
    }
    all.iter().for_each(|own| lathe.rings(own));
    for (chain, is_closed) in lathe.chains() {
        let sides = chain.iter().map(|&index| all[index].side).collect();
        if is_closed {
            lathe.add_loop(sides, 0.0)
        } else {
            lathe.add_core(sides, 0.02)
        }
        chain
            .chunk_by(|&a, &b| all[a].is_outer() == all[b].is_outer())
            .for_each(|run| lathe.run(run, &carried));
    }
    lathe.envelope();
}
