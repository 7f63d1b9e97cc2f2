//! Mates, positions to a feature's own faces, and equations on distances.

use std::f64::consts::PI;

use cellform_features::{Edit, ErrorKind, Solved};
use cellform_kernel::Vec3;

use crate::common::*;

/// The base in its usual pose and in a skew one, where nothing lines up with the world.
fn bases() -> [String; 2] {
    [BASE.to_owned(), format!("{BASE}at = [7, -3, 11]\naxis = [1, 2, -2]\nx_axis = [3, -1, 0.2]\n")]
}

/// A point or direction of the world, in the base's frame.
fn local(solved: &Solved, vector: Vec3) -> Vec3 {
    let frame = solved.find("base").unwrap().frame();
    [frame.x(), frame.y(), frame.z()].map(|axis| axis.dot(vector)).into()
}

fn place(solved: &Solved, name: &str) -> Vec3 {
    local(solved, origin(solved, name) - origin(solved, "base"))
}

fn axis(solved: &Solved, name: &str) -> Vec3 {
    local(solved, solved.find(name).unwrap().frame().z())
}

fn boss() -> String {
    feature(
        "boss",
        "boss",
        &format!("diameter = 20; height = 10; attach.bottom = 'base.top'; {}", at("30", "25")),
    )
}

#[test]
fn a_hole_is_coaxial_with_a_boss_that_comes_later() {
    let keys = "diameter = 8; attach = { top = 'boss.top', bottom = 'base.bottom' }; \
                mate = { kind = 'coaxial', to = 'boss.side' }";
    for base in bases() {
        let solved = solve(&(base + &feature("hole", "through_hole", keys) + &boss()));
        assert_eq!(names(&solved), ["base", "boss", "hole"]);
        assert_near(place(&solved, "hole"), [30.0, 25.0, 40.0]);
        assert_close(cells(&solved).volume(), BASE_VOLUME + PI * (100.0 * 10.0 - 16.0 * 40.0));
        assert_eq!(solved.warnings(), []);
    }
}

#[test]
fn every_kind_of_mate_places_a_feature() {
    let roller = "radius = 4; height = 10; axis = [0.1, 1, 0]; mate = [\
                  { kind = 'tangent', to = 'base.top' }, { kind = 'tangent', to = 'base.right', sense = 'same' }, \
                  { kind = 'coplanar', own = 'bottom', to = 'base.front', sense = 'same' }]";
    let ball = "radius = 3; mate = [{ kind = 'coincident', to = 'boss.axis' }, \
                { kind = 'distance', to = 'boss.top', distance = -2 }]";
    let ramp = "length = 10; width = 10; height = 2; mate = [{ kind = 'coincident', to = 'boss.origin' }, \
                { kind = 'parallel', own = 'front', to = 'base.front', sense = 'same' }, \
                { kind = 'angle', own = 'top', to = 'base.top', angle = 'base.height' }]";
    let pin = "radius = 1; height = 5; mate = [{ kind = 'perpendicular', to = 'base.left' }, \
               { kind = 'distance', to = 'boss.side', distance = 15 }, \
               { kind = 'coincident', to = 'boss.top' }, { kind = 'coincident', to = 'base.left' }]";
    for base in bases() {
        let features = [("roller", "cylinder", roller), ("ball", "sphere", ball), ("ramp", "block", ramp)];
        let text = base + &boss() + &features.map(|(name, class, keys)| feature(name, class, keys)).concat();
        let solved = solve(&(text + &feature("pin", "cylinder", &pin.replace("15", "34"))));
        assert_near(place(&solved, "roller"), [96.0, 0.0, 34.0]);
        assert_near(axis(&solved, "roller"), [0.0, 1.0, 0.0]);
        assert_near(place(&solved, "ball"), [30.0, 25.0, 42.0]);
        assert_near(place(&solved, "ramp"), [30.0, 25.0, 30.0]);
        assert_near(axis(&solved, "ramp").abs(), [0.5, 0.0, 0.75_f64.sqrt()]);
        assert_near((place(&solved, "pin") - Vec3::Y * 25.0).abs(), [0.0, 16.0, 40.0]);
        assert_near(axis(&solved, "pin").abs(), [1.0, 0.0, 0.0]);
        assert_eq!(solved.warnings(), []);
    }
}

#[test]
fn a_tangent_hole_lies_in_the_material() {
    let keys = "diameter = 8; depth = 5; attach.top = 'base.top'; \
                mate = [{ kind = 'tangent', to = 'base.left' }, { kind = 'tangent', to = 'base.back' }]";
    assert_near(origin(&on_base(&feature("hole", "blind_hole", keys)), "hole"), [4.0, 56.0, 30.0]);
}

#[test]
fn a_position_is_measured_to_an_own_face() {
    let cases = [
        ([("left", "left"), ("front", "front")], [20.0, 14.0]),
        ([("right", "right"), ("back", "back")], [80.0, 46.0]),
        ([("left", "right"), ("back", "front")], [0.0, 54.0]),
        ([("front", "left"), ("left", "back")], [14.0, 20.0]),
    ];
    for (base, (entries, [x, y])) in bases().iter().flat_map(|base| cases.map(|case| (base, case))) {
        let entries =
            entries.map(|(from, to)| format!("{{ from = 'base.{from}', to = '{to}', distance = 10 }}"));
        let keys = format!("length = 20; width = 8; position = [{}]", entries.join(", "));
        let pocket = feature("pocket", "pocket", &format!("{keys}; depth = 3; attach.top = 'base.top'"));
        let pad = feature("pad", "pad", &format!("{keys}; height = 3; attach.bottom = 'base.top'"));
        let solved = solve(&format!("{base}{pocket}{pad}"));
        ["pocket", "pad"].iter().for_each(|name| assert_near(place(&solved, name), [x, y, 30.0]));
    }
}

#[test]
fn a_position_to_a_wall_follows_the_size_of_the_feature() {
    let hole = "diameter = 8; depth = 5; attach.top = 'base.top'; position = [\
                { from = 'base.left', to = 'side', distance = 3 }, { from = 'base.front', distance = 9 }]";
    let slot = "width = 6; depth = 5; attach = { top = 'base.top', left = 'base.front', right = 'base.back' }; \
                position = { from = 'base.left', to = 'front', distance = 50 }";
    let model = model(
        &(BASE.to_owned() + &feature("hole", "blind_hole", hole) + &feature("slot", "through_slot", slot)),
    );
    let solved = model.solve_with(&[(model.number("hole.diameter").unwrap(), 12.0)]).unwrap();
    assert_near(origin(&solved, "hole"), [9.0, 9.0, 30.0]);
    assert_near(
        solved.find("slot").unwrap().face("front").unwrap().plane().unwrap().point * Vec3::X,
        [50.0, 0.0, 0.0],
    );
}

#[test]
fn a_feature_without_a_place_starts_in_the_middle_of_its_face() {
    let pocket = feature("pocket", "pocket", "length = 20; width = 10; depth = 4; attach.top = 'base.top'");
    let rules = "[[constraint]]\nrule = 'dist(base.left, pocket.left) = 5'\n\
                 [[constraint]]\nrule = 'dist(base.front, pocket.front) = 7'\n";
    for base in bases() {
        let loose = solve(&(base.clone() + &pocket));
        assert_near(place(&loose, "pocket"), [50.0, 30.0, 30.0]);
        assert_near(local(&loose, loose.find("pocket").unwrap().frame().x()), [1.0, 0.0, 0.0]);
        assert!(loose.warnings()[0].message.contains("and turns about base.top's normal through ("));
        assert_near(place(&solve(&(base + &pocket + rules)), "pocket"), [15.0, 12.0, 30.0]);
    }
}

#[test]
fn many_equations_on_distances_each_move_their_own_stay() {
    let hole = |k: u32| {
        let keys = format!("diameter = 1; {THROUGH}; {}", at(&format!("x{k}"), "9"));
        feature(&format!("h{k}"), "through_hole", &keys)
            + &format!("[[constraint]]\nrule = 'dist(base.right, h{k}.axis) = {k}'\n")
    };
    let stays: String = (1..=40).map(|k| format!("x{k} = {{ value = 1, stay = 5 }}\n")).collect();
    let holes: String = (1..=40).map(hole).collect();
    let base = BASE.replace("height = 30", "height = 'tall'");
    let model = model(&format!("{base}{holes}[parameters]\ntall = {{ value = 30, stay = 9 }}\n{stays}"));
    let solved = model.solve().unwrap();
    let expected = [30].into_iter().chain((60..100).rev());
    solved.parameters().zip(expected).for_each(|((_, value), expected)| assert_close(value, expected.into()));
    assert_eq!(model.diagnose().unwrap().redundant, []);
}

#[test]
fn an_equation_on_a_distance_moves_a_free_feature_into_the_material() {
    let hole =
        feature("hole", "blind_hole", "diameter = 8; depth = 5; attach.top = 'base.top'; at = [0, 0, 0]");
    let rules = "[[constraint]]\nrule = 'dist(base.left, hole.axis) = dist(base.left, base.right) / 4'\n\
                 [[constraint]]\nrule = 'offset(base.front, hole.origin) = -20'\n";
    let solved = on_base(&(hole + rules));
    assert_near(origin(&solved, "hole"), [25.0, 20.0, 30.0]);
    assert!(solved.rules_hold() && solved.warnings().is_empty());
}

#[test]
fn an_equation_on_a_distance_moves_the_weakest_stay_that_bears_on_it() {
    let hole = format!("diameter = 8; depth = 'deep'; attach.top = 'base.top'; {}", at("x", "20"));
    let rules = "[parameters]\nx = { value = 10, stay = 9 }\ndeep = { value = 5, stay = 4 }\n\
                 tall = { value = 30, stay = 2 }\n[[constraint]]\nrule = 'dist(hole.bottom, base.bottom) = 2'\n";
    let text = BASE.replace("height = 30", "height = 'tall'") + &feature("hole", "blind_hole", &hole) + rules;
    let values =
        |text: &str| Vec3::from_slice(&solve(text).parameters().map(|(_, value)| value).collect::<Vec<_>>());
    assert_near(values(&text), [10.0, 28.0, 30.0]);
    assert_near(values(&text.replace("stay = 2", "stay = 6")), [10.0, 5.0, 7.0]);
    assert_near(values(&format!("{text}strength = 5\n")), [10.0, 5.0, 30.0]);
}

#[test]
fn an_optional_mate_holds_where_there_is_room() {
    let keys = "diameter = 8; depth = 5; attach.top = 'base.top'; position = { from = 'base.left', distance = 70 }; \
                mate = [{ kind = 'coaxial', to = 'boss.side', strength = 2 }, { kind = 'coincident', to = 'boss.xz', strength = 5 }]";
    let solved = on_base(&(boss() + &feature("hole", "blind_hole", keys)));
    assert_near(origin(&solved, "hole"), [70.0, 25.0, 30.0]);
}

#[test]
fn parts_close_a_linkage() {
    let link = |name: &str, length: u32, angle: i32, mates: &str| {
        format!(
            "[[part]]\nname = '{name}'\nangle = {angle}\n\
             mate = [{{ kind = 'coplanar', own = 'xy', to = 'base.top' }}, {mates}]\n\
             [[part.feature]]\nname = 'a'\nclass = 'cylinder'\nradius = 2\nheight = 1\n\
             [[part.feature]]\nname = 'b'\nclass = 'cylinder'\nradius = 2\nheight = 1\nat = [{length}, 0, 0]\n"
        )
    };
    let hinge = |own: &str, to: &str| format!("{{ kind = 'coaxial', own = '{own}.side', to = '{to}' }}");
    let post = feature("post", "cylinder", "radius = 2; height = 1; at = [50, 0, 30]");
    let second = format!("{}, {}", hinge("a", "first.b.side"), hinge("b", "post.side"));
    for (angle, y) in [(40, 24.0), (-40, -24.0)] {
        let links = link("first", 30, angle, &hinge("a", "base.axis")) + &link("second", 40, -angle, &second);
        let solved = on_base(&(post.clone() + &links));
        assert_near(origin(&solved, "second.a"), [18.0, y, 30.0]);
        assert_eq!(solved.warnings(), []);
    }
}

#[test]
fn a_mate_that_makes_no_sense_is_refused_with_its_line() {
    let cases = [
        (
            "kind = 'coaxial', to = 'base.top'",
            "needs two round faces or axes, but `a.axis` is an axis and `base.top` is flat",
        ),
        ("kind = 'coaxal', to = 'base.top'", "did you mean `coaxial`?"),
        ("kind = 'coplanar', to = 'base.top'", "needs `own`"),
        ("kind = 'angle', to = 'base.top'", "needs `angle`"),
        ("kind = 'parallel', to = 'base.origin'", "a point has no direction"),
        ("kind = 'parallel', to = 'base.top', distance = 3", "unknown key `distance`"),
        ("kind = 'tangent', own = 'sid', to = 'base.top'", "did you mean `side`?"),
        ("kind = 'coaxial', to = 'a.side'", "its own face"),
    ];
    for (mate, cause) in cases {
        let error = refusal(
            &(BASE.to_owned()
                + &feature("a", "boss", &format!("diameter = 1; height = 1; mate = {{ {mate} }}"))),
        );
        assert!(
            error.to_string().starts_with("<model>:13: ") && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_feature_that_is_mated_to_cannot_be_removed() {
    let hole = feature("hole", "sphere", "radius = 1; mate = { kind = 'coincident', to = 'boss.origin' }");
    let error =
        model(&(BASE.to_owned() + &boss() + &hole)).edited(&[Edit::remove_feature("boss")]).unwrap_err();
    assert_eq!((error.kind(), error.involved()), (ErrorKind::InUse, &["hole".to_owned()][..]));
}

#[test]
fn cylinders_touch_each_other_and_spheres_rest_on_faces() {
    let post = feature(
        "post",
        "boss",
        &format!("diameter = 20; height = 9; attach = {{ bottom = 'base.top' }}; {}", at("30", "30")),
    );
    let bore = feature("bore", "through_hole", &format!("diameter = 20; {THROUGH}; {}", at("70", "30")));
    for (to, sense, x) in [
        ("post", "opposite", 43.0),
        ("post", "same", 37.0),
        ("bore", "opposite", 77.0),
        ("bore", "same", 83.0),
    ] {
        let keys = format!(
            "radius = 3; height = 5; at = [99, 0, 0]; attach = {{ bottom = 'base.top' }}; position = {{ from = 'base.front', distance = 30 }}
             mate = {{ kind = 'tangent', to = '{to}.side', sense = '{sense}' }}"
        );
        assert_near(
            origin(&on_base(&format!("{post}{bore}{}", feature("pin", "cylinder", &keys))), "pin"),
            [x, 30.0, 30.0],
        );
    }
    let mates = "mate = [{ kind = 'tangent', to = 'base.top' }, { kind = 'tangent', to = 'post.side' }]";
    let keys =
        format!("radius = 4; at = [99, 0, 0]; position = {{ from = 'base.front', distance = 30 }}; {mates}");
    let solved = on_base(&format!("{post}{}", feature("ball", "sphere", &keys)));
    assert_near(origin(&solved, "ball"), [44.0, 30.0, 34.0]);
    assert_eq!(solved.warnings(), []);
}

#[test]
fn the_arc_of_a_prism_is_a_cylinder_whichever_way_it_bulges_and_the_profile_runs() {
    // Each has a chord from (30, -12) to (30, 12) and a radius of 13, so the centre is 5 from the chord.
    for (profile, side, centre, pin) in [
        ("[[0, -12], [30, -12, 'b'], [30, 12], [0, 12]]", 2, 25.0, 40.0),
        ("[[0, 12], [30, 12, '-b'], [30, -12], [0, -12]]", 2, 25.0, 40.0),
        ("[[0, -12], [30, -12, '-2 / 3'], [30, 12], [0, 12]]", 2, 35.0, 24.0),
        ("[[30, -12, 1.5], [30, 12]]", 1, 35.0, 50.0),
    ] {
        let lug = feature("lug", "prism", &format!("profile = {profile}; height = 5"));
        let on_top = "radius = 2; height = 1; attach = { bottom = 'lug.top' }";
        let hub = feature(
            "hub",
            "cylinder",
            &format!("{on_top}; mate = {{ kind = 'coaxial', to = 'lug.side{side}' }}"),
        );
        let keys = format!(
            "{on_top}; at = [{pin}, 3, 0]; position = {{ from = 'lug.xz', distance = 0 }}; mate = {{ kind = 'tangent', to = 'lug.side{side}' }}"
        );
        let solved = solve(&format!(
            "format = 1\n[parameters]\nb = '2 / 3'\n{lug}{hub}{}",
            feature("pin", "cylinder", &keys)
        ));
        assert_near(origin(&solved, "hub"), [centre, 0.0, 5.0]);
        assert_near(origin(&solved, "pin"), [pin, 0.0, 5.0]);
    }
}
