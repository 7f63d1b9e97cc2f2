//! Any curve against a free-form surface.
//!
//! The curve is halved until each piece is clear of all the surface's cells, or is short beside the
//! cells that it comes to. Each run of short pieces then goes to the [`sampled`] search.

use super::{Contacts, Meeting, sampled};
use crate::error::Fault;
use crate::geometry::free::Free;
use crate::geometry::free::cell::Hull;
use crate::geometry::{Curve, Span, Surface};
use crate::resolution::Resolution;
use crate::{Frame, Vec3};

const MOST_HALVINGS: usize = 24;

/// A parameter, with the point and the unit tangent in the surface's frame.
type Place = (f64, Vec3, Vec3);

struct Culling<'a> {
    curve: &'a Curve,
    free: &'a Free,
    frame: &'a Frame,
    margin: f64,
    runs: Vec<Vec<f64>>,
}

pub fn meet(span: &Span, surface: &Surface, resolution: Resolution) -> Result<Meeting, Fault> {
    let (frame, margin) = (&surface.frame, resolution.widest_drift());
    let Some(free) = surface.free.as_deref().filter(|_| surface.may_meet(&span.rough_bounds(), margin))
    else {
        return Ok(Meeting::nowhere());
    };
    let is_on = |point: Vec3| {
        let (spot, mut is_near) = (Hull { frame: Frame::at(frame.to_local(point)), half: Vec3::ZERO }, false);
        free.cells_near(&spot, margin, |_| !std::mem::replace(&mut is_near, true));
        is_near && resolution.is_zero(surface.distance(point))
    };
    let Some(knots) = sampled::opened(span, is_on) else { return Ok(Meeting::Along) };
    let mut culling = Culling { curve: &span.curve, free, frame, margin, runs: Vec::new() };
    let mut last = culling.place(knots[0]);
    for &t in &knots[1..] {
        let first = std::mem::replace(&mut last, culling.place(t));
        culling.cull([first, last], 0);
    }
    let mut contacts = Contacts::new();
    for run in culling.runs {
        let found = sampled::search(&span.curve, &run, surface, resolution)?.into_iter();
        contacts
            .extend(found.filter(|at| surface.distance(span.curve.point(at.t)).abs() <= resolution.reach()));
    }
    Ok(Meeting::within(span, contacts))
}

impl Culling<'_> {
    fn place(&self, t: f64) -> Place {
        let (point, derivative) = self.curve.evaluate(t);
        (t, self.frame.to_local(point), self.frame.vector_to_local(derivative).normalize_or_zero())
    }

    fn cull(&mut self, [from, to]: [Place; 2], depth: usize) {
        let (middle, chord) = (self.place(from.0.midpoint(to.0)), to.1 - from.1);
        let frame = Frame::about(from.1.midpoint(to.1), chord.normalize_or(Vec3::Z));
        // A piece that turns little stays within the steepest of these slopes from either end.
        let width = [from, middle, to]
            .map(|place| 0.5 * place.2.cross(chord).length())
            .into_iter()
            .fold(0.0, f64::max);
        let hull = Hull { frame, half: Vec3::new(width, width, 0.5 * chord.length() + width) };
        let (mut is_near, mut is_short) = (false, true);
        self.free.cells_near(&hull, self.margin, |cell| {
            let longest = cell.hull.radius().min(self.free.radius_at(cell.middle()));
            (is_near, is_short) = (true, chord.length() <= longest);
            is_short
        });
        if is_near && !is_short && depth < MOST_HALVINGS {
            self.cull([from, middle], depth + 1);
            self.cull([middle, to], depth + 1);
        } else if is_near {
            match self.runs.last_mut().filter(|run| run.last() == Some(&from.0)) {
                Some(run) => run.push(to.0),
                None => self.runs.push(vec![from.0, to.0]),
            }
        }
    }
}
