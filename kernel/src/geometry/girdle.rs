//! The ring in which a drill, a cylinder or a cone, passes steeply through another surface.
//!
//! Each ruling crosses once, so the angle about the drill's axis is the parameter, and a point is
//! found by Newton's method along its ruling. A short Fourier series only gives the first guess.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};

use glam::DVec2;

use super::{Form, Surface};
use crate::numeric::trig::sin_cos;
use crate::resolution::{ROUGH_SERIES, rounding};
use crate::{Bounds, Frame, Vec3};

/// How many rulings the series is made from.
const RULINGS: usize = 16;
const HARMONICS: usize = RULINGS / 2 - 1;
const NEWTON_STEPS: usize = 12;
/// A ring that climbs faster than this, for each unit round the drill, has twice the knots.
const STEEPEST_PLAIN_CLIMB: f64 = 0.6;

/// The cosine and sine of the angle of each of the rulings.
const SPOKES: [DVec2; RULINGS] = {
    let (near, middle, far) =
        (0.923_879_532_511_286_7, std::f64::consts::FRAC_1_SQRT_2, 0.382_683_432_365_089_8);
    let mut all = [DVec2::X; RULINGS];
    (all[1], all[2], all[3]) = (DVec2::new(near, far), DVec2::splat(middle), DVec2::new(far, near));
    let mut k = 4;
    while k < RULINGS {
        all[k] = DVec2::new(-all[k - 4].y, all[k - 4].x);
        k += 1;
    }
    all
};

#[derive(Clone, Debug)]
pub struct Girdle {
    /// The drill's. It is left-handed in a mirror image.
    frame: Frame,
    /// The drill's radius at the origin, and the sine and cosine of its half-angle.
    taper: [f64; 3],
    wall: Surface,
    /// The mean length along the rulings.
    mean: f64,
    /// The weights of the cosine and the sine of each multiple of the angle.
    harmonics: [DVec2; HARMONICS],
    /// The rounding in a distance from the wall.
    floor: f64,
    pub bounds: Bounds,
    /// The angle from one knot to the next.
    pub knot_spacing: f64,
}

impl Girdle {
    /// The ring that lies within a range of the drill's `v`, over which every ruling crosses the wall
    /// once and steeply. None if it has finer detail than the series can follow.
    pub fn within(drill: &Surface, wall: &Surface, [start, end]: [f64; 2]) -> Option<Girdle> {
        let Form::Ruled { radius, sin, cos } = drill.form else { return None };
        let mut girdle = Girdle {
            frame: drill.frame,
            taper: [radius, sin, cos],
            wall: wall.clone(),
            mean: 0.5 * (start + end),
            harmonics: [DVec2::ZERO; HARMONICS],
            floor: 0.0,
            bounds: Bounds::EMPTY,
            knot_spacing: FRAC_PI_4,
        };
        girdle.floor = girdle.rounding();
        let (mut lengths, mut guess) = ([0.0; RULINGS], girdle.mean);
        for (length, spoke) in lengths.iter_mut().zip(SPOKES) {
            guess = girdle.cross(girdle.radial(spoke), guess).filter(|hit| start < hit.0 && hit.0 < end)?.0;
            *length = guess;
        }
        girdle.mean = lengths.iter().sum::<f64>() / RULINGS as f64;
        for (harmonic, order) in girdle.harmonics.iter_mut().zip(1..) {
            let terms = (0..RULINGS).map(|k| SPOKES[order * k % RULINGS] * (lengths[k] - girdle.mean));
            *harmonic = terms.sum::<DVec2>() * (2.0 / RULINGS as f64);
        }
        let (width, sizes) = (radius + girdle.mean * sin, girdle.harmonics.map(DVec2::length));
        let climb: f64 = sizes.iter().zip(1..).map(|(size, order)| size * f64::from(order)).sum();
        if climb > STEEPEST_PLAIN_CLIMB * width {
            girdle.knot_spacing = FRAC_PI_8;
        }
        girdle.bounds = girdle.measure_bounds();
        (sizes[HARMONICS - 2] + sizes[HARMONICS - 1] <= ROUGH_SERIES * width).then_some(girdle)
    }

    /// About how far it is from a circle round the drill.
    pub fn waviness(&self) -> f64 {
        self.harmonics.iter().map(|harmonic| harmonic.abs().element_sum()).sum()
    }

    pub fn placed(&self, frame: &Frame) -> Girdle {
        let mut moved =
            Girdle { frame: frame.frame_to_world(&self.frame), wall: self.wall.placed(frame), ..*self };
        (moved.floor, moved.bounds) = (moved.rounding(), moved.measure_bounds());
        moved
    }

    fn rounding(&self) -> f64 {
        rounding(
            self.frame.origin.abs().max_element()
                + self.taper[0].abs()
                + self.mean.abs()
                + self.wall.magnitude(),
        )
    }

    /// A curve leaves its chord by an eighth of its second difference. This allows twice that.
    fn measure_bounds(&self) -> Bounds {
        let points = SPOKES.map(|spoke| self.on_ruling(self.radial(spoke), self.guess(spoke)));
        let (mut bounds, mut bend) = (Bounds::EMPTY, 0.0f64);
        for (k, &point) in points.iter().enumerate() {
            let [before, after] = [points[(k + RULINGS - 1) % RULINGS], points[(k + 1) % RULINGS]];
            bend = bend.max((before + after - 2.0 * point).length_squared());
            bounds = bounds.union(Bounds { min: point, max: point });
        }
        bounds.padded(0.25 * bend.sqrt())
    }

    #[inline]
    fn radial(&self, spoke: DVec2) -> Vec3 {
        self.frame.x * spoke.x + self.frame.y * spoke.y
    }

    #[inline]
    fn on_ruling(&self, radial: Vec3, v: f64) -> Vec3 {
        let [radius, sin, cos] = self.taper;
        self.frame.origin + radial * (radius + v * sin) + self.frame.z * (v * cos)
    }

    /// The series, by Horner's rule in complex numbers.
    #[inline]
    fn guess(&self, spoke: DVec2) -> f64 {
        let back = DVec2::new(spoke.x, -spoke.y);
        self.mean + self.harmonics.iter().rev().fold(DVec2::ZERO, |sum, &term| back.rotate(sum + term)).x
    }

    /// The `v` at which a ruling crosses the wall, and the wall's normal there.
    #[inline]
    fn cross(&self, radial: Vec3, mut v: f64) -> Option<(f64, Vec3)> {
        let ruling = radial * self.taper[1] + self.frame.z * self.taper[2];
        for _ in 0..NEWTON_STEPS {
            let (distance, normal) = self.wall.probe(self.on_ruling(radial, v));
            v -= distance / normal.dot(ruling);
            // The last step takes out what is left of this, and is too short to turn the normal.
            if distance.abs() <= 4.0 * self.floor {
                return Some((v, normal));
            }
        }
        None
    }

    /// The point and the derivative.
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let ((y, x), [radius, sin, cos]) = (sin_cos(t), self.taper);
        let spoke = DVec2::new(x, y);
        let (radial, guess) = (self.radial(spoke), self.guess(spoke));
        let (v, normal) = self
            .cross(radial, guess)
            .unwrap_or_else(|| (guess, self.wall.normal(self.on_ruling(radial, guess))));
        let (round, ruling) =
            (self.radial(spoke.perp()) * (radius + v * sin), radial * sin + self.frame.z * cos);
        (self.on_ruling(radial, v), round - ruling * (normal.dot(round) / normal.dot(ruling)))
    }

    /// The parameter of a point near the curve, to first order. None if it is clearly further
    /// than `limit` away.
    pub fn parameter_near(&self, point: Vec3, limit: f64) -> Option<f64> {
        let (local, [radius, sin, cos]) = (self.frame.to_local(point), self.taper);
        let from_drill = (local.truncate().length() - radius) * cos - local.z * sin;
        (from_drill.abs() <= limit && self.wall.distance(point).abs() <= limit)
            .then(|| self.frame.azimuth(point))
    }

    /// The drill's frame.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }
}
