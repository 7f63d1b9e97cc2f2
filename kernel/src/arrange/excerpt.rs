//! Some faces of a solid, without the rest.
//!
//! Where a rim has a face on one side only, a *ghost* stands on the other: a copy of that face's
//! patch which covers nothing and is paired with nothing. Every rim then has two patches, as the
//! steps expect.
//!
//! ```text
//!      . . . . . . . . . . . . . . .
//!      .   +-------------------+   .     An edit near the hole takes the top's outline and that
//!      .   |  (o)    .     .   |   .     hole, but not the far ones. The walls come too, and
//!      .   +-------------------+   .     their other rims end in ghosts.
//! ```

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::geometry::Form;
use crate::model::index::binds;
use crate::resolution::MOST_HEALING;
use crate::shape::boundary::{Boundary, CornerIndex, PatchIndex, Rim, RimIndex, SolidIndex};
use crate::shape::patch::{Patch, Trim};
use crate::space::groups::Groups;
use crate::space::sets::Sets;
use crate::space::sorted::tidy;
use crate::space::tree::Tree;
use crate::space::{index_types, indices};
use crate::{Bounds, Error, Frame, OwnerId, Solid};

index_types! {
    IslandIndex;
}

/// What to take from the boundary of one solid.
#[derive(Default)]
pub struct Excerpt {
    pub patches: Vec<PatchIndex>,
    /// Each rim with a patch that has it.
    pub uses: Vec<(RimIndex, PatchIndex)>,
    /// Those at which no rim need end.
    pub corners: Vec<CornerIndex>,
}

impl Excerpt {
    /// Adds it to `boundary`, as the faces of the solid that is open there.
    pub fn add(mut self, whole: &Boundary, boundary: &mut Boundary) {
        tidy(&mut self.patches);
        tidy(&mut self.uses);
        self.corners.extend(self.uses.iter().filter_map(|&(rim, _)| whole.rims[rim].corners).flatten());
        tidy(&mut self.corners);
        let (first_patch, first_corner) = (boundary.patches.next_idx(), boundary.corners.next_idx());
        boundary.corners.extend(self.corners.iter().map(|&corner| whole.corners[corner]));
        let corner_of =
            |corner: CornerIndex| first_corner + self.corners.partition_point(|&other| other < corner);
        let place_of = |patch: PatchIndex| self.patches.partition_point(|&other| other < patch);

        // A rim stays with the patch that is in charge of it, if that has it here.
        let charge = |uses: &[(RimIndex, PatchIndex)]| {
            let &(rim, patch) =
                uses.iter().find(|(rim, patch)| whole.patches[*patch].rims.contains(rim)).unwrap_or(&uses[0]);
            (PatchIndex::new(place_of(patch)), rim)
        };
        let charges: Vec<_> = self.uses.chunk_by(|a, b| a.0 == b.0).map(charge).collect();
        let charges: Groups<PatchIndex, RimIndex> =
            Groups::collect(self.patches.len(), charges.iter().copied());
        let (solid, mut haunted) = (boundary.bodies.next_idx(), Vec::new());
        for (place, &patch) in self.patches.iter().enumerate() {
            let (first_rim, ghost) =
                (boundary.rims.next_idx(), first_patch + self.patches.len() + haunted.len());
            for &index in &charges[PatchIndex::new(place)] {
                let rim = &whole.rims[index];
                let has_it = |side: PatchIndex| self.uses.binary_search(&(index, side)).is_ok();
                let patches =
                    rim.patches.map(|side| if has_it(side) { first_patch + place_of(side) } else { ghost });
                let corners = rim.corners.map(|corners| corners.map(corner_of));
                boundary.rims.push(Rim { patches, corners, ..rim.clone() });
            }
            haunted.extend(
                boundary.rims[first_rim..].iter().any(|rim| rim.patches.contains(&ghost)).then_some(patch),
            );
            let rims = first_rim..boundary.rims.next_idx();
            boundary.patches.push(Patch { solid, rims, ..whole.patches[patch].clone() });
        }
        let none = boundary.rims.next_idx();
        let ghost = |patch: PatchIndex| Patch {
            solid,
            face: Patch::GHOST,
            trim: Trim::Rectangle(DVec2::ZERO),
            rims: none..none,
            ..whole.patches[patch].clone()
        };
        boundary.patches.extend(haunted.into_iter().map(ghost));
    }
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    /// A patch, and one of its connected sets of rims.
    Island(PatchIndex, IslandIndex),
    Corner(CornerIndex),
}

/// The boundary of a large solid in a working frame, indexed as the loops of a model are: a face that
/// meets a box has all its rims within reach of it, except for holes that lie clear of the box.
#[derive(Debug)]
pub struct Catalogue {
    solid: Solid,
    frame: Frame,
    whole: Boundary,
    islands: Groups<IslandIndex, RimIndex>,
    entries: Vec<Entry>,
    tree: Tree,
}

impl Catalogue {
    pub fn new((owner, solid): (OwnerId, &Solid), frame: Frame) -> Result<Catalogue, Error> {
        let whole = super::boundary_of([(owner, solid)].into_iter(), &frame)?;
        let uses =
            whole.rims.iter_enumerated().flat_map(|(index, rim)| rim.patches.map(|patch| (patch, index)));
        let rims = Groups::collect(whole.patches.len(), uses);
        let (mut islands, mut entries) = (Groups::with_capacity(2 * whole.rims.len()), Vec::new());
        for (index, patch) in whole.patches.iter_enumerated() {
            let own = islands_of(&whole, patch, &rims[index]);
            for island in indices(0..own.len()).map(|place| &own[place]) {
                let tight = |&rim: &RimIndex| {
                    let span = &whole.rims[rim].span;
                    Bounds::from_extents(|axis| span.extent(axis)).padded(span.gap())
                };
                let reach =
                    (own.len() > 1).then(|| island.iter().map(tight).fold(Bounds::EMPTY, Bounds::union));
                let reach = reach.filter(|reach| !binds(&patch.surface, reach)).unwrap_or(patch.bounds);
                entries.push((reach, Entry::Island(index, IslandIndex::new(islands.len()))));
                island.iter().for_each(|&rim| islands.push(rim));
                islands.close();
            }
        }
        let corners = whole.corners.iter_enumerated();
        entries.extend(corners.map(|(index, &point)| (Bounds::between(point, point), Entry::Corner(index))));
        let tree = Tree::new(entries.iter().map(|entry| entry.0));
        let entries = entries.into_iter().map(|entry| entry.1).collect();
        Ok(Catalogue { solid: solid.clone(), frame, whole, islands, entries, tree })
    }

    pub fn is_of(&self, solid: &Solid, frame: &Frame) -> bool {
        (&self.solid, &self.frame) == (solid, frame)
    }

    /// Adds the solid to a boundary, complete wherever it meets one of some boxes.
    pub fn add_within(&self, boxes: &Tree, boundary: &mut Boundary) {
        let mut excerpt = Excerpt::default();
        // The box of a slanted or a curved face holds much that its surface does not come near.
        let is_met = |patch: &Patch| {
            let reach = patch.bounds.padded(MOST_HEALING);
            boxes.any(|bounds| bounds.overlaps(&reach) && patch.surface.may_meet(bounds, MOST_HEALING))
        };
        let take = |place: usize| match self.entries[place] {
            Entry::Island(patch, _) if !is_met(&self.whole.patches[patch]) => {}
            Entry::Island(patch, island) => {
                excerpt.patches.push(patch);
                excerpt.uses.extend(self.islands[island].iter().map(|&rim| (rim, patch)));
            }
            Entry::Corner(corner) => excerpt.corners.push(corner),
        };
        self.tree.search(|reach| boxes.overlaps(reach), take);
        excerpt.add(&self.whole, boundary);
        let body = self.whole.bodies[SolidIndex::new(0)].clone();
        // An excerpt of no faces would have no box.
        boundary.close_solid(body.volume, None);
        boundary.bodies.last_mut().into_iter().for_each(|own| own.bounds = body.bounds);
    }
}

/// Never none. Where holes cannot be told by their boxes, all the rims are one island.
fn islands_of(whole: &Boundary, patch: &Patch, rims: &[RimIndex]) -> Groups<IslandIndex, RimIndex> {
    if rims.is_empty() || !matches!(patch.surface.form, Form::Plane | Form::Ruled { .. }) {
        return Groups::collect(1, rims.iter().map(|&rim| (IslandIndex::new(0), rim)));
    }
    let (mut sets, mut first_at) = (Sets::new(rims.len()), FxHashMap::default());
    for (place, &rim) in rims.iter().enumerate() {
        for corner in whole.rims[rim].corners.into_iter().flatten() {
            sets.join(place, *first_at.entry(corner).or_insert(place));
        }
    }
    let (labels, count) = sets.into_labels();
    Groups::collect(count, labels.iter().map(|&label| IslandIndex::from_raw(label)).zip(rims.iter().copied()))
}
