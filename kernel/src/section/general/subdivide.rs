//! Seeds on every branch of a free-form surface's section.
//!
//! Cells are halved until each is *clear* of the other surface, or *monotone*: the distance from that
//! surface rises all over it along `u` or along `v`. Both follow from the control points. A closed
//! loop surrounds a place where the distance is stationary, so that place is in a clear cell, which is
//! inside the loop with all its corners. However small the loop is, the signs at corners then show it.
//!
//! ```text
//!   +------+---+---+
//!   |    .-s-. | m |     c  clear       s  a seed, on a border whose ends
//!   | m s +-+-s+---+     m  monotone       are on different sides
//!   |   | |c| s| m |
//!   +---`-s-s-'+---+
//! ```
//!
//! Round a tangency the halving never ends, and the pair is refused unless it has an excuse. All this
//! is decided at the nominal resolution, so no retry is tried.

use glam::DVec2;

use crate::error::{Check, Fault};
use crate::geometry::Surface;
use crate::geometry::free::Free;
use crate::geometry::free::cell::{Cell, Hull};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::{GOOD_FIT, NOMINAL_CLEARANCE, RESOLUTION, SMALLEST_CELL};
use crate::section::{Excuses, Zone};
use crate::{Frame, Vec3};

/// The most cells, or pairs of them, to look at.
const BUDGET: usize = 1 << 18;
const MOST_HALVINGS: usize = 120;
/// In radians. Where the surfaces and the angle between them stay within this, a cell may be at a tangency.
const FLAT: f64 = 0.5;
/// A cell that is left to a declared edge covers no more of the chart than this.
const WIDEST_DECLARED: f64 = 1.6;
/// Along each side of such a cell, to see that it stays on one side of the other surface.
const DECLARED_SAMPLES: u8 = 4;
/// Two cells are compared when neither is more than this many times the other's size.
const SIZE_RATIO: f64 = 4.0;

/// The signed distance from the other surface and its gradient, and whether the nearest point is within its borders.
type Gauge<'a> = &'a dyn Fn(Vec3) -> (f64, Vec3, bool);

/// It works in the first surface's frame.
struct Search<'a> {
    first: &'a Surface,
    second: Surface,
    zone: &'a Zone,
    centre: Vec3,
    excuses: &'a dyn Excuses,
    seeds: Vec<Vec3>,
    looks: usize,
}

pub fn seeds([first, second]: [&Surface; 2], zone: &Zone, excuses: &dyn Excuses) -> Result<Vec<Vec3>, Fault> {
    let Some(free) = first.free.as_deref() else { return Ok(Vec::new()) };
    let (frame, centre) = (first.frame.frame_to_local(&second.frame), first.frame.to_local(zone.centre));
    let other = Surface { frame, ..second.clone() };
    let mut search = Search { first, second: other, zone, centre, excuses, seeds: Vec::new(), looks: 0 };
    let mut outcome = Ok(());
    free.cells_near(&Hull { frame: Frame::at(centre), half: Vec3::splat(zone.radius) }, 0.0, |cell| {
        match second.free.as_deref() {
            None => outcome = search.against_whole(cell, 0),
            Some(theirs) => {
                let hull = Hull { frame: frame.frame_to_local(&cell.hull.frame), half: cell.hull.half };
                theirs.cells_near(&hull, RESOLUTION, |other| {
                    outcome = search.against_cell([free, theirs], [cell, other], 0);
                    outcome.is_ok()
                });
            }
        }
        outcome.is_ok()
    });
    outcome.map(|()| search.seeds.into_iter().map(|seed| first.frame.to_world(seed)).collect())
}

/// The axis whose halving takes most from the cell's turning, and from that of a field with this
/// radius over it. Also returns that sum, for both axes together.
fn worse_axis(cell: &Cell, radius: f64) -> (usize, f64) {
    let [u, v] = cell.net.lengths_and_turns().map(|(length, turn)| turn + length / radius);
    (usize::from(v > u), u + v)
}

/// Finds the places where the borders of a cell cross the other surface.
fn cross_borders(cell: &Cell, gauge: Gauge, mut found: impl FnMut(Vec3)) {
    // The point, the distance, and its slopes along the axes.
    let read = |at: DVec2| {
        let jet = cell.net.jet(at, false);
        let (distance, gradient, _) = gauge(jet.point);
        (jet.point, distance, jet.slopes.map(|slope| slope.dot(gradient)))
    };
    let places = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE];
    let corners = places.map(read);
    corners.iter().filter(|corner| corner.1.abs() <= GOOD_FIT).for_each(|corner| found(corner.0));
    for (from, to, axis) in [(0, 1, 0), (2, 3, 0), (0, 2, 1), (1, 3, 1)] {
        let along = |share: f64| read(places[from].lerp(places[to], share));
        let mut stations = smallvec::SmallVec::<[(f64, f64); 3]>::from_slice(&[
            (0.0, corners[from].1),
            (1.0, corners[to].1),
        ]);
        let slopes = [from, to].map(|corner| corners[corner].2[axis]);
        // Two branches may cross one border.
        if opposite_signs(slopes[0], slopes[1])
            && slopes[0].abs() + slopes[1].abs() > corners[from].1.abs().max(GOOD_FIT)
        {
            let turn = root_between(|share| along(share).2[axis], (0.0, slopes[0]), (1.0, slopes[1]));
            stations.insert(1, (turn, along(turn).1));
        }
        let is_clear = |pair: &&[(f64, f64)]| pair[0].1.abs().min(pair[1].1.abs()) > GOOD_FIT;
        for pair in stations.windows(2).filter(is_clear).filter(|pair| opposite_signs(pair[0].1, pair[1].1)) {
            let distance =
                |share: f64| Some(along(share).1).filter(|gap| gap.abs() > GOOD_FIT).unwrap_or(0.0);
            found(along(root_between(distance, pair[0], pair[1])).0);
        }
    }
}

impl Search<'_> {
    fn is_outside(&self, hull: &Hull) -> bool {
        hull.distance(self.centre) > self.zone.radius
    }

    /// For a cell that is neither clear nor monotone, where the other surface has this normal and the two
    /// turn by so much. Returns whether it can be left, and fails if it can be neither left nor halved.
    fn is_excused(
        &mut self,
        cell: &Cell,
        gauge: Gauge,
        (normal, turn): (Vec3, f64),
        depth: usize,
    ) -> Result<bool, Fault> {
        let (frame, hull) = (&self.first.frame, &cell.hull);
        let (centre, radius) = (frame.to_world(hull.frame.origin), hull.radius());
        let is_last = radius <= SMALLEST_CELL || depth >= MOST_HALVINGS;
        self.looks += 1;
        if is_last || (turn <= FLAT && normal.cross(hull.frame.z).length() <= FLAT) {
            if self.is_declared(cell, gauge) || self.excuses.is_off(centre, radius) {
                return Ok(true);
            }
            if is_last {
                return self
                    .excuses
                    .explains(centre, 0.0)
                    .then_some(true)
                    .ok_or(Check::UndeclaredTangency.at(centre));
            }
        }
        if self.looks > BUDGET { Err(Check::UndeclaredTangency.at(centre)) } else { Ok(false) }
    }

    /// Whether the input has the surfaces meet in this cell, and they are not seen to cross there.
    fn is_declared(&self, cell: &Cell, gauge: Gauge) -> bool {
        let (frame, hull, clearance) = (&self.first.frame, &cell.hull, NOMINAL_CLEARANCE);
        let places = [DVec2::splat(0.5), DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].into_iter();
        let gap = places
            .filter(|_| (cell.corners[1] - cell.corners[0]).min_element() <= WIDEST_DECLARED)
            .find_map(|at| {
                let place = frame.to_world(cell.net.jet(at, false).point);
                let (point, gap) = self.excuses.declared_near(place, hull.radius())?;
                (hull.distance(frame.to_local(point)) <= 2.0 * gap + clearance).then_some(gap)
            });
        gap.is_some_and(|gap| {
            let shares = || (0..=DECLARED_SAMPLES).map(|k| f64::from(k) / f64::from(DECLARED_SAMPLES));
            let places = shares().flat_map(|u| shares().map(move |v| DVec2::new(u, v)));
            let readings = places.map(|at| gauge(cell.net.jet(at, false).point)).filter(|reading| reading.2);
            let [low, high] = readings.fold([0.0f64; 2], |[low, high], (at, ..)| [low.min(at), high.max(at)]);
            high.min(-low) <= 4.0 * gap + clearance
        })
    }

    /// The second surface is analytic.
    fn against_whole(&mut self, cell: &Cell, depth: usize) -> Result<(), Fault> {
        let (hull, other) = (&cell.hull, self.second.clone());
        let (centre, radius) = (hull.frame.origin, hull.radius());
        let ((distance, normal), turning) = (other.probe(centre), other.turning_radius(centre));
        let spread = radius / (turning - radius).max(0.0);
        let reach = radius.min(hull.reach(normal) + 0.5 * radius * spread);
        if distance.abs() > reach + RESOLUTION || self.is_outside(hull) {
            return Ok(());
        }
        let gauge = |point: Vec3| {
            let (distance, gradient) = other.probe(point);
            (distance, gradient, true)
        };
        if spread < 1.0 && (0..2).any(|axis| cell.is_monotone(axis, normal, spread)) {
            cross_borders(cell, &gauge, |seed| self.seeds.push(seed));
            return Ok(());
        }
        let (axis, turn) = worse_axis(cell, turning.max(0.5 * radius).min(16.0 * self.zone.size));
        if self.is_excused(cell, &gauge, (normal, turn), depth)? {
            return Ok(());
        }
        cell.halves(axis).iter().try_for_each(|half| self.against_whole(half, depth + 1))
    }

    /// Both are free-form, and each cell is in the frame of its own surface.
    fn against_cell(&mut self, surfaces: [&Free; 2], cells: [&Cell; 2], depth: usize) -> Result<(), Fault> {
        let frame = self.second.frame;
        let hulls = [cells[0].hull, cells[1].hull.placed(&frame)];
        if hulls[0].is_apart(&hulls[1], RESOLUTION) || hulls.iter().any(|hull| self.is_outside(hull)) {
            return Ok(());
        }
        // The frame of the other surface, as each cell's own sees it.
        let frames = [frame, frame.frame_to_local(&Frame::IDENTITY)];
        let gauge_for = |own: usize| {
            move |point: Vec3| {
                let (other, frame) = (surfaces[1 - own], &frames[own]);
                let foot = other.foot_from(frame.to_local(point), cells[1 - own].middle());
                (
                    foot.height,
                    frame.vector_to_world(foot.normal),
                    other.overhang(foot.at) == DVec2::ZERO && foot.aside <= GOOD_FIT,
                )
            }
        };
        let radii = hulls.map(|hull| hull.radius());
        let is_monotone = |own: usize| {
            let (normal, spread) =
                (frames[own].vector_to_world(cells[1 - own].hull.frame.z), cells[1 - own].spread());
            spread < 1.0 && (0..2).any(|axis| cells[own].is_monotone(axis, normal, spread))
        };
        let larger = usize::from(radii[1] > radii[0]);
        let is_even = radii[larger] <= SIZE_RATIO * radii[1 - larger];
        if is_even && (0..2).any(is_monotone) {
            cross_borders(cells[0], &gauge_for(0), |seed| self.seeds.push(seed));
            cross_borders(cells[1], &gauge_for(1), |seed| self.seeds.push(frame.to_world(seed)));
            return Ok(());
        }
        let flaws = cells.map(|cell| worse_axis(cell, 4.0 * radii[larger]));
        let own = if is_even { usize::from(flaws[1].1 > flaws[0].1) } else { larger };
        let turn = if is_even { 0.5 * flaws[0].1.max(flaws[1].1) } else { f64::INFINITY };
        if self.is_excused(cells[0], &gauge_for(0), (hulls[1].frame.z, turn), depth)? {
            return Ok(());
        }
        cells[own].halves(flaws[own].0).iter().try_for_each(|half| {
            self.against_cell(surfaces, if own == 0 { [half, cells[1]] } else { [cells[0], half] }, depth + 1)
        })
    }
}
