//! B-spline curves and surfaces, in all the forms that the format has for their knots.

use cellform_kernel::{NurbsCurve, NurbsError, NurbsSurface, Vec3};

use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_DEGREE;
use crate::space::Units;
use crate::text::{Entity, Field};

const FORMS: [&str; 3] = ["BEZIER", "UNIFORM", "QUASI_UNIFORM"];

fn numbers(field: Field) -> Result<Vec<f64>> {
    field.list()?.map(Field::number).collect()
}

fn points(field: Field, units: Units) -> Result<Vec<Vec3>> {
    field.list()?.map(|point| units.point(point)).collect()
}

fn degree(entity: &Entity, field: Field) -> Result<usize> {
    let too_high = || entity.error(ErrorKind::Limit, format!("the spline's degree is above {MAX_DEGREE}"));
    Some(field.number()? as usize).filter(|&degree| degree <= MAX_DEGREE).ok_or_else(too_high)
}

/// `kind` is `CURVE` or `SURFACE`.
pub fn is_spline(entity: &Entity, kind: &str) -> bool {
    entity.keywords().any(|keyword| match keyword.split_once(kind) {
        Some(("B_SPLINE_", "_WITH_KNOTS")) => true,
        Some((form, "")) => form.strip_suffix('_').is_some_and(|form| FORMS.contains(&form)),
        _ => false,
    })
}

/// The knots for so many points. `listed` are their repeats and their values, where the form has such.
fn knots(entity: &Entity, listed: [Field; 2], degree: usize, points: usize) -> Result<Vec<f64>> {
    let (count, is) = (points + degree + 1, |form: &str| entity.keywords().any(|own| own.starts_with(form)));
    if entity.keywords().any(|own| own.ends_with("_WITH_KNOTS")) {
        let pairs = numbers(listed[1])?.into_iter().zip(numbers(listed[0])?);
        return Ok(pairs
            .flat_map(|(knot, times)| std::iter::repeat_n(knot, times as usize))
            .take(count + 1)
            .collect());
    }
    let knot = |index: usize| match () {
        () if is("UNIFORM") => index,
        () if is("BEZIER") => index.min(count.saturating_sub(2)).saturating_sub(1) / degree.max(1),
        () => index.max(degree).min(points),
    };
    Ok((0..count).map(|index| knot(index) as f64).collect())
}

pub fn unsound(entity: &Entity, cause: NurbsError) -> Error {
    let kind = if cause == NurbsError::TooLarge { ErrorKind::Limit } else { ErrorKind::Entity };
    entity.error(kind, format!("this spline cannot be used: {cause}"))
}

/// A B-spline curve or a polyline.
pub fn curve(curve: &Entity, units: Units) -> Result<NurbsCurve> {
    let own = |index: usize| curve.declared("B_SPLINE_CURVE", 1, index);
    let (degree, points) = if curve.keyword() == "POLYLINE" {
        (1, points(curve.field(1), units)?)
    } else if is_spline(curve, "CURVE") {
        (degree(curve, own(0))?, points(own(1), units)?)
    } else {
        return Err(curve.unexpected("a line, a conic, a polyline or a B-spline curve"));
    };
    let listed = [0, 1].map(|index| curve.declared("B_SPLINE_CURVE_WITH_KNOTS", 6, index));
    let weights =
        curve.is("RATIONAL_B_SPLINE_CURVE").then(|| numbers(curve.declared("RATIONAL_B_SPLINE_CURVE", 6, 0)));
    let knots = knots(curve, listed, degree, points.len())?;
    NurbsCurve::new(degree, knots, points, weights.transpose()?).map_err(|cause| unsound(curve, cause))
}

pub fn surface(surface: &Entity, units: Units) -> Result<NurbsSurface> {
    let own = |index: usize| surface.declared("B_SPLINE_SURFACE", 1, index);
    let degrees = [degree(surface, own(0))?, degree(surface, own(1))?];
    let rows: Vec<Vec<Vec3>> = own(2).list()?.map(|row| points(row, units)).collect::<Result<_>>()?;
    let along = |axis: usize, count: usize| {
        let listed = [axis, 2 + axis].map(|index| surface.declared("B_SPLINE_SURFACE_WITH_KNOTS", 8, index));
        knots(surface, listed, degrees[axis], count)
    };
    let knots = [along(0, rows.len())?, along(1, rows.first().map_or(0, Vec::len))?];
    let weights = || surface.declared("RATIONAL_B_SPLINE_SURFACE", 8, 0).list()?.map(numbers).collect();
    let weights = surface.is("RATIONAL_B_SPLINE_SURFACE").then(weights).transpose()?;
    NurbsSurface::new(degrees, knots, rows, weights).map_err(|cause| unsound(surface, cause))
}
