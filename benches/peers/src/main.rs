//! Times Cellform beside kentron and truck-shapeops, and prints a table of medians.
//!
//!     cargo run --release --manifest-path benches/peers/Cargo.toml
//!
//! kentron's `cells` does the same job. truck-shapeops gives the final solid alone, and only where no
//! faces are flush, so it runs on the plate whose holes overshoot. Solids are built outside the timing.

#[path = "../../solids/mod.rs"]
mod solids;

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::{Duration, Instant};

use cellform_kernel::{CellularModel, Shape, Solid, Vec3};
use kentron::math::{Direction, Frame, Point};
use kentron::primitives::{Cuboid, Cylinder};
use truck_modeling::{Point3, Rad, Vector3, builder};

/// The tolerance that truck's own examples use.
const TRUCK_TOLERANCE: f64 = 0.05;

/// In milliseconds. None if the work fails.
fn median<I, O>(prepare: impl Fn() -> I, work: impl Fn(I) -> Option<O>) -> Option<f64> {
    let (begun, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || begun.elapsed() < Duration::from_secs(1) {
        let (input, start) = (prepare(), Instant::now());
        black_box(work(input)?);
        times.push(start.elapsed());
    }
    times.sort_unstable();
    Some(1000.0 * times[times.len() / 2].as_secs_f64())
}

fn kentron_shapes(solids: &[Solid]) -> (kentron::topology::Model, Vec<kentron::topology::Shape>) {
    let mut model = kentron::topology::Model::new();
    let axis = |vector: Vec3| [Direction::X, Direction::Y, Direction::Z][vector.max_position()];
    let shapes = solids.iter().map(|solid| {
        let (origin, z) = (solid.frame.origin(), axis(solid.frame.z()));
        let origin = Point::new(origin.x, origin.y, origin.z);
        match solid.shape {
            Shape::Block { length, width, height } => Cuboid::new(length, width, height)
                .with_frame(Frame::new(origin, z, Direction::X))
                .build(&mut model),
            Shape::Cylinder { radius, height } => {
                Cylinder::new(radius, height).with_frame(Frame::from_z(origin, z)).build(&mut model)
            }
            _ => unreachable!("the models are blocks and cylinders along the axes"),
        }
    });
    let shapes = shapes.collect::<Result<_, _>>().unwrap();
    (model, shapes)
}

/// An upright block, or the space round an upright cylinder.
fn truck_solid(solid: &Solid) -> truck_modeling::Solid {
    let origin = Point3::from(solid.frame.origin().to_array());
    match solid.shape {
        Shape::Block { length, width, height } => {
            let edge = builder::tsweep(&builder::vertex(origin), Vector3::unit_x() * length);
            builder::tsweep(&builder::tsweep(&edge, Vector3::unit_y() * width), Vector3::unit_z() * height)
        }
        Shape::Cylinder { radius, height } => {
            let start = builder::vertex(origin + Vector3::unit_x() * radius);
            let circle = builder::rsweep(&start, origin, Vector3::unit_z(), Rad(TAU));
            let mut cylinder =
                builder::tsweep(&builder::try_attach_plane(&[circle]).unwrap(), Vector3::unit_z() * height);
            cylinder.not();
            cylinder
        }
        _ => unreachable!("the plate is a block and cylinders"),
    }
}

fn truck_time(solids: &[Solid]) -> Option<f64> {
    let drill = |all: Vec<truck_modeling::Solid>| {
        all[1..]
            .iter()
            .try_fold(all[0].clone(), |part, hole| truck_shapeops::and(&part, hole, TRUCK_TOLERANCE))
    };
    median(|| solids.iter().map(truck_solid).collect(), drill)
}

fn main() {
    println!("| model | Cellform ms | kentron ms | truck-shapeops ms |\n| --- | --- | --- | --- |");
    let models = [
        ("9 overshooting holes", solids::plate(9, 1.0), true),
        ("100 holes", solids::plate(100, 0.0), false),
        ("1,000 holes", solids::plate(1000, 0.0), false),
        ("30 crossing slots", solids::waffle(), false),
        ("12 crossing bores", solids::manifold(), false),
    ];
    for (name, solids, suits_truck) in models {
        let show = |time: Option<f64>| time.map_or("failed".into(), |time| format!("{time:.3}"));
        let ours = show(median(|| (), |()| CellularModel::evaluate(&solids).ok()));
        let kentron = show(median(
            || kentron_shapes(&solids),
            |(mut model, shapes)| kentron::boolean::cells(&mut model, &shapes).ok(),
        ));
        let truck = if suits_truck { show(truck_time(&solids)) } else { "not run".into() };
        println!("| {name} | {ours} | {kentron} | {truck} |");
    }
}
