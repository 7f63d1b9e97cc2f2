//! Blends and bevels along whole chains of edges, as the operations `blend` and `bevel` make them.
//!
//! An operation decides its own ends and corners, so its tool here is only near enough to account for the samples of
//! its faces. The kernel's comparison tells whether the operation really gives them.

use std::f64::consts::PI;

use cellform_kernel::{CurveGeometry, Frame, Nature, Vec3};
use glam::DVec2;

use super::dressings::arc_through;
use crate::outline::{HalfPlane, Outline, Side};
use crate::part::samples::Samples;
use crate::part::{Bend, Part, Surface};
use crate::space::{Axis, Span, level};
use crate::tolerance::{LEAST_SIZE, LENGTH, parallel, same};
use crate::tool::{Operation, Piece, Tool};

/// The least and the greatest angle, in radians, through which a dressed edge turns.
const TURNS: [f64; 2] = [0.15, 2.7];

/// How far a straight strip runs on towards a flat face that stops it, in widths of its section.
const OVERRUN: f64 = 3.0;

/// A flat face between two that turn by more than this, in radians, is rather a side of a hexagon than a bevel.
const SHARPEST_BEVEL: f64 = 2.0;

/// A face that could have been made on one edge, which is straight or an arc.
pub struct Strip {
    face: usize,
    nature: Nature,
    is_blend: bool,
    /// The angle through which the faces beside it turn.
    turn: f64,
    size: f64,
    /// A point on the edge that it took the place of.
    near: Vec3,
    /// The faces on each side.
    flanks: [usize; 2],
    pieces: Vec<Piece>,
}

/// How the section of a strip is swept: along a frame's z axis or about it.
#[derive(Clone, Copy)]
struct Sweep {
    frame: Frame,
    is_turned: bool,
}

impl Sweep {
    fn section(&self, point: Vec3) -> DVec2 {
        if self.is_turned {
            Axis::of(&self.frame).meridian(point)
        } else {
            self.frame.to_local(point).truncate()
        }
    }

    /// The direction in the section's x axis, at a point.
    fn across(&self, point: Vec3) -> Vec3 {
        if self.is_turned {
            level(&self.frame, self.frame.to_local(point).truncate().normalize_or_zero())
        } else {
            self.frame.x()
        }
    }

    fn up(&self) -> Vec3 {
        if self.is_turned { self.frame.z() } else { self.frame.y() }
    }

    /// What a vector at a point has in the section.
    fn direction(&self, vector: Vec3, point: Vec3) -> DVec2 {
        DVec2::new(vector.dot(self.across(point)), vector.dot(self.up()))
    }

    fn runs_along(&self, curve: &CurveGeometry) -> bool {
        match curve {
            CurveGeometry::Line { direction, .. } => !self.is_turned && parallel(*direction, self.frame.z()),
            CurveGeometry::Circle { frame, .. } => {
                self.is_turned && Axis::of(&self.frame).is_same_line(&Axis::of(frame))
            }
            _ => false,
        }
    }
}

fn sweeps(part: &Part, face: usize) -> Vec<Sweep> {
    let along = |point: Vec3, direction: Vec3, is_turned| Sweep {
        frame: part.frame_along(point, part.upright(direction)),
        is_turned,
    };
    match part.faces[face].surface {
        Surface::Cylinder { axis, .. } => vec![along(axis.point, axis.direction, false)],
        Surface::Cone { axis, .. } => vec![along(axis.point, axis.direction, true)],
        Surface::Round { axis, major, .. } if major != 0.0 => vec![along(axis.point, axis.direction, true)],
        Surface::Plane { .. } => {
            let mut found: Vec<Sweep> = Vec::new();
            for direction in part.faces[face].edges().take(12).filter_map(|edge| part.edges[edge].direction())
            {
                let is_new = !found.iter().any(|known| parallel(known.frame.z(), direction));
                found.extend(is_new.then(|| along(Vec3::ZERO, direction, false)));
            }
            found
        }
        _ => Vec::new(),
    }
}

/// The half-spaces of a sector that holds the points, in two pieces if it is over half a turn.
fn sectors(frame: &Frame, points: &[Vec3]) -> Vec<Vec<(Vec3, f64)>> {
    let points: Vec<DVec2> = points
        .iter()
        .map(|&point| frame.to_local(point).truncate())
        .filter(|point| point.length() > LEAST_SIZE)
        .collect();
    let unit: Vec<DVec2> = points.iter().map(|point| point.normalize()).collect();
    let Some(arc) = arc_through(DVec2::ZERO, &unit).filter(|arc| arc.sweep() < 1.8 * PI) else {
        return vec![Vec::new()];
    };
    let limit = |normal: DVec2| (level(frame, normal), level(frame, normal).dot(frame.origin()));
    [[0.0, 0.5], [0.5, 1.0]]
        .map(|[from, to]| vec![limit(arc.at(from).perp()), limit(-arc.at(to).perp())])
        .to_vec()
}

fn strip(part: &Part, index: usize, sweep: Sweep) -> Option<Strip> {
    let face = &part.faces[index];
    let rails = face.edges().map(|edge| &part.edges[edge]).filter(|edge| sweep.runs_along(&edge.curve));
    let rails: Vec<_> = rails.map(|edge| (edge, sweep.section(edge.points[0]))).collect();
    let pairs = rails.iter().flat_map(|a| rails.iter().map(move |b| [*a, *b]));
    let ends = pairs.max_by(|a, b| a[0].1.distance(a[1].1).total_cmp(&b[0].1.distance(b[1].1)))?;
    let ([(first, start), (second, end)], is_blend) =
        (ends, !matches!(face.surface, Surface::Plane { .. } | Surface::Cone { .. }));
    (first.bend == second.bend && (first.bend == Bend::Smooth) == is_blend).then_some(())?;
    let [before, after] = ends.map(|(edge, point)| {
        let normal = part.normal(edge.beyond(index), edge.points[0]);
        HalfPlane::through(point, sweep.direction(normal, edge.points[0]))
    });
    let (corner, turn) = (before.corner(&after)?, before.normal.angle_to(after.normal));
    let is_convex = after.height(start) < 0.0;
    let is_even = (corner.distance(start) - corner.distance(end)).abs() <= 10.0 * LENGTH;
    let outward = sweep.direction(part.normal(index, first.points[0]), first.points[0]);
    let is_between =
        is_blend || [first.bend == Bend::Convex, outward.dot(corner - start) > 0.0] == [is_convex; 2];
    (is_even && is_between && (TURNS[0]..TURNS[1]).contains(&turn.abs())).then_some(())?;
    let size = match face.surface {
        Surface::Cylinder { radius, .. } | Surface::Round { minor: radius, .. } => radius,
        _ => corner.distance(start),
    };
    let side = Side::new(start, end, if is_blend { (turn / 4.0).tan() } else { 0.0 });
    (!is_blend || (side.circle?.1 - size).abs() < 1e-4 * size).then_some(())?;
    let (nature, outline) = (
        if is_convex { Nature::Remove } else { Nature::Add },
        Outline::new([side, Side::line(end, corner)])?,
    );
    let longer = [first, second].into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let middle =
        longer.points[longer.points.len() / 2].midpoint(longer.points[(longer.points.len() - 1) / 2]);
    let shift = corner - sweep.section(middle);
    let near = middle + sweep.across(middle) * shift.x + sweep.up() * shift.y;
    // It stops at each flat face at its ends that it does not reach past.
    let stops = face
        .edges()
        .filter(|&edge| !sweep.runs_along(&part.edges[edge].curve) && part.edges[edge].bend != Bend::Smooth);
    let stops = stops.filter_map(|edge| {
        let (normal, offset) = part.faces[part.edges[edge].beyond(index)].plane()?;
        let heights = part.face_extent(index, normal);
        if same(heights.low, offset) {
            Some((normal, offset))
        } else {
            same(heights.high, offset).then_some((-normal, -offset))
        }
    });
    let stops: Vec<(Vec3, f64)> = stops.collect();
    let pieces = if sweep.is_turned {
        let tool = Tool::turned(nature, &sweep.frame, outline)?;
        let piece = |limits: Vec<_>| Piece { tool: tool.clone(), limits: [limits, stops.clone()].concat() };
        sectors(&sweep.frame, &face.points).into_iter().map(piece).collect()
    } else {
        let (heights, start) =
            (part.face_extent(index, sweep.frame.z()), sweep.frame.origin().dot(sweep.frame.z()));
        // Under a slanted end, the corner reaches further than the face.
        let beyond = |sign: f64| {
            let is_stopped = stops.iter().any(|stop| sign * stop.0.dot(sweep.frame.z()) < -0.05);
            if is_stopped { OVERRUN * outline.bounds.min.distance(outline.bounds.max) } else { 0.0 }
        };
        let heights = Span::new(heights.low - start - beyond(-1.0), heights.high - start + beyond(1.0));
        vec![Piece { tool: Tool::extruded(nature, &sweep.frame, &outline, heights)?, limits: stops }]
    };
    let flanks = [first, second].map(|edge| edge.beyond(index));
    Some(Strip { face: index, nature, is_blend, turn: turn.abs(), size, near, flanks, pieces })
}

pub fn strips(part: &Part) -> Vec<Strip> {
    (0..part.faces.len())
        .flat_map(|face| sweeps(part, face).into_iter().filter_map(move |sweep| strip(part, face, sweep)))
        .collect()
}

/// What may have been put into inside edges after they were cut.
pub struct Fillings {
    /// For each face of the part.
    pub faces: Vec<bool>,
    /// For each sample, whether its point in the material is within one.
    pub samples: Vec<bool>,
}

impl Fillings {
    pub fn of(part: &Part, samples: &Samples, strips: &[Strip]) -> Fillings {
        let mut found =
            Fillings { faces: vec![false; part.faces.len()], samples: vec![false; samples.faces.len()] };
        for strip in strips
            .iter()
            .filter(|strip| strip.nature == Nature::Add && (strip.is_blend || strip.turn < SHARPEST_BEVEL))
        {
            found.faces[strip.face] = true;
            let beside = part.neighbours(strip.face).map(|(face, _)| face).chain([strip.face]);
            for sample in beside.flat_map(|face| samples.of_face[face].0.clone()) {
                found.samples[sample] |=
                    strip.pieces.iter().any(|piece| piece.contains(samples.points[2 * sample]));
            }
        }
        for (face, own) in part.faces.iter().enumerate() {
            let is_ball = matches!(own.surface, Surface::Round { major: 0.0, .. }) && own.is_hollow;
            if is_ball
                && part.neighbours(face).any(|(other, bend)| bend == Bend::Smooth && found.faces[other])
            {
                found.samples[samples.of_face[face].0.clone()].fill(true);
            }
        }
        found
    }
}

/// What a ball takes from the corner where blends meet, or adds to it.
fn ball(part: &Part, index: usize, strip: &Strip) -> Option<Piece> {
    let face = &part.faces[index];
    let Surface::Round { axis, major: 0.0, minor } = face.surface else { return None };
    (same(minor, strip.size) && face.is_hollow == (strip.nature == Nature::Add)).then_some(())?;
    let middle = face.points.iter().map(|&point| point - axis.point).sum::<Vec3>();
    let limits = face.edges().filter_map(|edge| match part.edges[edge].curve {
        CurveGeometry::Circle { frame, .. } => {
            Some((frame.z() * frame.z().dot(middle).signum(), frame.origin()))
        }
        _ => None,
    });
    let half = |radius: f64| Side::new(DVec2::NEG_Y * radius, DVec2::Y * radius, 1.0);
    let shell = Outline::new([half(1.5 * minor), half(minor).reversed()])?;
    let tool = Tool::turned(strip.nature, &part.frame_along(axis.point, axis.direction), shell)?;
    Some(Piece { tool, limits: limits.map(|(normal, point)| (normal, normal.dot(point))).collect() })
}

/// One tool for each set of strips that run into each other smoothly, or through a ball.
pub fn propose(part: &Part, strips: &[Strip], tools: &mut Vec<Tool>) {
    let mut is_taken = vec![false; strips.len()];
    for first in 0..strips.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let own = &strips[first];
        let (mut chain, mut balls, mut pieces) = (vec![own], Vec::new(), Vec::new());
        let mut reached = vec![(own.face, own.flanks)];
        while let Some((face, flanks)) = reached.pop() {
            for (next, _) in
                part.neighbours(face).filter(|&(next, bend)| bend == Bend::Smooth && !flanks.contains(&next))
            {
                let goes_on = |other: &Strip| {
                    other.face == next
                        && (other.nature, other.is_blend) == (own.nature, own.is_blend)
                        && same(other.size, own.size)
                        && !other.flanks.contains(&face)
                };
                if let Some(place) =
                    (0..strips.len()).find(|&place| !is_taken[place] && goes_on(&strips[place]))
                {
                    is_taken[place] = true;
                    chain.push(&strips[place]);
                    reached.push((next, strips[place].flanks));
                } else if let Some(piece) =
                    ball(part, next, own).filter(|_| own.is_blend && !balls.contains(&next))
                {
                    balls.push(next);
                    pieces.push(piece);
                    reached.push((next, [next; 2]));
                }
            }
        }
        // An operation follows tangent edges by itself, but not round a ball.
        let named = if balls.is_empty() { &chain[..1] } else { &chain[..] };
        let edges = named.iter().map(|strip| (strip.near, strip.flanks)).collect();
        pieces.extend(chain.iter().flat_map(|strip| strip.pieces.iter().cloned()));
        tools.extend(Tool::operation(Operation { is_blend: own.is_blend, size: own.size, edges, pieces }));
    }
}
