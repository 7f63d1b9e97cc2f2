//! Which of several solutions a model has: the one that it is told, one that gives a shape, and word of one
//! that could not be kept.

use cellform_solver::{Body, Failure, Flip, Pose, Solution, Variable};

use super::replay::Work;
use super::solids::shown;
use super::{Declarer, Origin, Provenance, Structure};
use crate::error::{Result, Warning, fail};
use crate::expand::Scope;
use crate::read::{Demand, Near};

/// Solutions are the same when they differ by less than this, in millimetres. A mechanism comes to rest no
/// more exactly.
const SAME_SOLUTION: f64 = 1e-4;
/// A root that gives no shape is worse than one that breaks any number of ranges.
const NO_SHAPE: usize = 1 << 20;

/// A branch, by names that outlast edits and other counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Guide {
    pub poses: Vec<(String, Pose)>,
    pub values: Vec<(String, f64)>,
}

impl Guide {
    pub(crate) fn is_empty(&self) -> bool {
        self.poses.is_empty() && self.values.is_empty()
    }
}

impl Declarer<'_> {
    /// The file's branch, and `guide` over it.
    pub(super) fn declare_branch(&mut self, guide: &Guide) -> Result<()> {
        let tree = self.tree;
        for def in &tree.definition.branch {
            let (name, at) = (&def.name.value, &def.name.at);
            match &def.near {
                Near::Value(value) => {
                    let number = tree.number_named(name).map_err(|error| error.at(at))?;
                    self.edit.near_value(Variable::new(number), *value);
                }
                Near::Pose(origin, axes) => {
                    let node =
                        tree.node_named(name).ok_or_else(|| tree.no_such_node(Scope::Model, name).at(at))?;
                    if tree.nodes[node].copied.is_some() {
                        fail!(
                            Value[name],
                            at,
                            "`{name}` is a copy, and lies on the branch of `{}`",
                            tree.nodes[tree.nodes[node].seed].name
                        );
                    }
                    origin.iter().for_each(|origin| self.edit.near_point(Body::new(node), *origin));
                    axes.iter().for_each(|axes| self.edit.near_axes(Body::new(node), axes));
                }
            }
        }
        for (number, value) in
            guide.values.iter().filter_map(|(name, value)| Some((tree.number_named(name).ok()?, value)))
        {
            self.edit.near_value(Variable::new(number), *value);
        }
        for (node, pose) in guide.poses.iter().filter_map(|(name, pose)| Some((tree.node_named(name)?, pose)))
        {
            self.edit.near_point(Body::new(node), pose.origin);
            self.edit.near_axes(Body::new(node), &(*pose).into());
        }
        Ok(())
    }
}

impl Structure {
    pub(crate) fn guide_to(&self, solution: &Solution) -> Guide {
        let (branch, tree) = (self.system.branch(solution), &self.tree);
        let poses = branch
            .poses()
            .filter_map(|(body, pose)| Some((tree.nodes.get(body.index())?.name.clone(), pose)));
        let values = branch.values().map(|(variable, value)| (tree.describe(variable.index()).0, value));
        Guide { poses: poses.collect(), values: values.collect() }
    }

    /// What the structure's own solution has elsewhere than the guide.
    pub(crate) fn departures_from(&self, guide: &Guide) -> Guide {
        let (tree, solution, mut rest) = (&self.tree, self.system.solution(), guide.clone());
        rest.poses.retain(|(name, due)| {
            tree.node_named(name).map(|node| solution.pose(Body::new(node))).is_some_and(|pose| {
                let gaps = [pose.origin - due.origin, pose.x - due.x, pose.z - due.z];
                !gaps.iter().all(|gap| gap.length() < SAME_SOLUTION)
            })
        });
        let is_near = |number: usize, due: f64| (solution.values()[number] - due).abs() < SAME_SOLUTION;
        rest.values.retain(|(name, due)| tree.number_named(name).is_ok_and(|number| !is_near(number, *due)));
        rest
    }

    /// Whether equations with several roots may move any of the numbers.
    pub(super) fn has_roots(&self, mut numbers: impl Iterator<Item = usize>) -> bool {
        numbers.any(|number| matches!(self.records.provenance[number], Provenance::Stay(_)))
            && self.system.has_branches()
    }

    /// A solution with other roots for the numbers of `work`, if these give no shape or break a range and those
    /// do better.
    pub(super) fn better_root(&self, solution: &Solution, work: &Work) -> Option<Solution> {
        let starts = |stay: Variable| {
            work.numbers.binary_search(&stay.index()).ok()?;
            let own = self.records.rules.iter().filter(|rule| rule.sides[0].as_variable() == Some(stay));
            let mut bounds: Vec<f64> =
                own.map(|rule| self.system.evaluate(&rule.sides[1], solution)).collect();
            bounds.push(bounds.iter().sum::<f64>() / bounds.len() as f64);
            bounds.retain(|bound| bound.is_finite());
            Some(bounds)
        };
        let faults = |solution: &Solution| self.faults(solution, work);
        (faults(solution) > 0).then(|| self.system.other_root(solution, starts, faults))?
    }

    fn faults(&self, solution: &Solution, work: &Work) -> usize {
        let is_range = |failure: &Failure| {
            let Failure::Constraint(id) = failure else { return false };
            let Some(&Origin::Rule(rule)) = self.records.origins.get(id) else { return false };
            let def = &self.records.rules[rule].def;
            matches!(def.demand, Demand::Range) || def.is_enforced
        };
        let numbers =
            work.numbers.iter().filter(|number| self.check_numbers(solution, &[**number], &[]).is_err());
        let seeds = work.seeds.iter().filter(|seed| self.check_numbers(solution, &[], &[**seed]).is_err());
        let features = work.features.iter().map(|feature| &self.layout.features[*feature]);
        let solids = features.flat_map(|feature| self.solids_of(solution, feature)).filter(Result::is_err);
        let counts = usize::from(self.revised(solution, 0..self.records.checks.len()).is_err());
        NO_SHAPE * (numbers.count() + seeds.count() + solids.count() + counts)
            + solution.failures().filter(is_range).count()
    }

    /// Those of the way to the structure's own solution, and from there to this one.
    pub(crate) fn flips(&self, solution: &Solution) -> Vec<Warning> {
        let describe = |flip: &Flip| match *flip {
            Flip::Body(body) => self.tree.nodes.get(body.index()).filter(|node| node.present).map(|node| {
                let message = format!(
                    "`{}` flips: as the file has it assembled, it cannot reach these values",
                    node.name
                );
                Warning { message, location: node.instance.entry.at.clone() }
            }),
            Flip::Variable(variable) if variable.index() < self.tree.number_count => {
                let ((name, at), value) =
                    (self.tree.describe(variable.index()), shown(solution.value(variable)));
                let message = format!(
                    "`{name}` flips to another root, {value}: the file's own gives no model at these values"
                );
                Some(Warning { message, location: at.clone() })
            }
            _ => None,
        };
        self.records.flips.iter().cloned().chain(solution.flips().iter().filter_map(describe)).collect()
    }
}
