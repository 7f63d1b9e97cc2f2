//! Times the meshes that an editor needs, and each file format.
//!
//!     cargo bench -p cellform-exchange -- MODEL..

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use cellform_exchange::{Fineness, Mesh, Product};
use cellform_features::Model;
use cellform_kernel::OwnerId;

const BUDGET: Duration = Duration::from_secs(1);

fn time<T>(
    label: &str,
    work: impl Fn() -> Result<T, cellform_exchange::Error>,
) -> Result<(), Box<dyn Error>> {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.is_empty() || start.elapsed() < BUDGET {
        let before = Instant::now();
        black_box(work()?);
        times.push(before.elapsed());
    }
    times.sort_unstable();
    println!("  {label:16} median {:10.3?}, least {:10.3?}", times[times.len() / 2], times[0]);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut files: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if files.is_empty() {
        files.push(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/bracket.toml").into());
    }
    for file in files {
        let solved = Model::open(&file)?.solve()?;
        let model = solved.parts().next().ok_or("the model has no part")?.evaluate()?;
        let bounds = model.bounds().ok_or("the model has no material")?;
        let [coarse, fine] =
            [Fineness::for_display, Fineness::for_export].map(|of| of(bounds.min.distance(bounds.max)));
        let mesh = Mesh::of_part(&model, coarse)?;
        println!("{file}: {} faces, {} triangles for display", mesh.faces.len(), mesh.triangles.len());
        let (last, product) = (OwnerId::new(model.solids().len() - 1), Product::part("part", &model));
        time("part mesh", || Mesh::of_part(&model, coarse))?;
        time("one feature mesh", || Mesh::of_solids(&model, [last], coarse))?;
        time("STEP", || product.to_step())?;
        time("STL", || product.to_stl(fine))?;
    }
    Ok(())
}
