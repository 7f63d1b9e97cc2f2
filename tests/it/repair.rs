//! The search, through the library.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use cellform::features::Value;
use cellform::sampling::{Progress, Stop};
use cellform::{Boundary, FeatureSpec, Model, Strategy};

use crate::support::*;

fn bracket() -> Model {
    Model::open(path("examples/bracket.toml")).unwrap()
}

fn repaired(model: &Model) -> String {
    changes(&repair_with(model, |_| ()))
}

/// A boss that overhangs a hole, and can get clear along either x or y.
fn boss_in_the_plane() -> Model {
    plate_with(
        &[("x", 35.0, 10.0, 90.0), ("y", 30.0, 10.0, 50.0)],
        [hole("hole", 30, 30, 20), boss("boss", "x", "y")],
    )
}

#[test]
fn finds_the_nearest_valid_point() {
    assert_eq!(repaired(&bracket()), "length=114");
    assert_eq!(repaired(&repair_case("boss_off_hole")), "x=43");
    assert_eq!(repaired(&repair_case("boss_onto_rib")), "x=4 reach=6");
    assert_eq!(repaired(&repair_case("narrow_gap")), "x=52");
    assert_eq!(repaired(&repair_case("level_pads")), "h=11.75");
}

#[test]
fn separate_faults_cost_few_samples() {
    let outcome = repair_with(&repair_case("forty_variants"), |_| ());
    assert_eq!(changes(&outcome), "x3=144 x11=464 x17=704");
    assert!(outcome.samples < 60, "{}", outcome.samples);
}

#[test]
fn shells_finds_and_pulls_back() {
    for (model, nearest) in [
        (bracket(), "length=114"),
        (repair_case("boss_off_hole"), "x=43"),
        (repair_case("boss_onto_rib"), "x=4 reach=6"),
    ] {
        assert_eq!(changes(&repair_with(&model, |options| options.strategy = Strategy::Shells)), nearest);
    }
}

#[test]
fn one_seed_gives_one_answer_at_any_thread_count() {
    for strategy in [Strategy::Guided, Strategy::Shells] {
        let search = || {
            let outcome =
                repair_with(&boss_in_the_plane(), |options| (options.strategy, options.seed) = (strategy, 5));
            (changes(&outcome), outcome.samples)
        };
        assert_eq!(with_threads(1, search), with_threads(5, search));
    }
}

#[test]
fn a_valid_model_is_left_alone() {
    let outcome = repair_with(&plate_with(&[("x", 60.0, 10.0, 90.0)], [boss("boss", "x", 30)]), |_| ());
    assert_eq!((changes(&outcome).as_str(), outcome.samples), ("", 0));
}

#[test]
fn an_open_valid_range_is_entered_by_one_step_of_precision() {
    assert_eq!(
        repaired(&plate_with(&[("depth", 34.0, 5.0, 40.0)], [hole("hole", 30, 30, "depth")])),
        "depth=29.99"
    );
}

#[test]
fn a_single_valid_value_gets_the_digits_that_it_needs() {
    let text = repair_case("level_pads").text().replace("height = 11.75", "height = \"35 / 3\"");
    assert_eq!(repaired(&Model::parse(&text).unwrap()), "h=11.6666666667");
}

#[test]
fn a_turning_feature_is_followed() {
    // The rib's side clears the hole where 20 sin(angle) = 3 + 5, at 23.578 degrees.
    let rib =
        at("rib", "rib", 50, 30).set("length", 56).set("width", 6).set("height", 5).set("angle", "turn");
    let model = plate_with(
        &[("turn", 4.0, -80.0, 80.0)],
        [hole("hole", 70, 30, 10), rib.attach("bottom", "base.top")],
    );
    assert_eq!(repaired(&model), "turn=23.58");
}

#[test]
fn one_parameter_that_fixes_two_faults_beats_two_small_changes() {
    let variants = [("a", 42.5, 10.0, 90.0), ("b", 42.5, 10.0, 90.0), ("size", 16.0, 4.0, 20.0)];
    let pair = |y: i32, x: &str| {
        [hole(&format!("hole_{x}"), 30, y, 20), boss(&format!("boss_{x}"), x, y).set("diameter", "size")]
    };
    assert_eq!(repaired(&plate_with(&variants, pair(15, "a").into_iter().chain(pair(45, "b")))), "size=15");
}

#[test]
fn two_parameters_share_a_move_that_neither_can_make_alone() {
    // The centres must be 13 apart. With x at its limit, y needs 5 more: 5, 12, 13.
    let variants = [("x", 36.0, 30.0, 42.0), ("y", 31.0, 29.0, 39.0)];
    assert_eq!(
        repaired(&plate_with(&variants, [hole("hole", 30, 30, 20), boss("boss", "x", "y")])),
        "x=42 y=35"
    );
}

#[test]
fn alternatives_lie_on_either_side_of_the_obstacle() {
    let outcome = repair_with(&repair_case("boss_off_hole"), |options| options.alternatives = 5);
    assert_eq!(all_changes(&outcome), ["x=43", "x=17"]);
    let outcome = repair_with(&boss_in_the_plane(), |options| options.alternatives = 3);
    assert_eq!(all_changes(&outcome), ["x=43", "x=17", "y=18"]);
}

#[test]
fn weights_and_locks_steer_the_choice() {
    let model = boss_in_the_plane();
    assert_eq!(repaired(&model), "x=43");
    assert_eq!(changes(&repair_with(&model, |options| options.weights = vec![("x".into(), 50.0)])), "y=18");
    assert_eq!(changes(&repair_with(&model, |options| options.locked = vec!["x".into()])), "y=18");
}

#[test]
fn an_expression_takes_the_place_of_the_least_change() {
    let minimized = |expression: &str| {
        changes(&repair_with(&repair_case("boss_off_hole"), |options| {
            options.minimize = Some(expression.into())
        }))
    };
    assert_eq!(minimized("x"), "x=10");
    assert_eq!(minimized("abs(x - 61.37)"), "x=61.37");
    assert_eq!(minimized("abs(x - 25)"), "x=17");
}

#[test]
fn an_inequality_bounds_the_search() {
    let model = repair_case("boss_off_hole");
    assert_eq!(repaired(&model.with_rule("x <= 40").unwrap()), "x=17");
    assert_eq!(repaired(&model.with_rule("3 * x >= 200").unwrap()), "x=66.67");
}

#[test]
fn points_that_break_a_rule_cost_no_geometry() {
    let outcome = repair_with(&boss_in_the_plane().with_rule("x + y >= 1000").unwrap(), |options| {
        options.max_samples = 50
    });
    assert_eq!((outcome.best().is_none(), outcome.samples), (true, 0));
    assert!(outcome.pruned > 0);
}

#[test]
fn parameters_tied_by_a_rule_move_together() {
    let variants = [("x", 38.0, 10.0, 90.0), ("far", 70.0, 50.0, 95.0)];
    let model =
        plate_with(&variants, [hole("hole", 30, 30, 20), boss("boss", "x", 30), hole("other", "far", 30, 5)]);
    assert_eq!(repaired(&model.with_rule("far == x + 32").unwrap()), "x=43 far=75");
}

#[test]
fn a_failed_rule_and_unrelated_faults_are_all_repaired() {
    let model = repair_case("forty_variants").with_rule("d0 + d1 <= 29").unwrap();
    assert_eq!(repaired(&model), "d0=14 x3=144 x11=464 x17=704");
}

#[test]
fn shapes_without_closed_form_contacts_are_repaired_by_bisection() {
    // The ball clears the cone's side, which slopes by 45 degrees, at x = 50 + 5 + 3 sqrt 2 = 59.243.
    let cone = FeatureSpec::new("cone", "cone")
        .set("radius", 10)
        .set("top_radius", 0)
        .set("height", 10)
        .set("at", [50, 30, 30]);
    let ball = FeatureSpec::new("ball", "sphere").set("radius", 3).set("at", vec!["x", "30", "35"]);
    let model = plate_with(
        &[("x", 55.0, 52.0, 70.0)],
        [cone.boundary("side", Boundary::On), ball.allow(cellform::InteractionClass::Disconnection)],
    );
    assert_eq!(repaired(&model), "x=59.25");
}

#[test]
fn a_search_that_finds_nothing_reports_its_closest_attempt() {
    for strategy in [Strategy::Guided, Strategy::Shells] {
        let outcome = repair_with(&repair_case("impossible"), |options| {
            (options.strategy, options.max_samples) = (strategy, 200)
        });
        assert_eq!((outcome.best().is_none(), outcome.samples, outcome.stop), (true, 200, Stop::Samples));
        let closest = outcome.closest.unwrap();
        assert!(closest.changes[0].to > 39.5);
        assert_eq!(closest.report.forbidden().next().unwrap().caused_by, ["boss"]);
    }
}

#[test]
fn a_search_with_nothing_to_vary_ends() {
    for strategy in [Strategy::Guided, Strategy::Shells] {
        let outcome = repair_with(&plate([hole("hole", 30, 30, 20), boss("boss", 38, 30)]), |options| {
            options.strategy = strategy
        });
        assert_eq!((outcome.samples, outcome.stop), (0, Stop::Exhausted));
    }
}

#[test]
fn cancelling_keeps_the_best_valid_model_so_far() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let outcome = repair_with(&bracket(), |options| {
        let (cancel, heard) = (options.cancel.clone(), heard.clone());
        options.strategy = Strategy::Shells;
        options.progress = Some(Arc::new(move |progress: &Progress| {
            heard.lock().unwrap().push(progress.samples);
            if progress.found {
                cancel.cancel();
            }
        }));
    });
    assert_eq!(outcome.stop, Stop::Cancelled);
    assert_eq!(heard.lock().unwrap().last(), Some(&outcome.samples));
    let best = outcome.best().unwrap();
    assert!(best.changes.len() > 1, "the pull-back has not run");
    assert!(cellform::check(&Model::parse(best.model.text()).unwrap()).unwrap().is_valid());
}

#[test]
fn no_time_means_no_samples() {
    let outcome = repair_with(&bracket(), |options| options.time_limit = Some(Duration::ZERO));
    assert_eq!((outcome.samples, outcome.stop), (0, Stop::Time));
}

#[test]
fn a_large_model_is_repaired_by_updates_of_the_original() {
    let pin = |k: i32| hole(&format!("pin{k}"), 60 + 4 * (k % 9), 5 + 6 * (k / 9), 5).set("diameter", 2);
    let features = [hole("hole", 30, 30, 20), boss("boss", "x", 30)].into_iter().chain((0..81).map(pin));
    let outcome =
        repair_with(&plate_with(&[("x", 38.0, 10.0, 90.0)], features), |options| options.alternatives = 2);
    assert_eq!(all_changes(&outcome), ["x=43", "x=17"]);
}

#[test]
fn any_number_of_a_feature_varies_once_it_has_a_range() {
    let model = plate([hole("hole", 30, 30, 20), boss("boss", 40, 30)]);
    for strategy in [Strategy::Guided, Strategy::Shells] {
        let ranges = vec![("boss.diameter".into(), 4.0..=20.0)];
        let outcome = repair_with(&model, |options| (options.strategy, options.ranges) = (strategy, ranges));
        assert_eq!(changes(&outcome), "boss.diameter=10");
        assert_eq!(outcome.repairs[0].model.text(), model.text().replace("diameter = 16", "diameter = 10"));
    }
}

#[test]
fn a_count_moves_in_whole_steps() {
    // The seventh hole, at x = 100, is the first to break out of the plate.
    let pattern = Value::table([("kind", "linear".into()), ("count", "n".into()), ("spacing", 15.into())]);
    let row = bore("bore", 10, 30).boundary("side", Boundary::On).set("pattern", pattern);
    assert_eq!(repaired(&plate_with(&[("n", 11.0, 2.0, 20.0)], [row])), "n=6");
}
