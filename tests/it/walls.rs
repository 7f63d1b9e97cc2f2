//! `min_wall`.

use cellform::{FeatureSpec, Model};

use crate::support::*;

fn with_wall(model: Model, more: &str) -> Model {
    Model::parse(&format!("{}\n[[constraint]]\nmin_wall = 3\n{more}\n", model.text())).unwrap()
}

fn walls(features: impl IntoIterator<Item = FeatureSpec>, more: &str) -> Vec<String> {
    let report = cellform::check(&with_wall(plate(features), more)).unwrap();
    assert_eq!(report.is_valid(), report.thin_walls.iter().all(|wall| !wall.required));
    let short = |wall: &cellform::interactions::ThinWall| {
        format!("{} {:.3}", wall.features.join("|"), wall.thickness)
    };
    report.thin_walls.iter().map(short).collect()
}

/// A bore of diameter 6 from the front, at half height.
fn cross(x: impl Into<cellform::features::Value>) -> FeatureSpec {
    let bore = FeatureSpec::new("cross", "blind_hole")
        .set("diameter", 6)
        .set("depth", 45)
        .attach("top", "base.front");
    bore.position("base.left", x).position("base.bottom", 15)
}

const NONE: [&str; 0] = [];

#[test]
fn a_wall_may_be_exactly_as_thick_as_asked() {
    assert_eq!(walls([bore("a", 30, 30), bore("b", 43, 30)], ""), NONE);
    assert_eq!(walls([bore("a", 30, 30), bore("b", 42.999, 30)], ""), ["a|b 2.999"]);
}

#[test]
fn walls_lie_towards_the_outside_under_floors_and_between_skew_bores() {
    assert_eq!(walls([bore("a", 7, 30)], ""), ["base|a 2.000"]);
    assert_eq!(walls([hole("a", 30, 30, 29)], ""), ["base|a 1.000"]);
    assert_eq!(walls([bore("a", 30, 30), cross(39.5)], ""), ["a|cross 1.500"]);
}

#[test]
fn a_wall_pinched_to_a_line_has_no_thickness() {
    assert_eq!(walls([bore("a", 30, 30), bore("b", 40, 30)], ""), ["a|b 0.000"]);
    assert_eq!(walls([bore("a", 5, 30)], ""), ["base|a 0.000"]);
}

#[test]
fn air_shallow_floors_and_crossings_are_no_walls() {
    assert_eq!(walls([boss("a", 30, 30), boss("b", 47, 30), boss("c", 63, 30)], ""), NONE);
    assert_eq!(walls([hole("a", 30, 30, 1), pocket("b", 70.0, 30.0, 20.0, 0.5)], ""), NONE);
    assert_eq!(walls([bore("a", 30, 30), cross(30)], ""), NONE);
}

#[test]
fn a_constraint_covers_the_features_that_it_names() {
    let row = || [bore("a", 30, 30), bore("b", 42, 30), bore("c", 53, 30)];
    assert_eq!(walls(row(), "features = [\"c\"]"), ["b|c 1.000"]);
    assert_eq!(walls(row(), "features = [\"b\"]\nagainst = [\"a\"]\nstrength = 5"), ["a|b 2.000"]);
}

#[test]
fn passages_named_on_both_sides_may_not_cross() {
    assert_eq!(
        walls([bore("a", 30, 30), cross(30)], "features = [\"a\"]\nagainst = [\"cross\"]"),
        ["a|cross 0.000"]
    );
}

#[test]
fn repair_thickens_a_wall_although_breaking_it_is_nearer() {
    let model = plate_with(&[("x", 38.5, 10.0, 90.0)], [bore("a", 30, 30), cross("x")]);
    assert_eq!(changes(&repair_with(&with_wall(model, ""), |_| ())), "x=41");
}
