//! The largest size at which an operation fits.

use crate::tolerance::STATED;

/// An operation that fails at this share of a size fails for some other reason than its size.
const HOPELESS: u64 = 32;

/// The last count of steps in a range that fits, supposing that all smaller ones do, and the first does.
fn last_fitting([mut low, most]: [u64; 2], fits: impl Fn(u64) -> bool) -> u64 {
    let mut high = most + 1;
    while high - low > 1 {
        let middle = low.midpoint(high);
        (low, high) = if fits(middle) { (middle, high) } else { (low, middle) };
    }
    low
}

/// The largest size below one that fails at which `works` holds. `may_work` is a quick test that narrows the search.
pub fn largest(failing: f64, may_work: impl Fn(f64) -> bool, works: impl Fn(f64) -> bool) -> Option<f64> {
    let sized = |steps: u64| steps as f64 / STATED.recip().round();
    let fits = |steps: u64| steps > 0 && works(sized(steps));
    let below = ((failing / STATED).round() as u64).saturating_sub(1);
    let likely = last_fitting([0, below], |steps| may_work(sized(steps)));
    let small = || Some(likely / HOPELESS).filter(|&small| fits(small));
    let found = [likely, likely.saturating_sub(1)].into_iter().find(|&steps| fits(steps));
    found.or_else(|| Some(last_fitting([small()?, likely - 2], fits))).map(sized)
}
