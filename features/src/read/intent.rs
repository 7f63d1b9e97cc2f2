//! `allow`, `forbid` and `meets`: what the designer says is meant.

use super::value::{Field, Fields, Located};
use crate::error::{ErrorKind, Result};
use crate::keywords::{Concern, InteractionClass};
use crate::{limits, names};

pub(crate) const MEETS: &str = "meets";

/// The `allow` and `forbid` lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Permissions {
    pub allow: Vec<Concern>,
    /// What is allowed from some causes only, once for each cause.
    pub allow_by: Vec<(Concern, Located<String>)>,
    pub forbid: Vec<Concern>,
}

impl Permissions {
    pub(super) fn read(fields: &mut Fields) -> Result<Permissions> {
        let mut permissions =
            Permissions { forbid: fields.list("forbid", Field::keyword)?, ..Default::default() };
        fields.list("allow", |field| permissions.read_allowed(field))?;
        Ok(permissions)
    }

    fn read_allowed(&mut self, field: Field) -> Result<()> {
        let (concern, causes) = if field.is_table() { with_causes(field)? } else { (field.keyword()?, None) };
        if self.forbid.contains(&concern) {
            return Err(field.error(ErrorKind::Value, &format!("and `forbid` both hold `{concern}`")));
        }
        match causes {
            Some(causes) => self.allow_by.extend(causes.into_iter().map(|cause| (concern, cause))),
            None if concern == InteractionClass::Topologic.into() => {
                let complaint = "cannot hold `topologic`; name its causes with `by`, or relax the face's `boundary` instead";
                return Err(field.error(ErrorKind::Value, complaint));
            }
            None => self.allow.push(concern),
        }
        if self.allow_by.len() > limits::CLASS_ITEMS {
            return Err(
                field.error(ErrorKind::Limit, &format!("may name at most {} causes", limits::CLASS_ITEMS))
            );
        }
        Ok(())
    }
}

fn with_causes(field: Field) -> Result<(Concern, Option<Vec<Located<String>>>)> {
    let mut fields = field.table()?;
    let concern = fields.required("class", Field::keyword)?;
    let causes = fields.optional("by", |field| match field.list(Field::name)? {
        causes if causes.is_empty() => Err(field.error(ErrorKind::Value, "must name at least one feature")),
        causes => Ok(causes),
    })?;
    fields.finish()?;
    Ok((concern, causes))
}

/// The names under a `meets` key. A class may have a parameter that is called so, and only the class
/// tells which is meant, so the field is read as an argument too.
pub(super) fn meets(field: Field) -> Option<Result<Vec<Located<String>>>> {
    names::alike(field.key, MEETS).then(|| match field.list(Field::name)? {
        names if names.len() > limits::CLASS_ITEMS => {
            Err(field.error(ErrorKind::Limit, &format!("may name at most {} features", limits::CLASS_ITEMS)))
        }
        names => Ok(names),
    })
}
