//! Findings in words.

use std::fmt::{self, Display, Formatter};

use cellform_features::{Boundary, InteractionClass};

use crate::interaction::{Detail, Interaction};

/// Names past this many are counted instead.
const MOST_NAMES: usize = 5;

/// "`a`, `b` and `c`".
pub(crate) fn list(names: &[String]) -> String {
    joined(names.iter().map(|name| format!("`{name}`")))
}

pub(crate) fn joined(all: impl ExactSizeIterator<Item = String>) -> String {
    let count = all.len();
    let mut items: Vec<String> = all.take(MOST_NAMES).collect();
    if count > MOST_NAMES {
        items.push(format!("{} more", count - MOST_NAMES));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// To six decimals, without trailing zeros.
pub(crate) fn number(value: f64) -> String {
    format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Display for Interaction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(mistake) = &self.mistake {
            return f.write_str(mistake);
        }
        let feature = &self.feature;
        let causes = list(&self.caused_by);
        let [by, because] = [" by ", " because of "]
            .map(|words| if causes.is_empty() { String::new() } else { format!("{words}{causes}") });
        match (self.class, &self.detail) {
            (_, Detail::Pieces { count }) => write!(f, "`{feature}` is split into {count} pieces{by}"),
            (InteractionClass::BoundaryClearance, Detail::Face { name, .. }) => {
                write!(f, "the `{name}` opening of `{feature}` is blocked{by}")
            }
            (_, Detail::Face { name, boundary }) => {
                write!(f, "the `{name}` face of `{feature}` ")?;
                match boundary {
                    Boundary::On => {
                        write!(f, "must lie wholly on the part's surface, but is broken into{by}")
                    }
                    Boundary::PartlyOn => write!(f, "must show on the part's surface, but is gone{because}"),
                    Boundary::Off => write!(f, "must stay off the part's surface, but lies on it{because}"),
                    _ => write!(f, "must be partly off the part's surface, but lies wholly on it{because}"),
                }
            }
            (_, Detail::Dimension { name, nominal, actual }) => {
                write!(
                    f,
                    "the {name} of `{feature}` measures {} instead of {}{because}",
                    number(*actual),
                    number(*nominal)
                )
            }
            (_, Detail::Class { was, becomes }) => {
                write!(f, "`{feature}` is turned from a `{was}` into a `{becomes}`{by}")
            }
            (InteractionClass::Disconnection, _) => {
                write!(f, "material of `{feature}` is cut off from the rest of the part{because}")
            }
            (InteractionClass::VolumeClearance, _) => {
                write!(f, "the space inside `{feature}` is obstructed{by}")
            }
            (InteractionClass::Closure, _) => write!(f, "`{feature}` is sealed inside the part{by}"),
            _ => write!(f, "`{feature}` has no effect on the part's shape{because}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lists_are_cut_short() {
        let names: Vec<String> = ('a'..='h').map(String::from).collect();
        assert_eq!(list(&names[..1]), "`a`");
        assert_eq!(list(&names[..3]), "`a`, `b` and `c`");
        assert_eq!(list(&names), "`a`, `b`, `c`, `d`, `e` and 3 more");
    }

    #[test]
    fn numbers_lose_noise_but_keep_their_zeros() {
        assert_eq!([number(100.0), number(11.999_999_999_9), number(0.25)], ["100", "12", "0.25"]);
    }
}
