//! The curve in which two cylinders with crossing or skew axes meet, in closed form.
//!
//! Take the angle θ about the narrow cylinder from the axes' common normal. With radii r <= R and
//! axes d apart, a point of the curve lies w to the side of the wide cylinder's axis, where
//!
//! w² = (R - d - r + 2r cos²(θ/2)) (R + d - r + 2r sin²(θ/2)).
//!
//! Both factors are sums of terms that keep their digits up to a tangency. A sphere in place of the
//! wide cylinder gives the same form, with a second factor that is constant.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::curve::Knots;
use crate::numeric::trig::{atan2, sin_cos};
use crate::resolution::HAIRPIN_SINE;
use crate::{Bounds, Frame, Vec3};

/// In its parameter. A curve whose sharpest place is this wide is smooth enough for even steps.
const GENTLE_WIDTH: f64 = 0.7;

/// Which curve of the pair this is.
#[derive(Clone, Copy, Debug)]
pub enum Branch {
    /// The narrow cylinder passes right through: one of two rings, with θ as the parameter.
    /// `clearance` is R - d - r.
    Ring { clearance: f64, side: f64 },
    /// It breaks out sideways: one loop, with sin(θ/2) = k sin t. A figure of eight at k = 1.
    /// `breach` is 1 - k².
    Loop { k: f64, breach: f64 },
}

impl Branch {
    pub const EIGHT: Branch = Branch::Loop { k: 1.0, breach: 0.0 };

    /// Those of a pair whose first factor runs from `overlap` at θ = 0 down to `clearance`.
    pub fn all(radius: f64, overlap: f64, clearance: f64) -> impl Iterator<Item = Branch> {
        let rings = [1.0, -1.0].map(|side| Branch::Ring { clearance, side });
        let single = Branch::Loop { k: (0.5 * overlap / radius).sqrt(), breach: -0.5 * clearance / radius };
        let (branches, count) = if clearance > 0.0 { (rings, 2) } else { ([single; 2], 1) };
        branches.into_iter().take(count)
    }
}

#[derive(Clone, Debug)]
pub struct CylinderCrossing {
    /// On the narrow cylinder's axis, with x along the common normal towards the other axis.
    pub frame: Frame,
    pub radius: f64,
    /// R + d - r.
    pub far_clearance: f64,
    /// The coefficient of sin²(θ/2) in the second factor: 2r, or zero for a sphere.
    pub far_growth: f64,
    /// The y and z components in `frame` of the direction in which w is measured.
    pub sideways: [f64; 2],
    pub branch: Branch,
}

impl CylinderCrossing {
    /// The point and the derivative.
    pub fn evaluate(&self, t: f64) -> (Vec3, Vec3) {
        let diameter = 2.0 * self.radius;
        // The sine and cosine of θ/2, and the root of the first factor, each with its derivative.
        let ([sin, d_sin], [cos, d_cos], [near, d_near]) = match self.branch {
            Branch::Ring { clearance, side } => {
                let (sin, cos) = sin_cos(0.5 * t);
                let near = side * (clearance + diameter * cos * cos).sqrt();
                ([sin, 0.5 * cos], [cos, -0.5 * sin], [near, -self.radius * cos * sin / near])
            }
            Branch::Loop { k, breach } => {
                let (sin, cos) = sin_cos(t);
                let scale = k * diameter.sqrt();
                let half_cos = if breach == 0.0 {
                    [cos, -sin]
                } else {
                    let root = (breach + k * k * cos * cos).sqrt();
                    [root, -k * k * cos * sin / root]
                };
                ([k * sin, k * cos], half_cos, [scale * cos, -scale * sin])
            }
        };
        let far = (self.far_clearance + self.far_growth * sin * sin).sqrt();
        let (w, d_w) = (near * far, d_near * far + near * self.far_growth * sin * d_sin / far);
        let (x, d_x) = (self.radius - diameter * sin * sin, -2.0 * diameter * sin * d_sin);
        let (y, d_y) = (diameter * sin * cos, diameter * (d_sin * cos + sin * d_cos));
        let [along_y, along_z] = self.sideways;
        (
            self.frame.to_world(Vec3::new(x, y, (w - y * along_y) / along_z)),
            self.frame.vector_to_world(Vec3::new(d_x, d_y, (d_w - d_y * along_y) / along_z)),
        )
    }

    /// The parameter of a point near the curve, to first order. None if it is clearly further
    /// than `limit` away.
    pub fn parameter_near(&self, point: Vec3, limit: f64) -> Option<f64> {
        let local = self.frame.to_local(point);
        if (local.truncate().length() - self.radius).abs() > limit {
            return None;
        }
        let angle = atan2(local.y, local.x);
        let Branch::Loop { breach, .. } = self.branch else { return Some(angle) };
        let (diameter, sin) = (2.0 * self.radius, sin_cos(0.5 * angle).0);
        let w = local.y * self.sideways[0] + local.z * self.sideways[1];
        // A figure of eight is smooth through its node, so θ runs on to two turns.
        let sense = if breach == 0.0 && w < 0.0 { -1.0 } else { 1.0 };
        Some(atan2(sense * sin, w / (diameter * (self.far_clearance + self.far_growth * sin * sin)).sqrt()))
    }

    /// The distance between the places where the curve comes close to a tangency and turns sharply,
    /// and the width in t of the even and the odd ones.
    fn sharp_places(&self) -> (f64, [f64; 2]) {
        let diameter = 2.0 * self.radius;
        let far = (self.far_clearance / self.far_growth).sqrt();
        // A sphere that barely leaves its own tube does so in a thin crescent, with sharp tips.
        let tip = if self.far_growth == 0.0 { (self.far_clearance / diameter).sqrt() } else { PI };
        match self.branch {
            Branch::Ring { clearance, .. } => (PI, [2.0 * far, 2.0 * (clearance / diameter).sqrt()]),
            Branch::Loop { k, breach: 0.0 } => (FRAC_PI_2, [far / k, PI]),
            Branch::Loop { k, breach } => (FRAC_PI_2, [far / k, (breach.sqrt() / k).min(tip)]),
        }
    }

    pub fn is_gentle(&self) -> bool {
        self.sharp_places().1.iter().all(|&width| width >= GENTLE_WIDTH)
    }

    /// Knots strictly inside a range. They crowd towards the sharp places.
    pub fn push_knots(&self, [start, end]: [f64; 2], knots: &mut Knots) {
        let ((spacing, widths), first) = (self.sharp_places(), knots.len());
        for index in (start / spacing).floor() as i64..=(end / spacing).ceil() as i64 {
            let (place, width) = (index as f64 * spacing, widths[index.rem_euclid(2) as usize]);
            knots.push(place);
            knots.extend((1..(spacing / FRAC_PI_4 + 0.5) as usize).map(|k| place + k as f64 * FRAC_PI_4));
            let mut step = 0.5 * FRAC_PI_4;
            while step > 0.4 * width {
                knots.extend([place - step, place + step]);
                step *= 0.5;
            }
        }
        let mut place = 0;
        knots.retain(|t| {
            place += 1;
            place <= first || (*t > start && *t < end)
        });
        knots[first..].sort_unstable_by(f64::total_cmp);
    }

    /// Where the axes cross at a shallow angle the curve is long, and turns back sharply at places
    /// that [`Self::push_knots`] does not know.
    pub fn has_hairpins(&self) -> bool {
        self.sideways[1].abs() < HAIRPIN_SINE
    }

    /// A box round the stretch of the narrow cylinder that the curve lies on.
    pub fn bounds(&self) -> Bounds {
        let diameter = 2.0 * self.radius;
        let widest = |near: f64| (near * (self.far_clearance + self.far_growth)).sqrt();
        // The range of w. On a ring, w² is concave in cos θ and so least at one end.
        let [least, most] = match self.branch {
            Branch::Ring { clearance, side } => {
                let ends = [
                    clearance * (self.far_clearance + self.far_growth),
                    (clearance + diameter) * self.far_clearance,
                ];
                let most = if self.far_growth == 0.0 {
                    ends[1].sqrt()
                } else {
                    0.5 * (clearance + self.far_clearance + diameter)
                };
                [ends[0].min(ends[1]).sqrt(), most].map(|w| w * side)
            }
            Branch::Loop { k, .. } => [-1.0, 1.0].map(|side| side * widest(diameter * k * k)),
        };
        let [along_y, along_z] = self.sideways;
        let Frame { origin, x, y, z } = self.frame;
        let slanted = y - z * (along_y / along_z);
        let ellipse = (x * x + slanted * slanted).map(f64::sqrt) * self.radius;
        let shift = z * (0.5 / along_z);
        Bounds::around(origin + shift * (least + most), ellipse + (shift * (most - least)).abs())
    }
}
