//! A short seeded run of each family, and the models that once failed.

use std::path::PathBuf;

use cellform_kernel::CellularModel;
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
fn generic_models_agree_in_every_form() {
    assert_eq!(run(Family::Generic, 300), 0);
}

#[test]
fn nudged_models_change_continuously_and_few_are_refused() {
    assert!(run(Family::Near, 2000) <= 10);
}

#[test]
fn edits_give_what_evaluation_from_scratch_gives() {
    assert_eq!(run(Family::Edits, 150), 0);
}

/// Each file's name and text.
fn cases(family: &str) -> Vec<(String, String)> {
    let folder = std::fs::read_dir(format!("{}/cases/{family}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read = |path: PathBuf| (path.display().to_string(), std::fs::read_to_string(path).unwrap());
    let cases: Vec<_> = folder.map(|file| read(file.unwrap().path())).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn shrunk_degenerate_models_pass() {
    for (name, text) in cases("degenerate") {
        for seed in 1..=3 {
            let result = Trial::of(Family::Degenerate, Model::parse(&text).unwrap(), seed).run();
            assert!(result.is_ok(), "{name}: {result:?}");
        }
    }
}

/// Each states the closed form of the volume that its two solids shared before the nudge.
#[test]
fn shrunk_near_models_overlap_as_they_should() {
    for (name, text) in cases("near") {
        let expected: f64 =
            text.lines().find_map(|line| line.strip_prefix("# common volume: ")).unwrap().parse().unwrap();
        let model = CellularModel::evaluate(&Model::parse(&text).unwrap().solids()).unwrap();
        let common: f64 =
            model.cells().filter(|cell| cell.owners().len() == 2).map(|cell| cell.volume()).sum();
        assert!((common - expected).abs() <= 1e-3 * (expected + 1.0), "{name}: {common}");
    }
}

#[test]
fn points_beside_slivers_are_found() {
    let near = [(1, 2029), (1, 15281), (1, 15673), (100, 7835), (100, 12976), (200, 17553)];
    let near = near.into_iter().map(|(seed, index)| (Family::Near, seed, index));
    for (family, seed, index) in near.chain([(Family::Degenerate, 200, 28067)]) {
        let result = Trial::draw(family, seed, index).run();
        assert!(result.is_ok(), "model {index} of seed {seed}: {result:?}");
    }
}

#[test]
fn a_model_reads_back_as_it_prints() {
    let model = Trial::draw(Family::Near, 1, 0).model;
    assert_eq!(Model::parse(&model.to_string()).unwrap().features, model.features);
}
