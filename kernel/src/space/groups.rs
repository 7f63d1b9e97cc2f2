//! Lists of lists in one flat array.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use index_vec::Idx;

/// Values grouped by a dense key, each group in the order given.
#[derive(Clone, Debug)]
pub struct Groups<K, T> {
    starts: Vec<u32>,
    values: Vec<T>,
    key: PhantomData<K>,
}

impl<K: Idx, T: Copy> Groups<K, T> {
    /// Sorts `(key, value)` pairs into `count` groups.
    pub fn collect(count: usize, pairs: impl Iterator<Item = (K, T)> + Clone) -> Self {
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(key, _)| starts[key.index() + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let filler = pairs.clone().next();
        let mut values = filler.map_or_else(Vec::new, |(_, value)| vec![value; total as usize]);
        pairs.for_each(|(key, value)| {
            let place = &mut starts[key.index() + 1];
            values[*place as usize] = value;
            *place += 1;
        });
        starts.pop();
        Groups { starts, values, key: PhantomData }
    }
}

impl<K: Idx, T> Groups<K, T> {
    pub fn with_capacity(values: usize) -> Self {
        Groups { starts: vec![0], values: Vec::with_capacity(values), key: PhantomData }
    }

    /// The groups of all parts, one after another.
    pub fn joined(parts: Vec<Self>) -> Self {
        let count: usize = parts.iter().map(|part| part.values.len()).sum();
        let mut parts = parts.into_iter();
        let mut all = parts.next().unwrap_or_else(|| Groups::with_capacity(0));
        all.values.reserve_exact(count - all.values.len());
        for mut part in parts {
            let before = all.values.len() as u32;
            all.starts.extend(part.starts[1..].iter().map(|start| before + start));
            all.values.append(&mut part.values);
        }
        all
    }

    /// Adds a value to the group being written.
    pub fn push(&mut self, value: T) {
        self.values.push(value);
    }

    /// Ends the group being written.
    pub fn close(&mut self) {
        self.starts.push(self.values.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a group lies among all values.
    #[inline]
    pub fn range(&self, key: K) -> std::ops::Range<usize> {
        self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize
    }

    /// The groups that begin within some of the values.
    pub fn starting_in(&self, values: std::ops::Range<usize>) -> impl Iterator<Item = K> + use<K, T> {
        let place =
            |value: usize| self.starts[..self.len()].partition_point(|&start| (start as usize) < value);
        (place(values.start)..place(values.end)).map(K::from_usize)
    }

    /// Empty for a key that is out of range.
    pub fn get(&self, key: K) -> &[T] {
        if key.index() < self.len() { &self[key] } else { &[] }
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }
}

impl<K: Idx, T> Index<K> for Groups<K, T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: K) -> &[T] {
        &self.values[self.range(key)]
    }
}

impl<K: Idx, T> IndexMut<K> for Groups<K, T> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut [T] {
        let range = self.range(key);
        &mut self.values[range]
    }
}
