//! Models of one part, and their volumes.

use std::f64::consts::PI;

use cellform_features::{Error, Model};

fn parse(features: &[&str]) -> Result<Model, Error> {
    Model::parse(&format!("format = 1\nfeature = [\n{{ {} }},\n]", features.join(" },\n{ ")))
}

/// Each text is the keys of one feature.
pub fn model(features: &[&str]) -> Model {
    parse(features).unwrap()
}

pub fn refusal(features: &[&str]) -> Error {
    parse(features).and_then(|model| model.solve()).map(drop).unwrap_err()
}

/// Also in a turned and mirrored copy far from the origin.
#[track_caller]
pub fn assert_volume(expected: f64, features: &[&str]) {
    let members = format!("feature = [{{ {} }}]", features.join(" }, { "));
    let mirror = "pattern = { kind = 'mirror', across = { at = [0, 0, 0], axis = [1, 0, 0] } }";
    let posed = format!(
        "format = 1\n[[part]]\nname = 'p'\nat = [411.3, -27.9, 80.1]\naxis = [3, -1, 2]\nangle = 17\n{mirror}\n{members}"
    );
    for model in [model(features), Model::parse(&posed).unwrap()] {
        for part in model.solve().unwrap().parts() {
            let volume = part.evaluate().unwrap().volume();
            assert!((volume / expected - 1.0).abs() < 1e-8, "{part:?} has {volume}, not {expected}");
        }
    }
}

/// The area between a right angle and the quarter circle that rounds it.
pub fn spandrel(radius: f64) -> f64 {
    (1.0 - PI / 4.0) * radius * radius
}
