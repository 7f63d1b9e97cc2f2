//! A file of any format, with the settings that belong to that format.

use cellform_kernel::Bounds;

use crate::{Error, Fineness, Format, Picture, Product, Section};

/// How to write a product. Start from [`Export::new`] and assign to fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The kind of file.
    pub format: Format,
    /// For a mesh, as for [`Fineness::new`]. The default is [`Fineness::for_export`] of the diagonal.
    pub chord: Option<f64>,
    /// For a mesh, as for [`Fineness::with_angle`].
    pub angle: Option<f64>,
    /// For a picture, as for [`Picture::with_size`].
    pub size: Option<[u32; 2]>,
    /// For a picture, as for [`Picture::with_view`].
    pub view: Option<[f64; 2]>,
    /// For a picture, as for [`Picture::with_section`]. For a drawing, the default is [`Section::default`].
    pub section: Option<Section>,
}

/// A file that is ready to be written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// Its contents.
    pub bytes: Vec<u8>,
    /// The chord tolerance, if it holds a mesh.
    pub chord: Option<f64>,
    /// What its reader should know.
    pub warnings: Vec<String>,
}

impl Export {
    /// With every setting at its default.
    pub fn new(format: Format) -> Export {
        Export { format, chord: None, angle: None, size: None, view: None, section: None }
    }

    fn is_mesh(&self) -> bool {
        matches!(self.format, Format::Stl | Format::ThreeMf | Format::Glb)
    }

    /// Checks that each setting belongs to the format.
    ///
    /// # Errors
    /// [`Error::Stray`] for the first that does not.
    pub fn validate(&self) -> Result<(), Error> {
        let mesh = (self.is_mesh(), ".stl and .glb files, and for .3mf");
        let picture = (self.format == Format::Png, ".png");
        let cut = (matches!(self.format, Format::Png | Format::Dxf | Format::Svg), ".png, .dxf and .svg");
        let settings = [
            ("chord", self.chord.is_some(), mesh),
            ("angle", self.angle.is_some(), mesh),
            ("size", self.size.is_some(), picture),
            ("view", self.view.is_some(), picture),
            ("section", self.section.is_some(), cut),
        ];
        let stray = settings.into_iter().find(|&(_, is_set, (applies, _))| is_set && !applies);
        stray.map_or(Ok(()), |(name, _, (_, formats))| Err(Error::Stray { name, formats }))
    }

    /// The fineness of a mesh of something that has these bounds.
    ///
    /// # Errors
    /// If the chord or the angle is out of range.
    pub fn fineness(&self, Bounds { min, max }: Bounds) -> Result<Fineness, Error> {
        let fineness = self.chord.map_or(Ok(Fineness::for_export(min.distance(max))), Fineness::new)?;
        self.angle.map_or(Ok(fineness), |degrees| fineness.with_angle(degrees))
    }

    /// The file for a product. A picture starts from `picture`, which may have highlights.
    ///
    /// # Errors
    /// If a setting is stray or out of range, or as the format's own method of [`Product`].
    pub fn of(&self, product: &Product, picture: Picture) -> Result<Exported, Error> {
        self.validate()?;
        let bounds = product.bounds().ok_or(Error::Empty)?;
        let fineness = self.fineness(bounds)?;
        let section = self.section.unwrap_or_default();
        let (bytes, rounding) = match self.format {
            Format::Step => (product.to_step()?.into_bytes(), 0.0),
            Format::Stl => product.stl(fineness)?,
            Format::ThreeMf => product.three_mf(fineness)?,
            Format::Glb => (product.to_glb(fineness)?, 0.0),
            Format::Png => (product.to_png(&self.framed(picture)?)?, 0.0),
            Format::Dxf => (product.to_dxf(section)?.into_bytes(), 0.0),
            Format::Svg => (product.to_svg(section)?.into_bytes(), 0.0),
        };
        let warning = (rounding > fineness.chord()).then(|| match self.format {
            Format::Stl => format!(
                "this far from the origin, STL rounds coordinates by up to {rounding:.1e} mm; .3mf, .glb and .step do not"
            ),
            _ => format!("single precision rounds coordinates by up to {rounding:.1e} mm, which is more than the chord"),
        });
        Ok(Exported {
            bytes,
            chord: self.is_mesh().then_some(fineness.chord()),
            warnings: Vec::from_iter(warning),
        })
    }

    fn framed<'a>(&self, picture: Picture<'a>) -> Result<Picture<'a>, Error> {
        let picture = self.section.into_iter().fold(picture, Picture::with_section);
        let picture = self.size.iter().try_fold(picture, |picture, &[x, y]| picture.with_size(x, y))?;
        self.view.iter().try_fold(picture, |picture, &[around, above]| picture.with_view(around, above))
    }
}
