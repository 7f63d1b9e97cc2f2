//! Classes that users write.

use std::f64::consts::PI;

use cellform_features::{Boundary, InteractionClass, Model};

use crate::common::*;
use crate::library::becomes;

/// A hole with a smaller pilot below it.
const PILOTED: &str = "
[class.piloted_hole]
nature = 'remove'
parameters.diameter = { kind = 'size', value = 10, min = 2, max = 30 }
parameters.depth = { kind = 'size', value = 'diameter' }
parameters.pilot = { kind = 'size', value = 'diameter / 2' }
openings = ['top']
boundary = { pilot_side = 'on' }
measured = { diameter = 'x' }
forbid = ['splitting']
constraint = [{ name = 'slender', rule = 'depth <= 2 * diameter' }, { name = 'narrow', rule = 'pilot < diameter' }]
handle = { kind = 'linear', parameter = 'depth', at = [0, 0, '-depth'], along = [0, 0, -1] }
shape = [
  { name = 'main', kind = 'cylinder', radius = 'diameter / 2', height = 'depth', at = [0, 0, '-depth'], faces = { top = 'top' } },
  { name = 'pilot', kind = 'cylinder', radius = 'pilot / 2', height = 4, at = [0, 0, '-depth - 4'] },
]
";

fn it(class: &str, keys: &str) -> String {
    feature("it", class, &format!("attach = {{ top = 'base.top' }}; {}; {keys}", at("50", "30")))
}

#[test]
fn a_class_of_several_shapes_has_defaults_faces_and_rules() {
    let solved = on_base(&(it("piloted_hole", "") + PILOTED));
    assert_close(cells(&solved).volume(), BASE_VOLUME - 275.0 * PI);
    let feature = solved.find("it").unwrap();
    let faces: Vec<_> = feature.faces().map(|face| face.name()).collect();
    assert_eq!(faces, ["main_side", "main_bottom", "top", "pilot_side", "pilot_bottom", "pilot_top"]);
    assert_eq!(feature.face("pilot_side").unwrap().boundary(), Boundary::On);
    assert!(!feature.allows(InteractionClass::Splitting) && solved.rules_hold());

    let deep = on_base(&(it("piloted_hole", "depth = 21") + PILOTED));
    let failed: Vec<_> = deep.rules().filter(|r| !r.holds()).map(|r| (r.name(), r.feature())).collect();
    assert_eq!(failed, [(Some("slender"), Some("it"))]);
    let error = refusal(&format!("{BASE}{}{PILOTED}", it("piloted_hole", "diameter = 31")));
    assert_eq!(error.message(), "`it.diameter` is 31, but must be at most 30");
}

#[test]
fn a_subclass_overrides_and_hides_what_it_inherits() {
    let subclass = "[class.plain_hole]\nextends = 'piloted_hole'\n\
        parameters = { diameter = 6, depth = { max = 25 } }\nallow = ['splitting']\n\
        hide = { parameters = ['pilot'], constraints = ['narrow'], handles = ['depth'], measured = ['diameter'] }\n\
        constraint = { name = 'slender', rule = 'depth <= 4 * diameter' }\n\
        shape = { name = 'pilot', kind = 'sphere', radius = 3, at = [0, 0, '-depth'] }\n";
    let text = |keys| format!("{BASE}{}{subclass}{PILOTED}", it("plain_hole", keys));
    let solved = solve(&text("depth = 20"));
    assert_close(cells(&solved).volume(), BASE_VOLUME - (180.0 + 18.0) * PI);
    assert_eq!(solved.rules().map(|rule| rule.text()).collect::<Vec<_>>(), ["depth <= 4 * diameter"]);
    let feature = solved.find("it").unwrap();
    assert!(feature.allows(InteractionClass::Splitting));
    assert_eq!((feature.handles().len(), feature.measures().count()), (0, 0));
    assert!(refusal(&text("pilot = 2")).message().contains("cannot be set"));
    assert!(refusal(&text("diameter = 1")).message().contains("at least 2"));
}

#[test]
fn a_hidden_shape_takes_the_constraints_on_its_faces_along() {
    let subclass = "[class.bare]\nextends = 'piloted_hole'\nhide = { shapes = ['pilot'] }\n";
    let solved = on_base(&format!("{}{subclass}{PILOTED}", it("bare", "")));
    assert_close(cells(&solved).volume(), BASE_VOLUME - 250.0 * PI);
    assert!(solved.find("it").unwrap().face("main_side").is_some());
}

#[test]
fn transmutation_finds_the_classes_of_a_user() {
    let classes = "[class.d_socket]\nnature = 'remove'\nparameters = { radius = 5, depth = 8 }\nopenings = ['top']\n\
        shape = { kind = 'prism', profile = [['-radius', 0], ['radius', 0, 1]], height = 'depth', at = [0, 0, '-depth'] }\n\
        [class.d_bore]\nextends = 'd_socket'\nopenings = ['top', 'bottom']\n\
        [class.reamed_d_bore]\nextends = 'd_bore'\n\
        [class.key_seat]\nextends = 'pocket'\nparameters = { length = 20, width = 5, depth = 3 }\n";
    let with = |class| on_base(&(it(class, "") + classes));
    assert_eq!(becomes(&with("d_socket"), &["top", "bottom"]).as_deref(), Some("d_bore"));
    assert_eq!(becomes(&with("reamed_d_bore"), &["top"]).as_deref(), Some("d_socket"));
    assert_eq!(becomes(&with("key_seat"), &["top", "left"]).as_deref(), Some("blind_slot"));
}

#[test]
fn a_class_may_take_the_name_of_the_built_in_one_that_it_extends() {
    let class = "[class.blind_hole]\nextends = 'blind_hole'\nparameters.depth = 'diameter * 2'\n";
    assert_eq!(on_base(&(it("blind_hole", "diameter = 4") + class)).evaluate("it.depth").unwrap(), 8.0);
}

#[test]
fn includes_are_found_beside_their_file_and_read_once() {
    let main = BASE.replace("format = 1", "format = 1\ninclude = ['lib\\größe.toml', 'lib/core.toml']")
        + &it("big", "");
    let folder = folder(&[
        ("model.toml", &main),
        (
            "lib/größe.toml",
            "format = 1\ninclude = 'core.toml'\n[class.big]\nextends = 'piloted_hole'\nparameters.diameter = 20",
        ),
        ("lib/core.toml", &format!("format = 1{PILOTED}")),
        ("out/keep", ""),
    ]);
    let model = Model::open(folder.path().join("model.toml")).unwrap();
    assert_eq!(model.files().count(), 3);
    assert!(model.class("big").unwrap().location().file.ends_with("größe.toml"));

    let elsewhere = folder.path().join("out/copy.toml");
    model.save(&elsewhere).unwrap();
    assert_eq!(Model::open(elsewhere).unwrap().solve().unwrap().evaluate("it.pilot").unwrap(), 10.0);
}
