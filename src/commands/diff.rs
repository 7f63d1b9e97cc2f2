//! `cellform diff`.

use std::path::{Path, PathBuf};

use cellform::Difference;
use cellform::exchange::{Error, Format, Names, Picture, Product};
use cellform::kernel::{CellId, FaceSource, Merging, OwnerId};
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::destination::{Destination, is_dash, report};
use crate::failure::Failure;
use crate::output::{count, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier model or STEP file
    before: PathBuf,
    /// The later one
    after: PathBuf,
    /// Also write the added and removed solids as .step, or draw them as .png: added in blue, removed in red
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// Gives all solids one name, and so each product one colour.
struct Alike;

impl Names for Alike {
    fn feature(&self, _: OwnerId) -> String {
        "change".into()
    }

    fn face(&self, source: FaceSource) -> String {
        format!("face{}_{}", source.owner.index(), source.face)
    }
}

/// A connected piece of what was added or removed.
struct Piece {
    volume: f64,
    /// The least and the greatest coordinates.
    corners: [[f64; 3]; 2],
}

/// The largest first.
fn pieces(difference: &Difference, cells: &[CellId]) -> Vec<Piece> {
    let model = &difference.model;
    let piece = |cells: Vec<CellId>| {
        let volume = difference.volume_of(&cells);
        let bounds = Product::part("", model).only(cells).bounds()?;
        Some(Piece { volume, corners: [bounds.min.to_array(), bounds.max.to_array()] })
    };
    let skins = model.skins_of(cells.iter().copied(), Merging::None);
    let mut pieces: Vec<Piece> = skins.into_iter().filter_map(|skin| piece(skin.cells)).collect();
    pieces.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    pieces
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    let format = if is_dash(path) { Some(Format::Step) } else { Format::of_path(path).ok() };
    format.filter(|format| matches!(format, Format::Step | Format::Png)).ok_or_else(|| {
        Failure::Usage(format!("cannot tell the format of {}: end it in .step, .stp or .png", path.display()))
    })
}

fn render(difference: &Difference, format: Format) -> Result<Vec<u8>, Error> {
    let Difference { model, added, removed, kept, .. } = difference;
    let part = |name: &str, cells: &[CellId]| Product::named_part(name, model, Alike).only(cells.to_vec());
    if format == Format::Step {
        let changes = Product::assembly("difference", [part("added", added), part("removed", removed)]);
        return Ok(changes.to_step()?.into_bytes());
    }
    let skins = model.skins_of(removed.iter().copied(), Merging::None);
    let faces = skins.into_iter().flat_map(|skin| skin.faces).flat_map(|face| face.pieces);
    let after = Product::assembly("difference", [part("kept", kept), part("added", added)]);
    after.to_png(&Picture::default().with_highlight(model, faces))
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let format = arguments.output.as_deref().map(format_of).transpose()?;
    let (before, after) = (cellform::Model::open(&arguments.before)?, shared.open(&arguments.after)?);
    let destination =
        |path| Destination::for_file(path, &[], before.files().chain(after.files()), shared.json);
    let destination = arguments.output.as_deref().map(destination).transpose()?;
    let difference = Difference::between(&before.solve()?, &after.solve()?)
        .map_err(|cause| Failure::Uncertified(format!("the two cannot be compared: {cause}")))?;
    let changes = [("added", &difference.added), ("removed", &difference.removed)];
    let is_same = changes.iter().all(|(_, cells)| cells.is_empty());
    if let Some((destination, format)) = destination.zip(format) {
        destination.write(&render(&difference, format)?)?;
    }

    let changes =
        changes.map(|(name, cells)| (name, difference.volume_of(cells), pieces(&difference, cells)));
    let kept = difference.volume_of(&difference.kept);
    if shared.json {
        let piece = |piece: &Piece| json!({ "volume": piece.volume, "min": piece.corners[0], "max": piece.corners[1] });
        let [added, removed] = changes.map(|(_, volume, pieces)| {
            json!({ "volume": volume, "pieces": pieces.iter().map(piece).collect::<Value>() })
        });
        print_json(
            &json!({ "same": is_same, "added": added, "removed": removed, "kept": { "volume": kept } }),
        )?;
    } else {
        report(destination, |out| {
            for (name, volume, pieces) in &changes {
                writeln!(out, "{volume:.6} mm³ {name}, in {}", count(pieces.len(), "piece"))?;
                for Piece { volume, corners: [min, max] } in pieces {
                    writeln!(out, "  {volume:.6} mm³ from {min:.3?} to {max:.3?}")?;
                }
            }
            writeln!(out, "{kept:.6} mm³ kept")
        })?;
    }
    Ok(Verdict::Fine)
}
