//! A model is written as its solids and all its entities, and read by evaluating the solids.

use serde::de::Error as _;
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Cell, CellularModel, Changes, Edge, Face, Side, Solid, Vertex};

macro_rules! written_as {
    ($(#[$doc:meta])* $type:ty, $name:literal, |$own:ident| { $($field:ident: $value:expr),* $(,)? }) => {
        $(#[$doc])*
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $own = self;
                let mut fields = serializer.serialize_struct($name, [$(stringify!($field)),*].len())?;
                $(fields.serialize_field(stringify!($field), &$value)?;)*
                fields.end()
            }
        }
    };
}

written_as!(
    /// The outside has no volume.
    Cell<'_>, "Cell", |cell| {
    id: cell.id,
    owners: cell.owners(),
    is_material: cell.is_material(),
    volume: (!cell.is_outside()).then(|| cell.volume()),
});

written_as!(
    /// `cells` are those behind it and in front. A loop is its edges, each with whether it runs with them.
    Face<'_>, "Face", |face| {
    id: face.id,
    surface: face.surface(),
    area: face.area(),
    sources: face.sources(),
    cells: Side::BOTH.map(|side| face.cell(side).id),
    loops: Vec::from_iter(face.loops().map(|own| Vec::from_iter(own.edges().map(|(edge, is_forward)| (edge.id, is_forward))))),
});

written_as!(Edge<'_>, "Edge", |edge| {
    id: edge.id,
    curve: edge.curve(),
    range: edge.range(),
    vertices: edge.data().ends,
    faces: Vec::from_iter(edge.radial_faces().map(Face::id)),
});

written_as!(Vertex<'_>, "Vertex", |vertex| { id: vertex.id, point: vertex.point() });

written_as!(CellularModel, "CellularModel", |model| {
    solids: model.solids,
    cells: Vec::from_iter(model.cells()),
    faces: Vec::from_iter(model.faces()),
    edges: Vec::from_iter(model.edges()),
    vertices: Vec::from_iter(model.vertices()),
});

written_as!(Changes, "Changes", |changes| {
    owners: changes.owners(),
    cells: changes.cells(),
    faces: changes.faces(),
    edges: changes.edges(),
    removed_cells: changes.removed_cells(),
    removed_faces: changes.removed_faces(),
    removed_edges: changes.removed_edges(),
});

#[derive(Deserialize)]
#[serde(rename = "CellularModel")]
struct Solids {
    solids: Vec<Solid>,
}

/// Only the solids are read, so the result is certified whatever the data says. Its ids are those of a
/// fresh evaluation. This needs a format that describes itself, such as JSON. With any other, write
/// [`CellularModel::solids`].
impl<'de> Deserialize<'de> for CellularModel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<CellularModel, D::Error> {
        CellularModel::evaluate(&Solids::deserialize(deserializer)?.solids).map_err(D::Error::custom)
    }
}
