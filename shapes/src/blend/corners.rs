//! How bands end at a vertex: on a face, in each other, in a mitre, in a ball or in a point.

use cellform_kernel::Vec3;

use super::Dressing;
use super::tip::{LEFT, RIGHT, Tip};
use super::tool::{CORNER, Part, Tool};
use crate::carrier::Carrier;
use crate::error::Result;
use crate::hull::{End, Hull};
use crate::numeric::{inner_shares, mix, vanish};
use crate::tolerance::{NUDGE, SAME};

/// The parts into which an edge across a band is cut, for the kernel to follow it.
const ACROSS: usize = 8;
/// A band that no single face ends runs on for this many of its widths.
const OVERRUN: f64 = 3.1;

/// What the dressed edges do at a vertex.
#[derive(Clone, Copy, PartialEq)]
pub enum Junction {
    /// Each ends by itself.
    Apart,
    /// Their faces become tangent, so that each narrows to a point.
    Fade,
    Smooth,
    Mitre,
    Ball,
}

impl Junction {
    pub fn of(hull: &Hull, vertex: usize, dressed: &[End]) -> Junction {
        let edges = hull.vertices[vertex].ends.len();
        match *dressed {
            _ if dressed
                .iter()
                .any(|end| hull.edges[end.edge].crease != hull.edges[dressed[0].edge].crease) =>
            {
                Junction::Apart
            }
            [_, ..] if dressed.iter().all(|&end| hull.fades_at(end)) => Junction::Fade,
            [a, b] if hull.goes_on(a, b) => Junction::Smooth,
            [_, _] if edges == 3 => Junction::Mitre,
            [_, _, _, ..] if dressed.len() == edges => Junction::Ball,
            _ => Junction::Apart,
        }
    }
}

impl Tip<'_> {
    fn end(&self) -> End {
        End { edge: self.band.index, which: self.which }
    }

    /// Points from left to right, where a surface cuts the band between two shares of its width.
    fn cut_by(&self, surface: &Carrier, shares: [f64; 2]) -> Option<Vec<Vec3>> {
        let at = |share: f64| self.point(self.reaching(share, |point| surface.distance(point))?, share);
        inner_shares(ACROSS).map(|share| at(mix(shares, share))).collect()
    }

    fn across(&self, past: f64) -> Option<Vec<Vec3>> {
        let section = self.section(past)?;
        Some(inner_shares(ACROSS / 2).map(|share| section.point(share)).collect())
    }

    /// A surface that ends the band, with its front onward.
    fn capping(&self, surface: &Carrier) -> Carrier {
        surface.clone().reversed_if(self.sign_before(|point| surface.distance(point)) > 0.0)
    }
}

impl<'a> Tool<'a> {
    /// `tips` are this tool's bands at the vertex.
    pub fn close_corner(&mut self, vertex: usize, tips: &[Tip<'a>]) -> Result<()> {
        let ends: Vec<End> = tips.iter().map(Tip::end).collect();
        let point = self.hull.vertices[vertex].point;
        let (closed, reason) = match (Junction::of(self.hull, vertex, &ends), tips) {
            (Junction::Fade, _) => {
                (self.fade(point, tips), "its faces become tangent, where only a blend can end")
            }
            (Junction::Smooth, [a, b]) => (self.run_on(vertex, a, b), "it cannot pass on to the next edge"),
            (Junction::Mitre, [a, b]) => (self.mitre(point, a, b), "it finds no mitre with the next edge"),
            (Junction::Ball, _) => {
                (self.ball(point, tips), "the edges at one of its ends have no common corner")
            }
            (_, [only]) => {
                (self.cap(vertex, only).or_else(|| self.overrun(only)), "it finds no face to end on")
            }
            _ => (None, "too many edges meet at one of its ends"),
        };
        closed.ok_or_else(|| self.misfit(tips[0].band, reason))
    }

    /// Ends the bands in the vertex itself.
    fn fade(&mut self, point: Vec3, tips: &[Tip]) -> Option<()> {
        let vertex = self.patchwork.vertex(point);
        for tip in tips {
            [LEFT, RIGHT, CORNER].into_iter().for_each(|line| self.stop(tip, line, 0.0, vertex));
        }
        matches!(tips[0].band.dressing, Dressing::Blend(_)).then_some(())
    }

    /// Ends a band on the third face at its vertex, which is extended as far as it takes.
    fn cap(&mut self, vertex: usize, tip: &Tip) -> Option<()> {
        let ends = &self.hull.vertices[vertex].ends;
        let mut faces = ends.iter().flat_map(|&end| self.hull.faces_at(end));
        let third = faces.find(|face| !tip.band.edge.faces.contains(face)).filter(|_| ends.len() == 3)?;
        // Where the edge goes on, the next face curves away and ends nothing.
        ends.iter().all(|&other| !self.hull.goes_on(tip.end(), other)).then_some(())?;
        let surface = tip.capping(&self.hull.faces[third].carrier);
        let [left, right] = [0.0, 1.0].map(|share| tip.reaching(share, |point| surface.distance(point)));
        let through = tip.cut_by(&surface, [0.0, 1.0])?;
        self.close_with(tip, (surface, Part::Cap), [left?, right?, 0.0], through)
    }

    /// Lets a band run on past its vertex, to be trimmed by whatever is there.
    fn overrun(&mut self, tip: &Tip) -> Option<()> {
        let most = (OVERRUN * tip.width()?).min(tip.room());
        let past = [most, 0.5 * most, 0.25 * most].into_iter().find(|&past| tip.section(past).is_some())?;
        let section = tip.section(past)?;
        let [left, right] = section.contacts;
        let apex = section.centre.unwrap_or(section.corner);
        let onward = section.corner - tip.section(past - NUDGE)?.corner;
        let plane = Carrier::plane(apex, (left - apex).cross(right - apex)).facing(apex, onward);
        // The plane of the ball's arc is across the spine, which is not always across the edge.
        let level = |t: Vec3| Some(Vec3::X * plane.distance(tip.section(t.x)?.corner));
        let corner = vanish(level, Vec3::X * past, Vec3::X * NUDGE)?.x;
        self.close_with(tip, (plane, Part::Overrun), [past, past, corner], tip.across(past)?)
    }

    /// `past` says where the two contact lines and the edge meet the closing face.
    fn close_with(
        &mut self,
        tip: &Tip,
        face: (Carrier, Part),
        past: [f64; 3],
        through: Vec<Vec3>,
    ) -> Option<()> {
        let points =
            [tip.point(past[LEFT], 0.0)?, tip.point(past[RIGHT], 1.0)?, tip.section(past[CORNER])?.corner];
        let vertices = points.map(|point| self.patchwork.vertex(point));
        (0..3).for_each(|line| self.stop(tip, line, past[line], vertices[line]));
        let (cap, [left, right, corner]) = (self.patchwork.face(face.0, face.1), vertices);
        self.section_edge(tip, [corner, left], [self.seat(tip, LEFT), cap]);
        self.edge(tip, [left, right], through, [self.surface(tip), cap]);
        self.section_edge(tip, [right, corner], [self.seat(tip, RIGHT), cap]);
        Some(())
    }

    /// Joins two bands whose edges are tangent.
    fn run_on(&mut self, vertex: usize, a: &Tip, b: &Tip) -> Option<()> {
        let [past, other_past] = self.handover(vertex, a, b)?;
        let corner = self.patchwork.vertex(self.hull.vertices[vertex].point);
        let contacts = a.section(past)?.contacts.map(|point| self.patchwork.vertex(point));
        for side in [LEFT, RIGHT] {
            self.stop(a, side, past, contacts[side]);
            self.stop(b, 1 - side, other_past, contacts[side]);
            let seats = [self.seat(a, side), self.seat(b, 1 - side)];
            match side {
                _ if a.face(side) == b.face(1 - side) => self.patchwork.join(seats[0], seats[1]),
                LEFT => self.section_edge(a, [corner, contacts[side]], seats),
                _ => self.section_edge(a, [contacts[side], corner], seats),
            }
        }
        [a, b].into_iter().for_each(|tip| self.stop(tip, CORNER, 0.0, corner));
        self.edge(a, contacts, a.across(past)?, [self.surface(a), self.surface(b)]);
        Some(())
    }

    /// Where two bands have one section: at the vertex, or where a contact passes from one face to the next.
    fn handover(&self, vertex: usize, a: &Tip, b: &Tip) -> Option<[f64; 2]> {
        let agree = |&[past, other]: &[f64; 2]| {
            let apart = |share: f64| Some(a.point(past, share)?.distance(b.point(other, 1.0 - share)?));
            [0.0, 1.0].into_iter().all(|share| apart(share).is_some_and(|apart| apart <= SAME))
        };
        let on_border = |a: &Tip, b: &Tip, side: usize| {
            let faces = [a.face(side), b.face(1 - side)];
            let mut edges =
                self.hull.vertices[vertex].ends.iter().map(|end| (&self.hull.edges[end.edge], end.which));
            let (border, which) = edges.find(|(edge, _)| {
                faces[0] != faces[1] && faces.iter().all(|face| edge.faces.contains(face))
            })?;
            let across = |point: Vec3| {
                let (foot, tangent) =
                    border.curve.at(border.curve.nearest(point, which as f64 * border.length));
                (point - foot).dot(a.carrier(side).normal(foot).cross(tangent))
            };
            let past = a.reaching(side as f64, across)?;
            let target = a.point(past, 1.0 - side as f64)?;
            let miss = |at: Vec3| Some(b.point(at.x, side as f64)? - target);
            Some([past, vanish(miss, Vec3::X * -past, Vec3::X * NUDGE)?.x])
        };
        // The second band is only solved from a guess, which can miss on a tight bend, so each takes its turn as the first.
        let forward = [LEFT, RIGHT].into_iter().filter_map(|side| on_border(a, b, side));
        let backward = [LEFT, RIGHT].into_iter().filter_map(|side| on_border(b, a, side));
        [[0.0; 2]].into_iter().chain(forward).chain(backward.map(|[other, past]| [past, other])).find(agree)
    }

    /// Joins two bands beside an edge that stays sharp.
    fn mitre(&mut self, point: Vec3, a: &Tip, b: &Tip) -> Option<()> {
        let (a, b) = if a.face(LEFT) == b.face(RIGHT) { (*a, *b) } else { (*b, *a) };
        // Where each band comes to the sharp edge.
        let landing = |own: &Tip, other: &Tip| {
            let past = own.reaching(1.0, |at| other.carrier(LEFT).distance(at))?;
            Some((past, own.point(past, 1.0)?))
        };
        let (first, second) = (landing(&a, &b)?, landing(&b.mirrored(), &a.mirrored())?);
        match first.1.distance(point) >= second.1.distance(point) {
            true => self.mitre_by_depth(point, (&a, first), (&b, second)),
            false => self.mitre_by_depth(point, (&b.mirrored(), second), (&a.mirrored(), first)),
        }
    }

    /// The two bands share the left face of `deep`, which comes no less far down the sharp edge than `shallow`.
    fn mitre_by_depth(
        &mut self,
        point: Vec3,
        (deep, deep_landing): (&Tip, (f64, Vec3)),
        (shallow, shallow_landing): (&Tip, (f64, Vec3)),
    ) -> Option<()> {
        let [past, other_past] = deep.crossing(shallow)?;
        let [corner, top, landing] =
            [point, deep.point(past, 0.0)?, deep_landing.1].map(|at| self.patchwork.vertex(at));
        [deep, shallow].into_iter().for_each(|tip| self.stop(tip, CORNER, 0.0, corner));
        self.stop(deep, LEFT, past, top);
        self.stop(shallow, RIGHT, other_past, top);
        self.stop(deep, RIGHT, deep_landing.0, landing);
        self.patchwork.join(self.seat(deep, LEFT), self.seat(shallow, RIGHT));

        // Each point is where a line of the shallow band meets the deep one: past either, and the deep one's share.
        let (mut at, mut through) = (Vec3::new(past, other_past, 0.0), Vec::new());
        let is_even = deep_landing.1.distance(shallow_landing.1) <= SAME;
        for share in inner_shares(ACROSS).chain((!is_even).then_some(1.0)) {
            at.z = if through.is_empty() { share } else { at.z * share / (share - 1.0 / ACROSS as f64) };
            let miss = |at: Vec3| Some(deep.point(at.x, at.z)? - shallow.point(at.y, 1.0 - share)?);
            at = vanish(miss, at, Vec3::splat(-NUDGE)).filter(|at| at.z > 0.0 && at.z < 1.0 + NUDGE)?;
            through.push(deep.point(at.x, at.z)?);
        }
        let (surfaces, seats) =
            ([self.surface(deep), self.surface(shallow)], [self.seat(deep, RIGHT), self.seat(shallow, LEFT)]);
        if is_even {
            self.stop(shallow, LEFT, shallow_landing.0, landing);
            self.edge(deep, [top, landing], through, surfaces);
            self.section_edge(deep, [landing, corner], seats);
            return Some(());
        }

        // What is left of the deep band ends on the shallow one's other face.
        let foot = self.patchwork.vertex(through.pop()?);
        self.edge(deep, [top, foot], through, surfaces);
        let rest = deep.cut_by(shallow.carrier(LEFT), [at.z, 1.0])?;
        if at.y <= shallow_landing.0 {
            self.stop(shallow, LEFT, at.y, foot);
            self.edge(deep, [foot, landing], rest, [surfaces[0], seats[1]]);
            self.section_edge(deep, [landing, corner], seats);
        } else {
            let cap = self.patchwork.face(deep.capping(shallow.carrier(LEFT)), Part::Cap);
            let step = self.patchwork.vertex(shallow_landing.1);
            let on =
                inner_shares(ACROSS).map(|share| shallow.point(mix([shallow_landing.0, at.y], share), 0.0));
            self.stop(shallow, LEFT, shallow_landing.0, step);
            self.edge(deep, [step, foot], on.collect::<Option<_>>()?, [surfaces[1], cap]);
            self.edge(deep, [foot, landing], rest, [surfaces[0], cap]);
            self.section_edge(deep, [landing, step], [seats[0], cap]);
            self.section_edge(deep, [step, corner], seats);
        }
        Some(())
    }

    /// Closes a corner whose edges are all dressed: with a piece of the ball, or with a facet.
    fn ball(&mut self, point: Vec3, tips: &[Tip]) -> Option<()> {
        let corner = self.patchwork.vertex(point);
        let (mut pasts, mut vertices) = (vec![[0.0; 2]; tips.len()], vec![[0; 2]; tips.len()]);
        for (own, tip) in tips.iter().enumerate() {
            let next = tips.iter().position(|next| next.face(RIGHT) == tip.face(LEFT))?;
            [pasts[own][LEFT], pasts[next][RIGHT]] = tip.crossing(&tips[next])?;
            let vertex = self.patchwork.vertex(tip.point(pasts[own][LEFT], 0.0)?);
            (vertices[own][LEFT], vertices[next][RIGHT]) = (vertex, vertex);
            self.patchwork.join(self.seat(tip, LEFT), self.seat(&tips[next], RIGHT));
        }
        let points: Vec<Vec3> = vertices.iter().map(|pair| self.patchwork.point(pair[LEFT])).collect();
        let surface = match (tips[0].band.dressing, tips[0].section(pasts[0][LEFT])?.centre) {
            (Dressing::Blend(radius), Some(centre)) => Carrier::sphere(centre, radius).reversed_if(true),
            _ => Carrier::plane(points[0], (points[1] - points[0]).cross(points[2] - points[0]))
                .facing(points[0], points[0] - point),
        };
        points.iter().all(|&point| surface.distance(point).abs() <= SAME).then_some(())?;
        let face = self.patchwork.face(surface.clone(), Part::Surface);
        for ((tip, past), ends) in tips.iter().zip(pasts).zip(vertices) {
            [LEFT, RIGHT].into_iter().for_each(|side| self.stop(tip, side, past[side], ends[side]));
            self.stop(tip, CORNER, 0.0, corner);
            let through = match tip.band.dressing {
                Dressing::Blend(_) if (past[LEFT] - past[RIGHT]).abs() > SAME => return None,
                Dressing::Blend(_) => tip.across(past[LEFT])?,
                Dressing::Bevel(_) => {
                    let on_facet = |share: f64| {
                        let level = |at: Vec3| Some(Vec3::X * surface.distance(tip.point(at.x, share)?));
                        tip.point(vanish(level, Vec3::X * mix(past, share), Vec3::X * NUDGE)?.x, share)
                    };
                    inner_shares(ACROSS).map(on_facet).collect::<Option<_>>()?
                }
            };
            self.edge(tip, ends, through, [self.surface(tip), face]);
        }
        Some(())
    }
}
