//! The members of classes are checked as they are read, so that a fault in a class that no feature uses
//! yet is found too.

use std::collections::HashSet;

use super::Instance;
use crate::class::{Class, Registry};
use crate::error::{Error, ErrorKind, Result, fail};
use crate::keywords::Allowed;
use crate::limits;
use crate::names::listed;
use crate::read::Contents;

struct Walk<'a> {
    classes: &'a Registry,
    done: HashSet<&'a str>,
    /// The classes whose members are being checked, outermost first.
    open: Vec<&'a str>,
}

pub(crate) fn check_members(classes: &Registry) -> Result<()> {
    let mut walk = Walk { classes, done: HashSet::new(), open: vec![] };
    classes.iter().filter(|class| !class.built_in).try_for_each(|class| walk.class(class))
}

impl<'a> Walk<'a> {
    fn class(&mut self, class: &'a Class) -> Result<()> {
        if self.done.insert(&class.name) {
            self.open.push(&class.name);
            self.members(&class.contents)?;
            self.open.pop();
        }
        Ok(())
    }

    fn members(&mut self, contents: &'a Contents) -> Result<()> {
        for entry in &contents.entries {
            Instance::new(entry, self.classes, true, 0, Allowed::default())?;
            self.members(&entry.contents)?;
            let Some(name) = &entry.class else { continue };
            let class = self.classes.get(&name.value)?;
            if let Some(start) = self.open.iter().position(|open| *open == class.name) {
                let cycle: Vec<String> = self.open[start..].iter().map(|&name| name.into()).collect();
                let message = format!("a class contains itself: {}", listed(&cycle));
                let error = Error::new(ErrorKind::Cycle, message).at(&name.at).named(&class.name);
                return Err(error.involving(cycle));
            }
            if self.open.len() >= limits::NESTING {
                fail!(Limit, &entry.at, "features may be nested at most {} deep", limits::NESTING);
            }
            self.class(class)?;
        }
        Ok(())
    }
}
