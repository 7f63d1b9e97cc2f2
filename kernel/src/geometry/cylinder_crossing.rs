//! The curve in which two cylinders with crossing or skew axes meet, in closed form.
//!
//! Take the angle θ about the narrow cylinder from the axes' common normal. With radii r <= R and
//! axes d apart, a point of the curve lies w to the side of the wide cylinder's axis, where
//!
//! w² = (R - d - r + 2r cos²(θ/2)) (R + d - r + 2r sin²(θ/2)).
//!
//! Both factors are sums of terms that keep their digits up to a tangency. A sphere in place of the
//! wide cylinder gives the same form, with a second factor that is constant. So does a torus with a plane
//! along its axis, where θ runs round the tube and the curve has no depth.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::DVec2;

use super::curve::Knots;
use crate::numeric::trig::{atan2, sin_cos};
use crate::numeric::wrap;
use crate::resolution::{CLEAR_SINE, HAIRPIN_SINE};
use crate::space::bounds::hull;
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
    /// The coefficient of sin²(θ/2) in the second factor: 2r, zero for a sphere, and -2r for a torus.
    pub far_growth: f64,
    /// The y and z components in `frame` of the direction in which w is measured.
    pub sideways: [f64; 2],
    pub branch: Branch,
    /// For a torus, its major radius and how far the plane is from its axis. The frame's x is then that plane's normal.
    pub torus: Option<[f64; 2]>,
}

impl CylinderCrossing {
    /// How much of the frame's x counts.
    fn depth(&self) -> f64 {
        f64::from(self.torus.is_none())
    }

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
        let [x, d_x] =
            [self.radius - diameter * sin * sin, -2.0 * diameter * sin * d_sin].map(|x| x * self.depth());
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
        let mut local = self.frame.to_local(point);
        if let Some([major, distance]) = self.torus {
            local.x = DVec2::new(local.z, distance + local.x).length() - major;
        }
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

    /// Where a line of the other surface, with a unit direction, goes through the narrow cylinder. Each is a point of
    /// this curve or of its twin. None unless all is far from a tangency.
    pub fn clear_piercings(&self, origin: Vec3, direction: Vec3) -> Option<Option<[Vec3; 2]>> {
        let (start, step) =
            (self.frame.to_local(origin).truncate(), self.frame.vector_to_local(direction).truncate());
        let (sine, least) = (step.length(), CLEAR_SINE * self.radius);
        (sine > CLEAR_SINE && self.torus.is_none() && self.is_gentle()).then_some(())?;
        // The square of half the chord, seen along the axis.
        let squared = self.radius * self.radius - (start.perp_dot(step) / sine).powi(2);
        let (middle, half) = (-start.dot(step) / (sine * sine), squared.sqrt() / sine);
        (squared.abs() > least * least)
            .then(|| (squared > 0.0).then(|| [middle - half, middle + half].map(|t| origin + direction * t)))
    }

    /// The distance between the places where the curve comes close to a tangency and turns sharply,
    /// and the width in t of the even and the odd ones.
    fn sharp_places(&self) -> (f64, [f64; 2]) {
        let diameter = 2.0 * self.radius;
        let far = if self.far_growth > 0.0 { (self.far_clearance / self.far_growth).sqrt() } else { PI };
        // A sphere that barely leaves its own tube does so in a thin crescent, with sharp tips.
        let least_far = ((self.far_clearance + self.far_growth) / diameter).sqrt();
        let tip = if self.far_growth <= 0.0 { least_far } else { PI };
        match self.branch {
            Branch::Ring { clearance, .. } => (PI, [2.0 * far, 2.0 * (clearance / diameter).sqrt()]),
            Branch::Loop { k, breach: 0.0 } => {
                (FRAC_PI_2, [far / k, if self.torus.is_some() { tip } else { PI }])
            }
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
        self.sideways[1].abs() < HAIRPIN_SINE || self.torus.is_some()
    }

    /// A box round the stretch of the narrow cylinder that the curve lies on.
    pub fn bounds(&self) -> Bounds {
        let diameter = 2.0 * self.radius;
        let widest = |near: f64| (near * (self.far_clearance + self.far_growth.max(0.0))).sqrt();
        // The range of w. On a ring, w² is concave in cos θ and so least at one end.
        let [least, most] = match self.branch {
            Branch::Ring { clearance, side } => {
                let ends = [
                    clearance * (self.far_clearance + self.far_growth),
                    (clearance + diameter) * self.far_clearance,
                ];
                let most = if self.far_growth <= 0.0 {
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
        let ellipse = (x * x * self.depth() + slanted * slanted).map(f64::sqrt) * self.radius;
        let shift = z * (0.5 / along_z);
        Bounds::around(origin + shift * (least + most), ellipse + (shift * (most - least)).abs())
    }

    /// A box round a stretch of it, from the ranges that the terms of [`Self::evaluate`] take.
    pub fn bounds_over(&self, [start, end]: [f64; 2]) -> Bounds {
        if end - start > FRAC_PI_2 {
            return self.bounds();
        }
        let [first, last] = [start, end].map(sin_cos);
        let wave = |a: f64, b: f64, peak: f64| {
            let (reaches, [low, high]) = (|t: f64| wrap(t, start, TAU) <= end, hull([a; 2], [b; 2]));
            [if reaches(peak + PI) { -1.0 } else { low }, if reaches(peak) { 1.0 } else { high }]
        };
        let (sin, cos) = (wave(first.0, last.0, FRAC_PI_2), wave(first.1, last.1, 0.0));
        let diameter = 2.0 * self.radius;
        // Of sin²(θ/2), of y, and of the root of the first factor.
        let (squared, y, near) = match self.branch {
            Branch::Ring { clearance, side } => {
                let near = root(line(cos, self.radius, clearance + self.radius));
                (line(cos, -0.5, 0.5), line(sin, self.radius, 0.0), line(near, side, 0.0))
            }
            Branch::Loop { k, breach } => {
                let half_cos = if breach == 0.0 { cos } else { root(line(square(cos), k * k, breach)) };
                let y = line(product(sin, half_cos), diameter * k, 0.0);
                (line(square(sin), k * k, 0.0), y, line(cos, k * diameter.sqrt(), 0.0))
            }
        };
        let w = product(near, root(line(squared, self.far_growth, self.far_clearance)));
        let ([along_y, along_z], frame) = (self.sideways, &self.frame);
        let terms = [
            (line(squared, -diameter, self.radius), frame.x * self.depth()),
            (y, frame.y - frame.z * (along_y / along_z)),
            (w, frame.z / along_z),
        ];
        let centre: Vec3 = terms.iter().map(|&([low, high], axis)| axis * low.midpoint(high)).sum();
        let half: Vec3 = terms.iter().map(|&([low, high], axis)| axis.abs() * (0.5 * (high - low))).sum();
        Bounds::around(frame.origin + centre, half)
    }
}

/// The range of `slope x + offset` over a range of x.
fn line(range: [f64; 2], slope: f64, offset: f64) -> [f64; 2] {
    let [a, b] = range.map(|x| slope * x + offset);
    hull([a; 2], [b; 2])
}

fn product(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    hull(line(a, b[0], 0.0), line(a, b[1], 0.0))
}

fn square(range: [f64; 2]) -> [f64; 2] {
    let [low, high] = hull([range[0] * range[0]; 2], [range[1] * range[1]; 2]);
    [if range[0] * range[1] < 0.0 { 0.0 } else { low }, high]
}

fn root(range: [f64; 2]) -> [f64; 2] {
    range.map(|value| value.max(0.0).sqrt())
}
