//! What must agree between evaluations.

use std::collections::BTreeMap;

use cellform_kernel::{CellularModel, Error, OwnerId, RESOLUTION, Solid, Vec3};
use fastrand::Rng;

use crate::Model;
use crate::detail::{has_detail_below, resolutions};
use crate::draw::{direction, random_motion};

/// The error allowed in a volume or an area, as a share of the model's.
pub const RELATIVE_ERROR: f64 = 1e-9;

/// Points to classify: this many anywhere, and as many beside edges.
const POINTS: usize = 12;

/// How a trial failed.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The kernel certified a result that disagrees with another, or with a closed form.
    Wrong(String),
    /// The kernel refused a form of the model.
    Refused(String),
    /// The kernel panicked.
    Panic,
}

/// What a trial took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// How many evaluations it made.
    pub evaluations: u64,
    /// How many of those needed a retry.
    pub retried: u64,
    /// How many neighbourhoods were retried, in all of them.
    pub retries: u64,
    /// Whether two forms differed in their cells, but not in volume, over a detail that is above
    /// the resolution in one and below it in the other.
    pub fine_detail: bool,
}

impl Tally {
    pub(crate) fn evaluate(&mut self, model: &Model, form: &str) -> Result<CellularModel, Failure> {
        self.evaluate_solids(&model.solids(), form)
    }

    pub(crate) fn evaluate_solids(&mut self, solids: &[Solid], form: &str) -> Result<CellularModel, Failure> {
        let result = CellularModel::evaluate(solids).map_err(|error| match error {
            Error::Uncertified { .. } => Failure::Refused(format!("{form}: {error}")),
            _ => Failure::Wrong(format!("{form}: {error}")),
        })?;
        self.count(&result);
        Ok(result)
    }

    pub(crate) fn count(&mut self, result: &CellularModel) {
        self.evaluations += 1;
        self.retried += u64::from(!result.retries().is_empty());
        self.retries += result.retries().len() as u64;
    }
}

/// The volumes of the cells in increasing order, by the names of their owners.
pub type Regions = BTreeMap<Vec<String>, Vec<f64>>;

pub fn regions(model: &Model, result: &CellularModel, scale: f64) -> Regions {
    regions_by(result, |owner| model.features[owner.index()].name.clone(), scale)
}

pub fn regions_by(result: &CellularModel, name: impl Fn(&OwnerId) -> String, scale: f64) -> Regions {
    let mut regions = Regions::new();
    for cell in result.cells().filter(|cell| !cell.is_outside()) {
        let mut names: Vec<String> = cell.owners().iter().map(&name).collect();
        names.sort();
        regions.entry(names).or_default().push(cell.volume() / scale.powi(3));
    }
    regions.values_mut().for_each(|volumes| volumes.sort_by(f64::total_cmp));
    regions
}

pub fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Failure::Wrong(complaint())) }
}

pub fn same_regions(expected: &Regions, found: &Regions, form: &str) -> Result<(), Failure> {
    let slack = RELATIVE_ERROR * expected.values().flatten().sum::<f64>();
    expected.keys().chain(found.keys()).try_for_each(|owners| {
        let [a, b] = [expected, found].map(|regions| regions.get(owners).map_or(&[][..], Vec::as_slice));
        let is_same = a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= slack);
        require(is_same, || format!("{form}: the cells of {owners:?} are {b:?}, not {a:?}"))
    })
}

/// Each set of owners has the same volume, give or take `slack`, in however many cells.
fn same_totals(expected: &Regions, found: &Regions, slack: f64, form: &str) -> Result<(), Failure> {
    let slack = slack + RELATIVE_ERROR * expected.values().flatten().sum::<f64>();
    // Enclosed space without an owner can open to the outside through any gap.
    expected.keys().chain(found.keys()).filter(|owners| !owners.is_empty()).try_for_each(|owners| {
        let [a, b] = [expected, found].map(|regions| regions.get(owners).into_iter().flatten().sum::<f64>());
        require((a - b).abs() <= slack, || format!("{form}: the volume of {owners:?} jumps from {a} to {b}"))
    })
}

/// Of any one solid.
fn largest_area(model: &CellularModel) -> f64 {
    let area_of = |index| model.faces_of(OwnerId::new(index)).map(|(face, _)| face.area()).sum();
    (0..model.solids().len()).map(area_of).fold(0.0, f64::max)
}

/// The same cells after a rigid motion, at other scales, and in another order.
pub fn invariance(model: &Model, rng: &mut Rng, tally: &mut Tally) -> Result<(), Failure> {
    let result = tally.evaluate(model, "as given")?;
    let expected = regions(model, &result, 1.0);
    let mut shuffled = model.moved(&random_motion(rng));
    rng.shuffle(&mut shuffled.features);
    let forms = [
        ("moved", model.moved(&random_motion(rng)), 1.0),
        ("x 0.01", model.scaled(0.01), 0.01),
        ("x 1000", model.scaled(1000.0), 1000.0),
        ("reordered", shuffled, 1.0),
    ];
    for (form, other, scale) in forms {
        let other_result = tally.evaluate(&other, form)?;
        let found = regions(&other, &other_result, scale);
        let comparison = same_regions(&expected, &found, form).and_then(|()| {
            let [a, b] = [(&result, 1.0), (&other_result, scale)].map(|(result, scale)| {
                (result.area() / (scale * scale), result.lumps().len(), result.voids().len())
            });
            let is_same = (a.0 - b.0).abs() <= RELATIVE_ERROR * a.0 && (a.1, a.2) == (b.1, b.2);
            require(is_same || form == "reordered", || {
                format!("{form}: area, lumps and voids are {b:?}, not {a:?}")
            })
        });
        // The resolution does not scale, so a real detail can be above it in one form and below in the other.
        let both = [(&result, 1.0), (&other_result, scale)];
        let mut ranges =
            [[0, 1], [1, 0]].into_iter().map(|order| order.map(|k| both[k])).map(|[finer, coarser]| {
                (finer, resolutions(finer.0)[0] / finer.1, resolutions(coarser.0)[1] / coarser.1)
            });
        if comparison.is_err()
            && let Some((.., coarse)) = ranges.find(|&((finer, scale), fine, coarse)| {
                fine < coarse && has_detail_below(finer, coarse * scale)
            })
        {
            same_totals(&expected, &found, coarse * largest_area(&result), form)?;
            tally.fine_detail = true;
        } else {
            comparison?;
        }
    }
    classify_points(&result, result.solids(), rng)?;
    extents_agree(&result, direction(rng))?;
    Ok(())
}

/// Each solid's faces reach as far along a direction as its closed form says.
fn extents_agree(result: &CellularModel, direction: Vec3) -> Result<(), Failure> {
    result.solids().iter().enumerate().try_for_each(|(index, solid)| {
        let extents = result.faces_of(OwnerId::new(index)).map(|(face, _)| face.extent(direction));
        let found = extents.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let expected = solid.extent(direction).ok();
        let is_close =
            |(a, b): ([f64; 2], [f64; 2])| (0..2).all(|k| (a[k] - b[k]).abs() <= 8.0 * result.resolution());
        require(found.zip(expected).is_some_and(is_close), || {
            format!("along {direction}, solid {index} reaches {found:?}, not {expected:?}")
        })
    })
}

/// No set of owners gains or loses more volume than the moved faces can sweep.
pub fn continuity(
    model: &Model,
    origin: &Model,
    distance: f64,
    rng: &mut Rng,
    tally: &mut Tally,
) -> Result<(), Failure> {
    let result = tally.evaluate(model, "as given")?;
    let before = tally.evaluate(origin, "before the nudge")?;
    let (expected, found) = (regions(origin, &before, 1.0), regions(model, &result, 1.0));
    // A retry at a coarser resolution lets faces move by that much more.
    let coarsening = resolutions(&result)[1].max(resolutions(&before)[1]) - RESOLUTION;
    let slack = (distance + coarsening) * largest_area(&before).max(largest_area(&result));
    same_totals(&expected, &found, slack, "nudged")?;
    classify_points(&result, result.solids(), rng)?;
    Ok(())
}

/// The owners of the cell at a point are the solids whose closed forms contain it.
pub fn classify_points(result: &CellularModel, solids: &[Solid], rng: &mut Rng) -> Result<(), Failure> {
    let edges: Vec<_> = result.edges().collect();
    for index in 0..2 * POINTS {
        let point = if index < POINTS || edges.is_empty() {
            Vec3::new(rng.f64(), rng.f64(), rng.f64()) * 30.0 - 5.0
        } else {
            let edge = edges[rng.usize(..edges.len())];
            let [start, end] = edge.range();
            edge.point_at(start + (end - start) * rng.f64()) + direction(rng) * 0.05
        };
        let owners_at = |point: Vec3| -> Vec<OwnerId> {
            let is_inside = |entry: &(usize, &Solid)| entry.1.contains(point) == Ok(true);
            solids.iter().enumerate().filter(is_inside).map(|entry| OwnerId::new(entry.0)).collect()
        };
        let expected = owners_at(point);
        let steps = Vec3::AXES
            .into_iter()
            .flat_map(|axis| [axis, -axis])
            .map(|step| step * 8.0 * result.resolution());
        if steps.into_iter().all(|step| owners_at(point + step) == expected) {
            let found = result.cell_at(point).map(|cell| cell.owners());
            require(found == Some(&expected), || format!("{point} is in {found:?}, not in {expected:?}"))?;
        }
    }
    Ok(())
}
