//! Compiled plans.

use cellform_solver::{Body, Constraint, Expr, Placement, System, Vec3};

use crate::support::*;

/// A tower of three blocks at `a` and, beside it, a boss at `b`.
fn tower() -> (System, Vec<Body>) {
    let mut system = letters(&[(10.0, 0), (70.0, 0)]);
    let bodies = change(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let blocks = ["low", "middle", "high"].map(|name| Block::small(edit, name, Placement::default()));
        blocks[0].stand_on(edit, &base, letter('a'), 5.0);
        blocks[1].stand_on(edit, &blocks[0], 1.0, 1.0);
        blocks[2].stand_on(edit, &blocks[1], 1.0, 1.0);
        let boss = Boss::new(edit, "boss", &base, Placement::default());
        boss.inset(edit, base.left, letter('b'));
        boss.inset(edit, base.front, 9.0);
        edit.add(Constraint::compare(
            Expr::distance(blocks[2].right, boss.axis),
            cellform_solver::Comparison::Greater,
            0.0,
        ));
        blocks.iter().map(|block| block.body).chain([boss.body]).collect()
    });
    (system, bodies)
}

#[test]
fn what_stays_rigid_moves_as_one_body_and_the_rest_is_left_alone() {
    let (system, bodies) = tower();
    let plan = system.compile(&[letter('a')]).unwrap();
    assert_eq!((plan.moved_bodies(), plan.rigid_groups()), (&bodies[..3], 1));
    assert_eq!(plan.changed_variables(), [letter('a')]);
    let mut solution = plan.start();
    for (a, failures) in [(20.0, 0), (60.0, 1), (30.0, 0)] {
        plan.replay(&[a], &mut solution).unwrap();
        assert_eq!(solution.pose(bodies[2]).origin, Vec3::new(a + 2.0, 7.0, 40.0));
        assert_eq!(solution.failures().count(), failures);
    }
}

#[test]
fn a_plan_is_replayed_from_many_threads_and_outlives_edits() {
    let (mut system, bodies) = tower();
    let plan = system.compile(&['a', 'b'].map(letter)).unwrap();
    change(&mut system, |edit| edit.place(Body::new(0), Placement::at(Vec3::ONE)));
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let (plan, boss) = (&plan, bodies[3]);
            scope.spawn(move || {
                let mut solution = plan.start();
                for b in (0..100).map(|step| f64::from(thread * 100 + step)) {
                    plan.replay(&[0.0, b], &mut solution).unwrap();
                    assert_eq!(solution.pose(boss).origin, Vec3::new(b, 9.0, 30.0));
                }
            });
        }
    });
}

#[test]
fn a_replay_refuses_the_wrong_input() {
    let plan = tower().0.compile(&[letter('a')]).unwrap();
    assert!(plan.replay(&[], &mut plan.start()).is_err());
    assert!(plan.replay(&[f64::NAN], &mut plan.start()).is_err());
    assert!(plan.replay(&[1.0], &mut System::new().solution().clone()).is_err());
    assert!(System::new().compile(&[letter('a')]).is_err());
}
