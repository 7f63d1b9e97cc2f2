//! Where a ray or a line passes through faces.

use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span};
use crate::{Bounds, CellularModel, Face, LoopId, Side, Vec3};

/// Where a ray or a line passes through a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RayHit<'a> {
    /// From the origin along the direction, in millimetres.
    pub distance: f64,
    /// Where it is.
    pub point: Vec3,
    /// The face.
    pub face: Face<'a>,
    /// The side of the face on which the ray goes on.
    pub entered: Side,
}

impl CellularModel {
    /// Every face that a ray passes through, nearest first. [`Face::is_boundary`] tells those of the material.
    ///
    /// A ray through an edge hits each face round it, and one that starts on a face hits that. A face
    /// that it only grazes or runs along is not hit. Nothing is if a vector is not finite, or the
    /// direction is zero.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
    ///
    /// let ball = Solid::new(Shape::Sphere { radius: 2.0 }, Frame::IDENTITY, Nature::Add);
    /// let model = CellularModel::evaluate(&[ball])?;
    /// let hit = model.cast_ray(Vec3::X * 5.0, Vec3::NEG_X)[0];
    /// assert!((hit.distance - 3.0).abs() < 1e-12 && hit.face.cell(hit.entered).is_material());
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    pub fn cast_ray(&self, origin: Vec3, direction: Vec3) -> Vec<RayHit<'_>> {
        let Some((start, along)) = self.local_line(origin, direction) else { return Vec::new() };
        let (whole, behind) = (self.rough_bounds(), -self.resolution.length);
        let (middle, reach) = ((whole.centre() - start).dot(along), whole.diagonal());
        let line =
            Span::open(Curve::Line { origin: start + along * middle, direction: along }, [-reach, reach]);
        let is_ahead = |bounds: &Bounds| {
            (bounds.centre() - start).dot(along) + 0.5 * along.abs().dot(bounds.max - bounds.min) >= behind
        };
        let mut hits = Vec::new();
        for (face, loops) in self.within_reach(|bounds| bounds.meets_line(start, along) && is_ahead(bounds)) {
            let face = self.face_view(face);
            let Ok(Meeting::At(contacts)) = meet(&line, face.carrier(), self.resolution) else { continue };
            for contact in
                contacts.into_iter().filter(|contact| !contact.touch && contact.t + middle >= behind)
            {
                let point = line.curve.point(contact.t);
                let is_along = face.carrier().normal(point).dot(along) > 0.0;
                hits.extend(face.reaches(&loops, point).then(|| RayHit {
                    distance: (contact.t + middle).max(0.0),
                    point: self.frame.to_world(point),
                    face,
                    entered: if is_along { Side::Front } else { Side::Back },
                }));
            }
        }
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        hits
    }

    /// Where a whole line crosses faces, in order, and so from each cell into the next. None if it
    /// grazes a face or passes an edge, if a vector is not finite, or if the direction is zero.
    pub fn crossings(&self, origin: Vec3, direction: Vec3) -> Option<Vec<RayHit<'_>>> {
        let (start, along) = self.local_line(origin, direction)?;
        let hits = self.pierce(start, along)?.into_iter().map(|hit| RayHit {
            distance: hit.t,
            point: self.frame.to_world(start + along * hit.t),
            face: self.face_view(hit.face),
            entered: hit.entered,
        });
        Some(hits.collect())
    }

    /// In the working frame, with a unit direction.
    fn local_line(&self, origin: Vec3, direction: Vec3) -> Option<(Vec3, Vec3)> {
        let unit =
            (direction / direction.abs().max_element()).try_normalize().filter(|_| origin.is_finite())?;
        Some((self.frame.to_local(origin), self.frame.vector_to_local(unit)))
    }
}

impl Face<'_> {
    /// Whether a point of the surface is in the face or on its outline. Its holes that are not among
    /// `loops` are clear of the point.
    pub(super) fn reaches(self, loops: &[LoopId], point: Vec3) -> bool {
        let mut spans =
            loops.iter().flat_map(|&id| self.model.loop_view(id).edges()).map(|(edge, _)| &edge.data().span);
        let (holds, limit) = (self.holds_within(loops, point), self.model.resolution.length);
        holds == Some(true)
            || spans
                .any(|span| span.rough_bounds().padded(limit).contains(point) && span.passes(point, limit))
            || (holds.is_none() && self.holds_roughly(point))
    }
}
