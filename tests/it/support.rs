//! Short ways to write models, and to run the program.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cellform::features::Value as Number;
use cellform::{FeatureSpec, Model, Options, Outcome};
use serde_json::Value;

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The models of a folder under `tests/cases`, each with what is expected of it.
pub fn cases(folder: &str) -> Vec<(PathBuf, Value)> {
    let files =
        std::fs::read_dir(path("tests/cases").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut models: Vec<PathBuf> =
        files.filter(|file| file.extension().is_some_and(|end| end == "toml")).collect();
    models.sort();
    assert!(!models.is_empty());
    let expected =
        |model: &Path| serde_json::from_slice(&std::fs::read(model.with_extension("json")).unwrap()).unwrap();
    models.into_iter().map(|model| (model.clone(), expected(&model))).collect()
}

pub fn repair_case(name: &str) -> Model {
    Model::open(path(&format!("tests/cases/repair/{name}.toml"))).unwrap()
}

/// A block of 100 x 60 x 30 called `base`, with some features and variants (name, value, min, max).
pub fn plate_with(
    variants: &[(&str, f64, f64, f64)],
    features: impl IntoIterator<Item = FeatureSpec>,
) -> Model {
    let builder = variants
        .iter()
        .fold(Model::builder(), |builder, &(name, value, min, max)| builder.variant(name, value, min..=max));
    let base = FeatureSpec::new("base", "block").set("length", 100).set("width", 60).set("height", 30);
    features
        .into_iter()
        .fold(builder.feature(base), |builder, feature| builder.feature(feature))
        .build()
        .unwrap()
}

pub fn plate(features: impl IntoIterator<Item = FeatureSpec>) -> Model {
    plate_with(&[], features)
}

/// A feature at (x, y) from the base's left and front.
pub fn at(name: &str, class: &str, x: impl Into<Number>, y: impl Into<Number>) -> FeatureSpec {
    FeatureSpec::new(name, class).position("base.left", x).position("base.front", y)
}

/// A blind hole of diameter 10 in the base's top.
pub fn hole(name: &str, x: impl Into<Number>, y: impl Into<Number>, depth: impl Into<Number>) -> FeatureSpec {
    at(name, "blind_hole", x, y).set("diameter", 10).set("depth", depth).attach("top", "base.top")
}

/// A through hole of diameter 10.
pub fn bore(name: &str, x: impl Into<Number>, y: impl Into<Number>) -> FeatureSpec {
    at(name, "through_hole", x, y)
        .set("diameter", 10)
        .attach("top", "base.top")
        .attach("bottom", "base.bottom")
}

/// A boss of diameter 16 and height 10 on the base's top.
pub fn boss(name: &str, x: impl Into<Number>, y: impl Into<Number>) -> FeatureSpec {
    at(name, "boss", x, y).set("diameter", 16).set("height", 10).attach("bottom", "base.top")
}

/// A slot from front to back, in the base's `top` or `bottom`.
pub fn slot(name: &str, face: &str, x: f64, width: f64, depth: f64) -> FeatureSpec {
    let slot = FeatureSpec::new(name, "through_slot")
        .set("width", width)
        .set("depth", depth)
        .position("base.left", x);
    slot.attach("top", &format!("base.{face}")).attach("left", "base.front").attach("right", "base.back")
}

/// A square pocket in the base's top.
pub fn pocket(name: &str, x: f64, y: f64, side: f64, depth: f64) -> FeatureSpec {
    at(name, "pocket", x, y)
        .set("length", side)
        .set("width", side)
        .set("depth", depth)
        .attach("top", "base.top")
}

pub fn repair_with(model: &Model, set: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    set(&mut options);
    cellform::repair(model, &options).unwrap()
}

/// The best repair, as "x=43 y=2".
pub fn changes(outcome: &Outcome) -> String {
    all_changes(outcome).into_iter().next().unwrap_or_else(|| "not found".into())
}

pub fn all_changes(outcome: &Outcome) -> Vec<String> {
    let word = |change: &cellform::sampling::Change| format!("{}={}", change.parameter, change.to);
    outcome
        .repairs
        .iter()
        .map(|repair| repair.changes.iter().map(word).collect::<Vec<_>>().join(" "))
        .collect()
}

pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The program, started in the project's folder.
pub fn program(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cellform"));
    command.args(arguments).current_dir(path(""));
    command
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("not JSON: {}{}", self.out, self.err))
    }
}

pub fn run(arguments: &[&str]) -> Run {
    program(arguments).output().unwrap().into()
}
