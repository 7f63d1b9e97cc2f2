//! Every shape is an outline that is pushed along z or turned about it. This measures against one.

use cellform_kernel::{ProfilePoint, Shape, Solid, Vec3};

use crate::tolerance::{ALIGNED, ON_SURFACE};

/// A side of an outline, in the plane z = 0.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub start: Vec3,
    pub end: Vec3,
    bulge: f64,
}

impl Side {
    pub fn is_straight(&self) -> bool {
        self.circle().is_none()
    }

    /// The centre and radius of an arc.
    fn circle(&self) -> Option<(Vec3, f64)> {
        let (chord, bulge) = (self.end - self.start, self.bulge);
        ((bulge * chord.length()).abs() > ON_SURFACE).then(|| {
            let centre =
                self.start.midpoint(self.end) + Vec3::Z.cross(chord) * (1.0 - bulge * bulge) / (4.0 * bulge);
            (centre, centre.distance(self.start))
        })
    }

    /// The signed distance from its whole line or circle.
    fn offset(&self, point: Vec3) -> f64 {
        match self.circle() {
            Some((centre, radius)) => point.distance(centre) - radius,
            None => (self.end - self.start).normalize().cross(point - self.start).z,
        }
    }

    /// The greatest `direction . p` on it.
    pub fn support(&self, direction: Vec3) -> f64 {
        let ends = direction.dot(self.start).max(direction.dot(self.end));
        let Some((centre, radius)) = self.circle() else { return ends };
        let farthest = centre + direction.normalize_or_zero() * radius;
        let is_on_arc = (self.end - self.start).cross(farthest - self.start).z * self.bulge < 0.0;
        if is_on_arc { ends.max(direction.dot(farthest)) } else { ends }
    }
}

#[derive(Clone)]
pub(super) struct Outline {
    /// The side that makes each face, for all faces but the two ends of a pushed outline.
    pub sides: Vec<Side>,
    /// How far it is pushed. None if it is turned, with x as the radius and y as the height.
    pub height: Option<f64>,
}

impl Outline {
    /// None for a shape that is neither.
    pub fn of(shape: &Shape) -> Option<Outline> {
        let side = |[x, y]: [f64; 2], [to_x, to_y]: [f64; 2], bulge: f64| Side {
            start: Vec3::new(x, y, 0.0),
            end: Vec3::new(to_x, to_y, 0.0),
            bulge,
        };
        let closed = |profile: &[ProfilePoint]| {
            let pairs = profile.iter().zip(profile.iter().cycle().skip(1));
            pairs.map(|(a, b)| side([a.x, a.y], [b.x, b.y], a.bulge)).collect()
        };
        let frustum = |bottom: f64, top: f64, height: f64| {
            let ends =
                [([bottom, 0.0], [top, height]), ([0.0, 0.0], [bottom, 0.0]), ([top, height], [0.0, height])];
            ends.map(|(from, to)| side(from, to, 0.0)).to_vec()
        };
        let (sides, height) = match *shape {
            Shape::Block { length: x, width: y, height } => {
                let ends =
                    [([0.0, y], [0.0, 0.0]), ([x, 0.0], [x, y]), ([0.0, 0.0], [x, 0.0]), ([x, y], [0.0, y])];
                (ends.map(|(from, to)| side(from, to, 0.0)).to_vec(), Some(height))
            }
            Shape::Prism { ref profile, height } => (closed(profile), Some(height)),
            Shape::Cylinder { radius, height } => (frustum(radius, radius, height), None),
            Shape::Cone { radius, top_radius, height } => (frustum(radius, top_radius, height), None),
            Shape::Sphere { radius } => (vec![side([0.0, -radius], [0.0, radius], 1.0)], None),
            Shape::Torus { major_radius: major, minor_radius: minor } => (
                vec![side([major, -minor], [major, minor], 1.0), side([major, minor], [major, -minor], 1.0)],
                None,
            ),
            Shape::Revolve { ref profile } => (closed(profile), None),
            _ => return None,
        };
        Some(Outline { sides, height })
    }

    /// The signed distance of a local point from the whole surface of a face.
    pub fn offset(&self, face: usize, point: Vec3) -> f64 {
        match (self.sides.get(face), self.height) {
            (Some(side), Some(_)) => side.offset(point.with_z(0.0)),
            (Some(side), None) => side.offset(Vec3::new(point.truncate().length(), point.z, 0.0)),
            (None, _) if face == self.sides.len() => point.z,
            (None, height) => point.z - height.unwrap_or(f64::NAN),
        }
    }

    /// The greatest `direction . p` over what some sides sweep, in local coordinates.
    pub fn support(&self, sides: &[usize], direction: Vec3) -> f64 {
        let (flat, rise) = match self.height {
            Some(height) => (direction.with_z(0.0), (direction.z * height).max(0.0)),
            None => (Vec3::new(direction.truncate().length(), direction.z, 0.0), 0.0),
        };
        let sides = sides.iter().filter_map(|&k| self.sides.get(k));
        sides.map(|side| side.support(flat)).fold(f64::NEG_INFINITY, f64::max) + rise
    }

    /// The sides in sets that each sweep something convex, or nearly: a counterbore is two cylinders.
    pub fn convex_pieces(&self) -> Vec<Vec<usize>> {
        let is_on_axis = |side: &Side| side.start.x == 0.0 && side.end.x == 0.0 && side.bulge == 0.0;
        let Some(axis) =
            self.sides.iter().position(is_on_axis).filter(|_| self.height.is_none() && self.sides.len() > 3)
        else {
            return vec![(0..self.sides.len()).collect()];
        };
        let chord = |k: usize| self.sides[k].end - self.sides[k].start;
        let turn = self.sides.iter().map(|side| side.start.cross(side.end).z).sum::<f64>().signum();
        let mut pieces: Vec<Vec<usize>> = Vec::new();
        for k in
            (1..self.sides.len()).map(|k| (axis + k) % self.sides.len()).filter(|&k| chord(k) != Vec3::ZERO)
        {
            match pieces.last_mut() {
                Some(piece) if turn * chord(piece[piece.len() - 1]).cross(chord(k)).z >= -ALIGNED => {
                    piece.push(k)
                }
                _ => pieces.push(vec![k]),
            }
        }
        pieces
    }
}

/// The signed distance of a point from the whole surface of a solid's face. NaN if that is not known.
pub(super) fn offset(solid: &Solid, face: usize, point: Vec3) -> f64 {
    Outline::of(&solid.shape).map_or(f64::NAN, |outline| outline.offset(face, solid.frame.to_local(point)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use cellform_kernel::{CellularModel, Frame, Nature};

    fn shapes() -> Vec<Shape> {
        let profile =
            |points: &[[f64; 3]]| points.iter().map(|&[x, y, bulge]| ProfilePoint { x, y, bulge }).collect();
        let stepped =
            [[0., -9., 0.], [2., -9., 0.], [2., -3., 0.], [5., -3., 0.3], [5., 0., 0.], [0., 0., 0.]];
        vec![
            Shape::Block { length: 3.0, width: 5.0, height: 7.0 },
            Shape::Cylinder { radius: 2.0, height: 7.0 },
            Shape::Cone { radius: 4.0, top_radius: 1.0, height: 7.0 },
            Shape::Sphere { radius: 3.0 },
            Shape::Torus { major_radius: 5.0, minor_radius: 1.5 },
            Shape::Prism { profile: profile(&[[0., 0., 0.5], [6., 0., 0.], [2., 5., -0.2]]), height: 4.0 },
            Shape::Revolve { profile: profile(&stepped) },
        ]
    }

    #[test]
    fn faces_and_extents_agree_with_the_kernel() {
        for shape in shapes() {
            let outline = Outline::of(&shape).unwrap();
            let solid = Solid::new(shape, Frame::IDENTITY, Nature::Add);
            for face in CellularModel::evaluate(std::slice::from_ref(&solid)).unwrap().faces() {
                for point in face.edges().map(|edge| edge.point_at(edge.range()[0])) {
                    assert!(offset(&solid, face.sources()[0].face, point).abs() < 1e-9, "{solid:?}");
                }
            }
            for direction in [Vec3::new(0.6, -0.8, 0.0), Vec3::new(-2.0, 3.0, 6.0) / 7.0, -Vec3::Z] {
                let pieces = outline.convex_pieces();
                let most =
                    pieces.iter().map(|piece| outline.support(piece, direction)).fold(f64::MIN, f64::max);
                assert!((most - solid.extent(direction).unwrap()[1]).abs() < 1e-9, "{solid:?}");
            }
        }
    }

    #[test]
    fn a_counterbore_is_two_convex_pieces() {
        assert_eq!(Outline::of(&shapes()[6]).unwrap().convex_pieces(), [vec![0, 1], vec![2, 3, 4]]);
    }
}
