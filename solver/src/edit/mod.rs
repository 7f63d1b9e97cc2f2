//! Transactions: declarations are gathered here, then planned and solved together by `commit`.

mod commit;
mod validate;

use std::sync::Arc;

use glam::DVec3 as Vec3;

use crate::constraint::{Constraint, Kind, Strength};
use crate::error::Error;
use crate::expr::Expr;
use crate::geometry::{Geometry, Heading, Motion, Near, Placement, Pose, Shape};
use crate::ids::{Body, ConstraintId, Element, Group, Variable};
use crate::network::{BodyEntry, ElementEntry, Network, Reads, Start, Symmetry, VariableEntry};
use crate::solution::Solution;
use crate::system::{Effort, System};

/// What a transaction has touched.
#[derive(Debug, Default)]
struct Changes {
    /// Variables that are new or have a new given value.
    set: Vec<Variable>,
    /// Variables that have a new stay or definition.
    recast: Vec<Variable>,
    bodies: Vec<Body>,
    added: Vec<ConstraintId>,
    removed: Vec<ConstraintId>,
    /// A body from before was nested, fixed or freed, so constraints may move other bodies now.
    rearranged: bool,
}

/// A set of changes that takes effect as a whole or not at all. Dropping it without a commit undoes it.
///
/// Declarations may come in any order. A call that makes no sense does nothing, and the commit reports it.
#[derive(Debug)]
#[must_use = "an edit does nothing unless it is committed"]
pub struct Edit<'a> {
    network: &'a mut Network,
    solution: &'a mut Solution,
    effort: &'a mut Effort,
    changes: Changes,
    misuse: Option<Error>,
}

impl<'a> Edit<'a> {
    pub(crate) fn new(system: &'a mut System) -> Edit<'a> {
        let System { network, solution, effort } = system;
        let (network, solution) = (Arc::make_mut(network), Arc::make_mut(solution));
        Edit { network, solution, effort, changes: Changes::default(), misuse: None }
    }

    /// Makes room for so many more variables and bodies, which spares a large system the copying as it grows.
    /// It is only a hint.
    pub fn reserve(&mut self, variables: usize, bodies: usize) {
        self.network.reserve(variables, bodies);
        let _ = self.changes.set.try_reserve(variables);
    }

    /// A new variable. It is a fixed number until it is given a stay or a definition.
    pub fn variable(&mut self, name: &str, value: f64) -> Variable {
        self.require(value.is_finite(), validate::NOT_FINITE);
        let entry = VariableEntry {
            name: name.into(),
            given: value,
            stay: None,
            definition: None,
            measured: false,
            near: None,
        };
        let variable = self.network.add_variable(entry);
        self.changes.set.push(variable);
        variable
    }

    /// Gives a variable a value, in place of its definition if it has one. With a stay, equations may
    /// still move it from there.
    pub fn set(&mut self, variable: Variable, value: f64) {
        if self.knows_variable(variable) && self.require(value.is_finite(), validate::NOT_FINITE) {
            if let Some(definition) = self.network.variables[variable].definition {
                self.remove(definition);
            }
            self.network.variables[variable].given = value;
            // A new one is listed already.
            self.changes.set.extend((!self.network.variables.is_new(variable)).then_some(variable));
        }
    }

    /// Lets equations move a variable, or with `None` fixes it. The weakest stay gives way first; among
    /// equals, that of the variable created last. A stay also gives way to a constraint of equal strength.
    pub fn stay(&mut self, variable: Variable, strength: impl Into<Option<Strength>>) {
        if self.knows_variable(variable) {
            self.network.variables[variable].stay = strength.into();
            self.changes.recast.push(variable);
        }
    }

    /// Makes a variable stand for an expression, in place of any earlier definition. An equation on the
    /// variable then works on the variables of the expression.
    pub fn define(&mut self, variable: Variable, value: impl Into<Expr>) -> ConstraintId {
        let id = self.add(Constraint::new(Kind::Definition(variable, value.into())));
        if self.network.constraints[id].live {
            if let Some(earlier) = self.network.variables[variable].definition {
                self.remove(earlier);
            }
            self.network.variables[variable].definition = Some(id);
            self.changes.recast.push(variable);
        }
        id
    }

    /// A new body that constraints may move. It stays as near to `start` as they allow.
    pub fn body(&mut self, name: &str, start: Placement) -> Body {
        let body = self.network.add_body(BodyEntry {
            name: name.into(),
            parent: None,
            start: Start::Pose(Pose::IDENTITY),
            fixed: false,
            heading: None,
            symmetry: Symmetry::None,
            near: None,
            mates: Default::default(),
            reads: Reads::default(),
        });
        self.place(body, start);
        body
    }

    /// A new body that constraints do not move.
    pub fn fixed_body(&mut self, name: &str, placement: Placement) -> Body {
        let body = self.body(name, placement);
        self.fix(body, true);
        body
    }

    /// A new body that follows `source` at the distance of a motion, in the same space.
    pub fn copy(&mut self, name: &str, source: Body, motion: Motion) -> Body {
        let body = self.body(name, Placement::default());
        if self.knows_body(source) {
            self.network.bodies[body].parent = self.network.bodies[source].parent;
            self.network.enlist(body);
        }
        self.copy_from(body, source, motion);
        body
    }

    /// Makes an existing body a copy. It stays in its own space, and the motion is taken there.
    pub fn copy_from(&mut self, body: Body, source: Body, motion: Motion) {
        let is_known = |edit: &mut Self, (element, amount): (Element, Option<&Expr>)| {
            edit.knows_element(element) && edit.knows_expressions(amount)
        };
        if self.knows_body(source) && motion.terms().into_iter().all(|term| is_known(self, term)) {
            self.change_body(body, |entry| entry.start = Start::Copy(source, motion));
        }
    }

    /// Replaces the placement of a fixed body, or the start of a free one.
    pub fn place(&mut self, body: Body, placement: Placement) {
        if self.knows_expressions(placement.expressions()) {
            let is_constant = placement.expressions().all(|expr| expr.as_number().is_some());
            let pose = is_constant.then(|| placement.pose(|expr| expr.evaluate(&[]))).flatten();
            let start = pose.map_or_else(|| Start::Placement(Box::new(placement)), Start::Pose);
            self.change_body(body, |entry| entry.start = start);
        }
    }

    /// Fixes a body at its placement, or frees it.
    pub fn fix(&mut self, body: Body, fixed: bool) {
        self.change_body(body, |entry| entry.fixed = fixed);
    }

    /// Puts a body in the frame of another, as a feature is in a part: its placement and its pose are
    /// relative to `parent` from now on.
    pub fn nest(&mut self, body: Body, parent: Body) {
        if self.knows_body(parent) {
            let is_inside = self.network.ancestry(Some(parent)).any(|outer| outer == body);
            if self.require(!is_inside, "a body cannot be nested in itself") {
                self.change_body(body, |entry| entry.parent = Some(parent));
            }
        }
    }

    /// Says how to turn a free body about its z axis if its constraints do not.
    pub fn heading(&mut self, body: Body, heading: Heading) {
        if heading.toward.is_none_or(|toward| self.knows_element(toward))
            && self.knows_expressions([&heading.angle])
        {
            self.change_body(body, |entry| entry.heading = Some(heading));
        }
    }

    /// Says which turns of a body are no freedom worth reporting.
    pub fn symmetry(&mut self, body: Body, symmetry: Symmetry) {
        self.change_body(body, |entry| entry.symmetry = symmetry);
    }

    /// Of several roots, takes the one that is reached from `value`. The variable's stay is not changed.
    pub fn near_value(&mut self, variable: Variable, value: f64) {
        if self.knows_variable(variable) && self.require(value.is_finite(), validate::NOT_FINITE) {
            self.network.variables[variable].near = Some(value);
            self.network.has_branch = true;
            self.changes.set.push(variable);
        }
    }

    /// Of separate solutions, such as the two ways in which a linkage closes, takes the one that has the
    /// body's origin near this point. What is left free still stays near the body's start.
    pub fn near_point(&mut self, body: Body, origin: Vec3) {
        self.change_near(body, origin.is_finite(), |near| near.origin = Some(origin));
    }

    /// As [`near_point`](Edit::near_point), for the axes of a placement of plain numbers.
    pub fn near_axes(&mut self, body: Body, placement: &Placement) {
        let axes = placement.pose(|expr| expr.evaluate(&[]));
        self.change_near(body, axes.is_some(), |near| near.axes = axes);
    }

    fn change_near(&mut self, body: Body, is_sound: bool, change: impl FnOnce(&mut Near)) {
        if self.require(is_sound, "a branch needs finite numbers, and axes that are not parallel") {
            self.network.has_branch = true;
            self.change_body(body, |entry| change(entry.near.get_or_insert_default()));
        }
    }

    /// A new element, given in the frame of its body. Messages call it `body.name`, and do not use one
    /// whose name is empty.
    pub fn element(&mut self, body: Body, name: &str, geometry: Geometry) -> Element {
        let shape = Shape::new(geometry);
        if self.knows_body(body) && self.knows_expressions(shape.expressions()) {
            let measures = shape.expressions().any(|expr| expr.measures().next().is_some());
            self.require(!measures, "an element's coordinates cannot measure; define a variable for that");
        }
        let element = self.network.elements.push(ElementEntry { name: name.into(), body, shape });
        if self.network.bodies.has(body) {
            self.network.body_elements[body].push(element);
        }
        element
    }

    /// Adds a constraint.
    pub fn add(&mut self, constraint: Constraint) -> ConstraintId {
        let is_valid = self.accepts(&constraint);
        let id = self.network.add_constraint(constraint);
        self.network.constraints[id].live = is_valid;
        self.changes.added.push(id);
        id
    }

    /// Adds constraints that form one whole, all with the same strength (`None` for required).
    pub fn add_group(
        &mut self,
        strength: impl Into<Option<Strength>>,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Group {
        let strength = strength.into();
        let members =
            constraints.into_iter().map(|constraint| self.add(constraint.strength(strength))).collect();
        self.network.groups.push(members)
    }

    /// Removes a constraint or a definition. A body that it placed starts from its present pose from now
    /// on, and a variable that it defined returns to its given value.
    pub fn remove(&mut self, id: ConstraintId) {
        let exists = self.network.constraints.has(id) && self.network.constraints[id].live;
        if !self.require(exists, "the constraint is not in this system") {
            return;
        }
        self.network.constraints[id].live = false;
        self.changes.removed.push(id);
        if let Kind::Definition(variable, _) = self.network.constraint(id).kind {
            self.network.variables[variable].definition = None;
            self.changes.recast.push(variable);
        }
        if let Some((body, _)) = self.network.constraints[id].mover {
            self.start_from_here(body);
        }
    }

    /// Removes all that is left of a group.
    pub fn remove_group(&mut self, group: Group) {
        if self.require(self.network.groups.has(group), "the group is not in this system") {
            for id in std::mem::take(&mut self.network.groups[group]) {
                if self.network.constraints[id].live {
                    self.remove(id);
                }
            }
        }
    }

    /// Makes the present solution the one that later changes stay near: every stay takes its variable's
    /// solved value, and every free body starts from its pose. Call it between the steps of a drag.
    pub fn settle(&mut self) {
        for variable in self.network.variables.keys() {
            let (entry, value) = (&self.network.variables[variable], self.solution.value(variable));
            let was_solved = value.is_finite() && entry.given == self.solution.given[variable.index()];
            if was_solved && self.network.has_stay(variable) && entry.given != value {
                self.set(variable, value);
                self.network.variables[variable].near = None;
            }
        }
        for body in self.network.bodies.keys() {
            if self.solution.holds.get(body.index()).is_some_and(|hold| hold.has_options()) {
                self.start_from_here(body);
            }
        }
    }

    /// Leaves alone a body that this edit has changed, since its solved pose is out of date.
    fn start_from_here(&mut self, body: Body) {
        let pose = self.solution.pose(body);
        if pose.is_finite() && self.network.bodies[body].is_free() && !self.network.bodies.is_changed(body) {
            self.change_body(body, |entry| (entry.start, entry.near) = (Start::Pose(pose), None));
        }
    }

    fn change_body(&mut self, body: Body, change: impl FnOnce(&mut BodyEntry)) {
        if self.knows_body(body) {
            let is_old = !self.network.bodies.is_new(body);
            let entry = &mut self.network.bodies[body];
            let before = (entry.parent, entry.is_free());
            change(entry);
            self.changes.rearranged |= is_old && before != (entry.parent, entry.is_free());
            if before.0 != entry.parent {
                self.network.enlist(body);
            }
            if self.changes.bodies.last() != Some(&body) {
                self.changes.bodies.push(body);
            }
        }
    }
}

impl Drop for Edit<'_> {
    fn drop(&mut self) {
        self.network.roll_back();
    }
}
