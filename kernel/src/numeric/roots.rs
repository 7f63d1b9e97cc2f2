//! Roots and turning points of a function that can only be evaluated.

use crate::resolution::DIFFERENCE_STEP;

/// How often the first and the last interval are halved in search of a zero.
const END_HALVINGS: u8 = 10;

/// An argument and the function's value there.
pub type Sample = (f64, f64);

pub fn opposite_signs(a: f64, b: f64) -> bool {
    (a < 0.0) != (b < 0.0)
}

/// The root between two samples of opposite sign, to rounding, by Chandrupatla's method.
pub fn root_between(mut f: impl FnMut(f64) -> f64, first: Sample, second: Sample) -> f64 {
    let ((mut a, mut fa), (mut b, mut fb)) = (first, second);
    let least_step = f64::EPSILON * a.abs().max(b.abs());
    let mut share = fa / (fa - fb);
    for _ in 0..100 {
        let limit = least_step / (b - a).abs();
        if fa == 0.0 || fb == 0.0 || limit.is_nan() || limit >= 0.5 {
            break;
        }
        let x = a + share.max(limit).min(1.0 - limit) * (b - a);
        let fx = f(x);
        let (c, fc) = if opposite_signs(fx, fa) {
            (std::mem::replace(&mut b, a), std::mem::replace(&mut fb, fa))
        } else {
            (a, fa)
        };
        (a, fa) = (x, fx);
        let (along, rise) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        let inverse_is_monotone = rise * rise < along && (1.0 - rise).powi(2) < 1.0 - along;
        share = if inverse_is_monotone {
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        };
    }
    if fa.abs() < fb.abs() { a } else { b }
}

/// The local extrema of a smooth function that `count` even samples reveal, in order.
/// It is also evaluated just outside the range, so an extremum near an end is found.
pub fn turning_points(f: impl Fn(f64) -> f64, [start, end]: [f64; 2], count: usize) -> Vec<Sample> {
    let spacing = (end - start) / count as f64;
    let step = DIFFERENCE_STEP * spacing;
    let slope = |t: f64| f(t + step) - f(t - step);
    let mut found = Vec::new();
    let (mut before, mut here) = (f(start - spacing), f(start));
    for index in 0..count {
        let t = start + spacing * index as f64;
        let after = f(t + spacing);
        if opposite_signs(here - before, after - here) {
            let (low, high) = ((t - spacing, slope(t - spacing)), (t + spacing, slope(t + spacing)));
            let at = if opposite_signs(low.1, high.1) { root_between(slope, low, high) } else { t };
            found.push((at, f(at)));
        }
        (before, here) = (here, after);
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
}

/// The zeros of a smooth function. An extremum within `floor` of zero is one zero.
pub fn zeros(f: impl Fn(f64) -> f64, range: [f64; 2], count: usize, floor: f64) -> Vec<f64> {
    let mut stations = turning_points(&f, range, count);
    let mut found: Vec<f64> = stations.iter().filter(|s| s.1.abs() <= floor).map(|s| s.0).collect();
    stations.iter_mut().filter(|s| s.1.abs() <= floor).for_each(|s| s.1 = 0.0);
    stations.extend(range.map(|t| (t, f(t))));
    // An end may be a zero too, and hide an extremum and another zero between two samples.
    let steps = (0..END_HALVINGS).map(|k| (range[1] - range[0]) / count as f64 / f64::from(k).exp2());
    let beside_ends = steps.flat_map(|step| [range[0] + step, range[1] - step]).map(|t| (t, f(t)));
    stations.extend(beside_ends.filter(|sample| sample.1.abs() > floor));
    stations.sort_by(|a, b| a.0.total_cmp(&b.0));
    let crossings = stations.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0);
    found.extend(crossings.map(|pair| root_between(&f, pair[0], pair[1])));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_root_to_rounding() {
        let f = |x: f64| x * x - 2.0;
        assert!((root_between(f, (0.0, f(0.0)), (9.0, f(9.0))) - 2f64.sqrt()).abs() < 4e-15);
    }

    #[test]
    fn a_double_zero_counts_once() {
        let mut found = zeros(|x| (x - 1.0).powi(2) * (x - 2.5), [0.1, 3.0], 24, 1e-12);
        found.sort_by(f64::total_cmp);
        assert_eq!(found.len(), 2);
        assert!((found[0] - 1.0).abs() < 1e-7 && (found[1] - 2.5).abs() < 1e-14);
    }
}
