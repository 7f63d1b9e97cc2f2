//! Holds a model against the part, cell by cell.

use cellform_features::Solved;
use cellform_kernel::{Cell, CellularModel, Error, Nature, OwnerId, Vec3};

use crate::part::Part;
use crate::space::Span;
use crate::tolerance::{INSET, OFFSET};

/// The most witnesses that are taken from one cell, and the most cells that they are taken from.
const WITNESSES: [usize; 2] = [6, 200];

/// Why a model is not the part.
#[derive(Default)]
pub struct Mismatch {
    /// Points where the two differ, each with whether the part has material there.
    pub witnesses: Vec<(Vec3, bool)>,
    /// The features at the places, by name.
    pub suspects: Vec<String>,
}

/// Points well inside a cell: the middles of its stretches on lines that are normal to its largest faces.
fn points_in(model: &CellularModel, cell: Cell) -> Vec<Vec3> {
    let mut faces: Vec<_> = cell.faces().map(|(face, _)| face).collect();
    faces.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let mut points = Vec::new();
    for face in faces.into_iter().take(WITNESSES[0]) {
        let edges = face.loops().flat_map(|each| each.edges());
        let Some((edge, is_left)) = edges.max_by(|a, b| a.0.length().total_cmp(&b.0.length())) else {
            continue;
        };
        let at = Span::of(edge.range()).at(0.43);
        let (point, normal) = (edge.point_at(at), face.normal_at(edge.point_at(at)));
        let inward = normal.cross(edge.tangent_at(at)) * if is_left { 1.0 } else { -1.0 };
        let middle = |inset: f64| {
            let crossings = model.crossings(point + inward * inset, normal)?;
            let mut within = crossings.windows(2).filter(|pair| {
                pair[0].face.cell(pair[0].entered) == cell && pair[1].distance - pair[0].distance > OFFSET
            });
            within.next().map(|pair| pair[0].point.midpoint(pair[1].point))
        };
        points.extend([0.2 * face.area() / edge.length(), INSET].into_iter().find_map(middle));
    }
    points
}

/// Evaluates the part and the model together. They are the same if no cell is material in just one of them.
pub fn compare(part: &Part, solved: &Solved) -> Result<(), Mismatch> {
    let Some(own) = solved.parts().next() else { return Err(Mismatch::default()) };
    let solids = [std::slice::from_ref(&part.solid), own.solids()].concat();
    let names = |owners: &[OwnerId]| -> Vec<String> {
        let places = owners.iter().filter_map(|owner| owner.index().checked_sub(1));
        places.map(|place| own.feature_of(OwnerId::new(place)).name().to_owned()).collect()
    };
    let model = CellularModel::evaluate(&solids).map_err(|error| {
        let suspects = match &error {
            Error::Uncertified { owners, .. } => names(owners),
            Error::Shape { owner, .. } => names(&[*owner]),
            _ => Vec::new(),
        };
        Mismatch { witnesses: Vec::new(), suspects }
    })?;
    let in_part = |cell: &Cell| cell.owners().first().is_some_and(|owner| owner.index() == 0);
    let in_model = |cell: &Cell| {
        cell.owners()
            .last()
            .is_some_and(|last| last.index() > 0 && solids[last.index()].nature == Nature::Add)
    };
    let wrong: Vec<Cell> = model.cells().filter(|cell| in_part(cell) != in_model(cell)).collect();
    if wrong.is_empty() {
        return Ok(());
    }
    let mut mismatch = Mismatch::default();
    for cell in wrong.into_iter().take(WITNESSES[1]) {
        mismatch.witnesses.extend(points_in(&model, cell).into_iter().map(|point| (point, in_part(&cell))));
        let around: Vec<OwnerId> =
            cell.faces().flat_map(|(face, _)| face.sources()).map(|source| source.owner).collect();
        mismatch.suspects.extend(names(&around));
    }
    Err(mismatch)
}
