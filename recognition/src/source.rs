//! The solid of a STEP file that is to be recognised.

use std::num::NonZeroUsize;
use std::path::Path;

use cellform_features::Model;
use cellform_kernel::{OwnerId, Solid};

use crate::Error;
use crate::write::quoted;

pub struct Source {
    /// The model that the file stands for, which holds what was read.
    whole: Model,
    pub file_name: String,
    /// Counted from one, if the file has several.
    pub place: Option<NonZeroUsize>,
    pub solid: Solid,
    /// For each face of the body, the name that an import gives it, and its entities in the file.
    pub faces: Vec<(String, Vec<u64>)>,
}

impl Source {
    pub fn open(path: &Path, place: Option<NonZeroUsize>) -> Result<Source, Error> {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if !path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("step") || end.eq_ignore_ascii_case("stp"))
        {
            return Err(Error::NotStep { file: path.to_owned() });
        }
        let whole = Model::open(path)?;
        let solved = whole.solve()?;
        let count = solved.parts().len();
        let part = solved
            .parts()
            .nth(place.map_or(0, |place| place.get() - 1))
            .filter(|_| place.is_some() || count == 1);
        let unchosen = || Error::Solid { file: path.to_owned(), count, asked: place };
        let part = part.ok_or_else(unchosen)?;
        let (solid, labels) =
            part.solids().first().zip(part.base().class().imported_parts().next()).ok_or_else(unchosen)?;
        let labels = labels.faces.iter().enumerate();
        let faces = labels.map(|(face, label)| {
            (part.face_of(OwnerId::new(0), face).name().to_owned(), label.entities.clone())
        });
        Ok(Source {
            whole,
            file_name,
            place: place.filter(|_| count > 1),
            solid: solid.clone(),
            faces: faces.collect(),
        })
    }

    /// The keys of an entry that imports the solid.
    pub fn import(&self) -> String {
        let solid = self.place.map(|place| format!("solid = {place}\n")).unwrap_or_default();
        format!("file = {}\n{solid}", quoted(&self.file_name))
    }

    /// Reads a model as if it lay beside the file.
    pub fn model(&self, text: &str) -> Result<Model, cellform_features::Error> {
        self.whole.with_new_text(text)
    }
}
