//! The escapes in strings.

/// Raw bytes are taken as UTF-8 if they are that, and otherwise as Latin-1. Line breaks mean nothing.
pub fn decode(raw: &[u8]) -> String {
    let bytes: Vec<u8> = raw.iter().copied().filter(|byte| !matches!(byte, b'\r' | b'\n')).collect();
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
    let (mut decoded, mut rest) = (String::new(), text.as_str());
    while let Some(next) = rest.chars().next() {
        let (piece, after) = escape(rest).unwrap_or_else(|| (next.into(), &rest[next.len_utf8()..]));
        decoded.push_str(&piece);
        rest = after;
    }
    decoded
}

/// What an escape at the start stands for, and the text after it.
fn escape(text: &str) -> Option<(String, &str)> {
    let hex = |digits: &[u8]| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok();
    if text.starts_with("''") || text.starts_with(r"\\") {
        return Some((text[..1].into(), &text[2..]));
    }
    if let Some(rest) = text.strip_prefix(r"\X\") {
        return Some((char::from_u32(hex(rest.get(..2)?.as_bytes())?)?.into(), &rest[2..]));
    }
    if let Some(rest) = text.strip_prefix(r"\S\") {
        return Some((char::from(rest.get(..1)?.as_bytes()[0] + 0x80).into(), &rest[1..]));
    }
    let width = [(r"\X2\", 4), (r"\X4\", 8)].into_iter().find(|(start, _)| text.starts_with(start))?.1;
    let (digits, rest) = text[4..].split_once('\\')?;
    let codes: Vec<u32> = digits.as_bytes().chunks(width).map(hex).collect::<Option<_>>()?;
    let decoded = if width == 4 {
        String::from_utf16_lossy(&codes.iter().map(|&code| code as u16).collect::<Vec<_>>())
    } else {
        codes.into_iter().filter_map(char::from_u32).collect()
    };
    Some((decoded, rest.strip_prefix(r"X0\")?))
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn escapes_raw_bytes_and_line_breaks() {
        assert_eq!(decode(br"it''s \\ \X\E4\S\d \X2\30D630ED\X0\ \X4\0001F529\X0\"), "it's \\ ää ブロ 🔩");
        assert_eq!([decode(b"Geh\xe4u\r\nse"), decode("Gehäuse".as_bytes())], ["Gehäuse"; 2]);
        assert_eq!(decode(br"C:\X2\parts\X\"), r"C:\X2\parts\X\");
    }
}
