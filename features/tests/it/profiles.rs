//! Profiles and drawn shapes, against closed forms.

use std::f64::consts::PI;

use cellform_features::Model;
use cellform_kernel::Vec3;

use crate::shaped::{assert_volume, model, refusal, spandrel};

fn prism(profile: &str) -> String {
    format!("name = 'a', class = 'prism', height = 1, profile = {profile}")
}

#[test]
fn corners_are_rounded_and_bevelled() {
    assert_volume(
        200.0 - spandrel(3.3) - 2.0,
        &[&prism("[[0, 0], { x = 20, round = 3.3 }, { y = 10, bevel = 2 }, { x = 0 }]")],
    );
    // Two rounds that use up a side, in a profile that runs clockwise.
    assert_volume(
        200.0 - 2.0 * spandrel(5.0),
        &[&prism("[[0, 0], { y = 10 }, { x = 20, round = 5 }, { y = 0, round = 5 }]")],
    );
    // Between a half circle of 8 and its chord, a ball of 3 has its centre at (4, 3).
    let lost = 32.0 * 0.75f64.atan() - 6.0 - 4.5 * (PI / 2.0 + 0.75f64.atan());
    assert_volume(32.0 * PI - lost, &[&prism("[{ at = [8, 0], radius = 8, round = 3 }, [-8, 0]]")]);
    // Between two arcs of 5 about (0, -3) and (0, 3), a ball of 1 has its centre at (root 7, 0).
    let (lens, angle) = (50.0 * 0.6f64.acos() - 24.0, 0.75f64.acos());
    let lost = 25.0 * (0.6f64.acos() - angle) + 3.0 * 7f64.sqrt() - 12.0 - (PI / 2.0 - angle);
    assert_volume(
        lens - lost,
        &[&prism("[{ at = [4, 0], radius = 5, round = 1 }, { at = [-4, 0], radius = 5 }]")],
    );
}

#[test]
fn arcs_are_given_in_many_ways() {
    let most = 75.0 * PI / 4.0 + 12.5;
    for way in ["radius = 5, large = true", "center = [0, 0]", "through = [-3, 4]"] {
        assert_volume(most, &[&prism(&format!("[{{ at = [5, 0], {way} }}, [0, -5]]"))]);
    }
    assert_volume(most, &[&prism("[{ at = [0, -5], center = [0, 0], clockwise = true }, [5, 0]]")]);
    assert_volume(100.0 + 12.5 * PI, &[&prism("[[0, 0], { x = 10, tangent = true }, [10, 10], { x = 0 }]")]);
}

#[test]
fn lines_touch_circles_and_follow_angles() {
    let lean = (6.0f64 / 60.0).asin();
    let belt = 22.0 * 60.0 * lean.cos() + 196.0 * (PI / 2.0 + lean) + 64.0 * (PI / 2.0 - lean);
    assert_volume(belt, &[&prism("[{ circle = 14, center = [0, 0] }, { circle = 8, center = [60, 0] }]")]);
    assert_volume(belt, &[&prism("[{ circle = -14, center = [0, 0] }, { circle = -8, center = [60, 0] }]")]);
    let triangle = 25.0 * 3f64.sqrt();
    assert_volume(triangle, &[&prism("[[0, 0], { x = 10, angle = 120, length = 10 }, {}]")]);
    assert_volume(triangle, &[&prism("[[0, 0], { x = 10, angle = 120 }, { angle = -120 }]")]);
    assert_volume(triangle, &[&prism("[{ at = [5, 0], angle = 120 }, { x = 0 }, { mirror = 'y' }]")]);
}

#[test]
fn a_named_side_stays_the_same_when_a_corner_is_added() {
    let hole = "name = 'hole', class = 'through_hole', diameter = 4, attach = { top = 'a.top', bottom = 'a.bottom' }, \
                position = [{ from = 'a.right', distance = 10 }, { from = 'a.rear', distance = 10 }]";
    for more in ["", "[20, -10], [40, 5],"] {
        let plate = prism(&format!(
            "[[0, 0], {more} {{ at = [60, 0], name = 'right' }}, {{ y = 40, round = 3, name = 'rear' }}, [0, 40]]"
        ));
        let origin = model(&[&plate, hole]).solve().unwrap().find("hole").unwrap().frame().origin();
        assert!(origin.distance(Vec3::new(50.0, 30.0, 1.0)) < 1e-9, "{origin}");
    }
}

#[test]
fn a_constructed_side_follows_its_parameters() {
    let text = "format = 1\nparameters = { r = 3, lean = 100 }\nfeature = [\n\
        { name = 'a', class = 'prism', height = 9, profile = [[0, 0], { x = 40, angle = 'lean', name = 'slope', round = 'r' }, \
          { y = 20, round = 'r' }, { x = 0 }, { hole = { circle = 'r', center = [9, 9] }, name = 'bore' }] },\n\
        { name = 'pin', class = 'boss', diameter = 2, height = 3, attach = { bottom = 'a.slope' } },\n]";
    let model = Model::parse(text).unwrap();
    for lean in [100.0f64, 63.7] {
        let solved = model.solve_with(&[(model.number("lean").unwrap(), lean)]).unwrap();
        let (sin, cos) = lean.to_radians().sin_cos();
        assert!(solved.find("pin").unwrap().frame().z().distance(Vec3::new(sin, -cos, 0.0)) < 1e-9);
        assert!(
            solved
                .find("a")
                .unwrap()
                .face("slope")
                .unwrap()
                .plane()
                .unwrap()
                .air
                .distance(Vec3::new(sin, -cos, 0.0))
                < 1e-9
        );
    }
    let error = model.solve_with(&[(model.number("r").unwrap(), 11.0)]).unwrap_err();
    assert_eq!(
        error.message(),
        "`a` has no valid shape: `slope` is too short for the `round` or `bevel` at its ends"
    );
}

#[test]
fn profiles_that_have_no_solution_say_why() {
    for (profile, complaint) in [
        ("[{ at = [0, 0], radius = 4 }, [10, 0]]", "less than half its chord"),
        ("[{ at = [5, 0], center = [0, 0] }, [0, 6]]", "as far from its `center`"),
        ("[[0, 0], { x = 9 }, {}]", "does not say where point 3 is"),
        ("[{ at = [0, 0], angle = 0 }, { y = 4 }, [0, 9]]", "never gets there"),
        ("[{ at = [0, 0], angle = 10 }, [9, 0], [0, 9]]", "both the `angle` at point 1"),
        ("[{ circle = 9, center = [0, 0] }, { circle = 2, center = [1, 0] }]", "cannot reach the next point"),
        ("[{ at = [0, 0], radius = 9, bulge = 1 }, [9, 0]]", "two ways to go on"),
        ("[{ circle = 9 }, { hole = { circle = 2, center = [8, 0] } }]", "within the outer loop"),
        ("[{ circle = 9 }, { hole = { circle = 2 } }, { hole = { circle = 1 } }]", "within the outer loop"),
        ("[{ at = [5, 0], ellipse = [5, 2] }, [0, 3]]", "on its ellipse"),
        ("{ file = 'missing.dxf' }", "cannot read"),
    ] {
        let message = refusal(&[&prism(profile)]).to_string();
        assert!(message.contains(complaint), "{profile}: {message}");
    }
}

#[test]
fn a_drawing_is_one_of_the_models_files() {
    let folder = tempfile::tempdir().unwrap();
    let polyline =
        "0\nLWPOLYLINE\n8\ncut\n70\n1\n10\n0\n20\n0\n10\n1\n20\n0\n42\n1\n10\n1\n20\n1\n10\n0\n20\n1\n";
    let stray = "0\nLINE\n8\nnotes\n10\n5\n20\n5\n11\n6\n21\n5\n";
    let header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n1\n0\nENDSEC\n";
    let drawing = format!("{header}0\nSECTION\n2\nENTITIES\n{polyline}{stray}0\nENDSEC\n0\nEOF\n");
    std::fs::write(folder.path().join("tab.dxf"), drawing.replace('\n', "\r\n")).unwrap();
    let open = |keys: &str| {
        let text = format!("format = 1\nfeature = {{ {} }}", prism(&format!("{{ file = 'tab.dxf'{keys} }}")));
        Model::from_bytes(folder.path().join("tab.toml"), text.as_bytes())
    };
    assert!(open("").unwrap_err().message().contains("open at (152.400, 127.000)"));
    let model = open(", layer = 'cut'").unwrap();
    assert_eq!(model.files().count(), 2);
    std::fs::create_dir(folder.path().join("saved")).unwrap();
    model.save(folder.path().join("saved/tab.toml")).unwrap();
    let saved = Model::open(folder.path().join("saved/tab.toml")).unwrap();
    folder.close().unwrap();
    for model in [saved, Model::unpack(&model.pack().unwrap()).unwrap()] {
        let volume = model.solve().unwrap().parts().next().unwrap().evaluate().unwrap().volume();
        assert!((volume - 25.4 * 25.4 * (1.0 + PI / 8.0)).abs() < 1e-9);
    }
}

#[test]
fn revolves_go_part_of_the_way_round() {
    let revolve = |keys: &str| format!("name = 'a', class = 'revolve', {keys}");
    assert_volume(100.0 * PI, &[&revolve("profile = [[5, 0], [10, 0], [10, 4], [5, 4]], turn = 120")]);
    assert_volume(300.0 * PI, &[&revolve("profile = [[0, 0], [10, 0], [10, 4], [0, 4]], turn = 270")]);
    assert_volume(250.0 * PI / 3.0, &[&revolve("profile = [[0, -5, 1], [0, 5]], turn = 180")]);
    assert_volume(
        640.0 * PI * PI,
        &[&revolve(
            "profile = [{ circle = 5, center = [20, 0] }, { hole = { circle = 3, center = [20, 0] } }]",
        )],
    );
    assert_volume(144.0 * PI, &[&revolve("profile = [{ at = [0, -3], ellipse = [6, 3] }, [0, 3]]")]);
}

#[test]
fn sweeps_bend_and_mitre() {
    let sweep = |keys: &str| {
        format!(
            "name = 'a', class = 'sweep', path = [[0, 0, 0], [0, 0, 40], [40, 0, 40], [40, 40, 40]], {keys}"
        )
    };
    assert_volume(
        16.0 * PI * (80.0 + 10.0 * PI),
        &[&sweep("profile = [{ circle = 5 }, { hole = { circle = 3 } }], bend_radius = 10")],
    );
    assert_volume(3000.0 * PI, &[&sweep("profile = { circle = 5 }")]);
    assert_volume(
        8.0 * PI * (80.0 + 10.0 * PI),
        &[&sweep("profile = { ellipse = [2, 4] }, bend_radius = 10")],
    );
    assert!(refusal(&[&sweep("profile = { circle = 5 }, bend_radius = 4")]).message().contains("too tight"));
    assert!(refusal(&[&sweep("profile = { circle = 5 }, bend_radius = 21")]).message().contains("too short"));
    // Where a bar of 2 by 2 crosses itself, a cube counts once.
    let path = "[[0, 0, 0], [40, 0, 0], [40, 20, 0], [20, 20, 0], [20, -20, 0]]";
    assert_volume(
        472.0,
        &[&format!(
            "name = 'a', class = 'sweep', path = {path}, profile = [[1, -1], [1, 1], {{ mirror = 'y' }}]"
        )],
    );
}

#[test]
fn lofts_follow_the_prismoidal_rule() {
    let loft = |low: &str, high: &str| {
        format!(
            "name = 'a', class = 'loft', sections = [{{ z = 1, profile = {low} }}, {{ z = 7, profile = {high} }}]"
        )
    };
    let square = "[[0, 0], [20, 0], [20, 20], [0, 20]]";
    assert_volume(400.0 + 4.0 * 225.0 + 100.0, &[&loft(square, "[[3, 3], [13, 3], [13, 13], [3, 13]]")]);
    assert_volume(400.0 + 4.0 * 250.0 + 200.0, &[&loft(square, "[[10, 0], [20, 10], [10, 20], [0, 10]]")]);
    assert_volume(PI * (9.0 + 81.0 + 36.0), &[&loft("{ circle = 3, center = [4, 0] }", "{ circle = 6 }")]);
    assert!(
        refusal(&[&loft(square, "[[0, 0], [9, 0], [0, 9]]")]).message().contains("4 sides and another 3")
    );
    assert!(
        refusal(&[&loft(square, "[[20, 20], [0, 20], [0, 0], [20, 0]]")])
            .message()
            .contains("passes through itself")
    );
}

#[test]
fn a_loft_from_a_rounded_outline_to_a_circle_has_no_crease_and_can_be_shelled() {
    let rounded = "[{ at = [-15, -9], round = 4, name = 'flat' }, { x = 15, round = 4 }, { y = 9, round = 4 }, { x = -15, round = 4 }]";
    let sections = format!("[{{ z = 0, profile = {rounded} }}, {{ z = 20, profile = {{ circle = 7 }} }}]");
    let duct = format!("name = 'a', class = 'loft', sections = {sections}");
    let blend = "name = 'b', class = 'blend', radius = 1, edges = [['a.flat', 'a.flat_corner']]";
    assert!(refusal(&[&duct, blend]).message().contains("finds no sharp edge"));
    let shell = "name = 'b', class = 'shell', thickness = 1.3, open = ['a.top', 'a.bottom']";
    let cells = model(&[&duct, shell]).solve().unwrap().parts().next().unwrap().evaluate().unwrap();
    let walls = cells.faces().filter(|face| face.is_boundary()).count();
    assert_eq!((walls, cells.lumps().len()), (2 * 8 + 2, 1));
}

#[test]
fn a_smooth_loft_follows_the_polynomial_through_its_sections() {
    let loft = |levels: &[f64], profile: &dyn Fn(f64) -> String| {
        let sections = levels.iter().map(|&z| format!("{{ z = {z}, profile = {} }}", profile(z)));
        format!("name = 'a', class = 'smooth_loft', sections = [{}]", Vec::from_iter(sections).join(", "))
    };
    // From 0 to 10 this has the integral 200 / 3, and its square 450.
    let size = |z: f64| 5.0 + z - z * z / 10.0;
    assert_volume(450.0 * PI, &[&loft(&[0.0, 3.7, 10.0], &|z| format!("{{ circle = {} }}", size(z)))]);
    let oblong = |z: f64| format!("[[0, 0], [{0}, 0], [{0}, 4], [0, 4]]", size(z));
    assert_volume(800.0 / 3.0, &[&loft(&[0.0, 1.3, 6.1, 7.7, 10.0], &oblong)]);
    let pinched = |z: f64| format!("[[0, 0], [{0}, 0], [{0}, 4], [0, 4]]", if z == 0.0 { 30.0 } else { 1.0 });
    assert!(refusal(&[&loft(&[0.0, 1.0, 10.0], &pinched)]).message().contains("valid shape"));
}

#[test]
fn helices_and_threads_follow_pappus() {
    assert_volume(
        25.0 * PI,
        &[
            "name = 'a', class = 'helix', profile = [[4, 0], [6, 0], [6, 1], [4, 1]], pitch = -3, turns = 1.25",
        ],
    );
    let root = 5.0 - 3f64.sqrt() * 1.5 * 5.0 / 16.0;
    let section = PI * (25.0 / 8.0 + root * root / 4.0 + 5.0 / 24.0 * (25.0 + 5.0 * root + root * root));
    assert_volume(2.2 * section, &["name = 'a', class = 'thread', diameter = 10, pitch = 1.5, length = 2.2"]);
}

#[test]
fn draft_narrows_away_from_the_seat() {
    let slope = 5f64.to_radians().tan();
    let frustum =
        |a: f64, b: f64, h: f64| a * b * h - (a + b) * slope * h * h + 4.0 / 3.0 * slope * slope * h.powi(3);
    let base = "name = 'base', class = 'block', length = 30, width = 20, height = 10, draft = 5";
    let pocket = "name = 'pocket', class = 'pocket', length = 18, width = 10, depth = 6, corner_radius = 3, draft = 5, at = [15, 10, 10]";
    let corners = 4.0 * spandrel(1.0) * (27.0 - (3.0 - 6.0 * slope).powi(3)) / (3.0 * slope);
    assert_volume(frustum(30.0, 20.0, 10.0) - frustum(18.0, 10.0, 6.0) + corners, &[base, pocket]);
    let hole =
        "name = 'hole', class = 'blind_hole', diameter = 3, depth = 4, attach = { top = 'base.front' }";
    assert_volume(frustum(30.0, 20.0, 10.0) - 9.0 * PI, &[base, hole]);
    assert!(refusal(&[&format!("{base}, corner_radius = 0.5")]).message().contains("shrinks to nothing"));
}

#[test]
fn a_class_keeps_its_own_meaning_for_a_new_key() {
    let text = "format = 1\n[class.vent]\nextends = 'block'\nparameters = { draft = 1, edges = 2, height = 'draft + edges' }\n\
                [[part]]\nname = 'a'\nclass = 'vent'\nlength = 2\nwidth = 3\ndraft = 4\nedges = 5";
    assert_eq!(
        Model::parse(text).unwrap().solve().unwrap().parts().next().unwrap().evaluate().unwrap().volume(),
        54.0
    );
    assert!(refusal(&["name = 'a', class = 'sphere', radius = 1, draft = 2"]).message().contains("`draft`"));
}

#[test]
fn combined_groups_are_one_feature() {
    let base = "name = 'base', class = 'block', length = 30, width = 20, height = 10";
    let tube = "name = 'tube', combine = 'local', at = [10, 10, 10], feature = [{ name = 'rod', class = 'cylinder', radius = 5, height = 10 }, \
                { name = 'bore', class = 'cylinder', nature = 'remove', radius = 2, height = 30, at = [0, 0, -15] }]";
    assert_volume(6000.0 + 210.0 * PI, &[base, tube]);
    let cut = "name = 'cut', combine = 'intersection', nature = 'remove', at = [15, 10, 10], feature = [\
               { name = 'x', class = 'cylinder', radius = 3, height = 9, at = [-4, 0, 0], axis = [1, 0, 0] }, \
               { name = 'y', class = 'cylinder', radius = 3, height = 9, at = [0, -4, 0], axis = [0, 1, 0] }]";
    assert_volume(6000.0 - 72.0, &[base, cut]);
    let lid = "name = 'lid', class = 'boss', diameter = 10, height = 1, attach = { bottom = 'tube.rod.top' }";
    let solved = model(&[base, tube, lid]).solve().unwrap();
    let (own, target) = solved.find("lid").unwrap().attachments().next().unwrap();
    assert_eq!(
        (solved.features().len(), own.name(), target.feature().name(), target.name()),
        (3, "bottom", "tube", "rod.top")
    );
}
