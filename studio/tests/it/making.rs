//! The edits by which a model is put together without its file.

use cellform_studio::ServerOptions;
use serde_json::{Value, json};

use crate::client::*;
use crate::common::PLATE;

/// The text of the model after commands, none of which may fail.
fn after(studio: &Studio, commands: &[Value]) -> String {
    for command in commands.iter().chain([&json!({ "command": "save" })]) {
        assert_eq!(studio.send(command.clone())["error"], Value::Null, "{command}");
    }
    studio.text()
}

fn set(entry: &str, key: &str, text: &str) -> Value {
    json!({ "command": "set", "number": format!("{entry}.{key}"), "entry": entry, "key": key, "text": text })
}

fn add(class: &str, face: &str, point: [f64; 3]) -> Value {
    json!({ "command": "add", "class": class, "face": face, "point": point })
}

fn volume(studio: &Studio) -> f64 {
    studio.run("show")["frame"]["volume"].as_f64().unwrap()
}

fn import(studio: &Studio, name: &str, contents: &str) -> Value {
    let body = format!("{}\n{contents}", json!({ "command": "import", "name": name }));
    let headers = format!("Host: {}\r\nContent-Length: {}", studio.host, body.len());
    studio.raw(&format!("POST /{}/import", studio.token), &headers, &body).answer()
}

#[test]
fn an_import_replaces_no_file_and_a_refused_one_leaves_none() {
    let closed = Studio::on(PLATE);
    let command = json!({ "command": "export", "format": "step" });
    let reply = closed.post(&format!("Host: {}", closed.host), &command.to_string());
    let body = String::from_utf8_lossy(&reply.body).into_owned();
    let step = &body[body.find("ISO-10303-21;").unwrap()..];
    assert_eq!(import(&closed, "lid.step", step)["error"], "this studio adds no files");

    let mut options = ServerOptions::default();
    options.imports = true;
    let studio = Studio::among(PLATE, &[("lid.step", "another")], &options);
    for (name, contents) in
        [("inner/a.step", step), (".a.step", step), ("a.toml", step), ("a.step", "nonsense")]
    {
        assert!(import(&studio, name, contents)["error"].is_string(), "{name}");
    }
    let before = volume(&studio);
    for part in ["lid1", "lid2"] {
        assert_eq!(import(&studio, "lid.step", step)["state"]["selection"]["name"], part);
    }
    assert!((volume(&studio) / before - 3.0).abs() < 1e-9);
    assert_eq!(after(&studio, &[]).matches("file = \"lid-2.step\"").count(), 2);
    assert_eq!(std::fs::read_dir(studio.folder.path()).unwrap().count(), 3);
    assert_eq!(std::fs::read(studio.folder.path().join("lid.step")).unwrap(), b"another");
}

#[test]
fn a_removed_feature_leaves_no_rule_wall_or_meeting_behind() {
    let studio = Studio::on(PLATE);
    let lines = [
        "hole.diameter < 20",
        "min_wall = 1 for hole",
        "min_wall = 1 for boss against hole, drain",
        "boss.height > 1",
    ];
    after(&studio, &lines.map(|text| json!({ "command": "add_constraint", "text": text })));
    let meets = json!({ "command": "meets", "entry": "drain", "others": ["hole"] });
    let text = after(&studio, &[meets, json!({ "command": "remove", "entry": "hole" })]);
    assert!(!text.contains("meets") && text.contains("drain"), "{text}");
    let state = studio.run("show")["state"].clone();
    let left: Vec<&Value> = state["constraints"].as_array().unwrap().iter().map(|it| &it["text"]).collect();
    assert_eq!(left, ["min_wall = 1 for boss against drain", "boss.height > 1"]);
}

#[test]
fn a_removed_feature_leaves_the_walls_of_its_part_too() {
    let hole = |name: &str, x: u8| {
        format!(
            "[[part.feature]]\nname = '{name}'\nclass = 'blind_hole'\ndiameter = 2\ndepth = 2\nat = [{x}, 5, 9]\n"
        )
    };
    let wall = |lists: &str| format!("[[part.constraint]]\nmin_wall = 1\n{lists}\n");
    let block = "[[part.feature]]\nname = 'block'\nclass = 'block'\nlength = 30\nwidth = 10\nheight = 9\n";
    let start = format!("format = 1\n[[part]]\nname = 'body'\n{block}{}", hole("a", 5));
    let walls = wall("features = ['b']") + &wall("features = ['a']\nagainst = ['b', 'block']");
    let studio = Studio::on(&format!("{start}{}{walls}", hole("b", 15)));
    let text = after(&studio, &[json!({ "command": "remove", "entry": "body.b" })]);
    assert_eq!(text, start + &wall("features = ['a']\nagainst = [\"block\"]"));
}

#[test]
fn walls_of_one_thickness_hold_and_go_each_by_itself() {
    let studio = Studio::on(PLATE);
    let lines = ["min_wall = 13 for hole against pocket", "min_wall = 13 for pocket"];
    after(&studio, &lines.map(|text| json!({ "command": "add_constraint", "text": text })));
    let state = studio.run("show")["state"].clone();
    let [first, second] = [0, 1].map(|place| &state["constraints"][place]);
    assert_eq!([&first["holds"], &second["holds"]], [true, false]);
    let remove =
        json!({ "command": "remove_constraint", "key": second["key"], "revision": state["revision"] });
    assert!(after(&studio, &[remove]).contains("against"));
}

#[test]
fn features_go_on_and_through_the_drafted_walls_of_a_shell_in_a_turned_part() {
    let tray = "format = 1\n[[part]]\nname = 'tray'\naxis = [1, 0, 0]\nfeature = [
        { name = 'box', class = 'block', length = 80, width = 60, height = 30, draft = 3 },
        { name = 'hollow', class = 'shell', thickness = 2.5, open = 'box.bottom' },\n]\n";
    let studio = Studio::on(tray);
    let before = volume(&studio);
    // The part's x, y and z are the world's y, z and x.
    let wall = [14.0, 80.0 - 14.0 * 3_f64.to_radians().tan(), 30.0];
    let commands =
        [add("boss", "tray.hollow.box.top", [27.5, 30.0, 30.0]), add("through_hole", "tray.box.right", wall)];
    let text = after(&studio, &commands);
    assert!(text.contains("bottom = \"tray.hollow.box.right\""), "{text}");
    let added = std::f64::consts::PI * 25.0 * (5.0 - 2.5);
    assert!((volume(&studio) - before - added).abs() < 1e-6, "{text}");
    assert_eq!(studio.run("show")["state"]["warnings"], json!([]));
}

#[test]
fn a_position_from_another_face_leaves_the_feature_as_it_lies() {
    let studio = Studio::on(
        &PLATE.replace("corner_radius = 4", "angle = 20").replace("distance = -10", "distance = -5"),
    );
    let command =
        json!({ "command": "measure_from", "entry": "pocket", "key": "position[1]", "face": "base.right" });
    let answer = studio.send(command);
    assert_eq!((&answer["error"], &answer["frame"]["valid"]), (&Value::Null, &json!(true)));
    let text = after(&studio, &[]);
    assert!(text.contains("from = \"base.right\", distance = 50") && text.contains("angle = 200"), "{text}");
}

#[test]
fn a_corner_of_a_profile_changes_alone() {
    let outline = "profile = [\n  [0, 0],  # the heel\n  { at = [40, 0], name = 'toe' },\n  [40, 20, 0.1],\n  [0, 20],\n]";
    let studio =
        Studio::on(&format!("format = 1\n[[feature]]\nname = 'a'\nclass = 'prism'\nheight = 5\n{outline}\n"));
    let edits = [
        ("[1].round", "r = 3"),
        ("[2].at[1]", "44"),
        ("[3].at[2]", "22"),
        ("[4].round", "2"),
        ("[4].round", "0"),
    ];
    let text = after(&studio, &edits.map(|(key, text)| set("a", &format!("profile{key}"), text)));
    for part in [
        "{ at = [0, 0], round = \"r\" },  # the heel",
        "at = [44, 0], name = \"toe\"",
        "{ at = [40, 22], bulge = 0.1 }",
        "  [0, 20],",
        "r = 3",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn a_step_that_moves_many_is_checked_when_asked_and_kept_when_released() {
    let studio = Studio::on(&include_str!("../perforated.toml").replace("[40, 25]", "[12, 10]"));
    let step = |by: f64, hurries: bool| {
        let command = json!({ "command": "scrub", "number": "vent.diameter", "by": by, "step": 0, "hurries": hurries, "copies": true, "selected": "vent" });
        studio.send(command)["frame"].clone()
    };
    let quick = step(1.0, true);
    assert_eq!((&quick["unchecked"], &quick["valid"]), (&json!(true), &Value::Null));
    let copies: Vec<_> =
        quick["ghosts"].as_array().unwrap().iter().map(|it| it["copies"].as_array().unwrap().len()).collect();
    assert_eq!(copies, [0, 118]);
    assert_eq!(step(1.0, false)["valid"], true);
    assert_eq!(step(90.0, false)["unchecked"], true, "each hole would cut a hundred others");
    assert_eq!(step(2.0, true)["unchecked"], true);
    assert_eq!(step(-9.0, true)["dragged"]["vent.diameter"], 6.0);
    assert_eq!(step(-9.0, false)["valid"], true);
    assert_eq!(step(3.0, true)["unchecked"], true);
    assert!(after(&studio, &[json!({ "command": "release" })]).contains("diameter = 7\n"));
}

#[test]
fn a_picked_edge_is_named_by_its_faces_unless_they_also_meet_elsewhere() {
    let studio = Studio::on(&PLATE.replace("diameter = 16", "diameter = 16\ndraft = 2"));
    let pick = |point: [f64; 3]| json!({ "kind": "edge", "face": "base.top", "point": point });
    let picks = [[55.0, 12.0, 20.0], [55.0, 28.0, 20.0], [88.83, 64.83, 20.0]].map(pick);
    let text =
        after(&studio, &[json!({ "command": "operate", "class": "bevel", "size": 1, "picks": picks })]);
    assert!(text.contains("edges = [[\"base.top\", \"boss.side\"], { near = [88.8"), "{text}");
}

#[test]
fn a_drag_that_piles_up_a_pattern_is_taken_back() {
    let studio = Studio::on(&include_str!("../perforated.toml").replace("[40, 25]", "[15, 10]"));
    studio.send(json!({ "command": "scrub", "number": "vent.diameter", "by": 300, "step": 0, "hurries": true, "copies": true }));
    let answer = studio.send(json!({ "command": "release", "selected": "vent" }));
    assert!(answer["error"].as_str().unwrap().contains("type the value"));
    assert_eq!((diameter(&answer), &answer["state"]["pending"]), (4.0, &json!(false)));
    assert_eq!(answer["frame"]["ghosts"][0]["changed"], false);
}
