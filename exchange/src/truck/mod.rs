//! Solids of the truck kernel.

mod geometry;
pub mod input;

use cellform_kernel::{CellId, CellularModel, Merging, Skin};
use truck_modeling::{Edge, Face, Shell, Solid, Vertex, Wire};

use crate::Error;
use crate::brep::{Brep, Step};

/// One solid for each group of these cells that is joined through faces.
///
/// Lines and conics are exact, and curved faces lie on exact surfaces of revolution or NURBS. Truck allows no
/// seam and no closed edge, so a face that goes round its axis comes in halves.
///
/// ```
/// use cellform_exchange::truck_solids;
/// use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid};
///
/// let pin = Solid::new(Shape::Cylinder { radius: 5.0, height: 20.0 }, Frame::IDENTITY, Nature::Add);
/// let model = CellularModel::evaluate(&[pin])?;
/// let part = truck_solids(&model, model.lumps().concat())?;
/// assert_eq!(part[0].face_iter().count(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a face cannot be laid out, or one of truck's checks of the topology fails.
pub fn truck_solids(
    model: &CellularModel,
    cells: impl IntoIterator<Item = CellId>,
) -> Result<Vec<Solid>, Error> {
    model.skins_of(cells, Merging::Surfaces).iter().map(|skin| solid(model, skin)).collect()
}

fn refused(error: impl ToString) -> Error {
    Error::Refused { library: "truck", reason: error.to_string() }
}

fn solid(model: &CellularModel, skin: &Skin) -> Result<Solid, Error> {
    let mut brep = Brep::new(model, skin)?;
    brep.simplify()?;
    let vertices: Vec<Vertex> =
        brep.points.iter().map(|&point| Vertex::new(geometry::point(point))).collect();
    let mut edges: Vec<Option<Edge>> = vec![None; brep.edges.len()];
    for index in brep.faces.iter().flat_map(|face| face.edges()) {
        if let (slot @ None, Some([start, end])) = (&mut edges[index], brep.edges[index].ends) {
            let curve = geometry::curve(brep.curve(index), brep.edges[index].range)
                .ok_or(Error::Face { near: brep.points[start] })?;
            *slot = Some(Edge::try_new(&vertices[start], &vertices[end], curve).map_err(refused)?);
        }
    }
    let oriented = |step: &Step| match *step {
        Step::Along { edge, is_forward } => {
            edges[edge].as_ref().map(|e| if is_forward { e.clone() } else { e.inverse() })
        }
        Step::Pole { .. } => None,
    };
    let face = |face: &crate::brep::Face| {
        let wires: Vec<Wire> =
            face.loops.iter().map(|steps| steps.iter().filter_map(oriented).collect()).collect();
        let built = Face::try_new(
            wires,
            geometry::surface(&brep, face).ok_or(Error::Face { near: brep.place_of(face) })?,
        )
        .map_err(refused)?;
        Ok(if face.is_reversed { built.inverse() } else { built })
    };
    let shells = brep
        .shells(skin)
        .into_iter()
        .map(|faces| faces.into_iter().map(face).collect::<Result<Shell, Error>>());
    Solid::try_new(shells.collect::<Result<_, _>>()?).map_err(refused)
}
