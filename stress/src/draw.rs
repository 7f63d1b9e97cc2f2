//! Draws random models.

use std::f64::consts::{FRAC_PI_3, SQRT_2, TAU};

use cellform_kernel::{Frame, Vec3};
use fastrand::Rng;

use crate::{Feature, Model};

/// The bulge of a quarter circle.
pub const Q: f64 = SQRT_2 - 1.0;

/// No point of a feature is further than this from its origin.
const REACH: f64 = 55.0;

/// The side of the plate that edits are made on.
const SLAB: f64 = 100.0;

type Outline = &'static [[f64; 3]];

#[rustfmt::skip]
const OUTLINES: [Outline; 7] = [
    &[[0., 0., 0.], [20., 0., 0.], [20., 10., 0.], [10., 10., 0.], [10., 20., 0.], [0., 20., 0.]],
    &[[0., 0., 0.], [20., 0., 0.], [0., 15., 0.]],
    &[[0., -5., 0.], [15., -5., 1.], [15., 5., 0.], [0., 5., 1.]],
    &[[0., 0., 0.], [20., 0., 0.], [20., 10., Q], [15., 15., 0.], [0., 15., 0.]],
    &[[0., 0., 0.], [20., 0., 0.], [20., 15., 0.], [15., 15., -1.], [5., 15., 0.], [0., 15., 0.]],
    // A cylinder in two halves, and a fillet's waste with two cusps and a split side.
    &[[-5., 0., 1.], [5., 0., 1.]],
    &[[0., 0., 0.], [5., 0., 0.], [10., 0., -Q], [0., 10., 0.]],
];

#[rustfmt::skip]
const SECTIONS: [Outline; 11] = [
    &[[0., 0., 0.], [5., 0., 0.], [5., 15., 0.], [10., 15., 0.], [10., 20., 0.], [0., 20., 0.]],
    &[[0., 0., 0.], [5., 5., 0.], [5., 15., 0.], [10., 20., 0.], [0., 20., 0.]],
    &[[5., 0., 0.], [10., 0., 0.], [10., 10., 0.], [5., 10., 0.]],
    &[[0., 0., 0.], [7.5, 0., Q], [10., 2.5, 0.], [10., 15., 0.], [0., 15., 0.]],
    &[[0., 0., 0.], [10., 0., -Q], [5., 5., 0.], [5., 20., 0.], [0., 20., 0.]],
    &[[0., 0., Q], [5., 5., 0.], [5., 20., 0.], [0., 20., 0.]],
    // Arcs whose circles reach the axis: a large round, one that grazes it, an apple, a lemon, a spike.
    &[[0., 0., 0.], [2.5, 0., Q], [10., 7.5, 0.], [10., 15., 0.], [0., 15., 0.]],
    &[[0., 0., 0.], [5., 0., Q], [10., 5., 0.], [10., 15., 0.], [0., 15., 0.]],
    &[[0., -5., 2.], [0., 5., 0.]],
    &[[0., -10., 0.5], [0., 10., 0.]],
    &[[0., 0., 0.], [10., 0., -Q], [0., 10., 0.]],
];

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn log_uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    uniform(rng, low.ln(), high.ln()).exp()
}

pub fn random_motion(rng: &mut Rng) -> Frame {
    let (origin, axis) = (direction(rng) * 300.0 * rng.f64(), direction(rng));
    Frame::new(origin, axis, axis.any_orthonormal_vector().rotate_axis(axis, 6.0 * rng.f64()))
        .expect("perpendicular axes")
}

fn on_grid(rng: &mut Rng, low: f64, high: f64, step: f64) -> f64 {
    low + step * f64::from(rng.u32(..=((high - low) / step) as u32))
}

pub fn direction(rng: &mut Rng) -> Vec3 {
    loop {
        let vector = Vec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
        if (0.1..1.0).contains(&vector.length()) {
            return vector.normalize();
        }
    }
}

fn shape(rng: &mut Rng, class: &str) -> Feature {
    let mut feature = Feature { class: class.into(), ..Feature::default() };
    let size = |rng: &mut Rng, low, high| Some(on_grid(rng, low, high, 5.0));
    match class {
        "block" => {
            (feature.length, feature.width, feature.height) =
                (size(rng, 5., 30.), size(rng, 5., 25.), size(rng, 5., 20.))
        }
        "cylinder" => {
            (feature.radius, feature.height) = (Some(pick(rng, &[2.5, 5., 5., 10.])), size(rng, 10., 40.))
        }
        "cone" => {
            (feature.radius, feature.top_radius, feature.height) =
                (Some(10.), size(rng, 0., 5.), size(rng, 5., 20.))
        }
        "sphere" => feature.radius = Some(pick(rng, &[2.5, 5., 5., 7.5, 10., 10.])),
        "torus" => {
            (feature.major_radius, feature.minor_radius) =
                (Some(pick(rng, &[7.5, 10.])), Some(pick(rng, &[2.5, 5.])))
        }
        "prism" => {
            let hexagon = (0..6)
                .map(|k| (FRAC_PI_3 * f64::from(k)).sin_cos())
                .map(|(sin, cos)| [10. * cos, 10. * sin, 0.]);
            let outline =
                OUTLINES.get(rng.usize(..=OUTLINES.len())).map_or_else(|| hexagon.collect(), |o| o.to_vec());
            (feature.profile, feature.height) = (Some(outline), size(rng, 5., 20.));
        }
        _ => feature.profile = Some(pick(rng, &SECTIONS).to_vec()),
    }
    feature
}

/// Two to six features. A third of the models are crowded onto few places, and a quarter have slanted axes.
pub fn degenerate(rng: &mut Rng) -> Model {
    const CLASSES: [&str; 10] =
        ["block", "block", "cylinder", "cylinder", "cone", "sphere", "torus", "prism", "revolve", "revolve"];
    let slants =
        [[1., 1., 0.], [1., 0., 1.], [0., 1., 1.], [0., -1., 1.], [3., 0., 4.], [1., 0., 3f64.sqrt()]];
    let (extent, step) =
        pick(rng, &[(20.0, 5.0), (15.0, 5.0), (15.0, 2.5), (20.0, 5.0), (10.0, 5.0), (5.0, 5.0)]);
    let is_slanted = rng.u8(..4) == 0;
    let features = (0..rng.usize(2..=6)).map(|index| {
        let class = pick(rng, &CLASSES);
        let upright = pick(rng, &[Vec3::X, Vec3::Y, Vec3::Z, Vec3::Z]) * pick(rng, &[1., 1., -1.]);
        let axis = if is_slanted && rng.bool() { pick(rng, &slants).into() } else { upright };
        let x_axis = if axis.normalize().x.abs() < 0.9 { Vec3::X } else { Vec3::Y };
        Feature {
            name: format!("f{index}"),
            nature: if index == 0 || rng.u8(..3) == 0 { "add" } else { "remove" }.into(),
            at: std::array::from_fn(|_| on_grid(rng, 0.0, extent, step)),
            axis: axis.into(),
            x_axis: x_axis.into(),
            ..shape(rng, class)
        }
    });
    Model { features: features.collect() }
}

/// Two to six features of unlike sizes and proportions, anywhere and at any tilt. In half the
/// models all are tilted only slightly, so that their faces cross at shallow angles.
pub fn generic(rng: &mut Rng) -> Model {
    let (mut model, is_shallow) = (degenerate(rng), rng.bool());
    for feature in &mut model.features {
        let size = 10f64.powf(0.3 - 1.3 * rng.f64().powi(2));
        feature.dimensions().for_each(|value| *value *= size * (0.85 + 0.3 * rng.f64()));
        feature.scale_profile(size);
        feature.at = (Vec3::splat(10.0) + direction(rng) * 10.0 * rng.f64()).into();
        let angle = if is_shallow { 10f64.powf(-2.5 * rng.f64()) } else { TAU * rng.f64() };
        let pivot = direction(rng);
        feature.turn(|vector| vector.rotate_axis(pivot, angle));
    }
    model
}

/// Twenty to a hundred features on a coarse grid.
pub fn crowded(rng: &mut Rng) -> Model {
    let count = log_uniform(rng, 20.0, 101.0) as usize;
    let groups = std::iter::repeat_with(|| {
        let shift = Vec3::from_array([(); 3].map(|()| on_grid(rng, 0.0, 20.0, 5.0)));
        degenerate(rng).moved(&Frame::at(shift)).features
    });
    Model::of(groups.flatten().take(count))
}

/// Corners round a point, joined by lines and by arcs from very flat to half a circle.
fn outline(rng: &mut Rng, middle: f64) -> Vec<[f64; 3]> {
    let count = rng.u8(3..=9);
    let corner = |k: u8| {
        let (sin, cos) = (TAU * (f64::from(k) + 0.7 * rng.f64()) / f64::from(count)).sin_cos();
        let (radius, bulge) = (uniform(rng, 3.0, 12.0), pick(rng, &[1., -1.]) * log_uniform(rng, 1e-3, 1.0));
        [(middle + radius * cos).max(0.0), radius * sin, pick(rng, &[0., 0., bulge, bulge, Q, -Q])]
    };
    (0..count).map(corner).collect()
}

/// Two to six prisms and turned parts with random profiles, typed to one to six decimals.
pub fn profiles(rng: &mut Rng) -> Model {
    let (places, decimals) = (if rng.bool() { degenerate(rng) } else { generic(rng) }, rng.i32(1..=6));
    let features = places.features.into_iter().map(|place| {
        loop {
            let (middle, height) = (uniform(rng, 0.0, 15.0), on_grid(rng, 5.0, 20.0, 5.0));
            let outline = outline(rng, middle);
            let shape =
                if rng.bool() { Feature::prism(&outline, height) } else { Feature::revolve(&outline) };
            let Feature { class, profile, height, .. } =
                Model::of([shape]).typed_to(decimals).features.remove(0);
            let Feature { nature, at, axis, x_axis, .. } = place.clone();
            let feature = Feature { class, profile, height, nature, at, axis, x_axis, ..Feature::default() };
            if feature.solid().shape.validate().is_ok() {
                break feature;
            }
        }
    });
    Model::of(features)
}

/// Small features on the boundary of one that is up to 10,000 times their size.
pub fn scales(rng: &mut Rng) -> Model {
    let (small, ratio) = (generic(rng), log_uniform(rng, 10.0, 1e4));
    let mut large = degenerate(rng).scaled(ratio).features.swap_remove(0);
    let origin = Vec3::from(large.at);
    let away = direction(rng) * REACH * ratio;
    let is_inside = |point: Vec3| crate::oracle::signed_distance(&large, point) < 0.0;
    let mut tries = std::iter::repeat_with(|| origin + direction(rng) * uniform(rng, 0.0, 20.0 * ratio));
    let mut ends = [tries.find(|&point| is_inside(point)).unwrap_or(origin), origin + away];
    for _ in 0..40 {
        let middle = 0.5 * (ends[0] + ends[1]);
        ends[usize::from(!is_inside(middle))] = middle;
    }
    large.at = (origin - ends[0] + Vec3::splat(10.0)).into();
    let mut features = small.features;
    features.insert(if rng.bool() { 0 } else { features.len() }, large);
    Model::of(features).scaled(0.05)
}

/// A feature somewhere on the slab, most often flush with its top or passing right through.
fn on_slab(rng: &mut Rng, name: String) -> Feature {
    let mut feature = match rng.u8(..8) {
        0..3 => {
            Feature { radius: Some(2.5), height: Some(pick(rng, &[5., 10., 10.])), ..shape(rng, "cylinder") }
        }
        3 => Feature { length: Some(SLAB), width: Some(2.5), ..shape(rng, "block") },
        _ => degenerate(rng).features.swap_remove(1),
    };
    let [x, y] = [(); 2].map(|()| on_grid(rng, 0.0, SLAB, 2.5));
    feature.at = [if feature.length == Some(SLAB) { 0.0 } else { x }, y, pick(rng, &[0., 0., 5., 10.])];
    if feature.nature.is_empty() {
        (feature.nature, feature.axis, feature.x_axis) = ("remove".into(), Vec3::Z.into(), Vec3::X.into());
    }
    Feature { name, ..feature }
}

/// A plate, or the wall of a tube, with up to thirty features.
pub fn slab(rng: &mut Rng) -> Model {
    let base = Feature { name: "slab".into(), nature: "add".into(), ..Feature::default() };
    let base = if rng.u8(..4) == 0 {
        let (at, radius, height) = ([0.0, 0.5 * SLAB, 10.0 - SLAB], Some(SLAB), Some(SLAB));
        Feature {
            class: "cylinder".into(),
            at,
            radius,
            height,
            axis: Vec3::X.into(),
            x_axis: Vec3::Y.into(),
            ..base
        }
    } else {
        let (length, width, height) = (Some(SLAB), Some(SLAB), Some(10.0));
        Feature {
            class: "block".into(),
            length,
            width,
            height,
            axis: Vec3::Z.into(),
            x_axis: Vec3::X.into(),
            ..base
        }
    };
    let features = (0..rng.usize(4..=30)).map(|index| on_slab(rng, format!("f{index}")));
    Model { features: std::iter::once(base).chain(features).collect() }
}

/// Moves, exchanges, adds or removes one feature, and returns its place.
pub fn edit(model: &mut Model, rng: &mut Rng) -> usize {
    let (features, name) = (&mut model.features, format!("g{}", rng.u32(..)));
    let index = rng.usize(..=features.len());
    match (features.get_mut(index), rng.u8(..8)) {
        (Some(feature), 0..4) => feature.at[rng.usize(..3)] += pick(rng, &[-2.5, 2.5, 5.0, 0.37]),
        (Some(feature), 4) => feature.nature = if feature.nature == "add" { "remove" } else { "add" }.into(),
        (Some(feature), 5) => *feature = on_slab(rng, name),
        (Some(_), 6) => drop(features.remove(index)),
        _ => features.insert(index, on_slab(rng, name)),
    }
    index
}

/// Moves, resizes or tilts one feature. Returns the model and how far any point may have moved.
pub fn nudge(model: &Model, rng: &mut Rng) -> (Model, f64) {
    let mut nudged = model.clone();
    let feature = &mut nudged.features[rng.usize(..model.features.len())];
    let amount = 10f64.powf(-12.0 + 9.0 * rng.f64()) * pick(rng, &[1.0, -1.0]);
    let towards = if rng.bool() { pick(rng, &Vec3::AXES) } else { direction(rng) };
    let lever = match rng.u8(..3) {
        0 => {
            feature.at = (Vec3::from(feature.at) + towards * amount).into();
            1.0
        }
        1 => {
            let count = feature.dimensions().filter(|value| **value > 0.0).count();
            let chosen = rng.usize(..count + usize::from(feature.profile.is_some()));
            feature
                .dimensions()
                .filter(|value| **value > 0.0)
                .skip(chosen)
                .take(1)
                .for_each(|value| *value += amount);
            if chosen == count {
                feature.scale_profile(1.0 + amount / REACH);
            }
            1.0
        }
        _ => {
            feature.turn(|vector| vector.rotate_axis(towards, amount));
            REACH
        }
    };
    (nudged, amount.abs() * lever)
}
