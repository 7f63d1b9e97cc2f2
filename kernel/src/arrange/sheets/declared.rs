//! Where a solid itself says that two sheets meet.
//!
//! A blend touches its neighbour along their edge, give or take its gap. If another solid has a face on
//! that neighbour's surface, the touch must not be searched for: what would be found beside the edge
//! is only that gap. So the edges and corners of free-form faces, and loose ones, are *declared*.
//!
//! ```text
//!   =======o~~x..             o  the declared edge, end on
//!   plane       `-.  blend    x  where the surfaces happen to cross, which the edge explains
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::SheetIndex;
use crate::geometry::{Span, Surface};
use crate::resolution::{FLATTEST_BAND, RESOLUTION, Resolution, SLIGHT_CROSSING, STEEP_SLOPE};
use crate::shape::boundary::{Boundary, CornerIndex, PatchIndex, Rim};
use crate::space::tree::Tree;
use crate::{Bounds, Vec3};

/// Where a rim is read, to see how far its surfaces dip through each other.
const SHARES: [f64; 5] = [0.03, 0.27, 0.5, 0.73, 0.97];

enum Place {
    Rim(Span),
    Corner(Vec3),
}

pub struct Joint {
    place: Place,
    /// How far the surfaces may be from it, or pass through each other beside it.
    pub gap: f64,
}

/// Surfaces that are meant to be tangent and miss that by a small angle cross again, a little way on.
fn dip(span: &Span, [a, b]: [&Surface; 2]) -> f64 {
    let at = |share: f64| {
        let (point, tangent) = span.curve.evaluate(span.at_share(share));
        let (first, second) = (a.normal(point), b.normal(point));
        let (sine, across) = (first.cross(second).length(), first.cross(tangent).normalize_or_zero());
        let bend = || a.curvature(point, across) - first.dot(second) * b.curvature(point, across);
        (sine > 0.0 && sine < STEEP_SLOPE)
            .then(|| (sine * sine / bend().abs()).min(sine).min(SLIGHT_CROSSING))
    };
    SHARES.into_iter().filter_map(at).fold(0.0, f64::max)
}

impl Joint {
    pub fn nearest(&self, point: Vec3, limit: f64) -> Option<Vec3> {
        match &self.place {
            Place::Rim(span) => span.nearest(point, limit).map(|place| place.1),
            Place::Corner(corner) => Some(*corner).filter(|corner| corner.distance(point) <= limit),
        }
    }

    /// If it is a corner with no gap.
    pub fn exact_corner(&self) -> Option<Vec3> {
        match self.place {
            Place::Corner(corner) if self.gap <= RESOLUTION => Some(corner),
            _ => None,
        }
    }

    /// What the surfaces must part by, to be told apart beside it.
    pub fn depth(&self, resolution: Resolution) -> f64 {
        4.0 * self.gap + resolution.clearance()
    }

    /// Whether surfaces that meet at this sine in a point part by no more than the gap on the way here.
    pub fn explains(&self, point: Vec3, sine: f64, resolution: Resolution) -> bool {
        let depth = self.depth(resolution);
        self.nearest(point, (depth / sine).min((depth * FLATTEST_BAND).sqrt())).is_some()
    }
}

/// The lower sheet is first in each key.
#[derive(Default)]
pub struct Declared(FxHashMap<[SheetIndex; 2], Vec<Joint>>);

impl Declared {
    /// Only for the sheets that are `shared` by several solids.
    pub fn new(
        boundary: &Boundary,
        sheet_of: impl Fn(PatchIndex) -> SheetIndex,
        shared: impl FnOnce() -> Vec<bool>,
    ) -> Declared {
        let is_declared = |rim: &&Rim| {
            rim.span.has_notes()
                && (rim.span.gap() > 0.0
                    || rim.patches.iter().any(|&side| boundary.patches[side].surface.is_free()))
        };
        let mut declared = Declared::default();
        if !boundary.rims.iter().any(|rim| is_declared(&rim)) {
            return declared;
        }
        let is_shared = shared();
        let mut add = |[a, b]: [SheetIndex; 2], joint: &dyn Fn() -> Joint| {
            if a != b && (is_shared[a.index()] || is_shared[b.index()]) {
                declared.0.entry([a.min(b), a.max(b)]).or_default().push(joint());
            }
        };
        let mut gaps: FxHashMap<CornerIndex, f64> = FxHashMap::default();
        for rim in boundary.rims.iter().filter(is_declared) {
            let (sheets, surfaces) =
                (rim.patches.map(&sheet_of), rim.patches.map(|side| &boundary.patches[side].surface));
            let is_needed = sheets.iter().any(|sheet| is_shared[sheet.index()]);
            let gap = rim.span.gap().max(if is_needed { dip(&rim.span, surfaces) } else { 0.0 });
            add(sheets, &|| Joint { place: Place::Rim(rim.span.clone()), gap });
            for &corner in rim.corners.iter().flatten() {
                gaps.entry(corner).and_modify(|most| *most = most.max(gap)).or_insert(gap);
            }
        }
        let mut round: Vec<(CornerIndex, SheetIndex)> = Vec::new();
        for rim in &boundary.rims {
            let corners = rim.corners.iter().flatten().filter(|corner| gaps.contains_key(corner));
            round.extend(corners.flat_map(|&corner| rim.patches.map(|side| (corner, sheet_of(side)))));
        }
        round.sort_unstable();
        round.dedup();
        for sheets in round.chunk_by(|a, b| a.0 == b.0) {
            let corner =
                || Joint { place: Place::Corner(boundary.corners[sheets[0].0]), gap: gaps[&sheets[0].0] };
            for (place, first) in sheets.iter().enumerate() {
                sheets[..place].iter().for_each(|second| add([first.1, second.1], &corner));
            }
        }
        // A corner may lie on the rim of another solid, whose faces are then there too.
        let is_exact = |&&(corner, _): &&(CornerIndex, SheetIndex)| gaps[&corner] <= RESOLUTION;
        let free = boundary.patches.iter_enumerated().filter(|(_, patch)| patch.surface.is_free());
        let free: FxHashSet<SheetIndex> = free.map(|(index, _)| sheet_of(index)).collect();
        let tips: Vec<_> = round.iter().filter(is_exact).filter(|tip| free.contains(&tip.1)).collect();
        let tree = Tree::new(
            tips.iter().map(|tip| Bounds::around(boundary.corners[tip.0], Vec3::splat(RESOLUTION))),
        );
        for rim in boundary.rims.iter().filter(|_| !tips.is_empty()) {
            let (bounds, own) =
                (rim.span.rough_bounds(), &boundary.bodies[boundary.patches[rim.patches[0]].solid]);
            let declare = |tip: usize| {
                let (corner, sheet) = *tips[tip];
                let point = boundary.corners[corner];
                if !own.corners.contains(&corner) && rim.span.passes(point, RESOLUTION) {
                    let strangers = rim.patches.map(&sheet_of).into_iter();
                    for other in strangers.filter(|&other| round.binary_search(&(corner, other)).is_err()) {
                        add([sheet, other], &|| Joint { place: Place::Corner(point), gap: gaps[&corner] });
                    }
                }
            };
            tree.search(|other| other.overlaps(&bounds), declare);
        }
        declared
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn between(&self, [a, b]: [SheetIndex; 2]) -> &[Joint] {
        if self.is_empty() { &[] } else { self.0.get(&[a.min(b), a.max(b)]).map_or(&[], Vec::as_slice) }
    }
}
