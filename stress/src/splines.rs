//! Prisms on random splines, and slabs under random patches, with the runner's own formulas for them.

use std::error::Error;
use std::f64::consts::TAU;

use cellform_kernel::{
    Body, BodyBuilder, CellularModel, Chart, Frame, Nature, NurbsCurve, NurbsSurface, OwnerId, Shape, Side,
    Solid, SurfaceGeometry, Vec3,
};
use fastrand::Rng;

use crate::Model;
use crate::draw::{direction, random_motion, uniform};
use crate::verify::{Failure, RELATIVE_ERROR, Tally, regions_by, require, same_regions};

/// The places and weights of Gauss's rule on the unit range, which is exact up to the fifth degree.
const RULE: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// The sides of the polygon that stands for each span of an outline.
const SIDES: u32 = 64;
/// A point this near to the boundary is not classified, as that polygon is not exact.
const DOUBT: f64 = 0.01;
const POINTS: usize = 24;

/// All are uniform cubic B-splines, in their own frame.
enum Spline {
    /// The last three control points repeat the first.
    Prism { outline: Vec<Vec3>, height: f64 },
    /// The control points are `pitch` apart, and the slab starts at the second.
    Slab { heights: Vec<Vec<f64>>, pitch: f64 },
}

/// The value and the slope, for a parameter that runs from zero by one for each span.
fn cubic(controls: &[Vec3], t: f64) -> (Vec3, Vec3) {
    let span = (t as usize).min(controls.len() - 4);
    let (s, [a, b, c, d]) = (t - span as f64, [0, 1, 2, 3].map(|k| controls[span + k]));
    let terms = [a + 4.0 * b + c, 3.0 * (c - a), 3.0 * (a - 2.0 * b + c), d - a + 3.0 * (b - c)]
        .map(|term| term / 6.0);
    (
        terms[0] + (terms[1] + (terms[2] + terms[3] * s) * s) * s,
        terms[1] + (2.0 * terms[2] + 3.0 * terms[3] * s) * s,
    )
}

fn rule(controls: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..controls - 3).flat_map(|span| RULE.map(|(place, weight)| (span as f64 + place, weight)))
}

fn knots(controls: usize) -> Vec<f64> {
    (0..controls + 4).map(|k| k as f64 - 3.0).collect()
}

fn plane(point: Vec3, normal: Vec3) -> Result<SurfaceGeometry, Box<dyn Error>> {
    Ok(SurfaceGeometry::Plane { frame: Frame::new(point, normal, normal.any_orthonormal_vector())? })
}

fn height_at(heights: &[Vec<f64>], [u, v]: [f64; 2]) -> f64 {
    let along = |values: &[f64], t: f64| {
        cubic(&values.iter().map(|&value| Vec3::Z * value).collect::<Vec<_>>(), t).0.z
    };
    along(&heights.iter().map(|row| along(row, v)).collect::<Vec<_>>(), u)
}

impl Spline {
    fn draw(rng: &mut Rng) -> Spline {
        if rng.bool() {
            let count = rng.u8(5..14);
            let spoke =
                |k: u8| Vec3::X.rotate_z(TAU * f64::from(k) / f64::from(count)) * uniform(rng, 4.0, 11.0);
            let mut outline: Vec<Vec3> = (0..count).map(spoke).collect();
            outline.extend_from_within(..3);
            return Spline::Prism { outline, height: uniform(rng, 3.0, 15.0) };
        }
        let (rows, columns) = (rng.usize(4..9), rng.usize(4..9));
        let heights = (0..rows).map(|_| (0..columns).map(|_| uniform(rng, 2.0, 9.0)).collect()).collect();
        Spline::Slab { heights, pitch: uniform(rng, 12.0, 20.0) / (rows.max(columns) - 3) as f64 }
    }

    fn volume(&self) -> f64 {
        match self {
            Spline::Prism { outline, height } => {
                let swept = rule(outline.len()).map(|(t, weight)| (cubic(outline, t), weight));
                0.5 * height
                    * swept.map(|((point, slope), weight)| point.cross(slope).z * weight).sum::<f64>()
            }
            Spline::Slab { heights, pitch } => {
                let places = rule(heights.len()).flat_map(|u| rule(heights[0].len()).map(move |v| (u, v)));
                pitch * pitch * places.map(|(u, v)| height_at(heights, [u.0, v.0]) * u.1 * v.1).sum::<f64>()
            }
        }
    }

    fn contains(&self, point: Vec3) -> bool {
        match self {
            Spline::Prism { outline, height } => {
                let corner = |k: u32| cubic(outline, f64::from(k) / f64::from(SIDES)).0 - point;
                let sides = (0..SIDES * (outline.len() as u32 - 3)).map(|k| (corner(k), corner(k + 1)));
                let crossings =
                    sides.filter(|(a, b)| (a.y > 0.0) != (b.y > 0.0) && (a.cross(*b).z > 0.0) == (b.y > a.y));
                (0.0..*height).contains(&point.z) && crossings.count() % 2 == 1
            }
            Spline::Slab { heights, pitch } => {
                let (at, counts) = ([point.x / pitch, point.y / pitch], [heights.len(), heights[0].len()]);
                (0..2).all(|k| (0.0..(counts[k] - 3) as f64).contains(&at[k]))
                    && (0.0..height_at(heights, at)).contains(&point.z)
            }
        }
    }

    fn body(&self) -> Result<Body, Box<dyn Error>> {
        let mut builder = BodyBuilder::new();
        match self {
            Spline::Prism { outline, height } => {
                let (curve, up) =
                    (NurbsCurve::new(3, knots(outline.len()), outline.clone(), None)?, Vec3::Z * *height);
                let [bottom, top] = [curve.clone(), curve.placed(&Frame::at(up))].map(|rim| {
                    let start = builder.vertex(rim.point_at(0.0));
                    builder.edge_along([start; 2], &rim)
                });
                let wall = Chart::of_nurbs(&NurbsSurface::extruded(&curve, up)?)?;
                builder.face_on(&wall, Side::Back, [(bottom, true), (top, false)]);
                builder.face(plane(Vec3::ZERO, -Vec3::Z)?, Side::Back, [(bottom, false)]);
                builder.face(plane(up, Vec3::Z)?, Side::Back, [(top, true)]);
            }
            Spline::Slab { heights, pitch } => {
                let place = |i: usize, j: usize| {
                    Vec3::new((i as f64 - 1.0) * pitch, (j as f64 - 1.0) * pitch, heights[i][j])
                };
                let rows = (0..heights.len())
                    .map(|i| (0..heights[0].len()).map(|j| place(i, j)).collect())
                    .collect();
                let roof =
                    NurbsSurface::new([3, 3], [knots(heights.len()), knots(heights[0].len())], rows, None)?;
                let [west, east, south, north] = roof.borders();
                let eaves = [south, east, north.reversed(), west.reversed()];
                let corners = eaves.each_ref().map(|eave| eave.point_at(eave.range()[0]));
                let [low, high] =
                    [0.0, 1.0].map(|share| corners.map(|at| builder.vertex(at.with_z(at.z * share))));
                let posts = [0, 1, 2, 3].map(|k| builder.edge([low[k], high[k]], []));
                let sills = [0, 1, 2, 3].map(|k| builder.edge([low[k], low[(k + 1) % 4]], []));
                let tops = [0, 1, 2, 3].map(|k| builder.edge_along([high[k], high[(k + 1) % 4]], &eaves[k]));
                for (k, outward) in [-Vec3::Y, Vec3::X, Vec3::Y, -Vec3::X].into_iter().enumerate() {
                    let edges =
                        [(sills[k], true), (posts[(k + 1) % 4], true), (tops[k], false), (posts[k], false)];
                    builder.face(plane(corners[k], outward)?, Side::Back, edges);
                }
                builder.face(plane(Vec3::ZERO, -Vec3::Z)?, Side::Back, sills.map(|edge| (edge, false)));
                builder.face_on(&Chart::of_nurbs(&roof)?, Side::Back, tops.map(|edge| (edge, true)));
            }
        }
        Ok(builder.build()?.0)
    }
}

/// Sets one or two splines among the solids of a model, and holds the result against their formulas and
/// against itself after a rigid motion.
pub fn judge(model: &Model, rng: &mut Rng, tally: &mut Tally) -> Result<(), Failure> {
    let splines: Vec<Spline> = (0..rng.u8(1..=2)).map(|_| Spline::draw(rng)).collect();
    let mut solids = Vec::new();
    for spline in &splines {
        let body = spline.body().map_err(|error| Failure::Refused(format!("a spline: {error}")))?;
        let (axis, at) = (direction(rng), Vec3::splat(8.0) + direction(rng) * 4.0);
        let frame = Frame::new(at, axis, axis.any_orthonormal_vector()).unwrap_or(Frame::IDENTITY);
        solids.push(Solid::new(
            Shape::Body(body),
            frame,
            if solids.is_empty() { Nature::Add } else { Nature::Remove },
        ));
    }
    solids.extend(model.solids());
    let result = tally.evaluate_solids(&solids, "as given")?;
    for (index, spline) in splines.iter().enumerate() {
        let found: f64 = result.cells_of(OwnerId::new(index)).map(|cell| cell.volume()).sum();
        require((found / spline.volume() - 1.0).abs() <= RELATIVE_ERROR, || {
            format!("spline {index} has the volume {found}, not {}", spline.volume())
        })?;
        classify(&result, index, spline, rng)?;
    }
    let motion = random_motion(rng);
    let turn = |vector: Vec3| motion.to_world(vector) - motion.origin();
    let carry = |solid: &Solid| {
        let frame =
            Frame::new(motion.to_world(solid.frame.origin()), turn(solid.frame.z()), turn(solid.frame.x()));
        Solid::new(solid.shape.clone(), frame.unwrap_or(motion), solid.nature)
    };
    // The first solid gives the working frame, so only another order makes the numbers differ.
    let moved = tally.evaluate_solids(&solids.iter().rev().map(carry).collect::<Vec<_>>(), "moved")?;
    let last = solids.len() - 1;
    let expected = regions_by(&result, |owner| owner.index().to_string(), 1.0);
    same_regions(&expected, &regions_by(&moved, |owner| (last - owner.index()).to_string(), 1.0), "moved")
}

fn classify(result: &CellularModel, index: usize, spline: &Spline, rng: &mut Rng) -> Result<(), Failure> {
    let frame = result.solids()[index].frame;
    (0..POINTS).try_for_each(|_| {
        let point = Vec3::new(uniform(rng, -8.0, 14.0), uniform(rng, -8.0, 14.0), uniform(rng, -1.0, 10.0));
        let mut round =
            Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).map(|step| point + step * DOUBT);
        let (expected, cell) = (spline.contains(point), result.cell_at(frame.to_world(point)));
        let found = cell.map(|cell| cell.owners().contains(&OwnerId::new(index)));
        require(found == Some(expected) || round.any(|other| spline.contains(other) != expected), || {
            format!("{point} of spline {index} is inside: {found:?}, not {expected}")
        })
    })
}
