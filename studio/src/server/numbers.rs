//! What is typed into the field of a number.

use cellform_features::{Edit, Model, ParameterSpec, Value};

use super::outline;
use crate::Error;
use crate::session::Session;
use crate::tolerance::{SAME_VALUE, tidy};

/// The keys that an entry may add to its class, each with its unit and the value at which it does nothing.
pub const MODIFIERS: [(&str, &str, f64); 3] =
    [("corner_radius", "mm", 0.0), ("draft", "°", 0.0), ("turn", "°", 360.0)];

/// The directions that can be chosen for an `axis`.
pub const AXES: [(&str, [i32; 3]); 6] = [
    ("+z", [0, 0, 1]),
    ("-z", [0, 0, -1]),
    ("+x", [1, 0, 0]),
    ("-x", [-1, 0, 0]),
    ("+y", [0, 1, 0]),
    ("-y", [0, -1, 0]),
];

pub fn number_in(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn value_of(text: &str) -> Value {
    number_in(text).map_or(Value::from(text), Value::from)
}

/// The edit for a key that has no id, or has one only while it is written.
fn without_id(model: &Model, entry: &str, key: &str, text: &str) -> Result<Option<Edit>, Error> {
    if key.starts_with("profile[") {
        return outline::edit(model, entry, key, value_of(text)).map(Some);
    }
    if key == "around" || key.starts_with("pattern[") || key.starts_with("mate[") {
        return Ok(Some(Edit::set(entry, key, value_of(text))));
    }
    if key == "axis" {
        return Ok(AXES.iter().find(|(name, _)| *name == text).map(|(_, axis)| Edit::set(entry, key, *axis)));
    }
    let Some((.., idle)) = MODIFIERS.iter().find(|(name, ..)| *name == key) else { return Ok(None) };
    let written = model.written()?;
    let Some(own) = written.entry(entry) else { return Ok(None) };
    let class = model.class(own.text("class").unwrap_or_default())?;
    Ok(match own.get(key) {
        _ if class.extra_keys().all(|extra| extra != key) => None,
        None => Some(Edit::set(entry, key, value_of(text))),
        // A cylinder with a draft of 0 would still count as a cone.
        Some(_) if number_in(text) == Some(*idle) => {
            Some(Edit::Unset { feature: entry.into(), key: key.into() })
        }
        Some(_) => None,
    })
}

/// Gives a number a value or an expression. `place` is its entry and key, and there `gap = 3` makes it a new
/// parameter. Returns what to say about it.
pub fn set(
    session: &mut Session,
    number: &str,
    text: &str,
    place: Option<(String, String)>,
) -> Result<Option<String>, Error> {
    let (mut model, mut text) = (session.preview.model().clone(), text.trim());
    if let Some((name, value)) = text.split_once('=').filter(|_| place.is_some()) {
        text = name.trim();
        model = model.edited(&[match model.parameter(text) {
            Ok(_) => Edit::set_parameter(text, value_of(value.trim())),
            Err(_) => Edit::AddParameter(ParameterSpec::new(text, value_of(value.trim()))),
        }])?;
    }
    if let Some((entry, key)) = &place
        && let Some(edit) = without_id(&model, entry, key, text)?
    {
        return session.propose(model.edited(&[edit])?, Vec::new()).map(|()| None);
    }
    let (id, kept) = (model.number(number)?, vec![number.to_owned()]);
    let parameter = model.parameters().get(id.index());
    let Some(value) = number_in(text) else {
        let edit = match (place, number.rsplit_once('.')) {
            (Some((entry, key)), _) => Edit::set(&entry, &key, text),
            (None, Some((entry, key))) if parameter.is_none() => Edit::set(entry, key, text),
            (None, _) => Edit::set_parameter(number, text),
        };
        return session.propose(model.edited(&[edit])?, kept).map(|()| None);
    };
    if parameter.is_some_and(|parameter| parameter.stay.is_some()) {
        // As a drag, so that the number holds against equations.
        session.preview.drag(&[(id, value)])?;
        session.release(kept)?;
    } else {
        session.propose(model.with_values(&[(id, value)])?, kept)?;
    }
    let now = session.preview.evaluation().solved().value(session.preview.model().number(number)?);
    let overruled = || format!("an equation makes `{number}` {}, so it cannot be {text}", tidy(now));
    Ok(((now - value).abs() > SAME_VALUE).then(overruled))
}
