//! Lines that are normal to two whole surfaces.
//!
//! A curved surface is the envelope of spheres along a spine: a point, a line or a circle. Each of its
//! normals passes through the spine, so a common normal joins the two spines.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use crate::Vec3;
use crate::geometry::{Form, Surface};
use crate::numeric::roots::{opposite_signs, root_between};
use crate::resolution::{RESOLUTION, RIGHT_ANGLE};

/// Samples round the spine of a torus.
const SPINE_SAMPLES: usize = 64;

type Points = SmallVec<[Vec3; 8]>;

/// Every point of a surface whose normal passes through `point`. On the axis, one meridian stands for all.
/// Of a free-form surface, only the nearest.
pub(super) fn feet(surface: &Surface, point: Vec3) -> Points {
    if surface.is_plane() || surface.is_free() {
        return smallvec![surface.project(point)];
    }
    let ((at, radial), [least, most]) = (surface.polar(point), surface.form.v_range());
    let mut found = Points::new();
    for side in [1.0, -1.0] {
        let v = surface.form.v_at(at * DVec2::new(side, 1.0));
        let opposite = matches!(surface.form, Form::Round { .. }).then(|| v - PI.copysign(v));
        let on_surface = [v].into_iter().chain(opposite).filter(|v| (least..=most).contains(v));
        found.extend(on_surface.map(|v| surface.point(radial * side, v)));
    }
    found
}

/// The direction of the normals through `point` whose feet lie on its own `side` of the axis (1) or
/// across it (-1).
pub(super) fn normal_through(surface: &Surface, point: Vec3, side: f64) -> Vec3 {
    if surface.is_plane() || surface.is_free() {
        return surface.normal(point);
    }
    let (at, radial) = surface.polar(point);
    let normal = surface.form.probe(at * DVec2::new(side, 1.0)).1;
    radial * (side * normal.x) + surface.frame.z * normal.y
}

pub(super) fn have_parallel_axes(a: &Surface, b: &Surface) -> bool {
    a.frame.z.cross(b.frame.z).length() <= RIGHT_ANGLE
}

pub(super) fn are_coaxial(a: &Surface, b: &Surface) -> bool {
    have_parallel_axes(a, b) && a.frame.across(b.frame.origin - a.frame.origin).length() <= RESOLUTION
}

/// Pairs of a point on each surface, among which are the ends of every common normal. Where those
/// form a family, all are equally long, and one stands for the rest.
pub(super) fn candidates(a: &Surface, b: &Surface) -> Vec<[Vec3; 2]> {
    let rank = |surface: &Surface| match surface.form {
        Form::Plane => 0,
        Form::Ruled { .. } => 1,
        Form::Free { .. } => 4,
        form => 2 + u8::from(form.is_sphere()),
    };
    if rank(a) < rank(b) {
        return candidates(b, a).into_iter().map(|[on_b, on_a]| [on_a, on_b]).collect();
    }
    let points = match (a.form, b.form) {
        (Form::Plane, _) => smallvec![a.frame.origin],
        (Form::Free { .. }, _) => on_free_form(a, b),
        (Form::Round { minor, .. }, _) if a.form.is_sphere() => {
            let normals = feet(b, a.frame.origin).into_iter().map(|foot| b.normal(foot));
            normals
                .flat_map(|normal| [1.0, -1.0].map(|way| a.frame.origin + normal * (way * minor)))
                .collect()
        }
        (_, Form::Plane) => facing(a, b.frame.z),
        (Form::Round { major, minor }, _) => on_torus(a, [major, minor], b),
        _ if have_parallel_axes(a, b) => facing(a, b.frame.origin - a.frame.origin),
        _ => on_skew_ruled(a, b),
    };
    let points = points.into_iter().filter(|&point| a.distance(point).abs() <= RESOLUTION);
    points.flat_map(|point| feet(b, point).into_iter().map(move |foot| [point, foot])).collect()
}

/// Where the distance from another surface is stationary.
fn on_free_form(surface: &Surface, other: &Surface) -> Points {
    let frame = &surface.frame;
    let field = |point: Vec3| frame.vector_to_local(other.normal(frame.to_world(point)));
    let found =
        surface.free.iter().filter(|_| surface != other).flat_map(|free| free.stationary(field, |_| true));
    found.map(|point| frame.to_world(point)).collect()
}

/// The points of a curved surface whose normals come closest to lying along a direction.
fn facing(surface: &Surface, direction: Vec3) -> Points {
    let frame = &surface.frame;
    let across = frame.across(direction);
    let towards = if across.length() > RESOLUTION { across.normalize() } else { frame.x };
    let on_meridian = |radial: Vec3| {
        let angle = |way: f64| (way * DVec2::new(direction.dot(radial), direction.dot(frame.z))).to_angle();
        // Any place on a ruling will do, but for the apex.
        let vs = if let Form::Round { .. } = surface.form { [angle(1.0), angle(-1.0)] } else { [1.0; 2] };
        vs.map(|v| surface.point(radial, v))
    };
    let mut points: Points = [towards, -towards].into_iter().flat_map(on_meridian).collect();
    points.dedup();
    points
}

/// The normals of a cone all make one angle with its axis. Two such angles fix a direction, and only one
/// line in that direction meets both axes.
fn on_skew_ruled(a: &Surface, b: &Surface) -> Points {
    let (Form::Ruled { radius, sin, cos }, Form::Ruled { sin: other_sin, .. }) = (a.form, b.form) else {
        return Points::new();
    };
    let (own, other) = (a.frame.z, b.frame.z);
    let (cosine, square) = (own.dot(other), own.cross(other));
    let mut points = Points::new();
    for slope in [other_sin, -other_sin] {
        let within =
            (own * (-sin - slope * cosine) + other * (slope + sin * cosine)) / square.length_squared();
        let rest = (1.0 - within.length_squared()).max(0.0).sqrt();
        for normal in [rest, -rest].map(|rest| within + square.normalize() * rest) {
            let beside = normal.cross(other);
            let height = (b.frame.origin - a.frame.origin).dot(beside) / own.dot(beside);
            let height = if own.dot(beside).abs() > RIGHT_ANGLE { height } else { 1.0 };
            points.push(a.frame.origin + own * height + normal * (radius * cos + height * sin));
        }
    }
    points
}

/// The common normals leave the spine where a normal of the other surface crosses it squarely.
fn on_torus(torus: &Surface, [major, minor]: [f64; 2], other: &Surface) -> Points {
    let frame = &torus.frame;
    let centre = |angle: f64| frame.origin + frame.radial(angle) * major;
    let tangent = |angle: f64| frame.z.cross(frame.radial(angle));
    let samples = if are_coaxial(torus, other) { 0 } else { SPINE_SAMPLES };
    let mut points = Points::new();
    for side in [1.0, -1.0] {
        let slant = |angle: f64| normal_through(other, centre(angle), side).dot(tangent(angle));
        let stations = (0..=samples).map(|k| TAU * k as f64 / SPINE_SAMPLES as f64);
        let stations: Vec<(f64, f64)> = stations.map(|angle| (angle, slant(angle))).collect();
        let crossings = stations.windows(2).filter(|pair| opposite_signs(pair[0].1, pair[1].1));
        for angle in crossings.map(|pair| root_between(slant, pair[0], pair[1])).chain([0.0]) {
            // Where the spines cross, the normal is square to both.
            let spine = match other.form {
                Form::Round { .. } => other.frame.z.cross(other.polar(centre(angle)).1),
                _ => other.frame.z,
            };
            let square = tangent(angle).cross(spine).try_normalize();
            for normal in [normal_through(other, centre(angle), side)].into_iter().chain(square) {
                points.extend([minor, -minor].map(|way| centre(angle) + normal * way));
            }
        }
    }
    points
}
