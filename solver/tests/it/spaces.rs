//! Nested bodies and copies.

use cellform_solver::{Constraint, Error, Geometry, Motion, Placement, Sense, System, Vec3};

use crate::support::*;

#[test]
fn a_part_is_moved_by_a_face_of_a_feature_inside_it() {
    let mut system = letters(&[(4.0, 0)]);
    let (part, pad) = change(&mut system, |edit| {
        let table = Block::base(edit, Placement::default());
        let part = edit.body("part", Placement::default());
        let (billet, pad) =
            (Block::base(edit, Placement::default()), Block::small(edit, "pad", Placement::default()));
        edit.nest(billet.body, part);
        edit.nest(pad.body, part);
        pad.stand_on(edit, &billet, letter('a'), 2.0);
        edit.add(Constraint::coplanar(pad.top, table.top, Sense::Opposite));
        edit.add(Constraint::coplanar(pad.left, table.left, Sense::Same));
        edit.add(Constraint::coplanar(pad.back, table.front, Sense::Same));
        (part, pad)
    });
    assert_eq!(system.solution().pose(pad.body).origin, Vec3::new(4.0, 2.0, 30.0));
    assert_eq!(system.solution().pose(part).origin, Vec3::new(-4.0, 12.0, 65.0));
    assert_eq!(system.world_pose(pad.body, system.solution()).origin, Vec3::new(0.0, 10.0, 35.0));
    assert_eq!((system.freedoms(), system.redundant()), (vec![], vec![]));
    assert_eq!(system.compile(&[letter('a')]).unwrap().moved_bodies().len(), 3);
}

#[test]
fn copies_follow_their_source() {
    let mut system = letters(&[(10.0, 0)]);
    let copies = change(&mut system, |edit| {
        let (base, pad) =
            (Block::base(edit, Placement::default()), Block::small(edit, "pad", Placement::default()));
        pad.stand_on(edit, &base, letter('a'), 2.0);
        let axis = edit.element(base.body, "axis", Geometry::axis(Vec3::X * 50.0, Vec3::Z));
        let shift = Motion::Shift(vec![(base.right, 5.0.into()), (base.back, 1.0.into())]);
        let motions =
            [shift, Motion::Turn { axis, angle: 90.0.into() }, Motion::Mirror { plane: base.right }];
        motions.map(|motion| edit.copy("copy", pad.body, motion))
    });
    change(&mut system, |edit| edit.set(letter('a'), 20.0));
    let poses = copies.map(|copy| system.solution().pose(copy));
    assert_eq!(
        poses.map(|pose| pose.origin.to_array()),
        [[25.0, 3.0, 30.0], [48.0, -30.0, 30.0], [180.0, 2.0, 30.0]]
    );
    assert_eq!(poses.map(|pose| pose.is_mirrored()), [false, false, true]);

    let mut edit = system.edit();
    edit.copy_from(copies[0], copies[1], Motion::Shift(Vec::new()));
    edit.copy_from(copies[1], copies[0], Motion::Shift(Vec::new()));
    assert!(matches!(edit.commit(), Err(Error::Cycle { bodies, .. }) if bodies == copies[..2]));
}

#[test]
fn fixing_a_body_hands_its_mates_to_the_other_side() {
    let mut system = System::new();
    let (base, pad) = change(&mut system, |edit| {
        let (base, pad) =
            (Block::base(edit, Placement::default()), Block::small(edit, "pad", Placement::default()));
        pad.stand_on(edit, &base, 1.0, 2.0);
        (base, pad)
    });
    change(&mut system, |edit| {
        edit.fix(base.body, false);
        edit.fix(pad.body, true);
    });
    assert_eq!(system.solution().pose(base.body).origin, Vec3::new(-1.0, -2.0, -30.0));
}
