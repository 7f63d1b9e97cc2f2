//! Tells that a free-form surface is the track of a ball which rolls on an analytic one.
//!
//! No point of a ball is nearer to a surface than its centre, less its radius. So such a track touches
//! that surface along its border and nowhere else, and no search for their section is needed.

use super::Free;
use crate::Vec3;
use crate::geometry::Surface;
use crate::nurbs::bezier::{MAX_DEGREE, Row, basis, combine};
use crate::nurbs::{Control, point_of};
use crate::resolution::RESOLUTION;

/// Where each polynomial piece is read.
const SHARES: [f64; 4] = [0.04, 0.33, 0.62, 0.91];

/// How fast the ball must leave the surface, where it would leave a plane at one half.
const LEAST_RISE: f64 = 0.005;

/// Five points of a conic, from end to end.
pub type Rib = [Vec3; 5];

fn rib([first, middle, last]: [Control; 3]) -> Rib {
    [0.0, 0.25, 0.5, 0.75, 1.0]
        .map(|s: f64| point_of(first * (1.0 - s).powi(2) + middle * (2.0 * s * (1.0 - s)) + last * (s * s)))
}

/// Whether a conic lies on a ball that touches a surface at the conic's start, and is clear of it otherwise.
fn rests_on(rib: Rib, surface: &Surface) -> bool {
    let ((height, normal), chord) = (surface.probe(rib[0]), rib[4] - rib[0]);
    let radius = 0.5 * chord.length_squared() / chord.dot(normal);
    let centre = rib[0] + normal * radius;
    height.abs() <= 0.5 * RESOLUTION
        && (surface.distance(centre) - radius).abs() <= RESOLUTION
        && rib[1..].iter().all(|&point| {
            (point.distance(centre) - radius.abs()).abs() <= RESOLUTION
                && surface.distance(point) * radius.signum()
                    > LEAST_RISE * point.distance_squared(rib[0]) / radius.abs()
        })
}

impl Free {
    /// Empty unless each curve along `v` is one conic.
    fn ribs(&self) -> &[Rib] {
        self.ribs.get_or_init(|| {
            // A pipe that ends in a point has been turned, to have its pole at an end of `v`.
            let turned = self.poles.iter().any(Option::is_some).then(|| self.nurbs.turned());
            let nurbs = turned.as_ref().unwrap_or(&self.nurbs);
            let [along, across] = &nurbs.knots;
            if across.degree != 2
                || across.values[0] != across.values[2]
                || across.values[3..] != [across.values[3]; 3]
            {
                return Vec::new();
            }
            let factors = SHARES.map(|share| basis::<{ MAX_DEGREE + 1 }>(along.degree, share)[0]);
            let of_span = |span: [f64; 2]| {
                let rails: [Row; 3] = [0, 1, 2].map(|j| along.bezier(span, |i| nurbs.control([i, j])));
                factors.each_ref().map(|factors| rib(rails.each_ref().map(|rail| combine(factors, rail))))
            };
            along.spans().flat_map(of_span).collect()
        })
    }

    /// For an analytic surface in this one's frame.
    pub fn rolls_on(&self, surface: &Surface) -> bool {
        let (ribs, backwards) = (self.ribs(), |&[a, b, c, d, e]: &Rib| [e, d, c, b, a]);
        !ribs.is_empty()
            && (ribs.iter().all(|&rib| rests_on(rib, surface))
                || ribs.iter().all(|rib| rests_on(backwards(rib), surface)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Frame, NurbsSurface};

    #[test]
    fn a_pipe_rolls_on_its_two_surfaces_and_on_no_other() {
        let ball = |angle: f64| {
            let radial = Frame::IDENTITY.radial(angle);
            [radial * 6.0 + Vec3::Z, radial * 6.0, radial * 5.0 + Vec3::Z]
        };
        let free = Free::new(NurbsSurface::pipe(ball, [0.0, 2.0]).unwrap()).unwrap();
        let floor = |height: f64| Surface::plane(Frame::at(Vec3::Z * height));
        assert!(free.rolls_on(&floor(0.0)) && free.rolls_on(&Surface::cylinder(Frame::IDENTITY, 5.0)));
        assert!(!free.rolls_on(&floor(1e-6)) && !free.rolls_on(&floor(1.0)));
        assert!(!free.rolls_on(&Surface::cylinder(Frame::IDENTITY, 6.0)));
    }
}
