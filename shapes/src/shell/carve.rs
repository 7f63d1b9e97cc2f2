//! The cavity as those cells, among all that the moved surfaces cut the part into, that keep their distance.

use std::collections::HashMap;

use cellform_kernel::{Cell, Edge, EdgeId, Nature, Shape, Solid, Vec3};

use super::Walls;
use crate::carrier::{Axis, Carrier, frame_about};
use crate::error::{Error, Result};
use crate::hull::Curve;
use crate::numeric::mix;
use crate::piece::{Piece, Role, evaluate_after, was_material};
use crate::tolerance::{INSET, SAME};

/// The cells grow with the cube of the number of surfaces.
const MOST_SURFACES: usize = 96;

impl Walls<'_> {
    /// Solids whose faces hold all of the cavity's walls.
    fn cutters(&self, with_corners: bool) -> Result<Vec<(Solid, Role)>> {
        let (hull, bounds, mut cutters) = (self.hull, self.hull.bounds(), Vec::new());
        for (index, face) in hull.faces.iter().enumerate().filter(|(index, _)| !self.is_open[*index]) {
            let solid = face.carrier.offset(-self.thickness).and_then(|moved| moved.solid_across(bounds));
            cutters.extend(solid.map(|solid| (solid, self.role(index))));
        }
        let mut balls = vec![0; hull.vertices.len()];
        for index in self.inner_corners().filter(|_| with_corners) {
            let edge = &hull.edges[index];
            let pipe = match edge.curve {
                Curve::Line { start, direction } => {
                    Carrier::cylinder(Axis { origin: start, direction }, self.thickness)
                }
                Curve::Circle { start, axis, .. } => {
                    Carrier::turned_arc(axis, start, start + axis.spoke(start).normalize() * self.thickness)
                }
                Curve::Section { .. } => {
                    let reason = "the wall behind this edge cannot be rounded; set `corner_radius` to 0";
                    return Err(Error::misfit(Some(hull.place_of_edge(index)), reason));
                }
            };
            cutters.extend(pipe.solid_across(bounds).map(|solid| (solid, Role::Surface)));
            edge.ends.iter().flatten().for_each(|&vertex| balls[vertex] += 1);
        }
        for (vertex, _) in hull.vertices.iter().zip(balls).filter(|(_, concave)| *concave > 2) {
            let ball = Shape::Sphere { radius: self.thickness };
            cutters.push((Solid::new(ball, frame_about(vertex.point, Vec3::Z), Nature::Add), Role::Surface));
        }
        Ok(cutters)
    }

    fn is_clear(&self, point: Vec3) -> bool {
        let is_wall = |face: &usize| !self.is_open[*face];
        let mut rims = self.hull.edges.iter().filter(|edge| edge.faces.iter().any(is_wall));
        !self.is_within_wall(point) && rims.all(|edge| edge.nearest(point).1 >= self.thickness - INSET)
    }

    pub(super) fn carve(&self) -> Result<Piece<Role>> {
        if self.hull.faces.iter().zip(&self.is_open).any(|(face, is_open)| face.carrier.is_free() && !is_open)
        {
            return Err(Error::misfit(
                None,
                "a free-form face would fold, vanish or part from its neighbour inside it",
            ));
        }
        let is_even = self.thickness - self.corner_radius < SAME;
        let cutters = self.cutters(is_even)?;
        if cutters.len() > MOST_SURFACES {
            let reason =
                format!("faces vanish inside it, which can be followed for at most {MOST_SURFACES} faces");
            return Err(Error::misfit(None, reason));
        }
        let before = self.hull.model.solids().len();
        let model = evaluate_after(self.hull.model, cutters.iter().map(|cutter| &cutter.0))?;
        let mut known: HashMap<EdgeId, bool> = HashMap::new();
        let mut keeps_clear = |edge: Edge| {
            let points = [0.5, 0.0, 1.0, 0.25, 0.75].map(|share| edge.point_at(mix(edge.range(), share)));
            *known.entry(edge.id()).or_insert_with(|| points.into_iter().all(|point| self.is_clear(point)))
        };
        let is_walled = |cell: &Cell| {
            let mut own = cell.faces().map(|(face, _)| face);
            own.any(|face| {
                self.hull.faces.iter().zip(&self.is_open).any(|(wall, is_open)| {
                    !is_open
                        && face.loops().next().is_none()
                        && wall.sources().any(|source| face.sources().contains(&source))
                })
            })
        };
        let inside = model.cells().filter(|&cell| was_material(&model, cell, before) && !is_walled(&cell));
        let clear =
            inside.filter(|cell| cell.faces().flat_map(|(face, _)| face.edges()).all(&mut keeps_clear));
        let cells: Vec<_> = clear.map(Cell::id).collect();
        if cells.is_empty() {
            return Err(Error::misfit(None, "the walls leave no cavity"));
        }
        let label = |source: &cellform_kernel::FaceSource| match source.owner.index().checked_sub(before) {
            Some(cutter) => Some(cutters[cutter].1.clone()),
            None => {
                let mut open = self.hull.faces.iter().zip(&self.is_open).filter(|(_, is_open)| **is_open);
                open.any(|(face, _)| face.sources().any(|own| own == *source)).then_some(Role::Seat)
            }
        };
        let cavity = Piece::of_cells(&model, &cells, Nature::Remove, label)?;
        if is_even { Ok(cavity) } else { self.rounded(cavity) }
    }
}
