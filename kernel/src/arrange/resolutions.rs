//! Which resolution each decision is taken at.
//!
//! A retry governs what is decided among its own solids, where their boxes overlap. Everything
//! else is decided as if there had been no retry.

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::retry::Retry;
use crate::resolution::Resolution;
use crate::shape::boundary::SolidIndex;
use crate::{OwnerId, Vec3};

pub struct Resolutions<'a> {
    pub nominal: Resolution,
    retries: &'a [Retry],
    /// The places in `retries` of those that each solid is in. Empty if there are none at all.
    of_solid: IndexVec<SolidIndex, SmallVec<[usize; 2]>>,
}

impl<'a> Resolutions<'a> {
    /// `owners` are what the retries call the solids.
    pub fn new(nominal: Resolution, retries: &'a [Retry], owners: &[OwnerId]) -> Resolutions<'a> {
        let joined =
            |owner| (0..retries.len()).filter(|&k| retries[k].owners.binary_search(owner).is_ok()).collect();
        let of_solid = owners.iter().take_while(|_| !retries.is_empty()).map(joined).collect();
        Resolutions { nominal, retries, of_solid }
    }

    /// For what is decided between two or more solids.
    #[inline]
    pub fn between(&self, mut solids: impl Iterator<Item = SolidIndex> + Clone) -> Resolution {
        if self.retries.is_empty() {
            return self.nominal;
        }
        let candidates = solids.next().map_or(&[][..], |first| &self.of_solid[first]);
        let common = candidates.iter().find(|k| solids.clone().all(|solid| self.of_solid[solid].contains(k)));
        common.map_or(self.nominal, |&k| self.retries[k].resolution)
    }

    /// For a corner of one solid, or a place on one of its rims.
    #[inline]
    pub fn on_solid(&self, solid: SolidIndex, point: Vec3) -> Resolution {
        self.first_at(self.of_solid.get(solid).into_iter().flatten().map(|&k| &self.retries[k]), point)
    }

    /// For steps that merge nothing, and only need to know how fine the detail there may be.
    #[inline]
    pub fn near(&self, point: Vec3) -> Resolution {
        self.first_at(self.retries.iter(), point)
    }

    #[inline]
    fn first_at(&self, mut retries: impl Iterator<Item = &'a Retry>, point: Vec3) -> Resolution {
        retries.find(|retry| retry.region.contains(point)).map_or(self.nominal, |retry| retry.resolution)
    }

    /// Whether all is decided at the nominal resolution.
    pub fn is_uniform(&self) -> bool {
        self.retries.is_empty()
    }

    /// No decision merges more than this one does.
    pub fn coarsest(&self) -> Resolution {
        let all = self.retries.iter().map(|retry| retry.resolution);
        all.fold(self.nominal, |most, other| if other.length > most.length { other } else { most })
    }
}
