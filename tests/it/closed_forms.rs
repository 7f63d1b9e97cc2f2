//! Degenerate models whose measures are known in closed form, each in two poses.

use cellform::Model;

use crate::support::cases;

#[test]
fn measures_and_counts_are_exact() {
    for (file, expected) in cases("exact") {
        let posed = expected["posed"].as_str().map(|text| Model::parse(text).unwrap());
        for model in [Model::open(&file).unwrap()].into_iter().chain(posed) {
            let evaluation =
                cellform::evaluate(&model).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
            let (_, cells) = evaluation.parts().next().unwrap();
            let owned = cells.cells().filter(|cell| !cell.owners().is_empty()).count();
            let found = [
                ("volume", cells.volume()),
                ("area", cells.area()),
                ("cells", owned as f64),
                ("lumps", cells.lumps().len() as f64),
                ("voids", cells.voids().len() as f64),
            ];
            for (key, value, exact) in
                found.into_iter().filter_map(|(key, value)| Some((key, value, expected[key].as_f64()?)))
            {
                assert!(
                    (value - exact).abs() <= 1e-9 * exact,
                    "{}: {key} is {value}, not {exact}",
                    file.display()
                );
            }
        }
    }
}
