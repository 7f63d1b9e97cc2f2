//! Draws the kinds of model that real work brings, most with a volume in closed form.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use cellform_kernel::{Frame, Vec3};
use fastrand::Rng;

use crate::draw::{Q, log_uniform, pick, random_motion, uniform};
use crate::oracle::{Expected, volume_of};
use crate::{Feature, Model};

/// Rods from point to point, with a ball at each.
fn path(points: &[Vec3], radius: f64) -> Vec<Feature> {
    let rods = points.windows(2).map(|ends| Feature::rod(ends[0], ends[1], radius));
    rods.chain(points.iter().map(|&point| Feature::ball(point, radius))).collect()
}

/// The volume of a fillet's section, turned about an axis at `radius` from its corner.
fn fillet_ring(radius: f64, size: f64, outwardness: f64) -> f64 {
    let centroid = size * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);
    (1.0 - FRAC_PI_4) * size * size * TAU * (radius + outwardness * centroid)
}

fn tilted(model: &Model, rng: &mut Rng) -> Model {
    let motion = random_motion(rng);
    model.moved(&Frame::new(Vec3::ZERO, motion.z(), motion.x()).expect("perpendicular axes"))
}

fn rounded_box(rng: &mut Rng, r: f64) -> (Vec<Feature>, f64) {
    let size = Vec3::from_array([(); 3].map(|()| pick(rng, &[10., 15., 20.])));
    let corner = |bits: usize| size * Vec3::from_array([1, 2, 4].map(|bit| f64::from(bits & bit != 0)));
    let mut features: Vec<Feature> = (0..8).map(|bits| Feature::ball(corner(bits), r)).collect();
    for (bits, bit) in (0..8).flat_map(|bits| [1, 2, 4].map(|bit| (bits, bit))).filter(|(a, b)| a & b == 0) {
        features.push(Feature::rod(corner(bits), corner(bits | bit), r));
    }
    features.extend(Vec3::AXES.map(|axis| Feature::block(-axis * r, size + axis * 2.0 * r)));
    let Vec3 { x, y, z } = size;
    let volume = x * y * z + 2.0 * r * (x * y + y * z + z * x) + PI * r * r * (x + y + z + 4.0 / 3.0 * r);
    (features, volume)
}

fn filleted_boss(rng: &mut Rng, r: f64) -> (Vec<Feature>, f64) {
    let big = pick(rng, &[8., 10., 12.5]);
    let features = vec![
        Feature::block(Vec3::new(-20., -20., -10.), Vec3::new(40., 40., 10.)),
        Feature::rod(Vec3::ZERO, Vec3::Z * 15.0, big),
        Feature::revolve(&[[big, 0., 0.], [big + r, 0., -Q], [big, r, 0.]]),
        Feature::revolve(&[[big, 15., 0.], [big - r, 15., -Q], [big, 15. - r, 0.]]).removing(),
    ];
    (features, 16_000.0 + 15.0 * PI * big * big + fillet_ring(big, r, 1.0) - fillet_ring(big, r, -1.0))
}

fn bent_rod(rng: &mut Rng, r: f64) -> (Vec<Feature>, f64) {
    let bend = f64::from(rng.u8(5..=90)).to_radians();
    let features = path(&[Vec3::X * -20.0, Vec3::ZERO, Vec3::new(bend.cos(), bend.sin(), 0.0) * 20.0], r);
    (features, 40.0 * PI * r * r + 4.0 / 3.0 * r.powi(3) * (PI + 0.5 * bend - (0.5 * bend).tan()))
}

fn belt(rng: &mut Rng, r: f64) -> (Vec<Feature>, f64) {
    let (big, gap) = (pick(rng, &[8., 10., 12.]), f64::from(rng.u8(20..=40)));
    let lean = ((big - r) / gap).asin();
    let (sin, cos) = lean.sin_cos();
    let (near, far) = (big * sin, gap + r * sin);
    let web = [[near, -big * cos, 0.], [far, -r * cos, 0.], [far, r * cos, 0.], [near, big * cos, 0.]];
    let wheel = |x: f64, radius| Feature::rod(Vec3::X * x, Vec3::new(x, 0.0, 6.0), radius);
    let area = big * big * (FRAC_PI_2 + lean) + r * r * (FRAC_PI_2 - lean) + (big + r) * gap * cos;
    (vec![wheel(0.0, big), wheel(gap, r), Feature::prism(&web, 6.0)], 6.0 * area)
}

/// A construction of tangent shapes, with its numbers typed to three to eight decimals.
pub fn rounded(rng: &mut Rng) -> (Model, Expected) {
    let (radius, kind) = (pick(rng, &[2., 2.5, 3., 5.]), rng.usize(..4));
    let (features, volume) = [rounded_box, filleted_boss, bent_rod, belt][kind](rng, radius);
    let (mut model, decimals) = (Model::of(features), rng.i32(3..=8));
    if kind == 0 || rng.bool() {
        model = tilted(&model, rng);
    }
    (model.typed_to(decimals), Expected::volume(volume, 20.0 * 10f64.powi(-decimals)))
}

/// A turned or extruded part with very flat arcs at any slant, most often with a hole through one.
pub fn flat(rng: &mut Rng) -> (Model, Expected) {
    let (width, height) = (pick(rng, &[2., 5., 20.]), pick(rng, &[5., 10., 50.]));
    let top = width * pick(rng, &[1., 1., 1., 0.99, 0.6, 1.5, 0.]);
    let (is_turned, is_crowned) = (rng.u8(..4) > 0, top > 0.0 && rng.u8(..3) == 0);
    let mut bulge = || pick(rng, &[1., -1.]) * log_uniform(rng, 1.7e-5, 1e-2).min(0.1 * width / height);
    let crown = if is_crowned { bulge() } else { 0.0 };
    let outline = [[0., 0., 0.], [width, 0., bulge()], [top, height, crown], [0., height, 0.]];
    let part = if is_turned { Feature::revolve(&outline) } else { Feature::prism(&outline, 8.0) };
    let (volume, wall) = (volume_of(&part), 0.5 * (width + top));
    let middle =
        if is_turned { Vec3::new(wall, 0., 0.5 * height) } else { Vec3::new(wall, 0.5 * height, 4.) };
    let along = Vec3::new(1.0, uniform(rng, -0.1, 0.1), uniform(rng, -0.3, 0.3));
    let tool = match rng.u8(..6) {
        0 => return (Model::of([part]), Expected::volume(volume, 1e-9)),
        1 => Feature::ball(middle + along * 0.2, 0.7),
        2 => Feature::block(middle - along * 0.5, Vec3::splat(1.5)).along(along),
        3 => Feature::torus(middle + along * 0.2, 0.8, 0.3).along(along.cross(Vec3::Y)),
        _ => Feature::rod(middle - along, middle + along, 0.5),
    };
    (Model::of([part, tool.removing()]), Expected::default())
}

/// Two curved solids that overlap by 30 to 10,000 resolutions.
pub fn shallow(rng: &mut Rng) -> (Model, Expected) {
    let (big, small) = (log_uniform(rng, 1.0, 200.0), log_uniform(rng, 0.5, 10.0));
    let (centre, turn) = (Vec3::X * (big + small - log_uniform(rng, 3e-6, 1e-3)), uniform(rng, 0.2, 1.5));
    let mut solid = |centre: Vec3, along: Vec3, radius: f64| match rng.u8(..5) {
        0 | 1 => Feature::ball(centre, radius),
        2 | 3 => Feature::rod(centre - along * radius, centre + along * radius, radius),
        _ => Feature::torus(centre, 0.7 * radius, 0.3 * radius).along(along),
    };
    let across = Vec3::new(0.0, turn.sin(), turn.cos()) * 4.0;
    let model = Model::of([solid(Vec3::ZERO, Vec3::Z, big), solid(centre, across, small)]);
    (tilted(&model, rng), Expected { cells: Some(3), lumps: Some(1), ..Expected::default() })
}

/// A box whose upright edges have one radius and whose lower edges have another.
pub fn corners(rng: &mut Rng) -> (Model, Expected) {
    let upright = pick(rng, &[2., 3., 4., 5., 6., 8., 10.]);
    let (low, inner) = (upright - pick(rng, &[0.25, 0.5, 1., 1.5]), pick(rng, &[5., 7., 10., 14.]));
    let outer: f64 = inner + upright;
    let half = [[outer - low, 0., Q], [outer, low, 0.], [outer, 20., 0.]];
    let section = [half, [[-outer, 20., 0.], [-outer, low, Q], [low - outer, 0., 0.]]].concat();
    let bar = |at: Vec3, axis: Vec3, x_axis: Vec3| Feature {
        at: at.into(),
        axis: axis.into(),
        x_axis: x_axis.into(),
        ..Feature::prism(&section, 2.0 * inner)
    };
    let post = [[0., 0., 0.], [upright - low, 0., Q], [upright, low, 0.], [upright, 20., 0.], [0., 20., 0.]];
    let posts = [[-1., -1.], [-1., 1.], [1., -1.], [1., 1.]]
        .map(|[x, y]| Feature { at: [x * inner, y * inner, 0.0], ..Feature::revolve(&post) });
    let bars = [bar(Vec3::Y * inner, -Vec3::Y, Vec3::X), bar(Vec3::X * -inner, Vec3::X, Vec3::Y)];
    let model = Model::of(bars.into_iter().chain(posts));
    let volume = 20.0 * (4.0 * outer * outer - (4.0 - PI) * upright * upright)
        - 8.0 * inner * (1.0 - FRAC_PI_4) * low * low
        - fillet_ring(upright, low, -1.0);
    let expected = Expected { lumps: Some(1), ..Expected::volume(volume, 1e-9) };
    (if rng.bool() { tilted(&model, rng) } else { model }, expected)
}

/// Six neighbouring passes of a ball-end mill over a block.
pub fn milled(rng: &mut Rng) -> Model {
    let (phase, drift, step) = (uniform(rng, 0.0, 3.0), uniform(rng, 0.05, 0.3), pick(rng, &[1., 1.5, 2.]));
    let pass = |k: f64| {
        let depth = |i: f64| (2000.0 * (phase + 0.6 * i + drift * k).sin().powi(2)).round() / 1000.0;
        path(&[0., 1., 2., 3., 4., 5.].map(|i| Vec3::new(5. + 10. * i, 5. + step * k, 18. - depth(i))), 3.0)
    };
    let cuts = (0..6).map(f64::from).flat_map(pass).map(Feature::removing);
    Model::of(std::iter::once(Feature::block(Vec3::ZERO, Vec3::new(60., 25., 20.))).chain(cuts))
}
