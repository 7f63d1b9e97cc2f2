//! Everyday parts are valid as they stand, strictly, and a fault that is planted in each is reported.

use cellform::interactions::Severity;
use cellform::{Finding, Model};

use crate::support::path;

/// A part, the number that is set wrong, and the kind and feature of the main finding of some cause.
const FAULTS: &[(&str, &str, f64, &str, &str)] = &[
    ("clevis", "pin.position[1]", 47.1, "break_out", "pin"),
    ("clevis", "thread.depth", 29.4, "leak", "thread"),
    ("curved_support", "small_hole.diameter", 30.0, "absorption", "small"),
    ("cylinder_cap", "circle", 98.3, "break_out", "bolt"),
    ("cylinder_cap", "circle", 66.2, "boundary_clearance", "bolt"),
    ("drive_shaft", "pin_hole.at[1]", 12.4, "thin", "pin_hole"),
    ("drive_shaft", "pin_hole.at[1]", 12.7, "knife_edge", "pin_hole"),
    ("drive_shaft", "pin_hole.at[1]", 13.4, "break_out", "pin_hole"),
    ("elbow", "circle", 152.0, "break_out", "inlet.bolt"),
    ("elbow", "t", 1.2, "min_wall", "bore"),
    ("enclosure", "box.pilot.depth", 27.6, "min_wall", "box.pilot"),
    ("gearbox_cover", "bearing.position[2]", 54.1, "break_out", "bearing"),
    ("gearbox_cover", "bolt.position[1]", 3.7, "break_out", "bolt"),
    ("gusset_bracket", "rib.width", 1.4, "thin", "rib"),
    ("heat_sink", "tapped.depth", 5.8, "leak", "tapped"),
    ("manifold", "riser_depth", 58.9, "leak", "body.P_riser"),
    ("manifold", "cross_depth", 25.0, "meets", "body.A_riser"),
    ("pillow_block", "grease.depth", 5.2, "meets", "grease"),
    ("pillow_block", "bolt.position[1]", 6.1, "break_out", "bolt"),
    ("pipe_tee", "gauge.depth", 7.2, "leak", "gauge"),
    ("ppp0101", "bore_z", 55.0, "break_out", "bore"),
    ("ppp0103", "throat.depth", 34.5, "disconnection", "inside"),
    ("ppp0104", "bore", 26.0, "absorption", "spigot"),
    ("ppp0107", "circle", 122.0, "break_out", "bolt"),
    ("ppp0108", "tie.diameter", 80.0, "break_out", "tie"),
    ("ppp0109", "bolt.position[1]", 6.0, "break_out", "bolt"),
    ("ppp0110", "wall", 0.0, "knife_edge", "hollow"),
    ("pulley", "lightening.at[1]", 26.1, "boundary_clearance", "lightening"),
    ("shaft_collar", "screw.at[1]", 22.3, "break_out", "screw"),
    ("sm_hanger", "side.hole.position[1]", 3.0, "break_out", "side.hole"),
    ("vee_block", "tapped.depth", 23.9, "min_wall", "tapped"),
];

fn part(name: &str) -> Model {
    Model::open(path(&format!("tests/cases/parts/{name}.toml"))).unwrap()
}

#[test]
fn each_part_is_valid_with_no_blanket_leave() {
    let files: Vec<_> =
        path("tests/cases/parts").read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    assert!(files.len() >= 22);
    for name in files.iter().map(|file| file.file_stem().unwrap().to_str().unwrap()) {
        let model = part(name);
        assert!(!model.text().contains("allow = [\"") && !model.text().contains("\"free\""), "{name}");
        assert!(model.solve().unwrap().is_strict() && FAULTS.iter().any(|fault| fault.0 == name), "{name}");
        let report = cellform::check(&model).unwrap();
        let grave = report.findings().filter(|finding| finding.severity() != Severity::Note);
        assert_eq!(grave.map(|finding| finding.to_string()).collect::<Vec<_>>(), [""; 0], "{name}");
    }
}

#[test]
fn each_planted_fault_is_reported() {
    let mut missed = Vec::new();
    for &(name, number, value, kind, feature) in FAULTS {
        let evaluation =
            cellform::evaluate(&part(name).with_setting(number, &value.to_string()).unwrap()).unwrap();
        let report = evaluation.check().unwrap();
        let main: Vec<Finding> = evaluation.causes(&report).iter().map(|cause| cause.main()).collect();
        if !main
            .iter()
            .any(|found| found.is_error() && (found.kind(), found.features()[0]) == (kind, feature))
        {
            missed.push(format!(
                "{name} {number}: {:?}",
                main.iter().map(ToString::to_string).collect::<Vec<_>>()
            ));
        }
    }
    assert_eq!(missed, [""; 0]);
}

#[test]
fn a_leave_for_the_flanges_does_not_hide_a_gusset_across_the_bore() {
    let gusset = "[[feature]]\nname = 'gusset'\nclass = 'block'\nlength = 100\nwidth = 6\nheight = 30\nat = [0, 0, -15]\nangle = 45";
    let report =
        cellform::check(&Model::parse(&format!("{}\n{gusset}", part("elbow").text())).unwrap()).unwrap();
    assert!(
        report
            .forbidden()
            .any(|found| found.to_string() == "the space inside `bore` is obstructed by `gusset`")
    );
}
