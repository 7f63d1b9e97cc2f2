//! Invalid plates with two variants, few enough values to try them all, and the best repair found that way.

use cellform::{Evaluation, Model};
use fastrand::Rng;
use rayon::prelude::*;

use super::{base, between, feature, variant};

const PRECISION: f64 = 0.2;
const NAMES: [&str; 2] = ["a", "b"];
/// With whole walls, `check` alone refuses all that a repair may not do.
const WHOLE: &str = r#"boundary = { side = "on", point = "on" }"#;

fn drilled(name: &str, face: &str, places: [(&str, &str); 2], [diameter, depth]: [&str; 2]) -> String {
    let more = format!("diameter = \"{diameter}\"\ndepth = \"{depth}\"\n{WHOLE}");
    feature(name, "drill_pointed_hole", face, places, &more)
}

/// Something that stands in the way, near (x, y).
fn obstacle(rng: &mut Rng, name: &str, [x, y]: [&str; 2]) -> String {
    let (places, size) = ([("left", x), ("front", y)], between(rng, 5.0, 12.0));
    match rng.u8(0..6) {
        0 | 1 => drilled(name, "top", places, [&size.to_string(), "16"]),
        2 => {
            let (width, angle) = (between(rng, 5.0, 9.0), rng.u8(0..90));
            let sides =
                r#"boundary = { left = "on", right = "on", front = "on", back = "on", bottom = "on" }"#;
            feature(
                name,
                "pocket",
                "top",
                places,
                &format!("length = {size}\nwidth = {width}\ndepth = 9\nangle = {angle}\n{sides}"),
            )
        }
        3 => feature(name, "boss", "top", places, &format!("diameter = {size}\nheight = 6")),
        4 => {
            let sides = r#"boundary = { side = "on", sink = "on", bottom = "on" }"#;
            feature(
                name,
                "blind_countersunk_hole",
                "bottom",
                places,
                &format!("diameter = 4\nsink_diameter = {}\ndepth = 17\n{sides}", size + 4.0),
            )
        }
        _ => drilled(name, "front", [("left", x), ("top", &between(rng, 9.0, 20.0).to_string())], ["6", y]),
    }
}

fn draft(rng: &mut Rng) -> Option<Model> {
    let mut features = base([60.0, 44.0, 30.0]);
    let [x, y] = [between(rng, 12.0, 48.0), between(rng, 10.0, 34.0)];
    let at_y = y.to_string();
    let kind = rng.u8(0..5);
    let (second, places, sizes) = match kind {
        0 | 1 => ([y, y - 9.0, y + 9.0], ["a", "b"], ["8", "15"]),
        2 => ([10.0, 5.0, 14.0], ["a", &at_y], ["b", "15"]),
        3 => ([20.0, 9.0, 27.0], ["a", &at_y], ["8", "b"]),
        // The second variant moves a neighbour.
        _ => ([x + 8.0, x, x + 16.0], ["a", &at_y], ["8", "15"]),
    };
    features += &drilled("mover", "top", [("left", places[0]), ("front", places[1])], sizes);
    for k in 0..rng.u8(2..=3) {
        let [near_x, near_y] = [x, y].map(|at| between(rng, at - 14.0, at + 14.0).to_string());
        features +=
            &obstacle(rng, &format!("other{k}"), [if kind == 4 && k == 0 { "b" } else { &near_x }, &near_y]);
    }
    let parameters = [[x, x - 9.0, x + 9.0], second].into_iter().zip(NAMES).map(|(values, name)| {
        let [value, min, max] = values.map(|value| (value / PRECISION).round() * PRECISION);
        variant(name, value, [min, max]).replace(" }", &format!(", precision = {PRECISION} }}"))
    });
    let wall = between(rng, 1.0, 3.0);
    let parameters: String = parameters.collect();
    Model::parse(&format!(
        "format = 1\n\n[parameters]\n{parameters}{features}\n[[constraint]]\nmin_wall = {wall}\n"
    ))
    .ok()
}

fn is_valid(model: &Model, values: [f64; 2]) -> bool {
    let settings = [0, 1].map(|k| (model.parameters()[k].id, values[k]));
    let evaluation = model.solve_with(&settings).ok().and_then(|solved| Evaluation::new(solved).ok());
    evaluation.is_some_and(|evaluation| evaluation.violations().is_ok_and(|report| report.is_valid()))
}

/// Each variant's values, `stride` steps of precision apart.
fn values(model: &Model, stride: usize) -> [Vec<f64>; 2] {
    [0, 1].map(|k| {
        let range = model.parameters()[k].variant.unwrap();
        let [first, last] = [range.min, range.max].map(|end| (end / PRECISION).round() as i32);
        (first..=last).step_by(stride).map(|step| super::tenths(f64::from(step) * PRECISION)).collect()
    })
}

/// The problem with this number. It has a repair, and three times in four none that changes just one variant.
pub fn pair(number: u64) -> Model {
    let mut rng = Rng::with_seed(number);
    loop {
        let Some(model) = draft(&mut rng) else { continue };
        let [a, b] = [0, 1].map(|k| model.parameters()[k].value);
        let has_single = |stride: usize| {
            let [first, second] = values(&model, stride);
            first
                .iter()
                .map(|&a| [a, b])
                .chain(second.iter().map(|&b| [a, b]))
                .any(|point| is_valid(&model, point))
        };
        // What the variants do not move must be sound, which is quick to see.
        let is_movable = |report: cellform::Report| {
            let is_moved = |name: &String| name == "mover" || name == "other0";
            !report.is_valid()
                && report
                    .forbidden()
                    .all(|found| is_moved(&found.feature) || found.caused_by.iter().any(is_moved))
                && report.thin_walls.iter().all(|wall| wall.features.iter().any(is_moved))
        };
        if !cellform::check(&model).is_ok_and(is_movable) || (!number.is_multiple_of(4) && has_single(8)) {
            continue;
        }
        let [first, second] = values(&model, 15);
        if first.iter().any(|&a| second.iter().any(|&b| is_valid(&model, [a, b]))) {
            return model;
        }
    }
}

/// The number of changes and their sum in intervals.
fn cost(model: &Model, values: [f64; 2]) -> (usize, f64) {
    let change = |k: usize| {
        (values[k] - model.parameters()[k].value).abs() / model.parameters()[k].variant.unwrap().interval
    };
    ((0..2).filter(|&k| change(k) > 0.0).count(), change(0) + change(1))
}

/// The cost of the best valid point, from trying every point in the order of its cost.
pub fn brute_force(model: &Model) -> Option<(usize, f64)> {
    let [first, second] = values(model, 1);
    let mut points: Vec<[f64; 2]> = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect();
    points.sort_by(|&p, &q| cost(model, p).partial_cmp(&cost(model, q)).unwrap());
    let best =
        points.chunks(64).find_map(|batch| batch.par_iter().find_first(|&&point| is_valid(model, point)))?;
    Some(cost(model, *best))
}
