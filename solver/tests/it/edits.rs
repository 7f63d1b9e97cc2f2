//! Transactions: adding, removing, listing, and what a failure leaves behind.

use cellform_solver::{
    Body, Constraint, Edit, Element, Error, Geometry, Placement, Sense, System, Variable, Vec3, vector,
};

use crate::support::*;

#[test]
fn a_failed_or_dropped_edit_leaves_the_system_as_it_was() {
    let mut system = letters(&[(1.0, 0), (0.0, 5), (0.0, 6)]);
    change(&mut system, |edit| ["b = a + 1", "c = 2 * b", "c <= 10"].map(|text| edit.add(rule(text))));
    let before = system.clone();
    let attempts: [fn(&mut Edit); 4] = [
        |edit| edit.set(letter('a'), 9.0),
        |edit| _ = edit.add(rule("c = 3")),
        |edit| edit.stay(letter('c'), None),
        |edit| _ = edit.define(letter('a'), letter('a') + 1.0),
    ];
    for (attempt, commits) in attempts.into_iter().flat_map(|attempt| [(attempt, true), (attempt, false)]) {
        let mut edit = system.edit();
        edit.variable("extra", 1.0);
        attempt(&mut edit);
        assert!(!commits || edit.commit().is_err());
    }
    assert_same(system.solution(), before.solution(), &system, 0.0, "after the failures");
    assert!(system.constraints().eq(before.constraints()));
    change(&mut system, |edit| edit.set(letter('a'), 2.0));
    assert_eq!(system.solution().values(), [2.0, 3.0, 6.0]);
}

#[test]
fn an_edit_is_not_refused_for_a_failure_that_was_there_before() {
    let mut system = letters(&[(1.0, 0), (1.0, 0)]);
    force(&mut system, |edit| edit.add(rule("a > 5")));
    change(&mut system, |edit| edit.set(letter('b'), 2.0));
    assert_eq!(system.solution().failures().count(), 1);
}

#[test]
fn a_group_comes_and_goes_as_one() {
    let mut system = letters(&[(1.0, 8), (2.0, 8)]);
    let weak = change(&mut system, |edit| edit.add_group(strength(6), ["a = 10", "b = 20"].map(rule)));
    let strong = change(&mut system, |edit| edit.add_group(strength(2), ["a = 5", "b = a"].map(rule)));
    assert_eq!((system.solution().values(), system.constraints_in(weak).len()), (&[5.0, 5.0][..], 2));
    change(&mut system, |edit| edit.remove_group(strong));
    assert_eq!((system.solution().values(), system.constraints_in(strong).len()), (&[10.0, 20.0][..], 0));
}

#[test]
fn constraints_are_listed_by_variable_and_by_body() {
    let mut system = letters(&[(1.0, 0), (2.0, 0)]);
    let (pad, mates, check) = change(&mut system, |edit| {
        let (base, pad) =
            (Block::base(edit, Placement::default()), Block::small(edit, "pad", Placement::default()));
        (pad, pad.stand_on(edit, &base, letter('a'), 3.0), edit.add(rule("a < b")))
    });
    assert_eq!(system.constraints_on_variable(letter('a')), [mates[1], check]);
    assert_eq!(system.constraints_on_body(pad.body), mates);
    assert_eq!(system.influences(pad.body), [letter('a')]);
    change(&mut system, |edit| edit.remove(mates[1]));
    assert_eq!(system.constraints_on_variable(letter('a')), [check]);
    assert!(system.constraint(mates[1]).is_none());
    assert_eq!(system.solution().pose(pad.body).origin, Vec3::new(1.0, 3.0, 30.0), "it stays where it was");
}

#[test]
fn only_what_is_affected_is_planned_and_run_again() {
    let mut system = letters(&[(0.0, 5)]);
    let mut links = Vec::new();
    for i in 0..500 {
        links.push(change(&mut system, |edit| {
            let next = edit.variable("x", 0.0);
            edit.stay(next, strength(5));
            edit.add(Constraint::equal(next, Variable::new(i) + 1.0))
        }));
        assert_eq!((system.effort().planned, system.effort().run), (1, 1));
    }
    change(&mut system, |edit| edit.set(Variable::new(490), 7.0));
    assert_eq!((system.effort().planned, system.effort().run), (0, 11));
    change(&mut system, |edit| edit.remove(links[489]));
    assert_eq!((system.effort().planned, system.effort().run), (10, 11));
    assert_eq!(system.solution().values()[500], 17.0);
}

#[test]
fn settling_makes_later_changes_start_from_the_present() {
    let mut system = letters(&[(1.0, 5)]);
    let drag = change(&mut system, |edit| edit.add(rule("a = 4")));
    change(&mut system, |edit| {
        edit.settle();
        edit.remove(drag);
    });
    assert_eq!(system.solution().values(), [4.0]);
}

#[test]
fn calls_that_make_no_sense_are_errors() {
    let misuses: [fn(&mut Edit, Block); 8] = [
        |edit, _| edit.set(Variable::new(9), 1.0),
        |edit, _| _ = edit.variable("x", f64::NAN),
        |edit, _| _ = edit.element(Body::new(9), "x", Geometry::point(Vec3::ZERO)),
        |edit, base| _ = edit.add(Constraint::coincident(base.top, Element::new(99))),
        |edit, base| _ = edit.add(Constraint::coaxial(base.top, base.left, Sense::Same)),
        |edit, base| _ = edit.add(Constraint::tangent(base.top, base.left, Sense::Same)),
        |edit, base| edit.nest(base.body, base.body),
        |edit, _| _ = edit.add(Constraint::methods([])),
    ];
    let mut system = System::new();
    let base = change(&mut system, |edit| Block::base(edit, Placement::default()));
    for misuse in misuses {
        let mut edit = system.edit();
        misuse(&mut edit, base);
        assert!(matches!(edit.commit_anyway(), Err(Error::Misuse(_))));
    }
    let mut edit = system.edit();
    edit.place(base.body, Placement { axis: vector(Vec3::ZERO), ..Placement::default() });
    assert_eq!(edit.commit(), Err(Error::Placement(base.body)));
}
