//! Handles follow the pointer: a drive's direction is how its handle really moves.

use cellform_features::{Handle, HandleKind};

use crate::common::*;
use crate::library::{Case, cases};

fn drives(handles: &[Handle]) -> Vec<&str> {
    handles.iter().flat_map(|handle| &handle.drives).map(|drive| drive.name.as_str()).collect()
}

#[test]
fn every_handle_of_the_library_moves_as_it_says() {
    let mirror =
        "[[feature]]\npattern = { kind = 'mirror', across = { at = [0, 200, 0], axis = [1, 3, 0.5] } }\n";
    let (mut kinds, step) = (std::collections::BTreeSet::new(), 0.125);
    for Case(class, text, ..) in cases() {
        let model = model(&text.replace("[[feature]]\n", mirror));
        let solved = model.solve().unwrap();
        assert!(!solved.handles("it").is_empty(), "{class}");
        for (name, handle) in
            ["it", "it[2]"].into_iter().flat_map(|n| solved.handles(n).into_iter().map(move |h| (n, h)))
        {
            kinds.insert(handle.kind);
            for drive in &handle.drives {
                let moved = model.solve_with(&[(drive.id, drive.value + step)]).unwrap();
                assert_ne!(moved.find(name).unwrap().solids(), solved.find(name).unwrap().solids());
                let arm = handle.at - handle.center;
                let expected = match handle.kind {
                    HandleKind::Slider => continue,
                    HandleKind::Angular => {
                        handle.center + arm.rotate_axis(drive.direction, step.to_radians())
                    }
                    _ => handle.at + drive.direction * step,
                };
                let now = moved.handles(name).into_iter().find(|other| other.name == handle.name).unwrap().at;
                assert!(now.distance(expected) < 1e-9, "{class} {name} {}: {now} {expected}", drive.name);
            }
        }
    }
    assert_eq!(Vec::from_iter(kinds), HandleKind::ALL);
}

#[test]
fn a_handle_drives_the_parameter_behind_a_dimension_and_nothing_computed() {
    let bore =
        feature("bore", "through_hole", &format!("diameter = 'size'; {THROUGH}; {}", at("x", "x / 2")));
    let handles = on_base(&format!("{bore}[parameters]\nsize = 8\nx = 40")).handles("bore");
    assert_eq!(drives(&handles), ["size", "x"]);
    assert_eq!(handles[1].kind, HandleKind::Linear);
}

#[test]
fn a_compound_has_its_own_handles_and_its_members_drive_its_parameters() {
    let class = "[class.pair]\nparameters = { gap = 20, size = 4 }\n\
                 handle = { kind = 'linear', parameter = 'gap', at = ['gap', 0, 0], along = 'x' }\n\
                 feature = [{ name = 'a', class = 'boss', diameter = 'size', height = 5 }]\n";
    let solved = on_base(&(feature("twins", "pair", "at = [30, 30, 30]") + class));
    let handles = solved.handles("twins");
    assert_eq!(drives(&handles), ["twins.gap"]);
    assert_near(handles[0].at, [50.0, 30.0, 30.0]);
    assert_eq!(drives(&solved.handles("twins.a")), ["twins.size"]);
}
