//! The faces, edges and corners of a solid, reduced to what decides when two of them touch.

use cellform_kernel::{Frame, ProfilePoint, Shape, Solid, Vec3};

use crate::tolerance::LINEAR;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub min: Vec3,
    pub max: Vec3,
}

impl Extent {
    pub const EMPTY: Extent = Extent { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    fn around(centre: Vec3, reach: Vec3) -> Extent {
        Extent { min: centre - reach, max: centre + reach }
    }

    pub fn union(self, other: Extent) -> Extent {
        Extent { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn lerp(self, other: Extent, share: f64) -> Extent {
        Extent { min: self.min.lerp(other.min, share), max: self.max.lerp(other.max, share) }
    }

    /// Along the axis on which they are farthest apart. Negative if they overlap.
    pub fn gap(self, other: Extent) -> f64 {
        (self.min - other.max).max(other.min - self.max).max_element()
    }

    pub fn is_within(self, gap: f64, other: Extent) -> bool {
        self.gap(other) <= gap
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// `direction` is the normal.
    Plane,
    /// A cylinder, or with no radius a straight edge.
    Rod,
    /// A circular edge, or with a `tube` a torus.
    Ring,
    /// A sphere, or with no radius a corner.
    Ball,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub kind: Kind,
    pub point: Vec3,
    pub direction: Vec3,
    pub radius: f64,
    pub tube: f64,
    pub extent: Extent,
}

impl Element {
    /// Whether it lies at `share` of a straight way from `from` to `to`, without turning.
    pub fn is_between(&self, from: &Element, to: &Element, share: f64) -> bool {
        self.point.abs_diff_eq(from.point.lerp(to.point, share), LINEAR)
            && self.direction.abs_diff_eq(from.direction, LINEAR)
            && (self.radius - from.radius - share * (to.radius - from.radius)).abs() <= LINEAR
    }
}

/// The elements of some solids, in the coordinates of `reference`. Boxes are tightest in the frame
/// that the part was designed in.
pub(super) fn elements(solids: &[Solid], reference: &Frame) -> Vec<Element> {
    let mut all = Vec::new();
    for solid in solids {
        let turn = |v: Vec3| Vec3::new(v.dot(reference.x()), v.dot(reference.y()), v.dot(reference.z()));
        let frame = &solid.frame;
        let (origin, axes) =
            (reference.to_local(frame.origin()), [frame.x(), frame.y(), frame.z()].map(turn));
        Builder { origin, axes, all: &mut all }.shape(&solid.shape);
    }
    all
}

/// The box around some solids, in the coordinates of `reference`.
pub(crate) fn extent(solids: &[Solid], reference: &Frame) -> Extent {
    elements(solids, reference).iter().map(|element| element.extent).fold(Extent::EMPTY, Extent::union)
}

struct Builder<'a> {
    origin: Vec3,
    axes: [Vec3; 3],
    all: &'a mut Vec<Element>,
}

impl Builder<'_> {
    fn shape(&mut self, shape: &Shape) {
        match *shape {
            Shape::Block { length, width, height } => {
                let corners = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width)];
                self.prism(&corners.map(|(x, y)| ProfilePoint { x, y, bulge: 0.0 }), height);
            }
            Shape::Prism { ref profile, height } => self.prism(profile, height),
            Shape::Cylinder { radius, height } => {
                self.turned(&[(0.0, 0.0), (radius, 0.0), (radius, height), (0.0, height)])
            }
            Shape::Cone { radius, top_radius, height } => {
                self.turned(&[(0.0, 0.0), (radius, 0.0), (top_radius, height), (0.0, height)]);
            }
            Shape::Revolve { ref profile } => {
                self.turned(&profile.iter().map(|p| (p.x, p.y)).collect::<Vec<_>>())
            }
            Shape::Sphere { radius } => self.ball(self.origin, radius),
            Shape::Torus { major_radius, minor_radius } => {
                self.ring(self.origin, major_radius, minor_radius);
            }
            _ => {}
        }
    }

    fn at(&self, x: f64, y: f64, z: f64) -> Vec3 {
        self.origin + self.axes[0] * x + self.axes[1] * y + self.axes[2] * z
    }

    fn push(&mut self, kind: Kind, point: Vec3, direction: Vec3, radius: f64, extent: Extent) {
        self.all.push(Element { kind, point, direction, radius, tube: 0.0, extent });
    }

    fn ball(&mut self, centre: Vec3, radius: f64) {
        self.push(Kind::Ball, centre, Vec3::ZERO, radius, Extent::around(centre, Vec3::splat(radius)));
    }

    fn edge(&mut self, from: Vec3, to: Vec3) -> Extent {
        let extent = Extent { min: from.min(to), max: from.max(to) };
        self.push(Kind::Rod, from, (to - from).normalize_or_zero(), 0.0, extent);
        extent
    }

    fn disc(&self, centre: Vec3, radius: f64, tube: f64) -> Extent {
        let spread = (Vec3::ONE - self.axes[2] * self.axes[2]).max(Vec3::ZERO).map(f64::sqrt);
        Extent::around(centre, spread * radius + tube)
    }

    fn ring(&mut self, centre: Vec3, radius: f64, tube: f64) -> Extent {
        let (direction, extent) = (self.axes[2], self.disc(centre, radius, tube));
        self.all.push(Element { kind: Kind::Ring, point: centre, direction, radius, tube, extent });
        extent
    }

    fn prism(&mut self, profile: &[ProfilePoint], height: f64) {
        let (up, lift) = (self.axes[2], self.axes[2] * height);
        let mut caps = [Extent::EMPTY; 2];
        for (corner, next) in profile.iter().zip(profile.iter().cycle().skip(1)) {
            let (from, to) = (self.at(corner.x, corner.y, 0.0), self.at(next.x, next.y, 0.0));
            self.edge(from, from + lift);
            self.ball(from, 0.0);
            self.ball(from + lift, 0.0);
            let (left, bulge) = (up.cross(to - from), corner.bulge);
            let rims;
            if bulge == 0.0 {
                rims = [self.edge(from, to), self.edge(from + lift, to + lift)];
                self.push(Kind::Plane, from, left.normalize_or_zero(), 0.0, rims[0].union(rims[1]));
            } else {
                let centre = from.midpoint(to) + left * (1.0 - bulge * bulge) / (4.0 * bulge);
                let radius = centre.distance(from);
                rims = [self.ring(centre, radius, 0.0), self.ring(centre + lift, radius, 0.0)];
                self.push(Kind::Rod, centre, up, radius, rims[0].union(rims[1]));
            }
            caps = [caps[0].union(rims[0]), caps[1].union(rims[1])];
        }
        self.push(Kind::Plane, self.origin, up, 0.0, caps[0]);
        self.push(Kind::Plane, self.origin + lift, up, 0.0, caps[1]);
    }

    /// An outline of (radius, z). Slanted and curved sides are represented by their rims alone.
    fn turned(&mut self, outline: &[(f64, f64)]) {
        let up = self.axes[2];
        for (&(radius, z), &(next_radius, next_z)) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            let centre = self.at(0.0, 0.0, z);
            if radius > 0.0 {
                self.ring(centre, radius, 0.0);
            } else if !outline.iter().any(|&(other, at)| other > 0.0 && at == z) {
                // An apex. The centre of a flat end is no corner.
                self.ball(centre, 0.0);
            }
            let extent =
                self.disc(centre, radius, 0.0).union(self.disc(self.at(0.0, 0.0, next_z), next_radius, 0.0));
            if next_z == z {
                self.push(Kind::Plane, centre, up, 0.0, extent);
            } else if next_radius == radius && radius > 0.0 {
                self.push(Kind::Rod, centre, up, radius, extent);
            }
        }
    }
}
