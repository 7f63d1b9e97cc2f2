//! STEP files in a session: adding one to the model, and recognising its features.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use cellform_exchange::Format;
use cellform_features::{Edit, FeatureSpec, Model};
use cellform_recognition::{Recognition, recognize};

use super::Session;
use crate::Error;
use crate::placing::{added_to, unused_name};

/// Whether a name is that of a STEP file in the model's own folder.
fn is_plain_step(name: &str) -> bool {
    let is_odd = |c: char| c.is_control() || "/\\:".contains(c);
    !name.contains(is_odd) && !name.starts_with('.') && Format::of_path(Path::new(name)) == Ok(Format::Step)
}

/// A file that has these contents under this name, or the same with a count, and whether it is new.
/// Nothing is ever replaced.
fn copy_as(wanted: &Path, contents: &[u8]) -> io::Result<(PathBuf, bool)> {
    let [stem, end] = [wanted.file_stem(), wanted.extension()].map(|it| it.unwrap_or_default().display());
    let (mut path, mut count) = (wanted.to_owned(), 1);
    loop {
        match File::create_new(&path) {
            Ok(mut file) => {
                let written = file.write_all(contents).and_then(|()| file.sync_all());
                return written.inspect_err(|_| drop(fs::remove_file(&path))).map(|()| (path.clone(), true));
            }
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => return Err(cause),
            Err(_) if path.is_file() && fs::read(&path).is_ok_and(|own| own == contents) => {
                return Ok((path, false));
            }
            Err(_) => count += 1,
        }
        path = wanted.with_file_name(format!("{stem}-{count}.{end}"));
    }
}

/// The start of a feature's name, from a file's.
fn stem_of(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let words: Vec<&str> =
        stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem: String = words.join("_").chars().take(40).collect();
    if stem.starts_with(char::is_alphabetic) { stem } else { format!("import_{stem}") }
}

impl Session {
    /// Adds a STEP file as a feature of a part, or without one as a part for each of its solids. Gives the
    /// first new entry, and the name of the file beside the model.
    pub fn import(&mut self, name: &str, contents: &[u8], part: Option<&str>) -> Result<[String; 2], Error> {
        if !self.imports {
            return Err(Error::request("this studio adds no files"));
        }
        if !is_plain_step(name) {
            return Err(Error::request(format!("`{name}` is not the name of a .step or .stp file")));
        }
        let wanted = self.path().with_file_name(name);
        // What cannot be read is refused before anything is written.
        let alone = Model::from_bytes(&wanted, contents)?.written()?;
        let (path, is_new) = copy_as(&wanted, contents)
            .map_err(|cause| Error::request(format!("cannot copy `{name}` beside the model: {cause}")))?;
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();

        let (model, solved) = (self.preview.model(), self.preview.evaluation().solved());
        let own = unused_name(model, solved, part.unwrap_or(""), &stem_of(&wanted));
        let import = |name: &str| FeatureSpec::new(name, "import").set("file", file.as_str());
        let edit = match (part, alone.list("part")) {
            (Some(part), _) => added_to(part, import(&own)),
            (None, []) => Edit::AddFeature(import(&own).as_part()),
            (None, solids) => {
                let members = solids.iter().zip(1..).map(|(solid, place)| {
                    import(solid.text("name").unwrap_or_default()).set("solid", place).as_part()
                });
                Edit::AddFeature(members.fold(FeatureSpec::group(&own).as_part(), FeatureSpec::member))
            }
        };
        let entry = edit.feature().unwrap_or_default();
        let added = model.edited(&[edit]).map_err(Error::from).and_then(|new| self.propose(new, Vec::new()));
        if added.is_err() && is_new {
            // One that stays does no harm.
            let _ = fs::remove_file(path);
        }
        added.map(|()| [entry, file])
    }

    /// The STEP file that the model is, if it has nothing that recognising it would throw away.
    pub fn recognizable(&self) -> Option<PathBuf> {
        let mut features = self.preview.evaluation().solved().features();
        let only = features.next().filter(|only| features.len() == 0 && only.solids().len() == 1)?;
        only.class().imported_parts().next()?;
        let written = self.preview.model().written().ok()?;
        let entry = written.entry(only.entry()).filter(|entry| entry.pairs().len() == 3)?;
        let name = entry.text("file")?;
        let opened = self.disk.step.clone().filter(|step| step.ends_with(name));
        opened.or_else(|| is_plain_step(name).then(|| self.path().with_file_name(name)))
    }

    /// Puts the features of the STEP file in its place, as a step that can be undone.
    pub fn recognize(&mut self) -> Result<Recognition, Error> {
        let step = self.recognizable();
        let step = step.ok_or_else(|| Error::request("only a STEP file of one solid can be recognised"))?;
        let found =
            recognize(step, &Default::default()).map_err(|cause| Error::request(cause.to_string()))?;
        self.propose(self.disk.with_contents(found.model().text().as_bytes())?, Vec::new())?;
        // The shape is the same, so there is nothing to preview.
        self.apply();
        Ok(found)
    }
}
