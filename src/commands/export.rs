//! `cellform export`.

use std::path::{Path, PathBuf};

use cellform::exchange::{Error, Fineness, Format, Picture, Product};
use cellform::interactions::Severity;
use cellform::kernel::Bounds;
use cellform::{Evaluation, Report};
use serde_json::json;

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::findings::text::invalidity;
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
}

fn two<T: std::str::FromStr>(text: &str, separator: char) -> Result<[T; 2], String> {
    let parse =
        |(first, second): (&str, &str)| Some([first.trim().parse().ok()?, second.trim().parse().ok()?]);
    text.split_once(separator)
        .and_then(parse)
        .ok_or(format!("expected two numbers with `{separator}` between them"))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Face { .. } | Error::Refused { .. } => Failure::Unexportable(error.to_string()),
            _ => Failure::Usage(error.to_string()),
        }
    }
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let format = arguments.format()?;
    let evaluation = crate::progress::evaluate(&shared.open(&arguments.file)?)?;
    let report = evaluation.check()?;
    let product = Product::of_parts(
        &arguments.file.file_stem().unwrap_or_default().to_string_lossy(),
        evaluation.parts(),
    );
    let product = if arguments.cells { product.by_cell() } else { product };
    let bounds = product.bounds().ok_or(Error::Empty)?;
    let fineness = arguments.fineness(bounds)?;
    let bytes = match format {
        Format::Stl => product.to_stl(fineness)?,
        Format::Glb => product.to_glb(fineness)?,
        Format::Png => product.to_png(&arguments.picture(&evaluation, &report)?)?,
        _ => product.to_step()?.into_bytes(),
    };
    write_beside(&arguments.file, &arguments.output, &bytes)?;

    let mut warnings = Vec::from_iter(invalidity(&evaluation, &report));
    let rounding = 0.5 * f64::from(f32::EPSILON) * bounds.min.abs().max(bounds.max.abs()).max_element();
    if format == Format::Stl && rounding > fineness.chord() {
        warnings.push(format!("this far from the origin, STL rounds coordinates by up to {rounding:.1e} mm; .glb and .step do not"));
    }
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    let output = arguments.output.display().to_string();
    if shared.json {
        print_json(&json!({
            "output": output,
            "format": format.extension(),
            "bytes": bytes.len(),
            "chord": is_mesh(format).then_some(fineness.chord()),
            "valid": report.is_valid(),
            "warnings": warnings,
        }))?;
    } else {
        print(|out| writeln!(out, "Wrote {output} ({}).", count(bytes.len(), "byte")))?;
    }
    Ok(Verdict::Fine)
}

fn is_mesh(format: Format) -> bool {
    matches!(format, Format::Stl | Format::Glb)
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?)
}

impl Arguments {
    /// The format that the output's name asks for, if every option applies to it.
    fn format(&self) -> Result<Format, Failure> {
        let format = format_of(&self.output).ok_or_else(|| {
            let name = self.output.display();
            Failure::Usage(format!(
                "cannot tell the format of {name}: end it in .step, .stp, .stl, .glb or .png"
            ))
        })?;
        let strays = [
            ("--chord", self.chord.is_some() && !is_mesh(format), ".stl and .glb"),
            ("--angle", self.angle.is_some() && !is_mesh(format), ".stl and .glb"),
            ("--size", self.size.is_some() && format != Format::Png, ".png"),
            ("--view", self.view.is_some() && format != Format::Png, ".png"),
        ];
        match strays.into_iter().find(|stray| stray.1) {
            Some((option, _, formats)) => Err(Failure::Usage(format!("{option} is only for {formats}"))),
            None => Ok(format),
        }
    }

    fn fineness(&self, bounds: Bounds) -> Result<Fineness, Error> {
        let fineness =
            self.chord.map_or(Ok(Fineness::for_export(bounds.min.distance(bounds.max))), Fineness::new)?;
        self.angle.map_or(Ok(fineness), |degrees| fineness.with_angle(degrees))
    }

    fn picture<'a>(&self, evaluation: &'a Evaluation, report: &'a Report) -> Result<Picture<'a>, Error> {
        let mut picture = Picture::default();
        if let Some([width, height]) = self.size {
            picture = picture.with_size(width, height)?;
        }
        if let Some([azimuth, elevation]) = self.view {
            picture = picture.with_view(azimuth, elevation)?;
        }
        let grave = report.findings().filter(|finding| finding.severity() != Severity::Note);
        for (model, faces) in grave.filter_map(|finding| finding.faces(evaluation)) {
            picture = picture.with_highlight(model, faces);
        }
        Ok(picture)
    }
}
