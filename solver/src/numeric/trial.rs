//! A problem as a function from a vector of unknowns to residuals, evaluated in a solution.

use glam::DVec3 as Vec3;

use super::problem::{Influence, Problem, Unknown};
use crate::constraint::Kind;
use crate::expr::Comparison;
use crate::expr::op::Measure;
use crate::geometry::{Pose, Sort};
use crate::ids::Element;
use crate::network::Network;
use crate::run::{Scene, method_errors, start_pose};
use crate::solution::Solution;
use crate::tolerance::{LENGTH, slack};

/// The derivatives of one residual that are not zero, by ascending column.
pub(crate) type Row = Vec<(usize, f64)>;

/// A residual, and the size of the terms that it is the difference of.
pub(super) type Residual = (f64, f64);

pub(crate) struct Trial<'a> {
    pub(super) problem: &'a Problem,
    pub(super) network: &'a Network,
    pub(super) solution: &'a mut Solution,
    /// Where each body was at the start; its columns are the departure from there.
    pub(super) bases: Vec<Pose>,
    /// For each constraint, its slack, if it is optional.
    slacks: Vec<Option<f64>>,
    /// The pairs of a `dist` that touch at the start. It has no slope there, so it is taken to open behind
    /// the plane, which for a face of a solid is into the material.
    touching: Vec<[Element; 2]>,
    /// The length that makes a turn comparable with a shift, for unknowns and residuals alike.
    pub lever: f64,
    /// The size of the coordinates, which sets the noise in geometric residuals.
    pub(super) extent: f64,
    /// The unknowns as they were found.
    pub start: Vec<f64>,
    /// Where each constraint's residuals begin, and at the end their number.
    pub offsets: Vec<usize>,
}

impl<'a> Trial<'a> {
    pub fn new(problem: &'a Problem, network: &'a Network, solution: &'a mut Solution) -> Trial<'a> {
        let (mut lever, mut extent) = (1.0_f64, 0.0_f64);
        let (scene, mut touching) = (Scene { lenient: true, ..Scene::new(network, solution) }, Vec::new());
        for &id in &problem.constraints {
            let constraint = network.constraint(id);
            let gaps = constraint.measures().filter(|(what, _)| *what == Measure::Gap).map(|(_, pair)| pair);
            touching.extend(gaps.filter(|pair| {
                scene.sorts(*pair).contains(&Sort::Plane) && scene.measure(Measure::Gap, *pair) <= LENGTH
            }));
            let pairs = constraint.measures().map(|(_, pair)| pair);
            for element in pairs.chain(constraint.as_mate().map(|mate| mate.elements)).flatten() {
                let entry = &network.elements[element];
                let reach = entry.shape.locus(&solution.values).point.length();
                extent = extent.max(reach + solution.pose(entry.body).origin.length());
                if network.bodies[entry.body].is_free() {
                    lever = lever.max(reach);
                }
            }
        }
        let (mut bases, mut start) = (Vec::new(), vec![0.0; problem.width()]);
        let mut slacks = vec![None; problem.constraints.len()];
        for influence in &problem.influences {
            match influence.unknown {
                Unknown::Body(body) => bases.push(solution.pose(body)),
                Unknown::Variable(variable) => start[influence.columns.start] = solution.value(variable),
                Unknown::Slack(constraint) => slacks[constraint] = Some(0.0),
            }
        }
        touching.sort_unstable();
        let lever = power_of_two(lever);
        let mut trial = Trial {
            problem,
            network,
            solution,
            bases,
            slacks,
            touching,
            lever,
            extent,
            start,
            offsets: vec![0],
        };
        let mut residuals = Vec::new();
        for constraint in 0..problem.constraints.len() {
            trial.append_residuals(constraint, &mut residuals);
            trial.offsets.push(residuals.len());
        }
        trial
    }

    /// The unknowns that would put every body where it was declared to start.
    pub fn home(&self) -> Vec<f64> {
        let mut home = self.start.clone();
        for (influence, base) in self.problem.influences.iter().zip(&self.bases) {
            let Unknown::Body(body) = influence.unknown else { continue };
            let Some(start) = start_pose(&Scene::new(self.network, self.solution), body) else { continue };
            let turn = match self.network.bodies[body].heading {
                Some(_) => Vec3::ZERO,
                None => base.local_direction(base.rotation_to(&start)) * self.lever,
            };
            let departure = (start.origin - base.origin).to_array().into_iter().chain(turn.to_array());
            home[influence.columns.clone()]
                .iter_mut()
                .zip(departure)
                .for_each(|(entry, value)| *entry = value);
        }
        home
    }

    /// Whether any of the mates confines a body to a cone, a sphere or a cylinder.
    pub fn is_curved(&self) -> bool {
        let scene = Scene::new(self.network, self.solution);
        let mut mates =
            self.problem.constraints.iter().filter_map(|id| self.network.constraint(*id).as_mate());
        mates.any(|mate| scene.relate(mate).0.is_curved())
    }

    /// The size of a telling change in a column whose value is `x`.
    pub fn scale(&self, influence: &Influence, x: f64) -> f64 {
        if matches!(influence.unknown, Unknown::Body(_)) {
            self.lever
        } else {
            power_of_two(x.abs().max(1.0))
        }
    }

    /// Puts the solution at `x`.
    pub fn go_to(&mut self, x: &[f64]) {
        (0..self.problem.influences.len()).for_each(|number| self.write(number, x));
        self.problem.run_steps(self.network, self.solution);
    }

    /// Puts the solution at `x`, and gives the residuals there.
    pub fn residuals(&mut self, x: &[f64]) -> Vec<f64> {
        self.go_to(x);
        let mut residuals = Vec::new();
        (0..self.problem.constraints.len())
            .for_each(|constraint| self.append_residuals(constraint, &mut residuals));
        residuals.into_iter().map(|(residual, _)| residual).collect()
    }

    /// Puts the solution at `x`, and tells whether all but the optional constraints hold there.
    pub fn is_solved(&mut self, x: &[f64]) -> bool {
        self.go_to(x);
        let scene = Scene::new(self.network, self.solution);
        self.problem
            .constraints
            .iter()
            .zip(&self.slacks)
            .all(|(id, slack)| slack.is_some() || scene.holds(*id))
    }

    /// How far the body with this number is turned from its base at `x`, in the space around it.
    pub(super) fn rotation(&self, number: usize, x: &[f64]) -> Vec3 {
        let x = &x[self.problem.influences[number].columns.clone()];
        let turn = Vec3::from_array([3, 4, 5].map(|k| x.get(k).copied().unwrap_or(0.0)));
        self.bases[number].direction(turn / self.lever)
    }

    /// In radians, among all bodies.
    pub(super) fn greatest_turn(&self, step: &[f64]) -> f64 {
        (0..self.bases.len()).map(|number| self.rotation(number, step).length()).fold(0.0, f64::max)
    }

    pub(super) fn write(&mut self, number: usize, all: &[f64]) {
        let influence = &self.problem.influences[number];
        let x = &all[influence.columns.clone()];
        match influence.unknown {
            Unknown::Variable(variable) => self.solution.values[variable.index()] = x[0],
            Unknown::Slack(constraint) => self.slacks[constraint] = Some(x[0]),
            Unknown::Body(body) => {
                let base = &self.bases[number];
                let origin = base.origin + Vec3::from_slice(x);
                self.solution.poses[body.index()] =
                    Pose { origin, ..base.rotated(self.rotation(number, all)) };
            }
        }
    }

    /// A constraint always gives the same number of residuals.
    pub(super) fn append_residuals(&self, constraint: usize, out: &mut Vec<Residual>) {
        let id = self.problem.constraints[constraint];
        let scene = Scene { lenient: true, ..Scene::new(self.network, self.solution) };
        let difference = |left: f64, right: f64| (left - right, left.abs().max(right.abs()).max(self.extent));
        let geometric = |error: Vec3| error.to_array().map(|error| (error, self.extent + self.lever));
        match &self.network.constraint(id).kind {
            Kind::Definition(variable, expr) => {
                out.push(difference(self.solution.value(*variable), scene.evaluate(expr)))
            }
            Kind::Compare(left, comparison, right) => {
                let slack = self.slacks[constraint].unwrap_or(0.0);
                let measure = |what, pair| match what {
                    Measure::Gap if self.touching.binary_search(&pair).is_ok() => {
                        -scene.measure(Measure::Distance, pair)
                    }
                    _ => scene.measure(what, pair),
                };
                let [left, right] = [left, right]
                    .map(|side| side.evaluate_with(|variable| self.solution.value(variable), measure));
                out.push(difference(left, boundary(*comparison, right) + slack));
                for (_, pair) in
                    self.network.constraint(id).measures().filter(|(what, _)| *what != Measure::Angle)
                {
                    let (relation, loci) = scene.span(pair);
                    out.extend(geometric(relation.aim_error(&loci) * self.lever));
                }
            }
            Kind::Methods(methods) => {
                let method = &methods[self.network.selections[id].method];
                out.extend(method_errors(method, scene.values).map(|(actual, due)| difference(actual, due)));
            }
            Kind::Mate(mate) => {
                let (relation, loci) = scene.relate(mate);
                out.extend(geometric(relation.aim_error(&loci) * self.lever));
                out.extend(geometric(relation.reach_error(&loci)));
            }
            Kind::Range(..) => {}
        }
    }
}

/// The value nearest `right` that a left side can have.
fn boundary(comparison: Comparison, right: f64) -> f64 {
    let clearance = 2.0 * slack(right, right);
    match comparison {
        Comparison::Less => right - clearance,
        Comparison::Greater => right + clearance,
        _ => right,
    }
}

/// The largest power of two that is not above a positive `x`. Scaling by one is exact.
fn power_of_two(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & f64::INFINITY.to_bits())
}
