//! Any solid that is bounded by faces.
//!
//! A [`brep::Brep`] comes from the [`builder`], through [`heal`], or from [`cells`] of a model. It is
//! evaluated alone, which certifies it, and that model then answers what the arrangement asks of
//! its faces in [`placed`].

mod brep;
pub(crate) mod builder;
mod cells;
mod crossings;
pub(crate) mod error;
pub(crate) mod heal;
mod nearest;
mod parity;
pub(crate) mod placed;
pub(crate) mod window;
mod without;

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use self::brep::{Brep, Measures};
use self::error::BodyError;
use self::window::Window;
use crate::geometry::{Span, Surface};
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{
    Bounds, CellularModel, Face, FaceId, Frame, Loop, Nature, OwnerId, Shape, Side, Solid, SurfaceGeometry,
    Vec3,
};

/// A certified solid with any number of faces, lumps and voids, for [`Shape::Body`].
///
/// It comes from a [`BodyBuilder`](crate::BodyBuilder), from [`Body::from_cells`] or from a Boolean
/// such as [`Solid::difference`]. It never changes, and its clones share it. Two bodies are equal
/// only if one is a clone of the other.
#[derive(Clone)]
pub struct Body(Arc<Data>);

struct Data {
    brep: Arc<Brep>,
    measures: Arc<Measures>,
    /// None only in the copy that is being evaluated alone, of which nothing is asked.
    alone: Option<Arc<Alone>>,
    /// The faces that are cut with each other, where it seals a void by touching itself.
    touches: Vec<[usize; 2]>,
    mirror_image: OnceLock<Result<Body, BodyError>>,
}

/// The body, evaluated by itself in its own frame.
struct Alone {
    model: CellularModel,
    /// The model's faces on each face. One, unless the face narrows to a point somewhere.
    pieces: Vec<SmallVec<[FaceId; 1]>>,
    /// The least for an analytic face. That of a free-form one is larger, but certain.
    bounds: Vec<Bounds>,
    /// For each face on a plane, the edges that its extents come from: all but those of its holes.
    rims: Vec<OnceLock<Vec<Span>>>,
    /// For the faces that are one.
    windows: Vec<Option<Box<Window>>>,
    /// Those that are on a face.
    apexes: Vec<Vec3>,
}

impl Alone {
    fn new(model: CellularModel, brep: &Brep, measures: &Measures) -> Alone {
        let count = measures.faces.len();
        let (mut pieces, mut bounds) = (vec![SmallVec::new(); count], vec![Bounds::EMPTY; count]);
        let window = |(face, outline): (_, Vec<_>)| Window::of(brep, face, &outline).map(Box::new);
        let windows: Vec<_> = brep.faces.iter().zip(brep.outlines()).map(window).collect();
        let mut apexes = Vec::new();
        for (piece, source) in model.faces_of(OwnerId::new(0)) {
            pieces[source.face].push(piece.id());
            let own = if piece.carrier().is_free() {
                measures.faces[source.face].rough_bounds
            } else if let Some(window) = &windows[source.face] {
                Bounds::from_extents(|axis| window.extent(axis))
            } else {
                piece.bounds()
            };
            bounds[source.face] = bounds[source.face].union(own);
            let (surface, reach) =
                (piece.carrier(), bounds[source.face].padded(model.resolution.clearance()));
            let own = surface.apexes().map(|v| surface.apex_point(v));
            apexes.extend(own.filter(|&apex| reach.contains(apex) && piece.holds_roughly(apex)));
        }
        Alone { model, pieces, bounds, rims: (0..count).map(|_| OnceLock::new()).collect(), windows, apexes }
    }

    /// The least and greatest `direction . p` over a face.
    fn extent(&self, face: usize, direction: Vec3) -> [f64; 2] {
        let Some(surface) = self.pieces_of(face).next().map(Face::carrier) else { return NO_EXTENT };
        if let Some(window) = &self.windows[face] {
            window.extent(direction)
        } else if surface.is_plane() {
            // Its box is the least, and tells the extent along an axis.
            let (bounds, size) = (self.bounds[face], direction.abs());
            if size.element_sum() - size.max_element() <= f64::EPSILON {
                return hull([direction.dot(bounds.min); 2], [direction.dot(bounds.max); 2]);
            }
            let rims = self.rims[face].get_or_init(|| self.pieces_of(face).flat_map(outer_edges).collect());
            rims.iter().fold(NO_EXTENT, |all, span| hull(all, span.extent(direction)))
        } else {
            self.pieces_of(face).fold(NO_EXTENT, |all, piece| hull(all, piece.extent(direction)))
        }
    }

    fn pieces_of(&self, face: usize) -> impl Iterator<Item = Face<'_>> {
        self.pieces.get(face).into_iter().flatten().map(|&id| self.model.face_view(id))
    }
}

/// Those of the loop of a plane face that holds the others.
fn outer_edges(face: Face<'_>) -> impl Iterator<Item = Span> {
    let area = |each: &Loop| face.measure_within(&[each.id()]).area;
    let outer = face.loops().map(|each| (area(&each), each)).max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    outer.into_iter().flat_map(|(_, outer)| outer.edges()).map(|(edge, _)| edge.data().span.clone())
}

impl Body {
    fn certify(mut brep: Brep) -> Result<Body, BodyError> {
        brep.note_edges();
        let (measures, brep) = (Arc::new(brep.measure()?), Arc::new(brep));
        let unchecked =
            Data { brep, measures, alone: None, touches: Vec::new(), mirror_image: OnceLock::new() };
        Body(Arc::new(unchecked)).evaluated()
    }

    fn with(&self, alone: Option<Arc<Alone>>, touches: Vec<[usize; 2]>) -> Body {
        let (brep, measures) = (self.0.brep.clone(), self.0.measures.clone());
        Body(Arc::new(Data { brep, measures, alone, touches, mirror_image: OnceLock::new() }))
    }

    fn evaluated(&self) -> Result<Body, BodyError> {
        let solid = Solid::new(Shape::Body(self.clone()), Frame::IDENTITY, Nature::Add);
        let alone = Alone::new(CellularModel::evaluate(&[solid])?, &self.0.brep, &self.0.measures);
        Ok(self.with(Some(Arc::new(alone)), self.0.touches.clone()))
    }

    /// For a body that may touch itself. If cutting its faces with each other gives more cells, as when a
    /// plug rests in a bore, that is done from now on. Otherwise the contact stays a gap of no width.
    fn sealed(self) -> Body {
        let cells = |body: &Body| body.0.alone.as_ref().map_or(0, |alone| alone.model.cells().count());
        let Some(alone) = &self.0.alone else { return self };
        let cut = self.with(Some(alone.clone()), crossings::strangers(&self.0.brep, alone)).evaluated();
        cut.ok().filter(|cut| cells(cut) > cells(&self)).unwrap_or(self)
    }

    /// The volume.
    pub fn volume(&self) -> f64 {
        self.0.measures.volume
    }

    /// How many faces it has. They are numbered from zero.
    pub fn face_count(&self) -> usize {
        self.0.brep.faces.len()
    }

    /// The face with this number.
    pub fn face(&self, number: usize) -> Option<BodyFace<'_>> {
        (number < self.face_count()).then_some(BodyFace { body: self, number })
    }

    /// The faces, in order.
    pub fn faces(&self) -> impl Iterator<Item = BodyFace<'_>> {
        (0..self.face_count()).map(|number| BodyFace { body: self, number })
    }

    /// The image with y reversed. Its faces have the same numbers. It is made once, and then shared.
    ///
    /// # Errors
    /// If the image cannot be certified.
    pub fn mirrored(&self) -> Result<Body, BodyError> {
        let sealed = |image: Body| if self.0.touches.is_empty() { image } else { image.sealed() };
        self.0.mirror_image.get_or_init(|| Body::certify(self.0.brep.mirrored()).map(sealed)).clone()
    }

    pub(crate) fn contains(&self, point: Vec3) -> bool {
        let Some(alone) = &self.0.alone else { return false };
        parity::encloses(&self.0.brep, &self.0.measures, alone, point)
            .unwrap_or_else(|| alone.model.cell_at(point).is_some_and(|cell| cell.is_material()))
    }
}

impl PartialEq for Body {
    fn eq(&self, other: &Body) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Body {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Body");
        fields.field("faces", &self.face_count()).field("volume", &self.volume()).finish_non_exhaustive()
    }
}

/// A face of a [`Body`], in the body's own frame.
#[derive(Clone, Copy, Debug)]
pub struct BodyFace<'a> {
    body: &'a Body,
    number: usize,
}

impl<'a> BodyFace<'a> {
    pub(crate) fn carrier(self) -> &'a Surface {
        &self.body.0.brep.faces[self.number].surface
    }

    /// The number that a [`FaceSource`](crate::FaceSource) has for it.
    pub fn number(self) -> usize {
        self.number
    }

    /// The surface that it lies on.
    pub fn surface(self) -> SurfaceGeometry {
        self.carrier().geometry()
    }

    /// The side of that surface on which the body lies.
    pub fn inside(self) -> Side {
        if self.body.0.brep.faces[self.number].outward { Side::Back } else { Side::Front }
    }

    /// The area.
    pub fn area(self) -> f64 {
        self.body.0.measures.faces[self.number].area
    }

    /// The least box that holds it.
    pub fn bounds(self) -> Bounds {
        let pieces = self
            .body
            .0
            .alone
            .iter()
            .filter(|_| self.carrier().is_free())
            .flat_map(|alone| alone.pieces_of(self.number));
        pieces.map(Face::bounds).reduce(Bounds::union).unwrap_or_else(|| self.rough_bounds())
    }

    fn rough_bounds(self) -> Bounds {
        let alone = self.body.0.alone.as_ref();
        alone.map_or(self.body.0.measures.faces[self.number].rough_bounds, |alone| alone.bounds[self.number])
    }
}
