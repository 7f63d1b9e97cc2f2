//! Finds the vertices that lie on a rim or a section.

use index_vec::{IndexSlice, IndexVec};

use super::loose::Loose;
use crate::arrange::Input;
use crate::arrange::cuts::Cut;
use crate::arrange::indices::VertexIndex;
use crate::arrange::vertices::{Origins, Vertices};
use crate::geometry::{Curve, Span};
use crate::resolution::MOST_HEALING;
use crate::shape::boundary::{PatchIndex, Rim, RimIndex};
use crate::space::sets::Sets;
use crate::space::tree::Tree;
use crate::{Bounds, Vec3};

/// A parameter, and the vertex there.
pub type Stop = (f64, VertexIndex);

/// Up to this many vertices, it is quicker to try those in a box than to prune them by the curve.
const FEW_VERTICES: usize = 256;

pub struct Locator<'a> {
    input: Input<'a>,
    points: &'a IndexSlice<VertexIndex, [Vec3]>,
    found_on: &'a Origins,
    tree: Tree,
}

/// Puts each stop at the head of its cluster, if it has one.
#[inline]
pub fn gather(stops: &mut [Stop], heads: &IndexSlice<VertexIndex, [VertexIndex]>) {
    stops.iter_mut().for_each(|stop| stop.1 = heads.get(stop.1).copied().unwrap_or(stop.1));
}

pub fn sort(stops: &mut [Stop]) {
    stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}

impl<'a> Locator<'a> {
    pub fn new(input: Input<'a>, Vertices { points, found_on, .. }: &'a Vertices) -> Self {
        Locator {
            input,
            points,
            found_on,
            tree: Tree::new(points.iter().map(|&point| Bounds::between(point, point))),
        }
    }

    /// The first vertex of each one's cluster. Empty where no retry asks for clusters.
    pub fn cluster_heads(&self) -> IndexVec<VertexIndex, VertexIndex> {
        let resolutions = self.input.resolutions;
        if resolutions.is_uniform() {
            return IndexVec::new();
        }
        let mut clusters = Sets::new(self.points.len());
        for (vertex, &point) in self.points.iter_enumerated() {
            let resolution = resolutions.near(point);
            let reach = Bounds::around(point, Vec3::splat(resolution.clearance()));
            let join = |other: usize| {
                if self.points.raw[other].distance(point) <= resolution.clearance() {
                    clusters.join(vertex.index(), other);
                }
            };
            self.tree.search(|bounds| resolution.clusters && bounds.overlaps(&reach), join);
        }
        self.points.indices().map(|vertex| VertexIndex::new(clusters.find(vertex.index()))).collect()
    }

    /// Visits the vertices in a box that may be within `margin` of a curve on two patches. The box of a
    /// slanted or a curved edge holds far more vertices than that.
    #[inline]
    fn search(
        &self,
        (curve, patches): (&Curve, [PatchIndex; 2]),
        (bounds, margin): (&Bounds, f64),
        visit: &mut dyn FnMut(VertexIndex),
    ) {
        let visit = |vertex: usize| visit(VertexIndex::new(vertex));
        let long_sides = (bounds.max - bounds.min).cmpgt(Vec3::splat(4.0 * margin)).bitmask().count_ones();
        if long_sides <= 1 || self.points.len() <= FEW_VERTICES {
            return self.tree.search(|other| other.overlaps(bounds), visit);
        }
        match curve {
            Curve::Line { origin, direction } => {
                self.tree.search(
                    |other| other.overlaps(bounds) && other.nears_line(*origin, *direction, margin),
                    visit,
                );
            }
            Curve::Circle(conic) | Curve::Ellipse(conic) => {
                let (normal, [a, b]) = (conic.normal().normalize(), [conic.u.length(), conic.v.length()]);
                let radii = [a.min(b) - margin, a.max(b) + margin];
                self.tree.search(
                    |other| other.overlaps(bounds) && other.nears_ring((conic.centre, normal), radii, margin),
                    visit,
                );
            }
            _ => {
                let surfaces = patches.map(|patch| self.input.sheets.surface_of(patch));
                self.tree.search(
                    |other| {
                        other.overlaps(bounds)
                            && surfaces.iter().all(|surface| surface.may_meet(other, margin))
                    },
                    visit,
                );
            }
        }
    }

    pub fn stops_on_rim(
        &self,
        rim: &Rim,
        corners: Option<[VertexIndex; 2]>,
        bounds: &Bounds,
        stops: &mut Vec<Stop>,
    ) {
        let span = &rim.span;
        stops.clear();
        let margin = self.input.resolutions.nominal.widest_drift() + span.gap();
        self.search((&span.curve, rim.patches), (bounds, margin), &mut |vertex| {
            if !corners.is_some_and(|corners| corners.contains(&vertex)) {
                let point = self.points[vertex];
                let reach = self.input.resolution_on(rim, point).reach();
                stops.extend(span.locate(point, reach).map(|t| (t, vertex)));
            }
        });
        sort(stops);
        if let Some([first, last]) = corners {
            stops.insert(0, (span.range[0], first));
            stops.push((span.range[1], last));
        }
    }

    /// The stops of a rim that lies on the sheet of another solid's loose rim, if that gives it more.
    pub fn with_loose_stops(
        &self,
        loose: &Loose,
        (index, vertices): (RimIndex, &Vertices),
        stops: &[Stop],
    ) -> Option<Vec<Stop>> {
        let Input { boundary, resolutions, .. } = self.input;
        let (rim, bounds) = (&boundary.rims[index], vertices.rim_bounds[index].padded(MOST_HEALING));
        let (mut all, place) = (stops.to_vec(), (rim.patches, &bounds, resolutions.nominal));
        loose.add_stops((self.input, self.points), place, (&rim.span, &[]), &mut all).then_some(())?;
        let corners =
            &vertices.of_corner[boundary.bodies[boundary.patches[rim.patches[0]].solid].corners.clone()];
        let is_inside = |stop: &Stop| rim.span.closed || !rim.span.range.contains(&stop.0);
        let mut more = all.split_off(stops.len());
        more.retain(|stop| is_inside(stop) && !corners.raw.contains(&stop.1));
        all.extend(&more);
        sort(&mut all);
        (!more.is_empty()).then_some(all)
    }

    pub fn stops_on_section(&self, cut: &Cut, span: &Span, stops: &mut Vec<Stop>) {
        let resolution = cut.resolution;
        let bounds = span.rough_bounds().padded(resolution.widest_drift()).intersection(cut.bounds);
        let ends = (!span.closed).then(|| {
            [
                (span.range[0], span.curve.point(span.range[0])),
                (span.range[1], span.curve.point(span.range[1])),
            ]
        });
        let [a, b] = cut.patches.map(|patch| self.input.sheets.surface_of(patch));
        // That can happen beside a singular point.
        let is_on_another_branch = |point: Vec3, distance: f64| {
            cut.section.curves.iter().any(|other| other.passes(point, 0.5 * distance))
        };
        // Where the surfaces cross at a shallow angle, rounding alone parts a vertex from the curve.
        let has_drifted = |vertex: VertexIndex, distance: f64| {
            let origin = (vertex, cut.patches.map(|patch| self.input.sheets.of_patch[patch]));
            let point = self.points[vertex];
            let ((from_a, normal_a), (from_b, normal_b)) = (a.probe(point), b.probe(point));
            from_a.abs().max(from_b.abs()) <= resolution.drift(1.0)
                && distance <= resolution.drift(normal_a.cross(normal_b).length())
                && (resolution.gathers_strays || self.found_on.contains(&origin))
                && !is_on_another_branch(point, distance)
        };
        stops.clear();
        self.search((&span.curve, cut.patches), (&bounds, resolution.widest_drift()), &mut |vertex| {
            let (point, count) = (self.points[vertex], stops.len());
            for end in ends.as_ref().map_or(&[][..], |ends| ends) {
                if end.1.distance_squared(point) <= resolution.length * resolution.length {
                    stops.push((end.0, vertex));
                }
            }
            if stops.len() == count
                && let Some((t, distance)) = span.curve.locate(point, resolution.widest_drift())
                && (distance <= resolution.reach() || (!cut.section.tangent && has_drifted(vertex, distance)))
            {
                stops.extend(span.admit(t).map(|t| (t, vertex)));
            }
        });
        sort(stops);
    }
}
