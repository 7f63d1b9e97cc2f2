//! Holds a sequence of edits against evaluation from scratch.

use std::collections::BTreeMap;

use cellform_kernel::{Bounds, CellularModel, Changes, Loop, OwnerId, Side, Solid};
use fastrand::Rng;

use crate::detail::gap;
use crate::verify::{Failure, RELATIVE_ERROR, Tally, classify_points, regions, require, same_regions};
use crate::{Model, draw};

const EDITS: usize = 6;

/// Every edit gives the model that its solids give, and says all that it changed.
pub fn sequence(model: &Model, rng: &mut Rng, tally: &mut Tally) -> Result<(), Failure> {
    let (mut model, mut edited) = (model.clone(), tally.evaluate(model, "as given")?);
    for step in 1..=EDITS {
        let (before, form) = (edited.clone(), format!("edit {step}"));
        let index = draw::edit(&mut model, rng);
        let scratch = tally.evaluate(&model, &form)?;
        let changes =
            edited.update(&model.solids()).map_err(|error| Failure::Refused(format!("{form}: {error}")))?;
        tally.count(&edited);
        same_regions(&regions(&model, &scratch, 1.0), &regions(&model, &edited, 1.0), &form)?;
        same_faces(&scratch, &edited, &form)?;
        is_reported(&before, &edited, &changes, &form)?;
        if model.features.len() > 1 {
            let differing = [&before, &edited].map(|model| model.solids().get(index));
            keeps_far_ids(&before, &changes, differing.into_iter().flatten(), &form)?;
        }
    }
    classify_points(&edited, edited.solids(), rng)?;
    Ok(())
}

fn is_close(a: f64, b: f64, whole: f64) -> bool {
    a == b || (a - b).abs() <= RELATIVE_ERROR * whole
}

fn same_faces(scratch: &CellularModel, edited: &CellularModel, form: &str) -> Result<(), Failure> {
    let [a, b] = [scratch, edited].map(|model| {
        let uses = model.faces().flat_map(|face| face.loops()).flat_map(Loop::edges).count();
        [model.faces().count(), model.edges().count(), uses, model.vertices().count(), model.lumps().len()]
    });
    require(a == b, || {
        format!("{form}: faces, edges, their uses, vertices and lumps number {b:?}, not {a:?}")
    })?;
    let [a, b] = [scratch, edited].map(|model| {
        let mut areas: BTreeMap<_, Vec<f64>> = BTreeMap::new();
        for owner in (0..model.solids().len()).map(OwnerId::new) {
            model
                .faces_of(owner)
                .for_each(|(face, source)| areas.entry((owner, source.face)).or_default().push(face.area()));
        }
        areas.into_values().flat_map(sorted).collect::<Vec<_>>()
    });
    let whole = a.iter().sum();
    let is_same = a.len() == b.len() && a.iter().zip(&b).all(|(&a, &b)| is_close(a, b, whole));
    require(is_same, || format!("{form}: the faces of the solids differ in area"))
}

fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    values
}

/// What the changes do not list is as it was.
fn is_reported(
    before: &CellularModel,
    after: &CellularModel,
    changes: &Changes,
    form: &str,
) -> Result<(), Failure> {
    let whole = before.faces().map(|face| face.area()).sum();
    let faces_hold = before
        .faces()
        .all(|old| after.face(old.id()).is_some() != changes.removed_faces().contains(&old.id()))
        && after
            .faces()
            .filter(|new| !changes.faces().contains(&new.id()))
            .all(|new| before.face(new.id()).is_some_and(|old| is_close(old.area(), new.area(), whole)));
    let cells_hold = before
        .cells()
        .all(|old| after.cell(old.id()).is_some() != changes.removed_cells().contains(&old.id()))
        && after.cells().filter(|new| !changes.cells().contains(&new.id())).all(|new| {
            before.cell(new.id()).is_some_and(|old| {
                let [a, b] = [old, new].map(|cell| cell.faces().map(|(face, side)| (face.id(), side)));
                old.is_material() == new.is_material() && old.volume() == new.volume() && a.eq(b)
            })
        });
    let surroundings = |model: &CellularModel, owner| -> Vec<_> {
        let sides = |face: cellform_kernel::Face| {
            [Side::Back, Side::Front]
                .map(|side| (face.cell(side).is_material(), face.cell(side).owners().to_vec()))
        };
        model.faces_of(owner).map(|(face, _)| (face.id(), sides(face))).collect()
    };
    let mut others =
        (0..after.solids().len()).map(OwnerId::new).filter(|owner| !changes.owners().contains(owner));
    let owners_hold = before.solids().len() != after.solids().len()
        || others.all(|owner| surroundings(before, owner) == surroundings(after, owner));
    require(faces_hold, || format!("{form}: a face changed and is not listed"))?;
    require(cells_hold, || format!("{form}: a cell changed and is not listed"))?;
    require(owners_hold, || format!("{form}: a solid's surroundings changed and it is not listed"))
}

fn keeps_far_ids<'a>(
    before: &CellularModel,
    changes: &Changes,
    edited: impl Iterator<Item = &'a Solid>,
    form: &str,
) -> Result<(), Failure> {
    let boxes: Vec<Bounds> = edited.filter_map(|solid| solid.bounds().ok()).collect();
    let is_far =
        |bounds: Bounds| boxes.iter().all(|other| gap(&bounds, other) > 1000.0 * before.resolution());
    let faces = changes.removed_faces().iter().filter_map(|&id| before.face(id)).map(|face| face.bounds());
    let cells = changes.removed_cells().iter().filter_map(|&id| before.cell(id)).map(|cell| cell.bounds());
    let lost = faces.chain(cells).find(|&bounds| is_far(bounds));
    require(lost.is_none(), || format!("{form}: what is in {lost:?} lost its id"))
}
