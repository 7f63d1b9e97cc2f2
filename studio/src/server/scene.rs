//! What the viewport draws, for the page.

use std::collections::{BTreeSet, HashMap};

use cellform_exchange::{Fineness, Mesh};
use cellform_features::{Feature, Handle, Part};
use cellform_interactions::{Evaluation, Finding, Report, Severity};
use cellform_kernel::{Bounds, Cell, CellId, CellularModel, FaceSource, Nature, OwnerId, Side, Vec3};
use cellform_sampling::Stretch;
use serde_json::{Value, json};

use super::wire::Wire;
use crate::grip::slider_rate;
use crate::naming::Named;
use crate::overlay::{Repeat, bounds};
use crate::{Error, Track};

/// In the cell view, each further owner lifts a cell by this share of the model's diagonal.
const LIFT: f64 = 0.16;
/// And the cells move away from the middle by this share of their distance from it.
const SPREAD: f64 = 0.4;

pub fn nature(nature: Nature) -> &'static str {
    if nature == Nature::Add { "add" } else { "remove" }
}

fn tone(feature: Feature) -> f32 {
    match feature.nature() {
        _ if feature.is_base() => 0.0,
        Nature::Add => 1.0,
        _ => 2.0,
    }
}

/// The colour that a STEP file gives a face, as a tone below zero: -1 - 0xrrggbb, which single precision holds.
fn imported_tone(feature: Feature, FaceSource { owner, face, .. }: FaceSource) -> Option<f32> {
    let solid = owner.index().checked_sub(feature.owners().next()?.index())?;
    let record = feature.class().imported_parts().nth(solid).filter(|_| feature.nature() == Nature::Add)?;
    let colour = record.faces.get(face)?.colour.or(record.colour)?;
    Some(-1.0 - colour.iter().fold(0.0, |code, share| code * 256.0 + (share.clamp(0.0, 1.0) * 255.0).round()))
}

/// The material of some solids of a part, with the feature and face that each piece shows. `owner` says
/// which of the part's solids each is.
pub fn material(
    (part, cells): (Part, &CellularModel),
    owner: impl Fn(OwnerId) -> OwnerId,
    fineness: Fineness,
    wire: &mut Wire,
) -> Result<Value, Error> {
    let mesh = Mesh::of_part(cells, fineness)?;
    let mut sources: Vec<FaceSource> = mesh.faces.iter().map(|face| face.source).collect();
    sources.iter_mut().for_each(|source| source.owner = owner(source.owner));
    let faces: Option<Vec<Named>> = sources.iter().map(|&source| Named::of(part, source)).collect();
    let faces = faces.ok_or_else(|| Error::request("a face has no name"))?;
    let tone = |index: usize| {
        imported_tone(faces[index].feature(), sources[index]).unwrap_or_else(|| tone(faces[index].feature()))
    };
    Ok(json!({
        "name": part.name(),
        "mesh": wire.mesh(&mesh, tone),
        "features": faces.iter().map(|face| face.feature().name()).collect::<Vec<_>>(),
        "faces": faces.iter().map(|face| face.own_name()).collect::<Vec<_>>(),
    }))
}

/// The material of each part.
pub fn solids(evaluation: &Evaluation, fineness: Fineness, wire: &mut Wire) -> Result<Value, Error> {
    let parts = evaluation.parts().map(|part| material(part, |owner| owner, fineness, wire));
    let parts: Vec<Value> = parts.collect::<Result<_, _>>()?;
    let Bounds { min, max } = bounds(evaluation.solved());
    Ok(json!({ "parts": parts, "bounds": [min.to_array(), max.to_array()] }))
}

/// The cells that an error or a warning is about: those that it names, or else those at its faces that one of
/// its features holds. The bulk of the base is at nearly every face, and is left out.
fn offending(
    finding: Finding,
    evaluation: &Evaluation,
    (part, model): (Part, &CellularModel),
) -> Vec<CellId> {
    let own = finding.faces(evaluation).filter(|(cells, _)| std::ptr::eq(*cells, model));
    let Some((_, faces)) = own.filter(|_| finding.severity() != Severity::Note) else { return Vec::new() };
    if let Finding::Interaction(found) = finding
        && !found.cells.is_empty()
    {
        return found.cells.clone();
    }
    let names = finding.features();
    let is_involved = |feature: Feature| !feature.is_base() && names.contains(&feature.name());
    let faces = faces.into_iter().filter_map(|id| model.face(id));
    let beside = faces.flat_map(|face| [Side::Back, Side::Front].map(|side| face.cell(side)));
    let involved =
        |cell: &Cell| cell.owners().iter().filter(|&&owner| is_involved(part.feature_of(owner))).count();
    // Where features overlap, the cell that they share is the cause.
    let beside: Vec<Cell> = beside.collect();
    let most = beside.iter().map(involved).max().unwrap_or(0).max(1);
    beside.into_iter().filter(|cell| involved(cell) == most).map(Cell::id).collect()
}

/// Every cell that has an owner, with the way that it moves when the model is pulled apart.
pub fn cells(
    evaluation: &Evaluation,
    report: &Report,
    fineness: Fineness,
    wire: &mut Wire,
) -> Result<Value, Error> {
    let Bounds { min, max } = bounds(evaluation.solved());
    let (middle, mut all) = (min.midpoint(max), Vec::new());
    for (part, model) in evaluation.parts() {
        let mut findings: HashMap<CellId, BTreeSet<usize>> = HashMap::new();
        for (place, finding) in report.findings().enumerate() {
            for cell in offending(finding, evaluation, (part, model)) {
                findings.entry(cell).or_default().insert(place);
            }
        }
        for cell in model.cells() {
            let mut owners: Vec<Feature> =
                cell.owners().iter().map(|&owner| part.feature_of(owner)).collect();
            owners.dedup_by_key(|feature| feature.id());
            let Some(&last) = owners.last() else { continue };
            all.push(json!({
                "mesh": wire.mesh(&Mesh::of_cells(model, [cell.id()], fineness)?, |_| tone(last)),
                "owners": owners.iter().map(|o| json!({ "name": o.name(), "nature": nature(o.nature()) })).collect::<Vec<_>>(),
                "part": part.name(),
                "findings": findings.remove(&cell.id()).unwrap_or_default(),
                "material": cell.is_material(),
                "volume": cell.volume(),
                "shift": shift(cell, &owners, middle, min.distance(max)).to_array(),
            }));
        }
    }
    Ok(all.into())
}

/// Spreading alone would leave a cell inside the one around it, so each is also drawn out the way that its
/// first owner after the base went in.
fn shift(cell: Cell, owners: &[Feature], middle: Vec3, diagonal: f64) -> Vec3 {
    let features: Vec<_> = owners.iter().filter(|owner| !owner.is_base()).collect();
    let Bounds { min, max } = cell.bounds();
    let away = min.midpoint(max) - middle;
    let Some(out) = features.first().map(|first| first.frame().z()) else { return away * SPREAD };
    let clear = (max - min).dot(out.abs()).min(diagonal * LIFT) / 2.0;
    away * SPREAD + out * (clear + diagonal * LIFT * (features.len() as f64).sqrt())
}

pub fn ghost(Repeat { ghost, copies }: &Repeat, wire: &mut Wire) -> Value {
    let motions: Vec<_> = copies.iter().map(|(_, motion)| *motion).collect();
    json!({
        "feature": ghost.feature,
        "nature": nature(ghost.nature),
        "changed": ghost.is_changed,
        "removed": ghost.is_removed,
        "faces": &ghost.faces[..],
        "copies": copies.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
        "mesh": wire.repeated(&ghost.mesh, &motions),
    })
}

/// The same for a handle wherever it has moved.
pub fn handle_key(handle: &Handle) -> String {
    handle.drives.iter().map(|drive| drive.name.as_str()).collect::<Vec<_>>().join(" ")
}

pub fn handle(handle: &Handle) -> Value {
    let drives = handle.drives.iter().map(|drive| {
        json!({ "name": drive.name, "value": drive.value, "direction": drive.direction.to_array(), "rate": slider_rate(drive.value) })
    });
    json!({
        "key": handle_key(handle),
        "name": handle.name,
        "kind": handle.kind.name(),
        "at": handle.at.to_array(),
        "center": handle.center.to_array(),
        "drives": drives.collect::<Vec<_>>(),
    })
}

pub fn track(track: &Track) -> Value {
    let drive = track.drive();
    let stretch = |stretch: &Stretch| {
        json!({
            "from": stretch.from,
            "to": stretch.to,
            "status": stretch.status.name(),
            "path": track.path(stretch).iter().map(Vec3::to_array).collect::<Vec<_>>(),
        })
    };
    json!({ "name": drive.name, "stretches": track.stretches().iter().map(stretch).collect::<Vec<_>>() })
}
