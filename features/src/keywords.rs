//! The fixed vocabularies of the format.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::names;
use crate::read::Permissions;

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
    /// Faults that a machinist would see. They are warnings, and errors only in a strict model.
    #[non_exhaustive]
    FlawKind, "kind of flaw" {
        /// A wall of a cut is open to the outside, away from its openings.
        Leak = "leak",
        /// The outside takes a wall of a cut away along its whole depth, or joins two of its openings.
        BreakOut = "break_out",
        /// Material thins to nothing along a line or in a point.
        KnifeEdge = "knife_edge",
        /// A wall within a feature, or between faces that also meet, is thinner than `min_wall`.
        Thin = "thin",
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
        Import = "import",
        Sweep = "sweep",
        Loft = "loft",
        Helix = "helix",
        Thread = "thread",
        Blend = "blend",
        Bevel = "bevel",
        Shell = "shell",
    }
}

keywords! {
    /// How the members of a group make one body.
    Combine, "way to combine" {
        /// In order, as the features of a part do, so that its cuts act on nothing else.
        Local = "local",
        /// What all of them have in common.
        Intersection = "intersection",
    }
}

/// Anything that `allow` and `forbid` can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Concern {
    /// One of the nine classes.
    Interaction(InteractionClass),
    /// A kind of flaw.
    Flaw(FlawKind),
}

impl Concern {
    /// The name in files and reports.
    pub fn name(self) -> &'static str {
        match self {
            Concern::Interaction(class) => class.name(),
            Concern::Flaw(kind) => kind.name(),
        }
    }

    /// Every value, in order.
    pub fn all() -> impl Iterator<Item = Concern> {
        let flaws = FlawKind::ALL.iter().map(|&kind| kind.into());
        InteractionClass::ALL.iter().map(|&class| class.into()).chain(flaws)
    }

    fn bit(self) -> u16 {
        match self {
            Concern::Interaction(class) => 1 << class as usize,
            Concern::Flaw(kind) => 1 << (InteractionClass::ALL.len() + kind as usize),
        }
    }
}

impl From<InteractionClass> for Concern {
    fn from(class: InteractionClass) -> Concern {
        Concern::Interaction(class)
    }
}

impl From<FlawKind> for Concern {
    fn from(kind: FlawKind) -> Concern {
        Concern::Flaw(kind)
    }
}

impl fmt::Display for Concern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Concern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Concern> {
        let found = Concern::all().find(|concern| names::alike(concern.name(), text));
        found.ok_or_else(|| Error::unknown("interaction class", text, Concern::all().map(Concern::name)))
    }
}

/// What is allowed whatever causes it, and what is forbidden in so many words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Allowed {
    allowed: u16,
    forbidden: u16,
}

impl Default for Allowed {
    fn default() -> Allowed {
        let allowed = [InteractionClass::Splitting, InteractionClass::Geometric];
        Allowed { allowed: bits(allowed.map(Concern::from)), forbidden: 0 }
    }
}

fn bits(concerns: impl IntoIterator<Item = Concern>) -> u16 {
    concerns.into_iter().fold(0, |bits, concern| bits | concern.bit())
}

impl Allowed {
    /// To name the causes of something takes back an earlier leave to suffer it from all.
    pub(crate) fn changed(self, by: &Permissions) -> Allowed {
        let [allow, forbid] = [&by.allow, &by.forbid].map(|list| bits(list.iter().copied()));
        let narrowed = bits(by.allow_by.iter().map(|(concern, _)| *concern));
        Allowed {
            allowed: ((self.allowed & !narrowed) | allow) & !forbid,
            forbidden: (self.forbidden & !(allow | narrowed)) | forbid,
        }
    }

    pub(crate) fn contains(self, concern: Concern) -> bool {
        self.allowed & concern.bit() != 0
    }

    pub(crate) fn forbids(self, concern: Concern) -> bool {
        self.forbidden & concern.bit() != 0
    }
}
