//! Compares two lists of solids.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::{OwnerId, Solid};

/// What makes one list of the other. All places are in the old list.
#[derive(Default)]
pub struct Diff {
    pub replaced: Vec<(OwnerId, Solid)>,
    /// Sorted.
    pub removed: Vec<OwnerId>,
    /// In order, each with the place that it goes before.
    pub inserted: Vec<(usize, Solid)>,
}

/// Keeps as many solids as stay in order. Between two of those, the old are replaced by the new in turn.
pub fn between(old: &[Solid], new: &[Solid]) -> Diff {
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (olds, news) = (head..old.len() - tail, head..new.len() - tail);
    let kept = if old.len() == new.len() {
        // Most edits move no solid to another place, and then only those that differ need be looked up.
        let (same, differing): (Vec<usize>, Vec<usize>) = olds.clone().partition(|&k| old[k] == new[k]);
        let is_shifted =
            !matches((old, differing.iter().copied()), (new, differing.iter().copied())).is_empty();
        let shifted = is_shifted.then(|| in_order(&matches((old, olds.clone()), (new, news.clone()))));
        shifted
            .filter(|kept| kept.len() > same.len())
            .unwrap_or_else(|| same.into_iter().map(|k| [k; 2]).collect())
    } else {
        in_order(&matches((old, olds.clone()), (new, news.clone())))
    };
    let (mut diff, mut from) = (Diff::default(), [head; 2]);
    for to in kept.into_iter().chain([[olds.end, news.end]]) {
        diff.exchange(from[0]..to[0], &new[from[1]..to[1]]);
        from = to.map(|place| place + 1);
    }
    diff
}

impl Diff {
    fn exchange(&mut self, old: Range<usize>, new: &[Solid]) {
        let both = old.len().min(new.len());
        self.replaced.extend(old.clone().map(OwnerId::new).zip(new.iter().cloned()));
        self.removed.extend(old.clone().skip(both).map(OwnerId::new));
        self.inserted.extend(new[both..].iter().map(|solid| (old.end, solid.clone())));
    }
}

/// The old and the new place of equal solids, in the order of the new. Copies are paired in turn.
fn matches(
    (old, olds): (&[Solid], impl Iterator<Item = usize>),
    (new, news): (&[Solid], impl Iterator<Item = usize>),
) -> Vec<[usize; 2]> {
    // Adding zero makes -0 the same as 0.
    let print = |solid: &Solid| {
        let [origin, axis] =
            [solid.frame.origin, solid.frame.z].map(|v| (v + 0.0).to_array().map(f64::to_bits));
        (origin, axis, solid.volume().map_or(0, f64::to_bits))
    };
    let mut unmatched: FxHashMap<_, VecDeque<usize>> = FxHashMap::default();
    olds.for_each(|place| unmatched.entry(print(&old[place])).or_default().push_back(place));
    let twin = |place: usize| {
        let alike = unmatched.get_mut(&print(&new[place]))?;
        Some([alike.remove(alike.iter().position(|&other| old[other] == new[place])?)?, place])
    };
    news.filter_map(twin).collect()
}

/// The longest run of matches whose old places rise too.
fn in_order(matches: &[[usize; 2]]) -> Vec<[usize; 2]> {
    // For each length, the match that ends such a run lowest.
    let (mut ends, mut previous): (Vec<usize>, Vec<Option<usize>>) = (Vec::new(), Vec::new());
    for (index, &[place, _]) in matches.iter().enumerate() {
        let length = ends.partition_point(|&end| matches[end][0] < place);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        ends.splice(length..ends.len().min(length + 1), [index]);
    }
    let run = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut run: Vec<_> = run.map(|index| matches[index]).collect();
    run.reverse();
    run
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Frame, Nature, Shape};

    /// How many letters are replaced, removed and inserted. Each stands for a ball.
    fn counts(old: &str, new: &str) -> [usize; 3] {
        let ball =
            |letter: u8| Solid::new(Shape::Sphere { radius: letter.into() }, Frame::IDENTITY, Nature::Add);
        let [old, new] = [old, new].map(|word| word.bytes().map(ball).collect::<Vec<_>>());
        let Diff { replaced, removed, inserted } = between(&old, &new);
        let mut result = Vec::new();
        for place in 0..=old.len() {
            result.extend(inserted.iter().filter(|entry| entry.0 == place).map(|entry| &entry.1));
            let own = replaced.iter().find(|entry| entry.0.index() == place).map(|entry| &entry.1);
            result.extend(own.or(old.get(place)).filter(|_| !removed.contains(&OwnerId::new(place))));
        }
        assert!(result.into_iter().eq(&new));
        [replaced.len(), removed.len(), inserted.len()]
    }

    #[test]
    fn a_diff_is_as_short_as_it_can_be() {
        assert_eq!(counts("abcdefg", "acdeg"), [0, 2, 0]);
        assert_eq!(counts("abcdefg", "bcdefgh"), [0, 1, 1]);
        assert_eq!(counts("abcdefg", "aXcdeYg"), [2, 0, 0]);
        assert_eq!(counts("abcdefg", "XacdYZfg"), [1, 1, 2]);
        assert_eq!(counts("abcdefg", "bcdefga"), [0, 1, 1]);
        assert_eq!(counts("aaabaaa", "aXabaYa"), [2, 0, 0]);
        assert_eq!(counts("", "ab"), [0, 0, 2]);
    }
}
