//! The stretch of a line that a location points at.

use std::ops::Range;

use crate::error::Location;

impl Location {
    /// Its line, and the bytes in it of the value that is meant. None for a place that is in no text.
    pub fn excerpt(&self) -> Option<(&str, Range<usize>)> {
        let (text, offset) = (self.text.as_ref()?.0.as_str(), self.offset as usize);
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

/// The key or the value that starts at a byte, and whether it is a key.
fn item_at(line: &str, start: usize) -> (Range<usize>, bool) {
    let ends = |&(_, byte, depth): &(usize, u8, i32)| byte == b'#' || (depth == 0 && b"=,]}".contains(&byte));
    let end = unquoted(&line[start..]).find(ends);
    (start..end.map_or(line.len(), |(at, ..)| start + at), end.is_some_and(|(_, byte, _)| byte == b'='))
}

/// The value after the equals sign at a byte.
fn assigned_at(line: &str, sign: usize) -> Range<usize> {
    item_at(line, line.len() - line[sign + 1..].trim_start().len()).0
}

/// From a key, its value. From a parameter's table, what stands under `value`.
fn value_at(line: &str, start: usize) -> Range<usize> {
    let (item, is_key) = item_at(line, start);
    let whole = if is_key { assigned_at(line, item.end) } else { item };
    let text = &line[whole.clone()];
    let is_value_key = |&(at, _, depth): &(usize, u8, i32)| {
        let before = text[..at].trim_end().strip_suffix("value");
        depth == 1 && before.is_some_and(|before| before.trim_end().ends_with(['{', ',']))
    };
    let sign =
        unquoted(text).filter(|(_, byte, _)| *byte == b'=' && text.starts_with('{')).find(is_value_key);
    let value = sign.map_or(whole.clone(), |(at, ..)| assigned_at(line, whole.start + at));
    value.start..value.start + line[value].trim_end().len()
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
            ("a = b = c", "a", "b"),
            ("x = { é = 1, value=2 }", "x", "2"),
        ] {
            assert_eq!(&line[value_at(line, line.find(key).unwrap())], value);
        }
    }
}
