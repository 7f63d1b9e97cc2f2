//! Sizes of what is picked, and the distance between two picks.

use cellform_features::Measurement;
use cellform_interactions::Evaluation;
use cellform_kernel::{CurveGeometry, Edge, Face, SurfaceGeometry, Vec3};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::Error;
use crate::boundary::{Corner, nearest_of};
use crate::placing::Site;
use crate::tolerance::ALIGNED;

/// Samples between two knots of an edge, from the best of which a search starts.
const SAMPLES: u32 = 12;
const NARROWINGS: u32 = 60;

/// What the page has found under the pointer. Its mesh is only near the true shape, so the point is too.
#[derive(Clone, Deserialize)]
pub struct Pick {
    pub kind: Kind,
    /// As `feature.face`. For an edge or a point, any face of its part.
    pub face: String,
    pub point: [f64; 3],
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Point,
    Edge,
    Face,
}

impl Pick {
    pub fn corner<'a>(&self, site: &Site<'a>) -> Result<Corner<'a>, Error> {
        nearest_of(site.cells.edges().filter_map(Corner::of), |corner| corner.edge, site.point)
            .ok_or_else(|| Error::request("there is no edge there"))
    }
}

enum Picked<'a> {
    Point(Vec3),
    Edge(Edge<'a>),
    /// Never empty.
    Face(Vec<Face<'a>>),
}

/// The point of an edge at which something is least. It is found to rounding where that has one least
/// value between neighbouring samples.
fn least_along(edge: Edge, measure: impl Fn(Vec3) -> f64) -> Vec3 {
    let at = |t: f64| measure(edge.point_at(t));
    let between = |ends: &[f64]| {
        let [from, to] = [ends[0], ends[1]];
        (0..SAMPLES).map(move |k| from + (to - from) * f64::from(k) / f64::from(SAMPLES))
    };
    let stations: Vec<f64> = edge.knots().windows(2).flat_map(between).chain([edge.range()[1]]).collect();
    let values: Vec<f64> = stations.iter().map(|&t| at(t)).collect();
    let narrowed = |k: usize| {
        let [mut low, mut high] = [k.saturating_sub(1), (k + 1).min(stations.len() - 1)].map(|k| stations[k]);
        for _ in 0..NARROWINGS {
            let [left, right] = [0.4, 0.6].map(|share| low + (high - low) * share);
            if at(left) < at(right) { high = right } else { low = left }
        }
        low
    };
    let is_dip = |&k: &usize| {
        (k == 0 || values[k] < values[k - 1]) && values.get(k + 1).is_none_or(|&next| values[k] <= next)
    };
    let dips = (0..stations.len()).filter(is_dip).flat_map(|k| [stations[k], narrowed(k)]);
    edge.point_at(dips.min_by(|&a, &b| at(a).total_cmp(&at(b))).unwrap_or(stations[0]))
}

fn shortest(ways: impl Iterator<Item = [Vec3; 2]>) -> [Vec3; 2] {
    ways.min_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1]))).unwrap_or_default()
}

impl<'a> Picked<'a> {
    fn new(evaluation: &'a Evaluation, pick: &Pick) -> Result<Picked<'a>, Error> {
        let site = Site::new(evaluation, &pick.face, pick.point.into())?;
        Ok(match pick.kind {
            Kind::Edge => Picked::Edge(pick.corner(&site)?.edge),
            Kind::Point => {
                let vertices = site.cells.vertices().map(|vertex| [site.point, vertex.point()]);
                Picked::Point(shortest(vertices)[1])
            }
            Kind::Face => {
                let showing =
                    Some(site.face.pieces(site.cells).collect::<Vec<_>>()).filter(|all| !all.is_empty());
                Picked::Face(
                    showing.ok_or_else(|| Error::request(format!("nothing shows of `{}`", pick.face)))?,
                )
            }
        })
    }

    fn nearest(&self, point: Vec3) -> Vec3 {
        match self {
            Picked::Point(own) => *own,
            Picked::Edge(edge) => edge.nearest(point),
            Picked::Face(faces) => shortest(faces.iter().map(|face| [point, face.nearest(point)]))[1],
        }
    }

    /// The nearest point of each.
    fn way_to(&self, other: &Picked) -> [Vec3; 2] {
        let from = |point: Vec3| [point, other.nearest(point)];
        match (self, other) {
            (Picked::Point(point), _) => from(*point),
            (Picked::Face(own), Picked::Face(others)) => {
                shortest(own.iter().flat_map(|a| others.iter().map(|&b| a.distance_to(b).points)))
            }
            (Picked::Edge(edge), Picked::Edge(_) | Picked::Face(_)) => {
                from(least_along(*edge, |point| other.nearest(point).distance(point)))
            }
            _ => {
                let [theirs, own] = other.way_to(self);
                [own, theirs]
            }
        }
    }

    /// A point of its axis, the axis and its radius, if it is round.
    fn round(&self) -> Option<(Vec3, Vec3, f64)> {
        let (frame, radius) = match self {
            Picked::Edge(edge) => match edge.curve() {
                CurveGeometry::Circle { frame, radius } => (frame, radius),
                _ => return None,
            },
            Picked::Face(faces) => match faces[0].surface() {
                SurfaceGeometry::Cylinder { frame, radius } => (frame, radius),
                _ => return None,
            },
            Picked::Point(_) => return None,
        };
        Some((frame.origin(), frame.z(), radius))
    }

    /// The direction of a straight edge or the normal of a flat face, and which of the two it is.
    fn direction(&self) -> Option<(Vec3, Kind)> {
        match self {
            Picked::Edge(edge) if let CurveGeometry::Line { direction, .. } = edge.curve() => {
                Some((direction, Kind::Edge))
            }
            Picked::Face(faces) if let SurfaceGeometry::Plane { frame } = faces[0].surface() => {
                Some((frame.z(), Kind::Face))
            }
            _ => None,
        }
    }

    fn rows(&self) -> Vec<Value> {
        let own = match self {
            Picked::Point(point) => {
                ["x", "y", "z"].iter().zip(point.to_array()).map(|(axis, at)| row(axis, at, "mm")).collect()
            }
            Picked::Edge(edge) => vec![row("length", edge.length(), "mm")],
            Picked::Face(faces) => vec![row("area", faces.iter().map(|face| face.area()).sum(), "mm²")],
        };
        own.into_iter().chain(self.round().map(|(.., radius)| row("diameter", 2.0 * radius, "mm"))).collect()
    }
}

fn row(label: &str, value: f64, unit: &str) -> Value {
    json!({ "label": label, "value": value, "unit": unit })
}

fn between(first: &Picked, second: &Picked) -> Value {
    let [from, to] = first.way_to(second);
    let mut rows = vec![row("distance", from.distance(to), "mm")];
    rows.extend(
        ["along x", "along y", "along z"]
            .iter()
            .zip((to - from).abs().to_array())
            .map(|(label, by)| row(label, by, "mm")),
    );
    if let Some(((a, kind), (b, other))) = first.direction().zip(second.direction()) {
        let angle = a.cross(b).length().atan2(a.dot(b).abs()).to_degrees();
        rows.push(row("angle", if kind == other { angle } else { 90.0 - angle }, "°"));
    }
    if let Some(((a, axis, _), (b, other, _))) = first.round().zip(second.round())
        && axis.cross(other).length() < ALIGNED
    {
        rows.push(row("between axes", (b - a).reject_from(axis).length(), "mm"));
    }
    json!({ "rows": rows, "span": [from.to_array(), to.to_array()] })
}

/// With nothing picked, the material of all parts.
fn whole(evaluation: &Evaluation) -> Result<Value, Error> {
    let parts = evaluation.parts().map(|(part, cells)| part.measure(cells));
    let parts: Vec<_> = parts.collect::<Result<_, _>>()?;
    let Some(whole) = parts.into_iter().flatten().reduce(Measurement::with) else {
        return Ok(json!({ "rows": [row("volume", 0.0, "mm³")] }));
    };
    let mut rows = Vec::from_iter(whole.mass.map(|mass| row("mass", mass, "g")));
    rows.extend([row("volume", whole.volume, "mm³"), row("area", whole.area, "mm²")]);
    let axes = ["centre x", "centre y", "centre z"].iter().zip(whole.centroid.to_array());
    rows.extend(axes.map(|(label, at)| row(label, at, "mm")));
    Ok(
        json!({ "rows": rows, "unweighed": whole.mass.is_none().then_some(whole.volume), "density": whole.mass.map(|mass| 1e3 * mass / whole.volume) }),
    )
}

pub fn measure(evaluation: &Evaluation, picks: &[Pick]) -> Result<Value, Error> {
    let picked: Vec<Picked> =
        picks.iter().take(2).map(|pick| Picked::new(evaluation, pick)).collect::<Result<_, _>>()?;
    Ok(match &picked[..] {
        [] => whole(evaluation)?,
        [only] => json!({ "rows": only.rows() }),
        [first, second, ..] => between(first, second),
    })
}
