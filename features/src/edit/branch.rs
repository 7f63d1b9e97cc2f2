//! Keeps a model on its branch when other values are written into its text.

use cellform_kernel::Vec3;
use cellform_solver::Pose;
use toml_edit::{DocumentMut, Item, Table};

use super::{Edit, Value, toml};
use crate::error::Result;
use crate::solve::Guide;
use crate::{Model, ParameterId, names};

/// The keys that say where an entry starts from. Whoever edits one means to choose a branch.
const START_KEYS: [&str; 4] = ["at", "axis", "x_axis", "angle"];

/// A branch has only to be near, so it is written without the noise in its last digits.
fn rounded(value: f64) -> Value {
    Value::from(format!("{value:.6}").parse().unwrap_or(value) + 0.0)
}

fn vector(v: Vec3) -> Value {
    v.to_array().map(rounded).into()
}

fn pose_value(pose: &Pose) -> Value {
    match pose.z.abs_diff_eq(Vec3::Z, 1e-9) {
        true => Value::table([
            ("at", vector(pose.origin)),
            ("angle", rounded(pose.x.y.atan2(pose.x.x).to_degrees())),
        ]),
        false => {
            Value::table([("at", vector(pose.origin)), ("axis", vector(pose.z)), ("x_axis", vector(pose.x))])
        }
    }
}

fn write(document: &mut DocumentMut, guide: &Guide) {
    let key = toml::spelling(document.as_table(), "branch");
    let Some(table) = document.entry(&key).or_insert(Table::new().into()).as_table_like_mut() else { return };
    let poses = guide.poses.iter().map(|(name, pose)| (name, pose_value(pose)));
    for (name, value) in guide.values.iter().map(|(name, value)| (name, rounded(*value))).chain(poses) {
        match table.get_mut(name).and_then(Item::as_value_mut) {
            Some(old) => toml::replace(old, value.0),
            None => drop(table.insert(name, value.0.into())),
        }
    }
}

/// The number that an edit gives a value, or the entry whose start it changes.
enum Subject {
    Number(String),
    Start(String),
}

fn subject(model: &Model, edit: &Edit) -> Option<Subject> {
    match edit {
        Edit::SetParameter { name, .. } if model.parameter(name).is_ok_and(|own| own.stay.is_some()) => {
            Some(Subject::Start(name.clone()))
        }
        Edit::SetParameter { name, .. } => Some(Subject::Number(name.clone())),
        Edit::Set { feature, key, .. } => {
            let tree = &model.base().tree;
            let is_relative = tree.nodes[tree.node_named(feature)?].instance.entry.placement.is_relative();
            let is_start =
                START_KEYS.iter().any(|start| names::alike(start, key.split('[').next().unwrap_or(key)));
            Some(match is_relative && is_start {
                true => Subject::Start(feature.clone()),
                false => Subject::Number(format!("{feature}.{}", key.trim_start_matches("parameters."))),
            })
        }
        _ => None,
    }
}

/// Takes out of `[branch]` what the edits remove, and what they give another start.
pub(super) fn forget_branch(model: &Model, document: &mut DocumentMut, edits: &[Edit], chooses: bool) {
    let ends = |edit: &Edit, name: &str| match (edit, subject(model, edit)) {
        (Edit::RemoveFeature { feature }, _) => {
            name.strip_prefix(feature.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        }
        (Edit::ChangeClass { feature, .. }, _) => {
            name.strip_prefix(feature.as_str()).is_some_and(|rest| rest.starts_with('.'))
        }
        (Edit::RemoveParameter { name: removed }, _) => removed == name,
        // The rest of its loop would hold it on the old branch.
        (_, Some(Subject::Start(started))) if chooses => {
            started == name || (model.number(&started).is_err() && model.number(name).is_err())
        }
        _ => false,
    };
    for def in &model.base().tree.definition.branch {
        if edits.iter().any(|edit| ends(edit, &def.name.value)) {
            toml::remove_in(document.as_table_mut(), "branch", &def.name.value);
        }
    }
}

impl Model {
    /// The document with its `[branch]` turned into starts, for a class, which has no such table.
    pub(super) fn document_without_branch(&self) -> Result<DocumentMut> {
        let (base, mut document) = (self.base(), self.document()?);
        if !toml::remove(document.as_table_mut(), "branch") {
            return Ok(document);
        }
        let guide = base.guide_to(base.system.solution());
        let mut edits: Vec<Edit> =
            guide.values.iter().map(|(name, value)| Edit::set_parameter(name, rounded(*value))).collect();
        for (name, pose) in &guide.poses {
            let placement =
                base.tree.node_named(name).map(|node| &base.tree.nodes[node].instance.entry.placement);
            edits.push(Edit::set(name, "at", vector(pose.origin)));
            // Without mates these keys are no start, but say how it is turned.
            if placement.is_some_and(|placement| !placement.mates.is_empty() && placement.position.is_empty())
            {
                let turn = [("axis", vector(pose.z)), ("x_axis", vector(pose.x)), ("angle", 0.into())];
                edits.extend(turn.map(|(key, value)| Edit::set(name, key, value)));
            }
        }
        // What is written in a class cannot be edited, and keeps the start that it has there.
        edits.iter().for_each(|edit| _ = super::apply::apply(self, &mut document, edit));
        Ok(document)
    }

    /// `new`, which is this model after the edits, on this model's branch.
    pub(super) fn continued_by(&self, new: Model, edits: &[Edit]) -> Result<Model> {
        let mut numbers = Vec::new();
        for subject in edits.iter().filter_map(|edit| subject(self, edit)) {
            let Subject::Number(name) = subject else { return Ok(new) };
            // A whole `at` is three numbers.
            numbers.extend(["", "[1]", "[2]", "[3]"].map(|index| format!("{name}{index}")));
        }
        let change = |name: &String| {
            let (id, value) = (self.number(name).ok()?, new.value(new.number(name).ok()?));
            (value != self.value(id)).then_some((id, value))
        };
        let values: Vec<_> = numbers.iter().filter_map(change).collect();
        self.continued_to(new, &values)
    }

    /// `new`, which is this model with `values` written in, with a `[branch]` if it needs one to have the
    /// solution that [`Model::solve_with`] gives for them.
    pub(super) fn continued_to(&self, new: Model, values: &[(ParameterId, f64)]) -> Result<Model> {
        if values.is_empty() || !(self.base().system.has_branches() || new.base().system.has_branches()) {
            return Ok(new);
        }
        // A branch is that of the text's own values, whatever is set for this run.
        let (old, plain) = (self.without_settings()?, new.without_settings()?);
        let Ok(solved) = old.solve_with(values) else { return Ok(new) };
        let whole = solved.structure.guide_to(&solved.solution);
        let departures = plain.base().departures_from(&whole);
        if departures.is_empty() {
            return Ok(new);
        }
        for guide in [&departures, &whole] {
            let mut document = plain.document()?;
            write(&mut document, guide);
            let guided = plain.with_text(plain.text_of(&document), plain.extras().clone())?;
            if guided.base().departures_from(&whole).is_empty() {
                let has_settings = !new.extras().settings.is_empty();
                return if has_settings {
                    new.with_text(guided.text().to_owned(), new.extras().clone())
                } else {
                    Ok(guided)
                };
            }
        }
        Ok(new)
    }
}
