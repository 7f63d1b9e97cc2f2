//! A short seeded run of each family, and the models that once failed.

use cellform_stress::{Failure, Family, Model, Trial};
use rayon::prelude::*;

/// Returns how many were refused.
fn run(family: Family, count: u64) -> usize {
    let is_refused = |&index: &u64| match Trial::draw(family, 7, index).run() {
        Ok(_) => false,
        Err(Failure::Refused(_)) => true,
        Err(failure) => panic!("model {index}: {failure:?}"),
    };
    (0..count).into_par_iter().filter(is_refused).count()
}

#[test]
fn degenerate_models_agree_in_every_form() {
    assert_eq!(run(Family::Degenerate, 500), 0);
}

#[test]
fn nudged_models_change_continuously_and_few_are_refused() {
    assert!(run(Family::Near, 2000) <= 10);
}

#[test]
fn edits_give_what_evaluation_from_scratch_gives() {
    assert_eq!(run(Family::Edits, 150), 0);
}

#[test]
fn shrunk_failures_pass() {
    let files: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap().collect();
    assert!(!files.is_empty());
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        let model = Model::parse(&std::fs::read_to_string(&path).unwrap()).unwrap();
        for seed in 1..=3 {
            let result = Trial::of(Family::Degenerate, model.clone(), seed).run();
            assert!(result.is_ok(), "{}: {result:?}", path.display());
        }
    }
}

#[test]
fn a_model_reads_back_as_it_prints() {
    let model = Trial::draw(Family::Near, 1, 0).model;
    assert_eq!(Model::parse(&model.to_string()).unwrap().features, model.features);
}
