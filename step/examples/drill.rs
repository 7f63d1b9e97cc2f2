//! Drills a STEP file, and prints the median seconds of the evaluation and the volume that is left.
//!
//! The arguments are the file, the radius, the height, the drill's start and its axis.

use std::error::Error;
use std::time::Instant;

use cellform_kernel::{CellularModel, Frame, Nature, Shape, Solid, Vec3};

const RUNS: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("no file is named")?;
    let numbers: Vec<f64> = std::env::args().skip(2).map(|text| text.parse()).collect::<Result<_, _>>()?;
    let [radius, height, x, y, z, i, j, k] = numbers[..] else {
        return Err("eight numbers are needed".into());
    };
    let axis = Vec3::new(i, j, k);
    let frame = Frame::new(Vec3::new(x, y, z), axis, axis.normalize().any_orthonormal_vector())?;
    let mut solids = cellform_step::read(&std::fs::read(path)?)?.solids(Nature::Add);
    solids.push(Solid::new(Shape::Cylinder { radius, height }, frame, Nature::Remove));
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let volume = CellularModel::evaluate(&solids)?.volume();
        runs.push((start.elapsed(), volume));
    }
    runs.sort_by_key(|run| run.0);
    println!("{:.6}\t{}", runs[RUNS / 2].0.as_secs_f64(), runs[RUNS / 2].1);
    Ok(())
}
