//! `cellform export`.

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use cellform::exchange::{Export, Format, Product, Section};
use cellform::interactions::{Advice, Explanation};
use serde_json::json;

use super::space::plain_minus;
use super::{Shared, Verdict};
use crate::destination::{Destination, is_dash};
use crate::failure::Failure;
use crate::output::{count, note, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
    /// The file to write: .step (or .stp), .stl, .3mf, .glb, .png, .dxf or .svg. `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format, as its extension [default: that of OUT, or step for `-`]
    #[arg(long, value_name = "EXTENSION", value_parser = format)]
    format: Option<Format>,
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
    /// Cut a picture or a drawing across x, y or z, at a coordinate or through the middle [default for a drawing: z]
    #[arg(long, value_name = "AXIS[=MM]", value_parser = |text: &str| plain_minus(text).parse::<Section>())]
    section: Option<Section>,
}

fn format(text: &str) -> Result<Format, &'static str> {
    Format::from_extension(text.trim_start_matches('.'))
        .ok_or("expected step, stl, 3mf, glb, png, dxf or svg")
}

fn two<T: std::str::FromStr>(text: &str, separator: char) -> Result<[T; 2], String> {
    let parse =
        |(first, second): (&str, &str)| Some([first.trim().parse().ok()?, second.trim().parse().ok()?]);
    plain_minus(text)
        .split_once(separator)
        .and_then(parse)
        .ok_or(format!("expected two numbers with `{separator}` between them"))
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let named =
        if is_dash(&arguments.output) { Ok(Format::Step) } else { Format::of_path(&arguments.output) };
    let mut settings = Export::new(arguments.format.map_or(named.clone(), Ok)?);
    (settings.chord, settings.angle) = (arguments.chord, arguments.angle);
    (settings.size, settings.view, settings.section) = (arguments.size, arguments.view, arguments.section);
    settings.validate().map_err(|stray| Failure::Usage(format!("--{stray}")))?;
    let model = shared.open(&arguments.file)?;
    let extensions = if named == Ok(settings.format) { vec![] } else { vec![settings.format.extension()] };
    let destination = Destination::for_file(&arguments.output, &extensions, model.files(), shared.json)?;
    let is_text = matches!(settings.format, Format::Step | Format::Dxf | Format::Svg);
    if destination.is_standard() && !is_text && stdout().is_terminal() {
        return Err(Failure::Usage("this format is not text: send it to a file or a pipe".into()));
    }
    let evaluation = crate::progress::evaluate(&model)?;
    let report = evaluation.check()?;
    let name = arguments.file.file_stem().unwrap_or_default().to_string_lossy();
    let product = Product::of_parts(&name, evaluation.parts());
    let product = if arguments.cells { product.by_cell() } else { product };
    let checked = Explanation::new(&model, &evaluation, &report, Advice::First(0));
    let exported = cellform::export(&product, &checked, &settings)?;
    destination.write(&exported.bytes)?;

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
    } else if !destination.is_standard() {
        print(|out| writeln!(out, "Wrote {output} ({}).", count(exported.bytes.len(), "byte")))?;
    }
    Ok(Verdict::Fine)
}
