//! Solving in place, held against solving anew.

use cellform_features::{Change, Model, Solved};
use cellform_kernel::Vec3;

use crate::common::*;

fn plate() -> Model {
    let boss = format!("diameter = 'size'; height = 10; attach.bottom = 'base.top'; {}", at("x", "25"));
    let bore = "diameter = 4; attach = { top = 'boss.top', bottom = 'base.bottom' }; mate = { kind = 'coaxial', to = 'boss.side' }";
    let row = format!(
        "diameter = 3; {THROUGH}; {}; pattern = {{ kind = 'linear', count = 'count', spacing = 9, along = 'x' }}",
        at("9", "50")
    );
    let drawn =
        "diameter = 3; depth = 2; attach.top = 'base.top'; position = { from = 'base.front', distance = 5 }";
    model(
        &[
            BASE,
            &feature("boss", "boss", &boss),
            &feature("bore", "through_hole", bore),
            &feature("row", "through_hole", &row),
            &feature("drawn", "blind_hole", drawn),
            "[parameters]\nx = 30\nhalf = 6\nsize = 'half * 2'\ncount = 2\ngap = 20\n",
            "[[constraint]]\nrule = 'dist(base.right, drawn.axis) = gap'\n[[constraint]]\nrule = 'x < 40'\n",
        ]
        .concat(),
    )
}

fn changed(model: &Model, solved: &mut Solved, values: &[(&str, f64)]) -> Option<Vec<String>> {
    let values: Vec<_> = values.iter().map(|(name, value)| (model.number(name).unwrap(), *value)).collect();
    match model.solve_again(solved, &values).unwrap() {
        Change::Features(ids) => {
            Some(ids.into_iter().map(|id| solved.feature(id).name().to_owned()).collect())
        }
        _ => None,
    }
}

#[test]
fn it_says_which_features_changed() {
    let model = plate();
    let solved = &mut model.solve().unwrap();
    assert_eq!(changed(&model, solved, &[("x", 35.0)]).unwrap(), ["boss", "bore"]);
    assert_eq!(changed(&model, solved, &[("x", 35.0)]).unwrap(), [""; 0]);
    assert_eq!(changed(&model, solved, &[("gap", 21.0)]).unwrap(), ["boss", "bore", "drawn"]);
    assert_eq!(changed(&model, solved, &[("row.diameter", 2.0)]).unwrap(), ["row", "row[2]", "drawn"]);
    assert_eq!(changed(&model, solved, &[("count", 3.0)]), None);
    assert_eq!(names(solved).len(), 7);
}

#[test]
fn any_series_of_changes_equals_solving_anew() {
    let model = plate();
    let lists: [&[&str]; 7] = [
        &["x"],
        &["half", "x"],
        &["size"],
        &["count"],
        &["gap", "base.length"],
        &["base.height", "drawn.depth"],
        &[],
    ];
    let state = |solved: &Solved| {
        let parameters: Vec<f64> = solved.parameters().map(|(_, value)| value).collect();
        (solved.parts().next().unwrap().solids().to_vec(), parameters, solved.rules_hold())
    };
    let (mut solved, mut refused) = (model.solve().unwrap(), 0);
    // Strides that share no factor with the lengths walk through every pairing of lists and amounts.
    for step in 0..400_usize {
        let list = lists[(step / 2 + step * step / 17) % lists.len()];
        let amount = |place: usize| [2.0, 45.0, -1.0, 3.0, 20.0][(step + step / 5 + place) % 5];
        let values: Vec<_> = list
            .iter()
            .enumerate()
            .map(|(place, name)| (model.number(name).unwrap(), amount(place)))
            .collect();
        if step % 23 == 0 {
            solved.nudge(solved.find("boss").unwrap().id(), Vec3::X);
        }
        let before = solved.clone();
        match (model.solve_again(&mut solved, &values), model.solve_with(&values)) {
            (Ok(change), Ok(anew)) => {
                assert_eq!(state(&solved), state(&anew), "step {step}");
                if let Change::Features(ids) = change {
                    let differ =
                        solved.features().filter(|now| now.solids() != before.feature(now.id()).solids());
                    assert_eq!(ids, differ.map(|feature| feature.id()).collect::<Vec<_>>(), "step {step}");
                }
            }
            (error, expected) => {
                assert_eq!(error.unwrap_err(), expected.unwrap_err(), "step {step}");
                assert_eq!(state(&solved), state(&before), "step {step}");
                refused += 1;
            }
        }
    }
    assert!((40..200).contains(&refused), "{refused}");
}

#[test]
fn a_solution_of_another_model_is_replaced_whole() {
    let (model, mut solved) = (plate(), plate().solve_with(&[(plate().number("x").unwrap(), 20.0)]).unwrap());
    assert_eq!(changed(&model, &mut solved, &[("x", 35.0)]), None);
    assert_near(origin(&solved, "bore"), [35.0, 25.0, 40.0]);
}

#[test]
fn a_model_that_is_unsound_as_written_is_solved_at_other_values() {
    let hole = |keys: &str| {
        model(
            &(BASE.to_owned()
                + &feature("a", "blind_hole", &format!("{keys}; attach.top = 'base.top'; {}", at("9", "9")))),
        )
    };
    let model = hole("diameter = 4; depth = -2");
    let depth = model.number("a.depth").unwrap();
    let mut solved = model.solve_with(&[(depth, 3.0)]).unwrap();
    assert_eq!(changed(&model, &mut solved, &[("a.depth", 4.0)]).unwrap(), ["a"]);
    assert!(model.solve_again(&mut solved, &[(model.number("a.diameter").unwrap(), 3.0)]).is_err());
    assert_eq!(solved.value(depth), 4.0);
}
