//! Lengths and angles, and the one written where the other belongs.

use cellform_kernel::MAX_COORDINATE;

use super::value::{Field, Located, Number};
use crate::error::{Error, ErrorKind, Location, Result};
use crate::names::alike;

/// What the unit of a value such as `"30 deg"` measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Length,
    Angle,
}

impl Unit {
    /// None for a bare number, and for an expression, in which lengths and angles may mix.
    pub(super) fn of(field: Field) -> Option<Unit> {
        let text = field.as_text()?;
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || "+-. ".contains(c));
        let is_word = !unit.is_empty() && unit.chars().all(|c| c.is_alphabetic() || "°\"".contains(c));
        let is_angle = ["deg", "degree", "degrees", "°", "rad"].iter().any(|name| alike(name, unit));
        let has_number = text[..text.len() - unit.len()].contains(|c: char| c.is_ascii_digit());
        (is_word && has_number).then_some(if is_angle { Unit::Angle } else { Unit::Length })
    }

    /// Fails if this, the unit that was written for `key`, is not of the kind that is `wanted`.
    pub(crate) fn check(self, wanted: Unit, key: &str, at: &Location) -> Result<()> {
        let [given, wanted] = match (self, wanted) {
            (Unit::Angle, Unit::Length) => ["an angle", "a length"],
            (Unit::Length, Unit::Angle) => ["a length", "an angle"],
            _ => return Ok(()),
        };
        let message = format!("`{key}` is {wanted}, but has the unit of {given}");
        Err(Error::new(ErrorKind::Value, message).at(at).named(key))
    }
}

impl Field<'_> {
    fn measure(self, wanted: Unit) -> Result<Located<Number>> {
        let number = self.number()?;
        Unit::of(self).map_or(Ok(()), |unit| unit.check(wanted, self.key, &number.at))?;
        Ok(number)
    }

    pub(crate) fn length(self) -> Result<Located<Number>> {
        let length = self.measure(Unit::Length)?;
        match length.value.literal() {
            Some(value) if value.abs() > MAX_COORDINATE => {
                Err(self.error(ErrorKind::Value, &format!("may be at most {MAX_COORDINATE} mm")))
            }
            _ => Ok(length),
        }
    }

    pub(crate) fn point(self) -> Result<Located<[Number; 3]>> {
        Ok(self.located(self.exactly(|item| Ok(item.length()?.value))?))
    }

    pub(crate) fn angle(self) -> Result<Located<Number>> {
        self.measure(Unit::Angle)
    }
}
