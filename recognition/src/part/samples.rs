//! Points that are known to be material or air, by which proposed features are judged quickly.

use std::ops::Range;

use cellform_kernel::{Shape, Vec3};

use super::{Bend, Part, Surface};
use crate::space::{Extent, Span};
use crate::tolerance::{INSET, NEAR_VERTEX, OFFSET};

/// How many samples an edge as long as the part would get on each side.
const DENSITY: f64 = 14.0;

/// The most samples of a face that are far from its edges.
const DEEP_SAMPLES: usize = 3;

/// A sample is two points on either side of a face: number `2 k` in the material and `2 k + 1` in the air.
/// After those come witnesses, which are single points where a model was found to be wrong.
#[derive(Clone)]
pub struct Samples {
    pub points: Vec<Vec3>,
    pub is_material: Vec<bool>,
    /// The face of each sample.
    pub faces: Vec<usize>,
    /// The samples of each face, and their box.
    pub of_face: Vec<(Range<usize>, Extent)>,
}

/// Whether a point that is meant to be on a face must be tested.
#[derive(Clone, Copy)]
enum Trust {
    Sure,
    /// By the face alone, which is quick, and wrong only right beside an edge.
    Wide,
    /// By a line through the whole part.
    Narrow,
}

/// The point of a surface that is nearest to one beside it. One of an unknown surface stays.
fn projected(surface: Surface, point: Vec3, normal: Vec3) -> Vec3 {
    let height = match surface {
        Surface::Plane { .. } | Surface::Unknown => 0.0,
        Surface::Cylinder { axis, radius } => axis.meridian(point).x - radius,
        Surface::Cone { axis, radius, slope } => {
            let place = axis.meridian(point);
            (place.x - radius - slope * place.y) / slope.hypot(1.0)
        }
        Surface::Round { axis, major, minor } => {
            (axis.meridian(point) - glam::DVec2::X * major).length() - minor
        }
    };
    point - normal * height
}

impl Samples {
    pub fn of(part: &Part) -> Samples {
        let mut samples = Samples { points: vec![], is_material: vec![], faces: vec![], of_face: vec![] };
        for face in 0..part.faces.len() {
            let first = samples.faces.len();
            samples.add_face(part, face);
            let own = Extent::of(samples.points[2 * first..].iter().copied());
            samples.of_face.push((first..samples.faces.len(), own));
        }
        samples
    }

    fn add(&mut self, part: &Part, face: usize, (near, offset): (Vec3, f64), trust: Trust) {
        let own = &part.faces[face];
        let normal = part.normal(face, near);
        let point = projected(own.surface, near, if own.is_hollow { -normal } else { normal });
        let is_on_face = || {
            let crossings = part.cells.crossings(point, normal).unwrap_or_default();
            let mut close = crossings.iter().filter(|hit| hit.distance.abs() < 2.0 * offset);
            close.next().is_some_and(|hit| hit.face.id() == own.id && hit.distance.abs() < offset / 2.0)
                && close.next().is_none()
        };
        let is_sound = match trust {
            Trust::Sure => true,
            Trust::Wide => part.cells.face(own.id).is_some_and(|view| view.holds_foot_of(point)),
            Trust::Narrow => is_on_face(),
        };
        if is_sound {
            self.points.extend([point - normal * offset, point + normal * offset]);
            self.is_material.extend([true, false]);
            self.faces.push(face);
        }
    }

    fn add_face(&mut self, part: &Part, face: usize) {
        let (own, before) = (&part.faces[face], self.faces.len());

        let width = own.area / own.edges().map(|edge| part.edges[edge].length()).sum::<f64>();
        let is_known = !matches!(own.surface, Surface::Unknown);
        let deep = if width > NEAR_VERTEX { Trust::Wide } else { Trust::Narrow };
        let stride = own.edges().count().div_ceil(DEEP_SAMPLES);
        for (place, &(number, is_left)) in own.loops.iter().flatten().enumerate() {
            let (edge, length) = (&part.edges[number], part.edges[number].length());
            let Some(view) = part.cells.edge(edge.id) else { continue };
            let beside = |share: f64, inset: f64| {
                let at = Span::of(view.range()).at(share);
                let inward = part.normal(face, view.point_at(at)).cross(view.tangent_at(at));
                // An edge with a gap is only that near to its faces.
                let (inset, offset) =
                    (inset + 10.0 * view.gap(), OFFSET + if is_known { 0.0 } else { 2.0 * view.gap() });
                (view.point_at(at) + inward * if is_left { inset } else { -inset }, offset)
            };
            let least = if edge.direction().is_some() { 2 } else { 4 };
            let count = ((DENSITY * length / part.bounds.diagonal()).ceil() as usize).clamp(least, 24);
            for step in 0..count {
                let share = 0.047 + 0.912 * step as f64 / (count - 1) as f64;
                if edge.bend != Bend::Smooth {
                    let is_near = length * share.min(1.0 - share) < NEAR_VERTEX + 100.0 * view.gap();
                    self.add(
                        part,
                        face,
                        beside(share, INSET),
                        if is_near { Trust::Narrow } else { Trust::Sure },
                    );
                } else if is_known && (step == 0 || step + 1 == count) {
                    // Right beside a tangent edge, a sample would be on the next face as well.
                    self.add(part, face, beside(share, 0.15 * width), deep);
                }
            }
            if is_known && place % stride == 0 {
                self.add(part, face, beside(0.46, 0.8 * width), deep);
            }
        }
        if let (true, Shape::Body(body)) = (self.faces.len() == before, &part.solid.shape) {
            let inner = body.face(own.number).map(|face| part.solid.frame.to_world(face.inner_point()));
            inner.into_iter().for_each(|point| self.add(part, face, (point, OFFSET), Trust::Narrow));
        }
    }

    pub fn add_witness(&mut self, point: Vec3, is_material: bool) {
        self.points.push(point);
        self.is_material.push(is_material);
    }

    pub fn witnesses(&self) -> Range<usize> {
        2 * self.faces.len()..self.points.len()
    }

    /// The share of its face that a sample stands for.
    pub fn weight(&self, sample: usize) -> f64 {
        1.0 / self.of_face[self.faces[sample]].0.len() as f64
    }
}
