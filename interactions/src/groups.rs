//! Connected components.

use cellform_kernel::Face;

/// Numbers the groups of items that share keys, from zero in order of first appearance. Returns each
/// item's group, and how many groups there are.
pub(crate) fn joined_by<K: Ord>(items: usize, keys: impl Iterator<Item = (K, usize)>) -> (Vec<usize>, usize) {
    fn root(parent: &mut [usize], mut item: usize) -> usize {
        while parent[item] != item {
            parent[item] = parent[parent[item]];
            item = parent[item];
        }
        item
    }
    let mut keys: Vec<(K, usize)> = keys.collect();
    keys.sort_unstable();
    let mut parent: Vec<usize> = (0..items).collect();
    for pair in keys.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let (a, b) = (root(&mut parent, pair[0].1), root(&mut parent, pair[1].1));
        parent[a.max(b)] = a.min(b);
    }
    // A parent always comes before its child, so it has its group's number by the child's turn.
    let mut count = 0;
    for item in 0..items {
        let is_root = parent[item] == item;
        parent[item] = if is_root { count } else { parent[parent[item]] };
        count += usize::from(is_root);
    }
    (parent, count)
}

/// The edge-connected patches among some faces.
pub(crate) fn patches(faces: &[Face]) -> (Vec<usize>, usize) {
    let edges = faces.iter().enumerate().flat_map(|(k, face)| face.edges().map(move |edge| (edge.id(), k)));
    joined_by(faces.len(), edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_of_keys_join_and_lone_items_stay_apart() {
        let keys = [('a', 4), ('a', 3), ('b', 3), ('b', 0), ('c', 2), ('c', 5)];
        assert_eq!(joined_by(6, keys.into_iter()), (vec![0, 1, 2, 0, 0, 2], 3));
    }
}
