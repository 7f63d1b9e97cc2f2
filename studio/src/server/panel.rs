//! The lists and the parameter panel, for the page.

use cellform_features::{Face, Feature, Model, Parameter, Solved, Written};
use cellform_interactions::Report;
use cellform_kernel::Nature;
use serde_json::{Value, json};

use super::numbers::{AXES, MODIFIERS};
use super::scene::nature;
use super::{constraints, outline, repeats};
use crate::Error;
use crate::naming::Named;
use crate::placing::is_placeable;
use crate::tolerance::SAME_VALUE;

const OPERATIONS: [&str; 3] = ["blend", "bevel", "shell"];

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
        let mut numbers: Vec<Value> = rows.iter().filter_map(|row| self.number(name, row)).collect();
        for (key, unit, idle) in
            MODIFIERS.into_iter().filter(|(key, ..)| class.extra_keys().any(|own| own == *key))
        {
            let row = Row::new(key, key.replace('_', " "), unit, entry.and_then(|entry| entry.text(key)));
            // Nobody wants half a drilling.
            let offered = || (key != "turn" || class.is_plain()).then(|| typed_only(name, &row, Some(idle)));
            numbers.extend(self.number(name, &row).or_else(offered));
        }
        let placing = entry.map_or(Vec::new(), |entry| placement(entry, feature));
        numbers.extend(placing.iter().filter_map(|row| self.number(name, row)));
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
            "outline": entry.map(outline::list),
            "features": sharing.count(),
            "leader": repeats::leader(&self.written, feature).map(Feature::name),
            "meets": (feature.nature() == Nature::Remove && !feature.class().shapes().any(|shape| OPERATIONS.contains(&shape))).then(|| {
                entry.iter().flat_map(|entry| entry.list("meets")).map(Written::to_string).collect::<Vec<_>>()
            }),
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
        let row = |key: String, label: String, unit: &'static str, written: Option<&Written>| {
            let text = written.map_or("0".into(), Written::to_string);
            // An expression may use the entry's own names, which the model as a whole lacks.
            let value = self.solved.evaluate(&text).ok();
            typed_only(name, &Row::new(&key, label, unit, written.and_then(Written::as_text)), value)
        };
        let mut numbers = Vec::new();
        let written = |axis: &[i32; 3]| {
            axis.iter().map(i32::to_string).eq(entry.list("axis").iter().map(Written::to_string))
        };
        let axis = AXES.iter().find(|(_, axis)| entry.get("axis").is_none() || written(axis));
        if let Some((own, _)) = axis.filter(|_| stands_free(entry, feature)) {
            let mut choice = typed_only(name, &Row::new("axis", "axis".into(), "", Some(own)), None);
            choice["choices"] = json!(AXES.map(|(name, _)| name));
            numbers.push(choice);
        }
        let targets = entry.get("attach").into_iter().flat_map(Written::pairs);
        let is_round = |(face, target): &(String, Written)| {
            let on = feature
                .attachments()
                .find(|(own, _)| Some(own.index()) == feature.face(face).map(Face::index));
            // A shell's wall is as flat as the face that it lies under.
            let inner = || Named::find(self.solved, &format!("{}.{target}", feature.part().name()));
            let inner = Named::find(self.solved, &target.to_string()).or_else(inner).and_then(Named::plane);
            on.is_some_and(|(_, on)| on.plane().or(inner).is_none())
        };
        if entry.get("around").is_some() || targets.into_iter().any(is_round) {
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
            if pattern.text("kind") == Some("circular") && pattern.get("step").is_none() {
                let count =
                    pattern.get("count").and_then(|count| self.solved.evaluate(&count.to_string()).ok());
                let step = Row::new(&format!("pattern[{nth}].step"), "step".into(), "°", None);
                numbers.extend(count.map(|count| typed_only(name, &step, Some(360.0 / count.max(1.0)))));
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
        let mut all = constraints::written(&self.written, "", self.solved, report);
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

/// A number that has no id, so that it cannot be dragged.
fn typed_only(entry: &str, row: &Row, value: Option<f64>) -> Value {
    json!({
        "number": format!("{entry}.{}", row.key),
        "entry": entry,
        "key": row.key,
        "label": row.label,
        "value": value,
        "unit": row.unit,
        "expression": row.expression,
        "typedOnly": true,
    })
}

/// Whether it is placed by coordinates. An operation has them too, but only for its points.
fn stands_free(entry: &Written, feature: Feature) -> bool {
    let is_operation = feature.class().shapes().any(|shape| OPERATIONS.contains(&shape));
    !is_operation && ["attach", "position", "mate"].iter().all(|key| entry.get(key).is_none())
}

fn placement<'a>(entry: &'a Written, feature: Feature) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (index, position) in entry.list("position").iter().enumerate() {
        let label = format!("from {}", position.text("from").unwrap_or("a face"));
        rows.push(Row::new(&format!("position[{}]", index + 1), label, "mm", position.text("distance")));
    }
    if stands_free(entry, feature) {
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
