use cellform_solver::{BindError, Comparison, Element, Expr, Formula, Rule, Symbol, Variable};

fn number(text: &str) -> f64 {
    Formula::parse(text).unwrap().as_number().unwrap()
}

fn refusal(text: &str) -> String {
    Formula::parse(text).unwrap_err().to_string()
}

#[test]
fn arithmetic_follows_the_usual_precedence() {
    for (text, value) in [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("8 - 2 - 1", 5.0),
        ("8 / 2 / 2", 2.0),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2 ** -1", 0.5),
        ("+.5e1 − 2 × 2", 1.0),
        ("–1 – 2", -3.0),
        ("min(3, 1, 2) + max(1,5) + abs(-2) + sqrt(16)", 12.0),
        ("floor(0.3 / 0.1) + ceil(2.1) + round(2.5)", 9.0),
    ] {
        assert_eq!(number(text), value, "{text}");
    }
}

#[test]
fn trigonometry_is_in_degrees_and_exact_at_the_common_angles() {
    for (text, value) in
        [("sin(30)", 0.5), ("cos(90)", 0.0), ("cos(-240)", -0.5), ("tan(225)", 1.0), ("atan2(1, 0)", 90.0)]
    {
        assert_eq!(number(text), value, "{text}");
    }
    assert!((number("asin(sin(17)) + acos(cos(200))") - 177.0).abs() < 1e-12);
}

#[test]
fn units_become_millimetres_and_degrees() {
    for (text, value) in [
        ("10 mm", 10.0),
        ("1cm", 10.0),
        ("0.25 in", 6.35),
        ("3 IN", 76.2),
        ("1/4 in", 6.35),
        ("1/4\"", 6.35),
        ("10 cm / 2 cm", 5.0),
        ("(1 + 1) m", 2000.0),
        ("500 µm", 0.5),
        ("30 deg + 15°", 45.0),
    ] {
        assert_eq!(number(text), value, "{text}");
    }
    assert!(refusal("10 furlongs").contains("`furlongs` is not a unit"));
}

#[test]
fn a_decimal_comma_is_named() {
    for text in ["1,5", "2 * (1,5 + x)", "sqrt(2,25)", "max(x, 1,5)", "10,5 mm"] {
        assert!(refusal(text).contains("decimal comma"), "{text}");
    }
    assert_eq!(Formula::parse("x + 1,5").unwrap_err().span(), 4..7);
    assert!(Rule::parse("1,5 < x").unwrap_err().to_string().contains("decimal comma"));
}

#[test]
fn bad_text_is_refused_with_its_cause() {
    for (text, cause) in [
        (" ", "empty"),
        ("1 +", "ends where"),
        ("(1", "`)`"),
        ("1)", "found `)`"),
        ("1.2.3", "more than one decimal point"),
        ("1e999", "too large"),
        ("a $ b", "`$`"),
        ("sine(3)", "not a function"),
        ("sqrt(1, 2)", "one argument"),
        ("min(1)", "two or more"),
        ("dist(a, 2)", "names of two"),
        ("a < b", "found a comparison"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn nesting_is_limited_but_length_is_not() {
    for opener in ["(", "-", "2^", "abs(", "not "] {
        assert!(refusal(&format!("{}1", opener.repeat(10_000))).contains("nested"), "{opener}");
    }
    assert_eq!(number(&vec!["1"; 50_000].join("+")), 50_000.0);
}

#[test]
fn what_has_no_value_stays_without_one() {
    for text in ["1 / 0", "min(1 / 0, 2)", "1 / (1 / 0)", "sqrt(-1) ^ 0"] {
        assert!(number(text).is_nan(), "{text}");
    }
}

#[test]
fn names_are_dotted_indexed_and_in_any_script() {
    let formula = Formula::parse("größe + 幅 * ring.hole[3].depth - dist(a.top, b.top)").unwrap();
    assert_eq!(formula.names().collect::<Vec<_>>(), ["größe", "幅", "ring.hole[3].depth", "a.top", "b.top"]);
    assert_eq!(formula.as_number(), None);
}

#[test]
fn binding_gives_the_expression_that_operators_build() {
    let x = Variable::new(0);
    let mut look_up = |name: &str| match name {
        "x" => Some(Symbol::Value(x.into())),
        "two" => Some(Symbol::Value(2.0.into())),
        "face" => Some(Symbol::Element(Element::new(0))),
        _ => None,
    };
    let mut bind = |text| Formula::parse(text).unwrap().bind(&mut look_up);
    assert_eq!(bind("-x / (two * 2)"), Ok(-x / 4.0));
    assert_eq!(bind("pi"), Ok(Expr::from(std::f64::consts::PI)));
    assert_eq!(bind("y"), Err(BindError::Unknown("y".into())));
    assert_eq!(bind("face"), Err(BindError::NotANumber("face".into())));
    assert_eq!(bind("dist(face, x)"), Err(BindError::NotAnElement("x".into())));
}

#[test]
fn conditions_and_rules_compare() {
    let truth = |text| Formula::parse_condition(text).unwrap().as_number().unwrap();
    assert_eq!(truth("0.1 + 0.2 = 0.3 and not (1 > 2 or 2 != 2)"), 1.0);
    assert_eq!(truth("0 > 0 and 1 / 0 > 5"), 0.0);
    assert!(Formula::parse_condition("1 + 1").is_err());
    assert_eq!(Rule::parse("a ≤ b - 1").unwrap().comparison(), Comparison::AtMost);
    assert!(Rule::parse("1 < a < 2").unwrap_err().to_string().contains("one comparison"));
    assert!(Rule::parse("a + b").is_err());
}
