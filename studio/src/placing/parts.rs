//! A new part of an assembly, which stands on a face or lies in a bore.

use cellform_features::{Edit, Model, Value};
use cellform_interactions::Evaluation;
use cellform_kernel::{Nature, Vec3};

use super::edges::{Round, formula};
use super::{Draft, Site, unused_name};
use crate::Error;
use crate::tolerance::tidy;

/// As [`feature_on_face`](super::feature_on_face), for a part of its own. In a bore, a round one is a pin or
/// a plug.
pub fn part_on_face(
    model: &Model,
    evaluation: &Evaluation,
    class: &str,
    face: &str,
    point: Vec3,
) -> Result<Edit, Error> {
    let (class, site) = (model.class(class)?, Site::new(evaluation, face, point)?);
    if class.nature() == Some(Nature::Remove) {
        return Err(Error::request(format!("a `{}` has no material to be a part", class.name())));
    }
    let mut draft = Draft::new(model, evaluation.solved(), class, &site);
    let name = unused_name(model, evaluation.solved(), "", class.name());
    draft.change(|spec| spec.set("name", name).as_part());
    match (site.face.plane(), site.round()) {
        (Some(plane), _) => draft.on_plane(&site, plane)?,
        (None, Some(bore)) if bore.is_bore && draft.has_face("side") && draft.has_face("top") => {
            draft.in_bore(&site, &bore)?;
        }
        _ => return Err(Error::request("a part stands on a flat face, or if it is round, lies in a bore")),
    }
    Ok(Edit::AddFeature(draft.sized()))
}

impl Draft<'_> {
    fn has_face(&self, name: &str) -> bool {
        self.class.faces().iter().any(|face| face.name == name)
    }

    /// Fills the bore, with its top level with the nearest mouth.
    fn in_bore(&mut self, site: &Site, bore: &Round) -> Result<(), Error> {
        let mouth = site.nearest_rim(true).ok_or_else(|| self.lacks(site, "a flat mouth"))?.0;
        let coaxial = [("kind", "coaxial".into()), ("to", bore.face.name().into())];
        let level: [(&str, Value); 5] = [
            ("kind", "distance".into()),
            ("own", "top".into()),
            ("to", mouth.name().into()),
            ("distance", 0.into()),
            ("sense", "same".into()),
        ];
        self.change(|spec| spec.mate(Value::table(coaxial)).mate(Value::table(level)));

        let ends = bore.face.pieces(site.cells).flat_map(|piece| piece.extent(bore.axis));
        let [low, high] = ends.fold([f64::MAX, f64::MIN], |[low, high], end| [low.min(end), high.max(end)]);
        let diameter = formula(bore.face.feature(), 2.0 * bore.radius, |key| key.contains("diameter"));
        for (key, size) in [("diameter", 2.0 * bore.radius), ("radius", bore.radius), ("height", high - low)]
        {
            if self.class.parameters().iter().any(|parameter| parameter.name() == key) {
                self.sizes.push((key, tidy(size)));
                self.formulas.extend(diameter.clone().filter(|_| key == "diameter").map(|text| (key, text)));
            }
        }
        Ok(())
    }
}
