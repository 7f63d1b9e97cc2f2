//! Each reaction is offered where it applies, and ends its interaction.

use cellform::InteractionClass::{self, *};
use cellform::{Boundary, Model};

use crate::support::*;

/// Applies every reaction to the first forbidden interaction of a class, and returns them in words.
fn advice(model: &Model, class: InteractionClass) -> Vec<String> {
    let evaluation = cellform::evaluate(model).unwrap();
    let report = evaluation.check().unwrap();
    let interaction = report.forbidden().find(|found| found.class == class).unwrap();
    let reactions = evaluation.advise(model, interaction);
    for reaction in &reactions {
        let changed =
            cellform::react(model, interaction, reaction).unwrap().unwrap_or_else(|| panic!("{reaction}"));
        assert!(
            !cellform::check(&changed).unwrap().forbidden().any(|found| found.is_same(interaction)),
            "{reaction}"
        );
    }
    reactions.iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_offers(advice: &[String], suggestion: &str) {
    assert!(advice.iter().any(|offered| offered == suggestion), "{advice:?}");
}

#[test]
fn only_parameters_that_bear_on_it_are_named() {
    let advice = advice(&repair_case("forty_variants"), BoundaryClearance);
    assert!(advice[0].contains("`x3`") && !advice[0].contains("`x4`"), "{advice:?}");
}

#[test]
fn adjusting_leaves_other_faults_alone() {
    let model = repair_case("forty_variants");
    let evaluation = cellform::evaluate(&model).unwrap();
    let interaction = &evaluation.check().unwrap().interactions[0];
    let adjusted =
        cellform::react(&model, interaction, &evaluation.advise(&model, interaction)[0]).unwrap().unwrap();
    assert_eq!(adjusted.text(), model.text().replace("value = 138.5", "value = 144"));
}

#[test]
fn a_transmuted_feature_can_take_its_new_class() {
    let model = plate([hole("hole", 30, 30, 20), slot("slot", "bottom", 30.0, 20.0, 12.0)]);
    assert_offers(&advice(&model, Transmutation), "make `hole` a `through_hole`");
}

#[test]
fn an_absorbed_feature_can_go_or_move_to_the_floor() {
    let advice =
        advice(&plate([hole("hole", 30, 30, 10), slot("slot", "top", 30.0, 20.0, 15.0)]), Absorption);
    assert_offers(&advice, "remove `hole`");
    assert_offers(&advice, "attach `hole.top` to `slot.bottom`");
    assert_offers(&advice, "accept it, with `allow = [\"absorption\"]` on `hole`");
}

#[test]
fn a_covered_hole_can_start_from_its_cover() {
    assert_offers(
        &advice(&plate([hole("hole", 30, 30, 20), boss("boss", 30, 30)]), Closure),
        "attach `hole.top` to `boss.top`",
    );
}

#[test]
fn a_topologic_interaction_is_accepted_by_freeing_the_face() {
    let model =
        plate([bore("bore", 30, 30).boundary("side", Boundary::On), slot("slot", "top", 38.0, 10.0, 5.0)]);
    let advice = advice(&model, Topologic);
    assert_offers(&advice, "accept it, with `boundary = { side = \"free\" }` on `bore`");
    assert!(
        !advice.iter().any(|offered| offered.contains("allow") || offered.contains("attach")),
        "{advice:?}"
    );
}

#[test]
fn every_forbidden_interaction_of_the_recorded_cases_gets_advice_that_can_be_applied() {
    for (file, _) in cases("interactions") {
        let model = Model::open(&file).unwrap();
        let evaluation = cellform::evaluate(&model).unwrap();
        for interaction in evaluation.check().unwrap().forbidden() {
            let reactions = evaluation.advise(&model, interaction);
            assert!(!reactions.is_empty());
            for reaction in reactions.iter().filter(|reaction| reaction.edit().is_some()) {
                let changed = cellform::react(&model, interaction, reaction)
                    .and_then(|changed| cellform::check(&changed.unwrap()));
                let report =
                    changed.unwrap_or_else(|error| panic!("{}: {reaction}: {error}", file.display()));
                assert!(
                    !report.forbidden().any(|found| found.is_same(interaction)),
                    "{}: {reaction}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn a_seat_is_lowered_only_when_nothing_carries_it() {
    let lowers = |width: f64| {
        let model = plate([slot("slot", "top", 30.0, width, 15.0), boss("boss", 30, 30)]);
        let evaluation = cellform::evaluate(&model).unwrap();
        let report = evaluation.check().unwrap();
        let seat =
            report.forbidden().find(|found| found.feature == "boss" && found.class == Topologic).unwrap();
        let advice = evaluation.advise(&model, seat);
        advice.iter().any(|offered| offered.to_string() == "attach `boss.bottom` to `slot.bottom`")
    };
    assert_eq!([lowers(20.0), lowers(10.0)], [true, false]);
}
