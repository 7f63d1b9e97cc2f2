//! Changes to a list that is kept in order.

use smallvec::{Array, SmallVec};

/// Up to this many changes, shifting the tail for each beats one pass over the list.
const FEW: usize = 16;

/// Takes values out of a sorted list and puts others in.
pub fn amend<A: Array<Item: Copy + Ord>>(list: &mut SmallVec<A>, gone: &mut [A::Item], come: &[A::Item]) {
    gone.sort_unstable();
    if gone.len() + come.len() > FEW {
        list.retain(|value| gone.binary_search(value).is_err());
        list.extend_from_slice(come);
        return list.sort();
    }
    for value in gone.iter().filter(|value| !come.contains(value)) {
        if let Ok(place) = list.binary_search(value) {
            list.remove(place);
        }
    }
    for &value in come {
        if let Err(place) = list.binary_search(&value) {
            list.insert(place, value);
        }
    }
}

/// Sorts a list and drops what it repeats.
pub fn tidy<T: Ord>(list: &mut Vec<T>) {
    list.sort_unstable();
    list.dedup();
}
