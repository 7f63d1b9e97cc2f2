//! Tells the sign of a volume that is smaller than its own rounding error.
//!
//! A long curved strip is measured as the difference of its two edges' terms, whose rounding can
//! exceed the volume of a thin cell beside it. Such a cell is still far thicker than the rounding of
//! a point, so a line through it shows whether its shell encloses it or is inside out.

use crate::contact::{Meeting, meet};
use crate::geometry::{Curve, Span};
use crate::numeric::generic_share;
use crate::{Bounds, Cell, CellularModel, Face, Side, Vec3};

/// How many of a cell's faces a line is laid through, and from how many of their edges.
const TRIES: usize = 4;

/// Gives a positive volume to each such cell that is shown to have one. Others are left for the self-check.
pub fn settle(model: &mut CellularModel) {
    let is_positive = |cell: &Cell| cell.volume() <= 0.0 && is_lost_in_rounding(*cell) && is_enclosed(*cell);
    for id in model.cells().filter(is_positive).map(Cell::id).collect::<Vec<_>>() {
        model.cells[id].volume = (-model.cells[id].volume).max(f64::MIN_POSITIVE);
    }
}

fn outline(face: Face) -> f64 {
    face.edges().map(|edge| edge.data().span.rough_length()).sum()
}

fn rough_bounds(cell: Cell) -> Bounds {
    cell.faces().fold(Bounds::EMPTY, |all, (face, _)| all.union(face.rough_bounds()))
}

fn is_lost_in_rounding(cell: Cell) -> bool {
    // A face is a sum of terms that reach from its edges to its anchor, and to its axis.
    let terms = |(face, _): (Face, Side)| {
        let outline = outline(face);
        face.area() + (0.25 * outline).powi(2) + outline * face.carrier().form.size()
    };
    -cell.volume() <= cell.model.resolution.noise * cell.faces().map(terms).sum::<f64>()
}

/// False unless a line shows it.
fn is_enclosed(cell: Cell) -> bool {
    let mut faces: Vec<Face> = cell.faces().map(|(face, _)| face).collect();
    faces.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let through = |face: Face| {
        let mut edges: Vec<_> = face.loops().flat_map(|each| each.edges()).collect();
        edges.sort_by(|a, b| b.0.data().span.rough_length().total_cmp(&a.0.data().span.rough_length()));
        edges.into_iter().take(TRIES).enumerate().find_map(|(attempt, (edge, is_left))| {
            let place = (&edge.data().span, generic_share(attempt));
            let point = face.carrier().beside(place, is_left, 0.5 * face.area() / outline(face));
            is_entered_first(cell, point, face.carrier().normal(point))
        })
    };
    faces.into_iter().take(TRIES).find_map(through) == Some(true)
}

/// Whether a line from far away enters the cell at the first of its faces. None unless it crosses
/// some, clear of one another and of their edges, and enters and leaves in turn.
fn is_entered_first(cell: Cell, origin: Vec3, direction: Vec3) -> Option<bool> {
    let (resolution, reach) = (cell.model.resolution.finest(), rough_bounds(cell).diagonal());
    let line = Span::open(Curve::Line { origin, direction }, [-reach, reach]);
    let mut hits = Vec::new();
    for (face, side) in cell.faces() {
        let Ok(Meeting::At(contacts)) = meet(&line, face.carrier(), resolution) else { continue };
        for contact in contacts {
            let point = line.curve.point(contact.t);
            if face.rough_bounds().contains(point) && face.holds(point)? {
                (!contact.touch).then_some(())?;
                hits.push((
                    contact.t,
                    (face.carrier().normal(point).dot(direction) > 0.0) == (side == Side::Front),
                ));
            }
        }
    }
    hits.sort_by(|a, b| a.0.total_cmp(&b.0));
    let are_clear =
        hits.windows(2).all(|pair| pair[0].1 != pair[1].1 && pair[1].0 - pair[0].0 > resolution.noise);
    hits.first().filter(|_| are_clear && hits.len().is_multiple_of(2)).map(|hit| hit.1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Frame, Nature, Shape, Solid};

    /// The volume that the wall of a thin tube is left with, if it was measured as `volume`.
    fn settled(volume: f64, is_inside_out: bool) -> f64 {
        let rod = |radius| Solid::new(Shape::Cylinder { radius, height: 8.0 }, Frame::IDENTITY, Nature::Add);
        let mut model = CellularModel::evaluate(&[rod(5.0), rod(5.000_001)]).unwrap();
        let id = model.cells().find(|cell| cell.owners().len() == 1).unwrap().id();
        model.cells[id].volume = volume;
        model.cells[id]
            .faces
            .iter_mut()
            .filter(|_| is_inside_out)
            .for_each(|flank| flank.1 = flank.1.opposite());
        settle(&mut model);
        model.cells[id].volume
    }

    #[test]
    fn only_a_cell_that_is_enclosed_and_lost_in_rounding_turns_positive() {
        assert_eq!(settled(-1e-14, false), 1e-14);
        assert_eq!(settled(-1e-14, true), -1e-14);
        assert_eq!(settled(-1e-9, false), -1e-9);
    }
}
