//! The solids that a model is made of, and their boundaries as bounded analytic faces.

pub(crate) mod body;
pub(crate) mod boundary;
mod extrude;
mod material;
pub(crate) mod patch;
mod profile;
mod revolve;
pub(crate) mod sheet;
mod simplicity;

use glam::DVec2;

use self::boundary::{Boundary, Ring};
use self::profile::Profile;
use self::sheet::Sheet;
use crate::resolution::{MAX_COORDINATE, MIN_DIMENSION};
use crate::space::bounds::{NO_EXTENT, hull};
use crate::{Body, Bounds, Frame, ShapeError, Vec3};

/// A corner of an outline, and the bulge of the side that leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ProfilePoint {
    /// The first coordinate: the radius, in a revolved profile.
    pub x: f64,
    /// The second coordinate: the height, in a revolved profile.
    pub y: f64,
    /// Zero for a straight side. For an arc, tan(sweep / 4), positive counter-clockwise.
    pub bulge: f64,
}

/// A shape in its own frame. Each variant says how its faces are numbered.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shape {
    /// From the origin along +x, +y and +z. Faces: 0 left (-x), 1 right, 2 front (-y), 3 back,
    /// 4 bottom, 5 top.
    Block {
        /// Along x.
        length: f64,
        /// Along y.
        width: f64,
        /// Along z.
        height: f64,
    },
    /// On the z axis, from 0 up. Faces: 0 side, 1 bottom, 2 top.
    Cylinder {
        /// Of the side.
        radius: f64,
        /// Along z.
        height: f64,
    },
    /// On the z axis, from 0 up. Faces: 0 side, 1 bottom, 2 top. Either radius may be zero.
    Cone {
        /// At the bottom.
        radius: f64,
        /// At the top.
        top_radius: f64,
        /// Along z.
        height: f64,
    },
    /// About the origin. Face 0.
    Sphere {
        /// Of the surface.
        radius: f64,
    },
    /// About the z axis and the origin. Face 0.
    Torus {
        /// From the axis to the middle of the tube.
        major_radius: f64,
        /// Of the tube. Less than the major radius.
        minor_radius: f64,
    },
    /// An outline in xy, from 0 up. With n points, face i is the side that leaves point i, face n
    /// the bottom and face n + 1 the top. A side of no length has no face.
    Prism {
        /// Closed, in either direction.
        profile: Vec<ProfilePoint>,
        /// Along z.
        height: f64,
    },
    /// An outline of (radius, z), turned once about z. Face i is the side that leaves point i.
    /// A side on the axis, or of no length, has no face.
    Revolve {
        /// Closed, in either direction.
        profile: Vec<ProfilePoint>,
    },
    /// Any solid, with analytic or free-form faces, which keep the numbers that they have in the body.
    Body(Body),
    /// Some faces of a shape, which divide cells and hold none.
    Sheet(Sheet),
}

/// Whether a solid adds material or removes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub enum Nature {
    /// Its cells are material, unless a later solid owns them too.
    Add,
    /// Its cells are empty, unless a later solid owns them too.
    Remove,
}

/// A placed shape.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solid {
    /// What it is.
    pub shape: Shape,
    /// Where it is.
    pub frame: Frame,
    /// What it does to the material.
    pub nature: Nature,
}

/// Every shape but a body or a sheet is a profile that is swept along z or about it.
pub(crate) enum Sweep {
    Extrusion { profile: Profile, height: f64, caps: [u32; 2] },
    Revolution(Profile),
    Unswept(Body),
    Sheet(Sheet),
}

impl Sweep {
    pub fn contains(&self, local: Vec3) -> bool {
        match self {
            Sweep::Extrusion { profile, height, .. } => {
                (0.0..=*height).contains(&local.z) && profile.surrounds(local.truncate())
            }
            Sweep::Unswept(body) => body.contains(local),
            Sweep::Sheet(_) => false,
            // A point on the axis would be on the profile's outline.
            Sweep::Revolution(profile) => {
                profile.surrounds(DVec2::new(local.truncate().length().max(crate::RESOLUTION), local.z))
            }
        }
    }
}

fn dimension(name: &'static str, value: f64) -> Result<f64, ShapeError> {
    (MIN_DIMENSION..=MAX_COORDINATE)
        .contains(&value)
        .then_some(value)
        .ok_or(ShapeError::Dimension { name, value })
}

impl Shape {
    /// Checks the shape without evaluating anything.
    ///
    /// # Errors
    /// If a dimension is too small, too large or not finite, or a profile bounds no simple area.
    pub fn validate(&self) -> Result<(), ShapeError> {
        self.sweep().map(drop)
    }

    pub(crate) fn sweep(&self) -> Result<Sweep, ShapeError> {
        let frustum = |bottom: f64, top: f64, height: f64| {
            let corners = [(0.0, 0.0, 1), (bottom, 0.0, 0), (top, height, 2), (0.0, height, 3)];
            Sweep::Revolution(Profile::quadrilateral(corners))
        };
        Ok(match *self {
            Shape::Block { length, width, height } => {
                let (x, y) = (dimension("length", length)?, dimension("width", width)?);
                let profile = Profile::quadrilateral([(0.0, 0.0, 2), (x, 0.0, 1), (x, y, 3), (0.0, y, 0)]);
                Sweep::Extrusion { profile, height: dimension("height", height)?, caps: [4, 5] }
            }
            Shape::Cylinder { radius, height } => {
                frustum(dimension("radius", radius)?, radius, dimension("height", height)?)
            }
            Shape::Cone { radius, top_radius, height } => {
                let bottom =
                    if radius == 0.0 && top_radius != 0.0 { 0.0 } else { dimension("radius", radius)? };
                let top = if top_radius == 0.0 { 0.0 } else { dimension("top_radius", top_radius)? };
                frustum(bottom, top, dimension("height", height)?)
            }
            Shape::Sphere { radius } => Sweep::Revolution(Profile::half_disc(dimension("radius", radius)?)),
            Shape::Torus { major_radius, minor_radius } => {
                let (major, minor) =
                    (dimension("major_radius", major_radius)?, dimension("minor_radius", minor_radius)?);
                if major - minor < MIN_DIMENSION {
                    return Err(ShapeError::Dimension { name: "minor_radius", value: minor });
                }
                Sweep::Revolution(Profile::disc(DVec2::new(major, 0.0), minor))
            }
            Shape::Prism { ref profile, height } => Sweep::Extrusion {
                caps: [0, 1].map(|cap| profile.len() as u32 + cap),
                height: dimension("height", height)?,
                profile: Profile::new(profile)?,
            },
            Shape::Revolve { ref profile } => Sweep::Revolution(Profile::new(profile)?.beside_axis()?),
            Shape::Body(ref body) => Sweep::Unswept(body.clone()),
            Shape::Sheet(ref sheet) => Sweep::Sheet(sheet.clone()),
        })
    }
}

impl Solid {
    /// A shape placed in a frame.
    pub fn new(shape: Shape, frame: Frame, nature: Nature) -> Solid {
        Solid { shape, frame, nature }
    }

    /// The volume, in closed form.
    ///
    /// # Errors
    /// As [`Shape::validate`].
    pub fn volume(&self) -> Result<f64, ShapeError> {
        Ok(match self.shape.sweep()? {
            Sweep::Extrusion { profile, height, .. } => profile.area() * height,
            Sweep::Revolution(profile) => profile.revolved_volume(),
            Sweep::Unswept(body) => body.volume(),
            Sweep::Sheet(_) => 0.0,
        })
    }

    /// The least box that holds the solid.
    ///
    /// # Errors
    /// As [`Shape::validate`], or if the solid is beyond [`MAX_COORDINATE`].
    pub fn bounds(&self) -> Result<Bounds, ShapeError> {
        let boundary = self.boundary()?;
        Ok(Bounds::from_extents(|axis| extent_of(&boundary, axis)))
    }

    /// The least and greatest `direction . p` over the solid.
    ///
    /// # Errors
    /// As [`Solid::bounds`].
    pub fn extent(&self, direction: Vec3) -> Result<[f64; 2], ShapeError> {
        Ok(extent_of(&self.boundary()?, direction))
    }

    /// Whether a point is inside, from the shape's own closed form. Either answer may come for a
    /// point on the boundary.
    ///
    /// # Errors
    /// As [`Shape::validate`].
    pub fn contains(&self, point: Vec3) -> Result<bool, ShapeError> {
        Ok(self.shape.sweep()?.contains(self.frame.to_local(point)))
    }

    fn boundary(&self) -> Result<Boundary, ShapeError> {
        let mut boundary = Boundary::default();
        self.add_boundary(&self.frame, &mut boundary)?;
        Ok(boundary)
    }

    /// Adds the solid's faces, with `frame` in place of its own.
    pub(crate) fn add_boundary(&self, frame: &Frame, boundary: &mut Boundary) -> Result<(), ShapeError> {
        let is_in_range = |value: &f64| value.abs() <= MAX_COORDINATE;
        if let Some(value) = self.frame.origin.to_array().into_iter().find(|value| !is_in_range(value)) {
            return Err(ShapeError::Dimension { name: "position", value });
        }
        if let Shape::Cylinder { radius, height } = self.shape {
            let (radius, height) = (dimension("radius", radius)?, dimension("height", height)?);
            let volume = revolve::add_cylinder(boundary, frame, radius, height);
            boundary.close_solid(volume, None);
            return Ok(());
        }
        let (volume, ring) = match self.shape.sweep()? {
            Sweep::Extrusion { profile, height, caps } => {
                (extrude::add(boundary, frame, profile, height, caps), None)
            }
            Sweep::Revolution(profile) => {
                let ring = || Ring { origin: frame.origin, axis: frame.z, radii: profile.extent(DVec2::X) };
                let is_ring = profile.sides.iter().all(|side| side.start.x > 0.0);
                (revolve::add(boundary, frame, &profile), is_ring.then(ring))
            }
            Sweep::Unswept(body) => (body::placed::add(boundary, frame, &body), None),
            Sweep::Sheet(sheet) => (sheet.add(boundary, frame)?, None),
        };
        boundary.close_solid(volume, ring);
        Ok(())
    }
}

fn extent_of(boundary: &Boundary, direction: Vec3) -> [f64; 2] {
    boundary.patches.iter().fold(NO_EXTENT, |all, patch| hull(all, patch.extent(direction)))
}
