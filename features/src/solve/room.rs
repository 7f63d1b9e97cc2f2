//! How far the numbers of features are from the limits that their classes set.

use cellform_solver::{Expr, Variable};

use super::{Item, Structure};
use crate::error::Result;
use crate::read::Quantity;
use crate::{Model, ParameterId};

/// A size keeps this far above zero, in millimetres, where the kernel can still build it.
const LEAST_SIZE: f64 = 1e-4;

/// A bound that a class sets on a number of a feature. A model that breaks one does not solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// As an inequality, such as `hole.sink_diameter >= diameter`.
    pub text: String,
    /// The model's parameters that bear on it.
    pub parameters: Vec<ParameterId>,
}

/// One limit, as its class states it.
struct Bound<'a> {
    /// The first number of its feature, from which `value` counts.
    first: usize,
    slot: usize,
    /// 1 for a least value, and -1 for a greatest.
    sign: f64,
    /// None for the limit that all sizes have.
    value: Option<&'a Expr>,
    formula: Option<&'a str>,
}

impl Structure {
    fn operations(&self) -> impl Iterator<Item = usize> {
        self.tree
            .seeds()
            .filter(|(_, node)| node.present && node.instance.operation().is_some())
            .map(|(seed, _)| seed)
    }

    fn bounds(&self) -> impl Iterator<Item = Bound<'_>> {
        self.tree.seeds().filter(|(_, node)| node.present).flat_map(|(_, node)| {
            let first = node.instance.first;
            node.instance.parameters().iter().enumerate().flat_map(move |(slot, parameter)| {
                let bound = move |sign, value, formula| Bound { first, slot, sign, value, formula };
                let [min, max] = &parameter.range;
                let size = (parameter.quantity() == Quantity::Size).then(|| bound(1.0, None, None));
                let least = min.as_ref().map(|min| bound(1.0, Some(min), parameter.min()));
                let most = max.as_ref().map(|max| bound(-1.0, Some(max), parameter.max()));
                [size, least, most].into_iter().flatten()
            })
        })
    }
}

impl Model {
    /// The value that a [`number`](Model::number) has, even in a model that does not solve. NaN if it has none.
    pub fn value(&self, id: ParameterId) -> f64 {
        self.base().system.solution().values().get(id.index()).copied().unwrap_or(f64::NAN)
    }

    /// The limits that classes set on the features that are present, and then that each operation must fit.
    pub fn limits(&self) -> Vec<Limit> {
        let base = self.base();
        let limit = |bound: Bound| {
            let (name, _) = base.tree.describe(bound.first + bound.slot);
            let text = match bound.formula {
                Some(formula) => format!("{name} {} {formula}", if bound.sign > 0.0 { ">=" } else { "<=" }),
                None => format!("{name} > 0"),
            };
            let read = bound.value.into_iter().flat_map(Expr::variables).map(Variable::index);
            let numbers = read.chain([bound.slot]).map(|slot| Item::Number(bound.first + slot));
            let upstream = base.records.graph.upstream(numbers).into_iter().map(|(number, _)| number);
            let parameters = upstream.filter(|&number| number < self.parameters().len());
            Limit { text, parameters: parameters.map(ParameterId::new).collect() }
        };
        let fit = |node: usize| {
            let instance = &base.tree.nodes[node].instance;
            let size = instance.operation().map_or("", |kind| kind.dimensions()[0]);
            // Any of the numbers may widen a face.
            let parameters = self.parameters().iter().map(|parameter| parameter.id).collect();
            Limit {
                text: format!("{}.{size} <= the largest that fits", base.tree.nodes[node].name),
                parameters,
            }
        };
        base.bounds().map(limit).chain(base.operations().map(fit)).collect()
    }

    /// How far each of [`limits`](Model::limits) is from being broken, with some numbers held at other
    /// values. It is negative for one that is broken, so this answers where
    /// [`solve_with`](Model::solve_with) fails. It is infinite for an operation that fits.
    pub fn room_within_limits(&self, values: &[(ParameterId, f64)]) -> Result<Vec<f64>> {
        let solution = self.engine().solution_with(values)?;
        let room = |bound: Bound| {
            let own = &solution.values()[bound.first..];
            bound.sign * (own[bound.slot] - bound.value.map_or(LEAST_SIZE, |value| value.evaluate(own)))
        };
        let mut operations = self.base().operations().peekable();
        let misfit = operations.peek().and_then(|_| self.engine().misfit(values));
        let spare = |seed: usize| {
            let own = &self.base().tree.nodes[seed];
            let (_, largest) = misfit.filter(|(node, _)| {
                self.base().tree.nodes.get(*node).is_some_and(|node| node.seed == seed)
            })?;
            let size = &own.instance.form.as_ref()?.templates[0].dimensions[0];
            Some(largest - size.evaluate(&solution.values()[own.instance.first..]))
        };
        Ok(self
            .base()
            .bounds()
            .map(room)
            .chain(operations.map(|seed| spare(seed).unwrap_or(f64::INFINITY)))
            .collect())
    }
}
