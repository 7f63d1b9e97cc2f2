//! Times the solver by itself, and models solved through it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cellform::Model;
use cellform::features::ParameterId;
use cellform::solver::{
    Constraint, Edit, Element, Geometry, Heading, Placement, Sense, Strength, Symmetry, System, Variable,
    Vec3,
};
use criterion::{BenchmarkId, Criterion};

const BRACKET: &str = include_str!("../examples/bracket.toml");

/// Equations `x[k + 1] = x[k] + 1`, where only the middle variable is fixed, so half are solved backwards.
fn chain(length: usize, commit_each: bool) -> System {
    let mut system = System::new();
    let mut edit = system.edit();
    for k in 0..=length {
        let variable = edit.variable("x", 0.0);
        edit.stay(variable, Strength::new(5).filter(|_| k != length / 2));
    }
    // From the middle outwards, as a designer adds to what is there.
    for k in (length / 2..length).chain((0..length / 2).rev()) {
        edit.add(Constraint::equal(Variable::new(k + 1), Variable::new(k) + 1.0));
        if commit_each {
            edit.commit().unwrap();
            edit = system.edit();
        }
    }
    edit.commit().unwrap();
    assert_eq!(system.solution().value(Variable::new(0)), -((length / 2) as f64));
    system
}

fn chains(criterion: &mut Criterion) {
    for (name, commit_each) in [("chain", false), ("chain_one_by_one", true)] {
        for length in [500, 1000, 2000, 5000] {
            criterion.bench_function(&format!("{name}/{length}"), |b| b.iter(|| chain(length, commit_each)));
        }
    }
}

/// Bosses on a plate, each with a variable for its distance from the left.
fn bosses(count: usize) -> System {
    let mut system = System::new();
    let mut edit = system.edit();
    let plate = edit.fixed_body("plate", Placement::default());
    let [top, left, front] =
        [Vec3::Z, Vec3::X, Vec3::Y].map(|n| edit.element(plate, "", Geometry::plane(Vec3::ZERO, n)));
    for k in 0..count {
        let (x, boss) = (edit.variable("x", (k % 40) as f64), edit.body("boss", Placement::default()));
        let seat = edit.element(boss, "seat", Geometry::plane(Vec3::ZERO, -Vec3::Z));
        let centre = edit.element(boss, "centre", Geometry::point(Vec3::ZERO));
        edit.heading(boss, Heading { toward: Some(left), ..Heading::default() });
        edit.add(Constraint::coplanar(seat, top, Sense::Opposite));
        edit.add(Constraint::distance(left, centre, x));
        edit.add(Constraint::distance(front, centre, (k / 40) as f64));
    }
    edit.commit().unwrap();
    system
}

fn replay(criterion: &mut Criterion) {
    let (system, leaf) = (bosses(1000), [Variable::new(500)]);
    let plan = system.compile(&leaf).unwrap();
    let (mut solution, mut x) = (plan.start(), 0.0);
    criterion.bench_function("1000_features/full_solve", |b| b.iter(|| system.solve_afresh()));
    criterion.bench_function("1000_features/compile", |b| b.iter(|| system.compile(&leaf)));
    criterion.bench_function("1000_features/replay", |b| {
        b.iter(|| {
            x = 7.0 - x;
            plan.replay(&[x], black_box(&mut solution))
        })
    });
}

// The next two problems are those of solvespace.py.

const EDGE: f64 = 10.0;

/// Corner `k` of a helix of regular tetrahedra.
fn corner(k: usize) -> Vec3 {
    let (sin, cos) = (k as f64 * (-2.0_f64 / 3.0).acos()).sin_cos();
    Vec3::new(0.27_f64.sqrt() * cos, 0.27_f64.sqrt() * sin, k as f64 * 0.1_f64.sqrt()) * EDGE
}

fn disturbance(k: usize) -> Vec3 {
    Vec3::from([1.0, 2.0, 3.0].map(|rate| 0.1 * (rate * k as f64).sin()))
}

fn ground(edit: &mut Edit, points: [Vec3; 3]) -> [Element; 3] {
    let body = edit.fixed_body("ground", Placement::default());
    points.map(|point| edit.element(body, "", Geometry::point(point)))
}

/// Each point is an edge away from the three before it, which closed forms solve.
fn helix(points: usize) -> System {
    let mut system = System::new();
    let mut edit = system.edit();
    let mut corners = ground(&mut edit, [0, 1, 2].map(corner)).to_vec();
    let mut last = None;
    for k in 3..points + 3 {
        let body = *last.insert(edit.body("corner", Placement::at(corner(k) + disturbance(k))));
        edit.symmetry(body, Symmetry::Spherical);
        corners.push(edit.element(body, "", Geometry::point(Vec3::ZERO)));
        (1..=3).for_each(|back| _ = edit.add(Constraint::distance(corners[k - back], corners[k], EDGE)));
    }
    edit.commit().unwrap();
    assert!(system.solution().pose(last.unwrap()).origin.distance(corner(points + 2)) < 1e-7);
    system
}

/// A triangle on six struts, the top of a regular octahedron, which takes Newton's method.
fn platform() -> System {
    let ring = |turn: f64, z: f64| {
        [0.0, 120.0, 240.0].map(|angle: f64| {
            let (sin, cos) = (angle + turn).to_radians().sin_cos();
            Vec3::new(cos, sin, z) * (EDGE / 3.0_f64.sqrt())
        })
    };
    let mut system = System::new();
    let mut edit = system.edit();
    let feet = ground(&mut edit, ring(0.0, 0.0));
    let top = edit.body("top", Placement { angle: 5.0.into(), ..Placement::at(disturbance(1)) });
    for (k, point) in ring(60.0, 2.0_f64.sqrt()).into_iter().enumerate() {
        let joint = edit.element(top, "", Geometry::point(point));
        [k, (k + 1) % 3].iter().for_each(|foot| _ = edit.add(Constraint::distance(feet[*foot], joint, EDGE)));
    }
    edit.commit().unwrap();
    assert!(system.solution().pose(top).origin.length() < 1e-7);
    system
}

fn peer(criterion: &mut Criterion) {
    for points in [10, 100, 500] {
        let system = helix(points);
        criterion.bench_function(&format!("peer/helix/{points}"), |b| b.iter(|| system.solve_afresh()));
    }
    let system = platform();
    criterion.bench_function("peer/platform", |b| b.iter(|| system.solve_afresh()));
}

/// A model file of a plate with attached holes.
fn plate(holes: usize) -> String {
    let hole = |k: usize| {
        format!(
            "[[feature]]\nname = 'h{k}'\nclass = 'through_hole'\ndiameter = 5\n\
             attach = {{ top = 'plate.top', bottom = 'plate.bottom' }}\n\
             position = [{{ from = 'plate.left', distance = {} }}, {{ from = 'plate.front', distance = {} }}]\n",
            10 + 15 * (k % 100),
            10 + 15 * (k / 100),
        )
    };
    let base =
        "format = 1\n[[feature]]\nname = 'plate'\nclass = 'block'\nlength = 1600\nwidth = 1600\nheight = 8\n";
    (0..holes).map(hole).fold(base.to_owned(), |text, hole| text + &hole)
}

fn plates(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("plate");
    for holes in [100, 1000, 10_000] {
        let text = plate(holes);
        group.bench_function(BenchmarkId::new("load_and_solve", holes), |b| {
            b.iter(|| Model::parse(&text).unwrap().solve().unwrap())
        });
        let model = Model::parse(&text).unwrap();
        let ids: Vec<_> = (0..100).map(|k| model.number(&format!("h{k}.position[1]")).unwrap()).collect();
        let (mut solved, mut step) = (model.solve().unwrap(), 0);
        // A hundred holes in turn are more than the model keeps plans for.
        for (name, choices) in [("move_one_hole", 1), ("move_another_each_time", ids.len())] {
            group.bench_function(BenchmarkId::new(name, holes), |b| {
                b.iter(|| {
                    step += 1;
                    model.solve_again(&mut solved, &[(ids[step % choices], (step % 7) as f64)]).unwrap()
                })
            });
        }
    }
}

/// A bar with two holes, as a part.
fn link(name: &str, length: usize, keys: &str) -> String {
    let hole = |name: &str, x: usize| {
        format!("{{ name = '{name}', class = 'through_hole', diameter = 4, depth = 4, at = [{x}, 0, 4] }}")
    };
    let bar = format!(
        "{{ name = 'bar', class = 'block', length = {}, width = 10, height = 4, at = [-5, -5, 0] }}",
        length + 10
    );
    format!("[[part]]\nname = '{name}'\n{keys}\nfeature = [{bar}, {}, {}]\n", hole("a", 0), hole("b", length))
}

/// Mates that pin a link's holes to others, and lay it on a part.
fn joints(pins: &[(&str, String)], on: &str) -> String {
    let pin = |(own, to): &(&str, String)| {
        format!("{{ kind = 'coaxial', own = '{own}.side', to = '{to}.side' }}, ")
    };
    let seat =
        format!("{{ kind = 'coplanar', own = 'bar.bottom', to = '{on}.bar.top', sense = 'opposite' }}");
    format!("mate = [{}{seat}]", pins.iter().map(pin).collect::<String>())
}

/// Plates that are pinned to each other twice, the last of which has a wrong distance from the first.
fn stack(parts: usize) -> String {
    let plate = |k: usize| {
        let under = format!("p{}", k - 1);
        let mates = joints(&[("a", format!("{under}.a")), ("b", format!("{under}.b"))], &under);
        let wrong = ", { kind = 'distance', own = 'bar.bottom', to = 'p0.bar.top', distance = -1 }]";
        link(&format!("p{k}"), 40, &if k + 1 == parts { mates.replace(']', wrong) } else { mates })
    };
    (1..parts).map(plate).fold(format!("format = 1\n{}", link("p0", 40, "")), |text, plate| text + &plate)
}

/// Parallelograms, each of which drives the next, on a base for each crank.
fn row(parts: usize) -> String {
    let stage = |k: usize| {
        let (base, crank) = (format!("g{k}"), format!("c{k}"));
        let pins = [("a", format!("c{}.b", k - 1)), ("b", format!("{crank}.b"))];
        link(&base, 20, &format!("at = [{}, 0, 0]", 40 * k))
            + &link(&crank, 30, &format!("angle = 62\n{}", joints(&[("a", format!("{base}.a"))], &base)))
            + &link(&format!("r{k}"), 40, &format!("angle = 1\n{}", joints(&pins, &crank)))
    };
    let first = format!("format = 1\nparameters.th = 60\n{}", link("c0", 30, "at = [0, 0, 4]\nangle = 'th'"));
    (1..=parts / 3).map(stage).fold(first, |text, stage| text + &stage)
}

fn assemblies(criterion: &mut Criterion) {
    for (name, text, conflicts) in [("stack", stack as fn(usize) -> String, 1), ("row", row, 0)] {
        for parts in [100, 1000] {
            let text = text(parts);
            criterion.bench_function(&format!("{name}/load_and_diagnose/{parts}"), |b| {
                b.iter(|| {
                    assert_eq!(Model::parse(&text).unwrap().diagnose().unwrap().conflicts.len(), conflicts)
                })
            });
        }
    }
    let model = Model::parse(&row(3)).unwrap();
    let (id, mut solved) = (model.number("th").unwrap(), model.solve().unwrap());
    for turn in [10.0, 100.0] {
        criterion.bench_function(&format!("four_bar/turn/{turn}"), |b| {
            b.iter(|| model.solve_again(&mut solved, &[(id, 60.0 + turn)]).unwrap())
        });
    }
}

fn bracket(criterion: &mut Criterion) {
    let model = Model::parse(BRACKET).unwrap();
    let ids = ["length", "slot_depth", "step_inset"].map(|name| model.number(name).unwrap());
    let sample = |k: u64| -> [(ParameterId, f64); 3] {
        let shift = (k % 50) as f64 / 10.0;
        [(ids[0], 100.0 + shift), (ids[1], 5.0 + shift), (ids[2], 12.0 + shift)]
    };
    // Each thread takes as many samples, so the time stays the same unless they get in each other's way.
    let on_threads = |threads: usize, work: &(dyn Fn() + Sync)| {
        let start = Instant::now();
        std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
        start.elapsed()
    };
    for threads in
        std::collections::BTreeSet::from([1, std::thread::available_parallelism().map_or(1, usize::from)])
    {
        criterion.bench_function(&format!("bracket/solve_with/{threads}_threads"), |b| {
            b.iter_custom(|samples| {
                on_threads(threads, &|| {
                    (0..samples).for_each(|k| _ = black_box(model.solve_with(&sample(k)).unwrap()))
                })
            })
        });
        criterion.bench_function(&format!("bracket/solve_again/{threads}_threads"), |b| {
            b.iter_custom(|samples| {
                on_threads(threads, &|| {
                    let mut solved = model.solve().unwrap();
                    (0..samples)
                        .for_each(|k| _ = black_box(model.solve_again(&mut solved, &sample(k)).unwrap()));
                })
            })
        });
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).nresamples(2000).configure_from_args();
    for benchmarks in [chains, replay, peer, plates, assemblies, bracket] {
        benchmarks(&mut criterion);
    }
    criterion.final_summary();
}
