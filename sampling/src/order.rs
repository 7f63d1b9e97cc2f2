//! The order in which sub-spaces are sampled, generated lazily: forty variants have 3^40 - 1
//! sub-spaces in the first shell alone.
//!
//! A sub-space is named by its offset, in intervals, from the one centred on the original model.
//! Shells come in turn. Within one, a larger change to the parameters that bear on the interacting
//! features comes first, and then a smaller change to the others.

use std::iter::successors;

/// How far sub-spaces go along one parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub below: usize,
    pub above: usize,
    /// Whether the parameter places or sizes an interacting feature.
    pub influential: bool,
}

/// Every sub-space once, in order.
pub(crate) fn sub_spaces(reaches: &[Reach]) -> impl Iterator<Item = Vec<i64>> + '_ {
    let shells = reaches.iter().map(|reach| reach.below.max(reach.above)).max().unwrap_or(0);
    let (leading, other): (Vec<usize>, Vec<usize>) =
        (0..reaches.len()).partition(|&k| reaches[k].influential);
    let split = leading.len();
    let axes = [leading, other].concat();
    (0..=shells).flat_map(move |shell| {
        let caps = axes.iter().map(|&k| reaches[k].below.max(reaches[k].above).min(shell)).collect();
        let axes = axes.clone();
        magnitudes(caps, split, shell).flat_map(move |sizes| signed(reaches, axes.clone(), sizes))
    })
}

/// The unsigned offsets in one shell. The first `split` of them are the influential ones.
fn magnitudes(caps: Vec<usize>, split: usize, shell: usize) -> impl Iterator<Item = Vec<usize>> {
    let (leading, other) = (caps[..split].to_vec(), caps[split..].to_vec());
    let other_sum: usize = other.iter().sum();
    // One offset must equal the shell's number, which rules out small sums without visiting them.
    let least = if other.contains(&shell) { 0 } else { shell };
    (least..=leading.iter().sum())
        .rev()
        .flat_map(move |a| (if a < shell { shell } else { 0 }..=other_sum).map(move |b| (a, b)))
        .flat_map(move |(a, b)| {
            let other = other.clone();
            compositions(leading.clone(), a).flat_map(move |head| {
                compositions(other.clone(), b).map(move |tail| [&head[..], &tail[..]].concat())
            })
        })
        .filter(move |sizes| shell == 0 || sizes.contains(&shell))
}

/// Every way to write `sum` with parts no larger than `caps`, in descending lexicographic order.
fn compositions(caps: Vec<usize>, sum: usize) -> impl Iterator<Item = Vec<usize>> {
    fn fill(parts: &mut [usize], caps: &[usize], mut sum: usize) {
        for (part, &cap) in parts.iter_mut().zip(caps) {
            *part = cap.min(sum);
            sum -= *part;
        }
    }
    let mut first = vec![0; caps.len()];
    fill(&mut first, &caps, sum);
    successors(Some(first), move |parts| {
        let (mut held, mut room) = (0, 0);
        for k in (0..parts.len()).rev() {
            if parts[k] > 0 && held < room {
                let mut next = parts.clone();
                next[k] -= 1;
                fill(&mut next[k + 1..], &caps[k + 1..], held + 1);
                return Some(next);
            }
            held += parts[k];
            room += caps[k];
        }
        None
    })
}

/// The offsets with these magnitudes. Influential parameters go down first and the others up
/// first, and influential signs alternate fastest, as in the paper's table.
fn signed(reaches: &[Reach], axes: Vec<usize>, sizes: Vec<usize>) -> impl Iterator<Item = Vec<i64>> {
    let mut first = vec![0; reaches.len()];
    let mut two_sided = Vec::new();
    for (&k, &size) in axes.iter().zip(&sizes).filter(|&(_, &size)| size > 0) {
        let (down, up) = (size <= reaches[k].below, size <= reaches[k].above);
        first[k] = if down && (reaches[k].influential || !up) { -(size as i64) } else { size as i64 };
        if down && up {
            two_sided.push((k, first[k]));
        }
    }
    successors(Some(first), move |offsets| {
        let mut next = offsets.clone();
        for &(k, start) in &two_sided {
            next[k] = -next[k];
            if next[k] != start {
                return Some(next);
            }
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    fn reach(below: usize, above: usize, influential: bool) -> Reach {
        Reach { below, above, influential }
    }

    #[test]
    fn reproduces_figure_10() {
        // The protrusion's position runs to the right and the rib's height upwards.
        let mut table = [[usize::MAX; 5]; 5];
        for (rank, offset) in sub_spaces(&[reach(2, 2, true), reach(2, 2, false)]).enumerate() {
            table[(2 - offset[1]) as usize][(2 + offset[0]) as usize] = rank;
        }
        let figure = [
            [15, 19, 23, 20, 16],
            [11, 3, 7, 4, 12],
            [9, 1, 0, 2, 10],
            [13, 5, 8, 6, 14],
            [17, 21, 24, 22, 18],
        ];
        assert_eq!(table, figure);
    }

    #[test]
    fn visits_each_sub_space_of_a_lopsided_space_once_and_shell_by_shell() {
        let reaches =
            [reach(0, 3, false), reach(4, 1, true), reach(0, 0, true), reach(2, 2, true), reach(1, 0, false)];
        let order: Vec<_> = sub_spaces(&reaches).collect();
        assert_eq!(order.len(), 4 * 6 * 5 * 2);
        assert_eq!(order.iter().collect::<BTreeSet<_>>().len(), order.len());
        assert!(order.is_sorted_by_key(|offset| offset.iter().map(|k| k.abs()).max()));
        let in_reach =
            |(&k, reach): (&i64, &Reach)| (-(reach.below as i64)..=reach.above as i64).contains(&k);
        assert!(order.iter().all(|offset| offset.iter().zip(&reaches).all(in_reach)));
    }

    #[test]
    fn starts_at_once_among_two_hundred_variants() {
        let reaches: Vec<_> = (0..200).map(|k| reach(9, 9, k == 150)).collect();
        let order: Vec<_> = sub_spaces(&reaches).take(1000).collect();
        assert_eq!([order[0][150], order[1][150], order[2][150]], [0, -1, 1]);
        assert!(order[1..].iter().all(|offset| offset[150].abs() == 1));
    }
}
