//! Hands the shells of one solid to the kernel.

use cellform_kernel::{Body, BodyBuilder, BodyError, Healing, Side, Vec3};
use rustc_hash::FxHashMap;

use crate::curve::{self, Course};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_FACES, MAX_NESTING};
use crate::space::Units;
use crate::surface::{self, Given, Splines};
use crate::text::{Entity, Field, File};

/// An edge of the builder, and whether a loop runs with it.
type Use = (usize, bool);

/// A solid that has been read, and is not yet healed.
pub struct Gathered {
    id: u64,
    units: Units,
    builder: BodyBuilder,
    /// The entity and the name of each face of the builder.
    pub faces: Vec<(u64, String)>,
    /// The entity of each edge of the builder, and points that show how far the edge reaches.
    edge_entities: Vec<(u64, Vec<Vec3>)>,
    splines: Splines,
    vertices: FxHashMap<u64, (usize, Vec3)>,
    edges: FxHashMap<u64, usize>,
    /// The sides of polygons, by their vertices with the lower first.
    sides: FxHashMap<[usize; 2], usize>,
}

pub fn is_solid(entity: &Entity) -> bool {
    ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"].iter().any(|kind| entity.is(kind))
}

/// What an entity stands for, and whether it keeps its sense. `wrapper` has those two as its last values.
fn unwrapped<'a>(field: Field<'a, '_>, wrapper: &str) -> Result<(Entity<'a>, bool)> {
    let (mut entity, mut sense) = (field.entity()?, true);
    let inner = if wrapper == "ORIENTED_EDGE" { 3 } else { 2 };
    for _ in 0..MAX_NESTING {
        if entity.keyword() != wrapper {
            return Ok((entity, sense));
        }
        sense ^= !entity.field(inner + 1).flag();
        entity = entity.field(inner).entity()?;
    }
    Err(entity.error(ErrorKind::Limit, "it only leads to others of its kind"))
}

impl Gathered {
    /// `room` is how many more faces the file may have.
    pub fn new(solid: &Entity, units: Units, room: &mut usize) -> Result<Gathered> {
        let mut gathered = Gathered {
            id: solid.id,
            units,
            builder: BodyBuilder::new(),
            faces: Vec::new(),
            edge_entities: Vec::new(),
            splines: Splines::default(),
            vertices: FxHashMap::default(),
            edges: FxHashMap::default(),
            sides: FxHashMap::default(),
        };
        let voids = solid.is("BREP_WITH_VOIDS").then(|| solid.declared("BREP_WITH_VOIDS", 2, 0).list());
        let outer = solid.declared("MANIFOLD_SOLID_BREP", 1, 0);
        for (place, shell) in
            std::iter::once(outer).chain(voids.transpose()?.into_iter().flatten()).enumerate()
        {
            if place > 0 {
                gathered.builder.mark_void(gathered.faces.len());
            }
            let (shell, sense) = unwrapped(shell, "ORIENTED_CLOSED_SHELL")?;
            if !matches!(shell.keyword(), "CLOSED_SHELL" | "OPEN_SHELL") {
                return Err(shell.unexpected("a closed shell"));
            }
            for face in shell.field(1).list()? {
                let too_many =
                    || solid.error(ErrorKind::Limit, format!("the file has over {MAX_FACES} faces"));
                *room = room.checked_sub(1).ok_or_else(too_many)?;
                let (face, own_sense) = unwrapped(face, "ORIENTED_FACE")?;
                gathered.add_face(&face, sense == own_sense)?;
            }
        }
        Ok(gathered)
    }

    fn add_face(&mut self, face: &Entity, sense: bool) -> Result<()> {
        if !matches!(face.keyword(), "ADVANCED_FACE" | "FACE_SURFACE") {
            return Err(face.unexpected("a face with a surface"));
        }
        let mut uses = Vec::new();
        for bound in face.field(1).list()? {
            let bound = bound.entity()?;
            let is_kept = bound.field(2).flag() == sense;
            let edges = self.add_loop(&bound.field(1).entity()?)?;
            uses.extend(edges.into_iter().map(|(edge, is_forward)| (edge, is_forward == is_kept)));
        }
        let points = uses.iter().flat_map(|&(edge, _)| &self.edge_entities[edge].1).copied();
        let (surface, is_outward) = surface::of_face(face, points, self.units, &mut self.splines)?;
        let inside = if is_outward == sense { Side::Back } else { Side::Front };
        match surface {
            Given::Analytic(geometry) => self.builder.face(geometry, inside, uses),
            Given::Free(chart) => self.builder.face_on(&chart, inside, uses),
        };
        self.faces.push((face.id, face.field(0).text()));
        Ok(())
    }

    fn add_loop(&mut self, chain: &Entity) -> Result<Vec<Use>> {
        match chain.keyword() {
            "EDGE_LOOP" => chain.field(1).list()?.map(|edge| self.add_edge(edge)).collect(),
            // As an edge of no length, it still tells the kernel which apex is on the face.
            "VERTEX_LOOP" => {
                let (vertex, point) = self.add_vertex(chain.field(1))?;
                self.edge_entities.push((chain.id, vec![point]));
                Ok(vec![(self.builder.edge([vertex; 2], []), true)])
            }
            "POLY_LOOP" => {
                let corners = chain.field(1).list()?.map(|corner| Ok(self.add_vertex(corner)?.0));
                let corners: Vec<usize> = corners.collect::<Result<_>>()?;
                let side = |(&from, &to): (&usize, &usize)| {
                    let ends = [from.min(to), from.max(to)];
                    let edge = self.sides.entry(ends).or_insert_with(|| {
                        self.edge_entities.push((chain.id, Vec::new()));
                        self.builder.edge(ends, [])
                    });
                    (*edge, from < to)
                };
                Ok(corners.iter().zip(corners.iter().cycle().skip(1)).map(side).collect())
            }
            _ => Err(chain.unexpected("a loop")),
        }
    }

    fn add_edge(&mut self, field: Field) -> Result<Use> {
        let (edge, is_forward) = unwrapped(field, "ORIENTED_EDGE")?;
        if let Some(&known) = self.edges.get(&edge.id) {
            return Ok((known, is_forward));
        }
        if edge.keyword() != "EDGE_CURVE" {
            return Err(edge.unexpected("EDGE_CURVE"));
        }
        let (start, end) = (self.add_vertex(edge.field(1))?, self.add_vertex(edge.field(2))?);
        let (number, mut points) = match curve::course(&edge, [start.1, end.1], self.units)? {
            Course::Through(points) => (self.builder.edge([start.0, end.0], points.iter().copied()), points),
            Course::Along(curve) => {
                (self.builder.edge_along([start.0, end.0], &curve), curve.points().collect())
            }
        };
        points.extend([start.1, end.1]);
        self.edges.insert(edge.id, number);
        self.edge_entities.push((edge.id, points));
        Ok((number, is_forward))
    }

    /// A `VERTEX_POINT`, or the bare point at a polygon's corner.
    fn add_vertex(&mut self, field: Field) -> Result<(usize, Vec3)> {
        if let Some(&known) = self.vertices.get(&field.id()?) {
            return Ok(known);
        }
        let entity = field.entity()?;
        let point =
            self.units.point(if entity.keyword() == "VERTEX_POINT" { entity.field(1) } else { field })?;
        Ok(*self.vertices.entry(entity.id).or_insert((self.builder.vertex(point), point)))
    }

    pub fn build(&self, file: &File) -> Result<(Body, Healing)> {
        self.builder.build().map_err(|cause| self.explain(file, cause))
    }

    fn explain(&self, file: &File, cause: BodyError) -> Error {
        let (entity, reason) = match cause {
            BodyError::Face { face, problem } => (self.faces[face].0, format!("this face {problem}")),
            BodyError::Edge { edge, problem } => (self.edge_entities[edge].0, format!("this edge {problem}")),
            cause => (self.id, format!("this solid cannot be used: {cause}")),
        };
        file.error(entity, ErrorKind::Solid, reason)
    }
}
