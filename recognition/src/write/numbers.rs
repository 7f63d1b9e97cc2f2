//! Numbers with as few digits as keep the solid the same.

use cellform_kernel::Vec3;

use crate::tolerance::{LEVER, TIDYING};

#[derive(Clone, Copy)]
pub struct Numbers {
    /// How far a length may move.
    slack: f64,
}

/// The shortest decimal within `slack` of a value.
fn shortest(value: f64, slack: f64) -> String {
    let rounded = (0..16).map(|decimals| 10f64.powi(decimals)).map(|scale| (value * scale).round() / scale);
    // Adding zero turns -0 into 0.
    format!("{}", rounded.into_iter().find(|rounded| (rounded - value).abs() <= slack).unwrap_or(value) + 0.0)
}

/// A TOML string.
pub fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but JSON leaves the delete character bare.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

impl Numbers {
    pub fn new(slack: f64) -> Numbers {
        Numbers { slack }
    }

    /// Whether the model is written with full digits, and edges by points, since the neater one was not the part.
    pub fn is_second_attempt(self) -> bool {
        self.slack < TIDYING
    }

    pub fn length(self, value: f64) -> String {
        shortest(value, self.slack)
    }

    pub fn degrees(self, value: f64) -> String {
        shortest(value, (self.slack / LEVER).to_degrees())
    }

    pub fn point(self, point: Vec3) -> String {
        list(point.to_array().map(|value| self.length(value)))
    }

    /// Scaled so that its largest coordinate is one, which makes a diagonal `[1, 1, 0]`.
    pub fn direction(self, direction: Vec3) -> String {
        list(
            (direction / direction.abs().max_element())
                .to_array()
                .map(|value| shortest(value, self.slack / LEVER)),
        )
    }

    /// As the tangent of a tidy angle, if it is one.
    pub fn bulge(self, bulge: f64) -> String {
        let (plain, quarter) =
            (shortest(bulge, self.slack / LEVER), self.degrees(bulge.abs().atan().to_degrees()));
        let sign = if bulge < 0.0 { "-" } else { "" };
        if quarter.len() + 5 < plain.len() { format!("\"{sign}tan({quarter})\"") } else { plain }
    }

    /// A dimension, by its key.
    pub fn size(self, key: &str, value: f64) -> String {
        if key.ends_with("angle") || ["wedge", "slope"].contains(&key) {
            self.degrees(value)
        } else {
            self.length(value)
        }
    }
}
