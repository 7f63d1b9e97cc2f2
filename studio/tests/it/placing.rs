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
    for class in classes.map(|class| class.name()).filter(|name| !["prism", "revolve"].contains(name)) {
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
