//! Seeded repair problems in which features crowd each other, so that several must move together.

mod manifold;
mod pair;
mod row;

use fastrand::Rng;

pub use manifold::manifold;
pub use pair::{brute_force, pair};
pub use row::Row;

/// Uniform, to one decimal.
fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    tenths(low + (high - low) * rng.f64())
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// An entry of `[parameters]`.
fn variant(name: &str, value: f64, [min, max]: [f64; 2]) -> String {
    let [value, min, max] = [value, min, max].map(tenths);
    format!("{name} = {{ value = {value}, variant = true, min = {min}, max = {max} }}\n")
}

/// A `[[feature]]` in a face of `base`, at distances from two others. `more` holds its further lines.
fn feature(name: &str, class: &str, face: &str, places: [(&str, &str); 2], more: &str) -> String {
    let [first, second] =
        places.map(|(from, distance)| format!(r#"{{ from = "base.{from}", distance = "{distance}" }}"#));
    let seat = if class == "boss" { "bottom" } else { "top" };
    format!(
        "\n[[feature]]\nname = \"{name}\"\nclass = \"{class}\"\nattach = {{ {seat} = \"base.{face}\" }}\nposition = [{first}, {second}]\n{more}\n"
    )
}

fn base([length, width, height]: [f64; 3]) -> String {
    format!(
        "\n[[feature]]\nname = \"base\"\nclass = \"block\"\nlength = {length}\nwidth = {width}\nheight = {height}\n"
    )
}
