//! Incremental checking gives what checking from scratch does, and looks at little.

use std::collections::BTreeSet;

use cellform::InteractionClass::{Closure, Disconnection};
use cellform::features::{ConstraintSpec, Edit};
use cellform::interactions::Checker;
use cellform::kernel::Vec3;
use cellform::{Boundary, Evaluation, FeatureSpec, InteractionClass, Model, Report};
use fastrand::Rng;

/// A plate of 200 x 100 x 20 with rows of holes beyond x = 60, which make it large enough to be worth
/// updating. Edits happen at the other end.
fn perforated() -> Model {
    let base = FeatureSpec::new("base", "block").set("length", 200).set("width", 100).set("height", 20);
    let hole = |k: i32| {
        let place = [60 + 15 * (k % 9), 10 + 10 * (k / 9), 20];
        FeatureSpec::new(&format!("h{k}"), "blind_hole").set("diameter", 6).set("depth", 10).set("at", place)
    };
    (0..81)
        .map(hole)
        .fold(Model::builder().feature(base), |builder, hole| builder.feature(hole))
        .build()
        .unwrap()
}

/// On a coarse grid, so that features often seal, sever and swallow each other.
fn random_feature(rng: &mut Rng, name: &str) -> FeatureSpec {
    let mut tens = |low: i32, high: i32| 10 * rng.i32(low..=high);
    let (place, size, depth) = ([tens(0, 5), tens(1, 3), 20], tens(1, 3), tens(1, 4) / 2);
    let of = |class: &str| FeatureSpec::new(name, class).set("at", place);
    let square = |class: &str| of(class).set("length", size).set("width", size);
    match rng.u8(0..8) {
        0 | 1 => of("blind_hole").set("diameter", 10).set("depth", depth).boundary("side", Boundary::On),
        2 => square("pocket").set("depth", depth),
        3 | 4 => square("pad").set("height", 5),
        5 => of("boss").set("diameter", size).set("height", depth),
        6 => of("through_slot")
            .set("length", 100)
            .set("width", 10)
            .set("depth", depth)
            .set("angle", 90)
            .set("at", [place[0], 50, 20]),
        _ => square("block")
            .set("height", 5)
            .set("at", [place[0], place[1], depth])
            .set("nature", if rng.bool() { "add" } else { "remove" }),
    }
}

/// Everything in a report, with measures in the place of ids.
fn digest(evaluation: &Evaluation, report: &Report) -> Vec<String> {
    let (_, cells) = evaluation.parts().next().unwrap();
    let interactions = report.interactions.iter().map(|found| {
        let volume: f64 = found.cells.iter().map(|&id| cells.cell(id).expect("a live cell").volume()).sum();
        let area: f64 = found.faces.iter().map(|&id| cells.face(id).expect("a live face").area()).sum();
        format!(
            "{} {found} {:?} {} {:.5} {volume:.5} {area:.5}",
            found.location, found.caused_by, found.allowed, found.size
        )
    });
    let walls = report.thin_walls.iter().map(|wall| format!("{:?} {:.5}", wall.features, wall.thickness));
    let flaws = report.flaws.iter().map(|flaw| {
        assert!(flaw.faces.iter().all(|&id| cells.face(id).is_some()), "{flaw} has a dead face");
        let mut causes = flaw.caused_by.clone();
        causes.sort();
        format!("{} {} {} {causes:?} {:.5}", flaw.location, flaw.kind, flaw.feature, flaw.size)
    });
    interactions.chain(walls).chain(flaws).collect()
}

#[track_caller]
fn assert_current(checker: &Checker, context: &str) -> Report {
    let fresh = Evaluation::new(checker.evaluation().solved().clone()).unwrap();
    let report = checker.report();
    assert_eq!(digest(checker.evaluation(), &report), digest(&fresh, &fresh.check().unwrap()), "{context}");
    report
}

fn random_edit(rng: &mut Rng, names: &[String], step: usize) -> Edit {
    let Some(feature) = rng.choice(names).filter(|_| names.len() > 2).cloned() else {
        return Edit::AddFeature(random_feature(rng, &format!("f{step}")));
    };
    match rng.u8(0..8) {
        0..3 if names.len() < 8 => Edit::AddFeature(random_feature(rng, &format!("f{step}"))),
        0..4 => Edit::RemoveFeature { feature },
        4 => Edit::Allow { feature, class: *rng.choice(&InteractionClass::ALL[..8]).unwrap() },
        5 => Edit::SetBoundary { feature, face: "top".into(), boundary: *rng.choice(Boundary::ALL).unwrap() },
        _ => Edit::set(&feature, "at[1]", 10 * rng.i32(0..=6)),
    }
}

#[test]
fn random_edits_give_the_findings_of_a_check_from_scratch() {
    let mut seen = BTreeSet::new();
    for seed in 0..6 {
        let (mut rng, mut model) = (Rng::with_seed(seed), perforated());
        if seed == 0 {
            model = model.edited(&[Edit::AddConstraint(ConstraintSpec::min_wall(3))]).unwrap();
        }
        let mut checker = Checker::new(model.solve().unwrap()).unwrap();
        for step in 0..40 {
            let context = format!("seed {seed}, step {step}");
            let added = |name: &str| name.starts_with('f').then(|| name.to_owned());
            let names: Vec<String> =
                checker.evaluation().solved().features().filter_map(|f| added(f.name())).collect();
            let edited = model.edited(&[random_edit(&mut rng, &names, step)]).unwrap();
            checker.update(edited.solve().unwrap()).unwrap();
            let report = assert_current(&checker, &context);
            seen.extend(report.interactions.iter().map(|found| found.class));

            // The same features with other numbers, and then a shape that is only pushed.
            if let Some(name) =
                rng.choice(&names).filter(|name| checker.evaluation().solved().find(name).is_some())
            {
                let value = (edited.number(&format!("{name}.at[2]")).unwrap(), f64::from(5 * rng.i32(0..8)));
                checker.update(edited.solve_with(&[value]).unwrap()).unwrap();
                assert_current(&checker, &context);
                let id = checker.evaluation().solved().find(name).unwrap().id();
                checker.nudge(id, Vec3::AXES[rng.usize(0..3)] * if rng.bool() { 5.0 } else { -5.0 }).unwrap();
                assert_current(&checker, &context);
            }
            // Mostly go on from a part that is whole, since that is where the shortcuts are taken.
            let is_whole =
                !report.interactions.iter().any(|found| [Closure, Disconnection].contains(&found.class));
            if is_whole || rng.u8(0..3) == 0 {
                model = edited;
            }
            checker.update(model.solve().unwrap()).unwrap();
            assert_current(&checker, &context);
        }
    }
    assert!(seen.iter().eq(InteractionClass::ALL), "{seen:?}");
}

#[test]
fn a_change_rechecks_only_its_neighbourhood() {
    let model = perforated();
    let mut checker = Checker::new(model.solve().unwrap()).unwrap();
    let mut rechecked = |model: Model| {
        let update = checker.update(model.solve().unwrap()).unwrap();
        let names =
            update.rechecked.iter().map(|&id| checker.evaluation().solved().feature(id).name().to_owned());
        names.filter(|name| name != "base").collect::<Vec<_>>()
    };
    let deeper = model.edited(&[Edit::set("h40", "depth", 12)]).unwrap();
    assert_eq!(rechecked(deeper.clone()), ["h40"]);
    let fewer = deeper.edited(&[Edit::remove_feature("h3")]).unwrap();
    assert_eq!(rechecked(fewer.clone()), [""; 0]);
    let lid = FeatureSpec::new("lid", "boss").set("diameter", 8).set("height", 2).set("at", [60, 10, 20]);
    assert_eq!(rechecked(fewer.edited(&[Edit::AddFeature(lid)]).unwrap()), ["h0", "lid"]);
}

#[test]
fn a_lid_far_away_seals_a_feature_that_it_does_not_touch() {
    let channel = FeatureSpec::new("channel", "block").set("nature", "remove").set("at", [10, 8, 12]);
    let channel = channel.set("length", 50).set("width", 4).set("height", 4);
    let chamber = FeatureSpec::new("chamber", "sphere")
        .set("nature", "remove")
        .set("radius", 5)
        .set("at", [10, 10, 12]);
    let lid = FeatureSpec::new("lid", "boss").set("diameter", 8).set("height", 2).set("at", [60, 5, 20]);
    let model = perforated().edited(&[channel, chamber, lid].map(Edit::AddFeature)).unwrap();
    let mut checker = Checker::new(model.solve().unwrap()).unwrap();
    let lid = checker.evaluation().solved().find("lid").unwrap().id();
    for (step, sealed) in [(5.0, &["h0", "channel", "chamber"][..]), (-5.0, &[])] {
        checker.nudge(lid, Vec3::Y * step).unwrap();
        let report = assert_current(&checker, "");
        let closures = report.interactions.iter().filter(|found| found.class == Closure);
        assert_eq!(closures.map(|found| found.feature.as_str()).collect::<Vec<_>>(), sealed);
    }
}

#[test]
fn a_refused_change_leaves_the_checker_as_it_was() {
    let mut checker = Checker::new(perforated().solve().unwrap()).unwrap();
    let hole = checker.evaluation().solved().find("h7").unwrap().id();
    assert_eq!(checker.nudge(hole, Vec3::X * 1e9).unwrap_err().features, ["h7"]);
    assert!(assert_current(&checker, "").is_valid());
}

#[test]
fn a_cut_is_rechecked_when_another_comes_to_touch_it_in_a_point() {
    let ball =
        FeatureSpec::new("ball", "sphere").set("nature", "remove").set("radius", 4).set("at", [20, 50, 10]);
    let bore =
        FeatureSpec::new("bore", "through_hole").set("diameter", 6).set("depth", 20).set("at", [28, 50, 20]);
    for order in [[ball.clone(), bore.clone()], [bore, ball]] {
        let model = perforated().edited(&order.map(Edit::AddFeature)).unwrap();
        let mut checker = Checker::new(model.solve().unwrap()).unwrap();
        let bore = checker.evaluation().solved().find("bore").unwrap().id();
        for (step, knife_edges) in [(-1.0, 1), (1.0, 0)] {
            checker.nudge(bore, Vec3::X * step).unwrap();
            assert_eq!(assert_current(&checker, "").flaws.len(), knife_edges);
        }
    }
}

#[test]
fn thin_walls_and_voids_are_kept_current_through_a_drag() {
    let bubble =
        FeatureSpec::new("bubble", "sphere").set("radius", 3).set("at", [150, 50, 5]).set("nature", "remove");
    let (mut rng, mut walls) = (Rng::with_seed(11), 0);
    for round in 0..4 {
        let mut edits =
            vec![Edit::AddConstraint(ConstraintSpec::min_wall(4.5)), Edit::AddFeature(bubble.clone())];
        edits.extend((0..5).map(|k| Edit::AddFeature(random_feature(&mut rng, &format!("f{k}")))));
        let mut checker = Checker::new(perforated().edited(&edits).unwrap().solve().unwrap()).unwrap();
        for step in 0..16 {
            let name =
                *rng.choice(&["f0", "f1", "f2", "f3", "f4", "h0", "h9", "h10", "h40", "bubble"]).unwrap();
            let id = checker.evaluation().solved().find(name).unwrap().id();
            checker.nudge(id, Vec3::AXES[rng.usize(0..3)] * 2.5 * f64::from(rng.i8(-3..=3))).unwrap();
            walls += assert_current(&checker, &format!("round {round}, step {step}")).thin_walls.len();
        }
    }
    assert!(walls > 0);
}

#[test]
fn the_clashes_of_an_assembly_are_kept_current() {
    let pin = |k: i32| {
        let sizes = "class = 'cylindrical_billet'\ndiameter = 5.8\nheight = 15";
        format!("\n[[part]]\nname = 'pin{k}'\n{sizes}\nat = [{}, 10, 10.5]\n", 60 + 15 * k)
    };
    let model = Model::parse(&[perforated().text(), &pin(0), &pin(1)].concat()).unwrap();
    let mut checker = Checker::new(model.solve().unwrap()).unwrap();
    let clashes = |report: Report| Vec::from_iter(report.clashes.iter().map(ToString::to_string));
    // A hole that leaves altogether brings material only where it was.
    for (name, by, count) in [
        ("h0", Vec3::X * 0.05, 0),
        ("h0", Vec3::X * 0.25, 1),
        ("h40", Vec3::X, 1),
        ("pin0", Vec3::X * 0.3, 0),
        ("h1", Vec3::X * -50.0, 1),
        ("pin1", Vec3::X * -50.0, 0),
        ("pin1", Vec3::Z * -1.0, 1),
        ("h1", Vec3::Z * -1.0, 1),
        ("pin1", Vec3::Z * 30.0, 0),
    ] {
        let solved = checker.evaluation().solved();
        let (id, mut moved, mut updated) = (solved.find(name).unwrap().id(), solved.clone(), checker.clone());
        moved.nudge(id, by);
        let fresh = clashes(Evaluation::new(moved.clone()).unwrap().check().unwrap());
        checker.nudge(id, by).unwrap();
        updated.update(moved).unwrap();
        assert_eq!(fresh.len(), count, "{name} by {by}");
        assert_eq!(
            [clashes(checker.report()), clashes(updated.report())],
            [fresh.clone(), fresh],
            "{name} by {by}"
        );
        assert_current(&checker, name);
    }
}
