//! Triangulates polygons that may touch, have slits or, to be reported, cross.

use glam::DVec2;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};

use crate::tolerance::SHEAR;

const NONE: usize = usize::MAX;

/// A corner of a polygon, and the side that leaves it with the inside on its left.
#[derive(Clone, Copy, Debug)]
pub struct PolygonCorner {
    pub at: DVec2,
    /// The mesh's point. Nodes in one place may have different ones, and the reverse.
    pub point: u32,
    pub next: usize,
    /// The carrier of the side and its parameters there, if more points would change its course.
    pub arc: Option<(usize, [f64; 2])>,
}

/// Two sides, by their nodes, that cross or disagree about where the inside is. They may be one.
pub type Conflict = [usize; 2];

/// Triangles name the nodes first, and then the inner points in the order of their coming.
pub struct Domain {
    mesh: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// By node.
    sides: Vec<FixedDirectedEdgeHandle>,
    /// By directed edge, as far as there were any at the start.
    side_along: Vec<usize>,
    /// By vertex.
    names: Vec<usize>,
    /// The nodes that share their place with another.
    twins: Vec<usize>,
    count: usize,
}

fn position(at: DVec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(at.x + SHEAR * at.y, at.y))
}

impl Domain {
    /// The `inner` points must be distinct and clear of the sides. No conflicts are listed if a
    /// coordinate is not a number.
    pub fn new(nodes: &[PolygonCorner], inner: &[DVec2]) -> Result<Domain, Vec<Conflict>> {
        let count = nodes.len() + inner.len();
        let places = || nodes.iter().map(|node| node.at).chain(inner.iter().copied()).map(position);
        let mut mesh = ConstrainedDelaunayTriangulation::bulk_load_cdt(places().collect(), Vec::new())
            .map_err(|_| Vec::new())?;
        let mut vertices: Vec<FixedVertexHandle> = mesh.fixed_vertices().collect();
        if vertices.len() < count {
            let found = places().map(|place| mesh.locate_vertex(place).map(|vertex| vertex.fix()));
            vertices = found.collect::<Option<_>>().ok_or_else(Vec::new)?;
        }
        let (mut names, mut twins) = (vec![NONE; mesh.num_vertices()], Vec::new());
        for (name, vertex) in vertices.iter().enumerate() {
            let other = std::mem::replace(&mut names[vertex.index()], name);
            twins.extend([other, name].into_iter().filter(|&twin| other != NONE && twin < nodes.len()));
        }

        let (mut sides, mut conflicts) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut side_along = vec![NONE; mesh.num_directed_edges()];
        for (side, node) in nodes.iter().enumerate() {
            let (from, to) = (vertices[side], vertices[node.next]);
            if from == to {
                conflicts.push([side; 2]);
                continue;
            }
            match mesh.try_add_constraint(from, to)[..] {
                [edge] => {
                    let other = std::mem::replace(&mut side_along[edge.index()], side);
                    conflicts.extend((other != NONE).then_some([side, other]));
                    sides.push(edge);
                }
                [] => {
                    let crossed = mesh.get_conflicting_edges_between_vertices(from, to).next();
                    let other = crossed.map(|e| side_along[e.index()].min(side_along[e.rev().index()]));
                    conflicts.push([side, other.filter(|&other| other != NONE).unwrap_or(side)]);
                }
                // It runs through another node.
                [first, ..] => {
                    let other = names[mesh.directed_edge(first).to().index()];
                    conflicts.push([side, if other < nodes.len() { other } else { side }]);
                }
            }
        }
        if conflicts.is_empty() {
            Ok(Domain { mesh, sides, side_along, names, twins, count })
        } else {
            Err(conflicts)
        }
    }

    fn side_along(&self, edge: FixedDirectedEdgeHandle) -> Option<usize> {
        self.side_along.get(edge.index()).copied().filter(|&side| side != NONE)
    }

    /// Adds an inner point, unless it would fall on a side or a vertex.
    pub fn insert(&mut self, at: DVec2) -> bool {
        let is_free = match self.mesh.locate(position(at)) {
            PositionInTriangulation::OnFace(_) => true,
            PositionInTriangulation::OnEdge(edge) => !self.mesh.is_constraint_edge(edge.as_undirected()),
            _ => false,
        };
        let is_added = is_free && self.mesh.insert(position(at)).is_ok();
        if is_added {
            self.names.push(self.count);
            self.count += 1;
        }
        is_added
    }

    /// The triangles inside, counter-clockwise.
    pub fn triangles(&self, nodes: &[PolygonCorner]) -> Result<Vec<[u32; 3]>, Vec<Conflict>> {
        let is_inside = self.flood()?;
        // Nodes in one place each have a sector of it, from their side round to the side before.
        let (mut sectors, mut conflicts) = (Vec::new(), Vec::new());
        if !self.twins.is_empty() {
            sectors.resize(self.mesh.num_directed_edges(), NONE);
        }
        for &twin in &self.twins {
            let mut edge = self.mesh.directed_edge(self.sides[twin]);
            let before = loop {
                sectors[edge.index()] = twin;
                edge = edge.ccw();
                if edge.is_constraint_edge() {
                    break self.side_along(edge.rev().fix()).unwrap_or(twin);
                }
            };
            conflicts
                .extend((nodes[nodes[before].next].point != nodes[twin].point).then_some([twin, before]));
        }
        let triangles = self.mesh.inner_faces().filter(|face| is_inside[face.index()]).map(|face| {
            face.adjacent_edges().map(|edge| match sectors.get(edge.index()) {
                Some(&twin) if twin != NONE => twin as u32,
                _ => self.names[edge.from().index()] as u32,
            })
        });
        if conflicts.is_empty() { Ok(triangles.collect()) } else { Err(conflicts) }
    }

    /// By face, whether it is inside. Both answers spread from all sides at once, so that they
    /// collide close to the sides that disagree.
    fn flood(&self) -> Result<Vec<bool>, Vec<Conflict>> {
        let mut labels: Vec<Option<(bool, usize)>> = vec![None; self.mesh.num_all_faces()];
        let (mut queue, mut conflicts) = (Vec::with_capacity(labels.len()), Vec::new());
        let mut seeds = self.sides.iter().enumerate().flat_map(|(side, &edge)| {
            let outside = self.side_along(edge.rev()).is_none().then_some((edge.rev(), false, side));
            [Some((edge, true, side)), outside].into_iter().flatten()
        });
        let mut done = 0;
        while let Some((edge, is_inside, side)) = seeds.next().or_else(|| {
            done += 1;
            queue.get(done - 1).copied()
        }) {
            let edge = self.mesh.directed_edge(edge);
            match &mut labels[edge.face().index()] {
                _ if edge.is_outer_edge() => conflicts.extend(is_inside.then_some([side; 2])),
                Some((label, other)) => conflicts.extend((*label != is_inside).then_some([side, *other])),
                label => {
                    *label = Some((is_inside, side));
                    let open =
                        [edge.next(), edge.prev()].into_iter().filter(|edge| !edge.is_constraint_edge());
                    queue.extend(open.map(|edge| (edge.rev().fix(), is_inside, side)));
                }
            }
        }
        let is_inside = labels.into_iter().map(|label| label.is_some_and(|label| label.0));
        if conflicts.is_empty() { Ok(is_inside.collect()) } else { Err(conflicts) }
    }
}
