//! Cuts a face along a line of its chart.

use std::f64::consts::TAU;

use cellform_kernel::Vec3;

use super::chart::Chart;
use super::level::Level;
use super::trace::Trace;
use super::{Brep, Face, Step};
use crate::tolerance::SAME_COORDINATE;

/// A loop of a face that is being cut.
pub struct Outline {
    pub steps: Vec<Step>,
    pub trace: Trace,
    pub is_outer: bool,
}

/// Where a loop crosses the line.
struct Hit {
    outline: usize,
    step: usize,
    t: f64,
    point: Vec3,
    /// The other coordinate.
    position: f64,
    /// Whether the face lies beyond it along the line.
    enters: bool,
}

impl Brep<'_> {
    pub(super) fn outline(&self, chart: &Chart, steps: Vec<Step>, is_outer: bool) -> Outline {
        Outline { trace: self.survey(chart, &steps), steps, is_outer }
    }

    /// Takes the loops out of a face.
    pub(super) fn outlines(&self, face: &mut Face) -> Vec<Outline> {
        face.loops.drain(..).map(|steps| self.outline(&face.chart, steps, false)).collect()
    }

    /// Adds edges wherever a line of one coordinate, chosen within `window`, runs through the face.
    pub(super) fn cut(
        &mut self,
        chart: &Chart,
        outlines: Vec<Outline>,
        axis: usize,
        window: Option<[f64; 2]>,
    ) -> Option<Vec<Outline>> {
        let levels = self.levels(chart, &outlines, axis, window);
        let (level, hits) = levels.into_iter().find_map(|at| Some((at, self.hits(chart, &outlines, at)?)))?;
        for hit in &hits {
            if let Step::Along { edge, .. } = outlines[hit.outline].steps[hit.step] {
                self.split_carrier(self.edges[edge].carrier, hit.t);
            }
        }

        // All the steps of the loops that are hit, each with the one after it.
        let (mut steps, mut next) = (Vec::new(), Vec::new());
        let mut leaving = vec![0; hits.len()];
        let mut result = Vec::new();
        for (index, outline) in outlines.into_iter().enumerate() {
            let own: Vec<(usize, &Hit)> =
                hits.iter().enumerate().filter(|hit| hit.1.outline == index).collect();
            if own.is_empty() {
                result.push(outline);
                continue;
            }
            let first = steps.len();
            for (place, &step) in outline.steps.iter().enumerate() {
                let start = steps.len();
                self.push_parts(step, &mut steps);
                for &(number, hit) in own.iter().filter(|hit| hit.1.step == place) {
                    leaving[number] = self.part_at(hit, &mut steps, start)?;
                }
            }
            next.extend((first + 1..steps.len()).chain([first]));
            own.iter()
                .for_each(|hit| leaving[hit.0] = first + (leaving[hit.0] - first) % (steps.len() - first));
        }

        let mut previous = vec![0; next.len()];
        next.iter().enumerate().for_each(|(step, &next)| previous[next] = step);
        for (pair, leaving) in hits.chunks_exact(2).zip(leaving.chunks_exact(2)) {
            let ends = [self.ends(steps[leaving[0]])?[0], self.ends(steps[leaving[1]])?[0]];
            let carrier = self.add_carrier(chart.level_curve(axis, level.value));
            let edge = self.add_edge(carrier, [pair[0].position, pair[1].position], Some(ends));
            for (from, to) in [(0, 1), (1, 0)] {
                next[previous[leaving[from]]] = steps.len();
                steps.push(Step::Along { edge, is_forward: from == 0 });
                next.push(leaving[to]);
            }
        }

        let mut is_walked = vec![false; steps.len()];
        for mut step in 0..steps.len() {
            let mut chain = Vec::new();
            while !std::mem::replace(&mut is_walked[step], true) {
                chain.push(steps[step]);
                step = next[step];
            }
            // Once the line is cut, nothing that reaches it can be a hole.
            result.extend((!chain.is_empty()).then(|| self.outline(chart, chain, true)));
        }
        Some(result)
    }

    /// Among the parts of one step, from `start` on, the one that leaves a hit. It is the one
    /// after the last if the hit is where they end.
    fn part_at(&self, hit: &Hit, steps: &mut Vec<Step>, start: usize) -> Option<usize> {
        if let Step::Pole { vertex, u, v } = steps[start] {
            steps[start] = Step::Pole { vertex, u: [u[0], hit.t], v };
            steps.push(Step::Pole { vertex, u: [hit.t, u[1]], v });
            return Some(start + 1);
        }
        let vertex = |place: usize| {
            Some(self.ends(steps[place.min(steps.len() - 1)])?[usize::from(place == steps.len())])
        };
        let distance =
            |place: usize| vertex(place).map_or(f64::INFINITY, |v| self.points[v].distance(hit.point));
        (start..=steps.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// In order along the line, entering and leaving the face in turn. None if they do not.
    fn hits(&self, chart: &Chart, outlines: &[Outline], level: Level) -> Option<Vec<Hit>> {
        let (axis, mut hits) = (level.axis, Vec::new());
        for (outline, Outline { steps, trace, .. }) in outlines.iter().enumerate() {
            for (station, rises) in level.crossings(trace) {
                let (t, point, position) = match steps[station.step] {
                    Step::Pole { vertex, v, .. } => {
                        (station.t[0] - level.offset(station.t[0]), self.points[vertex], v)
                    }
                    Step::Along { edge, .. } => {
                        let curve = self.curve(edge);
                        let t = curve.root(station.t, |point| level.offset(chart.coordinates(point)[axis]));
                        (t, curve.point(t), chart.coordinates(curve.point(t))[1 - axis])
                    }
                };
                hits.push(Hit {
                    outline,
                    step: station.step,
                    t,
                    point,
                    position,
                    enters: rises == (axis == 0),
                });
            }
        }
        // Where the two sides of a slit or a seam are in one place, the gap between them is outside.
        let is_periodic = chart.is_periodic(1 - axis);
        let key = |hit: &Hit| {
            let key = hit.position + if hit.enters { SAME_COORDINATE } else { -SAME_COORDINATE };
            if is_periodic { key.rem_euclid(TAU) } else { key }
        };
        hits.sort_by(|a, b| key(a).total_cmp(&key(b)));
        if is_periodic && hits.first().is_some_and(|first| !first.enters) {
            hits.rotate_left(1);
        }
        for pair in hits.chunks_mut(2) {
            let [from @ Hit { enters: true, .. }, to @ Hit { enters: false, .. }] = pair else { return None };
            if is_periodic {
                to.position = from.position + (key(to) - key(from)).rem_euclid(TAU) + 2.0 * SAME_COORDINATE;
            }
        }
        Some(hits)
    }
}

/// Makes a face like `whole` of each outer loop and the holes in it.
pub fn group(whole: &Face, outlines: Vec<Outline>) -> Option<Vec<Face>> {
    let (outers, holes): (Vec<Outline>, Vec<Outline>) = outlines.into_iter().partition(|o| o.is_outer);
    let face =
        |outer: &Outline| Face { loops: vec![outer.steps.clone()], chart: whole.chart.clone(), ..*whole };
    let mut faces: Vec<Face> = outers.iter().map(face).collect();
    let largest =
        (0..outers.len()).max_by(|&a, &b| outers[a].trace.area().total_cmp(&outers[b].trace.area()))?;
    for hole in holes {
        let holds =
            |&outer: &usize| outer != largest && outers[outer].trace.place(&whole.chart, &hole.trace).1;
        faces[(0..outers.len()).find(holds).unwrap_or(largest)].loops.push(hole.steps);
    }
    Some(faces)
}
