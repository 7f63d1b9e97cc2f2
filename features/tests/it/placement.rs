//! Absolute and attached placement, precedence, and what depends on what.

use cellform_features::{Boundary, InteractionClass, Solved};

use crate::common::*;

#[test]
fn absolute_placement_has_the_stated_defaults() {
    let frame = |keys: &str| {
        on_base(&feature("a", "sphere", &format!("radius = 1; {keys}"))).find("a").unwrap().frame()
    };
    assert_near(frame("at = [1, '1 cm', 'base.height']").origin(), [1.0, 10.0, 30.0]);
    assert_near(frame("axis = [0, 5, 0]").x(), [1.0, 0.0, 0.0]);
    assert_near(frame("axis = [-2, 0, 0]").x(), [0.0, 1.0, 0.0]);
    assert_near(frame("x_axis = [0, 3, 7]").x(), [0.0, 1.0, 0.0]);
    assert_near(frame("angle = 90").x(), [0.0, 1.0, 0.0]);
}

#[test]
fn an_attached_feature_faces_its_target_and_turns_by_its_first_position() {
    let keys = "length = 8; width = 4; attach = { FACE = 'base.front' }; \
                position = [{ from = 'base.top', distance = 10 }, { from = 'base.right', distance = -5 }]";
    let pad = feature("pad", "pad", &format!("height = 3; {}", keys.replace("FACE", "bottom")));
    let pocket =
        feature("pocket", "pocket", &format!("depth = 3; angle = 90; {}", keys.replace("FACE", "top")));
    let solved = on_base(&(pad + &pocket));
    for (name, x) in [("pad", [0.0, 0.0, -1.0]), ("pocket", [1.0, 0.0, 0.0])] {
        let frame = solved.find(name).unwrap().frame();
        assert_near(frame.origin(), [105.0, 0.0, 20.0]);
        assert_near(frame.z(), [0.0, -1.0, 0.0]);
        assert_near(frame.x(), x);
    }
}

fn stacked() -> String {
    let bore = format!(
        "diameter = 5; attach = {{ top = 'seat.bottom', bottom = 'base.bottom' }}; {}",
        at("20", "30")
    );
    let seat = format!("diameter = 12; depth = 'sink'; attach = {{ top = 'base.top' }}; {}", at("20", "30"));
    let far = "diameter = 'size'; depth = 4; attach = { top = 'base.top' }; \
               position = [{ from = 'base.left', distance = 70 }, { from = 'base.back', distance = 10 }]";
    BASE.replace("width = 60", "width = 'width'")
        + &feature("bore", "through_hole", &bore)
        + &feature("far", "blind_hole", far)
        + &feature("seat", "blind_hole", &seat)
        + "[parameters]\nsink = 6\nwidth = 'half * 2'\nhalf = 30\nsize = 5\n"
}

#[test]
fn a_feature_waits_for_those_it_is_placed_by() {
    let solved = solve(&stacked());
    assert_eq!(names(&solved), ["base", "far", "seat", "bore"]);
    let bore = solved.find("bore").unwrap();
    assert_eq!(bore.dimension("depth"), Some(24.0));
    assert_eq!(bore.depends_on().map(|f| f.name()).collect::<Vec<_>>(), ["base", "seat"]);
    assert_eq!(solved.find("seat").unwrap().dependents().map(|f| f.name()).collect::<Vec<_>>(), ["bore"]);
    assert_eq!(format!("{:?}", bore.attachments().next().unwrap()), "(Face(bore.top), Face(seat.bottom))");
    assert!(solved.find("base").unwrap().is_base() && !bore.is_base());
}

#[test]
fn influence_follows_only_the_faces_that_are_used() {
    let model = model(&stacked());
    let solved = model.solve().unwrap();
    let influence = |name: &str| {
        let found = solved.influence(&[solved.find(name).unwrap().id()]);
        found
            .into_iter()
            .map(|(id, hops)| (model.parameters()[id.index()].name.as_str(), hops))
            .collect::<Vec<_>>()
    };
    assert_eq!(influence("seat"), [("sink", 0)]);
    assert_eq!(influence("bore"), [("sink", 1)]);
    assert_eq!(influence("far"), [("size", 0), ("width", 1), ("half", 1)]);
}

#[test]
fn other_values_give_what_a_file_with_them_gives() {
    let model = model(&stacked());
    let solids = |solved: Solved| solved.parts().next().unwrap().solids().to_vec();
    for names in
        [&["sink"][..], &["half", "size"], &["width"], &["far.position[1]", "bore.diameter", "base.at[3]"]]
    {
        for scale in [1.0, 1.37, 0.61] {
            let id = |name: &&str| model.number(name).unwrap();
            let values: Vec<_> =
                names.iter().map(id).map(|id| (id, model.solve().unwrap().value(id) * scale + 0.1)).collect();
            let afresh = model.with_values(&values).unwrap().solve().unwrap();
            assert_eq!(solids(model.solve_with(&values).unwrap()), solids(afresh), "{names:?}");
        }
    }
}

#[test]
fn a_bad_sample_spoils_no_later_one() {
    let model = model(&stacked());
    let sink = model.number("sink").unwrap();
    let error = model.solve_with(&[(sink, 31.0)]).unwrap_err();
    assert_eq!(
        error.message(),
        "`bore.depth` is -1 (between the attached faces), but must be above zero; their targets have crossed, or need to be swapped"
    );
    assert!(model.solve_with(&[(sink, f64::NAN)]).is_err());
    assert_eq!(model.solve_with(&[(sink, 10.0)]).unwrap().evaluate("bore.depth").unwrap(), 20.0);
}

#[test]
fn faces_have_the_constraints_of_their_class_attachments_and_entry() {
    let keys = "length = 20; width = 10; depth = 5; boundary = { Bottom = 'On' }; forbid = 'geometric'; \
                attach = { top = 'base.top', left = 'base.left' }; position = { from = 'base.front', distance = 30 }";
    let solved = on_base(&feature("a", "pocket", keys));
    let pocket = solved.find("a").unwrap();
    let state = |name| {
        pocket.face(name).map(|face| (face.boundary(), face.is_opening(), face.is_class_opening())).unwrap()
    };
    assert_eq!(state("top"), (Boundary::Off, true, true));
    assert_eq!(state("left"), (Boundary::Off, true, false));
    assert_eq!(state("bottom"), (Boundary::On, false, false));
    assert_eq!(state("right"), (Boundary::PartlyOn, false, false));
    let allowed: Vec<_> =
        InteractionClass::ALL.iter().filter(|&&class| pocket.allows(class)).map(|c| c.name()).collect();
    assert_eq!(allowed, ["splitting", "volume_clearance"]);
    assert!(solved.find("base").unwrap().faces().all(|face| face.boundary() == Boundary::Free));
}

#[test]
fn a_side_of_a_profile_is_a_target_whichever_way_the_profile_runs() {
    let outlines = [
        ("[0, 0], ['run', 0], [0, 30]", "side2"),
        ("[0, 30], ['run', 0], [0, 0]", "side1"),
        ("[0, 30], [40, 0], [0, 0]", "side1"),
    ];
    for (profile, slope) in outlines {
        let boss = format!(
            "diameter = 4; height = 2; attach = {{ bottom = 'wedge.{slope}' }}; \
             position = [{{ from = 'wedge.bottom', distance = 5 }}, {{ from = 'wedge.yz', distance = 20 }}]"
        );
        let wedge = feature("wedge", "prism", &format!("height = 10; profile = [{profile}]"));
        let solved =
            solve(&format!("format = 1\nparameters.run = 40\n{wedge}{}", feature("boss", "boss", &boss)));
        assert_near(origin(&solved, "boss"), [20.0, 15.0, 5.0]);
        assert_near(solved.find("boss").unwrap().frame().z(), [0.6, 0.8, 0.0]);
    }
}

#[test]
fn equations_move_the_weakest_stay_and_inequalities_nothing() {
    let rules = "[parameters]\na = { value = 1, stay = 2 }\nb = { value = 1, stay = 8, max = 50 }\n\
                 [[constraint]]\nrule = 'a + b = base.length'\n\
                 [[constraint]]\nrule = 'a >= 4'\nstrength = 5\n";
    let model = model(&format!("{BASE}{rules}"));
    let solved = model.solve().unwrap();
    assert_eq!(solved.parameters().collect::<Vec<_>>(), [("a", 1.0), ("b", 99.0)]);
    let states: Vec<_> = solved.rules().map(|rule| (rule.text(), rule.holds(), rule.excess())).collect();
    assert_eq!(
        states,
        [("a + b = base.length", true, 0.0), ("a >= 4", false, 3.0), ("b <= 50", false, 49.0)]
    );
    assert!(!solved.rules_hold());

    let held = model.with_setting("b", "4 cm").unwrap().solve().unwrap();
    assert_eq!(held.parameters().collect::<Vec<_>>(), [("a", 60.0), ("b", 40.0)]);
    assert!(held.rules_hold());
    assert_eq!(model.solve_with(&[(model.number("b").unwrap(), 30.0)]).unwrap().evaluate("a").unwrap(), 70.0);
    assert!(
        !model.with_setting("b", "40").unwrap().with_rule("a < b").unwrap().solve().unwrap().rules_hold()
    );
}

#[test]
fn faces_attached_the_wrong_way_round_are_refused() {
    let swapped = "diameter = 5; attach = { top = 'base.top', bottom = 'base.top' }";
    let error = refusal(&format!("{BASE}{}", feature("hole", "through_hole", swapped)));
    assert!(error.to_string().contains("hole.depth"), "{error}");
}
