//! A blend or a bevel of picked edges, and a shell with picked faces left open.

use cellform_features::{Edit, FeatureSpec, Model, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::Edge;

use super::measure::Pick;
use crate::Error;
use crate::boundary::Corner;
use crate::naming::Named;
use crate::placing::{Site, added_to, unused_name};
use crate::tolerance::tidy;

/// Whether all of some edges are reached from one, end to end.
fn is_one_chain<'a>(start: Edge<'a>, mut others: Vec<Edge<'a>>) -> bool {
    let ends = |edge: Edge<'a>| edge.vertices().into_iter().flatten().map(|vertex| vertex.id());
    let mut reached = vec![start];
    while let Some(edge) = reached.pop() {
        let joins = |other: &mut Edge<'a>| {
            other.id() == edge.id() || ends(*other).any(|end| ends(edge).any(|own| own == end))
        };
        reached.extend(others.extract_if(.., joins));
    }
    others.is_empty()
}

/// By the names of its two faces, which hold when the model changes. Where those meet elsewhere too, by a point.
fn edge(site: &Site, corner: Corner) -> Value {
    let part = site.face.feature().part();
    let names = |corner: Corner| {
        let mut names =
            corner.faces.map(|face| Named::showing(part, face).map(Named::name).unwrap_or_default());
        names.sort();
        names
    };
    let own = Named::showing(part, corner.faces[0]).into_iter().flat_map(|face| face.pieces(site.cells));
    let around = own.flat_map(|piece| piece.edges()).filter_map(Corner::of);
    let namesakes = around.filter(|&other| names(other) == names(corner)).map(|other| other.edge);
    if is_one_chain(corner.edge, namesakes.collect()) {
        return names(corner).into();
    }
    Value::table([("near", corner.middle().to_array().map(tidy).into())])
}

/// The edit that adds an operation. `evaluation` is that of `model`.
pub fn operation(
    model: &Model,
    evaluation: &Evaluation,
    class: &str,
    size: f64,
    picks: &[Pick],
) -> Result<Edit, Error> {
    let (size_key, list_key) = match class {
        "blend" => ("radius", "edges"),
        "bevel" => ("size", "edges"),
        "shell" => ("thickness", "open"),
        _ => return Err(Error::request(format!("there is no operation `{class}`"))),
    };
    let (mut part, mut list) = (None, Vec::<Value>::new());
    for pick in picks {
        let site = Site::new(evaluation, &pick.face, pick.point.into())?;
        let own = site.face.feature().part().name();
        if *part.get_or_insert(own) != own {
            return Err(Error::request(format!("one `{class}` acts on one part")));
        }
        let named =
            if list_key == "open" { site.face.name().into() } else { edge(&site, pick.corner(&site)?) };
        if list.iter().all(|known| known.to_string() != named.to_string()) {
            list.push(named);
        }
    }
    let part = part.ok_or_else(|| Error::request("nothing is picked"))?;
    let spec = FeatureSpec::new(&unused_name(model, evaluation.solved(), part, class), class);
    Ok(added_to(part, spec.set(size_key, size).set(list_key, list)))
}
