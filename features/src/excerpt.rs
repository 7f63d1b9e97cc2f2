//! The stretch of a line that a location points at.

use std::ops::Range;

use crate::error::Location;

impl Location {
    /// Its line, and the bytes in it of the value that is meant. None for a place that is in no text.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        let (text, offset) = (self.text.as_deref()?, self.offset as usize);
        let start = text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next()?;
        Some((line, value_at(line, (offset - start).min(line.len()))))
    }
}

/// The bytes outside quotes, each with how many brackets are open before it.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, u8, i32)> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match (quote, byte) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(b'"'), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, _) => {
                let before = depth;
                depth += i32::from(b"[{".contains(&byte)) - i32::from(b"]}".contains(&byte));
                return Some((at, byte, before));
            }
        }
        None
    })
}

/// From a key, its value. From a parameter's table, what stands under `value`.
fn value_at(line: &str, start: usize) -> Range<usize> {
    let rest = &line[start..];
    let ends = |&(_, byte, depth): &(usize, u8, i32)| byte == b'#' || (depth == 0 && b"=,]}".contains(&byte));
    let end = match unquoted(rest).find(ends) {
        Some((at, b'=', _)) => return value_at(line, line.len() - rest[at + 1..].trim_start().len()),
        Some((at, ..)) => at,
        None => rest.len(),
    };
    let value = rest[..end].trim_end();
    let is_value_key = |&(at, byte, depth): &(usize, u8, i32)| {
        (byte, depth) == (b'=', 1) && value[..at].rsplit(['{', ',']).next().map(str::trim) == Some("value")
    };
    match unquoted(value).find(is_value_key).filter(|_| value.starts_with('{')) {
        Some((at, ..)) => value_at(line, start + at),
        None => start..start + value.len(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_leads_to_its_value() {
        for (line, key, value) in [
            ("depth = 12.5  # to = the point", "depth", "12.5"),
            ("x = { min = 0, value = \"a, b\", max = 9 }", "x", "\"a, b\""),
            ("position = [{ from = 'é\\', distance = 7 }, {}]", "distance", "7"),
            ("at = [1, 2, 3]", "at", "[1, 2, 3]"),
            ("meets = [\"a\\\"]\", \"b\"]", "\"b", "\"b\""),
            ("[[feature]]", "[", "[[feature]]"),
            ("profile = [", "profile", "["),
            ("depth =", "depth", ""),
        ] {
            assert_eq!(&line[value_at(line, line.find(key).unwrap())], value);
        }
    }
}
