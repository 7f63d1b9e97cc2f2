//! The plane at which a picture or a drawing is cut.

use cellform_kernel::Bounds;

use crate::Error;
use crate::error::in_range;

/// A plane across one of the world's axes. The default is across z, through the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub(crate) axis: usize,
    at: Option<f64>,
}

impl Default for Section {
    fn default() -> Section {
        Section { axis: 2, at: None }
    }
}

impl std::str::FromStr for Section {
    type Err = Error;

    /// From `y=30`, or from `y` alone for the plane through the middle.
    fn from_str(text: &str) -> Result<Section, Error> {
        let unreadable = || Error::Section(text.into());
        let (name, at) = text.split_once('=').map_or((text, None), |(name, at)| (name, Some(at)));
        let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name.trim()));
        let at = at.map(|at| at.trim().parse().map_err(|_| unreadable())).transpose()?;
        Ok(Section { axis: axis.ok_or_else(unreadable)?, at })
    }
}

impl Section {
    /// Its coordinate, which must be within the bounds but for their rounding.
    pub(crate) fn place_in(self, Bounds { min, max }: Bounds) -> Result<f64, Error> {
        let [low, high] = [min[self.axis], max[self.axis]];
        let at = self.at.unwrap_or(low.midpoint(high));
        let is_at_end = [low, high].iter().any(|end| (at - end).abs() <= crate::tolerance::SAME_POINT);
        if is_at_end { Ok(at) } else { in_range("place of the section", at, [low, high]) }
    }
}
