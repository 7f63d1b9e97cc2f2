//! Prints the median seconds that each model takes from its numbers to its certified cells, operations included.
//!
//!     cargo run --release -p cellform-features --example time_models -- FILE...

use std::error::Error;
use std::time::Instant;

use cellform_features::Model;

const RUNS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    for file in std::env::args().skip(1) {
        let mut times = Vec::new();
        for _ in 0..RUNS {
            // A model keeps its own solution, so each run needs a new one.
            let model = Model::open(&file)?;
            let start = Instant::now();
            for part in model.solve()?.parts() {
                std::hint::black_box(part.evaluate()?);
            }
            times.push(start.elapsed().as_secs_f64());
        }
        times.sort_by(f64::total_cmp);
        println!("{}", times[RUNS / 2]);
    }
    Ok(())
}
