//! Any text gives a value or an error, wherever an expression can stand.

#![no_main]

use std::sync::LazyLock;

use cellform_features::{Edit, FeatureSpec, Model, ParameterSpec};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let base = FeatureSpec::new("base", "block").set("length", 100).set("width", "x").set("height", "y");
    let ball = FeatureSpec::new("ball", "sphere").set("radius", 1);
    let builder = Model::builder().parameter("x", 60).parameter_spec(ParameterSpec::new("y", 30).stay(5));
    builder.feature(base).feature(ball).build().unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(value) = MODEL.solve().unwrap().evaluate(text) {
        assert!(value.is_finite());
    }
    _ = MODEL.with_setting("x", text);
    _ = MODEL.with_rule(text).and_then(|model| model.solve());
    for key in ["radius", "when"] {
        _ = MODEL.edited(&[Edit::set("ball", key, text)]);
    }
});
