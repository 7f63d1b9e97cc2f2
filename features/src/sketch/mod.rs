//! Works out the tangents, corners and mirror images of a profile.
//!
//! The result is a list of points and bulges, as a plain profile is. Each is an expression over the instance's
//! numbers, so a face that comes from a construction can be attached to like any other.

mod outline;
mod stroke;
mod term;

use std::ops::Range;

use cellform_kernel::{ProfilePoint, Vec3};
use cellform_shapes::{Bend, Course, Segment, Waypoint};
use cellform_solver::{Expr, Variable};

use self::outline::Pen;
pub(crate) use self::term::{Program, Step};
use crate::class::evaluate_vector;
use crate::read::{Corner, FixedCurve, Profile, Section, Stop, Way};

/// In millimetres. How much the ends of an arc may differ in their distance from its centre.
const SAME_RADIUS: f64 = 1e-3;

/// A side that is neither a line nor an arc.
#[derive(Clone, Debug)]
enum Curve {
    Ellipse { centre: [Expr; 2], radii: [Expr; 2], is_clockwise: bool },
    Spline(Vec<[Expr; 2]>),
    Fixed(FixedCurve),
}

/// An outer loop and its holes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    /// The corners of all loops, each with the bulge of the side that leaves it. That of a curve is one.
    pub points: Vec<[Expr; 3]>,
    /// Of each side. Empty for a plain list of points.
    pub names: Vec<String>,
    /// Where each hole starts among the points.
    holes: Vec<usize>,
    curves: Vec<(usize, Curve)>,
    /// Only in a loft.
    pub level: Option<Expr>,
}

/// A point of a path.
#[derive(Clone, Debug)]
pub(crate) struct PathPoint {
    pub at: [Expr; 3],
    pub radius: Option<Expr>,
    pub through: Option<[Expr; 3]>,
}

fn draw(section: &Section, numbers: &[Expr], program: &Program) -> Result<Sketch, String> {
    let numbers: Vec<_> = numbers.iter().map(|number| program.term(number.clone())).collect();
    let mut sketch = Sketch { level: section.level.map(|slot| numbers[slot].expr()), ..Sketch::default() };
    for (place, own) in section.loops.iter().enumerate() {
        sketch.holes.extend((place > 0).then_some(sketch.points.len()));
        let prefix = if place > 0 { format!("hole{place}_") } else { String::new() };
        for (side, name) in (Pen { program, numbers: &numbers, own, prefix }).sides()? {
            let ([x, y], bulge) =
                (side.ends[0].exprs(), side.bulge().map_or(Expr::from(1.0), |bulge| bulge.expr()));
            let curve = match side.course {
                stroke::Course::Bulge(_) => None,
                stroke::Course::Ellipse { centre, radii, is_clockwise } => {
                    Some(Curve::Ellipse { centre: centre.exprs(), radii: radii.exprs(), is_clockwise })
                }
                stroke::Course::Spline(points) => {
                    Some(Curve::Spline(points.into_iter().map(|point| point.exprs()).collect()))
                }
                stroke::Course::Fixed(curve) => Some(Curve::Fixed(curve)),
            };
            sketch.curves.extend(curve.map(|curve| (sketch.points.len(), curve)));
            sketch.points.push([x, y, bulge]);
            sketch.names.push(name);
        }
    }
    Ok(sketch)
}

impl Profile {
    /// One for each section. `numbers` stand for its own. Fails with a clause that follows its name.
    pub(crate) fn sketches(&self, numbers: &[Expr], program: &Program) -> Result<Vec<Sketch>, String> {
        match self.plain_points() {
            Some(_) => Ok(vec![Sketch { points: numbers.as_chunks().0.to_vec(), ..Sketch::default() }]),
            None => self.sections.iter().map(|section| draw(section, numbers, program)).collect(),
        }
    }

    /// Its first section, for the sake of the names. Empty if it cannot be drawn.
    pub(crate) fn rough_sketch(&self) -> Sketch {
        let unknown = |(slot, number): (usize, &crate::read::Number)| {
            number.literal().map_or(Variable::new(slot).into(), Expr::from)
        };
        let numbers: Vec<Expr> = self.numbers.iter().enumerate().map(unknown).collect();
        self.sketches(&numbers, &Program::new(numbers.len())).into_iter().flatten().next().unwrap_or_default()
    }

    /// As a path, where the third number of a point is its z.
    pub(crate) fn path(&self, numbers: &[Expr]) -> Result<Vec<PathPoint>, String> {
        let stops = match &self.sections[..] {
            [] => {
                return Ok(numbers
                    .as_chunks()
                    .0
                    .iter()
                    .map(|at| PathPoint { at: at.clone(), radius: None, through: None })
                    .collect());
            }
            [Section { loops, level: None }] if loops.len() == 1 && loops[0].mirror.is_none() => {
                &loops[0].stops[..]
            }
            _ => &[],
        };
        let number = |slot: Option<usize>| slot.map_or(Expr::default(), |slot| numbers[slot].clone());
        let point = |stop: &Stop| {
            let (z, through) = match &stop.way {
                Way::Straight => (stop.at[2], None),
                &Way::Bulge(z) if stop.at[2].is_none() => (Some(z), None),
                Way::Through(point) => {
                    (stop.at[2], Some([0, 1, 2].map(|axis| number(point.get(axis).copied()))))
                }
                _ => return None,
            };
            let radius = match stop.corner {
                Some(Corner::Round(radius)) if through.is_none() => Some(number(Some(radius))),
                None if stop.circle.is_none() && stop.name.is_none() => None,
                _ => return None,
            };
            Some(PathPoint { at: [Some(stop.at[0]?), Some(stop.at[1]?), z].map(number), radius, through })
        };
        let points = stops.iter().map(point).collect::<Option<Vec<_>>>().filter(|points| points.len() > 1);
        points.ok_or(
            "must list two or more points, each [x, y, z] or a table of `at` with `round` or `through`"
                .into(),
        )
    }
}

impl PathPoint {
    pub(crate) fn waypoint(&self, values: &[f64], bend_radius: f64) -> Waypoint {
        let bend = match (&self.through, &self.radius) {
            (Some(through), _) => Bend::Through(evaluate_vector(through, values)),
            (None, radius) => {
                Bend::Radius(radius.as_ref().map_or(bend_radius, |radius| radius.evaluate(values)))
            }
        };
        Waypoint { at: evaluate_vector(&self.at, values), bend }
    }
}

impl Sketch {
    /// Whether the kernel's own prisms and revolves can have it.
    pub(crate) fn is_primitive(&self) -> bool {
        self.holes.is_empty() && self.curves.is_empty()
    }

    pub(crate) fn is_curve(&self, side: usize) -> bool {
        self.curves.iter().any(|(own, _)| *own == side)
    }

    /// The sides of the loop that has a side.
    pub(crate) fn loop_of(&self, side: usize) -> Range<usize> {
        let later = self.holes.partition_point(|&start| start <= side);
        later.checked_sub(1).map_or(0, |hole| self.holes[hole])
            ..self.holes.get(later).copied().unwrap_or(self.points.len())
    }

    /// The point at which a side ends.
    pub(crate) fn next(&self, side: usize) -> usize {
        Some(side + 1).filter(|next| self.loop_of(side).contains(next)).unwrap_or(self.loop_of(side).start)
    }

    pub(crate) fn name(&self, side: usize) -> String {
        self.names.get(side).cloned().unwrap_or_else(|| format!("side{}", side + 1))
    }

    fn segment(&self, side: usize, values: &[f64]) -> Segment {
        let pair = |pair: &[Expr; 2]| pair.each_ref().map(|own| own.evaluate(values));
        let [x, y, bulge] = evaluate_vector(&self.points[side], values).into();
        let course = match self.curves.iter().find(|(own, _)| *own == side).map(|(_, curve)| curve) {
            None => Course::Bulge(bulge),
            Some(Curve::Ellipse { centre, radii, is_clockwise }) => {
                Course::Ellipse { centre: pair(centre), radii: pair(radii), is_clockwise: *is_clockwise }
            }
            Some(Curve::Spline(points)) => Course::Spline(points.iter().map(pair).collect()),
            Some(Curve::Fixed(curve)) => Course::Curve(curve.0.clone()),
        };
        Segment { start: [x, y], course }
    }

    pub(crate) fn loops(&self, values: &[f64]) -> Vec<Vec<Segment>> {
        let starts = [0].into_iter().chain(self.holes.iter().copied());
        starts.map(|start| self.loop_of(start).map(|side| self.segment(side, values)).collect()).collect()
    }

    /// The loop that has a side. An arc stands for each curve, which is enough to tell which way the loop runs.
    pub(crate) fn rough_loop(&self, side: usize, values: &[f64]) -> Vec<ProfilePoint> {
        let point = |side: usize| {
            let Segment { start: [x, y], course } = self.segment(side, values);
            let through = |middle: Vec3| {
                let end = evaluate_vector(&self.points[self.next(side)], values).with_z(0.0);
                let (from, to) = (middle - Vec3::new(x, y, 0.0), end - middle);
                from.cross(to).z / (from.length() * to.length() + from.dot(to))
                    + f64::MIN_POSITIVE.sqrt().sqrt()
            };
            let bulge = match course {
                Course::Bulge(bulge) => bulge,
                Course::Ellipse { is_clockwise, .. } => 0.5 - f64::from(is_clockwise),
                Course::Spline(points) if !points.is_empty() => {
                    through(Vec3::new(points[points.len() / 2][0], points[points.len() / 2][1], 0.0))
                }
                Course::Curve(curve) => through(curve.point_at(curve.range()[0].midpoint(curve.range()[1]))),
                _ => 0.0,
            };
            ProfilePoint { x, y, bulge }
        };
        self.loop_of(side).map(point).collect()
    }
}
