//! A walk over parsed TOML that keeps lines, and refuses keys that nobody asked for.

use std::ops::Range;
use std::str::FromStr;

use cellform_solver::Formula;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, ErrorKind, Location, Result, fail};
use crate::names;
use crate::source::{Locator, Source};

/// Something from a file, and its line.
#[derive(Clone, Debug)]
pub(crate) struct Located<T> {
    pub value: T,
    pub at: Location,
}

/// A number as written: a literal, or an expression whose names are not yet looked up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Literal(f64),
    Formula(Formula),
}

impl Number {
    pub(crate) fn parse(text: &str) -> Result<Number> {
        let formula = Formula::parse(text).map_err(|cause| unreadable(text, &cause))?;
        match formula.as_number() {
            Some(value) if value.is_finite() => Ok(Number::Literal(value)),
            Some(_) => {
                let cause = formula
                    .bind(&mut |_| None)
                    .ok()
                    .and_then(|expr| expr.why_not_finite(&[]))
                    .unwrap_or_default();
                let message = format!("`{}` is not a finite number: {cause}", names::shortened(text));
                Err(Error::new(ErrorKind::Value, message))
            }
            None => Ok(Number::Formula(formula)),
        }
    }

    pub(crate) fn literal(&self) -> Option<f64> {
        match self {
            Number::Literal(value) => Some(*value),
            Number::Formula(_) => None,
        }
    }
}

pub(crate) fn unreadable(text: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("cannot read `{}`: {cause}", names::shortened(text)))
}

type Content<'a> = Spanned<DeValue<'a>>;

/// A parsed text, as the value of no key.
pub(super) struct Parsed<'a>(Content<'a>);

impl<'a> Parsed<'a> {
    pub(super) fn new(text: &'a str) -> std::result::Result<Parsed<'a>, toml::de::Error> {
        Ok(Parsed(Spanned::new(0..0, DeValue::Table(DeTable::parse(text)?.into_inner()))))
    }
}

/// Reads a file that another names.
pub(crate) type Opener<'a> = &'a dyn Fn(&Located<String>) -> Result<std::sync::Arc<Source>>;

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub key: &'a str,
    content: &'a Content<'a>,
    offset: usize,
    origin: &'a Origin<'a>,
}

/// What the fields of one parsed text have in common.
pub(crate) struct Origin<'a> {
    source: &'a Source,
    /// Where that text starts in the source.
    start: usize,
    locator: Locator<'a>,
    open: Opener<'a>,
}

impl<'a> Origin<'a> {
    pub(crate) fn new(source: &'a Source, bytes: Range<usize>, open: Opener<'a>) -> Origin<'a> {
        Origin { source, start: bytes.start, locator: source.locator(bytes), open }
    }
}

/// Collecting would leave spare room in every list, which adds up in a large model.
fn read_each<'a, T>(fields: Vec<Field<'a>>, mut read: impl FnMut(Field<'a>) -> Result<T>) -> Result<Vec<T>> {
    let mut items = Vec::with_capacity(fields.len());
    for field in fields {
        items.push(read(field)?);
    }
    Ok(items)
}

impl<'a> Field<'a> {
    pub(super) fn root(parsed: &'a Parsed<'a>, origin: &'a Origin<'a>) -> Field<'a> {
        Field { key: "", content: &parsed.0, offset: 0, origin }
    }

    /// Reads a file that it names.
    pub(crate) fn open(&self, name: &Located<String>) -> Result<std::sync::Arc<Source>> {
        (self.origin.open)(name)
    }

    pub(crate) fn at(&self) -> Location {
        self.origin.locator.locate(self.origin.start + self.offset)
    }

    pub(crate) fn located<T>(&self, value: T) -> Located<T> {
        Located { value, at: self.at() }
    }

    pub(crate) fn error(&self, kind: ErrorKind, complaint: &str) -> Error {
        Error::new(kind, format!("`{}` {complaint}", self.key)).at(&self.at()).named(self.key)
    }

    fn expected(&self, what: &str) -> Error {
        self.error(ErrorKind::Syntax, &format!("must be {what}"))
    }

    fn value(&self) -> &'a DeValue<'a> {
        self.content.get_ref()
    }

    fn raw(&self, content: &Content) -> &'a str {
        let text = self.origin.source.text.get(self.origin.start..);
        text.and_then(|text| text.get(content.span())).unwrap_or_default()
    }

    pub(crate) fn is_table(&self) -> bool {
        self.value().is_table()
    }

    /// Whether it is a list in square brackets, and not tables that each have a header.
    pub(crate) fn is_array(&self) -> bool {
        let has_header = |item: &Content| item.get_ref().is_table() && self.raw(item).starts_with('[');
        self.value().as_array().is_some_and(|items| !items.first().is_some_and(has_header))
    }

    pub(crate) fn as_text(&self) -> Option<&'a str> {
        self.value().as_str().map(str::trim)
    }

    /// The value as it stands in the file, less any quotes.
    pub(crate) fn written(&self) -> String {
        self.as_text().unwrap_or_else(|| self.raw(self.content)).to_owned()
    }

    pub(crate) fn text(self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.expected("text in quotes"))
    }

    pub(crate) fn string(self) -> Result<String> {
        self.text().map(str::to_owned)
    }

    pub(crate) fn name(self) -> Result<Located<String>> {
        self.string().map(|text| self.located(text))
    }

    pub(crate) fn keyword<T: FromStr<Err = Error>>(self) -> Result<T> {
        self.text()?.parse().map_err(|error: Error| error.at(&self.at()))
    }

    /// The value that goes with one of a few words.
    pub(crate) fn choice<T: Copy>(self, choices: &[(&'static str, T)]) -> Result<T> {
        let text = self.text()?;
        let found = names::position(choices, text, |choice| choice.0).map(|i| choices[i].1);
        found.ok_or_else(|| Error::unknown(self.key, text, choices.iter().map(|c| c.0)).at(&self.at()))
    }

    pub(crate) fn as_flag(&self) -> Option<bool> {
        let quoted = || self.as_text()?.to_ascii_lowercase().parse().ok();
        self.value().as_bool().or_else(quoted)
    }

    pub(crate) fn flag(self) -> Result<bool> {
        self.as_flag().ok_or_else(|| self.expected("true or false"))
    }

    pub(crate) fn number(self) -> Result<Located<Number>> {
        let overflow = || self.error(ErrorKind::Syntax, "is not valid TOML: the number overflowed");
        let number = match self.value() {
            DeValue::Integer(digits) => {
                let value = i64::from_str_radix(digits.as_str(), digits.radix()).map_err(|_| overflow())?;
                Number::Literal(value as f64)
            }
            DeValue::Float(digits) => match digits.as_str().parse::<f64>() {
                Ok(value) if value.is_finite() => Number::Literal(value),
                _ if digits.as_str().ends_with(|last: char| last.is_ascii_digit()) => return Err(overflow()),
                _ => return Err(self.error(ErrorKind::Value, "is not a finite number")),
            },
            DeValue::String(text) => Number::parse(text).map_err(|e| e.at(&self.at()).named(self.key))?,
            _ => return Err(self.expected("a number, or an expression in quotes")),
        };
        Ok(self.located(number))
    }

    pub(crate) fn whole_number(self, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
        let fits = |value: &f64| value.fract() == 0.0 && range.contains(&(*value as u32)) && *value >= 0.0;
        let value = self.number()?.value.literal().filter(fits).map(|value| value as u32);
        let complaint = || format!("must be a whole number from {} to {}", range.start(), range.end());
        value.ok_or_else(|| self.error(ErrorKind::Value, &complaint()))
    }

    /// The items of a list. Anything else counts as a list of itself.
    pub(crate) fn items(self) -> Vec<Field<'a>> {
        let within = |content: &'a Content<'a>| Field { content, offset: content.span().start, ..self };
        self.value().as_array().map_or_else(|| vec![self], |items| items.iter().map(within).collect())
    }

    pub(crate) fn list<T>(self, read: impl FnMut(Field<'a>) -> Result<T>) -> Result<Vec<T>> {
        read_each(self.items(), read)
    }

    pub(crate) fn exactly<T, const N: usize>(
        self,
        read: impl FnMut(Field<'a>) -> Result<T>,
    ) -> Result<[T; N]> {
        let wrong_length = || self.expected(&format!("a list of {N} (decimals take a point, not a comma)"));
        let items = self.items();
        if items.len() != N {
            return Err(wrong_length());
        }
        read_each(items, read)?.try_into().map_err(|_| wrong_length())
    }

    pub(crate) fn vector(self) -> Result<Located<[Number; 3]>> {
        Ok(self.located(self.exactly(|item| Ok(item.number()?.value))?))
    }

    /// The entries of a table whose keys are the user's own names, in file order.
    pub(crate) fn entries(self) -> Result<Vec<Field<'a>>> {
        let table =
            self.value().as_table().ok_or_else(|| self.expected("a table, such as { key = value }"))?;
        let entries = table.iter().map(|(key, content)| Field {
            key: key.get_ref().trim(),
            content,
            offset: key.span().start,
            ..self
        });
        Ok(entries.collect())
    }

    pub(crate) fn table(self) -> Result<Fields<'a>> {
        Ok(Fields { unread: self.entries()?, asked: Vec::with_capacity(24), owner: self })
    }
}

/// A table with fixed keys, which are taken out one by one.
pub(crate) struct Fields<'a> {
    unread: Vec<Field<'a>>,
    asked: Vec<&'static str>,
    owner: Field<'a>,
}

impl<'a> Fields<'a> {
    pub(crate) fn optional<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.asked.push(key);
        let Some(index) = self.unread.iter().position(|field| names::alike(field.key, key)) else {
            return Ok(None);
        };
        let field = self.unread.remove(index);
        if let Some(again) = self.unread.iter().find(|field| names::alike(field.key, key)) {
            return Err(again.error(ErrorKind::Duplicate, &format!("repeats `{}`", field.key)));
        }
        read(field).map(Some)
    }

    pub(crate) fn required<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(Field<'a>) -> Result<T>,
    ) -> Result<T> {
        if let Some(value) = self.optional(key, read)? {
            return Ok(value);
        }
        if let Some(field) = self.unread.iter().find(|field| names::nearest(field.key, &[key]).is_some()) {
            return Err(Error::unknown("key", field.key, [key]).at(&field.at()));
        }
        fail!(Missing[key], &self.owner.at(), "this `{}` entry needs `{key}`", self.owner.key)
    }

    pub(crate) fn list<T>(
        &mut self,
        key: &'static str,
        read: impl FnMut(Field<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.optional(key, |field| field.list(read))?.unwrap_or_default())
    }

    /// Reads each entry of the table under `key`.
    pub(crate) fn map<T>(
        &mut self,
        key: &'static str,
        read: impl FnMut(Field<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.optional(key, |field| read_each(field.entries()?, read))?.unwrap_or_default())
    }

    /// What has not been taken, for a table that also has keys of the user's choosing.
    pub(crate) fn rest(self) -> Vec<Field<'a>> {
        self.unread
    }

    pub(crate) fn finish(self) -> Result<()> {
        match self.unread.first() {
            Some(field) => Err(Error::unknown("key", field.key, self.asked).at(&field.at())),
            None => Ok(()),
        }
    }
}
