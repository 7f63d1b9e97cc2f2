//! A [`Free`] surface in its frame.

use std::sync::Arc;

use glam::DVec2;

use super::{Form, Surface};
use crate::geometry::free::Free;
use crate::geometry::free::foot::Foot;
use crate::nurbs::point_of;
use crate::{Bounds, Frame, NurbsError, NurbsSurface, Vec3};

impl Surface {
    /// Its frame is at the middle of the control points, where they keep their digits.
    pub fn of_nurbs(nurbs: &NurbsSurface) -> Result<Surface, NurbsError> {
        let points = nurbs.controls.iter().copied().map(point_of);
        let centre =
            points.fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point))).centre();
        Ok(Surface::free_form(Frame::at(centre), Arc::new(Free::new(nurbs.placed(&Frame::at(-centre)))?)))
    }

    pub fn free_form(frame: Frame, free: Arc<Free>) -> Surface {
        Surface { frame, form: Form::Free { size: free.size() }, belt: None, free: Some(free) }
    }

    /// It stands apart so that the analytic cases, which are inlined everywhere, stay small.
    #[inline(never)]
    pub(super) fn foot(&self, point: Vec3) -> Option<(&Free, Foot)> {
        self.free.as_deref().map(|free| (free, free.foot(self.frame.to_local(point))))
    }

    /// The height over the tangent plane at the nearest point, the normal there, and how far the point is
    /// from that normal. The last is zero unless the point is beyond a free-form surface's margins.
    #[inline(never)]
    pub fn sound(&self, point: Vec3) -> (f64, Vec3, f64) {
        let Some((_, foot)) = self.foot(point) else {
            let (height, normal) = self.probe(point);
            return (height, normal, 0.0);
        };
        (foot.height, self.frame.vector_to_world(foot.normal), foot.aside)
    }

    #[inline(never)]
    pub(super) fn free_distance(&self, point: Vec3) -> f64 {
        self.foot(point).map_or(f64::NAN, |(_, foot)| foot.distance())
    }

    pub(super) fn free_evaluate(&self, free: &Free, at: DVec2) -> (Vec3, Vec3) {
        let jet = free.jet(at, false);
        (self.frame.to_world(jet.point), self.frame.vector_to_world(free.normal(at, &jet)))
    }

    /// The points where a border of a free-form surface has no length.
    pub fn free_poles(&self) -> impl Iterator<Item = Vec3> {
        self.free.iter().flat_map(|free| free.poles).flatten().map(|pole| self.frame.to_world(pole))
    }
}
