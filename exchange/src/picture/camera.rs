//! A parallel projection.

use cellform_kernel::Vec3;
use glam::{DMat3, DVec2};

/// The share of the picture's width or height that is filled.
const FILL: f64 = 0.86;

/// Maps the world to samples: x to the right, y down and z away from the eye, all at one scale.
pub struct Camera {
    pub size: [usize; 2],
    rotation: DMat3,
    centre: Vec3,
    scale: f64,
}

impl Camera {
    /// `view` is the azimuth and the elevation of the eye, in degrees.
    pub fn fit(points: impl Iterator<Item = Vec3>, view: [f64; 2], size: [usize; 2]) -> Camera {
        let [around, above] = view.map(|degrees| DVec2::from_angle(degrees.to_radians()));
        let (right, away) = (around.perp().extend(0.0), -(around * above.x).extend(above.y));
        let rotation = DMat3::from_cols(right, away.cross(right), away).transpose();
        let (low, high) = (points.map(|point| rotation * point))
            .fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(low, high), point| {
                (low.min(point), high.max(point))
            });
        let scale =
            FILL * (DVec2::from_array(size.map(|side| side as f64)) / (high - low).truncate()).min_element();
        Camera { size, rotation, centre: low.midpoint(high), scale }
    }

    pub fn project(&self, point: Vec3) -> glam::Vec3 {
        let middle = DVec2::from_array(self.size.map(|side| 0.5 * side as f64)).extend(0.0);
        ((self.rotation * point - self.centre) * self.scale + middle).as_vec3()
    }

    pub fn turn(&self, direction: Vec3) -> glam::Vec3 {
        (self.rotation * direction).as_vec3()
    }
}
