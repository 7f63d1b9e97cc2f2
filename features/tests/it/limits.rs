//! Input past each limit is refused, and large input within them is read.

use cellform_features::{ErrorKind, Model, limits};

use crate::common::*;

#[track_caller]
fn assert_over_limit(text: &str, words: &str) {
    let Err(error) = Model::parse(text) else { panic!("accepted") };
    let as_expected = error.kind() == ErrorKind::Limit && error.message().contains(words);
    assert!(as_expected && error.location().is_some(), "{error}");
}

fn patterned(pattern: &str) -> String {
    format!("{BASE}{}[parameters]\nmany = 1e12", hole("h", "9", "9", &format!("pattern = {pattern}")))
}

fn polygon(points: usize) -> String {
    let corner = |index| (std::f64::consts::TAU * index as f64 / points as f64).sin_cos();
    let corners: Vec<_> = (0..points).map(corner).map(|(y, x)| [500.0 * x, 500.0 * y]).collect();
    format!("format = 1\n{}", feature("p", "prism", &format!("height = 1; profile = {corners:?}")))
}

/// Classes `c1` to `cN`, each with the body that its number gives.
fn classes(count: usize, body: impl Fn(usize) -> String) -> String {
    let first = "format = 1\n[class.c0]\nextends = 'sphere'\nparameters.radius = 1\n".to_owned();
    (1..=count).fold(first, |text, index| text + &format!("[class.c{index}]\n{}\n", body(index)))
}

#[test]
fn sizes_of_files() {
    assert_over_limit(&"#".repeat(limits::FILE_BYTES + 1), "MiB");
    assert_over_limit(&"[[feature]]\n".repeat(limits::FEATURES + 1), "features in a model");
    assert_over_limit(&"a=[1,2,3]\n".repeat(limits::WORDS / 4 + 1), "keys and values");
    assert_over_limit(&"\n".repeat(limits::LINES + 1), "lines");
    assert_over_limit(&format!("a = [{}]", "1,".repeat(limits::FEATURES + 1)), "items in a list");
    assert_over_limit(&polygon(limits::PROFILE_POINTS + 1), "points in a profile");
    assert_over_limit(&BASE.replace("base", &"n".repeat(limits::NAME_LENGTH + 1)), "characters");
    assert_over_limit(&classes(limits::CLASSES, |_| "extends = 'c0'".into()), "classes");
    let dotted: String =
        (0..=limits::CLASSES).map(|index| format!("class.c{index}.extends = 'sphere'\n")).collect();
    assert_over_limit(&format!("format = 1\n{dotted}"), "classes");
}

#[test]
fn counts_of_patterns() {
    assert_over_limit(&patterned("{ kind = 'linear', count = 1e18, spacing = 1 }"), "features");
    assert_over_limit(&patterned("{ kind = 'circular', count = 'many' }"), "features");
    assert_over_limit(&patterned("{ kind = 'grid', count = [5000, 5000], spacing = [1, 1] }"), "features");
    assert_over_limit(
        &patterned(&format!("[{}]", "{ kind = 'mirror', across = 'base.left' },".repeat(64))),
        "features",
    );
    assert_over_limit(&(polygon(1000) + "pattern = { kind = 'circular', count = 2000 }"), "faces");
}

#[test]
fn nesting() {
    let holding = |index: usize, copies| {
        let member = |copy| format!("{{ name = 'm{copy}', class = 'c{}' }},", index - 1);
        format!("feature = [{}]", (0..copies).map(member).collect::<String>())
    };
    assert_over_limit(&(classes(40, |index| holding(index, 1)) + &feature("a", "c40", "")), "nested");
    assert_over_limit(&(classes(9, |index| holding(index, 10)) + &feature("a", "c9", "")), "features");
    assert_over_limit(&classes(40, |index| format!("extends = 'c{}'", index - 1)), "ancestors");
    assert_over_limit(&format!("a = {}", "[".repeat(100_000)), "within each other");
    let brackets = format!("'{}1{}'", "(".repeat(100_000), ")".repeat(100_000));
    for text in [
        BASE.replace("100", &brackets),
        format!("a = {}", "{ a = ".repeat(100_000)),
        "a.".repeat(100_000) + "a = 1",
    ] {
        assert!(Model::parse(&text).is_err());
    }

    let files: Vec<_> =
        (0..40).map(|n| (format!("{n}"), format!("format = 1\ninclude = '{}'", n + 1))).collect();
    let folder = folder(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    assert_eq!(Model::open(folder.path().join("0")).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn large_models_within_the_limits_are_solved() {
    let grid = solve(&patterned("{ kind = 'grid', count = [100, 100], spacing = [8, 8] }"));
    assert_near(origin(&grid, "h[10000]"), [801.0, 801.0, 30.0]);
    assert_eq!(solve(&polygon(limits::PROFILE_POINTS)).features().next().unwrap().faces().len(), 2002);
}
