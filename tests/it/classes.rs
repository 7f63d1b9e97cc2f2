//! A case and a near miss for each class of interaction, with the sentence that it gets.

use cellform::InteractionClass::{self, *};
use cellform::{Boundary, FeatureSpec, Model};
use serde_json::Value;

use crate::support::{at, bore, boss, cases, hole, plate, pocket, run, slot};

fn sentences(model: &Model, class: InteractionClass) -> Vec<String> {
    let evaluation = cellform::evaluate(model).unwrap();
    let report = evaluation.check().unwrap();
    assert!(report.forbidden().eq(&evaluation.violations().unwrap().interactions));
    report.interactions.iter().filter(|found| found.class == class).map(ToString::to_string).collect()
}

/// `model` shows the class at `hit`, and not at `miss`.
#[track_caller]
fn assert_edge(class: InteractionClass, [hit, miss]: [f64; 2], sentence: &str, model: impl Fn(f64) -> Model) {
    assert_eq!(sentences(&model(hit), class), [sentence]);
    assert_eq!(sentences(&model(miss), class), [""; 0]);
}

fn lengthwise_slot() -> FeatureSpec {
    let slot = FeatureSpec::new("groove", "through_slot")
        .set("width", 10)
        .set("depth", 5)
        .position("base.front", 30);
    slot.attach("top", "base.top").attach("left", "base.left").attach("right", "base.right")
}

fn lid(x: f64) -> FeatureSpec {
    at("lid", "pad", x, 30).set("length", 20).set("width", 20).set("height", 5).attach("bottom", "base.top")
}

#[test]
fn splitting_blames_the_cut_and_not_a_hole_in_the_floor() {
    assert_edge(Splitting, [5.001, 5.0], "`groove` is split into 2 pieces by `cut`", |depth| {
        let drain = bore("drain", 15, 30).set("diameter", 4);
        plate([lengthwise_slot(), drain, pocket("cut", 50.0, 30.0, 20.0, depth)])
    });
}

#[test]
fn disconnection_blames_the_cuts_and_not_a_hole_in_the_lost_piece() {
    let sentence = "material of `base` is cut off from the rest of the part because of `upper` and `lower`";
    assert_edge(Disconnection, [10.0, 9.999], sentence, |depth| {
        plate([
            hole("bystander", 10, 30, 5),
            slot("upper", "top", 30.0, 10.0, 20.0),
            slot("lower", "bottom", 30.0, 20.0, depth),
        ])
    });
}

#[test]
fn boundary_clearance_needs_area() {
    assert_edge(BoundaryClearance, [42.999, 43.0], "the `top` opening of `hole` is blocked by `boss`", |x| {
        plate([hole("hole", 30, 30, 20), boss("boss", x, 30)])
    });
}

#[test]
fn volume_clearance_needs_volume() {
    assert_edge(VolumeClearance, [9.999, 10.0], "the space inside `slot` is obstructed by `peg`", |z| {
        let peg = FeatureSpec::new("peg", "cylinder")
            .set("radius", 3)
            .set("height", 10)
            .set("at", [50.0, 30.0, 20.0 + z]);
        plate([slot("slot", "top", 50.0, 30.0, 15.0), peg])
    });
}

#[test]
fn closure_needs_a_tight_lid() {
    assert_edge(Closure, [35.0, 35.001], "`hole` is sealed inside the part by `lid`", |x| {
        plate([hole("hole", 30, 30, 20), lid(x)])
    });
}

#[test]
fn absorption_needs_all_of_the_feature() {
    assert_edge(
        Absorption,
        [15.0, 15.001],
        "`hole` has no effect on the part's shape because of `slot`",
        |depth| plate([hole("hole", 30, 30, depth), slot("slot", "top", 30.0, 20.0, 15.0)]),
    );
}

#[test]
fn geometric_needs_the_whole_rim() {
    assert_edge(
        Geometric,
        [10.0, 9.999],
        "the depth of `hole` measures 12 instead of 20 because of `slot`",
        |width| plate([hole("hole", 30, 30, 20), slot("slot", "top", 30.0, width, 8.0)]),
    );
}

#[test]
fn transmutation_needs_the_whole_floor() {
    assert_edge(
        Transmutation,
        [10.0, 9.999],
        "`hole` is turned from a `blind_hole` into a `through_hole` by `slot`",
        |width| plate([hole("hole", 30, 30, 20), slot("slot", "bottom", 30.0, width, 12.0)]),
    );
}

#[test]
fn topologic_is_not_tangency() {
    let sentence =
        "the `side` face of `bore` must lie wholly on the part's surface, but is broken into by `slot`";
    assert_edge(Topologic, [39.999, 40.0], sentence, |x| {
        plate([bore("bore", 30, 30).boundary("side", Boundary::On), slot("slot", "top", x, 10.0, 5.0)])
    });
}

#[test]
fn partly_off_needs_some_area_off_the_surface() {
    let sentence = "the `side` face of `bore` must be partly off the part's surface, but lies wholly on it because of `base`";
    assert_edge(Topologic, [5.0, 4.999], sentence, |x| {
        plate([bore("bore", x, 30).boundary("side", Boundary::PartlyOff)])
    });
}

#[test]
fn a_pocket_is_not_blamed_for_the_boss_in_it() {
    let sunk = hole("hole", 45, 30, 5).attach("top", "tray.bottom");
    let model = plate([
        pocket("tray", 50.0, 30.0, 40.0, 10.0),
        sunk,
        boss("boss", 55, 30).attach("bottom", "tray.bottom"),
    ]);
    assert_eq!(sentences(&model, BoundaryClearance), ["the `top` opening of `hole` is blocked by `boss`"]);
}

#[test]
fn the_recorded_cases_give_their_interactions_and_causes() {
    let keys = |interactions: &Value| {
        let key = |found: &Value| {
            ["feature", "class", "allowed", "face", "parameter", "becomes"].map(|key| found[key].to_string())
        };
        let mut keys: Vec<_> = interactions.as_array().unwrap().iter().map(key).collect();
        keys.sort();
        keys
    };
    for (file, expected) in cases("interactions") {
        let found = run(&["check", file.to_str().unwrap(), "--json"]).json();
        assert_eq!(keys(&found["interactions"]), keys(&expected["interactions"]), "{}", file.display());
        for one in found["interactions"].as_array().unwrap() {
            let name = format!("{} {}", one["feature"].as_str().unwrap(), one["class"].as_str().unwrap());
            if let Some(causes) = expected["caused_by"][&name].as_array() {
                let mut blamed = one["caused_by"].as_array().unwrap().clone();
                blamed.sort_by_key(Value::to_string);
                assert_eq!(&blamed, causes, "{}: {name}", file.display());
            }
        }
    }
}
