//! The solver's front: a system of constraints that is always solved.

use std::sync::Arc;

use crate::branch::{Branch, forking_stays, other_root};
use crate::constraint::{Constraint, Kind};
use crate::diagnosis::{Conflict, Freedom, Linearisation, is_impossible, minimal_conflict};
use crate::edit::Edit;
use crate::error::Error;
use crate::expr::{Expr, Fault};
use crate::geometry::Pose;
use crate::ids::{Body, ConstraintId, Element, Group, Variable};
use crate::network::{Network, Selection, Task, ValueNode};
use crate::plan::Plan;
use crate::planner::{order, replan};
use crate::recover::recover;
use crate::run::{Scene, Step, run};
use crate::solution::Solution;

/// How much work the last committed edit took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The constraints whose direction was considered again.
    pub planned: usize,
    /// The variables, constraints and bodies that were evaluated again.
    pub run: usize,
}

/// Variables, rigid bodies and the constraints among them, with their solution.
///
/// The solution follows from the declarations alone, whatever edits led to them.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub(crate) network: Arc<Network>,
    pub(crate) solution: Arc<Solution>,
    pub(crate) effort: Effort,
}

impl System {
    /// An empty system.
    pub fn new() -> System {
        System::default()
    }

    /// Begins a transaction.
    pub fn edit(&mut self) -> Edit<'_> {
        Edit::new(self)
    }

    /// The solution as of the last commit.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// How much work the last commit took.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// Plans and solves everything from nothing. A commit has the same result for less work, so this is
    /// for checking and measuring that.
    pub fn solve_afresh(&self) -> Solution {
        let mut network = std::borrow::Cow::Borrowed(&*self.network);
        if network.has_equations {
            let network = network.to_mut();
            let planned: Vec<_> =
                network.live_constraints().filter(|id| network.constraints[*id].planned).collect();
            let mut dirty = Vec::new();
            planned.iter().for_each(|id| network.select(*id, Selection::default(), &mut dirty));
            let variables: Vec<_> = network.variables.keys().collect();
            replan(network, &planned, &variables, &mut dirty);
        }
        let tasks = network.variables.keys().map(Task::Keep).chain(network.bodies.keys().map(Task::Place));
        let tasks = tasks.chain(network.live_constraints().map(Task::Constraint));
        let blocks = order(&network, tasks.map(|task| network.performer(task)), |_| true);
        let mut solution = Solution { given: self.solution.given.clone(), ..Solution::default() };
        solution.fit(&network);
        run(&network, &mut solution, &Step::of_blocks(&network, &blocks));
        recover(&network, &mut solution, None);
        solution
    }

    /// A plan for solving again and again while only `inputs` are set to new values. Later edits do not
    /// affect it. An input must not have a definition.
    pub fn compile(&self, inputs: &[Variable]) -> Result<Plan, Error> {
        Plan::compile(self, inputs)
    }

    /// Whether other values or another start could lead to a separate solution. Where they cannot,
    /// [`Plan::follow`] gives what a fresh solve does.
    pub fn has_branches(&self) -> bool {
        let network = &*self.network;
        let has_choice = |body: Body| {
            let hold = self.solution.holds[body.index()];
            let is_read = || network.consumers(ValueNode::Body(body)).any(|task| task != Task::Place(body));
            hold.is_branching() || (!hold.is_unique() && is_read())
        };
        network.has_branch || network.bodies.keys().any(has_choice) || !forking_stays(network).is_empty()
    }

    /// What tells a solution of this system, or of a plan compiled from it, from the others.
    pub fn branch(&self, solution: &Solution) -> Branch {
        if self.is_whole(solution) { Branch::of(&self.network, solution) } else { Branch::default() }
    }

    /// A solution with the same inputs that has other roots of the equations and fewer `faults`, if one is
    /// found. Its [`flips`](Solution::flips) name the stays that differ. `starts` gives `None` for a stay that
    /// must keep its root, and for any other, values to search from beside the usual ones.
    pub fn other_root(
        &self,
        solution: &Solution,
        starts: impl Fn(Variable) -> Option<Vec<f64>>,
        faults: impl Fn(&Solution) -> usize,
    ) -> Option<Solution> {
        self.is_whole(solution).then(|| other_root(&self.network, solution, starts, faults))?
    }

    /// Whether it can be shown that a constraint which is broken in a solution cannot hold together with the
    /// others. If not, all that is known is that no solution was found.
    pub fn is_impossible(&self, id: ConstraintId, solution: &Solution) -> bool {
        self.is_whole(solution)
            && self.constraint(id).is_some()
            && !solution.holds(id)
            && is_impossible(&self.network, solution, id)
    }

    /// An expression's value in a solution of this system, or of a plan compiled from it.
    pub fn evaluate(&self, expr: &Expr, solution: &Solution) -> f64 {
        if self.can_measure(expr, solution) {
            Scene::new(&self.network, solution).evaluate(expr)
        } else {
            f64::NAN
        }
    }

    fn can_measure(&self, expr: &Expr, solution: &Solution) -> bool {
        let mut elements = expr.measures().flat_map(|(_, pair)| pair);
        elements.all(|element| self.network.elements.has(element) && self.fits(solution))
    }

    /// As [`Expr::why_not_finite`], with distances and through the definitions of variables.
    pub fn why_not_finite<'a>(&'a self, mut expr: &'a Expr, solution: &Solution) -> Option<String> {
        let (network, scene) = (&*self.network, Scene::new(&self.network, solution));
        while self.can_measure(expr, solution) {
            match expr.fault(|variable| solution.value(variable), |what, pair| scene.measure(what, pair))? {
                Fault::Operation(words) => return Some(words),
                Fault::Variable(variable) => {
                    let id = network.variables.get(variable.index())?.definition?;
                    let Kind::Definition(_, definition) = &network.constraint(id).kind else { break };
                    expr = definition;
                }
            }
        }
        None
    }

    /// A body's pose in the world, through all the bodies that it is nested in.
    #[inline]
    pub fn world_pose(&self, body: Body, solution: &Solution) -> Pose {
        if self.network.bodies.has(body) && self.fits(solution) {
            Scene::new(&self.network, solution).pose_in(body, None)
        } else {
            solution.pose(body)
        }
    }

    fn fits(&self, solution: &Solution) -> bool {
        solution.poses.len() >= self.network.bodies.len()
    }

    fn is_whole(&self, solution: &Solution) -> bool {
        (solution.poses.len(), solution.values.len())
            == (self.network.bodies.len(), self.network.variables.len())
    }

    /// Every variable that has a part in a body's pose in the world, in order of creation.
    pub fn influences(&self, body: Body) -> Vec<Variable> {
        let bodies = self.network.ancestry(self.network.bodies.has(body).then_some(body));
        let nodes = self.network.upstream(bodies.map(ValueNode::Body)).into_iter();
        nodes.filter_map(ValueNode::variable).collect()
    }

    /// A constraint or definition, unless it was removed.
    pub fn constraint(&self, id: ConstraintId) -> Option<&Constraint> {
        self.network.constraints.get(id.index()).filter(|entry| entry.live).map(|entry| &entry.constraint)
    }

    /// All constraints and definitions, in order of creation.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintId> + '_ {
        self.network.live_constraints()
    }

    /// The constraints and definitions that mention a variable, if only through an element's coordinates.
    pub fn constraints_on_variable(&self, variable: Variable) -> Vec<ConstraintId> {
        self.constraints_on(self.network.variables.has(variable).then_some(ValueNode::Variable(variable)))
    }

    /// The constraints and definitions that depend directly on a body's pose.
    pub fn constraints_on_body(&self, body: Body) -> Vec<ConstraintId> {
        self.constraints_on(self.network.bodies.has(body).then_some(ValueNode::Body(body)))
    }

    fn constraints_on(&self, node: Option<ValueNode>) -> Vec<ConstraintId> {
        let mut found: Vec<_> = node.into_iter().flat_map(|node| self.network.constraints_on(node)).collect();
        found.sort_unstable();
        found
    }

    /// What is left of a group.
    pub fn constraints_in(&self, group: Group) -> Vec<ConstraintId> {
        let members = self.network.groups.get(group.index()).into_iter().flatten();
        members.copied().filter(|id| self.network.constraints[*id].live).collect()
    }

    /// The name that a variable was given.
    pub fn variable_name(&self, variable: Variable) -> Option<&str> {
        Some(&self.network.variables.get(variable.index())?.name)
    }

    /// The name that a body was given.
    pub fn body_name(&self, body: Body) -> Option<&str> {
        Some(&self.network.bodies.get(body.index())?.name)
    }

    /// An element's name, after that of its body: `base.left`.
    pub fn element_name(&self, element: Element) -> Option<String> {
        self.network.elements.has(element).then(|| self.network.element_name(element))
    }

    /// Each way in which a body can still move while the bodies that it is placed against stand still.
    /// A mechanism's freedom is listed once, for the first body that it moves. Costs next to nothing when
    /// every body is fully placed.
    pub fn freedoms(&self) -> Vec<Freedom> {
        Linearisation::of_loose_bodies(&self.network, &self.solution).freedoms()
    }

    /// Constraints that hold but add nothing to the others. All of them can be removed together.
    pub fn redundant(&self) -> Vec<ConstraintId> {
        Linearisation::of_everything(&self.network, &self.solution).redundant
    }

    /// Why a constraint does not hold, or `None` if it does.
    pub fn conflict(&self, id: ConstraintId) -> Option<Conflict> {
        (!self.solution.holds(id)).then(|| minimal_conflict(&self.network, &self.solution, id))
    }
}
