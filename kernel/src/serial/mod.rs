//! The `serde` forms that cannot be derived, since what is read must be checked.

mod body;
mod model;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::resolution::rounding;
use crate::{CellId, EdgeId, FaceId, Frame, LoopId, Shape, Sheet, SolidKey, Vec3, VertexId};

/// How many roundings the axes of a frame may have gathered, and still be read as they are.
const SQUARE_ENOUGH: f64 = 8.0;

macro_rules! as_integers {
    ($($id:ty),*) => {$(
        impl Serialize for $id {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.to_bits().serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $id {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let bits = u64::deserialize(deserializer)?;
                Self::from_bits(bits).ok_or_else(|| D::Error::custom(format_args!("{bits} is not an id")))
            }
        }
    )*};
}
as_integers!(CellId, FaceId, LoopId, EdgeId, VertexId, SolidKey);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Frame")]
struct Axes {
    origin: Vec3,
    x: Vec3,
    y: Vec3,
    z: Vec3,
}

impl Serialize for Frame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Frame { origin, x, y, z } = *self;
        Axes { origin, x, y, z }.serialize(serializer)
    }
}

/// A frame that was written comes back bit for bit. Other axes are made square, as by [`Frame::new`].
impl<'de> Deserialize<'de> for Frame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Frame, D::Error> {
        let Axes { origin, x, y, z } = Axes::deserialize(deserializer)?;
        let square = Frame::new(origin, z, x).map_err(D::Error::custom)?;
        let mut axes = [(x, square.x), (y, square.y), (z, square.z)].into_iter();
        if axes.all(|(given, own)| given.abs_diff_eq(own, rounding(SQUARE_ENOUGH))) {
            Ok(Frame { origin, x, y, z })
        } else if y.dot(square.y) > 0.0 {
            Ok(square)
        } else {
            Err(D::Error::custom("the frame is not right-handed"))
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sheet")]
struct Faces<Of, Numbers> {
    shape: Of,
    faces: Numbers,
}

impl Serialize for Sheet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Faces { shape: self.shape(), faces: self.faces() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sheet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Sheet, D::Error> {
        let Faces::<Shape, Vec<usize>> { shape, faces } = Faces::deserialize(deserializer)?;
        Sheet::of_faces(shape, faces).map_err(D::Error::custom)
    }
}
