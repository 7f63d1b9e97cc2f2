//! Checks what the builder was given, and reduces it to the faces and edges that mean something.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Healing;
use super::disguise::recognise;
use super::surfaces::{brought_near, convert};
use crate::geometry::spline::Spline;
use crate::resolution::{MAX_COORDINATE, MIN_DIMENSION, Resolution, SAME_POINT, SAME_SURFACE};
use crate::shape::body::brep::BrepFace;
use crate::shape::body::builder::{BodyBuilder, GivenEdge};
use crate::shape::body::error::{BodyError, BodyProblem};
use crate::space::sets::Sets;
use crate::{Bounds, Side, Vec3};

#[derive(Clone)]
pub struct Edge {
    /// Its number in the builder.
    pub given: usize,
    pub ends: [usize; 2],
    pub through: Vec<Vec3>,
    pub curve: Option<Arc<Spline>>,
    /// On its left and on its right. They differ.
    pub faces: [usize; 2],
}

#[derive(Clone)]
pub struct Draft {
    pub faces: Vec<BrepFace>,
    /// Of each face's given points.
    pub bounds: Vec<Bounds>,
    /// Whether a given point of each face is at an apex of its surface.
    pub had_apex: Vec<bool>,
    pub edges: Vec<Edge>,
    pub vertices: Vec<Vec3>,
    pub given_vertices: Vec<Vec3>,
}

/// The faces that have an edge on their left, and those that have it on their right.
type Users = [SmallVec<[usize; 1]>; 2];

fn points_of<'a>(given: &'a BodyBuilder, edge: &'a GivenEdge) -> impl Iterator<Item = Vec3> + 'a {
    edge.ends.iter().map(|&end| given.vertices[end]).chain(edge.through.iter().copied())
}

fn bounds_of(points: impl Iterator<Item = Vec3>) -> Bounds {
    points.fold(Bounds::EMPTY, |all, point| all.union(Bounds::between(point, point)))
}

fn check_edges(given: &BodyBuilder) -> Result<(), BodyError> {
    for (index, edge) in given.edges.iter().enumerate() {
        let problem = |problem| Err(BodyError::Edge { edge: index, problem });
        if edge.ends.iter().any(|&end| end >= given.vertices.len()) {
            return problem(BodyProblem::Unknown);
        }
        if !points_of(given, edge)
            .all(|point| point.is_finite() && point.abs().max_element() <= MAX_COORDINATE)
        {
            return problem(BodyProblem::Range);
        }
    }
    Ok(())
}

/// Each given face in the kernel's form, with the points of its edges.
fn convert_faces(given: &BodyBuilder, users: &mut [Users]) -> Result<Vec<(BrepFace, Vec<Vec3>)>, BodyError> {
    let mut faces = Vec::with_capacity(given.faces.len());
    for (index, face) in given.faces.iter().enumerate() {
        let problem = |problem| BodyError::Face { face: index, problem };
        let mut points = Vec::new();
        for &(edge, is_left) in &face.edges {
            users.get_mut(edge).ok_or(problem(BodyProblem::Unknown))?[usize::from(!is_left)].push(index);
            points.extend(points_of(given, &given.edges[edge]));
        }
        let (surface, is_turned) = match &face.free {
            Some(free) => {
                (!given.keeps_free_form).then(|| recognise(free)).flatten().unwrap_or((free.clone(), false))
            }
            None => convert(face.surface, &points).ok_or(problem(BodyProblem::Range))?,
        };
        faces.push((BrepFace { surface, outward: (face.inside == Side::Back) != is_turned }, points));
    }
    Ok(faces)
}

/// Pairs the two sides of each edge, and joins the ends of those that have no length.
fn pair_edges(given: &BodyBuilder, users: Vec<Users>, same: &mut Sets) -> Result<Vec<Edge>, BodyError> {
    let mut edges = Vec::with_capacity(given.edges.len());
    for (index, (edge, [left, right])) in given.edges.iter().zip(users).enumerate() {
        if bounds_of(points_of(given, edge)).diagonal() < MIN_DIMENSION {
            same.join(edge.ends[0], edge.ends[1]);
        } else if left.len() == right.len() {
            edges.extend(left.into_iter().zip(right).map(|(left, right)| Edge {
                given: index,
                ends: edge.ends,
                through: edge.through.clone(),
                curve: edge.curve.clone(),
                faces: [left, right],
            }));
        } else {
            return Err(BodyError::Edge { edge: index, problem: BodyProblem::Open });
        }
    }
    Ok(edges)
}

/// For each face, the largest of the neighbours on its surface, which stands for them all.
fn leaders(faces: &[(BrepFace, Vec<Vec3>)], edges: &[Edge]) -> Vec<usize> {
    let bounds: Vec<Bounds> = faces.iter().map(|face| bounds_of(face.1.iter().copied())).collect();
    let mut sets = Sets::new(faces.len());
    let mut leader: Vec<usize> = (0..faces.len()).collect();
    let resolution = Resolution { length: SAME_SURFACE, ..Resolution::nominal(0.0) };
    for edge in edges {
        let [a, b] = edge.faces.map(|face| leader[sets.find(face)]);
        let (small, large) = if bounds[a].diagonal() > bounds[b].diagonal() { (b, a) } else { (a, b) };
        let [first, second] = [small, large].map(|face| &faces[face].0);
        let is_opposed = first.surface.is_plane() && first.surface.frame.z.dot(second.surface.frame.z) < 0.0;
        if a != b
            && (first.outward == second.outward) != is_opposed
            && first.surface.coincides(&second.surface, &bounds[small], resolution)
        {
            sets.join(a, b);
            leader[sets.find(a)] = large;
        }
    }
    (0..faces.len()).map(|face| leader[sets.find(face)]).collect()
}

impl Draft {
    pub fn new(given: &BodyBuilder) -> Result<(Draft, Healing), BodyError> {
        check_edges(given)?;
        let mut users = vec![Users::default(); given.edges.len()];
        let mut faces = convert_faces(given, &mut users)?;
        let mut same = Sets::new(given.vertices.len());
        let mut edges = pair_edges(given, users, &mut same)?;
        let leaders = leaders(&faces, &edges);
        let mut has_edges = vec![false; faces.len()];
        for edge in &mut edges {
            edge.faces = edge.faces.map(|face| leaders[face]);
            edge.ends = edge.ends.map(|vertex| same.find(vertex));
            edge.faces.iter().for_each(|&face| has_edges[face] = true);
        }
        edges.retain(|edge| edge.faces[0] != edge.faces[1]);
        for (face, &leader) in leaders.iter().enumerate().filter(|(face, leader)| face != *leader) {
            let points = std::mem::take(&mut faces[face].1);
            faces[leader].1.extend(points);
        }

        let vertices = given.vertices.clone();
        let mut draft = Draft {
            faces: Vec::new(),
            bounds: Vec::new(),
            had_apex: Vec::new(),
            edges,
            given_vertices: vertices.clone(),
            vertices,
        };
        // Faces are numbered in the order in which their first parts were given.
        let mut numbers = vec![None; faces.len()];
        for &leader in &leaders {
            let (face, points) = &faces[leader];
            let is_whole = points.is_empty() && face.surface.is_closed();
            if numbers[leader].is_none() && (has_edges[leader] || is_whole) {
                numbers[leader] = Some(draft.faces.len());
                draft.add_face(face, points);
            }
        }
        draft
            .edges
            .iter_mut()
            .for_each(|edge| edge.faces = edge.faces.map(|face| numbers[face].unwrap_or(0)));
        draft.check_closure(&numbers)?;
        let healing = Healing {
            faces: leaders.iter().map(|&leader| numbers[leader]).collect(),
            dropped_edges: given.edges.len().saturating_sub(draft.edges.len()),
            ..Healing::default()
        };
        Ok((draft, healing))
    }

    fn add_face(&mut self, face: &BrepFace, points: &[Vec3]) {
        self.faces
            .push(BrepFace { surface: brought_near(face.surface.clone(), points), outward: face.outward });
        self.bounds.push(bounds_of(points.iter().copied()));
        self.had_apex.push(points.iter().any(|&point| face.surface.apex_near(point, SAME_POINT).is_some()));
    }

    /// As many edges of a face leave each vertex as arrive there.
    fn check_closure(&self, numbers: &[Option<usize>]) -> Result<(), BodyError> {
        let ends = |end: usize| {
            let sides =
                self.edges.iter().flat_map(|edge| [0, 1].map(|k| (edge.faces[k], edge.ends[end ^ k])));
            let mut all: Vec<(usize, usize)> = sides.collect();
            all.sort_unstable();
            all
        };
        let Some((a, b)) = ends(0).into_iter().zip(ends(1)).find(|(a, b)| a != b) else { return Ok(()) };
        let face = numbers.iter().position(|&number| number == Some(a.0.min(b.0))).unwrap_or(0);
        Err(BodyError::Face { face, problem: BodyProblem::Unbounded })
    }

    pub fn is_analytic(&self, edge: &Edge) -> bool {
        edge.faces.iter().all(|&face| !self.faces[face].surface.is_free())
    }

    /// An edge's points from vertex to vertex. There are at least three.
    pub fn guide(&self, edge: &Edge) -> Vec<Vec3> {
        let [start, end] = edge.ends.map(|vertex| self.vertices[vertex]);
        let middle = edge.through.is_empty().then(|| start.midpoint(end));
        [start].into_iter().chain(edge.through.iter().copied()).chain(middle).chain([end]).collect()
    }

    /// The faces round each vertex.
    pub fn faces_by_vertex(&self) -> Vec<SmallVec<[usize; 4]>> {
        let mut all = vec![SmallVec::<[usize; 4]>::new(); self.vertices.len()];
        for edge in &self.edges {
            for (vertex, face) in edge.ends.into_iter().flat_map(|end| edge.faces.map(|face| (end, face))) {
                if !all[vertex].contains(&face) {
                    all[vertex].push(face);
                }
            }
        }
        all
    }
}
