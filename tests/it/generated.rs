//! Properties of random parts that were knocked invalid.

use cellform::Model;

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
