//! Two surfaces of revolution about one axis meet in circles, where their meridians cross.

use glam::DVec2;

use super::{Section, Zone};
use crate::Frame;
use crate::geometry::{Form, Span, Surface};
use crate::resolution::Resolution;

/// Where a circle about the origin meets a figure that is symmetric about the x axis.
pub enum Crossings {
    None,
    /// At (x, 0).
    Touch(f64),
    /// At (x, y) and (x, -y).
    Two(f64, f64),
}

/// The other circle's centre is at (distance, 0).
pub fn cross_circles(radius: f64, other: f64, distance: f64, resolution: Resolution) -> Crossings {
    let (outside, inside) = (radius + other - distance, distance - (radius - other).abs());
    if outside.min(inside) < -resolution.length || resolution.is_zero(distance) {
        Crossings::None
    } else if resolution.is_zero(outside) {
        Crossings::Touch(radius)
    } else if resolution.is_zero(inside) {
        Crossings::Touch(radius * (radius - other).signum())
    } else {
        let product = outside * inside * (radius + other + distance) * (distance + (radius - other).abs());
        let x = 0.5 * (distance + (radius - other) * (radius + other) / distance);
        Crossings::Two(x, 0.5 * product.sqrt() / distance)
    }
}

/// The line is x = distance.
fn cross_line(radius: f64, distance: f64, resolution: Resolution) -> Crossings {
    let depth = radius - distance.abs();
    if resolution.is_zero(depth) {
        Crossings::Touch(distance)
    } else if depth < 0.0 {
        Crossings::None
    } else {
        Crossings::Two(distance, (depth * (radius + distance.abs())).sqrt())
    }
}

#[derive(Clone, Copy)]
enum Meridian {
    Line { point: DVec2, direction: DVec2 },
    Circle { centre: DVec2, radius: f64 },
}

/// A surface's meridian in (radius, height) about a frame's axis, if that is an axis of it.
fn meridian_about(surface: &Surface, frame: &Frame, zone: &Zone) -> Option<Meridian> {
    let own = &surface.frame;
    let on_axis = |point| zone.resolution.is_zero(frame.across(point - frame.origin).length());
    let is_aligned = || zone.is_parallel(own.z.cross(frame.z).length());
    let (height, up) = ((own.origin - frame.origin).dot(frame.z), own.z.dot(frame.z).signum());
    match surface.form {
        Form::Free { .. } => None,
        Form::Plane => is_aligned().then(|| {
            let height = (surface.project(zone.centre) - frame.origin).dot(frame.z);
            Meridian::Line { point: DVec2::new(0.0, height), direction: DVec2::X }
        }),
        Form::Ruled { radius, sin, cos } => (is_aligned() && on_axis(own.foot_on_axis(zone.centre)))
            .then_some(Meridian::Line {
                point: DVec2::new(radius, height),
                direction: DVec2::new(sin, up * cos),
            }),
        Form::Round { major, minor } => ((major == 0.0 || is_aligned()) && on_axis(own.origin))
            .then_some(Meridian::Circle { centre: DVec2::new(major, height), radius: minor }),
    }
}

/// None if they share no axis. `a` is curved, and a sphere only if `b` is a sphere or a plane.
pub fn intersect(a: &Surface, b: &Surface, zone: &Zone) -> Option<Section> {
    let frame = match (a.form.is_sphere(), b.is_plane()) {
        (false, _) => a.frame,
        (true, true) => b.frame.moved_to(a.frame.origin),
        (true, false) => {
            Frame::about(a.frame.origin, (b.frame.origin - a.frame.origin).normalize_or(a.frame.z))
        }
    };
    let second = meridian_about(b, &frame, zone)?;
    let first = meridian_about(a, &frame, zone)?;
    let mut section = Section::default();
    let mut add = |at: DVec2| {
        if zone.resolution.is_zero(at.x) {
            section.points.push(frame.origin + frame.z * at.y);
        } else if at.x > 0.0 {
            section.curves.push(Span::circle_about(&frame, at));
        }
    };
    let (centre, towards, crossings) = match (first, second) {
        (
            Meridian::Line { point, direction },
            Meridian::Line { point: other, direction: other_direction },
        ) => {
            let sine = direction.perp_dot(other_direction);
            if !zone.is_parallel(sine) {
                add(point + direction * ((other - point).perp_dot(other_direction) / sine));
            }
            return Some(section);
        }
        (Meridian::Line { point, direction }, Meridian::Circle { centre, radius })
        | (Meridian::Circle { centre, radius }, Meridian::Line { point, direction }) => (
            centre,
            direction.perp(),
            cross_line(radius, (point - centre).dot(direction.perp()), zone.resolution),
        ),
        (Meridian::Circle { centre, radius }, Meridian::Circle { centre: other, radius: other_radius }) => {
            let crossings = cross_circles(radius, other_radius, centre.distance(other), zone.resolution);
            (centre, (other - centre).normalize_or_zero(), crossings)
        }
    };
    match crossings {
        Crossings::None => {}
        Crossings::Touch(x) => add(centre + towards * x),
        Crossings::Two(x, y) => {
            [y, -y].into_iter().for_each(|y| add(centre + towards * x + towards.perp() * y))
        }
    }
    section.tangent = matches!(crossings, Crossings::Touch(_));
    Some(section)
}
