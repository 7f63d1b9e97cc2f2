//! Tokens and values.

use crate::error::ErrorKind;
use crate::limits::MAX_NESTING;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    /// `$` or `*`.
    Unset,
    Number(f64),
    Reference(u64),
    /// Between its quotes, and not yet decoded.
    Text(&'a [u8]),
    /// Between its dots.
    Word(&'a str),
    /// The value of a measure such as `LENGTH_MEASURE(1.)` is a list of one.
    List(Vec<Value<'a>>),
}

/// A keyword and its values. A complex instance has several.
pub type Part<'a> = (&'a str, Vec<Value<'a>>);

type Scanned<T> = Result<T, (ErrorKind, &'static str)>;

pub struct Scanner<'a> {
    bytes: &'a [u8],
    place: usize,
}

fn syntax(reason: &'static str) -> (ErrorKind, &'static str) {
    (ErrorKind::Syntax, reason)
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], place: usize) -> Scanner<'a> {
        Scanner { bytes, place }
    }

    pub fn place(&self) -> usize {
        self.place
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.place..]
    }

    /// The next byte that is neither space nor comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.rest() {
                [0..=b' ', ..] => self.place += 1,
                [b'/', b'*', rest @ ..] => {
                    self.place +=
                        2 + rest.windows(2).position(|two| two == b"*/").map_or(rest.len(), |end| end + 2);
                }
                rest => return rest.first().copied(),
            }
        }
    }

    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.place += usize::from(is_next);
        is_next
    }

    /// `test` passes ASCII only.
    fn run(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        self.peek();
        let rest = self.rest();
        let length = rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
        self.place += length;
        std::str::from_utf8(&rest[..length]).unwrap_or_default()
    }

    pub fn keyword(&mut self) -> &'a str {
        self.run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!'))
    }

    pub fn integer(&mut self) -> Option<u64> {
        self.run(|byte| byte.is_ascii_digit()).parse().ok()
    }

    /// From just after the opening quote. Two quotes in a row stand for one.
    fn quoted(&mut self, quote: u8) -> Option<&'a [u8]> {
        let start = self.place;
        loop {
            self.place += self.rest().iter().position(|&byte| byte == quote)? + 1;
            if self.rest().first() != Some(&quote) {
                return Some(&self.bytes[start..self.place - 1]);
            }
            self.place += 1;
        }
    }

    /// Moves past the next `;` that is in no string and no comment. Returns whether there is one.
    pub fn skip_statement(&mut self) -> bool {
        while let Some(length) = self.rest().iter().position(|byte| matches!(byte, b';' | b'\'' | b'/')) {
            self.place += length;
            if self.take(b';') {
                return true;
            }
            if self.take(b'\'') && self.quoted(b'\'').is_none() {
                break;
            }
            self.take(b'/');
        }
        false
    }

    /// The right-hand side of an entity.
    pub fn parts(&mut self) -> Scanned<Vec<Part<'a>>> {
        let (is_complex, mut parts) = (self.take(b'('), Vec::with_capacity(1));
        while parts.is_empty() || (is_complex && !self.take(b')')) {
            let keyword = self.keyword();
            if keyword.is_empty() {
                return Err(syntax("expected the name of an entity type"));
            }
            parts.push((keyword, self.list(0)?));
        }
        if self.take(b';') { Ok(parts) } else { Err(syntax("expected `;`")) }
    }

    fn list(&mut self, depth: usize) -> Scanned<Vec<Value<'a>>> {
        if depth == MAX_NESTING {
            return Err((ErrorKind::Limit, "lists are nested too deeply"));
        }
        if !self.take(b'(') {
            return Err(syntax("expected `(`"));
        }
        let mut values = Vec::new();
        while !self.take(b')') {
            if !values.is_empty() && !self.take(b',') {
                return Err(syntax("expected `,` or `)`"));
            }
            values.push(self.value(depth)?);
        }
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Scanned<Value<'a>> {
        let first = self.peek().ok_or(syntax("the file ends within an entity"))?;
        self.place += usize::from(matches!(first, b'$' | b'*' | b'#' | b'\'' | b'"'));
        Ok(match first {
            b'$' | b'*' => Value::Unset,
            b'#' => Value::Reference(self.integer().ok_or(syntax("expected an entity's number after `#`"))?),
            b'\'' | b'"' => Value::Text(self.quoted(first).ok_or(syntax("a string has no end"))?),
            b'.' if !self.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.place += 1;
                let word = self.keyword();
                self.take(b'.').then_some(Value::Word(word)).ok_or(syntax("expected `.` after a word"))?
            }
            b'0'..=b'9' | b'+' | b'-' | b'.' => {
                let digits = self.run(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'E' | b'e'));
                let number = digits.parse().ok().filter(|number: &f64| number.is_finite());
                Value::Number(number.ok_or(syntax("a number is malformed or too large"))?)
            }
            b'(' => Value::List(self.list(depth + 1)?),
            _ if self.keyword().is_empty() => return Err(syntax("expected a value")),
            _ => Value::List(self.list(depth + 1)?),
        })
    }
}
