//! Recognises the analytic surfaces that were written as NURBS.
//!
//! Such a surface nearly always has circles for its curves along one axis of the chart. One of those
//! gives the axis of revolution, and a curve across them the meridian.

use std::f64::consts::TAU;

use glam::DVec2;

use super::fit::circle_through;
use super::surfaces::convert;
use crate::geometry::Surface;
use crate::geometry::free::Free;
use crate::resolution::DISGUISE;
use crate::{Frame, SurfaceGeometry, Vec3};

/// A larger radius, in sizes of the surface, would swamp its digits.
const FLATTEST: f64 = 1e4;
/// The places in each cell at which a guess is tested.
const SHARES: [f64; 4] = [0.0, 0.23, 0.61, 1.0];

/// The surface, and whether its normal is the opposite of the given one.
pub fn recognise(given: &Surface) -> Option<(Surface, bool)> {
    let free = given.free.as_deref()?;
    let point = |at: DVec2| given.evaluate(at).0;
    // Three points far apart on the curve through the middle, along an axis.
    let across = |axis: usize| {
        let shares = if free.is_periodic[axis] { [0.0, 0.31, 0.64] } else { [0.0, 0.5, 1.0] };
        shares.map(|share| {
            point(TAU * if axis == 0 { DVec2::new(share, 0.47) } else { DVec2::new(0.47, share) })
        })
    };
    let (middle, normal) = given.evaluate(DVec2::splat(0.47 * TAU));
    let plane = SurfaceGeometry::Plane { frame: Frame::about(middle, normal) };
    let turned = (0..2).flat_map(|axis| revolutions(across(axis), across(1 - axis), free.size()));
    [plane]
        .into_iter()
        .chain(turned)
        .find_map(|guess| {
            let (surface, _) = convert(guess, &[across(0), across(1)].concat())?;
            fits(free, &given.frame, &surface).then(|| (surface.normal(middle).dot(normal) < 0.0, surface))
        })
        .map(|(is_turned, surface)| (surface, is_turned))
}

/// The surfaces that have these points on a parallel and on a meridian, the simplest first.
fn revolutions(parallel: [Vec3; 3], meridian: [Vec3; 3], size: f64) -> Vec<SurfaceGeometry> {
    let round =
        |points: [Vec3; 3]| circle_through(points).filter(|circle| circle.u.length() < FLATTEST * size);
    let Some(circle) = round(parallel) else { return Vec::new() };
    let frame = Frame::about(circle.centre, circle.normal().normalize());
    let flat = meridian.map(|point| Surface::plane(frame).unturned(point));
    let (slant, radius) = (flat[2] - flat[0], circle.u.length());
    let mut guesses = vec![
        SurfaceGeometry::Cylinder { frame, radius },
        SurfaceGeometry::Cone { frame, radius, half_angle: (slant.x / slant.y).atan() },
    ];
    if let Some(arc) = round(flat.map(|at| at.extend(0.0))) {
        let (frame, minor_radius) = (frame.moved_to(frame.origin + frame.z * arc.centre.y), arc.u.length());
        guesses.push(SurfaceGeometry::Sphere { frame, radius: frame.origin.distance(parallel[0]) });
        guesses.push(SurfaceGeometry::Torus { frame, major_radius: arc.centre.x, minor_radius });
    }
    guesses
}

fn fits(free: &Free, frame: &Frame, guess: &Surface) -> bool {
    let places = || SHARES.into_iter().flat_map(|u| SHARES.map(|v| DVec2::new(u, v)));
    let mut points = free.cells.iter().flat_map(|cell| places().map(|at| cell.net.jet(at, false).point));
    points.all(|point| guess.distance(frame.to_world(point)).abs() <= DISGUISE)
}
