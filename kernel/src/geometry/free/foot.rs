//! The point of a free-form surface that is nearest to another.

use glam::DVec2;
use smallvec::SmallVec;

use super::Free;
use super::net::Jet;
use crate::resolution::{GOOD_FIT, STANDSTILL, rounding};
use crate::{Bounds, Vec3};

const STEPS: usize = 32;
const HALVINGS: usize = 8;
/// The longest step in the chart.
const STRIDE: f64 = 1.0;
/// A point that is further off, as a share of the surface's size, needs the curvature to be reached quickly.
const FAR: f64 = 1e-5;
/// What a length in the margin counts for, where the margin comes close to the surface itself.
const MARGIN_PENALTY: f64 = 0.1;
/// A cell is passed over unless it may hold a point that is nearer than this share of the best distance.
const GAIN: f64 = 0.98;

#[derive(Clone, Copy, Debug)]
pub struct Foot {
    /// Within one period.
    pub at: DVec2,
    pub jet: Jet,
    pub normal: Vec3,
    /// Of the point over the tangent plane.
    pub height: f64,
    /// How far the point is from the normal. Next to nothing, unless it is beyond the margins.
    pub aside: f64,
}

impl Foot {
    /// Negative behind the surface.
    pub fn distance(&self) -> f64 {
        (self.height * self.height + self.aside * self.aside).sqrt().copysign(self.height)
    }
}

impl Free {
    /// The size of its rounding errors, at a point.
    #[inline]
    pub fn floor(&self, point: Vec3) -> f64 {
        8.0 * rounding(point.abs().max_element() + self.bounds.magnitude())
    }

    /// Where Newton's method goes from a place, to come nearer to a point. It stays within the margins.
    #[inline]
    pub fn towards(&self, at: DVec2, jet: &Jet, point: Vec3) -> DVec2 {
        let ([u, v], offset, [low, high]) = (jet.slopes, point - jet.point, self.limits());
        let pull = DVec2::new(offset.dot(u), offset.dot(v));
        let flat = [u.length_squared(), u.dot(v), v.length_squared()];
        let bent: [f64; 3] = std::array::from_fn(|k| flat[k] - offset.dot(jet.bends[k]));
        let determinant = |[a, b, c]: [f64; 3]| a * c - b * b;
        // Beyond a centre of curvature the bends would lead to the furthest point.
        let [a, b, c] =
            if bent[0] > 0.0 && determinant(bent) > 0.01 * determinant(flat) { bent } else { flat };
        let least = STANDSTILL * STANDSTILL * (a + c);
        let (a, c) = (a + least + STANDSTILL * STANDSTILL * a, c + least + STANDSTILL * STANDSTILL * c);
        let step =
            DVec2::new(c * pull.x - b * pull.y, a * pull.y - b * pull.x) / (a * c - b * b).max(least * least);
        let (room_below, room_above) =
            ((low - at).max(DVec2::splat(-STRIDE)), (high - at).min(DVec2::splat(STRIDE)));
        let mut kept = step.max(room_below).min(room_above);
        // Where one coordinate is held back, the other makes the best of that.
        if kept.x != step.x {
            kept.y = ((pull.y - b * kept.x) / c).max(room_below.y).min(room_above.y);
        }
        if kept.y != step.y {
            kept.x = ((pull.x - b * kept.y) / a).max(room_below.x).min(room_above.x);
        }
        if kept.is_finite() { at + kept } else { at }
    }

    #[inline]
    pub fn foot_at(&self, at: DVec2, jet: Jet, point: Vec3) -> Foot {
        let (normal, offset) = (self.normal(at, &jet), point - jet.point);
        let height = offset.dot(normal);
        Foot { at: self.wrapped(at), jet, normal, height, aside: (offset - normal * height).length() }
    }

    /// The nearest point that can be reached downhill from a place.
    pub fn foot_from(&self, point: Vec3, mut at: DVec2) -> Foot {
        let (floor, mut jet) = (self.floor(point), self.jet(at, false));
        'search: for _ in 0..STEPS {
            let mut next = self.towards(at, &jet, point);
            let (distance, stride) = (jet.point.distance(point), jet.along(next - at).length());
            if stride <= floor {
                break;
            }
            let is_far = distance - stride > FAR * self.size();
            for _ in 0..HALVINGS {
                let there = self.jet(next, is_far);
                if there.point.distance(point) <= distance + floor {
                    (at, jet) = (next, there);
                    continue 'search;
                }
                next = at + 0.4 * (next - at);
            }
            break;
        }
        self.foot_at(at, jet, point)
    }

    /// The nearest point of all. Of two that are about equally near, either may come.
    pub fn foot(&self, point: Vec3) -> Foot {
        let place = Bounds::between(point, point);
        let mut best: Option<(f64, Foot)> = None;
        let mut pending: SmallVec<[(f64, u32); 32]> = smallvec::smallvec![(0.0, 0)];
        while let Some((least, index)) = pending.pop() {
            let is_worth = |least: f64| best.as_ref().is_none_or(|best| least + GOOD_FIT < GAIN * best.0);
            let branch = &self.tree[index as usize];
            if !is_worth(least) {
                continue;
            }
            if !branch.is_leaf {
                let entry = |index: u32| (self.tree[index as usize].bounds.distance(&place), index);
                let (first, second) = (entry(index + 1), entry(branch.link));
                pending.extend(if first.0 < second.0 { [second, first] } else { [first, second] });
                continue;
            }
            let is_known = best.as_ref().is_some_and(|(_, foot)| {
                self.index_at(foot.at) == branch.link as usize && foot.aside <= GOOD_FIT
            });
            let cell = &self.cells[branch.link as usize];
            if !is_known && is_worth(cell.hull.distance(point)) {
                let foot = self.foot_from(point, cell.middle());
                let score =
                    foot.distance().abs() + MARGIN_PENALTY * foot.jet.along(self.overhang(foot.at)).length();
                best = best.filter(|best| best.0 <= score).or(Some((score, foot)));
            }
        }
        best.map_or_else(|| self.foot_from(point, self.cells[0].middle()), |best| best.1)
    }
}
