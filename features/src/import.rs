//! Reads the STEP files that a model's entries import.

use std::path::Path;
use std::sync::Arc;

use crate::class::Registry;
use crate::error::{Result, fail};
use crate::limits;
use crate::read::{Contents, Entry, Located};
use crate::source::Source;

pub(crate) struct Importer<'a> {
    classes: &'a Registry,
    /// Files that were read before. Their bodies stay the same, so that an edit sees no change in them.
    known: &'a [Arc<Source>],
    sources: &'a mut Vec<Arc<Source>>,
    /// How many more faces may be imported.
    room: usize,
}

impl<'a> Importer<'a> {
    /// Each file that it reads is added to `sources`, once.
    pub(crate) fn new(
        classes: &'a Registry,
        known: &'a [Arc<Source>],
        sources: &'a mut Vec<Arc<Source>>,
    ) -> Self {
        Importer { classes, known, sources, room: limits::FACES }
    }

    pub(crate) fn import(&mut self, contents: &Contents) -> Result<()> {
        contents
            .entries
            .iter()
            .try_for_each(|entry| self.entry(entry).and_then(|()| self.import(&entry.contents)))
    }

    /// An unknown class and a missing `file` are reported when the entry is used.
    fn entry(&mut self, entry: &Entry) -> Result<()> {
        let (Some(def), Some(name)) = (&entry.import, &entry.class) else { return Ok(()) };
        let Some(class) = self.classes.get(&name.value).ok().filter(|class| class.takes_file()) else {
            return Ok(());
        };
        let def = def.as_ref().as_ref().map_err(Clone::clone)?;
        let Some(file) = &def.file else { return Ok(()) };
        if let Some(assembly) = &self.source(file)?.assembly {
            let class = class.importing(def, (assembly, &file.at), &mut self.room)?;
            def.class.get_or_init(|| Arc::new(class));
        }
        Ok(())
    }

    fn source(&mut self, Located { value: name, at }: &Located<String>) -> Result<Arc<Source>> {
        let home = self.sources.iter().find(|source| source.name == at.file);
        let folder = home.and_then(|home| home.path.as_deref()?.parent()).unwrap_or(Path::new(""));
        let path = folder.join(name.replace('\\', "/"));
        let is_it = |source: &&Arc<Source>| source.assembly.is_some() && source.path.as_ref() == Some(&path);
        if let Some(source) = self.sources.iter().find(is_it) {
            return Ok(source.clone());
        }
        if self.sources.len() > limits::INCLUDES {
            fail!(Limit[name], at, "a model may include and import at most {} files", limits::INCLUDES);
        }
        let source = match self.known.iter().find(is_it) {
            Some(known) => known.clone(),
            // Reading a pipe or a terminal could wait for ever.
            None if path.exists() && !path.is_file() => fail!(Io[name], at, "`{name}` is not a file"),
            None => Arc::new(Source::open_step(&path).map_err(|error| error.at(at))?),
        };
        self.sources.push(source.clone());
        Ok(source)
    }
}
