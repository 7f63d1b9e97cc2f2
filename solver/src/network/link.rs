//! Works out what each declaration reads, and enters it among the readers of those nodes.

use rustc_hash::FxHashSet;

use super::{Network, Readers, Reads, Start, Task, ValueNode, closure};
use crate::constraint::Kind;
use crate::error::Error;
use crate::expr::Expr;
use crate::ids::{Body, ConstraintId, Element, Variable};

impl Network {
    pub fn link_constraint(&mut self, id: ConstraintId) -> Result<(), Error> {
        let constraint = self.constraint(id);
        let mut reads = Reads::default();
        constraint.expressions().for_each(|expr| self.read_expression(expr, &mut reads));
        if let Kind::Definition(defined, _) = constraint.kind
            && reads.variables.contains(&defined)
        {
            return Err(Error::Cycle { variables: vec![defined], bodies: Vec::new() });
        }
        reads.variables.extend(constraint.subjects());
        let mut mover = None;
        if let Some(mate) = constraint.as_mate() {
            mover = self.mover(mate.elements, constraint.moving)?;
            if let Some((body, _)) = mover.filter(|(body, _)| reads.bodies.contains(body)) {
                return Err(Error::Cycle { variables: Vec::new(), bodies: vec![body] });
            }
            self.read_pair(mate.elements, &mut reads);
        }
        if let Some((body, _)) = mover {
            let place = self.bodies[body].mates.partition_point(|mate| self.rank(*mate) < self.rank(id));
            self.bodies[body].mates.insert(place, id);
        }
        self.enter(Task::Constraint(id), &mut reads);
        let entry = &mut self.constraints[id];
        (entry.reads, entry.mover) = (reads, mover);
        Ok(())
    }

    /// All at once, since a base may be read by thousands of them.
    pub fn unlink_constraints(&mut self, ids: &[ConstraintId]) {
        let mut nodes = FxHashSet::default();
        for &id in ids {
            nodes.extend(std::mem::take(&mut self.constraints[id].reads).nodes());
            if let Some((body, _)) = self.constraints[id].mover.take() {
                self.bodies[body].mates.retain(|mate| *mate != id);
            }
        }
        let tasks: FxHashSet<Task> = ids.iter().copied().map(Task::Constraint).collect();
        for node in nodes {
            self.readers_mut(node).retain(|task| !tasks.contains(task));
        }
    }

    pub fn relink_body(&mut self, body: Body) -> Result<(), Error> {
        let entry = &self.bodies[body];
        let mut reads = Reads::default();
        let read_element = |element: Element, reads: &mut Reads| {
            self.read_shape(element, reads);
            reads.bodies.extend(self.route(Some(self.elements[element].body), entry.parent).bodies());
        };
        match &entry.start {
            Start::Pose(_) => {}
            Start::Placement(placement) => {
                placement.expressions().for_each(|expr| self.read_expression(expr, &mut reads));
            }
            Start::Copy(source, motion) => {
                reads.bodies.extend(self.route(Some(*source), entry.parent).bodies());
                for (element, amount) in motion.terms() {
                    read_element(element, &mut reads);
                    amount.into_iter().for_each(|expr| self.read_expression(expr, &mut reads));
                }
            }
        }
        if let Some(heading) = &entry.heading {
            self.read_expression(&heading.angle, &mut reads);
            heading.toward.into_iter().for_each(|element| read_element(element, &mut reads));
        }
        if reads.bodies.contains(&body) {
            return Err(Error::Cycle { variables: Vec::new(), bodies: vec![body] });
        }
        let before = std::mem::take(&mut self.bodies[body].reads);
        self.withdraw(Task::Place(body), &before);
        self.enter(Task::Place(body), &mut reads);
        self.bodies[body].reads = reads;
        Ok(())
    }

    /// Forgets who reads what, for when nesting or fixing has changed the routes between bodies.
    pub fn unlink_all(&mut self) {
        for variable in self.variables.keys() {
            self.variable_readers[variable].clear();
        }
        for body in self.bodies.keys() {
            self.body_readers[body].clear();
            self.bodies[body].mates.clear();
            self.bodies[body].reads = Reads::default();
        }
    }

    /// Brings `measured` up to date after the definitions of `redefined` changed. Returns the variables
    /// for which it is now different.
    pub fn update_measured(&mut self, redefined: &[Variable]) -> Vec<Variable> {
        let affected = self.defined_from(redefined.iter().copied());
        let is_affected = |variable: &Variable| affected.binary_search(variable).is_ok();
        let origins = affected.iter().copied().filter(|&variable| {
            self.variables[variable].definition.is_some_and(|id| {
                let mut read = self.constraints[id].reads.variables.iter();
                self.constraint(id).measures().next().is_some()
                    || read.any(|other| self.variables[*other].measured && !is_affected(other))
            })
        });
        let measured = self.defined_from(origins);
        let is_stale = |v: &Variable| self.variables[*v].measured != measured.binary_search(v).is_ok();
        let changed: Vec<Variable> = affected.iter().copied().filter(is_stale).collect();
        changed.iter().for_each(|&variable| self.variables[variable].measured ^= true);
        changed
    }

    /// Whether the planner should choose the constraint's outputs.
    pub fn is_plannable(&self, id: ConstraintId) -> bool {
        let entry = &self.constraints[id];
        match entry.constraint.kind {
            Kind::Methods(_) => true,
            Kind::Mate(_) => false,
            _ => {
                entry.constraint.is_active()
                    && !entry.constraint.is_inequality()
                    && entry.constraint.measures().next().is_none()
                    && entry.reads.variables.iter().all(|variable| !self.variables[*variable].measured)
            }
        }
    }

    /// The planned constraints joined to `seeds` through movable variables.
    pub fn planned_component(&self, seeds: impl IntoIterator<Item = ConstraintId>) -> Vec<ConstraintId> {
        let mut seen = FxHashSet::default();
        closure(seeds, |id, next| {
            for &variable in &self.constraints[id].reads.variables {
                if self.is_movable(variable) && seen.insert(variable) {
                    next.extend(self.planned_on(variable));
                }
            }
        })
    }

    pub fn planned_on(&self, variable: Variable) -> impl Iterator<Item = ConstraintId> {
        self.constraints_on(ValueNode::Variable(variable)).filter(|id| self.constraints[*id].planned)
    }

    fn mover(&self, elements: [Element; 2], wanted: Option<Body>) -> Result<Option<(Body, usize)>, Error> {
        let route = self.route_between(elements);
        let sides = [(&route.leaving, 0), (&route.entering, 1)].into_iter();
        let is_free = |body: &Body| self.bodies[*body].is_free();
        let Some(body) = wanted else {
            // The outermost free body on each side: a part moves as a whole, not one of its features.
            return Ok(sides
                .filter_map(|(chain, side)| Some((chain.iter().copied().rfind(is_free)?, side)))
                .max());
        };
        match sides.into_iter().find(|(chain, _)| chain.contains(&body)) {
            Some((_, side)) => Ok(is_free(&body).then_some((body, side))),
            None => {
                Err(Error::Misuse("the body that a constraint moves must carry exactly one of its elements"))
            }
        }
    }

    fn read_expression(&self, expr: &Expr, reads: &mut Reads) {
        reads.variables.extend(expr.variables());
        expr.measures().for_each(|(_, pair)| self.read_pair(pair, reads));
    }

    fn read_pair(&self, pair: [Element; 2], reads: &mut Reads) {
        pair.into_iter().for_each(|element| self.read_shape(element, reads));
        reads.bodies.extend(self.route_between(pair).bodies());
    }

    fn read_shape(&self, element: Element, reads: &mut Reads) {
        reads.variables.extend(self.elements[element].shape.expressions().flat_map(Expr::variables));
    }

    fn readers_mut(&mut self, node: ValueNode) -> &mut Readers {
        match node {
            ValueNode::Variable(variable) => &mut self.variable_readers[variable],
            ValueNode::Body(body) => &mut self.body_readers[body],
        }
    }

    fn enter(&mut self, reader: Task, reads: &mut Reads) {
        reads.variables.sort_unstable();
        reads.variables.dedup();
        reads.bodies.sort_unstable();
        reads.bodies.dedup();
        reads.nodes().for_each(|node| self.readers_mut(node).push(reader));
    }

    fn withdraw(&mut self, reader: Task, reads: &Reads) {
        for node in reads.nodes() {
            let readers = self.readers_mut(node);
            if let Some(position) = readers.iter().rposition(|task| *task == reader) {
                readers.swap_remove(position);
            }
        }
    }
}
