//! Adding features on picked faces.

use cellform_kernel::Vec3;
use cellform_studio::{Error, Preview, feature_on_face};

use crate::common::*;

fn added(class: &str, face: &str, point: [f64; 3]) -> Result<Preview, Error> {
    let preview = preview_of(PLATE);
    let edit = feature_on_face(preview.model(), preview.evaluation(), class, face, point.into())?;
    Preview::new(preview.model().edited(&[edit])?)
}

#[test]
fn every_built_in_class_can_be_put_on_the_plate_and_changes_it() {
    let original = preview_of(PLATE);
    let volume =
        |preview: &Preview| preview.evaluation().parts().map(|(_, cells)| cells.volume()).sum::<f64>();
    let classes = original.model().classes().filter(|class| !class.is_abstract());
    let mut faults = Vec::new();
    let needs_more = [
        "prism",
        "revolve",
        "import",
        "sweep",
        "loft",
        "smooth_loft",
        "helix",
        "thread",
        "blend",
        "bevel",
        "shell",
    ];
    for class in classes.map(|class| class.name()).filter(|name| !needs_more.contains(name)) {
        let (face, point) = match class {
            "fillet" => ("pocket.bottom", [75.0, 64.0, 12.0]),
            "bore_chamfer" | "bore_round" | "bore_groove" => ("base.top", [26.0, 20.0, 20.0]),
            "rim_chamfer" | "rim_round" | "annular_relief" | "shaft_groove" => {
                ("boss.top", [60.0, 20.0, 30.0])
            }
            _ => ("base.top", [22.0, 56.0, 20.0]),
        };
        match added(class, face, point) {
            Ok(preview) if (volume(&preview) - volume(&original)).abs() > 1e-3 => {
                faults
                    .extend(preview.evaluation().solved().warnings().iter().map(|w| format!("{class}: {w}")));
            }
            Ok(_) => faults.push(format!("{class} changes nothing")),
            Err(error) => faults.push(format!("{class}: {error}")),
        }
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[test]
fn a_through_hole_lands_on_the_point_and_goes_through() {
    let preview = added("through_hole", "pocket.bottom", [80.2, 54.1, 12.0]).unwrap();
    let hole = preview.evaluation().solved().find("through_hole1").unwrap();
    assert!(hole.frame().origin().distance(Vec3::new(80.0, 54.0, 12.0)) < 1e-9);
    assert_eq!(hole.dimension("depth"), Some(12.0));
    assert!(preview.report().is_valid() && preview.model().text().starts_with(PLATE));
}

#[test]
fn slots_steps_and_edge_features_run_out_of_the_nearest_side() {
    for class in ["blind_slot", "through_slot", "blind_step", "through_step", "chamfer", "round", "t_slot"] {
        let preview = added(class, "base.bottom", [114.0, 40.0, 0.0]).unwrap();
        let errors: Vec<_> = preview.report().forbidden().map(ToString::to_string).collect();
        assert_eq!(errors, Vec::<String>::new(), "{class}");
    }
}

#[test]
fn a_hole_in_a_cylinder_points_at_its_axis() {
    let preview = added("blind_hole", "boss.side", [55.0, 12.0, 25.0]).unwrap();
    let frame = preview.evaluation().solved().find("blind_hole1").unwrap().frame();
    assert!(
        frame.origin().distance(Vec3::new(55.0, 12.0, 25.0)) < 1e-9 && frame.z().distance(-Vec3::Y) < 1e-9
    );
}

#[test]
fn a_place_that_does_not_suit_is_explained() {
    let message = |class, face| added(class, face, [60.0, 42.0, 16.0]).unwrap_err().to_string();
    assert!(message("boss", "pocket.corners").contains("pick a flat face"));
    assert!(message("boss", "pocket.lid").contains("no face `pocket.lid`"));
    assert!(message("prism", "base.top").contains("must be written in the file"));
}

#[test]
fn in_an_assembly_the_feature_joins_the_picked_part_in_any_pose() {
    let part = |name: &str, place: &str| {
        let stock = "[[part.feature]]\nname = 'stock'\nclass = 'cylinder'\nradius = 20\nheight = 10";
        format!("[[part]]\nname = '{name}'\n{place}\n{stock}\n")
    };
    let tilted = part("lid", "at = [100, 0, 0]\naxis = [1, 2, 2]");
    let preview = preview_of(&format!("format = 1\n{}{tilted}", part("body", "")));
    let point =
        preview.evaluation().solved().find("lid.stock").unwrap().frame().to_world(Vec3::new(6.0, -4.0, 10.0));
    let edit = feature_on_face(preview.model(), preview.evaluation(), "through_hole", "lid.stock.top", point)
        .unwrap();
    let solved = preview.model().edited(&[edit]).unwrap().solve().unwrap();
    let hole = solved.find("lid.through_hole1").unwrap();
    assert!(
        hole.frame().origin().distance(point) < 1e-9
            && (hole.dimension("depth").unwrap() - 10.0).abs() < 1e-9
    );
}

fn errors(preview: &Preview) -> Vec<String> {
    preview.report().findings().filter(|finding| finding.is_error()).map(|error| error.to_string()).collect()
}

fn add(preview: &mut Preview, class: &str, face: &str, point: [f64; 3]) {
    let edit = feature_on_face(preview.model(), preview.evaluation(), class, face, point.into()).unwrap();
    preview.replace(preview.model().edited(&[edit]).unwrap()).unwrap();
    assert_eq!(errors(preview), [""; 0], "{class} on {face}");
}

/// The feature's origin, after a number has changed and left the model valid.
fn origin_after(preview: &mut Preview, (number, value): (&str, f64), feature: &str) -> Vec3 {
    preview.drag(&[(preview.model().number(number).unwrap(), value)]).unwrap();
    assert_eq!(errors(preview), [""; 0], "{feature}");
    preview.evaluation().solved().find(feature).unwrap().frame().origin()
}

#[test]
fn a_chamfer_takes_the_mouth_of_a_pocket_from_either_face() {
    for (face, point) in [("base.top", [63.0, 67.5, 20.0]), ("pocket.back", [63.0, 66.0, 19.0])] {
        let mut preview = preview_of(&PLATE.replace("corner_radius = 4\n", ""));
        add(&mut preview, "chamfer", face, point);
        let origin = origin_after(&mut preview, ("pocket.length", 47.3), "chamfer1");
        assert!(origin.distance(Vec3::new(70.0, 66.0, 20.0)) < 1e-9, "{origin}");
        let length = preview.evaluation().solved().find("chamfer1").unwrap().dimension("length");
        assert_eq!(length, Some(47.3));
    }
}

#[test]
fn rims_and_grooves_follow_their_cylinders() {
    let cases = [
        ("chamfer", "boss.top", [60.0, 20.0, 30.0], "rim_chamfer1", "boss"),
        ("round", "boss.side", [63.0, 20.0, 29.0], "rim_round1", "boss"),
        ("chamfer", "base.top", [26.0, 20.0, 20.0], "bore_chamfer1", "hole"),
        ("shaft_groove", "boss.side", [63.0, 20.0, 25.0], "shaft_groove1", "boss"),
        ("o_ring_groove", "hole.side", [25.0, 20.0, 10.0], "bore_groove1", "hole"),
    ];
    for (class, face, point, made, round) in cases {
        let mut preview = preview_of(PLATE);
        add(&mut preview, class, face, point);
        let origin = origin_after(&mut preview, (&format!("{round}.diameter"), 13.7), made);
        let solved = preview.evaluation().solved();
        assert!(solved.find(round).unwrap().frame().to_local(origin).truncate().length() < 1e-9);
        assert!((origin.z - point[2]).abs() <= 1.0, "{made} is at {origin}");
        assert!(solved.find(made).unwrap().dimensions().any(|(_, size)| size == 13.7), "{made}");
    }
}

#[test]
fn a_default_fillet_suits_a_default_pad() {
    let mut with_pad = preview_of(PLATE);
    add(&mut with_pad, "pad", "base.bottom", [90.0, 20.0, 0.0]);
    let side = with_pad.evaluation().solved().find("pad1").unwrap().face("front").unwrap().plane().unwrap();
    let foot = Vec3::new(90.0, side.point.y, 0.0);
    for (face, point) in [("base.bottom", foot + side.air), ("pad1.front", foot - Vec3::Z)] {
        add(&mut with_pad.clone(), "fillet", face, point.to_array());
    }
}
