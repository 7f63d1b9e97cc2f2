//! Apply, Dismiss, undo and the edits that the page can ask for.

use serde_json::{Value, json};

use crate::client::*;
use crate::common::PLATE;

fn seen(answer: &Value) -> (f64, bool) {
    (diameter(answer), answer["state"]["pending"] == true)
}

#[test]
fn undo_steps_through_pending_edits_and_takes_an_apply_back_whole() {
    let studio = Studio::on(PLATE);
    studio.set("hole.diameter", "11");
    studio.set("hole.diameter", "12");
    assert_eq!(seen(&studio.run("undo")), (11.0, true));
    assert_eq!(seen(&studio.run("redo")), (12.0, true));
    assert_eq!(seen(&studio.run("apply")), (12.0, false));
    studio.set("hole.diameter", "13");
    assert_eq!(seen(&studio.run("dismiss")), (12.0, false));
    assert_eq!(seen(&studio.run("undo")), (13.0, true));
    assert_eq!(seen(&studio.run("undo")), (12.0, false));
    let start = studio.run("undo");
    assert_eq!(seen(&start), (10.0, false));
    assert!(start["state"]["canUndo"] == false && start["state"]["unsaved"] == false);
    assert_eq!(seen(&studio.run("redo")), (12.0, false));
}

#[test]
fn typed_values_may_be_expressions_and_bad_ones_change_nothing() {
    let studio = Studio::on(PLATE);
    assert_eq!(diameter(&studio.set("hole.diameter", "base.width / 10")), 8.0);
    for text in ["-3", "", "NaN", "1e999", "1 / 0", "base.wdith", "hole.diameter + 1", "\"\n[x]"] {
        let answer = studio.set("hole.diameter", text);
        assert!(answer["error"].is_string(), "{text}");
        assert_eq!(diameter(&answer), 8.0);
    }
    assert!(studio.set("nothing", "1")["error"].is_string());
}

#[test]
fn advice_leaves_the_set_number_alone_and_can_be_taken() {
    let studio = Studio::on(PLATE);
    let answer = studio.set("hole.position[1]", "50");
    let advice = answer["frame"]["findings"][0]["advice"][0].as_str().unwrap();
    assert!(advice.contains("boss_x") && !advice.contains("hole.position[1]"), "{advice}");
    let revision = &answer["state"]["revision"];
    let answer =
        studio.send(json!({ "command": "react", "finding": 0, "reaction": 0, "revision": revision }));
    assert!(answer["frame"]["valid"] == true && answer["state"]["parameters"][0]["value"] == 63.0);
}

#[test]
fn removing_a_feature_takes_what_is_placed_on_it() {
    let studio = Studio::on(PLATE);
    let answer = studio.send(json!({ "command": "remove", "entry": "pocket" }));
    assert!(answer["notice"].as_str().unwrap().contains("`drain`"));
    assert_eq!(answer["state"]["features"].as_array().unwrap().len(), 3);
    assert!(studio.send(json!({ "command": "remove", "entry": "base" }))["error"].is_string());
}

#[test]
fn constraints_are_listed_with_their_verdicts_and_removed_by_their_keys() {
    let studio = Studio::on(PLATE);
    for text in ["hole.diameter <= 8", "min_wall = 1.5", "min_wall = 5 * drain.diameter"] {
        studio.send(json!({ "command": "add_constraint", "text": text }));
    }
    let listed = studio.run("show")["state"]["constraints"].as_array().unwrap().clone();
    assert_eq!(listed.iter().map(|row| row["holds"] == true).collect::<Vec<_>>(), [false, true, false]);
    for row in listed {
        assert!(studio.send(json!({ "command": "remove_constraint", "key": row["key"] }))["error"].is_null());
    }
    assert_eq!(studio.run("show")["frame"]["valid"], true);
}

#[test]
fn a_drag_that_is_never_released_leaves_no_trace() {
    let studio = Studio::on(PLATE);
    let step = json!({ "command": "scrub", "number": "hole.diameter", "by": 3.2, "step": 1 });
    assert_eq!(studio.send(step.clone())["frame"]["dragged"]["hole.diameter"], 13.0);
    assert_eq!(seen(&studio.run("show")), (10.0, false));
    studio.send(step);
    assert_eq!(seen(&studio.run("release")), (13.0, true));
}

#[test]
fn the_counts_and_spacings_of_patterns_can_be_typed() {
    let grid = "diameter = 10\npattern = { kind = 'grid', count = [1, 2], spacing = [12, 'base.width / 4'] }";
    let studio = Studio::on(&PLATE.replace("diameter = 10", grid));
    let numbers = studio.run("show")["state"]["selection"]["numbers"].clone();
    let row =
        |label: &str| numbers.as_array().unwrap().iter().find(|row| row["label"] == label).unwrap().clone();
    assert_eq!(row("spacing[2]")["value"], 20.0);
    let mut command = row("count[2]");
    (command["command"], command["text"]) = ("set".into(), "3".into());
    assert_eq!(studio.send(command)["state"]["features"].as_array().unwrap().len(), 7);
}
