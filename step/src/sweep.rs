//! Extruded and revolved curves, as exact NURBS surfaces that cover a face.

use std::f64::consts::TAU;

use cellform_kernel::{Chart, Frame, NurbsCurve, NurbsSurface, SurfaceGeometry, Vec3};

use crate::error::{ErrorKind, Result};
use crate::limits::MAX_NESTING;
use crate::space::{Units, direction};
use crate::spline::{self, unsound};
use crate::surface::Given;
use crate::text::{Entity, Field};
use crate::tolerance::{FAR_APEX, IN_PLANE};

/// The least and the greatest.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// A frame, the radii and a rising range of angles.
type Conic = (Frame, [f64; 2], [f64; 2]);

/// The curve that is swept.
struct Profile<'a> {
    basis: Entity<'a>,
    trimmed: Option<Entity<'a>>,
    is_forward: bool,
    units: Units,
}

impl<'a> Profile<'a> {
    fn new(field: Field<'a, '_>, units: Units) -> Result<Profile<'a>> {
        let mut profile = Profile { basis: field.entity()?, trimmed: None, is_forward: true, units };
        for _ in 0..MAX_NESTING {
            if profile.basis.keyword() == "TRIMMED_CURVE" {
                profile.is_forward ^= !profile.basis.field(4).flag();
                let basis = profile.basis.field(1).entity()?;
                profile.trimmed = Some(std::mem::replace(&mut profile.basis, basis));
            }
        }
        Ok(profile)
    }

    /// A point and a unit vector, if it is a line.
    fn line(&self) -> Result<Option<(Vec3, Vec3)>> {
        let read = || Ok((self.units.point(self.basis.field(1))?, direction(self.basis.field(2))?));
        (self.basis.keyword() == "LINE").then(read).transpose()
    }

    /// If it is a circle or an ellipse.
    fn conic(&self) -> Result<Option<Conic>> {
        let (basis, units) = (&self.basis, self.units);
        if !matches!(basis.keyword(), "CIRCLE" | "ELLIPSE") {
            return Ok(None);
        }
        let (frame, a) = (units.frame(basis.field(1))?, units.length(basis.field(2))?);
        let b = if basis.field(3).is_set() { units.length(basis.field(3))? } else { a };
        let Some(trimmed) = &self.trimmed else { return Ok(Some((frame, [a, b], [0.0, TAU]))) };
        let angle = |trim: Field| {
            let of_point = |point: Vec3| (frame.to_local(point).y / b).atan2(frame.to_local(point).x / a);
            let read = |value: Field| {
                value.number().map(|t| t * units.angle).or_else(|_| units.point(value).map(of_point))
            };
            trim.list()?.next().map_or_else(|| Err(trimmed.unexpected("a curve with two ends")), read)
        };
        let is_kept = trimmed.field(4).flag();
        let [start, end] = [
            angle(trimmed.field(3 - usize::from(is_kept)))?,
            angle(trimmed.field(2 + usize::from(is_kept)))?,
        ];
        Ok(Some((frame, [a, b], [start, start + TAU - (start - end).rem_euclid(TAU)])))
    }

    /// `stretch` tells how much of a line is wanted.
    fn nurbs(&self, stretch: impl FnOnce(Vec3, Vec3) -> [f64; 2]) -> Result<NurbsCurve> {
        let curve = if let Some((origin, along)) = self.line()? {
            let ends = stretch(origin, along).map(|t| origin + along * t);
            NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 1.0], ends.to_vec(), None)
        } else if let Some((frame, radii, angles)) = self.conic()? {
            NurbsCurve::arc(&frame, radii, angles)
        } else {
            Ok(spline::curve(&self.basis, self.units)?)
        };
        let curve = curve.map_err(|cause| unsound(&self.basis, cause))?;
        Ok(if self.is_forward { curve } else { curve.reversed() })
    }
}

/// A `SURFACE_OF_LINEAR_EXTRUSION`, as far as the points of its face reach.
pub fn extrusion(surface: &Entity, points: &[Vec3], units: Units) -> Result<Given> {
    let (profile, up) = (Profile::new(surface.field(1), units)?, direction(surface.field(2))?);
    let curve = profile.nurbs(|origin, along| {
        let across = along.reject_from_normalized(up);
        range(points.iter().map(|point| (*point - origin).dot(across) / across.length_squared()))
    })?;
    let [low, high] = range(points.iter().map(|point| point.dot(up)));
    let [first, last] = range(curve.points().map(|point| point.dot(up)));
    let start = curve.placed(&Frame::at(up * (low - last)));
    let swept = NurbsSurface::extruded(&start, up * (high - low + last - first));
    swept.and_then(|swept| Chart::of_nurbs(&swept)).map(Given::Free).map_err(|cause| unsound(surface, cause))
}

/// A `SURFACE_OF_REVOLUTION`, and whether the result has its normal.
pub fn revolution(surface: &Entity, points: &[Vec3], units: Units) -> Result<(Given, bool)> {
    let (profile, placement) =
        (Profile::new(surface.field(1), units)?, surface.field(2).entity_of("AXIS1_PLACEMENT")?);
    let up = if placement.field(2).is_set() { direction(placement.field(2))? } else { Vec3::Z };
    let about = |origin: Vec3| {
        let frame = Frame::new(origin, up, up.any_orthonormal_vector());
        frame.map_err(|cause| placement.error(ErrorKind::Entity, cause.to_string()))
    };
    let axis = about(units.point(placement.field(1))?)?;
    let from_axis = |point: Vec3| (point - axis.origin()).reject_from_normalized(up);
    if let Some((frame, [radius, other], [start, end])) = profile.conic()?
        && radius == other
        && frame.z().dot(up).abs() * radius + frame.z().dot(from_axis(frame.origin())).abs() <= IN_PLANE
    {
        // A whole circle may cross the axis, which the kernel's own torus allows for.
        let (sin, cos) = if profile.trimmed.is_some() { start.midpoint(end).sin_cos() } else { (0.0, 1.0) };
        let (spoke, on_arc) =
            (from_axis(frame.origin()), from_axis(frame.to_world(Vec3::new(cos, sin, 0.0) * radius)));
        let side = if spoke.length() > IN_PLANE { spoke } else { on_arc };
        let (major_radius, frame_of_torus) = (spoke.length(), about(frame.origin() - spoke)?);
        let torus = SurfaceGeometry::Torus { frame: frame_of_torus, major_radius, minor_radius: radius };
        return Ok((Given::Analytic(torus), (frame.z().dot(side.cross(up)) >= 0.0) == profile.is_forward));
    }
    let curve = profile.nurbs(|origin, along| {
        // How far the line goes from its place nearest to the axis, to reach each point's height or radius.
        let (run, rise) = (along.reject_from_normalized(up), along.dot(up));
        let waist = -from_axis(origin).dot(run) / run.length_squared();
        let place = |point: &Vec3| match rise.abs() > IN_PLANE {
            true => (*point - origin).dot(up) / rise,
            false => waist + from_axis(*point).length().copysign(0.0 - waist),
        };
        let [low, high] = range(points.iter().map(place));
        // The face may have an apex, and nothing that says so.
        let size = points.iter().map(|&point| from_axis(point).length()).fold(high - low, f64::max);
        if (waist - low).abs() < FAR_APEX * size { [low.min(waist), high.max(waist)] } else { [low, high] }
    })?;
    let swept = NurbsSurface::revolved(&curve, &axis, TAU).and_then(|swept| Chart::of_nurbs(&swept));
    Ok((Given::Free(swept.map_err(|cause| unsound(surface, cause))?), true))
}
