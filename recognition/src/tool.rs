//! A solid that may be one of the part's features: an outline that is extruded or turned.

use std::f64::consts::TAU;
use std::rc::Rc;

use cellform_kernel::{Frame, Nature, Shape, Vec3};
use glam::DVec2;

use crate::outline::Outline;
use crate::space::{Axis, Extent, Span, flat, frame};
use crate::tolerance::{LEAST_SIZE, LENGTH, grain};

#[derive(Clone, Debug)]
pub struct Tool {
    pub nature: Nature,
    pub frame: Frame,
    /// In xy if it is extruded, and in (radius, z) if it is turned about z.
    pub outline: Outline,
    /// Between which it is extruded. None if it is turned.
    pub heights: Option<Span>,
    /// What speaks against it, in features, beyond its shape.
    pub penalty: f64,
    /// If there is one, the solid is that, and the frame and outline are just those of its first piece.
    pub operation: Option<Rc<Operation>>,
}

/// A blend or a bevel of some edges.
#[derive(Debug)]
pub struct Operation {
    pub is_blend: bool,
    pub size: f64,
    /// A point on each, and the faces of the part that met there.
    pub edges: Vec<(Vec3, [usize; 2])>,
    pub pieces: Vec<Piece>,
}

/// What a tool has within half-spaces, each of which is where `normal . p` is at least an offset.
#[derive(Clone, Debug)]
pub struct Piece {
    pub tool: Tool,
    pub limits: Vec<(Vec3, f64)>,
}

impl Piece {
    pub fn contains(&self, point: Vec3) -> bool {
        self.limits.iter().all(|&(normal, offset)| normal.dot(point) >= offset) && self.tool.contains(point)
    }
}

impl Tool {
    /// A circle gives a turned tool.
    pub fn extruded(nature: Nature, home: &Frame, outline: &Outline, heights: Span) -> Option<Tool> {
        if let Some((centre, radius)) = outline.as_circle() {
            return Tool::ring(nature, home, centre, Span::new(0.0, radius), heights);
        }
        let tool = || Tool {
            nature,
            frame: *home,
            outline: outline.clone(),
            heights: Some(heights),
            penalty: 0.0,
            operation: None,
        };
        (heights.length() > LEAST_SIZE && heights.length().is_finite()).then(tool)
    }

    pub fn ring(nature: Nature, home: &Frame, centre: DVec2, radii: Span, heights: Span) -> Option<Tool> {
        let own = frame(home.to_world(centre.extend(0.0)), home.z(), home.x());
        Tool::turned(nature, &own, Outline::rectangle(radii, heights)?)
    }

    pub fn turned(nature: Nature, frame: &Frame, outline: Outline) -> Option<Tool> {
        (outline.bounds.min.x >= -LENGTH).then_some(Tool {
            nature,
            frame: *frame,
            outline,
            heights: None,
            penalty: 0.0,
            operation: None,
        })
    }

    pub fn operation(operation: Operation) -> Option<Tool> {
        let first = operation.pieces.first()?.tool.clone();
        Some(Tool { operation: Some(Rc::new(operation)), ..first })
    }

    pub fn penalised(self, penalty: f64) -> Tool {
        Tool { penalty: self.penalty + penalty, ..self }
    }

    /// Whether its outline is simple, so that the kernel takes it.
    pub fn is_sound(&self) -> bool {
        self.outline.sides.len() <= 3 && self.outline.sides.iter().all(|side| side.is_line())
            || Shape::Prism { profile: self.outline.profile(), height: 1.0 }.validate().is_ok()
    }

    fn section_point(&self, local: Vec3) -> DVec2 {
        match self.heights {
            Some(_) => local.truncate(),
            // A point on the axis would be on the outline.
            None => DVec2::new(local.truncate().length().max(LENGTH), local.z),
        }
    }

    pub fn contains(&self, point: Vec3) -> bool {
        if let Some(operation) = &self.operation {
            return operation.pieces.iter().any(|piece| piece.contains(point));
        }
        let local = self.frame.to_local(point);
        self.heights.is_none_or(|heights| heights.low < local.z && local.z < heights.high)
            && self.outline.contains(self.section_point(local))
    }

    /// One for each side of the outline, and then the bottom and top of an extrusion.
    pub fn face_count(&self) -> usize {
        self.outline.sides.len() + if self.heights.is_some() { 2 } else { 0 }
    }

    /// The face that a segment leaves it through, given the end that is outside.
    pub fn face_towards(&self, outside: Vec3) -> usize {
        let local = self.frame.to_local(outside);
        match self.heights {
            Some(heights) if local.z <= heights.low => self.outline.sides.len(),
            Some(heights) if local.z >= heights.high => self.outline.sides.len() + 1,
            _ => self.outline.nearest(self.section_point(local)).0,
        }
    }

    /// The least and greatest `direction . p`. It is exact along and across the z axis, and may be too wide otherwise.
    pub fn extent(&self, direction: Vec3) -> Span {
        if let Some(operation) = &self.operation {
            return operation
                .pieces
                .iter()
                .fold(Span::EMPTY, |all, piece| all.union(piece.tool.extent(direction)));
        }
        let (across, along) = (flat(&self.frame, direction), self.frame.z().dot(direction));
        let bounds = self.outline.bounds;
        let (level, heights) = match self.heights {
            Some(heights) => (self.outline.extent(across.normalize_or(DVec2::X)), heights),
            None => (Span::new(-bounds.max.x, bounds.max.x), Span::new(bounds.min.y, bounds.max.y)),
        };
        let (rise, start) =
            (Span::of([heights.low * along, heights.high * along]), self.frame.origin().dot(direction));
        Span::new(
            start + level.low * across.length() + rise.low,
            start + level.high * across.length() + rise.high,
        )
    }

    pub fn bounds(&self) -> Extent {
        let [x, y, z] = Vec3::AXES.map(|axis| self.extent(axis));
        Extent { min: Vec3::new(x.low, y.low, z.low), max: Vec3::new(x.high, y.high, z.high) }
    }

    /// Roughly, for a turned one.
    pub fn volume(&self) -> f64 {
        let bounds = self.outline.bounds;
        self.outline.area() * self.heights.map_or(TAU * bounds.min.midpoint(bounds.max).x, Span::length)
    }

    pub fn axis(&self) -> Option<Axis> {
        (self.heights.is_none() && self.operation.is_none()).then(|| Axis::of(&self.frame))
    }

    /// Points, each with a radius, that only the same solid has as well.
    pub fn landmarks(&self) -> Vec<(Vec3, f64)> {
        if let Some(operation) = &self.operation {
            return operation.edges.iter().map(|edge| (edge.0, operation.size)).collect();
        }
        let sides = self.outline.sides.iter();
        let points = sides.flat_map(|side| [side.start].into_iter().chain(side.circle.map(|_| side.at(0.5))));
        match self.heights {
            Some(heights) => {
                let ends = |point: DVec2| {
                    [heights.low, heights.high].map(|z| (self.frame.to_world(point.extend(z)), 0.0))
                };
                points.flat_map(ends).collect()
            }
            None => points.map(|point| (self.frame.to_world(Vec3::Z * point.y), point.x)).collect(),
        }
    }

    /// The middle of a face, or for a turned one its foot on the axis. None for an operation.
    pub fn middle_of(&self, face: usize) -> Option<Vec3> {
        let sides = &self.outline.sides;
        let local = match (self.heights, sides.get(face)) {
            (Some(heights), Some(side)) => side.at(0.5).extend(heights.middle()),
            (Some(Span { low, high }), None) => {
                let corners = sides.iter().map(|side| side.start).sum::<DVec2>();
                (corners / sides.len() as f64).extend(if face == sides.len() { low } else { high })
            }
            (None, side) => Vec3::Z * side?.at(0.5).y,
        };
        self.operation.is_none().then(|| self.frame.to_world(local))
    }

    /// The same for the same solid, however it was found.
    pub fn fingerprint(&self) -> Vec<[i64; 4]> {
        let sign = if self.nature == Nature::Add { 1.0 } else { -1.0 };
        let grains =
            |(point, radius): (Vec3, f64)| [point.x, point.y, point.z, sign * (1.0 + radius)].map(grain);
        let mut all: Vec<[i64; 4]> = self.landmarks().into_iter().map(grains).collect();
        all.sort_unstable();
        all
    }
}
