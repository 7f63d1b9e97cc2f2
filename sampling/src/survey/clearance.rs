//! Conditions for ties, from the features' own shapes.
//!
//! Features that overlap have no nearest points. But two convex shapes are apart exactly if their shadows
//! on some line are, and the gap between the shadows is smooth, and negative where they overlap.

use std::collections::BTreeSet;

use cellform_features::Feature;
use cellform_kernel::{Solid, Vec3};

use super::lessons::Firmness;
use super::outline::Outline;
use super::{Lessons, Relation, Site, SolidId, Tie, is_subtractive};
use crate::guard::{Guard, least_wall};
use crate::linear::{Condition, Linear, Source};
use crate::tolerance::{FLAT, ON_SURFACE, SAME_DIRECTION, SATISFIED, SPANNED, STRICT};

/// The most directions in which one program may part two pieces.
const MOST_WAYS: usize = 6;
/// A direction is refined by turns of this many radians at first, and then ever smaller ones.
const FIRST_TURN: f64 = 0.5;
const MOST_TURNS: usize = 120;
/// An opening faces every direction whose cosine with its normal is above this.
const FACING: f64 = 0.7;

/// A convex piece of a solid.
struct Piece {
    solid: SolidId,
    outline: Outline,
    sides: Vec<usize>,
}

/// A direction that turns with one of two solids, as the normal of its face does.
#[derive(Clone, Copy)]
struct Heading {
    world: Vec3,
    holder: usize,
}

fn local(solid: &Solid, direction: Vec3) -> Vec3 {
    let frame = &solid.frame;
    Vec3::new(direction.dot(frame.x()), direction.dot(frame.y()), direction.dot(frame.z()))
}

fn world(solid: &Solid, local: Vec3) -> Vec3 {
    solid.frame.x() * local.x + solid.frame.y() * local.y + solid.frame.z() * local.z
}

/// The greatest `direction . p` over what some sides of a solid's outline sweep.
fn support(solid: &Solid, outline: &Outline, sides: &[usize], direction: Vec3) -> f64 {
    direction.dot(solid.frame.origin()) + outline.support(sides, local(solid, direction))
}

/// The directions in which a solid has flat faces or an axis, both ways.
fn face_directions(solid: &Solid, outline: &Outline) -> Vec<Vec3> {
    let sides = outline.sides.iter().filter(|side| outline.height.is_some() && side.is_straight());
    let normals = sides.filter_map(|side| (side.end - side.start).cross(Vec3::Z).try_normalize());
    let mut all: Vec<Vec3> = Vec::new();
    for direction in
        normals.chain(Vec3::AXES).flat_map(|local| [local, -local]).map(|local| world(solid, local))
    {
        if all.iter().all(|other| other.dot(direction) < SAME_DIRECTION) {
            all.push(direction);
        }
    }
    all
}

/// Turns a direction about some axes for as long as its score rises.
fn refined(mut direction: Vec3, pivots: &[Vec3], score: impl Fn(Vec3) -> f64) -> Vec3 {
    let (mut best, mut turn) = (score(direction), FIRST_TURN);
    for _ in 0..MOST_TURNS {
        let turned =
            pivots.iter().flat_map(|pivot| [turn, -turn].map(|angle| direction.rotate_axis(*pivot, angle)));
        match turned.map(|next| (score(next), next)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((higher, next)) if higher > best + SATISFIED * SPANNED => (best, direction) = (higher, next),
            _ if turn > FLAT => turn /= 2.0,
            _ => break,
        }
    }
    direction
}

impl Site<'_> {
    /// Adds the conditions of all ties. `walled` pairs have exact conditions already, while they keep their tie.
    pub(super) fn clearances(
        &self,
        (guard, lessons): (&Guard, &mut Lessons),
        blamed: &[&Tie],
        walled: &BTreeSet<[String; 2]>,
        conditions: &mut Vec<Condition>,
    ) {
        for (tie, firmness) in lessons.ties.clone() {
            let [Some(a), Some(b)] = tie.features.each_ref().map(|name| self.solved.find(name)) else {
                continue;
            };
            let has_wall = match tie.relation {
                Relation::Apart => is_subtractive(a) && is_subtractive(b),
                Relation::Inside => is_subtractive(a) && !is_subtractive(b),
                Relation::Meeting => false,
            };
            let [first, second] = tie.features.clone();
            let is_walled = walled.contains(&tie.features) || walled.contains(&[second, first]);
            let is_blamed = blamed.contains(&&tie);
            if firmness == Firmness::Refuted || (has_wall && is_walled && !is_blamed) {
                continue;
            }
            let wall = if has_wall { least_wall(self.solved, a, b) } else { 0.0 };
            let margin = if has_wall { guard.margin } else { 0.0 };
            let with_gap = |gap: f64| match tie.relation {
                Relation::Apart => self.apart([a, b], wall.max(margin).max(gap)),
                Relation::Inside => self.inside([a, b], wall.max(gap), margin),
                Relation::Meeting => self.meeting([a, b]).into_iter().collect(),
            };
            let mut found = with_gap(lessons.gap(firmness));
            let room = found.iter().map(|condition| condition.room(self.point)).fold(f64::INFINITY, f64::min);
            if is_blamed && room >= -SATISFIED {
                let is_touching = room < STRICT && firmness == Firmness::Closed;
                lessons.settle(&tie, if is_touching { Firmness::Strict } else { Firmness::Refuted });
                found = if is_touching { with_gap(STRICT) } else { Vec::new() };
            }
            if !is_blamed && tie.relation != Relation::Meeting {
                // Whole shapes may overlap, or stick out, where the part does not mind.
                found.retain(|condition| condition.room(self.point) >= -wall.max(margin) - 2.0 * STRICT);
                for condition in &mut found {
                    let lack = -condition.room(self.point).min(0.0);
                    condition
                        .ways
                        .iter_mut()
                        .flatten()
                        .for_each(|demand| *demand = demand.clone().raised(lack));
                }
            }
            conditions.extend(found);
        }
    }

    fn pieces(&self, feature: Feature) -> Vec<Piece> {
        let of_solid = |(nth, solid): (usize, &Solid)| {
            let all = Outline::of(&solid.shape).map(|outline| (outline.convex_pieces(), outline));
            all.into_iter().flat_map(move |(pieces, outline)| {
                let solid = SolidId { feature: feature.id(), nth };
                pieces.into_iter().map(move |sides| Piece { solid, outline: outline.clone(), sides })
            })
        };
        feature.solids().iter().enumerate().flat_map(of_solid).collect()
    }

    fn reach(&self, piece: &Piece, direction: Vec3) -> f64 {
        support(self.solid(piece.solid), &piece.outline, &piece.sides, direction)
    }

    /// How far the second piece lies beyond the first in a direction.
    fn gap(&self, [a, b]: [&Piece; 2], direction: Vec3) -> f64 {
        -self.reach(b, -direction) - self.reach(a, direction)
    }

    /// A function of the two pieces' supports, less `least`. It is given the direction, and each piece's support.
    fn demand(
        &self,
        pieces: [&Piece; 2],
        heading: Heading,
        least: f64,
        length: impl Fn(Vec3, &dyn Fn(usize, Vec3) -> f64) -> f64,
    ) -> Linear {
        let ids = pieces.map(|piece| piece.solid);
        let held = local(self.solid(ids[heading.holder]), heading.world);
        let measure = |solids: [&Solid; 2]| {
            length(world(solids[heading.holder], held), &|k, direction| {
                let outline = Outline::of(&solids[k].shape);
                outline.map_or(f64::NAN, |outline| support(solids[k], &outline, &pieces[k].sides, direction))
            })
        };
        Linear::through(self.point, measure(ids.map(|id| self.solid(id))) - least, self.slopes(ids, measure))
    }

    fn gap_demand(&self, pieces: [&Piece; 2], heading: Heading, least: f64) -> Linear {
        self.demand(pieces, heading, least, |direction, reach| -reach(1, -direction) - reach(0, direction))
    }

    /// The directions in which two pieces are likeliest to part, and the axes about which to refine them.
    fn headings(&self, pieces: [&Piece; 2]) -> (Vec<Heading>, Vec<Vec3>) {
        let [a, b] = pieces.map(|piece| self.solid(piece.solid));
        let centre = |piece| {
            Vec3::from(Vec3::AXES.map(|axis| self.reach(piece, axis) - self.reach(piece, -axis))) / 2.0
        };
        let (between, across) = (centre(pieces[1]) - centre(pieces[0]), a.frame.z().cross(b.frame.z()));
        let lines =
            [between.reject_from(a.frame.z()), between.reject_from(b.frame.z()), between, across, -across];
        let of_faces = [a, b].into_iter().enumerate().flat_map(|(holder, solid)| {
            face_directions(solid, &pieces[holder].outline)
                .into_iter()
                .map(move |world| Heading { world, holder })
        });
        let others = lines
            .into_iter()
            .filter(|line| line.length() > SPANNED)
            .map(|line| Heading { world: line.normalize(), holder: 0 });
        let pivots = [a.frame.z(), b.frame.z(), a.frame.x(), a.frame.y()];
        (of_faces.chain(others).collect(), pivots.to_vec())
    }

    /// The direction in which two pieces are farthest apart, or overlap least.
    fn widest(&self, pieces: [&Piece; 2], headings: &[Heading], pivots: &[Vec3]) -> Option<Heading> {
        let gap = |direction: Vec3| self.gap(pieces, direction);
        let best = headings.iter().max_by(|a, b| gap(a.world).total_cmp(&gap(b.world)))?;
        Some(Heading { world: refined(best.world, pivots, gap), ..*best })
    }

    fn apart(&self, features @ [a, b]: [Feature; 2], least: f64) -> Vec<Condition> {
        let [first, second] = features.map(|feature| self.pieces(feature));
        let pairs = first.iter().flat_map(|a| second.iter().map(move |b| [a, b]));
        let label = format!("the clearance between `{}` and `{}`", a.name(), b.name());
        let condition = |ways| Condition { label: label.clone(), source: Source::Gap, ways };
        pairs.filter_map(|pieces| self.ways_apart(pieces, least)).map(condition).collect()
    }

    /// None for pieces that no axis can bring together.
    fn ways_apart(&self, pieces: [&Piece; 2], least: f64) -> Option<Vec<Vec<Linear>>> {
        let (mut headings, mut pivots) = self.headings(pieces);
        let is_fixed = |heading: &&Heading| {
            self.gap(pieces, heading.world) > -ON_SURFACE
                && self.gap_demand(pieces, **heading, least).is_constant()
        };
        let fixed: Vec<Vec3> = headings.iter().filter(is_fixed).map(|heading| heading.world).collect();
        if fixed.iter().any(|&direction| self.gap(pieces, direction) > least.max(ON_SURFACE)) {
            return None;
        }
        // A boss and the hole under it are on two sides of one plane. They part only within that plane.
        let flush = fixed.into_iter().find(|&direction| self.gap(pieces, direction) < ON_SURFACE);
        let is_free = |direction: Vec3| flush.is_none_or(|normal| normal.dot(direction).abs() < SPANNED);
        if let Some(normal) = flush {
            headings.retain(|heading| is_free(heading.world));
            pivots = vec![normal];
        }
        let widest = self.widest(pieces, &headings, &pivots)?;
        // Pieces that are apart stay on their sides. Sampling tries the others.
        if self.gap(pieces, widest.world) >= least - SATISFIED {
            return Some(vec![vec![self.gap_demand(pieces, widest, least)]]);
        }
        // Where one axis slides a piece, the best direction for it is the normal at which the two would part.
        let exits = self
            .slides(pieces)
            .into_iter()
            .flat_map(|slide| [slide, -slide])
            .filter(|&slide| is_free(slide))
            .map(|slide| {
                let travel = |direction: Vec3| (least - self.gap(pieces, direction)) / direction.dot(slide);
                let score = |direction: Vec3| {
                    if direction.dot(slide) > SPANNED { -travel(direction) } else { f64::MIN }
                };
                Heading { world: refined(slide, &pivots, score), holder: 0 }
            });
        let mut ways: Vec<(f64, Vec3, Linear)> = Vec::new();
        for heading in [widest].into_iter().chain(exits).chain(headings) {
            if ways.iter().all(|(_, other, _)| other.dot(heading.world) < SAME_DIRECTION) {
                let demand = self.gap_demand(pieces, heading, least);
                let lack = -demand.at(self.point);
                let price = lack.max(SATISFIED) * demand.price(&self.surveyor.variants.space);
                ways.push((price, heading.world, demand));
            }
        }
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = ways.iter().take(MOST_WAYS).filter(|way| way.0.is_finite()).count().max(1);
        Some(ways.into_iter().take(count).map(|(_, _, demand)| vec![demand]).collect())
    }

    /// The unit directions in which single axes move the second piece against the first.
    fn slides(&self, pieces: [&Piece; 2]) -> Vec<Vec3> {
        let mut slides: Vec<(usize, Vec3)> = Vec::new();
        for unit in Vec3::AXES {
            let apart = |[a, b]: [&Solid; 2]| unit.dot(b.frame.origin() - a.frame.origin());
            for (axis, slope) in self.slopes(pieces.map(|piece| piece.solid), apart) {
                match slides.iter_mut().find(|(other, _)| *other == axis) {
                    Some((_, slide)) => *slide += unit * slope,
                    None => slides.push((axis, unit * slope)),
                }
            }
        }
        slides.into_iter().map(|(_, slide)| slide.normalize()).collect()
    }

    /// One condition for each side of the host that the guest is not meant to reach. Those that the
    /// guest has passed get the margin too.
    fn inside(&self, [guest, host]: [Feature; 2], least: f64, margin: f64) -> Vec<Condition> {
        let volume = |id: &SolidId| self.solid(*id).volume().unwrap_or(0.0);
        let solids = (0..host.solids().len()).map(|nth| SolidId { feature: host.id(), nth });
        let Some(id) = solids.max_by(|a, b| volume(a).total_cmp(&volume(b))) else { return Vec::new() };
        let Some(outline) = Outline::of(&self.solid(id).shape) else { return Vec::new() };
        let whole = Piece { solid: id, sides: (0..outline.sides.len()).collect(), outline };
        let planes = guest.faces().filter(|face| face.is_opening()).filter_map(|face| face.plane());
        // What adds material, or lies in a feature that removes it, is beyond its seat either way.
        let is_cut = is_subtractive(guest) && !is_subtractive(host);
        let open: Vec<Vec3> =
            planes.flat_map(|plane| [-plane.air, if is_cut { -plane.air } else { plane.air }]).collect();

        let (solid, mut conditions) = (self.solid(id), Vec::new());
        for piece in &self.pieces(guest) {
            let room = |direction: Vec3| self.reach(&whole, direction) - self.reach(piece, direction);
            let mut directions = face_directions(solid, &whole.outline);
            if whole.outline.height.is_none() || whole.outline.sides.iter().any(|side| !side.is_straight()) {
                let closed = directions
                    .iter()
                    .filter(|&&direction| open.iter().all(|open| open.dot(direction) < FACING));
                let tightest = closed
                    .filter(|direction| direction.dot(solid.frame.z()).abs() < FACING)
                    .min_by(|a, b| room(**a).total_cmp(&room(**b)));
                directions.extend(
                    tightest.map(|&start| refined(start, &[solid.frame.z()], |direction| -room(direction))),
                );
            }
            for world in directions
                .into_iter()
                .filter(|&direction| open.iter().all(|open| open.dot(direction) < FACING))
            {
                let least = if room(world) < 0.0 { least.max(margin) } else { least };
                let demand =
                    self.demand([piece, &whole], Heading { world, holder: 1 }, least, |direction, reach| {
                        reach(1, direction) - reach(0, direction)
                    });
                let side = host.faces().find(|face| {
                    face.plane().is_some_and(|plane| {
                        plane.air.dot(world) * if is_subtractive(host) { -1.0 } else { 1.0 } > SAME_DIRECTION
                    })
                });
                let side = side.map(|face| format!(".{}", face.name())).unwrap_or_default();
                let label = format!("the room for `{}` within `{}{side}`", guest.name(), host.name());
                conditions.push(Condition::new(label, Source::Overlap, demand));
            }
        }
        conditions
    }

    /// The pieces that are nearest to each other must overlap.
    fn meeting(&self, features @ [a, b]: [Feature; 2]) -> Option<Condition> {
        let [first, second] = features.map(|feature| self.pieces(feature));
        let demands = first.iter().flat_map(|a| second.iter().map(move |b| [a, b])).filter_map(|pieces| {
            let (headings, pivots) = self.headings(pieces);
            Some(self.gap_demand(pieces, self.widest(pieces, &headings, &pivots)?, -STRICT).negated())
        });
        let demand = demands.max_by(|a, b| a.at(self.point).total_cmp(&b.at(self.point)))?;
        Some(Condition::new(
            format!("the meeting of `{}` and `{}`", a.name(), b.name()),
            Source::Overlap,
            demand,
        ))
    }
}
