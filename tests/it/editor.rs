//! Editing operations, and what they report.

use cellform::features::Edit;
use cellform::{Editor, Interaction};

use crate::support::*;

fn brief(interactions: &[Interaction]) -> Vec<String> {
    interactions.iter().map(|found| format!("{} {}", found.feature, found.class)).collect()
}

const COVERED: [&str; 3] = ["hole boundary_clearance", "hole topologic", "boss topologic"];

fn editor() -> Editor {
    Editor::new(plate_with(&[("x", 60.0, 10.0, 90.0)], [hole("hole", 30, 30, 20), boss("boss", "x", 30)]))
        .unwrap()
}

#[test]
fn an_operation_returns_what_it_created_and_resolved() {
    let mut editor = editor();
    let effect = editor.apply(&[Edit::set_parameter("x", 40)]).unwrap();
    assert_eq!((effect.active.join(" ").as_str(), effect.valid, effect.resolved.len()), ("boss", false, 0));
    assert_eq!(brief(&effect.created), COVERED);

    let effect = editor.apply(&[Edit::set_parameter("x", 41)]).unwrap();
    assert_eq!((effect.created.len(), effect.resolved.len(), effect.valid), (0, 0, false));

    let effect = editor.apply(&[Edit::remove_feature("boss")]).unwrap();
    assert_eq!((effect.active.join(" ").as_str(), effect.valid, effect.created.len()), ("boss", true, 0));
    assert_eq!(brief(&effect.resolved), COVERED);
}

#[test]
fn a_second_cause_creates_the_interaction_again() {
    let mut editor = editor();
    editor.apply(&[Edit::set_parameter("x", 40)]).unwrap();
    let effect = editor.apply(&[Edit::AddFeature(boss("other", 20, 30))]).unwrap();
    assert_eq!(brief(&effect.created), ["hole boundary_clearance", "hole topologic", "other topologic"]);
}

#[test]
fn the_edited_feature_is_the_active_one_although_it_comes_first() {
    let mut editor = editor();
    let effect = editor.apply(&[Edit::set("hole", "position[1]", 50)]).unwrap();
    let relations = editor.relations(&effect);
    let pairs = relations.iter().map(|pair| format!("{} {} {}", pair.active, pair.passive, pair.type_name()));
    assert_eq!(pairs.collect::<Vec<_>>(), ["hole base NP", "hole boss NP"]);
}

#[test]
fn undo_and_redo_walk_the_history() {
    let mut editor = editor();
    let first = editor.model().text().to_owned();
    assert_eq!(editor.undo().unwrap(), None);
    editor.apply(&[Edit::set_parameter("x", 40), Edit::set("hole", "depth", 5)]).unwrap();
    let second = editor.model().text().to_owned();

    assert_eq!(brief(&editor.undo().unwrap().unwrap().resolved), COVERED);
    assert_eq!((editor.model().text(), editor.can_undo(), editor.can_redo()), (first.as_str(), false, true));
    assert_eq!(brief(&editor.redo().unwrap().unwrap().created), COVERED);
    assert_eq!(editor.model().text(), second);

    editor.undo().unwrap();
    editor.apply(&[Edit::set_parameter("x", 70)]).unwrap();
    assert_eq!(editor.redo().unwrap(), None);
}

#[test]
fn a_failed_operation_changes_nothing() {
    let mut editor = editor();
    let text = editor.model().text().to_owned();
    for bad in [Edit::set("hole", "depth", -1), Edit::remove_feature("base"), Edit::set("hoel", "depth", 1)] {
        editor.apply(&[Edit::set_parameter("x", 40), bad]).unwrap_err();
        assert_eq!((editor.model().text(), editor.can_undo()), (text.as_str(), false));
        assert!(editor.checker().report().is_valid());
    }
}
