//! Rigid placements.

use crate::numeric::trig::{atan2, sin_cos};
use crate::resolution::PARALLEL_FRAME_AXES;
use crate::{ShapeError, Vec3};

/// A right-handed orthonormal frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub(crate) origin: Vec3,
    pub(crate) x: Vec3,
    pub(crate) y: Vec3,
    pub(crate) z: Vec3,
}

impl Frame {
    /// The world's own frame.
    pub const IDENTITY: Frame = Frame { origin: Vec3::ZERO, x: Vec3::X, y: Vec3::Y, z: Vec3::Z };

    /// A frame whose z is `axis`. Neither vector need be a unit, and `x_axis` is made
    /// perpendicular to `axis`.
    ///
    /// # Errors
    /// If a number is not finite, a vector is zero, or the two are parallel.
    pub fn new(origin: Vec3, axis: Vec3, x_axis: Vec3) -> Result<Frame, ShapeError> {
        let fail = |reason| ShapeError::Frame { reason };
        if !(origin.is_finite() && axis.is_finite() && x_axis.is_finite()) {
            return Err(fail("a position or direction is not finite"));
        }
        // Scaling first keeps the squares of huge and tiny vectors in range.
        let unit = |vector: Vec3| (vector / vector.abs().max_element()).try_normalize();
        let z = unit(axis).ok_or(fail("the axis has no length"))?;
        let x = unit(x_axis).ok_or(fail("the x axis has no length"))?;
        let across = x - z * x.dot(z);
        if across.length() < PARALLEL_FRAME_AXES {
            return Err(fail("the x axis is parallel to the axis"));
        }
        let y = z.cross(across).normalize();
        Ok(Frame { origin, x: y.cross(z), y, z })
    }

    /// The world's axes at another origin.
    pub fn at(origin: Vec3) -> Frame {
        Frame { origin, ..Frame::IDENTITY }
    }

    /// Where the frame is.
    pub fn origin(&self) -> Vec3 {
        self.origin
    }

    /// The unit x axis.
    pub fn x(&self) -> Vec3 {
        self.x
    }

    /// The unit y axis.
    pub fn y(&self) -> Vec3 {
        self.y
    }

    /// The unit z axis.
    pub fn z(&self) -> Vec3 {
        self.z
    }

    /// The point with these coordinates in the frame.
    #[inline]
    pub fn to_world(&self, local: Vec3) -> Vec3 {
        self.origin + self.vector_to_world(local)
    }

    /// A point's coordinates in the frame.
    #[inline]
    pub fn to_local(&self, world: Vec3) -> Vec3 {
        self.vector_to_local(world - self.origin)
    }

    /// The direction with these components along the frame's axes.
    #[inline]
    pub fn vector_to_world(&self, local: Vec3) -> Vec3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// A direction's components along the frame's axes.
    #[inline]
    pub fn vector_to_local(&self, world: Vec3) -> Vec3 {
        Vec3::new(self.x.dot(world), self.y.dot(world), self.z.dot(world))
    }

    /// Where a frame that is given in this one's coordinates is in the world.
    ///
    /// ```
    /// use cellform_kernel::{Frame, Vec3};
    ///
    /// let wall = Frame::new(Vec3::X * 10.0, Vec3::X, Vec3::Y)?;
    /// let hole = wall.compose(&Frame::at(Vec3::new(3.0, 4.0, 0.0)));
    /// assert_eq!((hole.origin(), hole.z()), (Vec3::new(10.0, 3.0, 4.0), Vec3::X));
    /// assert_eq!(wall.inverse().compose(&hole), Frame::at(Vec3::new(3.0, 4.0, 0.0)));
    /// # Ok::<(), cellform_kernel::ShapeError>(())
    /// ```
    #[must_use]
    pub fn compose(&self, inner: &Frame) -> Frame {
        // Squaring the axes again keeps a long chain of frames from drifting.
        let Frame { origin, x, z, .. } = self.frame_to_world(inner);
        let z = z.normalize();
        let y = z.cross(x).normalize();
        Frame { origin, x: y.cross(z), y, z }
    }

    /// The world, in this frame's coordinates.
    #[must_use]
    pub fn inverse(&self) -> Frame {
        self.frame_to_local(&Frame::IDENTITY)
    }

    /// Some frame about a unit axis.
    pub(crate) fn about(origin: Vec3, z: Vec3) -> Frame {
        let (x, y) = z.any_orthonormal_pair();
        Frame { origin, x, y, z }
    }

    /// From unit vectors that are already perpendicular.
    pub(crate) fn from_xy(origin: Vec3, x: Vec3, y: Vec3) -> Frame {
        Frame { origin, x, y, z: x.cross(y) }
    }

    /// Turned half way round its x axis.
    pub(crate) fn upside_down(&self) -> Frame {
        Frame { y: -self.y, z: -self.z, ..*self }
    }

    pub(crate) fn moved_to(&self, origin: Vec3) -> Frame {
        Frame { origin, ..*self }
    }

    pub(crate) fn frame_to_local(&self, world: &Frame) -> Frame {
        let [x, y, z] = [world.x, world.y, world.z].map(|axis| self.vector_to_local(axis));
        Frame { origin: self.to_local(world.origin), x, y, z }
    }

    pub(crate) fn frame_to_world(&self, local: &Frame) -> Frame {
        let [x, y, z] = [local.x, local.y, local.z].map(|axis| self.vector_to_world(axis));
        Frame { origin: self.to_world(local.origin), x, y, z }
    }

    /// The unit vector at this angle about z.
    pub(crate) fn radial(&self, angle: f64) -> Vec3 {
        let (sin, cos) = sin_cos(angle);
        self.x * cos + self.y * sin
    }

    /// The angle of a point about z.
    pub(crate) fn azimuth(&self, point: Vec3) -> f64 {
        let offset = point - self.origin;
        atan2(offset.dot(self.y), offset.dot(self.x))
    }

    /// The part of a vector that is perpendicular to z.
    #[inline]
    pub(crate) fn across(&self, vector: Vec3) -> Vec3 {
        self.x * vector.dot(self.x) + self.y * vector.dot(self.y)
    }

    /// The point of the z axis nearest to `point`.
    pub(crate) fn foot_on_axis(&self, point: Vec3) -> Vec3 {
        self.origin + self.z * (point - self.origin).dot(self.z)
    }
}
