//! Cuts the text of an expression into tokens.

use std::ops::Range;

use unicode_ident::{is_xid_continue, is_xid_start};

use super::op::Comparison;

/// Why a text is not an expression.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    message: String,
    span: Range<usize>,
}

impl ParseError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> ParseError {
        ParseError { message: message.into(), span }
    }

    /// The offending bytes of the text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    /// A name, a function, a unit or one of `and`, `or` and `not`.
    Word,
    /// One of `+ - * / ^ ( ) ,`
    Sign(char),
    Compare(Comparison),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(message, self.start..self.end())
    }
}

/// Longer spellings come first. The typographic ones arrive by copying from documents.
const SYMBOLS: &[(&str, Kind)] = &[
    ("**", Kind::Sign('^')),
    ("==", Kind::Compare(Comparison::Equal)),
    ("!=", Kind::Compare(Comparison::Unequal)),
    ("<=", Kind::Compare(Comparison::AtMost)),
    (">=", Kind::Compare(Comparison::AtLeast)),
    ("+", Kind::Sign('+')),
    ("-", Kind::Sign('-')),
    ("*", Kind::Sign('*')),
    ("/", Kind::Sign('/')),
    ("^", Kind::Sign('^')),
    ("(", Kind::Sign('(')),
    (")", Kind::Sign(')')),
    (",", Kind::Sign(',')),
    ("=", Kind::Compare(Comparison::Equal)),
    ("<", Kind::Compare(Comparison::Less)),
    (">", Kind::Compare(Comparison::Greater)),
    ("−", Kind::Sign('-')),
    ("–", Kind::Sign('-')),
    ("×", Kind::Sign('*')),
    ("÷", Kind::Sign('/')),
    ("≠", Kind::Compare(Comparison::Unequal)),
    ("≤", Kind::Compare(Comparison::AtMost)),
    ("≥", Kind::Compare(Comparison::AtLeast)),
    ("°", Kind::Word),
    ("\"", Kind::Word),
];

/// All tokens of `text`, the last being [`Kind::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, ParseError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (kind, length) =
            if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
                let digits = &rest[..number_length(rest)];
                let refuse =
                    |why| ParseError::new(format!("`{digits}` is {why}"), start..start + digits.len());
                match digits.parse::<f64>() {
                    Ok(number) if number.is_finite() => (Kind::Number(number), digits.len()),
                    Ok(_) => return Err(refuse("too large")),
                    Err(_) => return Err(refuse("not a number: it has more than one decimal point")),
                }
            } else if is_xid_start(first) || first == '_' {
                (Kind::Word, name_length(rest))
            } else if let Some((symbol, kind)) = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
                (*kind, symbol.len())
            } else {
                let message = format!("`{}` cannot be used in an expression", first.escape_debug());
                return Err(ParseError::new(message, start..start + first.len_utf8()));
            };
        tokens.push(Token { kind, text: &rest[..length], start });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { kind: Kind::End, text: "", start: text.len() });
    Ok(tokens)
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = run_length(text, |c| c.is_ascii_digit() || c == '.');
    let Some(signed) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match run_length(exponent, |c| c.is_ascii_digit()) {
        0 => mantissa,
        digits => text.len() - exponent.len() + digits,
    }
}

/// A name is segments joined by dots, each with any number of indices: `ring.hole[3].depth`.
fn name_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = &rest[run_length(rest, is_xid_continue)..];
        while let Some(after) = strip_index(rest) {
            rest = after;
        }
        match rest.strip_prefix('.') {
            Some(segment) if segment.starts_with(is_xid_continue) => rest = segment,
            _ => return text.len() - rest.len(),
        }
    }
}

fn strip_index(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?;
    let digits = run_length(inside, |c| c.is_ascii_digit());
    inside[digits..].strip_prefix(']').filter(|_| digits > 0)
}
