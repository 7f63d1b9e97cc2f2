//! Each geometric constraint from random start poses, judged by arithmetic of the test's own.

use cellform_solver::{Constraint, Element, Expr, Geometry, Heading, Placement, Pose, Sense, System, Vec3};
use fastrand::Rng;

use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sort {
    Point,
    Axis,
    Plane,
    Cylinder,
    /// A thinner cylinder.
    Wire,
    Ball,
}
use Sort::{Axis, Ball, Cylinder, Plane, Point, Wire};

const RADIUS: f64 = 7.0;

fn geometry(sort: Sort, (point, direction): (Vec3, Vec3)) -> Geometry {
    match sort {
        Point => Geometry::point(point),
        Axis => Geometry::axis(point, direction),
        Plane => Geometry::plane(point, direction),
        Cylinder => Geometry::cylinder(point, direction, RADIUS),
        Wire => Geometry::cylinder(point, direction, 2.0),
        Ball => Geometry::sphere(point, RADIUS),
    }
}

/// Two elements as solved: the vector between their points, and their directions.
struct Solved {
    between: Vec3,
    a: Vec3,
    b: Vec3,
}

/// Solves one constraint from many random poses, with either element on the body that moves.
fn from_random_poses(
    sorts: [Sort; 2],
    constraint: impl Fn(Element, Element) -> Constraint,
    judge: impl Fn(Solved),
) {
    let mut rng = Rng::with_seed(1);
    for round in 0..60 {
        let mut system = System::new();
        let local = [(); 2].map(|()| (draw_point(&mut rng), draw_direction(&mut rng)));
        let bodies = change(&mut system, |edit| {
            let bodies = [(); 2].map(|()| edit.body("body", draw_pose(&mut rng).into()));
            edit.fix(bodies[round % 2], true);
            let [a, b] = [0, 1].map(|i| edit.element(bodies[i], "element", geometry(sorts[i], local[i])));
            edit.add(constraint(a, b));
            bodies
        });
        let [a, b] = bodies.map(|body| system.solution().pose(body));
        for pose in [a, b] {
            assert_at(pose.x.cross(pose.y), pose.z);
            assert_near(pose.z.length(), 1.0);
        }
        let between = b.point(local[1].0) - a.point(local[0].0);
        judge(Solved { between, a: a.direction(local[0].1), b: b.direction(local[1].1) });
    }
}

fn judge_distance(sorts: [Sort; 2], s: Solved, distance: f64) {
    let measured = match sorts {
        [Plane, _] => s.between.dot(s.a),
        [_, Plane] => -s.between.dot(s.b),
        [Axis, _] => s.between.cross(s.a).length(),
        [_, Axis] => s.between.cross(s.b).length(),
        _ => s.between.length(),
    };
    assert_near(measured, distance);
    match sorts {
        [Point, _] | [_, Point] => {}
        [a, b] if a == b => assert_at(s.a.cross(s.b), Vec3::ZERO),
        _ => assert_near(s.a.dot(s.b), 0.0),
    }
}

fn pairs() -> impl Iterator<Item = [Sort; 2]> {
    [Point, Axis, Plane].into_iter().flat_map(|a| [Point, Axis, Plane].map(|b| [a, b]))
}

#[test]
fn coincident_for_every_pair() {
    pairs().for_each(|sorts| {
        from_random_poses(sorts, Constraint::coincident, |s| judge_distance(sorts, s, 0.0))
    });
}

#[test]
fn distance_for_every_pair() {
    for sorts in pairs() {
        let distance = if sorts.contains(&Plane) { -12.5 } else { 12.5 };
        from_random_poses(
            sorts,
            |a, b| Constraint::distance(a, b, distance),
            |s| judge_distance(sorts, s, distance),
        );
    }
}

#[test]
fn coplanar_coaxial_and_parallel_in_both_senses() {
    for (sense, sign) in [(Sense::Same, 1.0), (Sense::Opposite, -1.0)] {
        from_random_poses(
            [Plane, Plane],
            |a, b| Constraint::coplanar(a, b, sense),
            |s| {
                assert_at(s.a * sign, s.b);
                assert_near(s.between.dot(s.a), 0.0);
            },
        );
        from_random_poses(
            [Plane, Plane],
            |a, b| Constraint::offset(a, b, sense, 3.0),
            |s| {
                assert_at(s.a * sign, s.b);
                assert_near(s.between.dot(s.a), 3.0);
            },
        );
        from_random_poses(
            [Axis, Cylinder],
            |a, b| Constraint::coaxial(a, b, sense),
            |s| {
                assert_at(s.a * sign, s.b);
                assert_at(s.between.cross(s.a), Vec3::ZERO);
            },
        );
        for sort in [Axis, Plane] {
            from_random_poses(
                [sort, sort],
                |a, b| Constraint::parallel(a, b, sense),
                |s| assert_at(s.a * sign, s.b),
            );
        }
        from_random_poses(
            [Axis, Plane],
            |a, b| Constraint::parallel(a, b, sense),
            |s| assert_near(s.a.dot(s.b), 0.0),
        );
    }
}

#[test]
fn perpendicular_and_angle() {
    for sort in [Axis, Plane] {
        from_random_poses([sort, sort], Constraint::perpendicular, |s| assert_near(s.a.dot(s.b), 0.0));
        for degrees in [0.0, 0.001, 35.0, 90.0, 140.0, 180.0_f64] {
            from_random_poses(
                [sort, sort],
                |a, b| Constraint::angle(a, b, degrees),
                |s| {
                    assert_near(s.a.cross(s.b).length().atan2(s.a.dot(s.b)), degrees.to_radians());
                },
            );
        }
    }
    from_random_poses([Plane, Axis], Constraint::perpendicular, |s| assert_at(s.a.cross(s.b), Vec3::ZERO));
    from_random_poses(
        [Axis, Plane],
        |a, b| Constraint::angle(a, b, 30.0),
        |s| assert_near(s.a.dot(s.b), 0.5),
    );
}

#[test]
fn tangent_on_either_side() {
    for (sense, height) in [(Sense::Opposite, RADIUS), (Sense::Same, -RADIUS)] {
        let tangent = |a, b| Constraint::tangent(a, b, sense);
        from_random_poses([Plane, Cylinder], tangent, |s| judge_distance([Plane, Axis], s, height));
        from_random_poses([Cylinder, Plane], tangent, |s| judge_distance([Axis, Plane], s, height));
    }
    from_random_poses(
        [Plane, Cylinder],
        |a, b| Constraint::tangent(a, b, Sense::Either),
        |s| {
            assert_near(s.between.dot(s.a).abs(), RADIUS);
        },
    );
}

/// Constraints are read off a hidden pose, so a solution exists, whichever solver has to find it.
#[test]
fn random_combinations_that_have_a_solution_are_solved() {
    let mut rng = Rng::with_seed(2);
    let mut unsolved = Vec::new();
    for round in 0..1500 {
        let hidden = draw_pose(&mut rng);
        let mut system = System::new();
        let mut edit = system.edit();
        let ground = edit.fixed_body("ground", Placement::default());
        let body = edit.body("body", draw_pose(&mut rng).into());
        let mut kinds = Vec::new();
        for _ in 0..rng.usize(2..=4) {
            let own = (draw_point(&mut rng), draw_direction(&mut rng));
            let (point, direction) = (hidden.point(own.0), hidden.direction(own.1));
            let (elsewhere, askew) = (draw_point(&mut rng), draw_direction(&mut rng));
            let mut pair = |sorts: [Sort; 2], other| {
                (
                    edit.element(body, "own", geometry(sorts[0], own)),
                    edit.element(ground, "other", geometry(sorts[1], other)),
                )
            };
            kinds.push(rng.usize(0..7));
            let ((a, b), distance) = match kinds[kinds.len() - 1] {
                0 => (pair([Plane, Plane], (elsewhere, direction)), (elsewhere - point).dot(direction)),
                1 => (pair([Axis, Axis], (point + direction * 9.0, direction)), 0.0),
                2 => (pair([Point, Point], (point, askew)), 0.0),
                3 => (pair([Point, Plane], (elsewhere, askew)), (point - elsewhere).dot(askew)),
                4 => (pair([Point, Point], (elsewhere, askew)), point.distance(elsewhere)),
                5 => (
                    pair([Axis, Axis], (elsewhere, direction)),
                    (elsewhere - point).cross(direction).length(),
                ),
                _ => {
                    let (a, b) = pair([Axis, Axis], (elsewhere, askew));
                    edit.add(Constraint::angle(a, b, direction.dot(askew).acos().to_degrees()));
                    continue;
                }
            };
            edit.add(Constraint::distance(a, b, distance));
        }
        if edit.commit().is_err() {
            unsolved.push((round, kinds));
        }
    }
    assert_eq!(unsolved, []);
}

#[test]
fn input_along_the_axes_gives_output_exactly_along_them() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..50 {
        let mut system = System::new();
        let pad = change(&mut system, |edit| {
            let base = Block::base(edit, Placement { angle: 90.0.into(), ..Placement::at(Vec3::X * 0.5) });
            let pad = Block::small(edit, "pad", draw_pose(&mut rng).into());
            edit.add(Constraint::coplanar(pad.bottom, base.right, Sense::Opposite));
            edit.add(Constraint::offset(pad.left, base.front, Sense::Same, 49.0));
            edit.add(Constraint::distance(base.bottom, pad.front, -3.0));
            pad
        });
        let expected = Pose { origin: Vec3::new(-48.5, 100.0, 3.0), x: -Vec3::X, y: Vec3::Z, z: Vec3::Y };
        assert_eq!(system.solution().pose(pad.body), expected);
    }
}

#[test]
fn a_heading_settles_only_a_turn_that_is_free() {
    let mut system = System::new();
    let (base, pad) = change(&mut system, |edit| {
        let (base, pad) =
            (Block::base(edit, Placement::default()), Block::small(edit, "pad", Placement::default()));
        edit.add(Constraint::coplanar(pad.bottom, base.top, Sense::Opposite));
        edit.heading(
            pad.body,
            Heading { toward: Some(base.front), reversed: true, angle: 90.0.into(), is_loose: false },
        );
        (base, pad)
    });
    assert_eq!(system.solution().pose(pad.body).x, -Vec3::X);
    change(&mut system, |edit| edit.add(Constraint::parallel(pad.left, base.left, Sense::Same)));
    assert_eq!(system.solution().pose(pad.body).x, Vec3::X);
}

#[test]
fn an_under_constrained_body_moves_no_more_than_it_must() {
    let mut system = System::new();
    let start = Placement { angle: 25.0.into(), ..Placement::at(Vec3::new(7.0, 8.0, 99.0)) };
    let pad = change(&mut system, |edit| {
        let (base, pad) = (Block::base(edit, Placement::default()), Block::small(edit, "pad", start));
        edit.add(Constraint::coplanar(pad.bottom, base.top, Sense::Opposite));
        pad
    });
    let pose = system.solution().pose(pad.body);
    assert_eq!(pose.origin, Vec3::new(7.0, 8.0, 30.0));
    assert_near(pose.x.y.atan2(pose.x.x).to_degrees(), 25.0);
}

#[test]
fn of_two_solutions_the_nearer_is_taken() {
    for side in [1.0, -1.0] {
        let mut system = System::new();
        let boss = change(&mut system, |edit| {
            let base = Block::base(edit, Placement::default());
            let boss = Boss::new(edit, "boss", &base, Placement::at(Vec3::Y * side));
            for (x, distance) in [(0.0, 30.0), (50.0, 40.0)] {
                let bore = edit.element(base.body, "bore", Geometry::axis(Vec3::X * x, Vec3::Z));
                edit.add(Constraint::distance(bore, boss.axis, distance));
            }
            boss
        });
        assert_at(system.solution().pose(boss.body).origin, Vec3::new(18.0, 24.0 * side, 30.0));
    }
}

#[test]
fn an_optional_mate_holds_only_where_the_stronger_ones_leave_room() {
    let mut system = System::new();
    let (boss, ids) = change(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let boss = Boss::new(edit, "boss", &base, Placement::default());
        let wishes = [(base.left, 10.0, 7), (base.right, 10.0, 3), (base.front, 5.0, 9)];
        let ids = wishes.map(|(face, inset, level)| {
            edit.add(Constraint::distance(face, boss.centre, -inset).strength(strength(level)))
        });
        (boss, ids)
    });
    assert_eq!(system.solution().pose(boss.body).origin, Vec3::new(90.0, 5.0, 30.0));
    assert_eq!(ids.map(|id| system.solution().holds(id)), [false, true, true]);
}

#[test]
fn distances_and_angles_are_measured() {
    let mut system = System::new();
    let base = change(&mut system, |edit| Block::base(edit, draw_pose(&mut Rng::with_seed(4)).into()));
    let value = |expr: Expr| system.evaluate(&expr, system.solution());
    assert_eq!(value(Expr::distance(base.top, base.bottom)), -30.0);
    assert_eq!(value(Expr::angle(base.top, base.left)), 90.0);
    assert!(value(Expr::distance(base.top, base.left)).is_nan());
}

#[test]
fn round_faces_touch_from_outside_and_from_within() {
    for (sense, apart) in [(Sense::Opposite, RADIUS + 2.0), (Sense::Same, RADIUS - 2.0)] {
        let tangent = |a, b| Constraint::tangent(a, b, sense);
        from_random_poses([Cylinder, Wire], tangent, |s| judge_distance([Axis, Axis], s, apart));
        from_random_poses([Ball, Wire], tangent, |s| judge_distance([Point, Axis], s, apart));
    }
    let resting = |a, b| Constraint::tangent(a, b, Sense::Opposite);
    from_random_poses([Ball, Plane], resting, |s| judge_distance([Point, Plane], s, RADIUS));
    from_random_poses([Ball, Ball], resting, |s| judge_distance([Point, Point], s, 2.0 * RADIUS));
}
