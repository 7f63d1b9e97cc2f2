//! A model file together with the libraries that it includes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::class::Registry;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::expand::{Definition, check_members};
use crate::import::Importer;
use crate::limits;
use crate::names::listed;
use crate::read::{ClassDef, FileDef, Located};
use crate::source::{Source, check_size};

struct Loader<'a> {
    /// Files that were read before, and are taken as they were then.
    known: &'a [Arc<Source>],
    sources: Vec<Arc<Source>>,
    classes: Vec<ClassDef>,
    done: Vec<PathBuf>,
    /// The files that are being read, outermost first, each with its name.
    open: Vec<(Option<PathBuf>, Arc<str>)>,
}

/// The files of an unpacked model need not exist, and are then told apart by their paths alone.
fn identity(path: &Path) -> PathBuf {
    let step = |mut path: PathBuf, part: Component| {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            _ => path.push(part),
        }
        path
    };
    path.canonicalize().unwrap_or_else(|_| path.components().fold(PathBuf::new(), step))
}

fn beside(from: &Source, name: &Located<String>) -> PathBuf {
    // A model written on Windows should open anywhere.
    from.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(name.value.replace('\\', "/"))
}

impl Loader<'_> {
    fn read(&mut self, source: Arc<Source>) -> Result<FileDef> {
        self.sources.push(source.clone());
        check_size(&source.name, self.sources.iter().map(|source| source.text.len()).sum())?;
        let drawings = RefCell::new(Vec::new());
        let mut file =
            FileDef::read(&source, &|name| self.drawing(&source, name, &mut drawings.borrow_mut()))?;
        self.sources.extend(drawings.into_inner());
        self.open.push((source.path.as_deref().map(identity), source.name.clone()));
        for include in &file.includes {
            self.include(&source, include)?;
        }
        self.done.extend(self.open.pop().and_then(|(path, _)| path));
        self.classes.append(&mut file.classes);
        Ok(file)
    }

    /// A DXF file. It is added to `new` unless it has been read for this model.
    fn drawing(
        &self,
        from: &Source,
        name: &Located<String>,
        new: &mut Vec<Arc<Source>>,
    ) -> Result<Arc<Source>> {
        let path = beside(from, name);
        if let Some(read) =
            self.sources.iter().chain(new.iter()).find(|read| read.path.as_ref() == Some(&path))
        {
            return Ok(read.clone());
        }
        if self.sources.len() + new.len() > limits::INCLUDES {
            fail!(
                Limit[&name.value],
                &name.at,
                "a model may include and import at most {} files",
                limits::INCLUDES
            );
        }
        let source = self.fetch(&path, name)?;
        new.push(source.clone());
        Ok(source)
    }

    fn fetch(&self, path: &Path, name: &Located<String>) -> Result<Arc<Source>> {
        match self.known.iter().find(|known| known.path.as_deref() == Some(path)) {
            Some(known) => Ok(known.clone()),
            // Reading a pipe or a terminal could wait for ever.
            None if path.exists() && !path.is_file() => {
                fail!(Io[&name.value], &name.at, "`{}` is not a file", name.value)
            }
            None => Ok(Arc::new(Source::open(path).map_err(|error| error.at(&name.at))?)),
        }
    }

    fn include(&mut self, from: &Source, name: &Located<String>) -> Result<()> {
        let path = beside(from, name);
        let (identity, at) = (identity(&path), &name.at);
        if let Some(start) = self.open.iter().position(|(open, _)| open.as_ref() == Some(&identity)) {
            let cycle: Vec<String> = self.open[start..].iter().map(|(_, name)| name.to_string()).collect();
            let error = Error::new(ErrorKind::Cycle, format!("files include each other: {}", listed(&cycle)));
            return Err(error.at(at).named(&name.value).involving(cycle));
        }
        if self.done.contains(&identity) {
            return Ok(());
        }
        if self.open.len() > limits::NESTING || self.sources.len() > limits::INCLUDES {
            let (count, depth) = (limits::INCLUDES, limits::NESTING);
            fail!(Limit[&name.value], at, "a model may include at most {count} files, at most {depth} deep");
        }
        let source = self.fetch(&path, name)?;
        let file = self.read(source)?;
        let parameter = file.parameters.first().map(|parameter| &parameter.at);
        let entry = file.contents.entries.first().map(|entry| &entry.at);
        let constraint = file.contents.constraints.first().map(|def| &def.at);
        let strict =
            file.strict.as_ref().map(|strict| &strict.at).or(file.density.as_ref().map(|own| &own.number.at));
        let branch = file.branch.first().map(|def| &def.name.at);
        if let Some(stray) = strict.or(parameter).or(entry).or(constraint).or(branch) {
            fail!(
                Syntax[&name.value],
                stray,
                "an included file may hold only classes; this one is included at {at}"
            );
        }
        Ok(())
    }
}

/// The definition, and its sources with the model's own first.
pub(crate) fn load(source: Source, known: &[Arc<Source>]) -> Result<(Definition, Vec<Arc<Source>>)> {
    let mut loader = Loader { known, sources: vec![], classes: vec![], done: vec![], open: vec![] };
    let FileDef { parameters, contents, branch, strict, density, .. } = loader.read(Arc::new(source))?;
    let mut parameter_places = HashMap::new();
    for (place, parameter) in parameters.iter().enumerate() {
        if parameter_places.insert(parameter.name.clone(), place).is_some() {
            fail!(Duplicate[&parameter.name], &parameter.at, "`{}` is given twice", parameter.name);
        }
    }
    let classes = Registry::new(&loader.classes)?;
    check_members(&classes)?;
    let mut importer = Importer::new(&classes, known, &mut loader.sources);
    loader
        .classes
        .iter()
        .map(|class| &class.contents)
        .chain([&contents])
        .try_for_each(|each| importer.import(each))?;
    let is_strict = strict.is_some_and(|strict| strict.value);
    let detectors = Default::default();
    Ok((
        Definition { classes, parameters, parameter_places, contents, branch, is_strict, density, detectors },
        loader.sources,
    ))
}
