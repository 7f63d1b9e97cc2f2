//! Freedoms in words, redundant constraints and minimal conflicts.

use cellform_solver::{Constraint, Edit, Error, Geometry, Placement, Sense, Symmetry, System, Vec3};
use fastrand::Rng;

use crate::support::*;

/// The freedoms of whatever `build` puts on a base. They must not depend on how the base lies.
fn freedoms(build: impl Fn(&mut Edit, Block)) -> Vec<String> {
    let [upright, tilted] =
        [Placement::default(), draw_pose(&mut Rng::with_seed(7)).into()].map(|placement| {
            let mut system = System::new();
            change(&mut system, |edit| {
                let base = Block::base(edit, placement);
                build(edit, base);
            });
            system.freedoms().iter().map(ToString::to_string).collect::<Vec<_>>()
        });
    let unplaced = |words: &[String]| {
        words.iter().map(|w| w.split(" (").next().unwrap().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(unplaced(&upright), unplaced(&tilted));
    upright
}

#[test]
fn a_missing_position_is_a_slide_along_a_named_normal() {
    let words = freedoms(|edit, base| {
        _ = Boss::new(edit, "boss", &base, Placement::default()).inset(edit, base.front, 5.0)
    });
    assert_eq!(words, ["slides along base.left's normal"]);
}

#[test]
fn a_seated_block_slides_two_ways_and_turns() {
    let words = freedoms(|edit, base| {
        let pad = Block::small(edit, "pad", Placement::default());
        edit.add(Constraint::coplanar(pad.bottom, base.top, Sense::Opposite));
    });
    let turn = "turns about base.top's normal through (0, 0, 30)";
    assert_eq!(words, ["slides along base.left's normal", "slides along base.front's normal", turn]);
}

#[test]
fn turning_about_an_axis_of_symmetry_is_not_reported() {
    let shaft = |symmetry, offset: f64| {
        freedoms(|edit, base| {
            let bore = edit.element(base.body, "bore", Geometry::cylinder(Vec3::X * 9.0, Vec3::Z, 4.0));
            let shaft = edit.body("shaft", Placement::default());
            edit.symmetry(shaft, symmetry);
            let axis = edit.element(shaft, "axis", Geometry::axis(Vec3::X * offset, Vec3::Z));
            edit.add(Constraint::coaxial(axis, bore, Sense::Same));
        })
    };
    let both = ["slides along base.bore's axis", "turns about base.bore's axis"];
    assert_eq!(shaft(Symmetry::None, 0.0), both);
    assert_eq!(shaft(Symmetry::Axial, 0.0), both[..1]);
    assert_eq!(shaft(Symmetry::Axial, 3.0), both, "an eccentric pivot is no axis of symmetry");
}

#[test]
fn a_ball_joint_turns_three_ways_unless_the_body_is_a_ball() {
    for (symmetry, count) in [(Symmetry::None, 3), (Symmetry::Spherical, 0)] {
        let words = freedoms(|edit, base| {
            let ball = edit.body("ball", Placement::default());
            edit.symmetry(ball, symmetry);
            let socket = edit.element(base.body, "socket", Geometry::point(Vec3::ONE));
            let centre = edit.element(ball, "centre", Geometry::point(Vec3::ZERO));
            edit.add(Constraint::coincident(centre, socket));
        });
        assert_eq!(words.iter().filter(|words| words.ends_with("through base.socket")).count(), count);
        assert_eq!(words.len(), count);
    }
}

#[test]
fn a_loose_body_has_six_freedoms_and_what_rides_on_it_has_none() {
    let words = freedoms(|edit, _| {
        let loose = Block::small(edit, "loose", Placement::default());
        Block::small(edit, "rider", Placement::default()).stand_on(edit, &loose, 1.0, 1.0);
    });
    assert_eq!(words.len(), 6);
    assert_eq!([&words[0], &words[5]], ["slides along x", "turns about z through (0, 0, 0)"]);
}

#[test]
fn a_mate_is_redundant_only_if_it_adds_nothing_at_all() {
    let mut system = System::new();
    let expected = change(&mut system, |edit| {
        let base = Block::base(edit, draw_pose(&mut Rng::with_seed(8)).into());
        let pad = Block::small(edit, "pad", Placement::default());
        let parallel = edit.add(Constraint::parallel(pad.top, base.top, Sense::Same));
        pad.stand_on(edit, &base, 10.0, 5.0);
        edit.add(Constraint::offset(pad.back, base.back, Sense::Same, 45.0).implied());
        [parallel, edit.add(Constraint::offset(pad.right, base.right, Sense::Same, 70.0))]
    });
    assert_eq!(system.redundant(), expected);
    let pose = system.solution().pose(cellform_solver::Body::new(1));
    change(&mut system, |edit| expected.map(|id| edit.remove(id)));
    assert_eq!((system.redundant(), system.freedoms()), (vec![], vec![]));
    assert!(pose_gap(system.solution().pose(cellform_solver::Body::new(1)), pose) < ROUNDING);
}

#[test]
fn an_equation_that_follows_from_others_is_redundant() {
    let mut system = letters(&[(0.0, 5), (0.0, 5), (0.0, 5), (3.0, 0)]);
    let rules = ["a = b + 1", "b = c + 1", "2 * a = 2 * c + 4", "d = 3", "a > 0 - 9"];
    let ids = change(&mut system, |edit| rules.map(|text| edit.add(rule(text))));
    assert_eq!(system.redundant(), [ids[2]]);
}

#[test]
fn a_geometric_conflict_names_only_the_mates_that_make_it() {
    let mut system = System::new();
    let expected = force(&mut system, |edit| {
        let base = Block::base(edit, Placement::default());
        let [lower, upper] = ["lower", "upper"].map(|name| Block::small(edit, name, Placement::default()));
        let first = lower.stand_on(edit, &base, 10.0, 5.0)[1];
        let second = upper.stand_on(edit, &lower, 2.0, 2.0)[1];
        [first, second, edit.add(Constraint::coplanar(upper.right, base.right, Sense::Same))]
    });
    let conflict = system.conflict(expected[2]).unwrap();
    assert_eq!((conflict.constraints, conflict.is_minimal), (expected.to_vec(), true));
    assert_eq!(system.conflict(expected[0]), None);
    assert_eq!(system.solution().failures().count(), 1);
}

#[test]
fn an_algebraic_conflict_names_only_the_rules_that_make_it() {
    for (last, expected) in [("c = a + 5", vec![1, 2, 4]), ("b < 0", vec![0, 1, 4]), ("1 = 2", vec![4])] {
        let mut system = letters(&[(0.0, 5), (0.0, 5), (0.0, 5), (0.0, 5)]);
        change(&mut system, |edit| {
            ["a = -1", "b = a + 1", "c = b + 1", "d = c"].map(|text| edit.add(rule(text)))
        });
        if last == "b < 0" {
            change(&mut system, |edit| ['a', 'b'].map(|name| edit.set(letter(name), -5.0)));
        }
        let mut edit = system.edit();
        edit.add(rule(last));
        let Err(Error::Conflict(conflict)) = edit.commit() else { panic!("{last} cannot hold") };
        assert_eq!(conflict.constraints.iter().map(|id| id.index()).collect::<Vec<_>>(), expected, "{last}");
    }
}
