//! Any bytes give a model or an error, and a model survives being written back and edited.

#![no_main]

use cellform_features::{Edit, FeatureSpec, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A run must not depend on, or wander about, the files of the machine.
    let text = String::from_utf8_lossy(bytes).replace('\0', "").to_lowercase().replace("profile", "");
    if text.contains("include") || text.contains("file") {
        return;
    }
    let read = |bytes: &[u8]| Model::from_bytes("no/such/model.toml", bytes);
    let model = match read(bytes) {
        Ok(model) => model,
        Err(error) => return assert!(error.location().is_some(), "{error}"),
    };
    assert_eq!(read(&model.to_bytes().unwrap()).unwrap().text(), model.text());
    model.classes().filter(|class| !class.is_built_in()).for_each(|class| drop(class.faces()));
    let solved = match model.solve() {
        Ok(solved) => solved,
        Err(error) => return assert!(error.location().is_some(), "{error}"),
    };
    for feature in solved.features().take(8) {
        feature.faces().for_each(|face| _ = face.plane());
        _ = (feature.handles(), feature.measures().count(), feature.becomes(|face| face.index() < 2));
    }
    let last = solved.features().last().unwrap().entry();
    let ball = FeatureSpec::new("ball", "sphere").set("radius", 1);
    _ = model.edited(&[Edit::set(last, "at[1]", 1), Edit::AddFeature(ball), Edit::remove_feature(last)]);
    if let Some(parameter) = model.parameters().first() {
        _ = model.solve_with(&[(parameter.id, 3.0)]);
        _ = model.with_values(&[(parameter.id, 3.0)]);
    }
    _ = model.to_family("family");
});
