//! The commonest sheets with several islands need no paths.

use glam::DVec2;
use smallvec::SmallVec;

use super::Net;
use crate::arrange::graph::Piece;
use crate::arrange::indices::TraceIndex;
use crate::geometry::{Curve, Span, Surface};
use crate::numeric::generic_share;

/// Each hole is held against each side of an outline, so a longer one is quicker crossed by paths.
const MOST_SIDES: usize = 8;
/// In radii of the largest hole. Few holes then lie in two bands, and few side by side in one.
const BAND: f64 = 32.0;

/// A whole circle in a plane's chart.
struct Hole {
    centre: DVec2,
    radius: f64,
    outer_loop: usize,
}

/// A straight edge in a plane's chart.
struct Side {
    origin: DVec2,
    direction: DVec2,
    trace: TraceIndex,
}

/// Whether no hole comes within `margin` of another, or lies in it. Each band of the plane is swept by itself.
fn are_apart(holes: &[Hole], margin: f64) -> bool {
    let along = DVec2::new(generic_share(0), generic_share(1)).normalize();
    let width = BAND * holes.iter().map(|hole| hole.radius + margin).fold(0.0, f64::max);
    let mut entries: Vec<(i64, f64, &Hole)> = Vec::with_capacity(2 * holes.len());
    for hole in holes {
        let (across, reach) = (along.perp_dot(hole.centre), hole.radius + margin);
        let [first, last] = [across - reach, across + reach].map(|level| (level / width) as i64);
        entries.extend((first..=last).map(|band| (band, along.dot(hole.centre) - hole.radius, hole)));
    }
    entries.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    entries.iter().enumerate().all(|(place, &(band, start, hole))| {
        let end = start + 2.0 * hole.radius + margin;
        entries[place + 1..].iter().take_while(|next| next.0 == band && next.1 <= end).all(|(_, _, other)| {
            hole.centre.distance_squared(other.centre) > (hole.radius + other.radius + margin).powi(2)
        })
    })
}

impl Net<'_> {
    /// The wall of a plain hole: two circles on a cylinder go round it, and bound the face between them.
    pub fn join_sleeve(&mut self, surface: &Surface, traces: &[TraceIndex]) -> bool {
        let circle = |trace: TraceIndex| match self.graph.edge(trace) {
            Piece { span: Span { curve: Curve::Circle(circle), .. }, ends: None } => Some((trace, circle)),
            _ => None,
        };
        let (&[first, second], true) = (traces, surface.form.is_cylinder()) else { return false };
        let Some((a, b)) = circle(first).zip(circle(second)) else { return false };
        let rise = b.1.centre - a.1.centre;
        // A half that runs counter-clockwise about a direction has the face further along it on its left.
        let [a, b] = [(a, rise), (b, -rise)].map(|((trace, circle), to_other)| {
            let axis = surface.frame.z;
            self.loop_beside(trace, circle.normal().dot(axis) * to_other.dot(axis) > 0.0)
        });
        self.joins.push([a, b]);
        true
    }

    /// The top of a drilled block: circles that are clear of each other, and of the lines of all other edges.
    /// If each of those turns the same loop to a circle, then so does whichever is in its sight.
    pub fn join_drilled(&mut self, surface: &Surface, traces: &[TraceIndex]) -> bool {
        let margin = 2.0 * self.input.resolutions.coarsest().widest_drift();
        let Some((sides, holes)) = self.sides_and_holes(surface, traces) else { return false };
        let loop_towards = |side: &Side, hole: &Hole| {
            let offset = side.direction.perp_dot(hole.centre - side.origin);
            (offset.abs() > hole.radius + margin).then(|| self.loop_beside(side.trace, offset > 0.0))
        };
        let Some(outline) =
            sides.first().zip(holes.first()).and_then(|(side, hole)| loop_towards(side, hole))
        else {
            return false;
        };
        let is_drilled =
            sides.iter().all(|side| holes.iter().all(|hole| loop_towards(side, hole) == Some(outline)))
                && are_apart(&holes, margin);
        if is_drilled {
            self.joins.extend(holes.iter().map(|hole| [outline, hole.outer_loop]));
        }
        is_drilled
    }

    /// None unless the sheet is a plane, with whole circles and a few lines for all its edges.
    fn sides_and_holes(
        &self,
        surface: &Surface,
        traces: &[TraceIndex],
    ) -> Option<(SmallVec<[Side; MOST_SIDES]>, Vec<Hole>)> {
        let frame = surface.is_plane().then_some(&surface.frame)?;
        let flat = |vector| frame.vector_to_local(vector).truncate();
        let (mut sides, mut holes) = (SmallVec::new(), Vec::with_capacity(traces.len()));
        for &trace in traces {
            let edge = Some(self.graph.edge(trace)).filter(|edge| edge.span.gap() == 0.0)?;
            match edge.span.curve {
                Curve::Line { origin, direction } if sides.len() < MOST_SIDES => {
                    sides.push(Side {
                        origin: flat(origin - frame.origin),
                        direction: flat(direction),
                        trace,
                    });
                }
                Curve::Circle(ref circle) if edge.ends.is_none() => {
                    let (centre, radius) = (flat(circle.centre - frame.origin), circle.u.length());
                    let outer_loop = self.loop_beside(trace, circle.normal().dot(frame.z) < 0.0);
                    holes.push(Hole { centre, radius, outer_loop });
                }
                _ => return None,
            }
        }
        Some((sides, holes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_close_pair_among_many_holes_is_found_wherever_it_is() {
        let hole = |centre: DVec2| Hole { centre, radius: 1.0, outer_loop: 0 };
        let place = |k: usize| DVec2::new((k % 30) as f64, (k / 30) as f64) * 7.0 - 100.0;
        for (k, distance) in (0..900).flat_map(|k| [(k, 2.05), (k, 2.15)]) {
            let beside = place(k) + DVec2::from_angle(k as f64) * distance;
            let holes = Vec::from_iter((0..900).map(place).chain([beside]).map(hole));
            assert_eq!(are_apart(&holes, 0.1), distance > 2.1, "{k}");
        }
    }
}
