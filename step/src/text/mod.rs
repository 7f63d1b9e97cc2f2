//! The clear text of ISO 10303-21.
//!
//! One pass finds where each entity starts. An entity is parsed only when it is asked for, so
//! drawings, annotations and parameter curves cost next to nothing.

mod entity;
mod scan;
mod string;

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

pub use self::entity::{Entity, Field};
use self::scan::Scanner;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_BYTES, MAX_REREADING};

/// A small file counts as this large, for how much of it may be read again.
const LEAST_SIZE: usize = 1 << 20;

struct Record<'a> {
    id: u64,
    /// Empty for a complex instance.
    keyword: &'a str,
    /// Just after the `=`.
    start: usize,
}

pub struct File<'a> {
    bytes: &'a [u8],
    records: Vec<Record<'a>>,
    places: FxHashMap<u64, usize>,
    /// How many more bytes may be parsed.
    allowance: Cell<usize>,
    /// The line of each record. Found at the first error, of which many may be passed over.
    lines: OnceCell<Vec<usize>>,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<File<'a>> {
        if bytes.len() > MAX_BYTES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the file is larger than {} MB", MAX_BYTES >> 20),
            ));
        }
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let allowance = Cell::new(MAX_REREADING.saturating_mul(bytes.len().max(LEAST_SIZE)));
        let mut file = File {
            bytes,
            records: Vec::new(),
            places: FxHashMap::default(),
            allowance,
            lines: OnceCell::new(),
        };
        let mut scanner = Scanner::new(bytes, 0);
        if scanner.keyword() != "ISO-10303-21" {
            return Err(Error::new(
                ErrorKind::Syntax,
                "this is no STEP file: it does not start with ISO-10303-21",
            ));
        }
        let mut id = None;
        loop {
            let start = scanner.place();
            let fault =
                |id, reason: &str| Error::new(ErrorKind::Syntax, reason).at(id, line_at(bytes, start));
            if !scanner.skip_statement() {
                return Err(fault(id, "the file ends before END-ISO-10303-21"));
            }
            id = None;
            if !scanner.take(b'#') {
                match scanner.keyword() {
                    "END-ISO-10303-21" => return Ok(file),
                    _ => continue,
                }
            }
            let start = scanner.place();
            let fault =
                |id, reason: &str| Error::new(ErrorKind::Syntax, reason).at(id, line_at(bytes, start));
            id = scanner.integer().filter(|_| scanner.take(b'='));
            let number = id.ok_or_else(|| fault(None, "expected an entity's number and `=`"))?;
            if file.places.insert(number, file.records.len()).is_some() {
                return Err(fault(id, "an earlier entity has the same number"));
            }
            file.records.push(Record { id: number, start: scanner.place(), keyword: scanner.keyword() });
        }
    }

    /// The entities whose keyword passes a test, in the order of the file. That of a complex instance is empty.
    pub fn all(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = Result<Entity<'_>>> {
        self.records.iter().filter(move |record| test(record.keyword)).map(|record| self.parse(record))
    }

    /// None if there is no such entity.
    pub fn entity(&self, id: u64) -> Option<Result<Entity<'_>>> {
        self.places.get(&id).map(|&place| self.parse(&self.records[place]))
    }

    fn parse(&self, record: &Record) -> Result<Entity<'_>> {
        let mut scanner = Scanner::new(self.bytes, record.start);
        let parts = scanner.parts().map_err(|(kind, reason)| self.error(record.id, kind, reason))?;
        let left = self.allowance.get().checked_sub(scanner.place() - record.start).ok_or_else(|| {
            let reason =
                format!("entities are used so often that over {MAX_REREADING} times the file would be read");
            self.error(record.id, ErrorKind::Limit, reason)
        })?;
        self.allowance.set(left);
        Ok(Entity { file: self, id: record.id, parts })
    }

    pub fn error(&self, id: u64, kind: ErrorKind, reason: impl Into<String>) -> Error {
        let lines = self.lines.get_or_init(|| {
            let (mut line, mut start) = (1, 0);
            let next = |record: &Record| {
                line += line_at(&self.bytes[start..], record.start - start) - 1;
                start = record.start;
                line
            };
            self.records.iter().map(next).collect()
        });
        Error::new(kind, reason).at(Some(id), self.places.get(&id).map_or(1, |&place| lines[place]))
    }
}

fn line_at(bytes: &[u8], place: usize) -> usize {
    1 + bytes[..place].iter().filter(|&&byte| byte == b'\n').count()
}
