//! Repairs and objectives for which several parameters must move together.

use cellform::{FeatureSpec, Model, Outcome};

use crate::crowds::{Row, brute_force, manifold, pair};
use crate::support::*;

fn with_constraints(model: &Model, constraints: &[&str]) -> Model {
    let more: String = constraints.iter().map(|line| format!("\n[[constraint]]\n{line}\n")).collect();
    Model::parse(&format!("{}{more}", model.text())).unwrap()
}

/// A plate whose length and width are expressions.
fn sized(
    variants: &[(&str, f64, f64, f64)],
    [length, width]: [&str; 2],
    features: Vec<FeatureSpec>,
) -> Model {
    let base = FeatureSpec::new("base", "block").set("length", length).set("width", width).set("height", 10);
    let builder = variants
        .iter()
        .fold(Model::builder(), |all, &(name, value, min, max)| all.variant(name, value, min..=max));
    features.into_iter().fold(builder.feature(base), |all, feature| all.feature(feature)).build().unwrap()
}

fn minimized(model: &Model, expression: &str) -> Outcome {
    repair_with(model, |options| options.minimize = Some(expression.into()))
}

fn least(model: &Model, expression: &str) -> f64 {
    minimized(model, expression).best().unwrap().objective.unwrap()
}

fn moved(outcome: &Outcome) -> (usize, f64) {
    let changes = &outcome.best().unwrap().changes;
    (
        changes.len(),
        (changes.iter().map(|change| (change.to - change.from).abs()).sum::<f64>() * 100.0).round() / 100.0,
    )
}

/// Five bores of diameter 10, `pitch` apart about the middle of the plate. Each may move by 10.
fn five_bores(pitch: f64, more: impl Fn(FeatureSpec) -> FeatureSpec) -> Model {
    let names = ["x0", "x1", "x2", "x3", "x4"];
    let variants: Vec<_> = names
        .iter()
        .zip(-2..)
        .map(|(&x, k)| (x, 50.0 + pitch * f64::from(k)))
        .map(|(x, at)| (x, at, at - 10.0, at + 10.0))
        .collect();
    let bores = names.map(|x| more(bore(&format!("at_{x}"), x, 30)));
    plate_with(&variants, bores)
}

#[test]
fn a_row_spreads_out_from_its_middle() {
    let model = with_constraints(&five_bores(11.0, |bore| bore), &["min_wall = 3"]);
    assert_eq!(changes(&repair_with(&model, |_| ())), "x0=24 x1=37 x3=63 x4=76");
}

#[test]
fn holes_that_run_into_each_other_spread_out_too() {
    let whole = five_bores(8.0, |bore| bore.boundary("side", cellform::Boundary::On));
    assert_eq!(
        changes(&repair_with(&with_constraints(&whole, &["min_wall = 3"]), |_| ())),
        "x0=24 x1=37 x3=63 x4=76"
    );
}

#[test]
fn long_rows_move_as_few_holes_as_can_be() {
    for (holes, spare, seed) in [(12, 0.0, 1), (30, 2.0, 2), (30, 3.0, 3), (50, 4.0, 4)] {
        let row = Row::new(holes, spare, seed);
        let outcome = repair_with(&row.model(), |_| ());
        let cells = cellform::evaluate(&outcome.best().unwrap().model)
            .unwrap()
            .parts()
            .next()
            .unwrap()
            .1
            .cells()
            .count();
        assert_eq!(cells, holes + 2, "each hole is one cell, beside the strip and the outside");
        assert!(moved(&outcome).0 <= row.fewest_moves(), "{holes} holes: {:?}", moved(&outcome));
    }
}

#[test]
fn a_manifold_is_mended_alike_at_any_thread_count() {
    let model = manifold(18, 0);
    let search = || repair_with(&model, |_| ());
    let (alone, together) = (with_threads(1, search), with_threads(3, search));
    assert_eq!((changes(&alone), alone.samples), (changes(&together), together.samples));
    assert_eq!(moved(&alone).0, 6, "one change for each fault");
    assert!(alone.best().unwrap().thinnest_wall.as_ref().unwrap().thickness >= 4.0 - 1e-6);
}

#[test]
fn two_variants_end_where_brute_force_does() {
    for number in 0..4 {
        let model = pair(number);
        let outcome = repair_with(&model, |_| ());
        let changes = &outcome.best().unwrap().changes;
        let interval = |name: &str| model.parameter(name).unwrap().variant.unwrap().interval;
        let distance: f64 =
            changes.iter().map(|change| (change.to - change.from).abs() / interval(&change.parameter)).sum();
        assert!((changes.len(), distance - 1e-9) <= brute_force(&model).unwrap(), "pair {number}");
    }
}

#[test]
fn a_chain_of_rules_is_mended_with_values_that_can_be_stated() {
    let names = ["a", "b", "c", "d"];
    let variants: Vec<_> =
        names.iter().zip(0..).map(|(&name, k)| (name, 20.0 + 11.0 * f64::from(k), 0.0, 100.0)).collect();
    let rules = [r#"rule = "b - a >= 40 / 3""#, r#"rule = "c - b >= 40 / 3""#, r#"rule = "d - c > 13""#];
    let outcome = repair_with(&with_constraints(&plate_with(&variants, []), &rules), |_| ());
    // Gaps of 13.34, 13.34 and 13.01, about b or c.
    assert_eq!(moved(&outcome), (3, 9.03));
}

#[test]
fn the_wall_to_a_cone_or_a_torus_needs_no_closed_form() {
    // The ball of radius 3 must be 3 + 2 from the surface: 5 sqrt 2 beside the cone, whose radius is 5 at
    // its height, and sqrt(9^2 - 4^2) beside the torus's circle, which is 4 lower.
    let cone = FeatureSpec::new("other", "cone").set("radius", 1).set("top_radius", 13).set("height", 12);
    let torus = FeatureSpec::new("other", "torus").set("major_radius", 8).set("minor_radius", 4);
    for (other, height, from, to) in [(cone, 11, 60.0, "x=62.08"), (torus, 11, 65.0, "x=66.07")] {
        let enclosed =
            |shape: FeatureSpec| shape.set("nature", "remove").allow(cellform::InteractionClass::Closure);
        let ball = FeatureSpec::new("ball", "sphere").set("radius", 3).set("at", vec!["x", "30", "15"]);
        let model = plate_with(
            &[("x", from, 10.0, 90.0)],
            [enclosed(other.set("at", [50, 30, height])), enclosed(ball)],
        );
        let outcome = repair_with(&with_constraints(&model, &["min_wall = 2"]), |_| ());
        assert_eq!(changes(&outcome), to);
    }
}

#[test]
fn a_linear_objective_ends_at_its_corner() {
    let rules = [r#"rule = "a + 2 * b <= 14""#, r#"rule = "3 * a >= b""#, r#"rule = "a - b <= 2""#];
    let model = with_constraints(&plate_with(&[("a", 1.0, 0.0, 10.0), ("b", 1.0, 0.0, 10.0)], []), &rules);
    assert!(cellform::check(&model).unwrap().is_valid());
    assert_eq!(changes(&minimized(&model, "-3 * a - 4 * b")), "a=6 b=4");
}

#[test]
fn the_least_plate_closes_up_round_its_holes() {
    let variants = [
        ("length", 80.0, 10.0, 200.0),
        ("width", 60.0, 10.0, 200.0),
        ("xa", 20.0, 0.0, 200.0),
        ("xb", 55.0, 0.0, 200.0),
        ("y", 25.0, 0.0, 200.0),
    ];
    let holes = vec![bore("a", "xa", "y"), bore("b", "xb", "y").set("diameter", 14)];
    let model = with_constraints(&sized(&variants, ["length", "width"], holes), &["min_wall = 3"]);
    assert_eq!(changes(&minimized(&model, "volume")), "length=33 width=20 xa=8 xb=23 y=10");
    assert_eq!(changes(&minimized(&model, "length")), "length=33 xa=8 xb=23");
}

#[test]
fn the_shortest_strip_keeps_its_holes_in_order() {
    let names: Vec<String> = (0..14).map(|k| format!("x{k}")).collect();
    let places = names.iter().zip(0..).map(|(x, k)| (x.as_str(), 15.0 + 27.3 * f64::from(k), 0.0, 400.0));
    let variants: Vec<_> = [("length", 390.0, 10.0, 400.0)].into_iter().chain(places).collect();
    let holes = names.iter().map(|x| bore(&format!("at_{x}"), x.as_str(), 10)).collect();
    let outcome =
        minimized(&with_constraints(&sized(&variants, ["length", "20"], holes), &["min_wall = 3"]), "length");
    let values: Vec<f64> = outcome.best().unwrap().changes.iter().map(|change| change.to).collect();
    assert_eq!(
        values,
        [185].into_iter().chain((0..14).map(|k| 8 + 13 * k)).map(f64::from).collect::<Vec<_>>()
    );
}

#[test]
fn area_and_mass_are_those_of_the_part() {
    let can = FeatureSpec::new("can", "cylinder").set("radius", "r").set("height", "h");
    let builder = Model::builder().variant("r", 10.0, 1.0..=100.0).variant("h", 400.0, 1.0..=500.0);
    let model = builder.parameter("density", 2.7).feature(can).build().unwrap();
    let model = model.with_rule("pi * r^2 * h >= 100000").unwrap();
    // At best the height is the diameter, and the area 6 pi r^2.
    let best = 6.0 * std::f64::consts::PI * (50_000.0 / std::f64::consts::PI).powf(2.0 / 3.0);
    assert!((best..best * 1.0002).contains(&least(&model, "area")));
    assert!((270.0..270.05).contains(&least(&model, "mass")));
}

#[test]
fn each_part_weighs_by_its_own_density() {
    let text = r#"
        format = 1
        density = 7800
        parameters.steel = { value = 50, variant = true, min = 10, max = 90 }
        part = [
          { name = "shank", class = "block", length = "steel", width = 10, height = 10 },
          { name = "grip", class = "block", length = "100 - steel", width = 10, height = 20, at = ["steel", 0, 0], density = 1000 },
        ]
    "#;
    // By volume alone, the shank would grow.
    assert!((least(&Model::parse(text).unwrap(), "mass") - (7.8 + 18.0)).abs() < 1e-9);
}

#[test]
fn a_parameter_hides_a_measure_of_its_name() {
    assert_eq!(changes(&minimized(&plate_with(&[("volume", 5.0, 2.0, 9.0)], []), "volume")), "volume=2");
}

#[test]
fn three_holes_pack_into_the_least_disc() {
    let mut builder = Model::builder().variant("radius", 60.0, 5.0..=100.0);
    builder = builder.feature(FeatureSpec::new("disc", "cylinder").set("radius", "radius").set("height", 10));
    for (k, [x, y]) in [[28.7, 8.9], [-22.1, 20.3], [-6.3, -29.3]].into_iter().enumerate() {
        let names = [format!("x{k}"), format!("y{k}")];
        let hole = FeatureSpec::new(&format!("hole{k}"), "through_hole").set("diameter", 10).set("depth", 10);
        builder = builder.variant(&names[0], x, -60.0..=60.0).variant(&names[1], y, -60.0..=60.0);
        builder = builder.feature(hole.set("at", vec![&*names[0], &names[1], "10"]));
    }
    // The centres make a triangle of side 13, so the radius is 13 / sqrt 3 + 8 = 15.506.
    let radius = least(&with_constraints(&builder.build().unwrap(), &["min_wall = 3"]), "radius");
    assert!((15.51..=15.53).contains(&radius), "{radius}");
}

#[test]
fn an_objective_takes_the_limits_of_a_class_along() {
    let hole = at("hole", "counterbored_hole", 20, 11)
        .set("diameter", "d")
        .set("bore_diameter", "wide")
        .set("bore_depth", 5);
    let hole = hole.attach("top", "base.top").attach("bottom", "base.bottom");
    let model = sized(&[("d", 5.0, 2.0, 30.0), ("wide", 12.0, 2.0, 30.0)], ["40", "22"], vec![hole]);
    assert_eq!(changes(&minimized(&with_constraints(&model, &["min_wall = 3"]), "-d")), "d=16 wide=16");
}

#[test]
fn the_least_wall_may_itself_be_what_is_sought() {
    let variants = [("wall", 1.0, 0.5, 40.0), ("xa", 20.0, 0.0, 100.0), ("xb", 40.0, 0.0, 100.0)];
    let model = sized(&variants, ["56", "60"], vec![bore("a", "xa", 30), bore("b", "xb", 30)]);
    let model = with_constraints(&model, &["min_wall = \"wall\""]);
    assert_eq!(changes(&minimized(&model, "-wall")), "wall=12 xa=17 xb=39");
}
