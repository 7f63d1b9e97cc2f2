//! Features attached to cylinders.

use cellform_features::Solved;
use cellform_kernel::Vec3;

use crate::common::*;

const SHAFT: &str = "format = 1\n[[feature]]\nname = 'shaft'\nclass = 'cylinder'\nradius = 10\nheight = 60\n";
const ALONG: &str = "position = { from = 'shaft.bottom', distance = 20 }";
const BORE: &str = "diameter = 10; attach = { top = 'shaft.top', bottom = 'shaft.bottom' }; angle = 25; \
                    mate = { kind = 'coaxial', to = 'shaft.side' }";

fn on_shaft(class: &str, keys: &str) -> Solved {
    solve(&format!("{SHAFT}{}", feature("a", class, &format!("{keys}; {ALONG}"))))
}

/// The volume that two cylinders with crossing axes share, by Simpson's rule.
fn shared_volume(large: f64, small: f64) -> f64 {
    let slice = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        8.0 * (small * cos).powi(2) * (large * large - (small * sin).powi(2)).sqrt()
    };
    let step = std::f64::consts::FRAC_PI_2 / 200.0;
    let panel = |k: i32| {
        [(0.0, 1.0), (0.5, 4.0), (1.0, 1.0)].map(|(at, weight)| weight * slice((f64::from(k) + at) * step))
    };
    (0..200).flat_map(panel).sum::<f64>() * step / 6.0
}

#[test]
fn a_hole_is_drilled_towards_the_axis_from_any_side() {
    for (around, [x, y]) in
        [("", [1.0, 0.0]), ("around = 90", [0.0, 1.0]), ("around = '3 * 70'", [-0.75_f64.sqrt(), -0.5])]
    {
        let solved =
            on_shaft("blind_hole", &format!("diameter = 4; depth = 6; attach.top = 'shaft.side'; {around}"));
        let frame = solved.find("a").unwrap().frame();
        assert_near(frame.origin(), [10.0 * x, 10.0 * y, 20.0]);
        assert_near(frame.z(), [x, y, 0.0]);
        assert_near(frame.x(), [0.0, 0.0, 1.0]);
        assert_eq!(solved.warnings(), []);
    }
}

#[test]
fn a_cross_hole_takes_its_depth_from_the_shaft_in_any_pose() {
    let keys = format!(
        "diameter = 4; around = 35; attach = {{ bottom = 'shaft.side', top = 'shaft.side' }}; {ALONG}"
    );
    let model =
        model(&format!("{SHAFT}axis = [3, 1, -2]\nat = [5, 6, 7]\n{}", feature("a", "through_hole", &keys)));
    for radius in [10.0, 13.0] {
        let solved = model.solve_with(&[(model.number("shaft.radius").unwrap(), radius)]).unwrap();
        assert_close(solved.evaluate("a.depth").unwrap(), 2.0 * radius);
        assert_close(
            cells(&solved).volume(),
            std::f64::consts::PI * radius * radius * 60.0 - shared_volume(radius, 2.0),
        );
    }
    assert_eq!(model.diagnose().unwrap().redundant, []);
}

#[test]
fn a_seat_sinks_until_all_of_it_is_in_the_material() {
    assert_near(
        origin(&on_shaft("boss", "diameter = 12; height = 9; attach.bottom = 'shaft.side'"), "a"),
        [8.0, 0.0, 20.0],
    );
    assert_near(
        origin(&on_shaft("boss", "diameter = 25; height = 19; attach.bottom = 'shaft.side'"), "a"),
        [0.0, 0.0, 20.0],
    );
    for (angle, level) in [(0, 8.0), (90, 6.0)] {
        let keys =
            format!("length = 16; width = 12; height = 9; angle = {angle}; attach.bottom = 'shaft.side'");
        assert_near(origin(&on_shaft("pad", &keys), "a"), [level, 0.0, 20.0]);
    }
}

#[test]
fn a_hole_through_one_wall_of_a_tube_ends_in_the_bore() {
    let drilled = format!("{SHAFT}{}", feature("bore", "through_hole", BORE));
    let turned = "format = 1\nparameters.inner = 5\n".to_owned()
        + &feature("shaft", "revolve", "profile = [['inner', 0], ['inner', 60], [10, 60], [10, 0]]");
    for (tube, [outer, inner, end]) in [
        (drilled, ["shaft.side", "bore.side", "shaft.bottom"]),
        (turned, ["shaft.side3", "shaft.side1", "shaft.side4"]),
    ] {
        let keys = format!(
            "diameter = 6; around = 90; attach = {{ top = '{outer}', bottom = '{inner}' }}; \
             position = {{ from = '{end}', distance = 20 }}"
        );
        let solved = solve(&(tube + &feature("a", "through_hole", &keys)));
        assert_near(origin(&solved, "a"), [0.0, 10.0, 20.0]);
        assert_close(solved.evaluate("a.depth").unwrap(), 6.0);
        let removed = (shared_volume(10.0, 3.0) - shared_volume(5.0, 3.0)) / 2.0;
        assert_close(cells(&solved).volume(), std::f64::consts::PI * 75.0 * 60.0 - removed);
    }
}

#[test]
fn a_hole_from_a_flat_face_into_a_bore_runs_to_its_axis() {
    let bore = "diameter = 12; attach = { top = 'base.left', bottom = 'base.right' }; \
                position = [{ from = 'base.front', distance = 25 }, { from = 'base.bottom', distance = 12 }]";
    let screw =
        format!("diameter = 4; attach = {{ bottom = 'bore.side', top = 'base.top' }}; {}", at("40", "25"));
    let solved =
        on_base(&(feature("bore", "through_hole", bore) + &feature("screw", "through_hole", &screw)));
    assert_near(origin(&solved, "screw"), [40.0, 25.0, 30.0]);
    assert_close(solved.evaluate("screw.depth").unwrap(), 18.0);
}

#[test]
fn a_second_position_moves_a_hole_off_the_centre() {
    let keys = "diameter = 4; attach = { top = 'shaft.side', bottom = 'shaft.side' }; \
                position = [{ from = 'shaft.top', distance = 20 }, { from = 'shaft.xz', distance = 3 }]";
    let solved = solve(&format!("{SHAFT}{}", feature("a", "through_hole", keys)));
    assert_near(origin(&solved, "a"), [10.0, 3.0, 40.0]);
    assert_eq!(solved.find("a").unwrap().frame().z(), Vec3::X);
}

#[test]
fn around_needs_a_cylinder() {
    let keys = format!("diameter = 4; depth = 3; around = 30; attach.top = 'base.top'; {}", at("9", "9"));
    let error = refusal(&(BASE.to_owned() + &feature("a", "blind_hole", &keys)));
    assert_eq!(error.to_string(), "<model>:13: `around` needs a feature that is attached to cylinders alone");
}
