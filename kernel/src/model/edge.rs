//! Walking from an edge or a vertex.

use slotmap::SecondaryMap;

use super::store::EdgeData;
use super::view;
use crate::geometry::Curve;
use crate::measure::quadrature::gauss;
use crate::{EdgeId, Face, Frame, NurbsCurve, Side, Vec3, VertexId};

view! {
    /// A piece of a curve along which faces meet.
    Edge, EdgeId
}

view! {
    /// A point where edges end.
    Vertex, VertexId
}

/// The curve that an edge lies on, and what its parameter `t` means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum CurveGeometry {
    /// `origin + t direction`.
    Line {
        /// The point at zero.
        origin: Vec3,
        /// A unit vector.
        direction: Vec3,
    },
    /// `radius (cos t, sin t, 0)` in the frame.
    Circle {
        /// Where it is.
        frame: Frame,
        /// The distance from the frame's origin.
        radius: f64,
    },
    /// `(x_radius cos t, y_radius sin t, 0)` in the frame.
    Ellipse {
        /// Where it is.
        frame: Frame,
        /// The semi-axis along x.
        x_radius: f64,
        /// The semi-axis along y.
        y_radius: f64,
    },
    /// The true intersection of its faces' surfaces. See [`Edge::point_at`] and [`Edge::knots`].
    Intersection,
    /// A spline that came with a body. See [`Edge::nurbs`].
    Spline,
}

impl<'a> Edge<'a> {
    pub(crate) fn data(self) -> &'a EdgeData {
        &self.model.edges[self.id]
    }

    /// The positions of its vertices in the working frame.
    #[inline]
    pub(crate) fn end_points(self) -> Option<[Vec3; 2]> {
        self.data().ends.map(|[start, end]| [self.model.vertices[start], self.model.vertices[end]])
    }

    /// Its start and end, which may be the same. None for a closed edge that nothing interrupts.
    pub fn vertices(self) -> Option<[Vertex<'a>; 2]> {
        self.data().ends.map(|ends| ends.map(|id| Vertex { model: self.model, id }))
    }

    /// The faces round it, counter-clockwise about its direction. A face that goes on across the
    /// edge comes twice.
    pub fn radial_faces(self) -> impl Iterator<Item = Face<'a>> {
        self.radial_sides().map(|(face, _)| face)
    }

    /// As [`Edge::radial_faces`], each with its side that looks towards the next. That is the
    /// front where the face's loop runs in the edge's direction.
    pub fn radial_sides(self) -> impl Iterator<Item = (Face<'a>, Side)> {
        self.data().radial.iter().map(move |used| (self.model.face_view(used.id), used.onward_side()))
    }

    /// The curve that it lies on.
    pub fn curve(self) -> CurveGeometry {
        let world = &self.model.frame;
        match &self.data().span.curve {
            Curve::Line { origin, direction } => CurveGeometry::Line {
                origin: world.to_world(*origin),
                direction: world.vector_to_world(*direction),
            },
            curve @ (Curve::Circle(conic) | Curve::Ellipse(conic)) => {
                let frame = world.frame_to_world(&Frame::from_xy(
                    conic.centre,
                    conic.u.normalize(),
                    conic.v.normalize(),
                ));
                match curve {
                    Curve::Circle(_) => CurveGeometry::Circle { frame, radius: conic.u.length() },
                    _ => CurveGeometry::Ellipse {
                        frame,
                        x_radius: conic.u.length(),
                        y_radius: conic.v.length(),
                    },
                }
            }
            Curve::LongEllipse(_) | Curve::Crossing(_) | Curve::Girdle(_) | Curve::Traced(_) => {
                CurveGeometry::Intersection
            }
            Curve::Spline(_) => CurveGeometry::Spline,
        }
    }

    /// The data of its curve over a range of the parameter, if that is a [`CurveGeometry::Spline`]. It has
    /// parameters of its own.
    pub fn nurbs(self, range: [f64; 2]) -> Option<NurbsCurve> {
        let Curve::Spline(spline) = &self.data().span.curve else { return None };
        Some(spline.nurbs(range)?.placed(&self.model.frame))
    }

    /// How far it may be from its faces and its vertices, in millimetres. Zero unless it comes from an
    /// edge of a body that could not be healed, or ends on one.
    pub fn gap(self) -> f64 {
        self.data().span.gap()
    }

    /// The parameter at its start and, greater, at its end.
    pub fn range(self) -> [f64; 2] {
        self.data().span.range
    }

    /// Parameters from its start to its end, between which the curve is smooth and turns by at
    /// most about a right angle. The speed of an intersection curve may jump at them.
    pub fn knots(self) -> Vec<f64> {
        self.data().span.curve.knots(self.range()).into_vec()
    }

    /// The point at a parameter.
    pub fn point_at(self, t: f64) -> Vec3 {
        self.model.frame.to_world(self.data().span.curve.point(t))
    }

    /// The unit tangent at a parameter.
    pub fn tangent_at(self, t: f64) -> Vec3 {
        self.model.frame.vector_to_world(self.data().span.curve.evaluate(t).1.normalize_or_zero())
    }

    /// The length.
    pub fn length(self) -> f64 {
        let span = &self.data().span;
        if matches!(span.curve, Curve::Line { .. } | Curve::Circle(_)) {
            return span.rough_length();
        }
        let quarters = |ends: &[f64]| {
            let (start, width) = (ends[0], 0.25 * (ends[1] - ends[0]));
            (0..4).flat_map(move |k| gauss(start + width * f64::from(k), start + width * f64::from(k + 1)))
        };
        let knots = span.curve.knots(span.range);
        knots
            .windows(2)
            .flat_map(quarters)
            .map(|(t, weight)| span.curve.evaluate(t).1.length() * weight)
            .sum()
    }
}

impl<'a> Vertex<'a> {
    /// Where it is.
    pub fn point(self) -> Vec3 {
        self.model.frame.to_world(self.model.vertices[self.id])
    }

    /// The edges that start or end here, each once.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> {
        let model = self.model;
        let index = model.edges_by_vertex.get_or_init(|| {
            let mut index: SecondaryMap<_, _> = model.vertices.keys().map(|id| (id, Vec::new())).collect();
            for (id, [start, end]) in model.edges.iter().filter_map(|(id, edge)| Some((id, edge.ends?))) {
                index[start].push(id);
                index[end].extend((start != end).then_some(id));
            }
            index
        });
        index[self.id].iter().map(move |&id| Edge { model, id })
    }
}
