//! Which of several solutions a model has, as its numbers are set, dragged and saved.

use cellform_features::{Edit, ErrorKind, Model, Solved};

use crate::common::*;

fn link(name: &str, length: f64, keys: &str) -> String {
    let hole = |name: &str, x: f64| {
        format!(
            "[[part.feature]]\nname = '{name}'\nclass = 'through_hole'\ndiameter = 4\ndepth = 4\nat = [{x}, 0, 4]\n"
        )
    };
    let bar = format!(
        "name = 'bar'\nclass = 'block'\nlength = {}\nwidth = 10\nheight = 4\nat = [-5, -5, 0]",
        length + 10.0
    );
    format!(
        "[[part]]\nname = '{name}'\n{keys}\n[[part.feature]]\n{bar}\n{}{}",
        hole("a", 0.0),
        hole("b", length)
    )
}

fn pinned_on(part: &str, hole: &str, more: &str) -> String {
    format!(
        "mate = [{{ kind = 'coaxial', own = 'a.side', to = '{part}.{hole}.side' }},
                 {{ kind = 'coplanar', own = 'bar.bottom', to = '{part}.bar.top', sense = 'opposite' }}, {more}]"
    )
}

/// A crank of 40 and a rod of 50.
fn slider_crank() -> String {
    let guide = "{ kind = 'coplanar', own = 'bar.front', to = 'g.bar.front', sense = 'same' }";
    [
        "format = 1\n[parameters]\nth = 60\n".to_owned(),
        link("g", 150.0, ""),
        link("crank", 40.0, "at = [0, 0, 4]\nangle = 'th'"),
        link("rod", 50.0, &format!("angle = -44\n{}", pinned_on("crank", "b", ""))),
        link("slider", 10.0, &pinned_on("rod", "b", guide)),
    ]
    .concat()
}

#[track_caller]
fn assert_stroke(solved: &Solved, angle: f64, side: f64) {
    let (sin, cos) = angle.to_radians().sin_cos();
    assert_close(origin(solved, "slider.a").x, 40.0 * cos + side * (2500.0 - 1600.0 * sin * sin).sqrt());
    assert_eq!(solved.warnings(), []);
}

#[test]
fn setting_dragging_and_saving_all_keep_the_branch() {
    let first = model(&slider_crank());
    let (id, mut dragged, mut saved) = (first.number("th").unwrap(), first.solve().unwrap(), first.clone());
    for angle in [215.0, 61.0, 290.0, 150.0, -700.0, 255.0, 225.0] {
        first.solve_again(&mut dragged, &[(id, angle)]).unwrap();
        saved = model(saved.with_values(&[(id, angle)]).unwrap().text());
        let set = first.with_setting("th", &angle.to_string()).unwrap();
        let edited = first.edited(&[Edit::set_parameter("th", format!("{angle} deg"))]).unwrap();
        let reopened = [set.with_settings_written().unwrap(), edited].map(|new| model(new.text()));
        for model in [&saved, &set].into_iter().chain(&reopened) {
            assert_stroke(&model.solve().unwrap(), angle, 1.0);
        }
        assert_stroke(&dragged, angle, 1.0);
        assert_stroke(&set.solve_with(&[(id, angle + 170.0)]).unwrap(), angle + 170.0, 1.0);
        assert_stroke(
            &first.solve_with(&[(first.number("crank.angle").unwrap(), angle)]).unwrap(),
            angle,
            1.0,
        );
    }
    assert_eq!(
        first.with_values(&[(id, 61.0)]).unwrap().text(),
        slider_crank().replace("\nth = 60", "\nth = 61")
    );
}

#[test]
fn a_file_states_its_branch_and_an_edit_of_a_start_overrules_it() {
    for entry in ["rod = { angle = 220 }", "slider = { at = [-20, 0, 12] }"] {
        let stated = model(&format!("{}[branch]\n{entry}\n", slider_crank()));
        assert_stroke(&stated.solve().unwrap(), 60.0, -1.0);
        assert_stroke(&stated.with_setting("th", "300").unwrap().solve().unwrap(), 300.0, -1.0);
        let family = stated.to_family("engine").unwrap().text().to_owned()
            + "[[part]]\nname = 'one'\nclass = 'engine'\n";
        assert_close(origin(&solve(&family), "one.slider.a").x, 20.0 - 1300.0_f64.sqrt());
        let restarted = stated.edited(&[Edit::set("rod", "angle", -40)]).unwrap();
        assert_stroke(&restarted.solve().unwrap(), 60.0, 1.0);
        let without = stated.edited(&["slider", "rod"].map(Edit::remove_feature)).unwrap();
        assert!(!without.text().contains("branch"));
    }
    for (entry, kind) in [
        ("road = { angle = 1 }", ErrorKind::Unknown),
        ("phi = 3", ErrorKind::Unknown),
        ("rod = { angel = 1 }", ErrorKind::Unknown),
        ("rod = { angle = 'th' }", ErrorKind::Value),
        ("rod = { axis = [0, 0, 0] }", ErrorKind::Value),
        ("rod = { x_axis = [0, 0, 2] }", ErrorKind::Value),
    ] {
        let text = format!("{}[branch]\n{entry}\n", slider_crank());
        let error = refusal(&text);
        assert_eq!(
            (error.kind(), error.location().unwrap().line as usize),
            (kind, text.lines().count()),
            "{error}"
        );
    }
}

fn with_rules(parameters: &str, keys: &str, rest: &str) -> Model {
    let base = BASE.replace("format = 1\n", "").replace("height = 30", keys);
    model(&format!("format = 1\n[parameters]\n{}\n{base}{rest}", parameters.replace("; ", "\n")))
}

fn rule(text: &str) -> String {
    format!("[[constraint]]\nrule = '{text}'\n")
}

#[test]
fn a_floor_stays_under_its_pocket() {
    let pocket = feature(
        "p",
        "pocket",
        &format!("length = 20; width = 20; depth = 'd'; attach = {{ top = 'base.top' }}; {}", at("30", "30")),
    );
    for floor in ["dist(p.bottom, base.bottom)", "floor"] {
        let parameters = "d = 26; h = { value = 30, stay = 8 }; floor = 'dist(p.bottom, base.bottom)'";
        let first =
            with_rules(parameters, "height = 'h'", &(pocket.clone() + &rule(&format!("{floor} = 4"))));
        let [d, h] = ["d", "h"].map(|name| first.number(name).unwrap());
        // At 30 the two faces touch before the height gives way, and at 34 they are 4 apart the wrong way.
        for depth in [3.0, 30.0, 34.0, 40.0, 500.0] {
            let saved = model(first.with_values(&[(d, depth)]).unwrap().text());
            let set = first.with_setting("d", &depth.to_string()).unwrap();
            for solved in [first.solve_with(&[(d, depth)]), saved.solve(), set.solve()] {
                assert_close(solved.unwrap().value(h), depth + 4.0);
            }
        }
    }
}

#[test]
fn a_hole_stays_on_its_side_of_two_faces() {
    let hole = feature("hole", "through_hole", &format!("diameter = 4; {THROUGH}; at = [80, 45, 30]"));
    let rules = rule("dist(hole.axis, base.right) = 10") + &rule("dist(hole.axis, base.back) = 10");
    let first = with_rules("", "height = 30", &(hole + &rules));
    let ids = ["base.length", "base.width"].map(|name| first.number(name).unwrap());
    for size in [[70.0, 35.0], [50.0, 20.0], [80.0, 45.0], [300.0, 35.0]] {
        let values = [(ids[0], size[0]), (ids[1], size[1])];
        for solved in [first.solve_with(&values), model(first.with_values(&values).unwrap().text()).solve()] {
            assert_near(origin(&solved.unwrap(), "hole"), [size[0] - 10.0, size[1] - 10.0, 30.0]);
        }
    }
}

#[test]
fn of_several_roots_one_is_taken_that_gives_a_shape_and_respects_ranges() {
    for (parameters, keys, equation, expected) in [
        ("d = { value = 2, stay = 8 }", "height = 'd'", "d * (d - 20) = 300", 30.0),
        ("d = { value = 2, stay = 8 }", "height = 30", "d * (d - 20) = 300", -10.0),
        ("d = { value = 2, stay = 8, min = 0 }", "height = 30", "(d - 10) ^ 2 = 400", 30.0),
        ("d = { value = 2, stay = 8 }", "height = 'sqrt(d)'", "abs(d - 10) = 20", 30.0),
        ("d = { value = 2, stay = 8 }; e = 'd - 10'", "height = 'd'", "e * e = 400", 30.0),
        ("d = { value = 10, stay = 8, min = 800, max = 900 }", "height = 30", "sin(d) = 0.5", 870.0),
        (
            "d = { value = 1, stay = 8 }; e = { value = 9, stay = 8 }",
            "height = 'd - e'",
            "d + e = 10'\n[[constraint]]\nrule = 'd * e = 21",
            7.0,
        ),
    ] {
        let solved = with_rules(parameters, keys, &rule(equation)).solve().unwrap();
        assert_close(solved.evaluate("d").unwrap(), expected);
        assert!(solved.rules_hold() && solved.warnings().is_empty(), "{equation}");
    }
}

#[test]
fn a_flip_that_cannot_be_avoided_is_reported() {
    let first =
        with_rules("c = 20; d = { value = 12, stay = 8 }", "height = 'd'", &rule("(d - c) ^ 2 = 100"));
    let (c, mut dragged) = (first.number("c").unwrap(), first.solve().unwrap());
    for (centre, expected, flips) in [(15.0, 5.0, 0), (5.0, 15.0, 1), (50.0, 40.0, 0)] {
        first.solve_again(&mut dragged, &[(c, centre)]).unwrap();
        let set = first.with_setting("c", &centre.to_string()).unwrap();
        for solved in [&dragged, &set.solve().unwrap()] {
            assert_close(solved.evaluate("d").unwrap(), expected);
            assert_eq!((solved.flips().len(), solved.warnings()), (flips, &solved.flips()[..]));
            assert!(
                solved.flips().iter().all(|flip| flip.message.starts_with("`d` flips to another root, 15"))
            );
        }
        assert_eq!(set.diagnose().unwrap().flips.len(), flips);
    }
}

#[test]
fn an_angle_about_an_axis_counts_all_the_way_round() {
    let arm = |angle: f64, about: &str| {
        let mate =
            format!("{{ kind = 'angle', own = 'bar.front', to = 'g.bar.front', angle = {angle}{about} }}");
        model(&format!(
            "format = 1\n{}{}",
            link("g", 50.0, ""),
            link("arm", 30.0, &pinned_on("g", "a", &mate))
        ))
    };
    for angle in [0.0, 35.0, 180.0, 210.0, 359.0, -100.0_f64] {
        for about in [", about = 'g.a'", ", about = 'g.bar.top'"] {
            let (model, (sin, cos)) = (arm(angle, about), angle.to_radians().sin_cos());
            assert_near(origin(&model.solve().unwrap(), "arm.b"), [30.0 * cos, 30.0 * sin, 8.0]);
            assert!(
                model.solve().unwrap().warnings().is_empty()
                    && model.diagnose().unwrap().redundant.is_empty()
            );
        }
    }
    assert!(arm(210.0, "").solve().unwrap().warnings()[0].message.contains("taken as 150"));
    assert!(
        refusal(&arm(10.0, ", about = 'g.a'").text().replace("about = 'g.a'", "about = 'arm.a'"))
            .to_string()
            .contains("another feature")
    );
}
