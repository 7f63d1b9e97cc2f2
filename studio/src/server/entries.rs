//! Changes to how the model is put together: patterns, parameters, names and attachments.

use cellform_features::{Edit, Feature, Model, ParameterSpec, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::Vec3;
use serde::Deserialize;

use super::command::value_of;
use crate::Error;
use crate::boundary::name_of;
use crate::placing::{Site, unit};
use crate::tolerance::{ALIGNED, tidy};

/// A new pattern leaves this share of the feature's size between its copies.
const GAP: f64 = 0.5;

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Restructure {
    /// Repeats a feature's entry. A circular pattern and a mirror need a `face`.
    Pattern {
        feature: String,
        kind: String,
        face: Option<String>,
    },
    /// Takes away the entry's last pattern.
    Unpattern {
        entry: String,
    },
    /// With an entry and a key, that number becomes the parameter.
    AddParameter {
        name: String,
        text: String,
        entry: Option<String>,
        key: Option<String>,
    },
    RemoveParameter {
        name: String,
    },
    Variant {
        name: String,
        range: Option<[f64; 2]>,
    },
    Rename {
        entry: String,
        name: String,
    },
    Attach {
        entry: String,
        face: String,
        target: String,
    },
    Nature {
        entry: String,
        nature: String,
    },
}

fn spacing(feature: Feature, along: Vec3) -> f64 {
    let extents = feature.solids().iter().filter_map(|solid| solid.extent(along).ok());
    let size = extents.map(|[low, high]| high - low).fold(0.0, f64::max);
    let step = unit(feature);
    tidy((size * (1.0 + GAP) / step).ceil() * step)
}

/// Midway between a flat face and the opposite one of its feature, or if there is none, the face itself.
fn mirror(site: &Site) -> Result<Value, Error> {
    let name = name_of(site.face);
    let plane = site.face.plane().ok_or_else(|| Error::request(format!("`{name}` is not flat")))?;
    let mut faces = site.face.feature().faces();
    let opposite =
        faces.find(|face| face.plane().is_some_and(|other| other.air.dot(plane.air) < ALIGNED - 1.0));
    Ok(opposite.map_or(name.as_str().into(), |other| [name.clone(), name_of(other)].into()))
}

fn pattern(evaluation: &Evaluation, feature: Feature, kind: &str, face: &str) -> Result<Value, Error> {
    let [x, y] = [feature.frame().x(), feature.frame().y()].map(|along| spacing(feature, along));
    let keys: Vec<(&str, Value)> = match kind {
        "linear" => vec![("count", 3.into()), ("spacing", x.into()), ("along", "x".into())],
        "grid" => vec![("count", [2, 2].into()), ("spacing", [x, y].into())],
        "circular" => vec![("count", 4.into()), ("about", face.into())],
        "mirror" => vec![("across", mirror(&Site::new(evaluation, face, Vec3::ZERO)?)?)],
        _ => return Err(Error::request(format!("there is no pattern `{kind}`"))),
    };
    Ok(Value::table([("kind", kind.into())].into_iter().chain(keys)))
}

/// The model with an entry's list of patterns changed.
fn repatterned(model: &Model, entry: &str, change: impl FnOnce(&mut Vec<Value>)) -> Result<Model, Error> {
    let written = model.written()?;
    let old = written.entry(entry).into_iter().flat_map(|entry| entry.list("pattern"));
    let mut patterns: Vec<Value> = old.map(Value::from).collect();
    change(&mut patterns);
    Ok(model.edited(&[match &patterns[..] {
        [] => Edit::Unset { feature: entry.into(), key: "pattern".into() },
        [only] => Edit::set(entry, "pattern", only.clone()),
        _ => Edit::set(entry, "pattern", patterns),
    }])?)
}

impl Restructure {
    /// The changed model, and the entry to select in it if the selected one has a new name.
    pub fn of(self, model: &Model, evaluation: &Evaluation) -> Result<(Model, Option<String>), Error> {
        let changed = match self {
            Restructure::Pattern { feature, kind, face } => {
                let found = evaluation.solved().find(&feature);
                let feature =
                    found.ok_or_else(|| Error::request(format!("there is no feature `{feature}`")))?;
                let new = pattern(evaluation, feature, &kind, &face.unwrap_or_default())?;
                repatterned(model, feature.entry(), |patterns| patterns.push(new))?
            }
            Restructure::Unpattern { entry } => {
                return Ok((repatterned(model, &entry, |patterns| drop(patterns.pop()))?, Some(entry)));
            }
            Restructure::AddParameter { name, text, entry, key } => {
                let add = Edit::AddParameter(ParameterSpec::new(name.trim(), value_of(text.trim())));
                let set = entry.zip(key).map(|(entry, key)| Edit::set(&entry, &key, name.trim()));
                model.edited(&[add].into_iter().chain(set).collect::<Vec<_>>())?
            }
            Restructure::RemoveParameter { name } => model.edited(&[Edit::RemoveParameter { name }])?,
            Restructure::Variant { name, range } => {
                model.with_variant(&name, range.map(|[min, max]| min..=max))?
            }
            Restructure::Rename { entry, name } => {
                let outer = entry.rfind('.').map_or("", |dot| &entry[..=dot]);
                return Ok((model.renamed(&entry, name.trim())?, Some(format!("{outer}{}", name.trim()))));
            }
            Restructure::Attach { entry, face, target } => {
                model.edited(&[Edit::Attach { feature: entry, face, target }])?
            }
            Restructure::Nature { entry, nature } => model.edited(&[Edit::set(&entry, "nature", nature)])?,
        };
        Ok((changed, None))
    }
}
