//! The kinds of file that can be written.

use std::path::Path;

use crate::Error;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISO 10303-21 with the AP214 schema.
    Step,
    /// Binary STL.
    Stl,
    /// Binary glTF 2.0.
    Glb,
    /// A picture.
    Png,
    /// The 3D Manufacturing Format.
    ThreeMf,
    /// A section for CAD and cutters.
    Dxf,
    /// A section for documents and cutters.
    Svg,
}

impl Format {
    /// The format that an extension names, in any case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "step" | "stp" => Some(Format::Step),
            "stl" => Some(Format::Stl),
            "glb" => Some(Format::Glb),
            "png" => Some(Format::Png),
            "3mf" => Some(Format::ThreeMf),
            "dxf" => Some(Format::Dxf),
            "svg" => Some(Format::Svg),
            _ => None,
        }
    }

    /// The format that a file's name asks for.
    ///
    /// # Errors
    /// If its extension names none.
    pub fn of_path(path: &Path) -> Result<Format, Error> {
        let format = path.extension().and_then(|end| Format::from_extension(end.to_str()?));
        format.ok_or_else(|| Error::Extension(path.display().to_string()))
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Step => "step",
            Format::Stl => "stl",
            Format::Glb => "glb",
            Format::Png => "png",
            Format::ThreeMf => "3mf",
            Format::Dxf => "dxf",
            Format::Svg => "svg",
        }
    }
}
