//! A checked model as a file.

use crate::exchange::{Error, Export, Exported, Picture, Product};
use crate::interactions::{Explanation, Severity};

/// The file for a product of a checked model. A picture shows the errors and warnings in red, and the first
/// of the file's warnings says why the model is invalid, if it is.
pub fn export(product: &Product, checked: &Explanation, settings: &Export) -> Result<Exported, Error> {
    let grave = checked.report().findings().filter(|finding| finding.severity() != Severity::Note);
    let lit = grave.filter_map(|finding| finding.faces(checked.evaluation()));
    let picture =
        lit.fold(Picture::default(), |picture, (model, faces)| picture.with_highlight(model, faces));
    let mut exported = settings.of(product, picture)?;
    let mut errors = checked.causes().iter().filter(|cause| cause.severity() == Severity::Error);
    if let Some(first) = errors.next() {
        let all = match errors.count() {
            0 => "1 error".to_owned(),
            more => format!("{} errors", more + 1),
        };
        exported
            .warnings
            .insert(0, format!("the model is invalid: {first} (`cellform check` explains {all})"));
    }
    Ok(exported)
}
