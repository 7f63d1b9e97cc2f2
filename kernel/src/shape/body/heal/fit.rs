//! Finds the curve of an edge: the simplest that lies on both faces and follows the edge's guide.

use std::iter::once_with;

use super::points::settled;
use super::trace::trace;
use crate::geometry::{Conic, Curve, Form, Span, Surface};
use crate::numeric::wrap;
use crate::resolution::{GOOD_FIT, Resolution, SAME_POINT};
use crate::section::{Zone, closed_form};
use crate::{Bounds, Vec3};

/// Where a curve is held against the surfaces.
const SHARES: [f64; 7] = [0.0, 0.13, 0.31, 0.5, 0.67, 0.89, 1.0];
/// A curve that passes the guide's points at this share of its length is another branch.
const STRAY_SHARE: f64 = 0.05;
/// A curve that is this many times as long as the guide goes the wrong way round.
const DETOUR: f64 = 1.5;

pub struct Fit {
    pub span: Span,
    /// Whether it runs against the guide.
    pub is_reversed: bool,
    pub is_whole_period: bool,
    /// Whether it is the given curve, and not the section.
    pub is_loose: bool,
    /// How far it is from the surfaces or the vertices.
    pub gap: f64,
    /// How far it is from the guide.
    pub stray: f64,
}

struct Task<'a> {
    surfaces: &'a [Surface; 2],
    guide: &'a [Vec3],
    ends: [Vec3; 2],
    length: f64,
    /// How far the guide may be from the right curve.
    slack: f64,
}

/// For two analytic surfaces, the first curve that fits well, or else the one that fits best.
pub fn fit(surfaces: &[Surface; 2], guide: &[Vec3]) -> Option<Fit> {
    let task = Task::new(surfaces, guide);
    let circles = task.own_circles().chain(once_with(|| task.circle_through_guide()).flatten());
    let curves = circles.chain(once_with(|| task.sections()).flatten()).filter_map(|curve| task.along(curve));
    let traced = once_with(|| trace(surfaces, guide).and_then(|span| task.judge(span, false))).flatten();
    let mut best: Option<Fit> = None;
    for fit in task.line().into_iter().chain(curves).chain(traced) {
        if fit.gap <= GOOD_FIT {
            return Some(fit);
        }
        // A less simple curve must be clearly better.
        if best.as_ref().is_none_or(|best| 2.0 * fit.gap < best.gap) {
            best = Some(fit);
        }
    }
    best
}

pub fn distance_from([a, b]: &[Surface; 2], point: Vec3) -> f64 {
    a.distance(point).abs().max(b.distance(point).abs())
}

/// The true section of any two surfaces, traced along the guide.
pub fn traced(surfaces: &[Surface; 2], guide: &[Vec3]) -> Option<Fit> {
    Task::new(surfaces, guide).judge(trace(surfaces, guide)?, false)
}

/// It starts at the first point, and runs through the second to the third.
pub fn circle_through([first, second, third]: [Vec3; 3]) -> Option<Conic> {
    let (a, b) = (second - first, third - first);
    let normal = a.cross(b);
    let spoke =
        normal.cross(b * a.length_squared() - a * b.length_squared()) / (2.0 * normal.length_squared());
    let v = normal.try_normalize()?.cross(spoke);
    // Three points all but in a row put the centre so far off that it swamps their digits.
    (spoke.length() * f64::EPSILON * 64.0 < GOOD_FIT).then_some(Conic { centre: first - spoke, u: spoke, v })
}

impl<'a> Task<'a> {
    fn new(surfaces: &'a [Surface; 2], guide: &'a [Vec3]) -> Task<'a> {
        let length: f64 = guide.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let off = guide.iter().map(|&point| distance_from(surfaces, point)).fold(0.0, f64::max);
        let ends = [guide[0], guide[guide.len() - 1]];
        Task { surfaces, guide, ends, length, slack: STRAY_SHARE * length + 4.0 * off + SAME_POINT }
    }

    fn is_closed(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// The guide's inner point at some thirds, or halves, of its count.
    fn inner(&self, parts: usize, of: usize) -> Vec3 {
        self.guide[(self.guide.len() * parts / of).clamp(1, self.guide.len() - 2)]
    }

    fn line(&self) -> Option<Fit> {
        (!self.is_closed()).then(|| self.judge(Span::segment(self.ends[0], self.ends[1]), false))?
    }

    /// The parallels and meridians through the edge's start, which have their surface's own axis.
    fn own_circles(&self) -> impl Iterator<Item = Curve> {
        self.surfaces.iter().filter(|surface| !surface.is_plane()).flat_map(|surface| {
            let parallel = surface.parallel(surface.v_of(self.ends[0]));
            let meridian = matches!(surface.form, Form::Round { .. })
                .then(|| surface.meridian(surface.polar(self.inner(1, 2)).1, [0.0; 2]).curve);
            [parallel.curve].into_iter().chain(meridian)
        })
    }

    fn circle_through_guide(&self) -> Option<Curve> {
        let on_both = |point: Vec3| settled(self.surfaces.iter(), point);
        let [second, third] = if self.is_closed() {
            [on_both(self.inner(1, 3)), on_both(self.inner(2, 3))]
        } else {
            [on_both(self.inner(1, 2)), self.ends[1]]
        };
        circle_through([self.ends[0], second, third]).map(Curve::Circle)
    }

    fn sections(&self) -> impl Iterator<Item = Curve> {
        let bounds = self.guide.iter().fold(Bounds::EMPTY, |all, &p| all.union(Bounds::between(p, p)));
        let resolution = Resolution { length: GOOD_FIT, ..Resolution::nominal(bounds.magnitude()) };
        let size = bounds.diagonal();
        let zone = Zone { centre: bounds.centre(), radius: size, size, resolution };
        let section = closed_form(&self.surfaces[0], &self.surfaces[1], &zone);
        section.into_iter().flat_map(|section| section.curves).map(|span| span.curve)
    }

    /// The stretch of a whole curve that the guide follows.
    fn along(&self, curve: Curve) -> Option<Fit> {
        let place = |point: Vec3, limit: f64| curve.locate(point, limit).map(|found| found.0);
        let (start, end) = (place(self.ends[0], SAME_POINT)?, place(self.ends[1], SAME_POINT)?);
        let Some(period) = curve.period() else {
            return self.judge(Span::open(curve, [start.min(end), start.max(end)]), end < start);
        };
        let onward = |point: Vec3| Some(wrap(place(point, self.slack)?, start, period));
        let (range, is_reversed) = if self.is_closed() {
            ([start, start + period], onward(self.inner(1, 3))? > onward(self.inner(2, 3))?)
        } else {
            let end = wrap(end, start, period);
            let is_reversed = onward(self.inner(1, 2))? > end;
            (if is_reversed { [end - period, start] } else { [start, end] }, is_reversed)
        };
        self.judge(Span::open(curve, range), is_reversed)
    }

    fn judge(&self, span: Span, is_reversed: bool) -> Option<Fit> {
        let points = SHARES.map(|share| span.point_at_share(share));
        let tips = [points[0], points[SHARES.len() - 1]];
        let at_ends = (0..2).map(|k| tips[k].distance(self.ends[k ^ usize::from(is_reversed)]));
        let all = points.iter().chain(&self.ends).map(|&point| distance_from(self.surfaces, point));
        let gap = all.chain(at_ends).try_fold(0.0, |most, gap| (gap < SAME_POINT).then(|| gap.max(most)))?;
        let mut stray: f64 = 0.0;
        for &point in &self.guide[1..self.guide.len() - 1] {
            let found = span.curve.locate(point, self.slack).filter(|found| span.admit(found.0).is_some());
            let to_tip = || tips[0].distance(point).min(tips[1].distance(point));
            stray = stray.max(found.map_or_else(to_tip, |found| found.1));
        }
        let is_whole_period = self.is_closed() && span.curve.period().is_some();
        let follows = stray <= self.slack && span.rough_length() <= DETOUR * self.length + SAME_POINT;
        (follows && span.range[0] < span.range[1]).then_some(Fit {
            span,
            is_reversed,
            is_whole_period,
            is_loose: false,
            gap,
            stray,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Frame;

    #[test]
    fn a_smooth_arc_goes_through_vertices_that_are_beside_the_line_of_contact() {
        let torus = Surface::new(Frame::IDENTITY, Form::Round { major: 3.0, minor: 1.5 });
        let guide = [(3.000_04, 0.0), (3.0, 0.5), (3.0, 1.0), (3.0, 1.5), (3.000_01, 2.0)]
            .map(|(radius, angle)| Frame::IDENTITY.radial(angle) * radius + Vec3::Z * 1.5);
        let found = fit(&[torus, Surface::plane(Frame::at(Vec3::Z * 1.5))], &guide).unwrap();
        assert!(matches!(found.span.curve, Curve::Circle(_)) && found.gap <= GOOD_FIT);
    }
}
