//! Patterns, compounds, conditions, scopes, families and assemblies.

use std::f64::consts::PI;

use cellform_features::{Edit, Model};

use crate::common::*;

#[test]
fn a_linear_pattern_has_a_parametric_count() {
    let row = hole(
        "h",
        "10",
        "20",
        "pattern = { kind = 'linear', count = 'n', spacing = 'pitch', along = 'base.front' }",
    );
    let model = model(&format!("{BASE}{row}[parameters]\nn = 3\npitch = 12"));
    let solved = model.solve().unwrap();
    assert_eq!(names(&solved), ["base", "h", "h[2]", "h[3]"]);
    assert_near(origin(&solved, "h[3]"), [10.0, 44.0, 30.0]);
    for count in [0, 1, 4, 2] {
        let solved = model.solve_with(&[(model.number("n").unwrap(), count.into())]).unwrap();
        assert_close(cells(&solved).volume(), BASE_VOLUME - 90.0 * PI * f64::from(count));
    }
    assert!(model.solve_with(&[(model.number("n").unwrap(), 2.5)]).is_err());
}

#[test]
fn grids_circles_and_mirrors_put_their_copies_in_order() {
    let places = |pattern: &str| {
        let solved = on_base(&hole("h", "30", "20", &format!("pattern = {pattern}")));
        let round = |value: f64| (value * 1e6).round() / 1e6;
        let origins = solved.features().skip(1).map(|feature| feature.frame().origin());
        origins.map(|at| (round(at.x), round(at.y))).collect::<Vec<_>>()
    };
    let grid = places("{ kind = 'grid', count = [2, 2], spacing = [15, 10] }");
    assert_eq!(grid, [(30.0, 20.0), (45.0, 20.0), (30.0, 30.0), (45.0, 30.0)]);
    let ring = places("{ kind = 'circular', count = 4, about = { at = [40, 20, 0] } }");
    assert_eq!(ring, [(30.0, 20.0), (40.0, 10.0), (50.0, 20.0), (40.0, 30.0)]);
    assert_eq!(
        places("{ kind = 'circular', count = 2, step = -90, about = { at = [40, 20, 0] } }")[1],
        (40.0, 30.0)
    );
    let corners = places(
        "[{ kind = 'mirror', across = ['base.left', 'base.right'] }, { kind = 'mirror', across = ['base.front', 'base.back'] }]",
    );
    assert_eq!(corners, [(30.0, 20.0), (70.0, 20.0), (30.0, 40.0), (70.0, 40.0)]);
}

const SEAT: &str = "
[class.seat]
parameters = { size = 6, drilled = 1 }
faces = { foot = 'boss.bottom', top = 'boss.top' }
[[class.seat.feature]]
name = 'boss'
class = 'boss'
diameter = '2 * size'
height = 5
[[class.seat.feature]]
name = 'hole'
class = 'blind_hole'
when = 'drilled > 0'
diameter = 'size'
depth = 4
attach = { top = 'boss.top' }
position = [{ from = 'boss.yz', distance = 0 }, { from = 'boss.xz', distance = 0 }]
";

#[test]
fn a_compound_is_placed_and_repeated_as_one() {
    let keys = format!(
        "attach = {{ foot = 'base.top' }}; {}; pattern = {{ kind = 'linear', count = 2, spacing = 30 }}",
        at("20", "30")
    );
    let solved = on_base(&(feature("s", "seat", &keys) + SEAT));
    assert_eq!(names(&solved), ["base", "s.boss", "s.hole", "s[2].boss", "s[2].hole"]);
    assert_near(origin(&solved, "s[2].hole"), [50.0, 30.0, 35.0]);
    assert_close(cells(&solved).volume(), BASE_VOLUME + 2.0 * (180.0 - 36.0) * PI);
    let copy = solved.find("s[2].hole").unwrap();
    assert_eq!(format!("{:?}", copy.attachments().next().unwrap().1), "Face(s[2].boss.top)");
    assert_eq!(copy.entry(), "s");
    assert_eq!(copy.written_numbers(), ["s.position[1]", "s.position[2]"]);
    assert_eq!(names(&on_base(&(feature("s", "seat", &format!("{keys}; drilled = 0")) + SEAT))).len(), 3);
}

#[test]
fn patterns_within_patterns_follow_their_parameters() {
    let row = "{ name = 'ball', class = 'sphere', radius = 1, at = [10, 0, 0], pattern = { kind = 'circular', count = 2, step = 90 } }";
    let pattern = "[{ kind = 'mirror', across = { at = ['x', 0, 0], axis = [1, 0, 0] } }, { kind = 'linear', count = 2, spacing = 7, along = 'z' }]";
    let model = model(&format!(
        "format = 1\nparameters.x = 50\n[[feature]]\nname = 'g'\nat = [0, 5, 0]\nfeature = [{row}]\npattern = {pattern}"
    ));
    let (first, moved) =
        (model.solve().unwrap(), model.solve_with(&[(model.number("x").unwrap(), 60.0)]).unwrap());
    assert_near(origin(&first, "g[4].ball"), [90.0, 5.0, 7.0]);
    assert_near(moved.find("g[4].ball[2]").unwrap().solids()[0].frame.origin(), [120.0, 15.0, 7.0]);
    assert!(first.has_same_structure(&moved));
}

#[test]
fn a_condition_removes_a_feature_with_all_that_is_attached_to_it_and_its_rules() {
    let seat = hole("seat", "20", "30", "when = 'base.length > limit and not limit < 0'");
    let bore = format!(
        "diameter = 3; attach = {{ top = 'seat.bottom', bottom = 'base.bottom' }}; {}",
        at("20", "30")
    );
    let rest = "[parameters]\nlimit = 50\n[[constraint]]\nrule = 'bore.diameter > 5'";
    let model = model(&format!("{BASE}{seat}{}{rest}", feature("bore", "through_hole", &bore)));
    let with = |limit| model.solve_with(&[(model.number("limit").unwrap(), limit)]).unwrap();
    assert_eq!((names(&with(50.0)), with(50.0).rules_hold()), (vec!["base", "seat", "bore"], false));
    assert_eq!((names(&with(100.0)), with(100.0).rules_hold()), (vec!["base"], true));
}

#[test]
fn an_inner_parameter_hides_an_outer_one() {
    let ball =
        |name: &str, keys: &str| format!("{{ name = '{name}', class = 'sphere', radius = 'size'{keys} }}");
    let solved = solve(&format!(
        "format = 1\nparameters.size = 40\nfeature = [{}, {{ name = 'group', parameters = {{ size = 'size / 2' }}, feature = [{}, {}] }}]",
        ball("outer", ""),
        ball("middle", ""),
        ball("inner", ", parameters = { size = 'size - 5' }"),
    ));
    let radii: Vec<_> = solved.features().map(|feature| feature.dimension("radius").unwrap()).collect();
    assert_eq!(radii, [40.0, 20.0, 15.0]);
    assert_eq!(solved.evaluate("group.inner.size").unwrap(), 15.0);
}

#[test]
fn an_edited_model_becomes_a_family_that_keeps_its_constraints() {
    let text = format!(
        "# A drilled plate.\n{}# In the middle.\n{}[parameters]\nlength = {{ value = 100, variant = true, min = 90 }}\nx = {{ value = 1, stay = 8 }}\n",
        BASE.replace("100", "'length'"),
        hole("h", "x", "30", "")
    );
    let edited = model(&text).edited(&[Edit::AddConstraint("2 * x = base.length".into())]).unwrap();
    let library = edited.with_setting("length", "120").unwrap().to_family("plate").unwrap();
    let library = library.text();
    assert!(library.contains("# A drilled plate.") && library.contains("# In the middle."), "{library}");
    let members = "format = 1\ninclude = 'plates.toml'\n[class.short]\nextends = 'plate'\nparameters.length = 50\n\
                   [[part]]\nname = 'a'\nclass = 'plate'\n[[part]]\nname = 'b'\nclass = 'short'\nat = [0, 100, 0]";
    let folder = folder(&[("plates.toml", library), ("model.toml", members)]);
    let solved = Model::open(folder.path().join("model.toml")).unwrap().solve().unwrap();
    assert_near(origin(&solved, "a.h"), [60.0, 30.0, 30.0]);
    assert_near(origin(&solved, "b.h"), [25.0, 130.0, 30.0]);
    assert!(edited.to_family("pocket").is_err());
}

const PINNED: &str = "format = 1
[parameters]
bore = 10
pin = { value = 1, stay = 5 }
fit = 0
[class.joint]
[[class.joint.part]]
name = 'plate'
feature = [
  { name = 'body', class = 'block', length = 40, width = 40, height = 10 },
  { name = 'hole', class = 'through_hole', diameter = 'bore', depth = 10, at = [20, 20, 10] },
]
[[class.joint.part]]
name = 'dowel'
class = 'cylindrical_billet'
diameter = 'pin'
height = 25
position = [{ from = 'plate.body.left', distance = 20 }, { from = 'plate.body.front', distance = 20 }]
[[part]]
name = 'table'
class = 'block'
length = 100
width = 100
height = 5
[[part]]
name = 'unit'
class = 'joint'
attach = { 'plate.body.bottom' = 'table.top' }
position = [{ from = 'table.left', distance = 30 }, { from = 'table.front', distance = 10 }]
[[constraint]]
rule = 'unit.dowel.diameter = unit.plate.hole.diameter + fit'
";

#[test]
fn parts_of_an_assembly_are_placed_by_each_other_and_report_shared_material() {
    let model = model(PINNED);
    let solved = model.solve().unwrap();
    let parts: Vec<_> = solved.parts().map(|part| (part.name(), part.base().name())).collect();
    assert_eq!(parts, [("table", "table"), ("unit.plate", "unit.plate.body"), ("unit.dowel", "unit.dowel")]);
    assert_near(origin(&solved, "unit.dowel"), [50.0, 30.0, 5.0]);
    assert_eq!(solved.interferences().unwrap(), []);

    let tight = model.with_setting("fit", "2").unwrap().solve().unwrap();
    let [found] = &tight.interferences().unwrap()[..] else { panic!("not one interference") };
    assert_eq!(found.parts, ["unit.plate", "unit.dowel"]);
    assert_close(found.volume, 110.0 * PI);
}
