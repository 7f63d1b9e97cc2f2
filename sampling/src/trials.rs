//! Validates points in parallel, keeps the books, and remembers the best seen.
//!
//! Searches hand over batches whose contents never depend on the number of threads, and results are
//! recorded in batch order. That is why one seed gives one answer.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use crate::options::{Options, Progress, Strategy};
use crate::outcome::Stop;
use crate::problem::{Problem, Survey, Verdict};
use crate::space::{Cost, Point, Space, without_noise};
use crate::survey::Lessons;

/// Verdicts are forgotten past this many, which bounds memory under any budget.
const REMEMBERED: usize = 100_000;
/// Points rejected without geometry are nearly free, but a search of nothing else must end too.
const PRUNED_PER_SAMPLE: u64 = 20;

pub(crate) struct Trials<'a> {
    pub problem: &'a dyn Problem,
    pub options: &'a Options,
    pub space: Space,
    pub samples: u64,
    pub pruned: u64,
    pub refused: u64,
    /// The count of samples at which the work at hand ends.
    limit: u64,
    /// The cheapest valid point so far.
    pub best: Option<(Point, Cost)>,
    /// The invalid point with the fewest violations, then the smallest, then the least change.
    closest: Option<(Point, (bool, usize, f64, Cost))>,
    known: HashMap<Vec<u64>, Arc<Verdict>>,
    started: Instant,
}

pub(crate) fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| value.to_bits()).collect()
}

impl<'a> Trials<'a> {
    pub fn new(problem: &'a dyn Problem, space: Space, options: &'a Options) -> Trials<'a> {
        Trials {
            problem,
            options,
            space,
            samples: 0,
            pruned: 0,
            refused: 0,
            limit: options.max_samples,
            best: None,
            closest: None,
            known: HashMap::new(),
            started: Instant::now(),
        }
    }

    pub fn cost(&self, point: &[f64]) -> Cost {
        Cost { objective: self.problem.objective(point).map_or(0.0, without_noise), ..self.space.cost(point) }
    }

    pub fn closest(&self) -> Option<&Point> {
        self.closest.as_ref().map(|(point, _)| point)
    }

    /// How many different points have been looked at.
    pub fn tried(&self) -> u64 {
        self.samples + self.pruned
    }

    /// The original model is the question, not a sample, so no budget or cancellation applies to it.
    pub fn judge_origin(&mut self) -> Arc<Verdict> {
        let origin = self.space.origin();
        let verdict =
            self.known.entry(key(&origin)).or_insert_with(|| Arc::new(self.problem.validate(&origin)));
        let verdict = Arc::clone(verdict);
        self.rank(&origin, &verdict);
        verdict
    }

    pub fn judge(&mut self, point: &Point) -> Result<Arc<Verdict>, Stop> {
        Ok(self.judge_all(std::slice::from_ref(point))?.remove(0))
    }

    /// On a stop, whatever was validated until then still counts towards `best`.
    pub fn judge_all(&mut self, points: &[Point]) -> Result<Vec<Arc<Verdict>>, Stop> {
        if self.known.len() > REMEMBERED {
            self.known.clear();
        }
        let keys: Vec<_> = points.iter().map(|point| key(point)).collect();
        let allowance = usize::try_from(self.allowance()).unwrap_or(usize::MAX);
        let fresh: Vec<usize> = (0..points.len())
            .filter(|&k| !self.known.contains_key(&keys[k]) && !keys[..k].contains(&keys[k]))
            .take(allowance)
            .collect();
        let verdicts: Vec<_> = fresh
            .par_iter()
            .map(|&k| self.interruption().is_none().then(|| self.problem.validate(&points[k])))
            .collect();
        for (&k, verdict) in fresh.iter().zip(verdicts) {
            if let Some(verdict) = verdict {
                self.record(keys[k].clone(), verdict);
            }
        }
        let answers: Vec<_> = keys.iter().map(|key| self.known.get(key).cloned()).collect();
        for (point, verdict) in points.iter().zip(&answers) {
            if let Some(verdict) = verdict {
                self.rank(point, verdict);
            }
        }
        self.report();
        match self.interruption() {
            Some(stop) => Err(stop),
            None => answers.into_iter().collect::<Option<_>>().ok_or(Stop::Samples),
        }
    }

    /// Validates a point and linearises the problem there.
    pub fn survey(&mut self, point: &Point, lessons: &mut Lessons) -> Result<Survey, Stop> {
        let is_known = self.known.contains_key(&key(point));
        match self.interruption() {
            Some(stop) => return Err(stop),
            None if !is_known && self.allowance() == 0 => return Err(Stop::Samples),
            None => {}
        }
        let survey = self.problem.survey(point, lessons);
        if !is_known {
            self.record(key(point), survey.verdict.clone());
        }
        self.rank(point, &survey.verdict);
        self.report();
        Ok(survey)
    }

    /// Does work that may be left unfinished, with at most so many samples.
    pub fn rationed(
        &mut self,
        samples: u64,
        work: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let outer = self.limit;
        self.limit = outer.min(self.samples.saturating_add(samples));
        let ended = work(self);
        self.limit = outer;
        if ended == Err(Stop::Samples) && self.allowance() > 0 { Ok(()) } else { ended }
    }

    fn record(&mut self, key: Vec<u64>, verdict: Verdict) {
        // The paper's method knows no pruning: each point that it draws is a sample.
        let is_sample = verdict.took_geometry() || self.options.strategy == Strategy::Shells;
        *if is_sample { &mut self.samples } else { &mut self.pruned } += 1;
        self.refused += u64::from(verdict == Verdict::Refused);
        self.known.insert(key, Arc::new(verdict));
    }

    fn allowance(&self) -> u64 {
        let is_adrift = self.pruned > self.options.max_samples.saturating_mul(PRUNED_PER_SAMPLE);
        if is_adrift { 0 } else { self.limit - self.samples }
    }

    pub fn interruption(&self) -> Option<Stop> {
        if self.options.cancel.is_cancelled() {
            Some(Stop::Cancelled)
        } else {
            self.options.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| Stop::Time)
        }
    }

    fn rank(&mut self, point: &Point, verdict: &Verdict) {
        if verdict.is_valid() {
            let cost = self.cost(point);
            if self.best.as_ref().is_none_or(|(_, best)| cost < *best) {
                self.best = Some((point.clone(), cost));
            }
        } else if let Some(violations) = verdict.violations() {
            let size = without_noise(violations.iter().map(|violation| violation.size).sum());
            let rank = (!verdict.took_geometry(), violations.len(), size, self.space.cost(point));
            if self.closest.as_ref().is_none_or(|(_, closest)| rank < *closest) {
                self.closest = Some((point.clone(), rank));
            }
        }
    }

    fn report(&self) {
        if let Some(callback) = &self.options.progress {
            callback(&Progress {
                samples: self.samples,
                max_samples: self.options.max_samples,
                elapsed: self.started.elapsed(),
                found: self.best.is_some(),
            });
        }
    }
}
