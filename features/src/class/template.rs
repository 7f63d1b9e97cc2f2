//! One shape of a class: expressions that give a kernel solid.

use cellform_kernel::{
    Body, BodyFace, Frame, MAX_COORDINATE, Nature, ProfilePoint, RESOLUTION, Shape, ShapeError, Side, Solid,
    SurfaceGeometry, Vec3,
};
use cellform_solver::{Expr, Placement, Pose};

use super::Class;
use super::faces::CORNERS;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::keywords::ShapeKind;
use crate::read::{Located, Number, ShapeDef};

/// The frame with the pose's x and z, which for a mirrored pose reverses y.
pub(crate) fn frame_of(pose: &Pose) -> Result<Frame, ShapeError> {
    Frame::new(pose.origin, pose.z, pose.x)
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub kind: ShapeKind,
    pub dimensions: Vec<Expr>,
    pub corner_radius: Option<Expr>,
    pub profile: Vec<[Expr; 3]>,
    /// Of an imported shape.
    pub body: Option<Body>,
    /// Within the feature.
    pub placement: Placement,
    /// The placement's axes, if they depend on nothing.
    pub turn: Option<[Vec3; 3]>,
    /// Its line in the class.
    pub at: Location,
}

/// An axis this close to world x takes world y for its default x axis.
const NEARLY_X: f64 = 0.9;

pub(crate) fn evaluate_vector(expressions: &[Expr; 3], values: &[f64]) -> Vec3 {
    Vec3::from(expressions.each_ref().map(|expression| expression.evaluate(values)))
}

fn turn(placement: &Placement, values: &[f64]) -> Result<[Vec3; 3], ShapeError> {
    let axis = evaluate_vector(&placement.axis, values);
    let default = if axis.normalize_or_zero().x.abs() < NEARLY_X { Vec3::X } else { Vec3::Y };
    let frame = Frame::new(
        Vec3::ZERO,
        axis,
        placement.x_axis.as_ref().map_or(default, |x| evaluate_vector(x, values)),
    )?;
    let (sin, cos) = placement.angle.evaluate(values).to_radians().sin_cos();
    Ok([frame.x() * cos + frame.y() * sin, frame.y() * cos - frame.x() * sin, frame.z()])
}

impl Template {
    pub(super) fn new(
        class: &Class,
        def: &ShapeDef,
        profile: Vec<[Expr; 3]>,
        first: usize,
    ) -> Result<Template> {
        let bind = |number: &Number| class.bind(number, first, &def.at);
        let bind_vector = |vector: &Option<Located<[Number; 3]>>| {
            vector.as_ref().map(|vector| class.bind_vector(&vector.value, first, &vector.at)).transpose()
        };
        let default = Placement::default();
        let placement = Placement {
            at: bind_vector(&def.placement.at)?.unwrap_or(default.at),
            axis: bind_vector(&def.placement.axis)?.unwrap_or(default.axis),
            x_axis: bind_vector(&def.placement.x_axis)?,
            angle: def.placement.angle.as_ref().map_or(Ok(default.angle), |angle| bind(&angle.value))?,
        };
        let turning =
            placement.axis.iter().chain(placement.x_axis.iter().flatten()).chain([&placement.angle]);
        let constant = { turning }.all(|expression| expression.as_number().is_some());
        let turn = constant.then(|| turn(&placement, &[])).transpose();
        Ok(Template {
            kind: def.kind,
            dimensions: def.dimensions.iter().map(bind).collect::<Result<_>>()?,
            corner_radius: def.corner_radius.as_ref().map(bind).transpose()?,
            profile,
            body: def.imported.as_ref().map(|solid| solid.body().clone()),
            turn: turn.map_err(|cause| Error::new(ErrorKind::Value, cause.to_string()).at(&def.at))?,
            placement,
            at: def.at.clone(),
        })
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let Placement { at, axis, x_axis, angle } = &self.placement;
        let sizes = self.dimensions.iter().chain(&self.corner_radius).chain(self.profile.iter().flatten());
        sizes.chain(at).chain(axis).chain(x_axis.iter().flatten()).chain([angle])
    }

    /// The shape in its own frame, not yet validated.
    pub(crate) fn shape(&self, values: &[f64]) -> Shape {
        let size = |index: usize| self.dimensions[index].evaluate(values);
        let point = |point: &[Expr; 3]| {
            let [x, y, bulge] = evaluate_vector(point, values).into();
            ProfilePoint { x, y, bulge }
        };
        match self.kind {
            ShapeKind::Block => Shape::Block { length: size(0), width: size(1), height: size(2) },
            ShapeKind::Cylinder => Shape::Cylinder { radius: size(0), height: size(1) },
            ShapeKind::Cone => Shape::Cone { radius: size(0), top_radius: size(1), height: size(2) },
            ShapeKind::Sphere => Shape::Sphere { radius: size(0) },
            ShapeKind::Torus => Shape::Torus { major_radius: size(0), minor_radius: size(1) },
            ShapeKind::Prism => {
                Shape::Prism { profile: self.profile.iter().map(point).collect(), height: size(0) }
            }
            // Until it has a file, an import is an outline with no points.
            ShapeKind::Revolve | ShapeKind::Import => match &self.body {
                Some(body) => Shape::Body(body.clone()),
                None => Shape::Revolve { profile: self.profile.iter().map(point).collect() },
            },
        }
    }

    /// A face of an imported shape.
    pub(crate) fn body_face(&self, face: usize) -> Option<BodyFace<'_>> {
        self.body.as_ref()?.face(face)
    }

    /// Where the shape lies, in a feature that lies at `feature`.
    pub(crate) fn pose(&self, values: &[f64], feature: &Pose) -> Result<Pose, ShapeError> {
        let turn = self.turn.map_or_else(|| turn(&self.placement, values), Ok)?;
        let origin = feature.point(evaluate_vector(&self.placement.at, values));
        let [x, y, z] = turn.map(|axis| feature.direction(axis));
        Ok(Pose { origin, x, y, z })
    }

    pub(crate) fn solid(
        &self,
        values: &[f64],
        feature: &Pose,
        mirrored: bool,
        nature: Nature,
    ) -> Result<Solid, String> {
        let mut shape = self.shape(values);
        shape.validate().map_err(|cause| cause.to_string())?;
        let mut pose = self.pose(values, feature).map_err(|cause| cause.to_string())?;
        if pose.origin.abs().max_element() > MAX_COORDINATE {
            return Err(format!("it lies over {MAX_COORDINATE} mm from the origin"));
        }
        // The kernel's frames are right-handed, so a mirror image reverses y and takes the shape along.
        match &mut shape {
            Shape::Block { width, .. } if mirrored => pose.origin += pose.y * *width,
            Shape::Body(body) if mirrored => *body = body.mirrored().map_err(|cause| cause.to_string())?,
            Shape::Prism { profile, .. } if mirrored => {
                profile.iter_mut().for_each(|point| (point.y, point.bulge) = (-point.y, -point.bulge));
            }
            _ => {}
        }
        if let (Some(radius), Shape::Block { length, width, height }) = (&self.corner_radius, &shape) {
            shape = rounded_block([*length, *width, *height], radius.evaluate(values))?;
        }
        Ok(Solid::new(shape, frame_of(&pose).map_err(|cause| cause.to_string())?, nature))
    }
}

fn rounded_block([length, width, height]: [f64; 3], radius: f64) -> Result<Shape, String> {
    let most = length.min(width) / 2.0;
    if !(0.0..=most + RESOLUTION).contains(&radius) {
        return Err(format!("corner_radius is {radius}, but must be from 0 to {most}"));
    }
    if radius < RESOLUTION {
        return Ok(Shape::Block { length, width, height });
    }
    let r = radius.min(most);
    let quarter = std::f64::consts::SQRT_2 - 1.0;
    let corners = [
        [r, 0.0, 0.0],
        [length - r, 0.0, quarter],
        [length, r, 0.0],
        [length, width - r, quarter],
        [length - r, width, 0.0],
        [r, width, quarter],
        [0.0, width - r, 0.0],
        [0.0, r, quarter],
    ];
    Ok(Shape::Prism { profile: corners.map(|[x, y, bulge]| ProfilePoint { x, y, bulge }).into(), height })
}

/// The block's own number for a face of the solid that was made from it.
pub(super) fn block_face(shape: &Shape, face: usize, mirrored: bool) -> Option<usize> {
    const OF_ROUNDED: [usize; 10] = [2, CORNERS, 1, CORNERS, 3, CORNERS, 0, CORNERS, 4, 5];
    match if matches!(shape, Shape::Prism { .. }) {
        OF_ROUNDED.get(face).copied()?
    } else {
        (face < CORNERS).then_some(face)?
    } {
        2 if mirrored => Some(3),
        3 if mirrored => Some(2),
        number => Some(number),
    }
}

/// Twice the signed area inside an outline, positive counter-clockwise.
pub(crate) fn winding(profile: &[ProfilePoint]) -> f64 {
    let side = |(a, b): (&ProfilePoint, &ProfilePoint)| {
        let sweep = 4.0 * a.bulge.atan();
        let chord_squared = (b.x - a.x).powi(2) + (b.y - a.y).powi(2);
        let segment = chord_squared * (sweep - sweep.sin()) / (4.0 * (sweep / 2.0).sin().powi(2));
        a.x * b.y - a.y * b.x + if a.bulge == 0.0 { 0.0 } else { segment }
    };
    profile.iter().zip(profile.iter().cycle().skip(1)).map(side).sum()
}

/// As [`outward_plane`].
pub(crate) fn body_plane(face: BodyFace) -> Option<(Vec3, Vec3)> {
    let SurfaceGeometry::Plane { frame } = face.surface() else { return None };
    Some((frame.origin(), if face.inside() == Side::Back { frame.z() } else { -frame.z() }))
}

/// A point and the outward normal of a flat face, in the shape's own frame.
pub(crate) fn outward_plane(shape: &Shape, face: usize) -> Option<(Vec3, Vec3)> {
    let cap =
        |is_top: bool, height: f64| if is_top { (Vec3::Z * height, Vec3::Z) } else { (Vec3::ZERO, -Vec3::Z) };
    let straight = |profile: &[ProfilePoint]| {
        let (a, b) = (profile.get(face)?, profile[(face + 1) % profile.len()]);
        let normal = Vec3::new(b.y - a.y, a.x - b.x, 0.0).try_normalize()? * winding(profile).signum();
        (a.bulge == 0.0).then_some((Vec3::new(a.x, a.y, 0.0), normal, (b.y - a.y).abs()))
    };
    match shape {
        Shape::Block { length, width, height } => {
            let (axis, size) = (*Vec3::AXES.get(face / 2)?, [length, width, height][face / 2]);
            Some(if face % 2 == 1 { (axis * *size, axis) } else { (Vec3::ZERO, -axis) })
        }
        Shape::Cylinder { height, .. } | Shape::Cone { height, .. } if face > 0 => {
            Some(cap(face == 2, *height))
        }
        Shape::Body(body) => body_plane(body.face(face)?),
        Shape::Prism { profile, height } if face >= profile.len() => Some(cap(face > profile.len(), *height)),
        Shape::Prism { profile, .. } => straight(profile).map(|(point, normal, _)| (point, normal)),
        Shape::Revolve { profile } => {
            let (point, normal, rise) = straight(profile)?;
            (rise < RESOLUTION).then_some((Vec3::Z * point.y, Vec3::Z * normal.y.signum()))
        }
        _ => None,
    }
}
