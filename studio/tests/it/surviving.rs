//! Large models, detectors, and edits that an earlier run left.

use cellform_features::{Detection, Detector, Part};
use cellform_kernel::CellularModel;
use cellform_studio::ServerOptions;
use serde_json::json;

use crate::client::*;
use crate::common::PLATE;

struct SmallHoles;

impl Detector for SmallHoles {
    fn kind(&self) -> &'static str {
        "small_hole"
    }

    fn detect(&self, part: Part, _: &CellularModel) -> Vec<Detection> {
        let lack = |hole: cellform_features::Feature| 5.0 - hole.dimension("diameter").unwrap_or(5.0);
        let small = part.features().filter(|&hole| lack(hole) > 0.0);
        small.map(|hole| Detection::new(hole, "no drill is so small", lack(hole))).collect()
    }
}

#[test]
fn a_detector_is_shown_and_repaired() {
    let mut options = ServerOptions::default();
    options.add_detector(SmallHoles);
    let studio = Studio::among(&PLATE.replace("diameter = 10", "diameter = 3"), &[], &options);
    let frame = &studio.run("show")["frame"];
    assert!(
        frame["valid"] == false
            && frame["findings"].as_array().unwrap().iter().any(|f| f["kind"] == "small_hole")
    );
    assert_eq!(
        studio.send(json!({ "command": "repair", "seconds": 600 }))["notice"],
        "repair changes `hole.diameter` 3 → 5"
    );
}

#[test]
fn an_offer_is_never_written_over_and_a_broken_one_loses_nothing() {
    let mut options = ServerOptions::default();
    options.recovers = true;
    let earlier = PLATE.replace("diameter = 10", "diameter = 12");
    for (left, restores) in [(earlier.as_str(), true), ("format = 1\n[[feat", false)] {
        let studio = Studio::among(PLATE, &[(".model.toml.unsaved1", left)], &options);
        let copy = |slot: u8| {
            std::fs::read_to_string(studio.file().with_file_name(format!(".model.toml.unsaved{slot}"))).ok()
        };
        assert_eq!(studio.set("hole.diameter", "7")["state"]["recovered"], true);
        assert!(copy(1).unwrap() == left && copy(2).unwrap().contains("diameter = 7"));

        let answer = studio.run("restore");
        assert_eq!(
            (diameter(&answer), answer["error"].is_null()),
            (if restores { 12.0 } else { 7.0 }, restores)
        );
        assert_eq!(copy(1).unwrap(), left);
        studio.run("discard");
        studio.run("save");
        assert_eq!([copy(1), copy(2)], [None, None]);
    }
}

#[test]
fn a_ticket_that_others_can_read_opens_no_way_in() {
    let mut options = ServerOptions::default();
    options.recovers = true;
    let studio = Studio::among(PLATE, &[(".model.toml.studio", "0 0 0")], &options);
    assert_eq!(studio.get("/resume").status, 403);
}

#[test]
fn a_step_among_many_holes_sends_only_a_patch() {
    let vents = "[[feature]]\nname = 'vent'\nclass = 'blind_hole'\ndiameter = 1\ndepth = 1\nat = [5, 70, 20]\n\
                 pattern = { kind = 'grid', count = [30, 3], spacing = [3, 3] }\n";
    let studio = Studio::on(&format!("{PLATE}{vents}"));
    let shown = studio.send(json!({ "command": "show", "view": "result" }));
    let has = &shown["frame"]["result"]["revision"];
    let scrub = |number: &str| {
        let step = json!({ "command": "scrub", "number": number, "by": 0.5, "step": 0.5, "view": "result", "result": has });
        studio.send(step)["frame"].take()
    };
    let frame = scrub("hole.position[1]");
    let mut features = frame["patches"][0]["features"].as_array().unwrap().clone();
    features.retain(|name| name != "base");
    assert!(frame["result"].is_null() && features == ["hole"], "{features:?}");
    let frame = scrub("vent.diameter");
    assert!(frame["patches"].is_null() && frame["result"]["parts"].is_array());
    let ghosts = frame["ghosts"].as_array().unwrap();
    assert_eq!(ghosts.len(), 90, "a client that does not ask for copies gets every ghost");
}
