//! A tool of one straight or round band as a prism or a revolve, which needs no certificate of its own.

use cellform_kernel::{Frame, Nature, ProfilePoint, Shape, Solid, Vec3};

use super::band::Band;
use super::tool::Part;
use crate::carrier::Carrier;
use crate::hull::Curve;
use crate::piece::Piece;
use crate::tolerance::PARALLEL;

/// `caps` close the band, and its edge runs between the two parameters. None unless they are square to it.
pub fn primitive(
    band: &Band,
    caps: &[(&Carrier, Part)],
    [start, end]: [f64; 2],
    nature: Nature,
) -> Option<Piece<Part>> {
    let section = band.section(start).filter(|_| band.is_rigid())?;
    let (corner, [left, right]) = (section.corner, section.contacts);
    let outline = |flat: &dyn Fn(Vec3) -> Vec3| {
        let middles = [
            band.sides[0].project(corner.midpoint(left)),
            section.point(0.5),
            band.sides[1].project(corner.midpoint(right)),
        ];
        let point = |k: usize| {
            let [from, middle, to] =
                [[corner, left, right][k], middles[k], [left, right, corner][k]].map(flat);
            let (first, second) = (middle - from, to - middle);
            let bulge = first.cross(second).z / (first.length() * second.length() + first.dot(second));
            ProfilePoint { x: from.x, y: from.y, bulge: if bulge.abs() <= PARALLEL { 0.0 } else { bulge } }
        };
        (0..3).map(point).collect()
    };
    let is_square = |cap: &Carrier, direction: Vec3| {
        cap.is_plane() && cap.normal(corner).cross(direction).length() <= PARALLEL
    };
    let (shape, frame) = match (&band.edge.curve, caps) {
        (&Curve::Line { direction, .. }, [(first, Part::Cap), (second, Part::Cap)])
            if is_square(first, direction) && is_square(second, direction) =>
        {
            let frame = Frame::new(corner, direction, left - corner).ok()?;
            (
                Shape::Prism {
                    profile: outline(&|point| frame.to_local(point).with_z(0.0)),
                    height: end - start,
                },
                frame,
            )
        }
        (Curve::Circle { axis, .. }, []) if band.edge.ends.is_none() => {
            let frame = Frame::new(axis.origin, axis.direction, corner - axis.origin).ok()?;
            (
                Shape::Revolve {
                    profile: outline(&|point| {
                        Vec3::new(frame.to_local(point).x, frame.to_local(point).z, 0.0)
                    }),
                },
                frame,
            )
        }
        _ => return None,
    };
    shape.validate().ok()?;
    let sides = [Part::Seat(band.edge.faces[0]), Part::Surface, Part::Seat(band.edge.faces[1])];
    Some(Piece {
        solid: Solid::new(shape, frame, nature),
        faces: sides.into_iter().chain(caps.iter().map(|cap| cap.1)).collect(),
    })
}
