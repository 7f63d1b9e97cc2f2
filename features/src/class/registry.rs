//! The classes that a model can use: the built-in library, then its includes, then its own.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use super::Class;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::limits;
use crate::names::{canonical, listed};
use crate::read::{ClassDef, FileDef};
use crate::source::Source;

const LIBRARY: [(&str, &str); 8] = [
    ("<library>/shapes.toml", include_str!("../../library/shapes.toml")),
    ("<library>/holes.toml", include_str!("../../library/holes.toml")),
    ("<library>/pockets.toml", include_str!("../../library/pockets.toml")),
    ("<library>/slots.toml", include_str!("../../library/slots.toml")),
    ("<library>/milled.toml", include_str!("../../library/milled.toml")),
    ("<library>/edges.toml", include_str!("../../library/edges.toml")),
    ("<library>/stock.toml", include_str!("../../library/stock.toml")),
    ("<library>/operations.toml", include_str!("../../library/operations.toml")),
];

/// A constant, read on first use.
static BUILT_IN: LazyLock<Result<Arc<Registry>>> = LazyLock::new(|| {
    let mut defs = Vec::new();
    for (name, text) in LIBRARY {
        defs.extend(
            FileDef::read(&Source::from_text(name, text)?, &|file| {
                Err(Error::unknown("file", &file.value, []))
            })?
            .classes,
        );
    }
    Registry::default().extended(&defs, true).map(Arc::new)
});

#[derive(Debug, Default)]
pub(crate) struct Registry {
    /// Every class comes after its parent.
    classes: Vec<Arc<Class>>,
    by_name: HashMap<String, Arc<Class>>,
}

struct Resolver<'a> {
    outer: &'a Registry,
    defs: HashMap<String, &'a ClassDef>,
    done: Registry,
    built_in: bool,
    /// The classes that are waiting for their parent.
    chain: Vec<&'a str>,
}

impl<'a> Resolver<'a> {
    fn resolve(&mut self, def: &'a ClassDef) -> Result<Arc<Class>> {
        let key = canonical(&def.name);
        if let Some(class) = self.done.by_name.get(&key) {
            return Ok(class.clone());
        }
        if let Some(start) = self.chain.iter().position(|name| *name == def.name) {
            let cycle = &self.chain[start..];
            let error = Error::new(ErrorKind::Cycle, format!("classes extend each other: {}", listed(cycle)));
            return Err(error
                .at(&def.at)
                .named(&def.name)
                .involving(cycle.iter().map(|&n| n.into()).collect()));
        }
        self.chain.push(&def.name);
        let too_deep = || {
            let message = format!("a class may have at most {} ancestors", limits::NESTING);
            Error::new(ErrorKind::Limit, message).at(&def.at).named(&def.name)
        };
        if self.chain.len() > limits::NESTING {
            return Err(too_deep());
        }
        let parent = self.parent_of(def, &key)?;
        if std::iter::successors(parent.as_deref(), |class| class.parent()).count() > limits::NESTING {
            return Err(too_deep());
        }
        self.chain.pop();
        let class = Arc::new(Class::new(def, parent, self.built_in)?);
        self.done.add(class.clone());
        Ok(class)
    }

    fn parent_of(&mut self, def: &ClassDef, key: &str) -> Result<Option<Arc<Class>>> {
        let Some(name) = &def.extends else { return Ok(None) };
        let parent_key = canonical(&name.value);
        match (self.defs.get(&parent_key), self.outer.by_name.get(&parent_key)) {
            // A class may extend the built-in one whose name it takes.
            (Some(_), Some(built_in)) if parent_key == key => Ok(Some(built_in.clone())),
            (Some(parent), _) => self.resolve(parent).map(Some),
            (None, Some(built_in)) => Ok(Some(built_in.clone())),
            (None, None) => {
                let mut known: Vec<&str> = self.defs.values().map(|def| def.name.as_str()).collect();
                known.sort_unstable();
                known.extend(self.outer.iter().map(Class::name));
                Err(Error::unknown("class", &name.value, known).at(&name.at))
            }
        }
    }
}

impl Registry {
    /// Reads the built-in classes now, so that the first model need not wait for them.
    #[cfg(feature = "rayon")]
    pub(crate) fn prepare() {
        LazyLock::force(&BUILT_IN);
    }

    pub(crate) fn new(defs: &[ClassDef]) -> Result<Arc<Registry>> {
        let built_in = BUILT_IN.clone()?;
        if defs.is_empty() { Ok(built_in) } else { built_in.extended(defs, false).map(Arc::new) }
    }

    /// A new class may take a built-in name, so that a growing library breaks no file.
    fn extended(&self, defs: &[ClassDef], built_in: bool) -> Result<Registry> {
        if let Some(excess) = defs.get(limits::CLASSES) {
            fail!(Limit, &excess.at, "a model may define at most {} classes", limits::CLASSES);
        }
        let mut resolver = Resolver {
            outer: self,
            defs: HashMap::new(),
            done: Registry::default(),
            built_in,
            chain: vec![],
        };
        for def in defs {
            if let Some(first) = resolver.defs.insert(canonical(&def.name), def) {
                fail!(
                    Duplicate[&def.name],
                    &def.at,
                    "class `{}` is already defined at {}",
                    def.name,
                    first.at
                );
            }
        }
        for class in self.classes.iter().filter(|class| !resolver.defs.contains_key(&canonical(&class.name)))
        {
            resolver.done.add(class.clone());
        }
        for def in defs {
            resolver.resolve(def)?;
        }
        Ok(resolver.done)
    }

    fn add(&mut self, class: Arc<Class>) {
        self.by_name.insert(canonical(&class.name), class.clone());
        self.classes.push(class);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().map(Arc::as_ref)
    }

    pub(crate) fn get(&self, name: &str) -> Result<&Arc<Class>> {
        let found = self.by_name.get(name).or_else(|| self.by_name.get(&canonical(name)));
        found.ok_or_else(|| Error::unknown("class", name, self.iter().map(Class::name)))
    }
}
