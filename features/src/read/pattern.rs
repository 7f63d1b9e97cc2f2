//! The `pattern` key of a feature or part.

use super::value::{Field, Located, Number};
use crate::error::{Location, Result};

/// A direction, axis or plane that a pattern follows.
#[derive(Clone, Debug)]
pub(crate) enum Guide {
    /// One of the patterned feature's own axes: 0 for x.
    OwnAxis(usize),
    /// A face, or a feature for its z axis.
    Named(Located<String>),
    /// Halfway between two parallel faces.
    Midway([Located<String>; 2]),
    /// In the coordinates that the feature is placed in.
    Given { at: [Number; 3], axis: [Number; 3] },
}

#[derive(Clone, Debug)]
pub(crate) enum PatternDef {
    Linear { count: Located<Number>, spacing: Located<Number>, along: Guide },
    Circular { count: Located<Number>, step: Option<Located<Number>>, about: Guide },
    Mirror { across: Guide, at: Location },
}

fn constant(vector: [f64; 3]) -> [Number; 3] {
    vector.map(Number::Literal)
}

fn direction(field: Field) -> Result<Guide> {
    if field.is_array() {
        return Ok(Guide::Given { at: constant([0.0; 3]), axis: field.vector()?.value });
    }
    field
        .choice(&[("x", 0), ("y", 1), ("z", 2)])
        .map(Guide::OwnAxis)
        .or_else(|_| field.name().map(Guide::Named))
}

fn axis_or_plane(field: Field) -> Result<Guide> {
    if !field.is_table() {
        return field.name().map(Guide::Named);
    }
    let mut fields = field.table()?;
    let at = fields.optional("at", Field::point)?.map_or(constant([0.0; 3]), |at| at.value);
    let axis = fields.optional("axis", Field::vector)?.map_or(constant([0.0, 0.0, 1.0]), |axis| axis.value);
    fields.finish()?;
    Ok(Guide::Given { at, axis })
}

fn mirror_plane(field: Field) -> Result<Guide> {
    if field.is_array() { field.exactly(Field::name).map(Guide::Midway) } else { axis_or_plane(field) }
}

#[derive(Clone, Copy)]
enum Kind {
    Linear,
    Grid,
    Circular,
    Mirror,
}

impl PatternDef {
    /// A grid comes back as two linear patterns.
    pub(super) fn read(field: Field) -> Result<Vec<PatternDef>> {
        let kinds = [
            ("linear", Kind::Linear),
            ("grid", Kind::Grid),
            ("circular", Kind::Circular),
            ("mirror", Kind::Mirror),
        ];
        let mut fields = field.table()?;
        let patterns = match fields.required("kind", |field| field.choice(&kinds))? {
            Kind::Linear => vec![PatternDef::Linear {
                count: fields.required("count", Field::number)?,
                spacing: fields.required("spacing", Field::length)?,
                along: fields.optional("along", direction)?.unwrap_or(Guide::OwnAxis(0)),
            }],
            Kind::Grid => {
                let counts: [_; 2] = fields.required("count", |field| field.exactly(Field::number))?;
                let spacings: [_; 2] = fields.required("spacing", |field| field.exactly(Field::length))?;
                let along = fields.optional("along", |field| field.exactly(direction))?;
                let rows = counts.into_iter().zip(spacings).zip(along.unwrap_or([0, 1].map(Guide::OwnAxis)));
                rows.map(|((count, spacing), along)| PatternDef::Linear { count, spacing, along }).collect()
            }
            Kind::Circular => vec![PatternDef::Circular {
                count: fields.required("count", Field::number)?,
                step: fields.optional("step", Field::angle)?,
                about: fields
                    .optional("about", axis_or_plane)?
                    .unwrap_or(Guide::Given { at: constant([0.0; 3]), axis: constant([0.0, 0.0, 1.0]) }),
            }],
            Kind::Mirror => {
                vec![PatternDef::Mirror { across: fields.required("across", mirror_plane)?, at: field.at() }]
            }
        };
        fields.finish()?;
        Ok(patterns)
    }

    pub(crate) fn count(&self) -> Option<&Located<Number>> {
        match self {
            PatternDef::Linear { count, .. } | PatternDef::Circular { count, .. } => Some(count),
            PatternDef::Mirror { .. } => None,
        }
    }

    pub(crate) fn at(&self) -> &Location {
        match self {
            PatternDef::Linear { count, .. } | PatternDef::Circular { count, .. } => &count.at,
            PatternDef::Mirror { at, .. } => at,
        }
    }
}
