//! `cellform export`.

use std::path::Path;

use crate::support::{Run, run};

const VALID: &str = "tests/cases/interactions/none.toml";
const INVALID: &str = "tests/cases/interactions/boundary_clearance.toml";

fn export(model: &str, output: &Path, options: &[&str]) -> Run {
    run(&[&["export", model, "-o", output.to_str().unwrap()], options].concat())
}

#[test]
fn the_extension_names_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let starts: [(&str, &[u8]); 8] = [
        ("a.step", b"ISO-10303-21;"),
        ("a.STP", b"ISO-10303-21;"),
        ("a.stl", b"Cellform"),
        ("a.glb", b"glTF"),
        ("a.png", b"\x89PNG"),
        ("a.3mf", b"PK"),
        ("a.dxf", b"  0\nSECTION"),
        ("a.svg", b"<?xml"),
    ];
    for (name, start) in starts {
        let output = folder.path().join(name);
        let done = export(VALID, &output, &["--json"]);
        assert_eq!((done.status, done.err.as_str()), (0, ""));
        let bytes = std::fs::read(output).unwrap();
        assert!(bytes.starts_with(start), "{name}");
        assert_eq!(done.json()["bytes"], bytes.len());
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), starts.len());
}

#[test]
fn an_invalid_model_is_written_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("part.step");
    let done = export(INVALID, &output, &["--json"]);
    assert_eq!((done.status, &done.json()["valid"]), (0, &false.into()));
    assert!(done.err.starts_with("warning: the model is invalid: "), "{}", done.err);
    assert!(std::fs::read_to_string(output).unwrap().contains("ADVANCED_FACE('base.top'"));
}

#[test]
fn there_is_a_solid_for_each_listed_cell() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("cells.step");
    assert_eq!(export(INVALID, &output, &["--cells"]).status, 0);
    let listed = run(&["cells", INVALID, "--json"]).json()["cells"].as_array().unwrap().len();
    assert_eq!(std::fs::read_to_string(output).unwrap().matches("MANIFOLD_SOLID_BREP").count(), listed);
}

#[test]
fn the_file_does_not_depend_on_the_threads() {
    let folder = tempfile::tempdir().unwrap();
    for format in ["step", "stl", "3mf", "glb", "dxf", "svg"] {
        let [alone, together] = ["1", "3"].map(|threads| {
            let output = folder.path().join(format!("part.{format}"));
            assert_eq!(export("examples/bracket.toml", &output, &["--threads", threads]).status, 0);
            std::fs::read(output).unwrap()
        });
        assert!(alone == together, "{format}");
    }
}

#[test]
fn a_shape_that_stl_cannot_hold_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let done = export("tests/files/far.toml", &folder.path().join("far.stl"), &[]);
    assert!(done.status == 2 && done.err.contains("write .3mf"), "{}", done.err);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_section_is_a_profile_that_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let [plate, copy] =
        ["plate.toml", "copy.toml"].map(|name| folder.path().join(name).display().to_string());
    let prism = |profile: &str| {
        format!(
            "format = 1\n[[feature]]\nname = 'a'\nclass = 'prism'\nheight = 2\nat = [0, 0, -2]\nprofile = {profile}\n"
        )
    };
    let hole =
        "[[feature]]\nname = 'b'\nclass = 'sphere'\nnature = 'remove'\nradius = 3.3\nat = [9, 8, -1]\n";
    std::fs::write(&plate, prism("[[0, 0], [31.7, 0, 0.4], [29.1, 17.3, -0.2], [0, 21.9, 3]]") + hole)
        .unwrap();
    std::fs::write(&copy, prism("{ file = 'cut.dxf' }")).unwrap();
    assert_eq!(export(&plate, &folder.path().join("cut.dxf"), &["--section", "z=–1"]).status, 0);
    let [plate, copy] =
        [plate, copy].map(|model| run(&["cells", &model, "--json"]).json()["volume"].as_f64().unwrap());
    // The hole of the copy is a cylinder round the sphere.
    assert!((plate - copy - 2.0 * std::f64::consts::PI / 3.0).abs() < 1e-7, "{plate} {copy}");
}

#[test]
fn bad_usage_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, options, complaint) in [
        ("a.obj", &[][..], "cannot tell the format"),
        ("a.stl", &["--chord", "-1"], "the chord tolerance must be"),
        ("a.glb", &["--angle", "NaN"], "the angle in degrees must be"),
        ("a.step", &["--chord", "0.1"], "--chord is only for .stl and .glb"),
        ("a.png", &["--size", "0x100"], "the width must be"),
        ("a.png", &["--size", "100"], "expected two numbers"),
        ("a.png", &["--view", "-30,100"], "the elevation must be"),
    ] {
        let output = folder.path().join(name);
        std::fs::write(&output, "old").unwrap();
        let done = export(VALID, &output, options);
        assert!(done.status == 2 && done.err.contains(complaint), "{}", done.err);
        assert_eq!(std::fs::read_to_string(output).unwrap(), "old");
    }
    assert_eq!(export(VALID, &folder.path().join("missing/a.step"), &[]).status, 2);
}

#[test]
fn a_section_is_the_picture_of_the_part_cut_open() {
    let folder = tempfile::tempdir().unwrap();
    let picture = |rest: &str, options: &[&str]| {
        let (model, output) = (folder.path().join("part.toml"), folder.path().join("part.png"));
        let hollow = "format = 1\n[[feature]]\nname = 'cube'\nclass = 'block'\nlength = 9\nwidth = 9\nheight = 9\n\
                      [[feature]]\nname = 'void'\nclass = 'sphere'\nradius = 2\nnature = 'remove'\nat = [4, 4, 4]\nallow = ['closure']\n";
        std::fs::write(&model, format!("{hollow}{rest}")).unwrap();
        let done = export(model.to_str().unwrap(), &output, &[&["--size", "60x40"], options].concat());
        if done.status == 0 { Ok(std::fs::read(output).unwrap()) } else { Err(done.err) }
    };
    let cut = |y: f64| {
        let block = "class = 'block'\nnature = 'remove'\nlength = 9\nwidth = 9\nheight = 9";
        format!("[[feature]]\nname = 'cut'\n{block}\nat = [0, {y}, 0]\n")
    };
    let from_behind = ["--view", "60,30"];
    assert_eq!(picture("", &["--section", "y=4"]).unwrap(), picture(&cut(-5.0), &[]).unwrap());
    assert_eq!(
        picture("", &["--section", "Y", "--view", "60,30"]).unwrap(),
        picture(&cut(4.5), &from_behind).unwrap()
    );
    assert!(picture("", &["--section", "y=10"]).unwrap_err().contains("must be from 0 to 9"));
    assert!(picture("", &["--section", "w"]).unwrap_err().contains("x, y or z"));
}
