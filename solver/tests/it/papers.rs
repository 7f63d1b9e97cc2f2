//! The worked examples of the incremental constraint facility of EXTDesign.

use cellform_solver::{Constraint, Expr, Geometry, Placement, Sense, System, Vec3, vector};

use crate::support::*;

fn level(height: impl Into<Expr>) -> Geometry {
    Geometry::Plane { point: [0.0.into(), 0.0.into(), height.into()], normal: vector(Vec3::Z) }
}

fn flank(offset: impl Into<Expr>, side: f64) -> Geometry {
    Geometry::Plane { point: [0.0.into(), offset.into() * side, 0.0.into()], normal: vector(Vec3::Y * side) }
}

/// A slot on a block, and a second slot on the floor of the first. Each is told to stay on its parent.
#[test]
fn two_slots_follow_their_block_once_each_is_constrained() {
    let mut system = System::new();
    let (lift, depth, slots, stay_on_parent) = change(&mut system, |edit| {
        let (lift, depth) = (edit.variable("lift", 0.0), edit.variable("depth", 220.33));
        let block = edit.fixed_body(
            "block",
            Placement { at: [0.0.into(), 0.0.into(), lift.into()], ..Placement::default() },
        );
        let starts = [Vec3::new(0.0, 803.49, 0.0), Vec3::new(0.0, 781.17, -220.33)];
        let slots = starts.map(|start| edit.body("slot", Placement::at(start)));
        let parents =
            [edit.element(block, "top", level(0.0)), edit.element(slots[0], "bottom", level(-depth))];
        let stay_on_parent = [0, 1].map(|slot| {
            let position = edit.element(slots[slot], "position", Geometry::point(Vec3::ZERO));
            Constraint::equal(Expr::distance(position, parents[slot]), 0.0).strength(strength(4))
        });
        (lift, depth, slots, stay_on_parent)
    });
    let expect = |system: &System, heights: [f64; 2]| {
        for ((slot, y), z) in slots.into_iter().zip([803.49, 781.17]).zip(heights) {
            assert_at(system.solution().pose(slot).origin, Vec3::new(0.0, y, z));
        }
    };
    let [upper, lower] = stay_on_parent;
    change(&mut system, |edit| edit.set(lift, 300.0));
    expect(&system, [0.0, -220.33]);
    change(&mut system, |edit| edit.add(upper));
    expect(&system, [300.0, -220.33]);
    change(&mut system, |edit| edit.add(lower));
    assert_near(system.solution().pose(slots[0]).origin.z, 300.0);
    let gap = |system: &System| {
        let [upper, lower] = slots.map(|slot| system.solution().pose(slot));
        (lower.origin - upper.origin).dot(upper.z)
    };
    assert_near(gap(&system), -220.33);
    expect(&system, [300.0, 79.67]);
    change(&mut system, |edit| edit.set(depth, 100.0));
    expect(&system, [300.0, 200.0]);
}

/// A billet lies across a T-slot and is too big for it. It is turned, lifted and then scaled to fit.
#[test]
fn the_t_billet_is_fitted_into_its_t_slot() {
    let mut system = System::new();
    let (billet, [neck, bar], slot_faces, billet_faces) = change(&mut system, |edit| {
        let slot =
            edit.fixed_body("slot", Placement { angle: 90.0.into(), ..Placement::at(Vec3::X * 800.0) });
        let billet = edit.body("billet", Placement { angle: 1.0.into(), ..Placement::at(Vec3::X * 800.0) });
        let sizes =
            [("neck_width", 230.0), ("bar_height", 260.0)].map(|(name, value)| edit.variable(name, value));
        sizes.iter().for_each(|size| edit.stay(*size, strength(8)));
        let of_slot = [level(-400.0), level(-200.0), flank(75.0, 1.0), flank(75.0, -1.0)];
        let of_billet =
            [level(0.0), level(sizes[1]), flank(sizes[0] / 2.0, 1.0), flank(sizes[0] / 2.0, -1.0)];
        let slot_faces = of_slot.map(|face| edit.element(slot, "face", face));
        (billet, sizes, slot_faces, of_billet.map(|face| edit.element(billet, "face", face)))
    });
    let gap = |face: usize| Expr::distance(slot_faces[face], billet_faces[face]);

    let turn = Constraint::parallel(slot_faces[2], billet_faces[2], Sense::Same);
    change(&mut system, |edit| edit.add(turn.strength(strength(5))));
    assert_at(system.solution().pose(billet).x, Vec3::Y);

    change(&mut system, |edit| edit.add(Constraint::equal(gap(0), 60.0).strength(strength(4))));
    assert_at(system.solution().pose(billet).origin, Vec3::new(800.0, 0.0, -340.0));
    assert_eq!(system.solution().values(), [230.0, 260.0]);

    let clearances = [1, 2, 3].map(|face| Constraint::equal(gap(face), -5.0));
    let fit = change(&mut system, |edit| edit.add_group(strength(5), clearances));
    assert_near(system.solution().value(neck), 140.0);
    assert_near(system.solution().value(bar), 135.0);
    assert_at(system.solution().pose(billet).origin, Vec3::new(800.0, 0.0, -340.0));
    assert_eq!(system.freedoms().iter().map(ToString::to_string).collect::<Vec<_>>(), ["slides along y"]);

    change(&mut system, |edit| edit.remove_group(fit));
    assert_eq!(system.solution().values(), [230.0, 260.0]);
}

#[test]
fn the_ring_of_holes_follows_the_cover() {
    let mut system = letters(&[(250.0, 3), (158.0, 4), (110.0, 9)]);
    change(&mut system, |edit| edit.add(rule("c = (a + b) / 3.82").strength(strength(6))));
    change(&mut system, |edit| edit.set(letter('a'), 415.0));
    assert_near(system.solution().values()[2], 150.0);
}
