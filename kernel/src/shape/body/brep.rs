//! The faces, edges and vertices of a body, and the measures that every model of it must add up to.

use glam::DVec2;

use super::error::BodyError;
use crate::geometry::{Curve, Form, Span, Surface};
use crate::measure::face::Measure;
use crate::measure::free::{note, view_on};
use crate::measure::whole_surface;
use crate::resolution::Resolution;
use crate::{Bounds, Frame, Vec3};

#[derive(Clone)]
pub struct BrepFace {
    pub surface: Surface,
    /// Whether the surface's normal points out of the body.
    pub outward: bool,
}

pub struct BrepEdge {
    pub span: Span,
    /// On its left and on its right, seen from outside. They differ.
    pub faces: [usize; 2],
    /// None if it is closed.
    pub ends: Option<[usize; 2]>,
}

/// There are no loops: the arrangement finds them again.
#[derive(Default)]
pub struct Brep {
    pub faces: Vec<BrepFace>,
    pub edges: Vec<BrepEdge>,
    pub vertices: Vec<Vec3>,
}

pub struct FaceMeasures {
    pub area: f64,
    pub perimeter: f64,
    pub rough_bounds: Bounds,
    /// The greatest of its edges.
    pub gap: f64,
    /// A point of the face.
    pub witness: Vec3,
    /// The edges that are cut on its behalf.
    pub charges: Vec<usize>,
}

pub struct Measures {
    pub faces: Vec<FaceMeasures>,
    pub volume: f64,
}

impl Brep {
    pub fn mirrored(&self) -> Brep {
        let mirror = Frame { y: -Vec3::Y, ..Frame::IDENTITY };
        let face =
            |face: &BrepFace| BrepFace { surface: face.surface.placed(&mirror), outward: face.outward };
        let edge = |edge: &BrepEdge| {
            let mut span = edge.span.placed(&mirror);
            span.drop_views();
            BrepEdge { span, faces: [edge.faces[1], edge.faces[0]], ends: edge.ends }
        };
        Brep {
            faces: self.faces.iter().map(face).collect(),
            edges: self.edges.iter().map(edge).collect(),
            vertices: self.vertices.iter().map(|&point| mirror.to_world(point)).collect(),
        }
    }

    pub fn end_points(&self, edge: usize) -> Option<[Vec3; 2]> {
        self.edges[edge].ends.map(|ends| ends.map(|vertex| self.vertices[vertex]))
    }

    /// Makes each edge that is dear to measure carry its measures.
    pub fn note_edges(&mut self) {
        for index in 0..self.edges.len() {
            let (ends, BrepEdge { span, faces, .. }) = (self.end_points(index), &mut self.edges[index]);
            let mut surfaces = faces.map(|face| &self.faces[face].surface);
            // The other surface makes use of a track's knots.
            surfaces.sort_by_key(|surface| !surface.is_free());
            if surfaces[0].is_free() || !matches!(span.curve, Curve::Line { .. } | Curve::Circle(_)) {
                surfaces.into_iter().for_each(|surface| note(span, ends, surface));
            }
        }
    }

    /// A box round all of a face that may lie outside the box of its edges.
    fn inner_bounds(&self, surface: &Surface, outline: &[(usize, bool)]) -> Option<Bounds> {
        let Some(free) = &surface.free else { return surface.own_bounds() };
        let ranges = outline
            .iter()
            .map(|&(edge, _)| view_on(&self.edges[edge].span, self.end_points(edge), surface).track.bounds());
        let range = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        Some(free.bounds_over(range).placed(&surface.frame))
    }

    /// Each face's edges, with whether it is on their left as seen from outside.
    pub fn outlines(&self) -> Vec<Vec<(usize, bool)>> {
        let mut outlines = vec![Vec::new(); self.faces.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            outlines[edge.faces[0]].push((index, true));
            outlines[edge.faces[1]].push((index, false));
        }
        outlines
    }

    /// On a closed surface, this is right up to a whole number of times the entire surface.
    pub fn raw_measure(&self, face: &BrepFace, outline: &[(usize, bool)]) -> Measure {
        let surface = &face.surface;
        let anchor = outline.first().map_or_else(
            || surface.evaluate(DVec2::ZERO).0,
            |&(edge, _)| self.edges[edge].span.point_at_share(0.0),
        );
        let edges = outline
            .iter()
            .map(|&(edge, is_left)| (&self.edges[edge].span, self.end_points(edge), is_left == face.outward));
        let resolution = Resolution::nominal(surface.magnitude().max(anchor.abs().max_element()));
        Measure::of_edges((surface, anchor), edges, resolution)
    }

    pub fn face_measure(&self, face: &BrepFace, outline: &[(usize, bool)]) -> Measure {
        let mut measure = self.raw_measure(face, outline);
        if face.surface.is_closed() {
            let [area, flux] = whole_surface(&face.surface);
            let turns = if outline.is_empty() { 1.0 } else { -(measure.area / area).floor() };
            (measure.area, measure.flux) = (measure.area + turns * area, measure.flux + turns * flux);
        }
        measure
    }

    pub fn measure(&self) -> Result<Measures, BodyError> {
        let first = self.faces.first().ok_or(BodyError::Empty)?;
        let apex = self.vertices.first().copied().unwrap_or(first.surface.frame.origin);
        let lengths: Vec<f64> = self.edges.iter().map(|edge| edge.span.rough_length()).collect();
        let (mut faces, mut volume) = (Vec::with_capacity(self.faces.len()), 0.0);
        for (face, outline) in self.faces.iter().zip(self.outlines()) {
            let (surface, measure) = (&face.surface, self.face_measure(face, &outline));
            let spans = || outline.iter().map(|&(edge, _)| &self.edges[edge].span);
            let mut perimeter: f64 = outline.iter().map(|&(edge, _)| lengths[edge]).sum();
            let inner = self.inner_bounds(surface, &outline).unwrap_or(Bounds::EMPTY);
            let rough_bounds = spans().fold(inner, |all, span| all.union(span.rough_bounds()));
            if surface.is_closed() {
                let minor =
                    if let Form::Round { minor, .. } = surface.form { minor } else { surface.form.size() };
                // As for the primitives, so that a face with no edges has some slack too.
                perimeter += minor.min(measure.area.sqrt());
            }
            volume += measure.volume_from(apex) * if face.outward { 1.0 } else { -1.0 };
            let witness = spans().next().map_or(measure.anchor, |span| span.generic_place().0);
            faces.push(FaceMeasures {
                area: measure.area,
                perimeter,
                rough_bounds,
                gap: spans().map(Span::gap).fold(0.0, f64::max),
                witness,
                charges: vec![],
            });
        }
        // The smaller face is met by less that never comes near the edge.
        for (index, BrepEdge { faces: [left, right], .. }) in self.edges.iter().enumerate() {
            let [a, b] = [left, right].map(|&face| faces[face].rough_bounds.diagonal());
            faces[if a <= b { *left } else { *right }].charges.push(index);
        }
        Ok(Measures { faces, volume })
    }
}
