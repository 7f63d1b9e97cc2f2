//! Answers a search's questions from a feature model.

use std::sync::OnceLock;

use cellform_features::Solved;
use cellform_kernel::{CurveGeometry, Frame};

use crate::critical::Line;
use crate::deadline::Deadline;
use crate::effects::Effects;
use crate::guard::Guard;
use crate::linear::Linear;
use crate::objective::Objective;
use crate::problem::{Critical, Levers, Problem, Subject, Survey, Verdict};
use crate::space::{Axis, Space, moved};
use crate::survey::{Bearing, Lessons, Probes, Surveyor};
use crate::tolerance::{MEASURED_PROBE, NEAR};
use crate::validator::Validator;
use crate::variants::Variants;

/// The work to spend on bettering a repair, in cell faces over all samples. An edge that has no closed form
/// costs as much as many faces. A limit in time would not give one answer on every machine.
const RATION: u64 = 40_000;
const FACES_PER_TRACED_EDGE: u64 = 10;
/// A sample whose walls are measured costs about this many times as much.
const WITH_WALLS: u64 = 2;

pub(crate) struct ModelProblem<'a> {
    variants: &'a Variants<'a>,
    validator: Validator<'a>,
    guard: Option<&'a Guard>,
    objective: Option<&'a Objective>,
    reference: Frame,
    /// For the search for critical values.
    pub deadline: Deadline,
    clearances: Vec<f64>,
    /// For each axis, the required rules that it bears on.
    rules: Vec<Vec<usize>>,
    /// Only sampling needs these, and they take solves of the whole model for each axis.
    effects: OnceLock<Effects<'a>>,
    surveyor: OnceLock<Surveyor<'a>>,
}

impl<'a> ModelProblem<'a> {
    /// Without a guard it judges as `check` does, and cannot linearise.
    pub fn new(
        variants: &'a Variants<'a>,
        guard: Option<&'a Guard>,
        objective: Option<&'a Objective>,
    ) -> ModelProblem<'a> {
        let original = &variants.original;
        let mut clearances: Vec<f64> =
            original.min_walls().filter(|wall| wall.required).map(|wall| wall.thickness).collect();
        clearances.extend([0.0, guard.map_or(0.0, |guard| guard.margin)]);
        clearances.sort_by(f64::total_cmp);
        clearances.dedup();
        ModelProblem {
            variants,
            validator: Validator::new(original, guard),
            guard,
            objective,
            reference: original.features().next().map_or(Frame::IDENTITY, |base| base.frame()),
            clearances,
            deadline: Deadline::default(),
            rules: crate::effects::rules_of_axes(variants),
            effects: OnceLock::new(),
            surveyor: OnceLock::new(),
        }
    }

    fn effects(&self) -> &Effects<'a> {
        self.effects.get_or_init(|| Effects::new(self.variants, &self.reference))
    }

    fn objective_near(&self, point: &[f64]) -> Option<Linear> {
        let objective = self.objective?;
        let value =
            |point: &[f64]| Some(objective.at(self.variants, point)).filter(|value| value.is_finite());
        let mut space = self.variants.space.clone();
        if objective.takes_geometry() {
            space.axes.iter_mut().for_each(|axis| axis.precision *= MEASURED_PROBE);
        }
        let centre = value(point)?;
        let probes = Probes::new(&space, &Bearing::of_all(point.len()), (point, &centre), value);
        Some(Linear::through(point, centre, probes.slopes(0..point.len(), |_, &value| value)))
    }

    fn along<T>(&self, point: &[f64], axis: usize, ask: impl FnOnce(&Line) -> T) -> T {
        let solve = |value: f64| self.variants.solve(&moved(point, axis, value)).ok();
        let axis = &self.variants.space.axes[axis];
        ask(&Line {
            axis,
            solve: &solve,
            reference: self.reference,
            clearances: &self.clearances,
            deadline: &self.deadline,
        })
    }

    /// The space, less the ends of ranges that an inequality on that parameter alone rules out.
    pub fn bounded_space(&self) -> Space {
        let mut space = self.variants.space.clone();
        let origin = &self.variants.start;
        for (index, axis) in space.axes.iter_mut().enumerate() {
            for &rule in self.rules[index].iter().filter(|&&rule| self.axes_of_rule(rule) == [index]) {
                let Some([low, high]) = self.along(origin, index, |line| holding_range(line, rule)) else {
                    continue;
                };
                let inward = |value: f64, sign: f64| {
                    if axis.is_statable(value) { axis.state(value) } else { axis.step(value, sign) }
                };
                let (min, max) = (inward(low.max(axis.min), 1.0), inward(high.min(axis.max), -1.0));
                if low <= axis.max && high >= axis.min && min <= max {
                    *axis = Axis { min, max, ..*axis };
                }
            }
        }
        space
    }

    fn axes_of_rule(&self, rule: usize) -> Vec<usize> {
        (0..self.rules.len()).filter(|&axis| self.rules[axis].contains(&rule)).collect()
    }
}

/// From the first to the last stretch of the line on which an inequality holds.
fn holding_range(line: &Line, rule: usize) -> Option<[f64; 2]> {
    let ends = [line.axis.min, line.axis.max];
    let edges = line.rule_edges(ends, &[rule]);
    let cuts: Vec<f64> =
        [ends[0]].into_iter().chain(edges.iter().map(|edge| edge.value)).chain([ends[1]]).collect();
    // Where the model does not solve nothing is known, and nothing is cut off.
    let may_hold =
        |solved: Solved| solved.rules().nth(rule).is_none_or(|rule| rule.is_equation() || rule.holds());
    let mut holding =
        cuts.windows(2).filter(|pair| (line.solve)(pair[0].midpoint(pair[1])).is_none_or(may_hold));
    let first = holding.next()?;
    Some([first[0], holding.next_back().unwrap_or(first)[1]])
}

impl Problem for ModelProblem<'_> {
    fn validate(&self, point: &[f64]) -> Verdict {
        self.validator.validate(self.variants.solve(point).ok())
    }

    fn survey(&self, point: &[f64], lessons: &mut Lessons) -> Survey {
        let Some(guard) = self.guard else { return Survey::of(self.validate(point)) };
        let surveyor = self.surveyor.get_or_init(|| Surveyor::new(self.variants));
        let solved = self.variants.solve(point).ok();
        let survey = self.validator.examine(solved.clone(), |verdict, evaluation| {
            // The original's cells are at hand even where its rules fail.
            let evaluation = evaluation.or((point == self.variants.start).then_some(&guard.original));
            surveyor.survey(point, (solved.as_ref(), evaluation), verdict, (guard, lessons))
        });
        Survey { objective: self.objective_near(point), ..survey }
    }

    fn ration(&self) -> u64 {
        let cells = self.guard.into_iter().flat_map(|guard| guard.original.parts()).map(|(_, cells)| {
            let traced = cells.edges().filter(|edge| edge.curve() == CurveGeometry::Intersection).count();
            cells.faces().count() as u64 + FACES_PER_TRACED_EDGE * traced as u64
        });
        RATION / cells.sum::<u64>().max(1) / if self.clearances.len() > 1 { WITH_WALLS } else { 1 }
    }

    fn influence(&self, subject: &Subject) -> Vec<usize> {
        let original = &self.variants.original;
        match subject {
            Subject::Rule(rule) => self.axes_of_rule(*rule),
            Subject::Features(names) => {
                let features: Vec<_> =
                    names.iter().filter_map(|name| Some(original.find(name)?.id())).collect();
                let bearing = original.influence(&features).into_iter();
                let mut axes: Vec<usize> =
                    bearing.filter_map(|(id, _)| self.variants.ids.binary_search(&id).ok()).collect();
                // The graph tells of parameters alone, and a feature's own numbers may vary too.
                if !self.variants.own_numbers().is_empty() {
                    axes.extend(features.iter().flat_map(|&id| self.effects().moving(id)));
                }
                axes
            }
        }
    }

    fn levers(&self, subject: &Subject) -> Levers {
        match subject {
            Subject::Rule(rule) => Levers { direct: self.axes_of_rule(*rule), nearby: Vec::new() },
            Subject::Features(names) => {
                self.effects().levers(names, self.clearances.last().map_or(NEAR, |widest| widest + NEAR))
            }
        }
    }

    fn critical_values(&self, point: &[f64], axis: usize) -> Vec<Critical> {
        self.along(point, axis, |line| line.critical_values(point[axis], &self.rules[axis]))
    }

    fn objective(&self, point: &[f64]) -> Option<f64> {
        Some(self.objective?.at(self.variants, point))
    }

    fn objective_takes_geometry(&self) -> bool {
        self.objective.is_some_and(Objective::takes_geometry)
    }
}
