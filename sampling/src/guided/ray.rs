//! A walk from a point along one parameter, in one direction, over its critical values.
//!
//! Validity is constant between critical values, so two samples settle each: the value itself, where
//! thin valid sets lie, and one step of precision beyond it.

use std::collections::VecDeque;

use super::JudgedPoint;
use super::fault::Goal;
use crate::problem::{Critical, Subject};
use crate::space::{Axis, Point, moved, stations};

/// A thorough walk also stops this many times on its way, in case a critical value was missed.
const STATIONS: usize = 8;

pub(super) struct Ray {
    from: Point,
    index: usize,
    axis: Axis,
    sign: f64,
    /// The critical values not yet reached, nearest first.
    ahead: VecDeque<Critical>,
    /// The values to try next.
    queue: VecDeque<f64>,
    /// Critical values passed that need more digits than the precision allows.
    unstatable: Vec<f64>,
    /// Whether to pass over critical values that cannot end the violations at hand.
    skips: bool,
    last: f64,
}

impl Ray {
    /// `to_end` adds the end of the range, where a parameter does all it can.
    pub fn new(
        from: &JudgedPoint,
        (index, axis): (usize, &Axis),
        sign: f64,
        criticals: &[Critical],
        to_end: bool,
        thorough: bool,
    ) -> Ray {
        let start = from.point[index];
        let mut ahead = criticals.to_vec();
        let anywhere = |value| Critical { value, subject: None };
        if !axis.contains(start) {
            ahead.push(anywhere(axis.end(-sign)));
        }
        if thorough {
            ahead.extend(
                stations(start, axis.end(sign), STATIONS).skip(1).map(|value| anywhere(axis.snap(value))),
            );
        } else if to_end {
            ahead.push(anywhere(axis.end(sign)));
        }
        ahead.retain(|critical| axis.contains(critical.value) && sign * (critical.value - start) >= 0.0);
        ahead.sort_by(|a, b| (sign * a.value).total_cmp(&(sign * b.value)));
        Ray {
            from: from.point.clone(),
            index,
            axis: axis.clone(),
            sign,
            ahead: ahead.into(),
            queue: VecDeque::new(),
            unstatable: Vec::new(),
            skips: !thorough,
            last: start,
        }
    }

    pub fn next_point(&self) -> Option<Point> {
        self.queue.front().map(|&value| moved(&self.from, self.index, value))
    }

    /// Moves on from `judged`, which is the start or the point last returned.
    pub fn advance(&mut self, goal: &Goal, judged: &JudgedPoint) {
        self.queue.pop_front();
        // Failed rules hide the geometry, and points among them cost nothing: visit them all.
        let skips = self.skips && judged.verdict.took_geometry();
        let mut waiting: Vec<&Subject> =
            goal.obstacles(judged).filter(|_| skips).map(|violation| &violation.subject).collect();
        while self.queue.is_empty()
            && let Some(critical) = self.ahead.pop_front()
        {
            // A violation can end only where one of its features meets or leaves another. The edge of
            // a rule is as far as this parameter may go alone, so it is worth a visit too.
            match &critical.subject {
                Some(subject @ Subject::Features(_)) => waiting.retain(|waits| !waits.overlaps(subject)),
                Some(Subject::Rule(_)) => self.enqueue_edge(critical.value),
                None => waiting.clear(),
            }
            if waiting.is_empty() {
                self.enqueue_around(critical.value);
            }
        }
    }

    /// Turns to the unstatable values passed, which are tried only if nothing statable will do.
    pub fn turn_to_unstatable(&mut self) {
        self.ahead.clear();
        self.unstatable.dedup();
        self.queue = std::mem::take(&mut self.unstatable).into();
    }

    fn enqueue_edge(&mut self, value: f64) {
        if !self.axis.is_statable(value) {
            self.enqueue(self.axis.step(value, -self.sign));
        }
        self.enqueue_around(value);
    }

    fn enqueue_around(&mut self, value: f64) {
        if self.axis.is_statable(value) {
            self.enqueue(value);
        } else if value != self.from[self.index] {
            self.unstatable.push(value);
        }
        self.enqueue(self.axis.step(value, self.sign).clamp(self.axis.min, self.axis.max));
    }

    fn enqueue(&mut self, value: f64) {
        if self.axis.contains(value) && self.sign * (value - self.last) > 0.0 {
            self.queue.push_back(value);
            self.last = value;
        }
    }
}
