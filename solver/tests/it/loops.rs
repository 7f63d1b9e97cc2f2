//! Bodies that can only be placed together.

use cellform_solver::{
    Body, Constraint, Edit, Error, Geometry, Movement, Placement, Pose, Sense, System, Vec3,
};
use fastrand::Rng;

use crate::linkages::{Table, pin};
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

#[test]
fn a_chain_with_no_start_closes_just_when_its_sides_allow_and_else_that_is_proved() {
    let mut outcomes = [0, 0];
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let links: Vec<(f64, f64)> =
            (0..rng.usize(2..=6)).map(|_| (f64::from(rng.u8(5..100)), 0.0)).collect();
        let (total, longest) =
            links.iter().fold((0.0, 0.0_f64), |(sum, most), link| (sum + link.0, most.max(link.0)));
        // Every other chain barely closes, or barely fails to.
        let span = if seed % 2 == 0 { total + rng.f64() - 0.5 } else { rng.f64() * 150.0 };
        let can_close = 2.0 * longest.max(span) < total + span;
        let mut system = System::new();
        let mut edit = system.edit();
        linkage(&mut edit, span, &links, false);
        match edit.commit() {
            Ok(()) => assert!(can_close && system.freedoms().len() == links.len() - 2, "seed {seed}"),
            Err(Error::Conflict(conflict)) => {
                assert!(!can_close && conflict.is_proved && conflict.is_minimal, "seed {seed}: {conflict:?}");
                assert_eq!(conflict.constraints.len(), links.len() + 1, "seed {seed}: the pins");
            }
            Err(other) => panic!("{other}"),
        }
        outcomes[usize::from(can_close)] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 50));
}

#[test]
fn a_long_row_of_parallelograms_closes_from_equal_starts_and_from_none() {
    for (start, is_driven) in [(62.0, true), (62.0, false), (0.0, true)] {
        let mut system = letters(&[(60.0, 0)]);
        change(&mut system, |edit| {
            let table = Table::new(edit);
            let base = pin(edit, table.body, Vec3::ZERO);
            let first = if is_driven {
                table.crank(edit, 30.0, letter('a'))
            } else {
                table.link(edit, base, 30.0, 60.0).1
            };
            (1..=30).fold(first, |driver, k| {
                let base = pin(edit, table.body, Vec3::X * 40.0 * f64::from(k));
                let (_, tip) = table.link(edit, base, 30.0, start);
                let (_, end) = table.link(edit, driver, 40.0, 0.0);
                edit.add(Constraint::coaxial(end, tip, Sense::Either));
                tip
            });
        });
        if start > 0.0 {
            assert_eq!((system.freedoms().len(), system.redundant()), (usize::from(!is_driven), vec![]));
        }
    }
}

#[test]
fn an_earlier_choice_is_undone_when_a_later_mate_needs_the_other() {
    let mut system = System::new();
    let boss = change(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let boss = Boss::new(edit, "boss", &base, Placement::at(Vec3::Y));
        for (x, distance) in [(0.0, 30.0), (50.0, 40.0)] {
            let bore = edit.element(base.body, "bore", Geometry::axis(Vec3::X * x, Vec3::Z));
            edit.add(Constraint::distance(bore, boss.axis, distance));
        }
        let cap = Boss::new(edit, "cap", &base, Placement::default());
        edit.add(Constraint::coaxial(cap.axis, boss.axis, Sense::Same));
        cap.inset(edit, base.front, -24.0);
        boss.body
    });
    assert!(system.solution().pose(boss).origin.distance(Vec3::new(18.0, -24.0, 30.0)) < 1e-9);
}

#[test]
fn one_wrong_mate_on_a_stack_is_blamed_on_the_mates_that_make_it_wrong() {
    const PLATES: usize = 12;
    // For each wrong mate, which of a plate's seat and two pins oppose it.
    for (wrong, opposed) in [(0, &[0][..]), (1, &[1]), (2, &[1]), (3, &[1, 2])] {
        let mut system = System::new();
        force(&mut system, |edit| {
            let plate = |edit: &mut Edit| {
                let block = Block::small(edit, "plate", Placement::default());
                (
                    block,
                    [3.0, 17.0].map(|x| {
                        edit.element(block.body, "hole", Geometry::axis(Vec3::new(x, 5.0, 0.0), Vec3::Z))
                    }),
                )
            };
            let first = plate(edit);
            edit.fix(first.0.body, true);
            let last = (0..PLATES).fold(first, |(under, pins), _| {
                let (block, holes) = plate(edit);
                edit.add(Constraint::coplanar(block.bottom, under.top, Sense::Opposite));
                (0..2).for_each(|k| _ = edit.add(Constraint::coaxial(holes[k], pins[k], Sense::Either)));
                (block, holes)
            });
            edit.add(match wrong {
                0 => Constraint::distance(first.0.top, last.0.bottom, 1.0),
                1 => Constraint::distance(first.1[0], last.1[0], 1.0),
                2 => Constraint::distance(first.0.left, last.0.left, 1.0),
                _ => Constraint::angle(first.0.left, last.0.left, 30.0),
            })
        });
        let conflict = system.constraints().find_map(|id| system.conflict(id)).unwrap();
        let found: Vec<usize> = conflict.constraints.iter().map(|id| id.index()).collect();
        let expected = (0..3 * PLATES).filter(|index| opposed.contains(&(index % 3))).chain([3 * PLATES]);
        assert_eq!(
            (found, conflict.is_minimal, conflict.is_proved),
            (expected.collect(), true, true),
            "{wrong}"
        );
    }
}
