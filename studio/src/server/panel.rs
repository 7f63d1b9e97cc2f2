//! The lists and the parameter panel, for the page.

use cellform_features::{Feature, Model, Parameter, Solved, Written};
use cellform_interactions::{Finding, Report};
use serde_json::{Value, json};

use super::scene::nature;
use crate::Error;
use crate::placing::is_placeable;
use crate::tolerance::SAME_VALUE;

pub struct Panel<'a> {
    model: &'a Model,
    solved: &'a Solved,
    written: Written,
}

/// One number of an entry.
struct Row<'a> {
    key: String,
    label: String,
    unit: &'static str,
    expression: Option<&'a str>,
    /// Why it cannot be set.
    locked: Option<&'static str>,
}

impl<'a> Row<'a> {
    fn new(key: &str, label: String, unit: &'static str, expression: Option<&'a str>) -> Row<'a> {
        Row { key: key.into(), label, unit, expression, locked: None }
    }
}

impl<'a> Panel<'a> {
    pub fn new(model: &'a Model, solved: &'a Solved) -> Result<Panel<'a>, Error> {
        Ok(Panel { model, solved, written: model.written()? })
    }

    /// The expression that gives a parameter its value, unless that is a plain number.
    fn formula(&self, name: &str) -> Option<&str> {
        self.written.parameter(name)?.as_text()
    }

    pub fn features(&self) -> Value {
        let describe = |feature: Feature| {
            json!({
                "name": feature.name(),
                "entry": feature.entry(),
                "class": feature.class().name(),
                "nature": nature(feature.nature()),
                "part": feature.part().name(),
            })
        };
        self.solved.features().map(describe).collect()
    }

    pub fn classes(&self) -> Value {
        let placeable = self.model.classes().filter(|class| is_placeable(class));
        let describe = |class: &cellform_features::Class| json!({ "name": class.name(), "description": class.description(), "nature": class.nature().map(nature) });
        placeable.map(describe).collect()
    }

    pub fn parameters(&self) -> Value {
        let describe = |parameter: &Parameter| {
            let variant = parameter
                .variant
                .map(|variant| format!("repair may vary it from {} to {}", variant.min, variant.max));
            json!({
                "number": parameter.name,
                "label": parameter.name,
                "value": self.solved.value(parameter.id),
                "unit": "",
                "expression": self.formula(&parameter.name),
                "variant": variant,
                "range": parameter.variant.map(|variant| [variant.min, variant.max]),
                "written": (parameter.value - self.solved.value(parameter.id)).abs().gt(&SAME_VALUE).then_some(parameter.value),
            })
        };
        self.model.parameters().iter().map(describe).collect()
    }

    /// A feature's entry with its numbers. A copy shows its original's, and a member of a class those of
    /// the entry that uses the class.
    pub fn selection(&self, feature: Feature) -> Value {
        let (name, entry) = (feature.entry(), self.written.entry(feature.entry()));
        let class =
            entry.and_then(|entry| self.model.class(entry.text("class")?).ok()).unwrap_or(feature.class());
        let attach = entry.and_then(|entry| entry.get("attach"));
        let mut rows = Vec::new();
        for parameter in class.parameters().iter().filter(|p| p.kind() != "profile" && !p.is_fixed()) {
            let is_attached = |face: &&str| attach.is_some_and(|attach| attach.get(face).is_some());
            let follows = parameter.between().is_some_and(|faces| faces.iter().all(is_attached));
            let unit = match parameter.kind() {
                "angle" => "°",
                "count" => "",
                _ => "mm",
            };
            let (key, written) = (parameter.name(), entry.and_then(|entry| entry.text(parameter.name())));
            let locked = follows.then_some("follows from the attached faces");
            rows.push(Row { locked, ..Row::new(key, key.replace('_', " "), unit, written) });
        }
        rows.extend(entry.map_or(Vec::new(), |entry| placement(entry, feature)));
        let mut numbers: Vec<Value> = rows.iter().filter_map(|row| self.number(name, row)).collect();
        numbers.extend(entry.map_or(Vec::new(), |entry| self.numbers_without_ids(name, entry, feature)));
        let sharing = self.solved.features().filter(|other| other.entry() == name);
        let attachments = attach.into_iter().flat_map(Written::pairs);
        json!({
            "name": feature.name(),
            "entry": name,
            "class": class.name(),
            "description": class.description(),
            "line": feature.location().line,
            "numbers": numbers,
            "features": sharing.count(),
            "patterns": entry.iter().flat_map(|entry| entry.list("pattern")).map(|pattern| pattern.text("kind")).collect::<Value>(),
            "nature": (class.is_plain() && class.nature().is_none() && !feature.is_base()).then(|| nature(feature.nature())),
            "attachments": attachments.map(|(face, target)| json!([face, target.as_text()])).collect::<Vec<_>>(),
        })
    }

    /// Where a number is just a plain parameter's name, the row sets that parameter, as a handle does.
    fn number(&self, entry: &str, row: &Row) -> Option<Value> {
        let own = format!("{entry}.{}", row.key);
        let value = self.solved.value(self.model.number(&own).ok()?);
        let is_plain = |name: &&str| self.model.parameter(name).is_ok() && self.formula(name).is_none();
        let via = row.expression.map(str::trim).filter(is_plain);
        Some(json!({
            "number": via.unwrap_or(&own),
            "entry": entry,
            "key": row.key,
            "label": row.label,
            "value": value,
            "unit": row.unit,
            "expression": row.expression.filter(|_| via.is_none()),
            "via": via,
            "locked": row.locked,
        }))
    }

    /// The numbers of an entry's mates and patterns, and its `around`. They have no ids, so they can only be typed.
    fn numbers_without_ids(&self, name: &str, entry: &Written, feature: Feature) -> Vec<Value> {
        let row = |key: String, label: String, unit: &str, written: Option<&Written>| {
            let text = written.map_or("0".into(), Written::to_string);
            // An expression may use the entry's own names, which the model as a whole lacks.
            let value = self.solved.evaluate(&text).ok();
            json!({
                "number": format!("{name}.{key}"),
                "entry": name,
                "key": key,
                "label": label,
                "value": value,
                "unit": unit,
                "expression": written.and_then(Written::as_text),
                "typedOnly": true,
            })
        };
        let mut numbers = Vec::new();
        if entry.get("around").is_some()
            || feature.attachments().any(|(own, on)| own.plane().is_some() && on.plane().is_none())
        {
            numbers.push(row("around".into(), "around".into(), "°", entry.get("around")));
        }
        for (nth, mate) in (1..).zip(entry.list("mate")) {
            for (key, unit) in [("distance", "mm"), ("angle", "°")] {
                let label = format!("{key} to {}", mate.text("to").unwrap_or("a face"));
                numbers.extend(
                    mate.get(key).map(|value| row(format!("mate[{nth}].{key}"), label, unit, Some(value))),
                );
            }
        }
        for (nth, pattern) in (1..).zip(entry.list("pattern")) {
            for (key, unit) in [("count", ""), ("spacing", "mm"), ("step", "°")] {
                // A grid has one for each direction.
                let is_list = pattern.get(key).is_some_and(|value| value.as_list().is_some());
                for (direction, value) in (1..).zip(pattern.list(key)) {
                    let label = if is_list { format!("{key}[{direction}]") } else { key.into() };
                    numbers.push(row(format!("pattern[{nth}].{label}"), label, unit, Some(value)));
                }
            }
            if let Some(along) =
                pattern.get("along").filter(|along| matches!(along.as_text(), Some("x" | "y" | "z")))
            {
                let mut choice = row(format!("pattern[{nth}].along"), "along".into(), "", Some(along));
                choice["choices"] = json!(["x", "y", "z"]);
                numbers.push(choice);
            }
        }
        numbers
    }

    /// The model's own constraints, each with the key that removes it, and then the rules of its features.
    pub fn constraints(&self, report: &Report) -> Value {
        let mut all = Vec::new();
        for table in self.written.list("constraint") {
            let (key, holds) = match (table.text("rule"), table.get("min_wall")) {
                (Some(rule), _) => {
                    let fails = report.findings().any(
                        |found| matches!(found, Finding::Rule(failed) if failed.text.trim() == rule.trim()),
                    );
                    (rule.to_owned(), !fails)
                }
                (None, Some(wall)) => {
                    let written = wall.to_string();
                    let least = self.solved.evaluate(&written).ok();
                    let fails =
                        report.findings().filter_map(Finding::wall).any(|thin| Some(thin.minimum) == least);
                    (format!("min_wall = {written}"), !fails)
                }
                (None, None) => continue,
            };
            let (name, strength) = (table.text("name"), table.get("strength").map(Written::to_string));
            all.push(json!({ "key": name.unwrap_or(&key), "text": key, "name": name, "strength": strength, "holds": holds }));
        }
        for rule in self.solved.rules() {
            // The limits of a class's parameters would bury the rest, and show as findings when they fail.
            let is_own =
                self.model.files().next().is_some_and(|file| file.to_str() == Some(&rule.location().file));
            if let Some(feature) = rule.feature().filter(|_| is_own) {
                let strength = rule.strength().map(|strength| strength.to_string());
                all.push(json!({ "text": rule.text(), "name": feature, "strength": strength, "holds": rule.holds() }));
            }
        }
        all.into()
    }
}

fn placement<'a>(entry: &'a Written, feature: Feature) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (index, position) in entry.list("position").iter().enumerate() {
        let label = format!("from {}", position.text("from").unwrap_or("a face"));
        rows.push(Row::new(&format!("position[{}]", index + 1), label, "mm", position.text("distance")));
    }
    if ["attach", "position", "mate"].iter().all(|key| entry.get(key).is_none()) {
        for (index, axis) in ["x", "y", "z"].into_iter().enumerate() {
            let written = entry.get("at").and_then(|at| at.as_list()?.get(index)?.as_text());
            rows.push(Row::new(&format!("at[{}]", index + 1), format!("at {axis}"), "mm", written));
        }
    }
    let turns = feature.handles().iter().any(|handle| handle.name == "angle");
    if turns || entry.get("angle").is_some() {
        rows.push(Row::new("angle", "angle".into(), "°", entry.text("angle")));
    }
    let locals = entry.get("parameters").into_iter().flat_map(Written::pairs);
    rows.extend(
        locals
            .filter(|(_, item)| item.as_text().is_none())
            .map(|(key, _)| Row::new(key, key.into(), "", None)),
    );
    rows
}
