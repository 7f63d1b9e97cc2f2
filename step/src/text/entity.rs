//! Typed access to an entity's values, with errors that name the entity.

use super::File;
use super::scan::{Part, Value};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone)]
pub struct Entity<'a> {
    pub(super) file: &'a File<'a>,
    pub id: u64,
    /// Never empty.
    pub(super) parts: Vec<Part<'a>>,
}

/// One value of an entity.
#[derive(Clone, Copy)]
pub struct Field<'a, 'e> {
    entity: &'e Entity<'a>,
    /// None if the entity has too few.
    value: Option<&'e Value<'a>>,
}

impl<'a> Entity<'a> {
    /// Empty for a complex instance.
    pub fn keyword(&self) -> &'a str {
        if let [(keyword, _)] = self.parts[..] { keyword } else { "" }
    }

    pub fn keywords(&self) -> impl Iterator<Item = &'a str> {
        self.parts.iter().map(|part| part.0)
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.keywords().any(|own| own == keyword)
    }

    /// For a message.
    pub fn kind(&self) -> String {
        self.keywords().collect::<Vec<_>>().join(" ")
    }

    /// A value of a simple instance.
    pub fn field(&self, index: usize) -> Field<'a, '_> {
        Field { entity: self, value: self.parts[0].1.get(index) }
    }

    /// The value with this index among those that a type declares itself. In a simple instance they
    /// come after `inherited` others.
    pub fn declared(&self, keyword: &str, inherited: usize, index: usize) -> Field<'a, '_> {
        if self.parts.len() == 1 {
            return self.field(inherited + index);
        }
        let part = self.parts.iter().find(|part| part.0 == keyword);
        Field { entity: self, value: part.and_then(|part| part.1.get(index)) }
    }

    pub fn error(&self, kind: ErrorKind, reason: impl Into<String>) -> Error {
        self.file.error(self.id, kind, reason)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        self.error(ErrorKind::Entity, format!("expected {wanted}, but this is {}", self.kind()))
    }
}

impl<'a, 'e> Field<'a, 'e> {
    fn lacks(self, wanted: &str) -> Error {
        self.entity
            .error(ErrorKind::Entity, format!("{} lacks {wanted} where one is due", self.entity.kind()))
    }

    pub fn is_set(self) -> bool {
        !matches!(self.value, None | Some(Value::Unset))
    }

    pub fn is_list(self) -> bool {
        matches!(self.value, Some(Value::List(_)))
    }

    /// A plain number, or that of a measure.
    pub fn number(self) -> Result<f64> {
        match self.value {
            Some(&Value::Number(number)) => Ok(number),
            Some(Value::List(values)) if let [Value::Number(number)] = values[..] => Ok(number),
            _ => Err(self.lacks("a number")),
        }
    }

    pub fn word(self) -> Option<&'a str> {
        if let Some(&Value::Word(word)) = self.value { Some(word) } else { None }
    }

    /// Only `.F.` is false.
    pub fn flag(self) -> bool {
        self.word() != Some("F")
    }

    /// Empty if it is no string.
    pub fn text(self) -> String {
        if let Some(Value::Text(raw)) = self.value { super::string::decode(raw) } else { String::new() }
    }

    pub fn list(self) -> Result<impl Iterator<Item = Field<'a, 'e>>> {
        let Some(Value::List(values)) = self.value else { return Err(self.lacks("a list")) };
        Ok(values.iter().map(move |value| Field { value: Some(value), ..self }))
    }

    pub fn id(self) -> Result<u64> {
        if let Some(&Value::Reference(id)) = self.value { Ok(id) } else { Err(self.lacks("a reference")) }
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let id = self.id()?;
        let missing = || self.entity.error(ErrorKind::Entity, format!("#{id} is not in the file"));
        self.entity.file.entity(id).unwrap_or_else(|| Err(missing()))
    }

    /// The entity that it refers to, which must be of one type.
    pub fn entity_of(self, keyword: &str) -> Result<Entity<'a>> {
        let entity = self.entity()?;
        if entity.keyword() == keyword { Ok(entity) } else { Err(entity.unexpected(keyword)) }
    }
}
