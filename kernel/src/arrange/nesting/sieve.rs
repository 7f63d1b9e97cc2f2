//! Finds the edges of one sheet that a path may cross.

use glam::DVec2;

use crate::Bounds;
use crate::arrange::indices::TraceIndex;
use crate::geometry::cast::{Heading, Path};
use crate::geometry::{Span, Surface};
use crate::space::tree::Tree;

/// Up to this many edges on a sheet, a path is quickest tried against each.
const FEW_EDGES: usize = 8;
/// Up to this many on a plane, and on a curved sheet, it is quicker to run through their boxes than to build a tree.
const MANY_EDGES: [usize; 2] = [1500, 200];

pub enum Sieve {
    All,
    /// On a plane, the least and the greatest of each coordinate.
    Ranges(Vec<[DVec2; 2]>),
    Boxes(Vec<Bounds>),
    Tree(Tree),
}

impl Sieve {
    pub fn new<'a>(surface: &Surface, spans: impl ExactSizeIterator<Item = &'a Span>, margin: f64) -> Sieve {
        let (count, frame) = (spans.len(), &surface.frame);
        let boxes = spans.map(|span| span.rough_bounds().padded(span.gap() + margin));
        let range = |bounds: Bounds| {
            let (centre, half) = (bounds.centre() - frame.origin, 0.5 * (bounds.max - bounds.min));
            let middle = DVec2::new(centre.dot(frame.x), centre.dot(frame.y));
            let half = DVec2::new(half.dot(frame.x.abs()), half.dot(frame.y.abs()));
            [middle - half, middle + half]
        };
        match surface.is_plane() {
            _ if count <= FEW_EDGES || surface.is_free() => Sieve::All,
            true if count <= MANY_EDGES[0] => Sieve::Ranges(boxes.map(range).collect()),
            false if count <= MANY_EDGES[1] => Sieve::Boxes(boxes.collect()),
            _ => Sieve::Tree(Tree::new(boxes)),
        }
    }

    pub fn select(&self, path: &Path, traces: &[TraceIndex], near: &mut Vec<TraceIndex>) {
        near.clear();
        match self {
            Sieve::All => near.extend_from_slice(traces),
            Sieve::Ranges(ranges) => {
                let (axis, level) = (usize::from(path.heading == Heading::Parallel), path.level());
                for (&trace, [low, high]) in traces.iter().zip(ranges) {
                    if low[axis] <= level && level <= high[axis] {
                        near.push(trace);
                    }
                }
            }
            Sieve::Boxes(boxes) => {
                near.extend(traces.iter().zip(boxes).filter(|own| path.may_cross(own.1)).map(|own| own.0))
            }
            Sieve::Tree(tree) => {
                tree.search(|bounds| path.may_cross(bounds), |place| near.push(traces[place]))
            }
        }
    }
}
