//! Bodies that can only be placed together.

use cellform_solver::{
    Body, Constraint, Edit, Error, Geometry, Movement, Placement, Pose, Sense, System, Vec3,
};
use fastrand::Rng;

use crate::support::*;

/// Flat links of the given lengths, pinned end to end from the origin to `(span, 0)`. Each starts at an
/// angle, from the end of the one before.
fn linkage(edit: &mut Edit, span: f64, links: &[(f64, f64)], ring: bool) -> Vec<Body> {
    let pin = |edit: &mut Edit, body, x| edit.element(body, "pin", Geometry::axis(Vec3::X * x, Vec3::Z));
    let ground = edit.fixed_body("ground", Placement::default());
    let table = edit.element(ground, "table", Geometry::plane(Vec3::ZERO, Vec3::Z));
    let (mut joint, mut at, mut bodies) = (pin(edit, ground, 0.0), Vec3::ZERO, Vec::new());
    for &(length, angle) in links {
        let link = edit.body("link", Placement { angle: angle.into(), ..Placement::at(at) });
        let (face, near) =
            (edit.element(link, "face", Geometry::plane(Vec3::ZERO, Vec3::Z)), pin(edit, link, 0.0));
        edit.add(Constraint::coplanar(face, table, Sense::Same));
        edit.add(Constraint::coaxial(near, joint, Sense::Same));
        if let Some(&first) = bodies.first().filter(|_| ring) {
            let first_face = edit.element(first, "face", Geometry::plane(Vec3::ZERO, Vec3::Z));
            edit.add(Constraint::parallel(first_face, face, Sense::Same).moving(first));
        }
        joint = pin(edit, link, length);
        at += Vec3::new(angle.to_radians().cos(), angle.to_radians().sin(), 0.0) * length;
        bodies.push(link);
    }
    let end = pin(edit, ground, span);
    edit.add(Constraint::coaxial(joint, end, Sense::Same));
    bodies
}

#[test]
fn a_triangle_closes_on_the_side_where_it_started() {
    for (side, ring) in [(1.0, false), (-1.0, false), (1.0, true)] {
        let mut system = System::new();
        let links = change(&mut system, |edit| {
            linkage(edit, 50.0, &[(30.0, 70.0 * side), (40.0, -20.0 * side)], ring)
        });
        assert_at(system.solution().pose(links[1]).origin, Vec3::new(18.0, 24.0 * side, 0.0));
        assert_eq!(system.freedoms(), []);
    }
}

#[test]
fn a_triangle_closes_from_a_singular_start() {
    let mut system = System::new();
    let links = change(&mut system, |edit| linkage(edit, 50.0, &[(30.0, 0.0), (40.0, 0.0)], false));
    assert_at(system.solution().pose(links[1]).origin.abs(), Vec3::new(18.0, 24.0, 0.0));
}

#[test]
fn a_four_bar_closes_near_its_start_and_keeps_one_freedom() {
    let mut system = System::new();
    let links =
        change(&mut system, |edit| linkage(edit, 40.0, &[(20.0, 61.0), (40.0, 1.0), (20.0, -121.0)], false));
    let [crank, coupler, rocker] = [0, 1, 2].map(|link| system.solution().pose(links[link]));
    assert_at(crank.point(Vec3::X * 20.0), coupler.origin);
    assert_at(coupler.point(Vec3::X * 40.0), rocker.origin);
    assert_at(rocker.point(Vec3::X * 20.0), Vec3::X * 40.0);
    assert!((crank.x.y.atan2(crank.x.x).to_degrees() - 61.0).abs() < 2.0);

    let freedoms = system.freedoms();
    assert_eq!(freedoms.len(), 1);
    assert_eq!((freedoms[0].body, freedoms[0].to_string().as_str()), (links[0], "turns about ground.pin"));
    assert!(matches!(freedoms[0].movement, Movement::Turn { direction: Vec3::Z, .. }));
}

#[test]
fn links_that_are_too_short_are_refused() {
    let mut system = System::new();
    let mut edit = system.edit();
    linkage(&mut edit, 80.0, &[(30.0, 70.0), (40.0, -20.0)], false);
    let Err(Error::Conflict(conflict)) = edit.commit() else { panic!("the links cannot reach") };
    assert_eq!(conflict.constraints.len(), 3, "the three pins, and neither face");
}

#[test]
fn a_platform_on_six_struts_is_found() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20 {
        let hidden = draw_pose(&mut rng);
        let start = Pose { origin: hidden.origin + draw_direction(&mut rng) * 0.05, ..hidden };
        let mut system = System::new();
        let platform = change(&mut system, |edit| {
            let ground = edit.fixed_body("ground", Placement::default());
            let platform = edit.body("platform", Placement { angle: 0.1.into(), ..start.into() });
            for _ in 0..6 {
                let (foot, head) = (draw_point(&mut rng), draw_point(&mut rng));
                let ends = [(ground, foot), (platform, head)]
                    .map(|(body, at)| edit.element(body, "end", Geometry::point(at)));
                edit.add(Constraint::distance(ends[0], ends[1], hidden.point(head).distance(foot)));
            }
            platform
        });
        assert!(pose_gap(system.solution().pose(platform), hidden) < 1e-9);
        assert_eq!(system.freedoms(), []);
    }
}

#[test]
fn a_later_body_pulls_an_earlier_one_that_is_free_to_follow() {
    let mut system = System::new();
    let (lower, rider) = change(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let [lower, upper, rider] =
            ["lower", "upper", "rider"].map(|name| Block::small(edit, name, Placement::at(Vec3::Y * 4.0)));
        edit.add(Constraint::coplanar(lower.bottom, base.top, Sense::Opposite));
        upper.stand_on(edit, &lower, 0.0, 0.0);
        rider.stand_on(edit, &lower, 1.0, 2.0);
        edit.add(Constraint::coplanar(upper.right, base.right, Sense::Same));
        (lower, rider)
    });
    assert_at(system.solution().pose(lower.body).origin, Vec3::new(80.0, 4.0, 30.0));
    assert_at(system.solution().pose(rider.body).origin, Vec3::new(81.0, 6.0, 35.0));
}
