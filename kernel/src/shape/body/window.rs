//! A face of a body that two parallels and two meridians bound, as those of most blends and bores are.
//!
//! Its closed forms take the place of casts across its edges, and the planes through its sides, its
//! *fences*, show what cannot reach it.
//!
//! ```text
//!        |  beyond a fence, a face or an edge can touch only a rim
//!   .----o====
//!  / face|
//! o------+----
//! ```

use glam::DVec2;

use super::brep::{Brep, BrepFace};
use crate::geometry::{Curve, Form, Span};
use crate::resolution::{EXACT_FIT, FENCE_SLOPE, NOMINAL_CLEARANCE, SMOOTH_SINE, UNDER_HALF_TURN};
use crate::space::bounds::hull;
use crate::{Frame, Vec3};

#[derive(Clone, Debug)]
pub struct Window {
    frame: Frame,
    form: Form,
    /// The (radius, height) at which its meridian starts and ends, and the normals there.
    ends: [DVec2; 2],
    normals: [DVec2; 2],
    /// The directions of its first and last meridians, at most half a turn apart. None if it goes all round.
    sides: Option<[DVec2; 2]>,
    /// The faces beyond those of its sides that are one edge each.
    neighbours: [Option<usize>; 4],
}

/// A plane that has all of a face behind it, and touches it only at its rims.
#[derive(Clone, Copy)]
pub struct Fence {
    pub normal: Vec3,
    pub offset: f64,
}

/// Whether a direction is between two that are at most half a turn apart, counter-clockwise.
fn is_between([first, last]: [DVec2; 2], direction: DVec2) -> bool {
    first.perp_dot(direction) >= 0.0 && direction.perp_dot(last) >= 0.0
}

/// The least and greatest `direction . p` over the unit vectors between two.
fn fan_extent(fan: [DVec2; 2], direction: DVec2) -> [f64; 2] {
    let [low, high] = hull([fan[0].dot(direction); 2], [fan[1].dot(direction); 2]);
    [
        if is_between(fan, -direction) { -direction.length() } else { low },
        if is_between(fan, direction) { direction.length() } else { high },
    ]
}

fn is_half_turn_at_most([first, last]: [DVec2; 2]) -> bool {
    let sine = first.perp_dot(last);
    sine > SMOOTH_SINE || (first.dot(last) < 0.0 && sine > -8.0 * f64::EPSILON)
}

impl Window {
    pub fn of(brep: &Brep, face: &BrepFace, outline: &[(usize, bool)]) -> Option<Window> {
        let surface = &face.surface;
        if surface.is_plane() || surface.is_free() || surface.belt.is_some() {
            return None;
        }
        if !surface.form.is_sphere() {
            return Window::about(surface.frame, brep, face, outline);
        }
        // Any axis suits a sphere.
        outline.iter().take(4).find_map(|&(edge, _)| {
            let Curve::Circle(circle) = &brep.edges[edge].span.curve else { return None };
            Window::about(
                Frame::about(surface.frame.origin, circle.normal().normalize()),
                brep,
                face,
                outline,
            )
        })
    }

    fn about(frame: Frame, brep: &Brep, face: &BrepFace, outline: &[(usize, bool)]) -> Option<Window> {
        let form = face.surface.form;
        let unturned = |point: Vec3| DVec2::new(point.truncate().length(), point.z);
        // The first and the last parallel, and the first and the last meridian.
        let (mut borders, mut neighbours) = ([None::<DVec2>; 4], [None; 4]);
        for &(edge, is_left) in outline {
            let (span, beyond) = (&brep.edges[edge].span, brep.edges[edge].faces[usize::from(is_left)]);
            (matches!(span.curve, Curve::Line { .. } | Curve::Circle(_)) && span.gap() == 0.0)
                .then_some(())?;
            let (middle, tangent) = span.curve.evaluate(span.at_share(0.5));
            let others = if span.closed { [0.1, 0.8] } else { [0.0, 1.0] };
            let others = others.map(|share| frame.to_local(span.point_at_share(share)));
            let (middle, tangent) = (frame.to_local(middle), frame.vector_to_local(tangent));
            let (at, radial) = (unturned(middle), middle.truncate().try_normalize()?);
            let is_on_meridian = |point: &Vec3| {
                radial.perp_dot(point.truncate()).abs() <= EXACT_FIT
                    && radial.dot(point.truncate()) >= -EXACT_FIT
            };
            let has_face_on_left = is_left == face.outward;
            let (slot, value, size) = if others.iter().all(is_on_meridian) {
                let rise = form.probe(at).1.perp().dot(DVec2::new(radial.dot(tangent.truncate()), tangent.z));
                (2 + usize::from((rise > 0.0) == has_face_on_left), radial, at.x)
            } else if others.iter().all(|&point| unturned(point).distance(at) <= EXACT_FIT) {
                (usize::from((radial.perp_dot(tangent.truncate()) > 0.0) != has_face_on_left), at, 1.0)
            } else {
                return None;
            };
            match borders[slot].replace(value) {
                Some(earlier) if earlier.distance(value) * size > EXACT_FIT => return None,
                Some(_) => neighbours[slot] = None,
                None => neighbours[slot] = Some(beyond),
            }
        }
        let sides = borders[2].zip(borders[3]).map(<[DVec2; 2]>::from);
        (borders[2].is_some() == borders[3].is_some() && sides.is_none_or(is_half_turn_at_most))
            .then_some(())?;
        let pole = |sign: f64| (form.is_sphere() && sides.is_some()).then(|| DVec2::Y * (sign * form.size()));
        let ends = [borders[0].or_else(|| pole(-1.0))?, borders[1].or_else(|| pole(1.0))?];
        let normals = ends.map(|end| form.probe(end).1);
        let is_whole = match form {
            Form::Round { major, minor } => {
                is_half_turn_at_most(normals) && major + minor * fan_extent(normals, DVec2::X)[0] >= 0.0
            }
            _ => normals[0].perp().dot(ends[1] - ends[0]) > 0.0,
        };
        is_whole.then_some(Window { frame, form, ends, normals, sides, neighbours })
    }

    pub fn placed(&self, frame: &Frame) -> Window {
        Window { frame: frame.frame_to_world(&self.frame), ..*self }
    }

    pub fn neighbours(&self) -> impl Iterator<Item = usize> {
        self.neighbours.into_iter().flatten()
    }

    /// How far a point of its surface is within the nearest of its sides. Negative outside.
    #[inline]
    pub fn depth(&self, point: Vec3) -> f64 {
        let local = self.frame.to_local(point);
        let (flat, at) = (local.truncate(), DVec2::new(local.truncate().length(), local.z));
        let along = |end: usize| self.normals[end].perp().dot(at - self.ends[end]);
        let round =
            self.sides.map_or(f64::INFINITY, |[first, last]| first.perp_dot(flat).min(flat.perp_dot(last)));
        along(0).min(-along(1)).min(round)
    }

    /// The least and greatest `direction . p`.
    pub fn extent(&self, direction: Vec3) -> [f64; 2] {
        let local = self.frame.vector_to_local(direction);
        let flat = local.truncate();
        let sideways =
            self.sides.map_or_else(|| [-flat.length(), flat.length()], |sides| fan_extent(sides, flat));
        [0, 1].map(|end| {
            let slope = DVec2::new(sideways[end], local.z);
            direction.dot(self.frame.origin)
                + match self.form {
                    Form::Round { major, minor } => {
                        major * slope.x + minor * fan_extent(self.normals, slope)[end]
                    }
                    _ => hull([self.ends[0].dot(slope); 2], [self.ends[1].dot(slope); 2])[end],
                }
        })
    }

    /// Those through its meridians, and those through its parallels if it rises or falls all the way between them.
    pub fn fences(&self) -> impl Iterator<Item = Fence> {
        let Frame { origin, x, y, z } = self.frame;
        let fence = move |normal: Vec3, height: f64| Fence { normal, offset: normal.dot(origin) + height };
        let upright = self.sides.map(|[first, last]| [-first.perp(), last.perp()]);
        let [a, b] = self.normals.map(|normal| normal.x);
        let is_monotone = a * b > -8.0 * f64::EPSILON && (a + b).abs() > FENCE_SLOPE;
        let [low, high] = hull([self.ends[0].y; 2], [self.ends[1].y; 2]);
        let level = is_monotone.then(|| [fence(-z, -low), fence(z, high)]);
        let upright = upright.into_iter().flatten().map(move |out| fence(x * out.x + y * out.y, 0.0));
        upright.chain(level.into_iter().flatten())
    }

    /// Whether something can touch it only at its rims. `least` gives that thing's least `direction . p`.
    pub fn is_fenced_from(&self, least: impl Fn(Vec3) -> f64) -> bool {
        self.fences().any(|fence| least(fence.normal) >= fence.offset - EXACT_FIT)
    }

    /// Whether a line or an arc stays beyond a fence, or only ends on it, and steeply.
    pub fn is_clear_of(&self, span: &Span) -> bool {
        let is_simple = match span.curve {
            Curve::Line { .. } => true,
            Curve::Circle(_) => span.range[1] - span.range[0] < UNDER_HALF_TURN,
            _ => false,
        };
        if !is_simple || span.gap() > 0.0 {
            return false;
        }
        let [(start, leaving), (end, arriving)] = span.range.map(|t| span.curve.evaluate(t));
        let speed = leaving.length();
        self.fences().any(|Fence { normal, offset }| {
            let slopes = [normal.dot(leaving), -normal.dot(arriving)];
            let is_beyond = |point: Vec3, slope: f64| {
                let height = normal.dot(point) - offset;
                height > 4.0 * NOMINAL_CLEARANCE || (height >= -EXACT_FIT && slope > FENCE_SLOPE * speed)
            };
            // An arc of under half a turn dips between its ends only if it falls from both.
            slopes[0].max(slopes[1]) >= 0.0 && is_beyond(start, slopes[0]) && is_beyond(end, slopes[1])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::generic_direction;
    use crate::{Nature, Shape, Solid};

    #[test]
    fn the_closed_forms_agree_with_the_casts() {
        let solid = |shape| Solid::new(shape, Frame::IDENTITY, Nature::Add);
        let corner = solid(Shape::Block { length: 9.0, width: 9.0, height: 9.0 });
        for shape in [
            Shape::Torus { major_radius: 5.0, minor_radius: 2.0 },
            Shape::Sphere { radius: 4.0 },
            Shape::Cone { radius: 6.0, top_radius: 2.0, height: 7.0 },
            Shape::Cylinder { radius: 3.0, height: 5.0 },
        ] {
            let shape = solid(shape);
            for cut in [shape.intersection(&corner), corner.difference(&shape)] {
                let Shape::Body(body) = cut.unwrap().shape else { unreachable!() };
                let alone = body.0.alone.as_ref().unwrap();
                let face = body.faces().find(|face| !face.carrier().is_plane()).unwrap().number();
                let (window, piece) =
                    (alone.windows[face].as_ref().unwrap(), alone.pieces_of(face).next().unwrap());
                for direction in (0..40).map(generic_direction) {
                    let ([low, high], cast) = (window.extent(direction), piece.extent(direction));
                    assert!((low - cast[0]).abs() < 1e-9 && (high - cast[1]).abs() < 1e-9, "{shape:?}");
                    let point = piece.carrier().project(direction * 4.3 + Vec3::ONE);
                    assert_eq!(Some(window.depth(point) > 0.0), piece.holds(point), "{shape:?}");
                }
                assert!(
                    window.fences().all(|fence| (piece.extent(fence.normal)[1] - fence.offset).abs() < 1e-9)
                );
            }
        }
    }
}
