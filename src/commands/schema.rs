//! `cellform schema`.

use cellform::features::Class;
use serde_json::{Map, Value, json};

use super::classes::{Source, remarks};
use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::print;

/// The format without any class.
const BARE: &str = include_str!("../../schema/model.schema.json");

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let model = arguments.source.open(shared)?;
    let mut schema: Value = serde_json::from_str(BARE).expect("the schema is JSON, as its test shows");
    let classes: Vec<&Class> = model.classes().filter(|class| !class.is_abstract()).collect();
    let entry = &mut schema["definitions"]["entry"];
    let keys: Value = entry["properties"].as_object().into_iter().flat_map(Map::keys).cloned().collect();
    // Any other name passes too, since a model may define classes of its own.
    let names =
        classes.iter().map(|class| json!({ "const": class.name(), "description": class.description() }));
    entry["properties"]["class"]["anyOf"] = names.chain([json!({ "type": "string" })]).collect();
    let (built_in, own): (Vec<&Class>, Vec<&Class>) =
        classes.into_iter().partition(|class| class.is_built_in());
    if !own.is_empty() {
        entry["allOf"] = own.into_iter().map(keys_of).collect();
    }
    schema["allOf"] = built_in.iter().map(|class| unless_redefined(class.name())).collect();
    for class in built_in {
        let (name, mut rule) = (format!("entries_{}", class.name()), keys_of(class));
        rule["items"] = entries(class.name());
        rule["properties"] = json!({ "feature": entries(class.name()), "part": entries(class.name()) });
        schema["definitions"][name] = rule;
    }
    schema["definitions"]["entry_key"] = json!({ "enum": keys });
    print(|out| writeln!(out, "{schema:#}"))?;
    Ok(Verdict::Fine)
}

/// The rule of a built-in class, for an entry or a list of them, and for all entries within those.
fn entries(class: &str) -> Value {
    json!({ "$ref": format!("#/definitions/entries_{class}") })
}

/// A file may define a class of its own under a built-in name, and that has other keys.
fn unless_redefined(class: &str) -> Value {
    let in_classes = json!({ "additionalProperties": { "properties": { "feature": entries(class) } } });
    json!({
        "if": { "properties": { "class": { "required": [class] } }, "required": ["class"] },
        "else": { "properties": { "feature": entries(class), "part": entries(class), "class": in_classes } },
    })
}

/// An entry of this class has the keys of every entry, the class's parameters, and no others.
fn keys_of(class: &Class) -> Value {
    let mut parameters = Map::new();
    for parameter in class.parameters().iter().filter(|parameter| !parameter.is_fixed()) {
        let kind = if parameter.kind() == "profile" { "profile" } else { "number" };
        let kind = json!({ "$ref": format!("#/definitions/{kind}") });
        parameters
            .insert(parameter.name().into(), json!({ "description": remarks(parameter), "allOf": [kind] }));
    }
    let own = parameters.keys().map(|name| json!({ "const": name }));
    let names: Value = own.chain([json!({ "$ref": "#/definitions/entry_key" })]).collect();
    json!({
        "if": { "properties": { "class": { "const": class.name() } }, "required": ["class"] },
        "then": { "properties": parameters, "propertyNames": { "anyOf": names } },
    })
}
