//! Samples of colour and depth, and the triangles that fill them.

use glam::{DVec2, Vec3};

/// Along each side of a pixel.
pub const SAMPLES: usize = 2;

/// Sizes on the canvas are given for a picture with a diagonal of this many units.
const DIAGONAL: f32 = 1500.0;

pub struct Canvas {
    pub size: [usize; 2],
    /// Row by row, in linear light.
    pub colours: Vec<Vec3>,
    /// Infinite where there is only the backdrop.
    pub depths: Vec<f32>,
}

impl Canvas {
    pub fn new(size: [usize; 2]) -> Canvas {
        Canvas {
            size,
            colours: vec![Vec3::ONE; size[0] * size[1]],
            depths: vec![f32::INFINITY; size[0] * size[1]],
        }
    }

    /// The samples in about a pixel of a picture of ordinary size.
    pub fn unit(&self) -> f32 {
        (self.size[0] as f32).hypot(self.size[1] as f32) / DIAGONAL
    }

    /// The index of a sample, if it is on the canvas.
    pub fn index(&self, x: isize, y: isize) -> Option<usize> {
        let [x, y] = [x, y].map(isize::cast_unsigned);
        (x < self.size[0] && y < self.size[1]).then(|| y * self.size[0] + x)
    }

    pub fn depth(&self, x: isize, y: isize) -> f32 {
        self.index(x, y).map_or(f32::INFINITY, |index| self.depths[index])
    }

    /// Red, green and blue in sRGB for each pixel.
    pub fn pixels(&self) -> Vec<u8> {
        let encode = |c: f32| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
        let mut pixels = Vec::with_capacity(3 * self.colours.len() / SAMPLES.pow(2));
        for rows in self.colours.chunks(SAMPLES * self.size[0]) {
            for x in (0..self.size[0]).step_by(SAMPLES) {
                let sum: Vec3 = rows.chunks(self.size[0]).flat_map(|row| &row[x..x + SAMPLES]).sum();
                pixels.extend(
                    (sum / SAMPLES.pow(2) as f32).to_array().map(|c| (255.0 * encode(c)).round() as u8),
                );
            }
        }
        pixels
    }
}

/// Visits each sample inside a triangle, with its index, its depth and the weights of the corners.
pub fn fill([width, height]: [usize; 2], corners: [Vec3; 3], mut visit: impl FnMut(usize, f32, Vec3)) {
    let [a, b, c] = corners.map(|corner| corner.truncate().as_dvec2() - 0.5);
    let area = (b - a).perp_dot(c - a);
    if area == 0.0 {
        return;
    }
    let depths = Vec3::from_array(corners.map(|corner| corner.z));
    let whole =
        |low: f64, high: f64, count: usize| low.ceil() as usize..((high.floor() + 1.0) as usize).min(count);
    for y in whole(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y), height) {
        let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            // Neighbours take their common side the same way round, so rounding leaves no gap.
            let (from, to) = if from.y < to.y { (from, to) } else { (to, from) };
            if from.y < to.y && (from.y..=to.y).contains(&(y as f64)) {
                let x = from.x + (to.x - from.x) * (y as f64 - from.y) / (to.y - from.y);
                (left, right) = (left.min(x), right.max(x));
            }
        }
        for x in whole(left, right, width) {
            let offset = DVec2::new(x as f64, y as f64) - a;
            let [second, third] =
                [offset.perp_dot(c - a), (b - a).perp_dot(offset)].map(|part| (part / area) as f32);
            let weights = Vec3::new(1.0 - second - third, second, third);
            visit(y * width + x, weights.dot(depths), weights);
        }
    }
}

/// Replaces each value by the mean of those within `radius` along its row and its column.
pub fn blur([width, height]: [usize; 2], values: &mut [f32], radius: usize) {
    let mut sums = Vec::new();
    for (lines, line_step, length, step) in [(height, width, width, 1), (width, 1, height, width)] {
        for start in (0..lines).map(|line| line * line_step) {
            sums.clear();
            sums.push(0.0);
            (0..length).for_each(|k| sums.push(sums[k] + values[start + k * step]));
            for k in 0..length {
                let within = sums[(k + radius + 1).min(length)] - sums[k.saturating_sub(radius)];
                values[start + k * step] = within / (2 * radius + 1) as f32;
            }
        }
    }
}
