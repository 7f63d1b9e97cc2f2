//! The solid to be recognised, as faces and edges that know on which side the material is.

mod axes;
pub mod samples;

use cellform_kernel::{
    self as kernel, CellularModel, CurveGeometry, FaceId, Frame, OwnerId, Side, Solid, SurfaceGeometry, Vec3,
};
use rustc_hash::FxHashMap;

use crate::space::{Axis, Extent, Span, frame};
use crate::tolerance::{TANGENT, grain, parallel, perpendicular};

#[derive(Clone, Copy, Debug)]
pub enum Surface {
    /// The normal points out of the material.
    Plane {
        normal: Vec3,
        offset: f64,
    },
    Cylinder {
        axis: Axis,
        radius: f64,
    },
    /// The radius is that at the axis's point, and it grows by `slope` along the axis.
    Cone {
        axis: Axis,
        radius: f64,
        slope: f64,
    },
    /// A torus, or a sphere if `major` is zero.
    Round {
        axis: Axis,
        major: f64,
        minor: f64,
    },
    /// One that no feature has.
    Unknown,
}

pub struct Face {
    pub id: FaceId,
    /// Its number in the body.
    pub number: usize,
    pub surface: Surface,
    /// Whether the air is on the inner side of a curved surface.
    pub is_hollow: bool,
    pub area: f64,
    /// Edges, each with whether the face is on its left as seen from the air.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// The points of its edges.
    pub points: Vec<Vec3>,
    is_polygon: bool,
}

impl Face {
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.loops.iter().flatten().map(|&(edge, _)| edge)
    }

    /// The normal of a flat face, and its offset along that.
    pub fn plane(&self) -> Option<(Vec3, f64)> {
        if let Surface::Plane { normal, offset } = self.surface { Some((normal, offset)) } else { None }
    }

    /// The normal of a plane, or else the direction of the axis.
    pub fn direction(&self) -> Option<Vec3> {
        match self.surface {
            Surface::Plane { normal, .. } => Some(normal),
            Surface::Round { major: 0.0, .. } | Surface::Unknown => None,
            Surface::Cylinder { axis, .. } | Surface::Cone { axis, .. } | Surface::Round { axis, .. } => {
                Some(axis.direction)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bend {
    Convex,
    Concave,
    Smooth,
}

pub struct Edge {
    pub id: kernel::EdgeId,
    /// On its left and on its right, seen from the air.
    pub faces: [usize; 2],
    pub bend: Bend,
    pub curve: CurveGeometry,
    /// From its start to its end: just those two for a line.
    pub points: Vec<Vec3>,
}

impl Edge {
    pub fn beyond(&self, face: usize) -> usize {
        self.faces[usize::from(self.faces[0] == face)]
    }

    /// A little short, for a curve.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
    }

    /// That of a line.
    pub fn direction(&self) -> Option<Vec3> {
        if let CurveGeometry::Line { direction, .. } = self.curve { Some(direction) } else { None }
    }
}

pub struct Part {
    pub solid: Solid,
    pub cells: CellularModel,
    pub faces: Vec<Face>,
    pub edges: Vec<Edge>,
    /// The axes that most of its faces are square to, at the world's origin.
    pub axes: Frame,
    pub bounds: Extent,
}

/// The segments into which the points of a curved edge cut it.
const CURVE_SEGMENTS: usize = 12;

fn surface(face: kernel::Face, outward: f64) -> Surface {
    match face.surface() {
        SurfaceGeometry::Plane { frame } => {
            let normal = frame.z() * outward;
            Surface::Plane { normal, offset: normal.dot(frame.origin()) }
        }
        SurfaceGeometry::Cylinder { frame, radius } => Surface::Cylinder { axis: Axis::of(&frame), radius },
        SurfaceGeometry::Cone { frame, radius, half_angle } => {
            Surface::Cone { axis: Axis::of(&frame), radius, slope: half_angle.tan() }
        }
        SurfaceGeometry::Sphere { frame, radius } => {
            Surface::Round { axis: Axis::of(&frame), major: 0.0, minor: radius }
        }
        SurfaceGeometry::Torus { frame, major_radius, minor_radius } => {
            Surface::Round { axis: Axis::of(&frame), major: major_radius, minor: minor_radius }
        }
        _ => Surface::Unknown,
    }
}

fn points_of(edge: kernel::Edge) -> Vec<Vec3> {
    let count = if matches!(edge.curve(), CurveGeometry::Line { .. }) { 1 } else { CURVE_SEGMENTS };
    let range = Span::of(edge.range());
    (0..=count).map(|step| edge.point_at(range.at(step as f64 / count as f64))).collect()
}

impl Part {
    pub fn new(solid: Solid) -> Result<Part, kernel::Error> {
        let cells = CellularModel::evaluate(std::slice::from_ref(&solid))?;
        // Sorted by where they are, so that the order of the file decides nothing.
        let mut pieces: Vec<_> = cells.faces_of(OwnerId::new(0)).collect();
        pieces.sort_by_cached_key(|(face, _)| {
            let bounds = face.bounds();
            (bounds.min.to_array().map(grain), bounds.max.to_array().map(grain), grain(face.area()))
        });
        let (mut faces, mut edges, mut numbers) = (Vec::new(), Vec::<Edge>::new(), FxHashMap::default());
        for (index, (face, source)) in pieces.into_iter().enumerate() {
            let is_hollow = source.inside == Side::Front;
            let mut use_edge = |(edge, is_forward): (kernel::Edge, bool)| {
                let number = *numbers.entry(edge.id()).or_insert_with(|| {
                    let (id, curve, points) = (edge.id(), edge.curve(), points_of(edge));
                    edges.push(Edge { id, faces: [index; 2], bend: Bend::Smooth, curve, points });
                    edges.len() - 1
                });
                let is_left = is_forward != is_hollow;
                edges[number].faces[usize::from(!is_left)] = index;
                (number, is_left)
            };
            let mut loops: Vec<Vec<_>> =
                face.loops().map(|each| each.edges().map(&mut use_edge).collect()).collect();
            loops.iter_mut().filter(|_| is_hollow).for_each(|each| each.reverse());
            let own = || loops.iter().flatten().map(|&(edge, is_left)| (&edges[edge], usize::from(is_left)));
            let points = own().flat_map(|(edge, skip)| &edge.points[skip..edge.points.len() - 1 + skip]);
            let surface = surface(face, if is_hollow { -1.0 } else { 1.0 });
            let is_polygon =
                matches!(surface, Surface::Plane { .. }) && own().all(|(edge, _)| edge.direction().is_some());
            let (points, area) = (points.copied().collect(), face.area());
            faces.push(Face {
                id: face.id(),
                number: source.face,
                surface,
                is_hollow,
                area,
                loops,
                points,
                is_polygon,
            });
        }
        let bounds = Extent::of(cells.bounds().into_iter().flat_map(|bounds| [bounds.min, bounds.max]));
        let mut part = Part { axes: axes::principal(&faces), solid, cells, faces, edges, bounds };
        for edge in 0..part.edges.len() {
            part.edges[edge].bend = part.bend(&part.edges[edge]).unwrap_or(Bend::Smooth);
        }
        Ok(part)
    }

    fn bend(&self, edge: &Edge) -> Option<Bend> {
        let view = self.cells.edge(edge.id)?;
        let place = Span::of(view.range()).at(0.43);
        let [left, right] = edge.faces.map(|face| self.normal(face, view.point_at(place)));
        let turn = left.cross(right).dot(view.tangent_at(place));
        (turn.abs() > TANGENT).then_some(if turn > 0.0 { Bend::Convex } else { Bend::Concave })
    }

    /// The normal of a face near a point, out of the material.
    pub fn normal(&self, face: usize, point: Vec3) -> Vec3 {
        let face = &self.faces[face];
        let curved = || self.cells.face(face.id).map_or(Vec3::Z, |view| view.normal_at(point));
        face.plane().map_or_else(|| if face.is_hollow { -curved() } else { curved() }, |(normal, _)| normal)
    }

    /// The least and greatest `direction . p` over a face. Over a free-form one, that of its edges will do.
    pub fn face_extent(&self, face: usize, direction: Vec3) -> Span {
        let face = &self.faces[face];
        match self
            .cells
            .face(face.id)
            .filter(|_| !face.is_polygon && !matches!(face.surface, Surface::Unknown))
        {
            Some(view) => Span::of(view.extent(direction)),
            None => Span::of(face.points.iter().map(|point| point.dot(direction))),
        }
    }

    /// The same over the whole part.
    pub fn extent(&self, direction: Vec3) -> Span {
        (0..self.faces.len()).fold(Span::EMPTY, |all, face| all.union(self.face_extent(face, direction)))
    }

    /// The faces across the edges of a face, each with the bend between them.
    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = (usize, Bend)> {
        self.faces[face].edges().map(move |edge| (self.edges[edge].beyond(face), self.edges[edge].bend))
    }

    /// A frame that looks along a direction, and is turned as the part is.
    pub fn frame_along(&self, origin: Vec3, direction: Vec3) -> Frame {
        let axes = [self.axes.x(), self.axes.y(), self.axes.z()];
        let square = axes.into_iter().find(|&axis| perpendicular(axis, direction));
        let x = square.or(axes.into_iter().find(|axis| axis.dot(direction).abs() < 0.9));
        frame(origin, direction, x.unwrap_or(Vec3::X))
    }

    /// One of the two senses of a direction, always the same. One along an axis of the part is that axis exactly.
    pub fn upright(&self, direction: Vec3) -> Vec3 {
        let axes = [self.axes.z(), self.axes.y(), self.axes.x()];
        let lead = axes.into_iter().map(|axis| axis.dot(direction)).find(|along| along.abs() > 0.1);
        axes.into_iter()
            .find(|&axis| parallel(axis, direction))
            .unwrap_or(direction * lead.unwrap_or(1.0).signum())
    }

    /// The stretch of air round `origin` on a line, as distances from it. None if `origin` is in material.
    pub fn air_along(&self, origin: Vec3, direction: Vec3) -> Option<Span> {
        let mut air = Span::new(f64::NEG_INFINITY, f64::INFINITY);
        // A line that passes an edge tells nothing, and the kernel has the last word anyway.
        for hit in self.cells.crossings(origin, direction).unwrap_or_default() {
            if hit.distance > 0.0 {
                return hit
                    .face
                    .cell(hit.entered)
                    .is_material()
                    .then_some(Span { high: hit.distance, ..air });
            }
            air.low = hit.distance;
        }
        Some(air)
    }
}
