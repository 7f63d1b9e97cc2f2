//! The point of an edge, a face or a part that is nearest to another.

use crate::model::distance::{apexes_of, nearest_on};
use crate::space::tree::Tree;
use crate::{Bounds, CellularModel, Edge, Face, LoopId, Vec3};

/// How much further to look each time that nothing is near enough.
const GROWTH: f64 = 3.0;

/// The point of a model's faces that is nearest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Nearest<'a> {
    /// How far it is. Never negative: [`CellularModel::cell_at`] tells the inside from the outside.
    pub distance: f64,
    /// Where it is. One of many, where several are as near.
    pub point: Vec3,
    /// A face that has it.
    pub face: Face<'a>,
}

impl Edge<'_> {
    /// Its point that is nearest to another.
    pub fn nearest(self, point: Vec3) -> Vec3 {
        self.model.frame.to_world(nearest_on(&self.data().span, self.model.frame.to_local(point)))
    }
}

impl Face<'_> {
    /// Its point that is nearest to another, which may be on its outline.
    pub fn nearest(self, point: Vec3) -> Vec3 {
        let local = self.model.frame.to_local(point);
        let found = self.nearest_within(&self.data().loops, local, f64::INFINITY);
        self.model.frame.to_world(found.unwrap_or(self.data().measure.anchor))
    }

    /// In the working frame. None unless it is nearer than `limit`, within which it has no loops but `loops`.
    fn nearest_within(self, loops: &[LoopId], point: Vec3, mut limit: f64) -> Option<Vec3> {
        let (surface, here) = (self.carrier(), Bounds::around(point, Vec3::ZERO));
        let (foot, mut best) = (surface.project(point), None);
        // The foot on a cone may be beyond its apex.
        let is_on = self.model.resolution.is_zero(surface.distance(foot));
        if is_on && foot.distance(point) >= limit {
            return None;
        } else if is_on && self.reaches(loops, foot) {
            return Some(foot);
        }
        let mut offer = |other: Vec3, limit: &mut f64| {
            if other.distance(point) < *limit {
                (best, *limit) = (Some(other), other.distance(point));
            }
        };
        apexes_of(self).for_each(|apex| offer(apex, &mut limit));
        for (edge, _) in loops.iter().flat_map(|&id| self.model.loop_view(id).edges()) {
            let span = &edge.data().span;
            if span.rough_bounds().distance(&here) < limit {
                offer(nearest_on(span, point), &mut limit);
            }
        }
        best
    }
}

impl CellularModel {
    /// The faces that may meet one of some boxes, each once. It is judged by their own boxes, so some do not.
    pub fn faces_near(&self, boxes: impl IntoIterator<Item = Bounds>) -> impl Iterator<Item = Face<'_>> {
        let into_model = self.frame.inverse();
        let boxes = Tree::new(boxes.into_iter().map(|bounds| bounds.placed(&into_model)));
        self.within_reach(|bounds| boxes.overlaps(bounds)).into_iter().map(|(id, _)| self.face_view(id))
    }

    /// The nearest point of the material's boundary. None if there is no material, or the point is not finite.
    ///
    /// ```
    /// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};
    ///
    /// let rod = Solid::new(Shape::Cylinder { radius: 2.0, height: 9.0 }, Frame::IDENTITY, Nature::Add);
    /// let model = CellularModel::evaluate(&[rod])?;
    /// let rim = model.nearest(Vec3::new(5.0, 0.0, 13.0)).unwrap();
    /// assert!((rim.distance - 5.0).abs() < 1e-12);
    /// # Ok::<(), cellform_kernel::Error>(())
    /// ```
    pub fn nearest(&self, point: Vec3) -> Option<Nearest<'_>> {
        self.nearest_among(point, Face::is_boundary)
    }

    /// As [`CellularModel::nearest`], on the faces that pass a test.
    pub fn nearest_among<'a>(
        &'a self,
        point: Vec3,
        is_wanted: impl Fn(Face<'a>) -> bool,
    ) -> Option<Nearest<'a>> {
        let local = self.frame.to_local(point);
        let (here, whole) = (Bounds::around(local, Vec3::ZERO), self.rough_bounds());
        let (gap, size) = (whole.distance(&here), whole.diagonal());
        (local.is_finite() && gap.is_finite() && size.is_finite()).then_some(())?;
        let mut depth = size / (self.faces.len() as f64).sqrt();
        loop {
            let (is_last, mut best) = (depth > size, None);
            let mut limit = if is_last { f64::INFINITY } else { gap + depth };
            for (face, loops) in self.within_reach(|bounds| bounds.distance(&here) <= limit) {
                let face = Some(self.face_view(face)).filter(|&face| is_wanted(face));
                if let Some((face, found)) =
                    face.and_then(|face| Some((face, face.nearest_within(&loops, local, limit)?)))
                {
                    limit = found.distance(local);
                    best = Some(Nearest { distance: limit, point: self.frame.to_world(found), face });
                }
            }
            if best.is_some() || is_last {
                return best;
            }
            depth *= GROWTH;
        }
    }
}
