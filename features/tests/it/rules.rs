//! Rules that move what they would otherwise only check, and messages about numbers that have no value.

use cellform_features::{ConstraintSpec, Edit, ErrorKind};

use crate::common::*;

fn pocket() -> String {
    let keys =
        format!("length = 20; width = 12; depth = 5; attach = {{ top = 'base.top' }}; {}", at("30", "30"));
    format!("{BASE}{}", feature("pocket", "pocket", &keys))
}

#[test]
fn an_inequality_moves_a_stay_only_if_it_is_enforced_and_only_while_it_must() {
    let text = |keys: &str| {
        let parameters = "format = 1\n[parameters]\nd = 20\nh = { value = 30, stay = 8 }";
        let text = pocket().replace("format = 1", parameters).replace("height = 30", "height = 'h'");
        format!(
            "{}[[constraint]]\nrule = '-offset(base.bottom, pocket.bottom) >= 4'\n{keys}",
            text.replace("depth = 5", "depth = 'd'")
        )
    };
    let (plain, enforced) = (model(&text("")), model(&text("enforce = true")));
    let ([d, h], mut dragged) =
        (["d", "h"].map(|name| plain.number(name).unwrap()), enforced.solve().unwrap());
    for (depth, height) in [(26.0, 30.0), (50.0, 54.0), (10.0, 30.0), (26.5, 30.5)] {
        enforced.solve_again(&mut dragged, &[(d, depth)]).unwrap();
        let saved = enforced.with_values(&[(d, depth)]).unwrap();
        for solved in [&dragged, &saved.solve().unwrap(), &saved.solve_with(&[(d, 5.0), (d, depth)]).unwrap()]
        {
            assert_close(solved.value(h), height);
            assert!(solved.rules_hold());
        }
        assert_close(saved.solve_with(&[(d, 5.0)]).unwrap().value(h), 30.0);
        let checked = plain.solve_with(&[(d, depth)]).unwrap();
        assert_eq!((checked.value(h), checked.rules_hold()), (30.0, height == 30.0));
    }
    assert_eq!(refusal(&text("enforce = true").replace(">=", "!=")).kind(), ErrorKind::Value);
}

#[test]
fn a_new_rule_frees_the_plain_number_that_can_satisfy_it() {
    let first = model(&pocket().replace("format = 1", "format = 1\n[parameters]\nwall = '2 mm' # least\n"));
    let enforced = ConstraintSpec::rule("pocket.width >= base.width / 3").set("enforce", true);
    for (rule, number, value, line) in [
        (
            "dist(pocket.bottom, base.bottom) = 4".into(),
            "pocket.depth",
            26.0,
            "pocket_depth = { value = 5, stay = 8 }",
        ),
        ("pocket.length = base.length / 4".into(), "pocket.length", 25.0, "length = \"pocket_length\""),
        ("base.length = 6 * pocket.length".into(), "base.length", 120.0, "length = \"base_length\""),
        ("pocket.position[1] = base.length / 2".into(), "pocket.position[1]", 50.0, "\"pocket_position_1\""),
        ("wall = pocket.depth".into(), "wall", 5.0, "wall = { value = '2 mm', stay = 8 } # least"),
        (enforced, "pocket.width", 20.0, "enforce = true"),
    ] {
        let edited = first.edited(&[Edit::AddConstraint(rule)]).unwrap();
        let solved = model(edited.text()).solve().unwrap();
        assert_close(solved.evaluate(number).unwrap(), value);
        assert!(solved.rules_hold() && edited.text().contains(line), "{}", edited.text());
        assert_eq!(edited.text().matches("stay").count(), 1);
    }
    for rule in ["pocket.depth = 5", "pocket.depth > 9", "pocket.depth = 0 - 1", "1 = 2"] {
        assert!(
            !first.edited(&[Edit::AddConstraint(rule.into())]).unwrap().text().contains("stay"),
            "{rule}"
        );
    }
}

#[test]
fn a_number_without_a_value_names_the_operation_at_fault() {
    for (formula, cause) in [
        ("asin(2)", "`asin` of 2"),
        ("x + acos(-1.5)", "`acos` of -1.5"),
        ("sqrt(1 - x)", "the square root of -2"),
        ("y", "the square root of -3"),
        ("6 / (x - 3)", "division by zero, 6 / 0"),
        ("tan(30 * x)", "`tan` of 90"),
        ("(0 - x) ^ 0.5", "raises -3"),
        ("x ^ 1000", "3 ^ 1000 overflows"),
    ] {
        let y = if formula == "y" { "y = 'sqrt(0 - x)'" } else { "" };
        let start = BASE.replace("format = 1", &format!("format = 1\n[parameters]\nx = 3\n{y}"));
        for rest in [
            feature("ball", "sphere", &format!("radius = '{formula}'")),
            format!("[[constraint]]\nrule = '{formula} < 1'"),
            feature("ball", "sphere", &format!("radius = 1; when = '({formula}) * 0 < 1'")),
        ] {
            let message = refusal(&format!("{start}{rest}")).to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn a_class_formula_without_a_value_is_blamed_on_the_class() {
    let class = "format = 1\n[class.dome]\nparameters.span = { kind = 'size' }\n";
    let entry = feature("dome", "dome", "span = 3");
    for (rest, line) in [
        (
            "parameters.rise = { value = 'sqrt(1 - span)', fixed = true }\nshape = { kind = 'sphere', radius = 'rise' }\n",
            4,
        ),
        ("\nshape = { kind = 'sphere', radius = 'sqrt(1 - span)' }\n", 5),
    ] {
        let error = refusal(&format!("{class}{rest}{entry}"));
        assert!(
            error.location().unwrap().line == line && error.to_string().contains("square root of -2"),
            "{error}"
        );
    }
}

#[test]
fn swapped_targets_are_named_with_what_to_write() {
    let round = |ends: &str| {
        let keys = format!("radius = 3; attach = {{ top = 'base.top', front = 'base.back', {ends} }}");
        format!("{BASE}{}", feature("edge", "round", &keys))
    };
    let advice = "left = \"base.right\", right = \"base.left\"";
    let message = refusal(&round("left = 'base.left', right = 'base.right'")).to_string();
    assert!(
        message.ends_with(&format!("the targets of `left` and `right` are swapped; write `{advice}`")),
        "{message}"
    );
    solve(&round(advice));
    assert!(!refusal(&round("left = 'base.left', right = 'base.left'")).to_string().contains("swapped"));
}
