//! Letting repair change a parameter, or not.

use std::ops::RangeInclusive;

use toml_edit::{InlineTable, Item};

use super::{Value, toml};
use crate::Model;
use crate::error::Result;

impl Model {
    /// The model with a parameter made a variant within a range, or with None made no variant.
    pub fn with_variant(&self, name: &str, range: Option<RangeInclusive<f64>>) -> Result<Model> {
        let was_variant = self.parameter(name)?.variant.is_some();
        let mut document = self.document()?;
        let table = toml::get_mut(document.as_table_mut(), "parameters").and_then(Item::as_table_like_mut);
        let entry = table.and_then(|table| table.iter_mut().find(|(key, _)| key.get().trim() == name));
        let Some((_, entry)) = entry.filter(|_| was_variant || range.is_some()) else {
            return Ok(self.clone());
        };
        if let Some(plain) = entry.as_value_mut().filter(|value| !value.is_inline_table()) {
            let value = plain.clone().decorated(" ", "");
            toml::replace(plain, InlineTable::from_iter([("value", value)]).into());
        }
        if let Some(keys) = entry.as_table_like_mut() {
            match range {
                Some(range) => {
                    toml::put(keys, "variant", true.into());
                    toml::put(keys, "min", Value::from(*range.start()).0);
                    toml::put(keys, "max", Value::from(*range.end()).0);
                }
                // Without `variant`, a range would become a rule.
                None => ["variant", "min", "max", "interval", "precision", "weight"]
                    .into_iter()
                    .for_each(|key| _ = toml::remove(keys, key)),
            }
        }
        if let Some(inline) = entry.as_value_mut() {
            match inline.as_inline_table().filter(|keys| keys.len() == 1).and_then(|keys| keys.iter().next())
            {
                Some((_, value)) => toml::replace(inline, value.clone()),
                None => inline.as_inline_table_mut().into_iter().for_each(InlineTable::fmt),
            }
        }
        self.with_text(self.text_of(&document), self.extras().clone())
    }
}
