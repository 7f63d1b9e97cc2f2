//! Builds the whole arrangement of a list of solids at once. Each module is one step, in this order:
//! [`sheets`], [`cuts`], [`vertices`], [`edges`], [`loops`], [`nesting`], [`faces`], [`twins`],
//! [`radial`], [`assemble`], [`cells`].
//!
//! Everything is computed in the first solid's frame, where the boxes of a tilted part are tight
//! and a part far from the origin keeps its digits.

mod assemble;
pub mod cells;
mod cuts;
mod edges;
mod faces;
mod loops;
mod nesting;
mod radial;
mod sheets;
mod twins;
mod vertices;

use crate::error::Fault;
use crate::resolution::Resolution;
use crate::shape::boundary::Boundary;
use crate::{CellularModel, Error, Frame, OwnerId, Solid};

/// What every step works from.
#[derive(Clone, Copy)]
struct Input<'a> {
    boundary: &'a Boundary,
    sheets: &'a sheets::Sheets,
    resolution: Resolution,
}

/// The solids' faces in the working frame, and the size of the numbers that they were made from.
pub fn boundary_of<'a>(
    solids: impl Iterator<Item = (OwnerId, &'a Solid)>,
    frame: &Frame,
) -> Result<(Boundary, f64), Error> {
    let mut boundary = Boundary::with_room_for(solids.size_hint().0);
    for (owner, solid) in solids {
        solid
            .add_boundary(&frame.frame_to_local(&solid.frame), &mut boundary)
            .map_err(|source| Error::Shape { owner, source })?;
    }
    let largest =
        |patch: &crate::shape::patch::Patch| patch.bounds.magnitude().max(patch.surface.magnitude());
    let extent = boundary.patches.iter().map(largest).fold(0.0, f64::max);
    Ok((boundary, extent + frame.origin.abs().max_element()))
}

/// The model in a working frame, at the first resolution that certifies it.
pub fn evaluate_in(solids: &[Solid], frame: Frame) -> Result<(CellularModel, Boundary), Error> {
    let (boundary, magnitude) = boundary_of((0..solids.len()).map(OwnerId::new).zip(solids), &frame)?;
    let nominal = Resolution::nominal(magnitude);
    let retry = |resolution| attempt(solids, frame, &boundary, resolution).ok();
    let fault = match attempt(solids, frame, &boundary, nominal)
        .or_else(|fault| Resolution::retries(magnitude).find_map(retry).ok_or(fault))
    {
        Ok(model) => return Ok((model, boundary)),
        Err(fault) => fault,
    };
    let is_involved = |&index: &usize| {
        fault.owner == Some(OwnerId::new(index))
            || boundary.bodies[index].bounds.padded(nominal.clearance()).contains(fault.near)
    };
    Err(Error::Uncertified {
        check: fault.check.to_string(),
        owners: (0..solids.len()).filter(is_involved).map(OwnerId::new).collect(),
        near: frame.to_world(fault.near),
    })
}

pub fn attempt(
    solids: &[Solid],
    frame: Frame,
    boundary: &Boundary,
    resolution: Resolution,
) -> Result<CellularModel, Fault> {
    let (sheets, pairs) = sheets::find(boundary, resolution)?;
    let input = Input { boundary, sheets: &sheets, resolution };
    let cuts = cuts::find(input, &pairs.apart)?;
    let vertices = vertices::find(input, &pairs, &cuts);
    let graph = edges::split(input, vertices, &cuts)?;
    let loops = loops::trace(input, &graph);
    let face_of_loop = nesting::group(input, &graph, &loops)?;
    let mut faces = faces::describe(input, &graph, &loops, face_of_loop);
    twins::merge(input, &graph, &loops, &mut faces);
    let fans = radial::order(input, &graph, &faces);
    let mut model = assemble::model((solids, frame), input, graph, &loops, &faces, &fans);
    cells::fill(&mut model)?;
    model.check(boundary, (0..solids.len()).map(OwnerId::new))?;
    model.overlaps_agree(boundary, &pairs.solids)?;
    Ok(model)
}
