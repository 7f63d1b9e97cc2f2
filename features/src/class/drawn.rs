//! The shapes that are no primitives of the kernel.

use cellform_kernel::{RESOLUTION, Shape, Vec3};
use cellform_shapes::{Course, Error, Outline, Piece, Segment, Swept};
use cellform_solver::{Expr, vector};

use super::template::{Template, block_face};
use crate::keywords::ShapeKind;
use crate::sketch::{PathPoint, Sketch};

/// A point, and a direction that need not be a unit.
type Ray = ([Expr; 3], [Expr; 3]);

fn difference(to: &[Expr; 3], from: &[Expr; 3]) -> [Expr; 3] {
    [0, 1, 2].map(|axis| {
        if to[axis] == from[axis] { Expr::default() } else { to[axis].clone() - from[axis].clone() }
    })
}

/// The direction in which a path leaves its end `own` for the point next to it.
fn inward(own: &PathPoint, next: &PathPoint, through: Option<&[Expr; 3]>) -> [Expr; 3] {
    let chord = difference(&next.at, &own.at);
    let Some(near) = through.map(|through| difference(through, &own.at)) else { return chord };
    let squared =
        |vector: &[Expr; 3]| vector.iter().fold(Expr::default(), |sum, own| sum + own.clone() * own.clone());
    [0, 1, 2].map(|axis| near[axis].clone() * squared(&chord) - chord[axis].clone() * squared(&near))
}

impl Template {
    /// Whether its solid is a body that must be built.
    pub(crate) fn is_drawn(&self) -> bool {
        matches!(self.kind, ShapeKind::Sweep | ShapeKind::Loft | ShapeKind::Helix | ShapeKind::Thread)
            || self.draft.is_some()
            || self.part_turn.is_some()
            || !self.profile.is_primitive()
    }

    /// 0 or 1 if a face may be the start or the end of a drawn shape.
    pub(crate) fn end_of(&self, face: usize) -> Option<usize> {
        let sides = if self.kind == ShapeKind::Thread { 3 } else { self.profile.points.len() };
        face.checked_sub(sides).filter(|which| *which < 2)
    }

    /// The outward normal of the flat face at the start (0) or the end (1) of a drawn shape that is no prism.
    pub(crate) fn end_face(&self, which: usize) -> Option<Ray> {
        let level = |z: Expr| ([Expr::default(), Expr::default(), z], vector(Vec3::Z * [-1.0, 1.0][which]));
        let spoke = |angle: Expr, sign: Expr| {
            (vector(Vec3::ZERO), [-angle.clone().sin() * sign.clone(), angle.cos() * sign, Expr::default()])
        };
        let (share, outward) = (which as f64, [-1.0, 1.0][which]);
        Some(match self.kind {
            ShapeKind::Revolve => spoke(self.part_turn.clone()? * share, outward.into()),
            ShapeKind::Helix => {
                let hand = self.dimensions[0].clone() / self.dimensions[0].clone().abs();
                spoke(self.dimensions[1].clone() * hand.clone() * (360.0 * share), hand * outward)
            }
            ShapeKind::Loft => {
                level(self.sections.last().filter(|_| which == 1).unwrap_or(&self.profile).level.clone()?)
            }
            ShapeKind::Thread => level(self.dimensions[2].clone() * share),
            ShapeKind::Sweep => {
                let [first, second] =
                    if which == 0 { self.path.first_chunk()? } else { self.path.last_chunk()? };
                let (own, next) = if which == 0 { (first, second) } else { (second, first) };
                (own.at.clone(), inward(own, next, first.through.as_ref()).map(|coordinate| -coordinate))
            }
            _ => return None,
        })
    }

    /// The level in the feature at which a drafted shape has its nominal size, and how much each side's normal
    /// leans along z. It narrows away from the feature's xy plane.
    pub(crate) fn lean(&self) -> Option<(Expr, Expr)> {
        let (draft, low) = (self.draft.clone()?, self.placement.at[2].clone());
        let high = low.clone() + self.dimensions.last()?.clone();
        let middle = low.clone() + high.clone() + RESOLUTION;
        let is_up = middle.clone().max(0.0) / middle.abs();
        let level = high.clone() + (low - high) * is_up.clone();
        Some((level, draft.clone().sin() / draft.cos() * (is_up * 2.0 - 1.0)))
    }

    /// A block or a cylinder as an outline, with the number of each side's face.
    fn extruded(&self, values: &[f64]) -> Result<(Vec<Vec<Segment>>, Vec<usize>), String> {
        let segment = |[x, y, bulge]: [f64; 3]| Segment { start: [x, y], course: Course::Bulge(bulge) };
        Ok(match self.rounded(self.shape(values), values)? {
            _ if self.kind == ShapeKind::Prism => {
                (self.profile.loops(values), (0..self.profile.points.len() + 2).collect())
            }
            Shape::Block { length, width, .. } => {
                let corners = [[0.0, 0.0, 0.0], [length, 0.0, 0.0], [length, width, 0.0], [0.0, width, 0.0]];
                (vec![corners.map(segment).into()], vec![2, 1, 3, 0, 4, 5])
            }
            Shape::Cylinder { radius, .. } => {
                (vec![[[radius, 0.0, 1.0], [-radius, 0.0, 1.0]].map(segment).into()], vec![0, 0, 1, 2])
            }
            ref rounded @ Shape::Prism { ref profile, .. } => (
                vec![profile.iter().map(|point| segment([point.x, point.y, point.bulge])).collect()],
                (0..profile.len() + 2).filter_map(|face| block_face(rounded, face, false)).collect(),
            ),
            _ => return Err("it cannot have draft".into()),
        })
    }

    /// In its own frame. Each face has the shape's own number for it.
    pub(crate) fn draw(&self, values: &[f64]) -> Result<Piece<usize>, String> {
        let size = |index: usize| self.dimensions[index].evaluate(values);
        let outline = |sketch: &Sketch| Outline::new(&sketch.loops(values));
        let mut numbers: Vec<usize> = (0..self.profile.points.len() + 2).collect();
        let piece: Result<Piece<Swept>, Error> = match self.kind {
            ShapeKind::Revolve => outline(&self.profile).and_then(|own| {
                own.turned(self.part_turn.as_ref().map_or(360.0, |turn| turn.evaluate(values)))
            }),
            ShapeKind::Helix => outline(&self.profile).and_then(|own| own.coiled(size(0), size(1))),
            ShapeKind::Sweep => {
                let path: Vec<_> = self.path.iter().map(|point| point.waypoint(values, size(0))).collect();
                outline(&self.profile).and_then(|own| own.swept(&path))
            }
            ShapeKind::Loft => {
                let section = |sketch: &Sketch| {
                    Ok((outline(sketch)?, sketch.level.as_ref().map_or(0.0, |level| level.evaluate(values))))
                };
                let sections: Result<Vec<_>, Error> =
                    [&self.profile].into_iter().chain(&self.sections).map(section).collect();
                let lofted = if self.is_smooth { Outline::lofted_smoothly } else { Outline::lofted };
                sections.and_then(|sections| lofted(&sections))
            }
            ShapeKind::Thread => {
                numbers = (0..5).collect();
                Piece::thread(size(0), size(1), size(2))
            }
            _ => {
                let (loops, height) = (self.extruded(values)?, size(self.dimensions.len() - 1));
                if let Some(draft) = self
                    .draft
                    .as_ref()
                    .map(|draft| draft.evaluate(values))
                    .filter(|draft| draft.abs() >= 89.0)
                {
                    return Err(format!("draft is {draft}, but must be between -89 and 89 degrees"));
                }
                let (level, slope) = self
                    .lean()
                    .map_or((0.0, 0.0), |(level, slope)| (level.evaluate(values), slope.evaluate(values)));
                let bottom = self.placement.at[2].evaluate(values) - level;
                numbers = loops.1;
                Outline::new(&loops.0)
                    .and_then(|own| own.extruded(height, [bottom * slope, (bottom + height) * slope]))
            }
        };
        let number = |face: Swept| match face {
            Swept::Side(side) => numbers[side],
            Swept::End => numbers[numbers.len() - 1],
            _ => numbers[numbers.len() - 2],
        };
        piece.map(|piece| piece.relabelled(number)).map_err(|cause| cause.to_string())
    }
}
