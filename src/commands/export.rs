//! `cellform export`.

use std::path::PathBuf;

use cellform::exchange::{Export, Format, Product, Section};
use cellform::interactions::{Advice, Explanation};
use serde_json::json;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{count, note, print, print_json, write_beside};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// The file to write: .step (or .stp), .stl, .glb or .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write each cell as a named solid, in place of the material
    #[arg(long)]
    cells: bool,
    /// How far a mesh may be from the true surface [default: 1/10000 of the model's diagonal]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    chord: Option<f64>,
    /// The greatest angle between the points of a circle in a mesh [default: 15]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    angle: Option<f64>,
    /// The size of a picture in pixels [default: 1200x800]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = |text: &str| two::<u32>(text, 'x'))]
    size: Option<[u32; 2]>,
    /// Where a picture is seen from, in degrees from +x and above the xy plane [default: -60,30]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = |text: &str| two::<f64>(text, ','))]
    view: Option<[f64; 2]>,
    /// Cut a picture open across x, y or z, at a coordinate or through the middle
    #[arg(long, value_name = "AXIS[=MM]")]
    section: Option<Section>,
}

fn two<T: std::str::FromStr>(text: &str, separator: char) -> Result<[T; 2], String> {
    let parse =
        |(first, second): (&str, &str)| Some([first.trim().parse().ok()?, second.trim().parse().ok()?]);
    text.split_once(separator)
        .and_then(parse)
        .ok_or(format!("expected two numbers with `{separator}` between them"))
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let mut settings = Export::new(Format::of_path(&arguments.output)?);
    (settings.chord, settings.angle) = (arguments.chord, arguments.angle);
    (settings.size, settings.view, settings.section) = (arguments.size, arguments.view, arguments.section);
    settings.validate().map_err(|stray| Failure::Usage(format!("--{stray}")))?;
    let model = shared.open(&arguments.file)?;
    let evaluation = crate::progress::evaluate(&model)?;
    let report = evaluation.check()?;
    let name = arguments.file.file_stem().unwrap_or_default().to_string_lossy();
    let product = Product::of_parts(&name, evaluation.parts());
    let product = if arguments.cells { product.by_cell() } else { product };
    let checked = Explanation::new(&model, &evaluation, &report, Advice::First(0));
    let exported = cellform::export(&product, &checked, &settings)?;
    write_beside(&arguments.file, &arguments.output, &exported.bytes)?;

    exported.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    let output = arguments.output.display().to_string();
    if shared.json {
        print_json(&json!({
            "output": output,
            "format": settings.format.extension(),
            "bytes": exported.bytes.len(),
            "chord": exported.chord,
            "valid": report.is_valid(),
            "warnings": exported.warnings,
        }))?;
    } else {
        print(|out| writeln!(out, "Wrote {output} ({}).", count(exported.bytes.len(), "byte")))?;
    }
    Ok(Verdict::Fine)
}
