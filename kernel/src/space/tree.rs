//! A bounding-volume tree over boxes.

use crate::Bounds;

const LEAF_SIZE: usize = 6;

#[derive(Clone, Debug)]
struct Branch {
    bounds: Bounds,
    start: u32,
    end: u32,
    /// The second child. The first follows this branch. Zero in a leaf.
    second: u32,
    /// The first branch after all those below this one.
    next: u32,
}

/// Items are known by their place in the list that the tree was built from.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    branches: Vec<Branch>,
    items: Vec<(Bounds, u32)>,
}

impl Tree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Tree {
        let boxes: Vec<Bounds> = boxes.collect();
        let mut centres: Vec<([f32; 3], u32)> =
            boxes.iter().map(|bounds| bounds.centre().as_vec3().to_array()).zip(0..).collect();
        let mut branches = Vec::with_capacity(2 * boxes.len() / (LEAF_SIZE / 2) + 1);
        split(&mut branches, &boxes, &mut centres, 0);
        Tree { branches, items: centres.iter().map(|&(_, item)| (boxes[item as usize], item)).collect() }
    }

    /// The box round all items.
    pub fn bounds(&self) -> Bounds {
        self.branches.first().map_or(Bounds::EMPTY, |root| root.bounds)
    }

    /// Each item's box and place, in no order.
    pub fn items(&self) -> impl Iterator<Item = (Bounds, usize)> {
        self.items.iter().map(|item| (item.0, item.1 as usize))
    }

    fn items_of(&self, branch: &Branch) -> &[(Bounds, u32)] {
        &self.items[branch.start as usize..branch.end as usize]
    }

    /// Visits the items whose boxes pass a test that also holds for every larger box.
    #[inline]
    pub fn search(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        let mut index = 0;
        while let Some(branch) = self.branches.get(index) {
            if !test(&branch.bounds) {
                index = branch.next as usize;
                continue;
            }
            index += 1;
            if branch.second == 0 {
                self.items_of(branch)
                    .iter()
                    .filter(|item| test(&item.0))
                    .for_each(|item| visit(item.1 as usize));
            }
        }
    }

    /// Whether any item overlaps a box.
    pub fn overlaps(&self, bounds: &Bounds) -> bool {
        self.any(|other| other.overlaps(bounds))
    }

    /// Whether any item passes a test that also holds for every larger box.
    #[inline]
    pub fn any(&self, test: impl Fn(&Bounds) -> bool) -> bool {
        let is_found = std::cell::Cell::new(false);
        self.search(|bounds| !is_found.get() && test(bounds), |_| is_found.set(true));
        is_found.get()
    }

    /// Visits each pair of overlapping items once, the lower first.
    pub fn overlapping_pairs(&self, mut visit: impl FnMut(usize, usize)) {
        let mut pending = vec![(0, 0)];
        while let Some((i, j)) = pending.pop() {
            let (a, b) = (&self.branches[i as usize], &self.branches[j as usize]);
            if !a.bounds.overlaps(&b.bounds) {
                continue;
            }
            if a.second == 0 && b.second == 0 {
                for (place, first) in self.items_of(a).iter().enumerate() {
                    let others = &self.items_of(b)[if i == j { place + 1 } else { 0 }..];
                    for second in others.iter().filter(|second| first.0.overlaps(&second.0)) {
                        visit(first.1.min(second.1) as usize, first.1.max(second.1) as usize);
                    }
                }
            } else if i == j {
                pending.extend([(a.second, a.second), (i + 1, a.second), (i + 1, i + 1)]);
            } else if b.second == 0 || (a.second != 0 && girth(a) >= girth(b)) {
                pending.extend([(a.second, j), (i + 1, j)]);
            } else {
                pending.extend([(i, b.second), (i, j + 1)]);
            }
        }
    }
}

fn girth(branch: &Branch) -> f64 {
    (branch.bounds.max - branch.bounds.min).element_sum()
}

/// Halves the items along their longest side. Single precision is enough to choose the halves.
fn split(
    branches: &mut Vec<Branch>,
    boxes: &[Bounds],
    centres: &mut [([f32; 3], u32)],
    start: usize,
) -> Bounds {
    let index = branches.len();
    let end = (start + centres.len()) as u32;
    branches.push(Branch { bounds: Bounds::EMPTY, start: start as u32, end, second: 0, next: 0 });
    let bounds = if centres.len() <= LEAF_SIZE {
        centres.iter().fold(Bounds::EMPTY, |all, centre| all.union(boxes[centre.1 as usize]))
    } else {
        let empty = (glam::Vec3::INFINITY, glam::Vec3::NEG_INFINITY);
        let (min, max) = centres
            .iter()
            .fold(empty, |(min, max), centre| (min.min(centre.0.into()), max.max(centre.0.into())));
        let axis = (max - min).max_position();
        let (middle, mut half) = (0.5 * (min[axis] + max[axis]), 0);
        for place in 0..centres.len() {
            let is_low = centres[place].0[axis] < middle;
            centres.swap(place, half);
            half += usize::from(is_low);
        }
        // The median costs more, and keeps the tree shallow where the items are uneven.
        if 4 * half.min(centres.len() - half) < centres.len() {
            half = centres.len() / 2;
            centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        }
        let (low, high) = centres.split_at_mut(half);
        let first = split(branches, boxes, low, start);
        branches[index].second = branches.len() as u32;
        first.union(split(branches, boxes, high, start + half))
    };
    (branches[index].bounds, branches[index].next) = (bounds, branches.len() as u32);
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vec3;
    use crate::numeric::{generic_direction, generic_share};

    #[test]
    fn finds_the_same_pairs_as_testing_all() {
        let boxes: Vec<_> = (0..200)
            .map(|k| Bounds::around(generic_direction(k) * 5.0, Vec3::splat(generic_share(k))))
            .collect();
        let mut found = Vec::new();
        Tree::new(boxes.iter().copied()).overlapping_pairs(|a, b| found.push((a, b)));
        found.sort_unstable();
        let all = (0..200).flat_map(|a| (a + 1..200).map(move |b| (a, b)));
        let expected: Vec<_> = all.filter(|&(a, b)| boxes[a].overlaps(&boxes[b])).collect();
        assert!(!expected.is_empty());
        assert_eq!(found, expected);
    }
}
