//! The notation of ISO 10303-21.

use std::fmt::{self, Display, Formatter, Write};

/// Some readers have a limit on the length of a line.
const ITEMS_PER_LINE: usize = 8;

/// The number of an entity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Id(usize);

/// The data section of a file.
#[derive(Default)]
pub struct Entities {
    pub text: String,
    count: usize,
}

impl Entities {
    pub fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "#{}={entity};", self.count);
        Id(self.count)
    }
}

impl Display for Id {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// A number with the point that the notation demands, and the digits that read back exactly.
pub struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let text = format!("{:?}", self.0 + 0.0);
        match text.split_once('e') {
            Some((digits, exponent)) if digits.contains('.') => write!(out, "{digits}E{exponent}"),
            Some((digits, exponent)) => write!(out, "{digits}.E{exponent}"),
            None => out.write_str(text.strip_suffix(".0").map_or(&text, |whole| &text[..=whole.len()])),
        }
    }
}

pub struct Flag(pub bool);

impl Display for Flag {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(if self.0 { ".T." } else { ".F." })
    }
}

/// A string in quotes, in printable ASCII.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_char('\'')?;
        for letter in self.0.chars() {
            match letter {
                '\'' | '\\' => write!(out, "{letter}{letter}"),
                ' '..='~' => out.write_char(letter),
                ..='\u{ffff}' => write!(out, "\\X2\\{:04X}\\X0\\", u32::from(letter)),
                _ => write!(out, "\\X4\\{:08X}\\X0\\", u32::from(letter)),
            }?;
        }
        out.write_char('\'')
    }
}

pub struct List<'a, T>(pub &'a [T]);

impl<T: Display> Display for List<'_, T> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_char('(')?;
        for (place, item) in self.0.iter().enumerate() {
            let separator = match place {
                0 => "",
                _ if place.is_multiple_of(ITEMS_PER_LINE) => ",\n  ",
                _ => ",",
            };
            write!(out, "{separator}{item}")?;
        }
        out.write_char(')')
    }
}

#[cfg(test)]
mod tests {
    use super::{Quoted, Real};

    #[test]
    fn reals_always_have_a_point() {
        let written = [0.0, -0.0, 10.0, -2.5, 1e-7, 1.25e-9, 1e21].map(|value| Real(value).to_string());
        assert_eq!(written, ["0.", "0.", "10.", "-2.5", "1.E-7", "1.25E-9", "1.E21"]);
    }

    #[test]
    fn strings_are_escaped() {
        assert_eq!(Quoted("it's a\\b").to_string(), r"'it''s a\\b'");
        assert_eq!(Quoted("ø\n🔩").to_string(), r"'\X2\00F8\X0\\X2\000A\X0\\X4\0001F529\X0\'");
    }
}
