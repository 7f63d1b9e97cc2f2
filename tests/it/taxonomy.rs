//! The interaction relation, shared wires and faces, and the graphs.

use std::f64::consts::PI;

use cellform::interactions::{Arrangement, Dependency, Extent, Relation, Shared};
use cellform::{FeatureSpec, InteractionClass, Model};
use serde_json::json;

use crate::support::{bore, boss, hole, plate, pocket, run, slot};

fn relation(model: &Model, active: &str, passive: &str) -> Option<Relation> {
    let evaluation = cellform::evaluate(model).unwrap();
    let mut relations = evaluation.relations(&evaluation.check().unwrap()).into_iter();
    relations.find(|relation| relation.active == active && relation.passive == passive)
}

/// How `b` acts on `a`.
fn between(a: FeatureSpec, b: FeatureSpec) -> Relation {
    relation(&plate([a, b]), "b", "a").unwrap()
}

fn tray() -> FeatureSpec {
    pocket("a", 50.0, 30.0, 30.0, 10.0)
}

fn arrangement(relation: Relation) -> Option<Arrangement> {
    if let Some(Shared::Wire { arrangement, .. }) = relation.shared { Some(arrangement) } else { None }
}

#[test]
fn attached_features_overlap_where_their_natures_differ() {
    let cases = [
        (tray(), boss("b", 50, 30).attach("bottom", "a.bottom"), "PN", "volumetric"),
        (tray(), hole("b", 50, 30, 5).attach("top", "a.bottom"), "NN", "boundary"),
        (boss("a", 50, 30), hole("b", 50, 30, 5).attach("top", "a.top"), "NP", "volumetric"),
        (boss("a", 50, 30), boss("b", 50, 30).set("diameter", 8).attach("bottom", "a.top"), "PP", "boundary"),
    ];
    for (a, b, kind, mode) in cases {
        let found = between(a, b);
        assert_eq!(
            (found.type_name(), found.mode_name(), found.dependency),
            (kind, mode, Dependency::Immediate)
        );
        assert_eq!(found.is_general(), kind != "PN");
    }
}

#[test]
fn the_extent_is_measured_in_its_highest_dimension() {
    let close = |value: f64, exact: f64| (value - exact).abs() < 1e-9 * exact;
    assert!(
        matches!(between(tray(), bore("b", 50, 30)).extent, Extent::Volume(volume) if close(volume, 250.0 * PI))
    );
    assert!(
        matches!(between(tray(), pocket("b", 70.0, 30.0, 10.0, 4.0)).extent, Extent::Area(area) if close(area, 40.0))
    );
    assert!(
        matches!(between(tray(), bore("b", 70, 30)).extent, Extent::Length(length) if close(length, 10.0))
    );
    assert_eq!(between(tray(), boss("b", 73, 30)).extent, Extent::Point);
    assert_eq!(relation(&plate([tray(), bore("b", 70.001, 30)]), "b", "a"), None);
}

#[test]
fn a_distant_dependency_counts_only_where_the_boundaries_meet() {
    let on_base =
        |feature: FeatureSpec| relation(&plate([tray(), feature.attach("top", "a.bottom")]), "b", "base");
    assert_eq!(on_base(hole("b", 50, 30, 5)), None);
    assert_eq!(on_base(hole("b", 50, 30, 25)).unwrap().dependency, Dependency::NonImmediate);
}

#[test]
fn a_pair_has_the_classes_that_either_causes_in_the_other() {
    let found = between(hole("a", 30, 30, 20), boss("b", 40, 30));
    assert_eq!(found.dependency, Dependency::None);
    assert_eq!(found.classes, [InteractionClass::BoundaryClearance, InteractionClass::Topologic]);
}

#[test]
fn wires_tell_nested_overlapping_and_intersecting_apart() {
    assert_eq!(arrangement(between(tray(), hole("b", 50, 30, 15))), Some(Arrangement::Nested));
    assert_eq!(arrangement(between(tray(), pocket("b", 50.0, 30.0, 8.0, 15.0))), Some(Arrangement::Nested));
    assert_eq!(arrangement(between(tray(), hole("b", 65, 30, 15))), Some(Arrangement::Overlapping));
    assert_eq!(arrangement(between(tray(), bore("b", 50, 30))), Some(Arrangement::Intersecting));
}

#[test]
fn floors_at_one_depth_share_a_face() {
    let shared = between(tray(), slot("b", "top", 50.0, 4.0, 10.0)).shared;
    assert!(matches!(shared, Some(Shared::Face { area, .. }) if (area - 120.0).abs() < 1e-9), "{shared:?}");
}

#[test]
fn check_lists_relations_and_general_pairs_under_their_own_keys() {
    let found = run(&["check", "tests/cases/interactions/topologic.toml", "--json"]).json();
    assert_eq!(
        found["general"],
        json!([{ "active": "hole", "passive": "base" }, { "active": "slot", "passive": "base" }])
    );
    let last = &found["relations"][2];
    assert_eq!([&last["type"], &last["mode"], &last["dependency"]], ["NN", "volumetric", "none"]);
    assert_eq!(last["classes"], json!(["topologic"]));
}

#[test]
fn graph_draws_dependencies_and_marks_forbidden_interactions() {
    let dot = run(&["graph", "tests/cases/interactions/topologic.toml"]).out;
    assert!(dot.contains("d1 -> d0 [style=solid]"), "{dot}");
    assert!(dot.contains(r#"i2 -> i1 [label="NN volumetric\ntopologic", color=red3"#), "{dot}");
    assert!(
        !run(&["graph", "tests/cases/interactions/topologic.toml", "--only", "dependencies"])
            .out
            .contains("cluster_interactions")
    );
}

#[test]
fn the_nested_feature_is_named_whichever_comes_first() {
    let inner = |a, b| match between(a, b).shared {
        Some(Shared::Wire { inner, .. }) => inner,
        other => panic!("{other:?}"),
    };
    assert_eq!(inner(tray(), hole("b", 50, 30, 15)).as_deref(), Some("b"));
    assert_eq!(inner(hole("a", 50, 30, 29), pocket("b", 50.0, 30.0, 12.0, 1.0)).as_deref(), Some("a"));
    assert_eq!(inner(bore("a", 50, 30), pocket("b", 50.0, 30.0, 30.0, 10.0)), None);
    assert_eq!(inner(boss("a", 50, 30), hole("b", 50, 30, 5).attach("top", "a.top")).as_deref(), Some("b"));
}

#[test]
fn a_ball_on_a_face_touches_it_in_a_point() {
    let extent = |z: f64| {
        let ball = FeatureSpec::new("ball", "sphere").set("radius", 5).set("at", [50.0, 30.0, z]);
        relation(&plate([ball]), "ball", "base").map(|relation| relation.extent)
    };
    assert_eq!([extent(35.0), extent(35.001)], [Some(Extent::Point), None]);
}
