//! A blend or a bevel of picked edges, and a shell with picked faces left open.

use cellform_features::{Edit, FeatureSpec, Model, Value};
use cellform_interactions::Evaluation;

use super::measure::Pick;
use crate::Error;
use crate::boundary::{Corner, name_of, named, pieces};
use crate::placing::{Site, added_to, unused_name};
use crate::tolerance::tidy;

/// By the names of its two faces, which hold when the model changes. Where those meet in other edges too,
/// by a point.
fn edge(site: &Site, corner: Corner) -> Value {
    let part = site.face.feature().part();
    let names = |corner: Corner| {
        let mut names = corner.faces.map(|face| named(part, face).map(name_of).unwrap_or_default());
        names.sort();
        names
    };
    let own = named(part, corner.faces[0]).into_iter().flat_map(|face| pieces(face, site.cells));
    let around = own.flat_map(|piece| piece.edges()).filter_map(Corner::of);
    if around.filter(|&other| names(other) == names(corner)).count() == 1 {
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
    let (mut part, mut list) = (None, Vec::new());
    for pick in picks {
        let site = Site::new(evaluation, &pick.face, pick.point.into())?;
        let own = site.face.feature().part().name();
        if *part.get_or_insert(own) != own {
            return Err(Error::request(format!("one `{class}` acts on one part")));
        }
        list.push(if list_key == "open" {
            name_of(site.face).into()
        } else {
            edge(&site, pick.corner(&site)?)
        });
    }
    let part = part.ok_or_else(|| Error::request("nothing is picked"))?;
    let spec = FeatureSpec::new(&unused_name(model, evaluation.solved(), part, class), class);
    Ok(added_to(part, spec.set(size_key, size).set(list_key, list)))
}
