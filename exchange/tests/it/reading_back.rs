//! Exported files and chosen cells, as bodies again.

use cellform_exchange::Product;
use cellform_kernel::{Body, CellularModel, Frame, Nature, Shape, Solid};
use cellform_stress::Family;

use crate::common::{bore, cube, evaluate, need, on_free_form_models, on_random_models};

fn has_material_of(model: &CellularModel, solids: &[Solid]) -> Result<(), String> {
    let alone = |solid: &Solid| {
        CellularModel::evaluate(std::slice::from_ref(solid)).map_err(|error| error.to_string())
    };
    let again: Vec<CellularModel> = solids.iter().map(alone).collect::<Result<_, _>>()?;
    let agrees = |of: fn(&CellularModel) -> f64| {
        (again.iter().map(of).sum::<f64>() - of(model)).abs() <= 1e-7 * of(model)
    };
    need(agrees(CellularModel::volume) && agrees(CellularModel::area), "the volume or the area differs")
}

fn reads_back(model: &CellularModel) -> Result<(), String> {
    if model.lumps().is_empty() {
        return Ok(());
    }
    let text = Product::part("part", model).to_step().map_err(|error| error.to_string())?;
    has_material_of(
        model,
        &cellform_step::read(text.as_bytes()).map_err(|error| error.to_string())?.solids(Nature::Add),
    )
}

fn becomes_a_body(model: &CellularModel) -> Result<(), String> {
    if model.lumps().is_empty() {
        return Ok(());
    }
    let body = Body::from_cells(model, model.lumps().concat()).map_err(|error| error.to_string())?;
    has_material_of(model, &[Solid::new(Shape::Body(body), Frame::IDENTITY, Nature::Add)])
}

#[test]
fn degenerate_models_read_back() {
    on_random_models(Family::Degenerate, 200, reads_back);
}

#[test]
fn generic_models_read_back() {
    on_random_models(Family::Generic, 100, reads_back);
}

#[test]
fn the_material_of_any_model_is_a_body() {
    on_random_models(Family::Degenerate, 200, becomes_a_body);
    on_random_models(Family::Generic, 100, becomes_a_body);
}

#[test]
fn any_cells_can_be_written() {
    let model = evaluate(&[cube(), bore([10.0, 10.0, 0.0], 3.0, 20.0)]);
    let empty = model.cells().filter(|cell| !cell.is_material()).map(|cell| cell.id());
    let text = Product::part("core", &model).only(empty).to_step().unwrap();
    let volume = cellform_step::read(text.as_bytes()).unwrap().volume();
    assert!((volume - 180.0 * std::f64::consts::PI).abs() < 1e-9);
}

#[test]
fn free_form_models_read_back() {
    on_free_form_models(12, reads_back);
}
