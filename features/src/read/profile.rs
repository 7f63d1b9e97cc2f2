//! Profiles, paths and the sections of lofts, as they are written.

use cellform_kernel::NurbsCurve;

use super::value::{Field, Fields, Number};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::names::alike;

/// The place of a number in [`Profile::numbers`].
pub(crate) type Slot = usize;

/// A curve from a drawing, which no number changes.
#[derive(Clone, Debug)]
pub(crate) struct FixedCurve(pub NurbsCurve);

impl PartialEq for FixedCurve {
    fn eq(&self, other: &FixedCurve) -> bool {
        self.0.points().eq(other.0.points()) && self.0.knots() == other.0.knots()
    }
}

/// How the side that leaves a point runs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Way {
    #[default]
    Straight,
    /// Straight in a direction, and perhaps for a length.
    Heading {
        angle: Slot,
        length: Option<Slot>,
    },
    /// In a path, this is the point's z instead.
    Bulge(Slot),
    Radius {
        radius: Slot,
        is_large: bool,
    },
    About {
        centre: [Slot; 2],
        radii: Option<[Slot; 2]>,
        is_clockwise: bool,
    },
    Through(Vec<Slot>),
    Tangent,
    Spline(Vec<[Slot; 2]>),
    Fixed(FixedCurve),
}

/// What takes the place of a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Corner {
    Round(Slot),
    Bevel(Slot),
}

/// A point or a circle, and the side that leaves it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stop {
    /// Of the point, or of the circle's centre. What is missing follows from the side before.
    pub at: [Option<Slot>; 3],
    /// The radius of a circle, negative if the outline passes round it clockwise.
    pub circle: Option<Slot>,
    pub corner: Option<Corner>,
    pub way: Way,
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Loop {
    pub stops: Vec<Stop>,
    /// The coordinate that changes its sign in the other half.
    pub mirror: Option<usize>,
    /// Of a hole: for the sides that have none of their own.
    pub name: Option<String>,
}

/// An outer loop and its holes.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Section {
    pub loops: Vec<Loop>,
    /// Only in a loft.
    pub level: Option<Slot>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Profile {
    pub numbers: Vec<Number>,
    /// Empty for a plain list of points, whose numbers are x, y and bulge in turn.
    pub sections: Vec<Section>,
}

fn has_key(field: Field, keys: &[&str]) -> bool {
    field.is_table()
        && field.entries().is_ok_and(|own| own.iter().any(|own| keys.iter().any(|key| alike(own.key, key))))
}

/// Whether a value is meant as a profile, and not as a number.
pub(super) fn is_profile(field: Field) -> bool {
    field.is_array()
        || has_key(field, &["file", "circle", "ellipse", "spline"])
        || field.items().iter().any(|&item| has_key(item, &["profile"]))
}

fn plain_point(corner: Field) -> Result<[Number; 3]> {
    let mut numbers = if corner.is_array() { corner.list(|item| Ok(item.number()?.value))? } else { vec![] };
    if numbers.len() == 2 {
        numbers.push(Number::Literal(0.0));
    }
    let complaint = "must be a number, or for a profile a list of [x, y] or [x, y, bulge]";
    numbers.try_into().map_err(|_| corner.error(ErrorKind::Syntax, complaint))
}

impl Profile {
    pub(super) fn read(field: Field) -> Result<Profile> {
        let (items, mut profile) = (field.items(), Profile::default());
        if items.len() > limits::PROFILE_POINTS {
            return Err(
                field.error(ErrorKind::Limit, &format!("may have at most {} points", limits::PROFILE_POINTS))
            );
        }
        if !items.iter().any(Field::is_table) {
            profile.numbers = field.list(plain_point)?.concat();
            if items.len() < 2 {
                return Err(field.error(ErrorKind::Value, "needs at least two points to enclose an area"));
            }
        } else if items.iter().any(|&item| has_key(item, &["profile"])) {
            for item in items {
                let mut fields = item.table()?;
                let level = Some(fields.required("z", |field| profile.length(field))?);
                let loops = fields.required("profile", |field| profile.loops(field))?;
                fields.finish()?;
                profile.sections.push(Section { loops, level });
            }
        } else {
            let loops = profile.loops(field)?;
            profile.sections.push(Section { loops, level: None });
        }
        match profile
            .sections
            .iter()
            .flat_map(|section| &section.loops)
            .map(|each| each.stops.len())
            .sum::<usize>()
        {
            count if count > limits::PROFILE_POINTS => {
                Err(field
                    .error(ErrorKind::Limit, &format!("may have at most {} points", limits::PROFILE_POINTS)))
            }
            _ => Ok(profile),
        }
    }

    /// The points of a plain list.
    pub(crate) fn plain_points(&self) -> Option<&[[Number; 3]]> {
        self.sections.is_empty().then(|| self.numbers.as_chunks().0)
    }

    /// Equal formulas get one slot, so that a side between them is seen to be level or upright.
    pub(super) fn slot(&mut self, number: Number) -> Slot {
        let same = number.literal().is_none().then(|| self.numbers.iter().position(|known| *known == number));
        same.flatten().unwrap_or_else(|| {
            self.numbers.push(number);
            self.numbers.len() - 1
        })
    }

    fn length(&mut self, field: Field) -> Result<Slot> {
        Ok(self.slot(field.length()?.value))
    }

    fn pair(&mut self, field: Field) -> Result<[Slot; 2]> {
        field.exactly(|item| self.length(item))
    }

    /// Two numbers, or in a path three.
    fn point(&mut self, field: Field) -> Result<Vec<Slot>> {
        if field.items().len() == 3 {
            field.list(|item| self.length(item))
        } else {
            self.pair(field).map(Vec::from)
        }
    }

    fn loops(&mut self, field: Field) -> Result<Vec<Loop>> {
        if has_key(field, &["file"]) {
            return self.read_drawing(field);
        }
        let (holes, own): (Vec<Field>, Vec<Field>) =
            field.items().into_iter().partition(|&item| has_key(item, &["hole"]));
        let mut loops = vec![self.read_loop(field, own)?];
        for hole in holes {
            let mut fields = hole.table()?;
            let name = fields.optional("name", Field::string)?;
            loops.push(Loop {
                name,
                ..fields.required("hole", |field| self.read_loop(field, field.items()))?
            });
            fields.finish()?;
        }
        Ok(loops)
    }

    fn read_loop(&mut self, whole: Field, mut items: Vec<Field>) -> Result<Loop> {
        let mut mirror = None;
        if let Some(last) = items.pop_if(|last| has_key(*last, &["mirror"])) {
            let mut fields = last.table()?;
            mirror = Some(fields.required("mirror", |field| field.choice(&[("x", 1), ("y", 0)]))?);
            fields.finish()?;
        }
        let stops: Vec<Stop> = items.into_iter().map(|item| self.stop(item)).collect::<Result<_>>()?;
        if stops.is_empty() {
            return Err(whole.error(ErrorKind::Value, "needs at least two points to enclose an area"));
        }
        Ok(Loop { stops, mirror, name: None })
    }

    fn stop(&mut self, field: Field) -> Result<Stop> {
        if !field.is_table() {
            let [x, y, third] = plain_point(field)?;
            let way =
                if third == Number::Literal(0.0) { Way::Straight } else { Way::Bulge(self.slot(third)) };
            return Ok(Stop { at: [Some(self.slot(x)), Some(self.slot(y)), None], way, ..Stop::default() });
        }
        let mut fields = field.table()?;
        let refuse = |complaint: &str| Err(field.error(ErrorKind::Syntax, complaint));
        let mut stop = Stop { name: fields.optional("name", Field::string)?, ..Stop::default() };
        stop.circle = fields.optional("circle", |field| self.length(field))?;
        let mut centre = fields.optional("center", |field| self.pair(field))?;
        let own_centre = centre.take_if(|_| stop.circle.is_some()).map(Vec::from);
        let at = fields.optional("at", |field| self.point(field))?;
        let single = [
            fields.optional("x", |field| self.length(field))?,
            fields.optional("y", |field| self.length(field))?,
        ];
        stop.at = match (at, own_centre) {
            (None, None) => [single[0], single[1], None],
            (Some(at), None) | (None, Some(at)) if single == [None; 2] => {
                [0, 1, 2].map(|axis| at.get(axis).copied())
            }
            _ => return refuse("has a point whose place is given twice"),
        };
        let round = fields.optional("round", |field| self.length(field))?.map(Corner::Round);
        let bevel = fields.optional("bevel", |field| self.length(field))?.map(Corner::Bevel);
        stop.corner = round.or(bevel);
        let mut ways = self.ways(&mut fields, centre)?;
        fields.finish()?;
        stop.way = ways.pop().unwrap_or_default();
        if !ways.is_empty() || round.and(bevel).is_some() {
            return refuse("has a point with two ways to go on, or with both `round` and `bevel`");
        }
        if stop.circle.is_some()
            && (stop.corner.is_some() || !matches!(stop.way, Way::Straight | Way::Heading { .. }))
        {
            return refuse("has a `circle` with a corner or an arc; only a straight line can leave one");
        }
        Ok(stop)
    }

    /// All that a table says about the side that leaves it.
    fn ways(&mut self, fields: &mut Fields, centre: Option<[Slot; 2]>) -> Result<Vec<Way>> {
        let mut ways = Vec::new();
        if let Some(angle) = fields.optional("angle", |field| Ok(self.slot(field.angle()?.value)))? {
            ways.push(Way::Heading { angle, length: fields.optional("length", |field| self.length(field))? });
        }
        ways.extend(fields.optional("bulge", |field| Ok(Way::Bulge(self.slot(field.number()?.value))))?);
        if let Some(radius) = fields.optional("radius", |field| self.length(field))? {
            ways.push(Way::Radius {
                radius,
                is_large: fields.optional("large", Field::flag)?.unwrap_or(false),
            });
        }
        let radii = fields.optional("ellipse", |field| self.pair(field))?;
        if centre.or(radii).is_some() {
            let centre = centre.unwrap_or_else(|| [self.slot(Number::Literal(0.0)); 2]);
            ways.push(Way::About {
                centre,
                radii,
                is_clockwise: fields.optional("clockwise", Field::flag)?.unwrap_or(false),
            });
        }
        ways.extend(fields.optional("through", |field| self.point(field).map(Way::Through))?);
        ways.extend(
            fields.optional("tangent", Field::flag)?.filter(|&is_tangent| is_tangent).map(|_| Way::Tangent),
        );
        ways.extend(
            fields.optional("spline", |field| field.list(|point| self.pair(point)).map(Way::Spline))?,
        );
        Ok(ways)
    }
}
