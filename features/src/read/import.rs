//! The keys of an entry whose class is `import`.

use std::sync::{Arc, OnceLock};

use cellform_kernel::Vec3;

use super::value::{Field, Located};
use crate::class::Class;
use crate::error::{ErrorKind, Result};

/// To any other class these are names like any other.
pub(crate) const IMPORT_KEYS: [&str; 4] = ["file", "solid", "faces", "without"];

#[derive(Clone, Debug)]
pub(crate) enum Pick {
    Named(String),
    /// In the file's coordinates.
    Near(Vec3),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ImportDef {
    pub file: Option<Located<String>>,
    /// Counted from one. None for all.
    pub solid: Option<Located<u32>>,
    /// New names, and the faces that get them.
    pub picks: Vec<(String, Located<Pick>)>,
    /// The faces to take away.
    pub without: Vec<Located<Pick>>,
    /// The entry's class with the file's solids for shapes, once the file is read.
    pub class: OnceLock<Arc<Class>>,
}

fn pick(field: Field) -> Result<Pick> {
    if !field.is_table() {
        return field.string().map(Pick::Named);
    }
    let mut fields = field.table()?;
    let near = fields.required("near", Field::point)?.value;
    fields.finish()?;
    match near.map(|number| number.literal().filter(|value| value.is_finite())) {
        [Some(x), Some(y), Some(z)] => Ok(Pick::Near(Vec3::new(x, y, z))),
        _ => Err(field.error(ErrorKind::Value, "needs three plain numbers under `near`")),
    }
}

impl ImportDef {
    /// None if none of the fields is one of its keys.
    pub(super) fn read(fields: &[Field]) -> Option<Result<ImportDef>> {
        let [file, solid, faces, without] =
            IMPORT_KEYS.map(|key| fields.iter().copied().find(|field| crate::names::alike(field.key, key)));
        file.or(solid).or(faces).or(without)?;
        let read = || {
            let solid = solid.map(|field| field.whole_number(1..=u32::MAX).map(|place| field.located(place)));
            let picks = faces.map(Field::entries).transpose()?.into_iter().flatten();
            let picks = picks.map(|field| Ok((field.key.to_owned(), field.located(pick(field)?))));
            let without = without.map(|field| field.list(|item| Ok(item.located(pick(item)?))));
            Ok(ImportDef {
                file: file.map(Field::name).transpose()?,
                solid: solid.transpose()?,
                picks: picks.collect::<Result<_>>()?,
                without: without.transpose()?.unwrap_or_default(),
                class: OnceLock::new(),
            })
        };
        Some(read())
    }
}
