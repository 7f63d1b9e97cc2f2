//! Dragging, overlays and repair.

use cellform_features::{Edit, Model};
use cellform_interactions::Evaluation;
use cellform_studio::{Preview, repair_keeping};

use crate::common::*;

fn drag(preview: &mut Preview, number: &str, value: f64) -> bool {
    preview.drag(&[(preview.model().number(number).unwrap(), value)]).is_ok()
}

fn ghosts(preview: &mut Preview, selected: Option<&str>) -> Vec<(String, bool, bool)> {
    let all = preview.overlay(selected).unwrap().ghosts.into_iter();
    all.map(|ghost| (ghost.feature, ghost.is_changed, ghost.is_removed)).collect()
}

#[test]
fn the_overlay_has_what_moves_and_what_is_selected() {
    let mut preview = preview_of(PLATE);
    assert_eq!(ghosts(&mut preview, Some("pocket")), [("pocket".into(), false, false)]);
    assert!(drag(&mut preview, "pocket.position[1]", 80.0));
    assert_eq!(ghosts(&mut preview, None), [("pocket".into(), true, false), ("drain".into(), true, false)]);
    let drain = preview.overlay(None).unwrap().ghosts.remove(1);
    assert!(drain.mesh.points.iter().all(|point| (point.x - 70.0).hypot(point.y - 54.0) < 3.0 + 1e-9));

    let top = drain.mesh.faces.iter().zip(&*drain.faces).find(|(_, name)| *name == "top").unwrap().0;
    assert_eq!(
        drain.mesh.corners(drain.mesh.triangles[top.triangles.start]).map(|corner| corner.z),
        [12.0; 3]
    );

    preview.cancel().unwrap();
    assert_eq!(ghosts(&mut preview, None), []);
    preview.replace(preview.model().edited(&[Edit::remove_feature("boss")]).unwrap()).unwrap();
    assert_eq!(ghosts(&mut preview, None), [("boss".into(), true, true)]);
    preview.apply();
    assert_eq!(ghosts(&mut preview, None), []);
}

#[test]
fn every_step_finds_what_a_check_from_scratch_finds_and_lights_it() {
    let (mut preview, mut verdicts) = (preview_of(PLATE), Vec::new());
    let id = preview.model().number("hole.position[1]").unwrap();
    for x in (20..=130).step_by(2).map(f64::from) {
        preview.drag(&[(id, x)]).unwrap();
        let overlay = preview.overlay(Some("hole")).unwrap();
        let fresh =
            Evaluation::new(preview.model().solve_with(&[(id, x)]).unwrap()).unwrap().check().unwrap();
        let words = |report: &cellform_interactions::Report| -> Vec<String> {
            report.interactions.iter().map(ToString::to_string).collect()
        };
        assert_eq!(words(&overlay.report), words(&fresh), "at {x}");
        assert_eq!(overlay.highlights.len(), fresh.interactions.len());
        assert_eq!(overlay.lit.len(), fresh.findings().count());
        assert!(
            overlay.highlights.iter().chain(&overlay.lit).all(|lit| !lit.mesh.triangles.is_empty()),
            "at {x}"
        );
        verdicts.push(overlay.report.is_valid());
    }
    verdicts.dedup();
    assert_eq!(verdicts, [true, false, true, false]);
}

#[test]
fn a_value_that_gives_no_model_leaves_the_last_one_that_did() {
    let mut preview = preview_of(PLATE);
    assert!(drag(&mut preview, "hole.diameter", 2.0));
    assert!(!drag(&mut preview, "hole.diameter", -1.0));
    assert_eq!(preview.release().unwrap().text(), PLATE.replace("diameter = 10", "diameter = 2"));
}

#[test]
fn a_released_value_holds_against_an_equation() {
    let text = PLATE
        .replace("[parameters]", "[parameters]\na = { value = 5, stay = 9 }\nb = { value = 10, stay = 2 }");
    let mut preview = preview_of(&format!("{text}\n[[constraint]]\nrule = 'b = 2 * a'\n"));
    assert!(drag(&mut preview, "a", 7.0));
    let solved = preview.release().unwrap().solve().unwrap();
    assert_eq!([solved.evaluate("a").unwrap(), solved.evaluate("b").unwrap()], [7.0, 14.0]);
}

#[test]
fn repair_moves_a_variant_and_not_the_dragged_value() {
    let model = Model::parse(&PLATE.replacen("distance = 20", "distance = 50", 1)).unwrap();
    let changes = repair_keeping(&model, &["hole.position[1]"]).unwrap().unwrap().changes;
    assert_eq!((changes.len(), changes[0].parameter.as_str(), changes[0].to), (1, "boss_x", 63.0));
}

#[test]
fn repair_finds_other_numbers_when_the_variant_is_the_dragged_one() {
    let model = Model::parse(&PLATE.replace("value = 55", "value = 30")).unwrap();
    let found = repair_keeping(&model, &["boss_x"]).unwrap().unwrap();
    assert!(found.report.is_valid() && !found.changes.is_empty());
    assert_eq!(found.model.solve().unwrap().evaluate("boss_x").unwrap(), 30.0);
}
