//! The fixed vocabularies of the format.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::names;

/// Declares an enum whose variants have names in the file.
macro_rules! keywords {
    ($(#[$meta:meta])* $type:ident, $what:literal { $($(#[$doc:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $type { $($(#[$doc])* $variant,)+ }

        impl $type {
            /// Every value, in order.
            pub const ALL: &'static [$type] = &[$($type::$variant),+];

            /// The name in files and reports.
            pub fn name(self) -> &'static str {
                match self { $($type::$variant => $name,)+ }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<$type> {
                let found = $type::ALL.iter().copied().find(|word| names::alike(word.name(), text));
                found.ok_or_else(|| Error::unknown($what, text, [$($name),+]))
            }
        }
    };
}

keywords! {
    /// How much of a feature's face must lie on the boundary of the material.
    Boundary, "boundary constraint" {
        /// All of it.
        On = "on",
        /// Some of it.
        PartlyOn = "partly_on",
        /// None of it.
        Off = "off",
        /// Not all of it.
        PartlyOff = "partly_off",
        /// Any amount.
        Free = "free",
    }
}

keywords! {
    /// The ways in which other features can change what a feature means.
    #[non_exhaustive]
    InteractionClass, "interaction class" {
        /// Its imprint falls into pieces.
        Splitting = "splitting",
        /// Some of its material is cut off from the part.
        Disconnection = "disconnection",
        /// Material covers one of its openings.
        BoundaryClearance = "boundary_clearance",
        /// Material stands in the space that it removes.
        VolumeClearance = "volume_clearance",
        /// Some of its space is sealed in.
        Closure = "closure",
        /// It no longer changes the shape.
        Absorption = "absorption",
        /// A measured dimension differs from its nominal value.
        Geometric = "geometric",
        /// It has the open faces of another class.
        Transmutation = "transmutation",
        /// A boundary constraint fails.
        Topologic = "topologic",
    }
}

keywords! {
    /// How a handle moves when it is dragged.
    #[non_exhaustive]
    HandleKind, "kind of handle" {
        /// Along a line.
        Linear = "linear",
        /// About an axis.
        Angular = "angular",
        /// In a plane, changing two numbers.
        Planar = "planar",
        /// Up and down the screen, for a number with no direction of its own.
        Slider = "slider",
    }
}

keywords! {
    /// The solids that classes are made of.
    ShapeKind, "shape" {
        Block = "block",
        Cylinder = "cylinder",
        Cone = "cone",
        Sphere = "sphere",
        Torus = "torus",
        Prism = "prism",
        Revolve = "revolve",
    }
}

/// The interaction classes that leave a model valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Allowed(u16);

impl Default for Allowed {
    fn default() -> Allowed {
        Allowed(0).changed(&[InteractionClass::Splitting, InteractionClass::Geometric], &[])
    }
}

impl Allowed {
    pub(crate) fn changed(self, allow: &[InteractionClass], forbid: &[InteractionClass]) -> Allowed {
        let bits = |classes: &[InteractionClass]| classes.iter().fold(0, |bits, &c| bits | 1 << c as u16);
        Allowed((self.0 | bits(allow)) & !bits(forbid))
    }

    pub(crate) fn contains(self, class: InteractionClass) -> bool {
        class != InteractionClass::Topologic && self.0 & 1 << class as u16 != 0
    }
}
