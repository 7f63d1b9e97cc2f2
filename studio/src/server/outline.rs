//! The numbers of an entry's own profile. Each has a key such as `profile[2].at[1]` or `profile[2].round`.

use cellform_features::{Edit, Model, Value, Written};
use serde_json::json;

use crate::Error;

/// A longer outline is easier to change in the file.
const MOST_CORNERS: usize = 48;
const POINTS: [&str; 3] = ["at", "center", "through"];
const NUMBERS: [&str; 9] = ["x", "y", "circle", "angle", "length", "radius", "bulge", "bevel", "round"];

/// The keys of a corner, whether it is a table or is written as `[x, y]` or `[x, y, bulge]`.
fn keys(corner: &Written) -> Vec<(&str, Vec<&Written>)> {
    match corner.as_list() {
        Some([x, y, bulge @ ..]) => {
            [("at", vec![x, y])].into_iter().chain(bulge.iter().map(|it| ("bulge", vec![it]))).collect()
        }
        _ => {
            corner.pairs().iter().map(|(key, _)| (key.as_str(), corner.list(key).iter().collect())).collect()
        }
    }
}

fn fields(nth: usize, corner: &Written) -> Vec<serde_json::Value> {
    let field = |key: String, label: &str, text: String| json!({ "key": format!("profile[{nth}].{key}"), "label": label, "text": text });
    let (keys, mut fields) = (keys(corner), Vec::new());
    for (key, values) in &keys {
        match values[..] {
            [x, y] if POINTS.contains(key) => {
                let label = if *key == "at" { "x".into() } else { format!("{key} x") };
                fields.push(field(format!("{key}[1]"), &label, x.to_string()));
                fields.push(field(format!("{key}[2]"), "y", y.to_string()));
            }
            [value] if NUMBERS.contains(key) => {
                fields.push(field(
                    key.to_string(),
                    if *key == "circle" { "radius" } else { key },
                    value.to_string(),
                ));
            }
            _ => {}
        }
    }
    let is_sharp = keys.iter().all(|(key, _)| !["round", "bevel", "circle"].contains(key));
    if is_sharp && !fields.is_empty() {
        fields.push(field("round".into(), "round", "0".into()));
    }
    fields
}

/// For the page: the fields of each corner.
pub fn list(entry: &Written) -> serde_json::Value {
    let corners = Some(entry.list("profile")).filter(|corners| corners.len() <= MOST_CORNERS);
    (1..).zip(corners.unwrap_or_default()).map(|(nth, corner)| fields(nth, corner)).collect()
}

/// Writes anew the one corner that a key is in.
pub fn edit(model: &Model, entry: &str, key: &str, value: Value) -> Result<Edit, Error> {
    let written = model.written()?;
    let find = || {
        let (own, (place, key)) = (written.entry(entry)?, key.split_once('.')?);
        let nth: usize = place.strip_prefix("profile[")?.strip_suffix(']')?.parse().ok()?;
        let place = if own.get("profile")?.as_list().is_some() { place } else { "profile" };
        Some((place, own.list("profile").get(nth.checked_sub(1)?)?, key))
    };
    let (place, corner, key) = find().ok_or_else(|| Error::request("that corner is gone"))?;
    let (key, index) =
        key.split_once('[').map_or((key, None), |(key, end)| (key, Some(usize::from(end == "2]"))));
    let is_sharp = key == "round" && value.to_string() == "0";

    let mut pairs: Vec<(&str, Value)> = Vec::new();
    for (own, values) in keys(corner) {
        let mut new: Vec<Value> = values.into_iter().map(Value::from).collect();
        match (own == key, index.and_then(|index| new.get_mut(index))) {
            (true, Some(coordinate)) => {
                *coordinate = value.clone();
                pairs.push((own, new.into()));
            }
            (true, None) => {}
            (false, _) if let Some(old) = corner.get(own) => pairs.push((own, old.into())),
            (false, _) => pairs.push((own, if new.len() == 1 { new.remove(0) } else { new.into() })),
        }
    }
    pairs.extend((index.is_none() && !is_sharp).then_some((key, value)));
    Ok(match &pairs[..] {
        [("at", point)] => Edit::set(entry, place, point.clone()),
        _ => Edit::set(entry, place, Value::table(pairs)),
    })
}
