//! Pictures, drawn with no GPU.

mod camera;
mod canvas;
mod light;
mod lines;
mod section;

use cellform_kernel::{CellularModel, FaceId, Vec3};

use self::camera::Camera;
use self::canvas::Canvas;
use crate::Section;
use crate::error::in_range;
use crate::palette::Palette;
use crate::{Error, Fineness, Mesh, Product};

const SIDES: [f64; 2] = [16.0, 4096.0];

/// The angle in degrees between the points of a circle, at which no corner shows.
const ROUNDNESS: f64 = 6.0;

/// How to draw a product: a parallel view with z up, fitted to the picture.
#[derive(Clone, Debug)]
pub struct Picture<'a> {
    size: [u32; 2],
    view: [f64; 2],
    section: Option<Section>,
    highlights: Vec<(&'a CellularModel, Vec<FaceId>)>,
}

impl Default for Picture<'_> {
    /// 1200 by 800 pixels, from the front right and above.
    fn default() -> Self {
        Picture { size: [1200, 800], view: [-60.0, 30.0], section: None, highlights: Vec::new() }
    }
}

impl<'a> Picture<'a> {
    /// With another size in pixels.
    ///
    /// # Errors
    /// If a side is not from 16 to 4096.
    pub fn with_size(self, width: u32, height: u32) -> Result<Picture<'a>, Error> {
        in_range("width", width.into(), SIDES)?;
        in_range("height", height.into(), SIDES)?;
        Ok(Picture { size: [width, height], ..self })
    }

    /// Seen from another direction, in degrees: counter-clockwise from +x, and above the xy plane.
    ///
    /// # Errors
    /// If the azimuth is beyond a turn either way, or the elevation beyond a right angle.
    pub fn with_view(self, azimuth: f64, elevation: f64) -> Result<Picture<'a>, Error> {
        let view = [
            in_range("azimuth", azimuth, [-360.0, 360.0])?,
            in_range("elevation", elevation, [-90.0, 90.0])?,
        ];
        Ok(Picture { view, ..self })
    }

    /// With all that lies on the eye's side of a plane cut away.
    #[must_use]
    pub fn with_section(self, section: Section) -> Picture<'a> {
        Picture { section: Some(section), ..self }
    }

    /// With some more faces in red. They need not be on the material, and show through it.
    #[must_use]
    pub fn with_highlight(
        mut self,
        model: &'a CellularModel,
        faces: impl IntoIterator<Item = FaceId>,
    ) -> Picture<'a> {
        self.highlights.push((model, faces.into_iter().collect()));
        self
    }
}

impl Product<'_> {
    /// A PNG file that shows the product with its edges, coloured by feature.
    ///
    /// # Errors
    /// If there is nothing to draw, a section misses the product or is refused, or as [`Mesh::of_part`].
    pub fn to_png(&self, picture: &Picture) -> Result<Vec<u8>, Error> {
        let Some(section) = picture.section else { return self.draw(picture) };
        let [around, above] = picture.view.map(f64::to_radians);
        let towards_eye = Vec3::new(around.cos(), around.sin(), above.sin());
        section.cut(self, towards_eye, |left| left.draw(picture))
    }

    fn draw(&self, picture: &Picture) -> Result<Vec<u8>, Error> {
        let bounds = self.bounds().ok_or(Error::Empty)?;
        let fineness = Fineness::for_export(bounds.min.distance(bounds.max)).with_angle(ROUNDNESS)?;
        let (mut palette, mut bodies) = (Palette::default(), Vec::new());
        for (name, part) in self.parts() {
            let colours = palette.colours(name, part);
            for body in part.bodies(name) {
                bodies.push((Mesh::of_cells(part.model, body.cells, fineness)?, colours.clone()));
            }
        }
        let highlights =
            picture.highlights.iter().map(|(model, faces)| Mesh::of_faces(model, faces.clone(), fineness));
        let highlights: Vec<Mesh> = highlights.collect::<Result<_, _>>()?;

        let meshes = || bodies.iter().map(|body| &body.0);
        let points = meshes().chain(&highlights).flat_map(|mesh| mesh.points.iter().copied());
        let camera =
            Camera::fit(points, picture.view, picture.size.map(|side| side as usize * canvas::SAMPLES));
        let mut canvas = Canvas::new(camera.size);
        light::backdrop(&mut canvas, &camera, meshes(), bounds.min.z);
        bodies.iter().for_each(|(mesh, colours)| light::paint(&mut canvas, &camera, mesh, colours));
        light::darken_hollows(&mut canvas);
        light::highlight(&mut canvas, &camera, &highlights);
        lines::draw(&mut canvas, &camera, meshes(), &lines::EDGES);
        lines::draw(&mut canvas, &camera, highlights.iter(), &lines::HIGHLIGHTS);
        encode(picture.size, &canvas.pixels())
            .map_err(|error| Error::Refused { library: "png", reason: error.to_string() })
    }
}

fn encode([width, height]: [u32; 2], pixels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
