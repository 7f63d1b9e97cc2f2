//! Every built-in class against its closed-form volume, and by itself on a plain billet.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use cellform_features::{Boundary, Feature, Solved};
use cellform_kernel::{CellularModel, Nature, Side};

use crate::common::*;

/// The text of a model in which `it` is of the class, the volume of `it`, and the volume without `it`.
pub struct Case(pub &'static str, pub String, pub f64, pub f64);

pub fn cases() -> Vec<Case> {
    let centre = at("50", "30");
    let top = format!("attach = {{ top = 'base.top' }}; {centre}");
    let through = format!("{THROUGH}; {centre}");
    let seated = format!("attach = {{ bottom = 'base.top' }}; {centre}");
    let ends = "left = 'base.left', right = 'base.right'";
    let row = "position = { from = 'base.front', distance = 30 }";
    let along = format!("attach = {{ top = 'base.top', {ends} }}; {row}");
    let from_left = format!("attach = {{ top = 'base.top', left = 'base.left' }}; {row}");
    let edge = format!("attach = {{ top = 'base.top', front = 'base.front', {ends} }}");
    let corner = "attach = { top = 'base.top', left = 'base.left', front = 'base.front' }";
    let on = |billet: &str, before: f64, class, sizes: &str, place: &str, volume| {
        Case(class, format!("{billet}{}", feature("it", class, &format!("{sizes}; {place}"))), volume, before)
    };
    let block = |class, sizes: &str, place: &str, volume| on(BASE, BASE_VOLUME, class, sizes, place, volume);
    let alone = |class, sizes: &str, volume| on("format = 1\n", 0.0, class, sizes, "", volume);
    let round_stock =
        format!("format = 1\n{}", feature("base", "cylindrical_billet", "diameter = 40; height = 30"));
    let shaft = |class, sizes: &str, volume| on(&round_stock, PI * 12_000.0, class, sizes, "", volume);
    let ring_stock = format!(
        "format = 1\n{}",
        feature("base", "revolve", "profile = [[10, 0], [30, 0], [30, 30], [10, 30]]")
    );
    let tube = |class, sizes: &str, volume| on(&ring_stock, PI * 24_000.0, class, sizes, "", volume);
    let l_stock = "length = 100; width = 60; height = 30; leg_width = 20; foot_height = 10";
    let angle_stock = format!("format = 1\n{}", feature("base", "l_billet", l_stock));

    let frustum = |a: f64, b: f64, height: f64| PI * height * (a * a + a * b + b * b) / 3.0;
    let spandrel = 9.0 * (1.0 - PI / 4.0);
    // How far the centroid of a spandrel of radius 3 lies from its corner.
    let inset = 3.0 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);
    let (root3, tip) = (3f64.sqrt(), 5.0 / 59f64.to_radians().tan());
    let (stepped, sunk) =
        ("diameter = 10; bore_diameter = 16; bore_depth = 5", "diameter = 10; sink_diameter = 16");
    vec![
        alone("block", "length = 2; width = 3; height = 4", 24.0),
        alone("cylinder", "radius = 2; height = 3", 12.0 * PI),
        alone("cone", "radius = 3; top_radius = 0; height = 4", 12.0 * PI),
        alone("sphere", "radius = 3", 36.0 * PI),
        alone("torus", "major_radius = 5; minor_radius = 2", 40.0 * PI * PI),
        alone("prism", "profile = [[-2, 0], [2, 0, 1]]; height = 5", 10.0 * PI),
        alone("revolve", "profile = [[0, 0], [3, 0], [0, 4]]", 12.0 * PI),
        alone("cylindrical_billet", "diameter = 4; height = 3", 12.0 * PI),
        alone("l_billet", l_stock, 100_000.0),
        alone("t_billet", "length = 10; width = 4; height = 9; head_width = 8; head_height = 3", 480.0),
        block("blind_hole", "diameter = 10; depth = 12", &top, 300.0 * PI),
        block("through_hole", "diameter = 10", &through, 750.0 * PI),
        block("stepped_hole", &format!("{stepped}; depth = 20"), &top, (320.0 + 375.0) * PI),
        block("counterbored_hole", stepped, &through, (320.0 + 625.0) * PI),
        block(
            "blind_countersunk_hole",
            &format!("{sunk}; depth = 20"),
            &top,
            frustum(5.0, 8.0, 3.0) + 425.0 * PI,
        ),
        block("countersunk_hole", sunk, &through, frustum(5.0, 8.0, 3.0) + 675.0 * PI),
        block("drill_pointed_hole", "diameter = 10; depth = 12", &top, 300.0 * PI + frustum(5.0, 0.0, tip)),
        block("o_ring_groove", "outer_diameter = 30; inner_diameter = 24; depth = 2", &top, 162.0 * PI),
        block(
            "pocket",
            "length = 30; width = 20; depth = 5; corner_radius = 3",
            &top,
            (600.0 - 4.0 * spandrel) * 5.0,
        ),
        block("passage", "length = 30; width = 20", &through, 18_000.0),
        block("round_ended_slot", "length = 30; width = 10; depth = 4", &top, (200.0 + 25.0 * PI) * 4.0),
        block("round_ended_passage", "length = 30; width = 10", &through, (200.0 + 25.0 * PI) * 30.0),
        block("triangular_pocket", "side_length = 20; depth = 5", &top, 500.0 * root3),
        block("triangular_passage", "side_length = 20", &through, 3000.0 * root3),
        block("hexagonal_pocket", "across_flats = 20; depth = 5", &top, 1000.0 * root3),
        block("hexagonal_passage", "across_flats = 20", &through, 6000.0 * root3),
        block(
            "blind_slot",
            "length = 30; width = 10; depth = 5",
            &format!("attach = {{ top = 'base.top', left = 'base.left' }}; {row}"),
            1500.0,
        ),
        block("through_slot", "width = 10; depth = 5", &along, 5000.0),
        block("t_slot", "width = 10; depth = 15; head_width = 18; head_depth = 7", &along, 20_600.0),
        block("v_slot", "width = 10; depth = 6", &along, 3000.0),
        block("dovetail_slot", "width = 10; depth = 6", &along, 600.0 * (10.0 + 6.0 / root3)),
        block("blind_step", "length = 30; width = 10; depth = 5", corner, 1500.0),
        block("through_step", "width = 10; depth = 5", &edge, 5000.0),
        block("slanted_step", "width = 10; depth = 6; slope = 45", &edge, 4200.0),
        block("scalene_pocket", "length = 30; width = 20; offset = 6; depth = 5", &top, 1500.0),
        block("scalene_passage", "length = 30; width = 20; offset = -6", &through, 9000.0),
        block("triangular_step", "length = 30; width = 10; depth = 5", corner, 750.0),
        block("skewed_step", "left_width = 10; right_width = 20; depth = 5", &edge, 7500.0),
        block("two_sided_step", "left_width = 10; width = 20; offset = 15; depth = 5", &edge, 7500.0),
        block("half_round_slot", "diameter = 10", &along, 1250.0 * PI),
        block(
            "round_bottomed_slot",
            "width = 10; depth = 5; corner_radius = 3",
            &along,
            100.0 * (50.0 - 2.0 * spandrel),
        ),
        block(
            "round_bottomed_blind_slot",
            "length = 30; width = 10; depth = 5; corner_radius = 3",
            &from_left,
            30.0 * (50.0 - 2.0 * spandrel),
        ),
        block("round_ended_blind_slot", "length = 30; width = 10; depth = 4", &from_left, 1000.0 + 50.0 * PI),
        block("circular_step", "radius = 10; depth = 4", corner, 100.0 * PI),
        block("chamfer", "size = 3; front_size = 4", &edge, 600.0),
        block("round", "radius = 3", &edge, 100.0 * spandrel),
        block("boss", "diameter = 10; height = 4", &seated, 100.0 * PI),
        block("pad", "length = 30; width = 10; height = 4", &seated, 1200.0),
        block("rib", "length = 80; width = 2; height = 10", &seated, 1600.0),
        shaft(
            "annular_relief",
            "outer_diameter = 40; inner_diameter = 30; depth = 4; at = [0, 0, 30]",
            700.0 * PI,
        ),
        shaft(
            "shaft_groove",
            "outer_diameter = 40; inner_diameter = 36; depth = 3; at = [0, 0, 20]",
            228.0 * PI,
        ),
        shaft("rim_chamfer", "diameter = 40; size = 3; at = [0, 0, 30]", 4.5 * 2.0 * PI * 19.0),
        shaft(
            "rim_round",
            "diameter = 40; radius = 3; at = [0, 0, 30]",
            spandrel * 2.0 * PI * (20.0 - inset),
        ),
        tube(
            "bore_groove",
            "outer_diameter = 24; inner_diameter = 20; depth = 3; at = [0, 0, 20]",
            132.0 * PI,
        ),
        tube("bore_chamfer", "diameter = 20; size = 3; at = [0, 0, 30]", 4.5 * 2.0 * PI * 11.0),
        tube(
            "bore_round",
            "diameter = 20; radius = 3; at = [0, 0, 30]",
            spandrel * 2.0 * PI * (10.0 + inset),
        ),
        on(
            &angle_stock,
            100_000.0,
            "fillet",
            "radius = 3",
            "length = 100; attach = { bottom = 'base.step', front = 'base.riser' }; position = { from = 'base.left', distance = 50 }",
            100.0 * spandrel,
        ),
    ]
}

/// Every opening is off the boundary, every wall shows, and each measure is met.
fn assert_undisturbed(feature: Feature, cells: &CellularModel) {
    let pieces: Vec<_> = feature.owners().flat_map(|owner| cells.faces_of(owner)).collect();
    let mut walls = Vec::new();
    for (piece, source) in &pieces {
        let face = feature.part().face_of(source.owner, source.face);
        assert_eq!(
            piece.is_boundary(),
            face.boundary() != Boundary::Off,
            "{face:?} of {}",
            feature.class().name()
        );
        walls.extend(piece.is_boundary().then_some(*piece));
        if let Some(plane) = face.plane() {
            let extent = piece.extent(plane.air);
            extent.into_iter().for_each(|offset| assert_close(offset, plane.point.dot(plane.air)));
            let outward = piece.normal_at(plane.point) * if source.inside == Side::Back { 1.0 } else { -1.0 };
            assert_close(outward.dot(plane.air), if feature.nature() == Nature::Add { 1.0 } else { -1.0 });
        }
    }
    for measure in feature.measures() {
        let ends = || walls.iter().flat_map(|wall| wall.extent(measure.direction));
        assert_close(ends().fold(f64::MIN, f64::max) - ends().fold(f64::MAX, f64::min), measure.nominal);
    }
}

#[test]
fn every_class_has_its_closed_form_volume_and_is_undisturbed_on_a_billet() {
    let mut tested = BTreeSet::new();
    for Case(class, text, volume, before) in cases() {
        let solved = solve(&text);
        let (it, cells) = (solved.find("it").unwrap(), cells(&solved));
        assert_close(it.solids()[0].volume().unwrap(), volume);
        assert_close(
            cells.volume(),
            if it.nature() == Nature::Add { before + volume } else { before - volume },
        );
        assert_undisturbed(it, &cells);
        assert!(it.becomes(|face| face.is_opening()).is_none(), "{class}");
        assert!(solved.warnings().iter().all(|warning| !warning.message.contains("`it.")), "{class}");
        tested.insert(class.to_owned());
    }
    let model = model(BASE);
    // Drawn shapes and operations have closed forms in files of their own.
    let elsewhere = ["sweep", "loft", "smooth_loft", "helix", "thread", "blend", "bevel", "shell"];
    let usable = model.classes().filter(|class| !class.is_abstract() && !elsewhere.contains(&class.name()));
    assert_eq!(tested, usable.map(|class| class.name().to_owned()).collect());
}

#[test]
fn every_class_keeps_its_faces_in_a_mirror() {
    for Case(class, text, volume, _) in cases() {
        let mirror = "pattern = { kind = 'mirror', across = { at = [0, 200, 0], axis = [1, 3, 0.5] } }\n";
        let solved = solve(&text.replace("[[feature]]\n", &format!("[[feature]]\n{mirror}")));
        let (image, cells) = (solved.find("it[2]").unwrap(), cells(&solved));
        assert_close(image.solids()[0].volume().unwrap(), volume);
        assert_undisturbed(image, &cells);
        assert_eq!(cells.lumps().len(), 2, "{class}");
    }
}

#[test]
fn a_chamfer_and_a_round_follow_the_angle_between_their_faces() {
    // The edge between the base of a triangle and its side, where they meet at 60 degrees.
    let stock = feature("base", "prism", "height = 50; profile = [[0, 0], [40, 0], ['20', '20 * sqrt(3)']]");
    let edge =
        "attach = { top = 'base.side1', front = 'base.side3', left = 'base.top', right = 'base.bottom' }";
    let root3 = 3f64.sqrt();
    for (class, size, area) in
        [("chamfer", "size = 4", 4.0 * root3), ("round", "radius = 3", 9.0 * (root3 - PI / 3.0))]
    {
        let solved =
            solve(&format!("format = 1\n{stock}{}", feature("it", class, &format!("{size}; {edge}"))));
        assert_close(solved.evaluate("it.wedge").unwrap(), 60.0);
        assert_close(cells(&solved).volume(), 50.0 * (400.0 * root3 - area));
        assert_undisturbed(solved.find("it").unwrap(), &cells(&solved));
    }
}

pub fn becomes(solved: &Solved, open: &[&str]) -> Option<String> {
    Some(solved.find("it").unwrap().becomes(|face| open.contains(&face.name()))?.name().to_owned())
}

#[test]
fn open_faces_name_the_most_general_class_up_to_symmetry() {
    let size = "length = 30; width = 20; depth = 5";
    let rounded = &*format!("{size}; corner_radius = 2");
    let cases: [(&str, &str, &[&str], Option<&str>); 12] = [
        ("pocket", size, &["top", "bottom"], Some("passage")),
        ("pocket", size, &["top", "back"], Some("blind_slot")),
        ("pocket", size, &["top", "front", "back"], Some("through_slot")),
        ("pocket", size, &["left"], None),
        ("pocket", size, &[], None),
        ("through_slot", size, &["left", "right"], Some("passage")),
        ("through_step", size, &["top"], Some("pocket")),
        ("pocket", rounded, &["top", "left"], None),
        ("round_ended_slot", size, &["top", "bottom"], Some("passage")),
        ("through_hole", "diameter = 5; depth = 5", &["bottom"], Some("blind_hole")),
        ("blind_hole", "diameter = 5; depth = 5", &["top", "side"], None),
        (
            "o_ring_groove",
            "outer_diameter = 9; inner_diameter = 5; depth = 1",
            &["top", "outer"],
            Some("annular_relief"),
        ),
    ];
    for (class, keys, open, expected) in cases {
        assert_eq!(
            becomes(&on_base(&feature("it", class, keys)), open).as_deref(),
            expected,
            "{class} {open:?}"
        );
    }
}
