//! Walking from a face or a loop.

use glam::DVec2;

use super::store::FaceData;
use super::view;
use crate::geometry::{Form, Surface, free};
use crate::measure::face::Measure;
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{Bounds, Cell, Edge, FaceId, FaceSource, Frame, LoopId, Side, Vec3};

view! {
    /// A connected part of one surface, with a cell on each side.
    Face, FaceId
}

view! {
    /// A closed chain of edges. Seen from the front, its face is on its left.
    ///
    /// Periodic surfaces have no seams, so no loop is the outer one. An edge with the same face
    /// on both sides, such as a line of tangency, comes twice.
    Loop, LoopId
}

/// The surface that a face lies on. A curved analytic one turns about its frame's z axis, and its normal
/// points away from the axis, the centre or the middle of the tube.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum SurfaceGeometry {
    /// The frame's xy plane, with z as its normal. Which way that points says nothing of the material.
    Plane {
        /// Where it is.
        frame: Frame,
    },
    /// A cylinder.
    Cylinder {
        /// Where it is.
        frame: Frame,
        /// The distance from the axis.
        radius: f64,
    },
    /// One nappe of a cone, which widens along z.
    Cone {
        /// Where it is.
        frame: Frame,
        /// The radius at the frame's origin. Zero if that is the apex.
        radius: f64,
        /// The angle between the axis and a ruling, in radians.
        half_angle: f64,
    },
    /// A sphere.
    Sphere {
        /// Where it is.
        frame: Frame,
        /// The distance from the origin.
        radius: f64,
    },
    /// A torus. If its circle crosses the axis, only the arc on the near side counts: the outer,
    /// apple-shaped part for a positive major radius, and the inner, lemon-shaped one for a negative.
    Torus {
        /// Where it is.
        frame: Frame,
        /// From the axis to the centre of the circle that is turned.
        major_radius: f64,
        /// The radius of that circle.
        minor_radius: f64,
    },
    /// A NURBS surface, which has no axis. [`Face::chart`] gives its points, its normals and its data.
    FreeForm {
        /// It lies round the frame's origin, and moves with the frame.
        frame: Frame,
    },
}

impl Surface {
    pub(crate) fn geometry(&self) -> SurfaceGeometry {
        let frame = self.frame;
        match self.form {
            Form::Plane => SurfaceGeometry::Plane { frame },
            Form::Ruled { radius, sin: 0.0, .. } => SurfaceGeometry::Cylinder { frame, radius },
            Form::Ruled { radius, sin, cos } => {
                SurfaceGeometry::Cone { frame, radius, half_angle: sin.atan2(cos) }
            }
            Form::Free { .. } => SurfaceGeometry::FreeForm { frame },
            Form::Round { major: 0.0, minor } => SurfaceGeometry::Sphere { frame, radius: minor },
            Form::Round { major, minor } => {
                SurfaceGeometry::Torus { frame, major_radius: major, minor_radius: minor }
            }
        }
    }
}

impl<'a> Face<'a> {
    pub(crate) fn data(self) -> &'a FaceData {
        &self.model.faces[self.id]
    }

    /// The surface in the working frame.
    pub(crate) fn carrier(self) -> &'a Surface {
        &self.model.surfaces[self.data().surface as usize]
    }

    /// Neighbours that come from different edits have a copy of the surface each.
    pub(crate) fn shares_surface_with(self, other: Face) -> bool {
        let is_on =
            |bounds: Bounds| self.carrier().coincides(other.carrier(), &bounds, self.model.resolution);
        let anchor = self.data().measure.anchor;
        self.data().surface == other.data().surface
            || is_on(Bounds::between(anchor, anchor)) && is_on(self.rough_bounds())
    }

    /// The cell on one side.
    pub fn cell(self, side: Side) -> Cell<'a> {
        self.model.cell_view(self.data().cells[side as usize])
    }

    /// The faces of solids that it lies on, in order of precedence. Never empty.
    pub fn sources(self) -> &'a [FaceSource] {
        &self.data().sources
    }

    /// Whether exactly one side is material.
    pub fn is_boundary(self) -> bool {
        self.cell(Side::Back).is_material() != self.cell(Side::Front).is_material()
    }

    /// The area.
    pub fn area(self) -> f64 {
        // Rounding can leave the area of a sliver just below zero.
        self.data().measure.area.max(0.0)
    }

    /// Its loops. A whole sphere or torus has none.
    pub fn loops(self) -> impl Iterator<Item = Loop<'a>> {
        self.data().loops.iter().map(move |&id| Loop { model: self.model, id })
    }

    /// The edges of all its loops.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> {
        self.loops().flat_map(Loop::edges).map(|(edge, _)| edge)
    }

    /// The surface that it lies on.
    pub fn surface(self) -> SurfaceGeometry {
        self.carrier().placed(&self.model.frame).geometry()
    }

    /// The unit normal of its surface at the point nearest to this one.
    pub fn normal_at(self, point: Vec3) -> Vec3 {
        let frame = &self.model.frame;
        frame.vector_to_world(self.carrier().normal(frame.to_local(point)))
    }

    /// Whether it holds the point of its surface that is nearest to this one. Either answer may come near an edge.
    pub fn holds_foot_of(self, point: Vec3) -> bool {
        point.is_finite() && self.holds_roughly(self.carrier().project(self.model.frame.to_local(point)))
    }

    /// The least box that holds it.
    pub fn bounds(self) -> Bounds {
        Bounds::from_extents(|axis| self.extent(axis))
    }

    /// The least and greatest `direction . p` over the face.
    pub fn extent(self, direction: Vec3) -> [f64; 2] {
        let (surface, local) = (self.carrier(), self.model.frame.vector_to_local(direction));
        let mut extent = self.edges().fold(NO_EXTENT, |all, edge| hull(all, edge.data().span.extent(local)));
        let of_edges = extent;
        let mut include = |point: Vec3| {
            let height = local.dot(point);
            if (height < extent[0] || height > extent[1]) && self.holds_roughly(point) {
                extent = hull(extent, [height; 2]);
            }
        };
        surface.apexes().for_each(|v| include(surface.apex_point(v)));
        if let Some(free) = &surface.free {
            let (own, base) = (surface.frame.vector_to_local(local), local.dot(surface.frame.origin));
            let may_exceed = |cell: &free::cell::Cell| {
                let mut heights = cell.net.points().map(|point| base + own.dot(point));
                heights.any(|height| height < of_edges[0] || height > of_edges[1])
            };
            let summits = free.stationary(|_| own.normalize_or_zero(), may_exceed).into_iter();
            summits
                .map(|point| surface.frame.to_world(point))
                .chain(surface.free_poles())
                .for_each(&mut include);
        }
        if let Form::Round { .. } = surface.form {
            let towards = surface.frame.across(local).normalize_or(surface.frame.x);
            let [least, most] = surface.form.v_range();
            for (radial, sign) in [(towards, 1.0), (towards, -1.0), (-towards, 1.0), (-towards, -1.0)] {
                let v = (sign * DVec2::new(local.dot(radial), local.dot(surface.frame.z))).to_angle();
                if (least..=most).contains(&v) {
                    include(surface.point(radial, v));
                }
            }
        }
        extent.map(|value| value + direction.dot(self.model.frame.origin))
    }

    /// A box in the working frame that holds the face, and may be larger than needed.
    pub(crate) fn rough_bounds(self) -> Bounds {
        self.loops().fold(self.bounds_within_edges(), |all, each| all.union(each.rough_bounds()))
    }

    /// A box round all of the face that may lie outside the box of its edges.
    pub(crate) fn bounds_within_edges(self) -> Bounds {
        let surface = self.carrier();
        let inner = match surface.form {
            Form::Ruled { radius: 0.0, .. } => Bounds::around(surface.frame.origin, Vec3::ZERO),
            Form::Round { major: 0.0, minor } if let Some(summits) = self.summits_of_cap(minor) => summits,
            _ => surface.own_bounds().unwrap_or(Bounds::EMPTY),
        };
        inner.padded(self.model.resolution.clearance())
    }

    /// A small face of a sphere lies in the ball round its outline, and leaves the box of that only at the
    /// sphere's furthest points along the axes. This is a box round those that are in the ball.
    fn summits_of_cap(self, radius: f64) -> Option<Bounds> {
        (self.area() > 0.0 && self.area() < radius * radius).then_some(())?;
        let outline = self.loops().map(Loop::rough_bounds).reduce(Bounds::union)?;
        let (centre, reach) = (self.carrier().frame.origin, 0.5 * outline.diagonal());
        let summits =
            Vec3::AXES.into_iter().flat_map(|axis| [centre + axis * radius, centre - axis * radius]);
        let near = summits.filter(|summit| summit.distance(outline.centre()) <= reach);
        (reach < radius)
            .then(|| near.fold(Bounds::EMPTY, |all, summit| all.union(Bounds::between(summit, summit))))
    }

    /// What some of its loops add to its measure.
    pub(crate) fn measure_within(self, loops: &[LoopId]) -> Measure {
        let edges = loops.iter().flat_map(|&id| self.model.loop_view(id).edges());
        let edges = edges.map(|(edge, is_forward)| (&edge.data().span, edge.end_points(), is_forward));
        Measure::of_edges((self.carrier(), self.data().measure.anchor), edges, self.model.resolution)
    }
}

impl<'a> Loop<'a> {
    pub(crate) fn rough_bounds(self) -> Bounds {
        let spans = self.edges().map(|(edge, _)| &edge.data().span);
        let all = spans.fold(Bounds::EMPTY, |all, span| all.union(span.rough_bounds().padded(span.gap())));
        all.padded(self.model.resolution.clearance())
    }

    /// The face that it bounds.
    pub fn face(self) -> Face<'a> {
        self.model.face_view(self.model.loops[self.id].face)
    }

    /// Its edges in order, each with whether the loop runs in the edge's own direction.
    pub fn edges(self) -> impl Iterator<Item = (Edge<'a>, bool)> {
        self.model.loops[self.id]
            .edges
            .iter()
            .map(move |used| (Edge { model: self.model, id: used.id }, used.is_forward))
    }
}
