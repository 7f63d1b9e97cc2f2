//! Why something could not be exported.

use cellform_kernel::Vec3;

/// Why something could not be exported.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range.
    #[error("the {name} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Option {
        /// What was set.
        name: &'static str,
        /// What it was set to.
        value: f64,
        /// The least value allowed.
        least: f64,
        /// The greatest value allowed.
        most: f64,
    },
    /// The mesh would not fit in memory, or in its file format.
    #[error("the mesh would be too large; choose a larger chord tolerance")]
    TooLarge,
    /// There is no material, and the format cannot hold nothing.
    #[error("there is no material to export")]
    Empty,
    /// The plane of a drawing meets no material.
    #[error("the section meets no material; choose another place for it")]
    EmptySection,
    /// The file's numbers are too coarse for the shape.
    #[error(
        "the shape is lost in single precision, whose steps are {step:.1e} mm this far from the origin; \
         move it nearer, or write .3mf, .glb or .step"
    )]
    #[non_exhaustive]
    Precision {
        /// The distance between neighbouring numbers, in millimetres.
        step: f64,
    },
    /// A face's boundary could not be laid out on its surface.
    #[error("the face near ({:.3}, {:.3}, {:.3}) could not be laid out on its surface", near.x, near.y, near.z)]
    #[non_exhaustive]
    Face {
        /// A point of the face.
        near: Vec3,
    },
    /// Another library turned the result down.
    #[error("{library} refused the result: {reason}")]
    #[non_exhaustive]
    Refused {
        /// Its name.
        library: &'static str,
        /// Its message.
        reason: String,
    },
    /// A setting belongs to another format.
    #[error("{name} is only for {formats}")]
    #[non_exhaustive]
    Stray {
        /// The setting.
        name: &'static str,
        /// The extensions that it is for.
        formats: &'static str,
    },
    /// A file's name does not say what to write.
    #[error("cannot tell the format of {0}: end it in .step, .stp, .stl, .3mf, .glb, .png, .dxf or .svg")]
    Extension(String),
    /// A text names no section.
    #[error("a section is x, y or z, or such as y=30, and not `{0}`")]
    Section(String),
}

/// The value of an option, if it is in range.
pub(crate) fn in_range(name: &'static str, value: f64, [least, most]: [f64; 2]) -> Result<f64, Error> {
    (least..=most).contains(&value).then_some(value).ok_or(Error::Option { name, value, least, most })
}
