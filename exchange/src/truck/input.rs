//! Bodies from the solids of the truck kernel.

use std::collections::HashMap;
use std::f64::consts::TAU;

use cellform_kernel::{
    Body, BodyBuilder, BodyError, BodyProblem, Chart, Frame, Healing, NurbsCurve, NurbsError, NurbsSurface,
    Side, SurfaceGeometry, Vec3,
};
use truck_modeling::{
    BSplineSurface, BoundedCurve, Curve, EuclideanSpace, ParametricCurve, Point3, Solid, Surface, Transform,
    Vector4,
};

/// Along an intersection curve, which the kernel finds again from its faces.
const GUIDE_POINTS: u32 = 64;

fn point(point: Point3) -> Vec3 {
    Vec3::new(point.x, point.y, point.z)
}

fn points_and_weights(controls: &[Vector4]) -> (Vec<Vec3>, Vec<f64>) {
    controls.iter().map(|control| (Vec3::new(control.x, control.y, control.z) / control.w, control.w)).unzip()
}

fn guide(curve: &Curve) -> impl Iterator<Item = Vec3> {
    let (start, end) = curve.range_tuple();
    (0..=GUIDE_POINTS)
        .map(move |k| point(curve.subs(start + (end - start) * f64::from(k) / f64::from(GUIDE_POINTS))))
}

fn nurbs(curve: &Curve) -> Result<NurbsCurve, NurbsError> {
    if let Curve::IntersectionCurve(_) = curve {
        return NurbsCurve::through(&guide(curve).collect::<Vec<_>>(), false);
    }
    let lifted = curve.clone().lift_up();
    let (points, weights) = points_and_weights(lifted.control_points());
    NurbsCurve::new(lifted.degree(), lifted.knot_vec().to_vec(), points, Some(weights))
}

/// With the same normal.
fn chart(surface: &Surface) -> Option<Chart> {
    let net = |surface: &BSplineSurface<Vector4>| {
        let (points, weights) = surface.control_points().iter().map(|row| points_and_weights(row)).unzip();
        let (u, v) = surface.knot_vecs();
        NurbsSurface::new(surface.degrees().into(), [u.to_vec(), v.to_vec()], points, Some(weights)).ok()
    };
    let nurbs = match surface {
        Surface::Plane(plane) => {
            let [normal, x] = [plane.normal(), plane.u_axis()].map(|vector| point(Point3::from_vec(vector)));
            return Chart::new(SurfaceGeometry::Plane {
                frame: Frame::new(point(plane.origin()), normal, x).ok()?,
            });
        }
        Surface::BSplineSurface(surface) => {
            let lifted = |row: &Vec<Point3>| row.iter().map(|at| at.to_homogeneous()).collect();
            net(&BSplineSurface::new_unchecked(
                surface.knot_vecs().clone(),
                surface.control_points().iter().map(lifted).collect(),
            ))?
        }
        Surface::NurbsSurface(surface) => net(surface.non_rationalized())?,
        Surface::RevolutedCurve(placed) => {
            let (turned, matrix) = (placed.entity(), placed.transform());
            let axis = point(Point3::from_vec(turned.axis()));
            let frame =
                Frame::new(point(turned.origin()), axis, axis.try_normalize()?.any_orthonormal_vector())
                    .ok()?;
            let own = NurbsSurface::revolved(&nurbs(turned.entity_curve()).ok()?, &frame, TAU).ok()?;
            let carry =
                |(at, weight): (Vec3, f64)| (point(matrix.transform_point(at.to_array().into())), weight);
            let (points, weights) =
                own.rows().map(|row| row.map(carry).unzip::<_, _, Vec<_>, Vec<_>>()).unzip();
            let moved =
                NurbsSurface::new(own.degrees(), own.knots().map(<[f64]>::to_vec), points, Some(weights))
                    .ok()?;
            // Truck's first parameter is the one along the curve.
            if placed.orientation() { moved.reversed() } else { moved }
        }
    };
    Chart::of_nurbs(&nurbs).ok()
}

/// A truck solid as a certified body, and what was done to heal it. Surfaces that are analytic become so.
///
/// ```
/// use cellform_exchange::truck_body;
/// use cellform_exchange::truck_modeling::{Point3, Vector3, builder};
///
/// let edge = builder::tsweep(&builder::vertex(Point3::new(0.0, 0.0, 0.0)), Vector3::unit_x() * 2.0);
/// let block = builder::tsweep(&builder::tsweep(&edge, Vector3::unit_y() * 3.0), Vector3::unit_z() * 4.0);
/// assert_eq!(truck_body(&block)?.0.volume(), 24.0);
/// # Ok::<(), cellform_kernel::BodyError>(())
/// ```
///
/// # Errors
/// As [`BodyBuilder::build`]. Faces are numbered in the order of `face_iter`, and edges as they are first met there.
pub fn truck_body(solid: &Solid) -> Result<(Body, Healing), BodyError> {
    let (mut builder, mut vertices, mut edges) = (BodyBuilder::new(), HashMap::new(), HashMap::new());
    for (index, face) in solid.face_iter().enumerate() {
        let unsound = BodyError::Face { face: index, problem: BodyProblem::Range };
        let mut uses = Vec::new();
        for edge in face.boundaries().iter().flat_map(|wire| wire.iter()) {
            if let std::collections::hash_map::Entry::Vacant(entry) = edges.entry(edge.id()) {
                let ends = [edge.absolute_front(), edge.absolute_back()];
                let ends = ends.map(|end| {
                    *vertices.entry(end.id()).or_insert_with(|| builder.vertex(point(end.point())))
                });
                entry.insert(builder.edge_along(ends, &nurbs(&edge.curve()).map_err(|_| unsound.clone())?));
            }
            uses.push((edges[&edge.id()], edge.orientation()));
        }
        let inside = if face.orientation() { Side::Back } else { Side::Front };
        builder.face_on(&chart(&face.surface()).ok_or(unsound)?, inside, uses);
    }
    builder.build()
}
