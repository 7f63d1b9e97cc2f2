//! The model's file and its includes, as they are on disk.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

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
    pub fn new(path: &Path, options: &ServerOptions) -> Disk {
        Disk { path: path.to_owned(), options: options.clone(), seen: vec![(path.to_owned(), None)] }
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
