//! Following a solution as its inputs change, held against closed forms.

use cellform_solver::{
    Body, Constraint, Edit, Expr, Flip, Geometry, Placement, Pose, Sense, Solution, System, Variable, Vec3,
};
use fastrand::Rng;

use crate::linkages::*;
use crate::support::*;

const EXACT: f64 = 1e-7;

#[track_caller]
fn followed(system: &System, value: f64) -> Solution {
    let plan = system.compile(&[letter('a')]).unwrap();
    let mut solution = plan.start();
    plan.follow(&[value], &mut solution).unwrap();
    solution
}

/// Turns the crank `a` through more than a circle each way in random steps, small and large, all into one
/// solution. `error` says how far that is from the closed form.
fn turn(rng: &mut Rng, system: &System, context: &str, error: impl Fn(f64, &Solution) -> f64) {
    let plan = system.compile(&[letter('a')]).unwrap();
    let (start, mut solution) = (system.solution().value(letter('a')), plan.start());
    assert!(error(start, &solution) < EXACT, "{context}: at the start");
    for way in [1.0, -1.0] {
        let mut angle = start;
        while (angle - start).abs() < 360.0 {
            angle += way * 200.0 * rng.f64().powi(2);
            plan.follow(&[angle], &mut solution).unwrap();
            let error = error(angle, &solution);
            assert!(error < EXACT, "{context}: {error} off at {angle}, from {start}");
            assert_eq!((solution.failures().count(), solution.flips()), (0, &[][..]), "{context}");
        }
        assert_same(&solution, &followed(system, angle), system, 0.0, context);
    }
}

/// A margin by which a mechanism misses its dead point, from a tenth of a millimetre to twenty.
fn margin(rng: &mut Rng) -> f64 {
    0.1 * 200.0_f64.powf(rng.f64())
}

fn side(rng: &mut Rng) -> f64 {
    if rng.bool() { 1.0 } else { -1.0 }
}

#[test]
fn rows_of_four_bars_turn_a_full_circle_without_a_jump() {
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let (crank, start) = (between(&mut rng, 5.0, 30.0), between(&mut rng, -180.0, 180.0));
        // Each coupler and rocker can bridge all distances that their driver has from their pivot.
        let (mut stages, mut last) = (Vec::new(), (Vec3::ZERO, crank));
        for _ in 0..rng.usize(1..=3) {
            let span = last.1 + between(&mut rng, 25.0, 60.0);
            let (sum, difference) =
                (span + last.1 + margin(&mut rng), (span - last.1 - margin(&mut rng)) * side(&mut rng));
            last = (last.0 + polar(span, between(&mut rng, -60.0, 60.0)), (sum - difference) / 2.0);
            stages.push(((sum + difference) / 2.0, last, side(&mut rng)));
        }
        let elbows = |angle: f64| {
            let next = |driver: &mut Vec3, &(coupler, rocker, side): &(f64, (Vec3, f64), f64)| {
                *driver = meeting((*driver, coupler), rocker, side);
                Some(*driver)
            };
            stages.iter().scan(polar(crank, angle), next).collect::<Vec<_>>()
        };
        let mut system = letters(&[(start, 0)]);
        let rockers: Vec<Body> = change(&mut system, |edit| {
            let table = Table::new(edit);
            let mut driver = (table.crank(edit, crank, letter('a')), polar(crank, start));
            let stage = |(elbow, (_, (pivot, _), _)): (Vec3, &(f64, (Vec3, f64), f64))| {
                let (rocker, end) = table.dyad(edit, driver, elbow, *pivot);
                driver = (end, elbow);
                rocker
            };
            elbows(start).into_iter().zip(&stages).map(stage).collect()
        });
        turn(&mut rng, &system, &format!("seed {seed}"), |angle, solution| {
            let tips = rockers
                .iter()
                .zip(&stages)
                .map(|(rocker, stage)| solution.pose(*rocker).point(Vec3::X * stage.1.1));
            tips.zip(elbows(angle)).map(|(tip, elbow)| tip.distance(elbow)).sum()
        });
    }
}

#[test]
fn slider_cranks_turn_a_full_circle_without_a_jump() {
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let (crank, offset) = (between(&mut rng, 5.0, 40.0), between(&mut rng, -10.0, 10.0));
        let (rod, way, start) =
            (crank + offset.abs() + margin(&mut rng), side(&mut rng), between(&mut rng, 0.0, 360.0));
        let place = |angle: f64| {
            let tip = polar(crank, angle);
            Vec3::new(tip.x + way * (rod * rod - (tip.y - offset).powi(2)).sqrt(), offset, 0.0)
        };
        let mut system = letters(&[(start, 0)]);
        let slider = change(&mut system, |edit| {
            let table = Table::new(edit);
            let (tip, guide) =
                (table.crank(edit, crank, letter('a')), Geometry::plane(Vec3::Y * offset, Vec3::Y));
            let guide = edit.element(table.body, "guide", guide);
            let on_guide = |edit: &mut Edit, slider| {
                let face = edit.element(slider, "face", Geometry::plane(Vec3::ZERO, Vec3::Y));
                edit.add(Constraint::coplanar(
                    face,
                    guide,
                    if seed % 4 == 0 { Sense::Either } else { Sense::Same },
                ));
            };
            let angle = bearing(polar(crank, start), place(start)).round();
            // The slider closes the loop, or comes first and leaves that to the rod.
            if seed % 2 == 0 {
                let (_, end) = table.link(edit, tip, rod, angle);
                let (slider, _) = table.link(edit, end, 1.0, 0.0);
                on_guide(edit, slider);
                return slider;
            }
            let slider = edit.body("slider", Placement::at(place(start).round()));
            let (foot, wrist) = (
                edit.element(slider, "foot", Geometry::plane(Vec3::ZERO, Vec3::Z)),
                pin(edit, slider, Vec3::ZERO),
            );
            edit.add(Constraint::coplanar(foot, table.top, Sense::Same));
            on_guide(edit, slider);
            let (_, end) = table.link(edit, tip, rod, angle);
            edit.add(Constraint::coaxial(end, wrist, Sense::Same));
            slider
        });
        turn(&mut rng, &system, &format!("seed {seed}"), |angle, solution| {
            solution.pose(slider).origin.distance(place(angle))
        });
    }
}

/// A crank about z drives a rocker about y through a rod on ball joints, whose spin stays free.
#[test]
fn spatial_linkages_turn_a_full_circle_without_a_jump() {
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let (crank, arm, rod) =
            (between(&mut rng, 5.0, 15.0), between(&mut rng, 35.0, 45.0), between(&mut rng, 55.0, 70.0));
        let (pivot, way, start) = (Vec3::new(60.0, 5.0, 10.0), side(&mut rng), between(&mut rng, 0.0, 360.0));
        let elbow = |angle: f64| {
            let (tip, flat) = (polar(crank, angle), |v: Vec3| Vec3::new(v.x, v.z, 0.0));
            let reach = (rod * rod - (tip.y - pivot.y).powi(2)).sqrt();
            let met = meeting((flat(tip), reach), (flat(pivot), arm), way);
            Vec3::new(met.x, pivot.y, met.y)
        };
        let mut system = letters(&[(start, 0)]);
        let rocker = change(&mut system, |edit| {
            let ground = edit.fixed_body("ground", Placement::default());
            let driver =
                edit.fixed_body("crank", Placement { angle: letter('a').into(), ..Placement::default() });
            let x = (elbow(start) - pivot).round().normalize();
            let rocker =
                edit.body("rocker", Pose { origin: pivot, x, y: Vec3::Y.cross(x), z: Vec3::Y }.into());
            let link = edit.body("rod", Placement::default());
            let mut point = |body, at| edit.element(body, "", Geometry::point(at));
            let balls = [
                [point(rocker, Vec3::ZERO), point(ground, pivot)],
                [point(link, Vec3::ZERO), point(driver, Vec3::X * crank)],
                [point(link, Vec3::X * rod), point(rocker, Vec3::X * arm)],
            ];
            let [own, axis] = [(rocker, Vec3::Z), (ground, Vec3::Y)]
                .map(|(body, z)| edit.element(body, "", Geometry::axis(Vec3::ZERO, z)));
            edit.add(Constraint::parallel(own, axis, Sense::Same));
            balls.into_iter().for_each(|[a, b]| _ = edit.add(Constraint::coincident(a, b)));
            rocker
        });
        turn(&mut rng, &system, &format!("seed {seed}"), |angle, solution| {
            solution.pose(rocker).point(Vec3::X * arm).distance(elbow(angle))
        });
    }
}

/// Three links hold a plate, and one of them is driven. No closed form solves that.
#[test]
fn a_triad_comes_to_the_same_place_in_one_step_as_in_many() {
    let mut turned = 0;
    for seed in seeds(8) {
        let mut rng = Rng::with_seed(seed);
        let corners =
            [0.0, 120.0, 240.0].map(|angle| polar(between(&mut rng, 25.0, 35.0), angle) + Vec3::X * 70.0);
        let feet = [
            Vec3::X * 6.0,
            corners[1] + polar(50.0, 60.0),
            corners[2] + polar(50.0, 170.0 + 20.0 * rng.f64()),
        ];
        let mut system = letters(&[(0.0, 0)]);
        let plate = change(&mut system, |edit| {
            let table = Table::new(edit);
            let bases = [
                table.crank(edit, 6.0, letter('a')),
                pin(edit, table.body, feet[1]),
                pin(edit, table.body, feet[2]),
            ];
            let tips = [0, 1, 2].map(|k| {
                table.link(edit, bases[k], feet[k].distance(corners[k]), bearing(feet[k], corners[k])).1
            });
            let (plate, _) = table.link(edit, tips[0], 1.0, 0.0);
            for k in [1, 2] {
                let corner = pin(edit, plate, corners[k] - corners[0]);
                edit.add(Constraint::coaxial(corner, tips[k], Sense::Same));
            }
            plate
        });
        let mut dragged = system.clone();
        for angle in (1..=120).map(|step| f64::from(step) * 3.0) {
            change(&mut dragged, |edit| {
                edit.settle();
                edit.set(letter('a'), angle);
            });
            if angle % 45.0 == 0.0 {
                let gap = pose_gap(followed(&system, angle).pose(plate), dragged.solution().pose(plate));
                assert!(gap < EXACT, "seed {seed}: {gap} off at {angle}");
                turned += 1;
            }
        }
    }
    assert!(turned >= 64);
}

/// A four-bar of these lengths, with its crank at 60 and its elbow to the left. Gives where the elbow is.
fn four_bar([ground, crank, coupler, arm]: [f64; 4]) -> (System, impl Fn(&Solution) -> Vec3) {
    let mut system = letters(&[(60.0, 0)]);
    let rocker = change(&mut system, |edit| {
        let (table, tip) = (Table::new(edit), polar(crank, 60.0));
        let (driver, pivot) = (table.crank(edit, crank, letter('a')), Vec3::X * ground);
        table.dyad(edit, (driver, tip), meeting((tip, coupler), (pivot, arm), 1.0), pivot).0
    });
    (system, move |solution: &Solution| solution.pose(rocker).point(Vec3::X * arm))
}

#[test]
fn a_parallelogram_stays_one_through_its_flat_position() {
    let (system, elbow) = four_bar([40.0, 30.0, 40.0, 30.0]);
    let expected = |angle| polar(30.0, angle) + Vec3::X * 40.0;
    for angle in [179.0, 181.0, 240.0, 300.0, 420.0, -1.0, -60.0, -200.0] {
        assert!(elbow(&followed(&system, angle)).distance(expected(angle)) < EXACT, "{angle}");
    }
    let flat = followed(&system, 180.0);
    assert!(flat.failures().count() == 0 && elbow(&flat).distance(expected(180.0)) < 1e-4);
    turn(&mut Rng::with_seed(1), &system, "flat", |angle, solution| {
        elbow(solution).distance(expected(angle))
    });
}

#[test]
fn a_linkage_keeps_its_handedness_across_angles_that_it_cannot_reach() {
    let (system, elbow) = four_bar([60.0, 40.0, 45.0, 35.0]);
    let stuck = followed(&system, 180.0);
    let Some(cellform_solver::Failure::Constraint(id)) = stuck.failures().next() else {
        panic!("100 is more than 80")
    };
    assert!(system.is_impossible(id, &stuck));
    for angle in [270.0, 300.0, 355.0, 430.0, -280.0] {
        let (solution, expected) =
            (followed(&system, angle), meeting((polar(40.0, angle), 45.0), (Vec3::X * 60.0, 35.0), 1.0));
        assert!(elbow(&solution).distance(expected) < EXACT && solution.flips().is_empty(), "{angle}");
    }
}

#[test]
fn a_linkage_with_freedom_left_stays_on_its_circuit() {
    let mut system = letters(&[(60.0, 0)]);
    let (crank, rocker) = change(&mut system, |edit| {
        let table = Table::new(edit);
        let (base, pivot) = (pin(edit, table.body, Vec3::ZERO), Vec3::X * 60.0);
        let (crank, tip) = table.link(edit, base, 20.0, 0.0);
        edit.place(crank, Placement { angle: letter('a').into(), ..Placement::default() });
        let elbow = meeting((polar(20.0, 60.0), 50.0), (pivot, 35.0), -1.0);
        (crank, table.dyad(edit, (tip, polar(20.0, 60.0)), elbow, pivot).0)
    });
    for angle in (0..24).map(|step| f64::from(step) * 15.0) {
        let solution = followed(&system, angle);
        let expected =
            meeting((solution.pose(crank).point(Vec3::X * 20.0), 50.0), (Vec3::X * 60.0, 35.0), -1.0);
        assert!(solution.pose(rocker).point(Vec3::X * 35.0).distance(expected) < EXACT, "{angle}");
    }
}

#[test]
fn one_body_keeps_its_side_and_its_sense_as_what_holds_it_turns() {
    let mut system = letters(&[(10.0, 0)]);
    let (hole, shaft) = change(&mut system, |edit| {
        let table = Table::new(edit);
        let arm = edit.fixed_body("arm", Placement { angle: letter('a').into(), ..Placement::default() });
        let hole = edit.body("hole", Placement::at(Vec3::Y * 20.0));
        let (face, axis) =
            (edit.element(hole, "", Geometry::plane(Vec3::ZERO, Vec3::Z)), pin(edit, hole, Vec3::ZERO));
        edit.add(Constraint::coplanar(face, table.top, Sense::Same));
        for (x, distance) in [(0.0, 30.0), (50.0, 40.0)] {
            let other = pin(edit, arm, Vec3::X * x);
            edit.add(Constraint::distance(other, axis, distance));
        }
        let shaft = edit.body("shaft", Placement::default());
        let [own, bore] =
            [shaft, arm].map(|body| edit.element(body, "", Geometry::axis(Vec3::ZERO, Vec3::X)));
        edit.add(Constraint::coaxial(own, bore, Sense::Either));
        (hole, shaft)
    });
    turn(&mut Rng::with_seed(2), &system, "arm", |angle, solution| {
        let expected = polar(18.0, angle) + polar(24.0, angle + 90.0);
        solution.pose(hole).origin.distance(expected) + solution.pose(shaft).x.distance(polar(1.0, angle))
    });
}

#[test]
fn an_angle_mate_goes_on_past_half_a_turn() {
    let mut system = letters(&[(60.0, 0)]);
    let arm = change(&mut system, |edit| {
        let table = Table::new(edit);
        let base = pin(edit, table.body, Vec3::ZERO);
        let (arm, _) = table.link(edit, base, 1.0, 50.0);
        let [own, datum] =
            [arm, table.body].map(|body| edit.element(body, "", Geometry::plane(Vec3::ZERO, Vec3::X)));
        edit.add(Constraint::angle(own, datum, letter('a')));
        arm
    });
    let error = |angle, solution: &Solution| solution.pose(arm).x.distance(polar(1.0, angle));
    turn(&mut Rng::with_seed(3), &system, "angle", error);
    [180.0, 300.0, 360.0, 420.0, -60.0]
        .into_iter()
        .for_each(|angle| assert!(error(angle, &followed(&system, angle)) < EXACT, "{angle}"));
}

#[test]
fn a_distance_keeps_its_side_of_a_face_that_moves_past_the_start() {
    let mut system = letters(&[(50.0, 0)]);
    let boss = change(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let wall = [letter('a').into(), Expr::default(), Expr::default()];
        let wall = edit.element(
            base.body,
            "wall",
            Geometry::Plane { point: wall, normal: cellform_solver::vector(Vec3::X) },
        );
        let boss = Boss::new(edit, "boss", &base, Placement::at(Vec3::new(40.0, 7.0, 0.0)));
        edit.add(Constraint::equal(Expr::distance(wall, boss.centre).abs(), 8.0));
        boss.body
    });
    // At 32 the start happens to be 8 from the wall, on the wrong side.
    for wall in [90.0, 48.0, 40.0, 32.0, 10.0, -300.0] {
        assert!(
            followed(&system, wall).pose(boss).origin.distance(Vec3::new(wall - 8.0, 7.0, 30.0)) < EXACT,
            "{wall}"
        );
    }
}

fn with_rules(declared: &[(f64, u8)], rules: &[&str]) -> System {
    let mut system = letters(declared);
    change(&mut system, |edit| rules.iter().for_each(|text| _ = edit.add(rule(text))));
    system
}

#[test]
fn a_root_is_followed_past_the_value_that_chose_it() {
    let system = with_rules(&[(0.0, 0), (5.0, 8)], &["(b - a) ^ 2 = 9"]);
    [1.0, 7.0, 100.0, -50.0]
        .into_iter()
        .for_each(|a| assert_near(followed(&system, a).value(letter('b')), a + 3.0));
    let system = with_rules(&[(0.0, 0), (5.0, 8)], &["b * (b - 2 * a) = 4 - a * a"]);
    [1.0, 7.0, 100.0]
        .into_iter()
        .for_each(|a| assert!((followed(&system, a).value(letter('b')) - a - 2.0).abs() < EXACT));
    let system = with_rules(&[(0.0, 0), (20.0, 8)], &["sin(b - a) = 0.5"]);
    [100.0, 720.0, -1000.0]
        .into_iter()
        .for_each(|a| assert!((followed(&system, a).value(letter('b')) - a - 30.0).abs() < EXACT));
    let system =
        with_rules(&[(0.0, 0), (1.0, 8), (9.0, 8)], &["b + c = 10 + 2 * a", "(b - a) * (c - a) = 21"]);
    assert!((followed(&system, 40.0).value(letter('b')) - 43.0).abs() < EXACT);
}

#[test]
fn a_root_that_ends_is_left_for_another_and_that_is_reported() {
    let system = with_rules(&[(0.0, 0), (-2.0, 8)], &["b * b * b - 3 * b = a"]);
    let (before, beyond) = (followed(&system, 1.872), followed(&system, 18.0));
    assert!((before.value(letter('b')) + 1.2).abs() < EXACT && before.flips().is_empty());
    assert!((beyond.value(letter('b')) - 3.0).abs() < EXACT);
    assert_eq!(beyond.flips(), [Flip::Variable(letter('b'))]);

    let system = with_rules(&[(0.0, 0), (5.0, 8)], &["(b - 100 * floor(a)) ^ 2 = 9"]);
    let stepped = followed(&system, 2.5);
    assert_eq!(
        (stepped.value(letter('b')), stepped.flips()),
        (203.0, &[][..]),
        "a step in a formula is no flip"
    );
}

#[test]
fn a_declared_branch_gives_the_solution_that_was_followed() {
    let (mut system, elbow) = four_bar([60.0, 20.0, 50.0, 35.0]);
    let root = change(&mut system, |edit| {
        let root: Variable = edit.variable("b", 70.0);
        edit.stay(root, strength(8));
        edit.add(rule("(b - a) ^ 2 = 9"));
        root
    });
    for angle in (0..12).map(|step| f64::from(step) * 30.0) {
        let (solution, mut saved) = (followed(&system, angle), system.clone());
        let branch = system.branch(&solution);
        change(&mut saved, |edit| {
            edit.set(letter('a'), angle);
            branch.values().for_each(|(variable, value)| edit.near_value(variable, value));
            for (body, pose) in branch.poses() {
                edit.near_point(body, pose.origin);
                edit.near_axes(body, &pose.into());
            }
        });
        assert!(elbow(saved.solution()).distance(elbow(&solution)) < EXACT, "{angle}");
        assert_near(saved.solution().value(root), angle + 3.0);
        assert_same(saved.solution(), &saved.solve_afresh(), &saved, 0.0, "declared");
    }
}
