//! A vector that can return to its last committed state, at a cost in proportion to the changes.

use std::ops::{Deref, Index, IndexMut};

use rustc_hash::FxHashMap;

use super::Key;

#[derive(Clone, Debug)]
pub(crate) struct Table<K, T> {
    items: Vec<T>,
    committed: usize,
    /// What committed items were before their first change.
    saved: FxHashMap<K, T>,
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Table { items: Vec::new(), committed: 0, saved: FxHashMap::default() }
    }
}

impl<K: Key, T: Clone> Table<K, T> {
    pub fn push(&mut self, item: T) -> K {
        self.items.push(item);
        K::at(self.items.len() - 1)
    }

    pub fn reserve(&mut self, more: usize) {
        // Without the room, it grows as it is filled.
        let _ = self.items.try_reserve(more);
    }

    pub fn has(&self, key: K) -> bool {
        key.position() < self.items.len()
    }

    /// Whether the item was pushed since the last commit.
    pub fn is_new(&self, key: K) -> bool {
        key.position() >= self.committed
    }

    /// Whether an item from before the last commit has been written to since.
    pub fn is_changed(&self, key: K) -> bool {
        self.saved.contains_key(&key)
    }

    pub fn keys(&self) -> impl Iterator<Item = K> + use<K, T> {
        (0..self.items.len()).map(K::at)
    }

    pub fn commit(&mut self) {
        self.saved = FxHashMap::default();
        self.committed = self.items.len();
    }

    pub fn roll_back(&mut self) {
        self.items.truncate(self.committed);
        for (key, item) in std::mem::take(&mut self.saved) {
            self.items[key.position()] = item;
        }
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;
    #[inline]
    fn index(&self, key: K) -> &T {
        &self.items[key.position()]
    }
}

impl<K: Key, T: Clone> IndexMut<K> for Table<K, T> {
    fn index_mut(&mut self, key: K) -> &mut T {
        let item = &mut self.items[key.position()];
        if key.position() < self.committed {
            self.saved.entry(key).or_insert_with(|| item.clone());
        }
        item
    }
}
