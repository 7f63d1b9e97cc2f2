//! Every kind of bad input gives its line, the offending name and the nearest valid one.

use cellform_features::ErrorKind::{self, *};
use cellform_features::Model;

use crate::common::*;

const GOOD: &str = "format = 1
[parameters]
wall = 4
x = { value = 38, variant = true, min = 10, max = 90 }
[class.peg]
extends = 'boss'
parameters.diameter = { value = 3, max = 8 }
boundary = { side = 'on' }
[class.pair]
feature = [{ name = 'one', class = 'peg', height = 2 }]
[[feature]]
name = 'base'
class = 'block'
length = 100
width = 60
height = 30
[[feature]]
name = 'hole'
class = 'through_hole'
diameter = 10
attach = { top = 'base.top', bottom = 'base.bottom' }
position = [{ from = 'base.left', distance = 'x' }, { from = 'base.front', distance = 30 }]
forbid = ['splitting']
pattern = { kind = 'linear', count = 2, spacing = 20 }
[[feature]]
name = 'wedge'
class = 'prism'
profile = [[0, 0], [9, 0], [9, 9], [0, 9]]
height = 'wall'
axis = [0, 0, 1]
[[constraint]]
name = 'rim'
rule = 'hole.diameter <= base.width - 2 * wall'
";

/// What to replace and by what, then the line, the name and the suggestion that are expected.
type Case = (&'static str, &'static str, u32, &'static str, &'static str);

#[track_caller]
fn assert_refused(kind: ErrorKind, cases: &[Case]) {
    solve(GOOD);
    let mut wrong = Vec::new();
    for &(old, new, line, name, suggestion) in cases {
        assert!(GOOD.contains(old), "{old}");
        let error = refusal(&GOOD.replacen(old, new, 1));
        let at = error.location().map_or(0, |at| at.line);
        let found = (error.kind(), at, error.name().unwrap_or(""), error.suggestion().unwrap_or(""));
        if found != (kind, line, name, suggestion) {
            wrong.push(format!("{new}: {found:?} {error}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn unknown_keys() {
    assert_refused(
        Unknown,
        &[
            ("[parameters]", "[paramters]", 2, "paramters", "parameters"),
            ("[[constraint]]", "[[constraints]]", 31, "constraints", "constraint"),
            ("variant =", "varient =", 4, "varient", "variant"),
            ("value = 38", "valeu = 38", 4, "valeu", "value"),
            ("extends", "extend", 6, "extend", "extends"),
            ("max = 8", "mx = 8", 7, "mx", "max"),
            ("height = 2", "hieght = 2", 10, "hieght", "height"),
            ("length", "lenght", 14, "lenght", "length"),
            ("class = 'block'", "clas = 'block'", 13, "clas", "class"),
            ("attach", "atach", 21, "atach", "attach"),
            ("distance = 30", "distanse = 30", 22, "distanse", "distance"),
            ("spacing = 20", "spacing = 20, alng = 'x'", 24, "alng", "along"),
            ("rule =", "rul =", 33, "rul", "rule"),
            ("diameter = 10", "diameter = 10\ncolour = 'red'", 21, "colour", ""),
        ],
    );
}

#[test]
fn unknown_names() {
    assert_refused(
        Unknown,
        &[
            ("'through_hole'", "'thru_hole'", 19, "thru_hole", "through_hole"),
            ("'boss'", "'bos'", 6, "bos", "boss"),
            ("class = 'peg'", "class = 'pge'", 10, "pge", "peg"),
            ("side = 'on'", "sid = 'on'", 8, "sid", "side"),
            ("side = 'on'", "side = 'partly on it'", 8, "partly on it", "partly_on"),
            ("top = 'base.top'", "tpo = 'base.top'", 21, "tpo", "top"),
            ("'base.bottom'", "'base.botom'", 21, "botom", "bottom"),
            ("'base.left'", "'bsae.left'", 22, "bsae", "base"),
            ("'splitting'", "'spliting'", 23, "spliting", "splitting"),
            ("'linear'", "'liner'", 24, "liner", "linear"),
            ("'wall'", "'wal'", 29, "wal", "wall"),
            ("'wall'", "'Wall'", 29, "Wall", "wall"),
            ("base.width", "base.widht", 33, "widht", "width"),
            ("hole.diameter", "hole[3].diameter", 33, "hole[3]", ""),
        ],
    );
}

#[test]
fn duplicates() {
    assert_refused(
        Duplicate,
        &[
            ("'wedge'", "'base'", 25, "base", ""),
            ("'wedge'", "'hole[2]'", 25, "hole[2]", ""),
            ("wall = 4", "wall = 4\nwall = 5", 4, "wall", ""),
            ("width = 60", "width = 60\nWidth = 61", 16, "Width", ""),
            ("[class.pair]", "[class.PEG]", 9, "PEG", ""),
            ("bottom = 'base", "TOP = 'base", 21, "TOP", ""),
            ("[[constraint]]", "[[constraint]]\nname = 'rim'\nrule = '1 < 2'\n[[constraint]]", 36, "rim", ""),
        ],
    );
}

#[test]
fn cycles() {
    assert_refused(
        Cycle,
        &[
            ("wall = 4", "wall = 'wall + 1'", 3, "wall", ""),
            ("wall = 4", "wall = 'wedge.height'", 3, "wall", ""),
            ("height = 30", "height = 30\nattach = { top = 'hole.top' }", 11, "base", ""),
            ("'base.left'", "'hole.top'", 22, "hole.top", ""),
            ("class = 'peg', height = 2", "class = 'pair'", 10, "pair", ""),
            ("'boss'", "'stud'\n[class.stud]\nextends = 'peg'", 5, "peg", ""),
        ],
    );
}

#[test]
fn numbers_that_toml_cannot_hold() {
    assert_refused(
        Syntax,
        &[
            ("length = 100", "length = 99999999999999999999", 14, "length", ""),
            ("length = 100", "length = -1e999", 14, "length", ""),
        ],
    );
}

#[test]
fn numbers_that_give_no_shape() {
    assert_refused(
        Value,
        &[
            ("length = 100", "length = 0", 14, "length", ""),
            ("length = 100", "length = -5", 14, "length", ""),
            ("length = 100", "length = 1e-12", 14, "length", ""),
            ("length = 100", "length = 1e300", 14, "length", ""),
            ("length = 100", "length = inf", 14, "length", ""),
            ("length = 100", "length = nan", 14, "length", ""),
            ("length = 100", "length = '1 / 0'", 14, "length", ""),
            ("length = 100", "length = '1 / (wall - 4)'", 14, "base.length", ""),
            ("length = 100", "length = 'sqrt(-wall)'", 14, "base.length", ""),
            ("length = 100", "length = 100\nat = [1e300, 0, 0]", 15, "at", ""),
            ("axis = [0, 0, 1]", "at = ['wall * 1e6', 0, 0]", 28, "wedge", ""),
            ("2 * wall", "2 / (wall - 4)", 33, "rule", ""),
            ("[9, 9], [0, 9]", "[0, 9], [9, 9]", 28, "wedge", ""),
            ("[9, 9], [0, 9]", "[4, 0]", 28, "wedge", ""),
            ("count = 2", "count = 2.5", 24, "count", ""),
            ("count = 2", "count = '-wall'", 24, "count", ""),
            ("min = 10", "min = 100", 4, "min", ""),
            ("min = 10", "interval = 0", 4, "interval", ""),
            ("name = 'rim'", "strength = 11", 32, "strength", ""),
            ("forbid = ['splitting']", "allow = ['topologic']", 23, "allow", ""),
        ],
    );
    assert_refused(Placement, &[("[0, 0, 1]", "[0, 0, 0]", 30, "wedge", "")]);
}

#[test]
fn malformed_and_missing() {
    assert_refused(
        Syntax,
        &[
            ("'base'", "'base", 12, "", ""),
            ("length = 100", "length = true", 14, "length", ""),
            ("length = 100", "length = 2024-01-01", 14, "length", ""),
            ("length = 100", "length = '(1 + 2'", 14, "length", ""),
            ("[0, 0, 1]", "[0, 0, 1,5]", 30, "axis", ""),
            (" <= base", " + base", 33, "rule", ""),
        ],
    );
    assert_refused(
        Missing,
        &[
            ("format = 1", "", 1, "format", ""),
            ("width = 60", "", 11, "width", ""),
            ("name = 'wedge'", "", 25, "name", ""),
            (", bottom = 'base.bottom'", "", 17, "depth", ""),
        ],
    );
    assert_refused(
        Format,
        &[
            ("format = 1", "format = 2\nnovelty = 1", 1, "format", ""),
            ("format = 1", "format = 0", 1, "format", ""),
        ],
    );
    assert_eq!((refusal("").kind(), refusal("format = 1").kind()), (Missing, Missing));
}

#[test]
fn a_fault_in_an_include_names_that_file() {
    let includes = |name: &str| format!("format = 1\ninclude = '{name}'\n");
    let folder = folder(&[
        ("cycle.toml", &includes("back.toml")),
        ("back.toml", &includes("./cycle.toml")),
        ("lost.toml", &includes("nowhere.toml")),
        ("folder.toml", &includes(".")),
        ("user.toml", &includes("model.toml")),
        ("model.toml", BASE),
    ]);
    let cases =
        [("cycle", Cycle, "back"), ("lost", Io, "lost"), ("folder", Io, "folder"), ("user", Syntax, "model")];
    for (file, kind, culprit) in cases {
        let error = Model::open(folder.path().join(format!("{file}.toml"))).unwrap_err();
        let at = error.location().unwrap();
        assert!(
            error.kind() == kind && at.file.ends_with(&format!("{culprit}.toml")) && at.line == 2,
            "{error}"
        );
    }
}

#[test]
fn no_cut_of_a_file_panics_and_every_refusal_has_a_line() {
    for at in 0..GOOD.len() {
        for text in [GOOD[..at].to_owned(), format!("{}{}", &GOOD[..at], &GOOD[at + 1..])] {
            if let Err(error) = Model::parse(&text).and_then(|model| model.solve()) {
                assert!(error.location().is_some(), "{error}");
            }
        }
    }
}
