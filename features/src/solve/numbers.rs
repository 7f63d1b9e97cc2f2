//! Parameters and dimensions as variables.

use cellform_solver::{BindError, Element, Expr, Formula, Symbol, Variable};

use super::{Check, Declarer, Item, Provenance};
use crate::class::Form;
use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::expand::{Assumption, Scope, Target, Tree};
use crate::read::{Argument, Located, Number};

pub(super) fn strength(level: Option<u8>) -> Option<cellform_solver::Strength> {
    level.and_then(cellform_solver::Strength::new)
}

impl Tree {
    /// Binds a number of the model's scope for evaluation outside the solver, where there is no `dist`.
    pub(crate) fn bind_plainly(&self, number: &Number) -> Result<Expr> {
        let formula = match number {
            Number::Literal(value) => return Ok((*value).into()),
            Number::Formula(formula) => formula,
        };
        let bound = formula
            .bind(&mut |name| Some(Symbol::Value(Variable::new(self.number_named(name).ok()?).into())));
        bound.map_err(|cause| {
            match self.search(|t| matches!(t, Target::FaceOrDatum(_))).in_scope(Scope::Model, cause.name()) {
                Some(_) => Error::new(
                    ErrorKind::Syntax,
                    "`dist` cannot stand here; give it a name under `parameters`",
                ),
                None => self.bind_error(Scope::Model, formula, &cause),
            }
        })
    }

    pub(crate) fn bind_error(&self, scope: Scope, formula: &Formula, cause: &BindError) -> Error {
        let BindError::Unknown(name) = cause else {
            return Error::new(ErrorKind::Syntax, cause.to_string()).named(cause.name());
        };
        // Binding it as a number shows whether it stands inside `dist`.
        let mut as_number = |other: &str| match other == name {
            true => Some(Symbol::Value(Expr::default())),
            false => self.search(|target| !matches!(target, Target::Node(_))).in_scope(scope, other).map(
                |target| match target {
                    Target::FaceOrDatum(_) => Symbol::Element(Element::new(0)),
                    _ => Symbol::Value(Expr::default()),
                },
            ),
        };
        let in_dist =
            matches!(formula.bind(&mut as_number), Err(BindError::NotAnElement(other)) if other == *name);
        self.not_in_scope(scope, name, !in_dist)
    }
}

/// A formula with its names looked up.
#[derive(Default)]
pub(super) struct Bound {
    pub expr: Expr,
    /// The arguments of its `dist`s.
    pub elements: Vec<Element>,
    /// It names something of a feature that is absent.
    pub of_absent: bool,
}

impl From<Expr> for Bound {
    fn from(expr: Expr) -> Bound {
        Bound { expr, ..Bound::default() }
    }
}

impl Declarer<'_> {
    pub(super) fn create_variables(&mut self) {
        // Messages are made from the tree, so the solver needs no names.
        for _ in 0..self.tree.number_count {
            self.edit.variable("", 0.0);
        }
    }

    pub(super) fn deferred_error(&mut self, scope: Scope, deferred_error: Option<Error>) {
        if scope.node().is_none_or(|node| self.tree.nodes[node].present) {
            self.records.deferred_error = self.records.deferred_error.take().or(deferred_error);
        }
    }

    /// `own` is a number that its own formula does not see, so that `size = "size / 2"` reads an outer one.
    pub(super) fn bind_formula(
        &mut self,
        formula: &Formula,
        scope: Scope,
        own: Option<usize>,
        at: &Location,
    ) -> Result<Bound> {
        let tree = self.tree;
        let (mut failure, mut of_absent, mut elements) = (None, false, Vec::new());
        let bound = formula.bind(&mut |name| {
            let mut numbers =
                tree.search(|target| matches!(target, Target::Number(number) if Some(number) != own));
            let mut any = tree.search(|target| !matches!(target, Target::Node(_)));
            let target = numbers.in_scope(scope, name).or_else(|| any.in_scope(scope, name))?;
            self.deferred_error(scope, numbers.overshoot.or(any.overshoot).map(|error| error.at(at)));
            let (node, symbol) = match target {
                Target::Number(number) => {
                    (tree.owner_of(number), Ok(Symbol::Value(Variable::new(number).into())))
                }
                Target::FaceOrDatum(reference) => {
                    (Some(reference.node), self.element(reference, at).map(|(e, _)| Symbol::Element(e)))
                }
                Target::Node(_) => return None,
            };
            of_absent |= node.is_some_and(|node| !tree.nodes[node].present);
            if let Ok(Symbol::Element(element)) = symbol {
                elements.push(element);
            }
            symbol.map_err(|error| failure = Some(error)).ok()
        });
        let expr = bound
            .map_err(|cause| failure.unwrap_or_else(|| tree.bind_error(scope, formula, &cause)).at(at))?;
        Ok(Bound { expr, elements, of_absent })
    }

    /// Binds a number, and notes that `reader` depends on it.
    pub(super) fn bind(
        &mut self,
        number: &Number,
        scope: Scope,
        reader: Item,
        at: &Location,
    ) -> Result<Expr> {
        let bound = match number {
            Number::Literal(value) => return Ok((*value).into()),
            Number::Formula(formula) => {
                let own = match reader {
                    Item::Number(own) if scope != Scope::Model => Some(own),
                    _ => None,
                };
                self.bind_formula(formula, scope, own, at)?
            }
        };
        self.records.graph.reads_bound(reader, &bound);
        Ok(bound.expr)
    }

    /// A number, or a variable that stands for the expression. An element's coordinates can read a `dist`
    /// only in this way, and a plan lists the variables that it changes.
    pub(super) fn as_variable(&mut self, expr: Expr) -> Expr {
        if expr.as_number().is_some() || expr.as_variable().is_some() {
            return expr;
        }
        let variable = self.edit.variable("", 0.0);
        self.edit.define(variable, expr);
        variable.into()
    }

    /// Binds a point or direction that places `node`.
    pub(super) fn bind_vector(
        &mut self,
        vector: &[Number; 3],
        node: usize,
        at: &Location,
    ) -> Result<[Expr; 3]> {
        let [x, y, z] = vector.each_ref().map(|number| -> Result<Expr> {
            let expr = self.bind(number, Scope::Entry(node), Item::Pose(node), at)?;
            Ok(self.as_variable(expr))
        });
        Ok([x?, y?, z?])
    }

    fn define(
        &mut self,
        index: usize,
        number: &Number,
        scope: Scope,
        stay: Option<u8>,
        at: &Location,
    ) -> Result<()> {
        let variable = Variable::new(index);
        if let Some(&value) = self.held.get(&index) {
            // Its formula is still checked, and still the file's, but nothing follows from it.
            if let Number::Formula(formula) = number {
                self.bind_formula(formula, scope, None, at)?;
            }
            self.edit.set(variable, value);
            return Ok(());
        }
        let expr = self.bind(number, scope, Item::Number(index), at)?;
        self.records.provenance[index] = match (number, stay) {
            (Number::Literal(_), None) => Provenance::Literal,
            (Number::Literal(value), Some(_)) => Provenance::Stay(*value),
            _ => expr.as_variable().map_or(Provenance::Computed, |same| Provenance::Same(same.index())),
        };
        match number.literal() {
            Some(value) => self.edit.set(variable, value),
            None => drop(self.edit.define(variable, expr)),
        }
        if stay.is_some() && number.literal().is_some() {
            self.edit.stay(variable, strength(stay));
            self.records.graph.may_move(index);
        }
        Ok(())
    }

    pub(super) fn define_parameters(&mut self) -> Result<()> {
        for (index, parameter) in self.tree.definition.parameters.iter().enumerate() {
            self.define(index, &parameter.value.value, Scope::Model, parameter.stay, &parameter.value.at)?;
        }
        Ok(())
    }

    pub(super) fn define_numbers(&mut self, node: usize) -> Result<()> {
        let instance = &*self.tree.nodes[node].instance;
        let (entry, scope) = (&instance.entry, Scope::Entry(node));
        let scope_of = |slot| if instance.is_given(slot) { scope } else { Scope::Class(node) };
        for (slot, parameter) in instance.parameters().iter().enumerate() {
            let follows = self.follow_attachments(node, slot)?;
            match instance.argument(slot) {
                Some(Located { value: Argument::Number(number), at }) if !follows => {
                    self.define(instance.first + slot, number, scope_of(slot), parameter.def.stay, at)?;
                }
                Some(Located { value: Argument::Number(Number::Formula(ignored)), at }) => {
                    self.bind_formula(ignored, scope_of(slot), None, at)?;
                }
                None if !follows => {
                    let (name, key) = (&self.tree.nodes[node].name, &parameter.name);
                    let or = parameter.between().map(|[a, b]| format!(", or both `{a}` and `{b}` attached"));
                    fail!(Missing[key], &entry.at, "`{name}` needs `{key}`{}", or.unwrap_or_default());
                }
                _ => {}
            }
        }
        for (index, (slot, number)) in
            (instance.first + instance.parameters().len()..).zip(instance.coordinates())
        {
            self.define(index, number, scope_of(slot), None, instance.location_of(slot))?;
        }
        self.define_steps(node)?;
        let vectors = instance.operands().into_iter().flat_map(|operands| operands.vectors.iter().flatten());
        for (index, number) in (instance.steps().end..).zip(vectors) {
            self.define(index, number, scope, None, &entry.at)?;
            self.records.provenance[index] = Provenance::Computed;
        }
        let zero = Number::Literal(0.0);
        let placement = &entry.placement;
        let angle = placement.angle.as_ref().map_or((&zero, &entry.at), |angle| (&angle.value, &angle.at));
        let at = (0..instance.at().len())
            .map(|axis| placement.at.as_ref().map_or((&zero, &entry.at), |at| (&at.value[axis], &at.at)));
        let distances = placement.position.iter().map(|position| &position.distance);
        let rest = distances.chain(entry.locals.iter().map(|(_, local)| local)).map(|n| (&n.value, &n.at));
        for (index, (number, at)) in (instance.angle..).zip([angle].into_iter().chain(at).chain(rest)) {
            self.define(index, number, scope, None, at)?;
        }
        entry.when.as_ref().map_or(Ok(()), |when| self.ask(node, Assumption::Present, when))
    }

    fn define_steps(&mut self, node: usize) -> Result<()> {
        let instance = &*self.tree.nodes[node].instance;
        let Some(class) = instance.class.as_ref().filter(|_| !instance.steps().is_empty()) else {
            return Ok(());
        };
        let (_, steps) = Form::templates_and_steps(class, &instance.profiles(), instance.first)?;
        for (index, step) in instance.steps().zip(steps) {
            self.records.graph.reads(Item::Number(index), &step.value);
            self.records.provenance[index] = Provenance::Computed;
            self.edit.define(Variable::new(index), step.value);
        }
        Ok(())
    }

    pub(super) fn ask(
        &mut self,
        node: usize,
        assumption: Assumption,
        number: &Located<Number>,
    ) -> Result<()> {
        if number.value.literal().is_none() {
            let value = self.bind(&number.value, Scope::Entry(node), Item::Pose(node), &number.at)?;
            let value = self.as_variable(value);
            self.records.checks.push(Check { node, assumption, values: vec![value], at: number.at.clone() });
        }
        Ok(())
    }
}
