//! The `[branch]` table, which says which of several solutions a file means.

use cellform_kernel::Vec3;
use cellform_solver::{Placement, vector};

use super::entry::PlacementDef;
use super::value::{Field, Located, Number};
use crate::error::{ErrorKind, Result};

#[derive(Clone, Debug)]
pub(crate) enum Near {
    /// For a number with a stay.
    Value(f64),
    /// For a feature, group or part: its origin, and how it is turned.
    Pose(Option<Vec3>, Option<Box<Placement>>),
}

#[derive(Clone, Debug)]
pub(crate) struct BranchDef {
    /// In full.
    pub name: Located<String>,
    pub near: Near,
}

impl BranchDef {
    pub(super) fn read(field: Field) -> Result<BranchDef> {
        let name = field.located(field.key.to_owned());
        let plain = |number: &Number| {
            number
                .literal()
                .ok_or_else(|| field.error(ErrorKind::Value, "takes plain numbers under `branch`"))
        };
        if !field.is_table() {
            return Ok(BranchDef { name, near: Near::Value(plain(&field.number()?.value)?) });
        }
        let mut fields = field.table()?;
        let def = PlacementDef::read_absolute(&mut fields)?;
        fields.finish()?;
        let [at, axis, x_axis] = [def.at, def.axis, def.x_axis].map(|given| {
            given
                .map(|Located { value: [x, y, z], .. }| Ok(Vec3::new(plain(&x)?, plain(&y)?, plain(&z)?)))
                .transpose()
        });
        let (axis, x_axis) = (axis?, x_axis?);
        let angle = def.angle.map(|angle| plain(&angle.value)).transpose()?;
        let z = axis.unwrap_or(Vec3::Z).try_normalize();
        let is_across = |x: Vec3| {
            z.zip(x.try_normalize()).is_some_and(|(z, x)| z.cross(x).length() > cellform_kernel::RESOLUTION)
        };
        if z.is_none() || !x_axis.is_none_or(is_across) {
            return Err(field.error(
                ErrorKind::Value,
                "needs an `axis` and an `x_axis` that are not zero, and not parallel",
            ));
        }
        let axes = (axis.is_some() || x_axis.is_some() || angle.is_some()).then(|| Placement {
            axis: vector(z.unwrap_or(Vec3::Z)),
            x_axis: x_axis.map(|x| vector(x.normalize())),
            angle: angle.unwrap_or(0.0).into(),
            ..Placement::default()
        });
        Ok(BranchDef { name, near: Near::Pose(at?, axes.map(Box::new)) })
    }
}
