//! Times one step of a drag on a housing of 32 features: solve, evaluate, check and mesh.

use std::hint::black_box;

use cellform::Model;
use cellform::exchange::{Fineness, Mesh};
use cellform::studio::Preview;
use criterion::Criterion;

const HOUSING: &str = include_str!("models/housing_32.toml");
const STEPS: u32 = 40;

/// The selected feature, the number that is dragged, how far, and whether that passes invalid states.
const DRAGS: [(&str, &str, f64, bool); 5] = [
    ("pocket2", "pocket2.length", 8.0, false),
    ("pocket2", "pocket2.angle", 90.0, false),
    ("boss2", "boss2.position[2]", 20.0, true),
    ("feed2", "feed2.position[1]", 50.0, true),
    // The worst case: every feature on top moves.
    ("base", "base.height", 10.0, false),
];

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let model = Model::parse(HOUSING).unwrap();
    for (feature, number, reach, passes_invalid) in DRAGS {
        let (id, mut preview) = (model.number(number).unwrap(), Preview::new(model.clone()).unwrap());
        let start = preview.evaluation().solved().value(id);
        let there_and_back = (1..=STEPS).chain((0..STEPS).rev());
        let mut values =
            there_and_back.map(|step| start + reach * f64::from(step) / f64::from(STEPS)).cycle();
        let mut step = |preview: &mut Preview| {
            preview.drag(&[(id, values.next().unwrap())]).unwrap();
            (preview.overlay(Some(feature)).unwrap(), preview.handles(feature))
        };
        let invalid = (0..2 * STEPS).filter(|_| !step(&mut preview).0.report.is_valid()).count();
        assert!(invalid > 0 || !passes_invalid, "{number} should light faces on its way");

        criterion
            .bench_function(&format!("drag/overlay/{number}"), |bencher| bencher.iter(|| step(&mut preview)));
        // The result view also meshes the whole part anew.
        let fineness = Fineness::for_display(preview.evaluation().solved().evaluate("base.length").unwrap());
        criterion.bench_function(&format!("drag/result/{number}"), |bencher| {
            bencher.iter(|| {
                black_box(step(&mut preview));
                preview.evaluation().parts().map(|(_, cells)| Mesh::of_part(cells, fineness).unwrap()).next()
            });
        });
    }
    criterion.final_summary();
}
