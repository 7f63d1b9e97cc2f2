//! New patterns and mirrors.

use cellform_features::{Edit, Feature, Model, Plane, Solved, Value, Written};
use cellform_kernel::Vec3;

use crate::Error;
use crate::naming::Named;
use crate::placing::{datums, unit};
use crate::tolerance::{ALIGNED, SAME_SIZE, STEEP, tidy};

/// A new pattern leaves this share of the feature's size between its copies.
const GAP: f64 = 0.5;

fn spacing(feature: Feature, along: Vec3) -> f64 {
    let extents = feature.solids().iter().filter_map(|solid| solid.extent(along).ok());
    let size = extents.map(|[low, high]| high - low).fold(0.0, f64::max);
    let step = unit(feature);
    tidy((size * (1.0 + GAP) / step).ceil() * step)
}

/// The plane in which two faces that lean alike are each other's image.
fn between(a: Plane, b: Plane) -> Plane {
    let slant = a.air - b.air;
    let height = (a.point.dot(a.air) - b.point.dot(b.air)) / slant.length();
    Plane { point: slant.normalize() * height, air: slant.normalize() }
}

/// Midway between a flat face and the opposite one of its feature, or if there is none, the face itself.
/// With it comes what to say if that plane will not follow the model.
fn mirror(repeated: Feature, face: Named) -> Result<(Value, Option<String>), Error> {
    let name = face.name();
    let plane = face.plane().ok_or_else(|| Error::request(format!("`{name}` is not flat")))?;
    let is_sibling =
        |other: &Named| [other.feature().id(), other.host().id()] == [face.feature().id(), face.host().id()];
    let others = Named::all(face.feature().part()).filter(is_sibling);
    let others = others.filter_map(|other| Some((other.name(), other.plane()?)));
    let opposite = others.min_by(|a, b| a.1.air.dot(plane.air).total_cmp(&b.1.air.dot(plane.air)));
    let Some((other, far)) = opposite.filter(|(_, far)| far.air.dot(plane.air) < -STEEP) else {
        return Ok((name.into(), None));
    };
    if far.air.dot(plane.air) < ALIGNED - 1.0 {
        return Ok(([name, other].into(), None));
    }
    let middle = between(plane, far);
    let mut level = datums(face.host()).filter(|datum| datum.plane.air.cross(middle.air).length() < ALIGNED);
    if let Some(datum) = level.find(|datum| datum.distance(middle.point).abs() < SAME_SIZE) {
        return Ok((datum.name.into(), None));
    }
    // The plane would have to be given in the frame of the group.
    if repeated.entry().contains('.') {
        return Err(Error::request(format!(
            "`{name}` and `{other}` are not parallel; write the plane in the file"
        )));
    }
    let [at, axis] = [middle.point, middle.air].map(|vector| vector.to_array().map(tidy).into());
    let notice =
        format!("`{name}` and `{other}` are not parallel, so the mirror stays where it is if they move");
    Ok((Value::table([("at", at), ("axis", axis)]), Some(notice)))
}

/// The entry that a feature is attached to, if that is repeated and the feature not yet.
pub fn leader<'a>(written: &Written, feature: Feature<'a>) -> Option<Feature<'a>> {
    let has_pattern = |own: Feature| written.entry(own.name()).map(|entry| entry.get("pattern").is_some());
    let mut hosts = feature.attachments().map(|(_, on)| on.feature());
    hosts.find(|&host| has_pattern(host) == Some(true)).filter(|_| has_pattern(feature) == Some(false))
}

/// One of the leader's patterns, for a feature whose own axes may point elsewhere.
fn following(leader: Feature, pattern: &Written) -> Value {
    let direction = |along: Option<&Written>, usual: &str| -> Value {
        match along.map_or(Some(usual), Written::as_text) {
            Some("x") => format!("{}.yz", leader.name()).into(),
            Some("y") => format!("{}.xz", leader.name()).into(),
            Some("z") => format!("{}.xy", leader.name()).into(),
            _ => along.map_or(usual.into(), Value::from),
        }
    };
    let along = match pattern.text("kind") {
        Some("linear") => direction(pattern.get("along"), "x"),
        Some("grid") => {
            [(0, "x"), (1, "y")].map(|(k, usual)| direction(pattern.list("along").get(k), usual)).into()
        }
        _ => return pattern.into(),
    };
    let others = pattern.pairs().iter().filter(|(key, _)| key != "along");
    Value::table(others.map(|(key, value)| (key.as_str(), value.into())).chain([("along", along)]))
}

/// The model with an entry's list of patterns changed.
pub fn repatterned(model: &Model, entry: &str, change: impl FnOnce(&mut Vec<Value>)) -> Result<Model, Error> {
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

/// The model with a feature's entry repeated, and what to say about it. The kind `alike` takes the patterns of
/// its [`leader`].
pub fn repeated(
    (model, solved): (&Model, &Solved),
    feature: Feature,
    kind: &str,
    face: &str,
) -> Result<(Model, Option<String>), Error> {
    let [x, y] = [feature.frame().x(), feature.frame().y()].map(|along| spacing(feature, along));
    let of_kind =
        |keys: Vec<(&str, Value)>| vec![Value::table([("kind", kind.into())].into_iter().chain(keys))];
    let mut notice = None;
    let new = match kind {
        "linear" => of_kind(vec![("count", 3.into()), ("spacing", x.into()), ("along", "x".into())]),
        "grid" => of_kind(vec![("count", [2, 2].into()), ("spacing", [x, y].into())]),
        "circular" => of_kind(vec![("count", 4.into()), ("about", face.into())]),
        "mirror" => {
            let side = Named::find(solved, face).ok_or_else(|| Error::request("that face is gone"))?;
            let across;
            (across, notice) = mirror(feature, side)?;
            of_kind(vec![("across", across)])
        }
        "alike" => {
            let written = model.written()?;
            let leader =
                leader(&written, feature).ok_or_else(|| Error::request("it stands on no pattern"))?;
            let patterns = written.entry(leader.name()).into_iter().flat_map(|entry| entry.list("pattern"));
            patterns.map(|pattern| following(leader, pattern)).collect()
        }
        _ => return Err(Error::request(format!("there is no pattern `{kind}`"))),
    };
    Ok((repatterned(model, feature.entry(), |patterns| patterns.extend(new))?, notice))
}
