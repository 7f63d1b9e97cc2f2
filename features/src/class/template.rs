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
use crate::sketch::{PathPoint, Sketch};

/// The frame with the pose's x and z, which for a mirrored pose reverses y.
pub(crate) fn frame_of(pose: &Pose) -> Result<Frame, ShapeError> {
    Frame::new(pose.origin, pose.z, pose.x)
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub kind: ShapeKind,
    pub dimensions: Vec<Expr>,
    pub corner_radius: Option<Expr>,
    pub draft: Option<Expr>,
    pub part_turn: Option<Expr>,
    pub profile: Sketch,
    /// Those of a loft that follow its profile.
    pub sections: Vec<Sketch>,
    pub is_smooth: bool,
    pub path: Vec<PathPoint>,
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
    /// With no profile yet.
    pub(super) fn new(class: &Class, def: &ShapeDef, first: usize) -> Result<Template> {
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
            draft: def.draft.as_ref().map(bind).transpose()?,
            part_turn: def.part_turn.as_ref().map(bind).transpose()?,
            profile: Sketch::default(),
            sections: Vec::new(),
            is_smooth: def.is_smooth,
            path: Vec::new(),
            body: def.imported.as_ref().map(|solid| solid.body().clone()),
            turn: turn.map_err(|cause| Error::new(ErrorKind::Value, cause.to_string()).at(&def.at))?,
            placement,
            at: def.at.clone(),
        })
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let Placement { at, axis, x_axis, angle } = &self.placement;
        let sizes =
            self.dimensions.iter().chain(&self.corner_radius).chain(self.profile.points.iter().flatten());
        sizes.chain(at).chain(axis).chain(x_axis.iter().flatten()).chain([angle])
    }

    /// The shape in its own frame, not yet validated. For one that is drawn, it is only a likeness.
    pub(crate) fn shape(&self, values: &[f64]) -> Shape {
        let size = |index: usize| self.dimensions[index].evaluate(values);
        match self.kind {
            ShapeKind::Block => Shape::Block { length: size(0), width: size(1), height: size(2) },
            ShapeKind::Cylinder => Shape::Cylinder { radius: size(0), height: size(1) },
            ShapeKind::Cone => Shape::Cone { radius: size(0), top_radius: size(1), height: size(2) },
            ShapeKind::Sphere => Shape::Sphere { radius: size(0) },
            ShapeKind::Torus => Shape::Torus { major_radius: size(0), minor_radius: size(1) },
            ShapeKind::Prism => Shape::Prism { profile: self.profile.rough_loop(0, values), height: size(0) },
            // Until it has a file, an import is an outline with no points.
            _ => match &self.body {
                Some(body) => Shape::Body(body.clone()),
                None => Shape::Revolve { profile: self.profile.rough_loop(0, values) },
            },
        }
    }

    /// Whether it is the same all the way round its z axis.
    pub(crate) fn is_round(&self) -> bool {
        let kinds =
            [ShapeKind::Cylinder, ShapeKind::Cone, ShapeKind::Sphere, ShapeKind::Torus, ShapeKind::Revolve];
        kinds.contains(&self.kind) && self.part_turn.is_none()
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
        Ok(Solid::new(
            self.rounded(shape, values)?,
            frame_of(&pose).map_err(|cause| cause.to_string())?,
            nature,
        ))
    }

    /// A block with its corner radius, and any other shape as it is.
    pub(super) fn rounded(&self, shape: Shape, values: &[f64]) -> Result<Shape, String> {
        match (&self.corner_radius, shape) {
            (Some(radius), Shape::Block { length, width, height }) => {
                rounded_block([length, width, height], radius.evaluate(values))
            }
            (_, shape) => Ok(shape),
        }
    }

    /// The loop that has a side, as a prism or a revolve, and the side's number there. The sign is -1 for a hole.
    fn loop_with(&self, side: usize, values: &[f64]) -> (Shape, usize, f64) {
        let (profile, first) = (self.profile.rough_loop(side, values), self.profile.loop_of(side).start);
        let shape = if self.kind == ShapeKind::Revolve {
            Shape::Revolve { profile }
        } else {
            Shape::Prism { profile, height: 1.0 }
        };
        (shape, side - first, if first == 0 { 1.0 } else { -1.0 })
    }

    /// A point and the outward normal of a flat face, in the shape's own frame.
    pub(crate) fn plane(&self, face: usize, values: &[f64]) -> Option<(Vec3, Vec3)> {
        if let Some((point, normal)) = self.end_of(face).and_then(|which| self.end_face(which)) {
            return Some((
                evaluate_vector(&point, values),
                evaluate_vector(&normal, values).try_normalize()?,
            ));
        }
        let (point, normal) = match (self.kind, face.checked_sub(self.profile.points.len())) {
            (ShapeKind::Prism | ShapeKind::Revolve, None) => {
                let (shape, side, sign) = self.loop_with(face, values);
                outward_plane(&shape, side).map(|(point, normal)| (point, normal * sign))?
            }
            (ShapeKind::Prism, Some(cap)) => outward_plane(
                &Shape::Prism { profile: vec![], height: self.dimensions[0].evaluate(values) },
                cap,
            )?,
            (ShapeKind::Block | ShapeKind::Cylinder | ShapeKind::Cone | ShapeKind::Import, _) => {
                outward_plane(&self.shape(values), face)?
            }
            _ => return None,
        };
        let Some((level, slope)) = self.lean().filter(|_| normal.z == 0.0) else {
            return Some((point, normal));
        };
        let level = level.evaluate(values) - self.placement.at[2].evaluate(values);
        Some((point.with_z(level), normal.with_z(slope.evaluate(values)).normalize()))
    }

    /// The outward normal of a profile's side. For a turned side that is not flat, it is the one in the xz plane.
    /// For an arc of a prism, it is x if the side bulges outwards and -x if it is hollow.
    pub(crate) fn outward_normal(&self, side: usize, values: &[f64]) -> Option<Vec3> {
        let (shape, side, sign) = self.loop_with(side, values);
        let normal = match shape {
            Shape::Revolve { profile } => {
                let (_, normal) = outward_plane(&Shape::Prism { profile, height: 1.0 }, side)?;
                Vec3::new(normal.x, 0.0, normal.y)
            }
            Shape::Prism { profile, .. } if profile.get(side).is_some_and(|start| start.bulge != 0.0) => {
                Vec3::X * (profile[side].bulge * winding(&profile)).signum()
            }
            shape => outward_plane(&shape, side)?.1,
        };
        Some(normal * sign)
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
fn winding(profile: &[ProfilePoint]) -> f64 {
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
fn outward_plane(shape: &Shape, face: usize) -> Option<(Vec3, Vec3)> {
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
