//! A set of boxes that can grow, as a few trees that each hold at most half of the one before.

use super::tree::Tree;
use crate::Bounds;

/// Items are never taken out. The caller skips dead ones, and merging trees drops them.
#[derive(Clone, Debug)]
pub struct Forest<T> {
    trees: Vec<(Tree, Vec<T>)>,
}

impl<T: Copy> Forest<T> {
    pub fn new(items: Vec<(Bounds, T)>) -> Self {
        let mut forest = Forest { trees: Vec::new() };
        forest.add(items, |_| true);
        forest
    }

    pub fn add(&mut self, mut items: Vec<(Bounds, T)>, is_alive: impl Fn(T) -> bool) {
        let mut count = items.len();
        while let Some((tree, values)) = self.trees.pop_if(|last| last.1.len() < 2 * count) {
            let old = tree.items().map(|(bounds, index)| (bounds, values[index]));
            items.extend(old.filter(|item| is_alive(item.1)));
            count = items.len();
        }
        if count > 0 {
            let tree = Tree::new(items.iter().map(|item| item.0));
            self.trees.push((tree, items.into_iter().map(|item| item.1).collect()));
        }
    }

    /// As [`Tree::search`].
    pub fn search(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(T)) {
        for (tree, values) in &self.trees {
            tree.search(&test, |index| visit(values[index]));
        }
    }

    /// A box round all items, dead ones too.
    pub fn bounds(&self) -> Bounds {
        self.trees.iter().fold(Bounds::EMPTY, |all, (tree, _)| all.union(tree.bounds()))
    }
}
