//! Brings curves to the vertices of loose rims.
//!
//! A loose rim is only near its faces, so a surface that cuts it meets those faces a little beside the
//! new vertex. The vertex *counts* as on both faces, and the nearest place of each section stands for it.
//!
//! ```text
//!   ------.  o  .------      o  the vertex, on the rim and on the cutting surface
//!   section     section      The ends of the sections carry their distance from it as a gap.
//! ```

use index_vec::IndexSlice;
use rustc_hash::FxHashMap;

use super::stops::Stop;
use crate::arrange::Input;
use crate::arrange::graph::Piece;
use crate::arrange::indices::{SheetIndex, VertexIndex};
use crate::geometry::Span;
use crate::resolution::{FLATTEST_BAND, Resolution};
use crate::shape::boundary::PatchIndex;
use crate::{Bounds, Vec3};

/// The vertices that count as on each sheet, in order.
#[derive(Default)]
pub struct Loose(FxHashMap<SheetIndex, Vec<VertexIndex>>);

impl Loose {
    pub fn new<'a>(rims: impl Iterator<Item = ([SheetIndex; 2], &'a [Stop])>) -> Loose {
        let mut loose = Loose::default();
        for (sheets, stops) in rims {
            for sheet in sheets {
                loose.0.entry(sheet).or_default().extend(stops.iter().map(|stop| stop.1));
            }
        }
        loose.0.values_mut().for_each(crate::space::sorted::tidy);
        loose
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds the stops of one of the `curves` in which two patches meet. Returns whether there were any.
    pub fn add_stops(
        &self,
        (input, points): (Input, &IndexSlice<VertexIndex, [Vec3]>),
        (patches, bounds, resolution): ([PatchIndex; 2], &Bounds, Resolution),
        (span, curves): (&Span, &[Span]),
        stops: &mut Vec<Stop>,
    ) -> bool {
        let listed =
            patches.map(|patch| self.0.get(&input.sheets.of_patch[patch]).map_or(&[][..], Vec::as_slice));
        let ([a, b], before) = (patches.map(|patch| input.sheets.surface_of(patch)), stops.len());
        for (own, &vertex) in (0..2).flat_map(|own| listed[own].iter().map(move |vertex| (own, vertex))) {
            let point = points[vertex];
            let is_on_other = || {
                listed[1 - own].binary_search(&vertex).is_ok()
                    || [b, a][own].distance(point).abs() <= resolution.reach()
            };
            if !bounds.contains(point) || stops.iter().any(|stop| stop.1 == vertex) || !is_on_other() {
                continue;
            }
            let off = a.distance(point).abs() + b.distance(point).abs() + resolution.length;
            let limit = (4.0 * off / a.sine_with(b, point)).min((off * FLATTEST_BAND).sqrt());
            let Some((t, nearest)) = span.nearest(point, limit) else { continue };
            let is_nearer = |other: &Span| other.passes(point, 0.5 * nearest.distance(point));
            stops.extend((!curves.iter().any(is_nearer)).then_some((t, vertex)));
        }
        stops.len() > before
    }
}

/// Makes a piece carry the distance of its ends from their vertices.
pub fn note_gap(piece: &mut Piece, points: &IndexSlice<VertexIndex, [Vec3]>, resolution: Resolution) {
    for (vertex, t) in piece.ends.into_iter().flatten().zip(piece.span.range) {
        let miss = piece.span.curve.point(t).distance(points[vertex]);
        if miss > resolution.reach() {
            piece.span.widen_gap(miss);
        }
    }
}
