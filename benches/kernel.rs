//! Times evaluation and edits in the kernel alone.

mod solids;

use std::hint::black_box;

use cellform_kernel::{Body, CellularModel, Frame, Nature, OwnerId, Shape, Solid, Vec3};
use criterion::{BenchmarkId, Criterion};

/// A ring groove, a ball and a countersink that cut one another in curves with no closed form.
fn curved() -> Vec<Solid> {
    let cut = |shape, x, y, z| Solid::new(shape, Frame::at(Vec3::new(x, y, z)), Nature::Remove);
    vec![
        Solid::new(Shape::Cylinder { radius: 30.0, height: 20.0 }, Frame::IDENTITY, Nature::Add),
        cut(Shape::Torus { major_radius: 18.0, minor_radius: 4.0 }, 0.0, 0.0, 20.0),
        cut(Shape::Sphere { radius: 8.0 }, 14.0, 3.0, 17.0),
        cut(Shape::Cone { radius: 0.0, top_radius: 9.0, height: 12.0 }, 20.0, 10.0, 8.0),
    ]
}

fn evaluation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("evaluate");
    let plates = [100, 1_000, 10_000].map(|holes| (format!("plate/{holes}"), solids::plate(holes, 0.0)));
    let others = [("waffle", solids::waffle()), ("manifold", solids::manifold()), ("curved", curved())];
    for (name, solids) in plates.into_iter().chain(others.map(|(name, solids)| (name.into(), solids))) {
        group.bench_function(name, |bencher| {
            bencher.iter(|| CellularModel::evaluate(black_box(&solids)).unwrap())
        });
    }
}

/// Each step moves another hole, so that no part of the model stays in the cache.
fn edits(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("replace");
    for holes in [100, 1_000, 10_000] {
        let mut model = CellularModel::evaluate(&solids::plate(holes, 0.0)).unwrap();
        let shifts = [0.5, -0.5].into_iter().cycle();
        let mut steps = shifts.flat_map(|shift| (0..holes).map(move |k| (1 + k * 7919 % holes, shift)));
        group.bench_function(BenchmarkId::new("plate", holes), |bencher| {
            bencher.iter(|| {
                let (index, shift) = steps.next().unwrap();
                let mut solid = model.solids()[index as usize].clone();
                solid.frame = Frame::at(solid.frame.origin() + Vec3::Y * shift);
                model.replace(&[(OwnerId::new(index as usize), solid)]).unwrap()
            });
        });
    }
}

/// One hole in a drilled plate that was made into a body.
fn body_edits(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("body");
    let hole = |x: f64, y: f64| {
        Solid::new(
            Shape::Cylinder { radius: 2.0, height: 5.0 },
            Frame::at(Vec3::new(x, y, 0.0)),
            Nature::Remove,
        )
    };
    for rows in [10, 32, 100] {
        let (side, place) = (10.0 * f64::from(rows), |k: u32| 5.0 + 10.0 * f64::from(k));
        let add = |shape: Shape| Solid::new(shape, Frame::IDENTITY, Nature::Add);
        let mut solids = vec![add(Shape::Block { length: side, width: side, height: 5.0 })];
        solids.extend((0..rows * rows).map(|k| hole(place(k / rows), place(k % rows))));
        let drilled = CellularModel::evaluate(&solids).unwrap();
        let body = Body::from_cells(&drilled, drilled.lumps().concat()).unwrap();
        let faces = body.face_count();
        let mut model = CellularModel::evaluate(&[add(Shape::Body(body)), hole(50.0, 50.0)]).unwrap();
        let mut steps = [50.5, 52.5].into_iter().cycle();
        group.bench_function(BenchmarkId::new("move", faces), |bencher| {
            bencher.iter(|| model.replace(&[(OwnerId::new(1), hole(steps.next().unwrap(), 52.0))]).unwrap());
        });
        group.bench_function(BenchmarkId::new("insert_and_remove", faces), |bencher| {
            bencher.iter(|| {
                let (key, _) = model.insert(2, hole(20.0, 20.0)).unwrap();
                model.remove(key).unwrap()
            });
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    evaluation(&mut criterion);
    edits(&mut criterion);
    body_edits(&mut criterion);
    criterion.final_summary();
}
