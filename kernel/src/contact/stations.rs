//! Turns the distances at a curve's turning points into contacts.

use super::{Contact, Contacts};
use crate::numeric::roots::{Sample, opposite_signs};
use crate::resolution::Resolution;

/// A place on the curve. Between one and the next the curve meets the surface at most once.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub t: f64,
    pub distance: f64,
    /// Whether the distance is stationary here.
    pub turning: bool,
}

/// Each run of stations within the resolution is one contact, and so is each change of sign.
/// `root` finds the place of one of those.
#[inline]
pub fn contacts(
    stations: &[Station],
    root: impl Fn(Sample, Sample) -> f64,
    resolution: Resolution,
) -> Contacts {
    let crossing =
        |a: &Station, b: &Station| Contact { t: root((a.t, a.distance), (b.t, b.distance)), touch: false };
    let mut found = Contacts::new();
    let mut index = 0;
    while index < stations.len() {
        let before = index.checked_sub(1).map(|previous| &stations[previous]);
        let length =
            stations[index..].iter().take_while(|station| resolution.is_zero(station.distance)).count();
        let (run, after) = (&stations[index..index + length], stations.get(index + length));
        index += length + 1;

        let turns = || run.iter().filter(|station| station.turning).map(|station| station.t);
        let count = turns().count();
        if count > 0 {
            let middle: f64 = [(count - 1) / 2, count / 2].into_iter().filter_map(|k| turns().nth(k)).sum();
            found.push(Contact { t: 0.5 * middle, touch: true });
        } else if let (Some(from), Some(to)) = (before.or(run.first()), after.or(run.last())) {
            // An end that is only near the surface still leaves a true crossing inside the span.
            let is_clear = from.distance.abs().min(to.distance.abs()) > resolution.noise;
            if is_clear && opposite_signs(from.distance, to.distance) {
                found.push(crossing(from, to));
            }
        }
    }
    found
}
