//! A band as it arrives at a vertex, and where its lines meet other things there.

use cellform_kernel::Vec3;

use super::band::{Band, Section};
use crate::carrier::Carrier;
use crate::hull::Curve;
use crate::numeric::{root, vanish};
use crate::tolerance::{NUDGE, ON};

pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;

/// The first step of the search for a face that ends a band, as a share of the band's width.
const FIRST_STEP: f64 = 0.25;
/// A face that lets a band run on for more of its widths than this does not end it.
const FURTHEST: f64 = 40.0;

/// Its parameter is how far past the vertex a section lies, and its sides are as seen on arrival.
#[derive(Clone, Copy)]
pub struct Tip<'a> {
    pub band: &'a Band<'a>,
    /// The band's place among those that are dressed.
    pub number: usize,
    /// 0 at the edge's start and 1 at its end.
    pub which: usize,
    /// Left and right are exchanged, so that one piece of code serves a corner and its mirror image.
    pub is_mirrored: bool,
}

impl<'a> Tip<'a> {
    pub fn mirrored(self) -> Tip<'a> {
        Tip { is_mirrored: !self.is_mirrored, ..self }
    }

    /// The band's own name for a side.
    pub fn side(&self, side: usize) -> usize {
        side ^ self.which ^ 1 ^ usize::from(self.is_mirrored)
    }

    /// The hull's face on a side.
    pub fn face(&self, side: usize) -> usize {
        self.band.edge.faces[self.side(side)]
    }

    pub fn carrier(&self, side: usize) -> &'a Carrier {
        self.band.sides[self.side(side)]
    }

    /// The band's own parameter.
    pub fn parameter(&self, past: f64) -> f64 {
        if self.which == 1 { self.band.edge.length + past } else { -past }
    }

    pub fn section(&self, past: f64) -> Option<Section> {
        let section = self.band.section(self.parameter(past))?;
        Some(Section { contacts: [LEFT, RIGHT].map(|side| section.contacts[self.side(side)]), ..section })
    }

    pub fn point(&self, past: f64, share: f64) -> Option<Vec3> {
        Some(self.section(past)?.point(share))
    }

    pub fn width(&self) -> Option<f64> {
        Some(self.section(0.0)?.width().max(self.band.dressing.size()))
    }

    /// How far it can go past the vertex before it comes round to its own other end.
    pub fn room(&self) -> f64 {
        match self.band.edge.curve {
            Curve::Circle { radius, .. } => 0.49 * (std::f64::consts::TAU * radius - self.band.edge.length),
            _ => f64::INFINITY,
        }
    }

    /// The sign that a function has on the edge just before the vertex.
    pub fn sign_before(&self, level: impl Fn(Vec3) -> f64) -> f64 {
        let back = 0.01 * self.band.edge.length.min(self.band.dressing.size() * 10.0);
        level(self.band.edge.curve.at(self.parameter(-back)).0).signum()
    }

    /// Where the line at a share of its width passes to the other sign of `level` than the edge has.
    pub fn reaching(&self, share: f64, level: impl Fn(Vec3) -> f64) -> Option<f64> {
        let sign = self.sign_before(&level);
        let ahead = |past: f64| Some(sign * level(self.point(past, share)?));
        let mut last = (0.0, ahead(0.0)?);
        if last.1.abs() <= 0.1 * ON {
            return Some(0.0);
        }
        let (width, length) = (self.width()?, self.band.edge.length);
        let limit = if last.1 > 0.0 { (FURTHEST * width).min(2.0 * self.room()) } else { length + width };
        let (mut step, mut gone) = ((FIRST_STEP * width).min(0.25 * length), 0.0);
        while gone < limit {
            gone = (gone + step).min(limit);
            let past = gone * last.1.signum();
            let next = (past, ahead(past)?);
            if next.1 * last.1 <= 0.0 {
                return root(ahead, last, next);
            }
            (last, step) = (
                next,
                if matches!(self.band.edge.curve, Curve::Line { .. }) { 2.0 * step } else { 1.2 * step },
            );
        }
        None
    }

    /// Where its left contact line crosses the right one of another band, for each of the two.
    pub fn crossing(&self, other: &Tip) -> Option<[f64; 2]> {
        let miss = |at: Vec3| Some(self.point(at.x, 0.0)? - other.point(at.y, 1.0)?);
        vanish(miss, Vec3::ZERO, Vec3::new(-NUDGE, -NUDGE, 0.0)).map(|at| [at.x, at.y])
    }
}
