//! Detectors, problems and errors of a program that builds on the crates.

use cellform::features::Part;
use cellform::kernel::{CellularModel, Frame, Nature, Shape, Solid};
use cellform::sampling::{self, Problem, Status, Stop, Variable, Violation, map_line, search};
use cellform::{AnyError, Detection, Detector, Editor, Model, Options, Strategy};

use crate::support::{changes, hole, with_threads};

/// Drills wander in holes that are deeper than twice their diameter.
struct DeepHoles {
    is_warning: bool,
}

impl Detector for DeepHoles {
    fn kind(&self) -> &'static str {
        "deep_hole"
    }

    fn detect(&self, part: Part, _: &CellularModel) -> Vec<Detection> {
        let too_deep = |hole: cellform::features::Feature| {
            let excess = hole.dimension("depth")? - 2.0 * hole.dimension("diameter")?;
            let mut found = Detection::new(hole, format!("`{}` is too deep", hole.name()), excess);
            found.is_warning = self.is_warning;
            (excess > 0.0).then_some(found)
        };
        part.features().filter_map(too_deep).collect()
    }
}

fn drilled(is_warning: bool) -> Model {
    let base =
        cellform::FeatureSpec::new("base", "block").set("length", 90).set("width", 60).set("height", 40);
    let builder = Model::builder().variant("deep", 21.7, 5.0..=30.0).feature(base);
    let model = builder.feature(hole("hole", 30, 30, "deep").set("diameter", 6.3)).build().unwrap();
    assert!(cellform::check(&model).unwrap().is_valid());
    model.with_detector(DeepHoles { is_warning }).unwrap()
}

#[test]
fn a_detector_is_honoured_by_check_repair_and_map() {
    let model = drilled(false);
    let evaluation = cellform::evaluate(&model).unwrap();
    let report = evaluation.check().unwrap();
    let finding = report.findings().next().unwrap();
    assert_eq!((report.is_valid(), finding.kind(), finding.features()), (false, "deep_hole", vec!["hole"]));
    assert_eq!(finding.faces(&evaluation).unwrap().1.len(), 3);
    assert_eq!(report.to_json()["detected"][0]["message"], "`hole` is too deep");
    let advice = cellform::interactions::Adviser::new(&evaluation, &model, &report).advise(finding);
    assert!(advice[0].to_string().contains("`deep` (decrease)"), "{}", advice[0]);

    let outcome = cellform::repair(&model, &Options::default()).unwrap();
    assert_eq!(changes(&outcome), "deep=12.6");
    let stretches = map_line(&model, "deep", &Options::default()).unwrap();
    assert_eq!((&stretches[0].status, stretches[0].to), (&Status::Valid, 12.6));
    assert_eq!(stretches[1].status.violations(), ["deep_hole: hole"]);
}

#[test]
fn a_detectors_warning_is_an_error_only_when_strict() {
    let model = drilled(true);
    let report = cellform::check(&model).unwrap();
    assert!(report.is_valid() && report.detected.len() == 1);
    assert!(!cellform::check(&model.strict().unwrap()).unwrap().is_valid());
}

/// A tank must hold 500, and by itself a pin must be exactly 7.5 thick.
struct Tank {
    minimises_sheet: bool,
}

impl Problem for Tank {
    fn variables(&self) -> Vec<Variable> {
        let variable = |(name, value, most)| Variable::new(name, value, 1.0..=most);
        [("side", 5.0, 20.0), ("height", 5.0, 40.0), ("pin", 3.0, 900.0)].map(variable).into()
    }

    fn violations(&self, point: &[f64]) -> Option<Vec<Violation>> {
        let lacks = [
            ("volume", 500.0 - point[0] * point[0] * point[1], vec![0, 1]),
            ("fit", if point[2] == 7.5 { 0.0 } else { 1.0 }, vec![2]),
        ];
        let violation = |(label, lack, variables)| {
            let mut violation = Violation::new(label, lack);
            violation.variables = variables;
            violation
        };
        Some(lacks.into_iter().filter(|lack| lack.1 > 0.0).map(violation).collect())
    }

    fn objective(&self, point: &[f64]) -> Option<f64> {
        self.minimises_sheet.then(|| point[0] * point[0] + 4.0 * point[0] * point[1])
    }

    fn critical_values(&self, _: &[f64], variable: usize) -> Vec<f64> {
        Vec::from_iter((variable == 2).then_some(7.5))
    }
}

#[test]
fn the_sampler_searches_a_problem_of_ones_own() {
    let (tank, mut options) = (Tank { minimises_sheet: false }, Options::default());
    let found = with_threads(1, || search(&tank, &options).unwrap());
    assert_eq!(found.points, [[10.0, 5.0, 7.5]]);
    assert_eq!(with_threads(3, || search(&tank, &options).unwrap()), found);

    options.locked = vec!["side".into()];
    assert_eq!(search(&tank, &options).unwrap().points, [[5.0, 20.0, 7.5]]);

    // The open tank of least sheet is twice as wide as it is high, and takes 300.
    let tank = Tank { minimises_sheet: true };
    let best = search(&tank, &Options::default()).unwrap().points.remove(0);
    assert!(tank.violations(&best).unwrap().is_empty() && tank.objective(&best).unwrap() < 303.0, "{best:?}");
}

#[test]
fn a_problem_without_a_solution_gives_its_closest_point() {
    let (tank, mut options) = (Tank { minimises_sheet: false }, Options::default());
    (options.locked, options.max_samples) = (vec!["pin".into()], 300);
    for strategy in [Strategy::Guided, Strategy::Shells] {
        options.strategy = strategy;
        let found = search(&tank, &options).unwrap();
        assert!(found.points.is_empty() && found.stop != Stop::Finished && found.samples <= 300);
        assert_eq!(found.closest.unwrap()[2], 3.0);
    }
    options.locked = vec!["lid".into()];
    assert!(matches!(search(&tank, &options), Err(sampling::Error::Option(text)) if text.contains("`lid`")));
}

#[test]
fn one_error_type_takes_those_of_all_crates() {
    let kind = |attempt: &dyn Fn() -> cellform::Result<()>| attempt().unwrap_err().kind();
    let flat = Solid::new(Shape::Sphere { radius: 0.0 }, Frame::IDENTITY, Nature::Add);
    assert_eq!(kind(&|| Ok(flat.shape.validate()?)), "value");
    assert_eq!(kind(&|| Ok(CellularModel::evaluate(std::slice::from_ref(&flat)).map(drop)?)), "value");
    assert_eq!(kind(&|| Ok(cellform::step::read(b"no").map(drop)?)), "value");
    assert_eq!(kind(&|| Ok(cellform::solver::Formula::parse("1 +").map(drop)?)), "syntax");
    assert_eq!(kind(&|| Ok(std::fs::read("").map(drop)?)), "io");
    assert_eq!(kind(&|| Ok(Editor::new(Model::parse("format = 1")?).map(drop)?)), "missing");
    #[cfg(feature = "exchange")]
    assert_eq!(kind(&|| Ok(cellform::exchange::Fineness::new(-1.0).map(drop)?)), "usage");

    let error = AnyError::from(Model::parse("format = 1\n\nlenght = 3").unwrap_err());
    assert_eq!(error.location().unwrap().line, 3);
    let _: Box<dyn std::error::Error + Send + Sync> = error.into();
}

#[cfg(feature = "exchange")]
#[test]
fn a_part_lends_no_names_to_the_cells_of_another() {
    use cellform::exchange::Product;
    let holed = cellform::evaluate(&drilled(false)).unwrap();
    let plain = cellform::evaluate(&crate::support::plate([])).unwrap();
    let [holed, plain] = [&holed, &plain].map(|evaluation| evaluation.parts().next().unwrap());
    let step = Product::of_parts("mixed", [(plain.0, holed.1)]).by_cell().to_step().unwrap();
    assert!(step.contains("solid1.face0") && !step.contains("base."));
    assert!(Product::of_parts("own", [holed]).to_step().unwrap().contains("hole.side"));
}
