//! The few conditions and ranges that cannot all be kept.

use super::program::Group;
use super::{Condition, Window, choose, connected};
use crate::space::Space;

/// Each condition of a conflict costs a program to confirm, so a set of more is left as it is found.
const MOST_CONFIRMED: usize = 200;
/// No more are worked out.
const MOST_CONFLICTS: usize = 8;
/// An end of a range is set aside by moving it this many lengths of the range, or of an interval, away.
const FAR: f64 = 100.0;

/// An axis, with -1 for the lower end of its range or 1 for the upper.
pub(crate) type End = (usize, f64);

/// A set that cannot be kept, and from which nothing can be spared.
pub(crate) struct Clash<'a> {
    pub conditions: Vec<&'a Condition>,
    pub ends: Vec<End>,
}

/// One for each set of axes that conditions join, if those cannot all hold. `point` is where they were taken.
pub(crate) fn clashes<'a>(space: &Space, conditions: &'a [Condition], point: &[f64]) -> Vec<Clash<'a>> {
    let (fixed, moving): (Vec<&Condition>, Vec<&Condition>) =
        conditions.iter().partition(|condition| condition.axes().next().is_none());
    let stuck = fixed.into_iter().filter(|condition| !condition.holds(point));
    let windows: Vec<Window> = space.axes.iter().map(Window::whole).collect();
    let blocked = choose(space, &windows, conditions, &[]).blocked;
    let is_blocked =
        |condition: &&Condition| condition.axes().all(|axis| blocked.binary_search(&axis).is_ok());
    let suspects: Vec<&Condition> = moving.into_iter().filter(is_blocked).collect();
    let root = connected(windows.len(), suspects.iter().map(|condition| condition.axes()));
    let joined = blocked.iter().filter(|&&axis| root[axis] == axis).filter_map(|&first| {
        let own =
            suspects.iter().copied().filter(|condition| condition.axes().any(|axis| root[axis] == first));
        least(space, own.collect(), point)
    });
    stuck
        .map(|only| Clash { conditions: vec![only], ends: Vec::new() })
        .chain(joined)
        .take(MOST_CONFLICTS)
        .collect()
}

/// Leaves out as many items as it can while `is_enough`: all at once, or else half by half.
fn spare<T: Copy>(items: &[T], spared: &mut Vec<T>, needed: &mut Vec<T>, is_enough: &impl Fn(&[T]) -> bool) {
    spared.extend(items);
    if items.is_empty() || is_enough(spared) {
        return;
    }
    spared.truncate(spared.len() - items.len());
    match items {
        [only] => needed.push(*only),
        _ => items.chunks(items.len().div_ceil(2)).for_each(|half| spare(half, spared, needed, is_enough)),
    }
}

fn axes_of(conditions: &[&Condition]) -> Vec<usize> {
    let mut axes: Vec<usize> = conditions.iter().flat_map(|condition| condition.axes()).collect();
    axes.sort_unstable();
    axes.dedup();
    axes
}

/// Ends of ranges are spared last, since they are what a designer can change most easily.
fn least<'a>(space: &Space, all: Vec<&'a Condition>, point: &[f64]) -> Option<Clash<'a>> {
    let is_impossible = |conditions: Vec<&Condition>, set_aside: &[End]| {
        let mut windows: Vec<Window> = space.axes.iter().map(Window::whole).collect();
        for &(index, sign) in set_aside {
            let axis = &space.axes[index];
            let far = axis.end(sign) + sign * FAR * (axis.max - axis.min).max(axis.interval);
            *if sign < 0.0 { &mut windows[index].low } else { &mut windows[index].high } = far;
        }
        let group =
            Group { space, windows: &windows, axes: axes_of(&conditions), conditions, objective: &[] };
        !group.conditions.is_empty() && group.nearest().is_none()
    };
    is_impossible(all.clone(), &[]).then_some(())?;
    let mut kept: Vec<usize> = (0..all.len()).collect();
    if all.len() <= MOST_CONFIRMED {
        // Those with the most room are the likeliest bystanders.
        let mut order = std::mem::take(&mut kept);
        order.sort_by(|&a, &b| all[b].room(point).total_cmp(&all[a].room(point)));
        spare(&order, &mut Vec::new(), &mut kept, &|spared| {
            is_impossible((0..all.len()).filter(|k| !spared.contains(k)).map(|k| all[k]).collect(), &[])
        });
        kept.sort_unstable();
    }
    let conditions: Vec<&Condition> = kept.into_iter().map(|k| all[k]).collect();
    let every: Vec<End> =
        axes_of(&conditions).into_iter().flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).collect();
    let mut ends = Vec::new();
    spare(&every, &mut Vec::new(), &mut ends, &|spared| is_impossible(conditions.clone(), spared));
    Some(Clash { conditions, ends })
}
