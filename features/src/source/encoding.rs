//! Text as editors save it, and back again.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, ErrorKind, Result};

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
    Error::new(ErrorKind::Encoding, format!("{message}; save it as UTF-8"))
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

impl Encoding {
    pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Encoding)> {
        let charset = charset_of(bytes)?;
        let decoder = match charset {
            Charset::Utf8 => encoding_rs::UTF_8,
            Charset::Utf16Le => UTF_16LE,
            Charset::Utf16Be => UTF_16BE,
            Charset::Windows1252 => WINDOWS_1252,
        };
        let text = decoder.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
            refusal(&format!("the file starts as {} but is not valid as such", decoder.name()))
        })?;
        if text.contains('\0') {
            return Err(Error::new(ErrorKind::Encoding, "the file is not text; a model is a TOML file"));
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
