//! Densities, which are in kg/m³ unless they name another unit.

use super::value::{Field, Located, Number};
use crate::error::Result;

/// On a part whose class has no parameter of this name.
pub(crate) const DENSITY: &str = "density";

const UNITS: [(&str, f64); 6] = [
    ("kg/m", 1.0),
    ("kg/dm", 1e3),
    ("g/cm", 1e3),
    ("g/mm", 1e6),
    ("lb/in", 0.453_592_37 / 1.638_706_4e-5),
    ("lb/ft", 0.453_592_37 / 0.028_316_846_592),
];

#[derive(Clone, Debug)]
pub(crate) struct Density {
    pub number: Located<Number>,
    /// Kilograms per cubic metre in its unit.
    pub unit: f64,
}

impl Density {
    pub(super) fn read(field: Field) -> Result<Density> {
        let cubed = field
            .as_text()
            .and_then(|text| ["^3", "3", "³"].iter().find_map(|power| text.strip_suffix(power)));
        match cubed
            .and_then(|text| UNITS.iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, *unit))))
        {
            Some((text, unit)) => {
                let number = Number::parse(text).map_err(|error| error.at(&field.at()).named(field.key))?;
                Ok(Density { number: field.located(number), unit })
            }
            None => Ok(Density { number: field.number()?, unit: 1.0 }),
        }
    }
}
