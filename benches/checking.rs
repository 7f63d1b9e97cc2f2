//! Times the detectors, edits and the sampler.

use std::hint::black_box;

use cellform::kernel::Vec3;
use cellform::sampling::Sweep;
use cellform::{Checker, Edit, Editor, FeatureSpec, Model, Options, Strategy};
use criterion::{BenchmarkId, Criterion, Throughput};

const BRACKET: &str = include_str!("../examples/bracket.toml");
const FORTY_VARIANTS: &str = include_str!("../tests/cases/repair/forty_variants.toml");
const BOSS_ONTO_RIB: &str = include_str!("../tests/cases/repair/boss_onto_rib.toml");

/// A square plate of holes, with a boss overhanging every tenth so that there is something to find.
fn plate(holes: i32) -> Model {
    let columns = f64::from(holes).sqrt().ceil() as i32;
    let side = 20 * columns + 20;
    let base = FeatureSpec::new("base", "block").set("length", side).set("width", side).set("height", 20);
    let mut builder = Model::builder().feature(base);
    for k in 0..holes {
        let placed = |name: String, class, seat, shift: i32| {
            let feature = FeatureSpec::new(&name, class).set("diameter", 8).attach(seat, "base.top");
            feature
                .position("base.left", 20 * (k % columns + 1) + shift)
                .position("base.front", 20 * (k / columns + 1))
        };
        builder = builder.feature(placed(format!("hole{k}"), "blind_hole", "top", 0).set("depth", 10));
        if k % 10 == 0 {
            builder = builder.feature(placed(format!("boss{k}"), "boss", "bottom", 6).set("height", 5));
        }
    }
    builder.build().unwrap()
}

fn detectors(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("detectors");
    for holes in [100, 1_000, 10_000] {
        let evaluation = cellform::evaluate(&plate(holes)).unwrap();
        let report = evaluation.check().unwrap();
        group.throughput(Throughput::Elements(holes as u64));
        group.bench_function(BenchmarkId::new("check", holes), |bencher| {
            bencher.iter(|| black_box(&evaluation).check())
        });
        group.bench_function(BenchmarkId::new("relations", holes), |bencher| {
            bencher.iter(|| evaluation.relations(&report))
        });
    }
}

fn edits(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("edits");
    for holes in [100, 1_000, 10_000] {
        let (model, name) = (plate(holes), format!("hole{}", holes / 2 + 5));
        let mut checker = Checker::new(model.solve().unwrap()).unwrap();
        let feature = checker.evaluation().solved().find(&name).unwrap().id();
        let mut steps = [0.5, -0.5].into_iter().cycle();
        group.bench_function(BenchmarkId::new("nudge", holes), |bencher| {
            bencher.iter(|| checker.nudge(feature, Vec3::Y * steps.next().unwrap()).unwrap());
        });
        let depth = model.number(&format!("{name}.depth")).unwrap();
        group.bench_function(BenchmarkId::new("solve_and_update", holes), |bencher| {
            bencher.iter(|| {
                checker.update(model.solve_with(&[(depth, 10.0 + steps.next().unwrap())]).unwrap()).unwrap()
            });
        });
        let mut editor = Editor::new(model).unwrap();
        group.bench_function(BenchmarkId::new("edit_text", holes), |bencher| {
            bencher
                .iter(|| editor.apply(&[Edit::set(&name, "depth", 10.0 + steps.next().unwrap())]).unwrap());
        });
    }
}

fn sampler(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sampler");
    let bracket = Model::parse(BRACKET).unwrap();
    let sweep = Sweep::new(&bracket, &Options::default()).unwrap();
    group.bench_function("sweep/bracket_256", |bencher| {
        bencher.iter(|| sweep.samples(0..256).map(black_box).count())
    });
    for (name, text, strategy) in [
        ("shells/bracket", BRACKET, Strategy::Shells),
        ("guided/bracket", BRACKET, Strategy::Guided),
        ("guided/boss_onto_rib", BOSS_ONTO_RIB, Strategy::Guided),
        ("guided/forty_variants", FORTY_VARIANTS, Strategy::Guided),
    ] {
        let (model, mut options) = (Model::parse(text).unwrap(), Options::default());
        options.strategy = strategy;
        group.bench_function(name, |bencher| bencher.iter(|| cellform::repair(&model, &options).unwrap()));
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    detectors(&mut criterion);
    edits(&mut criterion);
    sampler(&mut criterion);
    criterion.final_summary();
}
