//! Each class by itself comes back as that class, with its sizes and the kinds of its faces.

use std::collections::BTreeSet;

use crate::support::*;

/// The class, its keys, and the kinds of its faces.
fn cases() -> Vec<(&'static str, String, &'static str)> {
    let attached = |faces: &str| {
        let pairs: Vec<String> = faces.split(' ').map(|face| format!("{face} = 'base.{face}'")).collect();
        format!("attach = {{ {} }}", pairs.join(", "))
    };
    let within =
        |faces: &str, sizes: &str| format!("{sizes}; {}; {}; angle = 17.3", attached(faces), at(41.9, 28.3));
    let (blind, through) = (|sizes: &str| within("top", sizes), |sizes: &str| within("top bottom", sizes));
    let row = |faces: &str, sizes: &str| {
        format!("{sizes}; {}; position = {{ from = 'base.front', distance = 23.1 }}", attached(faces))
    };
    let (along, open_ended) =
        (|sizes: &str| row("top left right", sizes), |sizes: &str| row("top left", sizes));
    let edge = |sizes: &str| format!("{sizes}; {}", attached("top front left right"));
    let corner = |sizes: &str| format!("{sizes}; {}", attached("top left front"));
    let seated = |sizes: &str| format!("{sizes}; attach = {{ bottom = 'base.top' }}; {}", at(41.9, 28.3));
    vec![
        ("blind_hole", blind("diameter = 9.7; depth = 12.1"), "blind_hole"),
        ("through_hole", through("diameter = 9.7"), "through_hole"),
        (
            "stepped_hole",
            blind("diameter = 9.7; depth = 19; bore_diameter = 15.1; bore_depth = 4.3"),
            "blind_hole",
        ),
        (
            "counterbored_hole",
            through("diameter = 9.7; bore_diameter = 15.1; bore_depth = 4.3"),
            "blind_hole through_hole",
        ),
        (
            "countersunk_hole",
            through("diameter = 9.7; sink_diameter = 15.1; sink_angle = 82"),
            "chamfer through_hole",
        ),
        (
            "blind_countersunk_hole",
            blind("diameter = 9.7; depth = 19; sink_diameter = 15.1"),
            "blind_hole chamfer",
        ),
        ("drill_pointed_hole", blind("diameter = 9.7; depth = 12.1; point_angle = 135"), "blind_hole"),
        ("o_ring_groove", blind("outer_diameter = 30.1; inner_diameter = 24.7; depth = 2.3"), "o_ring"),
        ("pocket", blind("length = 31.3; width = 17.9; depth = 5.3"), "rectangular_pocket"),
        (
            "pocket",
            blind("length = 31.3; width = 17.9; depth = 5.3; corner_radius = 3.1"),
            "rectangular_pocket round",
        ),
        ("passage", through("length = 31.3; width = 17.9"), "rectangular_passage"),
        ("round_ended_slot", blind("length = 31.3; width = 9.1; depth = 5.3"), "circular_end_pocket"),
        ("round_ended_passage", through("length = 31.3; width = 9.1"), "circular_end_pocket"),
        ("triangular_pocket", blind("side_length = 19.3; depth = 5.3"), "triangular_pocket"),
        ("triangular_passage", through("side_length = 19.3"), "triangular_passage"),
        (
            "scalene_pocket",
            blind("length = 31.3; width = 13.1; offset = 4.7; depth = 5.3"),
            "triangular_pocket",
        ),
        ("scalene_passage", through("length = 31.3; width = 13.1"), "triangular_passage"),
        ("hexagonal_pocket", blind("across_flats = 17.1; depth = 5.3"), "six_sided_pocket"),
        ("hexagonal_passage", through("across_flats = 17.1"), "six_sided_passage"),
        ("through_slot", along("width = 11.3; depth = 5.3"), "rectangular_through_slot"),
        ("v_slot", along("width = 11.3; depth = 5.3"), "triangular_through_slot"),
        ("dovetail_slot", along("width = 11.3; depth = 5.3; flank_angle = 55"), "other"),
        ("t_slot", along("width = 10.3; depth = 15.1; head_width = 18.7; head_depth = 6.7"), "other"),
        ("half_round_slot", along("diameter = 11.3"), "circular_through_slot"),
        (
            "round_bottomed_slot",
            along("width = 11.4; depth = 9.1; corner_radius = 5.7"),
            "circular_through_slot",
        ),
        ("blind_slot", open_ended("length = 31.3; width = 11.3; depth = 5.3"), "rectangular_blind_slot"),
        (
            "round_ended_blind_slot",
            open_ended("length = 31.3; width = 11.3; depth = 5.3"),
            "vertical_circular_end_blind_slot",
        ),
        (
            "round_bottomed_blind_slot",
            open_ended("length = 31.3; width = 13.3; depth = 4.1; corner_radius = 4.1"),
            "horizontal_circular_end_blind_slot",
        ),
        ("through_step", edge("width = 11.3; depth = 5.3"), "rectangular_through_step"),
        ("slanted_step", edge("width = 11.3; depth = 5.3; slope = 50"), "other"),
        ("skewed_step", edge("left_width = 11.3; right_width = 19.1; depth = 5.3"), "slanted_through_step"),
        ("two_sided_step", edge("left_width = 11.3; width = 19.1; depth = 5.3"), "two_sided_through_step"),
        ("blind_step", corner("length = 31.3; width = 11.3; depth = 5.3"), "rectangular_blind_step"),
        ("triangular_step", corner("length = 31.3; width = 11.3; depth = 5.3"), "triangular_blind_step"),
        ("circular_step", corner("radius = 11.3; depth = 5.3"), "circular_blind_step"),
        ("chamfer", edge("size = 3.1; front_size = 4.3"), "chamfer"),
        ("round", edge("radius = 3.1"), "round"),
        ("boss", seated("diameter = 15.1; height = 7.3"), "other"),
        ("pad", seated("length = 31.3; width = 17.9; height = 4.3"), "other"),
        ("pad", seated("length = 31.3; width = 17.9; height = 4.3; corner_radius = 2.9"), "other round"),
        ("rib", seated("length = 61.3; width = 2.3; height = 11.3"), "other"),
    ]
}

/// Sorted, since a slot that is open at its top and at one end can be seen from either.
fn sizes(model: &cellform_features::Model, name: &str) -> Vec<f64> {
    let mut sizes: Vec<f64> =
        model.solve().unwrap().find(name).unwrap().dimensions().map(|(_, value)| value).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}

#[test]
fn every_machining_class_comes_back_in_any_pose() {
    for (class, keys, kinds) in cases() {
        for base in [BLOCK.to_owned(), format!("{BLOCK}; {TILT}")] {
            let original = model(&[&base, &format!("name = 'it'; class = '{class}'; {keys}")]);
            let found = rebuilt(&original);
            let text = found.model().text();
            assert_eq!(classes(&found), ["block", class], "{text}");
            let name = &found.features()[1].name;
            sizes(found.model(), name)
                .into_iter()
                .zip(sizes(&original, "it"))
                .for_each(|(a, b)| assert_close(a, b));
            let own = found.faces().iter().filter(|face| face.feature == *name).map(|face| face.kind.name());
            assert_eq!(own.collect::<BTreeSet<_>>(), kinds.split(' ').collect(), "{text}");
            assert!(
                text.contains("attach = ") && !text.contains("allow") && !text.contains("free"),
                "{text}"
            );
        }
    }
}

#[test]
fn grooves_and_rims_come_back_on_round_stock() {
    let bar = format!("name = 'base'; class = 'cylindrical_billet'; diameter = 41.3; height = 29.9; {TILT}");
    let on_top = "attach = { top = 'base.top' }; mate = { kind = 'coaxial', to = 'base.side' }";
    let within = "mate = [{ kind = 'coaxial', to = 'base.side', sense = 'same' }, { kind = 'distance', to = 'base.top', distance = 9.1 }]";
    let bore = "name = 'bore'; class = 'through_hole'; diameter = 19.1; attach = { top = 'base.top', bottom = 'base.bottom' }; \
                mate = { kind = 'coaxial', to = 'base.side' }";
    for (class, sizes, place) in [
        ("annular_relief", "outer_diameter = 41.3; inner_diameter = 33.1; depth = 4.3", on_top),
        ("shaft_groove", "outer_diameter = 41.3; inner_diameter = 37.1; depth = 2.3", within),
        ("bore_groove", "outer_diameter = 23.3; inner_diameter = 19.1; depth = 2.3", within),
        ("rim_chamfer", "diameter = 41.3; size = 2.3; depth = 1.1", on_top),
        ("rim_round", "diameter = 41.3; radius = 2.3", on_top),
        ("bore_round", "diameter = 19.1; radius = 2.3", on_top),
    ] {
        let found =
            rebuilt(&model(&[&bar, bore, &format!("name = 'it'; class = '{class}'; {sizes}; {place}")]));
        let (mut own, text) = (classes(&found), found.model().text());
        own[1..].sort_by_key(|&class| class != "through_hole");
        assert_eq!(own, ["cylindrical_billet", "through_hole", class], "{text}");
        assert!(text.contains(".diameter\"") && text.matches("coaxial").count() == 2, "{text}");
    }
}

#[test]
fn the_stock_may_be_extruded_or_turned() {
    let profile = "[[0, 0], [50.3, 0, 0.4], [61.1, 23.9], [31.7, 40.1, -0.3], [9.1, 33.3], [-7.7, 12.1]]";
    let plate = rebuilt(&model(&[&format!(
        "name = 'base'; class = 'prism'; height = 7.3; profile = {profile}; {TILT}"
    )]));
    assert_eq!(classes(&plate), ["prism"]);
    let profile = "[[0, 0], [9.1, 0], [9.1, 20.3], [13.7, 24.1], [13.7, 50.9], [21.1, 50.9], [21.1, 57.3, 0.3], [7.3, 66.1], [7.3, 90], [0, 90]]";
    let shaft = rebuilt(&model(&[&format!("name = 'base'; class = 'revolve'; profile = {profile}; {TILT}")]));
    assert_eq!(classes(&shaft), ["revolve"]);
    for (class, sizes) in [
        ("sphere", "radius = 7.3"),
        ("torus", "major_radius = 7.3; minor_radius = 2.1"),
        ("cone", "radius = 7.3; top_radius = 0; height = 9.1"),
    ] {
        assert_eq!(
            classes(&rebuilt(&model(&[&format!("name = 'base'; class = '{class}'; {sizes}; {TILT}")]))),
            [class]
        );
    }
}

#[test]
fn chains_of_edges_are_blended_and_bevelled() {
    let pocket = format!(
        "name = 'pocket'; class = 'pocket'; length = 41.3; width = 27.1; depth = 9.7; corner_radius = 5.3; attach = {{ top = 'base.top' }}; {}",
        at(47.1, 29.3)
    );
    for (class, keys) in [
        ("blend", "radius = 2.1; edges = [['pocket.bottom', 'pocket.front']]"),
        ("bevel", "size = 1.3; edges = [['base.top', 'pocket.front']]"),
        (
            "blend",
            "radius = 3.1; edges = [['base.top', 'base.front'], ['base.top', 'base.left'], ['base.left', 'base.front']]",
        ),
    ] {
        let found = rebuilt(&model(&[
            &format!("{BLOCK}; {TILT}"),
            &pocket,
            &format!("name = 'it'; class = '{class}'; {keys}"),
        ]));
        assert_eq!(classes(&found), ["block", "pocket", class], "{}", found.model().text());
    }
}
