//! Gives a new rule something to move. A plain number that stands in its way gets a stay, and a dimension
//! becomes a parameter for that.

use cellform_solver::Comparison;
use toml_edit::Item;

use super::{ConstraintSpec, Edit, ParameterSpec, toml};
use crate::error::Result;
use crate::read::Demand;
use crate::solve::{self, Provenance};
use crate::{Model, ParameterId, Solved};

/// The stay of a number that is freed. Weaker ones, which a designer has chosen, give way first.
const FREED_STAY: u8 = 8;
/// Each try reads the model again.
const MOST_TRIED: usize = 12;
/// A number is moved by this share of its size to see whether a rule depends on it.
const NUDGE: f64 = 1.0 / 128.0;

impl Model {
    /// The model, in which `spec` is a constraint already, with a number freed if the rule needs that to hold.
    pub(super) fn freed_for(self, spec: &ConstraintSpec) -> Result<Model> {
        let (Some(text), Ok(solved)) = (toml::text(&spec.table, "rule"), self.solve()) else {
            return Ok(self);
        };
        let place = |solved: &Solved| {
            let mut rules = solved.structure.records.rules.iter();
            rules.rposition(|rule| {
                rule.node.is_none()
                    && rule.def.text.trim() == text
                    && matches!(rule.def.demand, Demand::Rule(_))
            })
        };
        let Some(index) = place(&solved) else { return Ok(self) };
        let record = &solved.structure.records.rules[index];
        let holds =
            |solved: &Solved, index: usize| solved.rules().nth(index).is_some_and(|rule| rule.holds());
        if holds(&solved, index) || !(record.comparison == Comparison::Equal || record.def.is_enforced) {
            return Ok(self);
        }
        let gap = |solved: &Solved| solved.rules().nth(index).map(|rule| rule.sides().0 - rule.sides().1);
        let bears = |&number: &usize| {
            let (id, value) = (ParameterId::new(number), solved.solution.values()[number]);
            let nudged = [NUDGE, -NUDGE].map(|by| (id, value + by * value.abs().max(1.0)));
            let moved = nudged.into_iter().find_map(|setting| self.solve_with(&[setting]).ok());
            moved
                .and_then(|moved| gap(&moved).zip(gap(&solved)))
                .is_some_and(|(a, b)| !Comparison::Equal.holds(a, b))
        };
        let broken = |solved: &Solved| solved.rules().filter(|rule| !rule.holds()).count();
        let stay = record.def.strength.map_or(FREED_STAY, |strength| strength.max(FREED_STAY));
        let freed = self.candidates(index).into_iter().filter(bears).take(MOST_TRIED).find_map(|number| {
            let model = self.with_stay(number, stay).ok()?;
            let new = model.solve().ok()?;
            (holds(&new, place(&new)?) && broken(&new) < broken(&solved)).then_some(model)
        });
        Ok(freed.unwrap_or(self))
    }

    /// The plain numbers behind a rule: those of its left side first, then the nearest, then the latest.
    fn candidates(&self, rule: usize) -> Vec<usize> {
        let (base, records) = (self.base(), &self.base().records);
        let left =
            records.rules[rule].sides[0].variables().map(|variable| solve::Item::Number(variable.index()));
        let of_left: Vec<usize> =
            records.graph.upstream(left).into_iter().map(|(number, _)| number).collect();
        let measures = records.rules[rule].sides[0].variables().next().is_none();
        let right: Vec<usize> =
            records.rules[rule].sides[1].variables().map(|variable| variable.index()).collect();
        let mut numbers = records.graph.upstream([solve::Item::Rule(rule)]);
        numbers.sort_by_key(|&(number, hops)| {
            let is_left = of_left.contains(&number) || (measures && !right.contains(&number));
            (!is_left, hops, std::cmp::Reverse(number))
        });
        let is_plain = |number: &usize| {
            let is_variant =
                self.parameters().get(*number).is_some_and(|parameter| parameter.variant.is_some());
            let is_set =
                || self.extras().settings.iter().any(|(name, _)| *name == base.tree.describe(*number).0);
            records.provenance.get(*number) == Some(&Provenance::Literal) && !is_variant && !is_set()
        };
        numbers.into_iter().map(|(number, _)| number).filter(is_plain).collect()
    }

    fn with_stay(&self, number: usize, stay: u8) -> Result<Model> {
        let (tree, value) = (&self.base().tree, self.value(ParameterId::new(number)));
        let Some(node) = tree.owner_of(number).map(|node| &tree.nodes[node]) else {
            let (name, mut document) = (&self.parameters()[number].name, self.document()?);
            if let Some(table) =
                toml::get_mut(document.as_table_mut(), "parameters").and_then(Item::as_table_like_mut)
            {
                let written =
                    table.get(name).and_then(Item::as_value).map(|value| value.clone().decorated(" ", ""));
                match (table.get_mut(name).and_then(Item::as_table_like_mut), written) {
                    (Some(keys), _) => toml::put(keys, "stay", i64::from(stay).into()),
                    (None, Some(written)) => toml::put(
                        table,
                        name,
                        ParameterSpec::new(name, super::Value(written)).stay(stay).to_toml(),
                    ),
                    (None, None) => {}
                }
            }
            return self.with_text(self.text_of(&document), self.extras().clone());
        };
        let (key, _) = node.instance.describe(number);
        let words = format!("{}.{key}", node.name);
        let words: Vec<&str> =
            words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut name = words.join("_");
        while !name.starts_with(char::is_alphabetic) && !name.starts_with('_') {
            name.insert(0, '_');
        }
        while self.parameter(&name).is_ok() {
            name.push('_');
        }
        let key = if node.instance.locals().contains(&number) { format!("parameters.{key}") } else { key };
        let parameter = Edit::AddParameter(ParameterSpec::new(&name, value).stay(stay));
        self.rewritten(&[parameter, Edit::set(&node.name, &key, name)], false)
    }
}
