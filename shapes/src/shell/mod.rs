//! Shells.
//!
//! The cavity is what lies at least a wall's thickness from every face that is not open. [`inset`] moves each
//! surface inward and keeps the edges as they are, which is quick. Where thin ribs close up or small faces
//! vanish, that gives no solid, and [`carve`] picks the cavity from the cells that all the moved surfaces make.

mod carve;
mod inset;

use cellform_kernel::{CellularModel, MAX_COORDINATE, Nature, OwnerId, Vec3};

use crate::blend::Dressing;
use crate::error::{Error, Result};
use crate::hull::{Crease, FaceIndex, Hull};
use crate::largest::largest;
use crate::piece::{Outcome, Piece, Role, evaluate_after, was_material};
use crate::tolerance::{INSET, SAME};

/// A hull, and the walls that it is to get.
struct Walls<'a> {
    hull: &'a Hull<'a>,
    is_open: Vec<bool>,
    thickness: f64,
    /// Of the wall behind a concave edge. Zero leaves it sharp.
    corner_radius: f64,
}

impl Hull<'_> {
    /// Hollows the material out to walls of one thickness, but for the `open` faces. Behind a concave edge,
    /// the wall is rounded with `corner_radius`: the thickness keeps it even, and zero leaves it sharp.
    ///
    /// # Errors
    /// [`Error::Misfit`] says why there is no such shell.
    pub fn shell(&self, open: &[FaceIndex], thickness: f64, corner_radius: f64) -> Result<Outcome> {
        if !(SAME..=MAX_COORDINATE).contains(&thickness) || !(0.0..=thickness).contains(&corner_radius) {
            return Err(Error::input("the thickness must be above zero, and no less than the corner radius"));
        }
        let is_open: Vec<bool> = (0..self.faces.len()).map(|face| open.contains(&FaceIndex(face))).collect();
        if is_open.iter().all(|&is_open| is_open) {
            return Err(Error::input("no face is left to be a wall"));
        }
        Walls { hull: self, is_open, thickness, corner_radius }.hollow()
    }

    /// For a shell that does not fit: the largest thickness that does, to a thousandth. It has been tried with success.
    pub fn largest_shell(&self, open: &[FaceIndex], thickness: f64, corner_radius: f64) -> Option<f64> {
        let (bounds, share) = (self.bounds(), corner_radius / thickness);
        let may_work = |size: f64| size < bounds.min.distance(bounds.max);
        largest(thickness, may_work, |size| self.shell(open, size, size * share).is_ok())
    }
}

impl Walls<'_> {
    fn hollow(&self) -> Result<Outcome> {
        let quick = self.inset().and_then(|cavity| self.finish(self.rounded(cavity).ok()?).ok());
        quick.map_or_else(|| self.finish(self.carve()?), Ok)
    }

    fn role(&self, face: usize) -> Role {
        if self.is_open[face] { Role::Seat } else { Role::Under(self.hull.faces[face].sources().collect()) }
    }

    /// The concave edges between two walls.
    fn inner_corners(&self) -> impl Iterator<Item = usize> {
        (0..self.hull.edges.len()).filter(|&edge| {
            let edge = &self.hull.edges[edge];
            edge.crease == Crease::Concave && edge.faces.iter().all(|&face| !self.is_open[face])
        })
    }

    /// Whether a point is nearer to a wall's face than the thickness, straight across from it.
    fn is_within_wall(&self, point: Vec3) -> bool {
        let mut faces = self.hull.faces.iter().zip(&self.is_open);
        faces.any(|(face, is_open)| {
            !is_open && face.carrier.distance(point).abs() < self.thickness - INSET && face.holds(point)
        })
    }

    /// A cavity with the corner radius on the concave edges between its walls.
    fn rounded(&self, cavity: Piece<Role>) -> Result<Piece<Role>> {
        if self.corner_radius < SAME || self.inner_corners().next().is_none() {
            return Ok(cavity);
        }
        let mut solid = cavity.solid.clone();
        solid.nature = Nature::Add;
        let model = CellularModel::evaluate(&[solid])?;
        let hull = Hull::new(&model);
        let is_wall =
            |face: &usize| hull.faces[*face].sources().all(|source| cavity.faces[source.face] != Role::Seat);
        let is_corner = |&edge: &usize| {
            hull.edges[edge].crease == Crease::Concave && hull.edges[edge].faces.iter().all(is_wall)
        };
        let edges: Vec<usize> = (0..hull.edges.len()).filter(is_corner).collect();
        if edges.is_empty() {
            return Ok(cavity);
        }
        let Outcome { pieces, model } =
            hull.dress_in_stages(&hull.chains(edges), Dressing::Blend(self.corner_radius))?;
        Piece::of_cells(&model, &model.lumps().concat(), Nature::Remove, |source| {
            match source.owner.index() {
                0 => Some(cavity.faces[source.face].clone()),
                tool => Some(Role::Surface).filter(|surface| pieces[tool - 1].faces[source.face] == *surface),
            }
        })
    }

    fn finish(&self, cavity: Piece<Role>) -> Result<Outcome> {
        let (model, before) =
            (evaluate_after(self.hull.model, [&cavity.solid])?, self.hull.model.solids().len());
        let is_inside = model.cells_of(OwnerId::new(before)).all(|cell| was_material(&model, cell, before));
        match is_inside {
            true => Ok(Outcome { pieces: vec![cavity], model }),
            false => Err(Error::misfit(None, "the cavity breaks through a wall")),
        }
    }
}
