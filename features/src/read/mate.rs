//! The entries of `mate`.

use cellform_solver::Sense;

use super::parameter::strength;
use super::value::{Field, Located, Number};
use crate::error::{Result, fail};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MateKind {
    Coincident,
    Coplanar,
    Coaxial,
    Parallel,
    Perpendicular,
    Angle,
    Distance,
    Tangent,
}

const KINDS: [(&str, MateKind); 8] = [
    ("coincident", MateKind::Coincident),
    ("coplanar", MateKind::Coplanar),
    ("coaxial", MateKind::Coaxial),
    ("parallel", MateKind::Parallel),
    ("perpendicular", MateKind::Perpendicular),
    ("angle", MateKind::Angle),
    ("distance", MateKind::Distance),
    ("tangent", MateKind::Tangent),
];
const SENSES: [(&str, Sense); 3] =
    [("same", Sense::Same), ("opposite", Sense::Opposite), ("either", Sense::Either)];

#[derive(Clone, Debug)]
pub(crate) struct MateDef {
    pub kind: MateKind,
    pub own: String,
    pub to: Located<String>,
    /// The angle or the distance, and how it is written.
    pub amount: Option<(Located<Number>, String)>,
    /// The direction that an angle is counted about, which gives it a sign.
    pub about: Option<Located<String>>,
    pub sense: Option<Sense>,
    pub strength: Option<u8>,
}

impl MateDef {
    pub(super) fn read(field: Field) -> Result<MateDef> {
        let mut fields = field.table()?;
        let kind = fields.required("kind", |field| field.choice(&KINDS))?;
        let to = fields.required("to", Field::name)?;
        let usual = match kind {
            MateKind::Coincident | MateKind::Distance => Some("origin"),
            MateKind::Coplanar => None,
            MateKind::Tangent => Some("side"),
            _ => Some("axis"),
        };
        let Some(own) = fields.optional("own", Field::string)?.or(usual.map(str::to_owned)) else {
            fail!(Missing["own"], &field.at(), "a coplanar mate needs `own`, the face that it places");
        };
        let amount = match kind {
            MateKind::Angle => Some(fields.required("angle", |field| Ok((field.angle()?, field.written())))?),
            MateKind::Distance => {
                Some(fields.required("distance", |field| Ok((field.length()?, field.written())))?)
            }
            _ => None,
        };
        let about = if kind == MateKind::Angle { fields.optional("about", Field::name)? } else { None };
        let sense = match kind {
            MateKind::Coincident | MateKind::Perpendicular | MateKind::Angle => None,
            _ => fields.optional("sense", |field| field.choice(&SENSES))?,
        };
        let strength = fields.optional("strength", strength)?;
        fields.finish()?;
        Ok(MateDef { kind, own, to, amount, about, sense, strength })
    }
}
