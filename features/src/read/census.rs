//! Limits that are checked on the bare tokens, since a parsed document takes many times the file's size.

use toml_parser::lexer::TokenKind;

use crate::error::{Result, fail};
use crate::limits;
use crate::names::alike;
use crate::source::Source;

/// An open square bracket.
#[derive(Default)]
struct List {
    start: usize,
    commas: usize,
    inner_lists: usize,
    /// Inline tables that are open within it. Their commas are not the list's.
    braces: usize,
}

/// Lists within lists go no deeper in any model, however it is written.
const DEEPEST: usize = 2 * limits::NESTING;

/// Returns where the header of each table starts.
pub(super) fn check(source: &Source) -> Result<Vec<usize>> {
    let text = source.text.as_str();
    let (mut open, mut words, mut entries) = (Vec::<List>::new(), 0, 0);
    let (mut classes, mut word_before, mut last_word) = (0, "", "");
    let (mut headers, mut starts_line) = (Vec::new(), true);
    for token in toml_parser::Source::new(text).lex() {
        let (start, end) = (token.span().start(), token.span().end());
        match (token.kind(), open.last_mut()) {
            (TokenKind::Whitespace | TokenKind::Dot | TokenKind::Equals | TokenKind::Eof, _) => continue,
            (TokenKind::LeftSquareBracket, outer) => {
                outer.into_iter().filter(|list| list.braces == 0).for_each(|list| list.inner_lists += 1);
                headers.extend((starts_line && open.is_empty()).then_some(start));
                open.push(List { start, ..List::default() });
            }
            (TokenKind::RightSquareBracket, _) => {
                let names_entry = alike(last_word, "feature") || alike(last_word, "part");
                entries += usize::from(open.len() == 2 && names_entry);
                classes += usize::from(open.len() == 1 && alike(word_before, "class"));
                open.pop();
            }
            (TokenKind::LeftCurlyBracket, Some(list)) => list.braces += 1,
            (TokenKind::RightCurlyBracket, Some(list)) => list.braces = list.braces.saturating_sub(1),
            (TokenKind::Comma, Some(list)) if list.braces == 0 => list.commas += 1,
            (TokenKind::Comma | TokenKind::Newline | TokenKind::Comment, _) => {}
            _ => words += 1,
        }
        starts_line = token.kind() == TokenKind::Newline;
        word_before = last_word;
        last_word = if token.kind() == TokenKind::Atom { text.get(start..end).unwrap_or("") } else { "" };
        let (offset, most, what) = match open.last() {
            _ if entries > limits::FEATURES => (start, limits::FEATURES, "features in a model"),
            _ if classes > limits::CLASSES => (start, limits::CLASSES, "classes in a model"),
            _ if words > limits::WORDS => (start, limits::WORDS, "keys and values in a file"),
            _ if open.len() > DEEPEST => (start, DEEPEST, "lists within each other"),
            Some(list) if list.commas > limits::FEATURES => (list.start, limits::FEATURES, "items in a list"),
            Some(list) if list.inner_lists > limits::PROFILE_POINTS => {
                (list.start, limits::PROFILE_POINTS, "points in a profile")
            }
            _ => continue,
        };
        fail!(Limit, &source.locate(offset), "there may be at most {most} {what}");
    }
    Ok(headers)
}
