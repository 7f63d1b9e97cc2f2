//! `cellform dof`.

use serde_json::json;

use crate::support::{Run, run};

/// The hole's entry is on line 10, and what follows this text starts on line 16.
const PLATE: &str = "format = 1
parameters.x = 30
parameters.y = { value = 5, stay = 8 }
[[feature]]
name = 'base'
class = 'block'
length = 100
width = 60
height = 30
[[feature]]
name = 'hole'
class = 'blind_hole'
diameter = 8
depth = 5
attach.top = 'base.top'
";
const THREE_POSITIONS: &str = "position = [
  { from = 'base.left', distance = 'x' },
  { from = 'base.front', distance = 'y' },
  { from = 'base.right', distance = 70 },
]
";

/// The output calls the file `m.toml`.
fn on_plate(command: &str, rest: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.toml"), format!("{PLATE}{rest}")).unwrap();
    let mut program = crate::support::program(&[command, "m.toml"]);
    program.args(options).current_dir(folder.path()).output().unwrap().into()
}

#[test]
fn a_fully_placed_model_gets_one_line() {
    let Run { status, out, .. } = run(&["dof", "examples/bracket.toml"]);
    let summary =
        "10 of 10 features fully placed, 0 degrees of freedom, 0 redundant constraints, 0 conflicts.\n";
    assert_eq!((status, out.as_str()), (0, summary));
}

#[test]
fn freedom_is_told_in_words_and_check_warns_of_it() {
    let rest = "at = [50, 0, 0]\nposition = { from = 'base.front', distance = 20 }\n";
    let text = on_plate("dof", rest, &[]);
    assert_eq!(text.status, 0);
    assert!(text.out.starts_with(
        "m.toml:10: warning: `hole` has 1 degree of freedom\n  slides along base.left's normal\n"
    ));
    let found = on_plate("dof", rest, &["--json"]).json();
    assert_eq!(found["degrees_of_freedom"], 1);
    let slide = json!({ "kind": "slide", "direction": [-1.0, 0.0, 0.0], "message": "slides along base.left's normal" });
    assert_eq!(
        found["features"][1],
        json!({ "name": "hole", "freedoms": [slide], "file": "m.toml", "line": 10 })
    );
    let check = on_plate("check", rest, &[]);
    assert!(
        check.status == 0 && check.out.contains("m.toml:10: warning: `hole` is not fully placed"),
        "{}",
        check.out
    );
}

#[test]
fn a_setting_turns_redundancy_into_a_conflict() {
    let redundant = on_plate("dof", THREE_POSITIONS, &["--json"]);
    let statement = |message: &str, line: u32| json!({ "feature": "hole", "message": message, "file": "m.toml", "line": line });
    assert_eq!(
        (redundant.status, &redundant.json()["redundant"]),
        (0, &json!([statement("hole is 70 from base.right", 19)]))
    );

    let conflict = on_plate("dof", THREE_POSITIONS, &["--json", "--set", "x=31"]);
    let constraints =
        [statement("hole is 70 from base.right", 19), statement("hole is 31 from base.left", 17)];
    assert_eq!((conflict.status, &conflict.json()["consistent"]), (1, &json!(false)));
    assert_eq!(
        conflict.json()["conflicts"],
        json!([{ "required": true, "minimal": true, "constraints": constraints }])
    );
    let lines = "m.toml:19: error: \"hole is 70 from base.right\" cannot hold; it conflicts with\n  m.toml:17: hole is 31 from base.left\n";
    assert!(on_plate("dof", THREE_POSITIONS, &["--set", "x=31"]).out.starts_with(lines));
}

#[test]
fn an_optional_rule_that_gives_way_is_no_failure() {
    let rules =
        "[[constraint]]\nrule = 'y = base.width / 2'\n[[constraint]]\nrule = 'y = 10'\nstrength = 3\n";
    let result = on_plate("dof", &format!("{THREE_POSITIONS}{rules}"), &["--json"]);
    let found = result.json();
    assert_eq!(result.status, 0);
    assert_eq!(
        found["moved"],
        json!([{ "parameter": "y", "from": 5.0, "to": 30.0, "file": "m.toml", "line": 3 }])
    );
    let conflict = &found["conflicts"][0];
    assert_eq!(
        (&conflict["required"], &conflict["left"], &conflict["constraints"][1]["line"]),
        (&json!(false), &json!(30.0), &json!(22))
    );
}

#[test]
fn bad_input_exits_2() {
    let result = on_plate("dof", "mate = { kind = 'tangent', to = 'base.lef' }\n", &["--json"]);
    assert_eq!((result.status, &result.json()["error"]["suggestion"]), (2, &json!("left")));
}

#[test]
fn a_conflict_that_is_proved_is_told_from_a_search_that_failed() {
    let proved = on_plate("dof", &THREE_POSITIONS.replace("70", "60"), &["--json"]).json();
    assert!(proved["conflicts"][0].is_object() && proved["conflicts"][0].get("proved").is_none());
    let rest = format!("{THREE_POSITIONS}[[constraint]]\nrule = 'y * y + y = 0 - 1'\n");
    assert_eq!(on_plate("dof", &rest, &["--json"]).json()["conflicts"][0]["proved"], false);
    assert!(on_plate("dof", &rest, &[]).out.contains("does not hold, as no solution was found"));
}

#[test]
fn a_setting_that_forces_a_flip_is_reported() {
    let rest = format!(
        "{}[[constraint]]\nrule = 'y * y * y - 300 * y = 100 * x - 4375'\n",
        THREE_POSITIONS.replace("70", "'100 - x'")
    );
    for (x, flips) in [("x=40", 0), ("x=90", 1)] {
        assert_eq!(
            on_plate("dof", &rest, &["--json", "--set", x]).json()["flips"].as_array().unwrap().len(),
            flips
        );
        assert_eq!(
            on_plate("check", &rest, &["--set", x]).out.matches("`y` flips to another root").count(),
            flips
        );
    }
}
