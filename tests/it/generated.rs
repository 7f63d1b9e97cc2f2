//! Properties of random parts that were knocked invalid.

use std::f64::consts::PI;

use cellform::sampling::{Status, map_line};
use cellform::{Model, Options};

use crate::parts::problem;
use crate::support::repair_with;

const PROBLEMS: std::ops::Range<u64> = 1000..1008;

#[test]
fn repairs_are_valid_as_written_and_no_change_is_idle() {
    for number in PROBLEMS {
        let problem = problem(number);
        let outcome = repair_with(&problem.model, |_| ());
        let repair = outcome.best().unwrap_or_else(|| panic!("problem {number} was not repaired"));
        let written = Model::parse(repair.model.text()).unwrap();
        assert!(cellform::check(&written).unwrap().is_valid(), "problem {number}");
        assert!(repair.changes.len() <= problem.knocks, "problem {number}");
        for change in &repair.changes {
            let undone = written.with_setting(&change.parameter, &change.from.to_string()).unwrap();
            assert!(
                !cellform::check(&undone).is_ok_and(|report| report.is_valid()),
                "problem {number}: {change:?}"
            );
        }
    }
}

#[test]
fn a_rigid_motion_changes_neither_volume_nor_findings() {
    let pose =
        "class = \"block\"\nat = [-131.7, 48.2, 77.9]\naxis = [0.3, -1.1, 0.7]\nx_axis = [1.3, 0.4, -0.2]\n";
    for number in PROBLEMS {
        let model = problem(number).model;
        let moved = Model::parse(&model.text().replacen("class = \"block\"\n", pose, 1)).unwrap();
        let [(volume, findings), (moved_volume, moved_findings)] = [model, moved].map(|model| {
            let evaluation = cellform::evaluate(&model).unwrap();
            let findings: Vec<String> =
                evaluation.check().unwrap().interactions.iter().map(ToString::to_string).collect();
            (evaluation.parts().map(|(_, cells)| cells.volume()).sum::<f64>(), findings)
        });
        assert!((volume - moved_volume).abs() < 1e-9 * volume, "problem {number}");
        assert_eq!(findings, moved_findings, "problem {number}");
    }
}

#[test]
fn the_cells_of_each_feature_add_up_to_its_closed_form() {
    for number in PROBLEMS {
        let evaluation = cellform::evaluate(&problem(number).model).unwrap();
        let (part, cells) = evaluation.parts().next().unwrap();
        for feature in part.features() {
            let size = |name: &str| feature.dimension(name).unwrap_or(0.0);
            let corners = (4.0 - PI) * size("corner_radius").powi(2);
            let section = PI * size("diameter").powi(2) / 4.0 + size("length") * size("width") - corners;
            let exact = section * (size("depth") + size("height"));
            let sum: f64 =
                feature.owners().flat_map(|owner| cells.cells_of(owner)).map(|cell| cell.volume()).sum();
            assert!(
                (sum - exact).abs() < 1e-9 * exact,
                "problem {number}: {feature:?} has {sum}, not {exact}"
            );
        }
    }
}

#[test]
fn no_single_change_on_a_map_beats_the_repair() {
    for number in PROBLEMS.step_by(4) {
        let model = problem(number).model;
        let outcome = repair_with(&model, |_| ());
        let [change] = &outcome.best().unwrap().changes[..] else { panic!("problem {number} has one knock") };
        let cost = |name: &str, to: f64| {
            let parameter = model.parameter(name).unwrap();
            (to - parameter.value).abs() / parameter.variant.unwrap().interval
        };
        for (parameter, _) in model.variants() {
            let stretches = map_line(&model, &parameter.name, &Options::default()).unwrap();
            let valid = stretches.iter().filter(|stretch| stretch.status == Status::Valid);
            for end in valid.flat_map(|stretch| [stretch.from, stretch.to]) {
                let margin = cost(&parameter.name, end) - cost(&change.parameter, change.to);
                assert!(margin > -1e-9, "problem {number}: {} = {end} beats {change:?}", parameter.name);
            }
        }
    }
}
