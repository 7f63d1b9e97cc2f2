//! Values that give a model, for one that has none as it stands. Only the solver runs.

use cellform_features::{Model, ParameterId, Solved};

use crate::linear::{Window, choose};
use crate::random::Stream;
use crate::space::{Point, Space, moved, stations};
use crate::survey::Limits;

/// Steps on the limits of classes, which are mostly linear.
const STEPS: usize = 12;
/// Values tried along each axis, and then random points, for what no limit explains.
const STATIONS: usize = 32;
const DRAWS: u64 = 512;

/// A point near the origin that solves, with its solution. It lies outside the ranges only if it must: a
/// search will then find nothing, and can tell which range is in the way.
pub(crate) fn solvable_start(model: &Model, ids: &[ParameterId], space: &Space) -> Option<(Point, Solved)> {
    let solve = |point: &Point| {
        let values: Vec<_> = space.changed(point).map(|k| (ids[k], point[k])).collect();
        Some((point.clone(), model.solve_with(&values).ok()?))
    };
    let limits = Limits::new(model, ids);
    let point = within_limits(&limits, space);
    if let Some(found) = solve(&point) {
        return Some(found);
    }
    // Whole numbers too, since an axis may be a count.
    let mut singles: Vec<Point> = Vec::new();
    for (k, axis) in space.axes.iter().enumerate() {
        let values = stations(axis.min, axis.max, STATIONS).flat_map(|value| [value, value.round()]);
        singles.extend(values.map(|value| moved(&point, k, axis.snap(value))));
    }
    singles.sort_by(|a, b| space.cost(a).order(&space.cost(b)));
    let draws = (0..DRAWS).map(|k| space.draw(Stream::new(0).branch(k)));
    let Some(mut found) = singles.into_iter().chain(draws).find_map(|point| solve(&point)) else {
        let ends: Vec<_> = (0..ids.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).collect();
        return solve(&within_limits(&limits, &space.widened(&ends)));
    };
    for k in space.changed(&found.0).collect::<Vec<_>>() {
        found = solve(&moved(&found.0, k, space.axes[k].origin)).unwrap_or(found);
    }
    Some(found)
}

/// The nearest point that keeps the limits of classes, or else breaks them least.
fn within_limits(limits: &Limits, space: &Space) -> Point {
    let windows: Vec<Window> = space.axes.iter().map(Window::whole).collect();
    let mut point = space.origin();
    for _ in 0..STEPS {
        let next = choose(space, &windows, &limits.conditions(space, &point), &[]).point;
        if next == point {
            break;
        }
        point = next;
    }
    point
}
