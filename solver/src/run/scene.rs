//! Reads expressions, elements and constraints at given values and poses.

use super::algebra::method_errors;
use crate::constraint::Kind;
use crate::expr::op::Measure;
use crate::expr::{Comparison, Expr, value_of};
use crate::geometry::{Locus, Mate, Pose, Relation, Sense, Sort};
use crate::ids::{Body, ConstraintId, Element};
use crate::network::Network;
use crate::solution::Solution;

#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub network: &'a Network,
    pub values: &'a [f64],
    pub poses: &'a [Pose],
    /// Measures a distance even between elements that are not parallel, as a numerical search must.
    pub lenient: bool,
}

impl<'a> Scene<'a> {
    #[inline]
    pub fn new(network: &'a Network, solution: &'a Solution) -> Scene<'a> {
        Scene { network, values: &solution.values, poses: &solution.poses, lenient: false }
    }

    #[inline]
    pub fn evaluate(&self, expr: &Expr) -> f64 {
        expr.evaluate_with(|variable| value_of(variable, self.values), |what, pair| self.measure(what, pair))
    }

    #[inline]
    pub fn locate(&self, element: Element, space: Option<Body>) -> Locus {
        let entry = &self.network.elements[element];
        let locus = entry.shape.locus(self.values);
        if Some(entry.body) == space {
            locus
        } else if self.network.bodies[entry.body].parent == space {
            locus.out_of(&self.poses[entry.body.index()])
        } else {
            locus.out_of(&self.pose_in(entry.body, space))
        }
    }

    pub fn pose_in(&self, body: Body, space: Option<Body>) -> Pose {
        if self.network.bodies[body].parent == space {
            return self.poses[body.index()];
        }
        let route = self.network.route(Some(body), space);
        let pose_of = |body: &Body| &self.poses[body.index()];
        let outside =
            route.leaving.iter().map(pose_of).fold(Pose::IDENTITY, |pose, outer| outer.compose(&pose));
        route.entering.iter().rev().map(pose_of).fold(outside, |pose, inner| inner.relative(&pose))
    }

    #[inline]
    pub fn sorts(&self, [a, b]: [Element; 2]) -> [Sort; 2] {
        [self.network.elements[a].shape.sort, self.network.elements[b].shape.sort]
    }

    /// Both elements in the innermost space that holds them.
    #[inline]
    pub fn locate_pair(&self, pair: [Element; 2]) -> [Locus; 2] {
        let space = self.network.shared_space(pair);
        [self.locate(pair[0], space), self.locate(pair[1], space)]
    }

    pub fn relate(&self, mate: &Mate) -> (Relation, [Locus; 2]) {
        let loci = self.locate_pair(mate.elements);
        (mate.relation(self.sorts(mate.elements), &loci, self.evaluate(&mate.value)), loci)
    }

    /// What a distance between the two elements presumes, and where they are.
    pub fn span(&self, pair: [Element; 2]) -> (Relation, [Locus; 2]) {
        (Relation::distance(self.sorts(pair), Sense::Either, 0.0), self.locate_pair(pair))
    }

    pub fn measure(&self, what: Measure, pair: [Element; 2]) -> f64 {
        let (relation, loci) = self.span(pair);
        match (what, self.sorts(pair)) {
            (Measure::Distance, _) if self.lenient || relation.is_aimed(&loci) => relation.measure(&loci),
            (Measure::Gap, _) if self.lenient || relation.is_aimed(&loci) => relation.measure(&loci).abs(),
            (Measure::Distance | Measure::Gap, _) | (_, [Sort::Point, _] | [_, Sort::Point]) => f64::NAN,
            (Measure::Angle, [first, second]) => {
                let [a, b] = loci.map(|locus| locus.direction);
                let between = a.cross(b).length().atan2(a.dot(b)).to_degrees();
                if first == second { between } else { 90.0 - between }
            }
        }
    }

    pub fn holds(&self, id: ConstraintId) -> bool {
        match &self.network.constraint(id).kind {
            Kind::Definition(variable, expr) => {
                Comparison::Equal.holds(self.values[variable.index()], self.evaluate(expr))
            }
            Kind::Compare(left, comparison, right) => {
                comparison.holds(self.evaluate(left), self.evaluate(right))
            }
            Kind::Range(variable, [min, max]) => {
                let (value, min, max) =
                    (self.values[variable.index()], self.evaluate(min), self.evaluate(max));
                (value >= min || Comparison::Equal.holds(value, min))
                    && (value <= max || Comparison::Equal.holds(value, max))
            }
            Kind::Methods(methods) => {
                let method = &methods[self.network.selections[id].method];
                method_errors(method, self.values).all(|(actual, due)| Comparison::Equal.holds(actual, due))
            }
            Kind::Mate(mate) => {
                let (relation, loci) = self.relate(mate);
                relation.holds(&loci)
            }
        }
    }
}
