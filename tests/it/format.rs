//! The file format as others meet it: its frozen file, its schema, its pages, and the commands about it.

use std::collections::BTreeSet;
use std::f64::consts::PI;
use std::fs::read_to_string;

use cellform::Model;
use serde_json::{Value, json};

use crate::examples::assert_close;
use crate::support::{path, run};

#[test]
fn the_frozen_file_keeps_its_meaning() {
    let model = Model::open(path("tests/frozen/format_1.toml")).unwrap();
    let evaluation = cellform::evaluate(&model).unwrap();
    let (solved, report) = (evaluation.solved(), evaluation.check().unwrap());
    let values = [4.0, 200.0, 100.0, 24.0, 182.0, 343.2, 100.0];
    solved.parameters().zip(values).for_each(|((_, value), expected)| assert_close(value, expected));

    let places = [
        ("base", [0, 0, 0]),
        ("hole", [100, 50, 30]),
        ("ring", [120, 50, 30]),
        ("ring[2]", [100, 70, 30]),
        ("ring[3]", [80, 50, 30]),
        ("notch", [20, 10, 30]),
        ("notch[2]", [20, 30, 30]),
        ("notch[3]", [180, 10, 30]),
        ("notch[4]", [180, 30, 30]),
        ("kit.body", [30, 90, 30]),
        ("kit.pin", [28, 90, 32]),
        ("kit.pin[2]", [32, 90, 32]),
        ("group.dimple", [150, 90, 30]),
        ("group.dimple[2]", [160, 90, 30]),
        ("shapes", [0, -50, 0]),
        ("stack.low", [0, 0, 100]),
        ("roller.bar", [0, 200, 0]),
        ("roller.bore", [0, 200, 40]),
        ("dowel", [-3, 20, 0]),
    ];
    assert_eq!(solved.features().len(), places.len());
    for (feature, (name, at)) in solved.features().zip(places) {
        let origin = feature.frame().origin();
        assert!(
            feature.name() == name && origin.distance(at.map(f64::from).into()) < 1e-9,
            "{feature:?} {origin}"
        );
    }

    let cuts = (750.0 + 60.0 + 32.0 / 3.0) * PI + 4.0 * 4.0 * (44.0 + PI);
    let shapes = (2.0 + 7.0 + 36.0 + 6.0 * PI + 16.0 + 4.0) * PI;
    let volumes = [600_000.0 - cuts + 200.0 + 6.0 * PI, shapes, 1000.0, 3988.0 * PI, 90.0 * PI];
    evaluation.parts().zip(volumes).for_each(|((_, cells), volume)| assert_close(cells.volume(), volume));
    assert!(report.is_valid(), "{report:?}");
    assert_eq!(report.failed_rules.iter().map(|rule| &*rule.text).collect::<Vec<_>>(), ["wall >= 5"]);
}

/// The keys of every table that a schema describes.
fn keys(schema: &Value) -> BTreeSet<String> {
    match schema {
        Value::Object(map) => {
            let own = map
                .get("properties")
                .and_then(Value::as_object)
                .into_iter()
                .flat_map(|keys| keys.keys().cloned());
            own.chain(map.values().flat_map(keys)).collect()
        }
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        _ => BTreeSet::new(),
    }
}

fn bare_schema() -> Value {
    serde_json::from_str(&read_to_string(path("schema/model.schema.json")).unwrap()).unwrap()
}

#[test]
fn every_key_of_the_schema_is_in_a_frozen_file_and_in_the_manual() {
    let frozen =
        ["format_1", "library", "additions"].map(|file| path(&format!("tests/frozen/{file}.toml"))).to_vec();
    let pages =
        ["format", "classes", "profiles", "operations"].map(|page| path(&format!("docs/{page}.md"))).to_vec();
    for files in [frozen, pages] {
        let text: String = files.iter().map(|file| read_to_string(file).unwrap()).collect();
        let words: BTreeSet<_> =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').map(String::from).collect();
        assert_eq!(&keys(&bare_schema()) - &words, BTreeSet::new(), "{files:?}");
    }
}

#[test]
fn every_key_of_the_reader_is_in_the_schema() {
    let entry = |keys: &str| format!("feature = {{ name = 'a', class = 'revolve', {keys} }}");
    let tables = [
        ("", "zzz = 1".to_owned()),
        ("parameter", "parameters.a = { value = 1, zzz = 1 }".into()),
        ("constraint", "constraint = { min_wall = 1, zzz = 1 }".into()),
        ("class", "class.a.zzz = 1".into()),
        ("hide", "class.a.hide.zzz = 1".into()),
        ("class_parameter", "class.a.parameters.b.zzz = 1".into()),
        ("shape", "class.a.shape = { kind = 'prism', height = 1, profile = 'p', zzz = 1 }".into()),
        ("handle", "class.a.handle = { kind = 'angular', parameter = 'angle', zzz = 1 }".into()),
        ("entry", "feature = { name = 'g', zzz = 1, feature = { name = 'a', class = 'sphere' } }".into()),
        ("corner", entry("profile = [{ at = [0, 0], angle = 0, radius = 1, center = [0, 0], zzz = 1 }]")),
        ("position", entry("position = { from = 'a', distance = 1, zzz = 1 }")),
        ("mate", entry("mate = { kind = 'distance', to = 'a', distance = 1, zzz = 1 }")),
        ("pattern", entry("pattern = { kind = 'circular', count = 1, zzz = 1 }")),
    ];
    let schema = bare_schema();
    for (name, text) in tables {
        let error = Model::parse(&format!("format = 1\n{text}")).unwrap_err();
        let (_, known) = error.message().split_once("(known: ").unwrap_or_else(|| panic!("{error}"));
        let described = keys(if name.is_empty() { &schema } else { &schema["definitions"][name] });
        known
            .trim_end_matches(')')
            .split(", ")
            .for_each(|key| assert!(described.contains(key), "{name}.{key}"));
    }
}

/// `.ci/schema` holds such a file against the schema itself.
#[test]
fn the_printed_schema_lets_a_file_redefine_a_built_in_class() {
    let schema = run(&["schema"]).json();
    let rules = schema["allOf"].as_array().unwrap();
    let boss =
        rules.iter().find(|rule| rule["if"]["properties"]["class"]["required"] == json!(["boss"])).unwrap();
    assert_eq!(boss["else"]["properties"]["feature"]["$ref"], "#/definitions/entries_boss");
    assert_eq!(Vec::from_iter(keys(&schema["definitions"]["entries_boss"]["then"])), ["diameter", "height"]);
    assert!(boss["then"].is_null() && schema["definitions"]["entry"]["allOf"].is_null());
}

#[test]
fn the_printed_schema_knows_the_classes_of_a_file() {
    let schema = run(&["schema", "--file", "examples/panel.toml"]).json();
    let rules = schema["definitions"]["entry"]["allOf"].as_array().unwrap();
    let keyhole = rules.iter().find(|rule| rule["if"]["properties"]["class"]["const"] == "keyhole").unwrap();
    assert_eq!(Vec::from_iter(keys(&keyhole["then"])), ["depth", "head", "shank", "travel"]);
}

/// A block that starts with `format` begins a model, and any other block adds to the model before it.
#[test]
fn the_models_in_the_manual_are_valid() {
    for page in ["format", "classes", "constraints", "profiles", "operations"] {
        let text = read_to_string(path(&format!("docs/{page}.md"))).unwrap();
        let mut model = String::new();
        for block in text.split("```toml").skip(1).map(|rest| rest.split("```").next().unwrap().trim_start())
        {
            model = if block.starts_with("format") { block.to_owned() } else { model + block };
            let report = Model::parse(&model).map_err(Into::into).and_then(|model| cellform::check(&model));
            assert!(report.as_ref().is_ok_and(|report| report.is_valid()), "{block}{report:?}");
        }
        assert!(!model.is_empty());
    }
}

#[test]
fn the_manual_has_a_row_for_every_class_with_its_parameters() {
    let page = read_to_string(path("docs/classes.md")).unwrap();
    let library = Model::builder().build().unwrap();
    for class in library.classes().filter(|class| !class.is_abstract()) {
        let row = page
            .lines()
            .find(|line| line.starts_with(&format!("| `{}` |", class.name())))
            .unwrap_or_else(|| panic!("no row for {}", class.name()));
        let mut free = class.parameters().iter().filter(|parameter| !parameter.is_fixed());
        assert!(free.all(|parameter| row.contains(parameter.name())), "{row}");
    }
}

#[test]
fn classes_lists_and_describes() {
    assert!(run(&["classes"]).out.lines().any(|line| line.starts_with("t_slot ") && line.contains("remove")));
    assert!(run(&["classes", "--json"]).json()["classes"].as_array().unwrap().len() >= 48);
    assert!(run(&["classes"]).out.lines().any(|line| line.starts_with("import ")));
    assert_eq!(run(&["classes", "pad", "--json"]).json()["extra_keys"], json!(["corner_radius", "draft"]));
    let hole = run(&["classes", "Blind Hole", "--json"]).json();
    assert_eq!(hole["measured"], json!(["depth"]));
    assert_eq!(hole["faces"][2], json!({ "name": "top", "boundary": "off", "opening": true }));
    let keyhole = run(&["classes", "keyhole", "--file", "examples/library/panel.toml"]).out;
    assert!(keyhole.contains("default head / 2") && keyhole.contains("shank <= 0.7 * head"), "{keyhole}");
    let misspelt = run(&["classes", "poket", "--json"]);
    assert_eq!((misspelt.status, &misspelt.json()["error"]["suggestion"]), (2, &json!("pocket")));
}

#[test]
fn new_writes_a_starter_that_does_as_it_says_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["a.toml", "b.toml"].map(|name| folder.path().join(name).display().to_string());
    assert_eq!(run(&["new", &first]).status, 0);
    assert_eq!(run(&["check", &first]).status, 0);
    assert_eq!(run(&["new", &first, "--set", "x=38"]).status, 2);
    assert_eq!(read_to_string(&first).unwrap(), run(&["new"]).out);

    assert_eq!(run(&["new", &second, "--set", "x=38"]).status, 0);
    assert_eq!(run(&["repair", &second, "--json"]).json()["changes"]["x"]["to"], 43.0);
}

#[test]
fn new_saves_a_model_as_a_family_in_another_folder() {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("panels.toml").display().to_string();
    let saved =
        run(&["new", &library, "--family", "panel", "--from", "examples/panel.toml", "--set", "thickness=8"]);
    assert_eq!(saved.status, 0, "{}", saved.err);
    let member = b"format = 1\ninclude = 'panels.toml'\npart = { name = 'a', class = 'panel' }";
    let model = Model::from_bytes(folder.path().join("member.toml"), member).unwrap();
    assert_eq!(model.solve().unwrap().evaluate("a.hanger.depth").unwrap(), 8.0);
}

#[test]
fn the_frozen_file_of_additions_keeps_its_meaning() {
    let evaluation = cellform::evaluate(&Model::open(path("tests/frozen/additions.toml")).unwrap()).unwrap();
    let root = 5.0 - 3f64.sqrt() * 1.5 * 5.0 / 16.0;
    let spandrel = |radius: f64| (1.0 - PI / 4.0) * radius * radius;
    let chord = |k: u8| (PI * f64::from(k) / 40.0).sin_cos();
    let strips = (0..40).map(chord).map(|(sin, cos)| 18.0 * cos * cos * (25.0 - 9.0 * sin * sin).sqrt());
    let riser_in_gallery = strips.sum::<f64>() * PI / 40.0;
    let centroid = 17.3 - 6.0 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);
    let chamber = PI * (17.3 * 17.3 * 44.0 - 2.0 * centroid * spandrel(6.0));
    let volumes = [
        2.0 * (200.0 - spandrel(4.0) - 4.5 - 4.0 * PI),
        25.0 * PI,
        18.0 * PI,
        60.0,
        800.0 + 50.0 * PI - 9.0 * PI - 8.0 * PI,
        24.0 * PI,
        PI * (12.0 + 2.0 * PI),
        28.0 * PI,
        15.0 * PI,
        156.0,
        4.5 * PI,
        10.0 * (600.0 - 4.0 * spandrel(4.0)) - 8.0 * (416.0 - 4.0 * spandrel(2.0)),
        5940.0,
        800.0 / 3.0,
        1.2 * PI * (25.0 / 8.0 + root * root / 4.0 + 5.0 / 24.0 * (25.0 + 5.0 * root + root * root)),
        32.0 * PI,
        12.0 * 7.0 * 5.0,
        168_160.0 + PI * (80.0 - 1500.0 - 135.0 - 240.0) + riser_in_gallery,
        PI * (25.4_f64.powi(3) * 7.0 / 3.0 - 500.0),
        64.0 * (96.5 * 48.2 + 24.0 * 9.5) - chamber,
    ];
    assert_eq!(evaluation.parts().count(), volumes.len());
    for ((part, cells), volume) in evaluation.parts().zip(volumes) {
        assert!(
            (cells.volume() / volume - 1.0).abs() < 1e-8,
            "{part:?} has {}, not {volume}",
            cells.volume()
        );
        assert_eq!(part.density().unwrap(), Some(if part.name() == "rounded" { 7800.0 } else { 2700.0 }));
    }
    let report = evaluation.check().unwrap();
    assert!(evaluation.solved().is_strict() && report.is_valid(), "{report:?}");
    assert_eq!(report.findings().map(|finding| finding.kind()).collect::<Vec<_>>(), ["volume_clearance"]);
}
