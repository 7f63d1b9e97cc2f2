//! Extrusions whose sides lean.

use cellform_kernel::{NurbsCurve, Vec3};
use glam::{DAffine3, DVec2};

use super::Swept;
use super::loft::ruled;
use super::tube::{Tube, Wall};
use crate::error::{Error, Result};
use crate::numeric::{Probe, inner_shares, mix, plane, settle};
use crate::outline::{Outline, Path, Side, bad_curve};
use crate::patchwork::Guide;
use crate::piece::Piece;
use crate::tolerance::{FITTED, ON, SAME, SMOOTH};

fn vanishes(side: &Side) -> Error {
    Error::input(format!("with this draft, side {} shrinks to nothing", side.number + 1))
}

/// The distance to the left of a line or an arc.
fn probe(side: &Side, point: Vec3) -> Probe {
    match side.path {
        Path::Arc { centre, sweep } => {
            let (spoke, radius) = (point.truncate() - centre, centre.distance(side.ends[0]));
            ((radius - spoke.length()) * sweep.signum(), (-spoke.normalize() * sweep.signum()).extend(0.0))
        }
        _ => plane(side.ends[0].extend(0.0), side.at(0.0).1.perp().extend(0.0), point),
    }
}

/// Where two sides meet, once both have moved to the left.
fn corner([before, after]: [&Side; 2], inset: f64) -> Result<DVec2> {
    let (from, to) = (before.at(1.0).1.perp(), after.at(0.0).1.perp());
    let guess = after.ends[0] + (from + to) * (inset / (1.0 + from.dot(to)));
    if from.distance(to) <= SMOOTH {
        return Ok(guess);
    }
    if [before, after].iter().any(|side| matches!(side.path, Path::Free(_))) {
        return Err(Error::input("with draft, an ellipse or a spline must be tangent to its neighbours"));
    }
    let moved = |k: usize, at: Vec3| {
        let (distance, normal) = probe([before, after][k], at);
        (distance - inset, normal)
    };
    settle(2, moved, guess.extend(0.0)).map(Vec3::truncate).ok_or_else(|| vanishes(after))
}

fn corners(sides: &[Side], inset: f64) -> Result<Vec<DVec2>> {
    (0..sides.len())
        .map(|index| corner([&sides[(index + sides.len() - 1) % sides.len()], &sides[index]], inset))
        .collect()
}

fn moved(side: &Side, ends: [DVec2; 2], inset: f64) -> Result<Side> {
    let path = match &side.path {
        Path::Line if (ends[1] - ends[0]).dot(side.at(0.0).1) >= SAME => Path::Line,
        &Path::Arc { centre, sweep } if centre.distance(side.ends[0]) - inset * sweep.signum() >= SAME => {
            let [first, last] = [0, 1].map(|k| (side.ends[k] - centre).angle_to(ends[k] - centre));
            Some(Path::Arc { centre, sweep: sweep + last - first })
                .filter(|_| (sweep + last - first) * sweep > 0.0)
                .ok_or_else(|| vanishes(side))?
        }
        Path::Free(_) => {
            let point = |share: f64| (side.at(share).0 + side.at(share).1.perp() * inset).extend(0.0);
            let mut steps = inner_shares(256)
                .map(|share| (point(share) - point(share - 1.0 / 256.0)).truncate().dot(side.at(share).1));
            if steps.any(|step| step <= 0.0) {
                return Err(Error::input(format!(
                    "side {} bends too tightly for this draft",
                    side.number + 1
                )));
            }
            Path::Free(NurbsCurve::fit(point, [0.0, 1.0], FITTED).map_err(bad_curve)?)
        }
        _ => return Err(vanishes(side)),
    };
    Ok(Side { ends, path, number: side.number })
}

fn inset_by(outline: &Outline, inset: f64) -> Result<Outline> {
    if inset.abs() <= ON {
        return Ok(outline.clone());
    }
    let of_loop = |sides: &Vec<Side>| {
        let corners = corners(sides, inset)?;
        (0..sides.len())
            .map(|k| moved(&sides[k], [corners[k], corners[(k + 1) % sides.len()]], inset))
            .collect()
    };
    let outline = Outline { loops: outline.loops.iter().map(of_loop).collect::<Result<_>>()? };
    outline.check().map_err(|_| Error::input("with this draft, the sides run into each other"))?;
    Ok(outline)
}

pub fn drafted(outline: &Outline, height: f64, insets: [f64; 2]) -> Result<Piece<Swept>> {
    let (bottom, top) = (inset_by(outline, insets[0])?, inset_by(outline, insets[1])?);
    let mut rails = vec![Vec::new(); outline.sides().count()];
    for share in inner_shares(6) {
        let level = outline
            .loops
            .iter()
            .map(|sides| corners(sides, mix(insets, share)))
            .collect::<Result<Vec<_>>>()?;
        rails
            .iter_mut()
            .zip(level.concat())
            .for_each(|(rail, corner)| rail.push(corner.extend(share * height)));
    }
    let wall = |((low, high), rail): ((&Side, &Side), Vec<Vec3>)| {
        Ok(Wall { carrier: Some(ruled([low, high], [0.0, height], true)?), rail: Guide::Points(rail) })
    };
    let walls = bottom.sides().zip(top.sides()).zip(rails).map(wall).collect::<Result<_>>()?;
    let mut tube = Tube::start(&bottom, DAffine3::IDENTITY, Vec3::Z)?;
    tube.add_leg(walls, top, DAffine3::from_translation(Vec3::Z * height))?;
    tube.finish()
}
