//! Reads STEP files, and prints for each the seconds that it took and its volume or its refusal.

use std::time::Instant;

fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        let start = Instant::now();
        let result = cellform_step::read(&std::fs::read(&path)?);
        let answer = result.map_or_else(|error| error.to_string(), |assembly| assembly.volume().to_string());
        println!("{:.6}\t{path}\t{answer}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
