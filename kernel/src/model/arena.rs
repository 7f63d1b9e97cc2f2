//! Where the entities of one kind are kept.
//!
//! Ids are those of `slotmap`: a slot, and a version that is odd while the slot is taken. Unlike its
//! own maps, an arena can undo an edit, and can put an entity under an id that is given.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use rustc_hash::FxHashMap;
use slotmap::{Key, KeyData};

use super::store::slot;

/// What a journal keeps of an entity.
pub(crate) trait Remembered: Clone {
    /// A copy without the long lists that can be found again from other entities.
    fn image(&self) -> Self {
        self.clone()
    }
}

/// Slot 0 is never taken.
#[derive(Clone, Debug)]
pub(crate) struct Arena<K, V> {
    values: Vec<Option<V>>,
    versions: Vec<u32>,
    vacant: Vec<u32>,
    /// While an edit may yet be undone, each slot that it has touched, as it was.
    journal: Option<FxHashMap<u32, (u32, Option<V>)>>,
    key: PhantomData<K>,
}

#[inline]
fn version(id: impl Key) -> u32 {
    (id.data().as_ffi() >> 32) as u32
}

#[inline]
fn key<K: Key>(slot: usize, version: u32) -> K {
    KeyData::from_ffi(u64::from(version) << 32 | slot as u64).into()
}

/// The id that an arena gives to the entity at this place among the first that it gets.
#[inline]
pub(crate) fn fresh_id<K: Key>(place: usize) -> K {
    key(place + 1, 1)
}

impl<K: Key, V> Default for Arena<K, V> {
    fn default() -> Self {
        Arena::with_capacity(0)
    }
}

impl<K: Key, V> Arena<K, V> {
    pub fn with_capacity(count: usize) -> Self {
        let (mut values, mut versions) = (Vec::with_capacity(count + 1), Vec::with_capacity(count + 1));
        values.push(None);
        versions.push(0);
        Arena { values, versions, vacant: Vec::new(), journal: None, key: PhantomData }
    }

    pub fn reserve(&mut self, more: usize) {
        self.values.reserve(more);
        self.versions.reserve(more);
    }

    /// As [`Arena::insert`], while the arena is first filled. The id is the next [fresh one](fresh_id).
    #[inline]
    pub fn push(&mut self, value: V) -> K {
        self.values.push(Some(value));
        self.versions.push(1);
        key(self.values.len() - 1, 1)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.values.len() - self.vacant.len() - 1
    }

    /// Every [`slot`] is less.
    #[inline]
    pub fn slots(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn contains_key(&self, id: K) -> bool {
        self.versions.get(slot(id)) == Some(&version(id))
    }

    #[inline]
    pub fn get(&self, id: K) -> Option<&V> {
        self.contains_key(id).then(|| self.values[slot(id)].as_ref())?
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> + Clone {
        let all = self.versions.iter().enumerate().zip(&self.values);
        all.filter_map(|((slot, &version), value)| Some((key(slot, version), value.as_ref()?)))
    }

    /// This does not read the entities.
    #[inline]
    pub fn keys(&self) -> impl Iterator<Item = K> + Clone {
        let taken = self.versions.iter().enumerate().filter(|(_, version)| **version % 2 == 1);
        taken.map(|(slot, &version)| key(slot, version))
    }

    /// Those in some of the [slots](Arena::slots).
    #[inline]
    pub fn keys_in(&self, slots: Range<usize>) -> impl Iterator<Item = K> {
        let taken = slots.clone().zip(&self.versions[slots]).filter(|(_, version)| **version % 2 == 1);
        taken.map(|(slot, &version)| key(slot, version))
    }

    #[inline]
    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.values.iter().flatten()
    }
}

impl<K: Key, V: Remembered> Arena<K, V> {
    #[inline]
    fn touch(&mut self, slot: usize) {
        if self.journal.is_some() {
            self.remember(slot);
        }
    }

    #[cold]
    fn remember(&mut self, slot: usize) {
        if let Some(journal) = &mut self.journal {
            let image = || (self.versions[slot], self.values[slot].as_ref().map(V::image));
            journal.entry(slot as u32).or_insert_with(image);
        }
    }

    #[inline]
    pub fn insert(&mut self, value: V) -> K {
        let slot = self.vacant.pop().map_or(self.values.len(), |slot| slot as usize);
        if slot == self.values.len() {
            self.values.push(None);
            self.versions.push(0);
        }
        self.touch(slot);
        (self.values[slot], self.versions[slot]) = (Some(value), self.versions[slot].wrapping_add(1));
        key(slot, self.versions[slot])
    }

    pub fn remove(&mut self, id: K) {
        if self.contains_key(id) {
            self.touch(slot(id));
            (self.values[slot(id)], self.versions[slot(id)]) = (None, version(id).wrapping_add(1));
            self.vacant.push(slot(id) as u32);
        }
    }

    pub fn retain(&mut self, is_kept: impl Fn(&V) -> bool) {
        let gone: Vec<K> = self.iter().filter(|entry| !is_kept(entry.1)).map(|entry| entry.0).collect();
        gone.into_iter().for_each(|id| self.remove(id));
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut V)> {
        if let Some(journal) = &mut self.journal {
            journal.reserve(self.values.len());
            (1..self.slots()).for_each(|slot| self.remember(slot));
        }
        let all = self.versions.iter().enumerate().zip(&mut self.values);
        all.filter_map(|((slot, &version), value)| Some((key(slot, version), value.as_mut()?)))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.iter_mut().map(|entry| entry.1)
    }

    /// Starts a journal.
    pub fn begin(&mut self) {
        self.journal = Some(FxHashMap::default());
    }

    pub fn commit(&mut self) {
        self.journal = None;
    }

    /// Puts back the [image](Remembered::image) of all that was touched since [`Arena::begin`].
    pub fn roll_back(&mut self) {
        for (slot, image) in self.journal.take().into_iter().flatten() {
            (self.versions[slot as usize], self.values[slot as usize]) = image;
        }
        self.find_vacant();
    }

    fn find_vacant(&mut self) {
        self.vacant = (1..self.slots() as u32)
            .rev()
            .filter(|&slot| self.versions[slot as usize].is_multiple_of(2))
            .collect();
    }

    /// For entities that will take the place of these, some under the ids that are `kept`: gives
    /// each of the others an id that this arena has never given out. Returns the ids that are lost.
    pub fn complete_ids(&self, kept: &mut [K], successors: impl Iterator<Item = K>) -> Vec<K> {
        let mut is_kept = vec![false; self.slots()];
        kept.iter().filter(|id| !id.is_null()).for_each(|&id| is_kept[slot(id)] = true);
        let mut spare = (1..).filter(|&slot| is_kept.get(slot) != Some(&true));
        for successor in successors {
            if kept[slot(successor)].is_null() {
                let place = spare.next().unwrap_or_default();
                kept[slot(successor)] =
                    key(place, self.versions.get(place).map_or(1, |&old| old.wrapping_add(1) | 1));
            }
        }
        self.keys().filter(|&id| !is_kept[slot(id)]).collect()
    }

    /// Exchanges all entities for those of another arena, each under the id that is at its slot in `ids`.
    /// `carry` gets each with its id there, and with the entity that had its new id, if there is one.
    pub fn succeed_with(&mut self, other: Self, ids: &[K], mut carry: impl FnMut(K, &mut V, Option<&mut V>)) {
        let slots =
            ids.iter().filter(|id| !id.is_null()).map(|&id| slot(id) + 1).fold(self.slots(), usize::max);
        self.values.resize_with(slots, || None);
        self.versions.resize(slots, 0);
        let mut is_taken = vec![false; slots];
        for (place, (value, own_version)) in other.values.into_iter().zip(other.versions).enumerate() {
            let (Some(mut value), id) = (value, ids[place]) else { continue };
            let old = self.values[slot(id)].as_mut().filter(|_| self.versions[slot(id)] == version(id));
            carry(key(place, own_version), &mut value, old);
            (self.values[slot(id)], self.versions[slot(id)], is_taken[slot(id)]) =
                (Some(value), version(id), true);
        }
        for place in (0..slots).filter(|&place| !is_taken[place]) {
            self.values[place] = None;
            self.versions[place] = self.versions[place].wrapping_add(self.versions[place] % 2);
        }
        self.find_vacant();
    }
}

impl<K: Key, V> Index<K> for Arena<K, V> {
    type Output = V;

    /// For an id that the model itself holds, and so needs no look at the version.
    #[inline]
    fn index(&self, id: K) -> &V {
        debug_assert!(self.contains_key(id));
        self.values[slot(id)].as_ref().expect("a model holds only the ids of its own entities")
    }
}

impl<K: Key, V: Remembered> IndexMut<K> for Arena<K, V> {
    #[inline]
    fn index_mut(&mut self, id: K) -> &mut V {
        debug_assert!(self.contains_key(id));
        self.touch(slot(id));
        self.values[slot(id)].as_mut().expect("a model holds only the ids of its own entities")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Vec3, VertexId};

    fn points() -> (Arena<VertexId, Vec3>, Vec<VertexId>) {
        let mut arena = Arena::default();
        let ids = Vec3::AXES.map(|point| arena.push(point)).into();
        (arena, ids)
    }

    #[test]
    fn an_edit_that_is_rolled_back_leaves_the_same_ids_and_values() {
        let (mut arena, ids) = points();
        arena.begin();
        arena.remove(ids[1]);
        let [reused, added] = [(); 2].map(|()| arena.insert(Vec3::ONE));
        arena[ids[2]] = Vec3::ZERO;
        arena.roll_back();
        assert!(arena.iter().eq(ids.iter().copied().zip(&Vec3::AXES)));
        assert_eq!((arena.len(), arena.get(reused), arena.get(added)), (3, None, None));
    }

    #[test]
    fn successors_never_get_an_id_that_was_lost() {
        let ((mut arena, old), (other, new)) = (points(), points());
        let mut ids = [VertexId::null(), VertexId::null(), old[0], VertexId::null()];
        assert_eq!(arena.complete_ids(&mut ids, new.into_iter()), old[1..]);
        arena.succeed_with(other, &ids, |_, _, _| {});
        assert_eq!([0, 1, 2].map(|k| arena.get(old[k])), [Some(&Vec3::Y), None, None]);
        assert_eq!((arena.len(), arena[ids[3]]), (3, Vec3::Z));
    }
}
