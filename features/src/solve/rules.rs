//! Constraints of the model, of its classes and of its entries.

use std::sync::Arc;

use cellform_solver::{Comparison, Constraint, ConstraintId, Expr, Variable};

use super::numbers::{Bound, strength};
use super::{Declarer, Item, Origin};
use crate::FeatureId;
use crate::error::{Location, Result, fail};
use crate::expand::{Layout, Scope, Target, Tree};
use crate::limits;
use crate::read::{ConstraintDef, Demand, Located, Number};

#[derive(Debug)]
pub(crate) struct RuleRecord {
    pub def: Arc<ConstraintDef>,
    /// The node that it is embedded in.
    pub node: Option<usize>,
    pub sides: [Expr; 2],
    pub comparison: Comparison,
    pub id: ConstraintId,
}

#[derive(Debug)]
pub(crate) struct WallRecord {
    /// The node that it is embedded in.
    pub node: Option<usize>,
    pub def: Arc<ConstraintDef>,
    pub thickness: Expr,
    pub features: Vec<FeatureId>,
    pub against: Vec<FeatureId>,
}

impl Layout {
    /// The features in a node, and with `copies` those in every copy of it too.
    pub(super) fn features_in(
        &self,
        tree: &Tree,
        node: usize,
        copies: bool,
    ) -> impl Iterator<Item = FeatureId> {
        // A copy of a group around the node lies within the outermost one's repeats.
        let outermost = std::iter::successors(Some(node), |&id| tree.nodes[id].parent);
        let patterned = outermost.filter(|&id| copies && tree.nodes[id].repeats > 1).last();
        let (first, seed) = (patterned.unwrap_or(node), tree.nodes[node].seed);
        let candidates =
            first..patterned.map_or(node + 1, |id| id + tree.nodes[id].size * tree.nodes[id].repeats);
        let nodes = candidates.filter(move |&id| tree.nodes[id].seed == seed);
        nodes.flat_map(|id| tree.leaves(id)).filter_map(|leaf| self.feature_of_node[leaf])
    }
}

impl Declarer<'_> {
    pub(super) fn add_rules(&mut self) -> Result<()> {
        let tree = self.tree;
        for def in &tree.definition.contents.constraints {
            self.add_constraint(def, Scope::Model)?;
        }
        for (id, node) in tree.seeds() {
            for (def, of_class) in node.instance.constraints() {
                self.add_constraint(def, if of_class { Scope::Class(id) } else { Scope::Inside(id) })?;
            }
        }
        // A variant's range bounds the search for a repair, and says nothing about the value it has now.
        for (index, parameter) in tree.definition.parameters.iter().enumerate().filter(|(_, p)| !p.variant) {
            for (def, bound, comparison) in parameter.range_rules() {
                let bound = self.bind_side(&bound.value, Scope::Model, &bound.at)?;
                self.add_rule(&def, None, [Expr::from(Variable::new(index)).into(), bound], comparison);
            }
        }
        Ok(())
    }

    fn bind_side(&mut self, number: &Number, scope: Scope, at: &Location) -> Result<Bound> {
        match number {
            Number::Literal(value) => Ok(Expr::from(*value).into()),
            Number::Formula(formula) => self.bind_formula(formula, scope, None, at),
        }
    }

    /// A constraint in or about an absent feature is checked for its names and then left out.
    fn add_constraint(&mut self, def: &Arc<ConstraintDef>, scope: Scope) -> Result<()> {
        if self.records.rules.len() + self.records.walls.len() > limits::NUMBERS {
            fail!(
                Limit,
                &def.at,
                "a model may have at most {} rules, with those of its classes",
                limits::NUMBERS
            );
        }
        let present = scope.node().is_none_or(|node| self.tree.nodes[node].present);
        match &def.demand {
            Demand::Rule(rule) => {
                let left = self.bind_formula(rule.left(), scope, None, &def.at)?;
                let right = self.bind_formula(rule.right(), scope, None, &def.at)?;
                if present && !left.of_absent && !right.of_absent {
                    self.add_rule(def, scope.node(), [left, right], rule.comparison());
                }
            }
            Demand::Range => {}
            Demand::MinWall { thickness, features, against } => {
                let thickness = self.bind_side(&thickness.value, scope, &thickness.at)?;
                let own = scope
                    .node()
                    .map(|node| self.layout.features_in(self.tree, node, true).collect::<Vec<_>>());
                let features = self.features_named(features, scope)?.or(own);
                let against = self.features_named(against, scope)?;
                if present
                    && !thickness.of_absent
                    && features.iter().chain(&against).all(|list| !list.is_empty())
                {
                    let (features, against) = (features.unwrap_or_default(), against.unwrap_or_default());
                    self.records.walls.push(WallRecord {
                        node: scope.node(),
                        def: def.clone(),
                        thickness: thickness.expr,
                        features,
                        against,
                    });
                }
            }
        }
        Ok(())
    }

    fn add_rule(
        &mut self,
        def: &Arc<ConstraintDef>,
        node: Option<usize>,
        sides: [Bound; 2],
        comparison: Comparison,
    ) {
        let index = self.records.rules.len();
        sides.iter().for_each(|side| self.records.graph.reads_bound(Item::Rule(index), side));
        let sides = sides.map(|side| side.expr);
        let [left, right] = sides.clone();
        let rule = Constraint::compare(left, comparison, right).strength(strength(def.strength));
        let id = self.edit.add(if def.is_enforced { rule.enforced() } else { rule });
        if comparison == Comparison::Equal || def.is_enforced {
            self.records.graph.equation(index);
        }
        self.records.origins.insert(id, Origin::Rule(index));
        self.records.rules.push(RuleRecord { def: def.clone(), node, sides, comparison, id });
    }

    /// None for an empty list. A name without an index stands for a whole pattern.
    fn features_named(&mut self, names: &[Located<String>], scope: Scope) -> Result<Option<Vec<FeatureId>>> {
        let mut features = Vec::new();
        for name in names {
            let mut search = self.tree.search(|target| matches!(target, Target::Node(_)));
            let Some(Target::Node(node)) = search.in_scope(scope, &name.value) else {
                return Err(self.tree.no_such_node(scope, &name.value).at(&name.at));
            };
            self.deferred_error(scope, search.overshoot.map(|error| error.at(&name.at)));
            features.extend(self.layout.features_in(self.tree, node, !name.value.contains('[')));
        }
        features.sort_unstable();
        features.dedup();
        Ok((!names.is_empty()).then_some(features))
    }
}
