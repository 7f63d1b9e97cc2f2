//! Builds the whole arrangement of a list of solids at once. Each module is one step, in this order:
//! [`sheets`], [`cuts`], [`vertices`], [`edges`], [`loops`], [`nesting`], [`faces`], [`twins`],
//! [`radial`], [`assemble`], [`cells`]. Where the result fails its check, [`retry`] runs them again.
//!
//! Everything is computed in the first solid's frame, where the boxes of a tilted part are tight
//! and a part far from the origin keeps its digits.

mod assemble;
pub mod cells;
mod cuts;
mod edges;
pub mod excerpt;
mod faces;
mod graph;
mod indices;
mod loops;
mod nesting;
pub mod pairs;
mod radial;
mod resolutions;
pub mod retry;
mod seated;
mod sheets;
mod specks;
pub mod threads;
mod twins;
mod vertices;

use std::ops::Range;

use self::resolutions::Resolutions;
use self::retry::Retry;
use self::threads::Threads;
use crate::error::Fault;
use crate::resolution::Resolution;
use crate::shape::boundary::{Boundary, PatchIndex, Rim, SolidIndex};
use crate::watch::{Stage, Watch};
use crate::{CellularModel, Error, Frame, OwnerId, Solid, Vec3};

/// What every step works from.
#[derive(Clone, Copy)]
struct Input<'a> {
    boundary: &'a Boundary,
    sheets: &'a sheets::Sheets,
    resolutions: &'a Resolutions<'a>,
    watch: &'a Watch,
    threads: Threads,
}

impl Input<'_> {
    /// What `work` makes of each chunk of a stage's items, in order.
    fn in_chunks<T: Send>(
        self,
        stage: Stage,
        count: usize,
        work: impl Fn(Range<usize>) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        self.threads.in_chunks((self.watch, stage), (0..count, count), work)
    }

    /// For what is decided between these patches.
    #[inline]
    fn resolution_of(self, patches: &[PatchIndex]) -> Resolution {
        self.resolutions.between(patches.iter().map(|&patch| self.boundary.patches[patch].solid))
    }

    /// For a place on a rim. Without retries this reads no patch, which a large model has out of the cache.
    #[inline]
    fn resolution_on(self, rim: &Rim, point: Vec3) -> Resolution {
        if self.resolutions.is_uniform() {
            return self.resolutions.nominal;
        }
        self.resolutions.on_solid(self.boundary.patches[rim.patches[0]].solid, point)
    }
}

/// Some solids of a list, ready to be arranged.
pub struct Selection<'a> {
    /// Their places in the list, in order.
    pub owners: Vec<OwnerId>,
    list: &'a [Solid],
    frame: Frame,
    pub boundary: Boundary,
    /// Suits the size of the numbers that their faces were made from.
    pub nominal: Resolution,
}

/// The solids' faces in the working frame.
pub fn boundary_of<'a>(
    solids: impl Iterator<Item = (OwnerId, &'a Solid)>,
    frame: &Frame,
) -> Result<Boundary, Error> {
    let mut boundary = Boundary::with_room_for(solids.size_hint().0);
    for (owner, solid) in solids {
        solid
            .add_boundary(&frame.frame_to_local(&solid.frame), &mut boundary)
            .map_err(|source| Error::Shape { owner, source })?;
    }
    Ok(boundary)
}

/// The certified model in a working frame.
#[cfg(test)]
pub fn evaluate_in(
    solids: &[Solid],
    frame: Frame,
    watch: &Watch,
) -> Result<(CellularModel, Boundary), Error> {
    let all = Selection::all(solids, frame)?;
    Ok((all.evaluate(watch)?, all.boundary))
}

impl<'a> Selection<'a> {
    pub fn all(list: &'a [Solid], frame: Frame) -> Result<Selection<'a>, Error> {
        Selection::new(list, (0..list.len()).map(OwnerId::new).collect(), frame)
    }

    pub fn new(list: &'a [Solid], owners: Vec<OwnerId>, frame: Frame) -> Result<Selection<'a>, Error> {
        let boundary = boundary_of(owners.iter().map(|&owner| (owner, &list[owner.index()])), &frame)?;
        Ok(Selection::of(list, owners, frame, boundary))
    }

    pub fn of(list: &'a [Solid], owners: Vec<OwnerId>, frame: Frame, boundary: Boundary) -> Selection<'a> {
        let extent = boundary.bodies.iter().map(|body| body.magnitude).fold(0.0, f64::max);
        let nominal = Resolution::nominal(extent + frame.origin.abs().max_element());
        Selection { owners, list, frame, boundary, nominal }
    }

    /// The certified model, with the retries that it needs.
    pub fn evaluate(&self, watch: &Watch) -> Result<CellularModel, Error> {
        self.with_retries(watch).or_else(|error| retry::in_another_frame(self, error, watch))
    }

    fn with_retries(&self, watch: &Watch) -> Result<CellularModel, Error> {
        self.attempt(&[], watch).or_else(|fault| retry::recover(self, &[], fault, watch))
    }

    /// Runs every step and the self-check. The model numbers the solids from zero.
    pub fn attempt(&self, retries: &[Retry], watch: &Watch) -> Result<CellularModel, Fault> {
        self.arrange(retries, watch, |model, pairs, threads| {
            watch.begin(Stage::Cells)?;
            let mut cells = std::mem::take(&mut model.cells);
            let (filling, places) = threads.both(
                || cells::Shells::of(model).map(|shells| shells.fill(model, &mut cells, threads)),
                || model.check_geometry(&self.boundary, watch, threads),
            );
            filling?.enter(model, cells);
            watch.begin(Stage::Check)?;
            let (owner_of, count) = (|solid: SolidIndex| OwnerId::new(solid.index()), pairs.solids.len());
            let overlaps_agree =
                |chunk: Range<usize>| model.overlaps_agree((&self.boundary, &owner_of), &pairs.solids[chunk]);
            let (sums, overlaps) = threads.both(
                || model.check_on(threads, &self.boundary),
                || threads.in_chunks((watch, Stage::Check), (0..count, count), overlaps_agree).map(drop),
            );
            sums.map_err(|fault| retry::locate(model, fault)).and(places).and(overlaps)
        })
    }

    /// For a boundary with an [`excerpt`], which encloses nothing: the steps and the checks that need no cells.
    pub fn attempt_faces(&self, retries: &[Retry], watch: &Watch) -> Result<CellularModel, Fault> {
        self.arrange(retries, watch, |model, _, threads| {
            model.loops.values().try_for_each(|data| model.loop_closes(data))?;
            model.check_geometry(&self.boundary, watch, threads)
        })
    }

    fn arrange(
        &self,
        retries: &[Retry],
        watch: &Watch,
        finish: impl FnOnce(&mut CellularModel, &sheets::Pairs, Threads) -> Result<(), Fault> + Send,
    ) -> Result<CellularModel, Fault> {
        let resolutions = &Resolutions::new(self.nominal, retries, &self.owners);
        watch.begin(Stage::Sheets)?;
        let (sheets, pairs) = sheets::find(&self.boundary, resolutions, watch)?;
        let model = Threads::run(&self.boundary, &pairs.apart, |threads| {
            let input = Input { boundary: &self.boundary, sheets: &sheets, resolutions, watch, threads };
            let mut model = self.faces(input, &pairs)?;
            (model.surfaces, model.retries) = (sheets.into_surfaces(), retries.to_vec());
            finish(&mut model, &pairs, threads).map(|()| model)
        })?;
        watch.begin(Stage::Done)?;
        Ok(model)
    }

    /// A model with no cells yet, and without the surfaces, which are the sheets'.
    fn faces(&self, input: Input, pairs: &sheets::Pairs) -> Result<CellularModel, Fault> {
        let cuts = cuts::find(input, &pairs.apart)?;
        let vertices = vertices::find(input, pairs, &cuts)?;
        let graph = edges::split(input, vertices, &cuts)?;
        // Much of the first job cannot be shared, so the other threads measure meanwhile.
        let regions = || {
            let loops = loops::trace(input, &graph)?;
            let of_loop = nesting::group(input, &graph, &loops)?;
            Ok((loops, of_loop))
        };
        let ((loops, of_loop), terms) =
            input.threads.try_both(regions, || faces::measure_edges(input, &graph))?;
        let mut faces = faces::find(input, (&graph, &loops), of_loop, terms)?;
        twins::merge(input, &graph, &loops, &mut faces);
        let fans = radial::order(input, &graph, &faces, &cuts)?;

        let solids = self.owners.iter().map(|owner| self.list[owner.index()].clone()).collect();
        let mut model = CellularModel::empty(solids, self.frame, self.nominal);
        drop(cuts);
        assemble::fill(&mut model, graph, (&loops, &faces, &fans), input.threads);
        Ok(model)
    }
}
