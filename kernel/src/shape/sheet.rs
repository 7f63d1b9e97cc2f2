//! Faces that divide cells and hold none.

use super::boundary::{Boundary, PatchIndex};
use crate::arrange::excerpt::Excerpt;
use crate::{Frame, Nature, ProfilePoint, Shape, ShapeError, Solid};

/// A floor, a partition or a curved screen of no thickness, for [`Shape::Sheet`].
///
/// It has no volume and owns no cell, so its nature means nothing. It divides each cell that it crosses
/// from side to side, and sheets that close up round a space make that a cell, though not a void, as they are no material. Where it ends within a
/// cell, its face has that cell on both sides. In its [`FaceSource`](crate::FaceSource)s, `inside` is
/// the side on which the shape lies that it was taken from.
///
/// ```
/// use cellform_kernel::{CellularModel, Frame, Nature, OwnerId, Shape, Sheet, Solid, Vec3};
///
/// let house = Solid::new(Shape::Block { length: 8.0, width: 6.0, height: 5.0 }, Frame::IDENTITY, Nature::Add);
/// let floor = Solid::new(Shape::Sheet(Sheet::rectangle(8.0, 6.0)?), Frame::at(Vec3::Z * 3.0), Nature::Add);
/// let model = CellularModel::evaluate(&[house, floor])?;
/// assert_eq!(model.cells_of(OwnerId::new(0)).count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    shape: Box<Shape>,
    /// Sorted.
    faces: Vec<usize>,
}

impl Sheet {
    /// From the origin along +x and +y: the bottom of a block, which is face 4.
    ///
    /// # Errors
    /// As [`Shape::validate`].
    pub fn rectangle(length: f64, width: f64) -> Result<Sheet, ShapeError> {
        Sheet::of_faces(Shape::Block { length, width, height: 1.0 }, [4])
    }

    /// An outline in xy: the bottom of a prism, which with n points is face n.
    ///
    /// # Errors
    /// As [`Shape::validate`].
    pub fn flat(profile: Vec<ProfilePoint>) -> Result<Sheet, ShapeError> {
        let bottom = profile.len();
        Sheet::of_faces(Shape::Prism { profile, height: 1.0 }, [bottom])
    }

    /// Some faces of a shape, which keep their numbers: the side of a cylinder for a round wall, or of
    /// a revolved arc for a dome.
    ///
    /// # Errors
    /// As [`Shape::validate`], or if there is no number, or one that the shape has no face for.
    pub fn of_faces(shape: Shape, faces: impl IntoIterator<Item = usize>) -> Result<Sheet, ShapeError> {
        let mut faces: Vec<usize> = faces.into_iter().collect();
        crate::space::sorted::tidy(&mut faces);
        let sheet = Sheet { shape: Box::new(shape), faces };
        let mut boundary = Boundary::default();
        sheet.add(&mut boundary, &Frame::IDENTITY)?;
        match boundary.patches.iter().filter(|patch| !patch.is_ghost()).count() {
            count if count < sheet.faces.len() => {
                Err(ShapeError::Sheet { reason: "names a face that its shape lacks" })
            }
            0 => Err(ShapeError::Sheet { reason: "has no face" }),
            _ => Ok(sheet),
        }
    }

    /// The shape that its faces are of.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Their numbers, ascending.
    pub fn faces(&self) -> &[usize] {
        &self.faces
    }

    /// Returns the volume.
    pub(crate) fn add(&self, boundary: &mut Boundary, frame: &Frame) -> Result<f64, ShapeError> {
        let mut whole = Boundary::default();
        Solid::new((*self.shape).clone(), Frame::IDENTITY, Nature::Add).add_boundary(frame, &mut whole)?;
        let is_taken = |patch: PatchIndex| {
            !whole.patches[patch].is_ghost()
                && self.faces.binary_search(&(whole.patches[patch].face as usize)).is_ok()
        };
        let patches: Vec<_> = whole.patches.indices().filter(|&patch| is_taken(patch)).collect();
        let uses =
            whole.rims.iter_enumerated().flat_map(|(index, rim)| rim.patches.map(|patch| (index, patch)));
        let is_apex = |point| {
            let mut surfaces = patches.iter().map(|&patch| &whole.patches[patch].surface);
            surfaces.any(|surface| surface.apex_near(point, crate::RESOLUTION).is_some())
        };
        let corners = whole.corners.indices().filter(|&corner| is_apex(whole.corners[corner])).collect();
        Excerpt { uses: uses.filter(|used| is_taken(used.1)).collect(), patches, corners }
            .add(&whole, boundary);
        Ok(0.0)
    }
}
