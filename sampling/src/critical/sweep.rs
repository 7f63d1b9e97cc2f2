//! Finds where features touch as one parameter runs through a span.

use std::cell::OnceCell;

use cellform_features::{Feature, Solved};

use super::Line;
use super::contact::{gaps, roots};
use super::elements::{Element, Extent, elements};
use crate::problem::{Critical, Subject};
use crate::space::tidy;
use crate::tolerance::{LINEAR, NEAR, SAME_VALUE};

/// Where in a span its third model is taken: off centre, so that no periodic motion looks still.
const MIDDLE: f64 = 0.381_966_011_250_105;
/// A span whose motion is not linear is halved, at most this often.
const MAX_SPLITS: usize = 4;
/// Secant steps that take a root of a fitted parabola onto the true motion.
const POLISH_STEPS: usize = 8;
/// Roots are polished only up to this many in a span, since each takes several solves.
const MOST_POLISHED: usize = 64;

pub(super) fn contacts(line: &Line, [from, to]: [f64; 2], found: &mut Vec<Critical>) {
    let mut spans = vec![(from, to, 0)];
    while let Some((from, to, splits)) = spans.pop().filter(|_| !line.deadline.has_come()) {
        let models = [from, from + MIDDLE * (to - from), to].map(line.solve);
        let span = match &models {
            [Some(a), Some(b), Some(c)] => Span::new(line, [from, to], [a, b, c]),
            _ => None,
        };
        match span {
            Some(span) if span.is_linear || splits == MAX_SPLITS => span.contacts(found),
            _ if splits < MAX_SPLITS => {
                spans.extend([(from, from.midpoint(to), splits + 1), (from.midpoint(to), to, splits + 1)]);
            }
            // Features come and go here.
            _ => {
                found.extend([from, to].map(|value| Critical { value: line.axis.snap(value), subject: None }))
            }
        }
    }
}

/// One feature at the start, the middle and the end of a span.
struct Track<'a> {
    states: [Feature<'a>; 3],
    moves: bool,
    elements: OnceCell<Vec<[Element; 3]>>,
}

impl Track<'_> {
    /// Empty if the feature's shape changes in kind.
    fn elements(&self, line: &Line) -> &[[Element; 3]] {
        self.elements.get_or_init(|| {
            let state = |k: usize| elements(self.states[k].solids(), &line.reference);
            if !self.moves {
                return state(0).into_iter().map(|element| [element; 3]).collect();
            }
            let [a, b, c] = [0, 1, 2].map(state);
            let is_alike = |other: &[Element]| a.iter().map(|e| e.kind).eq(other.iter().map(|e| e.kind));
            if is_alike(&b) && is_alike(&c) {
                (0..a.len()).map(|k| [a[k], b[k], c[k]]).collect()
            } else {
                Vec::new()
            }
        })
    }

    /// Whether the two only slide, and together, so that they can neither meet nor part.
    fn keeps_step_with(&self, other: &Track) -> bool {
        let slide = |track: &Track, k: usize| {
            let (from, to) = (track.states[0].solids(), track.states[k].solids());
            let ([from], [to]) = (from, to) else { return None };
            (from.shape == to.shape && from.frame.x() == to.frame.x() && from.frame.z() == to.frame.z())
                .then(|| to.frame.origin() - from.frame.origin())
        };
        (1..3).all(|k| slide(self, k).zip(slide(other, k)).is_some_and(|(a, b)| a.abs_diff_eq(b, LINEAR)))
    }
}

fn swept(states: &[Element; 3]) -> Extent {
    states[0].extent.union(states[1].extent).union(states[2].extent)
}

struct Span<'a> {
    line: &'a Line<'a>,
    ends: [f64; 2],
    tracks: Vec<Track<'a>>,
    is_linear: bool,
}

/// One gap function: two features, an element of each, a clearance and a way of touching.
#[derive(Clone, Copy)]
struct Gap {
    features: [usize; 2],
    elements: [usize; 2],
    clearance: f64,
    way: usize,
}

impl<'a> Span<'a> {
    /// `None` if the three models do not have the same features.
    fn new(line: &'a Line, ends: [f64; 2], [a, b, c]: [&'a Solved; 3]) -> Option<Span<'a>> {
        let names = |solved: &'a Solved| solved.features().map(|feature| feature.name());
        if !names(a).eq(names(b)) || !names(a).eq(names(c)) {
            return None;
        }
        let tracks: Vec<Track> = (a.features().zip(b.features()).zip(c.features()))
            .map(|((a, b), c)| Track {
                states: [a, b, c],
                moves: a.solids() != b.solids() || a.solids() != c.solids(),
                elements: OnceCell::new(),
            })
            .collect();
        let is_linear = tracks.iter().filter(|track| track.moves).all(|track| {
            let elements = track.elements(line);
            !elements.is_empty() && elements.iter().all(|[a, b, c]| b.is_between(a, c, MIDDLE))
        });
        Some(Span { line, ends, tracks, is_linear })
    }

    fn contacts(&self, found: &mut Vec<Critical>) {
        let reach = self.line.clearances.iter().copied().fold(0.0, f64::max) + NEAR;
        let extent =
            |track: &Track| track.elements(self.line).iter().map(swept).fold(Extent::EMPTY, Extent::union);
        let extents: Vec<Extent> = self.tracks.iter().map(extent).collect();
        let mut polished = 0;
        for (i, mover) in self.tracks.iter().enumerate().filter(|(_, track)| track.moves) {
            if self.line.deadline.has_come() {
                return;
            }
            for (j, other) in self.tracks.iter().enumerate() {
                if (other.moves && j <= i)
                    || !extents[i].is_within(reach, extents[j])
                    || mover.keeps_step_with(other)
                {
                    continue;
                }
                let names = [mover, other].map(|track| track.states[0].name().to_owned());
                for (mut value, gap) in self.roots_between([i, j], reach) {
                    if !self.is_linear && polished < MOST_POLISHED {
                        polished += 1;
                        value = self.polish(value, gap).unwrap_or(value);
                    }
                    found.push(Critical { value, subject: Some(Subject::Features(names.to_vec())) });
                }
            }
        }
    }

    fn roots_between(&self, features: [usize; 2], reach: f64) -> Vec<(f64, Gap)> {
        let [first, second] = features.map(|k| self.tracks[k].elements(self.line));
        let [from, to] = self.ends;
        let mut found = Vec::new();
        for (i, a) in first.iter().enumerate() {
            let region = swept(a);
            for (j, b) in second.iter().enumerate().filter(|(_, b)| region.is_within(reach, swept(b))) {
                for &clearance in self.line.clearances {
                    let values = [0, 1, 2].map(|k| gaps(&a[k], &b[k], clearance));
                    for way in 0..values[0].len() {
                        let shares = roots(values.map(|gaps| gaps[way]), MIDDLE).into_iter().flatten();
                        for share in shares.filter(|&share| meet(a, b, share, clearance)) {
                            let value = tidy(from + share * (to - from));
                            if (from - SAME_VALUE..=to + SAME_VALUE).contains(&value) {
                                found.push((
                                    value.clamp(from, to),
                                    Gap { features, elements: [i, j], clearance, way },
                                ));
                            }
                        }
                    }
                }
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by(|a, b| a.0 - b.0 <= SAME_VALUE);
        found
    }

    fn polish(&self, estimate: f64, gap: Gap) -> Option<f64> {
        let measure = |value: f64| {
            let solved = (self.line.solve)(value)?;
            let [a, b] = [0, 1].map(|k| {
                let feature = solved.features().nth(gap.features[k])?;
                elements(feature.solids(), &self.line.reference).get(gap.elements[k]).copied()
            });
            Some((value, gaps(&a?, &b?, gap.clearance)[gap.way]))
        };
        let (mut last, mut next) = (measure(estimate + self.line.axis.precision)?, measure(estimate)?);
        for _ in 0..POLISH_STEPS {
            let step = next.1 * (next.0 - last.0) / (last.1 - next.1);
            if !step.is_finite() || tidy(step) == 0.0 {
                break;
            }
            (last, next) = (next, measure(next.0 + step)?);
        }
        ((next.0 - estimate).abs() <= self.ends[1] - self.ends[0] && self.line.axis.contains(next.0))
            .then_some(next.0)
    }
}

/// Whether two elements are near each other at a root. Their unbounded carriers may touch far away.
fn meet(a: &[Element; 3], b: &[Element; 3], share: f64, clearance: f64) -> bool {
    let at = |states: &[Element; 3], share: f64| states[0].extent.lerp(states[2].extent, share);
    let stray = |states: &[Element; 3]| {
        let (straight, actual) = (at(states, MIDDLE), states[1].extent);
        (straight.min - actual.min).abs().max((straight.max - actual.max).abs()).max_element()
    };
    at(a, share).is_within(clearance + NEAR + 2.0 * (stray(a) + stray(b)), at(b, share))
}
