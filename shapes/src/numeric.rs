//! Small solvers.

use cellform_kernel::Vec3;
use glam::DMat3;

use crate::tolerance::{DAMPING, ON, SOLVED, WELL_POSED};

const STEPS: usize = 40;

/// A signed distance and its gradient.
pub type Probe = (f64, Vec3);

/// The least-squares answer to `row . step = value`. It is zero in the directions that the rows leave open.
fn least_squares(rows: impl Iterator<Item = (Vec3, f64)> + Clone) -> Vec3 {
    // Gram-Schmidt, since the normal equations would square the small angle between nearly tangent rows.
    let (mut basis, mut rank, mut step) = ([Vec3::ZERO; 3], 0, Vec3::ZERO);
    while rank < 3 {
        let rest = |row: Vec3| basis[..rank].iter().fold(row, |rest, unit| rest - *unit * rest.dot(*unit));
        let across = rows.clone().map(|(row, value)| (rest(row), value - row.dot(step)));
        let best = across.max_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()));
        let Some((row, value)) = best.filter(|(row, _)| row.length_squared() > DAMPING) else { break };
        step += row * (value / row.length_squared());
        basis[rank] = row.normalize();
        rank += 1;
    }
    step
}

/// The same for three rows, by Cramer's rule. None unless they are far from lying in one plane.
fn determined([(a, u), (b, v), (c, w)]: [(Vec3, f64); 3]) -> Option<Vec3> {
    let (across, size) = (b.cross(c), a.length_squared() * b.length_squared() * c.length_squared());
    let volume = a.dot(across);
    (volume * volume > WELL_POSED * size).then(|| (across * u + c.cross(a) * v + a.cross(b) * w) / volume)
}

/// Moves a point onto all of `count` surfaces, by the shortest steps. Gives it with how far it is still off.
pub fn approach(count: usize, probe: impl Fn(usize, Vec3) -> Probe, mut point: Vec3) -> (Vec3, f64) {
    let (mut few, mut many) = ([(0.0, Vec3::ZERO); 3], Vec::new());
    many.resize(if count > few.len() { count } else { 0 }, few[0]);
    let (probes, mut best) = (few.get_mut(..count).unwrap_or(&mut many), (point, f64::INFINITY));
    for _ in 0..STEPS {
        probes.iter_mut().enumerate().for_each(|(k, own)| *own = probe(k, point));
        let off = probes.iter().map(|probe| probe.0.abs()).sum::<f64>();
        let is_stuck = best.1 <= ON && off > 0.5 * best.1;
        if off < best.1 {
            best = (point, off);
        }
        if off <= SOLVED || is_stuck || !off.is_finite() {
            break;
        }
        let row = |&(distance, normal): &Probe| (normal, distance);
        let quick =
            <&[Probe; 3]>::try_from(&*probes).ok().and_then(|three| determined(three.each_ref().map(row)));
        point -= quick.unwrap_or_else(|| least_squares(probes.iter().map(row)));
    }
    best
}

/// As [`approach`], but None if the surfaces have no common point there.
pub fn settle(count: usize, probe: impl Fn(usize, Vec3) -> Probe, start: Vec3) -> Option<Vec3> {
    let (point, off) = approach(count, probe, start);
    (off <= ON).then_some(point)
}

/// The plane through a point with a unit normal.
pub fn plane(origin: Vec3, normal: Vec3, point: Vec3) -> Probe {
    ((point - origin).dot(normal), normal)
}

/// Where a vector that depends on up to three numbers vanishes. `nudge` is zero for a number that is to stay.
pub fn vanish(miss: impl Fn(Vec3) -> Option<Vec3>, mut at: Vec3, nudge: Vec3) -> Option<Vec3> {
    let mut least = f64::INFINITY;
    for _ in 0..STEPS {
        let here = miss(at)?;
        if here.length() <= SOLVED || (here.length() <= ON && here.length() > 0.5 * least) {
            return Some(at);
        }
        least = least.min(here.length());
        let mut columns = [Vec3::ZERO; 3];
        for k in (0..3).filter(|&k| nudge[k] != 0.0) {
            columns[k] = (miss(at + Vec3::AXES[k] * nudge[k])? - here) / nudge[k];
        }
        let slopes = DMat3::from_cols(columns[0], columns[1], columns[2]);
        at -= least_squares((0..3).map(|k| (slopes.row(k), here[k])));
    }
    None
}

/// A root between two arguments whose values differ in sign, by the Illinois rule.
pub fn root(f: impl Fn(f64) -> Option<f64>, mut a: (f64, f64), mut b: (f64, f64)) -> Option<f64> {
    for _ in 0..4 * STEPS {
        let t = (a.0 * b.1 - b.0 * a.1) / (b.1 - a.1);
        let value = f(t)?;
        if value.abs() <= 0.1 * SOLVED || t == b.0 {
            return (value.abs() <= ON).then_some(t);
        }
        a = if value * b.1 < 0.0 { b } else { (a.0, 0.5 * a.1) };
        b = (t, value);
    }
    None
}

/// The shares that divide a range into equal parts, without 0 and 1.
pub fn inner_shares(parts: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (1..parts).map(move |k| k as f64 / parts as f64)
}

pub fn mix([start, end]: [f64; 2], share: f64) -> f64 {
    start + (end - start) * share
}

/// Disjoint sets of numbers.
#[derive(Clone, Default)]
pub struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Sets {
        Sets((0..count).collect())
    }

    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    /// The least member of an item's set.
    pub fn find(&self, mut item: usize) -> usize {
        while self.0[item] != item {
            item = self.0[item];
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (first, second) = (self.find(a), self.find(b));
        for item in [a, b, first, second] {
            self.0[item] = first.min(second);
        }
    }
}
