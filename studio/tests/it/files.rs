//! Saving, and changes on disk.

use cellform_studio::ServerOptions;
use serde_json::{Value, json};

use crate::client::*;
use crate::common::PLATE;

fn with_diameter(diameter: u32) -> String {
    PLATE.replace("diameter = 10", &format!("diameter = {diameter}"))
}

fn keep(studio: &Studio, seen: &Value) -> Value {
    studio.send(json!({ "command": "keep", "revision": seen["state"]["revision"] }))
}

#[test]
fn save_changes_the_number_alone_and_no_other_file_appears() {
    let studio = Studio::on(&PLATE.replace('\n', "\r\n"));
    studio.set("hole.diameter", "12");
    for format in ["step", "stl", "glb", "png", "toml"] {
        let answer = studio.send(json!({ "command": "export", "format": format }));
        assert!(answer["download"]["range"][1].as_u64().unwrap() > 500, "{format}");
    }
    assert!(studio.send(json!({ "command": "export", "format": "../x" }))["error"].is_string());
    assert_eq!(studio.run("save")["state"]["unsaved"], false);
    assert_eq!(studio.text(), with_diameter(12).replace('\n', "\r\n"));
    assert_eq!(std::fs::read_dir(studio.folder.path()).unwrap().count(), 1);
}

#[test]
fn a_change_on_disk_is_taken_up_when_nothing_is_unsaved() {
    let studio = Studio::on(PLATE);
    let revision = studio.run("show")["state"]["revision"].clone();
    assert_eq!(studio.send(json!({ "command": "poll", "revision": revision })), json!({}));
    studio.write(&with_diameter(14));
    let answer = studio.run("poll");
    assert_eq!((diameter(&answer), &answer["state"]["unsaved"]), (14.0, &json!(false)));
}

#[test]
fn neither_side_of_a_conflict_is_lost() {
    let studio = Studio::on(PLATE);
    studio.set("hole.diameter", "12");
    studio.write(&with_diameter(14));
    // No poll has seen the change yet.
    let refused = studio.run("save");
    assert!(refused["error"].is_string() && refused["state"]["conflict"] == true);
    assert_eq!((diameter(&refused), studio.text()), (12.0, with_diameter(14)));

    assert_eq!(diameter(&studio.run("reload")), 14.0);
    assert_eq!(diameter(&studio.run("undo")), 12.0);
}

#[test]
fn consent_to_replace_the_file_holds_for_the_version_that_was_shown() {
    let studio = Studio::on(PLATE);
    studio.set("hole.diameter", "12");
    studio.write(&with_diameter(14));
    let seen = studio.run("poll");
    studio.write(&with_diameter(15));
    let again = studio.run("poll");
    assert!(keep(&studio, &seen)["error"].is_string());
    assert_eq!(keep(&studio, &again)["state"]["conflict"], false);

    studio.write(&with_diameter(16));
    let refused = studio.run("save");
    assert_eq!(studio.text(), with_diameter(16));
    keep(&studio, &refused);
    studio.run("save");
    assert_eq!(studio.text(), with_diameter(12));
}

#[test]
fn a_broken_or_missing_file_leaves_the_last_good_model() {
    let studio = Studio::on(PLATE);
    let broken = PLATE.replace("diameter = 10", "diamter = 10");
    studio.write(&broken);
    let answer = studio.run("save");
    assert!(answer["state"]["broken"].as_str().unwrap().contains("model.toml:17"));
    assert_eq!((diameter(&answer), studio.text()), (10.0, broken));

    studio.write(&with_diameter(14));
    let answer = studio.run("poll");
    assert_eq!((diameter(&answer), &answer["state"]["broken"]), (14.0, &Value::Null));

    std::fs::remove_file(studio.file()).unwrap();
    keep(&studio, &studio.run("poll"));
    studio.run("save");
    assert_eq!(studio.text(), with_diameter(14));
}

#[test]
fn includes_are_watched_and_settings_outlast_a_reload() {
    let library =
        |size| format!("format = 1\n[class.bolt]\nextends = 'through_hole'\nparameters.diameter = {size}\n");
    let text = PLATE.replace("format = 1", "format = 1\ninclude = ['bolts.toml']");
    let text = text.replace("class = \"through_hole\"\ndiameter = 10", "class = 'bolt'");
    let mut options = ServerOptions::default();
    options.settings.push(("boss_x".into(), "70".into()));
    let studio = Studio::among(&text, &[("bolts.toml", &library(8))], &options);
    assert_eq!(diameter(&studio.run("show")), 8.0);
    std::fs::write(studio.folder.path().join("bolts.toml"), library(9)).unwrap();
    let answer = studio.run("poll");
    assert_eq!((diameter(&answer), &answer["state"]["parameters"][0]["value"]), (9.0, &json!(70.0)));

    studio.write(&text.replace("bolts.toml", "later.toml"));
    assert!(studio.run("poll")["state"]["broken"].is_string());
    std::fs::write(studio.folder.path().join("later.toml"), library(7)).unwrap();
    assert_eq!(diameter(&studio.run("poll")), 7.0);
}
