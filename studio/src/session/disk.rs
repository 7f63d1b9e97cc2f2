//! The model's file and its includes, as they are on disk.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cellform_exchange::Format;
use cellform_features::{Model, limits};

use crate::{Error, ServerOptions};

/// Many editors empty a file and then write it, so a change is read only once it has lasted this long.
const SETTLING: Duration = Duration::from_millis(60);
const MOST_LOOKS: usize = 8;

/// What each file held when it was last looked at. Contents are compared, since two writes can share a
/// time stamp.
pub struct Disk {
    path: PathBuf,
    options: ServerOptions,
    /// The STEP file that was opened, if it was one.
    pub step: Option<PathBuf>,
    seen: Vec<(PathBuf, Option<Vec<u8>>)>,
}

/// None for what is missing, unreadable or no plain file.
fn contents(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

impl Disk {
    /// A STEP file gives a model that imports it, whose own file is a new one beside it.
    pub fn open(path: &Path, options: &ServerOptions) -> Result<(Disk, Model), Error> {
        let disk = |path: PathBuf| Disk {
            seen: vec![(path.clone(), None)],
            path,
            options: options.clone(),
            step: None,
        };
        if Format::of_path(path) != Ok(Format::Step) {
            let mut disk = disk(path.to_owned());
            return disk.read().map(|model| (disk, model));
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let names =
            [format!("{stem}.toml")].into_iter().chain((2..).map(|count| format!("{stem}-{count}.toml")));
        let own = names.map(|name| path.with_file_name(name)).find(|own| !own.exists()).unwrap_or_default();
        Ok((Disk { step: Some(path.to_owned()), ..disk(own) }, options.applied_to(Model::open(path)?)?))
    }

    /// The model that another file would be in the place of this one.
    pub fn read_instead(&self, other: &Path) -> Result<Model, Error> {
        let bytes =
            contents(other).ok_or_else(|| Error::request(format!("cannot read {}", other.display())))?;
        self.with_contents(&bytes)
    }

    pub fn with_contents(&self, bytes: &[u8]) -> Result<Model, Error> {
        self.options.applied_to(Model::from_bytes(&self.path, bytes)?)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether any file differs from when it was last read or written.
    pub fn has_changed(&self) -> bool {
        self.seen.iter().any(|(path, bytes)| contents(path) != *bytes)
    }

    fn look(&mut self) {
        for (path, bytes) in &mut self.seen {
            *bytes = contents(path);
        }
    }

    /// Waits a little for whoever is writing the files to finish.
    pub fn settle(&mut self) {
        for _ in 0..MOST_LOOKS {
            self.look();
            std::thread::sleep(SETTLING);
            if !self.has_changed() {
                break;
            }
        }
    }

    /// Reads the model. The files count as seen even if they are broken.
    pub fn read(&mut self) -> Result<Model, Error> {
        // Looking before reading means that a write in between shows as another change.
        self.look();
        let model = match &self.seen[0].1 {
            Some(bytes) => Model::from_bytes(&self.path, bytes)?,
            None if self.path.exists() && !self.path.is_file() => {
                return Err(Error::request(format!("{} is not a file", self.path.display())));
            }
            None => Model::open(&self.path)?,
        };
        self.seen.retain(|(path, _)| *path == self.path || model.files().any(|file| file == path));
        for file in model.files().skip(1) {
            if self.seen.iter().all(|(path, _)| path != file) {
                self.seen.push((file.to_owned(), contents(file)));
            }
        }
        self.options.applied_to(model)
    }

    pub fn write(&mut self, model: &Model) -> Result<(), Error> {
        let bytes = model.to_bytes()?;
        model.save(&self.path)?;
        self.seen[0].1 = Some(bytes);
        Ok(())
    }
}
