//! Carries a band across a notch or a hole that is too shallow to end it.

use std::f64::consts::TAU;

use super::Dressing;
use super::band::Band;
use super::tip::Tip;
use crate::hull::{Crease, Curve, End, Hull};
use crate::tolerance::{INSET, SAME, SMOOTH};

impl<'a> Hull<'a> {
    /// Where the line or the circle of an edge is next an edge between the same surfaces, and how far on that is.
    fn resumption(&self, from: End) -> Option<(End, f64)> {
        let edge = &self.edges[from.edge];
        let (here, onward) = (from.which as f64 * edge.length, [-1.0, 1.0][from.which]);
        let period = match edge.curve {
            Curve::Line { .. } => f64::INFINITY,
            Curve::Circle { radius, .. } => TAU * radius,
            Curve::Section { .. } => return None,
        };
        let gap = |to: End| {
            let other = &self.edges[to.edge];
            let point = self.vertices[other.ends.filter(|_| other.crease == edge.crease)?[to.which]].point;
            let t = edge.curve.nearest(point, here);
            let ((foot, tangent), middle) = (edge.curve.at(t), other.middle());
            let is_on = |(own, theirs): (usize, usize)| {
                let (own, theirs) = (&self.faces[own].carrier, &self.faces[theirs].carrier);
                own.distance(middle).abs() <= SAME
                    && own.normal(middle).distance(theirs.normal(middle)) <= SMOOTH
            };
            let is_alike = foot.distance(point) <= SAME
                && self.heading(to).dot(tangent) * onward < 0.0
                && self.faces_at(from).into_iter().zip(self.faces_at(to).into_iter().rev()).all(is_on);
            let way = (t - here) * onward;
            Some((to, if way < 0.0 { way + period } else { way }))
                .filter(|(_, way)| is_alike && way.is_finite() && *way > SAME)
        };
        let ends = (0..self.edges.len()).flat_map(|edge| [0, 1].map(|which| End { edge, which }));
        ends.filter_map(gap).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Whether an edge stops at a notch whose wall does not reach right across the band.
    fn stops_short(&self, end: End, edges: &[usize], dressing: Dressing) -> Option<bool> {
        let edge = &self.edges[end.edge];
        let mut others = self.vertices[edge.ends?[end.which]].ends.iter().filter(|other| **other != end);
        let wall =
            others.clone().flat_map(|other| self.faces_at(*other)).find(|face| !edge.faces.contains(face))?;
        others
            .all(|other| self.edges[other.edge].crease == edge.crease && !edges.contains(&other.edge))
            .then_some(())?;
        let (band, wall) = (Band::new(self, end.edge, dressing).ok()?, &self.faces[wall]);
        let tip = Tip { band: &band, number: 0, which: end.which, is_mirrored: false };
        let is_on_wall = |share: f64| {
            let section = tip.section(tip.reaching(share, |point| wall.carrier.distance(point))?)?;
            let inward = section.point(0.5).midpoint(section.corner) - section.point(share);
            Some(wall.holds(section.point(share) + inward.clamp_length_max(INSET)))
        };
        Some(![0.05, 0.5, 0.95].into_iter().all(|share| is_on_wall(share) == Some(true)))
    }

    /// A copy in which the first such edge goes on through the notch. It takes the place of the edge beyond.
    pub(super) fn bridged(&self, edges: &[usize], dressing: Dressing) -> Option<(Hull<'a>, Vec<usize>)> {
        let lone = |end: &End| {
            self.edges[end.edge].ends.is_some_and(|ends| self.dressed_ends(ends[end.which], edges).len() == 1)
        };
        let mut ends = edges.iter().flat_map(|&edge| [0, 1].map(|which| End { edge, which })).filter(lone);
        let (from, (to, gap)) = ends.find_map(|end| {
            Some((end, self.resumption(end)?))
                .filter(|_| self.stops_short(end, edges, dressing) == Some(true))
        })?;
        let (mut hull, beyond) = (self.clone(), &self.edges[to.edge]);
        let own = &mut hull.edges[from.edge];
        if to.edge == from.edge {
            (own.length, own.ends) = (own.length + gap, None);
        } else {
            if let (0, Curve::Line { start, .. } | Curve::Circle { start, .. }) = (from.which, &mut own.curve)
            {
                *start = self.edges[from.edge].curve.at(-gap - beyond.length).0;
            }
            own.length += gap + beyond.length;
            own.ends.as_mut()?[from.which] = beyond.ends?[1 - to.which];
            (hull.edges[to.edge].ends, hull.edges[to.edge].crease) = (None, Crease::Smooth);
        }
        for (kept, gone) in
            self.faces_at(from).into_iter().zip(self.faces_at(to).into_iter().rev()).filter(|(a, b)| a != b)
        {
            hull.faces[kept].pieces.extend(&self.faces[gone].pieces);
            hull.edges
                .iter_mut()
                .flat_map(|edge| &mut edge.faces)
                .filter(|face| **face == gone)
                .for_each(|face| *face = kept);
        }
        hull.index();
        let edges = hull.chains(edges.iter().copied().filter(|&edge| edge != to.edge || edge == from.edge));
        Some((hull, edges))
    }
}
