use cellform_features::{Error, Model, Solved};
use cellform_kernel::{CellularModel, Vec3};

/// Lines 1 to 7: a block of 100 x 60 x 30.
pub const BASE: &str = "format = 1
[[feature]]
name = 'base'
class = 'block'
length = 100
width = 60
height = 30
";
pub const BASE_VOLUME: f64 = 180_000.0;

/// A `[[feature]]` entry, with `;` for line ends in `keys`.
pub fn feature(name: &str, class: &str, keys: &str) -> String {
    format!("[[feature]]\nname = '{name}'\nclass = '{class}'\n{}\n", keys.replace("; ", "\n"))
}

/// Keys that put a feature at (x, y) on the base.
pub fn at(x: &str, y: &str) -> String {
    format!(
        "position = [{{ from = 'base.left', distance = '{x}' }}, {{ from = 'base.front', distance = '{y}' }}]"
    )
}

pub const THROUGH: &str = "attach = { top = 'base.top', bottom = 'base.bottom' }";

#[track_caller]
pub fn model(text: &str) -> Model {
    Model::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
pub fn solve(text: &str) -> Solved {
    model(text).solve().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
pub fn on_base(rest: &str) -> Solved {
    solve(&format!("{BASE}{rest}"))
}

#[track_caller]
pub fn refusal(text: &str) -> Error {
    match Model::parse(text).and_then(|model| model.solve()) {
        Ok(_) => panic!("accepted:\n{text}"),
        Err(error) => error,
    }
}

pub fn names(solved: &Solved) -> Vec<&str> {
    solved.features().map(|feature| feature.name()).collect()
}

pub fn cells(solved: &Solved) -> CellularModel {
    solved.parts().next().unwrap().evaluate().unwrap()
}

#[track_caller]
pub fn origin(solved: &Solved, name: &str) -> Vec3 {
    solved.find(name).unwrap_or_else(|| panic!("no {name} in {:?}", names(solved))).frame().origin()
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64) {
    assert!((got - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{got} is not {expected}");
}

#[track_caller]
pub fn assert_near(got: Vec3, expected: [f64; 3]) {
    assert!(got.distance(expected.into()) < 1e-9, "{got} is not {expected:?}");
}

/// An empty folder that goes when it is dropped, with some files in it.
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// A blind hole of diameter 6 and depth 10 in the base's top, with more keys.
pub fn hole(name: &str, x: &str, y: &str, keys: &str) -> String {
    let keys = format!("diameter = 6; depth = 10; attach = {{ top = 'base.top' }}; {}; {keys}", at(x, y));
    feature(name, "blind_hole", &keys)
}
