//! The examples, and what their comments say of them.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use cellform::{InteractionClass, Model, Report};

use crate::support::{changes, path, repair_with, run};

fn example(name: &str, settings: &[(&str, &str)]) -> Model {
    let model = Model::open(path(&format!("examples/{name}.toml"))).unwrap();
    settings.iter().fold(model, |model, (name, value)| model.with_setting(name, value).unwrap())
}

fn report(model: &Model) -> Report {
    cellform::check(model).unwrap()
}

fn volume(model: &Model) -> f64 {
    cellform::evaluate(model).unwrap().parts().map(|(_, cells)| cells.volume()).sum()
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64) {
    assert!((got - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{got} is not {expected}");
}

#[track_caller]
fn assert_values(model: &Model, expected: &[(&str, f64)]) {
    let solved = model.solve().unwrap();
    expected.iter().for_each(|&(name, value)| assert_close(solved.evaluate(name).unwrap(), value));
}

#[track_caller]
fn assert_at(model: &Model, feature: &str, expected: [f64; 3]) {
    let origin = model.solve().unwrap().find(feature).unwrap().frame().origin();
    assert!(origin.distance(expected.into()) < 1e-9, "{origin}");
}

#[test]
fn all_but_the_bracket_are_valid_and_fully_placed() {
    let files = path("examples").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> = files.filter(|file| file.extension().is_some_and(|end| end == "toml")).collect();
    assert!(models.len() >= 10);
    for file in models {
        let model = Model::open(&file).unwrap();
        assert_eq!(report(&model).is_valid(), !file.ends_with("bracket.toml"), "{file:?}");
        assert_eq!(model.solve().unwrap().warnings(), [], "{file:?}");
    }
}

#[test]
fn every_class_is_in_the_catalogue_and_has_no_interaction_on_its_billet() {
    let model = example("catalogue", &[]);
    let solved = model.solve().unwrap();
    let shown: BTreeSet<_> = solved.features().map(|feature| feature.class().name()).collect();
    let library = model.classes().filter(|class| class.is_built_in() && !class.is_abstract());
    assert_eq!(shown, library.map(|class| class.name()).collect());
    // A groove in a bore cuts its wall in two, which is what it is for.
    let found: Vec<_> =
        report(&model).interactions.into_iter().map(|found| (found.class, found.feature)).collect();
    assert_eq!(found, [(InteractionClass::Splitting, "bore_groove.bore".to_owned())]);
}

#[test]
fn the_ring_of_the_bearing_cover_follows_its_diameter() {
    for (settings, outer, ring) in [
        (&[][..], 250.0, 110.0),
        (&[("outer_diameter", "300")], 300.0, 135.0),
        (&[("ring_radius", "120")], 270.0, 120.0),
    ] {
        let cover = example("bearing_cover", settings);
        assert!(report(&cover).is_valid());
        assert_at(&cover, "bolt_hole[3]", [0.0, ring, 18.0]);
        let ring = |outer: f64, inner: f64, height| PI / 4.0 * (outer * outer - inner * inner) * height;
        let cuts = 8.0 * ring(14.5, 0.0, 18.0) + ring(178.0, 170.0, 2.5);
        assert_close(volume(&cover), ring(outer, 158.0, 18.0) + ring(outer - 60.0, 158.0, 22.0) - cuts);
    }
}

#[test]
fn the_t_billet_fits_its_slot() {
    let fit = example("t_slot_fit", &[]);
    assert_values(&fit, &[("neck", 130.0), ("head_width", 330.0), ("head_height", 130.0)]);
    assert_at(&fit, "billet", [800.0, 498.0, 410.0]);
    assert_values(&example("t_slot_fit", &[("slot_neck", "100")]), &[("neck", 80.0)]);
    let clashes = report(&example("t_slot_fit", &[("play", "-1")])).clashes;
    let section = 2.0 * 140.0 + (352.0 - 150.0) + 2.0 * 199.0;
    assert_close(clashes.iter().map(|clash| clash.volume).sum(), 700.0 * section);
}

#[test]
fn only_tall_l_blocks_have_the_slot() {
    let family = example("l_block_family", &[]);
    let solved = family.solve().unwrap();
    let counts: Vec<_> = solved.parts().map(|part| (part.name(), part.features().len())).collect();
    assert_eq!(counts, [("standard", 3), ("low", 1), ("tall", 3)]);
    assert_values(
        &family,
        &[("tall.body.height", 450.0), ("tall.slot.width", 30.0), ("low.body.width", 120.0)],
    );
    assert!(
        example("l_block_family", &[("low.neck_height", "101")]).solve().unwrap().find("low.hole").is_some()
    );
}

#[test]
fn the_valve_block_is_repaired_to_a_thicker_wall() {
    let thicker = example("valve_block", &[("wall", "8")]);
    let walls = report(&thicker).thin_walls;
    assert_close(walls.iter().map(|wall| wall.thickness).fold(f64::MAX, f64::min), 6.0);
    let outcome = repair_with(&thicker, |_| {});
    let repaired = outcome.best().unwrap().model.solve().unwrap();
    assert!(
        (20.0..20.03).contains(&repaired.evaluate("tank_y - pressure_y").unwrap()),
        "{}",
        changes(&outcome)
    );
}

#[test]
fn the_socket_of_the_panel_turns_into_another_class_of_its_library() {
    assert_eq!(report(&example("panel", &[])).interactions, []);
    let thin = report(&example("panel", &[("thickness", "4")]));
    let turned = thin.interactions.iter().filter(|found| found.class == InteractionClass::Transmutation);
    assert_eq!(
        turned.map(|found| (&*found.feature, found.qualifier())).collect::<Vec<_>>(),
        [("socket", Some("d_hole"))]
    );
}

#[test]
fn the_cross_hole_of_the_shaft_may_not_cut_the_groove() {
    let cut = report(&example("shaft", &[("pin_at", "11")]));
    assert!(cut.forbidden().any(|found| found.feature == "circlip" && found.caused_by == ["pin_hole"]));
}

#[test]
fn the_fixture_plate_fills_its_length() {
    for (length, holes, slots) in [(200.0, 15.0, 2.0), (300.0, 27.0, 4.0)] {
        let plate = example("fixture_plate", &[("length", &length.to_string())]);
        assert!(report(&plate).is_valid());
        assert_at(&plate, "corner[4].hole", [length - 20.0, 130.0, 32.0]);
        let standoff = PI * (675.0 - 6.25 * 9.0 - (6.25 + 8.75 + 12.25) / 3.0);
        let section = length * 150.0 - holes * 16.0 * PI - slots * (200.0 + 25.0 * PI);
        assert_close(volume(&plate), 20.0 * section + 4.0 * standoff);
    }
}

#[test]
fn the_bores_of_the_pivot_assembly_follow_the_pins() {
    let grown = example("pivot_assembly", &[("pin", "12")]);
    assert!(report(&grown).is_valid());
    assert_values(&grown, &[("bore", 18.0)]);
    assert_at(&grown, "right.shaft", [90.0, 25.0, 0.0]);
    let tight = report(&example("pivot_assembly", &[("bore", "15")]));
    assert_eq!((tight.failed_rules.len(), tight.clashes.len()), (1, 2));
    assert_close(tight.clashes[0].volume, PI / 4.0 * 31.0 * 15.0);
}

#[test]
fn the_manifold_reports_what_a_machinist_would() {
    let told = |settings: &[(&str, &str)]| {
        let report = report(&example("manifold", settings));
        report
            .findings()
            .filter(|finding| finding.is_error())
            .map(|finding| format!("{}: {finding}", finding.kind()))
            .collect::<Vec<_>>()
    };
    assert_eq!(told(&[]), [""; 0]);
    // The port's point ends at 22 + 4 / tan(59), and the riser's side begins at 27.
    assert_eq!(
        told(&[("p_depth", "22")]),
        ["meets: `body.P_riser` must meet `body.P`, but misses it by 2.596558"]
    );
    assert_eq!(
        told(&[("riser", "61")]),
        ["leak: `body.P_riser.point` pierces `body.block.bottom`, and is open to the outside there"]
    );
    let crossed = report(&example("manifold", &[("a_y", "33")])).thin_walls;
    assert!(
        crossed.iter().any(|wall| wall.features == ["body.P_riser", "body.A_cross"] && wall.thickness == 0.0)
    );
    let jammed = report(&example("manifold", &[("plug.diameter", "9")])).clashes;
    assert_close(jammed[0].volume, PI / 4.0 * (81.0 - 8.8 * 8.8) * 8.0);
}

#[test]
fn the_manifold_is_repaired_with_its_circuits_joined_and_apart() {
    let manifold = example("manifold", &[("wall", "6")]);
    let leaking = manifold.edited(&[cellform::Edit::set_parameter("riser", 61)]).unwrap();
    let outcome = repair_with(&leaking, |_| {});
    let repaired = &outcome.best().expect("there is room").model;
    assert_eq!(report(repaired).findings().count(), 0, "{}", changes(&outcome));
    // Spot faces of 22 and drillings of 6 with walls of 6 between them, and 2.5 under the riser's point.
    let solved = repaired.solve().unwrap();
    for (gap, least) in [("t_x - p_x - 22", 6.0), ("a_y - 30 - 6", 6.0), ("62 - riser - 3 / tan(59)", 2.5)] {
        let wall = solved.evaluate(gap).unwrap();
        assert!((least - 1e-9..least + 0.02).contains(&wall), "{gap} is {wall}: {}", changes(&outcome));
    }
}

/// Each with its published mass in grams, and half a unit of that figure's last digit, or the stated tolerance.
const PRACTICE_PARTS: [(&str, f64, f64); 13] = [
    ("bearing_bracket", 797.15, 0.005),
    ("post_cap", 43.09, 0.005),
    ("c_clamp_base", 96.13, 0.005),
    ("angle_bracket", 310.00, 0.005),
    ("paste_sleeve", 57.08, 1.0),
    ("bearing_jig", 328.02, 0.005),
    ("flanged_hub", 372.99, 0.005),
    ("tie_plate", 3387.06, 0.005),
    ("corner_tie", 307.23, 0.005),
    ("light_cap", 211.30, 0.005),
    ("sheet_metal_hanger", 1028.0, 0.5),
    ("curved_support", 1294.0, 0.5),
    ("buffer_stand", 3.92 * 453.592_37, 0.005 * 453.592_37),
];

#[test]
fn the_practice_parts_have_their_published_masses_without_trigonometry() {
    let mut lines = 0;
    for (name, mass, slack) in PRACTICE_PARTS {
        let model = example(&format!("ttt/{name}"), &[]);
        let evaluation = cellform::evaluate(&model).unwrap();
        let (part, cells) = evaluation.parts().next().unwrap();
        let found = part.measure(cells).unwrap().unwrap().mass.unwrap();
        assert!((found - mass).abs() <= slack, "{name} weighs {found}");
        assert!(evaluation.solved().is_strict() && evaluation.check().unwrap().is_valid(), "{name}");
        assert_eq!(evaluation.solved().warnings(), [], "{name}");
        assert!(["sin(", "cos(", "tan(", "atan2("].iter().all(|call| !model.text().contains(call)), "{name}");
        lines +=
            model.text().lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')).count();
    }
    assert!(lines <= 550, "{lines}");
}

#[test]
fn the_flanges_of_the_elbow_follow_its_path() {
    let elbow = example("flanged_elbow", &[("reach", "200")]);
    assert_at(&elbow, "outlet.disc", [200.0, 0.0, 160.0]);
    let (outer, inner) = (44.45f64, 38.95f64);
    let pipe = PI * (outer * outer - inner * inner) * (360.0 - 228.0 + 57.0 * PI);
    let weld = (1.0 - PI / 4.0) * 50.0 * PI * (outer + 5.0 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI));
    assert_close(volume(&elbow), pipe + 2.0 * (16.0 * PI * (6400.0 - inner * inner - 196.0) + weld));
}

#[test]
fn a_nut_that_turns_without_advancing_interferes_with_its_bolt() {
    assert!(!report(&example("bolt_and_nut", &[("slip", "60")])).clashes.is_empty());
}

#[test]
fn repair_brings_a_blend_down_to_the_largest_that_fits() {
    let text = "format = 1\nparameters.r = { value = 14, variant = true, min = 1, max = 20 }\nfeature = [\n\
        { name = 'base', class = 'block', length = 40, width = 17.3, height = 30 },\n\
        { name = 'crown', class = 'blend', radius = 'r', edges = 'base.top' },\n]";
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("crown.toml").display().to_string();
    std::fs::write(&file, text).unwrap();
    assert_eq!(run(&["check", &file]).status, 2);
    assert_eq!(run(&["repair", &file, "--json"]).json()["changes"]["r"]["to"], 8.65);
}
