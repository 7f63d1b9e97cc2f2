//! Text as editors save it, and back again.

use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, ErrorKind, Location, Result};

const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

/// How a file's text was stored, so that it can be written back in the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    marked: bool,
    /// Lines end in a carriage return alone, which TOML does not allow; the text has line feeds instead.
    bare_returns: bool,
}

fn refusal(message: &str) -> Error {
    Error::new(ErrorKind::Encoding, format!("{message}; save the file as UTF-8"))
}

fn charset_of(bytes: &[u8]) -> Result<Charset> {
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(refusal("the file is UTF-32")),
        // A model starts with an ASCII character, so a zero byte gives away UTF-16 that has no mark.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Charset::Utf16Le,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Charset::Utf16Be,
        [0xef, 0xbb, 0xbf, ..] => Charset::Utf8,
        _ if str::from_utf8(bytes).is_ok() => Charset::Utf8,
        _ => Charset::Windows1252,
    })
}

/// No Western word has this many accented letters in a row, and nearly every word of another script has.
const FOREIGN_RUN: usize = 4;
/// Shift-JIS breaks such runs with ASCII bytes, but starts its characters where Windows-1252 has punctuation.
const FOREIGN_MARKS: usize = 3;

fn is_foreign(code: &[u8]) -> bool {
    let marks = |word: &[u8]| word.iter().filter(|byte| (0x80..0xa0).contains(*byte)).count();
    str::from_utf8(code).is_err()
        && (code.split(u8::is_ascii).any(|run| run.len() >= FOREIGN_RUN)
            || code.split(u8::is_ascii_whitespace).any(|word| marks(word) >= FOREIGN_MARKS))
}

/// For bytes that are no UTF-8: the line and the reason, if Windows-1252 would garble more than comments.
fn doubt_about_windows_1252(bytes: &[u8]) -> Option<(usize, &'static str)> {
    let lines = || (1..).zip(bytes.split(|&byte| byte == b'\n'));
    let mut code =
        lines().map(|(number, line)| (number, line.split(|&byte| byte == b'#').next().unwrap_or(line)));
    code.find_map(|(number, code)| {
        if code.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) && !is_foreign(code) {
            let (stray, _) = lines().find(|(_, line)| str::from_utf8(line).is_err())?;
            return Some((stray, "the file is UTF-8, but this line has a byte that is not"));
        }
        is_foreign(code).then_some((number, "this line looks like neither UTF-8 nor Windows-1252"))
    })
}

impl Encoding {
    pub(crate) fn decode(bytes: &[u8], file: &Arc<str>) -> Result<(String, Encoding)> {
        let at = |line: usize| Location::new(file.clone(), line as u32);
        let charset = charset_of(bytes).map_err(|error| error.at(&at(1)))?;
        let decoder = match charset {
            Charset::Utf8 => encoding_rs::UTF_8,
            Charset::Utf16Le => UTF_16LE,
            Charset::Utf16Be => UTF_16BE,
            Charset::Windows1252 => WINDOWS_1252,
        };
        let text = decoder.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
            refusal(&format!("the file starts as {} but is not valid as such", decoder.name())).at(&at(1))
        })?;
        if text.contains('\0') {
            return Err(
                Error::new(ErrorKind::Encoding, "the file is not text; a model is a TOML file").at(&at(1))
            );
        }
        if charset == Charset::Windows1252
            && let Some((line, reason)) = doubt_about_windows_1252(bytes)
        {
            return Err(refusal(reason).at(&at(line)));
        }
        let (text, encoding) = Encoding::of_text(&text);
        Ok((text, Encoding { charset, ..encoding }))
    }

    /// For text that is decoded already, and may still start with a byte-order mark.
    pub(crate) fn of_text(text: &str) -> (String, Encoding) {
        let marked = text.starts_with(BYTE_ORDER_MARK);
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        let bare_returns = !text.contains('\n') && text.contains('\r');
        let text = if bare_returns { text.replace('\r', "\n") } else { text.to_owned() };
        (text, Encoding { charset: Charset::Utf8, marked, bare_returns })
    }

    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>> {
        let mut whole = String::from_iter(self.marked.then_some(BYTE_ORDER_MARK));
        whole.extend(text.chars().map(|c| if self.bare_returns && c == '\n' { '\r' } else { c }));
        match self.charset {
            Charset::Utf8 => Ok(whole.into_bytes()),
            Charset::Utf16Le => Ok(whole.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Charset::Utf16Be => Ok(whole.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Charset::Windows1252 => match WINDOWS_1252.encode(&whole) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err(refusal("the file is Windows-1252, which lacks a character of the new text")),
            },
        }
    }
}
