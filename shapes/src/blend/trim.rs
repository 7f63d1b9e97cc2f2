//! Cuts tools back to what they should change.
//!
//! A tool that removes may reach into the air, and one that adds into the material: those cells go. A seat may
//! also pass under a boss or over a hole. The faces of such an obstacle are extended through the tool, and the
//! cells that rest on no face of the part go.

use cellform_kernel::{Bounds, Cell, CellId, CellularModel, Face, Nature, OwnerId, Side, Solid};

use super::tool::Part;
use crate::carrier::Carrier;
use crate::error::{Error, Place, Result};
use crate::hull::Hull;
use crate::piece::{Outcome, Piece, Role, evaluate_after, was_material};

/// Obstacles may hide others, which show only once the first are extended.
const ROUNDS: usize = 3;

/// One tool, in the model of the part with all the tools and some extended faces.
struct View<'a> {
    model: &'a CellularModel,
    /// How many solids are the part's own.
    before: usize,
    owner: OwnerId,
    tool: &'a Piece<Part>,
}

impl<'a> View<'a> {
    /// Whether the tool would change a cell.
    fn changes(&self, cell: Cell) -> bool {
        was_material(self.model, cell, self.before) == (self.tool.solid.nature == Nature::Remove)
    }

    fn part_of(&self, face: Face) -> Option<Part> {
        face.sources()
            .iter()
            .find(|source| source.owner == self.owner)
            .map(|source| self.tool.faces[source.face])
    }

    /// Whether a face of a cell that would change is a seat or an overrun with nothing to rest on.
    fn is_loose(&self, (face, side): (Face, Side)) -> bool {
        matches!(self.part_of(face), Some(Part::Seat(_) | Part::Overrun))
            && self.changes(face.cell(side.opposite()))
    }

    /// The hull's face that a face of a cell rests on.
    fn resting(&self, (face, side): (Face, Side)) -> Option<usize> {
        match self.part_of(face) {
            Some(Part::Seat(on)) if !self.changes(face.cell(side.opposite())) => Some(on),
            _ => None,
        }
    }

    fn changed(&self) -> impl Iterator<Item = Cell<'a>> {
        self.model.cells_of(self.owner).filter(|&cell| self.changes(cell))
    }

    /// The faces of the part at which seats come loose.
    fn obstacles(&self) -> Vec<Face<'a>> {
        let loose = self.changed().flat_map(Cell::faces).filter(|&own| self.is_loose(own));
        let around = loose.flat_map(|(face, _)| face.edges()).flat_map(|edge| edge.radial_faces());
        let was_boundary =
            |face: &Face| self.changes(face.cell(Side::Front)) != self.changes(face.cell(Side::Back));
        around
            .filter(|face| was_boundary(face) && !matches!(self.part_of(*face), Some(Part::Seat(_))))
            .collect()
    }

    /// Whether a cell has some of a dressed edge.
    fn has_edge(&self, cell: Cell) -> bool {
        let seats: Vec<(Face, usize)> =
            cell.faces().filter_map(|own| Some((own.0, self.resting(own)?))).collect();
        seats.iter().any(|(face, on)| {
            face.edges().any(|edge| {
                let point = edge.point_at(edge.range()[0].midpoint(edge.range()[1]));
                let is_across = |(other, other_on): &(Face, usize)| {
                    other_on != on
                        && edge.radial_faces().any(|round| round == *other)
                        && other.normal_at(point).cross(face.normal_at(point)).length()
                            > crate::tolerance::SMOOTH
                };
                seats.iter().any(is_across)
            })
        })
    }

    /// The cells to keep. None if some of an edge would stay sharp.
    fn kept(&self) -> Option<Vec<CellId>> {
        let (loose, mut firm): (Vec<Cell>, Vec<Cell>) =
            self.changed().partition(|cell| cell.faces().any(|own| self.is_loose(own)));
        if loose.iter().any(|&cell| self.has_edge(cell)) {
            return None;
        }
        let mut kept: Vec<Cell> =
            firm.extract_if(.., |cell| cell.faces().any(|own| self.resting(own).is_some())).collect();
        let mut done = 0;
        while let Some(&cell) = kept.get(done).filter(|_| !firm.is_empty()) {
            kept.extend(firm.extract_if(.., |other| cell.neighbours().any(|next| next == *other)));
            done += 1;
        }
        Some(kept.into_iter().map(Cell::id).collect()).filter(|kept: &Vec<CellId>| !kept.is_empty())
    }
}

fn role(part: Part) -> Role {
    match part {
        Part::Surface => Role::Surface,
        Part::Seat(_) => Role::Seat,
        Part::Cap | Part::Overrun => Role::End,
    }
}

fn views<'a>(
    model: &'a CellularModel,
    before: usize,
    tools: &'a [Piece<Part>],
) -> impl Iterator<Item = View<'a>> {
    tools.iter().zip(before..).map(move |(tool, owner)| View {
        model,
        before,
        owner: OwnerId::new(owner),
        tool,
    })
}

/// `places` has an edge of each tool.
pub fn trim(hull: &Hull, tools: &[Piece<Part>], places: &[Place]) -> Result<Outcome> {
    let before = hull.model.solids().len();
    let mut solids: Vec<Solid> = tools.iter().map(|tool| tool.solid.clone()).collect();
    let mut model = evaluate_after(hull.model, &solids)?;
    let mut extended = Vec::new();
    for _ in 0..ROUNDS {
        let count = solids.len();
        for view in views(&model, before, tools) {
            for face in view.obstacles() {
                let key = (view.owner, face.sources()[0].owner, face.sources()[0].face);
                if !extended.contains(&key) {
                    extended.push(key);
                    let bounds: Bounds = view.tool.solid.bounds()?;
                    solids.extend(Carrier::of(face, Side::Back).solid_across(bounds));
                }
            }
        }
        if solids.len() == count {
            break;
        }
        model = evaluate_after(hull.model, &solids)?;
    }

    let (mut pieces, mut is_trimmed) = (Vec::new(), solids.len() > tools.len());
    for (view, place) in views(&model, before, tools).zip(places) {
        let kept =
            view.kept().ok_or_else(|| Error::misfit(Some(place.clone()), "it runs off a face beside it"))?;
        if kept.len() == model.cells_of(view.owner).count() {
            pieces.push(view.tool.clone().relabelled(role));
        } else {
            let label = |source: &cellform_kernel::FaceSource| {
                (source.owner == view.owner).then(|| role(view.tool.faces[source.face]))
            };
            pieces.push(Piece::of_cells(&model, &kept, view.tool.solid.nature, label)?);
            is_trimmed = true;
        }
    }
    if is_trimmed {
        model = evaluate_after(hull.model, pieces.iter().map(|piece| &piece.solid))?;
    }
    Ok(Outcome { pieces, model })
}
