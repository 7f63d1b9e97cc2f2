//! STEP files as features and as models, and the differences between models.

use std::f64::consts::PI;
use std::fs;

use cellform::features::ErrorKind;
use cellform::{Edit, InteractionClass, Model};
use serde_json::Value;

use crate::examples::assert_close;
use crate::support::{Run, changes, path, program, repair_with};

const HOUSING: &str = "examples/parts/housing.step";

fn run(arguments: &[&str]) -> Run {
    program(arguments).output().unwrap().into()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn volume(model: &Model) -> f64 {
    cellform::evaluate(model).unwrap().parts().map(|(_, cells)| cells.volume()).sum()
}

fn housing_volume() -> f64 {
    volume(&Model::open(path("examples/parts/housing.toml")).unwrap())
}

/// The housing as a feature, followed by more of its keys or by other features.
fn housing_with(more: &str) -> Result<Model, cellform::features::Error> {
    let text =
        format!("format = 1\n[[feature]]\nname = 'housing'\nclass = 'import'\nfile = 'housing.step'\n{more}");
    Model::from_bytes(path("examples/parts/model.toml"), text.as_bytes())
}

fn hole(x: f64, y: f64, depth: f64) -> String {
    format!(
        "[[feature]]\nname = 'hole'\nclass = 'blind_hole'\ndiameter = 6\ndepth = {depth}\n\
         attach = {{ top = 'housing.body_top' }}\nposition = [{{ from = 'housing.body_left', distance = {x} }}, \
         {{ from = 'housing.body_back', distance = {} }}]\n",
        64.0 - y
    )
}

#[test]
fn the_ports_of_the_example_are_repaired_and_saved_elsewhere() {
    let ports = Model::open(path("examples/ports.toml")).unwrap().with_setting("wall", "6").unwrap();
    let outcome = repair_with(&ports, |_| {});
    // The chamber's axis and radius, the wall, and the drain's radius.
    assert_close(outcome.best().unwrap().changes[0].to, 36.4 + 17.3 + 6.0 + 4.4);
    let folder = tempfile::tempdir().unwrap();
    let (repaired, file) = (&outcome.best().unwrap().model, folder.path().join("ports.toml"));
    repaired.save(&file).unwrap();
    assert_eq!(volume(&Model::open(file).unwrap()), volume(repaired), "{}", changes(&outcome));
}

#[test]
fn a_feature_in_an_imported_part_has_its_interactions() {
    let report = |x, y, depth| cellform::check(&housing_with(&hole(x, y, depth)).unwrap()).unwrap();
    assert_eq!(report(80.0, 30.0, 20.0).findings().count(), 0);
    let into_chamber = report(36.4, 20.0, 12.0);
    assert!(into_chamber.interactions.iter().any(|found| found.class == InteractionClass::Transmutation));
    assert!(report(95.0, 30.0, 20.0).findings().any(|finding| finding.kind() == "break_out"));
}

#[test]
fn an_import_is_placed_mirrored_and_removed_as_any_shape() {
    let mirrored = "axis = [0.2, 0.1, 1]\npattern = { kind = 'mirror', across = { at = [0, 200, 0], axis = [0, 1, 0] } }";
    let cells = cellform::evaluate(&housing_with(mirrored).unwrap()).unwrap();
    let (_, cells) = cells.parts().next().unwrap();
    assert_close(cells.volume(), 2.0 * housing_volume());
    assert_close(cells.bounds().map(|bounds| bounds.min.y + bounds.max.y).unwrap(), 400.0);
    let mould = "nature = 'remove'\n[[feature]]\nname = 'ball'\nclass = 'sphere'\nradius = 200";
    let solved = housing_with(mould).unwrap().solve().unwrap();
    assert_eq!(solved.find("housing").unwrap().nature(), cellform::kernel::Nature::Remove);
}

#[test]
fn a_pin_mates_with_an_imported_bore() {
    let pin = "[[feature]]\nname = 'pin'\nclass = 'cylinder'\nradius = 2\nheight = 5\n\
               attach = { bottom = 'housing.foot_top' }\nmate = [{ kind = 'coaxial', to = 'housing.bolt_2_side' }]";
    let origin = housing_with(pin).unwrap().solve().unwrap().find("pin").unwrap().frame().origin();
    assert_close(origin.distance([102.5, 32.0, 9.5].into()), 0.0);
}

#[test]
fn an_edit_keeps_the_body_that_was_read() {
    let model = housing_with(&hole(80.0, 30.0, 20.0)).unwrap();
    let edited = model.edited(&[Edit::set("hole", "depth", 10)]).unwrap();
    let [before, after] =
        [&model, &edited].map(|model| model.solve().unwrap().find("housing").unwrap().solids().to_vec());
    assert_eq!(before, after);
    assert_close(volume(&edited), housing_volume() - 90.0 * PI);
}

#[test]
fn bad_imports_are_explained() {
    for (more, kind, words) in [
        ("solid = 2", ErrorKind::Value, "the file has 1"),
        ("faces.edge = { near = [0, 0, 48.2] }", ErrorKind::Value, "as near to"),
        ("faces.deck = 'body_tpo'", ErrorKind::Unknown, "did you mean `body_top`"),
        ("faces.body_left = 'body_top'", ErrorKind::Duplicate, "already called"),
        ("[[feature]]\nname = 'b'\nclass = 'import'", ErrorKind::Missing, "needs `file`"),
        ("[[feature]]\nname = 'b'\nclass = 'import'\nfile = 'none.step'", ErrorKind::Io, "none.step"),
        (
            "[[feature]]\nname = 'b'\nclass = 'import'\nfile = 'housing.toml'",
            ErrorKind::Syntax,
            "no STEP file",
        ),
    ] {
        let error = housing_with(more).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_class_of_the_user_may_be_called_import_and_have_those_keys() {
    let text = "format = 1\n[class.import]\nplain = true\nparameters.solid = 1\nparameters.file = 1\n\
                shape = { kind = 'block', length = 'solid', width = 'file', height = 1 }\n\
                [[feature]]\nname = 'a'\nclass = 'import'\nsolid = 0.5\nfile = '2 * 3'";
    assert_close(volume(&Model::parse(text).unwrap()), 3.0);
}

#[test]
fn a_step_file_stands_for_a_model_and_is_never_overwritten_by_one() {
    assert_close(number(&run(&["cells", HOUSING, "--json"]).json()["volume"]), housing_volume());
    // The bolt holes are 6 from the ends of the foot, and have a radius of 3.3.
    let thin = run(&["check", HOUSING, "--min-wall", "3", "--strict", "--json"]);
    assert_close(number(&thin.json()["thin_walls"][0]["thickness"]), 2.7);
    assert_eq!([thin.status, run(&["check", HOUSING, "--min-wall", "2.5", "--strict"]).status], [1, 0]);

    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("part.STP");
    fs::copy(path(HOUSING), &copy).unwrap();
    assert_eq!(Model::open(&copy).unwrap().save(&copy).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(fs::read(copy).unwrap(), fs::read(path(HOUSING)).unwrap());
}

#[test]
fn an_exported_assembly_reads_back_with_its_interference() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pivot.step");
    let (file, source) = (file.to_str().unwrap(), "examples/pivot_assembly.toml");
    assert_eq!(run(&["export", source, "--set", "bore=15", "-o", file]).status, 0);
    let tight = Model::open(path(source)).unwrap().with_setting("bore", "15").unwrap();
    let read = Model::open(file).unwrap();
    assert_close(volume(&read), volume(&tight));
    let clashes = cellform::check(&read).unwrap().clashes;
    assert_eq!(clashes.len(), 2);
    assert_close(clashes[0].volume, PI / 4.0 * 31.0 * 15.0);
}

#[test]
fn each_listed_point_picks_its_face() {
    let listing = run(&["faces", HOUSING, "--json"]).json();
    let faces = listing["solids"][0]["faces"].as_array().unwrap();
    assert_eq!(faces.len(), 15);
    let pick = |face: &Value| {
        format!("faces.my_{} = {{ near = {} }}\n", face["name"].as_str().unwrap(), face["point"])
    };
    let solved = housing_with(&faces.iter().map(pick).collect::<String>()).unwrap().solve().unwrap();
    let names: Vec<_> = solved.find("housing").unwrap().faces().map(|face| face.name().to_owned()).collect();
    assert_eq!(
        names,
        faces.iter().map(|face| format!("my_{}", face["name"].as_str().unwrap())).collect::<Vec<_>>()
    );
}

#[test]
fn diff_gives_what_was_added_and_removed() {
    assert_eq!(run(&["diff", "examples/parts/housing.toml", HOUSING, "--json"]).json()["same"], true);
    let folder = tempfile::tempdir().unwrap();
    let [step, picture] =
        ["moved.step", "moved.png"].map(|name| folder.path().join(name).display().to_string());
    let moved = |output: &str| {
        run(&[
            "diff",
            "examples/ports.toml",
            "examples/ports.toml",
            "--set",
            "drain_x=80",
            "--json",
            "-o",
            output,
        ])
    };
    let (found, drain) = (moved(&step).json(), PI * 4.4 * 4.4 * 30.0);
    assert_close(number(&found["added"]["volume"]), drain);
    assert_close(number(&found["removed"]["pieces"][0]["min"][0]), 80.0 - 4.4);
    assert_close(volume(&Model::open(&step).unwrap()), 2.0 * drain);
    assert_eq!(moved(&picture).status, 0);
    assert!(fs::read(&picture).unwrap().starts_with(b"\x89PNG"));
    assert_eq!(run(&["diff", HOUSING, &step, "-o", &step]).status, 2);
}
