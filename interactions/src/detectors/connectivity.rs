//! Disconnection and closure: the two classes that depend on the whole part.

use std::collections::{HashMap, HashSet};

use cellform_features::InteractionClass::{Closure, Disconnection};
use cellform_features::{Feature, Part};
use cellform_kernel::{Cell, CellId, CellularModel};

use super::Subject;
use crate::blame::makers;
use crate::interaction::Interaction;
use crate::skin::cells_of;
use crate::tolerance::VOLUME_SHARE;

/// Lumps or voids, with the features that shape their walls.
struct Regions<'a> {
    region_of: HashMap<CellId, usize>,
    /// For each region, the makers of the cells across its boundary.
    neighbours: Vec<Vec<Feature<'a>>>,
}

impl<'a> Regions<'a> {
    fn new(part: Part<'a>, model: &'a CellularModel, regions: &[Vec<CellId>]) -> Regions<'a> {
        let neighbours = |cells: &Vec<CellId>| {
            let faces = cells.iter().filter_map(|&id| model.cell(id)).flat_map(|cell| cell.faces());
            let across =
                faces.filter(|(face, _)| face.is_boundary()).map(|(face, side)| face.cell(side.opposite()));
            let mut features: Vec<Feature> = across.flat_map(|cell| makers(part, cell)).collect();
            features.sort_unstable_by_key(|feature| feature.id().index());
            features.dedup_by_key(|feature| feature.id());
            features
        };
        Regions {
            region_of: regions
                .iter()
                .enumerate()
                .flat_map(|(k, cells)| cells.iter().map(move |&id| (id, k)))
                .collect(),
            neighbours: regions.iter().map(neighbours).collect(),
        }
    }

    /// The subject's cells that lie in a region for which `counts` holds, and those regions.
    fn holding(
        &self,
        subject: &Subject<'_, 'a>,
        counts: impl Fn(usize) -> bool,
    ) -> (Vec<Cell<'a>>, Vec<usize>) {
        let (cells, mut regions): (Vec<Cell>, Vec<usize>) = cells_of(subject.feature, subject.model)
            .filter_map(|cell| Some((cell, *self.region_of.get(&cell.id())?)))
            .filter(|&(_, region)| counts(region))
            .unzip();
        regions.sort_unstable();
        regions.dedup();
        (cells, regions)
    }
}

pub(super) struct Lumps<'a> {
    regions: Regions<'a>,
    main: usize,
}

impl<'a> Lumps<'a> {
    /// `None` while the part is in one piece.
    pub fn new(part: Part<'a>, model: &'a CellularModel) -> Option<Lumps<'a>> {
        let lumps = model.lumps();
        if lumps.len() < 2 {
            return None;
        }
        let mut regions = Regions::new(part, model, &lumps);
        // A feature that borders two lumps parts them. One that merely lies in a stray lump does not.
        let mut seen = HashSet::new();
        let parting: HashSet<_> = regions
            .neighbours
            .iter()
            .flatten()
            .map(|feature| feature.id())
            .filter(|&id| !seen.insert(id))
            .collect();
        for features in &mut regions.neighbours {
            if features.iter().any(|feature| parting.contains(&feature.id())) {
                features.retain(|feature| parting.contains(&feature.id()));
            }
        }
        Some(Lumps { regions, main: main_lump(part, model, &lumps) })
    }

    /// Material of an additive feature lies outside the main lump.
    pub fn disconnection(&self, subject: &Subject<'_, 'a>) -> Option<Interaction> {
        if !subject.looks_for(Disconnection) {
            return None;
        }
        let (cells, lumps) = self.regions.holding(subject, |lump| lump != self.main);
        let mut blame = subject.blame();
        blame.add(lumps.into_iter().flat_map(|lump| self.regions.neighbours[lump].iter().copied()));
        (!cells.is_empty()).then(|| subject.in_cells(Disconnection, &cells, blame))
    }
}

/// The lump with most of the base. Between equal halves the larger lump wins, not rounding error.
fn main_lump(part: Part, model: &CellularModel, lumps: &[Vec<CellId>]) -> usize {
    let base = part.base();
    let volumes = |lump: &Vec<CellId>| {
        lump.iter().filter_map(|&id| model.cell(id)).fold([0.0; 2], |[of_base, all], cell| {
            let in_base = cell.owners().iter().any(|&owner| base.owns(owner));
            [if in_base { of_base + cell.volume() } else { of_base }, all + cell.volume()]
        })
    };
    let exceeds = |a: f64, b: f64| a > b * (1.0 + VOLUME_SHARE);
    let is_larger =
        |a: [f64; 2], b: [f64; 2]| exceeds(a[0], b[0]) || (!exceeds(b[0], a[0]) && exceeds(a[1], b[1]));
    let ranked = lumps.iter().map(volumes).enumerate();
    ranked.reduce(|best, next| if is_larger(next.1, best.1) { next } else { best }).map_or(0, |(k, _)| k)
}

pub(super) struct Voids<'a> {
    regions: Regions<'a>,
    /// For each void, the features that cover openings of the features in it.
    lids: Vec<Vec<Feature<'a>>>,
}

impl<'a> Voids<'a> {
    /// `None` if there is no void.
    pub fn new(part: Part<'a>, model: &'a CellularModel) -> Option<Voids<'a>> {
        let voids = Some(model.voids()).filter(|voids| !voids.is_empty())?;
        let lids = |cells: &Vec<CellId>| {
            let faces = cells.iter().filter_map(|&id| model.cell(id)).flat_map(|cell| cell.faces());
            let shut = faces.filter(|&(face, side)| {
                let mut entrances = face.sources().iter().filter(|source| source.inside == side);
                face.is_boundary()
                    && entrances.any(|source| part.face_of(source.owner, source.face).is_opening())
            });
            let mut lids: Vec<Feature> =
                shut.flat_map(|(face, side)| makers(part, face.cell(side.opposite()))).collect();
            lids.sort_unstable_by_key(|feature| feature.id().index());
            lids.dedup_by_key(|feature| feature.id());
            lids
        };
        Some(Voids { regions: Regions::new(part, model, &voids), lids: voids.iter().map(lids).collect() })
    }

    /// Empty space of a subtractive feature cannot be reached from outside.
    pub fn closure(&self, subject: &Subject<'_, 'a>) -> Option<Interaction> {
        if !subject.looks_for(Closure) {
            return None;
        }
        let (cells, voids) = self.regions.holding(subject, |_| true);
        let mut blame = subject.blame();
        for void in voids {
            let lids = &self.lids[void];
            blame.add(if lids.is_empty() { &self.regions.neighbours[void] } else { lids }.iter().copied());
        }
        (!cells.is_empty()).then(|| subject.in_cells(Closure, &cells, blame))
    }
}
