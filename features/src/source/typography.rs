//! Spaces and dashes that arrive by copying from documents, where TOML takes only the plain ones.

fn plain(c: char) -> char {
    match c {
        '–' | '−' => '-',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' => ' ',
        _ => c,
    }
}

/// The text with plain spaces and minus signs. Strings and comments stay as they are, so valid TOML does.
pub(super) fn straightened(text: String) -> String {
    if text.is_ascii() || text.chars().all(|c| plain(c) == c) {
        return text;
    }
    let (mut result, mut rest) = (String::with_capacity(text.len()), text.as_str());
    while !rest.is_empty() {
        let (code, quoted) = rest.split_at(rest.find(['"', '\'', '#']).unwrap_or(rest.len()));
        let token = toml_parser::Source::new(quoted).lex().next();
        let (kept, after) =
            token.and_then(|it| quoted.split_at_checked(it.span().end())).unwrap_or((quoted, ""));
        result.extend(code.chars().map(plain).chain(kept.chars()));
        rest = after;
    }
    result
}
