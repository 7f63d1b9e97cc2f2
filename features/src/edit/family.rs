//! Saving a model as a class.

use toml_edit::{Item, Table, TableLike};

use super::{FeatureSpec, toml};
use crate::Model;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Extras;

/// A class's parameter has no part in repair, and a variant's range only bounds the search.
fn drop_repair_keys(parameter: &mut Item) {
    let Some(keys) = parameter.as_table_like_mut() else { return };
    let is_set = |item: &Item| {
        item.as_bool().unwrap_or_else(|| item.as_str().is_some_and(|s| s.trim().eq_ignore_ascii_case("true")))
    };
    let range = if toml::get(keys, "variant").is_some_and(is_set) { &["min", "max"][..] } else { &[] };
    let mut changed = false;
    for key in ["variant", "interval", "precision", "weight"].iter().chain(range) {
        changed |= toml::remove(keys, key);
    }
    if changed && let Some(inline) = parameter.as_inline_table_mut() {
        inline.fmt();
    }
}

impl Model {
    /// A library file, with classes and no features, in which this model is the part family `name`.
    ///
    /// Its parameters become the class's, with their values and settings as defaults.
    /// Features, constraints, comments,
    /// includes and the model's own classes come along. The result is checked by making one member.
    pub fn to_family(&self, name: &str) -> Result<Model> {
        if let Ok(class) = self.class(name) {
            let message = format!("there is a class `{}` already; choose another name", class.name());
            return Err(Error::new(ErrorKind::Duplicate, message).at(class.location()).named(name));
        }
        let (mut document, mut family) =
            (self.with_settings_written()?.document_without_branch()?, Table::new());
        family.set_implicit(true);
        for key in ["parameters", "feature", "part", "constraint"] {
            let written = toml::spelling(document.as_table(), key);
            if let Some(mut item) = document.remove(&written) {
                let parameters = item.as_table_like_mut().filter(|_| key == "parameters");
                parameters
                    .into_iter()
                    .flat_map(TableLike::iter_mut)
                    .for_each(|(_, item)| drop_repair_keys(item));
                family.insert(key, item);
            }
        }
        let (key, mut classes) = (toml::spelling(document.as_table(), "class"), Table::new());
        classes.set_implicit(true);
        // Between braces, the family's comments and line ends would need TOML 1.1.
        if let Some(Item::Value(toml_edit::Value::InlineTable(inline))) = document.get(&key) {
            let own = inline.clone().into_table();
            document.remove(&key);
            document.insert(&key, own.into());
        }
        if let Some(classes) = document.entry(&key).or_insert(classes.into()).as_table_like_mut() {
            classes.insert(name, family.into());
        }
        let library = self.with_text(self.text_of(&document), Extras::default())?;
        let member = FeatureSpec::new("member", name).as_part();
        toml::append_table(document.as_table_mut(), member.key, member.table);
        self.with_text(self.text_of(&document), Extras::default())?.solve()?;
        Ok(library)
    }
}
