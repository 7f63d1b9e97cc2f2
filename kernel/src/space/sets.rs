//! Disjoint sets of indices.

use index_vec::{Idx, IndexVec};

/// Each set is named by its least member, so results do not depend on the order of joins.
pub struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Sets {
        Sets((0..count as u32).collect())
    }

    /// Adds a set with one new member.
    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len() as u32);
        self.0.len() - 1
    }

    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    #[inline]
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// Makes the [parent](Sets::parent) of each member the name of its set, until the next join.
    pub fn flatten(&mut self) {
        // A parent is less than its child, so it already has its name.
        (0..self.0.len()).for_each(|member| self.0[member] = self.0[self.0[member] as usize]);
    }

    #[inline]
    pub fn parent(&self, member: usize) -> usize {
        self.0[member] as usize
    }

    /// As [`Sets::into_labels`], with members and labels as typed indices.
    pub fn into_table<Member: Idx, Label: Idx>(self) -> (IndexVec<Member, Label>, usize) {
        let (labels, count) = self.into_labels();
        (labels.into_iter().map(|label| Label::from_usize(label as usize)).collect(), count)
    }

    /// Numbers the sets from zero in the order of their least members. Returns each member's
    /// number and the count of sets.
    pub fn into_labels(mut self) -> (Vec<u32>, usize) {
        let mut count = 0;
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            if parent == member {
                self.0[member] = count;
                count += 1;
            } else {
                // A parent is less than its child, so it already holds its label.
                self.0[member] = self.0[parent];
            }
        }
        (self.0, count as usize)
    }
}
