//! What a repair may not do, and what it says when there is none.

use cellform::sampling::Conflict;
use cellform::{Boundary, FeatureSpec, Model, Strategy};

use crate::support::*;

fn with_wall(model: Model) -> Model {
    Model::parse(&format!("{}\n[[constraint]]\nmin_wall = 3\n", model.text())).unwrap()
}

fn repaired(model: &Model) -> String {
    changes(&repair_with(model, |_| ()))
}

fn with_margin(model: &Model, margin: f64) -> String {
    changes(&repair_with(model, |options| options.margin = margin))
}

fn drilling(name: &str, x: &str, depth: &str) -> FeatureSpec {
    at(name, "drill_pointed_hole", x, 30).set("diameter", 10).set("depth", depth).attach("top", "base.top")
}

fn countersunk(name: &str, x: i32, diameter: &str) -> FeatureSpec {
    let hole = at(name, "countersunk_hole", x, 30).set("diameter", diameter).set("sink_diameter", 11.2);
    hole.attach("top", "base.top").attach("bottom", "base.bottom")
}

/// Each as its conditions, and then its ranges with where they would have to end.
fn conflicts(model: &Model) -> Vec<Vec<String>> {
    let outcome = repair_with(model, |options| options.max_samples = 100);
    assert_eq!(changes(&outcome), "not found");
    let lines = |conflict: &Conflict| {
        let ranges = conflict
            .ranges
            .iter()
            .map(|end| format!("{} from {} to {:?}", end.parameter, end.value, end.needed));
        conflict.conditions.iter().cloned().chain(ranges).collect()
    };
    outcome.conflicts.iter().map(lines).collect()
}

#[test]
fn a_hole_passes_its_neighbour_and_does_not_merge_with_it() {
    let model = with_wall(plate_with(&[("x", 6.0, 6.0, 50.0)], [bore("a", 20, 30), bore("b", "x", 30)]));
    for strategy in [Strategy::Guided, Strategy::Shells] {
        assert_eq!(changes(&repair_with(&model, |options| options.strategy = strategy)), "x=33");
    }
}

#[test]
fn no_wall_is_mended_by_going_out_through_a_face() {
    let plain = FeatureSpec::new("b", "cylinder").set("nature", "remove").set("radius", 5).set("height", 30);
    for hole in [bore("b", "x", 30), plain.set("at", vec!["x", "30", "0"])] {
        // Only `a` is too near at first, and the edge is the shorter way.
        let model = with_wall(plate_with(&[("x", 8.0, 0.0, 50.0)], [bore("a", 19, 30), hole]));
        assert_eq!(repaired(&model), "x=32");
    }
}

#[test]
fn a_drilling_that_went_right_through_is_taken_back_with_its_point() {
    // The point is 5 / tan(59) = 3.004 long.
    let model = plate_with(&[("depth", 33.0, 5.0, 40.0)], [drilling("hole", "30", "depth")]);
    assert_eq!(repaired(&model), "depth=26.99");
    assert_eq!(with_margin(&model, 2.0), "depth=24.99");
}

#[test]
fn what_the_original_has_on_purpose_may_stay() {
    // The hole that is half off the edge clears the boss at 30 - sqrt(11^2 - 8^2).
    let merged = [bore("a", 50, 30), bore("b", 55, 30)];
    let features = merged.into_iter().chain([bore("half", 0, "y"), boss("boss", 8, 30).set("diameter", 12)]);
    assert_eq!(repaired(&plate_with(&[("y", 28.0, 5.0, 55.0)], features)), "y=22.45");
}

#[test]
fn two_drillings_are_joined_only_if_the_model_asks() {
    let gallery = FeatureSpec::new("gallery", "blind_hole")
        .set("diameter", 8)
        .set("depth", 50)
        .attach("top", "base.front");
    let gallery = gallery.position("base.left", 30).position("base.top", 18);
    let apart = plate_with(&[("depth", 12.0, 11.5, 20.0)], [gallery, hole("port", 30, 30, "depth")]);
    assert_eq!(repaired(&with_wall(apart.clone())), "not found");
    let meeting = with_wall(Model::parse(&format!("{}meets = [\"gallery\"]\n", apart.text())).unwrap());
    assert_eq!(repaired(&meeting), "depth=14.01");
}

#[test]
fn a_foil_is_reported_and_a_margin_thickens_it() {
    let model = plate_with(&[("depth", 34.0, 5.0, 40.0)], [hole("hole", 30, 30, "depth")]);
    let wall = |margin: f64| {
        let wall =
            repair_with(&model, |options| options.margin = margin).repairs.remove(0).thinnest_wall.unwrap();
        (wall.features, wall.thickness, wall.advised_margin)
    };
    let features = ["base", "hole"].map(String::from);
    assert_eq!(wall(0.0), (features.clone(), 0.01, Some(2.0)));
    assert_eq!(wall(2.5), (features, 2.5, None));
}

#[test]
fn a_margin_spares_the_walls_that_do_not_change() {
    // The hole is 0.5 from the front, and stays so as it slides along.
    let variants = [("x", 38.0, 10.0, 90.0), ("y", 5.5, 0.0, 60.0)];
    let model = plate_with(&variants, [bore("a", 30, 6).boundary("side", Boundary::On), bore("b", "x", "y")]);
    let outcome = repair_with(&model, |options| options.margin = 2.0);
    assert_eq!(changes(&outcome), "x=41.99");
    assert_eq!(outcome.best().unwrap().thinnest_wall.as_ref().unwrap().features, ["a", "b"]);
}

#[test]
fn a_margin_must_be_a_length() {
    for margin in ["-1", "nan", "inf"] {
        let refused = run(&["repair", "examples/bracket.toml", "--margin", margin]);
        assert_eq!(refused.status, 2);
        assert!(refused.err.contains("margin"), "{}", refused.err);
    }
}

#[test]
fn the_program_shows_the_repair_with_a_margin_beside_a_foil() {
    let json = run(&["repair", "examples/bracket.toml", "--json"]).json();
    assert_eq!(json["changes"]["length"]["to"], 114.0);
    assert_eq!(json["thinnest_wall"]["thickness"], 0.0);
    assert_eq!(json["with_margin"]["changes"]["length"]["to"], 116.0);
    assert!(run(&["repair", "examples/bracket.toml"]).out.contains("`--margin 2`"));
    assert!(
        run(&["repair", "examples/bracket.toml", "--margin", "2", "--json"]).json()["with_margin"].is_null()
    );
}

#[test]
fn a_start_beyond_the_limits_of_a_class_is_searched_from() {
    let variants = [("a", 12.0, 3.0, 20.0), ("b", 15.0, 3.0, 20.0), ("x", 38.0, 10.0, 90.0)];
    let features = [
        countersunk("first", 70, "a"),
        countersunk("second", 88, "b"),
        hole("hole", 30, 30, 20),
        boss("boss", "x", 30),
    ];
    let outcome = repair_with(&plate_with(&variants, features), |_| ());
    assert_eq!(changes(&outcome), "a=11.2 b=11.2 x=43");
    assert!(outcome.unsolvable.unwrap().to_string().contains("sink_diameter"));
}

#[test]
fn a_start_that_has_no_value_is_searched_from() {
    let model = plate_with(&[("a", 3.0, 0.0, 20.0)], [hole("hole", 30, 30, "5 + sqrt(a - 7)")]);
    assert_eq!(repaired(&model), "a=7");
}

#[test]
fn a_mistake_that_no_variant_reaches_is_bad_input() {
    let model = plate_with(&[("x", 38.0, 10.0, 90.0)], [hole("hole", "x", 30, -5)]);
    assert!(matches!(cellform::repair(&model, &Default::default()), Err(cellform::Error::Model(_))));
}

#[test]
fn a_range_that_blocks_is_named_with_how_far_it_must_grow() {
    let clearance = "the clearance between `hole` and `boss`";
    assert_eq!(
        conflicts(&repair_case("impossible")),
        [[clearance, "x from 30 to Some(17.0)", "x from 40 to Some(43.0)"]]
    );
    let too_wide = plate_with(&[("d", 14.0, 12.0, 20.0)], [countersunk("hole", 30, "d")]);
    assert_eq!(
        conflicts(&too_wide),
        [["the limit `hole.sink_diameter >= diameter`", "d from 12 to Some(11.2)"]]
    );
}

#[test]
fn rules_that_contradict_each_other_are_named_without_bystanders() {
    let model = plate_with(&[("a", 5.0, 0.0, 50.0), ("b", 5.0, 0.0, 50.0), ("c", 5.0, 0.0, 50.0)], []);
    let rules = ["a >= b + 1", "a + b <= 90", "b >= c + 1", "c >= 2", "c >= a + 1"];
    let model = rules.iter().fold(model, |model, rule| model.with_rule(rule).unwrap());
    assert_eq!(conflicts(&model), [[0, 2, 4].map(|k| format!("the rule `{}`", rules[k]))]);
}

#[test]
fn a_range_is_not_blamed_where_walls_leave_no_room() {
    let wide = bore("wide", 50, "y").set("diameter", 56);
    let wall = |face: &str| format!("the wall between `base.{face}` and `wide.side`, of at least 3");
    let mut found = conflicts(&with_wall(plate_with(&[("y", 30.0, 29.5, 30.5)], [wide])));
    found[0].sort();
    assert_eq!(found, [[wall("back"), wall("front")]]);
}

#[test]
fn each_of_two_separate_conflicts_is_named() {
    let model = plate_with(
        &[("x", 6.0, 5.5, 7.0), ("y", 53.0, 52.5, 54.0)],
        [bore("a", "x", 20), bore("b", 60, "y")],
    );
    let ranges: Vec<String> =
        conflicts(&with_wall(model)).into_iter().map(|lines| lines[1].clone()).collect();
    assert_eq!(ranges, ["x from 7 to Some(8.0)", "y from 52.5 to Some(52.0)"]);
}

#[test]
fn a_repair_and_a_sweep_tell_where_an_equation_flips() {
    // The height is 10 below the centre while that leaves any, and then has to be 10 above.
    let text = r#"
        format = 1
        parameters = { centre = { value = 20, variant = true, min = 1, max = 30 }, height = { value = 12, stay = 8 } }
        feature = [{ name = "base", class = "block", length = 9, width = 9, height = "height" }]
        constraint = [{ rule = "(height - centre) ^ 2 = 100" }]
    "#;
    let model = Model::parse(text).unwrap();
    for (rule, expected, flips) in [("centre <= 15", "centre=15", 0), ("centre <= 5", "centre=5", 1)] {
        let outcome = repair_with(&model.with_rule(rule).unwrap(), |_| ());
        assert_eq!((changes(&outcome).as_str(), outcome.repairs[0].flips.len()), (expected, flips));
    }
    let sweep = cellform::sampling::Sweep::new(&model, &Default::default()).unwrap();
    assert!(sweep.samples(0..20).all(|sample| sample.flipped == (sample.values[0] <= 10.0)));
}
