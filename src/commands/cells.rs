//! `cellform cells`.

use std::path::PathBuf;

use cellform::features::Part;
use cellform::kernel::{Cell, CellularModel, OwnerId};
use serde_json::{Value, json};

use super::{Shared, Verdict};
use crate::failure::Failure;
use crate::output::{count, print};

/// Listing this many is worth a second thread.
const MANY_CELLS: usize = 5000;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model
    file: PathBuf,
}

pub fn run(arguments: &Arguments, shared: &Shared) -> Result<Verdict, Failure> {
    let evaluation = crate::progress::evaluate(&shared.open(&arguments.file)?)?;
    let models = || evaluation.parts().map(|(_, model)| model);
    let totals = || {
        // Adding zero turns the -0 of an empty sum into 0.
        let sums = [CellularModel::volume, CellularModel::area].map(|of| models().map(of).sum::<f64>() + 0.0);
        (sums, [CellularModel::lumps, CellularModel::voids].map(|of| models().flat_map(of).count()))
    };
    let list = || Vec::from_iter(evaluation.parts().flat_map(|(part, model)| owned_cells(part, model)));
    let is_large = models().any(|model| model.cells().nth(MANY_CELLS).is_some());
    let (([volume, area], [lumps, voids]), cells) =
        if is_large { rayon::join(totals, list) } else { (totals(), list()) };
    if shared.json {
        let retries = evaluation.retries().map(|(part, retry, cause)| {
            let (features, near) = (names(&names_by_owner(part), retry.owners()), retry.near().to_array());
            json!({ "features": features, "resolution": retry.resolution(), "near": near, "cause": cause })
        });
        let retries: Value = retries.collect();
        // A tree of values would take longer to build than the cells did.
        print(|out| {
            let [volume, area] = [volume, area].map(Value::from);
            write!(out, r#"{{"volume":{volume},"area":{area},"lumps":{lumps},"voids":{voids},"cells":["#)?;
            let mut text = Vec::new();
            for (place, (owners, cell)) in cells.iter().enumerate() {
                text.clear();
                serde_json::to_writer(&mut text, owners)?;
                write!(out, r#"{}{{"owners":"#, if place == 0 { "" } else { "," })?;
                out.write_all(&text)?;
                write!(
                    out,
                    r#","material":{},"volume":{}}}"#,
                    cell.is_material(),
                    Value::from(cell.volume())
                )?;
            }
            writeln!(out, r#"],"retries":{retries}}}"#)
        })?;
    } else {
        print(|out| {
            writeln!(out, "{:>18}  {:8}  owners", "volume", "nature")?;
            for (owners, cell) in &cells {
                let nature = if cell.is_material() { "material" } else { "empty" };
                writeln!(out, "{:18.6}  {nature:8}  {}", cell.volume(), owners.join(", "))?;
            }
            let counts = [count(cells.len(), "cell"), count(lumps, "lump"), count(voids, "void")].join(", ");
            writeln!(
                out,
                "\n{counts}. The material has a volume of {volume:.6} mm³ and an area of {area:.6} mm²."
            )?;
            evaluation.retries().try_for_each(|(part, retry, cause)| {
                let (features, length) =
                    (names(&names_by_owner(part), retry.owners()).join(", "), retry.resolution());
                let cause = cause.map_or_else(String::new, |cause| format!(": {cause}"));
                writeln!(out, "Retried {features} at a resolution of {length:.1e} mm{cause}.")
            })
        })?;
    }
    Ok(Verdict::Fine)
}

/// The cells that have owners, with their names, in precedence order.
fn owned_cells<'a>(
    part: Part<'a>,
    model: &'a CellularModel,
) -> impl Iterator<Item = (Vec<&'a str>, Cell<'a>)> {
    let mut cells: Vec<_> = model.cells().map(|cell| (cell.owners(), cell.volume(), cell)).collect();
    cells.retain(|(owners, ..)| !owners.is_empty());
    cells.sort_by(|a, b| a.0.cmp(b.0).then(b.1.total_cmp(&a.1)));
    let all = names_by_owner(part);
    cells.into_iter().map(move |(owners, _, cell)| (names(&all, owners), cell))
}

fn names_by_owner(part: Part<'_>) -> Vec<&str> {
    (0..part.solids().len()).map(|owner| part.feature_of(OwnerId::new(owner)).name()).collect()
}

fn names<'a>(all: &[&'a str], owners: &[OwnerId]) -> Vec<&'a str> {
    let mut names: Vec<&str> = owners.iter().map(|owner| all[owner.index()]).collect();
    // A feature of several shapes is several owners.
    names.dedup();
    names
}
