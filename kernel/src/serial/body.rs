//! A body is written as what a [`BodyBuilder`] takes, and is healed and certified when it is read.

use std::error::Error;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{
    Body, BodyBuilder, CellularModel, Chart, CurveGeometry, Edge, Frame, Merging, Nature, NurbsCurve,
    NurbsSurface, Shape, Side, SkinEdge, Solid, SurfaceGeometry, Vec3,
};

/// How many points guide the search for a curved edge, between two of its knots.
const GUIDES: u8 = 4;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Body")]
struct Parts {
    vertices: Vec<Vec3>,
    edges: Vec<EdgePart>,
    faces: Vec<FacePart>,
}

#[derive(Serialize, Deserialize)]
struct EdgePart {
    ends: [usize; 2],
    through: Vec<Vec3>,
    nurbs: Option<CurvePart>,
}

#[derive(Serialize, Deserialize)]
struct CurvePart {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<Vec3>,
    weights: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct FacePart {
    surface: SurfaceGeometry,
    nurbs: Option<SurfacePart>,
    inside: Side,
    edges: Vec<(usize, bool)>,
}

#[derive(Serialize, Deserialize)]
struct SurfacePart {
    degrees: [usize; 2],
    knots: [Vec<f64>; 2],
    points: Vec<Vec<Vec3>>,
    weights: Vec<Vec<f64>>,
}

impl Serialize for Body {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Parts::of(self).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Body {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Body, D::Error> {
        Parts::deserialize(deserializer)?.build().map_err(de::Error::custom)
    }
}

impl Parts {
    fn of(body: &Body) -> Result<Parts, crate::Error> {
        let model =
            CellularModel::evaluate(&[Solid::new(Shape::Body(body.clone()), Frame::IDENTITY, Nature::Add)])?;
        let faces = body.faces().map(|face| FacePart {
            surface: face.surface(),
            nurbs: face.chart().nurbs().map(|nurbs| {
                let (points, weights) = nurbs.rows().map(Iterator::unzip).unzip();
                SurfacePart { degrees: nurbs.degrees(), knots: nurbs.knots().map(Vec::from), points, weights }
            }),
            inside: face.inside(),
            edges: Vec::new(),
        });
        let mut parts = Parts { vertices: Vec::new(), edges: Vec::new(), faces: faces.collect() };
        for skin in model.skins_of(model.lumps().concat(), Merging::None) {
            let first = parts.vertices.len();
            parts.vertices.extend(skin.vertices.iter().map(|&id| model.vertices[id]));
            for SkinEdge { carrier, ends, faces, .. } in &skin.edges {
                let edge = Edge { model: &model, id: *carrier };
                let ends = ends.map(|ends| ends.map(|end| first + end)).unwrap_or_else(|| {
                    parts.vertices.push(edge.point_at(edge.range()[0]));
                    [parts.vertices.len() - 1; 2]
                });
                for (&face, is_left) in faces.iter().zip([true, false]) {
                    let number = model.face_view(skin.faces[face].pieces[0]).sources()[0].face;
                    parts.faces[number].edges.push((parts.edges.len(), is_left));
                }
                parts.edges.push(EdgePart::of(edge, ends));
            }
        }
        Ok(parts)
    }

    fn build(self) -> Result<Body, Box<dyn Error>> {
        let mut builder = BodyBuilder::new();
        builder.keep_free_form();
        for point in self.vertices {
            builder.vertex(point);
        }
        for EdgePart { ends, through, nurbs } in self.edges {
            match nurbs {
                Some(CurvePart { degree, knots, points, weights }) => {
                    builder.edge_along(ends, &NurbsCurve::new(degree, knots, points, Some(weights))?)
                }
                None => builder.edge(ends, through),
            };
        }
        for FacePart { surface, nurbs, inside, edges } in self.faces {
            match nurbs {
                Some(SurfacePart { degrees, knots, points, weights }) => {
                    let chart = Chart::of_nurbs(&NurbsSurface::new(degrees, knots, points, Some(weights))?)?;
                    builder.face_on(&chart, inside, edges)
                }
                None => builder.face(surface, inside, edges),
            };
        }
        Ok(builder.build()?.0)
    }
}

impl EdgePart {
    fn of(edge: Edge, ends: [usize; 2]) -> EdgePart {
        let nurbs = edge.nurbs(edge.range()).map(|nurbs| CurvePart {
            degree: nurbs.degree(),
            knots: nurbs.knots().to_vec(),
            points: nurbs.points().collect(),
            weights: nurbs.weights().collect(),
        });
        let is_guided = nurbs.is_none() && !matches!(edge.curve(), CurveGeometry::Line { .. });
        let knots = if is_guided { edge.knots() } else { Vec::new() };
        let between = |pair: &[f64]| {
            let (start, step) = (pair[0], (pair[1] - pair[0]) / f64::from(GUIDES));
            (0..GUIDES).map(move |k| edge.point_at(start + step * f64::from(k)))
        };
        EdgePart { ends, through: knots.windows(2).flat_map(between).skip(1).collect(), nurbs }
    }
}
