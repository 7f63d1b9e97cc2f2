//! What an edge adds to a face on a free-form surface, and the views that keep it.
//!
//! With H(u, v) the integral of a density from v = 0, the integral over a face is that of -H du
//! along the tracks of its edges.

use std::sync::Arc;

use glam::DVec2;

use super::area::EdgeMeasurer;
use super::stokes::add_scaled;
use crate::Vec3;
use crate::geometry::free::Free;
use crate::geometry::free::strips::Sums;
use crate::geometry::free::track::{Integrals, Track};
use crate::geometry::notes::{Outlook, View};
use crate::geometry::{Span, Surface};
use crate::resolution::{FILL_ERROR, Resolution};

struct Terms<'a> {
    free: &'a Free,
    start: Vec3,
    sums: Sums,
    bulge: Vec3,
}

impl Integrals for Terms<'_> {
    fn in_chart(&mut self, at: DVec2, du: f64) {
        // An edge along a meridian adds nothing but rounding.
        if du.abs() > f64::EPSILON {
            add_scaled(&mut self.sums, self.free.sums_below(at), -du);
        }
    }

    fn in_space(&mut self, point: Vec3, foot: Vec3, along: Vec3) {
        self.bulge += 0.5 * (point - self.start).cross(along);
        // The strip between a loose edge and the surface keeps the cell closed.
        self.sums[1] += point.dot((point - foot).cross(along));
    }
}

/// The one that the edge carries, or else a new one.
pub fn view_on(span: &Span, ends: Option<[Vec3; 2]>, surface: &Surface) -> Arc<View> {
    span.view_on(surface, ends).cloned().unwrap_or_else(|| Arc::new(new_view(span, ends, surface)))
}

fn new_view(span: &Span, ends: Option<[Vec3; 2]>, surface: &Surface) -> View {
    let (frame, outlook) = (&surface.frame, Outlook::new(span, ends, surface));
    let start = ends.map_or_else(|| span.point_at_share(0.0), |ends| ends[0]);
    let Some(free) = &surface.free else {
        let resolution = Resolution::nominal(surface.magnitude().max(start.abs().max_element()));
        let mut area_and_flux = [0.0; 2];
        let report = |_, term: [f64; 2]| area_and_flux = term;
        let bulge = EdgeMeasurer::default().measure_analytic((span, ends), &[surface], resolution, report);
        let bulge = frame.vector_to_local(bulge);
        return View { outlook, area_and_flux, bulge, normals: Vec3::ZERO, track: Track::default() };
    };
    let mut terms = Terms { free, start: frame.to_local(start), sums: [0.0; 5], bulge: Vec3::ZERO };
    let track = Track::lay((free, frame), (span, ends), &mut terms);
    let [area, flux, x, y, z] = terms.sums;
    View { outlook, area_and_flux: [area, flux], bulge: terms.bulge, normals: Vec3::new(x, y, z), track }
}

/// Makes an edge carry its view on a curved surface.
pub fn note(span: &mut Span, ends: Option<[Vec3; 2]>, surface: &Surface) {
    if !surface.is_plane() && span.view_on(surface, ends).is_none() {
        span.add_view(Arc::new(new_view(span, ends, surface)));
    }
}

/// Whether the normals over a face add up to the vector area of its outline. The first comes from the
/// chart and the second from the edges alone, so they differ if a track has gone astray.
pub fn fills_outline<'a>(
    surface: &Surface,
    edges: impl Iterator<Item = (&'a Span, Option<[Vec3; 2]>, bool)>,
    vector_area: Vec3,
) -> bool {
    let (mut miss, mut allowed) = (surface.frame.vector_to_local(vector_area), 0.0);
    for (span, ends, is_forward) in edges {
        let view = view_on(span, ends, surface);
        miss -= if is_forward { view.normals } else { -view.normals };
        allowed +=
            (span.rough_length() + span.gap()) * (2.0 * view.track.off + FILL_ERROR) + span.gap().powi(2);
    }
    miss.length() <= allowed
}
