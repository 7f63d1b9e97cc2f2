//! Edits change what they name and leave the rest of the text alone.

use cellform_features::{
    Boundary, ConstraintSpec, Edit, ErrorKind, FeatureSpec, InteractionClass, ParameterSpec,
};

use crate::common::*;

const TEXT: &str = r#"# A plate.
format = 1

[parameters]
wall   = 4    # aligned by hand
x = { value = 38, variant = true }  # may move

[[feature]]
name = "base"
class = "block"
length = 100
width  = 60   # stock size
height = 30

# The seat of a screw.
[[feature]]
name = "seat"
class = "blind_hole"
diameter = 12
# Deep enough for the head.
depth = 6
attach = { top = "base.top" }
position = [
  { from = "base.left", distance = "x" },  # along
  { from = "base.front", distance = 30 },
]

# Its bore.
[[feature]]
name = "bore"
class = "through_hole"
diameter = 6
attach = { top = "seat.bottom", bottom = "base.bottom" }
position = [{ from = "base.left", distance = "x" }, { from = "base.front", distance = 30 }]

[[constraint]]
rule = "seat.diameter <= base.width - 2 * wall"  # keep a rim

# The end.
"#;

fn after(edits: &[Edit]) -> String {
    let unix = model(TEXT).edited(edits).unwrap_or_else(|error| panic!("{error}")).text().to_owned();
    let windows = model(&TEXT.replace('\n', "\r\n")).edited(edits).unwrap();
    assert_eq!(windows.text(), unix.replace('\n', "\r\n"));
    unix
}

fn between(from: &str, to: &str) -> &'static str {
    &TEXT[TEXT.find(from).unwrap()..TEXT.find(to).unwrap()]
}

#[test]
fn each_edit_changes_only_its_own_text() {
    let (seat, bore) = (|| "seat".to_owned(), || "bore".to_owned());
    let ball = FeatureSpec::new("ball", "sphere").set("radius", 2.5);
    let rule = "seat.diameter<=base.width-2*wall";
    let bore_end = "distance = 30 }]\n";
    let cases = [
        (Edit::set("base", "width", 70), "width  = 60 ", "width  = 70 "),
        (Edit::set("seat", "position[2]", "x / 2"), "distance = 30 },", "distance = \"x / 2\" },"),
        (Edit::set_parameter("wall", 5.5), "= 4 ", "= 5.5 "),
        (Edit::set_parameter("x", 40), "value = 38", "value = 40"),
        (
            Edit::AddParameter(ParameterSpec::new("gap", 2).stay(3)),
            "may move\n",
            "may move\ngap = { value = 2, stay = 3 }\n",
        ),
        (
            Edit::AddFeature(ball),
            bore_end,
            "distance = 30 }]\n\n[[feature]]\nname = \"ball\"\nclass = \"sphere\"\nradius = 2.5\n",
        ),
        (Edit::remove_feature("bore"), between("# Its bore", "[[constraint]]"), ""),
        (
            Edit::ChangeClass { feature: seat(), class: "Through Hole".into() },
            "\"blind_hole\"",
            "\"through_hole\"",
        ),
        (
            Edit::Attach { feature: bore(), face: "top".into(), target: "base.top".into() },
            "\"seat.bottom\"",
            "\"base.top\"",
        ),
        (
            Edit::Allow { feature: bore(), class: InteractionClass::Closure },
            bore_end,
            "distance = 30 }]\nallow = [\"closure\"]\n",
        ),
        (
            Edit::SetBoundary { feature: bore(), face: "side".into(), boundary: Boundary::On },
            bore_end,
            "distance = 30 }]\nboundary = { side = \"on\" }\n",
        ),
        (Edit::AddConstraint("x > 1".into()), "a rim\n", "a rim\n\n[[constraint]]\nrule = \"x > 1\"\n"),
        (
            Edit::ChangeConstraint {
                constraint: rule.into(),
                to: ConstraintSpec::rule("x > 1").set("strength", 4),
            },
            between("\"seat.diameter", "\n# The end"),
            "\"x > 1\"  # keep a rim\nstrength = 4\n",
        ),
        (Edit::RemoveConstraint { constraint: rule.into() }, between("[[constraint]]", "# The end"), ""),
    ];
    for (edit, old, new) in cases {
        assert_eq!(after(std::slice::from_ref(&edit)), TEXT.replacen(old, new, 1), "{edit:?}");
    }
    assert_eq!(after(&[]), TEXT);
}

#[test]
fn a_detached_dimension_keeps_its_value_and_a_changed_class_drops_what_it_lacks() {
    let detached = solve(&after(&[Edit::Detach { feature: "bore".into(), face: "bottom".into() }]));
    assert_eq!(detached.evaluate("bore.depth").unwrap(), 24.0);
    let square = [
        Edit::ChangeClass { feature: "bore".into(), class: "hexagonal_passage".into() },
        Edit::set("bore", "across_flats", 5),
    ];
    assert!(!after(&square).contains("diameter = 6"));
}

#[test]
fn a_removed_key_leaves_the_comment_above_it() {
    let edits = [
        Edit::Unset { feature: "seat".into(), key: "depth".into() },
        Edit::Attach { feature: "seat".into(), face: "bottom".into(), target: "base.bottom".into() },
        Edit::remove_feature("bore"),
    ];
    let expected = "# Deep enough for the head.\nattach = { top = \"base.top\", bottom = \"base.bottom\" }\n";
    assert!(after(&edits).contains(expected));
}

#[test]
fn removing_what_is_in_use_names_its_users() {
    let rule = "seat.diameter <= base.width - 2 * wall";
    let users = |edits: &[Edit]| {
        let error = model(TEXT).edited(edits).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InUse, "{error}");
        error.involved().to_vec()
    };
    assert_eq!(users(&[Edit::remove_feature("seat")]), ["bore", rule]);
    assert_eq!(users(&[Edit::remove_feature("base")]), ["seat", "bore", rule]);
    assert_eq!(users(&[Edit::RemoveParameter { name: "x".into() }]), ["seat", "bore"]);
    assert_eq!(users(&[Edit::remove_feature("seat"), Edit::remove_feature("bore")]), [rule]);
    let all = [
        Edit::remove_feature("seat"),
        Edit::RemoveConstraint { constraint: rule.into() },
        Edit::remove_feature("bore"),
    ];
    assert_eq!(names(&solve(&after(&all))), ["base"]);
}

#[test]
fn a_bad_edit_says_why() {
    let cases = [
        (Edit::set("baes", "width", 1), ErrorKind::Unknown, "did you mean `base`"),
        (Edit::set("base", "widht", 1), ErrorKind::Unknown, "did you mean `width`"),
        (Edit::set("base", "width", f64::NAN), ErrorKind::Value, "finite"),
        (Edit::set("seat", "depth", 30), ErrorKind::Value, "bore.depth"),
        (Edit::set("seat", "position[3]", 1), ErrorKind::Unknown, "position[3]"),
        (Edit::set("bore", "depth", 5), ErrorKind::Value, "follows from the attached faces"),
        (Edit::AddFeature(FeatureSpec::new("seat", "sphere").set("radius", 1)), ErrorKind::Duplicate, "seat"),
        (Edit::AddParameter(ParameterSpec::new("wall", 1)), ErrorKind::Duplicate, "wall"),
        (Edit::AddConstraint("x +".into()), ErrorKind::Syntax, "x +"),
        (Edit::RemoveConstraint { constraint: "x = 1".into() }, ErrorKind::Unknown, "x = 1"),
    ];
    for (edit, kind, words) in cases {
        let error = model(TEXT).edited(&[edit]).map(|model| model.text().to_owned()).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn members_are_edited_in_place_however_they_are_written() {
    let ball = || FeatureSpec::new("c", "sphere").set("radius", 3).boundary("side", Boundary::On);
    let inline =
        "format = 1\nfeature = [{ name = 'g', feature = [{ name = 'a', class = 'sphere', radius = 1 }] }]";
    let headers =
        "format = 1\n[[feature]]\nname = 'g'\n[[feature.feature]]\nname = 'a'\nclass = 'sphere'\nradius = 1";
    for text in [inline, headers] {
        let edits = [
            Edit::AddFeature(FeatureSpec::group("h").member(ball())),
            Edit::AddMember { feature: "g".into(), member: ball() },
            Edit::remove_feature("g.a"),
            Edit::set("g.c", "at[2]", 7),
        ];
        let solved = model(text).edited(&edits).unwrap().solve().unwrap();
        assert_eq!(names(&solved), ["g.c", "h.c"]);
        assert_near(origin(&solved, "g.c"), [0.0, 7.0, 0.0]);
    }
}

#[test]
fn a_new_entry_goes_with_its_kind_in_a_file_of_any_order() {
    let text = format!(
        "{BASE}[feature.boundary]\ntop = 'on'\n[[constraint]]\nrule = '1 < 2'\n{}",
        hole("h", "9", "9", "")
    );
    let edits = [
        Edit::AddParameter(ParameterSpec::new("r", 2)),
        Edit::AddFeature(FeatureSpec::new("ball", "sphere").set("radius", "r")),
    ];
    let solved = model(&text).edited(&edits).unwrap().solve().unwrap();
    assert_eq!(names(&solved), ["base", "h", "ball"]);
    assert_eq!(solved.find("base").unwrap().face("top").unwrap().boundary(), Boundary::On);
}

#[test]
fn a_save_that_fails_leaves_the_folder_as_it_was() {
    let folder = folder(&[("model.toml", "old")]);
    let path = folder.path().join("model.toml");
    let writable = path.metadata().unwrap().permissions();
    let mut locked = writable.clone();
    locked.set_readonly(true);
    std::fs::set_permissions(&path, locked).unwrap();
    assert_eq!(model(TEXT).save(&path).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(model(TEXT).save(folder.path().join("no/such.toml")).unwrap_err().kind(), ErrorKind::Io);

    std::fs::set_permissions(&path, writable).unwrap();
    model(TEXT).save(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), TEXT);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

const SCATTERED: &str = "format = 1

[parameters]
w.value = 60
# the plate's length
l.value = 100 # at most
gap = 2
w.description = 'width'
l.description = 'length'

[[feature]]
name = 'base'
class = 'block'
length = 'l'
width = 'w'
height = 10

[[feature]]
attach.top = 'base.top'
name = 'hole'
class = 'through_hole'
attach.bottom = 'base.bottom'
diameter = 4

[[feature]]
name = 'group'
feature = [{ parameters.a = 1, name = 'ball', parameters.b = 2, class = 'sphere', radius = 'a + b' }]
";

#[test]
fn dotted_keys_stay_where_they_are() {
    let scattered = model(SCATTERED);
    for (edit, old, new) in [
        (Edit::set("base", "height", 12), "height = 10", "height = 12"),
        (Edit::set_parameter("l", 90), "l.value = 100", "l.value = 90"),
        (Edit::RemoveParameter { name: "gap".into() }, "gap = 2\n", ""),
        (Edit::set("hole", "angle", 5), "diameter = 4\n", "diameter = 4\nangle = 5\n"),
        (Edit::set("group.ball", "parameters.b", 3), "b = 2", "b = 3"),
        (Edit::set("group.ball", "angle", 3), "'a + b' }", "'a + b', angle = 3 }"),
    ] {
        assert_eq!(scattered.edited(&[edit]).unwrap().text(), SCATTERED.replace(old, new));
    }
    let varied = scattered.with_variant("w", Some(1.0..=70.0)).unwrap();
    let range = "'width'\nw.variant = true\nw.min = 1\nw.max = 70\n";
    assert_eq!(varied.text(), SCATTERED.replace("'width'\n", range));
    let parameters = &SCATTERED[SCATTERED.find("w.value").unwrap()..SCATTERED.find("[[").unwrap()];
    assert!(scattered.to_family("plate").unwrap().text().contains(parameters));
}

#[test]
fn the_top_of_the_file_and_the_second_of_two_like_constraints_can_be_edited() {
    let walls = "[[constraint]]\nmin_wall = 1 # first\n[[constraint]]\nmin_wall = 1 # second\n";
    let edits =
        [Edit::set("", "density", 2700), Edit::RemoveConstraint { constraint: "constraint[2]".into() }];
    let edited = model(&format!("{BASE}{walls}")).edited(&edits).unwrap();
    assert!(
        edited.text().starts_with("format = 1\ndensity = 2700\n") && edited.text().ends_with("# first\n")
    );
    assert!(edited.edited(&edits).is_err() && edited.edited(&[Edit::remove_feature("")]).is_err());
}
