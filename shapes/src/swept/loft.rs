//! Solids that pass in straight lines from one outline to the next.

use std::f64::consts::TAU;

use cellform_kernel::{NurbsCurve, NurbsError, NurbsSurface, Vec3};
use glam::{DAffine3, DVec2};

use super::tube::{Tube, Wall};
use super::{Swept, check_size};
use crate::carrier::{Axis, Carrier};
use crate::error::{Error, Result};
use crate::numeric::inner_shares;
use crate::outline::{Outline, Path, Side, bad_curve};
use crate::patchwork::Guide;
use crate::piece::Piece;
use crate::tolerance::{FINELY_FITTED, FITTED, ON, PARALLEL, SMOOTH};

/// Whether two curves differ only in their control points.
pub fn have_one_form(a: &NurbsCurve, b: &NurbsCurve) -> bool {
    let mut numbers =
        a.knots().iter().copied().zip(b.knots().iter().copied()).chain(a.weights().zip(b.weights()));
    a.knots().len() == b.knots().len()
        && a.degree() == b.degree()
        && numbers.all(|(a, b)| (a - b).abs() <= PARALLEL)
}

/// The surface that follows a curve from share 0 to 1. Far from the origin, rounding leaves only the coarser fit.
pub fn fitted_side(curve_at: impl Fn(f64) -> NurbsCurve) -> std::result::Result<NurbsSurface, NurbsError> {
    let within = |tolerance: f64| NurbsSurface::swept(&curve_at, [0.0, 1.0], tolerance);
    within(FINELY_FITTED).or_else(|_| within(FITTED))
}

/// The surface between two sides at two heights, with its front on their right. `is_offset` says that two
/// arcs are joined along their radii, even where their ends are not.
pub fn ruled([low, high]: [&Side; 2], levels: [f64; 2], is_offset: bool) -> Result<Carrier> {
    let ruling = |share: f64| [low.at(share).0.extend(levels[0]), high.at(share).0.extend(levels[1])];
    let ([foot, head], along) = (ruling(0.43), low.at(0.43).1);
    let is_radial = |share: f64| low.at(share).1.distance(high.at(share).1) <= ON;
    let carrier = match (&low.path, &high.path) {
        (Path::Line, Path::Line) if along.perp_dot(high.ends[1] - high.ends[0]).abs() <= ON => {
            Carrier::plane(foot, along.extend(0.0).cross(head - foot))
        }
        (Path::Arc { centre, .. }, Path::Arc { centre: other, .. })
            if centre.distance(*other) <= ON && (is_offset || (is_radial(0.0) && is_radial(0.43))) =>
        {
            let spoke = (foot.truncate() - *centre).normalize() * head.truncate().distance(*centre);
            let ends = [foot, (*centre + spoke).extend(head.z)];
            Carrier::turned_line(Axis { origin: centre.extend(0.0), direction: Vec3::Z }, ends)
        }
        _ => {
            let line = |ends: [Vec3; 2]| NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], ends.to_vec(), None);
            let first = line(ruling(0.0)).map_err(bad_curve)?;
            let section = |share: f64| line(ruling(share)).unwrap_or_else(|_| first.clone());
            let surface = match (low.curve()?, high.curve()?) {
                (a, b) if !is_offset && have_one_form(&a, &b) => {
                    let rows = a
                        .points()
                        .zip(b.points())
                        .map(|(a, b)| vec![a.with_z(levels[0]), b.with_z(levels[1])]);
                    let weights = Some(a.weights().map(|weight| vec![weight; 2]).collect());
                    NurbsSurface::new(
                        [a.degree(), 1],
                        [a.knots().to_vec(), vec![0.0, 0.0, 1.0, 1.0]],
                        rows.collect(),
                        weights,
                    )
                }
                _ => fitted_side(section),
            };
            Carrier::free(&surface.map_err(bad_curve)?)?
        }
    };
    Ok(carrier.facing(foot, along.extend(0.0).cross(Vec3::Z)))
}

/// The centre of a loop that is one circle, and its sweep.
fn circle(sides: &[Side]) -> Option<(DVec2, f64)> {
    let Path::Arc { centre, sweep } = sides[0].path else { return None };
    let is_on =
        |side: &Side| matches!(side.path, Path::Arc { centre: own, .. } if own.distance(centre) <= ON);
    sides.iter().all(is_on).then_some((centre, TAU.copysign(sweep)))
}

/// For a loop of lines and arcs with no kink: the share of its length at which each side starts, and then 1.
fn shares_if_smooth(sides: &[Side]) -> Option<Vec<f64>> {
    let mut ways = vec![0.0];
    for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        (side.at(1.0).1.distance(next.at(0.0).1) <= SMOOTH).then_some(())?;
        let length = match side.path {
            Path::Line => side.ends[0].distance(side.ends[1]),
            Path::Arc { centre, sweep } => centre.distance(side.ends[0]) * sweep.abs(),
            Path::Free(_) => return None,
        };
        ways.push(ways[ways.len() - 1] + length);
    }
    Some(ways.iter().map(|way| way / ways[sides.len()]).collect())
}

/// A circle, cut where the corners of another loop lie as seen from that loop's middle. For a smooth loop it is
/// cut in proportion to the sides instead, since only then do the faces between the two meet with no crease.
fn cut_to_match(own: &[Side], (centre, whole): (DVec2, f64), other: &[Side]) -> Vec<Side> {
    let points: Vec<DVec2> = other
        .iter()
        .flat_map(|side| [side.at(0.0).0, side.at(0.25).0, side.at(0.5).0, side.at(0.75).0])
        .collect();
    let (middle, radius) =
        (points.iter().sum::<DVec2>() / points.len() as f64, centre.distance(own[0].ends[0]));
    let mut spokes: Vec<DVec2> = other.iter().map(|side| (side.ends[0] - middle).normalize()).collect();
    if let Some(shares) = shares_if_smooth(other) {
        let turns = || shares.iter().map(|share| DVec2::from_angle(whole * share));
        // The first cut lies where the loft twists least.
        let first: DVec2 =
            spokes.iter().zip(turns()).map(|(spoke, turn)| spoke.rotate(turn.with_y(-turn.y))).sum();
        spokes = turns().take(other.len()).map(|turn| turn.rotate(first.normalize())).collect();
    }
    let arc = |place: usize| {
        let spokes = [place, (place + 1) % other.len()].map(|end| spokes[end] * radius);
        let sweep = (spokes[0].angle_to(spokes[1]) * whole.signum()).rem_euclid(TAU) * whole.signum();
        let path = Path::Arc { centre, sweep: if other.len() == 1 { whole } else { sweep } };
        Side { ends: spokes.map(|spoke| centre + spoke), path, number: own[0].number }
    };
    (0..other.len()).map(arc).collect()
}

/// The outlines with as many sides each.
pub fn matched(sections: &[(Outline, f64)]) -> Result<Vec<Outline>> {
    let mut outlines: Vec<Outline> = sections.iter().map(|section| section.0.clone()).collect();
    let count = outlines[0].loops.len();
    if outlines.iter().any(|outline| outline.loops.len() != count) {
        return Err(Error::input("the sections must have the same number of holes"));
    }
    for place in 0..count {
        let mut loops = outlines.iter().map(|outline| &outline.loops[place]);
        let Some(model) = loops.find(|sides| circle(sides).is_none()).cloned() else { continue };
        for sides in outlines.iter_mut().map(|outline| &mut outline.loops[place]) {
            if let Some(circle) = circle(sides) {
                *sides = cut_to_match(sides, circle, &model);
            } else if sides.len() != model.len() {
                let counts = (model.len(), sides.len());
                return Err(Error::input(format!(
                    "one section has {} sides and another {}; only a circle suits any other",
                    counts.0, counts.1
                )));
            }
        }
    }
    match outlines.iter().all(|own| own.loops.iter().map(Vec::len).eq(outlines[0].loops.iter().map(Vec::len)))
    {
        true => Ok(outlines),
        false => Err(Error::input("the sections must have the same number of sides")),
    }
}

/// Fails if the solid passes through itself, as when two outlines start at opposite corners. `between` takes a
/// point's places in the outlines, and gives its place at a share of the stretch that is to be checked.
pub fn check_between(outlines: &[Outline], between: impl Fn(&[DVec2], f64) -> DVec2) -> Result<()> {
    for (place, sides) in outlines[0].loops.iter().enumerate() {
        let track = |k: usize| {
            Vec::from_iter(outlines.iter().map(|own| own.loops[place][k / 8].at((k % 8) as f64 / 8.0).0))
        };
        let tracks: Vec<Vec<DVec2>> = (0..8 * sides.len()).map(track).collect();
        for share in inner_shares(4) {
            let points: Vec<DVec2> = tracks.iter().map(|track| between(track, share)).collect();
            let chord = |k: usize| Side {
                ends: [points[k], points[(k + 1) % points.len()]],
                path: Path::Line,
                number: k,
            };
            let twisted =
                |_| Error::input("the loft passes through itself; start each section at the same corner");
            Outline { loops: vec![(0..points.len()).map(chord).collect()] }.check().map_err(twisted)?;
        }
    }
    Ok(())
}

impl Outline {
    /// Joins outlines at rising heights by straight lines, side to side from their first points on. A circle is
    /// divided to suit the others. The faces have the numbers of the first outline's sides.
    ///
    /// # Errors
    /// If the outlines do not match, or the solid passes through itself.
    pub fn lofted(sections: &[(Outline, f64)]) -> Result<Piece<Swept>> {
        if sections.len() < 2 {
            return Err(Error::input("a loft needs at least two sections"));
        }
        let (outlines, at) =
            (matched(sections)?, |index: usize| DAffine3::from_translation(Vec3::Z * sections[index].1));
        let mut tube = Tube::start(&outlines[0], at(0), Vec3::Z)?;
        for (index, pair) in outlines.windows(2).enumerate() {
            let levels = [sections[index].1, sections[index + 1].1];
            check_size("the rise from one section to the next", levels[1] - levels[0])?;
            check_between(pair, |points, share| points[0].lerp(points[1], share))?;
            let wall = |sides: (&Side, &Side)| {
                Ok(Wall {
                    carrier: Some(ruled(sides.into(), levels, false)?),
                    rail: Guide::Points(Vec::new()),
                })
            };
            let walls = pair[0].sides().zip(pair[1].sides()).map(wall).collect::<Result<_>>()?;
            let mut next = pair[1].clone();
            next.loops
                .iter_mut()
                .flatten()
                .zip(outlines[0].sides())
                .for_each(|(side, first)| side.number = first.number);
            tube.add_leg(walls, next, at(index + 1))?;
        }
        tube.finish()
    }
}
