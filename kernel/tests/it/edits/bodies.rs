//! Edits of a large body, of which only the near faces are evaluated.

use cellform_kernel::{Body, Frame, Nature, OwnerId, Shape, Solid, Vec3};

use crate::support::*;

/// Holes, pockets, bosses, dimples and cross bores, with a cylinder that has holes of its own.
fn casting(frame: Frame) -> Solid {
    let mut solids =
        vec![block([0.0; 3], [80.0, 60.0, 10.0]), cylinder([0.0, 60.0, 5.0], Vec3::X, 8.0, 80.0)];
    for k in 0..40 {
        let [x, y] = [5.0 + 10.0 * f64::from(k % 8), 5.0 + 10.0 * f64::from(k / 8)];
        solids.push(match k % 5 {
            0 => cut(cylinder([x, y, 0.0], Vec3::Z, 2.0, 10.0)),
            1 => cut(block([x - 3.0, y - 2.0, 6.0], [6.0, 4.0, 4.0])),
            2 => cone([x, y, 10.0], Vec3::Z, [3.0, 0.0], 4.0),
            3 => cut(sphere([x, y, 11.0], 3.0)),
            _ => cut(cylinder([x, 62.0, 5.0], Vec3::Y, 1.5, 9.0)),
        });
    }
    let model = evaluate(&solids);
    Solid::new(Shape::Body(Body::from_cells(&model, model.lumps().concat()).unwrap()), frame, Nature::Add)
}

#[test]
fn cuts_and_bosses_on_a_body_give_what_a_fresh_evaluation_gives() {
    let frame = Frame::new(Vec3::new(3.0, -7.0, 2.0), Vec3::new(0.3, -0.2, 1.0), Vec3::X).unwrap();
    let (mut rng, mut model) = (fastrand::Rng::with_seed(3), evaluate(&[casting(frame)]));
    for step in 0..48 {
        // Half of them are on the body's own grid, and so flush, coaxial or tangent.
        let snap = |value: f64| if step % 2 == 0 { (value / 2.5).round() * 2.5 } else { value };
        let [x, y] = [80.0, 68.0].map(|side| snap(side * rng.f64()));
        let mut solid = match rng.u8(..5) {
            0 => cut(cylinder([x, y, 0.0], Vec3::Z, 2.0, 10.0)),
            1 => cut(block([x, y, 6.0], [7.5, 5.0, 4.0])),
            2 => cylinder([x, y, 10.0], Vec3::Z, 2.5, 3.0),
            3 => cut(sphere([x, y, 5.0], 1.0)),
            _ => cut(cylinder([x, y, 7.0], Vec3::Y, 1.0, 20.0)),
        };
        solid.frame = frame.compose(&solid.frame);
        let (count, faces) = (model.solids().len(), model.faces().count());
        let changes = if count < 5 {
            model.insert(count, solid).unwrap().1
        } else if step % 3 == 0 {
            model.remove(model.key_of(OwnerId::new(1)).unwrap()).unwrap()
        } else {
            model.replace(&[(OwnerId::new(rng.usize(1..count)), solid)]).unwrap()
        };
        assert!(3 * changes.removed_faces().len() < faces);
        assert_as_fresh(&model);
    }
}
