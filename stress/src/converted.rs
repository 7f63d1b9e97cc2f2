//! Analytic solids that are written exactly as NURBS must give the same cells.

use std::f64::consts::{PI, TAU};

use cellform_kernel::{
    BodyBuilder, CellularModel, Chart, CurveGeometry, Face, Frame, Merging, Nature, NurbsCurve, NurbsError,
    NurbsSurface, Shape, Solid, SurfaceGeometry, Vec3,
};
use fastrand::Rng;

use crate::Model;
use crate::verify::{Failure, Tally, classify_points, regions, require, same_regions};

/// The least and the greatest coordinate of points along a face's edges.
fn reach(face: Face, axis: usize) -> [f64; 2] {
    let points = face.edges().flat_map(|edge| edge.knots().into_iter().map(move |t| edge.point_at(t)));
    let values = points.map(|point| face.chart().coordinates(point)[axis]);
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

fn segment(ends: [Vec3; 2]) -> Result<NurbsCurve, NurbsError> {
    NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], ends.to_vec(), None)
}

/// With the same normal. Where it can, it ends at the face's edges, as the surfaces of real files do.
fn as_nurbs(face: Face) -> Result<NurbsSurface, NurbsError> {
    let chart = face.chart();
    let round = |frame: Frame, major: f64, minor: f64| {
        let centre = frame.origin() + frame.x() * major;
        let plane = Frame::new(centre, -frame.y(), frame.x()).map_err(|_| NurbsError::Range)?;
        let [low, high] = chart.poles();
        let meridian = NurbsCurve::arc(&plane, [minor; 2], [low.unwrap_or(-PI), high.unwrap_or(PI)])?;
        NurbsSurface::revolved(&meridian, &frame, TAU)
    };
    match face.surface() {
        SurfaceGeometry::Plane { frame } => {
            let [u, v] = [frame.x(), frame.y()]
                .map(|axis| face.extent(axis).map(|end| end - axis.dot(frame.origin())));
            NurbsSurface::extruded(
                &segment(u.map(|u| chart.evaluate([u, v[0]]).0))?,
                frame.y() * (v[1] - v[0]),
            )
        }
        SurfaceGeometry::Cylinder { frame, .. } | SurfaceGeometry::Cone { frame, .. } => {
            let [low, high] = reach(face, 1);
            let low = chart.poles()[0].filter(|_| face.edges().count() == 1).unwrap_or(low);
            NurbsSurface::revolved(&segment([low, high].map(|v| chart.evaluate([0.0, v]).0))?, &frame, TAU)
        }
        SurfaceGeometry::Sphere { frame, radius } => round(frame, 0.0, radius),
        SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
            round(frame, major_radius, minor_radius)
        }
        _ => chart.nurbs().ok_or(NurbsError::Collapsed),
    }
}

/// The same solid as a body whose faces are all NURBS. They are left so unless `is_recognised`.
///
/// # Errors
/// With the kernel's reason, if it refuses.
pub fn convert(solid: &Solid, is_recognised: bool) -> Result<Solid, Box<dyn std::error::Error>> {
    let model = CellularModel::evaluate(&[Solid::new(solid.shape.clone(), Frame::IDENTITY, Nature::Add)])?;
    let mut builder = BodyBuilder::new();
    if !is_recognised {
        builder.keep_free_form();
    }
    for skin in model.skins_of(model.lumps().concat(), Merging::None) {
        let points = skin.vertices.iter().filter_map(|&vertex| model.vertex(vertex));
        let vertices: Vec<usize> = points.map(|vertex| builder.vertex(vertex.point())).collect();
        let mut edges = Vec::new();
        for edge in &skin.edges {
            let ([start, end], carrier) = (edge.range, model.edge(edge.carrier).ok_or("no such edge")?);
            let ends = edge.ends.map(|ends| ends.map(|end| vertices[end]));
            let ends = ends.unwrap_or_else(|| [builder.vertex(carrier.point_at(start)); 2]);
            let count = if matches!(carrier.curve(), CurveGeometry::Line { .. }) { 1 } else { 16 };
            let at = |k: u8| carrier.point_at(start + (end - start) * f64::from(k) / f64::from(count));
            edges.push(builder.edge(ends, (1..count).map(at)));
        }
        for face in &skin.faces {
            let chart = Chart::of_nurbs(&as_nurbs(model.face(face.pieces[0]).ok_or("no such face")?)?)?;
            builder.face_on(
                &chart,
                face.inside,
                face.loops.concat().into_iter().map(|(edge, way)| (edges[edge], way)),
            );
        }
    }
    Ok(Solid::new(Shape::Body(builder.build()?.0), solid.frame, solid.nature))
}

/// Converts one solid of a model, and each of the others with even odds.
pub fn agreement(model: &Model, rng: &mut Rng, tally: &mut Tally) -> Result<(), Failure> {
    let analytic = tally.evaluate(model, "as given")?;
    let (mut solids, sure) = (model.solids(), rng.usize(..model.features.len().max(1)));
    for (index, solid) in solids.iter_mut().enumerate() {
        if rng.bool() || index == sure {
            *solid =
                convert(solid, false).map_err(|error| Failure::Refused(format!("solid {index}: {error}")))?;
        }
    }
    let converted = tally.evaluate_solids(&solids, "converted")?;
    same_regions(&regions(model, &analytic, 1.0), &regions(model, &converted, 1.0), "converted")?;
    let [a, b] =
        [&analytic, &converted].map(|result| (result.area(), result.lumps().len(), result.voids().len()));
    require((a.0 - b.0).abs() <= crate::verify::RELATIVE_ERROR * a.0 && (a.1, a.2) == (b.1, b.2), || {
        format!("converted: area, lumps and voids are {b:?}, not {a:?}")
    })?;
    classify_points(&converted, analytic.solids(), rng)
}
