//! How findings are told: once for each cause, at the value to change, and with advice that works.

use cellform::Model;
use cellform::interactions::{Adviser, Direction, Reaction, Severity};
use serde_json::{Value, json};

use crate::flaws::model;
use crate::support::{Run, path, program, run};

const HUB: &str = "tests/cases/parts/ppp0107.toml";
const BLOCK: &str = "name = 'base', class = 'block', length = 100, width = 60, height = 30";

fn check_text(text: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a part.toml"), text).unwrap();
    program(&[&["check", "a part.toml"], options].concat())
        .current_dir(folder.path())
        .output()
        .unwrap()
        .into()
}

fn errors(out: &str) -> Vec<&str> {
    out.lines().filter(|line| line.contains(": error: ")).collect()
}

#[test]
fn one_wrong_bolt_circle_is_one_error_and_the_json_keeps_them_all() {
    let out = run(&["check", HUB, "--set", "circle=92"]).out;
    let [error] = errors(&out)[..] else { panic!("{out}") };
    assert!(error.contains("likewise for 5 more copies [boundary_clearance, topologic"), "{error}");
    assert!(
        out.contains("| circle = { value = 107.95,")
            && out.contains("|                    ^^^^^^ increase `circle`"),
        "{out}"
    );
    assert!(out.ends_with("The model is invalid: 1 error.\n") && !out.contains('\x1b'));

    let found = run(&["check", HUB, "--set", "circle=92", "--json"]).json();
    let grave: Vec<&Value> =
        found["findings"].as_array().unwrap().iter().filter(|one| one["severity"] == "error").collect();
    assert!(grave.len() >= 14 && grave.iter().all(|one| one["cause"] == 0), "{grave:?}");
}

#[test]
fn one_parameter_that_is_wrong_in_many_places_is_one_error() {
    for setting in ["t=1.2", "circle=152"] {
        let out = run(&["check", "tests/cases/parts/elbow.toml", "--set", setting]).out;
        assert_eq!(errors(&out).len(), 1, "{out}");
    }
}

#[cfg(feature = "exchange")]
#[test]
fn repair_and_export_count_errors_as_check_does() {
    let elbow = ["tests/cases/parts/elbow.toml", "--set", "t=1.2"];
    let out = run(&[&["repair", "--max-samples", "0"], &elbow[..]].concat()).out;
    assert_eq!(errors(&out).len(), 1, "{out}");
    let folder = tempfile::tempdir().unwrap();
    let step = folder.path().join("elbow.step");
    let exported = run(&[&["export", "--json", "-o", step.to_str().unwrap()], &elbow[..]].concat()).json();
    assert!(exported["warnings"][0].as_str().unwrap().ends_with("explains 1 error)"), "{exported}");
}

#[test]
fn separate_mistakes_stay_separate() {
    let drill = |name: &str, x: u8| {
        format!("name = '{name}', class = 'drill_pointed_hole', diameter = 8, depth = 29, at = [{x}, 30, 30]")
    };
    let lid = "name = 'lid', class = 'boss', diameter = 4, height = 4, at = [24, 30, 30]";
    let evaluation =
        cellform::evaluate(&model("strict = true", &[BLOCK, &drill("a", 20), &drill("b", 60), lid])).unwrap();
    let report = evaluation.check().unwrap();
    let kinds: Vec<_> = evaluation.causes(&report).iter().map(|cause| cause.kinds().join(" ")).collect();
    assert_eq!(kinds.iter().filter(|kinds| *kinds == "leak").count(), 2, "{kinds:?}");
    assert!(kinds.len() == 3 && kinds.contains(&"boundary_clearance topologic".into()), "{kinds:?}");
}

#[test]
fn advice_names_what_can_be_set_and_which_way() {
    let more = "parameters = { edge = 3, x = '100 - edge' }";
    let hole = "name = 'a', class = 'through_hole', diameter = 10, depth = 'base.height', at = ['x', 30, 30]";
    let model = model(more, &[BLOCK, hole]);
    let evaluation = cellform::evaluate(&model).unwrap();
    let report = evaluation.check().unwrap();
    let advice = Adviser::new(&evaluation, &model, &report).advise(report.findings().next().unwrap());
    let Reaction::Adjust { parameters, directions, .. } = &advice[0] else { panic!("{advice:?}") };
    assert!(!parameters.contains(&"x".into()));
    assert_eq!(directions[0], ("edge".into(), Direction::Increase));
    assert!(directions.contains(&("base.length".into(), Direction::Increase)), "{directions:?}");
    assert!(directions.iter().all(|(name, _)| name != "base.height"), "{directions:?}");
}

#[test]
fn a_thorough_check_finds_directions_for_more_numbers_of_plain_shapes() {
    let directions = |options: &[&str]| {
        let found =
            run(&[&["check", "benches/models/curved/bearing.toml", "--json"], options].concat()).json();
        let interactions = found["interactions"].as_array().unwrap().iter();
        Vec::from_iter(
            interactions.map(|one| one["advice"][0]["directions"].as_object().map_or(0, |ways| ways.len())),
        )
    };
    let (brief, thorough) = (directions(&[]), directions(&["--thorough"]));
    assert!(brief.len() == thorough.len() && brief[0] > 0, "{brief:?} {thorough:?}");
    assert!(
        brief.iter().zip(&thorough).all(|(few, many)| few <= many) && brief != thorough,
        "{brief:?} {thorough:?}"
    );
}

#[test]
fn every_piece_of_advice_on_a_warning_or_a_crossing_ends_it() {
    let gallery = "name = 'gallery', class = 'through_hole', diameter = 10, depth = 100, at = [100, 30, 15], axis = [1, 0, 0]";
    let drill = |depth: u8| {
        format!(
            "name = 'a', class = 'drill_pointed_hole', diameter = 6, depth = 'd', at = [20, 30, 30], parameters.d = {depth}"
        )
    };
    let mut offered = Vec::new();
    for model in [model("", &[BLOCK, gallery, &drill(15)]), model("", &[BLOCK, &drill(29)])] {
        let evaluation = cellform::evaluate(&model).unwrap();
        let report = evaluation.check().unwrap();
        let mut adviser = Adviser::new(&evaluation, &model, &report);
        for finding in report.findings().filter(|finding| finding.severity() != Severity::Note) {
            for reaction in adviser.advise(finding) {
                let changed =
                    cellform::sampling::react_to(&model, finding, &reaction).unwrap().expect("a change");
                let left = cellform::check(&changed).unwrap();
                assert!(
                    !left.findings().any(|left| left.is_same(finding) && left.severity() != Severity::Note),
                    "{reaction}"
                );
                assert!(!changed.solve().unwrap().is_strict());
                offered.push(reaction.name());
            }
        }
    }
    assert!(
        ["adjust", "change_class", "meet", "accept"].iter().all(|name| offered.contains(name)),
        "{offered:?}"
    );
}

#[test]
fn a_mistake_in_a_class_is_reported_at_the_class() {
    let drill = "{ name = 'drill', kind = 'cylinder', radius = 4, height = 20, at = [0, 0, -20]";
    let spot = "{ kind = 'cylinder', radius = 10, height = 1, at = [0, 0, -1] }";
    for (class, mistake) in [
        (format!("shape = [{spot}, {drill} }}]"), "has the wall `drill_top` in its opening `top`"),
        (
            format!(
                "parameters.depth = 25\nmeasured.depth = 'z'\nforbid = 'geometric'\nshape = [{spot}, {drill}, faces.top = 'top' }}]"
            ),
            "measures `depth` where its walls span 20, and not 25",
        ),
    ] {
        let cross = "name = 'cross', class = 'through_hole', diameter = 2, depth = 60, at = [50, 60, 20], axis = [0, 1, 0]";
        let text = format!(
            "format = 1\nfeature = [{{ {BLOCK} }}, {{ {cross} }}, {{ name = 'P', class = 'port', at = [50, 30, 30] }}]\n\
             [class.port]\nnature = 'remove'\nopenings = ['top']\n{class}"
        );
        let out = check_text(&text, &["--strict"]).out;
        let [error] = errors(&out)[..] else { panic!("{out}") };
        assert!(
            error.starts_with("a part.toml:3: error: the class `port` of `P`") && error.contains(mistake),
            "{out}"
        );
        assert!(!out.contains("help: change"), "{out}");
    }
}

#[test]
fn a_terminal_gets_colour_unless_it_declines() {
    let out = |name: &str| {
        let mut command = program(&["check", "examples/bracket.toml"]);
        Run::from(command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").env(name, "1").output().unwrap())
            .out
    };
    assert!(out("CLICOLOR_FORCE").contains("\x1b[") && !out("NO_COLOR").contains('\x1b'));
}

#[test]
fn sarif_points_at_the_value_to_change() {
    let text = "format = 1\nparameters = { \"ä\" = 0, x = 1.5 }\n\
        [[feature]]\nname = 'base'\nclass = 'block'\nlength = 100\nwidth = 60\nheight = 30\n\
        [[feature]]\nname = 'a'\nclass = 'through_hole'\ndiameter = 10\ndepth = 30\nat = ['x', 30, 30]";
    for (options, status, level) in [(&["--sarif"][..], 0, "warning"), (&["--sarif", "--strict"], 1, "error")]
    {
        let done = check_text(text, options);
        let log = done.json();
        let result = &log["runs"][0]["results"][0];
        assert_eq!(
            (done.status, &log["version"], &result["ruleId"], &result["level"]),
            (status, &json!("2.1.0"), &json!("break_out"), &json!(level))
        );
        let region = json!({ "startLine": 2, "startColumn": 29, "endColumn": 32 });
        assert_eq!(
            result["locations"][0]["physicalLocation"],
            json!({ "artifactLocation": { "uri": "a%20part.toml" }, "region": region })
        );
    }
    let unread = check_text(&text.replace("diameter", "diamter"), &["--sarif"]);
    let result = &unread.json()["runs"][0]["results"][0];
    assert_eq!(
        (unread.status, &result["locations"][0]["physicalLocation"]["region"]["startLine"]),
        (2, &json!(12))
    );
}

#[test]
fn a_clash_has_the_faces_round_the_overlap() {
    let parts = "format = 1\npart = [{ name = 'a', class = 'block', length = 30, width = 30, height = 10 }, \
        { name = 'b', class = 'cylinder', radius = 5, height = 20, at = [15, 15, 5] }]";
    let evaluation = cellform::evaluate(&Model::parse(parts).unwrap()).unwrap();
    let report = evaluation.check().unwrap();
    let (cells, faces) = report.findings().next().unwrap().faces(&evaluation).unwrap();
    let area: f64 = faces.iter().map(|&id| cells.face(id).unwrap().area()).sum();
    crate::examples::assert_close(area, 100.0 * std::f64::consts::PI);
}

#[test]
fn the_starter_is_strict_and_the_bracket_is_not() {
    let is_strict = |text: &str| Model::parse(text).unwrap().solve().unwrap().is_strict();
    assert!(
        is_strict(&run(&["new"]).out)
            && !is_strict(&std::fs::read_to_string(path("examples/bracket.toml")).unwrap())
    );
}
