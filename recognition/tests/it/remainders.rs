//! Parts that are understood only in part.

use std::f64::consts::PI;

use cellform_features::Model;
use cellform_recognition::Kind;

use crate::support::*;

/// A slab whose top is a torus about one axis, cut from a ball: no stock and no cut that recognition proposes.
fn casting() -> Vec<String> {
    let lobe = |name: &str, at: &str, axis: &str| {
        format!(
            "name = '{name}'; class = 'torus'; major_radius = 31; minor_radius = 9.3; at = {at}; axis = {axis}"
        )
    };
    vec![
        BLOCK.into(),
        lobe("handle", "[103, 29, 15]", "[0.2, 0.1, 1]"),
        "name = 'trim'; class = 'block'; nature = 'remove'; length = 90; width = 30; height = 60; at = [121, 11, -15]; axis = [0.1, 0, 1]".into(),
    ]
}

fn drilled() -> Model {
    let holes = format!(
        "name = 'bolt'; class = 'counterbored_hole'; diameter = 6.6; bore_diameter = 11; bore_depth = 6; \
         attach = {{ top = 'base.top', bottom = 'base.bottom' }}; {}; pattern = {{ kind = 'linear', count = 3, spacing = 17 }}",
        at(12.3, 14.1)
    );
    model(&casting().iter().map(String::as_str).chain([&holes[..]]).collect::<Vec<_>>())
}

#[test]
fn the_holes_of_a_casting_can_be_moved() {
    let (original, plain) = (drilled(), model(&casting().iter().map(String::as_str).collect::<Vec<_>>()));
    let exported = Exported::of(&original);
    let found = exported.recognize();
    assert_eq!(classes(&found), ["import", "counterbored_hole"], "{}", found.model().text());
    assert_same_solid(&original, found.model());
    assert!(is_valid(found.model()));

    let holes = found.faces().iter().filter(|face| face.kind != Kind::Other).count();
    assert_eq!((holes, found.remainder().faces), (9, found.faces().len() - 9));
    let walls = 3.0 * PI * (6.6 * 23.9 + 11.0 * 6.0 + (121.0 - 6.6 * 6.6) / 4.0);
    assert_close(found.remainder().area_share, 1.0 - walls / cells(&original).area());

    // Saved elsewhere and moved clear of where they were, they leave no trace.
    let saved = exported.folder.path().join("models/casting.toml");
    std::fs::create_dir(saved.parent().unwrap()).unwrap();
    found.model().save(&saved).unwrap();
    let moved = Model::open(saved).unwrap().with_setting("hole.position[2]", "45").unwrap();
    assert_same_solid(&original.with_setting("bolt.position[2]", "45").unwrap(), &moved);
    assert!(cells(&moved).volume() < cells(&plain).volume());
}

#[test]
fn a_part_with_nothing_to_recognise_is_its_own_import() {
    let original = model(&casting().iter().map(String::as_str).collect::<Vec<_>>());
    let exported = Exported::of(&original);
    let found = exported.recognize();
    assert_eq!((classes(&found), found.remainder().area_share), (vec!["import"], 1.0));
    assert_same_solid(&original, found.model());
}

#[test]
fn faces_that_the_rest_cannot_close_over_are_refused() {
    let file = format!("{}/../examples/parts/housing.step", env!("CARGO_MANIFEST_DIR"));
    for (faces, words) in [
        ("'body_top'", "cannot close over"),
        ("'chamber_side2'", "bound no solid"),
        ("'bolt_sid'", "bolt_side"),
    ] {
        let text = format!(
            "format = 1\nfeature = {{ name = 'a', class = 'import', file = {file:?}, without = [{faces}] }}"
        );
        let error = Model::parse(&text).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
}
