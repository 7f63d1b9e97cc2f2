//! Multi-way equations, strengths, cycles and checks.

use cellform_solver::{Constraint, Error, Expr, Failure, Method, Placement, System, Variable, Vec3, vector};

use crate::support::*;

/// The values after adding the rules, each with its strength (0 for required).
fn solved(declared: &[(f64, u8)], rules: &[(&str, u8)]) -> Vec<f64> {
    let mut system = letters(declared);
    for &(text, level) in rules {
        change(&mut system, |edit| edit.add(rule(text).strength(cellform_solver::Strength::new(level))));
    }
    system.solution().values().to_vec()
}

#[test]
fn the_weakest_stay_gives_way() {
    let sum = [("a + b = c", 0)];
    assert_eq!(solved(&[(1.0, 9), (2.0, 5), (10.0, 1)], &sum), [8.0, 2.0, 10.0]);
    assert_eq!(solved(&[(1.0, 0), (2.0, 5), (10.0, 1)], &sum), [1.0, 9.0, 10.0]);
    assert_eq!(solved(&[(1.0, 5), (2.0, 5), (10.0, 5)], &sum), [1.0, 2.0, 3.0]);
    assert_eq!(solved(&[(1.0, 9), (2.0, 2), (10.0, 3)], &[("a = b", 0), ("b = c", 0)]), [2.0, 2.0, 2.0]);
}

#[test]
fn an_optional_equation_yields_to_what_is_stronger() {
    assert_eq!(solved(&[(1.0, 5)], &[("a = 2", 6)]), [1.0]);
    assert_eq!(solved(&[(1.0, 5)], &[("a = 2", 5)]), [2.0]);
    assert_eq!(solved(&[(1.0, 9)], &[("a = 2", 6), ("a = 3", 2), ("a = 4", 4)]), [3.0]);
    assert_eq!(solved(&[(1.0, 9)], &[("sqrt(a) = -1", 2), ("a = 4", 4)]), [4.0]);
}

#[test]
fn every_function_is_solved_backwards_on_the_nearest_branch() {
    for (text, home, expected) in [
        ("10 / (a - 1) = 5", 0.0, 3.0),
        ("a ^ 2 = 49", -1.0, -7.0),
        ("a ^ 3 = -8", 1.0, -2.0),
        ("2 ^ a = 8", 1.0, 3.0),
        ("sqrt(a) = 3", 1.0, 9.0),
        ("abs(a) = 3", -1.0, -3.0),
        ("sin(a) = 0.5", 500.0, 510.0),
        ("cos(a) = 0.5", -10.0, -60.0),
        ("tan(a) = 1", 200.0, 225.0),
        ("asin(a) = 30", 0.0, 0.5),
        ("min(a, 10) = 4", 20.0, 4.0),
        ("min(a, 10) = 10", 20.0, 20.0),
        ("floor(a) = 2", 2.5, 2.5),
        ("atan2(a, 2) = 45", 1.0, 2.0),
        ("a * a + a = 12", 0.0, 3.0),
    ] {
        let value = solved(&[(home, 5)], &[(text, 0)])[0];
        assert!((value - expected).abs() < ROUNDING, "{text} gave {value}");
    }
    assert_near(solved(&[(0.0, 5)], &[("a * a = 4", 0)])[0].abs(), 2.0);
}

#[test]
fn simultaneous_equations_are_solved() {
    assert_eq!(solved(&[(0.0, 5), (0.0, 5)], &[("a + b = 10", 0), ("a - b = 2", 0)]), [6.0, 4.0]);
    for (home, expected) in [([5.0, 1.0], [4.0, 3.0]), ([1.0, 5.0], [3.0, 4.0])] {
        let values = solved(&[(home[0], 5), (home[1], 5)], &[("a * b = 12", 0), ("a^2 + b^2 = 25", 0)]);
        assert_near(values[0], expected[0]);
        assert_near(values[1], expected[1]);
    }
}

#[test]
fn a_cycle_of_thousands_is_solved() {
    let mut system = System::new();
    let count = 3000;
    change(&mut system, |edit| {
        let x: Vec<Variable> = (0..count).map(|_| edit.variable("x", 0.0)).collect();
        for i in 0..count {
            edit.stay(x[i], strength(5));
            edit.add(Constraint::equal(x[i] * 3.0 - x[(i + 1) % count] - x[(i + count - 1) % count], 7.0));
        }
    });
    system.solution().values().iter().for_each(|value| assert_near(*value, 7.0));
}

#[test]
fn equations_that_only_look_independent_move_the_right_variables() {
    let declared = [(1.0, 8), (2.0, 9), (3.0, 2)];
    assert_eq!(solved(&declared, &[("a + b = 10", 0), ("2*a + 2*b = 20", 0)]), [1.0, 9.0, 3.0]);
    assert_eq!(solved(&declared, &[("a + b = 10", 0), ("a + b + c = 20", 0)]), [1.0, 9.0, 10.0]);
    assert_eq!(solved(&declared, &[("a + b - b = 10", 0)]), [10.0, 2.0, 3.0]);
    assert_eq!(solved(&[(0.0, 2), (4.0, 9)], &[("sqrt(b) = a - 5", 0)]), [7.0, 4.0]);
}

#[test]
fn an_equation_reaches_a_stay_through_definitions() {
    let mut system = letters(&[(-3.0, 5), (0.0, 0), (0.0, 0)]);
    change(&mut system, |edit| {
        edit.define(letter('b'), letter('a') * 2.0);
        edit.define(letter('c'), letter('b') + 1.0);
        edit.add(rule("c ^ 2 = 81"));
    });
    assert_eq!(system.solution().values(), [-5.0, -10.0, -9.0]);
    change(&mut system, |edit| edit.set(letter('a'), 3.0));
    assert_eq!(system.solution().values(), [4.0, 8.0, 9.0]);
}

#[test]
fn inequalities_and_ranges_are_checked_and_move_nothing() {
    let mut system = letters(&[(5.0, 9)]);
    let [below, range, wish] = force(&mut system, |edit| {
        let range = Constraint::range(letter('a'), 5.0, f64::INFINITY);
        [rule("a < 5"), range, rule("a > 6").strength(strength(1))].map(|check| edit.add(check))
    });
    assert_eq!(system.solution().values(), [5.0]);
    assert_eq!(system.solution().failures().collect::<Vec<_>>(), [Failure::Constraint(below)]);
    assert!(!system.solution().holds(wish));
    force(&mut system, |edit| edit.set(letter('a'), 4.0));
    assert_eq!(system.solution().failures().collect::<Vec<_>>(), [Failure::Constraint(range)]);
}

fn polar() -> Constraint {
    let (cartesian, polar) = (['a', 'b'].map(letter), ['c', 'd'].map(letter));
    Constraint::methods([
        Method::new(&cartesian, &polar, |p, out| out.copy_from_slice(&[p[0].hypot(p[1]), p[1].atan2(p[0])])),
        Method::new(&polar, &cartesian, |p, out| {
            out.copy_from_slice(&[p[0] * p[1].cos(), p[0] * p[1].sin()])
        }),
    ])
}

#[test]
fn a_method_with_two_outputs_is_chosen_by_the_stays_and_switched_when_needed() {
    let mut system = letters(&[(3.0, 2), (4.0, 9), (1.0, 5), (0.0, 5)]);
    change(&mut system, |edit| edit.add(polar()));
    assert_eq!(system.solution().values()[..3], [3.0, 4.0, 5.0]);
    let radius = change(&mut system, |edit| edit.add(rule("c = 2")));
    assert_eq!(system.solution().values(), [2.0, 0.0, 2.0, 0.0]);
    change(&mut system, |edit| edit.remove(radius));
    assert_eq!(system.solution().values()[..3], [3.0, 4.0, 5.0]);
}

#[test]
fn methods_are_solved_in_a_cycle_and_against_their_direction() {
    let mut system = letters(&[(3.0, 5), (3.0, 5), (1.0, 5), (0.5, 5)]);
    change(&mut system, |edit| {
        [polar(), rule("a = 3"), rule("c = 5")].map(|constraint| edit.add(constraint))
    });
    assert_near(system.solution().values()[1], 4.0);
}

#[test]
fn an_equation_on_a_distance_moves_a_free_body_before_any_dimension() {
    let mut system = letters(&[(100.0, 10)]);
    let (base, boss) = change(&mut system, |edit| {
        let base =
            Block::new(edit, "base", [letter('a').into(), 60.0.into(), 30.0.into()], Placement::default());
        edit.fix(base.body, true);
        let boss = Boss::new(edit, "boss", &base, Placement::default());
        boss.inset(edit, base.front, 20.0);
        edit.add(Constraint::equal(Expr::distance(base.right, boss.axis), -25.0));
        (base, boss)
    });
    assert_eq!(system.solution().values(), [100.0]);
    assert_at(system.solution().pose(boss.body).origin, Vec3::new(75.0, 20.0, 30.0));
    assert_eq!(system.freedoms(), []);

    change(&mut system, |edit| boss.inset(edit, base.left, 40.0));
    assert_eq!(system.solution().values(), [65.0]);
    assert_eq!(system.solution().pose(boss.body).origin, Vec3::new(40.0, 20.0, 30.0));
}

#[test]
fn an_equation_on_a_distance_passes_over_stays_that_do_not_bear_on_it() {
    let mut system = letters(&[(10.0, 3), (20.0, 9), (0.0, 0)]);
    change(&mut system, |edit| {
        let base = Block::base(edit, draw_pose(&mut fastrand::Rng::with_seed(6)).into());
        let pad = Block::new(edit, "pad", vector(Vec3::ONE), Placement::default());
        pad.stand_on(edit, &base, letter('a'), letter('b'));
        edit.define(letter('c'), Expr::distance(pad.right, base.right));
        edit.add(rule("c = 50"));
    });
    assert_near(system.solution().values()[0], 49.0);
    assert_eq!(system.solution().values()[1], 20.0);
}

#[test]
fn a_cycle_of_definitions_is_an_error() {
    let mut system = letters(&[(0.0, 0), (0.0, 0), (0.0, 0)]);
    let mut edit = system.edit();
    edit.define(letter('a'), letter('c') + 1.0);
    edit.define(letter('c'), letter('a') / 2.0);
    assert!(
        matches!(edit.commit(), Err(Error::Cycle { variables, .. }) if variables == ['a', 'c'].map(letter))
    );
}

#[test]
fn a_definition_without_a_value_fails_and_moves_nothing() {
    let mut system = letters(&[(0.0, 9), (0.0, 0)]);
    let id = force(&mut system, |edit| edit.define(letter('b'), Expr::from(1.0) / letter('a')));
    assert_eq!(system.solution().failures().collect::<Vec<_>>(), [Failure::Constraint(id)]);
    assert_eq!(system.solution().values()[0], 0.0);
    assert!(system.solution().values()[1].is_nan());
}

#[test]
fn an_enforced_inequality_moves_the_weakest_stay_just_as_far_as_it_must() {
    for (rules, expected) in [
        (&["a + b <= 20"][..], [2.0, 3.0]),
        (&["a + b >= 20"], [2.0, 18.0]),
        (&["b >= 5", "b >= 8", "b <= 9"], [2.0, 8.0]),
        (&["a + b >= 20", "b <= 6"], [14.0, 6.0]),
        (&["b <= 6", "a + b >= 20"], [14.0, 6.0]),
        (&["b = 2 * a", "b >= 10"], [5.0, 10.0]),
        (&["a * b > 12"], [2.0, 6.0]),
    ] {
        let mut system = letters(&[(2.0, 3), (3.0, 8)]);
        change(&mut system, |edit| rules.iter().for_each(|text| _ = edit.add(rule(text).enforced())));
        let values = system.solution().values();
        assert!(values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-7), "{rules:?}: {values:?}");
        assert_eq!(system.redundant(), []);
    }
    let mut system = letters(&[(2.0, 3), (3.0, 0)]);
    change(&mut system, |edit| edit.add(rule("a >= b").enforced()));
    let plan = system.compile(&[letter('b')]).unwrap();
    let mut solution = plan.start();
    for (b, a) in [(9.0, 9.0), (1.0, 2.0), (2.5, 2.5)] {
        plan.follow(&[b], &mut solution).unwrap();
        assert_near(solution.value(letter('a')), a);
    }
}
