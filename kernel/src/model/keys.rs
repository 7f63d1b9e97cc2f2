//! Names of solids that outlast changes to the list.

use slotmap::{SlotMap, new_key_type};

use crate::{CellularModel, OwnerId};

new_key_type! {
    /// Names a solid of one model for as long as it is there, wherever it comes to stand in the list.
    /// A solid that is replaced hands its key on.
    pub struct SolidKey;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Keys {
    by_place: Vec<SolidKey>,
    places: SlotMap<SolidKey, OwnerId>,
}

impl Keys {
    pub fn new(count: usize) -> Keys {
        let mut places = SlotMap::with_capacity_and_key(count);
        Keys { by_place: (0..count).map(|place| places.insert(OwnerId::new(place))).collect(), places }
    }

    /// Both lists are sorted. `removed` are old places, and `inserted` new ones.
    pub fn exchange(&mut self, removed: &[OwnerId], inserted: &[OwnerId]) {
        let Some(first) = removed.first().into_iter().chain(inserted.first()).min() else { return };
        let tail = self.by_place.split_off(first.index());
        for owner in removed {
            self.places.remove(tail[owner.index() - first.index()]);
        }
        let (mut tail, mut inserted) = (tail.into_iter(), inserted.iter().peekable());
        loop {
            let place = OwnerId::new(self.by_place.len());
            let key = match inserted.next_if_eq(&&place) {
                Some(_) => Some(self.places.insert(place)),
                None => tail.find(|&key| self.places.contains_key(key)),
            };
            let Some(key) = key else { return };
            self.places[key] = place;
            self.by_place.push(key);
        }
    }
}

impl CellularModel {
    /// The key of the solid that stands at a place now.
    pub fn key_of(&self, owner: OwnerId) -> Option<SolidKey> {
        self.keys.by_place.get(owner.index()).copied()
    }

    /// Where a solid stands now. None once it has been removed.
    pub fn owner_of(&self, key: SolidKey) -> Option<OwnerId> {
        self.keys.places.get(key).copied()
    }
}
