//! Recovers from a failed self-check, in the neighbourhood that needs it.
//!
//! Input that falls right at one resolution gets contradictory answers there, and is clearly apart
//! or clearly coincident at another.
//!
//! ```text
//!  all solids fail --> the fewest that fail by themselves --> join the retries that they overlap
//!        ^                                                                 |
//!        +------- the next resolution at which those solids pass <---------+
//! ```
//!
//! Each round enlarges a retry or uses up one of its resolutions, so the rounds end. The check is
//! always that of the nominal resolution.

use super::Selection;
use crate::error::{Check, Fault};
use crate::numeric::generic_direction;
use crate::resolution::{Resolution, SUSPECT_DISTANCE};
use crate::shape::boundary::SolidIndex;
use crate::space::sorted::tidy;
use crate::{Bounds, CellularModel, Edge, Error, Frame, OwnerId, Vec3, Watch};

/// A few solids that were told apart at another resolution than the rest, because they miss or
/// overlap each other by about the resolution.
#[derive(Clone, Debug)]
pub struct Retry {
    /// Sorted.
    pub(crate) owners: Vec<OwnerId>,
    pub(crate) culprits: Vec<OwnerId>,
    /// In the working frame. Holds all that two of the solids have in common.
    pub(crate) region: Bounds,
    pub(crate) resolution: Resolution,
    /// How many steps of the ladder are used up.
    steps: usize,
    /// How often it has taken in more solids.
    growths: usize,
    /// How many of the first steps were tried on all of its solids, and not only on witnesses.
    sure_steps: usize,
    near: Vec3,
}

impl Retry {
    /// The solids, in order. Nothing that involves any other is affected.
    pub fn owners(&self) -> &[OwnerId] {
        &self.owners
    }

    /// The fewest of them that failed by themselves.
    pub fn culprits(&self) -> &[OwnerId] {
        &self.culprits
    }

    /// Among these solids, things closer than this many millimetres coincide.
    pub fn resolution(&self) -> f64 {
        self.resolution.length
    }

    /// Where the self-check failed without it.
    pub fn near(&self) -> Vec3 {
        self.near
    }

    /// For two of one model, the later of which may have grown out of the earlier.
    pub(crate) fn is_same(&self, other: &Retry) -> bool {
        (&self.owners, self.steps, self.growths) == (&other.owners, other.steps, other.growths)
    }
}

/// A retry takes in only the solids that fail this many times, and after that their neighbours too.
const SLOW_GROWTHS: usize = 3;
/// Solids that fail at a resolution stand for a retry that has them, and this many times as many.
const WITNESS_RATIO: usize = 3;
/// Against the word of the witnesses, so many solids are taken down the whole ladder. Larger groups
/// get as many steps as cost the same, since their time grows about as the square.
const LARGEST_DOUBTED: usize = 24;
/// How many working frames are tried after the first.
const OTHER_FRAMES: usize = 2;

struct Recovery<'a> {
    all: &'a Selection<'a>,
    watch: &'a Watch,
    retries: Vec<Retry>,
    /// Small groups of solids that have failed, the latest last.
    witnesses: Vec<Vec<OwnerId>>,
}

/// How to take a retry down the ladder.
#[derive(Clone, Copy, PartialEq)]
enum Descent {
    /// Pass over the steps at which a few of its solids fail by themselves, which is quick to see.
    Trusting,
    /// Evaluate all of its solids, from the first step that was passed over.
    Doubting,
}

/// Cells that run into one another show it far from the cause, which is most often the finest
/// detail that no retry has dealt with.
pub fn locate(model: &CellularModel, fault: Fault) -> Fault {
    if fault.check != Check::OwnerFlood {
        return fault;
    }
    let chords = model.edges().filter_map(Edge::end_points).filter(|[start, end]| start != end);
    let is_settled = |point: Vec3| model.retries.iter().any(|retry| retry.region.contains(point));
    let fresh =
        chords.filter(|&[start, _]| !is_settled(start)).map(|[start, end]| (start.distance(end), start));
    fresh.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(fault, |(_, near)| Fault { near, ..fault })
}

/// `all` has failed with `fault`, under `retries`. Those that the cause does not reach stay first.
pub fn recover(
    all: &Selection,
    retries: &[Retry],
    mut fault: Fault,
    watch: &Watch,
) -> Result<CellularModel, Error> {
    let mut recovery = Recovery { all, watch, retries: retries.to_vec(), witnesses: Vec::new() };
    loop {
        // That search does not depend on the resolution, and is slow.
        let is_final = |fault: &Fault| fault.check == Check::UndeclaredTangency;
        let (culprits, cause) = if is_final(&fault) {
            (recovery.passing(fault.near), fault)
        } else {
            recovery.culprits(fault)?
        };
        let near = all.frame.to_world(cause.near);
        // Whatever else passes through the place would be the next to fail.
        let mut owners = [culprits.clone(), recovery.passing(cause.near)].concat();
        tidy(&mut owners);
        recovery.witnesses.push(culprits.clone());
        if is_final(&cause)
            || !(recovery.settle(owners, &culprits, near, Descent::Trusting)?
                || recovery.settle_with_neighbours(&culprits, near)?)
        {
            return Err(Error::Uncertified { check: cause.check.to_string(), owners: culprits, near });
        }
        match all.attempt(&recovery.retries, watch) {
            Ok(model) => return Ok(model),
            Err(next) => fault = next,
        }
    }
}

/// The last resort. Axes that nearly agree with the working frame's round in the same way at every
/// resolution, and in another way in a frame that has no relation to them. If that does not help, `error` stands.
pub fn in_another_frame(all: &Selection, error: Error, watch: &Watch) -> Result<CellularModel, Error> {
    let Error::Uncertified { owners: culprits, check, .. } = &error else { return Err(error) };
    // The model of a body alone is read in the body's own frame.
    if all.owners.len() < 2 || *check == Check::UndeclaredTangency.to_string() {
        return Err(error);
    }
    for turn in 1..=OTHER_FRAMES {
        let frame = all.frame.compose(&Frame::about(Vec3::ZERO, generic_direction(turn)));
        let evaluate =
            |owners: &[OwnerId]| Selection::new(all.list, owners.to_vec(), frame)?.with_retries(watch);
        match evaluate(culprits).and_then(|_| evaluate(&all.owners)) {
            Err(Error::Uncertified { .. }) => {}
            result => return result,
        }
    }
    Err(error)
}

impl Recovery<'_> {
    /// None for one that is only in an earlier retry.
    fn solid(&self, owner: OwnerId) -> Option<SolidIndex> {
        self.all.owners.binary_search(&owner).ok().map(SolidIndex::new)
    }

    fn bounds(&self, owner: OwnerId) -> Bounds {
        let bounds = self.solid(owner).map_or(Bounds::EMPTY, |solid| self.all.boundary.bodies[solid].bounds);
        bounds.padded(self.all.nominal.widest_drift())
    }

    fn touching(&self, bounds: &Bounds) -> Vec<OwnerId> {
        self.all.owners.iter().copied().filter(|&owner| self.bounds(owner).overlaps(bounds)).collect()
    }

    /// The solids with a face that passes close to a point.
    fn passing(&self, point: Vec3) -> Vec<OwnerId> {
        let coarse = Resolution { length: SUSPECT_DISTANCE, ..self.all.nominal };
        let patches =
            |owner: &OwnerId| self.solid(*owner).map_or(&[][..], |solid| self.all.boundary.patches_of(solid));
        let mut owners = self.touching(&Bounds::around(point, Vec3::splat(SUSPECT_DISTANCE)));
        owners.retain(|owner| patches(owner).iter().any(|patch| patch.contains(point, coarse)));
        owners
    }

    fn select(&self, owners: &[OwnerId]) -> Result<Selection<'_>, Error> {
        Selection::new(self.all.list, owners.to_vec(), self.all.frame)
    }

    /// How some solids fail by themselves, if they do.
    fn fault_of(&self, owners: &[OwnerId]) -> Result<Option<Fault>, Error> {
        let selection = Selection { nominal: self.all.nominal, ..self.select(owners)? };
        match selection.attempt(&self.retries, self.watch) {
            Err(Fault { check: Check::Cancelled, .. }) => Err(Error::Cancelled),
            result => Ok(result.err()),
        }
    }

    /// Solids that fail by themselves and pass without any one of them, and how they fail.
    fn culprits(&self, mut fault: Fault) -> Result<(Vec<OwnerId>, Fault), Error> {
        let mut owners = self.all.owners.clone();
        let place = fault
            .owner
            .map_or(Bounds::between(fault.near, fault.near), |owner| self.bounds(owners[owner.index()]));
        for suspects in [self.passing(fault.near), self.touching(&place)] {
            if suspects.len() < owners.len()
                && let Some(found) = self.fault_of(&suspects)?
            {
                (owners, fault) = (suspects, found);
                break;
            }
        }
        let mut width = owners.len();
        while width > 1 {
            width = width.div_ceil(2);
            let mut start = 0;
            while start < owners.len() && width < owners.len() {
                let rest = [&owners[..start], &owners[owners.len().min(start + width)..]].concat();
                match self.fault_of(&rest)? {
                    Some(found) => (owners, fault) = (rest, found),
                    None => start += width,
                }
            }
        }
        if self.watch.is_cancelled() { Err(Error::Cancelled) } else { Ok((owners, fault)) }
    }

    fn region(&self, owners: &[OwnerId]) -> Bounds {
        let boxes: Vec<Bounds> = owners.iter().map(|&owner| self.bounds(owner)).collect();
        let pairs = boxes.iter().enumerate().flat_map(|(k, a)| boxes[..k].iter().map(move |b| (a, b)));
        let common = pairs.filter(|(a, b)| a.overlaps(b)).map(|(a, b)| a.intersection(*b));
        common.reduce(Bounds::union).unwrap_or_else(|| boxes.into_iter().fold(Bounds::EMPTY, Bounds::union))
    }

    /// Gives some solids, and those of the retries that overlap them, the next resolution at which
    /// they pass. Returns whether there is one. If not, their retry stays, with its ladder used up.
    fn settle(
        &mut self,
        mut owners: Vec<OwnerId>,
        culprits: &[OwnerId],
        near: Vec3,
        descent: Descent,
    ) -> Result<bool, Error> {
        let (mut region, mut earlier) = (self.region(&owners), None::<Retry>);
        while let Some(place) = self.retries.iter().position(|retry| retry.region.overlaps(&region)) {
            let overlapped = self.retries.remove(place);
            owners.extend(&overlapped.owners);
            if overlapped.growths >= SLOW_GROWTHS && earlier.is_none() {
                owners.extend(self.touching(&region));
            }
            tidy(&mut owners);
            region = self.region(&owners);
            earlier = Some(overlapped);
        }
        let (own, last) = (self.select(&owners)?.nominal, self.retries.len());
        let mut retry = Retry {
            owners: owners.clone(),
            culprits: culprits.to_vec(),
            region,
            resolution: own,
            steps: 0,
            growths: 0,
            sure_steps: 0,
            near,
        };
        let mut favourite = None;
        match earlier {
            Some(earlier) if earlier.owners == owners => retry = earlier,
            Some(earlier) => {
                retry.growths = earlier.growths + 1;
                favourite = Some(earlier.resolution.noisier(own));
            }
            None => {}
        }
        let (first, most) = match descent {
            Descent::Trusting => (retry.steps, usize::MAX),
            Descent::Doubting => {
                let whole = own.ladder().count() * LARGEST_DOUBTED.pow(2);
                (retry.sure_steps, whole / owners.len().max(1).pow(2))
            }
        };
        // What suited some of them costs no step of the ladder.
        let favourite = favourite.map(|resolution| (resolution, 0));
        self.retries.push(retry);
        for (resolution, steps) in favourite.into_iter().chain(own.ladder().zip(1..).take(most).skip(first)) {
            (self.retries[last].resolution, self.retries[last].steps) = (resolution, steps);
            if descent == Descent::Trusting && self.has_witness_against(&owners)? {
                continue;
            }
            self.retries[last].sure_steps += usize::from(steps == self.retries[last].sure_steps + 1);
            let Some(fault) = self.fault_of(&owners)? else { return Ok(true) };
            let mut suspects = self.passing(fault.near);
            suspects.retain(|owner| owners.binary_search(owner).is_ok());
            if WITNESS_RATIO * suspects.len() <= owners.len() && self.fault_of(&suspects)?.is_some() {
                self.witnesses.push(suspects);
            }
        }
        Ok(false)
    }

    /// Whether a few of some solids fail by themselves.
    fn has_witness_against(&self, owners: &[OwnerId]) -> Result<bool, Error> {
        for few in self.witnesses.iter().rev().filter(|few| WITNESS_RATIO * few.len() <= owners.len()) {
            if few.iter().all(|owner| owners.binary_search(owner).is_ok()) && self.fault_of(few)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Solids that pass at no resolution by themselves may do so with the vertices that others add.
    fn settle_with_neighbours(&mut self, culprits: &[OwnerId], near: Vec3) -> Result<bool, Error> {
        let region = self.retries.last().map_or_else(|| self.region(culprits), |retry| retry.region);
        self.settle(self.touching(&region), culprits, near, Descent::Doubting)
    }
}
