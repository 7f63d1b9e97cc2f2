//! Changes to how the model is put together: patterns, parameters, names and attachments.

use cellform_features::{Edit, Feature, Model, ParameterSpec, Value, Written};
use cellform_interactions::Evaluation;
use serde::Deserialize;

use super::command::Outcome;
use super::numbers::value_of;
use super::removal::meets;
use super::repeats::{repatterned, repeated};
use crate::naming::Named;
use crate::tolerance::{ALIGNED, tidy};
use crate::{Error, feature_on_face};

/// The keys by which an entry is placed.
const PLACEMENT: [&str; 7] = ["attach", "position", "mate", "around", "at", "axis", "x_axis"];

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Restructure {
    /// Repeats a feature's entry. A circular pattern and a mirror need a `face`.
    Pattern {
        feature: String,
        kind: String,
        face: Option<String>,
    },
    /// Takes away one of the entry's patterns, counted from zero.
    Unpattern {
        entry: String,
        place: usize,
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
        point: Option<[f64; 3]>,
    },
    /// Takes a position, such as `position[2]`, from another face. The feature stays where it is.
    MeasureFrom {
        entry: String,
        key: String,
        face: String,
    },
    /// The features that it must run into.
    Meets {
        entry: String,
        others: Vec<String>,
    },
    /// In g/cm³, for the whole model.
    Density {
        density: f64,
    },
    Nature {
        entry: String,
        nature: String,
    },
}

fn found<'a>(evaluation: &'a Evaluation, feature: &str) -> Result<Feature<'a>, Error> {
    evaluation
        .solved()
        .find(feature)
        .ok_or_else(|| Error::request(format!("there is no feature `{feature}`")))
}

/// Gives an entry the placement that a new feature of its class would get at a point. None where its
/// positions can stay, as on a parallel face, or its class cannot be placed so.
fn placed_anew(
    (model, evaluation): (&Model, &Evaluation),
    feature: Feature,
    (face, target): (&str, &str),
    point: [f64; 3],
) -> Option<Vec<Edit>> {
    let (written, solved) = (model.written().ok()?, evaluation.solved());
    let old = written.entry(feature.entry())?;
    let air = |name: &str| Some(Named::find(solved, name)?.plane()?.air);
    let before = feature.face(face)?.plane()?.air;
    if air(target).is_some_and(|after| after.cross(before).length() < ALIGNED) && old.get("around").is_none()
    {
        return None;
    }
    let trial = feature_on_face(model, evaluation, feature.class().name(), target, point.into()).ok()?;
    let name = trial.feature()?;
    let with_trial = model.edited(&[trial]).ok()?.written().ok()?;
    let is_alike = |new: &&Written| {
        new.text("class") == Some(feature.class().name())
            && new.get("attach").is_some_and(|attach| attach.text(face) == Some(target))
    };
    let new = with_trial.entry(&name).filter(is_alike)?;
    let edit = |key: &str| match new.get(key) {
        Some(value) => Some(Edit::set(feature.entry(), key, value)),
        None => old.get(key).map(|_| Edit::Unset { feature: feature.entry().into(), key: key.into() }),
    };
    Some(PLACEMENT.into_iter().filter_map(edit).collect())
}

fn measured_from(
    model: &Model,
    evaluation: &Evaluation,
    entry: &str,
    key: &str,
    face: &str,
) -> Result<Model, Error> {
    let plane = Named::find(evaluation.solved(), face).and_then(Named::plane);
    let plane = plane.ok_or_else(|| Error::request(format!("`{face}` is not flat")))?;
    let before = found(evaluation, entry)?.frame();
    let distance = tidy((plane.point - before.origin()).dot(plane.air));
    let position = Value::table([("from", face.into()), ("distance", distance.into())]);
    let changed = model.edited(&[Edit::set(entry, key, position)])?;
    // The first position also says which way the feature's x points.
    let turn = changed.solve()?.find(entry).map_or(0.0, |after| {
        let x = after.frame().x();
        x.cross(before.x()).dot(before.z()).atan2(x.dot(before.x())).to_degrees()
    });
    if tidy(turn) == 0.0 {
        return Ok(changed);
    }
    let angle = evaluation.solved().value(model.number(&format!("{entry}.angle"))?);
    Ok(changed.edited(&[Edit::set(entry, "angle", tidy((angle + turn).rem_euclid(360.0)))])?)
}

/// The model in which a new entry has the sizes of an old one, but for those that its place has decided.
pub fn sized_like(model: &Model, new: &str, old: &str) -> Result<Model, Error> {
    let written = model.written()?;
    let entries = written.entry(new).zip(written.entry(old));
    let Some((own, other)) = entries.filter(|(own, other)| own.text("class") == other.text("class")) else {
        return Ok(model.clone());
    };
    let class = model.class(own.text("class").unwrap_or_default())?;
    let is_free =
        |key: &str, has_default: bool| own.get(key).map_or(has_default, |it| it.as_text().is_none());
    let sizes = class.parameters().iter().filter(|it| is_free(it.name(), it.default().is_some()));
    let mut keys: Vec<&str> = sizes.map(|parameter| parameter.name()).collect();
    class.extra_keys().chain(["nature"]).for_each(|key| keys.push(key));
    let edits = keys.into_iter().filter_map(|key| Some(Edit::set(new, key, other.get(key)?)));
    Ok(model.edited(&edits.collect::<Vec<_>>())?)
}

impl Restructure {
    /// The changed model, and what to tell the page.
    pub fn of(self, model: &Model, evaluation: &Evaluation) -> Result<(Model, Outcome), Error> {
        let mut outcome = Outcome::default();
        let changed = match self {
            Restructure::Pattern { feature, kind, face } => {
                let (feature, face) = (found(evaluation, &feature)?, face.unwrap_or_default());
                let changed;
                (changed, outcome.notice) = repeated((model, evaluation.solved()), feature, &kind, &face)?;
                changed
            }
            Restructure::Unpattern { entry, place } => {
                repatterned(model, outcome.select.insert(entry), |patterns| {
                    drop((place < patterns.len()).then(|| patterns.remove(place)))
                })?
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
                outcome.select = Some(format!("{outer}{}", name.trim()));
                model.renamed(&entry, name.trim())?
            }
            Restructure::Attach { entry, face, target, point } => {
                let feature = evaluation.solved().find(&entry).zip(point);
                let anew =
                    feature.and_then(|(own, at)| placed_anew((model, evaluation), own, (&face, &target), at));
                outcome.notice =
                    anew.as_ref().map(|_| format!("`{entry}` is placed anew, where you clicked"));
                model.edited(&anew.unwrap_or_else(|| vec![Edit::Attach { feature: entry, face, target }]))?
            }
            Restructure::MeasureFrom { entry, key, face } => {
                measured_from(model, evaluation, &entry, &key, &face)?
            }
            Restructure::Meets { entry, others } => model.edited(&[meets(entry, others)])?,
            Restructure::Density { density } => {
                model.edited(&[Edit::set("", "density", format!("{density} g/cm3"))])?
            }
            Restructure::Nature { entry, nature } => model.edited(&[Edit::set(&entry, "nature", nature)])?,
        };
        Ok((changed, outcome))
    }
}
