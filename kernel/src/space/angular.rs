//! The exact cyclic order of directions in a plane.

use glam::DVec2;
use robust::{Coord, orient2d};

#[inline]
fn precedes(a: DVec2, b: DVec2) -> bool {
    let is_lower = |v: DVec2| v.y < 0.0 || (v.y == 0.0 && v.x < 0.0);
    if is_lower(a) != is_lower(b) {
        return is_lower(b);
    }
    turns_left(a, b)
}

/// Whether `b` is less than half a turn counter-clockwise of `a`.
#[inline]
pub fn turns_left(a: DVec2, b: DVec2) -> bool {
    // Rounding never swaps two products, so only a tie needs more digits.
    let (left, right) = (a.x * b.y, a.y * b.x);
    if left != right {
        return left > right;
    }
    orient2d(Coord { x: a.x, y: a.y }, Coord { x: b.x, y: b.y }, Coord { x: 0.0, y: 0.0 }) > 0.0
}

/// The [`bearing`]s of a whole turn.
pub const FULL_BEARING: f64 = 4.0;

/// Rises with the angle from the x axis, and never faster.
#[inline]
pub fn bearing(direction: DVec2) -> f64 {
    let share = direction.x / (direction.x.abs() + direction.y.abs());
    if direction.y < 0.0 { 3.0 + share } else { 1.0 - share }
}

/// Sorts counter-clockwise from the x axis.
pub fn sort_around<T>(items: &mut [(DVec2, T)]) {
    insertion_sort(items, |a, b| precedes(a.0, b.0));
}

/// Sorts again, within a list that is sorted round, each run of directions that are within a small
/// angle of one another. An item stays where it is unless it `is_before` its neighbour.
#[inline]
pub fn sort_close_runs<T>(
    items: &mut [(DVec2, T)],
    angle: f64,
    is_before: impl Fn(&(DVec2, T), &(DVec2, T)) -> bool,
) {
    let are_close = |a: DVec2, b: DVec2| a.perp_dot(b).abs() < angle * a.dot(b);
    let follows_closely =
        |index: usize| are_close(items[if index == 0 { items.len() } else { index } - 1].0, items[index].0);
    if (0..items.len()).any(follows_closely) {
        let gap = (0..items.len()).find(|&index| !follows_closely(index)).unwrap_or(0);
        items.rotate_left(gap);
        insertion_sort(items, |a, b| are_close(a.0, b.0) && is_before(a, b));
    }
}

/// A stable sort for short lists. Unlike the standard one it cannot panic on an order that
/// rounding has made inconsistent, which is for the self-check to find.
#[inline]
fn insertion_sort<T>(items: &mut [T], mut is_before: impl FnMut(&T, &T) -> bool) {
    for next in 1..items.len() {
        let mut place = next;
        while place > 0 && is_before(&items[place], &items[place - 1]) {
            items.swap(place, place - 1);
            place -= 1;
        }
    }
}
