//! What an edge carries with it: its gap, and what has been worked out of it on its surfaces.
//!
//! Most edges have none of this. Those of a body bring it along into every model, so that a cut
//! pays only for the edges that it divides.

use std::sync::Arc;

use smallvec::SmallVec;

use super::curve::Knots;
use super::free::Free;
use super::free::track::Track;
use super::{Form, Span, Surface};
use crate::Vec3;
use crate::resolution::{SAME_PLACEMENT, rounding};

#[derive(Clone, Debug, Default)]
pub struct Notes {
    gap: f64,
    views: SmallVec<[Arc<View>; 2]>,
}

/// A surface and where an edge lies in its frame. It stays the same when the two move together.
#[derive(Debug)]
pub struct Outlook {
    form: Form,
    belt: Option<[f64; 2]>,
    free: Option<Arc<Free>>,
    marks: [Vec3; 4],
}

/// An edge on one surface, in the frame of that surface.
#[derive(Debug)]
pub struct View {
    pub outlook: Outlook,
    /// What it adds to the face on its left.
    pub area_and_flux: [f64; 2],
    /// The vector area between it and its chord.
    pub bulge: Vec3,
    /// On a free-form surface, what it adds to the integral of the normal.
    pub normals: Vec3,
    /// Empty on an analytic surface.
    pub track: Track,
}

impl Outlook {
    pub fn new(span: &Span, ends: Option<[Vec3; 2]>, surface: &Surface) -> Outlook {
        let (point, tangent) = span.generic_place();
        let [start, end] = ends.unwrap_or([point; 2]);
        let marks =
            [start, end, point, point + tangent.normalize_or_zero()].map(|mark| surface.frame.to_local(mark));
        Outlook { form: surface.form, belt: surface.belt, free: surface.free.clone(), marks }
    }

    fn is_of(&self, surface: &Surface) -> bool {
        let address = |free: &Option<Arc<Free>>| free.as_ref().map(Arc::as_ptr);
        self.form == surface.form
            && self.belt == surface.belt
            && address(&self.free) == address(&surface.free)
    }
}

impl Span {
    /// How far it may be from its faces and its vertices, beyond the resolution. Zero unless it is loose.
    #[inline]
    pub fn gap(&self) -> f64 {
        self.notes.as_ref().map_or(0.0, |notes| notes.gap)
    }

    pub fn widen_gap(&mut self, gap: f64) {
        if gap > self.gap() {
            Arc::make_mut(self.notes.get_or_insert_default()).gap = gap;
        }
    }

    #[inline]
    pub fn has_notes(&self) -> bool {
        self.notes.is_some()
    }

    pub fn add_view(&mut self, view: Arc<View>) {
        Arc::make_mut(self.notes.get_or_insert_default()).views.push(view);
    }

    pub fn drop_views(&mut self) {
        self.notes.iter_mut().for_each(|notes| Arc::make_mut(notes).views.clear());
    }

    #[inline]
    pub fn view_on(&self, surface: &Surface, ends: Option<[Vec3; 2]>) -> Option<&Arc<View>> {
        let mut views =
            self.notes.as_ref()?.views.iter().filter(|view| view.outlook.is_of(surface)).peekable();
        let marks = views.peek().map(|_| Outlook::new(self, ends, surface).marks)?;
        let limit = SAME_PLACEMENT + 16.0 * rounding(surface.magnitude());
        views.find(|view| view.outlook.marks.iter().zip(marks).all(|(own, mark)| own.distance(mark) <= limit))
    }

    /// The curve's own, and where the edge passes from cell to cell of a free-form surface.
    pub fn smooth_knots(&self) -> Knots {
        let views = self.notes.iter().flat_map(|notes| &notes.views);
        let mut knots: Knots = views.flat_map(|view| &view.track.knots).copied().collect();
        if knots.is_empty() || !matches!(self.curve, super::Curve::Traced(_)) {
            return self.curve.knots(self.range);
        }
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        knots
    }
}
