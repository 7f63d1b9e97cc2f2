//! Mechanisms for the tests to turn, each with its closed form.

use cellform_solver::{Body, Constraint, Edit, Element, Geometry, Placement, Sense, Variable, Vec3};
use fastrand::Rng;

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn polar(length: f64, degrees: f64) -> Vec3 {
    Vec3::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0) * length
}

pub fn bearing(from: Vec3, to: Vec3) -> f64 {
    (to.y - from.y).atan2(to.x - from.x).to_degrees()
}

/// Where two circles meet, to the left of the line between their centres for a `side` of 1. NaN if they do not.
pub fn meeting((p, r): (Vec3, f64), (q, s): (Vec3, f64), side: f64) -> Vec3 {
    let (span, along) = (p.distance(q), (q - p).normalize());
    let foot = (span * span + r * r - s * s) / (2.0 * span);
    p + along * foot + Vec3::Z.cross(along) * side * (r * r - foot * foot).sqrt()
}

/// A flat ground that links lie on.
#[derive(Clone, Copy)]
pub struct Table {
    pub body: Body,
    pub top: Element,
}

pub fn pin(edit: &mut Edit, body: Body, at: Vec3) -> Element {
    edit.element(body, "pin", Geometry::axis(at, Vec3::Z))
}

impl Table {
    pub fn new(edit: &mut Edit) -> Table {
        let body = edit.fixed_body("table", Placement::default());
        Table { body, top: edit.element(body, "top", Geometry::plane(Vec3::ZERO, Vec3::Z)) }
    }

    /// The pin of a crank that is turned by a variable.
    pub fn crank(&self, edit: &mut Edit, length: f64, angle: Variable) -> Element {
        let crank = edit.fixed_body("crank", Placement { angle: angle.into(), ..Placement::default() });
        pin(edit, crank, Vec3::X * length)
    }

    /// A link that starts at an angle and is pinned at its origin, and the pin at its other end.
    pub fn link(&self, edit: &mut Edit, on: Element, length: f64, start: f64) -> (Body, Element) {
        let link = edit.body("link", Placement { angle: start.into(), ..Placement::default() });
        let (face, near) =
            (edit.element(link, "face", Geometry::plane(Vec3::ZERO, Vec3::Z)), pin(edit, link, Vec3::ZERO));
        edit.add(Constraint::coplanar(face, self.top, Sense::Same));
        edit.add(Constraint::coaxial(near, on, Sense::Either));
        (link, pin(edit, link, Vec3::X * length))
    }

    /// A coupler from `driver` and a rocker from `pivot`, which start about at `elbow`. Gives the rocker and its pin.
    pub fn dyad(
        &self,
        edit: &mut Edit,
        driver: (Element, Vec3),
        elbow: Vec3,
        pivot: Vec3,
    ) -> (Body, Element) {
        let (_, tip) = self.link(edit, driver.0, driver.1.distance(elbow), bearing(driver.1, elbow).round());
        let base = pin(edit, self.body, pivot);
        let (rocker, end) = self.link(edit, base, pivot.distance(elbow), bearing(pivot, elbow).round());
        edit.add(Constraint::coaxial(end, tip, Sense::Either));
        (rocker, end)
    }
}
