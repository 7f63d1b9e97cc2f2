//! Poles and apexes: keeps those of a sphere off its edges, and opens up the others.

use std::f64::consts::{PI, TAU};

use cellform_kernel::Vec3;

use super::chart::Chart;
use super::curve::Curve;
use super::{Brep, Face, Step};
use crate::tolerance::{FREE_POLE, POLE_MARGIN, SAME_COORDINATE};

/// How many axes to try for a sphere.
const TRIES: u32 = 48;

impl Brep<'_> {
    /// For a face on a sphere, an axis about which each edge is a parallel, or a meridian that passes no pole.
    pub(super) fn level_axis(&self, face: &Face) -> Option<Vec3> {
        if !self.allows_polar_vertices || !face.chart.is_sphere() {
            return None;
        }
        let circle = |edge: usize| match *self.curve(edge) {
            Curve::Conic { centre, axes, radii } => Some((&self.edges[edge], centre, axes, radii[0])),
            _ => None,
        };
        let circles: Vec<_> = face.edges().map(circle).collect::<Option<_>>()?;
        let is_level = |axis: &Vec3| {
            circles.iter().all(|&(edge, centre, [x, y], radius)| {
                let normal = x.cross(y);
                let is_meridian = normal.dot(*axis).abs() <= SAME_COORDINATE
                    && centre.distance(face.chart.frame.origin()) <= SAME_COORDINATE * radius;
                // How far the edge goes from its start before it gets to a pole.
                let slack = 0.25 * self.clearance / radius;
                let to_pole = (axis.dot(y).atan2(axis.dot(x)) - edge.range[0] - slack).rem_euclid(PI) + slack;
                let length = edge.range[1] - edge.range[0];
                // An end that is only near a pole would be worse than a circle that is not level.
                let is_clear = |angle: f64| angle.abs() <= slack || angle >= POLE_MARGIN;
                normal.cross(*axis).length() <= SAME_COORDINATE
                    || (is_meridian && is_clear(to_pole - length) && is_clear(PI - to_pole))
            })
        };
        let normals: Vec<Vec3> =
            circles.iter().take(8).map(|circle| circle.2[0].cross(circle.2[1])).collect();
        let shared =
            normals.iter().map(|normal| normal.cross(normals[0])).find(|axis| axis.length() > POLE_MARGIN);
        normals.iter().copied().chain(shared.map(Vec3::normalize)).find(is_level)
    }

    /// Any axis will do for a sphere. Takes that of one of its circles if it can.
    pub(super) fn choose_axis(&self, face: &mut Face) {
        let outline: Vec<(Option<Vec3>, Vec<Vec3>)> = (face.edges().map(|edge| {
            let directions = self.rough_samples(edge).into_iter();
            let normal = match self.curve(edge) {
                Curve::Conic { axes, .. } => Some(axes[0].cross(axes[1])),
                _ => None,
            };
            (
                normal,
                directions.map(|sample| (sample.point - face.chart.frame.origin()).normalize()).collect(),
            )
        }))
        .collect();
        let margin = |axis: Vec3| {
            // A circle about the axis is harmless however small it is.
            let others =
                outline.iter().filter(|e| e.0.is_none_or(|n| n.cross(axis).length() > SAME_COORDINATE));
            others.flat_map(|edge| &edge.1).map(|to| to.cross(axis).length()).fold(POLE_MARGIN, f64::min)
        };
        let spiral = (0..TRIES).map(|k| {
            let (height, (sin, cos)) =
                ((f64::from(k) + 0.5) / f64::from(TRIES), (2.4 * f64::from(k)).sin_cos());
            Vec3::new(cos, sin, 0.0) * (1.0 - height * height).sqrt() + Vec3::Z * height
        });
        let mut best = (f64::NEG_INFINITY, face.chart.frame.z());
        for axis in
            outline.iter().filter_map(|edge| edge.0).take(8).chain([face.chart.frame.z()]).chain(spiral)
        {
            if best.0 < POLE_MARGIN && margin(axis) > best.0 {
                best = (margin(axis), axis);
            }
        }
        face.chart = face.chart.about(best.1);
    }

    /// Adds a step for each stay of a loop in an apex.
    pub(super) fn open_apexes(&self, chart: &Chart, chain: &mut Vec<Step>) {
        let next = chain.iter().cycle().skip(1);
        let stays: Vec<_> = chain.iter().zip(next).map(|(&from, &to)| self.stay(chart, from, to)).collect();
        *chain = chain.iter().zip(stays).flat_map(|(&step, stay)| [Some(step), stay]).flatten().collect();
    }

    fn stay(&self, chart: &Chart, arriving: Step, leaving: Step) -> Option<Step> {
        let vertex = self.ends(arriving)?[1];
        let apex = self.points[vertex];
        let reach = if chart.is_free() { FREE_POLE } else { self.clearance };
        let is_here = |pole: &f64| chart.pole_point(*pole).distance(apex) <= reach;
        let pole = chart.poles().into_iter().flatten().find(is_here)?;

        // Each edge's half that is at the apex, with the apex first.
        let half = |step: Step, is_leaving: bool| match step {
            Step::Along { edge, is_forward } => {
                let range = self.edges[edge].range;
                Some((
                    self.curve(edge),
                    [range[usize::from(is_forward != is_leaving)], range[0].midpoint(range[1])],
                ))
            }
            Step::Pole { .. } => None,
        };
        let halves = [half(arriving, false)?, half(leaving, true)?];
        // Edges do not cross, so at one distance even tangent ones are in their true order.
        let reach = halves.iter().map(|(curve, range)| curve.point(range[1]).distance(apex));
        let distance = 0.02 * reach.fold(f64::INFINITY, f64::min);
        let [from, to] = halves.map(|(curve, range)| {
            chart.coordinates(curve.point(curve.root(range, |point| point.distance(apex) - distance)))
        });
        if !chart.is_periodic(0) {
            return Some(Step::Pole { vertex, u: [from.x, to.x], v: pole });
        }
        // Both apexes of a torus with no hole are in one place.
        let (v, sense) = match chart.poles() {
            [Some(bottom), Some(top)] if from.y > bottom.midpoint(top) => (top, -1.0),
            [bottom, _] => (bottom?, 1.0),
        };
        let sweep = TAU - (sense * (from.x - to.x) + SAME_COORDINATE).rem_euclid(TAU) + SAME_COORDINATE;
        Some(Step::Pole { vertex, u: [from.x, from.x + sense * sweep], v })
    }

    /// The loop round a pole that lies inside a face.
    pub(super) fn pole_loop(&mut self, chart: &Chart, is_top: bool) -> Option<Vec<Step>> {
        let v = chart.poles()[usize::from(is_top)]?;
        let vertex = self.add_point(chart.pole_point(v));
        // It starts at no special angle, away from the seam.
        Some(vec![Step::Pole { vertex, u: [1.0, 1.0 + if is_top { -TAU } else { TAU }], v }])
    }
}
