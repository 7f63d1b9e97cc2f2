//! Leaks, break-outs, knife edges and thin walls: each against a closed form, with its near misses.

use std::f64::consts::PI;

use cellform::interactions::FlawKind;
use cellform::{Model, Report};
use fastrand::Rng;

use crate::examples::assert_close;

const BLOCK: &str = "name = 'base', class = 'block', length = 100, width = 60, height = 30";
const BAR: &str = "name = 'base', class = 'cylindrical_billet', diameter = 40, height = 60";

/// A model from the keys of each feature. `more` is written before them.
pub fn model(more: &str, features: &[&str]) -> Model {
    let features: Vec<String> = features.iter().map(|keys| format!("{{ {keys} }},\n")).collect();
    Model::parse(&format!("format = 1\n{more}\nfeature = [\n{}]", features.concat())).unwrap()
}

fn check(more: &str, features: &[&str]) -> Report {
    cellform::check(&model(more, features)).unwrap()
}

fn kinds(features: &[&str]) -> Vec<&'static str> {
    check("", features).flaws.iter().map(|flaw| flaw.kind.name()).collect()
}

fn thin(features: &[&str]) -> Vec<f64> {
    let flaws = check("constraint = { min_wall = 3 }", features).flaws;
    flaws.iter().filter_map(|flaw| Some((flaw.wall.as_ref()?.thickness * 1e6).round() / 1e6)).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn a_drill_leaks_once_its_point_is_through_and_is_a_knife_edge_just_before() {
    let drill = |depth: f64| {
        format!(
            "name = 'a', class = 'drill_pointed_hole', diameter = 10, point_angle = 90, depth = {depth}, at = [50, 30, 30]"
        )
    };
    assert_eq!(kinds(&[BLOCK, &drill(24.999)]), NONE);
    assert_eq!(kinds(&[BLOCK, &drill(25.0)]), ["knife_edge"]);
    let report = check("", &[BLOCK, &drill(27.0)]);
    let [leak] = &report.flaws[..] else { panic!("{report:?}") };
    assert_eq!(
        (leak.kind, &leak.caused_by[..], leak.is_error),
        (FlawKind::Leak, &["base".to_owned()][..], false)
    );
    assert_close(leak.size.powi(2), PI * 4.0 * 2f64.sqrt());
    assert!(report.is_valid() && !check("strict = true", &[BLOCK, &drill(27.0)]).is_valid());
}

#[test]
fn a_flaw_can_be_allowed_or_forbidden_by_itself() {
    let hole = |keys: &str| {
        format!("name = 'a', class = 'through_hole', diameter = 10, depth = 30, at = [1, 30, 30], {keys}")
    };
    let other = "name = 'b', class = 'boss', diameter = 5, height = 5, at = [50, 30, 30]";
    let verdict = |more: &str, keys: &str| {
        let report = check(more, &[BLOCK, other, &hole(keys)]);
        (report.flaws.len(), report.is_valid())
    };
    assert_eq!(verdict("strict = true", "allow = 'break_out'"), (0, true));
    assert_eq!(verdict("strict = true", "allow = { class = 'break_out', by = 'base' }"), (0, true));
    assert_eq!(verdict("strict = true", "allow = { class = 'break_out', by = 'b' }"), (1, false));
    assert_eq!(verdict("strict = true", "allow = 'leak'"), (1, false));
    assert_eq!(verdict("", "forbid = 'break_out'"), (1, false));
}

/// Wherever the part lies, a cut's flaws follow from how near its axis is to the face.
#[test]
fn cuts_beside_a_flat_or_a_curved_face_have_the_flaws_of_their_closed_forms() {
    let mut rng = Rng::with_seed(13);
    for round in 0..120 {
        let mut between = |low: f64, high: f64| ((low + (high - low) * rng.f64()) * 1e3).round() / 1e3;
        let (radius, pose) = (between(2.0, 6.0), [(); 6].map(|()| between(-1.0, 1.0)));
        let wall = [between(-1.9, -0.05), 0.0, between(0.05, 2.9), between(3.1, 5.0)][round % 4];
        let (inset, diameter) = (radius + wall, 2.0 * radius);
        let (stock, cut) = match round / 4 % 5 {
            0 => (
                BLOCK,
                format!("class = 'through_hole', diameter = {diameter}, depth = 30, at = [{inset}, 30, 30]"),
            ),
            1 => (
                BLOCK,
                format!(
                    "class = 'drill_pointed_hole', diameter = {diameter}, depth = 9, at = [{inset}, 30, 30]"
                ),
            ),
            2 => (
                BLOCK,
                format!(
                    "class = 'counterbored_hole', diameter = 0.1, bore_diameter = {diameter}, bore_depth = 4, depth = 30, at = [{inset}, 30, 30]"
                ),
            ),
            3 => (
                BAR,
                format!(
                    "class = 'blind_hole', diameter = {diameter}, depth = 20, at = [{}, 0, 60]",
                    20.0 - inset
                ),
            ),
            _ => (
                BAR,
                format!(
                    "class = 'through_hole', diameter = {diameter}, depth = 60, at = [30, {}, 30], axis = [1, 0, 0]",
                    20.0 - inset
                ),
            ),
        };
        let [x, y, z, u, v, w] = pose;
        let group = format!(
            "name = 'g', at = [{}, {}, {}], axis = [{u}, {v}, {w}], feature = [{{ {stock} }}, {{ name = 'a', {cut} }}]",
            90.0 * x,
            90.0 * y,
            90.0 * z
        );
        let report = check("strict = true\nconstraint = { min_wall = 3 }", &[&group]);
        let has = |kind: FlawKind| report.flaws.iter().any(|flaw| flaw.kind == kind);
        let found = [FlawKind::Leak, FlawKind::BreakOut, FlawKind::KnifeEdge].map(has);
        assert_eq!(found, [false, wall < 0.0, wall == 0.0], "{group}");
        if wall > 0.0 {
            let thinnest = report.thin_walls.iter().map(|wall| wall.thickness).fold(3.0, f64::min);
            assert!((thinnest - wall.min(3.0)).abs() < 1e-6, "{thinnest} in {group}");
        }
    }
}

#[test]
fn a_window_in_the_side_of_a_cut_is_a_leak() {
    let waist = "name = 'base', class = 'revolve', profile = [[0, 0], [20, 0], [14, 30], [20, 60], [0, 60]]";
    let hole =
        |x: f64| format!("name = 'a', class = 'through_hole', diameter = 6, depth = 60, at = [{x}, 0, 60]");
    assert_eq!(
        [kinds(&[waist, &hole(10.9)]), kinds(&[waist, &hole(11.0)]), kinds(&[waist, &hole(11.6)])],
        [vec![], vec!["knife_edge"], vec!["leak"]]
    );
}

#[test]
fn a_class_of_several_shapes_leaks_like_any_other() {
    let port = "class.port = { nature = 'remove', openings = ['top'], parameters.depth = 9, shape = [\
        { kind = 'cylinder', radius = 10, height = 1, at = [0, 0, -1] },\
        { name = 'drill', kind = 'cylinder', radius = 4, height = 'depth', at = [0, 0, '-depth'], faces = { top = 'top' } },\
        { name = 'ball', kind = 'sphere', radius = 4, at = [0, 0, '-depth'] }] }";
    let kinds = |keys: &str| {
        let flaws = check(port, &[BLOCK, &format!("name = 'a', class = 'port', {keys}")]).flaws;
        flaws.iter().map(|flaw| flaw.kind.name()).collect::<Vec<_>>()
    };
    assert_eq!(kinds("depth = 25.9, at = [50, 30, 30]"), NONE);
    assert_eq!(kinds("depth = 26, at = [50, 30, 30]"), ["knife_edge"]);
    assert_eq!(kinds("depth = 26.7, at = [50, 30, 30]"), ["leak"]);
    assert_eq!(kinds("at = [8.3, 30, 30]"), ["break_out"]);
}

#[test]
fn lowered_mouths_long_tools_gaps_and_trims_are_no_flaws() {
    let hole = "name = 'a', class = 'blind_hole', diameter = 10, depth = 20, at = [50, 8, 30]";
    let tube = "name = 'base', class = 'revolve', profile = [[12, 0], [20, 0], [20, 60], [12, 60]]";
    for features in [
        &[
            BLOCK,
            hole,
            "name = 'b', class = 'through_slot', length = 100, width = 6, depth = 5, at = [50, 12, 30]",
        ][..],
        &[BLOCK, hole, "name = 'b', class = 'chamfer', length = 100, size = 6, at = [50, 0, 30]"],
        &[
            BLOCK,
            hole,
            "name = 'b', class = 'through_step', length = 100, width = 9, depth = 7, at = [50, 4.5, 30]",
        ],
        &[BLOCK, "name = 'a', class = 'through_hole', diameter = 10, depth = 50, at = [50, 30, 40]"],
        &[
            BLOCK,
            "name = 'a', class = 'cylinder', nature = 'remove', radius = 9, height = 50, at = [1, 2, -5]",
        ],
        &[
            BAR,
            "name = 'a', class = 'blind_countersunk_hole', diameter = 12, sink_diameter = 13, depth = 15, at = [20, 0, 30], axis = [1, 0, 0]",
        ],
        &[BAR, "name = 'a', class = 'through_slot', length = 50, width = 8, depth = 5, at = [0, 9, 60]"],
        &[BAR, "name = 'a', class = 'through_step', length = 50, width = 20, depth = 5, at = [0, -18, 60]"],
        &[
            tube,
            "name = 'a', class = 'through_hole', diameter = 6, depth = 50, at = [25, 0, 30], axis = [1, 0, 0]",
        ],
        &[tube, "name = 'a', class = 'through_slot', length = 50, width = 8, depth = 5, at = [0, 0, 60]"],
        &[tube, "name = 'a', class = 'blind_hole', diameter = 32, depth = 9, at = [0, 0, 60]"],
    ] {
        assert_eq!(kinds(features), NONE, "{features:?}");
    }
}

#[test]
fn the_air_of_a_step_or_a_trim_is_the_outside_and_that_of_a_bore_is_not() {
    let drill = "name = 'a', class = 'drill_pointed_hole', diameter = 10, depth = 18, at = [50, 10, 30]";
    let with = |cut: &str| kinds(&[BLOCK, &format!("name = 'b', {cut}"), drill]);
    assert_eq!(
        with(
            "class = 'through_step', length = 100, width = 20, depth = 10, at = [50, 10, 0], axis = [0, 0, -1], x_axis = [-1, 0, 0]"
        ),
        ["leak"]
    );
    assert_eq!(
        with(
            "class = 'block', nature = 'remove', length = 120, width = 12, height = 50, at = [-10, -5, -10]"
        ),
        ["break_out"]
    );
    assert_eq!(
        with(
            "class = 'cylinder', nature = 'remove', radius = 4, height = 120, at = [-10, 10, 6], axis = [1, 0, 0]"
        ),
        NONE
    );
}

#[test]
fn material_is_pinched_in_lines_and_points_and_air_is_not() {
    let cut = |name: &str, keys: &str| format!("name = '{name}', nature = 'remove', {keys}");
    let bore = "name = 'a', class = 'through_hole', diameter = 10, depth = 30, at = [50, 30, 30]";
    let pocket = |name: &str, x: u8, y: u8| {
        format!("name = '{name}', class = 'pocket', length = 10, width = 10, depth = 5, at = [{x}, {y}, 30]")
    };
    for features in [
        &[
            BLOCK,
            bore,
            &cut("b", "class = 'cylinder', radius = 3, height = 60, at = [58, 0, 15], axis = [0, 1, 0]"),
        ][..],
        &[BLOCK, bore, &cut("b", "class = 'cylinder', radius = 3, height = 30, at = [58, 30, 0]")],
        &[BLOCK, bore, &cut("b", "class = 'torus', major_radius = 9, minor_radius = 2, at = [66, 30, 15]")],
        &[BLOCK, &pocket("a", 20, 20), &pocket("b", 30, 30)],
        &[BLOCK, "name = 'a', class = 'v_slot', length = 50, width = 20, depth = 30, at = [25, 30, 30]"],
        // The rim of a tilted floor rests on the far face.
        &[
            BLOCK,
            &cut("a", "class = 'cylinder', radius = 5, height = 60, at = [30, 30, 3], axis = [3, 0, 4]"),
        ],
        &["name = 'a', class = 'prism', height = 5, profile = [[0, 0], [9, 0, '-tan(22.5)'], [0, 9]]"],
    ] {
        assert_eq!(kinds(features), ["knife_edge"], "{features:?}");
    }
    let boss = |name: &str, x: u8| {
        format!("name = '{name}', class = 'boss', diameter = 10, height = 5, at = [{x}, 30, 30]")
    };
    for features in [
        &[BLOCK, &boss("a", 20), &boss("b", 30)][..],
        &[
            BLOCK,
            &pocket("a", 20, 30).replace("length = 10, width = 10", "length = 30, width = 30"),
            &boss("b", 30).replace("30]", "25]"),
        ],
        &[
            BLOCK,
            bore,
            &cut("b", "class = 'cylinder', radius = 5, height = 60, at = [50, 0, 15], axis = [0, 1, 0]"),
        ],
        &[BLOCK, bore, "name = 'b', class = 'sphere', radius = 5, at = [50, 30, 15]"],
        &[
            BLOCK,
            "name = 'a', class = 'dovetail_slot', length = 100, width = 9, depth = 3, flank_angle = 10, at = [50, 30, 30]",
        ],
    ] {
        assert_eq!(kinds(features), NONE, "{features:?}");
    }
}

#[test]
fn thin_walls_are_measured_along_their_normals() {
    let on_top = |keys: &str| format!("name = 'a', at = [50, 30, 30], {keys}");
    assert_eq!(thin(&[BLOCK, &on_top("class = 'rib', length = 40, width = 0.7, height = 9")]), [0.7]);
    assert_eq!(thin(&[BLOCK, &on_top("class = 'rib', length = 40, width = 3, height = 1")]), [0.0; 0]);
    assert_eq!(thin(&[BLOCK, &on_top("class = 'boss', diameter = 1.3, height = 9")]), [1.3]);
    assert_eq!(
        thin(&[
            BLOCK,
            &on_top("class = 'o_ring_groove', outer_diameter = 9, inner_diameter = 2.2, depth = 4")
        ]),
        [2.2]
    );
    assert_eq!(thin(&["name = 'a', class = 'torus', major_radius = 20, minor_radius = 0.8"]), [1.6]);
    assert_eq!(
        thin(&["name = 'a', class = 'revolve', profile = [[10, 0], [11, 0], [26, 20], [25, 20]]"]),
        [0.8]
    );
    assert_eq!(
        thin(&["name = 'a', class = 'revolve', profile = [[0, -9, 1], [0, 9], [0, 8.4, -1], [0, -8]]"]),
        [0.6]
    );
    // A drafted fin is thinnest at its tip.
    let fin = thin(&[
        "name = 'a', class = 'prism', height = 30, profile = [[-1, 0], [1, 0], [0.4, 20], [-0.4, 20]]",
    ]);
    assert!((fin[0] - 0.8).abs() < 2e-3, "{fin:?}");
    // The axes cross, and a wall is left on either side.
    assert_eq!(
        thin(&[
            BAR,
            "name = 'a', class = 'through_hole', diameter = 37.4, depth = 60, at = [30, 0, 30], axis = [1, 0, 0]"
        ]),
        [1.3]
    );
    // Air between two faces is no wall, nor is a sharp ridge.
    assert_eq!(
        thin(&[BLOCK, &on_top("class = 'through_slot', length = 100, width = 0.5, depth = 9")]),
        [0.0; 0]
    );
    assert_eq!(
        thin(&["name = 'a', class = 'prism', height = 30, profile = [[0, 0], [40, 0], [0, 12]]"]),
        [0.0; 0]
    );
}

#[test]
fn a_thin_wall_is_listed_with_the_others_only_where_it_is_an_error() {
    let plate = ["name = 'a', class = 'block', length = 9, width = 9, height = 1"];
    for (more, walls, valid) in [
        ("constraint = { min_wall = 2 }", 0, true),
        ("strict = true\nconstraint = { min_wall = 2 }", 1, false),
        ("strict = true\nconstraint = { min_wall = 2, strength = 5 }", 0, true),
    ] {
        let report = check(more, &plate);
        assert_eq!(
            (report.findings().count(), report.thin_walls.len(), report.is_valid()),
            (1, walls, valid)
        );
    }
}
