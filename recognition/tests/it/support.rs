use std::path::PathBuf;

use cellform_exchange::Product;
use cellform_features::Model;
use cellform_interactions::Evaluation;
use cellform_kernel::{CellularModel, Nature};
use cellform_recognition::{Options, Recognition, recognize};
use tempfile::TempDir;

pub const BLOCK: &str = "name = 'base'; class = 'block'; length = 103.7; width = 61.3; height = 29.9";

/// Keys that put the first feature in no special pose.
pub const TILT: &str = "at = [11.3, -7.9, 40.1]; axis = [0.31, -0.52, 0.8]; angle = 23.7";

/// A model of features, each given by its keys with `;` between them.
pub fn model(features: &[&str]) -> Model {
    let entries = features.iter().map(|keys| format!("[[feature]]\n{}\n", keys.replace("; ", "\n")));
    let text = format!("format = 1\n{}", entries.collect::<String>());
    Model::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn at(x: f64, y: f64) -> String {
    format!(
        "position = [{{ from = 'base.left', distance = {x} }}, {{ from = 'base.front', distance = {y} }}]"
    )
}

pub fn cells(model: &Model) -> CellularModel {
    model.solve().unwrap().parts().next().unwrap().evaluate().unwrap()
}

pub fn is_valid(model: &Model) -> bool {
    Evaluation::new(model.solve().unwrap()).unwrap().check().unwrap().is_valid()
}

pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * expected.abs().max(1.0), "{found} is not {expected}");
}

/// A STEP file in a folder of its own. Its faces are named after no feature.
pub struct Exported {
    pub folder: TempDir,
    pub file: PathBuf,
}

impl Exported {
    pub fn of_text(text: &str) -> Exported {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("part.step");
        std::fs::write(&file, text).unwrap();
        Exported { folder, file }
    }

    pub fn of(model: &Model) -> Exported {
        Exported::of_text(&Product::part("part", &cells(model)).to_step().unwrap())
    }

    pub fn recognize(&self) -> Recognition {
        recognize(&self.file, &Options::default()).unwrap()
    }
}

/// Holds a result against the model that the file came from, which recognition never saw.
pub fn assert_same_solid(original: &Model, found: &Model) {
    let [before, after] = [original, found].map(cells);
    assert_close(after.volume(), before.volume());
    assert_close(after.area(), before.area());
    let solids = [before.solids(), after.solids()].concat();
    for cell in CellularModel::evaluate(&solids).unwrap().cells() {
        let is_material = |is_first: bool| {
            let last =
                cell.owners().iter().rfind(|owner| (owner.index() < before.solids().len()) == is_first);
            last.is_some_and(|owner| solids[owner.index()].nature == Nature::Add)
        };
        assert_eq!(is_material(true), is_material(false), "{}", found.text());
    }
}

/// Exports and recognises a model, which must come back whole and valid.
pub fn rebuilt(original: &Model) -> Recognition {
    let found = Exported::of(original).recognize();
    let texts = format!("{}\n{}", original.text(), found.model().text());
    assert_eq!(found.remainder().faces, 0, "{texts}");
    assert!(found.is_valid() && is_valid(found.model()), "{texts}");
    assert_same_solid(original, found.model());
    found
}

pub fn classes(found: &Recognition) -> Vec<&str> {
    found.features().iter().map(|feature| &feature.class[..]).collect()
}
