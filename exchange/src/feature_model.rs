//! Products that take their names and structure from a feature model.

use std::mem::discriminant;

use cellform_features::Part;
use cellform_kernel::{CellularModel, FaceSource, OwnerId, Solid};

use crate::product::{Numbers, stem};
use crate::{Names, Product};

struct FeatureNames<'a>(Part<'a>);

impl Names for FeatureNames<'_> {
    fn feature(&self, owner: OwnerId) -> String {
        // Without the part's own name, so that the copies of a part read alike.
        let name = self.0.feature_of(owner).name();
        match name.strip_prefix(self.0.name()) {
            // The part is a single feature.
            Some("") => stem(name.rsplit('.').next().unwrap_or(name)),
            rest => rest.and_then(|rest| rest.strip_prefix('.')).unwrap_or(name).to_owned(),
        }
    }

    fn face(&self, source: FaceSource) -> String {
        self.0
            .try_face_of(source.owner, source.face)
            .map_or_else(|| Numbers.face(source), |face| face.name().into())
    }

    fn colour(&self, source: FaceSource) -> Option<[f32; 3]> {
        let feature = self.0.feature_of(source.owner);
        let place = source.owner.index() - feature.owners().next()?.index();
        let imported = feature.class().imported_parts().nth(place)?;
        imported.faces.get(source.face)?.colour.or(imported.colour)
    }
}

/// A part, with what is left of its path below the product that is being built.
type Entry<'a> = (&'a str, Part<'a>, &'a CellularModel);

impl<'a> Product<'a> {
    /// The parts of a solved feature model, each with the cellular model of its own solids. They
    /// are nested as their full names are, and each has the frame of its base. A model of other solids
    /// than its part's takes no names from it, and is written as by [`Product::part`].
    pub fn of_parts(
        name: &str,
        parts: impl IntoIterator<Item = (Part<'a>, &'a CellularModel)>,
    ) -> Product<'a> {
        nest(name, parts.into_iter().map(|(part, model)| (part.name(), part, model)).collect())
    }
}

fn nest<'a>(name: &str, entries: Vec<Entry<'a>>) -> Product<'a> {
    if let [("", part, model)] = entries[..] {
        let kinds =
            |solids: &'a [Solid]| solids.iter().map(|solid| (discriminant(&solid.shape), solid.nature));
        if !kinds(part.solids()).eq(kinds(model.solids())) {
            return Product::part(name, model);
        }
        return Product::named_part(name, model, FeatureNames(part)).with_frame(part.base().frame());
    }
    let mut groups: Vec<(&str, Vec<Entry>)> = Vec::new();
    for (path, part, model) in entries {
        let (head, rest) = path.split_once('.').unwrap_or((path, ""));
        match groups.iter_mut().rfind(|group| group.0 == head && !head.is_empty()) {
            Some(group) => group.1.push((rest, part, model)),
            None => groups.push((head, vec![(rest, part, model)])),
        }
    }
    let component = |(head, entries): (&str, Vec<Entry<'a>>)| {
        // Features that stand beside parts are a part too, which goes by the name of its base.
        let base = entries[0].1.base().name().rsplit('.').next().unwrap_or(name);
        nest(if head.is_empty() { base } else { head }, entries)
    };
    Product::assembly(name, groups.into_iter().map(component))
}
