//! Lists of lists in one flat array.

use std::ops::{Index, IndexMut};

/// Values grouped by a dense key, each group in the order given.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Groups { starts: vec![0], values: Vec::new() }
    }
}

impl<T: Copy> Groups<T> {
    /// Sorts `(key, value)` pairs into `count` groups.
    pub fn collect(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let filler = pairs.clone().next();
        let mut values = filler.map_or_else(Vec::new, |(_, value)| vec![value; starts[count + 1] as usize]);
        pairs.for_each(|(key, value)| {
            values[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        });
        starts.pop();
        Groups { starts, values }
    }
}

impl<T> Groups<T> {
    pub fn with_capacity(values: usize) -> Self {
        Groups { starts: vec![0], values: Vec::with_capacity(values) }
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
    pub fn range(&self, key: usize) -> std::ops::Range<usize> {
        self.starts[key] as usize..self.starts[key + 1] as usize
    }

    /// Empty for a key that is out of range.
    pub fn get(&self, key: usize) -> &[T] {
        if key < self.len() { &self[key] } else { &[] }
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<usize> for Groups<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.values[self.range(key)]
    }
}

impl<T> IndexMut<usize> for Groups<T> {
    #[inline]
    fn index_mut(&mut self, key: usize) -> &mut [T] {
        let range = self.range(key);
        &mut self.values[range]
    }
}
