//! First values for the dimensions of a new feature.

use cellform_features::{Class, ClassParameter};

use crate::tolerance::tidy;

/// The largest of 1, 2 and 5 times a power of ten that is at most `size`.
pub fn round_size(size: f64) -> f64 {
    let power = 10_f64.powf(size.log10().floor());
    tidy([5.0, 2.0].into_iter().find(|factor| factor * power <= size).unwrap_or(1.0) * power)
}

/// A value for each parameter that has no default, in proportion to `unit` and within the class's limits.
/// `known` has those that the place has already decided.
pub fn first_sizes<'a>(class: &'a Class, unit: f64, known: &[(&'a str, f64)]) -> Vec<(&'a str, f64)> {
    let mut sizes = known.to_vec();
    let is_wanted = |parameter: &&ClassParameter| {
        parameter.default().is_none() && known.iter().all(|(name, _)| *name != parameter.name())
    };
    for parameter in class.parameters().iter().filter(is_wanted) {
        let limit = |text: Option<&str>| {
            let text = text?;
            let earlier = sizes.iter().find(|(name, _)| *name == text).map(|&(_, value)| value);
            earlier.or(text.parse().ok())
        };
        let value = match (parameter.kind(), limit(parameter.min()), limit(parameter.max())) {
            ("count", min, _) => min.unwrap_or(0.0).max(2.0),
            (_, Some(min), Some(max)) => min.midpoint(max),
            ("angle", ..) => 45.0,
            (_, Some(min), None) if min > 0.0 => 1.6 * min,
            (_, None, Some(max)) if parameter.name().contains("diameter") => {
                (max - 0.4 * unit).max(max / 2.0)
            }
            (_, None, Some(max)) => (0.4 * max).min(0.4 * unit),
            _ => unit * proportion(parameter.name()),
        };
        sizes.push((parameter.name(), tidy(value)));
    }
    sizes
}

fn proportion(name: &str) -> f64 {
    match name {
        "length" | "outer_diameter" => 2.0,
        "depth" | "height" | "radius" => 0.5,
        "size" | "minor_radius" | "top_radius" | "corner_radius" => 0.2,
        _ => 1.0,
    }
}
