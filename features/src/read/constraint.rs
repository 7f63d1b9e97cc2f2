//! `[[constraint]]` entries.

use cellform_solver::{Comparison, Rule};

use super::parameter::strength;
use super::value::{Field, Located, Number, unreadable};
use crate::error::{Location, Result, fail};

#[derive(Clone, Debug)]
pub(crate) enum Demand {
    Rule(Rule),
    /// A parameter's `min` or `max`.
    Range,
    MinWall {
        thickness: Located<Number>,
        features: Vec<Located<String>>,
        against: Vec<Located<String>>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct ConstraintDef {
    pub name: Option<String>,
    pub text: String,
    /// The line of the rule itself.
    pub at: Location,
    pub strength: Option<u8>,
    /// An inequality that moves things as an equation does, where it would fail.
    pub is_enforced: bool,
    pub demand: Demand,
}

impl ConstraintDef {
    pub(crate) fn rule(text: &str, at: Location) -> Result<ConstraintDef> {
        let rule = Rule::parse(text).map_err(|cause| unreadable(text, &cause).at(&at).named("rule"))?;
        Ok(ConstraintDef {
            name: None,
            text: text.to_owned(),
            at,
            strength: None,
            is_enforced: false,
            demand: Demand::Rule(rule),
        })
    }

    pub(super) fn min_wall(field: Field) -> Result<ConstraintDef> {
        let demand = Demand::MinWall { thickness: field.length()?, features: vec![], against: vec![] };
        let text = format!("min_wall = {}", field.written());
        Ok(ConstraintDef { name: None, text, at: field.at(), strength: None, is_enforced: false, demand })
    }

    pub(super) fn read(field: Field) -> Result<ConstraintDef> {
        let mut fields = field.table()?;
        let name = fields.optional("name", Field::string)?;
        let strength = fields.optional("strength", strength)?;
        let rule = fields.optional("rule", |field| ConstraintDef::rule(field.text()?, field.at()))?;
        let enforce =
            fields.optional("enforce", |field| Ok(field.located(field.flag()?)))?.filter(|flag| flag.value);
        let is_enforceable = |def: &ConstraintDef| matches!(&def.demand, Demand::Rule(rule) if rule.comparison() != Comparison::Unequal);
        if let Some(enforce) = enforce.as_ref().filter(|_| !rule.as_ref().is_some_and(is_enforceable)) {
            fail!(Value["enforce"], &enforce.at, "`enforce` needs a `rule` with `<`, `<=`, `>` or `>=`");
        }
        let mut wall = fields.optional("min_wall", ConstraintDef::min_wall)?;
        if let Some(ConstraintDef { demand: Demand::MinWall { features, against, .. }, .. }) = &mut wall {
            *features = fields.list("features", Field::name)?;
            *against = fields.list("against", Field::name)?;
        }
        fields.finish()?;
        match (rule, wall) {
            (Some(one), None) | (None, Some(one)) => {
                Ok(ConstraintDef { name, strength, is_enforced: enforce.is_some(), ..one })
            }
            (None, None) => {
                fail!(Missing["rule"], &field.at(), "a constraint needs a `rule` or a `min_wall`")
            }
            _ => fail!(Syntax["min_wall"], &field.at(), "`rule` and `min_wall` need a constraint each"),
        }
    }
}
