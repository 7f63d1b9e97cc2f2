//! Functions that are zero when two elements are flush or tangent.
//!
//! Distances between centres enter squared. Each function is then a polynomial of degree two at most
//! in a parameter that slides and sizes the elements, so three values give its roots in closed form.

use super::elements::{Element, Kind};
use crate::tolerance::{ALIGNED, DOUBLE_ROOT, LINEAR};

/// One value for each way in which two elements can stand `clearance` apart: on either side, inside
/// or outside. Not a number where there is no such way.
pub(super) fn gaps(a: &Element, b: &Element, clearance: f64) -> [f64; 4] {
    const NONE: f64 = f64::NAN;
    let (a, b) = if a.kind <= b.kind { (a, b) } else { (b, a) };
    let (offset, across) = (b.point - a.point, a.direction.cross(b.direction));
    let is_parallel = across.length() <= ALIGNED;
    let (outer, inner) = (a.radius + b.radius + a.tube + b.tube + clearance, a.radius - b.radius);
    let either_side = |distance: f64, reach: f64| [distance - reach, distance + reach, NONE, NONE];
    let round = |squared: f64| {
        let nested = [inner + clearance, inner - clearance].map(|reach| squared - reach * reach);
        [squared - outer * outer, nested[0], nested[1], NONE]
    };
    let height = offset.dot(a.direction);
    match (a.kind, b.kind) {
        (Kind::Plane, Kind::Plane) if is_parallel => either_side(height, clearance),
        (Kind::Plane, Kind::Rod) if a.direction.dot(b.direction).abs() <= ALIGNED => {
            either_side(height, outer)
        }
        (Kind::Plane, Kind::Ring) => either_side(height, b.radius * across.length() + b.tube + clearance),
        (Kind::Plane, Kind::Ball) => either_side(height, outer),
        (Kind::Rod | Kind::Ring, Kind::Rod | Kind::Ring) if is_parallel => {
            round(offset.cross(a.direction).length_squared())
        }
        (Kind::Rod, Kind::Rod) => {
            let distance = offset.dot(across.normalize());
            [distance - outer, distance + outer, distance - inner, distance + inner]
        }
        (Kind::Rod, Kind::Ball) => round(offset.cross(a.direction).length_squared()),
        (Kind::Ball, Kind::Ball) => round(offset.length_squared()),
        _ => [NONE; 4],
    }
}

/// The roots of the parabola that has these values at 0, `middle` and 1. A constant has none.
pub(super) fn roots([first, between, last]: [f64; 3], middle: f64) -> [Option<f64>; 2] {
    let variation = (between - first).abs() + (last - first).abs();
    if variation.is_nan() || variation <= LINEAR {
        return [None; 2];
    }
    let a = ((last - first) - (between - first) / middle) / (1.0 - middle);
    let b = last - first - a;
    let discriminant = b * b - 4.0 * a * first;
    // The square root would turn rounding error into two roots that are both off.
    if discriminant.abs() <= DOUBLE_ROOT * variation * variation {
        return [Some(-b / (2.0 * a)), None];
    }
    let q = -(b + discriminant.sqrt().copysign(b)) / 2.0;
    [first / q, q / a].map(|root| root.is_finite().then_some(root))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roots_of(function: impl Fn(f64) -> f64) -> Vec<f64> {
        let found = roots([0.0, 0.4, 1.0].map(function), 0.4).into_iter().flatten();
        found.filter(|root| (0.0..=1.0).contains(root)).map(crate::space::tidy).collect()
    }

    #[test]
    fn lines_parabolas_and_touching_parabolas_give_their_roots() {
        assert_eq!(roots_of(|s| 30.0 * s - 21.0), [0.7]);
        assert_eq!(roots_of(|s| (80.0 * s - 20.0).powi(2) - 144.0), [0.1, 0.4]);
        assert_eq!(roots_of(|s| (70.0 * s - 21.0).powi(2)), [0.3]);
        assert!(roots_of(|s| (70.0 * s - 21.0).powi(2) + 1e-4).is_empty());
        assert!(roots_of(|_| 0.0).is_empty());
    }
}
