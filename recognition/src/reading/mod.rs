//! Reads a tool as a class of the library, by its shape and by which of its faces show.

mod boxes;
mod polygons;
mod rounded;
mod turned;

use std::f64::consts::TAU;

use cellform_kernel::{Frame, Nature, Vec3};
use glam::DVec2;

use crate::Kind;
use crate::outline::{Outline, Side};
use crate::part::Part;
use crate::space::{Span, frame, level};
use crate::tolerance::{TANGENT, TIDYING, same};
use crate::tool::Tool;

/// What a feature of the library costs. Of two lists of features, the cheaper is the better reading.
const LIBRARY: f64 = 1.0;

/// What a blend or a bevel costs. Where a chamfer or a round does the same, that is quicker to evaluate.
const OPERATION: f64 = 1.3;

/// What a plain shape costs, and each side of its outline.
const PLAIN: [f64; 2] = [1.3, 0.35];

/// What each side of the stock's outline costs, if it is extruded or turned. An extrusion must cost more than a
/// block with the same chamfers.
const STOCK_SIDE: [f64; 2] = [0.6, 0.3];

/// A little more than a hole.
const BORE_IN_STOCK: f64 = 1.4;

/// How much more it costs to add material than to cut it.
const ADDING: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exposure {
    /// Some of it is a face of the part.
    Shown,
    Open,
    /// A wall that other features have taken away.
    Lost,
}

/// An entry of a model, before it has a name and is placed from others.
#[derive(Clone, Debug)]
pub struct Reading {
    pub class: &'static str,
    pub sizes: Vec<(&'static str, f64)>,
    pub profile: Option<Outline>,
    pub frame: Frame,
    pub kind: Kind,
    /// Faces of the tool that are of another kind than the whole, such as a countersink.
    pub exceptions: Vec<(usize, Kind)>,
    pub cost: f64,
}

impl Reading {
    fn new(class: &'static str, kind: Kind, frame: Frame, sizes: &[(&'static str, f64)]) -> Reading {
        Reading {
            class,
            sizes: sizes.to_vec(),
            profile: None,
            frame,
            kind,
            exceptions: Vec::new(),
            cost: LIBRARY,
        }
    }

    /// Gives a size unless it has its default.
    fn or_default(mut self, name: &'static str, value: f64, default: f64) -> Reading {
        self.sizes.extend(((value - default).abs() > TIDYING).then_some((name, value)));
        self
    }

    fn costing(self, cost: f64) -> Reading {
        Reading { cost, ..self }
    }

    pub fn kind_of(&self, face: usize) -> Kind {
        self.exceptions
            .iter()
            .find(|exception| exception.0 == face)
            .map_or(self.kind, |exception| exception.1)
    }

    pub fn size(&self, name: &str) -> Option<f64> {
        self.sizes.iter().find(|size| size.0 == name).map(|size| size.1)
    }

    /// Whether it is a bare shape, which may have either nature.
    pub fn is_plain(&self) -> bool {
        ["block", "cylinder", "cone", "sphere", "torus", "prism", "revolve"].contains(&self.class)
    }
}

/// A tool, with what the part shows of it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub part: &'a Part,
    pub tool: &'a Tool,
    /// For each face of the tool.
    pub faces: &'a [Exposure],
}

impl Subject<'_> {
    pub fn read(self) -> Reading {
        if let Some(operation) = &self.tool.operation {
            let (class, kind, key) = match operation.is_blend {
                true => ("blend", Kind::Round, "radius"),
                false => ("bevel", Kind::Chamfer, "size"),
            };
            return Reading::new(class, kind, Frame::IDENTITY, &[(key, operation.size)]).costing(OPERATION);
        }
        let reading = match self.tool.heights {
            None => turned::read(self),
            Some(_) if self.tool.outline.sides.iter().all(|side| side.is_line()) => polygons::read(self),
            Some(_) => rounded::read(self),
        };
        let adding = if self.tool.nature == Nature::Add { ADDING } else { 0.0 };
        Reading { cost: reading.cost + adding, ..reading }
    }

    pub fn read_as_stock(self) -> Reading {
        let reading = match self.tool.heights {
            None => turned::stock(self),
            Some(_) => {
                boxes::block(self).or_else(|| rounded::block(self)).unwrap_or_else(|| self.prism(Kind::Stock))
            }
        };
        let sides = reading.profile.as_ref().map_or(0, |profile| profile.sides.len());
        // A bore that is drawn in a turned profile is no hole that could be moved.
        let has_bore =
            self.tool.heights.is_none() && reading.class == "revolve" && self.tool.outline.bounds.min.x > 0.0;
        let cost = LIBRARY
            + if has_bore { BORE_IN_STOCK } else { 0.0 }
            + STOCK_SIDE[usize::from(self.tool.heights.is_none())] * sides as f64;
        let exceptions = self.tool.heights.map(|_| self.round_corners()).unwrap_or_default();
        Reading { kind: Kind::Stock, exceptions, cost, ..reading }
    }

    fn is_cut(self) -> bool {
        self.tool.nature == Nature::Remove
    }

    fn is_open(self, face: usize) -> bool {
        self.faces[face] == Exposure::Open
    }

    /// The outward normal of a flat face of an extrusion.
    fn outward(self, face: usize) -> Vec3 {
        let (sides, own) = (&self.tool.outline.sides, &self.tool.frame);
        let cap = if face == sides.len() { -own.z() } else { own.z() };
        sides.get(face).map_or(cap, |side| level(own, -side.direction().perp()))
    }

    /// The sides of the outline that are open.
    fn open_sides(self) -> Vec<usize> {
        (0..self.tool.outline.sides.len()).filter(|&side| self.is_open(side)).collect()
    }

    /// How many of an extrusion's ends are not open.
    fn floors(self) -> usize {
        (self.tool.outline.sides.len()..self.faces.len()).filter(|&cap| !self.is_open(cap)).count()
    }

    /// Along an extrusion, away from its floor.
    fn up(self) -> Vec3 {
        let bottom = self.tool.outline.sides.len();
        if self.is_open(bottom) && !self.is_open(bottom + 1) {
            -self.tool.frame.z()
        } else {
            self.tool.frame.z()
        }
    }

    /// A point of the outline, in the world, at the end that `up` points to.
    fn at_top(self, point: DVec2) -> Vec3 {
        let (up, low) = (self.up(), self.tool.frame.to_world(point.extend(0.0)));
        low + up * (self.tool.extent(up).high - low.dot(up))
    }

    fn length(self, direction: Vec3) -> f64 {
        self.tool.extent(direction).length()
    }

    /// The frame in the middle of the tool's top, and the tool's size in it.
    fn centred(self, z: Vec3, x: Vec3) -> (Frame, [f64; 3]) {
        let axes = [x, z.cross(x), z];
        let [along, across, up]: [Span; 3] = axes.map(|axis| self.tool.extent(axis));
        let origin = axes[0] * along.middle() + axes[1] * across.middle() + z * up.high;
        (frame(origin, z, x), [along, across, up].map(Span::length))
    }

    /// Of the turns of `x` about `z` under which a shape stays the same, the nearest to the part's own axis.
    fn least_turned(self, z: Vec3, x: Vec3, symmetry: u32) -> Vec3 {
        let own = self.part.frame_along(Vec3::ZERO, z);
        // The tilt settles a quarter turn either way.
        let aim = own.x() + 0.01 * (self.part.axes.x() + self.part.axes.y() + self.part.axes.z());
        let turned = (0..symmetry).map(|step| match 2 * step {
            0 => x,
            half if half == symmetry => -x,
            _ => x.rotate_axis(z, TAU * f64::from(step) / f64::from(symmetry)),
        });
        turned.max_by(|a, b| a.dot(aim).total_cmp(&b.dot(aim))).unwrap_or(x)
    }

    /// The arcs of less than half a turn that join two lines smoothly.
    fn round_corners(self) -> Vec<(usize, Kind)> {
        let sides = &self.tool.outline.sides;
        let is_corner = |&side: &usize| {
            let [before, own, after] = [sides.len() - 1, 0, 1].map(|step| sides[(side + step) % sides.len()]);
            let is_smooth = |line: Side, share: f64| {
                line.is_line() && line.direction().distance(own.tangent(share)) < TANGENT
            };
            !own.is_line() && own.bulge.abs() < 0.99 && is_smooth(before, 0.0) && is_smooth(after, 1.0)
        };
        (0..sides.len()).filter(is_corner).map(|side| (side, Kind::Round)).collect()
    }

    /// A plain extrusion, with its origin at the least corner of its box.
    fn prism(self, kind: Kind) -> Reading {
        let (tool, heights) = (self.tool, self.tool.heights.unwrap_or(Span::EMPTY));
        let corner = tool.outline.bounds.min;
        let own = frame(tool.frame.to_world(corner.extend(heights.low)), tool.frame.z(), tool.frame.x());
        let profile = tool.outline.mapped(|point| point - corner).unwrap_or_else(|| tool.outline.clone());
        let plain = Reading::new("prism", kind, own, &[("height", heights.length())]);
        Reading { exceptions: self.round_corners(), ..plain.with_profile(profile) }
    }

    /// The frame of a chamfer, round or fillet whose face is this side of three, its two legs, and the angle
    /// between them in degrees.
    fn on_edge(self, side: usize) -> (Frame, [f64; 2], f64) {
        let sides = &self.tool.outline.sides;
        let corner = sides[(side + 2) % 3].start;
        let legs = [sides[side].start, sides[side].end].map(|end| level(&self.tool.frame, end - corner));
        let sign = if self.is_cut() { -1.0 } else { 1.0 };
        let up = |first: usize| (legs[1 - first].reject_from(legs[first]) * sign).normalize_or_zero();
        let rank = |first: usize| {
            up(first).dot(self.part.axes.z()).abs() + 0.1 * up(first).dot(self.part.axes.y()).abs()
        };
        let first = usize::from(rank(1) > rank(0));
        let middle = self.tool.frame.to_world(corner.extend(self.tool.heights.map_or(0.0, Span::middle)));
        let own = frame(middle, up(first), legs[first].normalize_or_zero().cross(up(first)));
        let wedge = legs[0].cross(legs[1]).length().atan2(legs[0].dot(legs[1])).to_degrees();
        (own, [legs[first].length(), legs[1 - first].length()], wedge)
    }

    /// The frame of a step out of a square corner, which is across from this side of three, and its two legs.
    fn in_corner(self, side: usize) -> Option<(Frame, [f64; 2])> {
        let sides = &self.tool.outline.sides;
        let (corner, up) = (sides[(side + 2) % 3].start, self.up());
        let mut legs = [sides[side].start, sides[side].end].map(|end| level(&self.tool.frame, end - corner));
        if legs[0].cross(legs[1]).dot(up) < 0.0 {
            legs.reverse();
        }
        let is_square = same(legs[0].normalize().dot(legs[1]), 0.0);
        is_square.then(|| (frame(self.at_top(corner), up, legs[0]), legs.map(Vec3::length)))
    }

    /// The frame of a slot that is open through this side, and its length, width and depth. Its x axis points
    /// to the closed end, if there is one.
    fn along_slot(self, top: usize) -> (Frame, [f64; 3]) {
        let x = if self.floors() == 0 { self.tool.frame.z() } else { -self.up() };
        self.centred(self.outward(top), x)
    }
}

impl Reading {
    fn with_profile(self, profile: Outline) -> Reading {
        let cost = PLAIN[0] + PLAIN[1] * profile.sides.len() as f64;
        Reading { profile: Some(profile), cost, ..self }
    }
}
