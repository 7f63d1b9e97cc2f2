//! Takes a boundary representation from outside.

use std::sync::Arc;

use super::Body;
use super::error::{BodyError, BodyProblem};
use super::heal::{Healing, heal};
use crate::geometry::Surface;
use crate::geometry::spline::Spline;
use crate::{Chart, NurbsCurve, Side, SurfaceGeometry, Vec3};

/// How many points of a curve guide the search for the true edge.
const GUIDE_POINTS: [usize; 2] = [32, 256];

#[derive(Clone, Debug)]
pub(super) struct GivenEdge {
    pub ends: [usize; 2],
    pub through: Vec<Vec3>,
    /// From end to end, if it came as a spline.
    pub curve: Option<Arc<Spline>>,
}

#[derive(Clone, Debug)]
pub(super) struct GivenFace {
    pub surface: SurfaceGeometry,
    /// There is one if it is free-form.
    pub free: Option<Surface>,
    pub inside: Side,
    pub edges: Vec<(usize, bool)>,
}

/// Gathers vertices, edges and faces, then heals and certifies them as a [`Body`].
///
/// The surfaces are trusted. An edge is the true section of its two faces, and its points only say
/// which part of that is meant. Where the faces have no such section, or are free-form and nearly
/// tangent, the edge stays as given and [carries its gap](crate::Edge::gap). Seams may be given or left out, and loops need no order.
/// A body whose faces pass through each other is refused.
///
/// ```
/// use cellform_kernel::{BodyBuilder, Frame, Side, SurfaceGeometry, Vec3};
///
/// // Half a ball, whose one edge is given only roughly.
/// let mut builder = BodyBuilder::new();
/// let start = builder.vertex(Vec3::X * 3.0);
/// let rough = |k: u8| Vec3::X.rotate_z(f64::from(k) * std::f64::consts::FRAC_PI_4) * 3.001;
/// let rim = builder.edge([start, start], (1..8).map(rough));
/// let frame = Frame::IDENTITY;
/// builder.face(SurfaceGeometry::Sphere { frame, radius: 3.0 }, Side::Back, [(rim, true)]);
/// builder.face(SurfaceGeometry::Plane { frame }, Side::Front, [(rim, false)]);
/// let (body, healing) = builder.build()?;
/// assert!((body.volume() - 18.0 * std::f64::consts::PI).abs() < 1e-12);
/// assert!((healing.edges_moved() - 0.001).abs() < 1e-9);
/// # Ok::<(), cellform_kernel::BodyError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BodyBuilder {
    pub(super) vertices: Vec<Vec3>,
    pub(super) edges: Vec<GivenEdge>,
    pub(super) faces: Vec<GivenFace>,
    pub(super) keeps_free_form: bool,
    /// A face of each shell that is known to be a void.
    pub(super) voids: Vec<usize>,
}

impl BodyBuilder {
    /// With nothing in it.
    pub fn new() -> BodyBuilder {
        BodyBuilder::default()
    }

    /// Adds a vertex, and returns its number.
    pub fn vertex(&mut self, point: Vec3) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    /// Adds an edge between two vertices, which may be the same, and returns its number.
    ///
    /// `through` are points between them, in order. A straight edge needs none. A curved one needs
    /// at least three, and one for each eighth of a turn.
    pub fn edge(&mut self, ends: [usize; 2], through: impl IntoIterator<Item = Vec3>) -> usize {
        self.edges.push(GivenEdge { ends, through: through.into_iter().collect(), curve: None });
        self.edges.len() - 1
    }

    /// As [`BodyBuilder::edge`], along the stretch of a curve between the places nearest to the vertices.
    /// On a closed curve that runs in the curve's own direction, and from a vertex to itself it is all of it.
    pub fn edge_along(&mut self, ends: [usize; 2], curve: &NurbsCurve) -> usize {
        let points = self.vertices.get(ends[0]).zip(self.vertices.get(ends[1]));
        let curve = points.and_then(|(&start, &end)| Spline::of(curve)?.between([start, end])).map(Arc::new);
        let through = curve.iter().flat_map(|curve| {
            let count = curve.piece_count().clamp(GUIDE_POINTS[0], GUIDE_POINTS[1]);
            (1..count).map(move |k| curve.evaluate(curve.length() * k as f64 / count as f64).0)
        });
        self.edges.push(GivenEdge { ends, through: through.collect(), curve });
        self.edges.len() - 1
    }

    /// Adds an analytic face that has the body on its side `inside`, and returns its number.
    ///
    /// `edges` are those of all its loops, each with whether the face is on its left as seen from
    /// outside the body. A whole sphere or torus has none.
    pub fn face(
        &mut self,
        surface: SurfaceGeometry,
        inside: Side,
        edges: impl IntoIterator<Item = (usize, bool)>,
    ) -> usize {
        self.faces.push(GivenFace { surface, free: None, inside, edges: edges.into_iter().collect() });
        self.faces.len() - 1
    }

    /// As [`BodyBuilder::face`], on a surface of any kind.
    pub fn face_on(
        &mut self,
        chart: &Chart,
        inside: Side,
        edges: impl IntoIterator<Item = (usize, bool)>,
    ) -> usize {
        let face = self.face(chart.geometry(), inside, edges);
        self.faces[face].free = chart.0.is_free().then(|| chart.0.clone());
        face
    }

    /// Says that the shell with this face surrounds a cavity. It is then turned inside out if it was given
    /// as a solid, which some systems do.
    pub fn mark_void(&mut self, face: usize) {
        self.voids.push(face);
    }

    /// Leaves every NURBS surface as it is. Otherwise one that is within 1e-6 mm of a plane, a cylinder,
    /// a cone, a sphere or a torus becomes that.
    pub fn keep_free_form(&mut self) {
        self.keeps_free_form = true;
    }

    /// The body, and what had to be done to make it exact. Neighbouring faces on one surface become
    /// one, so the body's faces have numbers of their own: see [`Healing::face_of`].
    ///
    /// # Errors
    /// If the input is bad, does not close, cannot be healed, or gives no certified solid.
    pub fn build(&self) -> Result<(Body, Healing), BodyError> {
        let (brep, healing) = heal(self)?;
        let body = Body::certify(brep)?;
        let Some(alone) = &body.0.alone else { return Ok((body, healing)) };
        match super::crossings::find(&body.0.brep, &body.0.measures, alone) {
            Ok(touches) => Ok((if touches { body.sealed() } else { body }, healing)),
            Err((face, point)) => {
                Err(BodyError::Face { face: healing.given_for(face), problem: BodyProblem::Crossed(point) })
            }
        }
    }
}
