//! What is meant gives no finding, and hides nothing else.

use cellform::features::Concern;
use cellform::{Edit, InteractionClass, Model};

use crate::flaws::model;

const BLOCK: &str = "name = 'base', class = 'block', length = 100, width = 60, height = 30";
const SLOT: &str =
    "name = 'slot', class = 'through_slot', length = 100, width = 20, depth = 10, at = [50, 30, 30]";
const PAD: &str = "name = 'pad', class = 'pad', length = 10, width = 60, height = 20, at = [5, 30, 30]";
const GALLERY: &str = "name = 'gallery', class = 'through_hole', diameter = 10, depth = 100, at = [100, 30, 15], axis = [1, 0, 0]";
const NONE: [&str; 0] = [];

fn found_in(model: &Model) -> Vec<String> {
    let evaluation = cellform::evaluate(model).unwrap();
    let report = evaluation.check().unwrap();
    assert!(
        report.findings().filter(|found| found.is_error()).eq(evaluation.violations().unwrap().findings())
    );
    let short = |found: cellform::Finding| {
        format!("{} {}{}", found.kind(), found.features().join(" "), if found.is_error() { "!" } else { "" })
    };
    report.findings().map(short).collect()
}

fn found(features: &[&str]) -> Vec<String> {
    found_in(&model("strict = true\nconstraint = { min_wall = 3 }", features))
}

fn errors(features: &[&str]) -> Vec<String> {
    found(features).into_iter().filter(|found| found.ends_with('!')).collect()
}

fn riser(keys: &str) -> String {
    format!("name = 'riser', class = 'drill_pointed_hole', diameter = 6, at = [20, 30, 30], {keys}")
}

#[test]
fn a_fillet_does_not_count_against_its_slot_but_against_a_hole_that_it_covers() {
    let fillet = "name = 'f', class = 'fillet', radius = 4, length = 100, at = [50, 20, 20]";
    assert_eq!(found(&[BLOCK, SLOT, fillet]), NONE);
    let hole = "name = 'h', class = 'blind_hole', diameter = 4, depth = 5, at = [50, 25, 20]";
    assert!(errors(&[BLOCK, SLOT, hole, fillet]).contains(&"boundary_clearance h f!".into()));
}

#[test]
fn a_dressing_is_known_by_its_shape_and_a_gusset_is_none() {
    let class = |bulge: &str| {
        format!(
            "class.wedge = {{ nature = 'add', openings = ['a', 'c'], shape = {{ kind = 'prism', height = 8, \
            axis = [1, 0, 0], profile = [[0, 0], [4, 0, {bulge}], [0, 4]], sides = ['a', 'b', 'c'] }} }}"
        )
    };
    let with = |bulge: &str| {
        found_in(&model(&class(bulge), &[BLOCK, SLOT, "name = 'w', class = 'wedge', at = [40, 20, 20]"]))
    };
    assert_eq!(with("'-tan(22.5)'"), NONE);
    assert_eq!(with("0"), ["volume_clearance slot w!"]);
}

#[test]
fn rounds_may_use_up_a_face_and_chamfers_make_no_wall_thin() {
    let rib = "name = 'r', class = 'rib', length = 40, width = 6, height = 20, at = [50, 30, 30], boundary = { top = 'on' }";
    let round = "name = 'tip', class = 'round', radius = 3, length = 40, at = [50, 27, 50], \
        pattern = { kind = 'mirror', across = ['r.front', 'r.back'] }";
    assert_eq!(found(&[BLOCK, rib, round]), NONE);
    // A constraint that the dressing made true stays true.
    assert_eq!(found(&[BLOCK, &rib.replace("'on'", "'off'"), round]), NONE);
    let sheet = "name = 'base', class = 'block', length = 100, width = 60, height = 3";
    assert_eq!(
        found(&[sheet, "name = 'c', class = 'chamfer', size = 1, length = 100, at = [50, 0, 3]"]),
        NONE
    );
}

#[test]
fn a_chamfer_may_stop_at_a_wall_but_not_short_of_it() {
    let chamfer = |length: f64| {
        format!(
            "name = 'c', class = 'chamfer', size = 2, length = {length}, at = [{}, 0, 30]",
            100.0 - length / 2.0
        )
    };
    assert_eq!(found(&[BLOCK, PAD, &chamfer(90.0)]), NONE);
    assert_eq!(found(&[BLOCK, PAD, &chamfer(85.0)]), ["boundary_clearance c base!", "topologic c base!"]);
}

#[test]
fn a_rib_may_end_in_a_wall_but_not_be_cut_off_or_lie_along_one() {
    let rib = |keys: &str| format!("name = 'r', class = 'rib', length = 40, width = 4, height = 9, {keys}");
    assert_eq!(found(&[BLOCK, PAD, &rib("at = [30, 30, 30]")]), NONE);
    assert_eq!(errors(&[BLOCK, PAD, &rib("at = [27, 30, 30]")]), NONE);
    assert_eq!(errors(&[BLOCK, PAD, &rib("at = [12, 30, 30], angle = 90")]), ["topologic r pad!"]);
    assert_eq!(
        errors(&[BLOCK, PAD, &rib("at = [30, 30, 30], boundary = { left = 'on' }")]),
        ["topologic r pad!"]
    );
    let cut = "name = 'cut', class = 'block', nature = 'remove', length = 9, width = 9, height = 9, at = [45, 25, 30]";
    assert!(errors(&[BLOCK, &rib("at = [30, 30, 30]"), cut]).contains(&"topologic r cut!".into()));
}

#[test]
fn overlapping_drillings_have_no_wall_between_them() {
    for (x, depth) in [(58.0, 20.0), (56.3, 19.6), (53.1, 21.2), (59.7, 18.9)] {
        let a = "name = 'a', class = 'drill_pointed_hole', diameter = 10, depth = 20, at = [50, 30, 30]";
        let b = format!(
            "name = 'b', class = 'drill_pointed_hole', diameter = 10, depth = {depth}, at = [{x}, 30, 30]"
        );
        assert_eq!(errors(&[BLOCK, a, &b]), NONE, "{b}");
    }
}

#[test]
fn meets_demands_a_crossing_and_excuses_nothing_else() {
    assert!(errors(&[BLOCK, GALLERY, &riser("depth = 15")]).contains(&"topologic riser gallery!".into()));
    assert_eq!(found(&[BLOCK, GALLERY, &riser("depth = 15, meets = 'gallery'")]), NONE);
    assert_eq!(found(&[BLOCK, &format!("{GALLERY}, meets = ['riser']"), &riser("depth = 15")]), NONE);
    assert_eq!(errors(&[BLOCK, GALLERY, &riser("depth = 29, meets = 'gallery'")]), ["leak riser base!"]);
    let lid = "name = 'lid', class = 'boss', diameter = 4, height = 4, at = [23, 30, 30]";
    assert!(
        errors(&[BLOCK, GALLERY, &riser("depth = 15, meets = 'gallery'"), lid])
            .contains(&"boundary_clearance riser lid!".into())
    );

    let short = cellform::check(&model(
        "",
        &[BLOCK, GALLERY, &riser("depth = 5, point_angle = 90, meets = 'gallery'")],
    ))
    .unwrap();
    assert_eq!(short.misses[0].to_string(), "`riser` must meet `gallery`, but misses it by 2");
    assert!(!short.is_valid());
}

#[test]
fn every_copy_on_either_side_must_be_met() {
    let missed = |features: &[&str]| {
        let misses = cellform::check(&model("", features)).unwrap().misses;
        misses.iter().map(|miss| miss.names.join(" ")).collect::<Vec<_>>()
    };
    let short = GALLERY.replace("through_hole", "blind_hole").replace("depth = 100", "depth = 70");
    let row = "depth = 15, pattern = { kind = 'linear', count = 3, spacing = 20 }";
    assert_eq!(missed(&[BLOCK, &short, &riser(&format!("{row}, meets = 'gallery'"))]), ["riser gallery"]);
    assert_eq!(missed(&[BLOCK, &format!("{short}, meets = 'riser'"), &riser(row)]), ["gallery riser"]);
    assert_eq!(missed(&[BLOCK, &format!("{short}, meets = 'riser[2]'"), &riser(row)]), NONE);
    // Each riser of a repeated group crosses the gallery of another copy, and misses its own.
    let pair = format!(
        "name = 'g', pattern = {{ kind = 'mirror', across = ['base.front', 'base.back'] }}, feature = [{{ {} }}, {{ {} }}]",
        GALLERY.replace("30, 15", "15, 15"),
        riser("depth = 15, meets = 'gallery'").replace("20, 30, 30", "20, 45, 30")
    );
    assert_eq!(missed(&[BLOCK, &pair]), ["g.riser g.gallery", "g[2].riser g[2].gallery"]);
}

#[test]
fn a_leave_with_causes_covers_those_alone() {
    let peg = |name: &str, x: u8| {
        format!("name = '{name}', class = 'boss', diameter = 6, height = 4, at = [{x}, 30, 20]")
    };
    let tray = "name = 'tray', class = 'pocket', length = 60, width = 30, depth = 10, at = [50, 30, 30], \
        allow = { class = 'volume_clearance', by = ['a'] }";
    assert_eq!(found(&[BLOCK, tray, &peg("a", 40)]), ["volume_clearance tray a"]);
    assert_eq!(found(&[BLOCK, tray, &peg("a", 40), &peg("b", 60)]), ["volume_clearance tray b!"]);
    assert_eq!(found(&[BLOCK, tray, &peg("a", 40), &peg("b", 42)])[0], "volume_clearance tray b!");
}

#[test]
fn a_round_cut_becomes_the_plain_hole_that_is_left_of_it() {
    let becomes = |features: &[&str]| {
        let report = cellform::check(&model("", features)).unwrap();
        let turned =
            report.interactions.iter().filter(|found| found.class == InteractionClass::Transmutation);
        turned.filter_map(|found| found.qualifier().map(String::from)).collect::<Vec<_>>()
    };
    let hole = |class: &str, depth: u8| {
        format!(
            "name = 'h', class = '{class}', diameter = 6, bore_diameter = 12, bore_depth = 5, depth = {depth}, at = [50, 30, 30]"
        )
    };
    assert_eq!(becomes(&[BLOCK, &riser("depth = 35")]), ["through_hole"]);
    assert_eq!(becomes(&[BLOCK, &hole("counterbored_hole", 30), SLOT]), ["through_hole"]);
    assert_eq!(becomes(&[BLOCK, &hole("stepped_hole", 20), SLOT]), ["blind_hole"]);
    assert_eq!(
        becomes(&[BLOCK, &hole("counterbored_hole", 30), &SLOT.replace("depth = 10", "depth = 4")]),
        NONE
    );
    // A file that has freed the point was valid, and stays so.
    assert_eq!(becomes(&[BLOCK, GALLERY, &riser("depth = 15, boundary = { point = 'free' }")]), NONE);
}

#[test]
fn a_class_may_still_have_a_parameter_called_meets() {
    let class = "class.ball = { parameters.meets = 1, shape = { kind = 'sphere', radius = 'meets' } }";
    for value in ["7", "'3 + 4'"] {
        let solved =
            model(class, &[&format!("name = 'a', class = 'ball', meets = {value}")]).solve().unwrap();
        assert_eq!(solved.find("a").unwrap().dimension("meets"), Some(7.0));
    }
}

#[test]
fn bad_intent_is_refused_on_its_line() {
    for (keys, complaint) in [
        ("meets = ['galery']", "did you mean `gallery`?"),
        ("meets = 3", "`meets` must be text in quotes"),
        ("meets = 'riser'", "names itself"),
        ("meets = 'gallery[2]'", "there is no `gallery[2]`"),
        ("allow = { class = 'leek', by = 'base' }", "did you mean `leak`?"),
        ("allow = { class = 'leak', by = [] }", "must name at least one feature"),
        ("allow = { class = 'leak', from = 'base' }", "unknown key `from`"),
        ("allow = { class = 'leak', by = 'base' }, forbid = 'leak'", "both hold `leak`"),
    ] {
        let text = format!(
            "format = 1\nfeature = [{{ {BLOCK} }}, {{ {GALLERY} }},\n{{ {} }}]",
            riser(&format!("depth = 9, {keys}"))
        );
        let error = Model::parse(&text).and_then(|model| model.solve()).unwrap_err();
        assert!(error.to_string().contains(complaint) && error.location().unwrap().line == 3, "{error}");
    }
}

#[test]
fn edits_add_to_what_is_said_and_keep_named_features_in_use() {
    let accept = |by: &str| Edit::Accept {
        feature: "riser".into(),
        concern: Concern::from(InteractionClass::Closure),
        by: vec![by.into()],
    };
    let meet = Edit::Meet { feature: "riser".into(), others: vec!["gallery".into()] };
    let start = model("", &[BLOCK, GALLERY, &riser("depth = 15")]);
    let edited =
        start.edited(&[meet.clone(), meet, accept("base"), accept("gallery"), accept("base")]).unwrap();
    let said = r#"meets = ["gallery"], allow = [{ class = "closure", by = ["base", "gallery"] }]"#;
    assert!(edited.text().contains(said), "{}", edited.text());
    let error = edited.edited(&[Edit::remove_feature("gallery")]).unwrap_err();
    assert_eq!(error.involved(), ["riser"]);
    let forbidden =
        edited.edited(&[Edit::Forbid { feature: "riser".into(), class: InteractionClass::Closure }]).unwrap();
    assert!(!forbidden.text().contains("allow"), "{}", forbidden.text());
}
