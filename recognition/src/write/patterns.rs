//! Finds the features that are copies of one another in a row, a grid, a circle or a mirror.

use std::f64::consts::TAU;

use cellform_kernel::Vec3;

use super::STOCK;
use super::numbers::{Numbers, list};
use super::text::key_list;
use crate::choose::Chosen;
use crate::part::Part;
use crate::space::Axis;
use crate::tolerance::{
    LEAST_SIZE, LENGTH, grain, parallel, perpendicular, same, same_direction, same_point,
};

/// How many of its nearest fellows a feature is tried with, for the step of a row.
const STEPS: usize = 10;

#[derive(Clone, Copy)]
enum Repeat {
    Row {
        count: usize,
        step: Vec3,
    },
    Circle {
        count: usize,
        axis: Axis,
        step: f64,
    },
    /// Midway across the part, along one of its axes.
    Mirror {
        axis: usize,
    },
}

struct Finder<'a> {
    part: &'a Part,
    chosen: &'a [Chosen],
    landmarks: Vec<Vec<(Vec3, f64)>>,
    centres: Vec<Vec3>,
    /// The middle of the stock's box, or else of the part's, along each of the part's axes.
    middles: [f64; 3],
}

impl Finder<'_> {
    fn axis(&self, axis: usize) -> Vec3 {
        [self.part.axes.x(), self.part.axes.y(), self.part.axes.z()][axis]
    }

    fn moved(&self, repeat: Repeat, times: usize, point: Vec3) -> Vec3 {
        match repeat {
            Repeat::Row { step, .. } => point + step * times as f64,
            Repeat::Circle { axis, step, .. } => {
                axis.point + (point - axis.point).rotate_axis(axis.direction, step * times as f64)
            }
            Repeat::Mirror { axis } => {
                point - self.axis(axis) * 2.0 * (point.dot(self.axis(axis)) - self.middles[axis])
            }
        }
    }

    /// The one of `free` that is a copy of a feature.
    fn image(&self, feature: usize, repeat: Repeat, times: usize, free: &[usize]) -> Option<usize> {
        let centre = self.moved(repeat, times, self.centres[feature]);
        free.iter().copied().find(|&other| {
            other != feature
                && same_point(self.centres[other], centre)
                && self.landmarks[feature].iter().all(|&(point, radius)| {
                    let point = self.moved(repeat, times, point);
                    self.landmarks[other]
                        .iter()
                        .any(|&(own, size)| own.distance(point) <= LENGTH / 4.0 && same(size, radius))
                })
        })
    }

    /// The members, and as many copies of them all as there are, up to `most` with the members themselves.
    fn repeated(&self, members: &[usize], repeat: Repeat, most: usize, free: &[usize]) -> Vec<usize> {
        let mut all = members.to_vec();
        for times in 1..most {
            let copies = members
                .iter()
                .map(|&member| self.image(member, repeat, times, free).filter(|copy| !all.contains(copy)));
            let Some(copies) = copies.collect::<Option<Vec<usize>>>() else { break };
            all.extend(copies);
        }
        all
    }

    fn steps(&self, seed: usize, free: &[usize]) -> Vec<Vec3> {
        let mut steps: Vec<Vec3> =
            free.iter().map(|&other| self.centres[other] - self.centres[seed]).collect();
        steps.retain(|step| step.length() > LEAST_SIZE);
        steps.sort_by_key(|step| grain(step.length()));
        steps.truncate(STEPS);
        steps
    }

    /// Rows, and grids of two rows.
    fn rows(&self, seed: usize, free: &[usize]) -> Vec<(Vec<usize>, Vec<Repeat>)> {
        let (steps, mut found) = (self.steps(seed, free), Vec::new());
        let is_square = |step: Vec3| (0..3).any(|axis| parallel(self.axis(axis), step.normalize()));
        for (place, &step) in steps.iter().enumerate() {
            let row = self.repeated(&[seed], Repeat::Row { count: 0, step }, usize::MAX, free);
            let first = Repeat::Row { count: row.len(), step };
            for &across in steps[place..]
                .iter()
                .filter(|across| row.len() > 1 && perpendicular(across.normalize(), step.normalize()))
            {
                let grid = self.repeated(&row, Repeat::Row { count: 0, step: across }, usize::MAX, free);
                let second = Repeat::Row { count: grid.len() / row.len(), step: across };
                found.extend((grid.len() > row.len()).then_some((grid, vec![first, second])));
            }
            // Any two things are in a row.
            found.extend((row.len() > 2 || row.len() == 2 && is_square(step)).then_some((row, vec![first])));
        }
        found
    }

    /// The circle about an axis, which is whole or has at least three members.
    fn circle(&self, seed: usize, axis: Axis, free: &[usize]) -> Option<(Vec<usize>, Vec<Repeat>)> {
        let spoke =
            |feature: usize| (self.centres[feature] - axis.point).reject_from_normalized(axis.direction);
        let level = |feature: usize| axis.meridian(self.centres[feature]);
        let ring = free.iter().filter(|&&other| {
            other != seed && level(other).distance(level(seed)) <= LENGTH && level(seed).x > LEAST_SIZE
        });
        let turn = |&other: &usize| {
            spoke(seed).cross(spoke(other)).dot(axis.direction).atan2(spoke(seed).dot(spoke(other)))
        };
        let nearest = ring
            .map(turn)
            .filter(|turn| turn.abs() > 1e-6)
            .min_by_key(|turn| (grain(turn.abs()), *turn < 0.0))?;
        let whole = (TAU / nearest.abs()).round();
        let is_even = (whole * nearest.abs() - TAU).abs() < 1e-6;
        let step = if is_even { TAU / whole * nearest.signum() } else { nearest };
        let members = self.repeated(&[seed], Repeat::Circle { count: 0, axis, step }, usize::MAX, free);
        let step = if is_even && members.len() as f64 == whole { step.abs() } else { step };
        let repeat = Repeat::Circle { count: members.len(), axis, step };
        (members.len() > 2).then(|| (self.repeated(&[seed], repeat, members.len(), free), vec![repeat]))
    }

    /// About the axis of a turned feature.
    fn circles_about_features(&self, seed: usize, free: &[usize]) -> Vec<(Vec<usize>, Vec<Repeat>)> {
        let others = self.chosen.iter().enumerate().filter(|(place, _)| !free.contains(place));
        others.filter_map(|(_, other)| self.circle(seed, other.tool.axis()?, free)).collect()
    }

    /// Through the seed and two of its nearest fellows.
    fn free_circle(&self, seed: usize, free: &[usize]) -> Option<(Vec<usize>, Vec<Repeat>)> {
        let [a, b, ..] = self.steps(seed, free)[..] else { return None };
        let normal = Some(a.cross(b)).filter(|normal| normal.length() > 1e-3 * a.length() * b.length())?;
        let centre =
            (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        let axis =
            Axis { point: self.centres[seed] + centre, direction: self.part.upright(normal.normalize()) };
        self.circle(seed, axis, free).filter(|(members, repeats)| {
            members.len() > 3 || matches!(repeats[..], [Repeat::Circle { step, .. }] if step == TAU / 3.0)
        })
    }

    fn mirrors(&self, seed: usize, free: &[usize]) -> (Vec<usize>, Vec<Repeat>) {
        let (mut members, mut repeats) = (vec![seed], Vec::new());
        for axis in 0..3 {
            let doubled = self.repeated(&members, Repeat::Mirror { axis }, 2, free);
            repeats.extend((doubled.len() > members.len()).then_some(Repeat::Mirror { axis }));
            members = doubled;
        }
        (members, repeats)
    }

    /// The largest pattern that starts at the seed. Of equal ones, the first that is tried.
    fn best(&self, seed: usize, free: &[usize]) -> (Vec<usize>, Vec<Repeat>) {
        let found = self.circles_about_features(seed, free).into_iter().chain(self.rows(seed, free));
        let found = found.chain([self.mirrors(seed, free)]).chain(self.free_circle(seed, free));
        found.rev().max_by_key(|(members, _)| members.len()).unwrap_or((vec![seed], Vec::new()))
    }

    fn text(&self, repeats: &[Repeat], stock: Option<&Chosen>, numbers: Numbers) -> String {
        let block = stock.filter(|stock| stock.reading.class == "block").map(|stock| stock.reading.frame);
        let sides = |way: Vec3| {
            let axes = block.map(|frame| [frame.x(), frame.y(), frame.z()])?;
            let names = [["left", "right"], ["front", "back"], ["bottom", "top"]]
                [axes.iter().position(|&axis| same_direction(axis, way))?];
            Some(names.map(|name| format!("\"{STOCK}.{name}\"")))
        };
        let along =
            |step: Vec3| sides(step.normalize()).map_or_else(|| numbers.direction(step), |[from, _]| from);
        let given = |point: Vec3, way: Vec3| {
            format!("{{ at = {}, axis = {} }}", numbers.point(point), numbers.direction(way))
        };
        let one = |repeat: &Repeat| match *repeat {
            Repeat::Row { count, step } => {
                format!(
                    "{{ kind = \"linear\", count = {count}, spacing = {}, along = {} }}",
                    numbers.length(step.length()),
                    along(step)
                )
            }
            Repeat::Circle { count, axis, step } => {
                let is_stocks = stock
                    .and_then(|stock| stock.tool.axis())
                    .is_some_and(|own| own.is_same_line(&axis) && own.direction.dot(axis.direction) > 0.0);
                let about =
                    if is_stocks { format!("\"{STOCK}\"") } else { given(axis.point, axis.direction) };
                let step = if step == TAU / count as f64 {
                    String::new()
                } else {
                    format!(", step = {}", numbers.degrees(step.to_degrees()))
                };
                format!("{{ kind = \"circular\", count = {count}, about = {about}{step} }}")
            }
            Repeat::Mirror { axis } => {
                let across = sides(self.axis(axis))
                    .map_or_else(|| given(self.axis(axis) * self.middles[axis], self.axis(axis)), list);
                format!("{{ kind = \"mirror\", across = {across} }}")
            }
        };
        match *repeats {
            [Repeat::Row { count: a, step: first }, Repeat::Row { count: b, step: second }] => {
                let (spacing, ways) =
                    ([first, second].map(|step| numbers.length(step.length())), [first, second].map(along));
                format!(
                    "pattern = {{ kind = \"grid\", count = [{a}, {b}], spacing = {}, along = {} }}\n",
                    list(spacing),
                    list(ways)
                )
            }
            [repeat] => format!("pattern = {}\n", one(&repeat)),
            _ => key_list("pattern", repeats.iter().map(one)),
        }
    }
}

/// The members of each entry, with its `pattern`. Only features that no feature of the other nature comes between
/// are gathered, so precedence is kept.
pub fn gather(
    part: &Part,
    chosen: &[Chosen],
    has_stock: bool,
    numbers: Numbers,
) -> Vec<(Vec<usize>, Option<String>)> {
    let stock = chosen.first().filter(|_| has_stock);
    let landmarks: Vec<_> = chosen.iter().map(|own| own.landmarks.clone()).collect();
    let centres =
        landmarks.iter().map(|all| all.iter().map(|mark| mark.0).sum::<Vec3>() / all.len() as f64).collect();
    let axes = [part.axes.x(), part.axes.y(), part.axes.z()];
    let middles =
        axes.map(|axis| stock.map_or_else(|| part.extent(axis), |stock| stock.tool.extent(axis)).middle());
    let finder = Finder { part, chosen, landmarks, centres, middles };
    let mut entries = Vec::from_iter(stock.map(|_| (vec![0], None)));
    let places: Vec<usize> = (entries.len()..chosen.len()).collect();
    let go_together = |&a: &usize, &b: &usize| match (&chosen[a].tool.operation, &chosen[b].tool.operation) {
        (None, None) => chosen[a].tool.nature == chosen[b].tool.nature,
        (Some(own), Some(other)) => own.is_blend == other.is_blend && same(own.size, other.size),
        _ => false,
    };
    for run in places.chunk_by(go_together) {
        if chosen[run[0]].tool.operation.is_some() {
            entries.push((run.to_vec(), None));
            continue;
        }
        let mut waiting = run.to_vec();
        while let Some(&first) = waiting.first() {
            let is_alike = |&other: &usize| {
                let (own, theirs) = (&chosen[first], &chosen[other]);
                own.reading.class == theirs.reading.class
                    && finder.landmarks[first].len() == finder.landmarks[other].len()
                    && (own.tool.volume() / theirs.tool.volume() - 1.0).abs() < 1e-5
            };
            let free: Vec<usize> =
                waiting.iter().copied().filter(|other| *other == first || is_alike(other)).collect();
            let corner = |&feature: &usize| part.axes.to_local(finder.centres[feature]).to_array().map(grain);
            let (members, repeats) =
                finder.best(free.iter().copied().min_by_key(corner).unwrap_or(first), &free);
            waiting.retain(|feature| !members.contains(feature));
            entries.push((members, (!repeats.is_empty()).then(|| finder.text(&repeats, stock, numbers))));
        }
    }
    entries
}
