//! Freedoms, redundancy and conflicts, with their lines.

use cellform_features::{Diagnosis, Statement};

use crate::common::*;

fn diagnose(rest: &str) -> Diagnosis {
    model(&format!("{BASE}{rest}")).diagnose().unwrap()
}

fn cited<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> Vec<(u32, &'a str)> {
    statements.into_iter().map(|statement| (statement.location.line, statement.text.as_str())).collect()
}

fn freedoms(diagnosis: &Diagnosis, name: &str) -> Vec<String> {
    let feature = diagnosis.features.iter().find(|feature| feature.name == name).unwrap();
    feature.freedoms.iter().map(ToString::to_string).collect()
}

/// Its positions stand on lines 15 and up.
fn hole(positions: &[(&str, u32)]) -> String {
    let entries = positions
        .iter()
        .map(|(from, distance)| format!("{{ from = 'base.{from}', distance = {distance} }},\n"));
    feature(
        "hole",
        "blind_hole",
        &format!(
            "diameter = 8; depth = 5; attach.top = 'base.top'; position = [\n{}]",
            entries.collect::<String>()
        ),
    )
}

#[test]
fn an_under_constrained_feature_stays_near_its_start_with_a_warning() {
    let text = hole(&[("front", 20)]) + "at = [44, 1, 2]\n";
    let solved = on_base(&text);
    assert_near(origin(&solved, "hole"), [44.0, 20.0, 30.0]);
    let warnings: Vec<_> = solved.warnings().iter().map(ToString::to_string).collect();
    assert_eq!(warnings, ["<model>:8: `hole` is not fully placed: it slides along base.left's normal"]);
    let diagnosis = diagnose(&text);
    assert_eq!(freedoms(&diagnosis, "hole"), ["slides along base.left's normal"]);
    assert!(freedoms(&diagnosis, "base").is_empty() && diagnosis.is_consistent());
}

#[test]
fn a_turn_counts_unless_everything_that_turns_is_round() {
    let mate = "attach.xy = 'hole.bottom'; mate = { kind = 'coaxial', to = 'hole.side' }".replace("; ", "\n");
    let insert = |member: &str| {
        format!(
            "{}[[part]]\nname = 'pin'\n{mate}\n[[part.feature]]\nname = 'a'\nclass = 'cylinder'\nradius = 4\nheight = 9\n\
             [[part.feature]]\nname = 'b'\nclass = 'sphere'\nradius = 5\nat = {member}\n",
            hole(&[("left", 20), ("front", 20)])
        )
    };
    assert!(freedoms(&diagnose(&insert("[0, 0, 9]")), "pin").is_empty());
    assert_eq!(freedoms(&diagnose(&insert("[1, 0, 9]")), "pin"), ["turns about hole.side's axis"]);
}

#[test]
fn a_slide_down_a_slope_is_named_after_two_faces() {
    let wedge = feature("wedge", "prism", "height = 40; profile = [[0, 0], [60, 0], [0, 30]]");
    let keys = "diameter = 4; height = 2; attach.bottom = 'wedge.side2'; position = { from = 'wedge.top', distance = 6 }";
    let diagnosis = diagnose(&(wedge + &feature("boss", "boss", keys)));
    assert_eq!(freedoms(&diagnosis, "boss"), ["slides parallel to both wedge.side2 and wedge.top"]);
}

#[test]
fn what_is_said_twice_is_redundant() {
    let diagnosis = diagnose(&hole(&[("left", 30), ("front", 20), ("right", 70)]));
    assert_eq!(cited(&diagnosis.redundant), [(17, "hole is 70 from base.right")]);
    assert!(diagnosis.conflicts.is_empty());
    let through = feature("hole", "through_hole", &format!("diameter = 8; {THROUGH}; {}", at("9", "9")));
    assert_eq!(diagnose(&through).redundant, []);
}

#[test]
fn a_conflict_of_placements_names_only_its_own_lines() {
    let text = hole(&[("left", 30), ("front", 20), ("right", 60)]);
    let diagnosis = diagnose(&text);
    let [conflict] = &diagnosis.conflicts[..] else { panic!("{diagnosis:?}") };
    assert_eq!(cited([&conflict.broken]), [(17, "hole is 60 from base.right")]);
    assert_eq!(cited(&conflict.against), [(15, "hole is 30 from base.left")]);
    assert!(conflict.is_minimal && !diagnosis.is_consistent());
    assert_eq!(
        refusal(&format!("{BASE}{text}")).to_string(),
        "<model>:17: `hole` cannot be placed: \"hole is 60 from base.right\" conflicts with \
         \"hole is 30 from base.left\" (line 15)"
    );
}

#[test]
fn attachments_to_faces_that_are_not_parallel_conflict() {
    let keys =
        format!("diameter = 8; attach.top = 'base.top'; attach.bottom = 'base.left'; {}", at("9", "9"));
    let diagnosis = diagnose(&feature("hole", "through_hole", &keys));
    let [conflict] = &diagnosis.conflicts[..] else { panic!("{diagnosis:?}") };
    assert_eq!(cited([&conflict.broken]), [(13, "hole.bottom is attached to base.left")]);
    assert_eq!(cited(&conflict.against), [(12, "hole.top is attached to base.top")]);
}

#[test]
fn rules_are_diagnosed_with_the_stays_that_they_moved() {
    let rules = ["a + b = 10", "c = 2 * a", "a - b = 2", "c / 2 = a", "a = 7", "c <= 5'\nstrength = '3"];
    let stays = "[parameters]\na = { value = 1, stay = 5 }\nb = { value = 4, stay = 5 }\nc = { value = 1, stay = 5 }\n";
    let diagnosis = diagnose(
        &(stays.to_owned() + &rules.map(|rule| format!("[[constraint]]\nrule = '{rule}'\n")).concat()),
    );
    assert_eq!(cited(&diagnosis.redundant), [(19, "c / 2 = a")]);
    let [required, optional] = &diagnosis.conflicts[..] else { panic!("{diagnosis:?}") };
    assert_eq!(
        (required.broken.text.as_str(), required.sides, required.is_required),
        ("a = 7", Some((6.0, 7.0)), true)
    );
    assert_eq!(cited(&required.against), [(13, "a + b = 10"), (17, "a - b = 2")]);
    assert!(!optional.is_required);
    let moved: Vec<_> = diagnosis.moved.iter().map(|stay| (stay.name.as_str(), stay.from, stay.to)).collect();
    assert_eq!(moved, [("a", 1.0, 6.0), ("c", 1.0, 12.0)]);
}

#[test]
fn bad_numbers_are_errors_and_no_diagnosis() {
    let error = |rest: &str| model(&format!("{BASE}{rest}")).diagnose().unwrap_err().to_string();
    let hole = hole(&[("left", 30), ("front", 20)]);
    assert!(error(&hole.replace("depth = 5", "depth = -5")).contains("must be above zero"));
    assert!(error(&hole.replace("30", "'1 / (base.width - 60)'")).contains("division by zero"));
    assert!(
        error("[[constraint]]\nrule = 'dist(base.top, base.left) > 1'\n")
            .contains("only when they are parallel")
    );
}

#[test]
fn an_angle_that_cannot_turn_anything_is_warned_of() {
    let keys = "width = 6; depth = 5; angle = 20; attach = { top = 'base.top', left = 'base.front', right = 'base.back' }; \
                position = { from = 'base.left', distance = 50 }";
    assert!(
        on_base(&feature("slot", "through_slot", keys)).warnings()[0]
            .message
            .starts_with("`angle` has no effect")
    );
}
