//! Units, and the points and frames that are written in them.

use std::f64::consts::PI;

use cellform_kernel::{Frame, Vec3};

use crate::error::{ErrorKind, Result};
use crate::limits::MAX_NESTING;
use crate::text::{Entity, Field};
use crate::tolerance::ROUNDED_UNIT;

/// Millimetres and radians for each unit of a representation.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub length: f64,
    pub angle: f64,
}

const PREFIXES: [(&str, f64); 8] = [
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
];

/// In millimetres or in radians.
fn size_of(unit: &Entity, depth: usize) -> Result<f64> {
    if unit.is("SI_UNIT") {
        let prefix = unit.declared("SI_UNIT", 1, 0).word();
        let known = PREFIXES.iter().find(|known| Some(known.0) == prefix).map(|known| known.1);
        let factor = known.or(prefix.is_none().then_some(1.0));
        let factor = factor.ok_or_else(|| unit.error(ErrorKind::Entity, "the unit's prefix is not known"))?;
        return Ok(factor * if unit.declared("SI_UNIT", 1, 1).word() == Some("METRE") { 1e3 } else { 1.0 });
    }
    if !unit.is("CONVERSION_BASED_UNIT") || depth == MAX_NESTING {
        return Err(unit.unexpected("a unit that goes back to an SI unit"));
    }
    let measure = unit.declared("CONVERSION_BASED_UNIT", 1, 1).entity()?;
    let [value, base] = [0, 1].map(|index| measure.declared("MEASURE_WITH_UNIT", 0, index));
    let size = value.number()? * size_of(&base.entity()?, depth + 1)?;
    if !(size.is_finite() && size > 0.0) {
        return Err(unit.error(ErrorKind::Entity, "the unit's size is not positive"));
    }
    Ok([PI / 180.0, 25.4].into_iter().find(|exact| (size / exact - 1.0).abs() < ROUNDED_UNIT).unwrap_or(size))
}

fn triple(entity: &Entity) -> Result<Vec3> {
    let mut values = entity.field(1).list()?.map(Field::number);
    match (values.next(), values.next(), values.next()) {
        (Some(x), Some(y), Some(z)) => Ok(Vec3::new(x?, y?, z?)),
        _ => Err(entity.error(ErrorKind::Entity, "expected three coordinates")),
    }
}

/// The unit vector of a `DIRECTION` or a `VECTOR`.
pub fn direction(field: Field) -> Result<Vec3> {
    let entity = field.entity()?;
    let entity = if entity.keyword() == "VECTOR" { entity.field(1).entity_of("DIRECTION")? } else { entity };
    triple(&entity)?
        .try_normalize()
        .ok_or_else(|| entity.error(ErrorKind::Entity, "the direction has no length"))
}

impl Units {
    /// Those of a representation's context. Where it names none, they are millimetres and radians.
    pub fn of(context: &Entity) -> Result<Units> {
        let mut units = Units { length: 1.0, angle: 1.0 };
        if context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            for unit in context.declared("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0).list()? {
                let unit = unit.entity()?;
                if unit.is("LENGTH_UNIT") {
                    units.length = size_of(&unit, 0)?;
                } else if unit.is("PLANE_ANGLE_UNIT") {
                    units.angle = size_of(&unit, 0)?;
                }
            }
        }
        Ok(units)
    }

    pub fn length(self, field: Field) -> Result<f64> {
        Ok(field.number()? * self.length)
    }

    pub fn point(self, field: Field) -> Result<Vec3> {
        Ok(triple(&field.entity_of("CARTESIAN_POINT")?)? * self.length)
    }

    pub fn frame(self, field: Field) -> Result<Frame> {
        let placement = field.entity_of("AXIS2_PLACEMENT_3D")?;
        let direction = |index: usize, default: Vec3| match placement.field(index) {
            field if field.is_set() => triple(&field.entity_of("DIRECTION")?),
            _ => Ok(default),
        };
        let (origin, axis, x) =
            (self.point(placement.field(1))?, direction(2, Vec3::Z)?, direction(3, Vec3::X)?);
        Frame::new(origin, axis, x)
            .or_else(|_| Frame::new(origin, axis, Vec3::X))
            .or_else(|_| Frame::new(origin, axis, Vec3::Y))
            .map_err(|cause| placement.error(ErrorKind::Entity, cause.to_string()))
    }
}

/// Where a frame ends up under the rigid motion that takes `from` to `to`. None if that overflows.
pub fn carried(frame: &Frame, [from, to]: [&Frame; 2]) -> Option<Frame> {
    let turned = |vector: Vec3| {
        to.x() * from.x().dot(vector) + to.y() * from.y().dot(vector) + to.z() * from.z().dot(vector)
    };
    Frame::new(to.to_world(from.to_local(frame.origin())), turned(frame.z()), turned(frame.x())).ok()
}
