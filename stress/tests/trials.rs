//! A short seeded run of each family, and the models that once failed.

use std::path::PathBuf;

use cellform_kernel::{CellularModel, Frame, Nature, OwnerId, RESOLUTION, Shape, Solid, Vec3};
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

#[test]
fn the_models_of_real_work_are_right_and_not_refused() {
    use Family::{Corners, Crowded, Flat, Milled, Profiles, Rounded, Scales, Shallow};
    let counts = [
        (Rounded, 60),
        (Flat, 300),
        (Shallow, 300),
        (Corners, 40),
        (Milled, 1),
        (Crowded, 2),
        (Profiles, 100),
        (Scales, 100),
    ];
    for (family, count) in counts {
        assert_eq!(run(family, count), 0, "{family:?}");
    }
}

#[test]
fn a_retry_leaves_the_rest_of_the_model_alone() {
    let block = |[x, z]: [f64; 2], length: f64| {
        let shape = Shape::Block { length, width: 10.0, height: 10.0 };
        Solid::new(shape, Frame::at(Vec3::new(x, 0.0, z)), Nature::Add)
    };
    let hole = |x: f64| {
        Solid::new(
            Shape::Cylinder { radius: 2.0, height: 10.0 },
            Frame::at(Vec3::new(x, 5.0, 0.0)),
            Nature::Remove,
        )
    };
    let with_far_blocks = |index: u64| {
        let mut solids = Trial::draw(Family::Near, 7, index).model.solids();
        let places = [[500.0, 0.0], [500.0, 10.0 + 5e-8], [600.0, 0.0], [600.0, 10.0 + 2e-6], [700.0, 0.0]];
        solids.extend(places.map(|place| block(place, if place[0] < 700.0 { 10.0 } else { 200.0 })));
        solids.extend((1..20).map(|k| hole(700.0 + 10.0 * f64::from(k))));
        CellularModel::evaluate(&solids).ok().filter(|model| !model.retries().is_empty())
    };
    let retried: Vec<CellularModel> = (0..2000).filter_map(with_far_blocks).take(8).collect();
    assert_eq!(retried.len(), 8);
    for mut model in retried {
        let first = model.solids().len() - 24;
        let touches_another = |model: &CellularModel, k: usize| {
            model.faces_of(OwnerId::new(first + k)).any(|(face, _)| face.sources().len() > 1)
        };
        assert_eq!([0, 2].map(|k| touches_another(&model, k)), [true, false]);
        assert!(model.retries().iter().flat_map(|retry| retry.owners()).all(|owner| owner.index() < first));
        assert_eq!(model.resolution(), RESOLUTION);

        let (last, count) = (OwnerId::new(first + 5), model.retries().len());
        let changes = model.replace(&[(last, hole(711.0))]).unwrap();
        assert!(changes.owners().iter().all(|owner| owner.index() >= first), "{changes:?}");
        assert_eq!(model.retries().len(), count);
    }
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

#[test]
fn shrunk_models_of_real_work_pass() {
    for (name, text) in cases("work") {
        let result = Trial::of(Family::Rounded, Model::parse(&text).unwrap(), 1).run();
        assert!(result.is_ok(), "{name}: {result:?}");
    }
}

#[test]
fn a_long_thin_lens_keeps_its_cell() {
    let (_, text) = cases("work").into_iter().find(|case| case.0.ends_with("thin_lens.toml")).unwrap();
    let model = CellularModel::evaluate(&Model::parse(&text).unwrap().solids()).unwrap();
    assert_eq!(model.cells().filter(|cell| cell.owners().len() == 2).count(), 1);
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

#[test]
fn solids_that_are_written_as_nurbs_give_the_same_cells() {
    assert_eq!(run(Family::Converted, 60), 0);
}

#[test]
fn degenerate_solids_as_nurbs_give_the_same_cells_or_a_refusal() {
    assert!(run(Family::ConvertedDegenerate, 6) < 6);
}

#[test]
fn spline_prisms_and_slabs_agree_with_their_formulas() {
    assert_eq!(run(Family::Splines, 40), 0);
}

#[test]
fn an_edge_that_barely_enters_the_next_cell_of_a_nurbs_keeps_its_digits() {
    Trial::draw(Family::Converted, 1, 2).run().unwrap();
}
