//! The model that is written behaves as one that a person made.

use std::f64::consts::PI;

use cellform_features::Model;
use cellform_recognition::Recognition;

use crate::support::*;

const THROUGH: &str = "attach = { top = 'base.top', bottom = 'base.bottom' }";

fn hole(name: &str, diameter: f64, more: &str) -> String {
    format!("name = '{name}'; class = 'through_hole'; diameter = {diameter}; {THROUGH}; {more}")
}

fn set(found: &Recognition, name: &str, value: &str) -> Model {
    found.model().with_setting(name, value).unwrap()
}

fn counts(found: &Recognition) -> Vec<usize> {
    found.features().iter().map(|feature| feature.count).collect()
}

#[test]
fn a_hole_stays_through_and_a_slot_open_when_the_stock_grows() {
    let slot = "name = 'slot'; class = 'through_slot'; width = 7; depth = 3; \
                attach = { top = 'base.top', left = 'base.left', right = 'base.right' }; position = { from = 'base.front', distance = 50 }";
    let found = rebuilt(&model(&[BLOCK, &hole("hole", 8.0, &at(20.3, 17.1)), slot]));
    let grown = set(&found, "stock.height", "50").with_setting("stock.length", "120").unwrap();
    assert_close(cells(&grown).volume(), 120.0 * (61.3 * 50.0 - 21.0) - 16.0 * PI * 50.0);
    assert!(is_valid(&grown));
    assert!(!is_valid(&set(&found, "hole.position[1]", "2")), "a hole that breaks out is an error");
}

#[test]
fn a_hole_in_a_floor_is_attached_to_it() {
    let pocket = format!(
        "name = 'p'; class = 'pocket'; length = 40; width = 30; depth = 6; attach = {{ top = 'base.top' }}; {}",
        at(50.0, 30.0)
    );
    let sunk = format!(
        "name = 'h'; class = 'blind_hole'; diameter = 20; depth = 23; attach = {{ top = 'p.bottom' }}; {}",
        at(47.0, 31.0)
    );
    let found = rebuilt(&model(&[BLOCK, &pocket, &sunk]));
    assert!(
        found.model().text().contains("attach = { top = \"pocket.bottom\" }"),
        "{}",
        found.model().text()
    );
}

#[test]
fn repeats_become_patterns_and_each_face_names_its_copy() {
    let patterns = [
        ("{ kind = 'linear', count = 5, spacing = 13.7 }", 5, "linear"),
        ("{ kind = 'grid', count = [4, 3], spacing = [13.7, 9.1] }", 12, "grid"),
        (
            "{ kind = 'circular', count = 7, about = { at = [31.1, 30.3, 0], axis = [0, 0, 1] } }",
            7,
            "circular",
        ),
        (
            "{ kind = 'circular', count = 4, step = 37, about = { at = [31.1, 30.3, 0], axis = [0, 0, 1] } }",
            4,
            "circular",
        ),
    ];
    for (pattern, count, kind) in patterns {
        let exported = Exported::of(&model(&[
            BLOCK,
            &hole("hole", 4.1, &format!("{}; pattern = {pattern}", at(17.3, 19.9))),
        ]));
        let found = exported.recognize();
        assert_eq!(counts(&found), [1, count], "{}", found.model().text());
        assert!(found.model().text().contains(&format!("kind = \"{kind}\"")));
        let (solved, file) =
            (found.model().solve().unwrap(), Model::open(&exported.file).unwrap().solve().unwrap());
        let part = file.find("part").unwrap().class().imported_parts().next().unwrap();
        for (face, label) in part.body.faces().zip(&part.faces) {
            let named = found.faces().iter().find(|own| own.entity == label.entities[0]).unwrap();
            let centre = solved.find(&named.feature).unwrap().frame().origin();
            if named.feature != "stock" {
                assert_close((face.inner_point() - centre).truncate().length(), 2.05);
            }
        }
    }
}

#[test]
fn features_on_opposite_edges_are_mirrored() {
    let chamfer = "name = 'c'; class = 'chamfer'; size = 2.3; \
                   attach = { top = 'base.top', front = 'base.front', left = 'base.left', right = 'base.right' }; \
                   pattern = [{ kind = 'mirror', across = ['base.front', 'base.back'] }, { kind = 'mirror', across = ['base.bottom', 'base.top'] }]";
    let found = rebuilt(&model(&[BLOCK, chamfer]));
    assert_eq!(counts(&found), [1, 4]);
    assert_close(cells(&set(&found, "stock.width", "80")).volume(), 103.7 * (80.0 * 29.9 - 2.0 * 2.3 * 2.3));
}

#[test]
fn equal_sizes_share_a_parameter() {
    let found = rebuilt(&model(&[
        BLOCK,
        &hole("a", 6.6, &at(13.1, 11.7)),
        &hole("b", 6.6, &at(71.3, 43.9)),
        &hole("c", 9.0, &at(40.0, 20.0)),
    ]));
    assert_close(
        cells(&set(&found, "hole_diameter", "4")).volume(),
        29.9 * (103.7 * 61.3 - PI * (8.0 + 20.25)),
    );
}

#[test]
fn what_the_part_already_has_is_intended_and_nothing_else() {
    let cross = "name = 'cross'; class = 'blind_hole'; diameter = 6; depth = 30; attach = { top = 'base.front' }; \
                 position = [{ from = 'base.left', distance = 40 }, { from = 'base.bottom', distance = 12 }]";
    let original =
        model(&[BLOCK, &hole("main", 12.0, &at(40.0, 30.0)), cross, &hole("edge", 8.0, &at(80.0, 2.0))]);
    assert!(!is_valid(&original.strict().unwrap()));
    let found = rebuilt(&original);
    let text = found.model().text();
    assert!(
        text.contains("{ class = \"break_out\", by = [\"stock\"] }") && text.matches("allow").count() <= 2,
        "{text}"
    );
}

#[test]
fn a_cross_hole_and_a_keyway_are_attached_to_the_shaft() {
    let on_shaft = |around: f64, distance: f64| {
        format!("around = {around}; position = {{ from = 'base.bottom', distance = {distance} }}")
    };
    let found = rebuilt(&model(&[
        "name = 'base'; class = 'cylindrical_billet'; diameter = 25; height = 90",
        &format!(
            "name = 'pin'; class = 'through_hole'; diameter = 5; attach = {{ top = 'base.side', bottom = 'base.side' }}; {}",
            on_shaft(30.0, 15.0)
        ),
        &format!(
            "name = 'key'; class = 'round_ended_slot'; length = 30; width = 8; depth = 4; attach = {{ top = 'base.side' }}; {}",
            on_shaft(115.0, 60.0)
        ),
    ]));
    assert_eq!(found.model().text().matches("top = \"stock.side\"").count(), 2, "{}", found.model().text());
    assert!(is_valid(&set(&found, "stock.diameter", "32")));
}

#[test]
fn an_island_stands_in_its_pocket() {
    let found = rebuilt(&model(&[
        BLOCK,
        &format!(
            "name = 'p'; class = 'pocket'; length = 60; width = 40; depth = 12; attach = {{ top = 'base.top' }}; {}",
            at(50.0, 30.0)
        ),
        &format!(
            "name = 'b'; class = 'boss'; diameter = 14; height = 7; attach = {{ bottom = 'p.bottom' }}; {}",
            at(41.0, 27.0)
        ),
        "name = 'h'; class = 'blind_hole'; diameter = 5; depth = 9; attach = { top = 'b.top' }; mate = { kind = 'coaxial', to = 'b.side' }",
    ]));
    assert_eq!(classes(&found), ["block", "pocket", "boss", "blind_hole"]);
}
